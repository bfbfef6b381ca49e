//! Queries: one is refused with a place, or else it and its negation share out the messages.
#![no_main]

use std::sync::LazyLock;

use boghum::{Archive, ErrorKind, Language, Order, Query};
use boghum_fuzz::{messages, seed, writer};

const SEEDS: [&str; 6] = [
    "(kitab OR китаб) AND NOT from:\"Aygül Memet\" -chat:ئائىلە",
    "كىتاب* *خان* ئاش*دا كىتاب~ كەلمەك",
    "\"بۇ كىتاب\" «بۇ سالام» OR 北京 OR 🌹 OR 12:30",
    "date:2024-02..2024-03 OR date:..٢٠٢٠/06/30 OR id:7",
    "https://example.org/a?b=(c) a-b* from:(Erkin OR Aygül)",
    "İstanbul o‘zbek tiếng ﻛﯩﺘﺎﺏ #️⃣",
];

static ARCHIVES: LazyLock<Vec<Archive>> = LazyLock::new(|| {
    let archive = |tag: &str| {
        let archive = Archive::in_memory(tag.parse::<Language>().unwrap()).unwrap();
        let mut writer = writer(&archive);
        messages().try_for_each(|message| writer.add(message).map(drop)).unwrap();
        writer.commit().unwrap();
        archive.with_threads(1)
    };
    ["ug", "ug", "ug", "kk", "tr", "uz", "vi", "und"].map(archive).into()
});

libfuzzer_sys::fuzz_target!(init: seed(SEEDS), |data: &[u8]| {
    let source = String::from_utf8_lossy(data);
    let query: Query = match source.parse() {
        Ok(query) => query,
        Err(error) => return assert!(matches!(error.kind(), ErrorKind::Query | ErrorKind::Limit)),
    };
    assert_eq!(query.to_string(), source);
    let archive = &ARCHIVES[data.len() % ARCHIVES.len()];
    let search = archive.search(&query).unwrap();
    let hits: Vec<_> = search.hits(Order::Relevance, ..).unwrap().map(Result::unwrap).collect();
    assert_eq!(hits.len() as u64, search.count());
    assert!(hits.is_sorted_by(|a, b| a.score() >= b.score()));
    for hit in &hits {
        let (text, ranges) = (hit.message().text(), hit.ranges());
        assert!(ranges.is_sorted_by(|a, b| a.end <= b.start));
        assert!(ranges.into_iter().chain([hit.snippet(9)]).all(|range| text.get(range).is_some()));
    }
    search.explain().unwrap();
    // The bracket of a smiley or a link is read differently inside a group.
    let is_ambiguous = source.contains(['(', ')', '）']) && source.contains([':', ';', '=', '/']);
    if !is_ambiguous && let Ok(negation) = format!("NOT ( {source} )").parse() {
        let others = archive.search(&negation).unwrap().count();
        assert_eq!(search.count() + others, messages().count() as u64);
    }
});

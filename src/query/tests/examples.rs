//! Queries with their right hits.

use crate::{
    Archive, Cancel, ErrorKind, Hit, Language, Message, Order, Query, Table, Timestamp,
    WriteOptions,
};

fn archive_of(messages: impl IntoIterator<Item = Message>) -> Archive {
    let archive = Archive::in_memory(Language::Uyghur).unwrap();
    let options = WriteOptions { table: Some(Table::default()), ..WriteOptions::default() };
    let mut writer = archive.writer_with(options).unwrap();
    messages.into_iter().try_for_each(|message| writer.add(message).map(drop)).unwrap();
    writer.commit().unwrap();
    archive
}

fn best(archive: &Archive, query: &str) -> Vec<u64> {
    let search = archive.search(&query.parse().unwrap()).unwrap();
    search.top(10).unwrap().iter().map(Hit::number).collect()
}

#[test]
fn the_form_as_typed_comes_first_however_long_its_message() {
    let long = format!("كىتاب {}", "سۇ ".repeat(500));
    let archive = archive_of(["كىتابنى كىتابى kitab", &long, "كىتابنى", "كىتاب"].map(Message::new));
    assert_eq!(best(&archive, "كىتاب"), [4, 2, 1, 3]);
    assert_eq!(best(&archive, "KITAB")[0], 1);
}

#[test]
fn words_and_names_of_any_length_are_found() {
    let (long, giant) = ("با".repeat(2000), "x".repeat(70_000));
    let archive = archive_of([
        Message::new(format!("سۇ {long} بار")),
        Message::new(format!("a{giant}z b")).with_sender(format!("{giant} Erkin")).with_chat(""),
    ]);
    for query in [long.clone(), format!("{long}ب~"), format!("\"{long} بار\"")] {
        assert_eq!(best(&archive, &query), [1]);
    }
    for query in ["ax*", "*xz", "*xz-b", "from:erkin"] {
        assert_eq!(best(&archive, query), [2], "{query}");
    }
}

#[test]
fn a_wide_expansion_is_searched_whole_on_several_threads() {
    let archive = archive_of((0..30_000).map(|row| Message::new(format!("w{row}"))));
    let archives = [archive.clone().with_threads(3), archive];
    let search = Archive::search_all(&archives, &"w*".parse().unwrap()).unwrap();
    let hits = search.hits(Order::Relevance, ..).unwrap().map(Result::unwrap);
    let wanted = (0..2).flat_map(|archive| (1..=30_000).map(move |number| (archive, number)));
    assert!(hits.map(|hit| (hit.archive_index(), hit.number())).eq(wanted));
    assert!(search.explain().unwrap().contains("and 29980 rarer words"));
}

fn found(archive: &Archive, query: &Query) -> Vec<u64> {
    let mut numbers: Vec<u64> =
        archive.search(query).unwrap().top(100).unwrap().iter().map(Hit::number).collect();
    numbers.sort_unstable();
    numbers
}

fn check(archive: &Archive, cases: &[(&str, &[u64])]) {
    for (query, hits) in cases {
        assert_eq!(found(archive, &query.parse().unwrap()), *hits, "{query}");
    }
}

#[test]
fn a_rare_word_in_any_form_outweighs_a_common_one_as_typed() {
    let texts = ["the end", "the cat", "passports are ready", "the the", "the dog"];
    assert_eq!(best(&archive_of(texts.map(Message::new)), "the OR passport")[0], 3);
}

#[test]
fn a_long_number_is_found_however_it_is_grouped() {
    let texts = [
        "5550142987",
        "tel: (555) 014-29-87.",
        "+905550142987",
        "٠٥٥٥ ٠١٤ ٢٩٨٧",
        "نومۇر5550142987نى",
        "55501429870",
        "15550142987",
        "555 a 014 2987",
        "555\n0142987",
    ];
    let archive = archive_of(texts.map(Message::new));
    let same: &[u64] = &[1, 2, 3, 4, 5];
    check(
        &archive,
        &[("5550142987", same), ("555-014-2987", same), ("555 014 2987", &[1, 2, 3, 4, 5, 8])],
    );
    check(&archive, &[("\"5550142987\"", &[1]), ("555014", &[])]);
}

#[test]
fn a_word_is_found_by_its_parts_and_with_its_sign() {
    let texts = ["500يۈەن", "500 يۈەن", "ماڭاC++دا", "C# c", "c+", "2024-يىلى", "2024يىلدا"];
    check(
        &archive_of(texts.map(Message::new)),
        &[
            ("500", &[1, 2]),
            ("500يۈەن", &[1, 2]),
            ("\"500\"", &[2]),
            ("c++", &[3]),
            ("C#", &[4]),
            ("c", &[3, 4, 5]),
            ("2024-يىل", &[6, 7]),
        ],
    );
}

#[test]
fn another_field_is_matched_like_a_name() {
    let values = [
        r#""Ana Bell""#,
        r#"["x", ["ana"]]"#,
        "12",
        r#""12""#,
        r#"{"name": "Ana"}"#,
        "null",
        "112",
    ];
    let archive = archive_of(values.map(|json| Message::new("a").with_field("To", json).unwrap()));
    check(
        &archive,
        &[
            ("field.to:ana", &[1, 2, 5]),
            ("field.to:=Ana", &[5]),
            ("field.to:=12", &[3, 4]),
            ("field.to:null OR field.to:name OR field.cc:ana", &[]),
        ],
    );
}

#[test]
fn typed_parts_keep_text_as_text() {
    let at = |seconds, nanoseconds| Timestamp::from_unix(seconds, nanoseconds).unwrap();
    let archive = archive_of([
        Message::new("tea OR from:me").with_chat("Work").with_date(at(10, 5)),
        Message::new("teapot").with_chat("Work news").with_sender("a\"b").with_date(at(10, 6)),
        Message::new("or -tea").with_id("x y"),
    ]);
    let cases: [(Query, &[u64]); 10] = [
        (Query::words("OR (from:me \"tea"), &[1]),
        (Query::any("-teapot from:*"), &[1, 2]),
        (Query::phrase("or\" tea"), &[3]),
        (Query::prefix("teap"), &[2]),
        (Query::words("?!").or(Query::any("")).or(Query::phrase(".")), &[]),
        (Query::chat("Work").or(Query::id("x y")), &[1, 3]),
        (Query::everything().and(!Query::sender("a\"b")), &[1, 3]),
        (Query::dates(..at(10, 6)), &[1]),
        (Query::dates(at(10, 6)..), &[2]),
        (Query::dates(at(11, 0)..at(9, 0)), &[]),
    ];
    for (query, hits) in cases {
        assert_eq!(found(&archive, &query), hits, "{query}");
    }
    let deep = (0..100_000).fold(Query::everything(), |query, _| !query);
    let wide = (0..1_000).fold(Query::id("0"), |query, _| query.or(Query::id("1")));
    for query in [deep, wide, Query::any(&"a".repeat(10_001)), Query::prefix(&"a".repeat(257))] {
        assert_eq!(archive.search(&query).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn a_date_is_a_day_of_the_zone_that_it_is_read_in() {
    // In Havana the clocks skipped the first hour of 10 March 2024.
    let dates = [
        "2024-03-10T04:59:59Z",
        "2024-03-10T05:00:00Z",
        "2024-03-11T03:59:59Z",
        "2024-03-11T04:00:00Z",
    ];
    let archive = archive_of(dates.map(|date| Message::new("a").with_date(date.parse().unwrap())));
    let query = Query::parse_in("date:2024-03-10", &"America/Havana".parse().unwrap()).unwrap();
    assert_eq!(found(&archive, &query), [2, 3]);
}

#[test]
fn a_cancelled_search_gives_no_more() {
    let cancel = Cancel::new();
    let archive = archive_of([Message::new("a").with_chat("b")]);
    let search = archive.clone().with_cancel(&cancel).search(&Query::words("a")).unwrap();
    cancel.cancel();
    let errors = [search.top(1).err(), search.days().err(), search.chats().err()];
    assert_eq!(errors.map(|error| error.unwrap().kind()), [ErrorKind::Cancelled; 3]);
    assert_eq!(found(&archive, &Query::words("a")), [1]);
}

#[test]
fn a_word_that_is_being_typed_is_a_prefix_too() {
    let archive = archive_of(["كىتابخانا بار", "كىتابى بار"].map(Message::new));
    let cases: [(&str, &[u64]); 5] = [
        ("بار كىتاب", &[1, 2]),
        ("كىتاب ", &[2]),
        ("كىتاب با", &[2]),
        ("-كىتاب", &[1]),
        ("\"كىتاب\"", &[]),
    ];
    for (typed, hits) in cases {
        assert_eq!(found(&archive, &typed.parse::<Query>().unwrap().unfinished()), hits, "{typed}");
    }
}

#[test]
fn a_missing_word_gets_the_nearest_live_words() {
    let archive =
        archive_of(["shoxla bar", "shoxla", "shoxta", "shoxka", "dostluq"].map(Message::new));
    let mut writer = archive.writer().unwrap();
    writer.delete(&Query::id("4")).unwrap();
    writer.commit().unwrap();
    let search = archive.search(&"bar Shoxka -shoxma dostlxxx zzzz".parse().unwrap()).unwrap();
    let shown = |it: &crate::Suggestion| format!("{} {} {}", it.typed, it.word, it.messages);
    let found = Vec::from_iter(search.suggestions(3).unwrap().iter().map(shown));
    assert_eq!(found, ["Shoxka shoxla 2", "Shoxka shoxta 1", "dostlxxx dostluq 1"]);
}

#[test]
fn a_word_that_begins_like_one_of_a_sentence_lifts_a_hit_but_makes_none() {
    let archive = archive_of(["سۇ چاي", "سۇ كىتابخانا", "كىتابخانا", "نان"].map(Message::new));
    let hits = archive.search(&Query::any("سۇ، كىتاب؟")).unwrap().top(9).unwrap();
    assert_eq!(
        Vec::from_iter(hits.iter().map(|hit| (hit.number(), hit.ranges().len()))),
        [(2, 1), (1, 1)]
    );
}

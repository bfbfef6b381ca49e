//! Random queries on random archives, against an evaluator that reads every plain message.

mod naive;

use fastrand::Rng;

use self::naive::{Expression, Row, rank};
use super::{Hit, Order, Query};
use crate::archive::tests::tiny_writer;
use crate::archive::{Archive, WriteOptions};
use crate::lang::Language;
use crate::message::{Message, Timestamp};
use crate::table::Table;

const WORDS: &str = "كىتاب كىتابنى كىتابى كىتابخانا ﻛﯩﺘﺎﺏ كىتاپ kitab Kitabi китаб باش بېشى باشلىق كەل \
    كېلىدۇ سۇ بار نېمە نىمە İstanbul ISI ısı o‘zbek tiếng tieng ٢٠٢٤ 2024 a ab 北京 京 北 🌹 👍🏽 𝐚𝐛 𐐀𐐨 a-b 12:30";
const GAPS: [&str; 12] =
    [" ", " ", " ", " ", "، ", "\n", "-", "  ", "", "\u{A0}", " \u{E001} ", "\u{E002}"];
const NAMES: [&str; 6] = ["Erkin", "erkin Memet", "Memet Erkin", "ئائىلە", "🙂", "..."];
/// The last seconds of 2023, of February 2024 and of 1969.
const MOMENTS: [i64; 3] = [1_704_067_199, 1_709_251_199, -1];

fn word(rng: &mut Rng) -> &'static str {
    rng.choice(Vec::from_iter(WORDS.split(' '))).unwrap()
}

fn text(rng: &mut Rng, words: usize) -> String {
    (0..words).flat_map(|_| [word(rng), *rng.choice(&GAPS).unwrap()]).collect()
}

fn message(rng: &mut Rng) -> Message {
    let words = if rng.u8(..40) == 0 { rng.usize(40..300) } else { rng.usize(..7) };
    let mut message = Message::new(text(rng, words));
    [message.sender, message.chat] =
        [(); 2].map(|()| rng.choice(NAMES).filter(|_| rng.u8(..4) > 0).map(String::from));
    message.id = rng.choice(["7", "07", "-7", "x"]).filter(|_| rng.u8(..8) == 0).map(String::from);
    if rng.u8(..4) > 0 {
        let seconds =
            rng.choice(MOMENTS).unwrap() + rng.i64(-1..3) * rng.choice([1, 86_400]).unwrap();
        message.date = Some(Timestamp::from_unix(seconds, rng.u32(..2) * 999_999_999).unwrap());
    }
    if rng.u8(..6) == 0 {
        let subject = serde_json::Value::from(text(rng, 3)).to_string();
        message = message.with_field("subject", &subject).unwrap();
    }
    message
}

/// An archive of several segments, and all that its files hold.
fn archive(rng: &mut Rng, language: Language) -> (Archive, Vec<Row>) {
    let archive = Archive::in_memory(language).unwrap().with_threads(rng.usize(1..3));
    let table = rng.bool().then(|| Table::for_language(language));
    let options = || WriteOptions { table: table.clone(), ..WriteOptions::default() };
    let mut rows = Vec::new();
    for _ in 0..2 {
        let mut writer = tiny_writer(&archive, options()).unwrap();
        for _ in 0..rng.usize(60..120) {
            let message = message(rng);
            rows.push(Row::new(writer.add(message.clone()).unwrap(), message, language));
        }
        writer.commit().unwrap();
    }
    for _ in 0..rng.usize(..3) {
        let doomed = Expression::leaf(rng);
        let hits = rank(&doomed, &[&rows]);
        hits.iter().for_each(|hit| rows[hit.place].is_deleted = true);
        let count = hits.len() as u64;
        let mut writer = tiny_writer(&archive, options()).unwrap();
        assert_eq!(writer.delete(&doomed.to_string().parse().unwrap()).unwrap(), count, "{doomed}");
        if rng.u8(..3) == 0 {
            writer.compact().unwrap();
            rows.retain(|row| !row.is_deleted);
        } else {
            writer.commit().unwrap();
        }
    }
    (archive, rows)
}

#[test]
fn random_queries_find_and_rank_what_a_naive_evaluator_does() {
    let (mut all_hits, mut fruitful) = (0, 0);
    for (seed, tags) in (0..).zip(["ug", "ug", "ug ug", "ug tr", "kk vi uz", "und", "tr", "ug"]) {
        let mut rng = Rng::with_seed(seed);
        let (archives, rows): (Vec<Archive>, Vec<Vec<Row>>) =
            tags.split(' ').map(|tag| archive(&mut rng, tag.parse().unwrap())).unzip();
        let rows: Vec<&[Row]> = rows.iter().map(Vec::as_slice).collect();
        for _ in 0..120 {
            let expression = Expression::random(&mut rng, 3);
            let case = format!("seed {seed}: {expression}");
            let query: Query = expression.to_string().parse().expect(&case);
            let (search, mut wanted) =
                (Archive::search_all(&archives, &query).unwrap(), rank(&expression, &rows));
            assert_eq!(search.count(), wanted.len() as u64, "{case}");
            all_hits += wanted.len();
            fruitful += usize::from(!wanted.is_empty());

            let list = |order, places| -> Vec<Hit> {
                search.hits(order, places).unwrap().map(Result::unwrap).collect()
            };
            let place = |hit: &Hit| (hit.archive_index(), hit.number());
            let mut found = list(Order::Relevance, 0..usize::MAX);
            let key = |hit: &Hit| (-hit.score(), place(hit));
            assert!(found.is_sorted_by(|a, b| key(a) < key(b)), "{case}");
            let best: Vec<_> = found.iter().map(place).collect();
            found.sort_by_key(place);
            assert_eq!(found.len(), wanted.len(), "{case}");
            for (hit, wanted) in found.iter().zip(&wanted) {
                let row = &rows[wanted.archive][wanted.place];
                assert_eq!(
                    (place(hit), hit.message()),
                    ((wanted.archive, row.number), &row.message),
                    "{case}"
                );
                assert_eq!(hit.ranges(), wanted.ranges, "{case}: {row:?}");
                let error = (f64::from(hit.score()) - wanted.score).abs();
                assert!(error <= 1e-4 * wanted.score, "{case}: {hit:?} against {}", wanted.score);
            }

            wanted.sort_by_key(|hit| rows[hit.archive][hit.place].message.date);
            let newest =
                wanted.iter().rev().map(|hit| (hit.archive, rows[hit.archive][hit.place].number));
            for (order, all) in [(Order::Relevance, best), (Order::Date, newest.collect())] {
                let (start, length) = (rng.usize(..12), rng.choice([0, 1, 10, 1000]).unwrap());
                let page: Vec<_> = list(order, start..start + length).iter().map(place).collect();
                assert_eq!(
                    page,
                    Vec::from_iter(all.into_iter().skip(start).take(length)),
                    "{case}"
                );
            }
            let dates = wanted.iter().filter_map(|hit| rows[hit.archive][hit.place].message.date);
            let days: Vec<i64> = dates.map(|date| date.unix_seconds().div_euclid(86_400)).collect();
            let day =
                |run: &[i64]| (Timestamp::from_unix(run[0] * 86_400, 0).unwrap(), run.len() as u64);
            assert_eq!(
                search.days().unwrap(),
                Vec::from_iter(days.chunk_by(i64::eq).map(day)),
                "{case}"
            );
        }
    }
    assert!(all_hits > 10_000 && fruitful > 500, "{all_hits} hits of {fruitful} queries");
}

#[test]
fn a_conversation_is_the_live_neighbours_in_the_same_chat() {
    for seed in 0..6 {
        let mut rng = Rng::with_seed(seed);
        let (archive, mut rows) = archive(&mut rng, Language::Uyghur);
        rows.retain(|row| !row.is_deleted);
        for number in 0..250 {
            let [before, after] = [(); 2].map(|()| rng.choice([0, 1, 3, usize::MAX]).unwrap());
            let centre = rows.iter().find(|row| row.number == number);
            let is_of_chat =
                |row: &&Row| centre.is_some_and(|own| own.message.chat == row.message.chat);
            let chat: Vec<_> = rows
                .iter()
                .filter(is_of_chat)
                .map(|row| (row.number, row.message.clone()))
                .collect();
            let at = chat.partition_point(|(own, _)| *own < number);
            let wanted =
                &chat[at.saturating_sub(before)..chat.len().min((at + 1).saturating_add(after))];
            assert_eq!(
                archive.conversation(number, before, after).unwrap(),
                wanted,
                "{seed} {number}"
            );
        }
    }
}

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

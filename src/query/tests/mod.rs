//! Random queries on random archives against an evaluator that reads every plain message, and
//! `examples` of what the docs promise.

mod examples;
mod expression;
mod naive;
mod samples;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use self::expression::Expression;
use self::naive::{Row, rank};
use self::samples::{archive, large_archive};
use crate::{
    Archive, Group, Hit, Language, Message, Order, Search, SearchStatistics, Timestamp, Zone,
};

/// A hit's archive, and its running number.
fn place(hit: &Hit) -> (usize, u64) {
    (hit.archive_index(), hit.number())
}

/// The place and score of every hit, with each archive searched apart and ranked in a second round.
fn scored_apart(archives: &[Archive], query: &crate::Query) -> Vec<((usize, u64), f32)> {
    let searches: Vec<Search> = archives.iter().map(|it| it.search(query).unwrap()).collect();
    let mut whole = SearchStatistics::default();
    for search in &searches {
        whole.merge(&SearchStatistics::from_bytes(&search.statistics().to_bytes()).unwrap());
    }
    let mut scored = Vec::new();
    for (archive, search) in searches.into_iter().enumerate() {
        let hits = search.with_statistics(&whole).top(usize::MAX).unwrap();
        scored.extend(hits.iter().map(|hit| ((archive, hit.number()), hit.score())));
    }
    scored.sort_by_key(|&(place, _)| place);
    scored
}

/// Checks all that a search gives, and says how many hits it has.
fn check(archives: &[Archive], rows: &[&[Row]], expression: &Expression, rng: &mut Rng) -> usize {
    let case = format!("{}: {expression}", archives[0].language());
    let search =
        Archive::search_all(archives, &expression.to_string().parse().expect(&case)).unwrap();
    let wanted = rank(expression, rows);
    assert_eq!(search.count(), wanted.len() as u64, "{case}");

    let list = |order, places| -> Vec<Hit> {
        search.hits(order, places).unwrap().map(Result::unwrap).collect()
    };
    let mut found = list(Order::Relevance, 0..usize::MAX);
    let key = |hit: &Hit| (-hit.score(), place(hit));
    assert!(found.is_sorted_by(|a, b| key(a) < key(b)), "{case}");
    let best = found.clone();
    found.sort_by_key(place);
    assert_eq!(found.len(), wanted.len(), "{case}");
    if archives.len() > 1 {
        let together = Vec::from_iter(found.iter().map(|hit| (place(hit), hit.score())));
        let query = expression.to_string().parse().unwrap();
        assert_eq!(scored_apart(archives, &query), together, "{case}");
    }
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

    let (mut newest, mut oldest) = (Vec::from_iter(&found), Vec::from_iter(&found));
    newest.sort_by_key(|hit| Reverse((hit.message().date, place(hit))));
    oldest.sort_by_key(|hit| (hit.message().date.is_none(), hit.message().date));
    for (order, all) in [
        (Order::Relevance, &best.iter().collect()),
        (Order::Date, &newest),
        (Order::Oldest, &oldest),
    ] {
        for (start, length) in
            [(0, rng.usize(..4)), (rng.usize(..12), rng.choice([1, 10, 100]).unwrap())]
        {
            let scored = |hit: &Hit| (place(hit), hit.score());
            let page: Vec<_> = list(order, start..start + length).iter().map(scored).collect();
            let wanted = all.iter().skip(start).take(length).map(|hit| scored(hit));
            assert_eq!(page, Vec::from_iter(wanted), "{case} {order:?}");
        }
    }
    check_days(&search, &oldest, rng, &case);
    check_groups(search.chats().unwrap(), search.count_by_chat().unwrap(), &newest, Message::chat);
    check_groups(
        search.senders().unwrap(),
        search.count_by_sender().unwrap(),
        &newest,
        Message::sender,
    );
    found.len()
}

fn check_days(search: &Search, oldest_first: &[&Hit], rng: &mut Rng, case: &str) {
    // Monrovia was 44 minutes and 30 seconds behind UTC until 1972.
    let names = ["utc", "+05:45", "-00:01", "America/Havana", "Africa/Monrovia"];
    let zone: Zone = rng.choice(names).unwrap().parse().unwrap();
    let start_of_day = |date: Timestamp| {
        date.to_jiff().to_zoned_datetime(zone.rules().clone()).start_of_day().unwrap()
    };
    let dates = oldest_first.iter().filter_map(|hit| hit.message().date);
    let days: Vec<i64> = dates.map(|date| start_of_day(date).timestamp().as_second()).collect();
    let day = |run: &[i64]| (Timestamp::from_unix(run[0], 0).unwrap(), run.len() as u64);
    assert_eq!(
        search.days_in(&zone).unwrap(),
        Vec::from_iter(days.chunk_by(i64::eq).map(day)),
        "{case} {zone}"
    );
}

fn check_groups(
    groups: Vec<Group>,
    counts: Vec<(String, u64)>,
    newest_first: &[&Hit],
    name: fn(&Message) -> Option<&str>,
) {
    let mut by_name = BTreeMap::<&str, Vec<&Hit>>::new();
    for &hit in newest_first {
        name(hit.message()).into_iter().for_each(|name| by_name.entry(name).or_default().push(hit));
    }
    let group = |(name, hits): (&str, Vec<&Hit>)| Group {
        name: name.into(),
        count: hits.len() as u64,
        first: hits.iter().filter_map(|hit| hit.message().date).min(),
        last: hits[0].message().date,
        newest_number: hits[0].number(),
        archive_index: hits[0].archive_index(),
    };
    let mut wanted: Vec<Group> = by_name.into_iter().map(group).collect();
    wanted.sort_by_key(|group| Reverse(group.count));
    assert_eq!(groups, wanted);
    assert_eq!(counts, Vec::from_iter(wanted.into_iter().map(|group| (group.name, group.count))));
}

#[test]
fn random_queries_find_and_rank_what_a_naive_evaluator_does() {
    let mut counts = Vec::new();
    for (seed, tags) in (0..).zip(["ug", "ug", "ug ug", "ug tr", "kk vi uz", "und", "tr", "ug"]) {
        let rng = &mut Rng::with_seed(seed);
        let (archives, rows): (Vec<Archive>, Vec<Vec<Row>>) =
            tags.split(' ').map(|tag| archive(rng, tag.parse().unwrap())).unzip();
        let rows: Vec<&[Row]> = rows.iter().map(Vec::as_slice).collect();
        counts.extend((0..100).map(|_| check(&archives, &rows, &Expression::random(rng, 3), rng)));
    }
    let fruitful = counts.iter().filter(|&&count| count > 0).count();
    assert!(
        counts.iter().sum::<usize>() > 10_000 && fruitful > 400,
        "{fruitful} queries have hits"
    );
}

#[test]
fn so_do_those_on_a_segment_that_is_large_enough_for_every_shortcut() {
    for (seed, language) in (0..).zip([Language::Uyghur, Language::Undetermined]) {
        let rng = &mut Rng::with_seed(seed);
        let (archive, rows) = large_archive(rng, language);
        let archives = [archive];
        let counts = (0..150)
            .map(|round| check(&archives, &[&rows], &Expression::random(rng, round % 3), rng));
        assert!(counts.filter(|&count| count > 0).count() > 75);
    }
}

#[test]
fn a_sentence_finds_any_of_its_words_and_each_page_is_part_of_one_order() {
    let rng = &mut Rng::with_seed(3);
    let (archive, _) = large_archive(rng, Language::Uyghur);
    for _ in 0..30 {
        let words = Vec::from_iter((0..rng.usize(1..9)).map(|_| samples::word(rng)));
        let words =
            words.into_iter().filter(|word| word.chars().all(|c| c < 'ⴀ' && c.is_alphabetic()));
        let words = Vec::from_iter(words.chain(["مەكتەپ"]));
        let hits = |query: &crate::Query, limit| archive.search(query).unwrap().top(limit).unwrap();
        let sentence = crate::Query::any(&words.join(", "));
        let all = Vec::from_iter(hits(&sentence, usize::MAX).iter().map(Hit::number));
        let any = hits(&words.join(" OR ").parse().unwrap(), usize::MAX);
        assert_eq!(BTreeSet::from_iter(all.iter().copied()), any.iter().map(Hit::number).collect());
        for limit in [1, 7] {
            assert!(
                hits(&sentence, limit).iter().map(Hit::number).eq(all.iter().copied().take(limit))
            );
        }
    }
}

#[test]
fn the_first_hits_of_a_common_word_are_the_first_of_all_its_hits() {
    for seed in 0..8 {
        let rng = &mut Rng::with_seed(seed);
        // The second archive's messages are far longer, which moves the mean that scores go by.
        let archives = [3, 300].map(|longest| {
            let archive = Archive::in_memory(Language::Undetermined).unwrap();
            let mut writer = archive.writer().unwrap();
            for _ in 0..if longest == 3 { 3000 } else { 400 } {
                let word = if rng.u8(..40) == 0 { "teas " } else { "tea " };
                let times = 1 + rng.usize(..1 << (seed % 8)) * usize::from(rng.u8(..9) == 0);
                let rare = if rng.u8(..100) == 0 { "milk tea" } else { "" };
                let text = word.repeat(times) + &"x ".repeat(rng.usize(..longest)) + rare;
                writer.add(Message::new(text)).unwrap();
            }
            writer.commit().unwrap();
            archive
        });
        for round in 0..3 {
            for text in ["\"tea\"", "tea", "\"tea\" OR milk"] {
                let query = text.parse().unwrap();
                let search = Archive::search_all(&archives[..1 + round % 2], &query).unwrap();
                assert!(search.findings[0].hits.unlisted.is_some(), "{text}");
                let scored = |hit: &Hit| (place(hit), hit.score());
                // A second clause makes a search list its hits and score them all.
                let listed = query.and(!crate::Query::id("none"));
                let listed = Archive::search_all(&archives[..1 + round % 2], &listed).unwrap();
                let all = Vec::from_iter(listed.top(usize::MAX).unwrap().iter().map(scored));
                assert_eq!(search.count(), all.len() as u64);
                for limit in [1, 10, 31, 33, 200] {
                    let first = Vec::from_iter(search.top(limit).unwrap().iter().map(scored));
                    assert_eq!(first, all[..limit], "{seed} {round} {text}");
                }
            }
            let best = archives[0].search(&"tea".parse().unwrap()).unwrap().top(20).unwrap();
            let mut writer = archives[0].writer().unwrap();
            writer.delete_numbers(best.iter().map(Hit::number)).unwrap();
            writer.commit().unwrap();
        }
    }
}

#[test]
fn stars_that_match_too_many_words_in_all_are_refused() {
    let rng = &mut Rng::with_seed(1);
    let archive = Archive::in_memory(Language::Undetermined).unwrap();
    let mut writer = archive.writer().unwrap();
    for _ in 0..5000 {
        let word = String::from_iter((0..6).map(|_| rng.lowercase()));
        writer.add(Message::new(word + "i")).unwrap();
    }
    writer.commit().unwrap();
    let search = |stars: usize| archive.search(&"*i* ".repeat(stars).parse().unwrap());
    assert_eq!(search(20).unwrap().count(), 5000);
    assert_eq!(search(1000).unwrap_err().kind(), crate::ErrorKind::Limit);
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

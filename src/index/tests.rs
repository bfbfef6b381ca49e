//! The index's sets, lists, columns and dictionaries, against plain collections.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use fastrand::Rng;

use super::column::ColumnBuilder;
use super::{Index, Set, Term, ValueCount, count_values, meet};
use crate::archive::tests::small_block_writer;
use crate::lang::WordAutomaton;
use crate::{Archive, Language, Matcher, Message, Pattern, Table, WriteOptions};

const MESSAGES: u32 = 20_000;

/// Ordinals that are sparse or dense, and spread out or in one part of the segment.
fn ordinals(rng: &mut Rng) -> BTreeSet<u32> {
    let (count, start) =
        (rng.choice([0, 1, 5, 128, 300, 4_000, 30_000]).unwrap(), rng.u32(..MESSAGES));
    let range = if rng.bool() { 0..MESSAGES } else { start..MESSAGES.min(start + 700) };
    (0..count).map(|_| rng.u32(range.clone())).collect()
}

fn ranges(rng: &mut Rng) -> Vec<Range<u32>> {
    let ends =
        BTreeSet::from_iter((0..rng.choice([0, 2, 6, 400]).unwrap()).map(|_| rng.u32(..=MESSAGES)));
    Vec::from_iter(ends).chunks_exact(2).map(|pair| pair[0]..pair[1]).collect()
}

fn listed<'a>(ordinals: impl IntoIterator<Item = &'a u32>) -> Vec<u32> {
    ordinals.into_iter().copied().collect()
}

/// A set in either of its forms.
fn set_of(ordinals: &BTreeSet<u32>, rng: &mut Rng) -> Set {
    let mut set = if rng.bool() { Set::default() } else { Set::unmarked(MESSAGES) };
    set.add(&listed(ordinals));
    set
}

#[test]
fn sets_do_what_plain_sets_do() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..300 {
        let (a, b, within) = (ordinals(rng), ordinals(rng), ranges(rng));
        let (mut set, other) = (set_of(&a, rng), set_of(&b, rng));
        let both = Set::union(vec![set.clone(), other.clone()], MESSAGES);
        assert_eq!((both.len(), both.into_list()), (a.union(&b).count(), listed(a.union(&b))));
        for range in within.iter().take(3) {
            assert_eq!(Vec::from_iter(set.within(range.clone())), listed(a.range(range.clone())));
        }
        assert_eq!(
            Set::of_ranges(&within).into_list(),
            Vec::from_iter(within.into_iter().flatten())
        );
        let (mut shared, mut own, mut met) = (listed(&a), listed(&a), Vec::new());
        meet(&listed(&b), &own, |place, _, is_in| met.extend(is_in.then_some(own[place])));
        other.select(&mut shared, true);
        other.select(&mut own, false);
        assert_eq!([shared, met], [(); 2].map(|()| listed(a.intersection(&b))));
        set.subtract(&other.into_bits());
        assert_eq!((set.len(), set.into_list()), (own.len(), listed(a.difference(&b))));
        assert_eq!(own, listed(a.difference(&b)));
    }
}

#[test]
fn a_column_gives_its_values_back_and_they_are_counted() {
    let rng = &mut Rng::with_seed(2);
    for rows in [0, 1, 127, 128, 129, 1000].into_iter().cycle().take(120) {
        let (least, bits) = (rng.choice([0, 1, 1 << 30]).unwrap(), rng.u32(..=32));
        let values: Vec<u32> =
            (0..rows).map(|_| (rng.u64(..1 << bits) as u32).saturating_add(least)).collect();
        let mut builder = ColumnBuilder::default();
        builder.extend(values.iter().copied());
        builder.finish();
        assert_eq!(Vec::from_iter((0..rows).map(|row| builder.column().get(row))), values);
        let mut counts = BTreeMap::new();
        values
            .iter()
            .filter(|&&value| value != 0)
            .for_each(|&value| *counts.entry(value).or_insert(0) += 1);
        let counts = counts.into_iter().map(|(value, count)| ValueCount { value, count });
        assert_eq!(count_values(values), Vec::from_iter(counts));
    }
}

/// An archive of one segment, built in many runs.
fn archive_of(texts: impl IntoIterator<Item = String>) -> Archive {
    let archive = Archive::in_memory(Language::Undetermined).unwrap().with_threads(2);
    let options = WriteOptions { table: Some(Table::default()), ..WriteOptions::default() };
    let mut writer = small_block_writer(&archive, options, 1 << 30).unwrap();
    texts.into_iter().try_for_each(|text| writer.add(Message::new(text)).map(drop)).unwrap();
    writer.commit().unwrap();
    archive
}

fn terms_of(index: &Index, word: &str) -> Vec<Term> {
    let mut terms = Vec::new();
    let keep = &mut |_: &str, term| {
        terms.push(term);
        Ok(())
    };
    index.words.get(word, keep).unwrap();
    terms
}

#[test]
fn lists_are_united_and_met_as_plain_sets_are() {
    let rng = &mut Rng::with_seed(3);
    let holders: Vec<BTreeSet<u32>> =
        (0..24).map(|_| ordinals(rng)).filter(|set| !set.is_empty()).collect();
    let word = |place: usize| char::from(b'a' + place as u8).to_string();
    let times = |ordinal: u32| if ordinal.is_multiple_of(7) { 2 + ordinal % 3 } else { 1 };
    let archive = archive_of((0..MESSAGES).map(|ordinal| {
        let own = (0..holders.len()).filter(|&place| holders[place].contains(&ordinal));
        own.map(|place| format!("{} ", word(place)).repeat(times(ordinal) as usize)).collect()
    }));
    let shard = archive.shard().unwrap();
    let index = shard.stored_index(0).unwrap();
    let terms = Vec::from_iter((0..holders.len()).map(|place| terms_of(index, &word(place))[0]));
    for _ in 0..300 {
        let count = rng.usize(1..6);
        let chosen = rng.choose_multiple(0..holders.len(), count);
        let lists = Vec::from_iter(chosen.iter().map(|&place| &terms[place].list));
        let all =
            BTreeSet::from_iter(chosen.iter().flat_map(|&place| holders[place].iter().copied()));
        let (within, asked) = (ranges(rng), ordinals(rng));
        let wanted = listed(within.iter().flat_map(|range| all.range(range.clone())));
        let found = index.lists.union(&lists, &within).unwrap();
        assert_eq!((found.len(), found.into_list()), (wanted.len(), wanted));

        let mut kept = listed(&asked);
        let mut counts = vec![0; asked.len()];
        index.lists.count(lists[0], &kept, |place, times| counts[place] += times).unwrap();
        let count = |at: &u32| if holders[chosen[0]].contains(at) { times(*at) } else { 0 };
        assert_eq!(counts, Vec::from_iter(asked.iter().map(count)));
        let mut counts = vec![0; MESSAGES as usize];
        index.lists.count_all(lists[0], |at, times| counts[at as usize] += times).unwrap();
        assert!(counts.into_iter().eq((0..MESSAGES).map(|at| count(&at))));
        index.lists.select(&lists, &mut kept).unwrap();
        assert_eq!(kept, listed(asked.intersection(&all)));
    }
}

#[test]
fn a_walk_finds_each_word_that_its_automaton_accepts_in_each_spelling() {
    let rng = &mut Rng::with_seed(4);
    let mut word = || {
        String::from_iter(
            (0..rng.usize(1..5)).filter_map(|_| rng.choice("aAbéếz".chars().collect::<Vec<_>>())),
        )
    };
    let mut written = BTreeSet::from_iter((0..3000).map(|_| word()));
    // Many words that share more than the longest prefix, and some that end just around it.
    written.extend((25..60).flat_map(|times| ["ab".repeat(times), "ab".repeat(times) + "é"]));
    let archive = archive_of(written.iter().cloned());
    let shard = archive.shard().unwrap();
    let index = shard.stored_index(0).unwrap();
    let spellings = |terms: &[Term]| {
        let mut found = Vec::new();
        index.words.spellings_of(terms, |_, spelling| found.push(spelling.to_owned())).unwrap();
        found.sort_unstable();
        found
    };
    for pattern in ["*", "a*", "*b", "*ế*", "z*a*", "ab", "q*", "*bab*é"] {
        let parts: Vec<String> = pattern.split('*').map(String::from).collect();
        let mut automaton = WordAutomaton::wildcard(&parts, Language::Undetermined);
        let wanted = written.iter().filter(|word| automaton.matches(&word.to_lowercase()));
        let wanted = Vec::from_iter(wanted.cloned());

        let mut terms = Vec::new();
        let keep = &mut |_: &str, term| {
            terms.push(term);
            Ok(())
        };
        index.words.walk(&mut automaton, keep).unwrap();
        let inner = parts.iter().max_by_key(|part| part.len()).filter(|part| !part.is_empty());
        if let Some(inner) = inner {
            index.words.scan_for(vec![inner.clone()], &mut automaton, keep).unwrap();
            let scanned = terms.split_off(terms.len() / 2);
            assert_eq!(spellings(&scanned), wanted, "{inner}");
        }
        assert_eq!(spellings(&terms), wanted, "{pattern}");
    }
    for word in written.iter().map(|word| word.to_lowercase()) {
        assert_eq!(index.words.words_of(&terms_of(index, &word)).unwrap(), [&*word]);
        assert!(terms_of(index, &format!("{word}q")).is_empty());
    }
}

#[test]
fn each_spelling_of_a_word_has_its_own_messages() {
    let rng = &mut Rng::with_seed(5);
    let spellings = ["chay", "Chay", "CHAY", "chaY"];
    for messages in [1, 3, 40, 3000].into_iter().cycle().take(16) {
        let shares = spellings.map(|_| rng.choice([0, 1, 10, 90]).unwrap());
        let texts = Vec::from_iter((0..messages).map(|_| {
            let own = spellings.iter().zip(shares).filter(|(_, share)| rng.u8(..100) < *share);
            own.flat_map(|(spelling, _)| [spelling, " "]).chain(["bar"]).collect::<String>()
        }));
        let shard = archive_of(texts.clone()).shard().unwrap();
        let index = shard.stored_index(0).unwrap();
        for string in ["chay", "hay", "cha", "C", "Y", "h", "CHAY"] {
            let pattern = Pattern::literal(string).unwrap();
            let mut matcher = Matcher::new(&shard.store.segments[0].coding.table, &pattern);
            let words = index.words.written_like(&mut matcher, usize::MAX).unwrap().unwrap();
            let found = index.words.messages_with(&words, &index.lists).unwrap().into_list();
            let wanted = (0..messages).filter(|&at| texts[at as usize].contains(string));
            assert_eq!(found, Vec::from_iter(wanted), "{string} {shares:?}");
        }
    }
}

#[test]
fn the_index_of_one_long_word_with_many_parts_grows_with_its_length() {
    let rng = &mut Rng::with_seed(6);
    let hex = String::from_iter((0..200_000).map(|_| rng.digit(16)));
    let archive = archive_of([hex.clone()]);
    assert!(archive.stats().unwrap().index_bytes < 8 * hex.len() as u64);
    assert_eq!(terms_of(archive.shard().unwrap().stored_index(0).unwrap(), &hex).len(), 1);
}

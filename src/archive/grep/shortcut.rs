//! Answering a grep from the index's dictionary, or at least ruling out blocks by them.

use crate::error::Result;
use crate::index::{Index, List, Set, Shard};
use crate::matcher::{Matcher, Pattern, WordParts};
use crate::parallel;
use crate::store::Segment;

/// What reading one term's list costs, as the bytes of text that a scan covers meanwhile.
const TERM_COST: u64 = 4096;
/// The same for each message in it.
const POSTING_COST: u64 = 12;
/// Candidates still have to be read, so finding them is worth only this part of a scan.
const CANDIDATES_SHARE: u64 = 4;

/// What the index says about one segment.
pub(in crate::archive) enum Shortcut {
    /// These live messages are the hits.
    Exact(Set),
    /// The hits are among these.
    Candidates(Set),
    None,
}

impl Shortcut {
    pub(super) fn may_hit(&self, segment: &Segment, block: usize) -> bool {
        match self {
            Shortcut::Exact(set) | Shortcut::Candidates(set) => {
                set.within(segment.ordinals(block)).next().is_some()
            }
            Shortcut::None => true,
        }
    }
}

/// A shortcut for each segment. `matcher` is that of `pattern`.
pub(in crate::archive) fn shortcuts(
    shard: &Shard,
    pattern: &Pattern,
    matcher: &Matcher,
    threads: usize,
) -> Vec<Shortcut> {
    let segments = &shard.store.segments;
    let none = || segments.iter().map(|_| Shortcut::None).collect();
    let (Some(WordParts { parts, is_exact }), Some(coding)) =
        (pattern.within_words(), &shard.store.coding)
    else {
        return none();
    };
    let own = |part| if is_exact { matcher.clone() } else { Matcher::new(&coding.table, part) };
    let mut workers = vec![Vec::from_iter(parts.iter().map(own)); threads.min(segments.len())];
    let found = parallel::map(&mut workers, segments.len(), |matchers, place| {
        // The store has the answer too, so an index that cannot be read is no obstacle.
        let found = shard
            .stored_index(place)
            .and_then(|index| holders(index, &segments[place], matchers, is_exact));
        let Ok(Some(mut found)) = found else { return Ok(Shortcut::None) };
        found.subtract(&segments[place].entry.deleted);
        Ok(if is_exact { Shortcut::Exact(found) } else { Shortcut::Candidates(found) })
    });
    found.unwrap_or_else(|_| none())
}

/// The messages with a word for each of `matchers`, leaving out any matcher whose words take longer to
/// look up than the text takes to scan. There is no answer if that leaves none.
fn holders(
    index: &Index,
    segment: &Segment,
    matchers: &mut [Matcher],
    is_exact: bool,
) -> Result<Option<Set>> {
    let share = if is_exact { 1 } else { CANDIDATES_SHARE };
    let (mut budget, mut found) = (segment.unit_bytes / share, None::<Set>);
    for matcher in matchers {
        let Some(words) = index.words.written_like(matcher, (budget / TERM_COST) as usize)? else {
            continue;
        };
        let lists: Vec<&List> = words.lists().collect();
        let postings: usize = lists.iter().map(|list| list.len()).sum();
        if lists.len() as u64 * TERM_COST + postings as u64 * POSTING_COST > budget {
            continue;
        }
        let left = match found {
            None if is_exact => index.words.messages_with(&words, &index.lists)?,
            None => index.lists.union(&lists, &index.lists.everywhere())?,
            Some(earlier) => {
                let mut left = earlier.into_list();
                index.lists.select(&lists, &mut left)?;
                Set::Listed(left)
            }
        };
        // All that another matcher can save is the reading of these messages' blocks.
        let blocks = segment.block_count() as u64;
        budget = segment.unit_bytes / blocks.max(1) * blocks.min(left.len() as u64) / share;
        found = Some(left);
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::lang::is_plain_letter;
    use crate::{Archive, Language, Message, PatternOptions};

    /// Plain letters, and all that folding changes, drops or splits a word at.
    const PIECES: [&str; 24] = [
        "ب", "ا", "ئ", "ء", "ه", "a", "K", "k", "\u{212A}", "İ", "1", "5", " ", " ", "ـ",
        "\u{200D}", "\u{20E3}", "'", "\u{FE8E}", "\u{301}", "中", "\u{E001}", "\u{E002}", "-",
    ];

    fn random_text(rng: &mut Rng, longest: usize) -> String {
        (0..rng.usize(1..longest)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect()
    }

    fn archive_of(texts: &[String], language: Language, rng: &mut Rng) -> Archive {
        let archive = Archive::in_memory(language).unwrap();
        // A trained table would shrink the filler that the tests rely on.
        let table = Some(crate::Table::for_language(language));
        let options = crate::WriteOptions { table, ..Default::default() };
        let mut writer = archive.writer_with(options).unwrap();
        for text in texts {
            let subject = serde_json::to_string(&random_text(rng, 3)).unwrap();
            writer.add(Message::new(text).with_field("subject", &subject).unwrap()).unwrap();
        }
        writer.commit().unwrap();
        archive
    }

    #[test]
    fn the_spellings_hold_every_run_of_plain_letters_and_nothing_else() {
        let letters: Vec<char> = ('\0'..'\u{2000}').filter(|&c| is_plain_letter(c)).collect();
        for (seed, language) in (0..).zip(Language::ALL) {
            let rng = &mut Rng::with_seed(seed);
            let mut texts: Vec<String> = (0..1500).map(|_| random_text(rng, 12)).collect();
            texts.extend(letters.iter().map(char::to_string));
            let shard = archive_of(&texts, language, rng).shard().unwrap();
            let runs = std::iter::repeat_with(|| random_text(rng, 4));
            let runs = runs.filter(|run| run.chars().all(is_plain_letter)).take(60);
            let mut patterns: Vec<Vec<String>> = runs.map(|run| vec![run]).collect();
            patterns.push(letters.iter().map(char::to_string).collect());
            for (number, strings) in patterns.iter().enumerate() {
                let options = PatternOptions { ignore_case: number % 3 == 1, ..Default::default() };
                let pattern = Pattern::new(strings, &options).unwrap();
                assert!(pattern.within_words().unwrap().is_exact);
                let mut matcher = Matcher::new(&shard.store.segments[0].coding.table, &pattern);
                let index = shard.index(0).unwrap();
                let words = index.words.written_like(&mut matcher, usize::MAX).unwrap().unwrap();
                let found = index.words.messages_with(&words, &index.lists).unwrap();
                let wanted = (0..).zip(&texts).filter(|(_, text)| !pattern.ranges(text).is_empty());
                let wanted: Vec<u32> = wanted.map(|(ordinal, _)| ordinal).collect();
                assert_eq!(found.into_list(), wanted, "{language} {strings:?}");
            }
        }
    }

    #[test]
    fn a_message_that_holds_a_string_has_the_words_of_its_runs() {
        let mut checked = 0;
        for (seed, language) in (0..).zip(Language::ALL) {
            let rng = &mut Rng::with_seed(seed);
            let texts: Vec<String> = (0..1500).map(|_| random_text(rng, 24)).collect();
            let strings = texts[..600].iter().map(|text| {
                String::from_iter(text.chars().skip(rng.usize(..4)).take(rng.usize(4..20)))
            });
            let strings: Vec<String> = strings.collect();
            let shard = archive_of(&texts, language, rng).shard().unwrap();
            let index = shard.index(0).unwrap();
            for (number, string) in strings.iter().enumerate() {
                let options = PatternOptions { ignore_case: number % 3 == 1, ..Default::default() };
                let pattern = Pattern::new([string], &options).unwrap();
                let Some(WordParts { parts, is_exact: false }) = pattern.within_words() else {
                    continue;
                };
                for part in parts {
                    let mut matcher = Matcher::new(&shard.store.segments[0].coding.table, part);
                    let words =
                        index.words.written_like(&mut matcher, usize::MAX).unwrap().unwrap();
                    let found = index.words.messages_with(&words, &index.lists).unwrap();
                    for (ordinal, text) in (0..).zip(&texts) {
                        let is_lost = !found.contains(ordinal) && !pattern.ranges(text).is_empty();
                        assert!(!is_lost, "{language} {string:?} in {text:?}");
                    }
                    checked += 1;
                }
            }
        }
        assert!(checked > 500, "{checked}");
    }

    #[test]
    fn a_grep_is_the_same_by_either_shortcut() {
        let rng = &mut Rng::with_seed(1);
        let words = ["Kitab", "kitabi", "كىتاب", "ياخشى", "salam", "٢٠", "x5\u{20E3}"];
        let text = |number: usize| {
            let common = (0..12).map(|_| words[rng.usize(..words.len())]);
            let rare = ["shoxla bar", "shoxlilar", "bar shoxla"].get(number % 9000).copied();
            common.chain(rare).collect::<Vec<_>>().join(" ")
        };
        let texts: Vec<String> = (0..20_000).map(text).collect();
        let archive = archive_of(&texts, Language::Uyghur, rng);
        let mut writer = archive.writer().unwrap();
        assert_eq!(writer.delete(&"id:9001".parse().unwrap()).unwrap(), 1);
        writer.commit().unwrap();
        let shard = archive.shard().unwrap();
        for (string, is_exact) in
            [("oxl", true), ("Kit", true), ("shoxla b", false), ("salam shoxla", false)]
        {
            let pattern = Pattern::literal(string).unwrap();
            let matcher = Matcher::new(&shard.store.segments[0].coding.table, &pattern);
            match &shortcuts(&shard, &pattern, &matcher, 1)[0] {
                Shortcut::Exact(_) => assert!(is_exact),
                Shortcut::Candidates(_) => assert!(!is_exact),
                Shortcut::None => assert_eq!(string, "Kit", "only a common word is scanned for"),
            }
            let wanted =
                (1..).zip(&texts).filter(|(number, text)| *number != 9001 && text.contains(string));
            let wanted: Vec<u64> = wanted.map(|(number, _)| number).collect();
            let grep = archive.grep(&pattern).unwrap();
            assert_eq!(grep.hits().map(|hit| hit.unwrap().number()).collect::<Vec<_>>(), wanted);
            assert_eq!(grep.count().unwrap(), wanted.len() as u64);
        }
    }
}

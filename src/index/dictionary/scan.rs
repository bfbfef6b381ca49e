//! Finding the words that hold a string, by running the matcher over the dictionary's codes.
//!
//! The matcher says which groups hold the string. Only those are decoded, to tell which words do.
//! A string may begin or end with a space, which then stands for the beginning or end of a word.

use std::ops::ControlFlow;

use super::group::{Group, GroupStart, GroupWord};
use super::{Dictionary, Guide, SpelledList, Visit};
use crate::error::Result;
use crate::index::lists::{List, Lists};
use crate::index::set::Set;
use crate::matcher::{Matcher, Pattern};

/// The matcher is given this many groups at a time, so that they and its marks stay in the cache.
const STRETCH: usize = 64;

/// This share of the most words that are wanted may always be found, however early they come.
const MIN_SHARE: f64 = 0.125;

/// A word that holds the string in some of its entries.
struct FoundWord<'a> {
    group: &'a Group,
    group_number: u32,
    row: usize,
    word: &'a GroupWord,
    /// Whether its head holds it, and then whether each written spelling does.
    holds: &'a [bool],
}

/// The words that a text has in a spelling that holds some string.
#[derive(Default)]
pub(crate) struct WrittenWords {
    /// Those that hold it however they are spelled, and the others.
    always: Vec<List>,
    sometimes: Vec<SpelledList>,
}

impl WrittenWords {
    /// The words' whole lists, which have every message that holds the string, and perhaps more.
    pub(crate) fn lists(&self) -> impl Iterator<Item = &List> {
        self.always.iter().chain(self.sometimes.iter().map(|spelled| &spelled.list))
    }
}

impl Dictionary {
    /// Visits in order each word that holds `pattern` in the text that `text_of` gives for its group,
    /// until `visit` breaks. `matcher` must find at least those groups.
    fn scan(
        &self,
        matcher: &mut Matcher,
        pattern: &Pattern,
        text_of: fn(&Group) -> &str,
        mut visit: impl FnMut(FoundWord) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        let all: &[u16] =
            bytemuck::try_cast_slice(self.codes.unchecked()).map_err(|_| self.codes.damage())?;
        let starts: &[GroupStart] = self.starts.whole()?;
        let mut group = Group::default();
        let mut holds = Vec::new();
        for first in (0..self.group_count() as usize).step_by(STRETCH) {
            let last = (first + STRETCH).min(starts.len() - 1);
            let stretch = starts[first].units as usize..starts[last].units as usize;
            // The checksum comes second: the matcher takes any units, and leaves them in the cache.
            let hits = matcher.scan(all.get(stretch.clone()).unwrap_or_default());
            self.codes.rows::<u16>(stretch)?;
            for (place, _) in hits.iter() {
                let group_number = (first + place) as u32;
                self.load(group_number, &mut group)?;
                let text = text_of(&group);
                // Where the first match from some space on has its first letter.
                let find = |from: usize| {
                    let start = from + pattern.first_match(&text[from..])?.start;
                    Some(start + usize::from(text[start..].starts_with(' ')))
                };
                let mut next = find(0);
                for (row, word) in group.words.iter().enumerate() {
                    let Some(found) = next else { break };
                    if found >= word.end {
                        continue;
                    }
                    holds.clear();
                    let mut end = word.head.start - 1;
                    for entry in text[word.head.start..word.end].split(' ') {
                        end += 1 + entry.len();
                        let is_here = next.is_some_and(|found| found < end);
                        holds.push(is_here);
                        if is_here {
                            next = find(end);
                        }
                    }
                    let found = FoundWord { group: &group, group_number, row, word, holds: &holds };
                    if visit(found)?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// The same as [`Dictionary::walk`], if each word that `guide` wants holds one of `strings`.
    /// That spares a walk over all words when a word may begin with anything.
    pub(crate) fn scan_for(
        &self,
        strings: Vec<String>,
        guide: &mut impl Guide,
        visit: &mut Visit,
    ) -> Result<()> {
        let in_any_case = Pattern::for_words(strings.clone(), true)?;
        let matcher = &mut Matcher::new(&self.coding.table, &in_any_case);
        let judge = |FoundWord { group, group_number, row, word, holds }: FoundWord| {
            let folded = group.folded(word);
            if holds[0]
                && let Some(closeness) = guide.finish(guide.start(), folded, 0)
            {
                visit(folded, self.term(group_number, row, word, closeness)?)?;
            }
            Ok(ControlFlow::Continue(()))
        };
        self.scan(matcher, &Pattern::for_words(strings, false)?, |group| &group.lowered, judge)
            .map(drop)
    }

    /// The words in which, as some text has them, `matcher` finds its pattern. There is no answer
    /// if they are more than `most`, or if the words so far suggest that they will be.
    pub(crate) fn written_like(
        &self,
        matcher: &mut Matcher,
        most: usize,
    ) -> Result<Option<WrittenWords>> {
        let mut words = WrittenWords::default();
        let mut wanted = Vec::new();
        let mut seen = 0;
        let pattern = matcher.pattern().clone();
        let outcome = self.scan(
            matcher,
            &pattern,
            |group| &group.text,
            |FoundWord { group_number, word, holds, .. }| {
                let record = &word.record;
                wanted.clear();
                wanted.extend(record.spellings.as_head.then_some(holds[0]));
                wanted.extend(record.spellings.in_subject.then_some(false));
                wanted.extend(&holds[1..]);
                // A part holds nothing that its whole word does not.
                if !record.is_part && wanted.contains(&true) {
                    let list = record.list(&self.records)?;
                    if wanted.contains(&false) {
                        let table = record.spelling_table.clone();
                        words.sometimes.push(SpelledList { list, table, wanted: wanted.clone() });
                    } else {
                        words.always.push(list);
                    }
                }
                seen += 1;
                // Words that begin alike lie together, so an early part may have twice its share.
                let progress = f64::from(group_number) / f64::from(self.group_count());
                let allowed = most as f64 * (2.0 * progress).clamp(MIN_SHARE, 1.0);
                Ok(if seen as f64 > allowed {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                })
            },
        )?;
        Ok(outcome.is_continue().then_some(words))
    }

    /// Exactly the messages whose text has one of `words` in a spelling that holds the string.
    pub(crate) fn messages_with(&self, words: &WrittenWords, lists: &Lists) -> Result<Set> {
        let [everywhere] = lists.everywhere();
        let mut found = Set::gathering(words.lists().map(List::len).sum(), everywhere.end);
        lists.read(&words.always, &[everywhere], |ordinals| found.add(ordinals))?;
        for spelled in &words.sometimes {
            self.read_spelled(spelled, lists, |ordinals| found.add(ordinals))?;
        }
        Ok(found.gathered())
    }
}

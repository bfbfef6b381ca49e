//! Any number of strings, as an Aho-Corasick automaton.
//!
//! Text and strings are respelled alike, so that the options need no automaton of their own. With
//! `ignore_case` a letter becomes one chosen case. With `whole_word` or `whole_line` two bytes that
//! UTF-8 never uses mark where a match may start and end, and each string is wrapped in them.

use std::ops::Range;
use std::sync::Arc;

use aho_corasick::automaton::{Automaton, StateID};
use aho_corasick::nfa::contiguous::NFA;
use aho_corasick::{Anchored, Input, MatchKind};
use rustc_hash::FxHashMap;

use super::{MATCHED, Machine, StateNumber};
use crate::error::{Error, ErrorKind, Result};
use crate::matcher::PatternOptions;
use crate::matcher::finder::{RangeFinder, any_string};
use crate::matcher::needles::spellings;

const MAY_START: u8 = 0xFF;
const MAY_END: u8 = 0xFE;

struct CaseSpelling {
    /// The chosen case of each letter that the strings hold in any case.
    cases: FxHashMap<char, char>,
    options: PatternOptions,
}

impl CaseSpelling {
    fn edge(&self, mark: u8) -> Option<u8> {
        self.options.has_edges().then_some(mark)
    }

    fn of_char(&self, c: char) -> impl Iterator<Item = u8> + use<> {
        let is_edge = match self.options.whole_line {
            true => c == '\n',
            false => self.options.whole_word && !regex_syntax::is_word_character(c),
        };
        let mut bytes = [0; 4];
        let length = self.cases.get(&c).unwrap_or(&c).encode_utf8(&mut bytes).len();
        let before = is_edge.then_some(MAY_END).into_iter();
        before.chain(bytes.into_iter().take(length)).chain(is_edge.then_some(MAY_START))
    }

    /// Each byte of the respelled text, with the offset in `text` of the border nearest before it.
    fn of_text(&self, text: &str) -> impl Iterator<Item = (u8, usize)> {
        let chars = text.char_indices().flat_map(|(at, c)| {
            let border = move |byte| if byte == MAY_START { at + c.len_utf8() } else { at };
            self.of_char(c).map(move |byte| (byte, border(byte)))
        });
        let start = self.edge(MAY_START).map(|byte| (byte, 0));
        start.into_iter().chain(chars).chain(self.edge(MAY_END).map(|byte| (byte, text.len())))
    }
}

pub(in crate::matcher) struct Literals {
    spelling: CaseSpelling,
    automaton: NFA,
    start: StateID,
    has_empty: bool,
    texts: Vec<String>,
    finder: RangeFinder,
}

impl Literals {
    pub(in crate::matcher) fn new(
        texts: Vec<String>,
        options: &PatternOptions,
    ) -> Result<Literals> {
        let mut cases = FxHashMap::default();
        for c in texts.iter().filter(|_| options.ignore_case).flat_map(|text| text.chars()) {
            if !cases.contains_key(&c) {
                let all = spellings(c, true);
                cases.extend(all.iter().map(|&case| (case, all[0])));
            }
        }
        let spelling = CaseSpelling { cases, options: options.clone() };
        let spell =
            |text: &String| spelling.of_text(text).map(|(byte, _)| byte).collect::<Vec<u8>>();
        let mut spelled: Vec<Vec<u8>> = texts.iter().map(spell).collect();
        let has_empty = spelled.iter().any(Vec::is_empty);
        spelled.retain(|bytes| !bytes.is_empty());
        let refuse =
            |why: String| Error::new(ErrorKind::Limit, format!("too many patterns: {why}"));
        // Until its first match a leftmost automaton runs as any other does, and it suits `ranges`.
        let automaton = NFA::builder().match_kind(MatchKind::LeftmostLongest).build(spelled);
        let automaton = automaton.map_err(|cause| refuse(cause.to_string()))?;
        let start =
            automaton.start_state(Anchored::No).map_err(|cause| refuse(cause.to_string()))?;
        Ok(Literals {
            spelling,
            automaton,
            start,
            has_empty,
            texts,
            finder: RangeFinder::default(),
        })
    }

    fn run(&self, mut state: StateID, bytes: impl IntoIterator<Item = u8>) -> StateNumber {
        for byte in bytes {
            state = self.automaton.next_state(Anchored::No, state, byte);
            if self.automaton.is_match(state) {
                return MATCHED;
            }
        }
        state.as_u32()
    }

    /// The matches, where the string that was given first wins a tie.
    pub(in crate::matcher) fn first_given_ranges(&self, text: &str) -> Vec<Range<usize>> {
        self.finder.ranges(text, || any_string(&self.texts, &self.spelling.options))
    }

    /// Whether text needs no respelling.
    pub(in crate::matcher) fn is_plain(&self) -> bool {
        self.spelling.cases.is_empty() && !self.spelling.options.has_edges()
    }

    /// The first match, for strings that are plain.
    #[cfg(feature = "archive")]
    pub(in crate::matcher) fn first_plain_match(&self, text: &str) -> Option<Range<usize>> {
        Some(self.automaton.try_find(&Input::new(text)).ok()??.range())
    }

    /// The matches, where the longest string wins a tie.
    pub(in crate::matcher) fn ranges(&self, text: &str) -> Vec<Range<usize>> {
        let find = |bytes: &[u8]| {
            let found = self.automaton.try_find_iter(Input::new(bytes)).into_iter().flatten();
            found.map(|found| found.range()).collect::<Vec<_>>()
        };
        if self.is_plain() {
            return find(text.as_bytes());
        }
        let (bytes, mut borders): (Vec<u8>, Vec<usize>) = self.spelling.of_text(text).unzip();
        borders.push(text.len());
        find(&bytes).into_iter().map(|found| borders[found.start]..borders[found.end]).collect()
    }
}

impl Machine for Arc<Literals> {
    fn start(&mut self) -> StateNumber {
        if self.has_empty { MATCHED } else { self.run(self.start, self.spelling.edge(MAY_START)) }
    }

    fn step(&mut self, state: StateNumber, next: Option<char>) -> StateNumber {
        let state = StateID::new_unchecked(state as usize);
        match next {
            Some(c) => self.run(state, self.spelling.of_char(c)),
            None => self.run(state, self.spelling.edge(MAY_END)),
        }
    }
}

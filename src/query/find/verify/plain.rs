//! Settling a possible occurrence by its spelling, without folding.
//!
//! The window is cut into *chunks* at separators and around ideographs. A chunk of letters is
//! one word wherever it stands, and so is an ideograph. The index knows every way in which the
//! segment spells a slot's words, so such a chunk fills the slot if it is one of those, and
//! otherwise does not. A chunk with any other character, such as an apostrophe or an accent, may be
//! several words or none. Unless it is a known spelling, the tokenizer has to read it.
//!
//! A common phrase mostly has the very same units between two spaces. So what those hold is remembered,
//! and they are decoded only once.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::window::{SpacedUnits, Window};
use crate::error::Result;
use crate::index::Term;
use crate::lang::{CharClass, Closeness, Tokenizer, has_parts};
use crate::query::find::{Scope, Tally};
use crate::query::plan::{Level, Reading};

/// The bytes that a window allows for each gap between words, and at most for each word.
const GAP_BYTES: usize = 2;
const MAX_WORD_BYTES: usize = 48;

/// The most runs of units whose tallies are remembered.
const MAX_KNOWN: usize = 4096;

/// The chunks that fill one slot.
struct SlotSpellings {
    closeness: FxHashMap<Box<str>, Closeness>,
    /// The bytes of the longest.
    longest: usize,
    is_joined: bool,
}

/// What fills each slot of a row.
pub(super) struct Spellings {
    slots: Vec<SlotSpellings>,
    /// Whether the row sees the parts of a word such as `utf8`, and not that word.
    sees_parts: bool,
}

impl Spellings {
    /// There are none for a number, or for a row in which signs matter.
    pub(super) fn of(
        scope: Scope,
        reading: &Reading,
        terms: &[Vec<Term>],
    ) -> Result<Option<Spellings>> {
        let row = match reading {
            Reading::Row(row) if !row.has_sign() && row.level != Level::Both => row,
            _ => return Ok(None),
        };
        let sees_parts = row.level == Level::Parts;
        let mut tokenizer = Tokenizer::new(scope.plan.language);
        let mut slots = Vec::new();
        for (slot, terms) in row.slots.iter().zip(terms) {
            let mut own = SlotSpellings {
                closeness: FxHashMap::default(),
                longest: 0,
                is_joined: slot.joined,
            };
            scope.index()?.words.spellings_of(terms, |term, spelling| {
                own.longest = own.longest.max(spelling.len());
                let is_seen = !(term.is_part || sees_parts && has_parts(spelling));
                if is_seen && is_always_one_word(spelling, &mut tokenizer) {
                    own.closeness.insert(spelling.into(), term.closeness);
                }
            })?;
            slots.push(own);
        }
        Ok(Some(Spellings { slots, sees_parts }))
    }
}

/// Whether a chunk that is this spelling is one word, whatever its neighbours are.
fn is_always_one_word(spelling: &str, tokenizer: &mut Tokenizer) -> bool {
    if spelling.chars().map(CharClass::of).eq([CharClass::Ideograph]) {
        return true;
    }
    let mut is_one_word = false;
    let is_letter = |c| CharClass::of(c) == CharClass::Letter;
    if spelling.starts_with(is_letter) && spelling.ends_with(is_letter) {
        tokenizer.words(spelling, |word| is_one_word = word.range == (0..spelling.len()));
    }
    is_one_word
}

/// Characters between separators. Its class is that of all of them, or else [`CharClass::Other`].
struct Chunk {
    bytes: Range<usize>,
    class: CharClass,
}

/// Whether a row stands at some place.
enum Verdict {
    Yes(Closeness),
    No,
    Unsure,
}

pub(super) struct PlainReader<'a> {
    spellings: &'a Spellings,
    anchor: usize,
    /// The bytes that a window should have before the anchor's unit, and after it.
    bytes_before: usize,
    bytes_after: usize,
    chunks: Vec<Chunk>,
    known: FxHashMap<SpacedUnits, Option<Tally>>,
}

impl<'a> PlainReader<'a> {
    pub(super) fn new(spellings: &'a Spellings, anchor: usize) -> PlainReader<'a> {
        let bytes = |slots: &[SlotSpellings]| -> usize {
            slots.iter().map(|slot| slot.longest.min(MAX_WORD_BYTES) + GAP_BYTES).sum()
        };
        let (before, after) = spellings.slots.split_at(anchor);
        PlainReader {
            spellings,
            anchor,
            bytes_before: bytes(before) + 1,
            bytes_after: bytes(after) - 1,
            chunks: Vec::new(),
            known: FxHashMap::default(),
        }
    }

    /// The occurrences whose anchor begins in the message's unit at `at`, unless it cannot tell.
    /// `may_share_unit` says that the word before the anchor may end in that unit too.
    #[inline]
    pub(super) fn tally(
        &mut self,
        window: &mut Window,
        units: &[u16],
        at: usize,
        may_share_unit: bool,
    ) -> Result<Option<Tally>> {
        let spaces_before = self.anchor + usize::from(!may_share_unit);
        let spaces_after = self.spellings.slots.len() - self.anchor;
        if let Some(spaced) = window.between_spaces(units, at, spaces_before.max(1), spaces_after) {
            let tally = match self.known.get(&spaced) {
                Some(&tally) => tally,
                None => {
                    window.decode_spaced(&spaced)?;
                    let tally = self.tally_in(window);
                    if self.known.len() < MAX_KNOWN {
                        self.known.insert(spaced, tally);
                    }
                    tally
                }
            };
            if tally.is_some() {
                return Ok(tally);
            }
        }
        let before = window.units_for(units[..at].iter().rev(), self.bytes_before);
        let after = window.units_for(units[at + 1..].iter(), self.bytes_after);
        window.decode(units, at..at + 1, before, after)?;
        Ok(self.tally_in(window))
    }

    /// The same for the middle of a window that is decoded.
    fn tally_in(&mut self, window: &Window) -> Option<Tally> {
        self.cut(&window.text);
        let mut tally = Tally::NONE;
        for (place, chunk) in self.chunks.iter().enumerate() {
            if chunk.bytes.end <= window.middle.start || chunk.bytes.start >= window.middle.end {
                continue;
            }
            if chunk.bytes.start < window.middle.start {
                if self.may_be_several_words(window, chunk) {
                    return None;
                }
                continue;
            }
            match self.row_around(window, place) {
                Verdict::Yes(closeness) => tally = tally.plus(Tally::new(closeness, 1)),
                Verdict::No => {}
                Verdict::Unsure => return None,
            }
        }
        Some(tally)
    }

    #[inline]
    fn cut(&mut self, text: &str) {
        self.chunks.clear();
        let mut open = Chunk { bytes: 0..0, class: CharClass::Separator };
        for (at, c) in text.char_indices() {
            let mut class = CharClass::of(c);
            if matches!(c, '#' | '*') && text[at + 1..].starts_with(['\u{FE0F}', '\u{20E3}']) {
                // A keycap makes a word of these two separators.
                class = CharClass::Other;
            }
            if class == open.class && class != CharClass::Ideograph {
                continue;
            }
            let goes_on = |class| matches!(class, CharClass::Letter | CharClass::Other);
            // A mark belongs to the ideograph before it.
            let is_marked = open.class == CharClass::Ideograph && class == CharClass::Other;
            if goes_on(open.class) && goes_on(class) || is_marked {
                open.class = CharClass::Other;
                continue;
            }
            if open.class != CharClass::Separator {
                self.chunks.push(Chunk { bytes: open.bytes.start..at, class: open.class });
            }
            open = Chunk { bytes: at..at, class };
        }
        if open.class != CharClass::Separator {
            self.chunks.push(Chunk { bytes: open.bytes.start..text.len(), class: open.class });
        }
    }

    /// Whether a word may begin inside the chunk.
    #[inline]
    fn may_be_several_words(&self, window: &Window, chunk: &Chunk) -> bool {
        chunk.class == CharClass::Other
            || self.spellings.sees_parts && has_parts(&window.text[chunk.bytes.clone()])
    }

    /// Whether the row stands with its anchor in the chunk at this place. It works outwards from
    /// there, since past a doubtful chunk it is unknown which slot the next would have to fill.
    #[inline]
    fn row_around(&self, window: &Window, place: usize) -> Verdict {
        let mut least = Closeness::Identical;
        for slot in (self.anchor..self.spellings.slots.len()).chain((0..self.anchor).rev()) {
            let own = (place + slot).checked_sub(self.anchor).filter(|&at| at < self.chunks.len());
            let Some(own) = own else {
                let is_cut =
                    if slot < self.anchor { window.is_cut_before } else { window.is_cut_after };
                return if is_cut { Verdict::Unsure } else { Verdict::No };
            };
            match self.fills(window, &self.chunks[own], &self.spellings.slots[slot]) {
                Verdict::Yes(closeness) => least = least.min(closeness),
                verdict => return verdict,
            }
        }
        let pairs = self.chunks[place - self.anchor..].windows(2);
        for (pair, slot) in pairs.zip(&self.spellings.slots[1..]) {
            let is_joined = pair[0].bytes.end == pair[1].bytes.start
                && pair.iter().all(|chunk| chunk.class == CharClass::Ideograph);
            if slot.is_joined && !is_joined {
                return Verdict::No;
            }
        }
        Verdict::Yes(least)
    }

    #[inline]
    fn fills(&self, window: &Window, chunk: &Chunk, slot: &SlotSpellings) -> Verdict {
        let text = &window.text[chunk.bytes.clone()];
        let is_cut = chunk.bytes.start == 0 && window.is_cut_before
            || chunk.bytes.end == window.text.len() && window.is_cut_after;
        if !is_cut && let Some(&closeness) = slot.closeness.get(text) {
            return Verdict::Yes(closeness);
        }
        // A chunk that is cut may lose its last digit to a keycap.
        if is_cut && text.len() <= slot.longest + 1 || self.may_be_several_words(window, chunk) {
            return Verdict::Unsure;
        }
        Verdict::No
    }
}

//! The automaton of a word's inflected forms, in every script and with the common slips.

use super::harmony::{Context, Last, Owed};
use super::scripts::{self, HAMZAS, IOTATED, Script, Sign, is_vowel, spelling};
use super::stems::{Stem, add_stems};
use super::suffixes::Slot;
use crate::lang::automaton::{Nfa, WordAutomaton};

pub(super) fn bare(word: &str) -> WordAutomaton {
    let script = Script::of(word);
    if script.is_none() && !word.bytes().all(|byte| byte.is_ascii_digit()) || word.is_empty() {
        return WordAutomaton::exact(word);
    }
    let mut stems = Vec::new();
    for reading in scripts::readings(word) {
        add_stems(&reading, &mut stems);
    }
    let script = script.unwrap_or(Script::Arabic);
    let mut listed = Vec::new();
    for shape in stems.iter().map(|stem| script.write(&stem.signs, true)) {
        if !listed.contains(&shape) {
            listed.push(shape);
        }
    }
    let description = format!("{} with noun or verb suffixes, in any script", listed.join(", "));

    // A word finds itself however it is spelled.
    let end = Context::neutral(Owed::Nothing);
    let signs = word.chars().map(Sign::Foreign).collect();
    stems.push(Stem { signs, slips: false, endings: vec![(Slot::End, end)] });
    // The hamza may be missing from the query as well as from the text, so any vowel may have one.
    for stem in &mut stems {
        stem.signs.retain(|&sign| sign != Sign::Hamza);
    }
    WordAutomaton::new(Forms { stems }, description)
}

struct Forms {
    stems: Vec<Stem>,
}

/// A place between two letters of a form.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Place {
    /// A word has at most 8 readings, each with fewer than 20 stems.
    Stem {
        stem: u8,
        at: u32,
    },
    Slot(Slot, Context),
    Suffix {
        slot: Slot,
        suffix: u8,
        at: u8,
        context: Context,
    },
}

/// How the characters read so far stand to the letters, which they do not match one to one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Reading {
    Level,
    /// This second half of a Latin digraph is still to come.
    Digraph(u8),
    /// The vowel with this name has been read already, as part of a Cyrillic letter.
    Iotated(u8),
    /// A hamza has been read, or an apostrophe that parts two Latin letters.
    Hamza,
}

impl Forms {
    /// Emits each sign that may follow `place`, and says whether a form may end there.
    fn follow(&self, place: Place, emit: &mut impl FnMut(Sign, Place)) -> bool {
        match place {
            Place::Stem { stem, at } => {
                let Stem { signs, slips, endings } = &self.stems[usize::from(stem)];
                let Some(&sign) = signs.get(at as usize) else {
                    let ends =
                        endings.iter().map(|&(slot, context)| follow_slot(slot, context, emit));
                    return ends.fold(false, |any, ends| any | ends);
                };
                let next = Place::Stem { stem, at: at + 1 };
                emit(sign, next);
                // Either the query or the text may have i where ë is right.
                match sign {
                    Sign::Letter('ë') if *slips => emit(Sign::Letter('i'), next),
                    Sign::Letter('i') if *slips => emit(Sign::Letter('ë'), next),
                    _ => {}
                }
                false
            }
            Place::Slot(slot, context) => follow_slot(slot, context, emit),
            Place::Suffix { slot, suffix, at, context } => {
                follow_suffix(slot, suffix, usize::from(at), context, emit)
            }
        }
    }

    fn has_vowel_of_stem_after(&self, place: Place) -> bool {
        matches!(place, Place::Stem { stem, at }
            if self.stems[usize::from(stem)].signs.get(at as usize).is_some_and(|sign| sign.is_vowel()))
    }
}

fn follow_slot(slot: Slot, context: Context, emit: &mut impl FnMut(Sign, Place)) -> bool {
    let mut ends = slot == Slot::End && context.owed == Owed::Nothing;
    for suffix in 0..slot.suffixes().len() {
        ends |= follow_suffix(slot, suffix as u8, 0, context, emit);
    }
    ends
}

/// Follows a suffix from byte `at` of its notation.
fn follow_suffix(
    slot: Slot,
    suffix: u8,
    at: usize,
    context: Context,
    emit: &mut impl FnMut(Sign, Place),
) -> bool {
    let (notation, next_slot) = slot.suffixes()[usize::from(suffix)];
    let (symbol, end) = match notation[at..].chars().next() {
        None => return follow_slot(next_slot, context, emit),
        Some('~') => {
            return follow_suffix(slot, suffix, at + 1, Context { front: false, ..context }, emit)
                | follow_suffix(slot, suffix, at + 1, Context { front: true, ..context }, emit);
        }
        Some('(') => {
            let symbol = char::from(notation.as_bytes()[at + 1]);
            if is_vowel(symbol.to_ascii_lowercase()) == (context.last == Last::Vowel) {
                return follow_suffix(slot, suffix, at + 3, context, emit);
            }
            (symbol, at + 3)
        }
        Some(symbol) => (symbol, at + symbol.len_utf8()),
    };
    // Forgetting what no later letter depends on leaves the automaton with fewer states.
    let is_invariant =
        next_slot.is_invariant() && !notation.bytes().skip(end).any(|byte| byte < b'a');
    context.realize(symbol, |letter, context| {
        let context = if is_invariant { Context::neutral(context.owed) } else { context };
        let place = if end == notation.len() {
            Place::Slot(next_slot, context)
        } else {
            Place::Suffix { slot, suffix, at: end as u8, context }
        };
        emit(Sign::Letter(letter), place);
    });
    false
}

impl Nfa for Forms {
    type State = (Place, Reading);
    type Edge = (Sign, Place);

    fn starts(&self) -> Vec<Self::State> {
        let start = |stem| (Place::Stem { stem: stem as u8, at: 0 }, Reading::Level);
        (0..self.stems.len()).map(start).collect()
    }

    fn alphabet(&self) -> Vec<char> {
        let mut alphabet = scripts::alphabet();
        for sign in self.stems.iter().flat_map(|stem| &stem.signs) {
            if let Sign::Foreign(c) = sign {
                alphabet.push(*c);
            }
        }
        alphabet
    }

    fn expand(&self, (place, reading): Self::State, edges: &mut Vec<Self::Edge>) -> bool {
        let takes_hamza = self.has_vowel_of_stem_after(place);
        let may_follow_hamza = |sign| takes_hamza || matches!(sign, Sign::Letter('g' | 'ğ' | 'h'));
        match reading {
            Reading::Level => {
                let first = edges.len();
                let ends = self.follow(place, &mut |sign, next| edges.push((sign, next)));
                if takes_hamza {
                    edges.push((Sign::Hamza, place));
                } else if edges[first..].iter().any(|&(sign, _)| may_follow_hamza(sign)) {
                    edges.push((APOSTROPHE, place));
                }
                ends
            }
            Reading::Hamza => {
                self.follow(place, &mut |sign, next| {
                    edges.extend(may_follow_hamza(sign).then_some((sign, next)));
                });
                false
            }
            Reading::Digraph(second) => {
                edges.push((Sign::Foreign(char::from(second)), place));
                false
            }
            Reading::Iotated(vowel) => {
                let mut ends = false;
                self.follow(place, &mut |sign, next| {
                    if sign == Sign::Letter(char::from(vowel)) {
                        ends |= self.expand((next, Reading::Level), edges);
                    }
                });
                ends
            }
        }
    }

    /// Scripts may mix, as they do where a Latin name takes a suffix in Arabic script.
    fn transitions((sign, next): Self::Edge, mut emit: impl FnMut(Option<char>, Self::State)) {
        let mut emit = |c, reading| emit(Some(c), (next, reading));
        match sign {
            APOSTROPHE => emit('\'', Reading::Hamza),
            Sign::Hamza => HAMZAS.into_iter().for_each(|c| emit(c, Reading::Hamza)),
            Sign::Foreign(c) => emit(c, Reading::Level),
            Sign::Letter(letter) => {
                let spelling = spelling(letter);
                emit(spelling.arabic, Reading::Level);
                emit(spelling.cyrillic, Reading::Level);
                spelling.others.iter().for_each(|&c| emit(c, Reading::Level));
                match *spelling.latin.as_bytes() {
                    [first @ ..0x80, second] => emit(char::from(first), Reading::Digraph(second)),
                    _ => emit(letter, Reading::Level),
                }
                if letter == 'y' {
                    IOTATED
                        .into_iter()
                        .for_each(|(c, vowel)| emit(c, Reading::Iotated(vowel as u8)));
                }
            }
        }
    }
}

/// Stands on an edge for the apostrophe that keeps g, gh or h out of a Latin digraph: is'haq.
const APOSTROPHE: Sign = Sign::Letter('\'');

//! Short strings of which every match must hold one. They are what the SIMD filter looks for.

use regex_syntax::hir::{self, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::PatternOptions;

/// The needles share one 64-bit word of states.
pub(super) const MAX_POSITIONS: usize = 64;
/// With more needles than this, each is too short to be rare.
const MAX_NEEDLES: usize = 16;
/// A position that allows more characters than this rules out too little.
const MAX_CLASS: usize = 128;

/// The UTF-16 units allowed at one position.
pub(super) type UnitClass = Vec<u16>;
pub(super) type Needle = Vec<UnitClass>;

pub(super) struct Needles {
    /// None is empty, and together they have at most [`MAX_POSITIONS`] positions.
    pub(super) needles: Vec<Needle>,
    /// Whether holding a needle is all that a match takes.
    pub(super) exact: bool,
}

impl Needles {
    pub(super) fn of_literals(texts: &[String], options: &PatternOptions) -> Option<Needles> {
        if texts.len() > MAX_NEEDLES {
            return None;
        }
        let needle = |text: &String| {
            // One position past the limit is enough for `fit` to see that it has to cut.
            let chars = text.chars().take(MAX_POSITIONS + 1);
            let classes = chars.map(|c| positions(&spellings(c, options.ignore_case)));
            Some(classes.collect::<Option<Vec<_>>>()?.concat())
        };
        Needles::fit(texts.iter().map(needle).collect::<Option<_>>()?, !options.has_edges())
    }

    pub(super) fn of_regex(hir: &Hir) -> Option<Needles> {
        match analyse(hir) {
            Strings::All(needles) => Needles::fit(needles, hir.properties().look_set().is_empty()),
            Strings::Inside(needles) => Needles::fit(needles, false),
            Strings::Unknown => None,
        }
    }

    /// Shortens the longest needles until all of them fit the word.
    fn fit(mut needles: Vec<Needle>, mut exact: bool) -> Option<Needles> {
        while needles.iter().map(Vec::len).sum::<usize>() > MAX_POSITIONS {
            needles.iter_mut().max_by_key(|needle| needle.len())?.pop();
            exact = false;
        }
        (!needles.iter().any(Vec::is_empty)).then_some(Needles { needles, exact })
    }
}

/// `c`, and with `ignore_case` its other cases, in code point order.
pub(super) fn spellings(c: char, ignore_case: bool) -> Vec<char> {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
    if ignore_case {
        class.case_fold_simple();
    }
    class.iter().flat_map(|range| range.start()..=range.end()).collect()
}

/// The one or two positions that stand for exactly these characters, if there are such.
fn positions(chars: &[char]) -> Option<Needle> {
    let units = |c: &char| c.encode_utf16(&mut [0; 2]).to_vec();
    let spelled: Vec<Vec<u16>> = chars.iter().map(units).collect();
    let (_, lead) = spelled.first()?.split_last()?;
    let lasts = spelled.iter().map(|units| units.split_last().filter(|(_, rest)| *rest == lead));
    let lasts = lasts.map(|split| Some(*split?.0)).collect::<Option<UnitClass>>()?;
    Some(lead.iter().map(|&unit| vec![unit]).chain([lasts]).collect())
}

/// What is known of the strings that a regex matches, its assertions aside.
enum Strings {
    /// These are all of them.
    All(Vec<Needle>),
    /// Each holds one of these.
    Inside(Vec<Needle>),
    Unknown,
}

fn analyse(hir: &Hir) -> Strings {
    let one = |needle: Option<Needle>| needle.map_or(Strings::Unknown, |n| Strings::All(vec![n]));
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => one(Some(Vec::new())),
        HirKind::Literal(hir::Literal(bytes)) => {
            let Ok(text) = std::str::from_utf8(bytes) else { return Strings::Unknown };
            let needle: Needle = text.encode_utf16().take(MAX_POSITIONS).map(|u| vec![u]).collect();
            if needle.len() < MAX_POSITIONS {
                one(Some(needle))
            } else {
                Strings::Inside(vec![needle])
            }
        }
        HirKind::Class(hir::Class::Unicode(class)) => {
            let chars = class.iter().flat_map(|range| range.start()..=range.end());
            let chars: Vec<char> = chars.take(MAX_CLASS + 1).collect();
            one(positions(&chars).filter(|_| chars.len() <= MAX_CLASS))
        }
        HirKind::Class(hir::Class::Bytes(_)) => Strings::Unknown,
        HirKind::Capture(capture) => analyse(&capture.sub),
        HirKind::Repetition(repetition) => repeat(repetition),
        HirKind::Concat(parts) => concatenate(parts.iter().map(analyse)),
        HirKind::Alternation(branches) => unite(branches.iter().map(analyse)),
    }
}

fn repeat(repetition: &hir::Repetition) -> Strings {
    match (analyse(&repetition.sub), repetition.min, repetition.max) {
        (once, 0, Some(1)) => unite([once, Strings::All(vec![Vec::new()])].into_iter()),
        (_, 0, _) => Strings::Unknown,
        (Strings::All(once), min, max) => {
            let times = min.min(8);
            let copies = (0..times).map(|_| Strings::All(once.clone()));
            concatenate(copies.chain((max != Some(times)).then_some(Strings::Unknown)))
        }
        (once, ..) => once,
    }
}

fn unite(branches: impl Iterator<Item = Strings>) -> Strings {
    let (mut union, mut all) = (Vec::new(), true);
    for branch in branches {
        all &= matches!(branch, Strings::All(_));
        match branch {
            Strings::All(needles) | Strings::Inside(needles) => union.extend(needles),
            Strings::Unknown => return Strings::Unknown,
        }
        if union.len() > MAX_NEEDLES {
            return Strings::Unknown;
        }
    }
    if all { Strings::All(union) } else { Strings::Inside(union) }
}

/// Multiplies out each run of known parts while it stays small, and keeps the rarest run.
fn concatenate(parts: impl Iterator<Item = Strings>) -> Strings {
    let longest = |needles: &[Needle]| needles.iter().map(Vec::len).max().unwrap_or(0);
    let mut run: Vec<Needle> = vec![Vec::new()];
    let mut best: Option<Vec<Needle>> = None;
    let mut offer = |needles: Vec<Needle>| {
        if best.as_ref().is_none_or(|best| rarity(&needles) > rarity(best)) {
            best = Some(needles);
        }
    };
    let mut whole = true;
    for part in parts {
        let next = match part {
            Strings::All(tails)
                if run.len() * tails.len() <= MAX_NEEDLES
                    && longest(&run) + longest(&tails) <= MAX_POSITIONS =>
            {
                let joined = |head: &Needle| {
                    tails.iter().map(|tail| [&head[..], tail].concat()).collect::<Vec<_>>()
                };
                run = run.iter().flat_map(joined).collect();
                continue;
            }
            Strings::All(needles) => needles,
            Strings::Inside(needles) => {
                offer(needles);
                vec![Vec::new()]
            }
            Strings::Unknown => vec![Vec::new()],
        };
        whole = false;
        offer(std::mem::replace(&mut run, next));
    }
    if whole {
        return Strings::All(run);
    }
    offer(run);
    best.map_or(Strings::Unknown, Strings::Inside)
}

/// Roughly how many bits of surprise it takes to meet one of these needles in text.
fn rarity(needles: &[Needle]) -> u32 {
    let bits = |class: &UnitClass| 5u32.saturating_sub(class.len().max(1).ilog2()).max(1);
    let room = MAX_POSITIONS / needles.len().max(1);
    let each = needles.iter().map(|needle| needle.iter().take(room).map(bits).sum());
    each.min().unwrap_or(0)
}

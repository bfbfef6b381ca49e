//! Running a pattern over codes: filter, check the neighbours, verify, and confirm.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::Pattern;
use super::arch::{Filter, Positions, UnitSet, WINDOW};
use super::automaton::Stepper;
use super::marks::{
    Marks, WIDTH, candidates, drop_escaped_ends, end_from, escape_near, message_before,
};
use super::shift_and::ShiftAnd;
use crate::table::Table;

/// A matcher starts to skip when most messages of a scan were hits, with this many likely matches
/// each. It stops when skipping has spared the filter too little.
const MIN_MATCHES_PER_HIT: usize = 4;
/// The units at a message's start that are filtered first when skipping.
const FIRST_STRETCH: usize = if cfg!(test) { 3 } else { 2 * WIDTH };

/// A [`Pattern`] compiled for one [`Table`]. It searches B16 units without decoding them.
///
/// A matcher keeps working memory, so each thread needs its own; cloning one is cheap.
pub struct Matcher {
    plan: Arc<ScanPlan>,
    stepper: Stepper,
    marks: Vec<Marks>,
    /// Those of a stretch of one message, while skipping.
    stretch_marks: Vec<Marks>,
    /// One bit per unit, set at the end of each message that is a hit.
    hits: Vec<u64>,
    positions: Box<Positions>,
    /// Whether the last scan suggests that a message with a match has many more.
    pub(super) skips: bool,
}

struct ScanPlan {
    pattern: Pattern,
    table: Table,
    filter: Filter,
    /// Marks only ends and escapes, which is several times as quick.
    ends_filter: Filter,
    needles: Option<ShiftAnd>,
    /// Whether a message that holds a needle matches for that alone.
    exact: bool,
}

impl ScanPlan {
    /// Whether a message with a candidate matches. Without `escapes` its needle is already verified.
    #[inline]
    fn confirms(&self, stepper: &mut Stepper, escapes: bool, message: &[u16]) -> bool {
        // Beside an escape, only a pass from the message's start tells codes from literals.
        let holds = !escapes || self.needles.as_ref().is_none_or(|n| n.occurs_in(message));
        holds && (self.exact || stepper.is_match(&self.table, message))
    }
}

impl Matcher {
    /// Compiles `pattern` for text that was encoded with `table`.
    pub fn new(table: &Table, pattern: &Pattern) -> Matcher {
        let lifted = pattern.needles.as_ref().map(|found| ShiftAnd::new(&found.needles, table));
        let (needles, set) = lifted.unzip();
        Matcher::with_plan(Arc::new(ScanPlan {
            pattern: pattern.clone(),
            table: table.clone(),
            filter: Filter::new(pattern.kernel, &set.unwrap_or_else(UnitSet::default)),
            ends_filter: Filter::new(pattern.kernel, &UnitSet::default()),
            needles,
            exact: pattern.needles.as_ref().is_some_and(|found| found.exact),
        }))
    }

    fn with_plan(plan: Arc<ScanPlan>) -> Matcher {
        let stepper = Stepper::new(&plan.pattern.program);
        Matcher {
            plan,
            stepper,
            marks: Vec::new(),
            stretch_marks: Vec::new(),
            hits: Vec::new(),
            positions: bytemuck::zeroed_box(),
            skips: false,
        }
    }

    #[cfg(feature = "archive")]
    pub(crate) fn pattern(&self) -> &Pattern {
        &self.plan.pattern
    }

    /// Whether one message is a hit. `units` are its bare B16 units, without SDB or ESD.
    pub fn is_match(&mut self, units: &[u16]) -> bool {
        let Matcher { plan, stepper, marks, .. } = self;
        let found = match &plan.needles {
            None => stepper.is_match(&plan.table, units),
            Some(needles) => {
                let escapes = plan.filter.mark(units, marks);
                let candidate = candidates(marks)
                    .any(|at| escapes || needles.fits(units, at) && needles.occurs_at(units, at));
                candidate && plan.confirms(stepper, escapes, units)
            }
        };
        found != plan.pattern.invert
    }

    /// Searches messages that each end with ESD. Units after the last ESD are passed over.
    pub(crate) fn scan(&mut self, units: &[u16]) -> Hits<'_> {
        let filter = if self.skips { &self.plan.ends_filter } else { &self.plan.filter };
        let escapes = filter.mark(units, &mut self.marks);
        if escapes {
            drop_escaped_ends(&mut self.marks);
        }
        self.hits.clear();
        self.hits.resize(self.marks.len(), 0);
        let mut count = if self.plan.needles.is_none() {
            self.scan_every_message(units)
        } else if self.skips {
            self.scan_skipping(units, escapes)
        } else {
            self.scan_candidates(units, escapes)
        };
        if self.plan.pattern.invert {
            self.hits.iter_mut().zip(&self.marks).for_each(|(hits, marks)| *hits ^= marks.ends);
            count = self.hits.iter().map(|hits| hits.count_ones() as usize).sum();
        }
        Hits { marks: &self.marks, hits: &self.hits, count }
    }

    fn scan_every_message(&mut self, units: &[u16]) -> usize {
        let (mut start, mut count) = (0, 0);
        while let Some(end) = end_from(&self.marks, start) {
            let found = self.stepper.is_match(&self.plan.table, &units[start..end]);
            self.hits[end / WIDTH] |= u64::from(found) << (end % WIDTH);
            count += usize::from(found);
            start = end + 1;
        }
        count
    }

    /// Looks at each message only up to its first match, as ripgrep does with a line. That suits a
    /// common string in long messages. The marks have only the ends.
    fn scan_skipping(&mut self, units: &[u16], escapes: bool) -> usize {
        let Matcher { plan, stepper, marks, stretch_marks, hits, skips, .. } = self;
        let Some(needles) = &plan.needles else { return 0 };
        let mut start = 0;
        let mut count = 0;
        let mut filtered = 0;
        while let Some(end) = end_from(marks, start) {
            let message = &units[start..end];
            let mut may_hold = escapes;
            let mut from = 0;
            while !may_hold && from < message.len() {
                // Each stretch is as long as all before it.
                let to = message.len().min(from + from.max(FIRST_STRETCH));
                plan.filter.mark(&message[from..to], stretch_marks);
                may_hold = candidates(stretch_marks)
                    .map(|offset| from + offset)
                    .any(|at| needles.fits(message, at) && needles.occurs_at(message, at));
                from = to;
            }
            filtered += from;
            if may_hold && plan.confirms(stepper, escapes, message) {
                hits[end / WIDTH] |= 1 << (end % WIDTH);
                count += 1;
            }
            start = end + 1;
        }
        *skips = !escapes && filtered <= units.len() / 3 * 2;
        count
    }

    /// Sifts all the candidates by their neighbours first, which takes no branch.
    fn scan_candidates(&mut self, units: &[u16], escapes: bool) -> usize {
        let Matcher { plan, stepper, marks, hits, positions, skips, .. } = self;
        let Some(needles) = &plan.needles else { return 0 };
        let trusts_neighbours = !(escapes && needles.spans_escapes());
        // Every message that ends before this unit has its answer.
        let mut settled = 0;
        let mut count = 0;
        let mut sifted = 0;
        for (index, window) in marks.chunks(WINDOW / WIDTH).enumerate() {
            let base = index * WINDOW;
            let found = plan.filter.positions(window, positions);
            let mut kept = found;
            if trusts_neighbours {
                kept = 0;
                for next in 0..found {
                    let offset = positions[next];
                    positions[kept % WINDOW] = offset;
                    kept += usize::from(needles.fits(units, base + usize::from(offset)));
                }
            }
            sifted += kept;
            for at in positions[..kept].iter().map(|&offset| base + usize::from(offset)) {
                let escapes = escapes && escape_near(marks, at);
                // Asking again about a message costs less than a branch on whether it is settled.
                let decides = plan.exact && !escapes;
                if !decides && at < settled || !escapes && !needles.occurs_at(units, at) {
                    continue;
                }
                let Some(end) = end_from(marks, at) else { return count };
                settled = end + 1;
                if decides || plan.confirms(stepper, escapes, &units[message_before(marks, end)]) {
                    count += usize::from(hits[end / WIDTH] >> (end % WIDTH) & 1 == 0);
                    hits[end / WIDTH] |= 1 << (end % WIDTH);
                }
            }
        }
        if count > 0 && sifted >= MIN_MATCHES_PER_HIT * count {
            let messages: u32 = marks.iter().map(|marks| marks.ends.count_ones()).sum();
            let are_long = units.len() >= 2 * FIRST_STRETCH * messages as usize;
            *skips = are_long && 2 * count >= messages as usize;
        }
        count
    }
}

impl Clone for Matcher {
    fn clone(&self) -> Matcher {
        Matcher::with_plan(Arc::clone(&self.plan))
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matcher").field("table", &self.plan.table).finish_non_exhaustive()
    }
}

/// The result of one scan.
pub(crate) struct Hits<'a> {
    marks: &'a [Marks],
    hits: &'a [u64],
    count: usize,
}

impl Hits<'_> {
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// Each hit in order: its index among the scanned messages, and its units without the ESD.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let words = if self.count == 0 { 0 } else { self.hits.len() };
        let mut passed = 0;
        (0..words).flat_map(move |word| {
            let (ends, mut hits, before) = (self.marks[word].ends, self.hits[word], passed);
            passed += ends.count_ones() as usize;
            std::iter::from_fn(move || {
                let bit = (hits != 0).then(|| hits.trailing_zeros() as usize)?;
                hits &= hits - 1;
                let index = before + (ends & !(u64::MAX << bit)).count_ones() as usize;
                Some((index, message_before(self.marks, word * WIDTH + bit)))
            })
        })
    }
}

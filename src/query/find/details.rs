//! Testing dates, ids and other fields on the store. A block's bounds answer for most blocks.

use std::fmt;
use std::ops::RangeInclusive;

use serde::Deserializer;
use serde::de::{IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::Scope;
use super::stretches::{self, Stretch};
use crate::error::Result;
use crate::index::Set;
use crate::query::plan::{Spotter, TextWords, WantedValue};
use crate::query::syntax::NANOSECONDS_IN_SECOND;
use crate::store::{Bounds, Details, IdKey, Segment};

/// Lists within lists are searched to this depth.
const MAX_NESTING: usize = 8;

pub(super) enum DetailTest<'a> {
    Date {
        nanoseconds: RangeInclusive<i128>,
        /// The seconds that have some of them, and those that have no others.
        touched: RangeInclusive<i64>,
        covered: RangeInclusive<i64>,
    },
    Id(IdKey),
    Field {
        name: &'a str,
        value: Box<ValueTest<'a>>,
    },
}

/// Which messages of a block may pass.
#[derive(PartialEq)]
enum BlockShare {
    None,
    Some,
    All,
}

impl<'a> DetailTest<'a> {
    pub(super) fn date(nanoseconds: &RangeInclusive<i128>) -> DetailTest<'a> {
        let second = |at: i128| {
            at.div_euclid(NANOSECONDS_IN_SECOND).clamp(i64::MIN.into(), i64::MAX.into()) as i64
        };
        let (first, last, rest) =
            (*nanoseconds.start(), *nanoseconds.end(), NANOSECONDS_IN_SECOND - 1);
        DetailTest::Date {
            nanoseconds: nanoseconds.clone(),
            touched: second(first)..=second(last),
            covered: second(first.saturating_add(rest))..=second(last.saturating_sub(rest)),
        }
    }

    pub(super) fn field(scope: Scope, name: &'a str, wanted: &'a WantedValue) -> DetailTest<'a> {
        let (spotter, split) =
            (wanted.words.as_ref().map(Spotter::new), TextWords::new(scope.plan.language));
        DetailTest::Field {
            name,
            value: Box::new(ValueTest { text: &wanted.text, spotter, split }),
        }
    }

    #[inline]
    fn share(&self, bounds: Bounds) -> BlockShare {
        match self {
            DetailTest::Date { touched, covered, .. } => {
                match bounds.dates().map(RangeInclusive::into_inner) {
                    Some((first, last)) if first <= *touched.end() && last >= *touched.start() => {
                        let is_inside = covered.contains(&first) && covered.contains(&last);
                        if is_inside && bounds.all_dated() {
                            BlockShare::All
                        } else {
                            BlockShare::Some
                        }
                    }
                    _ => BlockShare::None,
                }
            }
            DetailTest::Id(key) if !bounds.may_have_id(key) => BlockShare::None,
            _ => BlockShare::Some,
        }
    }

    /// Gives `None` if the details make no sense.
    #[inline]
    fn passes(&mut self, details: &Details, row: u32) -> Option<bool> {
        Some(match self {
            DetailTest::Date { nanoseconds, touched, covered } => match details.seconds(row) {
                Some(seconds) if covered.contains(&seconds) => true,
                Some(seconds) if touched.contains(&seconds) => {
                    let fraction = i128::from(details.date(row)?.nanoseconds);
                    nanoseconds.contains(&(i128::from(seconds) * NANOSECONDS_IN_SECOND + fraction))
                }
                _ => false,
            },
            DetailTest::Id(key) => details.has_id(row, key)?,
            DetailTest::Field { name, value } => {
                let mut fields = details.fields(row)?.into_iter();
                fields.any(|(own, json)| own.eq_ignore_ascii_case(name) && value.passes(json, 0))
            }
        })
    }

    /// The parts of `within` in blocks where some message may pass.
    pub(super) fn narrow(&self, segment: &Segment, within: &[Stretch]) -> Vec<Stretch> {
        let mut kept = Vec::new();
        for stretch in within {
            for block in blocks(segment, stretch) {
                if self.share(segment.bounds(block)) != BlockShare::None {
                    stretches::push(&mut kept, part_in(segment, block, stretch));
                }
            }
        }
        kept
    }

    pub(super) fn collect(&mut self, scope: Scope, within: &[Stretch]) -> Result<Set> {
        let (segment, mut found) = (scope.segment(), Vec::new());
        for stretch in within {
            for block in blocks(segment, stretch) {
                match self.share(segment.bounds(block)) {
                    BlockShare::None => {}
                    BlockShare::All => {
                        stretches::push(&mut found, part_in(segment, block, stretch))
                    }
                    BlockShare::Some => {
                        scope.cancel.check()?;
                        let (first, part) =
                            (segment.ordinals(block).start, part_in(segment, block, stretch));
                        let rows = part.start - first..part.end - first;
                        let add =
                            |row: u32| stretches::push(&mut found, first + row..first + row + 1);
                        self.visit_rows(&segment.details(block)?, rows, add)
                            .ok_or_else(|| segment.damage(block))?;
                    }
                }
            }
        }
        Ok(Set::of_ranges(&found))
    }

    fn visit_rows(
        &mut self,
        details: &Details,
        rows: Stretch,
        mut visit: impl FnMut(u32),
    ) -> Option<()> {
        if let DetailTest::Id(key) = self {
            return details.rows_with_id(key, |row| {
                if rows.contains(&row) {
                    visit(row)
                }
            });
        }
        let mut likely = Vec::new();
        match self {
            DetailTest::Date { touched, .. } => {
                details.rows_dated_between(rows, touched, |row| likely.push(row))
            }
            _ => likely.extend(rows),
        }
        for row in likely {
            if self.passes(details, row)? {
                visit(row);
            }
        }
        Some(())
    }

    pub(super) fn select(&mut self, scope: Scope, asked: &mut Vec<u32>) -> Result<()> {
        let (segment, mut kept, mut rest) =
            (scope.segment(), Vec::with_capacity(asked.len()), &asked[..]);
        while let Some(&next) = rest.first() {
            let block = segment.block_of(next);
            let (ordinals, own);
            ordinals = segment.ordinals(block);
            (own, rest) = rest.split_at(rest.iter().take_while(|&&at| at < ordinals.end).count());
            match self.share(segment.bounds(block)) {
                BlockShare::None => {}
                BlockShare::All => kept.extend_from_slice(own),
                BlockShare::Some => {
                    scope.cancel.check()?;
                    let details = segment.details(block)?;
                    for &ordinal in own {
                        let passes = self.passes(&details, ordinal - ordinals.start);
                        kept.extend(
                            passes.ok_or_else(|| segment.damage(block))?.then_some(ordinal),
                        );
                    }
                }
            }
        }
        *asked = kept;
        Ok(())
    }
}

fn blocks(segment: &Segment, stretch: &Stretch) -> std::ops::Range<usize> {
    segment.block_of(stretch.start)..segment.block_of(stretch.end - 1) + 1
}

fn part_in(segment: &Segment, block: usize, stretch: &Stretch) -> Stretch {
    let ordinals = segment.ordinals(block);
    ordinals.start.max(stretch.start)..ordinals.end.min(stretch.end)
}

pub(super) struct ValueTest<'a> {
    text: &'a str,
    spotter: Option<Spotter<'a>>,
    split: TextWords,
}

impl ValueTest<'_> {
    /// A string passes by its text, a number by how it is written, and a list or an object by any item.
    fn passes(&mut self, json: &str, depth: usize) -> bool {
        let json = json.trim();
        match json.as_bytes().first() {
            Some(b'[' | b'{') if depth >= MAX_NESTING => false,
            Some(b'[' | b'{') => {
                let any_item = AnyItem(|item: &str| self.passes(item, depth + 1));
                serde_json::Deserializer::from_str(json).deserialize_any(any_item).unwrap_or(false)
            }
            Some(b'"') => serde_json::from_str::<String>(json).is_ok_and(|text| self.fits(&text)),
            _ => json != "null" && self.fits(json),
        }
    }

    fn fits(&mut self, text: &str) -> bool {
        text == self.text
            || self.spotter.as_mut().is_some_and(|spotter| spotter.is_in(text, &mut self.split))
    }
}

/// Tells whether any item of a list, or any value of an object, passes a test. It takes them one at a
/// time, since a list of them all could be many times the size of their JSON.
struct AnyItem<Test>(Test);

impl<'j, Test: FnMut(&str) -> bool> Visitor<'j> for AnyItem<Test> {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list or an object")
    }

    fn visit_seq<A: SeqAccess<'j>>(mut self, mut items: A) -> Result<bool, A::Error> {
        let mut passes = false;
        // The parser fails unless it is led to the end.
        while let Some(item) = items.next_element::<&RawValue>()? {
            passes = passes || self.0(item.get());
        }
        Ok(passes)
    }

    fn visit_map<A: MapAccess<'j>>(mut self, mut members: A) -> Result<bool, A::Error> {
        let mut passes = false;
        while let Some((IgnoredAny, value)) = members.next_entry::<IgnoredAny, &RawValue>()? {
            passes = passes || self.0(value.get());
        }
        Ok(passes)
    }
}

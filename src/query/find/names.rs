//! The messages of the senders or the chats that a clause names.

use super::Scope;
use super::stretches::{self, Stretch};
use crate::error::Result;
use crate::index::{List, Lists, NameField, Names, Set};
use crate::query::plan::{Reading, Spotter, TextWords, WantedValue, WordRow};

pub(super) struct BoundNames {
    lists: Vec<List>,
    /// From each name's first message to its last.
    pub(super) spans: Vec<Stretch>,
    /// Whether the spans hold no other messages, as for a chat that was imported in one piece.
    is_solid: bool,
}

impl BoundNames {
    pub(super) fn new(scope: Scope, field: NameField, wanted: &WantedValue) -> Result<BoundNames> {
        let index = scope.index()?;
        let names = index.names(field)?;
        let mut numbers = Vec::from_iter(names.whole(&wanted.text)?);
        if let Some(reading @ Reading::Row(row)) = &wanted.words {
            let (mut spotter, mut split) =
                (Spotter::new(reading), TextWords::new(scope.plan.language));
            let whole = numbers.first().copied();
            for number in holding_all(names, row, &index.lists)?
                .into_iter()
                .filter(|&number| Some(number) != whole)
            {
                if row.slots.len() == 1 || spotter.is_in(&names.text(number)?, &mut split) {
                    numbers.push(number);
                }
            }
        }
        let (mut lists, mut spans) = (Vec::new(), Vec::new());
        for number in numbers {
            let name = names.messages(number)?;
            lists.push(name.list);
            spans.push(name.span);
        }
        let mut bound = BoundNames { lists, spans: stretches::unite(spans), is_solid: false };
        bound.is_solid = bound.count() == stretches::covered(&bound.spans);
        Ok(bound)
    }

    pub(super) fn count(&self) -> usize {
        self.lists.iter().map(List::len).sum()
    }

    pub(super) fn collect(&self, lists: &Lists, within: &[Stretch]) -> Result<Set> {
        match self.is_solid {
            true => Ok(Set::of_ranges(&stretches::intersect(&self.spans, within))),
            false => lists.union(&Vec::from_iter(&self.lists), within),
        }
    }

    pub(super) fn select(&self, lists: &Lists, asked: &mut Vec<u32>) -> Result<()> {
        stretches::select(&self.spans, asked);
        if self.is_solid { Ok(()) } else { lists.select(&Vec::from_iter(&self.lists), asked) }
    }
}

/// The numbers of the names that have a word for every slot, in any order.
fn holding_all(names: &Names, row: &WordRow, lists: &Lists) -> Result<Vec<u32>> {
    let mut all: Option<Vec<u32>> = None;
    for slot in &row.slots {
        let mut some = match slot.words.exact() {
            Some(word) => names.holding(word, lists)?,
            None => names.holding_any(slot.words.judge().automaton(), lists)?,
        };
        if let Some(all) = all {
            Set::Listed(all).select(&mut some, true);
        }
        if some.is_empty() {
            return Ok(some);
        }
        all = Some(some);
    }
    Ok(all.unwrap_or_default())
}

//! The hits of one segment, which for one word are counted without being listed.

use std::sync::OnceLock;

use super::Scope;
use crate::error::Result;
use crate::index::{List, Set};

/// No deleted message is among them.
pub(in crate::query) struct Hits {
    count: usize,
    set: OnceLock<Set>,
    pub(in crate::query) unlisted: Option<Unlisted>,
}

/// The live messages of one list, and fewer others.
pub(in crate::query) struct Unlisted {
    pub(in crate::query) longest: List,
    /// The live messages of all the other lists, in order. They may be in the longest too.
    pub(in crate::query) others: Vec<u32>,
}

impl Hits {
    pub(super) fn listed(mut set: Set, scope: Scope) -> Hits {
        set.subtract(&scope.segment().entry.deleted);
        Hits { count: set.len(), set: set.into(), unlisted: None }
    }

    /// The messages of any of `lists`, if one of those is longer than all the rest together. The work
    /// then follows the rest.
    pub(super) fn of_dominant_list(mut lists: Vec<&List>, scope: Scope) -> Result<Option<Hits>> {
        let Some(place) = (0..lists.len()).max_by_key(|&place| lists[place].len()) else {
            return Ok(None);
        };
        let longest = *lists.swap_remove(place);
        let deleted = &scope.segment().entry.deleted;
        let rest = lists.iter().map(|list| list.len()).sum::<usize>() + deleted.count() as usize;
        if rest > longest.len() {
            return Ok(None);
        }
        let all = &scope.index()?.lists;
        let mut others = all.union(&lists, &all.everywhere())?;
        others.subtract(deleted);
        let others = others.into_list();
        let mut count = longest.len() + others.len();
        for counted_wrongly in [&others, &deleted.to_vec()] {
            all.meet(&longest, counted_wrongly, |_, is_in| count -= usize::from(is_in))?;
        }
        let unlisted = Some(Unlisted { longest, others });
        Ok(Some(Hits { count, set: OnceLock::new(), unlisted }))
    }

    pub(in crate::query) fn count(&self) -> usize {
        self.count
    }

    pub(in crate::query) fn set(&self, scope: Scope) -> Result<&Set> {
        let mut set = Set::default();
        if let (None, Some(Unlisted { longest, others })) = (self.set.get(), &self.unlisted) {
            let lists = &scope.index()?.lists;
            let sets =
                vec![lists.union(&[longest], &lists.everywhere())?, Set::Listed(others.clone())];
            set = Set::union(sets, scope.segment().messages());
            set.subtract(&scope.segment().entry.deleted);
        }
        Ok(self.set.get_or_init(|| set))
    }
}

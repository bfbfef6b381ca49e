//! What every step of a search in one segment works with.

use crate::error::Result;
use crate::index::{Index, Shard};
use crate::query::Cancel;
use crate::query::plan::Plan;
use crate::store::Segment;

/// One segment, and the plan that runs on it.
#[derive(Clone, Copy)]
pub(in crate::query) struct Scope<'a> {
    pub(in crate::query) plan: &'a Plan,
    pub(in crate::query) shard: &'a Shard,
    /// The segment's place in the shard.
    pub(in crate::query) place: usize,
    pub(in crate::query) threads: usize,
    pub(in crate::query) cancel: &'a Cancel,
}

impl<'a> Scope<'a> {
    pub(in crate::query) fn segment(&self) -> &'a Segment {
        &self.shard.store.segments[self.place]
    }

    pub(in crate::query) fn index(&self) -> Result<&'a Index> {
        self.shard.index(self.place)
    }
}

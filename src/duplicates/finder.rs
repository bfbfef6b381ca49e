//! Looking a message up among all the holdings, by scans or in the catalog, whichever is cheaper.

use std::ops::Range;

use super::catalog::{Catalog, CatalogKey};
use super::fingerprint::{Anchor, Fingerprint};
use super::holdings::Holdings;
use super::scan::{Scanner, Wanted};
use super::{Destination, Limits, Offered};
use crate::error::Result;
use crate::message::Message;
use crate::store::Folder;

/// The most messages of one date and text that the catalog gives for comparing.
const MAX_ALIKE: usize = 64;
/// A write may get this many such messages in vain, and one more for each message that it looks up.
/// Only many copies of one long chat use that up, and they are then all kept.
const VAIN_COMPARISONS: usize = 100_000;

/// Which of this write's own messages go into the catalog as they are added.
#[derive(Clone, Copy, PartialEq)]
enum Entering {
    /// Those of the first input, while they are few.
    AtFirst,
    /// None, since most large writes have no second input that would ask for them.
    Paused,
    All,
}

pub(super) struct PairFinder {
    folder: Folder,
    limits: Limits,
    scanner: Scanner,
    /// The places in the batch that the last scan was for.
    scanned: Range<usize>,
    /// How many messages the next scan is for. It grows until the walk finds one again.
    scan_length: usize,
    /// The positions that the catalog lacks, and that are scanned instead.
    uncatalogued: Range<u64>,
    catalog: Catalog,
    entering: Entering,
    /// The position of this write's first message.
    write_start: u64,
    /// The comparisons that may still be in vain, and what that was before the last lookup.
    credit: usize,
    credit_before: usize,
}

impl PairFinder {
    pub(super) fn new(folder: &Folder, holdings: &Holdings, limits: Limits) -> PairFinder {
        PairFinder {
            folder: folder.clone(),
            limits,
            scanner: Scanner::default(),
            scanned: 0..0,
            scan_length: 1,
            uncatalogued: 0..holdings.end,
            catalog: Catalog::new(folder, limits.catalog),
            entering: Entering::AtFirst,
            write_start: holdings.end,
            credit: VAIN_COMPARISONS,
            credit_before: VAIN_COMPARISONS,
        }
    }

    pub(super) fn begin_input(
        &mut self,
        holdings: &mut Holdings,
        from: &mut dyn Destination,
    ) -> Result<()> {
        if self.entering == Entering::Paused {
            holdings.catch_up(from)?;
            let start = if self.is_scanning() { 0 } else { self.write_start };
            self.uncatalogued = start..holdings.end;
        }
        if holdings.end > self.write_start {
            self.entering = Entering::All;
        }
        self.catalog.begin_input();
        Ok(())
    }

    /// Puts a message that is being added among the holdings, for the inputs to come.
    #[inline]
    pub(super) fn remember(
        &mut self,
        holdings: &mut Holdings,
        message: &Message,
        fingerprint: Option<Fingerprint>,
    ) -> Result<()> {
        let position = holdings.end;
        if self.entering == Entering::Paused {
            holdings.push_unseen();
        } else if holdings.push(message) && self.entering == Entering::AtFirst {
            self.entering = Entering::Paused;
            if self.is_scanning() || self.write_start == 0 {
                self.catalog = Catalog::new(&self.folder, self.limits.catalog);
            }
        } else if let Some(anchor) = Anchor::of(message) {
            let fingerprint = fingerprint.unwrap_or_else(|| Fingerprint::of(message));
            self.catalog
                .insert(&CatalogKey::of_message(anchor, &message.text, fingerprint), position)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn is_scanning(&self) -> bool {
        !self.uncatalogued.is_empty()
    }

    /// Called before the messages of a batch are gone through.
    pub(super) fn begin_batch(&mut self) {
        self.scanned = 0..0;
    }

    /// Notes that a message was found without it, so that the next ones may be too.
    #[inline]
    pub(super) fn rest(&mut self) {
        self.scan_length = 1;
    }

    /// Gets ready to look up the message at this place in the batch, in its own chat or in any.
    pub(super) fn prepare(
        &mut self,
        holdings: &mut Holdings,
        batch: &[Offered],
        place: usize,
        in_any_chat: bool,
        from: &mut dyn Destination,
    ) -> Result<()> {
        if !self.is_scanning() {
            return Ok(());
        }
        let allowed = (self.uncatalogued.end - self.uncatalogued.start) * self.limits.scanning;
        if self.scanner.work + holdings.work >= allowed {
            return self.catalogue_the_rest(holdings, from);
        }
        if self.scanned.contains(&place) {
            return Ok(());
        }
        self.scanned = place..batch.len().min(place + self.scan_length);
        self.scan_length = (self.scan_length * 8).min(self.limits.batch_messages);
        let mut wanted = Wanted::default();
        for one in batch[self.scanned.clone()].iter().filter(|one| one.pair.is_none()) {
            wanted.add(&one.message, in_any_chat);
            if in_any_chat && holdings.has_early_messages() {
                wanted.add_early(&one.message);
            }
        }
        let got_through = self.scanner.scan(holdings, self.uncatalogued.end, wanted);
        if got_through { Ok(()) } else { self.catalogue_the_rest(holdings, from) }
    }

    fn catalogue_the_rest(
        &mut self,
        holdings: &mut Holdings,
        from: &mut dyn Destination,
    ) -> Result<()> {
        self.scanner = Scanner::default();
        for position in std::mem::take(&mut self.uncatalogued) {
            if position % (1 << 16) == 0 {
                from.go_on()?;
            }
            let Some(holding) = holdings.read_identified(position) else { continue };
            let message = &holding.message;
            if let Some(anchor) = Anchor::of(message) {
                let key = CatalogKey::of_message(anchor, &message.text, Fingerprint::of(message));
                self.catalog.insert(&key, position)?;
            }
            if let Some(lasting) = holding.is_early.then(|| Anchor::lasting(message)).flatten() {
                self.catalog.insert(&CatalogKey::of_anchor(lasting), position)?;
            }
        }
        self.catalog.merge_all()
    }

    /// The position of a free message that equals this one in every field.
    pub(super) fn equal(&mut self, holdings: &mut Holdings, one: &Offered) -> Result<Option<u64>> {
        let Some(anchor) = Anchor::of(&one.message) else { return Ok(None) };
        for position in self.scanner.positions(anchor) {
            holdings.work += 30;
            if holdings.is_free(position) && holdings.equals(position, &one.message) {
                return Ok(Some(position));
            }
        }
        let key = CatalogKey::of_message(anchor, &one.message.text, one.fingerprint);
        Ok(self.catalog.find(&key, 1, holdings.input_start, |at| holdings.is_free(at))?.pop())
    }

    /// The positions, in order, of the free messages that may be this one under other names.
    pub(super) fn alike(&mut self, holdings: &mut Holdings, message: &Message) -> Result<Vec<u64>> {
        let anchor = Anchor::of(message);
        let early = |anchor: Option<Anchor>| anchor.filter(|_| holdings.has_early_messages());
        let lasting = early(Anchor::lasting(message));
        let undated = early(Anchor::undated(message)).filter(|&it| Some(it) != lasting);
        let by_text = anchor.map(|it| CatalogKey::of_text(it, &message.text));
        let keys =
            [by_text, lasting.map(CatalogKey::of_anchor), undated.map(CatalogKey::of_anchor)];
        let (mut positions, is_free) = (Vec::new(), |position: u64| holdings.is_free(position));
        self.credit_before = self.credit + 1;
        for key in keys.iter().flatten() {
            let count = MAX_ALIKE.min(self.credit_before);
            positions.extend(self.catalog.find(key, count, holdings.input_start, is_free)?);
        }
        self.credit = self.credit_before.saturating_sub(positions.len());
        let seen = [anchor, lasting, undated]
            .into_iter()
            .flatten()
            .flat_map(|it| self.scanner.positions(it));
        positions.extend(seen.filter(|&position| is_free(position)));
        positions.sort_unstable();
        positions.dedup();
        holdings.work += 500 * positions.len() as u64;
        Ok(positions)
    }

    /// Notes that the last positions from [`PairFinder::alike`] were not given in vain.
    pub(super) fn refund(&mut self) {
        self.credit = self.credit_before;
    }
}

//! Does the archive hold this message already? Nothing is stored for the answer but a line for each
//! input of bare lines. `docs/importing.md` gives the rules.
//!
//! A message with an id or a date is `offered` to the `sieve`, which pairs it with one of the
//! `holdings`, the messages that were there before its input. An export mostly comes in the order in
//! which it was stored, so the sieve first has a `walk` look beside the last pair. Failing that it
//! asks the `finder`, which runs a `scan` of the blocks' dates and ids. Once scans have cost about as
//! much as reading the archive would, it makes a temporary `catalog` of every `fingerprint` instead.
//! All of this keeps within its `limits`. A message without a pair goes on to the `destination`.
//!
//! The input's `provenance` says how alike two messages must be. For an app's export `likeness`
//! compares one pair, and `renames` settles the pairs that it leaves in doubt by their neighbours.
//!
//! A message with neither an id nor a date is known only as part of one of the earlier `inputs`.

mod catalog;
mod destination;
mod finder;
mod fingerprint;
mod holdings;
mod inputs;
mod likeness;
mod limits;
mod offered;
mod provenance;
mod renames;
mod scan;
mod sieve;
#[cfg(test)]
mod tests;
mod walk;

use std::ops::Range;

use crate::error::{ErrorKind, Result};
use crate::message::Message;
use crate::store::{Folder, Manifest, Snapshot};
pub(crate) use destination::Destination;
use fingerprint::{Fingerprint, is_identified};
use inputs::{HeldBack, InputVerdict, Inputs};
pub(crate) use limits::Limits;
use offered::Offered;
pub(crate) use provenance::Provenance;
use sieve::Sieve;

/// The way into an archive for all the messages of one write.
pub(crate) struct Duplicates {
    folder: Folder,
    /// Absent if duplicates are to be kept.
    sieve: Option<Sieve>,
    /// The archive as the write found it.
    start: Manifest,
    /// Read when they are first needed.
    inputs: Option<Inputs>,
    held_back: Option<HeldBack>,
    pub(crate) added: u64,
    pub(crate) skipped: u64,
}

impl Duplicates {
    /// For a write that begins at `store`.
    pub(crate) fn new(store: &Snapshot, limits: Limits, keeps_all: bool) -> Result<Duplicates> {
        Ok(Duplicates {
            folder: store.folder.clone(),
            sieve: (!keeps_all).then(|| Sieve::new(store, limits)).transpose()?,
            start: store.manifest.clone(),
            inputs: None,
            held_back: None,
            added: 0,
            skipped: 0,
        })
    }

    /// Adds a message whatever the archive holds, and gives its running number.
    pub(crate) fn add(&mut self, message: Message, to: &mut impl Destination) -> Result<u64> {
        self.store(message, None, to)
    }

    fn store(
        &mut self,
        message: Message,
        fingerprint: Option<Fingerprint>,
        to: &mut impl Destination,
    ) -> Result<u64> {
        if let Some(sieve) = &mut self.sieve {
            sieve.remember(&message, fingerprint)?;
        }
        self.added += 1;
        to.add(message)
    }

    /// Takes the deletions in `manifest`. What is deleted no longer counts as held.
    pub(crate) fn note_deletions(&mut self, manifest: &Manifest) {
        self.sieve.iter_mut().for_each(|sieve| sieve.holdings.note_deletions(manifest));
    }

    fn inputs(&mut self) -> Result<&mut Inputs> {
        let load = || Inputs::load(&self.folder, &self.start, self.sieve.is_none());
        let inputs = self.inputs.take().map_or_else(load, Ok)?;
        Ok(self.inputs.insert(inputs))
    }

    /// Lets the inputs of the earlier write with these running numbers be imported again.
    pub(crate) fn undo(&mut self, numbers: &Range<u64>) -> Result<()> {
        self.inputs().map(|inputs| inputs.undo(numbers))
    }

    /// For a compaction: forgets the inputs of each write whose running numbers are not held.
    pub(crate) fn forget_erased(&mut self, is_held: &dyn Fn(&Range<u64>) -> bool) -> Result<()> {
        match self.inputs().err() {
            // A lost record costs at worst a repeated line, so it does not stop a compaction.
            Some(error) if error.kind() == ErrorKind::Damaged => {
                self.inputs = Some(Inputs::none(&self.start, false))
            }
            Some(error) => return Err(error),
            None => {}
        }
        self.inputs().map(|inputs| inputs.forget_erased(is_held))
    }

    /// Ends any input that is under way, and begins the next.
    pub(crate) fn begin_input(
        &mut self,
        provenance: Provenance,
        to: &mut impl Destination,
    ) -> Result<()> {
        self.end_input(to)?;
        self.inputs()?;
        self.sieve.as_mut().map_or(Ok(()), |sieve| sieve.begin_input(provenance, to))
    }

    /// Adds the input's next message unless it is held. That may be settled only by a later call.
    pub(crate) fn offer(&mut self, message: Message, to: &mut impl Destination) -> Result<()> {
        let fingerprint = Fingerprint::of(&message);
        match &mut self.sieve {
            Some(sieve) if sieve.has_to_see(&message) => {
                let is_full = sieve.push(message, fingerprint);
                if is_full { self.sift(false, to) } else { Ok(()) }
            }
            _ => self.settle(Some(message), fingerprint, to),
        }
    }

    pub(crate) fn end_input(&mut self, to: &mut impl Destination) -> Result<()> {
        self.sift(true, to)?;
        self.inputs.iter_mut().for_each(Inputs::end);
        self.release(InputVerdict::New, to)
    }

    fn sift(&mut self, is_end: bool, to: &mut impl Destination) -> Result<()> {
        let Some(sieve) = &mut self.sieve else { return Ok(()) };
        for offered in sieve.sift(is_end, to)? {
            let unpaired = offered.pair.is_none().then_some(offered.message);
            self.settle(unpaired, offered.fingerprint, to)?;
        }
        Ok(())
    }

    /// Takes the input's next message, which is `None` if the sieve has found it to be held.
    fn settle(
        &mut self,
        message: Option<Message>,
        fingerprint: Fingerprint,
        to: &mut impl Destination,
    ) -> Result<()> {
        let is_bare = message.as_ref().is_some_and(|message| !is_identified(message));
        let verdict = self.inputs.as_mut().map(|inputs| inputs.next(fingerprint, is_bare));
        let verdict = verdict.unwrap_or(InputVerdict::New);
        if verdict != InputVerdict::Open {
            self.release(verdict, to)?;
        }
        match message.filter(|_| !(is_bare && verdict == InputVerdict::Known)) {
            None => self.skipped += 1,
            Some(message)
                if verdict == InputVerdict::Open && (is_bare || self.held_back.is_some()) =>
            {
                self.held_back.get_or_insert_with(|| HeldBack::new(&self.folder)).push(&message)?
            }
            Some(message) => drop(self.store(message, Some(fingerprint), to)?),
        }
        Ok(())
    }

    #[inline]
    fn release(&mut self, verdict: InputVerdict, to: &mut impl Destination) -> Result<()> {
        let Some(held_back) = self.held_back.take() else { return Ok(()) };
        let is_known = verdict == InputVerdict::Known;
        self.skipped += if is_known { held_back.bare } else { 0 };
        if is_known && held_back.identified == 0 {
            return Ok(());
        }
        held_back.release(|message| match is_known && !is_identified(&message) {
            true => Ok(()),
            false => self.store(message, None, to).map(drop),
        })
    }

    /// Writes the record of inputs if it has changed.
    pub(crate) fn finish(&mut self, manifest: &mut Manifest) -> Result<()> {
        // Merging and compacting need the memory, and must be able to remove the old segments.
        self.sieve = None;
        self.inputs.take().map_or(Ok(()), |inputs| inputs.save(&self.folder, manifest))
    }
}

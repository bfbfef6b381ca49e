//! Does the archive hold this message already? `docs/importing.md` tells users the rules.
//!
//! Start with `rule`, which says when two messages are the same. It compares their `digest`s, and
//! what it asks depends on the input's `provenance`. A pair that it leaves in doubt needs `evidence`.
//!
//! `pairing` takes an input a batch at a time, and looks each message up among the `held` ones. There
//! is one way to do that: a temporary `catalog`, filled from the blocks that are `wanted` and from what
//! this write has added. Their digests wait in a `log`. What turns out to be renamed goes to `changes`.
//!
//! A message with neither an id nor a date is known only as part of one of the earlier `inputs`. The
//! record of those, and of the chats that are `nameless`, is all that is stored for this module.

mod catalog;
mod changes;
mod digest;
mod evidence;
mod held;
mod inputs;
mod limits;
mod log;
mod nameless;
mod pairing;
mod provenance;
mod rule;
#[cfg(test)]
mod tests;
mod wanted;

use std::ops::Range;

use crate::error::{ErrorKind, Result};
use crate::message::Message;
use crate::store::{Folder, Manifest, Snapshot};
pub(crate) use changes::Changes;
pub use changes::Rename;
use digest::{Digest, NAMELESS, is_bare};
use inputs::{HeldBack, InputVerdict, Inputs};
pub(crate) use limits::Limits;
use nameless::NamelessChats;
use pairing::{Offered, Pairing};
pub(crate) use provenance::{EarlierReaders, Provenance, Surroundings};

/// Where the new messages go.
pub(crate) trait Destination {
    /// Stores a message after all others. It gets the next running number, which is given back.
    fn add(&mut self, message: Message) -> Result<u64>;
}

/// The way into an archive for all the messages of one write.
pub(crate) struct Duplicates {
    folder: Folder,
    /// Absent if duplicates are to be kept.
    pairing: Option<Pairing>,
    /// The archive as the write found it.
    start: Manifest,
    /// Read when they are first needed.
    inputs: Option<Inputs>,
    held_back: Option<HeldBack>,
    /// Whether an app's export is being read.
    is_in_app: bool,
    pub(crate) added: u64,
    pub(crate) skipped: u64,
}

impl Duplicates {
    /// For a write that begins at `store`.
    pub(crate) fn new(store: &Snapshot, limits: Limits, keeps_all: bool) -> Result<Duplicates> {
        Ok(Duplicates {
            folder: store.folder.clone(),
            pairing: if keeps_all { None } else { Some(Pairing::new(store, limits)?) },
            start: store.manifest.clone(),
            inputs: None,
            held_back: None,
            is_in_app: false,
            added: 0,
            skipped: 0,
        })
    }

    /// Adds a message whatever the archive holds, and gives its running number.
    pub(crate) fn add(&mut self, message: Message, to: &mut impl Destination) -> Result<u64> {
        if self.pairing.is_none() || is_bare(&message) {
            self.added += 1;
            return to.add(message);
        }
        let digest = Digest::of(&message);
        self.store(message, digest, to)
    }

    #[inline]
    fn store(
        &mut self,
        message: Message,
        digest: Digest,
        to: &mut impl Destination,
    ) -> Result<u64> {
        self.added += 1;
        if digest.is_bare() {
            return to.add(message);
        }
        let Some(Pairing { held, .. }) = &mut self.pairing else {
            return to.add(message);
        };
        if self.is_in_app {
            held.note_names(&digest, &message);
        }
        let number = to.add(message)?;
        let mut digest = digest.numbered(number);
        if self.is_in_app && digest.is(NAMELESS) {
            held.nameless.add(number);
            held.nameless.identify(&mut digest, number);
        }
        held.push(digest)?;
        Ok(number)
    }

    /// Takes the deletions in `manifest`. What is deleted no longer counts as held.
    pub(crate) fn note_deletions(&mut self, manifest: &Manifest) {
        if let Some(pairing) = &mut self.pairing {
            pairing.held.note_deletions(manifest);
        }
    }

    fn inputs(&mut self) -> Result<&mut Inputs> {
        let inputs = match self.inputs.take() {
            Some(inputs) => inputs,
            None => Inputs::load(&self.folder, &self.start, self.pairing.is_none())?,
        };
        Ok(self.inputs.insert(inputs))
    }

    /// Lets the inputs of the earlier write with these running numbers be imported again.
    pub(crate) fn undo(&mut self, numbers: &Range<u64>) -> Result<()> {
        self.inputs().map(|inputs| inputs.undo(numbers))
    }

    /// For a compaction: forgets the inputs of each write whose running numbers are not held.
    pub(crate) fn forget_erased(&mut self, is_held: &dyn Fn(&Range<u64>) -> bool) -> Result<()> {
        self.save_nameless();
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
        if let (Some(pairing), Some(inputs)) = (&mut self.pairing, &self.inputs) {
            if pairing.held.nameless.parts.is_empty() {
                pairing.held.nameless = NamelessChats::new(inputs.nameless.clone());
            }
            pairing.begin_input(provenance);
            self.is_in_app = pairing.is_from_app();
        }
        Ok(())
    }

    /// Adds the input's next message unless it is held. That may be settled only by a later call.
    #[inline]
    pub(crate) fn offer(&mut self, message: Message, to: &mut impl Destination) -> Result<()> {
        let (digest, fingerprint) = Digest::with_fingerprint(&message);
        let offered = Offered { message, digest, fingerprint, is_held: false };
        match &mut self.pairing {
            Some(pairing) if pairing.has_to_see(&digest) => {
                let is_full = pairing.push(offered);
                if is_full { self.settle_batch(true, to) } else { Ok(()) }
            }
            _ => self.settle(offered, to),
        }
    }

    pub(crate) fn end_input(&mut self, to: &mut impl Destination) -> Result<()> {
        self.settle_batch(false, to)?;
        self.inputs.iter_mut().for_each(Inputs::end);
        self.release(InputVerdict::New, to)?;
        self.is_in_app = false;
        if let Some(pairing) = &mut self.pairing {
            pairing.held.nameless.end_input();
        }
        Ok(())
    }

    fn settle_batch(&mut self, has_more: bool, to: &mut impl Destination) -> Result<()> {
        let Some(pairing) = &mut self.pairing else { return Ok(()) };
        pairing.settle(has_more)?.into_iter().try_for_each(|offered| self.settle(offered, to))
    }

    /// Skips the input's next message, adds it, or holds it back until the input is known to be new.
    #[inline]
    fn settle(&mut self, offered: Offered, to: &mut impl Destination) -> Result<()> {
        let Offered { message, digest, fingerprint, is_held } = offered;
        let verdict = match &mut self.inputs {
            Some(inputs) => inputs.next(fingerprint, digest.is_bare()),
            None => InputVerdict::New,
        };
        if verdict != InputVerdict::Open {
            self.release(verdict, to)?;
        }
        if is_held || digest.is_bare() && verdict == InputVerdict::Known {
            self.skipped += 1;
        } else if verdict == InputVerdict::Open && (digest.is_bare() || self.held_back.is_some()) {
            self.held_back.get_or_insert_with(|| HeldBack::new(&self.folder)).push(&message)?;
        } else {
            self.store(message, digest, to)?;
        }
        Ok(())
    }

    /// Adds the messages that were held back, but for the bare ones of an input that is known.
    #[inline]
    fn release(&mut self, verdict: InputVerdict, to: &mut impl Destination) -> Result<()> {
        let Some(held_back) = self.held_back.take() else { return Ok(()) };
        let is_known = verdict == InputVerdict::Known;
        if is_known {
            self.skipped += held_back.bare;
            if held_back.identified == 0 {
                return Ok(());
            }
        }
        held_back.release(|message| {
            if is_known && is_bare(&message) {
                return Ok(());
            }
            self.add(message, to).map(drop)
        })
    }

    /// Hands what this write has added to nameless chats over to the record of inputs.
    fn save_nameless(&mut self) {
        if let (Some(pairing), Some(inputs)) = (&mut self.pairing, &mut self.inputs)
            && !pairing.held.nameless.parts.is_empty()
        {
            inputs.set_nameless(std::mem::take(&mut pairing.held.nameless.parts));
        }
    }

    /// Writes the record of inputs if it has changed, and says what the skipped messages differed in.
    pub(crate) fn finish(&mut self, manifest: &mut Manifest) -> Result<Changes> {
        self.save_nameless();
        if let Some(inputs) = self.inputs.take() {
            inputs.save(&self.folder, manifest)?;
        }
        // Merging and compacting need the memory, and must be able to remove the old segments.
        Ok(self.pairing.take().map(|pairing| pairing.changes).unwrap_or_default())
    }
}

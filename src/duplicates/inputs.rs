//! Recognising an input that was imported before, whole or as the beginning of this one.
//!
//! A bare message, one without an id or a date, cannot be told from an equal one, so only the whole
//! run can show that it is not new. While an earlier input may still turn out to be this one's
//! beginning, messages are held back.

use std::collections::BTreeSet;
use std::io;

use serde::{Deserialize, Serialize};

use super::fingerprint::{Fingerprint, is_identified};
use crate::error::Result;
use crate::message::Message;
use crate::store::{File, Folder, Kind, Manifest, Spool, damaged, flat, read_record, record};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Input {
    /// Its first message's fingerprint.
    first: u128,
    messages: u64,
    /// The fingerprint of them all.
    all: u128,
}

/// What the messages so far of an input are known to be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    /// Too early to say.
    Open,
    /// Up to and with this one they are an earlier input.
    Known,
    New,
}

pub(super) struct Inputs {
    known: BTreeSet<Input>,
    changed: bool,
    current: Input,
    /// The length of the longest earlier input that begins as this one does.
    longest: u64,
    /// Whether this input has a bare message, and so is worth remembering.
    needed: bool,
}

impl Inputs {
    /// Reads the record in the file of this number.
    pub(super) fn load(folder: &Folder, file: Option<u64>) -> Result<Inputs> {
        let read = |file| {
            let file = File::Numbered(Kind::Inputs, file);
            let why = "the record of earlier inputs cannot be read; `compact` starts a new one";
            let bytes = match folder.read(file) {
                Err(error) if error.io_kind() == Some(io::ErrorKind::NotFound) => Vec::new(),
                read => read?,
            };
            read_record(&bytes).ok_or_else(|| damaged(folder.path_of(file).display(), why))
        };
        let known = file.map(read).transpose()?.unwrap_or_default();
        Ok(Inputs { known, changed: false, current: Input::default(), longest: 0, needed: false })
    }

    /// Writes a new file if anything has changed, or `always`.
    pub(super) fn save(
        &self,
        folder: &Folder,
        manifest: &mut Manifest,
        always: bool,
    ) -> Result<()> {
        if self.changed || always && !self.known.is_empty() {
            let file = manifest.new_file();
            folder.write(File::Numbered(Kind::Inputs, file), &record(&self.known))?;
            manifest.inputs = Some(file);
        }
        Ok(())
    }

    pub(super) fn next(&mut self, fingerprint: Fingerprint, is_bare: bool) -> Verdict {
        let current = &mut self.current;
        if current.messages == 0 {
            current.first = fingerprint.0;
            let last = Input { first: current.first, messages: u64::MAX, all: u128::MAX };
            let longest = self.known.range(*current..=last).next_back();
            self.longest = longest.map_or(0, |input| input.messages);
        }
        current.messages += 1;
        current.all = Fingerprint(current.all).then(fingerprint).0;
        self.needed |= is_bare;
        match current.messages {
            count if count <= self.longest && self.known.contains(current) => Verdict::Known,
            count if count < self.longest => Verdict::Open,
            _ => Verdict::New,
        }
    }

    pub(super) fn end(&mut self) {
        let input = std::mem::take(&mut self.current);
        self.changed |= std::mem::take(&mut self.needed) && self.known.insert(input);
    }
}

/// The messages that wait for a [`Verdict`].
pub(super) struct HeldBack {
    spool: Spool,
    pub(super) bare: u64,
    /// Those with an id or a date. They are new, and wait only to keep their place.
    pub(super) identified: u64,
    record: Vec<u8>,
}

impl HeldBack {
    pub(super) fn new(folder: &Folder) -> HeldBack {
        HeldBack { spool: Spool::new(folder), bare: 0, identified: 0, record: Vec::new() }
    }

    pub(super) fn push(&mut self, message: &Message) -> Result<()> {
        *if is_identified(message) { &mut self.identified } else { &mut self.bare } += 1;
        self.record.clear();
        flat::write(message, &mut self.record);
        self.spool.push(&[&self.record])
    }

    pub(super) fn release(self, mut take: impl FnMut(Message) -> Result<()>) -> Result<()> {
        let changed = || io::Error::other("a temporary file has changed since it was written");
        self.spool.drain(|record| take(flat::read(record).ok_or_else(changed)?))
    }
}

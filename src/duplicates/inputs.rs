//! Recognising an input that was imported before, whole or as the beginning of this one.
//!
//! A bare message, one without an id or a date, cannot be told from an equal one, so only the whole
//! run can show that it is not new. While an earlier input may still turn out to be this one's
//! beginning, messages are held back.
//!
//! A file that grows is known at each length at which it was imported, and each import added only
//! what came after the length before. If one of them is undone, its entry stays for as long as a
//! longer one builds on it, so that importing the file again adds exactly the part that is missing.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::digest::{Fingerprint, is_bare};
use super::nameless::ChatPart;
use crate::error::Result;
use crate::message::Message;
use crate::store::{File, Folder, Kind, Manifest, Spool, flat, load_record, read_record, record};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct InputHashes {
    /// Its first message's fingerprint.
    first: u128,
    messages: u64,
    /// The fingerprint of them all.
    all: u128,
}

/// How an input's bare messages came into the archive.
#[derive(Clone, Serialize, Deserialize)]
struct History {
    /// The length of the earlier input that was skipped as its beginning, or 0.
    builds_on: u64,
    /// The running numbers of each write that added the rest. There is none if all were undone.
    writes: Vec<Range<u64>>,
}

/// What the messages so far of an input are known to be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum InputVerdict {
    /// Too early to say.
    Open,
    /// Up to and with this one they are an earlier input.
    Known,
    New,
}

pub(super) struct Inputs {
    known: BTreeMap<InputHashes, History>,
    /// What each input added to a chat without a name. It is kept in the same file.
    pub(super) nameless: Vec<ChatPart>,
    changed: bool,
    /// Whether this write adds even what is known.
    keeps_all: bool,
    /// This write's running numbers, without an end until it is saved.
    write: Range<u64>,
    current: InputHashes,
    /// The length of the longest earlier input that begins as this one does.
    longest: u64,
    /// The length of the last one that has turned out to be its beginning.
    beginning: u64,
    /// Whether this input has a bare message, and so is worth remembering.
    needed: bool,
}

impl Inputs {
    /// No earlier input, for a write that begins at `manifest`.
    pub(super) fn none(manifest: &Manifest, keeps_all: bool) -> Inputs {
        Inputs {
            known: BTreeMap::new(),
            nameless: Vec::new(),
            changed: false,
            keeps_all,
            write: manifest.next_number..u64::MAX,
            current: InputHashes::default(),
            longest: 0,
            beginning: 0,
            needed: false,
        }
    }

    /// The earlier inputs, for a write that begins at `manifest`.
    pub(super) fn load(folder: &Folder, manifest: &Manifest, keeps_all: bool) -> Result<Inputs> {
        let parse = |bytes: &[u8]| {
            let inputs: Vec<InputHashes> = read_record(bytes)?;
            // Format 1 has the inputs alone.
            let early =
                History { builds_on: 0, writes: Vec::from_iter(Some(0..manifest.format1_numbers)) };
            let histories = read_record::<(Vec<InputHashes>, Vec<History>)>(bytes)
                .map_or_else(|| vec![early; inputs.len()], |(_, histories)| histories);
            // Format 2 has no parts of nameless chats.
            let nameless = read_record::<(Vec<InputHashes>, Vec<History>, Vec<ChatPart>)>(bytes)
                .map_or_else(Vec::new, |(_, _, nameless)| nameless);
            Some((inputs.into_iter().zip(histories).collect(), nameless))
        };
        let why = "the record of earlier inputs cannot be read; `compact` starts a new one";
        let load = |file| load_record(folder, File::Numbered(Kind::Inputs, file), why, parse);
        let (known, nameless) = manifest.inputs.map(load).transpose()?.unwrap_or_default();
        Ok(Inputs { known, nameless, ..Inputs::none(manifest, keeps_all) })
    }

    /// Writes a new file if anything has changed.
    pub(super) fn save(mut self, folder: &Folder, manifest: &mut Manifest) -> Result<()> {
        if !self.changed {
            return Ok(());
        }
        let writes = self.known.values_mut().flat_map(|history| &mut history.writes);
        writes.for_each(|write| write.end = write.end.min(manifest.next_number));
        let (inputs, histories): (Vec<InputHashes>, Vec<History>) = self.known.into_iter().unzip();
        if inputs.is_empty() && self.nameless.is_empty() {
            manifest.inputs = None;
            return Ok(());
        }
        let file = manifest.new_file();
        manifest.inputs = Some(file);
        folder
            .write(File::Numbered(Kind::Inputs, file), &record(&(inputs, histories, self.nameless)))
    }

    /// Takes the parts of nameless chats, with those that this write has added.
    pub(super) fn set_nameless(&mut self, parts: Vec<ChatPart>) {
        self.changed |= parts != self.nameless;
        self.nameless = parts;
    }

    /// Lets the inputs of the write with these running numbers be imported again.
    pub(super) fn undo(&mut self, numbers: &Range<u64>) {
        self.known.values_mut().for_each(|history| history.writes.retain(|write| write != numbers));
        self.drop_undone();
    }

    /// Forgets the inputs of every write that has no message left.
    pub(super) fn forget_erased(&mut self, is_held: &dyn Fn(&Range<u64>) -> bool) {
        self.nameless.retain(|part| is_held(&part.numbers));
        self.known.retain(|_, History { writes, .. }| {
            let is_undone = writes.is_empty();
            writes.retain(is_held);
            is_undone || !writes.is_empty()
        });
        self.drop_undone();
    }

    /// Drops the undone inputs that no other builds on.
    fn drop_undone(&mut self) {
        let mut built_on = BTreeSet::new();
        let longest_first = std::mem::take(&mut self.known).into_iter().rev();
        for (input, history) in longest_first {
            if !history.writes.is_empty() || built_on.contains(&(input.first, input.messages)) {
                built_on.insert((input.first, history.builds_on));
                self.known.insert(input, history);
            }
        }
        self.changed = true;
    }

    pub(super) fn next(&mut self, fingerprint: Fingerprint, is_bare: bool) -> InputVerdict {
        let current = &mut self.current;
        if current.messages == 0 {
            current.first = fingerprint.0;
            let last = InputHashes { first: current.first, messages: u64::MAX, all: u128::MAX };
            let longest = self.known.range(*current..=last).next_back();
            self.longest = longest.map_or(0, |(input, _)| input.messages);
            self.beginning = 0;
        }
        current.messages += 1;
        current.all = Fingerprint(current.all).then(fingerprint).0;
        self.needed |= is_bare;
        if current.messages > self.longest {
            return InputVerdict::New;
        }
        let Some(history) = self.known.get_mut(current) else {
            let is_open = current.messages < self.longest && !self.keeps_all;
            return if is_open { InputVerdict::Open } else { InputVerdict::New };
        };
        let builds_on = std::mem::replace(&mut self.beginning, current.messages);
        if history.writes.is_empty() {
            *history = History { builds_on, writes: Vec::from_iter(Some(self.write.clone())) };
            self.changed = true;
            return InputVerdict::New;
        }
        if self.keeps_all { InputVerdict::New } else { InputVerdict::Known }
    }

    pub(super) fn end(&mut self) {
        let input = std::mem::take(&mut self.current);
        let is_added = self.keeps_all || !self.known.contains_key(&input);
        if std::mem::take(&mut self.needed) && is_added {
            let builds_on = if self.keeps_all { 0 } else { self.beginning };
            let history = self.known.entry(input).or_insert(History { builds_on, writes: vec![] });
            if history.writes.last() != Some(&self.write) {
                history.writes.push(self.write.clone());
            }
            self.changed = true;
        }
    }
}

/// The messages that wait for an [`InputVerdict`].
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
        if is_bare(message) {
            self.bare += 1;
        } else {
            self.identified += 1;
        }
        self.record.clear();
        flat::write(message, &mut self.record);
        self.spool.push(&[&self.record])
    }

    pub(super) fn release(self, mut take: impl FnMut(Message) -> Result<()>) -> Result<()> {
        let changed = || io::Error::other("a temporary file has changed since it was written");
        self.spool.drain(|record| take(flat::read(record).ok_or_else(changed)?))
    }
}

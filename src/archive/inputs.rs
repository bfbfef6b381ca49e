//! Recognising an input that was imported before, whole or as the beginning of this one.
//!
//! A message without an id or a date cannot be told from an equal one, so only the whole run can
//! show that it is not new. While an earlier input may still turn out to be this one's beginning,
//! messages are held back.

use std::collections::BTreeSet;
use std::io::{BufReader, BufWriter, Read, Seek, Write};

use tempfile::SpooledTempFile;

use crate::error::{Error, Result};
use crate::index::Fingerprint;
use crate::message::{Message, Timestamp};
use crate::store::{File, Folder, Kind, Manifest, damaged, read_record, record};

/// An input's first message's fingerprint, its number of messages, and the fingerprint of them all.
type Input = (u128, u64, u128);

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
    /// Whether this input has a message without an id or a date, and so is worth remembering.
    needed: bool,
}

impl Inputs {
    pub(super) fn load(folder: &Folder, manifest: &Manifest) -> Result<Inputs> {
        let read = |file| {
            let file = File::Numbered(Kind::Inputs, file);
            let why = "the record of earlier inputs cannot be read; `compact` starts a new one";
            let bytes = match folder.read(file) {
                Err(error) if error.io_kind() == Some(std::io::ErrorKind::NotFound) => Vec::new(),
                read => read?,
            };
            read_record(&bytes).ok_or_else(|| damaged(folder.path_of(file).display(), why))
        };
        let known = manifest.inputs.map(read).transpose()?.unwrap_or_default();
        Ok(Inputs { known, changed: false, current: (0, 0, 0), longest: 0, needed: false })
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

    pub(super) fn next(&mut self, fingerprint: Fingerprint, is_identified: bool) -> Verdict {
        let (first, count, all) = &mut self.current;
        if *count == 0 {
            *first = fingerprint.0;
            let alike = self.known.range((*first, 0, 0)..=(*first, u64::MAX, u128::MAX));
            self.longest = alike.last().map_or(0, |input| input.1);
        }
        (*count, *all) = (*count + 1, Fingerprint(*all).then(fingerprint).0);
        self.needed |= !is_identified;
        match self.current.1 {
            count if count <= self.longest && self.known.contains(&self.current) => Verdict::Known,
            count if count < self.longest => Verdict::Open,
            _ => Verdict::New,
        }
    }

    pub(super) fn end(&mut self) {
        let input = std::mem::take(&mut self.current);
        self.changed |= std::mem::take(&mut self.needed) && self.known.insert(input);
    }
}

type Fields<'a> = (&'a str, [Option<&'a str>; 3], Option<(i64, u32)>, Vec<(&'a str, &'a str)>);

/// Messages held back, in memory or in a file without a name.
pub(super) struct Held {
    file: BufWriter<SpooledTempFile>,
    folder: Folder,
    count: u64,
    /// How many of them have an id or a date.
    pub(super) identified: u64,
    bytes: Vec<u8>,
}

impl Held {
    pub(super) fn new(folder: &Folder) -> Held {
        Held {
            file: BufWriter::new(folder.scratch()),
            folder: folder.clone(),
            count: 0,
            identified: 0,
            bytes: Vec::new(),
        }
    }

    pub(super) fn count(&self) -> u64 {
        self.count
    }

    pub(super) fn push(&mut self, message: &Message, is_identified: bool) -> Result<()> {
        let date = message.date.map(|date| (date.unix_seconds(), date.nanoseconds()));
        let fields: Fields = (
            message.text(),
            [message.id(), message.sender(), message.chat()],
            date,
            message.fields().collect(),
        );
        self.bytes.clear();
        let written =
            postcard::to_io(&fields, &mut self.bytes).map_err(std::io::Error::other).map(drop);
        let written = written.and_then(|()| self.file.write_all(&self.bytes.len().to_le_bytes()));
        self.count += 1;
        self.identified += u64::from(is_identified);
        written
            .and_then(|()| self.file.write_all(&self.bytes))
            .map_err(|cause| Error::io(self.folder.path().display(), cause))
    }

    pub(super) fn release(self, mut take: impl FnMut(Message) -> Result<()>) -> Result<()> {
        let Held { file, folder, count, mut bytes, .. } = self;
        let failed = |cause| Error::io(folder.path().display(), cause);
        let mut file =
            BufReader::new(file.into_inner().map_err(|error| failed(error.into_error()))?);
        file.rewind().map_err(failed)?;
        for _ in 0..count {
            let mut length = [0; size_of::<usize>()];
            file.read_exact(&mut length).map_err(failed)?;
            bytes.resize(usize::from_le_bytes(length), 0);
            file.read_exact(&mut bytes).map_err(failed)?;
            let (text, named, date, fields): Fields = postcard::from_bytes(&bytes)
                .map_err(|cause| failed(std::io::Error::other(cause)))?;
            let [id, sender, chat] = named.map(|name| name.map(String::from));
            let date = date
                .map(|(seconds, nanoseconds)| Timestamp::from_unix(seconds, nanoseconds))
                .transpose()?;
            let fields =
                fields.into_iter().map(|(name, json)| (name.into(), json.into())).collect();
            take(Message { text: text.into(), id, sender, chat, date, fields })?;
        }
        Ok(())
    }
}

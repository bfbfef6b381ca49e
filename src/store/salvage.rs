//! Rescuing the intact blocks of a damaged archive, trusting nothing but their own checksums.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::block::{ALIGNMENT, MAGIC, Texts};
use super::directory::Directory;
use super::manifest::is_segment;
use super::record::damaged;
use super::{
    Block, Coding, Cursor, File, Folder, Kind, Manifest, NumberedMessage, Segment, SegmentEntry,
};
use crate::error::{Error, ErrorKind, Result};
use crate::message::Message;

struct Salvage<'a> {
    folder: &'a Folder,
    codings: BTreeMap<u64, Option<Arc<Coding>>>,
    losses: Vec<Error>,
    /// The running numbers given out, as ranges by their start. Leftover files may repeat some.
    rescued: BTreeMap<u64, u64>,
    rescue: &'a mut dyn FnMut(u64, Message) -> Result<()>,
}

/// Gives every message that can be read to `rescue`, and returns what could not be.
pub(crate) fn salvage(
    folder: &Folder,
    rescue: &mut dyn FnMut(u64, Message) -> Result<()>,
) -> Result<Vec<Error>> {
    let (codings, rescued) = (BTreeMap::new(), BTreeMap::new());
    let mut salvage = Salvage { folder, codings, losses: Vec::new(), rescued, rescue };
    match Manifest::load(folder) {
        Ok(Manifest { table, segments, .. }) => {
            match table.map(|table| Coding::open(folder, table).map(Arc::new)) {
                Some(Ok(coding)) => {
                    salvage.codings.insert(coding.file, Some(Arc::clone(&coding)));
                    segments
                        .into_iter()
                        .try_for_each(|entry| salvage.read_listed(entry, &coding))?;
                }
                Some(Err(loss)) => salvage.losses.push(loss),
                None => {}
            }
        }
        Err(error) => {
            // Without a folder to list, the manifest's error says best what is wrong.
            let mut files = if folder.path().is_dir() { folder.list()? } else { Vec::new() };
            files.retain(is_segment);
            if error.kind() == ErrorKind::Version || files.is_empty() {
                return Err(error);
            }
            let why = "it cannot be read, so deleted messages and those of an unfinished import may be back";
            salvage.losses.push(damaged(folder.path_of(File::Manifest).display(), why));
            files.into_iter().try_for_each(|file| salvage.search_file(file, None))?;
        }
    }
    Ok(salvage.losses)
}

impl Salvage<'_> {
    fn coding(&mut self, file: u64) -> Option<Arc<Coding>> {
        let open =
            || Coding::read(self.folder, file).map(Arc::new).map_err(|e| self.losses.push(e)).ok();
        self.codings.entry(file).or_insert_with(open).clone()
    }

    fn read_listed(&mut self, entry: SegmentEntry, coding: &Arc<Coding>) -> Result<()> {
        let file = File::Numbered(Kind::Segment, entry.file);
        let Ok(segment) = Segment::open(self.folder, entry.clone(), Arc::clone(coding)) else {
            return self.search_file(file, Some(&entry));
        };
        let mut cursor = Cursor::passing(&segment);
        for block in 0..segment.block_count() {
            let live = segment.ordinals(block).filter(|&ordinal| !segment.is_deleted(ordinal));
            match live.clone().map(|ordinal| cursor.message(ordinal)).collect::<Result<Vec<_>>>() {
                Ok(messages) => {
                    messages.into_iter().try_for_each(|it| (self.rescue)(it.number, it.message))?
                }
                Err(_) => self.lose(
                    file,
                    format!("{} messages in block {} cannot be read", live.count(), block + 1),
                ),
            }
        }
        Ok(())
    }

    fn lose(&mut self, file: File, why: String) {
        self.losses.push(damaged(self.folder.path_of(file).display(), why));
    }

    /// Finds a file's blocks by their magic number, for when its directory is gone.
    fn search_file(&mut self, file: File, entry: Option<&SegmentEntry>) -> Result<()> {
        let Ok(bytes) = self.folder.map(file).map_err(|error| self.losses.push(error)) else {
            return Ok(());
        };
        // Deletions go by ordinal, which is known only until the first gap.
        let (mut read_to, mut found, mut in_step) = (0, 0u32, true);
        for at in (0..bytes.len()).step_by(ALIGNMENT).filter(|&at| bytes[at..].starts_with(&MAGIC))
        {
            let block = Block::parse(&bytes[at..]).filter(|_| at >= read_to);
            let Some((block, messages)) =
                block.and_then(|block| Some((block, self.decode(&block)?)))
            else {
                continue;
            };
            if at > read_to {
                self.lose(file, format!("bytes {read_to} to {at} cannot be read"));
                in_step = false;
            }
            for NumberedMessage { number, message } in messages {
                let deleted = in_step && entry.is_some_and(|entry| entry.deleted.contains(found));
                if !deleted && self.is_first_sight(number) {
                    (self.rescue)(number, message)?;
                }
                found = found.saturating_add(1);
            }
            read_to = at + block.length();
        }
        match entry {
            Some(entry) if found < entry.messages => {
                self.lose(
                    file,
                    format!(
                        "{} of its {} messages cannot be read",
                        entry.messages - found,
                        entry.messages
                    ),
                );
            }
            None if Directory::read(&bytes).is_none_or(|found| found.blocks.len() != read_to) => {
                self.lose(file, format!("nothing after byte {read_to} can be read"));
            }
            _ => {}
        }
        if !in_step && entry.is_some_and(|entry| !entry.deleted.is_empty()) {
            self.lose(file, "deleted messages after the first gap may be back".into());
        }
        Ok(())
    }

    fn decode(&mut self, block: &Block) -> Option<Vec<NumberedMessage>> {
        let units = block.text_is_whole().then(|| block.unchecked_units())?;
        let texts = Texts::split(units, block.messages() as usize)?;
        let coding = self.coding(block.table())?;
        let details = block.details(&coding)?;
        let decode = |row| {
            let message = details.decode(row, texts.get(row)?, &coding)?;
            Some(NumberedMessage { number: details.number(row), message })
        };
        (0..block.messages()).map(decode).collect()
    }

    fn is_first_sight(&mut self, number: u64) -> bool {
        match self.rescued.range_mut(..=number).next_back() {
            Some((_, last)) if number <= *last => return false,
            Some((_, last)) if number - 1 == *last => *last = number,
            _ => drop(self.rescued.insert(number, number)),
        }
        true
    }
}

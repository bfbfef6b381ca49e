//! The messages that an input is compared with: the archive's, and those that this write has added.
//!
//! Each has a *position*, which counts them from 0 in the order in which they are stored. Its digest
//! goes to the log and its entry to the catalog: for a stored message when its block is first wanted,
//! and for an added one when a later input begins to look.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::catalog::{Catalog, Entry, Question};
use super::digest::{Digest, EARLIER, GONE, NameHash, has_mail_id};
use super::log::DigestLog;
use super::nameless::NamelessChats;
use super::wanted::{Need, Wanted};
use crate::error::Result;
use crate::message::Message;
use crate::store::{Bounds, Cursor, Manifest, NumberedMessage, Segment, Snapshot};

/// A message of an earlier reader is also entered under this text, since its own may be read
/// otherwise today.
pub(super) const ANY_TEXT: u64 = 0;
/// A block whose columns have been searched in vain this often is read, so that it is not searched
/// again for every batch of a large input.
const MAX_SEARCHES: u8 = 8;
/// The bytes of added messages' names that are kept, for saying who was renamed.
const MAX_NAME_BYTES: usize = 1 << 20;
/// The positions on one page of the bits that say which are paired.
const PAGE: u64 = 512;

/// A block of the archive that is not in the log yet.
struct UnreadBlock {
    segment: usize,
    block: usize,
    positions: Range<u64>,
    bounds: Bounds,
    chats: u64,
    searches: u8,
}

/// The held messages that this input may no longer pair with.
#[derive(Default)]
struct Taken {
    /// A bit for each that it has paired. Each stands in for one message at most, so an input that
    /// has twice what the archive has once adds it once.
    paired: FxHashMap<u64, [u64; PAGE as usize / 64]>,
}

impl Taken {
    #[inline]
    fn has(&self, position: u64) -> bool {
        let page = self.paired.get(&(position / PAGE));
        page.is_some_and(|page| page[(position % PAGE / 64) as usize] >> (position % 64) & 1 == 1)
    }
}

/// The archive's segments as the write found them.
struct Stored {
    segments: Vec<Segment>,
    /// Each segment's first position, and then the one after the last.
    firsts: Vec<u64>,
}

impl Stored {
    fn end(&self) -> u64 {
        self.firsts[self.segments.len()]
    }

    /// The segment and the ordinal of a position, unless this write added it.
    #[inline]
    fn locate(&self, position: u64) -> Option<(&Segment, u32)> {
        let place = self.firsts.partition_point(|&first| first <= position) - 1;
        Some((self.segments.get(place)?, (position - self.firsts[place]) as u32))
    }

    #[inline]
    fn is_deleted(&self, position: u64) -> bool {
        self.locate(position).is_some_and(|(segment, ordinal)| segment.is_deleted(ordinal))
    }
}

pub(super) struct Held {
    stored: Stored,
    /// Messages with a lower running number were stored by the readers of earlier releases.
    first_current_number: u64,
    /// The stored messages' blocks, in order. They are listed when the first input looks.
    unread: Option<Vec<UnreadBlock>>,
    /// The position of the next message to be added, and what that was when this input began.
    end: u64,
    input_start: u64,
    /// The added messages before this position are in the catalog.
    catalogued_end: u64,
    log: DigestLog,
    catalog: Catalog,
    taken: Taken,
    names: FxHashMap<NameHash, Box<str>>,
    name_bytes: usize,
    pub(super) nameless: NamelessChats,
}

impl Held {
    pub(super) fn new(store: &Snapshot, catalog_memory: usize) -> Result<Held> {
        let segments = store.reopen_segments()?;
        let mut firsts = vec![0];
        let mut end = 0;
        for segment in &segments {
            end += u64::from(segment.messages());
            firsts.push(end);
        }
        Ok(Held {
            stored: Stored { segments, firsts },
            first_current_number: store.manifest.first_number_of_current_readers(),
            unread: None,
            end,
            input_start: end,
            catalogued_end: end,
            log: DigestLog::new(&store.folder),
            catalog: Catalog::new(&store.folder, catalog_memory),
            taken: Taken::default(),
            names: FxHashMap::default(),
            name_bytes: 0,
            nameless: NamelessChats::default(),
        })
    }

    /// Whether anything came before this input.
    pub(super) fn has_any(&self) -> bool {
        self.input_start > 0
    }

    /// Whether the readers of an earlier release have stored any message.
    pub(super) fn has_earlier(&self) -> bool {
        let first = self.stored.segments.first();
        first.is_some_and(|first| first.first_number() < self.first_current_number)
    }

    pub(super) fn note_deletions(&mut self, manifest: &Manifest) {
        for (segment, entry) in self.stored.segments.iter_mut().zip(&manifest.segments) {
            segment.entry.deleted.clone_from(&entry.deleted);
        }
    }

    pub(super) fn begin_input(&mut self) {
        self.input_start = self.end;
        self.taken = Taken::default();
        self.catalog.begin_input();
    }

    /// Notes a message that is being added, for the inputs to come.
    #[inline]
    pub(super) fn push(&mut self, digest: Digest) -> Result<()> {
        self.end += 1;
        self.log.push(self.end - 1, digest)
    }

    /// Keeps the names of a message that is being added, which its digest has only as hashes.
    pub(super) fn note_names(&mut self, digest: &Digest, message: &Message) {
        for (hash, name) in [(digest.chat.name, message.chat()), (digest.sender, message.sender())]
        {
            if let Some(name) = name
                && self.name_bytes + name.len() < MAX_NAME_BYTES
                && !self.names.contains_key(&hash)
            {
                self.name_bytes += name.len() + 32;
                self.names.insert(hash, name.into());
            }
        }
    }

    /// Makes sure that the catalog has every held message that may be one of those `wanted`.
    pub(super) fn prepare(&mut self, wanted: &Wanted) -> Result<()> {
        for position in self.catalogued_end..self.input_start {
            if let Some(digest) = self.log.get(position)? {
                self.catalog.insert(entry_of(&digest, position))?;
            }
        }
        self.catalogued_end = self.input_start;

        let mut unread = self.unread.take().unwrap_or_else(|| self.list_blocks());
        let is_wanted = |it: &mut UnreadBlock| {
            let segment = &self.stored.segments[it.segment];
            let is_earlier = segment.first_number() < self.first_current_number;
            match wanted.need(&it.bounds, it.chats, is_earlier) {
                Need::No => false,
                Need::Yes => true,
                Need::Perhaps => {
                    it.searches += 1;
                    let details = segment.passing_details(it.block);
                    it.searches > MAX_SEARCHES || details.is_ok_and(|it| wanted.is_among(&it))
                }
            }
        };
        let blocks = Vec::from_iter(unread.extract_if(.., is_wanted));
        self.unread = Some(unread);
        blocks.iter().try_for_each(|block| self.read_block(block))?;
        self.catalog.sort()
    }

    #[cfg(test)]
    pub(super) fn blocks_read(&self) -> usize {
        self.unread.as_ref().map_or(0, |unread| self.list_blocks().len() - unread.len())
    }

    fn list_blocks(&self) -> Vec<UnreadBlock> {
        let mut blocks = Vec::new();
        for (place, segment) in self.stored.segments.iter().enumerate() {
            let first = self.stored.firsts[place];
            for block in 0..segment.block_count() {
                let ordinals = segment.ordinals(block);
                blocks.push(UnreadBlock {
                    segment: place,
                    block,
                    positions: first + u64::from(ordinals.start)..first + u64::from(ordinals.end),
                    bounds: segment.narrow_bounds(block),
                    chats: segment.chats(block),
                    searches: 0,
                });
            }
        }
        blocks
    }

    fn read_block(&mut self, block: &UnreadBlock) -> Result<()> {
        let segment = &self.stored.segments[block.segment];
        let mut cursor = Cursor::passing(segment);
        for (position, ordinal) in block.positions.clone().zip(segment.ordinals(block.block)) {
            // A damaged block holds nothing here, so importing its messages again brings them back.
            let Ok(NumberedMessage { number, message }) = cursor.message(ordinal) else {
                self.log.push(position, Digest { flags: GONE, ..Digest::default() })?;
                continue;
            };
            let mut digest = Digest::of(&message).numbered(number);
            self.nameless.identify(&mut digest, number);
            self.catalog.insert(entry_of(&digest, position))?;
            if number < self.first_current_number && !digest.is_bare() {
                digest.flags |= EARLIER;
                let entry = |time| Entry::new(time, ANY_TEXT, digest.chat.name, 0, position);
                self.catalog.insert(entry(digest.time))?;
                // A mail's date may have been misread, but its id has not.
                if has_mail_id(&message) && digest.time != digest.id {
                    self.catalog.insert(entry(digest.id))?;
                }
            }
            self.log.push(position, digest)?;
        }
        Ok(())
    }

    /// Adds to `found` the positions of up to `most` free messages that answer `question`.
    #[inline]
    pub(super) fn find(
        &mut self,
        question: Question,
        most: usize,
        is_wanted: impl Fn(&Entry) -> bool,
        found: &mut Vec<u64>,
    ) {
        let is_free = |position| !self.taken.has(position) && !self.stored.is_deleted(position);
        self.catalog.find(question, most, is_free, is_wanted, found);
    }

    pub(super) fn is_paired(&self, position: u64) -> bool {
        self.taken.has(position)
    }

    /// Whether the message at this position is still to be paired, and earlier readers stored it.
    pub(super) fn is_free_and_earlier(&mut self, position: u64) -> Result<bool> {
        Ok(!self.is_paired(position) && self.digest(position)?.is_some_and(|it| it.is(EARLIER)))
    }

    #[inline]
    pub(super) fn pair(&mut self, position: u64) {
        let page = self.taken.paired.entry(position / PAGE).or_default();
        page[(position % PAGE / 64) as usize] |= 1 << (position % 64);
    }

    /// The digest at this position, unless that is past the messages from before this input.
    pub(super) fn digest(&mut self, position: u64) -> Result<Option<Digest>> {
        if position >= self.input_start {
            return Ok(None);
        }
        if self.stored.is_deleted(position) {
            return Ok(Some(Digest { flags: GONE, ..Digest::default() }));
        }
        if let Some(digest) = self.log.get(position)? {
            return Ok(Some(digest));
        }
        let Some(unread) = &mut self.unread else { return Ok(None) };
        let block = unread.remove(unread.partition_point(|block| block.positions.end <= position));
        self.read_block(&block)?;
        self.log.get(position)
    }

    /// The message at this position, if the archive held it before this write and it can be read.
    pub(super) fn stored_message(&self, position: u64) -> Option<NumberedMessage> {
        let (segment, ordinal) = self.stored.locate(position)?;
        Cursor::passing(segment).message(ordinal).ok()
    }

    /// A message with only the chat and the sender of the one at this position, as far as they are known.
    pub(super) fn names_at(&self, position: u64, digest: &Digest) -> Message {
        if position < self.stored.end() {
            return self.stored_message(position).map(|it| it.message).unwrap_or_default();
        }
        let name = |hash| self.names.get(&hash).map(|name| name.to_string());
        Message { chat: name(digest.chat.name), sender: name(digest.sender), ..Message::default() }
    }
}

fn entry_of(digest: &Digest, position: u64) -> Entry {
    Entry::new(digest.time, digest.text, digest.chat.name, digest.whole(), position)
}

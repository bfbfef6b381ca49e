//! The units of words already met. Text repeats its words, so most need no splitting.
//!
//! Each word has one record, with its text, its units and any *notes* that the encoder's caller
//! keeps about it. The records lie end to end in the order in which the words came, which keeps the
//! common ones close together, and a hash table of four bytes a bucket leads to them. Text, units
//! and notes are compared or copied at a fixed width that nearly all words fit in, since a branch on
//! a length could not be predicted.

use xxhash_rust::xxh3::xxh3_64;

/// How much of a word is compared at once, and how many units and notes are copied at once.
const HEAD_BYTES: usize = 32;
const HEAD_UNITS: usize = 8;
const HEAD_NOTES: usize = 4;

/// A record begins with the number of its bytes of text, of its units and of its notes.
const COUNTS: usize = 3;
/// Records start at multiples of this.
const ALIGNMENT: usize = 4;
/// The zeros after the last record, which let it be read at a fixed width too.
const SLACK: usize = 64;

/// A bucket is 0, or has a record's start over [`ALIGNMENT`] in these bits and part of its hash above.
const START_BITS: u32 = 24;
/// A word that finds this many buckets taken is not cached, so that no input makes look-ups slow.
const MAX_PROBES: usize = 32;
/// Records that outgrow this get all their room at once, so that they are not moved again and again.
const SMALL_BYTES: usize = 256 << 10;

/// The most words that are warmed at one time.
pub(super) const GROUP: usize = 64;

type Head = [u64; HEAD_BYTES / 8];

/// For each length, ones over that many bytes.
static MASKS: [[u8; HEAD_BYTES]; HEAD_BYTES + 1] = {
    let mut masks = [[0; HEAD_BYTES]; HEAD_BYTES + 1];
    let mut at = 0;
    while at < (HEAD_BYTES + 1) * HEAD_BYTES {
        if at % HEAD_BYTES < at / HEAD_BYTES {
            masks[at / HEAD_BYTES][at % HEAD_BYTES] = 0xFF;
        }
        at += 1;
    }
    masks
};

/// A word in a buffer that goes on for at least [`HEAD_BYTES`] from the word's start.
#[derive(Clone, Copy)]
pub(super) struct PaddedWord<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) length: usize,
}

impl PaddedWord<'_> {
    /// Its first bytes, and zeros after its end.
    #[inline]
    fn head(self) -> Head {
        let mask: Head = bytemuck::cast(MASKS[self.length.min(HEAD_BYTES)]);
        let bytes: Head = bytemuck::pod_read_unaligned(&self.bytes[..HEAD_BYTES]);
        std::array::from_fn(|at| bytes[at] & mask[at])
    }

    #[inline]
    pub(super) fn hash(self) -> u64 {
        if self.length > HEAD_BYTES {
            return xxh3_64(&self.bytes[..self.length]);
        }
        let fold = |a: u64, b: u64| {
            let product =
                u128::from(a ^ 0x9E37_79B9_7F4A_7C15) * u128::from(b ^ 0xC2B2_AE3D_27D4_EB4F);
            product as u64 ^ (product >> 64) as u64
        };
        let [a, b, c, d] = self.head();
        fold(a, b) ^ fold(c, d).rotate_left(17)
    }

    #[inline]
    fn equals(self, other: PaddedWord) -> bool {
        let other_head = PaddedWord { length: self.length, ..other }.head();
        let differences = self.head().iter().zip(other_head).fold(0, |all, (a, b)| all | a ^ b);
        differences == 0
            && self.length == other.length
            && (self.length <= HEAD_BYTES
                || self.bytes[..self.length] == other.bytes[..self.length])
    }
}

/// The bytes from a record's start on.
#[derive(Clone, Copy)]
pub(super) struct Record<'a>(&'a [u8]);

impl<'a> Record<'a> {
    #[inline]
    fn word(self) -> PaddedWord<'a> {
        PaddedWord { bytes: &self.0[COUNTS..], length: self.0[0].into() }
    }

    fn size(self) -> usize {
        let [bytes, units, notes] = [self.0[0], self.0[1], self.0[2]].map(usize::from);
        (COUNTS + bytes + 2 * units + 4 * notes).next_multiple_of(ALIGNMENT)
    }

    #[inline]
    pub(super) fn append(self, units: &mut Vec<u16>, notes: &mut Vec<u32>) {
        let [bytes, unit_count, note_count] = [self.0[0], self.0[1], self.0[2]].map(usize::from);
        let rest = &self.0[COUNTS + bytes..];
        append_values::<u16, HEAD_UNITS>(rest, unit_count, units);
        append_values::<u32, HEAD_NOTES>(&rest[2 * unit_count..], note_count, notes);
    }
}

/// Appends the `count` values that `bytes` begin with. `bytes` has room for `HEAD` at least.
#[inline]
fn append_values<T: bytemuck::Pod, const HEAD: usize>(bytes: &[u8], count: usize, to: &mut Vec<T>) {
    let length = to.len();
    if count <= HEAD {
        let head: [T; HEAD] = bytemuck::pod_read_unaligned(&bytes[..size_of::<[T; HEAD]>()]);
        to.extend_from_slice(&head);
        to.truncate(length + count);
    } else {
        to.resize(length + count, T::zeroed());
        let room: &mut [u8] = bytemuck::cast_slice_mut(&mut to[length..]);
        room.copy_from_slice(&bytes[..room.len()]);
    }
}

pub(crate) struct WordCache {
    buckets: Vec<u32>,
    /// [`ALIGNMENT`] unused bytes, so that no record starts at 0, the records, and [`SLACK`].
    records: Vec<u8>,
    words: usize,
    /// The most bytes of records. The buckets take at most a third as much again.
    room: usize,
}

impl WordCache {
    /// A cache that starts afresh when it takes about `bytes`.
    pub(crate) fn new(bytes: usize) -> WordCache {
        WordCache {
            buckets: vec![0; 1024],
            records: vec![0; ALIGNMENT + SLACK],
            words: 0,
            room: (bytes / 4 * 3).min(ALIGNMENT << START_BITS),
        }
    }

    #[inline]
    fn bucket(&self, hash: u64, step: usize) -> usize {
        ((hash >> 32) as usize + step) & (self.buckets.len() - 1)
    }

    #[inline]
    fn start_in(bucket: u32) -> usize {
        (bucket % (1 << START_BITS)) as usize * ALIGNMENT
    }

    /// Reads the buckets of these hashes and then their records, with no branch in between. The
    /// reads then wait for memory together, where look-ups would wait one after another.
    #[inline]
    pub(super) fn warm(&self, hashes: &[u64]) {
        let mut buckets = [0u32; GROUP];
        for (bucket, &hash) in buckets.iter_mut().zip(hashes) {
            *bucket = self.buckets[self.bucket(hash, 0)];
        }
        let mut all = 0;
        for &bucket in &buckets[..hashes.len()] {
            let start = WordCache::start_in(bucket);
            all ^= self.records[start] ^ self.records[start + COUNTS + HEAD_BYTES];
        }
        std::hint::black_box(all);
    }

    #[inline]
    pub(super) fn find(&self, word: PaddedWord, hash: u64) -> Option<Record<'_>> {
        for step in 0..MAX_PROBES {
            let bucket = self.buckets[self.bucket(hash, step)];
            if bucket == 0 {
                break;
            }
            if (bucket ^ hash as u32) >> START_BITS == 0 {
                let record = Record(&self.records[WordCache::start_in(bucket)..]);
                if word.equals(record.word()) {
                    return Some(record);
                }
            }
        }
        None
    }

    /// For a cache that only numbers words: the number of the word that `bytes` hold from `start`
    /// on, or `None` if it is not known, and has now been given `next`.
    #[cfg(feature = "archive")]
    #[inline]
    pub(crate) fn number(&mut self, bytes: &mut Vec<u8>, start: usize, next: u32) -> Option<u32> {
        let end = bytes.len();
        bytes.extend_from_slice(&[0; HEAD_BYTES]);
        let word = PaddedWord { bytes: &bytes[start..], length: end - start };
        let hash = word.hash();
        let number = self.find(word, hash).map(|record| {
            bytemuck::pod_read_unaligned(&record.0[COUNTS + word.length..][..size_of::<u32>()])
        });
        bytes.truncate(end);
        if number.is_none() {
            self.insert(&bytes[start..], hash, &[], &[next]);
        }
        number
    }

    /// Remembers a word that it lacks, unless that is too long.
    pub(super) fn insert(&mut self, word: &[u8], hash: u64, units: &[u16], notes: &[u32]) {
        let counts: [usize; COUNTS] = [word.len(), units.len(), notes.len()];
        if counts.iter().any(|&count| count > usize::from(u8::MAX)) {
            return;
        }
        self.make_room();
        let start = self.records.len() - SLACK;
        if !self.link(hash, start) {
            return;
        }
        self.records.truncate(start);
        self.records.extend_from_slice(&counts.map(|count| count as u8));
        self.records.extend_from_slice(word);
        self.records.extend_from_slice(bytemuck::cast_slice(units));
        self.records.extend_from_slice(bytemuck::cast_slice(notes));
        let end = self.records.len().next_multiple_of(ALIGNMENT);
        self.records.extend_from_slice(&[0; ALIGNMENT + SLACK]);
        self.records.truncate(end + SLACK);
        self.words += 1;
    }

    fn make_room(&mut self) {
        /// More than the largest record and the slack after it.
        const SPARE: usize = 2048;
        let is_crowded = self.words * 2 > self.buckets.len();
        let can_grow = 2 * size_of_val(&self.buckets[..]) <= self.room / 3;
        if self.records.len() >= self.room || is_crowded && !can_grow {
            self.records.truncate(ALIGNMENT + SLACK);
            self.buckets.fill(0);
            self.words = 0;
        } else if is_crowded {
            // Moving every word is dear, so it is done as seldom as the room allows.
            let factor = if 4 * size_of_val(&self.buckets[..]) <= self.room / 3 { 4 } else { 2 };
            self.buckets = vec![0; self.buckets.len() * factor];
            let mut start = ALIGNMENT;
            while start < self.records.len() - SLACK {
                let record = Record(&self.records[start..]);
                let size = record.size();
                self.link(record.word().hash(), start);
                start += size;
            }
        } else if self.records.len() > SMALL_BYTES {
            self.records.reserve_exact(self.room + SPARE - self.records.len());
        }
    }

    /// Points a bucket at the record that starts here, and says whether one was free.
    fn link(&mut self, hash: u64, start: usize) -> bool {
        let mut near = (0..MAX_PROBES).map(|step| self.bucket(hash, step));
        let Some(free) = near.find(|&at| self.buckets[at] == 0) else { return false };
        self.buckets[free] = (hash as u32 >> START_BITS << START_BITS) | (start / ALIGNMENT) as u32;
        true
    }
}

//! The units of words already met. Text repeats its words, so most need no splitting.

/// A word is looked up by this many bytes, of which the last holds its length.
pub(super) const KEY_BYTES: usize = 48;
/// The most units that stand in the word's own record.
const INLINE: usize = 7;
/// What one word costs, its share of the buckets included.
pub(super) const BYTES_PER_WORD: usize = size_of::<CacheLine>() + 16;
/// A word that finds this many buckets taken is not cached, so that no input makes look-ups slow.
const MAX_PROBES: usize = 32;

/// The most words that are warmed at one time.
pub(super) const GROUP: usize = 32;

/// A word shorter than [`KEY_BYTES`], padded with zeros.
#[derive(Clone, Copy)]
pub(super) struct WordKey([u64; KEY_BYTES / 8]);

/// For each length, ones over that many bytes.
static MASKS: [[u8; KEY_BYTES]; KEY_BYTES] = {
    let mut masks = [[0; KEY_BYTES]; KEY_BYTES];
    let mut at = 0;
    while at < KEY_BYTES * KEY_BYTES {
        if at % KEY_BYTES < at / KEY_BYTES {
            masks[at / KEY_BYTES][at % KEY_BYTES] = 0xFF;
        }
        at += 1;
    }
    masks
};

impl WordKey {
    /// The key of the first `length` of `bytes`, unless that is too long for one.
    #[inline]
    pub(super) fn new(bytes: &[u8; KEY_BYTES], length: usize) -> Option<WordKey> {
        let mask: [u64; KEY_BYTES / 8] = bytemuck::cast(*MASKS.get(length)?);
        let bytes: [u64; KEY_BYTES / 8] = bytemuck::cast(*bytes);
        let mut words: [u64; KEY_BYTES / 8] = std::array::from_fn(|at| bytes[at] & mask[at]);
        words[KEY_BYTES / 8 - 1] |= ((length as u64) << 56).to_le();
        Some(WordKey(words))
    }

    #[inline]
    pub(super) fn hash(&self) -> u64 {
        let fold = |a: u64, b: u64| {
            let product =
                u128::from(a ^ 0x9E37_79B9_7F4A_7C15) * u128::from(b ^ 0xC2B2_AE3D_27D4_EB4F);
            product as u64 ^ (product >> 64) as u64
        };
        let [a, b, c, d, e, f] = self.0;
        fold(a ^ e.rotate_left(23), b ^ f) ^ fold(c, d).rotate_left(17)
    }

    #[inline]
    fn equals(&self, other: &WordKey) -> bool {
        self.0.iter().zip(other.0).fold(0, |differences, (a, b)| differences | a ^ b) == 0
    }
}

/// One cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct CacheLine {
    key: WordKey,
    /// The units, or if there are too many their place in `long`, in two halves; then their number.
    units: [u16; INLINE + 1],
}

/// A bucket holds a word's place plus one in its low bits, and part of its hash above them.
const PLACE_BITS: u32 = 21;

/// Records lie in the order in which words came, which keeps the common ones close together.
pub(super) struct WordCache {
    buckets: Vec<u32>,
    records: Vec<CacheLine>,
    long: Vec<u16>,
    capacity: usize,
}

impl WordCache {
    /// A cache that starts afresh when it holds `capacity` words.
    pub(super) fn new(capacity: usize) -> WordCache {
        let capacity = capacity.clamp(1, (1 << PLACE_BITS) - 1);
        WordCache { buckets: vec![0; 256], records: Vec::new(), long: Vec::new(), capacity }
    }

    /// The word's place, or else the free bucket for it if one is near.
    #[inline]
    fn probe(&self, key: &WordKey, hash: u64) -> Result<usize, Option<usize>> {
        for step in 0..MAX_PROBES {
            let at = ((hash >> 32) as usize + step) & (self.buckets.len() - 1);
            let bucket = self.buckets[at];
            if bucket == 0 {
                return Err(Some(at));
            }
            let place = (bucket % (1 << PLACE_BITS)) as usize - 1;
            if (bucket ^ hash as u32) >> PLACE_BITS == 0 && self.records[place].key.equals(key) {
                return Ok(place);
            }
        }
        Err(None)
    }

    /// Reads the buckets of these hashes and then their records, with no branch in between. The
    /// reads then wait for memory together, where look-ups would wait one after another.
    #[inline]
    pub(super) fn warm(&self, hashes: &[u64]) {
        let mut places = [0u32; GROUP];
        for (place, hash) in places.iter_mut().zip(hashes) {
            *place = self.buckets[(hash >> 32) as usize & (self.buckets.len() - 1)];
        }
        if !self.records.is_empty() {
            let record = |bucket: &u32| {
                &self.records[((bucket % (1 << PLACE_BITS)) as usize).saturating_sub(1)]
            };
            std::hint::black_box(
                places[..hashes.len()].iter().fold(0, |all, at| all ^ record(at).units[INLINE]),
            );
        }
    }

    /// Appends the units of a known word, and gives its place.
    #[inline]
    pub(super) fn append(&self, key: &WordKey, hash: u64, units: &mut Vec<u16>) -> Option<usize> {
        let place = self.probe(key, hash).ok()?;
        let known = &self.records[place].units;
        let count = usize::from(known[INLINE]);
        if count <= INLINE {
            // Copying all and then cutting back takes no branch on the count.
            let length = units.len();
            units.extend_from_slice(known);
            units.truncate(length + count);
        } else {
            let start = usize::from(known[0]) << 16 | usize::from(known[1]);
            units.extend_from_slice(&self.long[start..start + count]);
        }
        Some(place)
    }

    /// Remembers a new word, and gives its place, which may have been another word's.
    pub(super) fn insert(&mut self, key: WordKey, units: &[u16]) -> Option<usize> {
        if self.records.len() + self.long.len() * 2 / BYTES_PER_WORD >= self.capacity {
            self.records.clear();
            self.long.clear();
            self.buckets.fill(0);
        } else if self.records.len() * 2 > self.buckets.len() {
            self.buckets = vec![0; self.buckets.len() * 2];
            for place in 0..self.records.len() {
                self.link(self.records[place].key, place);
            }
        }
        let place = self.records.len();
        self.link(key, place)?;
        let mut record = CacheLine { key, units: [0; INLINE + 1] };
        if units.len() <= INLINE {
            record.units[..units.len()].copy_from_slice(units);
        } else {
            record.units[..2]
                .copy_from_slice(&[(self.long.len() >> 16) as u16, self.long.len() as u16]);
            self.long.extend_from_slice(units);
        }
        record.units[INLINE] = units.len() as u16;
        self.records.push(record);
        Some(place)
    }

    fn link(&mut self, key: WordKey, place: usize) -> Option<()> {
        let hash = key.hash();
        let at = self.probe(&key, hash).err()??;
        self.buckets[at] = (hash as u32 >> PLACE_BITS << PLACE_BITS) | (place as u32 + 1);
        Some(())
    }
}

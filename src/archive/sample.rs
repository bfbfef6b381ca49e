//! A fair sample of a stream of texts, in bounded memory, to train a table on.

use xxhash_rust::xxh3::xxh3_64;

use crate::error::Result;
use crate::store::{Cursor, Segment, Snapshot};

/// A long text is sampled in excerpts of about this many bytes. Many short excerpts say more about
/// the whole than a few long ones.
const EXCERPT_BYTES: usize = 512;

/// Excerpts are all kept until they fill the room. After that each new one gets in with the chance
/// that any earlier one has of still being there, and pushes out others at random.
pub(crate) struct TextSample {
    excerpts: Vec<Box<str>>,
    held: usize,
    room: usize,
    /// What all the excerpts so far would take.
    offered: u64,
    /// The bytes of text that it is a sample of.
    pub(crate) total_bytes: u64,
}

fn weight(excerpt: &str) -> usize {
    size_of::<Box<str>>() + excerpt.len()
}

impl TextSample {
    /// A sample for about `expected_bytes` of text, which takes at most `memory`.
    ///
    /// Training takes about five times as long for each byte as importing does, and twice the sample
    /// saves about half a percent of the codes. So the sample grows with the root of the text.
    pub(super) fn new(expected_bytes: u64, memory: usize) -> TextSample {
        let room = (256 * expected_bytes.isqrt()).max(2 << 20).min(memory as u64) as usize;
        TextSample { excerpts: Vec::new(), held: 0, room, offered: 0, total_bytes: 0 }
    }

    /// A sample of the live messages from all over the store.
    pub(super) fn of_store(store: &Snapshot, memory: usize) -> Result<TextSample> {
        let live_bytes = |segment: &Segment| {
            let live_share = segment.live_messages() as f64 / f64::from(segment.messages());
            (segment.text_bytes as f64 * live_share) as u64
        };
        let total_bytes = store.segments.iter().map(live_bytes).fold(0, u64::saturating_add);
        let mut sample = TextSample::new(total_bytes, memory);
        let stride = (total_bytes / (4 * sample.room as u64)).max(1) as usize;
        let blocks = store
            .segments
            .iter()
            .flat_map(|segment| (0..segment.block_count()).map(move |block| (segment, block)));
        let mut text = String::new();
        for (segment, block) in blocks.step_by(stride) {
            let mut cursor = Cursor::passing(segment);
            for ordinal in segment.ordinals(block).filter(|&ordinal| !segment.is_deleted(ordinal)) {
                text.clear();
                let decoded = segment.coding.decoder().decode(cursor.units(ordinal)?, &mut text);
                decoded.map_err(|_| segment.damage(block))?;
                sample.add(&text);
            }
        }
        if stride > 1 {
            sample.total_bytes = total_bytes;
        }
        Ok(sample)
    }

    /// The most bytes that it holds.
    pub(crate) fn room(&self) -> usize {
        self.room
    }

    pub(crate) fn add(&mut self, mut text: &str) {
        self.total_bytes += text.len() as u64;
        while !text.is_empty() {
            let excerpt;
            (excerpt, text) = text.split_at(excerpt_length(text));
            self.offered += weight(excerpt) as u64;
            if self.draw(0, self.offered) >= self.room as u64 {
                continue;
            }
            self.held += weight(excerpt);
            self.excerpts.push(excerpt.into());
            while self.held > self.room {
                let count = self.excerpts.len() as u64;
                self.held -= weight(&self.excerpts.swap_remove(self.draw(count, count) as usize));
            }
        }
    }

    /// A number below `limit` that looks random, and is the same whenever the texts are.
    fn draw(&self, salt: u64, limit: u64) -> u64 {
        xxh3_64([self.offered.to_le_bytes(), salt.to_le_bytes()].as_flattened()) % limit
    }

    pub(super) fn excerpts(&self) -> impl Iterator<Item = &str> + Clone {
        self.excerpts.iter().map(|excerpt| &**excerpt)
    }
}

/// Where the first excerpt of `text` ends: after a space if there is one near.
fn excerpt_length(text: &str) -> usize {
    if text.len() <= EXCERPT_BYTES {
        return text.len();
    }
    match memchr::memrchr(b' ', &text.as_bytes()[EXCERPT_BYTES / 2..EXCERPT_BYTES]) {
        Some(space) => EXCERPT_BYTES / 2 + space + 1,
        None => (0..=EXCERPT_BYTES).rev().find(|&end| text.is_char_boundary(end)).unwrap_or(0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_text_gets_its_share_of_the_room() {
        let mut sample = TextSample::new(0, 100_000);
        (0..20_000).for_each(|_| sample.add(&"a".repeat(100)));
        (0..20).for_each(|_| sample.add(&"ب".repeat(50_000)));
        (0..2000).for_each(|_| sample.add(&"c ".repeat(500)));
        assert_eq!(sample.total_bytes, 6_000_000);
        assert!(sample.excerpts().map(weight).sum::<usize>() <= 100_000);
        for letter in ['a', 'ب', 'c'] {
            let own = sample.excerpts().filter(|excerpt| excerpt.starts_with(letter));
            let bytes: usize = own.map(str::len).sum();
            assert!((20_000..45_000).contains(&bytes), "{letter}: {bytes}");
        }
    }
}

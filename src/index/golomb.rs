//! Streams of numbers in exponential Golomb codes, lowest bit first.
//!
//! The code of `value` in order `k` is made from `value + 2^k`. If that has `n` bits below its top
//! one, the code is `n - k` zeros, a one, and those `n` bits. So a value under `2^k` takes `k + 1`
//! bits, and each doubling takes two more. That suits the gaps between the messages that hold a
//! word, which are small within a conversation and huge between conversations.

/// The bits that say which order a list's gaps have.
const ORDER_BITS: u32 = 5;
/// An unaligned read of eight bytes gives at least this many bits.
const PEEKED_BITS: u32 = 57;

/// The order that suits the first of `count` numbers below `limit`.
fn first_order(count: usize, limit: u32) -> u32 {
    (limit / count as u32).max(1).ilog2()
}

/// The order in which `gaps` take the fewest bits. It lies just under their mean length in bits.
fn best_order(gaps: impl ExactSizeIterator<Item = u32> + Clone) -> u32 {
    let lengths: u64 = gaps.clone().map(|gap| u64::from(u32::BITS - gap.leading_zeros())).sum();
    let mean = (lengths / gaps.len() as u64).min(31) as u32;
    let bits = |order: u32| {
        let length = |gap: u32| 2 * (u64::from(gap) + (1 << order)).ilog2() + 1 - order;
        gaps.clone().map(|gap| u64::from(length(gap))).sum::<u64>()
    };
    (mean.saturating_sub(2)..=mean).min_by_key(|&order| bits(order)).unwrap_or(0)
}

#[derive(Default)]
pub(super) struct BitWriter {
    bytes: Vec<u8>,
    /// The bits that are not yet in `bytes`, of which there are fewer than 32.
    pending: u64,
    pending_bits: u32,
}

impl BitWriter {
    pub(super) fn clear(&mut self) {
        self.align().clear();
    }

    /// Appends `value`, which fits in `count` bits. Those are at most 32.
    #[inline]
    pub(super) fn bits(&mut self, value: u32, count: u32) {
        self.pending |= u64::from(value) << self.pending_bits;
        self.pending_bits += count;
        if self.pending_bits >= 32 {
            self.bytes.extend((self.pending as u32).to_le_bytes());
            self.pending >>= 32;
            self.pending_bits -= 32;
        }
    }

    #[inline]
    fn code(&mut self, value: u32, order: u32) {
        let shifted = u64::from(value) + (1 << order);
        let length = shifted.ilog2();
        self.bits(0, length - order);
        self.bits(1, 1);
        self.bits((shifted - (1 << length)) as u32, length);
    }

    /// Appends a number that is likely to be small.
    #[inline]
    pub(super) fn number(&mut self, value: u32) {
        self.code(value, 0);
    }

    /// Appends distinct numbers in rising order, but not how many they are. `limit` says how large
    /// they are likely to get.
    pub(super) fn rising(&mut self, values: &[u32], limit: u32) {
        let Some(&first) = values.first() else { return };
        self.code(first, first_order(values.len(), limit));
        if values.len() > 1 {
            let gaps = values.windows(2).map(|pair| pair[1] - pair[0] - 1);
            let order = best_order(gaps.clone());
            self.bits(order, ORDER_BITS);
            gaps.for_each(|gap| self.code(gap, order));
        }
    }

    /// Fills the last byte with zeros, and gives all the bytes.
    pub(super) fn align(&mut self) -> &mut Vec<u8> {
        self.bytes.extend(&self.pending.to_le_bytes()[..self.pending_bits.div_ceil(8) as usize]);
        self.pending = 0;
        self.pending_bits = 0;
        &mut self.bytes
    }
}

/// Reads what a [`BitWriter`] wrote. Other bytes give meaningless numbers, but never a panic.
#[derive(Clone)]
pub(super) struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> BitReader<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> BitReader<'a> {
        BitReader { bytes, position: 0 }
    }

    /// The next [`PEEKED_BITS`] or more. Past the end they are zeros.
    #[inline]
    fn peek(&self) -> u64 {
        let start = self.position / 8;
        let word = match self.bytes.get(start..start + 8) {
            Some(bytes) => u64::from_le_bytes(bytemuck::pod_read_unaligned(bytes)),
            None => last_bytes(self.bytes.get(start..).unwrap_or_default()),
        };
        word >> (self.position % 8)
    }

    #[inline]
    pub(super) fn bits(&mut self, count: u32) -> u32 {
        let value = self.peek() & ((1 << count) - 1);
        self.position += count as usize;
        value as u32
    }

    #[inline]
    fn code(&mut self, order: u32) -> u32 {
        let word = self.peek();
        let zeros = word.trailing_zeros();
        let length = zeros + order;
        self.position += zeros as usize + 1;
        let rest =
            if zeros + 1 + length <= PEEKED_BITS { word >> (zeros + 1) } else { self.peek() };
        self.position += length as usize;
        let top = 1u64.wrapping_shl(length);
        (rest & (top - 1) | top).wrapping_sub(1 << order) as u32
    }

    /// The next few codes. They mostly lie in one word, so each need not wait for a read of its own.
    #[inline(always)]
    fn codes<const COUNT: usize>(&mut self, order: u32) -> [u32; COUNT] {
        let mut word = self.peek();
        let mut used = 0;
        let values = std::array::from_fn(|_| {
            let zeros = word.trailing_zeros();
            let top = 1u64.wrapping_shl(zeros + order);
            let value = (word.wrapping_shr(zeros + 1) & (top - 1) | top).wrapping_sub(1 << order);
            word = word.wrapping_shr(2 * zeros + order + 1);
            used += 2 * zeros + order + 1;
            value as u32
        });
        if used > PEEKED_BITS {
            return std::array::from_fn(|_| self.code(order));
        }
        self.position += used as usize;
        values
    }

    /// Reads a [`BitReader::number`] for each of `counts`, which gets one more than that.
    #[inline]
    pub(super) fn counts(&mut self, counts: &mut [u8]) {
        let mut reader = self.clone();
        let count = |number: u32| (number as u8).saturating_add(1);
        let (fives, rest) = counts.as_chunks_mut::<5>();
        for five in fives {
            *five = reader.codes(0).map(count);
        }
        rest.fill_with(|| count(reader.number()));
        *self = reader;
    }

    #[inline]
    pub(super) fn number(&mut self) -> u32 {
        self.code(0)
    }

    /// Appends the `count` numbers that [`BitWriter::rising`] wrote with the same `limit`.
    #[inline]
    pub(super) fn rising(&mut self, count: usize, limit: u32, values: &mut Vec<u32>) {
        if count == 0 {
            return;
        }
        // A copy stays in registers, where `self` might change with each value that is stored.
        let mut reader = self.clone();
        let mut value = reader.code(first_order(count, limit));
        values.push(value);
        if count > 1 {
            let order = reader.bits(ORDER_BITS);
            let start = values.len();
            values.resize(start + count - 1, 0);
            let mut after = |gap: u32| {
                value = value.saturating_add(gap.saturating_add(1));
                value
            };
            let (pairs, odd) = values[start..].as_chunks_mut::<2>();
            for pair in pairs {
                *pair = reader.codes(order).map(&mut after);
            }
            odd.fill_with(|| after(reader.code(order)));
        }
        *self = reader;
    }

    /// Moves on to the start of a byte, and then by `bytes` more.
    pub(super) fn skip_bytes(&mut self, bytes: usize) {
        self.position = (self.position.div_ceil(8) + bytes) * 8;
    }
}

#[cold]
fn last_bytes(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn numbers_and_lists_of_any_size_come_back() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let limit = u32::MAX >> rng.u32(..32);
            let number = rng.choice([0, limit, limit / 3]).unwrap();
            let count = rng.choice([0, 1, 2, 9, 300]).unwrap();
            let list = BTreeSet::from_iter((0..count).map(|_| rng.u32(..=limit) >> rng.u32(..3)));
            let list = Vec::from_iter(list);
            let mut writer = BitWriter::default();
            writer.number(number);
            writer.rising(&list, limit);
            let counts = Vec::from_iter(list.iter().map(|_| (rng.u8(..) >> rng.u8(..8)).max(1)));
            counts.iter().for_each(|&count| writer.number(u32::from(count) - 1));
            writer.align().push(0xFF);
            writer.number(number);

            let mut reader = BitReader::new(writer.align());
            let mut read = Vec::new();
            assert_eq!(reader.number(), number);
            reader.rising(list.len(), limit, &mut read);
            let mut read_counts = vec![0; counts.len()];
            reader.counts(&mut read_counts);
            assert_eq!(read_counts, counts);
            reader.skip_bytes(1);
            assert_eq!((read, reader.number()), (list, number));
        }
    }
}

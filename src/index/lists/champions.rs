//! The messages that rank highest for a common word, so that its first hits take no pass over its list.
//!
//! BM25 prefers a message that is short and repeats the word. How it weighs the two depends on the
//! mean length in all that is searched, which is not known when an index is written. So the
//! *champions* are only a good guess, made with the segment's own mean. With them come the
//! *runners-up*: the few other messages that no other beats in both length and count. A search
//! scores both, and if no runner-up reaches its first places, then no other message can.

use std::collections::BinaryHeap;

use super::Postings;
use crate::index::golomb::{BitReader, BitWriter};
use crate::index::lengths::Lengths;

/// A list has this many champions, or one for every so many messages if that is more.
const MIN_CHAMPIONS: usize = 32;
const MESSAGES_PER_CHAMPION: usize = 512;

/// Of the messages that are no champions and hold the word `count` times, the first among the shortest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RunnerUp {
    /// Its length, as [`Lengths::grade`] gives it.
    pub(crate) grade: u8,
    pub(crate) ordinal: u32,
    pub(crate) count: u8,
}

pub(crate) struct Champions {
    postings: Postings,
    /// For every other message of the list, one of these is no longer and has no lower count.
    pub(crate) runners_up: Vec<RunnerUp>,
}

impl Champions {
    pub(super) fn all(postings: Postings) -> Champions {
        Champions { postings, runners_up: Vec::new() }
    }

    /// `lengths` has those of all the segment's messages, which hold `mean_words` on average.
    pub(super) fn choose(all: &Postings, lengths: Lengths, mean_words: f32) -> Champions {
        // BM25 with its usual weight for length orders messages by this cost, the lowest first.
        let costs: [f32; 256] =
            std::array::from_fn(|grade| mean_words + 3.0 * Lengths::words(grade as u8) as f32);
        let wanted = MIN_CHAMPIONS.max(all.len() / MESSAGES_PER_CHAMPION);
        let mut best = BinaryHeap::with_capacity(wanted);
        let mut runners_up = [None::<RunnerUp>; Postings::MAX_COUNT as usize + 1];
        // In a loop of their own, the reads of the lengths wait for memory together.
        let grades = Vec::from_iter(all.ordinals.iter().map(|&ordinal| lengths.grade(ordinal)));
        for ((ordinal, count), grade) in all.iter().zip(grades) {
            // Nearly every message is no better than one that has lost already.
            if runners_up[usize::from(count)].is_some_and(|known| known.grade <= grade) {
                continue;
            }
            // The bits of floats that are not negative sort as the floats do.
            let cost = (costs[usize::from(grade)] / f32::from(count)).to_bits();
            let mut message = (cost, RunnerUp { grade, ordinal, count });
            if best.len() < wanted {
                best.push(message);
                continue;
            }
            if let Some(mut worst) = best.peek_mut().filter(|worst| cost < worst.0) {
                std::mem::swap(&mut *worst, &mut message);
            }
            let (_, loser) = message;
            let known = &mut runners_up[usize::from(loser.count)];
            if known.is_none_or(|known| loser < known) {
                *known = Some(loser);
            }
        }

        let mut best = best.into_vec();
        best.sort_unstable_by_key(|(_, champion)| champion.ordinal);
        let mut champions = Champions { postings: Postings::default(), runners_up: Vec::new() };
        for (_, champion) in best {
            champions.postings.push(champion.ordinal, champion.count);
        }
        for runner_up in runners_up.into_iter().rev().flatten() {
            if champions.runners_up.last().is_none_or(|higher| runner_up.grade < higher.grade) {
                champions.runners_up.push(runner_up);
            }
        }
        champions
    }

    /// The champions in order.
    pub(crate) fn ordinals(&self) -> &[u32] {
        &self.postings.ordinals
    }

    /// How often each holds the word.
    pub(crate) fn counts(&self) -> &[u8] {
        &self.postings.counts
    }

    pub(super) fn write(&self, messages: u32, bits: &mut BitWriter) {
        bits.number(self.postings.len() as u32);
        self.postings.write(messages, bits);
        bits.number(self.runners_up.len() as u32);
        for runner_up in &self.runners_up {
            bits.bits(runner_up.grade.into(), 8);
            bits.bits(runner_up.ordinal, 32);
            bits.bits(runner_up.count.into(), 6);
        }
    }

    pub(super) fn read(bits: &mut BitReader, messages: u32) -> Champions {
        let length = bits.number().min(messages) as usize;
        let postings = Postings::read(bits, length, messages);
        let runners_up = (0..bits.number().min(Postings::MAX_COUNT.into())).map(|_| RunnerUp {
            grade: bits.bits(8) as u8,
            ordinal: bits.bits(32),
            count: bits.bits(6) as u8,
        });
        Champions { postings, runners_up: runners_up.collect() }
    }
}

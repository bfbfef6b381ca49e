//! The command's allocator: mimalloc, behind a few megabytes that are handed out in order.
//!
//! A search is over in milliseconds and needs little memory, but Linux has to clear each page that
//! it touches. Small pages cost a fault each, and mimalloc scatters its first blocks over four or
//! more huge ones, which took a third of a search's time. Laid end to end they fit in one or two.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use mimalloc::MiMalloc;

use crate::system;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator::new();

const HUGE_PAGE: usize = 2 << 20;
/// The bytes that are handed out in order. None of them is used twice.
const FRONT: usize = 4 * HUGE_PAGE;

/// A write with less than this has no room for huge pages, nor for the freed memory that mimalloc
/// keeps.
const ROOMY: usize = 512 << 20;

/// Prepares for a write that has to stay within `memory` bytes. Call it before starting a thread.
pub fn stay_within(memory: usize) {
    // The bindings do not name these two options.
    const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;
    const MINIMAL_PURGE_KIB: libmimalloc_sys::mi_option_t = 44;
    ALLOCATOR.used.store(FRONT, Relaxed);
    if memory < ROOMY {
        system::refuse_huge_pages();
        // SAFETY: the options exist, and no other thread is running to read them.
        unsafe {
            libmimalloc_sys::mi_option_set(PURGE_DELAY, 0);
            libmimalloc_sys::mi_option_set(MINIMAL_PURGE_KIB, 64);
        }
    }
}

struct Allocator {
    /// How many bytes of the front are given away. It never falls, so the rest are still zero.
    used: AtomicUsize,
    /// The front, and room to start it on a huge page.
    bytes: UnsafeCell<[u8; FRONT + HUGE_PAGE]>,
}

// SAFETY: each byte is given to one caller only, by an atomic change of `used`.
unsafe impl Sync for Allocator {}

impl Allocator {
    const fn new() -> Allocator {
        Allocator { used: AtomicUsize::new(0), bytes: UnsafeCell::new([0; FRONT + HUGE_PAGE]) }
    }

    #[inline]
    fn front(&self) -> *mut u8 {
        let bytes = self.bytes.get().cast::<u8>();
        bytes.wrapping_add(bytes.addr().wrapping_neg() % HUGE_PAGE)
    }

    /// How far into the front a block lies, unless it is mimalloc's.
    #[inline]
    fn offset_of(&self, block: *mut u8) -> Option<usize> {
        Some(block.addr().wrapping_sub(self.front().addr())).filter(|&offset| offset < FRONT)
    }

    /// The next bytes of the front, if it has that many left.
    #[inline]
    fn take(&self, layout: Layout) -> Option<*mut u8> {
        let start = |used: usize| (used + layout.align() - 1) & !(layout.align() - 1);
        let after = |used| {
            let end = start(used).checked_add(layout.size())?;
            (end <= FRONT && layout.align() <= HUGE_PAGE).then_some(end)
        };
        let used = self.used.fetch_update(Relaxed, Relaxed, after).ok()?;
        if used == 0 {
            system::ask_for_huge_pages(self.front(), FRONT);
        }
        Some(self.front().wrapping_add(start(used)))
    }

    /// Lengthens the bytes given away from `end` to `new_end`, if nothing has been put after them.
    fn extend(&self, end: usize, new_end: usize) -> bool {
        new_end <= FRONT && self.used.compare_exchange(end, new_end, Relaxed, Relaxed).is_ok()
    }
}

// SAFETY: a block of the front is aligned, lies within it and overlaps no other. Every other block
// comes from mimalloc and goes back to it, and the address tells the two apart.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        self.take(layout).unwrap_or_else(|| unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        self.take(layout).unwrap_or_else(|| unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if self.offset_of(block).is_none() {
            // SAFETY: the block is mimalloc's.
            unsafe { MiMalloc.dealloc(block, layout) }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let Some(offset) = self.offset_of(block) else {
            // SAFETY: the block is mimalloc's.
            return unsafe { MiMalloc.realloc(block, layout, size) };
        };
        if size <= layout.size() || self.extend(offset + layout.size(), offset + size) {
            return block;
        }
        // SAFETY: the caller vouches for the new layout, and the new block is longer than the old
        // one and apart from it.
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, layout.size());
            }
            moved
        }
    }
}

#[cfg(test)]
mod tests {
    use std::slice;

    use fastrand::Rng;

    use super::*;

    /// Takes, resizes and frees blocks at random, each filled with a byte of its own, until well
    /// past the end of the front. Says how many began in the front.
    fn churn(allocator: &Allocator, seed: u64) -> usize {
        let (mut rng, mut held, mut in_front) = (Rng::with_seed(seed), Vec::new(), 0);
        for _ in 0..1500 {
            let layout = Layout::from_size_align(rng.usize(1..9000), 1 << rng.u8(..13)).unwrap();
            let (size, mark) = (rng.usize(1..9000), rng.u8(1..));
            // SAFETY: no size is zero, and each block is used within its current layout.
            unsafe {
                let block = allocator.alloc_zeroed(layout);
                in_front += usize::from(allocator.offset_of(block).is_some());
                assert!(slice::from_raw_parts(block, layout.size()).iter().all(|&byte| byte == 0));
                block.write_bytes(mark, layout.size());
                held.push((block, layout, mark));

                let at = if rng.bool() { held.len() - 1 } else { rng.usize(..held.len()) };
                let (block, layout, mark) = held.swap_remove(at);
                let block = allocator.realloc(block, layout, size);
                assert_eq!(block.addr() % layout.align(), 0);
                let kept = slice::from_raw_parts(block, size.min(layout.size()));
                assert!(kept.iter().all(|&byte| byte == mark), "seed {seed}");
                block.write_bytes(mark, size);
                held.push((block, Layout::from_size_align(size, layout.align()).unwrap(), mark));
            }
        }
        for (block, layout, mark) in held {
            // SAFETY: the block is live, and has this layout.
            unsafe {
                assert!(slice::from_raw_parts(block, layout.size()).iter().all(|&b| b == mark));
                allocator.dealloc(block, layout);
            }
        }
        in_front
    }

    #[test]
    fn blocks_keep_their_bytes_in_the_front_and_past_it() {
        static FRESH: Allocator = Allocator::new();
        let threads = [1, 2].map(|seed| std::thread::spawn(move || churn(&FRESH, seed)));
        let in_front: usize = threads.map(|thread| thread.join().unwrap()).iter().sum();
        assert!((500..2500).contains(&in_front), "{in_front}");
    }
}

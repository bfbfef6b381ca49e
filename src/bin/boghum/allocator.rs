//! The command's allocator.

/// It takes memory in huge pages and keeps it. Page faults are otherwise most of a search's time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A write with less than this has no room for the freed memory that the allocator keeps.
const ROOMY: usize = 512 << 20;

/// Prepares for a write that has to stay within `memory` bytes. Call it before starting a thread.
#[allow(unsafe_code)]
pub fn stay_within(memory: usize) {
    /// `mi_option_purge_delay`, which the bindings do not name.
    const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;
    if memory < ROOMY {
        // SAFETY: the option exists, and no other thread is running to read it.
        unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY, 0) }
    }
}

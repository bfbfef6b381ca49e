//! Failures on demand, for the tests of durability.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::SeqCst};

/// Counts a folder's changes, and fails one of them.
#[derive(Debug, Default)]
pub(crate) struct Faults {
    /// The changes left until the failure. Below 1, none is due.
    countdown: AtomicI64,
    /// Whether every change after it fails too, as after a kill or on a disk that stays full.
    lasting: AtomicBool,
    struck: AtomicBool,
}

impl Faults {
    pub(crate) fn arm(&self, nth: i64, lasting: bool) {
        self.countdown.store(nth, SeqCst);
        self.lasting.store(lasting, SeqCst);
        self.struck.store(false, SeqCst);
    }

    pub(crate) fn struck(&self) -> bool {
        self.struck.load(SeqCst)
    }

    pub(super) fn pass(&self) -> io::Result<()> {
        if self.countdown.fetch_sub(1, SeqCst) == 1 || self.struck() && self.lasting.load(SeqCst) {
            self.struck.store(true, SeqCst);
            return Err(io::ErrorKind::StorageFull.into());
        }
        Ok(())
    }
}

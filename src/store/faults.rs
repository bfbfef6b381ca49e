//! Failures on demand, for the tests of durability.

use std::io;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::SeqCst};

/// The calls that an awkward system refuses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Call {
    Map,
    Remove,
    /// Removing a file that this process has mapped, which Windows may refuse.
    #[cfg(target_os = "linux")]
    RemoveMapped,
    Rename,
    /// A rename is carried out, but its answer is lost.
    ConfirmRename,
}

/// Counts a folder's changes, and fails one of them.
#[derive(Debug, Default)]
pub(crate) struct Faults {
    /// The changes left until the failure. Below 1, none is due.
    countdown: AtomicI64,
    /// Whether every change after it fails too, as after a kill or on a disk that stays full.
    lasting: AtomicBool,
    struck: AtomicBool,
    refusal: Mutex<Option<RefusedCall>>,
}

#[derive(Debug)]
struct RefusedCall {
    call: Call,
    kind: io::ErrorKind,
    times_left: usize,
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

    /// Fails every such call from now on.
    pub(crate) fn refuse(&self, call: Call, kind: io::ErrorKind) {
        self.refuse_times(call, kind, usize::MAX);
    }

    pub(crate) fn refuse_times(&self, call: Call, kind: io::ErrorKind, times: usize) {
        *self.refusal.lock().unwrap() = Some(RefusedCall { call, kind, times_left: times });
    }

    pub(super) fn answer(&self, call: Call) -> io::Result<()> {
        match &mut *self.refusal.lock().unwrap() {
            Some(refusal) if refusal.call == call && refusal.times_left > 0 => {
                refusal.times_left -= 1;
                Err(refusal.kind.into())
            }
            _ => Ok(()),
        }
    }

    pub(super) fn answer_removal(&self, _path: &std::path::Path) -> io::Result<()> {
        #[cfg(target_os = "linux")]
        if let Err(refusal) = self.answer(Call::RemoveMapped)
            && std::fs::read_to_string("/proc/self/maps")?
                .contains(&*_path.canonicalize()?.to_string_lossy())
        {
            return Err(refusal);
        }
        self.answer(Call::Remove)
    }

    pub(super) fn pass(&self) -> io::Result<()> {
        if self.countdown.fetch_sub(1, SeqCst) == 1 || self.struck() && self.lasting.load(SeqCst) {
            self.struck.store(true, SeqCst);
            return Err(io::ErrorKind::StorageFull.into());
        }
        Ok(())
    }
}

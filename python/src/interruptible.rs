//! Work without the GIL, which Ctrl-C stops.
//!
//! Python runs its signal handlers on the main thread alone, and only when it is asked to. There are
//! two ways to ask while the library works:
//!
//! - [`Interrupt::run`] works on the caller's thread, which costs next to nothing. The library's
//!   loops check a [`Cancel`], whose condition asks Python for signals now and then.
//! - [`on_thread`] starts a thread for the work, and the caller's asks while it waits. That costs
//!   0.1 ms or more, so it is for work that may block or checks no `Cancel`, and for a caller with
//!   little stack.
//!
//! No thread outlives its work, so nothing is missing after a `fork`.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use boghum::Cancel;
use pyo3::{PyErr, Python};

use crate::failure::{Failure, Outcome};

const BETWEEN_CHECKS: Duration = Duration::from_millis(50);

/// Enough stack for the most deeply nested query or pattern. The command has as much on Windows.
const NEEDED_STACK: usize = 1 << 20;

pub fn has_enough_stack() -> bool {
    stacker::remaining_stack().is_some_and(|bytes| bytes >= NEEDED_STACK)
}

/// Runs Python's signal handlers, and gives what one of them raised.
fn raised_by_signal() -> Option<PyErr> {
    // An interpreter that is shutting down has no signals to handle.
    Python::try_attach(|py| py.check_signals())?.err()
}

/// Runs `work`, which should heed `cancel`, on a new thread. When a signal handler raises, that is
/// switched on, and the work has `grace` to end before it is left to end by itself.
pub fn on_thread<T: Send + 'static>(
    py: Python,
    cancel: &Cancel,
    grace: Duration,
    work: impl FnOnce() -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    py.detach(|| {
        let (sender, outcome) = mpsc::channel();
        let builder = thread::Builder::new().stack_size(8 * NEEDED_STACK);
        let worker = builder.spawn(move || drop(sender.send(work())))?;
        loop {
            match outcome.recv_timeout(BETWEEN_CHECKS) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    panic::resume_unwind(worker.join().expect_err("only a panic sends nothing"))
                }
            }
            if let Some(exception) = raised_by_signal() {
                cancel.cancel();
                let _ = outcome.recv_timeout(grace);
                return Err(exception.into());
            }
        }
    })
}

/// Whether some work checks its [`Cancel`] often enough to be done on the caller's thread.
#[derive(Clone, Copy, PartialEq)]
pub enum Checks {
    Often,
    Seldom,
}

/// A call of [`Interrupt::run`], as the thread that does its work sees it.
enum Call {
    /// This is the caller's thread.
    Here { next_check: Instant },
    /// The caller waits on another thread, and switches this on when it leaves.
    Awaited(Cancel),
    /// It is counted in [`Interrupt::stopping`] until its work has ended.
    Stopping(Failure),
}

thread_local! {
    /// Empty on the threads that the library starts to help with the work.
    static CALL: Cell<Option<Call>> = const { Cell::new(None) };
}

/// Stops the calls on one search or grep when a signal handler raises. Its clones are the same.
///
/// A search keeps its `Cancel` for life, and must still work after an interrupted call. So that is
/// never switched on: its condition holds only while a call is being stopped.
#[derive(Clone, Default)]
pub struct Interrupt {
    /// How many calls are being stopped. This is how the library's own threads hear of it.
    stopping: Arc<AtomicUsize>,
}

impl Interrupt {
    /// What the archives of the search or the grep are given.
    pub fn cancel(&self) -> Cancel {
        let interrupt = self.clone();
        Cancel::when(move || interrupt.check().is_err())
    }

    /// Fails if the work should stop.
    pub fn check(&self) -> Outcome<()> {
        // A signal handler may call boghum too, and must not find this call in place.
        let call = CALL.take().map(|call| self.updated(call));
        CALL.set(call);
        if self.stopping.load(Ordering::Relaxed) > 0 { Err(Failure::Stopped) } else { Ok(()) }
    }

    fn updated(&self, call: Call) -> Call {
        let failure = match call {
            Call::Here { next_check } if Instant::now() >= next_check => match raised_by_signal() {
                Some(exception) => exception.into(),
                None => return Call::Here { next_check: Instant::now() + BETWEEN_CHECKS },
            },
            Call::Awaited(caller) if caller.is_cancelled() => Failure::Stopped,
            unchanged => return unchanged,
        };
        self.stopping.fetch_add(1, Ordering::Relaxed);
        Call::Stopping(failure)
    }

    /// Runs `work`, which changes nothing, so that it can be left or begun again.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python,
        checks: Checks,
        work: impl Fn(&Interrupt) -> Outcome<T> + Send + 'static,
    ) -> Outcome<T> {
        if checks == Checks::Often && has_enough_stack() {
            let call = Call::Here { next_check: Instant::now() + BETWEEN_CHECKS };
            return py.detach(move || self.finish(call, work));
        }
        let caller = Cancel::new();
        let call = Call::Awaited(caller.clone());
        let interrupt = self.clone();
        on_thread(py, &caller, Duration::ZERO, move || interrupt.finish(call, work))
    }

    fn finish<T>(&self, call: Call, work: impl Fn(&Interrupt) -> Outcome<T>) -> Outcome<T> {
        CALL.set(Some(call));
        loop {
            let outcome = work(self);
            match CALL.take() {
                Some(Call::Stopping(failure)) => {
                    self.stopping.fetch_sub(1, Ordering::Relaxed);
                    return Err(failure);
                }
                // It was another thread's call on the same search that was to be stopped.
                call if outcome.as_ref().is_err_and(Failure::is_stop) => {
                    thread::sleep(Duration::from_millis(1));
                    CALL.set(call.map(|call| self.updated(call)));
                }
                _ => return outcome,
            }
        }
    }
}

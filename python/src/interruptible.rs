//! Long work without the GIL, which Ctrl-C stops.
//!
//! Python runs its signal handlers on the main thread alone, and only when asked to. So the work
//! goes to another thread, and the caller's asks while it waits.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

use boghum::Cancel;
use pyo3::Python;

use crate::failure::Outcome;

const BETWEEN_CHECKS: Duration = Duration::from_millis(50);

/// Runs `work`, which should heed `cancel`. When a signal handler raises, that is switched on, and
/// the work has `grace` to end before it is left to end by itself.
pub fn run<T: Send + 'static>(
    py: Python,
    cancel: &Cancel,
    grace: Duration,
    work: impl FnOnce() -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    py.detach(|| {
        let (sender, outcome) = mpsc::channel();
        // Matching a nested query or pattern takes as much stack as on a program's main thread.
        let builder = thread::Builder::new().stack_size(8 << 20);
        let worker = builder.spawn(move || drop(sender.send(work())))?;
        loop {
            match outcome.recv_timeout(BETWEEN_CHECKS) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    panic::resume_unwind(worker.join().expect_err("only a panic sends nothing"))
                }
            }
            // An interpreter that is shutting down has no signals to handle.
            if let Some(Err(signal)) = Python::try_attach(|py| py.check_signals()) {
                cancel.cancel();
                let _ = outcome.recv_timeout(grace);
                return Err(signal.into());
            }
        }
    })
}

/// Runs `work` that changes nothing, so that nobody has to wait for it to stop.
pub fn read<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&Cancel) -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    let cancel = Cancel::new();
    run(py, &cancel.clone(), Duration::ZERO, move || work(&cancel))
}

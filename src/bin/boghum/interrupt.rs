//! A clean stop on Ctrl-C, on a request to end, and when the terminal closes.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::system;

/// What shells report for a program that Ctrl-C ended.
pub const STATUS: u8 = 130;
/// How long a write gets to undo itself. One that is stuck waiting for input is ended regardless,
/// and the next writer removes what it left.
const PATIENCE: Duration = Duration::from_secs(2);

static REQUESTED: AtomicBool = AtomicBool::new(false);

fn on_interrupt(clean_up: impl Fn() + Send + 'static) {
    // Without a handler Ctrl-C just ends the program, which loses nothing either.
    system::keeping_ignored_signals(|| {
        let _ = ctrlc::set_handler(move || {
            REQUESTED.store(true, Ordering::Relaxed);
            clean_up();
            std::process::exit(STATUS.into());
        });
    });
}

/// From now on Ctrl-C asks the work to stop, which sees that through [`is_requested`].
pub fn ask_work_to_stop() {
    on_interrupt(|| std::thread::sleep(PATIENCE));
}

pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// From now on Ctrl-C removes this unfinished file before it ends the program.
pub fn remove_on_interrupt(path: PathBuf) {
    on_interrupt(move || drop(std::fs::remove_file(&path)));
}

//! Why a command stopped early.

use std::io;

use crate::interrupt;
use crate::terminal::note;

/// The end of a command that did not finish.
#[derive(Debug)]
pub enum Failure {
    /// Whoever read the output has gone, which is no error.
    ClosedPipe,
    /// The user pressed Ctrl-C, and the work has been undone.
    Interrupted,
    /// An error, as the user should read it.
    Message(String),
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Failure {
        Failure::Message(message.into())
    }

    /// Tells the user, and gives the exit status.
    pub fn report(self) -> u8 {
        match self {
            Failure::ClosedPipe => 0,
            Failure::Interrupted => {
                note("boghum: stopped; nothing was changed");
                interrupt::STATUS
            }
            Failure::Message(message) => {
                note(format_args!("boghum: {message}"));
                2
            }
        }
    }
}

/// What to type for a `setting` that one of the library's messages names.
pub fn flag(setting: &str, value: Option<&str>) -> String {
    match (setting, value) {
        ("codebook", _) => "--table".into(),
        ("compact_table", _) => "`compact --table`".into(),
        ("salvage", _) => "`export --salvage`".into(),
        (_, None) => format!("--{}", setting.replace('_', "-")),
        (_, Some(value)) => format!("{} {value}", flag(setting, None)),
    }
}

impl From<boghum::Error> for Failure {
    fn from(error: boghum::Error) -> Failure {
        match error.io_kind() {
            Some(io::ErrorKind::BrokenPipe) => Failure::ClosedPipe,
            _ if error.kind() == boghum::ErrorKind::Cancelled => Failure::Interrupted,
            _ => Failure::Message(error.describe(flag)),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        boghum::Error::from(error).into()
    }
}

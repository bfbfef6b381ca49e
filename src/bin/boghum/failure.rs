//! Why a command stopped early.

use std::io;
use std::process::ExitCode;

/// The end of a command that did not finish.
#[derive(Debug)]
pub enum Failure {
    /// Whoever read the output has gone, which is no error.
    ClosedPipe,
    /// An error, as the user should read it.
    Message(String),
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Failure {
        Failure::Message(message.into())
    }

    /// Tells the user, and gives the exit status.
    pub fn report(self) -> ExitCode {
        match self {
            Failure::ClosedPipe => ExitCode::SUCCESS,
            Failure::Message(message) => {
                eprintln!("boghum: {message}");
                ExitCode::from(2)
            }
        }
    }
}

impl From<boghum::Error> for Failure {
    fn from(error: boghum::Error) -> Failure {
        match error.io_kind() {
            Some(io::ErrorKind::BrokenPipe) => Failure::ClosedPipe,
            _ => Failure::Message(error.to_string()),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        boghum::Error::from(error).into()
    }
}

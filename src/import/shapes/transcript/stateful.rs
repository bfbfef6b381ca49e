//! The description of a transcript whose lines can be told only by the lines around them.

use std::cell::RefCell;

use super::{AHEAD_BYTES, Line, LineKind, OpenMessage, classifier, read_looking_ahead};
use crate::error::{ErrorKind, Result};
use crate::import::bytes::{HEAD_BYTES, Window};
use crate::import::outlet::Outlet;
use crate::import::source::Source;
use crate::import::{ImportOptions, Skip};

/// What a [`Transcript`](super::Transcript) says, for an app that has to remember something from
/// line to line, such as the day. One value is made for each file.
pub(in crate::import) trait StatefulTranscript {
    /// How much [`Line::ahead`] shows.
    const AHEAD_BYTES: usize = AHEAD_BYTES;

    /// The chat's name, as the file's path gives it.
    fn chat(source: &Source) -> Option<String>;

    /// The state before the first line of a file that begins with `head`.
    fn start(source: &Source, head: &str) -> Self;

    /// Says what kind each line is, in order. Blank lines are left out.
    fn classify<'l>(&mut self, line: &Line<'l>) -> LineKind<'l>;

    /// Takes out what the app has put into a message, or says why it is none.
    fn tidy(&self, message: &mut OpenMessage) -> Option<Skip>;

    /// What the user has to know once the whole file is read.
    fn doubt(&self, options: &ImportOptions) -> Option<Doubt>;
}

/// Something that is uncertain about a file as a whole.
pub(in crate::import) enum Doubt {
    /// The messages are stored, with a warning.
    Warning { line: u64, why: &'static str },
    /// The file is refused.
    Error { line: u64, why: &'static str },
}

/// Reads the transcript that `T` describes.
pub(in crate::import) fn read_stateful<T: StatefulTranscript>(
    window: &mut Window,
    outlet: &mut Outlet,
) -> Result<()> {
    let chat = T::chat(&outlet.source);
    let head = String::from_utf8_lossy(window.peek(HEAD_BYTES)?);
    let state = RefCell::new(T::start(&outlet.source, &head));
    let classify = classifier(|line| state.borrow_mut().classify(line));
    let tidy = |message: &mut OpenMessage| state.borrow().tidy(message);
    read_looking_ahead(window, outlet, chat, T::AHEAD_BYTES, classify, tidy)?;
    match state.into_inner().doubt(outlet.job.options) {
        Some(Doubt::Error { line, why }) => return Err(outlet.error(line, ErrorKind::Input, why)),
        Some(Doubt::Warning { line, why }) => outlet.flaw(line, why),
        None => {}
    }
    Ok(())
}

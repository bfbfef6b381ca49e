//! Web pages in which each message is a `div`, and its parts are known by their classes.
//!
//! `cut` parts a page before each message, and `piece` reads each piece on its own. So memory does
//! not grow with the page, and an error has its line. An app describes its classes in a [`Page`],
//! and makes a message of each [`Piece`].

mod cut;
mod piece;

use super::html::{self, Tag};
use crate::error::{ErrorKind, Result};
use crate::import::bytes::{self, HEAD_BYTES, Window};
use crate::import::outlet::Outlet;
pub(in crate::import) use cut::has_div;
pub(in crate::import) use piece::{Part, Piece, non_empty};

pub(in crate::import) struct Page {
    /// The app's name, for errors.
    pub(in crate::import) app: &'static str,
    /// The first class of a `div` that even a page without messages has.
    pub(in crate::import) frame: &'static str,
    /// The first class of a message's `div`.
    pub(in crate::import) message: &'static str,
    /// The part that a message's text belongs to where no rule says otherwise.
    pub(in crate::import) body: Part,
    pub(in crate::import) id: fn(&Tag) -> Option<&str>,
    /// The first rule that fits a `div` or a `span` counts. One that none fits belongs to the part
    /// around it.
    pub(in crate::import) rules: &'static [Rule],
    /// The class of tables that are left out unparsed, since the app does not escape their text.
    pub(in crate::import) unescaped_table: Option<&'static str>,
    /// Whether to keep the address behind these words of a text.
    pub(in crate::import) keeps_link: fn(address: &str, words: &str) -> bool,
}

/// An element of this `class`, which lies `inside` one of these parts, holds this `part`.
pub(in crate::import) struct Rule {
    pub(in crate::import) inside: &'static [Part],
    pub(in crate::import) class: &'static str,
    pub(in crate::import) part: Part,
}

impl Page {
    /// Calls `put` with each message of the page, and the line at which it begins.
    pub(in crate::import) fn read(
        &self,
        window: &mut Window,
        outlet: &mut Outlet,
        put: impl FnMut(Piece, u64, &mut Outlet) -> Result<()>,
    ) -> Result<()> {
        let head = window.peek(HEAD_BYTES)?;
        let label = html::declared_charset(head);
        let Some(encoding) = label.and_then(|it| bytes::declared_encoding(&it, head)) else {
            return self.read_utf8(window, outlet, put);
        };
        let name = window.name().to_owned();
        let advice = "name the right encoding with ‹encoding›";
        let mut text = bytes::transcode_unless_utf8(Window::new(&name, window), encoding, advice)?;
        self.read_utf8(&mut text, outlet, put)
    }

    fn read_utf8(
        &self,
        window: &mut Window,
        outlet: &mut Outlet,
        mut put: impl FnMut(Piece, u64, &mut Outlet) -> Result<()>,
    ) -> Result<()> {
        let mut chat = None;
        let mut has_ended = false;
        let mut is_the_apps = false;
        while let Some(length) = cut::next_piece(window, self.message)? {
            let line = window.line();
            let outcome = outlet.text(window, length).and_then(|markup| {
                has_ended = markup.trim_end().ends_with("</html>") || markup.contains("</body>");
                is_the_apps =
                    is_the_apps || has_div(&markup, self.frame) || has_div(&markup, self.message);
                let markup = match self.unescaped_table {
                    Some(class) => cut::without_tables(&markup, class),
                    None => markup,
                };
                let mut piece = piece::read(&markup, self)
                    .map_err(|fault| outlet.error(line, fault.kind(), fault))?;
                if chat.is_none() {
                    chat = non_empty(&piece.chat);
                }
                if !piece.is_message {
                    return Ok(());
                }
                piece.chat = chat.clone().unwrap_or_default();
                put(piece, line, outlet)
            });
            window.advance(length);
            outcome.or_else(|error| outlet.recover(window, error))?;
        }
        if !is_the_apps {
            let why = format!("this is not a page of {}'s messages", self.app);
            return Err(window.file_error(ErrorKind::Input, why));
        }
        if !has_ended {
            outlet.flaw(window.line(), "the page has no end, so its last messages may be missing");
        }
        Ok(())
    }
}

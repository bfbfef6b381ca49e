//! Text in which a heading starts each message, and the lines after it continue the message.
//!
//! An app says what kind each line is, and tidies a message once all its lines are there. It does so
//! in a [`Transcript`], or in a [`StatefulTranscript`] if one line alone does not show its kind.

mod stateful;

use super::lines::is_blank;
use super::raw_json;
use crate::error::{ErrorKind, Result};
use crate::import::bytes::Window;
use crate::import::dates::{Written, leading_date};
use crate::import::outlet::Outlet;
use crate::import::source::Source;
use crate::import::{Format, Skip};
use crate::message::{CHAT_ID, MAX_MESSAGE_BYTES, Message};
pub(in crate::import) use stateful::{Doubt, StatefulTranscript, read_stateful};

/// How much an app sees of what follows a line.
const AHEAD_BYTES: usize = 48;

/// How many lines that belong to no message are reported and passed over before it is an error.
const MAX_STRAY_LINES: usize = 10;

pub(in crate::import) struct Transcript {
    /// The chat's name, as the file's path gives it.
    pub(in crate::import) chat: fn(&Source) -> Option<String>,
    pub(in crate::import) classify: for<'l> fn(&Line<'l>) -> LineKind<'l>,
    /// Takes out what the app has put into a message, or says why it is none.
    pub(in crate::import) tidy: fn(&mut OpenMessage) -> Option<Skip>,
}

pub(in crate::import) struct Line<'l> {
    pub(in crate::import) text: &'l str,
    pub(in crate::import) number: u64,
    /// The start of the lines that follow.
    pub(in crate::import) ahead: &'l [u8],
    /// It is the first line, or follows a blank one.
    pub(in crate::import) is_after_blank: bool,
    /// No message is open that it could continue.
    pub(in crate::import) is_between_messages: bool,
}

pub(in crate::import) enum LineKind<'l> {
    /// It starts a message, whose `text` may begin on the same line.
    Heading { date: Option<Written>, sender: Option<&'l str>, text: Option<&'l str> },
    /// It continues a message.
    Text,
    /// It names the chat of the messages that follow.
    Chat(&'l str),
    /// It is a notice from the app, all by itself.
    Notice,
    /// It only lays out the file.
    Decoration,
    /// It is a heading that cannot be read, for this reason.
    Unreadable(&'static str),
}

/// A message that later lines may continue.
pub(in crate::import) struct OpenMessage {
    pub(in crate::import) date: Option<Written>,
    pub(in crate::import) sender: Option<String>,
    /// Kept as `from_id`.
    pub(in crate::import) sender_id: Option<String>,
    /// Kept as `chat_id`, which tells two chats of one name apart.
    pub(in crate::import) chat_id: Option<String>,
    pub(in crate::import) text: String,
    line: u64,
    has_first_line: bool,
    /// The length of `text` without the blank lines at its end.
    kept: usize,
    /// An error has been reported for it, and its lines are passed over.
    is_lost: bool,
}

impl Transcript {
    pub(in crate::import) fn read(&self, window: &mut Window, outlet: &mut Outlet) -> Result<()> {
        read(window, outlet, (self.chat)(&outlet.source), self.classify, self.tidy)
    }
}

/// Gives a closure the type of a classifier, whose lifetimes Rust would not infer.
pub(in crate::import) fn classifier<C: for<'l> FnMut(&Line<'l>) -> LineKind<'l>>(classify: C) -> C {
    classify
}

/// Reads a transcript with these closures in place of a description.
pub(in crate::import) fn read(
    window: &mut Window,
    outlet: &mut Outlet,
    chat: Option<String>,
    classify: impl for<'l> FnMut(&Line<'l>) -> LineKind<'l>,
    tidy: impl Fn(&mut OpenMessage) -> Option<Skip>,
) -> Result<()> {
    read_looking_ahead(window, outlet, chat, AHEAD_BYTES, classify, tidy)
}

fn read_looking_ahead(
    window: &mut Window,
    outlet: &mut Outlet,
    mut chat: Option<String>,
    ahead_bytes: usize,
    mut classify: impl for<'l> FnMut(&Line<'l>) -> LineKind<'l>,
    tidy: impl Fn(&mut OpenMessage) -> Option<Skip>,
) -> Result<()> {
    let mut draft = None::<OpenMessage>;
    let mut is_after_blank = true;
    let mut stray_lines = 0;
    let mut has_headings = false;
    let mut is_fenced = false;
    let mut has_text = false;
    // An export of an empty chat has no heading, but its title or a notice shows what it is.
    let mut has_apps_own_line = false;
    while let Some(size) = window.next_line()? {
        let number = window.line();
        let end = window.peek(size.with_end + ahead_bytes)?.len();
        let decoded = outlet.text(window, size.text);
        let text = decoded.as_deref().unwrap_or("\u{FFFD}");
        let ahead = &window.data()[size.with_end..end];
        let line =
            Line { text, number, ahead, is_after_blank, is_between_messages: draft.is_none() };
        is_after_blank = is_blank(text);
        // A code fence around the whole file is no part of it.
        let is_fence = text.starts_with("```")
            && (!has_headings || (is_fenced && ahead.trim_ascii().is_empty()));
        is_fenced |= is_fence;
        let kind = match (is_after_blank, &decoded) {
            _ if is_fence => LineKind::Decoration,
            (false, Ok(_)) => classify(&line),
            (true, _) => LineKind::Text,
            (_, Err(_)) => LineKind::Unreadable(crate::import::bytes::NOT_UTF8),
        };
        has_text |= !is_after_blank;
        has_apps_own_line |= !matches!(kind, LineKind::Text | LineKind::Decoration);
        if let Some(done) = draft.take_if(|_| !matches!(kind, LineKind::Text)) {
            outlet.job.recover(done.put(outlet, &chat, &tidy))?;
        }
        match (kind, &mut draft) {
            (LineKind::Heading { date, sender, text }, _) => {
                has_headings = true;
                let mut started = OpenMessage {
                    date,
                    sender: sender.map(str::to_owned),
                    ..OpenMessage::at(number)
                };
                text.into_iter().for_each(|text| started.push(text));
                draft = Some(started);
            }
            (LineKind::Text, Some(draft)) if draft.is_lost => {}
            (LineKind::Text, Some(draft)) if draft.text.len() + text.len() > MAX_MESSAGE_BYTES => {
                outlet.job.recover(Err(outlet.too_large(draft.line)))?;
                draft.is_lost = true;
            }
            (LineKind::Text, Some(draft)) => draft.push(text),
            (LineKind::Text, None) if is_after_blank => outlet.skip(Skip::Heading),
            (LineKind::Text, None) if stray_lines < MAX_STRAY_LINES => {
                stray_lines += 1;
                let start: String = text.chars().take(60).collect();
                outlet.flaw(
                    number,
                    format_args!("passed over {start:?}, which is part of no message"),
                );
            }
            (LineKind::Text, None) => {
                outlet.job.recover(Err(outlet.error(number, ErrorKind::Input, NO_HEADING)))?;
                draft = Some(OpenMessage { is_lost: true, ..OpenMessage::at(number) });
            }
            (LineKind::Unreadable(why), _) => {
                outlet.job.recover(Err(outlet.error(number, ErrorKind::Input, why)))?;
                draft = Some(OpenMessage { is_lost: true, ..OpenMessage::at(number) });
            }
            (LineKind::Chat(name), _) => chat = Some(name.to_owned()),
            (LineKind::Notice, _) => outlet.skip(Skip::Notice),
            (LineKind::Decoration, _) => outlet.skip(Skip::Heading),
        }
        window.advance(size.with_end);
    }
    // A reader that the user has named may have taken all of some other file for its title.
    let is_misnamed = outlet.job.options.format != Format::Auto && has_text && !has_apps_own_line;
    if is_misnamed || (stray_lines > 0 && !has_headings) {
        return Err(outlet.error(1, ErrorKind::Input, NO_HEADING));
    }
    draft.map_or(Ok(()), |last| outlet.job.recover(last.put(outlet, &chat, &tidy)))
}

const NO_HEADING: &str = "each message of such a chat begins with a date or a time, and this does \
    not; choose another ‹format›, such as lines";

impl OpenMessage {
    fn at(line: u64) -> OpenMessage {
        let (date, sender, sender_id, text) = Default::default();
        OpenMessage {
            date,
            sender,
            sender_id,
            chat_id: None,
            text,
            line,
            has_first_line: false,
            kept: 0,
            is_lost: false,
        }
    }

    fn push(&mut self, line: &str) {
        if std::mem::replace(&mut self.has_first_line, true) {
            self.text.push('\n');
        }
        self.text.push_str(line);
        if !is_blank(line) {
            self.kept = self.text.len();
        }
    }

    fn put(
        mut self,
        outlet: &mut Outlet,
        chat: &Option<String>,
        tidy: impl Fn(&mut OpenMessage) -> Option<Skip>,
    ) -> Result<()> {
        if self.is_lost {
            return Ok(());
        }
        self.text.truncate(self.kept);
        if let Some(why) = tidy(&mut self).or(is_blank(&self.text).then_some(Skip::NoText)) {
            outlet.skip(why);
            return self.date.map_or(Ok(()), |date| outlet.observe(self.line, &date));
        }
        let mut fields =
            Vec::from_iter(self.sender_id.map(|id| ("from_id".to_owned(), raw_json::quote(&id))));
        fields.extend(self.chat_id.map(|id| (CHAT_ID.to_owned(), raw_json::quote(&id))));
        let message =
            Message { sender: self.sender, chat: chat.clone(), fields, ..Message::new(self.text) };
        outlet.put_dated(self.line, message, self.date)
    }
}

/// The heading that `line` is if it has a date and a time, and then only a name.
pub(in crate::import) fn heading_with_name(line: &str) -> Option<LineKind<'_>> {
    let (date, name) = leading_date(line)?;
    let sender = Some(name.trim()).filter(|name| !name.is_empty());
    Some(LineKind::Heading { date: Some(date.written), sender, text: None })
}

/// The rest of `line`, if it begins as `form` does, in which `0` stands for any digit and a space
/// for any kind of space.
pub(in crate::import) fn after_form<'l>(form: &str, line: &'l str) -> Option<&'l str> {
    form.chars().try_fold(line, |rest, wanted| {
        rest.strip_prefix(|found: char| match wanted {
            '0' => found.is_ascii_digit(),
            ' ' => found.is_whitespace() && found != '\t',
            _ => found == wanted,
        })
    })
}

/// Whether `sender` could be a person, unlike the level in a log or the start of an IRC line.
pub(in crate::import) fn is_name(sender: &str) -> bool {
    const LEVELS: [&str; 9] =
        ["TRACE", "DEBUG", "INFO", "NOTICE", "WARN", "WARNING", "ERROR", "CRITICAL", "FATAL"];
    let mut words = sender.split(|letter: char| !letter.is_alphabetic());
    let is_level = words.any(|word| LEVELS.contains(&word))
        || LEVELS.iter().any(|level| level.eq_ignore_ascii_case(sender));
    !is_level && !sender.is_empty() && !sender.starts_with(['<', '['])
}

//! WhatsApp's "Export chat", from Android or iOS in any locale.

mod heading;

use std::path::Path;

use jiff::civil::Date;

use super::bytes::Window;
use super::dates::Written;
use super::lines::is_blank;
use super::outlet::Outlet;
use super::{DateOrder, Skip};
use crate::error::{ErrorKind, Result};
use crate::message::{MAX_MESSAGE_BYTES, Message};
use heading::{Frame, Heading, Style, is_mark};

/// Whether `head` begins an export, and not a diary or a program's log with dated lines.
pub(super) fn recognises(name: &str, head: &str) -> bool {
    let lines = head.split(['\n', '\r']).filter(|line| !is_blank(line) && !line.starts_with("```"));
    let lines: Vec<&str> = lines.take(500).collect();
    let first = lines.first().and_then(|line| Heading::parse(line));
    let Some(first) = first.filter(|first| !first.date.has_unknown_word) else { return false };
    let is_named = Path::new(name).ends_with("_chat.txt") || chat_name(name).is_some();
    let says_so = first.text.contains("WhatsApp") || first.text.contains("end-to-end");
    let headings = lines.iter().filter_map(|line| Heading::parse(line));
    let headings: Vec<_> = headings.filter(|it| it.layout == first.layout).collect();
    let mut senders: Vec<_> =
        headings.iter().filter_map(|it| it.sender).filter(|it| is_name(it)).collect();
    let (all, sent) = (headings.len(), senders.len());
    senders.sort_unstable();
    senders.dedup();
    // Lines without a sender are dropped as notices, so the more of them, the more proof it takes.
    let is_usual = first.date.has_seconds == (first.layout.frame != Frame::Dash);
    let is_talk = sent * 3 >= all && (all <= 12 || senders.len() * 2 <= sent);
    let has_senders = sent * 10 >= all * 9 || (is_usual && is_talk);
    is_named || (says_so && (is_usual || sent > 0)) || (has_senders && all * 50 >= lines.len())
}

/// Whether `sender` could be a person, unlike the level in a log or the start of an IRC line.
fn is_name(sender: &str) -> bool {
    const LEVELS: [&str; 9] =
        ["TRACE", "DEBUG", "INFO", "NOTICE", "WARN", "WARNING", "ERROR", "CRITICAL", "FATAL"];
    let mut words = sender.split(|letter: char| !letter.is_alphabetic());
    let is_level = words.any(|word| LEVELS.contains(&word))
        || LEVELS.iter().any(|level| level.eq_ignore_ascii_case(sender));
    !is_level && !sender.starts_with(['<', '['])
}

/// The chat's name, which an export has only in the name of its file, folder or zip file.
fn chat_name(name: &str) -> Option<String> {
    const BEFORE: [&str; 13] = [
        "WhatsApp Chat with ",
        "WhatsApp Chat - ",
        "WhatsApp Chat mit ",
        "WhatsApp-Chat mit ",
        "Chat de WhatsApp con ",
        "Discussion WhatsApp avec ",
        "Conversa do WhatsApp com ",
        "Chat WhatsApp con ",
        "Chat WhatsApp dengan ",
        "Чат WhatsApp с контактом ",
        "Чат WhatsApp с ",
        "دردشة في واتساب مع ",
        "Cuộc trò chuyện WhatsApp với ",
    ];
    Path::new(name).iter().rev().take(2).find_map(|part| {
        let part = part.to_str()?.trim_matches(is_mark);
        let endings = [".gz", ".zst", ".xz", ".zip", ".txt"];
        let mut stem =
            endings.iter().fold(part, |stem, ending| stem.strip_suffix(ending).unwrap_or(stem));
        // A second download of the same chat is numbered.
        if let Some((first, number)) = stem.strip_suffix(')').and_then(|rest| rest.rsplit_once('('))
            && number.parse::<u8>().is_ok()
        {
            stem = first.trim_end();
        }
        let chat = BEFORE.iter().find_map(|before| stem.strip_prefix(before));
        chat.or_else(|| stem.strip_suffix(" ile WhatsApp Sohbeti")).map(str::to_owned)
    })
}

/// A message that later lines may continue.
struct Draft {
    line: u64,
    frame: Frame,
    date: Written,
    sender: Option<String>,
    text: String,
    /// The length of `text` without the blank lines at its end.
    kept: usize,
}

pub(super) fn read(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    let chat = chat_name(window.name());
    let (mut draft, mut style) = (None::<Draft>, None::<Style>);
    let mut sequence = Sequence::default();
    while let Some(size) = window.next_line()? {
        let line = window.line();
        let text = window.text(size.text)?;
        let heading = Heading::parse(text).filter(|it| style.is_none_or(|style| it.fits(style)));
        let has_periods = style.is_none_or(|style| style.has_period);
        match (heading, &mut draft) {
            (Some(heading), _) if !heading.date.has_unknown_word => {
                style = Some(heading.style());
                let (date, sender) = (heading.date.written, heading.sender.map(str::to_owned));
                sequence.note(line, &date);
                let (frame, text) = (heading.layout.frame, heading.text.to_owned());
                if let Some(done) =
                    draft.replace(Draft { line, frame, date, sender, kept: text.len(), text })
                {
                    done.put(outlet, &chat)?;
                }
            }
            (Some(Heading { sender: Some(_), date, .. }), _)
                if has_periods && date.written.is_twelve_hour() =>
            {
                let why = "the word beside this time is not known; set the phone to 24-hour time \
                    and export again, or add --format lines";
                return Err(outlet.error(line, ErrorKind::Input, why));
            }
            (_, Some(draft)) if draft.text.len() + text.len() > MAX_MESSAGE_BYTES => {
                return Err(outlet.too_large(draft.line));
            }
            (_, Some(draft)) => {
                draft.text.extend(["\n", text]);
                if !is_blank(text) {
                    draft.kept = draft.text.len();
                }
            }
            (_, None) if is_blank(text) || text.starts_with("```") => outlet.skip(Skip::Blank),
            (_, None) => {
                let why = "a WhatsApp export begins with a date and a time, and this does not; \
                    remove the line, or add --format lines";
                return Err(outlet.error(line, ErrorKind::Input, why));
            }
        }
        window.advance(size.with_end);
    }
    draft.map_or(Ok(()), |last| last.put(outlet, &chat))?;
    match sequence.year_first_from().filter(|_| outlet.job.options.date_order.is_none()) {
        Some(line) => {
            let why = "the dates are in sequence only if the year comes first; \
                add --date-order ymd if it does, or else --date-order dmy";
            Err(outlet.error(line, ErrorKind::Input, why))
        }
        None => Ok(()),
    }
}

impl Draft {
    fn put(mut self, outlet: &mut Outlet, chat: &Option<String>) -> Result<()> {
        self.text.truncate(self.kept);
        let skip = if self.sender.is_none() {
            Some(Skip::Notice)
        } else {
            placeholder(&self.text, self.frame)
        };
        if let Some(why) = skip {
            outlet.skip(why);
            return outlet.observe(self.line, &self.date);
        }
        let message =
            Message { sender: self.sender, chat: chat.clone(), ..Message::new(self.text) };
        outlet.put_dated(self.line, message, Some(self.date))
    }
}

/// Why a text that WhatsApp wrote under a sender's name is skipped. What is in doubt is kept.
fn placeholder(text: &str, frame: Frame) -> Option<Skip> {
    const MEDIA: [&str; 15] = [
        "media",
        "média",
        "medien",
        "mídia",
        "medya",
        "медиа",
        "медиафайлов",
        "وسائط",
        "رسانه",
        "媒体",
        "媒體",
        "メディア",
        "미디어",
        "phương tiện",
        "omitted",
    ];
    const DELETED: [&str; 2] = ["This message was deleted", "You deleted this message"];
    let bare = text.trim_matches(|letter: char| is_mark(letter) || letter.is_whitespace());
    if bare.contains('\n') || bare.contains("://") {
        return None;
    }
    let tag = bare.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).map(str::to_lowercase);
    let is_media = tag.is_some_and(|tag| {
        let names_file = tag.split_once(": ").is_some_and(|(_, file)| file.starts_with("000"));
        !tag.contains(['<', '>'])
            && (names_file
                || tag.starts_with("attached: ")
                || MEDIA.iter().any(|word| tag.contains(word)))
    });
    // `IMG-20240301-WA0001.jpg (file attached)`, in any language.
    let is_file = bare.strip_suffix(')').and_then(|rest| rest.rsplit_once(" (")).is_some_and(
        |(file, note)| note == "file attached" || (file.contains("-WA0") && !file.contains(' ')),
    );
    if bare.is_empty() || is_media || is_file {
        return Some(Skip::NoText);
    }
    // iOS opens its own words with a left-to-right mark, as does some right-to-left text.
    let is_right_to_left =
        |letter| matches!(letter, '\u{590}'..='\u{8FF}' | '\u{FB1D}'..='\u{FEFC}');
    let last_letter = bare.chars().rfind(|letter| letter.is_alphabetic());
    let is_own = frame == Frame::Brackets
        && text.starts_with('\u{200E}')
        && last_letter.is_some_and(|it| !is_right_to_left(it));
    if is_own && bare.ends_with("omitted") {
        return Some(Skip::NoText);
    }
    (is_own || DELETED.contains(&bare.trim_end_matches('.'))).then_some(Skip::Notice)
}

/// Notices `24/03/17`, `24/04/01`: valid day-first dates, which run forward only when year-first.
#[derive(Default)]
struct Sequence {
    last: Option<(Date, Date)>,
    not_year_first: bool,
    first_step_back: Option<u64>,
}

impl Sequence {
    fn note(&mut self, line: u64, date: &Written) {
        let days = date.day(DateOrder::Dmy).zip(date.day(DateOrder::Ymd));
        self.not_year_first |= days.is_none();
        if let Some(((day_first, year_first), (before, year_first_before))) = days.zip(self.last) {
            self.not_year_first |= year_first < year_first_before;
            if day_first.year() < before.year() {
                self.first_step_back.get_or_insert(line);
            }
        }
        self.last = days;
    }

    fn year_first_from(&self) -> Option<u64> {
        self.first_step_back.filter(|_| !self.not_year_first)
    }
}

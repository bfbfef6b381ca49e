//! LINE's chat history: a line for each day, and beneath it a time, a name and a text.
//!
//! A phone parts these with tabs. The desktop program uses spaces, which names may hold too.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::{App, Head, Shape};
use crate::import::dates::{Written, day_alone};
use crate::import::shapes::transcript::{
    self, Doubt, Line, LineKind, OpenMessage, StatefulTranscript, read_stateful,
};
use crate::import::source::Source;
use crate::import::{Format, ImportOptions, Skip, wildcard};

/// The first line in each language, which is also the file's name.
const TITLES: [&str; 18] = [
    "Chat history with *",
    "Chat history in *",
    "Chat with *",
    "Chat in *",
    "*とのトーク履歴",
    "*のトーク履歴",
    "*とのトーク",
    "与*的聊天记录",
    "*的聊天记录",
    "與*的聊天記錄",
    "*的聊天記錄",
    "與*的聊天",
    "ประวัติการแชทกับ*",
    "ประวัติการแชทใน*",
    "ประวัติการแชทของ*",
    "แชทกับ*",
    "แชทใน*",
    "*",
];

const PLACEHOLDERS: &str = "[Photo]|[Sticker]|[Video]|[File]|[Voice message]|[Contact]|[Gift]|[Albums]|\
    [写真]|[スタンプ]|[動画]|[ファイル]|[ボイスメッセージ]|[連絡先]|[照片]|[贴图]|[貼圖]|[视频]|[影片]|\
    [文件]|[檔案]|[语音信息]|[語音訊息]|\
    [สติกเกอร์]|[รูป]|[รูปภาพ]|[วิดีโอ]|[ไฟล์]|[ข้อความเสียง]";

/// The desktop program writes its placeholders without brackets.
const BARE_PLACEHOLDERS: [&str; 13] = [
    "Photos",
    "Stickers",
    "Videos",
    "Audio",
    "画像",
    "スタンプ",
    "動画",
    "圖片",
    "貼圖",
    "影片",
    "รูป",
    "สติกเกอร์",
    "วิดีโอ",
];

pub(super) static TEXT: App = App {
    format: Format::Line,
    title: "a LINE chat",
    recognises,
    shape: Shape::StatefulTranscript(read_stateful::<History>),
    bundles: &[],
};

fn recognises(head: &Head) -> bool {
    let lines: Vec<&str> = head.lines().take(8).collect();
    let day = lines
        .windows(2)
        .position(|pair| split_time(pair[1]).is_some() && day_alone(pair[0]).is_some());
    let is_titled = head.text.trim_start().starts_with("[LINE] ")
        && lines.get(1).is_some_and(|it| !it.starts_with('['));
    let is_named = head.source.file().starts_with("[LINE]");
    is_titled
        || day.is_some_and(|at| {
            is_named || lines[at + 1].matches('\t').count() == 2 || has_two_voices(head)
        })
}

/// Whether the desktop's lines begin with a few recurring words, unlike those of a diary.
fn has_two_voices(head: &Head) -> bool {
    let mut names: Vec<_> =
        head.lines().filter_map(|line| Some(split_time(line)?.1.split_once(' ')?.0)).collect();
    let sent = names.len();
    names.sort_unstable();
    names.dedup();
    let is_day = transcript::after_form("0000.00.00 ", head.text.trim_start()).is_some();
    is_day && names.len() >= 2 && (sent <= 3 || names.len() * 3 <= sent * 2)
}

/// The time that `line` begins with, and what follows its separator.
fn split_time(line: &str) -> Option<(&str, &str)> {
    let (time, rest) = line.split_once('\t').or_else(|| line.split_once(' '))?;
    let (hour, minute) = time.split_once([':', '.']).filter(|_| time.len() <= 16)?;
    let is_time = hour.ends_with(|it: char| it.is_ascii_digit())
        && hour.bytes().filter(u8::is_ascii_digit).count() <= 2
        && transcript::after_form("00", minute).is_some();
    is_time.then_some((time, rest))
}

fn chat_in(title: &str) -> Option<&str> {
    let title = title.strip_prefix("[LINE]").map(str::trim).or(wildcard::starred(
        "Chat history *",
        title,
    )
    .and(Some(title)))?;
    TITLES.iter().find_map(|pattern| wildcard::starred(pattern, title))
}

/// The desktop's names: for each first word, the words that all lines with it begin with.
fn names_in(head: &str) -> FxHashMap<String, String> {
    struct Opening<'h> {
        words: Vec<&'h str>,
        lines: usize,
    }
    let mut openings: FxHashMap<&str, Opening> = FxHashMap::default();
    for (_, rest) in head.split(['\n', '\r']).filter_map(split_time) {
        let mut words: Vec<&str> = rest.split(' ').take(5).collect();
        words.pop();
        let Some(&first) = words.first() else { continue };
        let common =
            openings.entry(first).or_insert_with(|| Opening { words: words.clone(), lines: 0 });
        common.words.truncate(common.words.iter().zip(&words).take_while(|(a, b)| a == b).count());
        common.lines += 1;
    }
    let repeated = openings.into_iter().filter(|(_, opening)| opening.lines > 1);
    repeated.map(|(first, opening)| (first.to_owned(), opening.words.join(" "))).collect()
}

struct History {
    /// The file is a phone's, and not the desktop program's.
    has_tabs: bool,
    /// The desktop's names, by their first word.
    names: FxHashMap<String, String>,
    day: Option<Written>,
}

impl StatefulTranscript for History {
    fn chat(source: &Source) -> Option<String> {
        // macOS may decompose the letters of a file's name.
        let stem: String = source.stem()?.nfc().collect();
        chat_in(&stem).map(str::to_owned)
    }

    fn start(source: &Source, head: &str) -> History {
        let has_tabs =
            head.split(['\n', '\r']).any(|line| split_time(line).is_some() && line.contains('\t'));
        let mut names = FxHashMap::default();
        if !has_tabs {
            names = names_in(head);
            if let Some(chat) = History::chat(source) {
                let first_word = chat.split(' ').next().unwrap_or_default();
                names.insert(first_word.to_owned(), chat);
            }
        }
        History { has_tabs, names, day: None }
    }

    fn classify<'l>(&mut self, line: &Line<'l>) -> LineKind<'l> {
        let next = String::from_utf8_lossy(line.ahead);
        if (line.is_after_blank || !self.has_tabs || self.day.is_none())
            && split_time(next.split(['\n', '\r']).next().unwrap_or_default()).is_some()
            && let Some(date) = day_alone(line.text)
        {
            self.day = Some(date);
            return LineKind::Decoration;
        }
        let Some(day) = self.day else {
            // The title and the day of the export come before the first day.
            if line.number > 4 {
                return LineKind::Text;
            }
            return chat_in(line.text).map_or(LineKind::Decoration, LineKind::Chat);
        };
        if self.has_tabs && !line.text.contains('\t') {
            return LineKind::Text;
        }
        let Some((time, rest)) = split_time(line.text) else { return LineKind::Text };
        let Some(date) = day.with_time(time) else { return LineKind::Text };
        let (name, text) = if self.has_tabs {
            rest.split_once('\t').unwrap_or(("", rest))
        } else {
            split_name(rest, &self.names)
        };
        LineKind::Heading {
            date: Some(date),
            sender: Some(name).filter(|it| !it.is_empty()),
            text: Some(text),
        }
    }

    fn tidy(&self, message: &mut OpenMessage) -> Option<Skip> {
        tidy(message, self.has_tabs)
    }

    fn doubt(&self, _: &ImportOptions) -> Option<Doubt> {
        let why = "only a space parts each name from its text, so a name of several words may be \
            cut wrongly";
        (!self.has_tabs).then_some(Doubt::Warning { line: 1, why })
    }
}

fn split_name<'l>(rest: &'l str, names: &FxHashMap<String, String>) -> (&'l str, &'l str) {
    let Some((first, after)) = rest.split_once(' ') else { return ("", rest) };
    let whole = |name: &String| {
        Some((rest.get(..name.len())?, rest.strip_prefix(name.as_str())?.strip_prefix(' ')?))
    };
    names.get(first).and_then(whole).unwrap_or((first, after))
}

fn tidy(draft: &mut OpenMessage, has_tabs: bool) -> Option<Skip> {
    let text = draft.text.trim_end();
    if draft.sender.is_none() || text.starts_with("☎ ") {
        return Some(Skip::Notice);
    }
    if PLACEHOLDERS.split('|').any(|it| it == text)
        || (!has_tabs && BARE_PLACEHOLDERS.contains(&text))
    {
        return Some(Skip::NoText);
    }
    // A text of several lines is quoted as a table's cell is.
    let quoted = text.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    if let Some(inside) = quoted.filter(|inside| has_tabs && inside.contains('\n')) {
        draft.text = inside.replace("\"\"", "\"");
    }
    None
}

//! The text that QQ's message manager exports, of one chat or of several.
//!
//! `exporter_text` reads the text of another program, qq-chat-exporter.

mod exporter_text;

use super::{App, Shape};
use crate::import::shapes::transcript::{self, Line, LineKind, OpenMessage, Transcript};
use crate::import::{Format, Skip};
pub(super) use exporter_text::EXPORTER_TEXT;

const PLACEHOLDERS: [&str; 11] = [
    "[红包]",
    "[位置]",
    "[语音通话]",
    "[视频通话]",
    "[图片]",
    "[表情]",
    "[语音]",
    "[视频]",
    "[文件]",
    "[闪照]",
    "[QQ红包]",
];

/// The numbers from which QQ sends its own notices.
const SYSTEM: [&str; 2] = ["10000", "1000000"];

pub(super) static TEXT: App = App {
    format: Format::Qq,
    title: "a QQ chat",
    recognises: |head| {
        let is_title =
            |line: &str| line.starts_with("消息记录（此消息记录") || chat_in(line).is_some();
        head.lines().take(8).any(is_title)
    },
    shape: Shape::Transcript(Transcript {
        chat: |source| source.stem().map(str::to_owned),
        classify,
        tidy,
    }),
    bundles: &[],
};

fn chat_in(line: &str) -> Option<&str> {
    line.strip_prefix("消息对象")?.strip_prefix([':', '：']).map(str::trim)
}

fn classify<'l>(line: &Line<'l>) -> LineKind<'l> {
    let text = line.text.trim_end();
    let is_rule = text.len() >= 8 && text.bytes().all(|byte| byte == b'=');
    // Somebody may type a rule too, but not with a title after it.
    if is_rule && (line.is_between_messages || line.ahead.starts_with("消息".as_bytes())) {
        return LineKind::Decoration;
    }
    if line.is_between_messages && text.starts_with("消息") {
        return chat_in(text).map_or(LineKind::Decoration, LineKind::Chat);
    }
    let has_seconds = text.split(' ').take(4).any(|word| word.matches(':').count() == 2);
    let is_dated = has_seconds && transcript::after_form("0000", text).is_some();
    is_dated.then(|| transcript::heading_with_name(text)).flatten().unwrap_or(LineKind::Text)
}

fn tidy(draft: &mut OpenMessage) -> Option<Skip> {
    // In a group the sender is `【rank】Name(10001)` or `Name<address>`.
    let sender = draft.sender.take().unwrap_or_default();
    let numbered = sender.strip_suffix(')').and_then(|it| it.rsplit_once('('));
    let numbered =
        numbered.filter(|(_, id)| id.len() >= 5 && id.bytes().all(|it| it.is_ascii_digit()));
    let addressed = sender
        .strip_suffix('>')
        .and_then(|it| it.rsplit_once('<'))
        .filter(|(_, id)| id.contains('@'));
    let (name, id) = numbered.or(addressed).unwrap_or((&sender, ""));
    let mut unranked = name;
    while let Some((_, rest)) =
        unranked.trim_start().strip_prefix('【').and_then(|it| it.split_once('】'))
    {
        unranked = rest;
    }
    draft.sender = [unranked.trim(), id].into_iter().find(|it| !it.is_empty()).map(str::to_owned);
    draft.sender_id = Some(id.to_owned()).filter(|id| !id.is_empty());
    if SYSTEM.contains(&id) || name == "系统消息" {
        return Some(Skip::Notice);
    }
    let mut rest = draft.text.trim();
    while let Some(after) = PLACEHOLDERS.iter().find_map(|it| rest.strip_prefix(it)) {
        rest = after.trim_start();
    }
    rest.is_empty().then_some(Skip::NoText)
}

//! WeChatMsg's text: blocks of a heading and a body.
//!
//! A heading is a time and a name. The last generation gives a notice a time alone, where earlier
//! ones put the notice in the place of the name.

use super::{BUNDLE, is_placeholder, quote_start};
use crate::error::Result;
use crate::import::apps::{App, Head, Shape};
use crate::import::bytes::{HEAD_BYTES, Window};
use crate::import::outlet::Outlet;
use crate::import::shapes::lines::is_blank;
use crate::import::shapes::transcript::{self, LineKind, OpenMessage, is_name};
use crate::import::{Format, Skip};

/// What the earlier generations write for an attachment.
const PLACEHOLDERS: [&str; 9] = [
    "[图片]",
    "[语音]",
    "[视频]",
    "[表情包]",
    "[文件]",
    "[音乐分享]",
    "[动画表情]",
    "[语音消息]",
    "[名片]",
];

/// Words of the notices that a chat often opens with.
const NOTICE_WORDS: [&str; 12] = [
    "添加",
    "邀请",
    "加入",
    "群聊",
    "验证",
    "打招呼",
    "撤回",
    "红包",
    "added",
    "invited",
    "joined",
    "recalled",
];

pub(in crate::import::apps) static TEXT: App = App {
    format: Format::Wechat,
    title: "a WeChat chat from WeChatMsg, as text",
    recognises: is_transcript,
    shape: Shape::Own(read),
    bundles: &[BUNDLE],
};

/// The name in a heading such as `2024-03-17 17:30:00 Aygül`.
fn name_in(line: &str) -> Option<&str> {
    transcript::after_form("0000-00-00 00:00:00 ", line).filter(|name| !is_blank(name))
}

fn is_time_alone(line: &str) -> bool {
    transcript::after_form("0000-00-00 00:00:00", line).is_some_and(is_blank)
}

/// Whether this has a few names that each head some lines, unlike a log or a diary.
fn is_transcript(head: &Head) -> bool {
    if !head.lines().next().is_some_and(|line| name_in(line).is_some() || is_time_alone(line)) {
        return false;
    }
    let lines: Vec<&str> = head.lines().collect();
    let blocks = lines
        .split(|line| line.is_empty())
        .filter(|block| block.first().is_some_and(|it| name_in(it).is_some()));
    // A diary's entries have a time alone too, and would be skipped as notices.
    let is_entry = |two: &&[&str]| {
        is_time_alone(two[0]) && !NOTICE_WORDS.iter().any(|word| two[1].contains(word))
    };
    let headings = lines.iter().filter_map(|line| name_in(line)).count()
        + lines.windows(2).filter(is_entry).count();
    let mut names: Vec<&str> = blocks
        .filter(|block| block.len() > 1 && name_in(block[1]).is_none())
        .filter_map(|block| name_in(block[0]).filter(|name| is_name(name) && !name.contains(": ")))
        .collect();
    let sent = names.len();
    names.sort_unstable();
    names.dedup();
    let is_talk =
        names.len() < sent || (sent <= 3 && names.iter().all(|it| it.split(' ').count() <= 3));
    head.is_named || (sent > 0 && sent * 2 >= headings && is_talk)
}

fn read(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    // A space after a time stands before an empty name, unless an editor has padded every line.
    let is_padded = String::from_utf8_lossy(window.peek(HEAD_BYTES)?)
        .split(['\n', '\r'])
        .filter_map(name_in)
        .all(|name| name.ends_with(char::is_whitespace));
    let mut last_day = String::new();
    let classify = transcript::classifier(|line| {
        let is_bare = is_time_alone(line.text);
        if !line.is_after_blank || !(is_bare || name_in(line.text).is_some()) {
            return LineKind::Text;
        }
        let Some(LineKind::Heading { date, sender, .. }) = transcript::heading_with_name(line.text)
        else {
            return LineKind::Text;
        };
        let day = line.text.get(.."0000-00-00".len()).unwrap_or_default();
        let is_notice = is_bare && (is_padded || !line.text.ends_with(char::is_whitespace));
        // A time that has nothing below it, or is of a day already past, was typed.
        let has_body = !String::from_utf8_lossy(line.ahead).lines().next().is_none_or(is_blank);
        if is_notice && !line.is_between_messages && (!has_body || day < last_day.as_str()) {
            return LineKind::Text;
        }
        day.clone_into(&mut last_day);
        // `tidy` tells a notice, which has no sender, from a sender who has no name.
        let sender = if is_notice { None } else { sender.or(Some("")) };
        LineKind::Heading { date, sender, text: None }
    });
    let chat = outlet.source.stem().map(str::to_owned);
    transcript::read(window, outlet, chat, classify, tidy)
}

fn tidy(draft: &mut OpenMessage) -> Option<Skip> {
    let is_call = draft.text.lines().next().map(str::trim_end) == Some("【音视频通话】");
    if draft.sender.is_none() || draft.text.is_empty() || is_call {
        return Some(Skip::Notice);
    }
    draft.sender.take_if(|name| name.is_empty());
    // The earlier generations write an ASCII colon.
    if let Some(at) = quote_start(&draft.text).or_else(|| draft.text.find("\n引用:")) {
        draft.text.truncate(at);
    }
    if draft.text.trim_start().starts_with("[链接]:") {
        draft.text = draft.text.lines().map(str::trim).collect::<Vec<_>>().join("\n");
    }
    let is_attachment =
        PLACEHOLDERS.contains(&draft.text.trim_end()) || is_placeholder(&draft.text);
    is_attachment.then_some(Skip::NoText)
}

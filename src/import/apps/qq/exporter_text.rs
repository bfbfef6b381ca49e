//! The text of qq-chat-exporter: a header, a block for each message, and a footer.
//!
//! ```text
//! [rank] name:
//! 时间: 2024-03-17 09:30:00
//! 内容: the text, of any number of lines
//! 资源: 1 个文件
//!   - image: a.jpg
//! 提及: the people it mentions
//! 回复: 03-17 09:20 name - the quote, of any number of lines
//! ```

use crate::error::Result;
use crate::import::apps::{App, ExportLayout, Proof, Shape};
use crate::import::bytes::Window;
use crate::import::dates::{Number, Written};
use crate::import::outlet::Outlet;
use crate::import::shapes::transcript::{self, Line, LineKind, OpenMessage};
use crate::import::{Format, Skip, wildcard};

const BANNER: &str = "[QQChatExporter";
const TITLE: &str = "QQ聊天记录导出文件";
const FOOTER_TITLE: &str = "导出完成";

/// How the other lines of the header and the footer begin.
const ABOUT_THE_FILE: [&str; 10] = [
    BANNER,
    TITLE,
    FOOTER_TITLE,
    "[本软件",
    "聊天类型:",
    "参与人数:",
    "导出时间:",
    "消息总数:",
    "时间范围:",
    "总计导出",
];

/// How the mark of an attached file begins.
const FILE_MARKS: [&str; 4] = ["[图片:", "[视频:", "[语音:", "[文件:"];

/// What else stands in square brackets for something that is no text.
const PLACEHOLDERS: [&str; 18] = [
    "图片",
    "视频",
    "语音",
    "文件",
    "表情#",
    "表情消息",
    "位置消息",
    "JSON消息",
    "长消息",
    "通话记录",
    "转发消息",
    "转发消息: #条",
    "无文本内容",
    "image*消息",
    "video*消息",
    "audio*消息",
    "file*消息",
    "回复消息",
];

const NO_FULL_TIME: &str = "this message's time is not a date and a time such as \
    2024-03-17 09:30:00; export the chat again with full times, or as JSON";

pub(in crate::import::apps) static EXPORTER_TEXT: App = App {
    format: Format::Qq,
    title: "a QQ chat from qq-chat-exporter, as text",
    recognises: |head| {
        let is_title = |line: &str| line.starts_with(BANNER) || line.trim() == TITLE;
        head.lines().take(8).any(is_title)
            && head.lines().take(16).any(|line| line.starts_with("聊天名称:"))
    },
    shape: Shape::Own(read),
    bundles: &[ExportLayout {
        marks: &["*.txt"],
        proof: Proof::OwnContent,
        unread: &["resources/**"],
        ..ExportLayout::BARE
    }],
};

fn read(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    // An export may number its messages, each as `[1]` above the sender.
    let mut next_number = 1_u64;
    let classify = transcript::classifier(|line| {
        let number = line.text.trim_end().strip_prefix('[').and_then(|it| it.strip_suffix(']'));
        let may_be_numbered = line.is_between_messages || (next_number > 1 && line.is_after_blank);
        if may_be_numbered && number.is_some_and(|it| it.parse() == Ok(next_number)) {
            next_number += 1;
            return LineKind::Decoration;
        }
        classify(line)
    });
    let chat = outlet.source.stem().map(str::to_owned);
    transcript::read(window, outlet, chat, classify, tidy)
}

fn classify<'l>(line: &Line<'l>) -> LineKind<'l> {
    if !line.is_after_blank && !line.is_between_messages {
        return LineKind::Text;
    }
    let text = line.text.trim();
    let ahead = String::from_utf8_lossy(line.ahead);
    let mut below = ahead.split(['\n', '\r']).map(str::trim).filter(|it| !it.is_empty());
    let next = below.next().unwrap_or_default();
    if let Some(name) = text.strip_suffix(':')
        && let Some(time) = time_of_block(next, below.next().unwrap_or_default())
    {
        return heading(time, Some(without_rank(name)), None);
    }
    // An export may leave out the senders.
    if let Some(time) = time_of_block(text, next) {
        return heading(time, None, Some(text));
    }
    // Somebody may type a rule too, but not with the footer's title below it.
    let is_rule = text.len() >= 8 && text.bytes().all(|byte| byte == b'=');
    if is_rule && (line.is_between_messages || next == FOOTER_TITLE) {
        return LineKind::Decoration;
    }
    if !line.is_between_messages {
        return LineKind::Text;
    }
    if let Some(name) = text.strip_prefix("聊天名称:") {
        LineKind::Chat(name.trim())
    } else if ABOUT_THE_FILE.iter().any(|start| text.starts_with(start)) {
        LineKind::Decoration
    } else if text.starts_with("时间:") {
        LineKind::Unreadable(NO_FULL_TIME)
    } else {
        LineKind::Text
    }
}

/// The time, which may be empty, if these two lines follow a sender. People announce meetings with
/// the same labels, but not to the second.
fn time_of_block<'l>(line: &'l str, next: &str) -> Option<&'l str> {
    let time = line.strip_prefix("时间:")?.trim();
    let has_seconds =
        transcript::after_form("0000", time).is_some() && time.matches(':').count() == 2;
    let is_before_content = next.starts_with("内容:") || next.starts_with("类型:");
    ((has_seconds || time.is_empty()) && is_before_content).then_some(time)
}

fn heading<'l>(time: &str, sender: Option<&'l str>, text: Option<&'l str>) -> LineKind<'l> {
    let date = Written::parse(time, Number::Exact);
    if date.is_none() && !time.is_empty() {
        return LineKind::Unreadable(NO_FULL_TIME);
    }
    LineKind::Heading { date, sender, text }
}

/// The name in `[rank] name`.
fn without_rank(sender: &str) -> &str {
    sender.strip_prefix('[').and_then(|it| it.split_once("] ")).map_or(sender, |(_, name)| name)
}

fn tidy(draft: &mut OpenMessage) -> Option<Skip> {
    let block = std::mem::take(&mut draft.text);
    let content = block.split_once("内容:").map_or(block.as_str(), |(_, content)| content);
    let content = without_details(content).trim();
    if draft.sender.as_deref() == Some("系统消息") || content == "[系统消息]" {
        return Some(Skip::Notice);
    }
    draft.sender.take_if(|name| name.is_empty());
    draft.text = without_files(content.strip_prefix("[回复消息]").unwrap_or(content));
    has_only_placeholders(&draft.text).then_some(Skip::NoText)
}

/// `content` without the files, the mentions and the quote that are listed after it, in that order.
fn without_details(mut content: &str) -> &str {
    let is_quote = |at: &usize| {
        let line = content[at + 1..].lines().next().unwrap_or_default();
        line.contains(" - ") || line.ends_with(" -")
    };
    if let Some(at) = content.rmatch_indices("\n回复: ").map(|(at, _)| at).find(is_quote) {
        content = &content[..at];
    }
    if let Some((before, names)) = content.rsplit_once("\n提及: ")
        && !names.contains('\n')
    {
        content = before;
    }
    if let Some((before, files)) = content.rsplit_once("\n资源: ") {
        let mut lines = files.lines();
        let has_count = lines.next().is_some_and(|it| wildcard::matches("# 个文件", it.trim_end()));
        if has_count && lines.all(|line| line.trim_start().starts_with("- ")) {
            content = before;
        }
    }
    content
}

/// `text` without marks such as `[图片:a.jpg]`. A picture between two words still parts them.
fn without_files(text: &str) -> String {
    let mut kept = String::new();
    let mut rest = text;
    while let Some(at) = rest.find('[') {
        let (before, mark) = rest.split_at(at);
        kept.push_str(before);
        if !FILE_MARKS.iter().any(|start| mark.starts_with(start)) {
            kept.push('[');
            rest = &mark[1..];
            continue;
        }
        // A file's name may have brackets of its own.
        let mut depth = 0_usize;
        let close = mark.match_indices(['[', ']']).find(|(_, bracket)| {
            depth = if *bracket == "[" { depth + 1 } else { depth - 1 };
            depth == 0
        });
        let Some((end, _)) = close else {
            rest = mark;
            break;
        };
        kept.truncate(kept.trim_end().len());
        kept.push(' ');
        rest = mark[end + 1..].trim_start();
    }
    kept.push_str(rest);
    kept.trim().to_owned()
}

fn has_only_placeholders(mut text: &str) -> bool {
    while let Some((inside, rest)) = text.strip_prefix('[').and_then(|it| it.split_once(']'))
        && wildcard::matches_any(&PLACEHOLDERS, inside)
    {
        text = rest.trim_start();
    }
    text.is_empty()
}

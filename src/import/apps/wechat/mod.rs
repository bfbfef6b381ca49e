//! WeChat, which exports nothing itself: the CSV and the text of WeChatMsg.
//!
//! WeChatMsg's last generation writes a message's content in one way for both, and this file knows
//! what it adds to that.

mod table;
mod text;

use super::{ExportLayout, Proof};
use crate::import::wildcard;
pub(super) use table::{CSV, LAST_CSV};
pub(super) use text::TEXT;

/// WeChatMsg puts a chat's attachments beside it.
const BUNDLE: ExportLayout = ExportLayout {
    marks: &["*.csv", "*.txt"],
    proof: Proof::OwnContent,
    unread: &["avatar/**", "emoji/**", "file/**", "image/**", "music/**", "video/**", "voice/**"],
    ..ExportLayout::BARE
};

/// What comes between a reply and its quote.
const QUOTE: &str = "\n引用：";

/// Where the quote begins that ends a reply, as `引用：Erkin: text` on a new line. Of several such
/// lines it is the last, so that one which was typed is kept.
fn quote_start(content: &str) -> Option<usize> {
    content.rmatch_indices(QUOTE).map(|(at, _)| at).find(|at| {
        let line = content[at + QUOTE.len()..].lines().next().unwrap_or_default();
        line.contains(": ") || line.ends_with(':')
    })
}

/// Whether `content` only stands for an attachment. People type such brackets too, so all of it has
/// to fit.
fn is_placeholder(content: &str) -> bool {
    const FORMS: [&str; 6] =
        ["【图片】", "【视频】", "【表情包】", "【语音】", "【语音】 #_#_*", "【文件】* #.# MB*"];
    let content = content.trim_end();
    if !content.starts_with('【') || content.contains('\n') {
        return false;
    }
    let picture = content.strip_prefix("【图片】（").and_then(|it| it.strip_suffix('）'));
    picture.is_some_and(is_file_name) || wildcard::matches_any(&FORMS, content)
}

/// Whether `text` could name a file, unlike a remark in brackets.
fn is_file_name(text: &str) -> bool {
    let has_ending = text.rsplit_once('.').is_some_and(|(_, ending)| {
        !ending.is_empty() && ending.bytes().all(|it| it.is_ascii_alphanumeric())
    });
    has_ending || text.bytes().all(|it| it.is_ascii_graphic())
}

//! WeChat's chats as WeFlow exports them.

use super::{App, Shape};
use crate::import::shapes::described::{Chat, Fields, Record};
use crate::import::shapes::json::JsonExport;
use crate::import::{Format, Skip};

pub(super) static LAYOUTS: &[&App] = &[&JSON];

static JSON: App = App {
    format: Format::Wechat,
    title: "a WeChat chat from WeFlow",
    recognises: |head| {
        head.has("weflow")
            || head.has("messages.0.senderDisplayName") && head.has("messages.0.createTime")
    },
    shape: Shape::Json(JsonExport {
        about_chat: &["session"],
        chat: |about, _| Chat {
            name: about.first(&["session.displayName", "session.remark", "session.nickname"]),
            id: about.text("session.wxid"),
        },
        fields: Fields {
            text: &["content"],
            sender: &["senderDisplayName", "senderUsername"],
            sender_id: &["senderUsername"],
            date: &["createTime"],
            skip: skip_in_weflow,
            ..Fields::NONE
        },
        ..JsonExport::ONE_CHAT
    }),
    bundles: &[],
};

/// Replies, links and transcribed speech have text of their own, and the rest only a placeholder.
fn skip_in_weflow(record: &Record) -> Option<Skip> {
    if record.is("type", &["系统消息"]) {
        return Some(Skip::Notice);
    }
    let is_tag = |text: String| {
        text.starts_with('<') || (text.starts_with('[') && text.find(']') == Some(text.len() - 1))
    };
    let is_media = record.is("type", &["图片消息", "视频消息", "动画表情", "文件消息"]);
    let is_typed = record.is("type", &["文本消息", "引用消息"]);
    (is_media || (!is_typed && record.text("content").is_none_or(is_tag))).then_some(Skip::NoText)
}

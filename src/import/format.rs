//! The names by which a user says what an input is.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, ErrorKind, Result};

/// A kind of input. Where an app has several layouts, the content tells which one it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Recognised by its content.
    #[default]
    Auto,
    /// Each line is a message.
    Lines,
    /// Each file is a message.
    Text,
    /// JSON Lines, or a JSON array of records.
    Jsonl,
    /// A table with any usual separator.
    Csv,
    /// Telegram Desktop's export, in JSON or HTML.
    Telegram,
    /// WhatsApp's chat export.
    Whatsapp,
    /// The XML of SMS Backup & Restore, and the JSON of SMS Import / Export.
    Sms,
    /// A mailbox, or a single mail.
    Mbox,
    /// Apple Mail's `.emlx` files and exported mailboxes.
    AppleMail,
    /// The JSON of DiscordChatExporter, and Discord's data package.
    Discord,
    /// Element's export of a Matrix room, in JSON.
    Element,
    /// The JSON of Facebook, Messenger and Instagram.
    Facebook,
    /// Google Chat, from Google Takeout.
    GoogleChat,
    /// The text of imessage-exporter.
    Imessage,
    /// LINE's chat history.
    Line,
    /// QQ's message history as text, and what qq-chat-exporter writes.
    Qq,
    /// Signal's own export, and what sigtop and signal-export write.
    Signal,
    /// Skype's export.
    Skype,
    /// A Slack workspace's export, and slackdump's dump.
    Slack,
    /// WeChatMsg's CSV and text, and WeFlow's JSON and text.
    Wechat,
    /// The logs of IRC clients, such as irssi and WeeChat.
    Irc,
    /// The messages in VK's archive.
    Vk,
}

/// Each format with its name, and then its other names.
const NAMES: [(Format, &[&str]); 23] = [
    (Format::Auto, &["auto"]),
    (Format::Lines, &["lines"]),
    (Format::Text, &["text"]),
    (Format::Jsonl, &["jsonl", "json", "ndjson"]),
    (Format::Csv, &["csv", "tsv"]),
    (Format::Telegram, &["telegram", "telegram-json", "telegram-html"]),
    (Format::Whatsapp, &["whatsapp"]),
    (Format::Sms, &["sms", "sms-ie"]),
    (Format::Mbox, &["mbox", "mail", "eml", "maildir"]),
    (Format::AppleMail, &["apple-mail", "emlx"]),
    (Format::Discord, &["discord", "discord-json"]),
    (Format::Element, &["element", "matrix"]),
    (Format::Facebook, &["facebook", "instagram", "messenger"]),
    (Format::GoogleChat, &["google-chat"]),
    (Format::Imessage, &["imessage"]),
    (Format::Line, &["line"]),
    (Format::Qq, &["qq", "qq-chat-exporter"]),
    (Format::Signal, &["signal", "sigtop", "signal-export"]),
    (Format::Skype, &["skype"]),
    (Format::Slack, &["slack", "slackdump"]),
    (Format::Wechat, &["wechat", "wechatmsg", "weflow"]),
    (Format::Irc, &["irc", "irssi", "weechat"]),
    (Format::Vk, &["vk", "vkontakte"]),
];

impl Format {
    /// Whether this is a way to lay out any messages, and not the export of an app.
    pub(super) fn is_plain(self) -> bool {
        matches!(self, Format::Lines | Format::Text | Format::Jsonl | Format::Csv)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = NAMES.iter().find(|(format, _)| format == self);
        f.pad(named.ok_or(fmt::Error)?.1[0])
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Format> {
        let plain = |name: &str| name.replace(['-', '_', ' '], "").to_ascii_lowercase();
        let found = NAMES.iter().find(|(_, names)| names.iter().any(|it| plain(it) == plain(name)));
        found.map_or_else(|| choose("format", name, &NAMES.map(|it| it.0)), |it| Ok(it.0))
    }
}

pub(super) fn choose<T: Copy + fmt::Display>(what: &str, name: &str, choices: &[T]) -> Result<T> {
    let names: Vec<String> = choices.iter().map(T::to_string).collect();
    let found = names.iter().position(|known| known.eq_ignore_ascii_case(name));
    found.map(|at| choices[at]).ok_or_else(|| {
        let message = format!("unknown {what} {name:?}; use one of {}", names.join(", "));
        Error::new(ErrorKind::Input, message)
    })
}

//! The apps whose exports are read, one to a file.
//!
//! Each layout of an export is an [`App`], in the terms of `app`: how it is recognised, which of the
//! `shapes` it has and where its fields are, and which files beside it are not messages. A new app is
//! one more such file, a line in [`APPS`], and a name in [`Format`](super::Format).

mod app;
mod discord;
mod discord_package;
mod element;
mod facebook;
mod google_chat;
mod imessage;
mod irc;
mod line;
mod mail;
mod qq;
mod qq_exporter;
mod signal;
mod signal_backup;
mod skype;
mod slack;
mod slackdump;
mod sms;
mod sms_ie;
mod telegram;
mod telegram_html;
mod vk;
mod wechat;
mod weflow;
pub(super) mod whatsapp;

use app::NameList;
pub(super) use app::{App, ExportLayout, Head, Proof, Shape};

/// Every layout. The first that recognises a file reads it, so the vaguer ones come last.
pub(super) static APPS: &[&App] = &[
    &mail::MAILBOX,
    &mail::EMLX,
    &telegram::JSON,
    &telegram_html::HTML,
    &sms::BACKUP,
    &vk::HTML,
    &sms_ie::JSON,
    &signal_backup::EXPORT,
    &discord_package::JSON,
    &discord_package::CSV,
    &qq_exporter::JSON,
    &qq_exporter::CHUNK,
    &slackdump::DUMP,
    &discord::JSON,
    &element::JSON,
    &facebook::JSON,
    &google_chat::JSON,
    &signal::JSON,
    &skype::JSON,
    &slack::JSON,
    &weflow::JSON,
    &weflow::TEXT,
    &wechat::CSV,
    &wechat::LAST_CSV,
    &qq::TEXT,
    &qq::EXPORTER_TEXT,
    &irc::LOG,
    &line::TEXT,
    &signal::SIGTOP,
    &signal::MARKDOWN,
    &signal::BACKUP_TOOLS,
    &whatsapp::TEXT,
    &imessage::TEXT,
    &signal::SIGTOP_SHORT,
    &wechat::TEXT,
];

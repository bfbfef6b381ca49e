//! The apps whose exports are read, one to a file.
//!
//! Each layout of an export is an [`App`], in the terms of `app`: how it is recognised, which of the
//! `shapes` it has and where its fields are, and which files beside it are not messages. A new app is
//! one more such file, a line in [`APPS`], and a name in [`Format`](super::Format).

mod app;
mod discord;
mod element;
mod facebook;
mod google_chat;
mod imessage;
mod line;
mod mail;
mod qq;
mod signal;
mod skype;
mod slack;
mod sms;
mod telegram;
mod telegram_html;
mod wechat;
pub(super) mod whatsapp;

pub(super) use app::{App, ExportLayout, Head, Proof, Shape};
use app::{NameList, unchanged};

/// Every layout. The first that recognises a file reads it, so the vaguer ones come last.
pub(super) static APPS: [&App; 22] = [
    &mail::MAILBOX,
    &mail::EMLX,
    &telegram::JSON,
    &telegram_html::HTML,
    &sms::BACKUP,
    &discord::JSON,
    &element::JSON,
    &facebook::JSON,
    &google_chat::JSON,
    &signal::JSON,
    &skype::JSON,
    &slack::JSON,
    &wechat::WEFLOW,
    &wechat::CSV,
    &qq::TEXT,
    &line::TEXT,
    &signal::SIGTOP,
    &signal::MARKDOWN,
    &whatsapp::TEXT,
    &imessage::TEXT,
    &signal::SIGTOP_SHORT,
    &wechat::TEXT,
];

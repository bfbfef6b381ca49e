//! slackdump's dump: a file for each channel or thread, with messages in Slack's own form.

use super::{App, ExportLayout, Head, Proof, Shape, slack};
use crate::import::Format;
use crate::import::shapes::described::{Chat, Record};
use crate::import::shapes::json::{self, JsonExport};
use crate::import::source::Source;

const REPLIES: &str = "slackdump_thread_replies";

pub(super) static DUMP: App = App {
    format: Format::Slack,
    title: "a Slack channel from slackdump",
    recognises: is_dump,
    shape: Shape::Json(JsonExport {
        about_chat: &["channel_id", "name"],
        chat,
        nested: Some(REPLIES),
        fields: slack::FIELDS,
        ..JsonExport::ONE_CHAT
    }),
    bundles: &[
        // A file is named by its channel's id. Only an id with a 0 in second place, as Slack gives
        // them today, cannot be mistaken for a word.
        ExportLayout {
            marks: &["C0*.json", "D0*.json", "G0*.json"],
            names: Some(slack::NAMES),
            ..ExportLayout::BARE
        },
        // An attachment is in a folder named by the channel's id, as `FILE'S ID-name`.
        ExportLayout {
            marks: &["*.json"],
            proof: Proof::OwnContent,
            unread: &["__uploads/**", "*/F0*-*"],
            doubtful: &[
                "users.json",
                "channels.json",
                "workspace.json",
                "C*/F*-*",
                "D*/F*-*",
                "G*/F*-*",
            ],
            ..ExportLayout::BARE
        },
    ],
};

fn is_dump(head: &Head) -> bool {
    if head.has("messages.0.ts") {
        // The channel's id may come after the messages, and so lie beyond the head.
        return head.has("channel_id")
            || head.has("messages.0.replace_original")
            || head.text.contains(REPLIES);
    }
    let is_empty = json::peek(head.text, "messages").is_some() && !head.has("messages.0");
    is_empty && head.has("channel_id")
}

fn chat(about: &Record, source: &Source) -> Chat {
    let id = about.text("channel_id");
    let name = match about.json("name") {
        // A direct chat has an empty name, and goes by its id as in Slack's own export.
        Some(_) => about.text("name").or(id.clone()),
        // A day of Slack's own export comes here if the user names the format and nothing fits.
        None => slack::chat_of_day(about, source).name,
    };
    Chat { name, id }
}

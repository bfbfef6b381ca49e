//! A Slack workspace's export: a folder for each channel, and in it a file for each day.

use super::{App, ExportLayout, NameList, Shape};
use crate::import::shapes::described::{Chat, Fields, Record};
use crate::import::shapes::json::JsonExport;
use crate::import::source::{NamesById, Source};
use crate::import::{Format, Skip, wildcard};

/// The subtypes of message whose text Slack writes itself.
const NOTICES: [&str; 9] = [
    "channel_*",
    "group_*",
    "*pinned_item",
    "bot_add",
    "bot_remove",
    "bot_*able",
    "reminder_add",
    "joiner_notification*",
    "tombstone",
];

pub(super) static JSON: App = App {
    format: Format::Slack,
    title: "a day of a Slack channel",
    recognises: |head| {
        let is_daily = wildcard::matches("#-#-#.json", head.source.file());
        let has_any = |paths: &[&str]| paths.iter().any(|path| head.has(path));
        let is_marked = has_any(&["0.subtype", "0.client_msg_id", "0.user_profile", "0.blocks"]);
        head.has("0.ts")
            && if is_daily {
                has_any(&["0.type", "0.user"])
            } else {
                is_marked && head.has("0.type")
            }
    },
    shape: Shape::Json(JsonExport {
        chat: |_, source| {
            let folder = source.folder().filter(|_| wildcard::matches("#-#-#.json", source.file()));
            Chat { name: folder.map(|id| source.name_of(id).unwrap_or(id).to_owned()), id: None }
        },
        fields: Fields {
            id: &["ts"],
            text: &["text", "attachments.0.text", "attachments.0.fallback", "attachments.0.title"],
            sender: &[
                "user_profile.real_name",
                "user_profile.name",
                "username",
                "bot_profile.name",
                "user",
            ],
            sender_id: &["user", "bot_id"],
            date: &["ts"],
            reply_to: &["thread_ts"],
            skip: |record| {
                wildcard::matches_any(&NOTICES, &record.text("subtype")?).then_some(Skip::Notice)
            },
            finish: |record, source, message| {
                message.text = plain_text(&message.text, source);
                let listed = record.text("user").and_then(|id| source.name_of(&id));
                message.sender = listed.map(str::to_owned).or(message.sender.take());
                Ok(())
            },
            ..Fields::NONE
        },
        ..JsonExport::ONE_CHAT
    }),
    bundles: &[ExportLayout {
        marks: &["*/#-#-#.json"],
        unread: &["__uploads/**", "*/attachments/**", "*/canvas_in_the_conversation.json"],
        doubtful: &["*.json"],
        names: Some(NameList {
            files: &["users.json", "org_users.json", "channels.json", "groups.json"],
            add: add_name,
        }),
        ..ExportLayout::BARE
    }],
};

/// Notes the name of a person or a channel.
fn add_name(record: &Record, names: &mut NamesById) {
    let name = record.first(&["real_name", "profile.real_name", "profile.display_name", "name"]);
    names.by_id.extend(record.text("id").zip(name));
}

/// The text as Slack shows it, where the export has `<@U01>`, `<#C01|news>` and `<address|words>`.
fn plain_text(text: &str, source: &Source) -> String {
    let mut pieces = text.split('<');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let Some((inside, rest)) = piece.split_once('>') else {
            plain.extend(["<", piece]);
            continue;
        };
        let (target, label) = inside.split_once('|').unwrap_or((inside, ""));
        match target.split_at_checked(1) {
            Some((sign @ ("@" | "#"), id)) if label.is_empty() => {
                plain.extend([sign, source.name_of(id).unwrap_or(id)])
            }
            Some((sign @ ("@" | "#"), _)) => plain.extend([sign, label]),
            Some(("!", group)) if label.is_empty() => plain.extend(["@", group]),
            _ if label.is_empty() => plain.push_str(target),
            _ if target.starts_with('!') || target.contains(label) => plain.push_str(label),
            _ => plain.extend([label, " (", target, ")"]),
        }
        plain.push_str(rest);
    }
    plain.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
}

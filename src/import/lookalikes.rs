//! Chats and mail that no reader fits. Stored as lines, they would lose their senders and dates
//! without a word, so they are refused with what they look like.

use super::apps::{Head, whatsapp};
use super::dates::leading_date;
use super::shapes::html;
use super::shapes::transcript::is_name;

#[derive(Clone, Copy)]
pub(super) struct Lookalike {
    pub(super) what: &'static str,
    pub(super) advice: &'static str,
}

struct Known {
    recognises: fn(&Head) -> bool,
    what: &'static str,
    advice: &'static str,
}

const AS_JSON: &str = "export it again as JSON";
const CONVERT: &str = "convert it to JSON Lines or CSV";

const KNOWN: [Known; 10] = [
    Known {
        recognises: |head| head.text.starts_with("========") && head.text.contains("Guild: "),
        what: "a Discord chat as text",
        advice: AS_JSON,
    },
    Known {
        recognises: |head| is_page_with(head, &["chatlog__"]),
        what: "a Discord chat as HTML",
        advice: AS_JSON,
    },
    Known {
        recognises: |head| {
            let is_numbered = super::wildcard::matches("message_#.html", head.source.file());
            is_page_with(head, if is_numbered { &["<div"] } else { &["_a6-g", "_2lej"] })
        },
        what: "a Facebook or Instagram chat as HTML",
        advice: AS_JSON,
    },
    Known {
        recognises: |head| is_page_with(head, &["mx_EventTile", "mx_RoomView"]),
        what: "an Element chat as HTML",
        advice: AS_JSON,
    },
    Known {
        recognises: |head| is_page_with(head, &["sent iMessage", ".iMessage"]),
        what: "an iMessage chat as HTML",
        advice: "export it again with -f txt",
    },
    Known {
        recognises: |head| {
            head.has("conversations.0.conversation") || head.has("conversation_state")
        },
        what: "an export of Google Hangouts",
        advice: "export Google Chat instead, which has taken over its chats",
    },
    Known {
        recognises: |head| {
            let first =
                head.text.trim_start().strip_prefix('{').and_then(|it| it.split('"').nth(1));
            first.is_some_and(|key| key.ends_with("@s.whatsapp.net") || key.ends_with("@g.us"))
        },
        what: "the JSON of WhatsApp-Chat-Exporter",
        advice: "use WhatsApp's own Export chat",
    },
    Known {
        recognises: |head| head.text.starts_with("window.YTD."),
        what: "a part of an archive from Twitter or X",
        advice: "remove all before the first [ and add ‹text_field tweet.full_text›",
    },
    Known {
        recognises: |head| {
            let first = head.lines().next().unwrap_or_default();
            let cells: Vec<&str> =
                first.splitn(5, ',').map(|cell| cell.trim_matches('"')).collect();
            matches!(cells[..], [day, time, _, number, _]
                if number.starts_with('+') && leading_date(&format!("{day} {time}")).is_some())
        },
        what: "a Viber chat, which is a table without a header",
        advice: "add ‹date_field 1› ‹from_field 3› ‹text_field 5›",
    },
    Known {
        recognises: |head| head.text.starts_with("BEGIN:VMSG"),
        what: "text messages in the vMessage format",
        advice: CONVERT,
    },
];

fn is_page_with(head: &Head, marks: &[&str]) -> bool {
    html::root(head.text).is_some() && marks.iter().any(|mark| head.text.contains(mark))
}

/// The known export that `head` begins.
pub(super) fn export(head: &Head) -> Option<Lookalike> {
    let known = KNOWN.iter().find(|known| (known.recognises)(head))?;
    Some(Lookalike { what: known.what, advice: known.advice })
}

/// What a text that would otherwise be lines resembles.
pub(super) fn chat_or_mail(head: &Head) -> Option<Lookalike> {
    let lines: Vec<&str> = head.lines().filter(|line| !line.trim().is_empty()).take(200).collect();
    if whatsapp::resembles(head) {
        let what = "a WhatsApp chat, or else a diary whose lines without a name would be lost";
        return Some(Lookalike { what, advice: "add ‹format whatsapp› if it is a chat" });
    }
    if whatsapp::has_own_name(&head.source) && head.source.ending() == "txt" {
        let what = "a WhatsApp chat by its name, but its lines do not begin with a date and a time that can be read";
        return Some(Lookalike { what, advice: "export it again with the phone set to English" });
    }
    if has_dated_speakers(&lines) {
        let advice =
            "name its app with ‹format›, such as whatsapp or signal, if it is one's export";
        return Some(Lookalike { what: "a chat, with a date and a name for each text", advice });
    }
    let top = &lines[..lines.len().min(20)];
    let header = |name: &str| top.iter().find(|line| line.starts_with(name));
    let has_address = header("From: ").is_some_and(|line| line.contains('@'));
    let others = ["To: ", "Subject: ", "Date: ", "Sent: ", "Message-ID: "];
    (has_address && others.iter().filter_map(|name| header(name)).count() >= 2).then_some(
        Lookalike {
            what: "a mail with other text before its headers",
            advice: "remove that text, or save the mail as .eml",
        },
    )
}

/// Whether a few names, each beside a date and a time, take turns through `lines`.
fn has_dated_speakers(lines: &[&str]) -> bool {
    let speaker = |line: &&str| {
        let line = line.replacen(['[', ']', '(', ')'], "", 2);
        let name = name_after_date(&line).or_else(|| name_before_date(&line))?;
        (!name.starts_with(char::is_lowercase) && is_name(name)).then(|| name.trim().to_owned())
    };
    let mut names: Vec<String> = lines.iter().filter_map(speaker).collect();
    let turns = names.len();
    names.sort_unstable();
    names.dedup();
    turns >= 3 && turns * 3 >= lines.len() && names.len() >= 2 && names.len() * 3 <= turns * 2
}

/// The name in `2024-03-17 09:30 Erkin: text`, or in such a line without a text.
fn name_after_date(line: &str) -> Option<&str> {
    let (_, rest) = leading_date(line).filter(|(date, _)| !date.is_precise)?;
    let rest = rest.trim_start_matches([' ', '-', '|', '\t']);
    let (name, most_words) = rest.split_once([':', '：', '\t']).map_or((rest, 2), |it| (it.0, 4));
    (name.split_whitespace().count() <= most_words).then_some(name)
}

/// The name in `Erkin, 17.03.2024 09:30`, which is how many apps put a chat on the clipboard.
fn name_before_date(line: &str) -> Option<&str> {
    let (name, stamp) = line.split_at(line.find(char::is_numeric)?);
    let (_, rest) = leading_date(stamp.trim_end_matches([' ', ':']))?;
    let name = name.trim_end_matches([' ', ',', '-', '—', '\t']);
    (rest.is_empty() && !name.contains(':') && name.split_whitespace().count() <= 3).then_some(name)
}

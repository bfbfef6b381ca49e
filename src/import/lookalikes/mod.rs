//! Chats and mail that no reader fits. Stored as lines, they would lose their senders and dates
//! without a word, so they are refused with what they look like.
//!
//! `exports` lists the apps that are known by name. The rest is told by how its lines look.

mod exports;

use super::apps::{Head, whatsapp};
use super::dates::leading_date;
use super::shapes::transcript::is_name;
pub(super) use exports::{KnownExport, export};

#[derive(Clone, Copy)]
pub(super) struct Lookalike {
    pub(super) what: &'static str,
    pub(super) advice: &'static str,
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

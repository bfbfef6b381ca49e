//! Where does a mail begin? Many programs leave `From ` unescaped in a body, so that is not enough.

use crate::import::dates::{Written, spelled};

/// How far to look for the end of a `From ` line and the header after it.
pub(super) const LOOK_AHEAD: usize = 1200;

/// Whether `head` begins a mailbox or a single mail, and not prose that opens with "From".
pub(in crate::import) fn recognises(head: &[u8]) -> bool {
    let mut head = head.trim_ascii_start();
    if head.starts_with(b"```") {
        head = split_line(head).1;
    }
    if head.starts_with(b"From ") {
        return begins_mail(head, true);
    }
    let (mut has_sender, mut has_address, mut has_transport) = (false, false, false);
    let (mut usual, mut odd_lines) = (0, 0);
    while let (line @ [_, ..], rest) = split_line(head) {
        match header_name(line).map(<[u8]>::to_ascii_lowercase).as_deref() {
            Some(b"from") => {
                has_sender = true;
                has_address = line.contains(&b'@') || has_masked_address(line);
            }
            Some(b"message-id" | b"received" | b"mime-version" | b"content-type") => {
                has_transport = true
            }
            Some(b"to" | b"subject" | b"date") => usual += 1,
            // Some programs fold a long header without indenting its rest.
            None if !line[0].is_ascii_whitespace() => {
                odd_lines += 1;
                if odd_lines > 8 || !(has_sender || has_transport) {
                    break;
                }
            }
            _ => {}
        }
        head = rest;
    }
    (has_sender && has_transport) || (has_address && usual >= 2 && odd_lines <= 1)
}

/// Whether a header has an address as the archives of lists write it: `ana at example.org`.
fn has_masked_address(line: &[u8]) -> bool {
    let mut words = line.split(|&byte| byte == b' ').skip(2);
    words.next().is_some_and(|word| word == b"at")
        && words.next().is_some_and(|host| host.contains(&b'.'))
}

/// Whether `head` begins as a mail could, which is enough in a file that is named as one.
pub(in crate::import) fn may_begin(head: &[u8]) -> bool {
    let first = split_line(head.trim_ascii_start()).0;
    let is_plain =
        |name: &[u8]| name.iter().all(|&byte| byte.is_ascii_alphabetic() || byte == b'-');
    first.starts_with(b"From ") || header_name(first).is_some_and(is_plain)
}

/// The first line of an `.emlx` file.
pub(super) struct Emlx {
    /// Its size, with its end.
    pub(super) first_line: usize,
    /// The size of the mail, which is all that it says.
    pub(super) length: u64,
}

pub(super) fn emlx(head: &[u8]) -> Option<Emlx> {
    let (line, rest) = split_line(head.trim_ascii_start());
    let length = str::from_utf8(line.trim_ascii()).ok()?.parse().ok()?;
    Some(Emlx { first_line: head.len() - rest.len(), length })
}

pub(in crate::import) fn recognises_emlx(head: &[u8]) -> bool {
    emlx(head).is_some_and(|start| recognises(&head[start.first_line..]))
}

/// Whether `ahead` begins with the line that git puts before a patch, whose date is always the same.
pub(super) fn is_from_git(ahead: &[u8]) -> bool {
    split_line(ahead).0.ends_with(b" Mon Sep 17 00:00:00 2001")
}

fn split_line(bytes: &[u8]) -> (&[u8], &[u8]) {
    let (line, rest) = bytes.split_at(memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len()));
    (line, rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default())
}

/// The name of the header that `line` begins, if it begins one.
pub(super) fn header_name(line: &[u8]) -> Option<&[u8]> {
    let length = line.iter().position(|&byte| byte == b':' || !byte.is_ascii_graphic())?;
    (length > 0 && line[length..].trim_ascii_start().starts_with(b":")).then(|| &line[..length])
}

/// Whether `ahead` begins with the `From ` line of a mail, which a header follows.
pub(super) fn begins_mail(ahead: &[u8], after_blank: bool) -> bool {
    const USUAL: &str = "cc content-type date delivered-to from message-id mime-version received return-path subject to";
    let (line, rest) = split_line(ahead);
    let Some(sender) = line.strip_prefix(b"From ") else { return false };
    let next = split_line(rest).0;
    let Some(header) = header_name(next).or(next.strip_prefix(b">From ")) else { return false };
    let is_usual = header.starts_with(b"X-")
        || USUAL.split(' ').any(|name| header.eq_ignore_ascii_case(name.as_bytes()));
    let sender = sender.split(|&byte| byte == b' ').next().unwrap_or_default();
    // Thunderbird writes a dash for the sender, or nothing at all.
    let is_sender = sender.contains(&b'@') || matches!(sender, b"" | b"-" | b"MAILER-DAEMON");
    (date(line).is_some() && !is_weekday(&String::from_utf8_lossy(sender)))
        || (is_usual && is_sender && (after_blank || sender.len() <= 1))
}

/// The date of a `From ` line: `From a@example.org Sat Mar  2 10:00:00 2024`.
pub(super) fn date(line: &[u8]) -> Option<Written> {
    let line = String::from_utf8_lossy(line.strip_prefix(b"From ")?);
    let words: Vec<&str> = line.split_ascii_whitespace().take(20).collect();
    let date = &words[words.iter().rposition(|word| is_weekday(word))?..];
    let date = date.split(|word| *word == "remote").next()?.join(" ");
    spelled(&date).map(|date| date.written).filter(Written::has_time)
}

fn is_weekday(word: &str) -> bool {
    ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"].contains(&word.trim_end_matches(','))
}

//! Table files: a header, then a row for each code.

use std::borrow::Cow;
use std::fmt::{Display, Write as _};
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use super::entries::{FIRST_USER_ID, MAX_ENTRY_BYTES};
use super::{EntryKind, Scheme, Table, TableHeader, is_private_use};
use crate::error::{Error, ErrorKind, Result};
use crate::lang::Language;

const SIGNATURE: &str = "# boghum table ";
const VERSION: u32 = 1;
const FIELDS: [&str; 4] = ["id", "scheme", "language", "entries"];
/// Room for a full table of the longest entries with every byte escaped.
const MAX_FILE_BYTES: u64 = 16 << 20;

fn malformed(why: impl Display) -> Error {
    Error::new(ErrorKind::Table, why.to_string())
}

impl Table {
    /// Reads a table file. An error names the file and the line.
    pub fn load(path: impl AsRef<Path>) -> Result<Table> {
        let place = path.as_ref().display();
        let mut bytes = Vec::new();
        File::open(&path)
            .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::io(&place, cause))?;
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(malformed("not a table file: it is larger than 16 MiB").at(place));
        }
        Table::parse(&bytes, &place)?.with_own_id().map_err(|error| error.at(place))
    }

    /// Reads the contents of a table file, such as [`Table::to_tsv`] gives.
    pub fn from_tsv(tsv: &str) -> Result<Table> {
        Table::parse(tsv.as_bytes(), "table")?.with_own_id()
    }

    /// The contents of this table's file.
    pub fn to_tsv(&self) -> String {
        let TableHeader { id, scheme, language, kind, comments } = self.header();
        let mut tsv = format!(
            "{SIGNATURE}{VERSION}\n# id: {id}\n# scheme: {scheme}\n# language: {language}\n\
             # entries: {kind}\n"
        );
        // Writing to a `String` cannot fail.
        for comment in comments {
            // The indent keeps a comment from being read back as a field.
            let indent = if field(comment).is_some() { "# " } else { "" };
            let _ = writeln!(tsv, "# {indent}{comment}");
        }
        for (code, text) in self.entries() {
            let (number, text) = (scheme.first_code() + code.0, serde_json::Value::from(text));
            let _ = writeln!(tsv, "{number:03X}\t{text}\t{}", self.count(code));
        }
        tsv
    }

    /// Reads the contents of a table file, which errors call `place`. Any ID is taken on trust.
    pub(crate) fn parse(bytes: &[u8], place: impl Display) -> Result<Table> {
        let text = unicode(bytes).map_err(|line| {
            malformed("not a table file: the text is not UTF-8").at(format_args!("{place}:{line}"))
        })?;
        let text = text.trim_start_matches('\u{FEFF}');
        let line_end = if memchr::memchr(b'\n', text.as_bytes()).is_some() { b'\n' } else { b'\r' };
        let ends = memchr::memchr_iter(line_end, text.as_bytes()).chain([text.len()]);
        let mut parser = TableParser::default();
        let mut start = 0;
        for (number, end) in (1..).zip(ends) {
            let line = text[start..end].trim_ascii();
            start = end + 1;
            let read = if number == 1 { check_signature(line) } else { parser.line(line) };
            read.map_err(|error| error.at(format_args!("{place}:{number}")))?;
        }
        parser.finish().map_err(|error| error.at(place))
    }

    /// Refuses a table that has a built-in one's ID, as its datagrams would decode to wrong text.
    fn with_own_id(self) -> Result<Table> {
        match Table::builtin_with_id(self.id()) {
            Some(builtin) if builtin.fingerprint() != self.fingerprint() => {
                Err(malformed(format!(
                    "ID {} belongs to the built-in table {}: give this table an ID from \
                 {FIRST_USER_ID} to 255",
                    self.id(),
                    builtin.name().unwrap_or_default(),
                )))
            }
            _ => Ok(self),
        }
    }
}

/// The text of a file in UTF-8, or in UTF-16 with a byte-order mark; else the line that is neither.
fn unicode(bytes: &[u8]) -> Result<Cow<'_, str>, usize> {
    let unit = match bytes {
        [0xFF, 0xFE, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] => u16::from_be_bytes,
        _ => {
            return simdutf8::compat::from_utf8(bytes).map(Cow::Borrowed).map_err(|error| {
                1 + memchr::memchr_iter(b'\n', &bytes[..error.valid_up_to()]).count()
            });
        }
    };
    let mut text = String::new();
    for c in char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit)) {
        text.push(c.map_err(|_| 1 + text.matches('\n').count())?);
    }
    Ok(Cow::Owned(text))
}

fn check_signature(line: &str) -> Result<()> {
    match line.strip_prefix(SIGNATURE).and_then(|version| version.parse().ok()) {
        Some(VERSION) => Ok(()),
        Some(version) if version > VERSION => Err(Error::new(
            ErrorKind::Version,
            format!("the table is in format {version}, and this boghum reads format {VERSION}"),
        )),
        _ => Err(malformed(format!(
            "not a table file: it does not begin with \"{SIGNATURE}{VERSION}\""
        ))),
    }
}

/// The name and value of the header field that a comment holds, if it holds one.
fn field(comment: &str) -> Option<(&'static str, &str)> {
    let (name, value) = comment.split_once(':')?;
    let name = FIELDS.into_iter().find(|known| known.eq_ignore_ascii_case(name.trim()))?;
    Some((name, value.trim()))
}

#[derive(Default)]
struct TableParser<'a> {
    id: Option<u8>,
    scheme: Option<Scheme>,
    language: Option<Language>,
    kind: Option<EntryKind>,
    comments: Vec<String>,
    /// Text and count by code. An unused code has an empty text.
    rows: Vec<(Cow<'a, str>, u64)>,
}

impl<'a> TableParser<'a> {
    fn line(&mut self, line: &'a str) -> Result<()> {
        match line.strip_prefix('#') {
            Some(comment) => self.comment(comment.trim_ascii_start()),
            None if line.is_empty() => Ok(()),
            None => self.row(line),
        }
    }

    fn comment(&mut self, comment: &str) -> Result<()> {
        fn set<T: FromStr<Err = Error>>(slot: &mut Option<T>, value: &str) -> Result<bool> {
            Ok(slot.replace(value.parse().map_err(malformed)?).is_some())
        }
        let Some((name, value)) = field(comment) else {
            self.comments.push(comment.into());
            return Ok(());
        };
        let repeated = match name {
            "id" => {
                let id = value.parse().ok().filter(|&id| id > 0);
                let id = id.ok_or_else(|| malformed("the ID is not a number from 1 to 255"))?;
                self.id.replace(id).is_some()
            }
            "scheme" => set(&mut self.scheme, value)?,
            "language" => set(&mut self.language, value)?,
            _ => set(&mut self.kind, value)?,
        };
        if repeated { Err(malformed(format!("\"{name}\" is given twice"))) } else { Ok(()) }
    }

    fn row(&mut self, line: &'a str) -> Result<()> {
        let scheme = self.scheme.ok_or_else(|| missing("scheme"))?;
        let shape =
            || malformed("a row is a hexadecimal code, a JSON string and an optional count");
        let open = line.bytes().position(|byte| byte == b'"').ok_or_else(shape)?;
        let close = line.bytes().rposition(|byte| byte == b'"').filter(|&close| close > open);
        let close = close.ok_or_else(shape)?;
        let code = u32::from_str_radix(line[..open].trim_ascii(), 16).map_err(|_| shape())?;
        let count = match line[close + 1..].trim_ascii() {
            "" => 0,
            count => count.parse().map_err(|_| shape())?,
        };
        let text = entry(&line[open..=close])?;

        let (first, capacity) = (usize::from(scheme.first_code()), scheme.capacity());
        let Some(at) = (code as usize).checked_sub(first).filter(|&at| at < capacity) else {
            let last = first + capacity - 1;
            return Err(malformed(format!(
                "code {code:03X} is outside {first:03X} to {last:03X}, the codes of {scheme}"
            )));
        };
        if self.rows.len() <= at {
            self.rows.reserve(capacity - self.rows.len());
            self.rows.resize(at + 1, (Cow::Borrowed(""), 0));
        }
        if !self.rows[at].0.is_empty() {
            return Err(malformed(format!("code {code:03X} is given twice")));
        }
        self.rows[at] = (text, count);
        Ok(())
    }

    fn finish(self) -> Result<Table> {
        let header = TableHeader {
            id: self.id.ok_or_else(|| missing("id"))?,
            scheme: self.scheme.ok_or_else(|| missing("scheme"))?,
            language: self.language.ok_or_else(|| missing("language"))?,
            kind: self.kind.ok_or_else(|| missing("entries"))?,
            comments: self.comments,
        };
        Table::new(header, self.rows.iter().map(|(text, count)| (&**text, *count)))
    }
}

fn missing(name: &str) -> Error {
    malformed(format!("the header has no \"# {name}:\" line"))
}

/// The text of an entry, from a JSON string with its quotes.
fn entry(json: &str) -> Result<Cow<'_, str>> {
    let bare = &json[1..json.len() - 1];
    // Most entries have no escape, and no byte that could begin a private-use character.
    let text = if bare.bytes().all(|byte| !matches!(byte, ..0x20 | b'"' | b'\\' | 0xEE | 0xEF)) {
        Cow::Borrowed(bare)
    } else {
        let text: String = serde_json::from_str(json)
            .map_err(|_| malformed("the entry is not a valid JSON string"))?;
        if text.contains(['\n', '\r']) {
            return Err(malformed("the entry holds a line break"));
        }
        if text.chars().any(is_private_use) {
            return Err(malformed("the entry holds a private-use (PUA) character"));
        }
        Cow::Owned(text)
    };
    match text.len() {
        0 => Err(malformed("the entry is empty")),
        1..=MAX_ENTRY_BYTES => Ok(text),
        _ => Err(malformed(format!("the entry is longer than {MAX_ENTRY_BYTES} bytes"))),
    }
}

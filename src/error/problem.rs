//! A sentence about a fault, whose advice each program can give in its own terms.
//!
//! A message that advises a setting writes it as `‹format›`, or with a value as `‹format lines›`.

use std::fmt::{self, Display};

/// Each setting that a message may name, and what it is in this library.
const SETTINGS: [(&str, &str); 17] = [
    ("format", "ImportOptions::format"),
    ("encoding", "ImportOptions::encoding"),
    ("text_field", "ImportOptions::text_field"),
    ("from_field", "ImportOptions::from_field"),
    ("date_field", "ImportOptions::date_field"),
    ("chat_field", "ImportOptions::chat_field"),
    ("date_order", "ImportOptions::date_order"),
    ("timezone", "ImportOptions::timezone"),
    ("skip_bad", "ImportOptions::skip_bad"),
    ("memory", "WriteOptions::memory"),
    ("table", "WriteOptions::table"),
    ("compact_table", "Writer::compact"),
    ("salvage", "Archive::salvage"),
    ("codebook", "Codebook"),
    ("raw", "Framing::Raw"),
    ("lines", "Framing::RawLines"),
    ("pua", "Framing::Pua"),
];

/// What is wrong, and where. Its `Display` is a whole sentence for a person.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub(super) words: String,
    pub(super) file: Option<String>,
    pub(super) line: Option<u64>,
}

impl Problem {
    pub(super) fn new(words: String) -> Problem {
        Problem { words, file: None, line: None }
    }

    /// The input's name as it was given, going on into folders, zip and tar files: `a.zip/b.json`.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line of that input, from 1, if the fault is not of the whole file.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The sentence, with each setting that it advises as `spell` puts it. `Display` names them as
    /// this library does, which means nothing to the users of a program.
    ///
    /// `spell` is given the setting and any value advised for it. A setting is a field of
    /// `ImportOptions` or `WriteOptions`, such as `date_order`; `raw`, `lines` or `pua` for a
    /// [`Framing`](crate::Framing); `codebook`; `salvage`; or `compact_table` for compacting with
    /// another table. Later releases may add more.
    ///
    /// ```
    /// use boghum::{Framing, Table, compress};
    ///
    /// let error = compress(&b"\xFF"[..], Vec::new(), &Table::default().into(), Framing::Pua).unwrap_err();
    /// assert!(error.to_string().contains("`Framing::Pua`"));
    /// assert!(error.describe(|setting, _| format!("--{setting}")).contains("--pua"));
    /// ```
    pub fn describe(&self, spell: impl Fn(&str, Option<&str>) -> String) -> String {
        let mut pieces = self.words.split('‹');
        let mut sentence = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            // A file's name or a quoted text may have such marks of its own.
            let spelled = piece.split_once('›').and_then(|(inside, rest)| {
                let (name, value) =
                    inside.split_once(' ').map_or((inside, None), |(a, b)| (a, Some(b)));
                in_library(name).map(|_| spell(name, value) + rest)
            });
            sentence.push_str(&spelled.unwrap_or_else(|| format!("‹{piece}")));
        }
        sentence
    }
}

fn in_library(setting: &str) -> Option<&'static str> {
    SETTINGS.iter().find(|(name, _)| *name == setting).map(|(_, item)| *item)
}

impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(|setting, value| {
            let item = in_library(setting).unwrap_or(setting);
            value.map_or_else(|| format!("`{item}`"), |value| format!("`{item}` = {value}"))
        }))
    }
}

#[cfg(test)]
mod tests {
    use std::error::Error as _;
    use std::io;

    use crate::{Error, ErrorKind};

    #[test]
    fn settings_are_spelled_and_other_marks_left() {
        let error =
            Error::new(ErrorKind::Input, "‹a› ‹ add ‹format lines› or ‹encoding›").in_line("b", 2);
        let own = "b:2: ‹a› ‹ add `ImportOptions::format` = lines or `ImportOptions::encoding`";
        assert_eq!((&*error.to_string(), error.file(), error.line()), (own, Some("b"), Some(2)));
        let keyword = |name: &str, value: Option<&str>| format!("{name}={}", value.unwrap_or("…"));
        assert_eq!(error.describe(keyword), "b:2: ‹a› ‹ add format=lines or encoding=…");
    }

    #[test]
    fn the_system_s_error_is_the_source() {
        let error = Error::io("a", io::Error::from_raw_os_error(2));
        let source = error.source().and_then(|cause| cause.downcast_ref::<io::Error>());
        assert_eq!(source.and_then(io::Error::raw_os_error), Some(2));
        assert!(Error::new(ErrorKind::Input, "a").source().is_none());
        assert!(std::panic::catch_unwind(|| error.kind()).is_ok());
    }
}

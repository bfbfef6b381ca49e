//! A table in memory.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use crate::error::{Error, ErrorKind, Result};
use crate::lang::Language;

/// The most bytes of UTF-8 in one entry.
pub(crate) const MAX_ENTRY_BYTES: usize = 255;

/// The lowest ID of a table that is not built in.
pub(crate) const FIRST_USER_ID: u8 = 128;

/// An entry's place in its table, from 0. B16 writes it as `E003` plus this, B12 as `080` plus this.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Code(pub(crate) u16);

impl Code {
    pub(crate) fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// How a table's codes are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// 16 bits a code, in the Private Use Area of UTF-16.
    B16,
    /// 12 bits a code, one of which says that a space follows.
    B12,
}

impl Scheme {
    /// How many entries a table of this scheme has room for.
    pub(crate) const fn capacity(self) -> usize {
        match self {
            Scheme::B16 => 6397,
            Scheme::B12 => 1905,
        }
    }

    /// How many codes `c` takes when no entry covers it. For B12 this is rounded.
    pub(super) fn literal_cost(self, c: char) -> u8 {
        match self {
            Scheme::B16 => c.len_utf16() as u8,
            Scheme::B12 if c.is_ascii() => 1,
            Scheme::B12 => 1 + c.len_utf16() as u8,
        }
    }

    /// How a table's first entry is written.
    pub(crate) const fn first_code(self) -> u16 {
        match self {
            Scheme::B16 => 0xE003,
            Scheme::B12 => 0x080,
        }
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Scheme::B16 => "b16",
            Scheme::B12 => "b12",
        })
    }
}

impl FromStr for Scheme {
    type Err = Error;

    fn from_str(name: &str) -> Result<Scheme> {
        named("scheme", name, [Scheme::B16, Scheme::B12])
    }
}

/// What a table's entries are, and so how text is split into them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EntryKind {
    /// Any frequent parts of words. Text takes the split with the fewest codes.
    Pieces,
    /// Syllables, one code each, as in the paper.
    Syllables,
}

impl fmt::Display for EntryKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            EntryKind::Pieces => "pieces",
            EntryKind::Syllables => "syllables",
        })
    }
}

impl FromStr for EntryKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<EntryKind> {
        named("kind of entries", name, [EntryKind::Pieces, EntryKind::Syllables])
    }
}

/// The one of two choices that is shown as `name`.
fn named<T: fmt::Display + Copy>(what: &str, name: &str, choices: [T; 2]) -> Result<T> {
    let found = choices.into_iter().find(|choice| choice.to_string().eq_ignore_ascii_case(name));
    let [a, b] = choices;
    found.ok_or_else(|| {
        Error::new(ErrorKind::Input, format!("unknown {what} {name:?}: use {a} or {b}"))
    })
}

/// What a table says about itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TableHeader {
    pub(crate) id: u8,
    pub(crate) scheme: Scheme,
    pub(crate) language: Language,
    pub(crate) kind: EntryKind,
    /// The comment lines of its file, without `# `.
    pub(crate) comments: Vec<String>,
}

/// A code table: the text that each code stands for. Cloning is cheap.
#[derive(Clone, PartialEq, Eq)]
pub struct Table(Arc<Entries>);

#[derive(PartialEq, Eq)]
struct Entries {
    header: TableHeader,
    /// Every entry's text, one after another.
    text: String,
    /// Where each entry starts in `text`, and then where the last ends. An unused code is empty.
    bounds: Vec<u32>,
    counts: Vec<u64>,
}

/// Whether a UTF-16 unit or a code point is in the Private Use Area that B16 takes its codes from.
pub(crate) fn is_private_use(point: impl Into<u32>) -> bool {
    (0xE000..=0xF8FF).contains(&point.into())
}

impl Table {
    /// A table of `(text, count)` rows in code order. An empty text leaves its code unused.
    ///
    /// Only an archive's own table may have line breaks in its entries. Such a table never reaches
    /// the public API, where a table comes from a file or from the trainer, which both keep them out.
    pub(crate) fn new<'a>(
        header: TableHeader,
        rows: impl IntoIterator<Item = (&'a str, u64)>,
    ) -> Result<Table> {
        let refuse = |why: String| Err(Error::new(ErrorKind::Table, why));
        let capacity = header.scheme.capacity();
        let mut text = String::with_capacity(capacity * 10);
        let (mut bounds, mut counts) =
            (Vec::with_capacity(capacity + 1), Vec::with_capacity(capacity));
        bounds.push(0);
        for (entry, count) in rows {
            if counts.len() == capacity {
                return refuse(format!("the table has more than {capacity} entries"));
            }
            if entry.len() > MAX_ENTRY_BYTES {
                return refuse(format!("an entry is longer than {MAX_ENTRY_BYTES} bytes"));
            }
            text.push_str(entry);
            bounds.push(text.len() as u32);
            counts.push(count);
        }
        let mut leads = memchr::memchr2_iter(0xEE, 0xEF, text.as_bytes());
        if leads.any(|at| text[at..].starts_with(|c: char| is_private_use(c))) {
            return refuse("an entry holds a private-use character".into());
        }
        Ok(Table(Arc::new(Entries { header, text, bounds, counts })))
    }

    /// The ID that datagrams name this table by: 1 to 127 if it is built in, else 128 to 255.
    pub fn id(&self) -> u8 {
        self.0.header.id
    }

    /// How its codes are written.
    pub fn scheme(&self) -> Scheme {
        self.0.header.scheme
    }

    /// The language that it was trained for.
    pub fn language(&self) -> Language {
        self.0.header.language
    }

    /// What its entries are.
    pub fn entry_kind(&self) -> EntryKind {
        self.0.header.kind
    }

    /// How many entries it has.
    pub fn entry_count(&self) -> usize {
        self.entries().count()
    }

    /// A hash of all that decoding depends on: the scheme, and each code's text.
    pub fn fingerprint(&self) -> u64 {
        let mut rows = Vec::with_capacity(self.0.text.len() + 3 * self.code_limit());
        for (code, text) in self.entries() {
            rows.extend((self.scheme().first_code() + code.0).to_be_bytes());
            rows.push(text.len() as u8);
            rows.extend(text.as_bytes());
        }
        xxh3_64(&rows)
    }

    pub(crate) fn header(&self) -> &TableHeader {
        &self.0.header
    }

    /// One more than the highest code in use.
    pub(crate) fn code_limit(&self) -> usize {
        self.0.counts.len()
    }

    /// The text of `code`, unless the table leaves it unused.
    #[inline]
    pub(crate) fn entry(&self, code: Code) -> Option<&str> {
        let &[start, end] = self.0.bounds.get(code.index()..code.index() + 2)? else { return None };
        (start < end).then(|| &self.0.text[start as usize..end as usize])
    }

    /// How often `code` stood in the training text; 0 if that is not known.
    pub(crate) fn count(&self, code: Code) -> u64 {
        self.0.counts.get(code.index()).copied().unwrap_or(0)
    }

    /// The codes in use, in order, with their texts.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (Code, &str)> {
        (0..self.code_limit() as u16).filter_map(|at| Some((Code(at), self.entry(Code(at))?)))
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = f.debug_struct("Table");
        table.field("id", &self.id()).field("scheme", &self.scheme());
        table.field("language", &self.language()).finish_non_exhaustive()
    }
}

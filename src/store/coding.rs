//! An archive's table, and the file that holds it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

use serde::{Deserialize, Serialize};

use super::manifest::too_new;
use super::record::{damaged, read_record, record};
use super::sections::{Unreadable, parse_language};
use super::{File, Folder, Kind, TableEntry};
use crate::codec::b16::Decoder;
use crate::error::Result;
use crate::table::{Code, EntryKind, Scheme, Table, TableHeader};

#[derive(Serialize, Deserialize)]
struct StoredTable<'a> {
    id: u8,
    language: &'a str,
    /// Every entry's text, one after another.
    text: &'a [u8],
    lengths: &'a [u8],
    counts: Vec<u64>,
}

/// The table of every segment and index of an archive.
pub(crate) struct Coding {
    pub(crate) file: u64,
    pub(crate) table: Table,
    decoder: OnceLock<Decoder>,
    /// Serves until the fast decoder is worth making, which a search for ten hits never reaches.
    unprepared: Decoder,
    uses: AtomicU32,
}

impl Coding {
    fn new(file: u64, table: Table) -> Coding {
        Coding {
            file,
            unprepared: Decoder::unprepared(&table),
            table,
            decoder: OnceLock::new(),
            uses: AtomicU32::new(0),
        }
    }

    pub(crate) fn create(folder: &Folder, file: u64, table: Table) -> Result<Coding> {
        let codes = || (0..table.code_limit() as u16).map(Code);
        let entries = || codes().map(|code| table.entry(code).unwrap_or_default());
        let text: String = entries().collect();
        let lengths: Vec<u8> = entries().map(|entry| entry.len() as u8).collect();
        let counts = codes().map(|code| table.count(code)).collect();
        let id = table.id();
        let language = table.language().tag();
        let stored = StoredTable { id, language, text: text.as_bytes(), lengths: &lengths, counts };
        folder.write(File::Numbered(Kind::Table, file), &record(&stored))?;
        Ok(Coding::new(file, table))
    }

    /// The table that a manifest names. A built-in one stands in for its own lost file.
    pub(super) fn open(folder: &Folder, entry: TableEntry) -> Result<Coding> {
        Coding::of_entry(folder, entry).or_else(|error| {
            if error.io_kind().is_some_and(|kind| kind != std::io::ErrorKind::NotFound) {
                return Err(error);
            }
            let table = Table::builtins().find(|table| table.fingerprint() == entry.fingerprint);
            Ok(Coding::new(entry.file, table.ok_or(error)?))
        })
    }

    /// The table in the entry's file, if it is the right one.
    pub(super) fn of_entry(folder: &Folder, entry: TableEntry) -> Result<Coding> {
        let coding = Coding::read(folder, entry.file)?;
        if coding.table.fingerprint() != entry.fingerprint {
            let path = folder.path_of(File::Numbered(Kind::Table, entry.file));
            return Err(damaged(path.display(), "it is the table of another archive"));
        }
        Ok(coding)
    }

    /// Whichever table the file holds.
    pub(super) fn read(folder: &Folder, file: u64) -> Result<Coding> {
        let name = File::Numbered(Kind::Table, file);
        let table = parse(&folder.map(name)?).map_err(|fault| {
            let path = folder.path_of(name);
            match fault {
                Unreadable::Damaged => damaged(path.display(), "the table cannot be read"),
                Unreadable::Newer(what) => too_new(path.display(), what),
            }
        })?;
        Ok(Coding::new(file, table))
    }

    /// The decoder for names. They are short, and are no reason to make the fast one.
    #[inline]
    pub(super) fn name_decoder(&self) -> &Decoder {
        &self.unprepared
    }

    pub(crate) fn decoder(&self) -> &Decoder {
        if self.decoder.get().is_none() && self.uses.fetch_add(1, Ordering::Relaxed) < 100 {
            return &self.unprepared;
        }
        self.decoder.get_or_init(|| Decoder::new(&self.table))
    }
}

fn parse(bytes: &[u8]) -> Result<Table, Unreadable> {
    let StoredTable { id, language, text, lengths, counts } =
        read_record(bytes).ok_or(Unreadable::Damaged)?;
    let mut rest = simdutf8::basic::from_utf8(text).map_err(|_| Unreadable::Damaged)?;
    let entries = lengths.iter().map_while(|&length| {
        let entry;
        (entry, rest) = rest.split_at_checked(usize::from(length))?;
        Some(entry)
    });
    let header = TableHeader {
        id,
        scheme: Scheme::B16,
        language: parse_language(language)?,
        kind: EntryKind::Pieces,
        comments: Vec::new(),
    };
    match Table::new(header, entries.zip(counts)) {
        Ok(table) if table.code_limit() == lengths.len() => Ok(table),
        _ => Err(Unreadable::Damaged),
    }
}

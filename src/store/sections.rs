//! How a manifest is stored: in format 3 as named sections, and before that as fixed fields.
//!
//! Each section says what it is needed for. A release that meets one that it does not know can
//! therefore tell whether it may still read the archive, or also write to it, and a later feature
//! adds a section instead of a format.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::manifest::{FORMAT_VERSION, Manifest, SegmentEntry, TableEntry};
use super::record::{read_record, record, to_bytes};
use crate::lang::Language;

const MAGIC: [u8; 8] = *b"boghumAR";

// What a section is needed for. Any other value counts as reading.
const READING: u8 = 0;
const WRITING: u8 = 1;
/// A writer that does not know the section drops it, since it could not keep it true.
const OPTIONAL: u8 = 2;

const LANGUAGE: &str = "language";
const NUMBERS: &str = "numbers";
const TABLE: &str = "table";
const SEGMENTS: &str = "segments";
const INPUTS: &str = "inputs";
const IMPORTS: &str = "imports";
const REVIEW: &str = "review";
const READERS: &str = "readers";
const KNOWN: [&str; 8] = [LANGUAGE, NUMBERS, TABLE, SEGMENTS, INPUTS, IMPORTS, REVIEW, READERS];

/// Why some bytes are not a manifest that this release can use.
pub(super) enum Unreadable {
    Damaged,
    /// They are from a newer release, and have what this says.
    Newer(String),
}

/// What every version of the manifest begins with.
#[derive(Serialize, Deserialize)]
struct Preamble {
    magic: [u8; 8],
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct Section {
    name: String,
    need: u8,
    content: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
struct Numbers {
    next_number: u64,
    next_file: u64,
    has_bare_numbers: bool,
}

#[derive(Serialize, Deserialize)]
struct Inputs {
    file: Option<u64>,
    format1_numbers: u64,
}

#[derive(Serialize, Deserialize)]
struct Imports {
    file: Option<u64>,
    last: u64,
}

/// The manifest of format 1.
#[derive(Deserialize)]
struct Format1 {
    language: String,
    numbers: Numbers,
    table: Option<TableEntry>,
    inputs: Option<u64>,
    segments: Vec<SegmentEntry>,
}

/// What follows those fields in format 2.
#[derive(Deserialize)]
struct Format2 {
    format1_numbers: u64,
    imports: Imports,
}

pub(super) fn write(manifest: &Manifest) -> Vec<u8> {
    let section = |name: &str, need, content| Section { name: name.into(), need, content };
    let Manifest { next_number, next_file, has_bare_numbers, format1_numbers, .. } = *manifest;
    let imports = Imports { file: manifest.imports, last: manifest.last_import };
    let sections = vec![
        section(LANGUAGE, READING, to_bytes(&manifest.language.tag())),
        section(NUMBERS, READING, to_bytes(&Numbers { next_number, next_file, has_bare_numbers })),
        section(TABLE, READING, to_bytes(&manifest.table)),
        section(SEGMENTS, READING, to_bytes(&manifest.segments)),
        section(INPUTS, WRITING, to_bytes(&Inputs { file: manifest.inputs, format1_numbers })),
        section(IMPORTS, WRITING, to_bytes(&imports)),
        section(REVIEW, OPTIONAL, to_bytes(&manifest.reviewed_bytes)),
        section(READERS, OPTIONAL, to_bytes(&manifest.readers)),
    ];
    record(&(Preamble { magic: MAGIC, version: FORMAT_VERSION }, sections))
}

pub(super) fn read(bytes: &[u8]) -> Result<Manifest, Unreadable> {
    let Some(Preamble { magic: MAGIC, version }) = read_record(bytes) else {
        return Err(Unreadable::Damaged);
    };
    match version {
        0 => Err(Unreadable::Damaged),
        1 => {
            let fields: Format1 = after_preamble(bytes)?;
            let format1_numbers = fields.numbers.next_number;
            let imports = Imports { file: None, last: 0 };
            from_fields(version, fields, Format2 { format1_numbers, imports })
        }
        2 => {
            let (fields, later) = after_preamble(bytes)?;
            from_fields(version, fields, later)
        }
        FORMAT_VERSION => from_sections(&after_preamble::<Vec<Section>>(bytes)?),
        _ => Err(Unreadable::Newer(format!(
            "format version {version}, and this boghum reads up to {FORMAT_VERSION}"
        ))),
    }
}

fn after_preamble<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Unreadable> {
    let (Preamble { .. }, rest) = read_record(bytes).ok_or(Unreadable::Damaged)?;
    Ok(rest)
}

fn from_sections(sections: &[Section]) -> Result<Manifest, Unreadable> {
    let unknown = || sections.iter().filter(|section| !KNOWN.contains(&section.name.as_str()));
    // This comes first, since such a section may stand in place of the usual ones.
    if let Some(section) = unknown().find(|section| !matches!(section.need, WRITING | OPTIONAL)) {
        let name = &section.name;
        return Err(Unreadable::Newer(format!("a section {name:?} that is needed for reading")));
    }
    let Inputs { file: inputs, format1_numbers } = content(sections, INPUTS)?;
    let fields = Format1 {
        language: content(sections, LANGUAGE)?,
        numbers: content(sections, NUMBERS)?,
        table: content(sections, TABLE)?,
        inputs,
        segments: content(sections, SEGMENTS)?,
    };
    let later = Format2 { format1_numbers, imports: content(sections, IMPORTS)? };
    let mut manifest = from_fields(FORMAT_VERSION, fields, later)?;
    if let Ok(bytes) = content(sections, REVIEW) {
        manifest.reviewed_bytes = bytes;
    }
    manifest.readers = content(sections, READERS).unwrap_or_default();
    let for_writing = unknown().find(|section| section.need == WRITING);
    manifest.unknown_for_writing = for_writing.map(|section| section.name.clone());
    Ok(manifest)
}

fn content<T: DeserializeOwned>(sections: &[Section], name: &str) -> Result<T, Unreadable> {
    let section = sections.iter().find(|section| section.name == name);
    let content = section.and_then(|section| postcard::from_bytes(&section.content).ok());
    content.ok_or(Unreadable::Damaged)
}

fn from_fields(version: u32, fields: Format1, later: Format2) -> Result<Manifest, Unreadable> {
    let Format1 { language, numbers, table, inputs, segments } = fields;
    let mut manifest = Manifest {
        version,
        language: parse_language(&language)?,
        next_number: numbers.next_number,
        next_file: numbers.next_file,
        has_bare_numbers: numbers.has_bare_numbers,
        table,
        reviewed_bytes: 0,
        segments,
        inputs,
        format1_numbers: later.format1_numbers,
        readers: Vec::new(),
        imports: later.imports.file,
        last_import: later.imports.last,
        unknown_for_writing: None,
    };
    // Where the last review is not recorded, the next waits until the archive has grown.
    manifest.reviewed_bytes = manifest.segment_bytes();
    Ok(manifest)
}

/// A tag that has passed its checksum and is unknown is a language that was added later.
pub(super) fn parse_language(tag: &str) -> Result<Language, Unreadable> {
    tag.parse().map_err(|_| Unreadable::Newer(format!("the language {tag:?}")))
}

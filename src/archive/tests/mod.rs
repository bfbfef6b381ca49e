//! The archive's promises, tested with tiny segments. This file has what the tests share.

mod awkward;
mod damage;
mod duplicates;
mod durability;
mod erasing;
mod grep;
mod picking;
mod sections;
mod sharing;
mod tables;
mod undoing;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use fastrand::Rng;
use tempfile::TempDir;

use super::options::Budget;
use super::{Archive, Summary, WriteOptions, Writer};
use crate::codec::b16::train;
use crate::duplicates::Provenance;
use crate::error::Result;
use crate::lang::Language;
use crate::message::{Message, Timestamp};
use crate::store::Manifest;
use crate::table::Table;

const WORDS: &str =
    "بۇ كىتاب كىتابنى ياخشى مەكتەپكە باردى سۇ چاي بار يوق kitab 12:30 北京 🌹 \u{E001}\u{E003}";

/// A small table, which is quick to open and to encode with.
static TABLE: LazyLock<Table> = LazyLock::new(|| {
    train([WORDS; 20], u64::MAX, Language::Uyghur).expect("the words give entries")
});

fn options() -> WriteOptions {
    WriteOptions { table: Some(TABLE.clone()), ..WriteOptions::default() }
}

/// A writer that closes a block every dozen messages, and a segment after several blocks. Without
/// a table in `options` it trains one on the first few dozen messages.
pub(crate) fn tiny_writer(archive: &Archive, options: WriteOptions) -> Result<Writer> {
    small_block_writer(archive, options, 1700)
}

/// The same, for segments whose indexes take up to `segment` bytes to finish.
pub(crate) fn small_block_writer(
    archive: &Archive,
    options: WriteOptions,
    segment: usize,
) -> Result<Writer> {
    let usual = Budget::new(64 << 20, archive.threads())?;
    let budget =
        Budget { batch: 3000, run: (segment / 8).min(50_000), segment, sample: 10_000, ..usual };
    // Given a budget, only the search for duplicates goes by this.
    Writer::with_budget(archive, WriteOptions { memory: 100_000, ..options }, budget)
}

/// Messages with every kind of field, and with none.
fn messages(seed: u64, count: usize) -> Vec<Message> {
    let (mut rng, words) = (Rng::with_seed(seed), Vec::from_iter(WORDS.split(' ')));
    let message = |row: usize| {
        let text: Vec<&str> = (0..rng.usize(1..8)).map(|_| *rng.choice(&words).unwrap()).collect();
        let message = Message::new(text.join(" "));
        let date = Timestamp::from_unix(1_700_000_000 + rng.i64(0..1 << 25), 0).unwrap();
        match rng.u8(0..4) {
            0 => message,
            1 => message.with_id(format!("{seed}-{row}")).with_chat("ئائىلە"),
            2 => message.with_date(date).with_sender("Erkin").with_chat("work"),
            _ => message.with_date(date).with_field("subject", "\"سالام\"").unwrap(),
        }
    };
    (0..count).map(message).collect()
}

/// Reads `input` as importing reads a file.
fn offer(writer: &mut Writer, input: &[Message]) -> Result<()> {
    writer.step(|writer| {
        writer.note_source("input")?;
        writer.begin_input(Provenance::Plain)?;
        input.iter().try_for_each(|message| writer.offer(message.clone()))?;
        writer.end_input()
    })
}

fn import(archive: &Archive, input: &[Message]) -> Result<Summary> {
    let mut writer = tiny_writer(archive, options())?;
    offer(&mut writer, input)?;
    writer.commit()
}

fn delete(archive: &Archive, query: &str) -> Result<Summary> {
    let mut writer = archive.writer()?;
    writer.delete(&query.parse()?)?;
    writer.commit()
}

fn undo(archive: &Archive, import: u64) -> Result<Summary> {
    let mut writer = archive.writer()?;
    writer.undo(import)?;
    writer.commit()
}

fn compact(archive: &Archive) -> Result<Summary> {
    tiny_writer(archive, WriteOptions::default())?.compact()
}

fn export(archive: &Archive) -> Result<Vec<Message>> {
    archive.messages()?.collect()
}

fn count(archive: &Archive, query: &str) -> Result<u64> {
    Ok(archive.search(&query.parse()?)?.count())
}

fn new_archive() -> (TempDir, Archive) {
    let folder = tempfile::tempdir().unwrap();
    let archive = Archive::create(&folder, Language::Uyghur).unwrap();
    (folder, archive.with_threads(2))
}

/// An archive with several segments, deleted messages and a record of inputs.
fn used_archive() -> (TempDir, Archive) {
    let (folder, archive) = new_archive();
    import(&archive, &messages(1, 150)).unwrap();
    assert!(delete(&archive, "چاي سۇ").unwrap().deleted > 0);
    assert!(archive.stats().unwrap().segments > 2);
    (folder, archive)
}

/// Every file in an archive's folder but the lock, by its path there.
fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let folders = [folder.into(), folder.join("index")].into_iter().flat_map(fs::read_dir);
    let paths = folders.flatten().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.is_file() && !path.ends_with("boghum.lock"));
    paths.map(|path| (path.strip_prefix(folder).unwrap().into(), fs::read(path).unwrap())).collect()
}

/// The path of the first file with this extension.
fn file_of(folder: &Path, extension: &str) -> PathBuf {
    let is_wanted = |path: &PathBuf| path.extension().is_some_and(|own| own == extension);
    folder.join(files(folder).into_keys().find(is_wanted).unwrap())
}

fn copy(from: &Path) -> (TempDir, Archive) {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("index")).unwrap();
    for (path, bytes) in files(from) {
        fs::write(folder.path().join(path), bytes).unwrap();
    }
    let archive = Archive::open(&folder).unwrap();
    (folder, archive.with_threads(2))
}

fn faults(folder: &Path) -> Vec<String> {
    Archive::verify(folder).iter().map(ToString::to_string).collect()
}

#[track_caller]
fn assert_whole(folder: &Path) {
    assert_eq!(faults(folder), [""; 0]);
}

#[track_caller]
fn assert_no_leftovers(archive: &Archive) {
    let named = Manifest::load(&archive.folder).unwrap().files();
    assert_eq!(files(archive.folder.path()).len(), named.len());
}

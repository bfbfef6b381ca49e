//! A segment's file, with its checksums switched off: every way of reading it fails or agrees.
#![no_main]

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use boghum::{Archive, Hit, Language, Message, Order, Pattern, Result};
use boghum_fuzz::{NEEDLES, export, messages, seed, writer};
use tempfile::TempDir;

/// An archive without its index, which readers then rebuild, and the path of its one segment.
static ARCHIVE: LazyLock<(TempDir, PathBuf)> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    let archive = Archive::create(&folder, Language::Uyghur).unwrap();
    let mut first = writer(&archive);
    // A long field closes the first block, and packs to little.
    let long = Message::new("سۇ").with_field("long", &"7".repeat(64 << 10)).unwrap();
    for message in messages().chain([long]).chain(messages()) {
        first.add(message).unwrap();
    }
    first.commit().unwrap();
    let mut second = writer(&archive);
    assert_eq!(second.delete(&"id:2".parse().unwrap()).unwrap(), 1);
    second.commit().unwrap();
    fs::remove_dir_all(folder.path().join("index")).unwrap();
    let mut paths = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
    let segment = paths.find(|path| path.extension().is_some_and(|kind| kind == "segment"));
    (folder, segment.unwrap())
});

libfuzzer_sys::fuzz_target!(init: seed([fs::read(&ARCHIVE.1).unwrap()]), |data: &[u8]| {
    let (folder, segment) = &*ARCHIVE;
    fs::write(segment, data).unwrap();
    let mut rescued = Vec::new();
    let rescue = |message| {
        rescued.push(message);
        Ok(())
    };
    let losses = Archive::salvage(folder, rescue).unwrap();
    let Ok(archive) = Archive::open(folder).map(|archive| archive.with_threads(1)) else { return };

    let needle = NEEDLES[data.len() % NEEDLES.len()];
    let grep = archive.grep(&Pattern::literal(needle).unwrap()).unwrap();
    let found: Result<Vec<Message>> = grep.hits().map(|hit| hit.map(Hit::into_message)).collect();
    let (count, stored) = (grep.count(), export(&archive));
    let _ = (archive.stats(), archive.conversation(4, 3, 3));
    let query = "كىتاب OR \"بۇ سالام\" OR id:7 OR date:2024 OR from:memet OR -id:7".parse();
    let hits = archive.search(&query.unwrap()).and_then(|search| {
        let _ = search.days();
        search.hits(Order::Date, ..)?.collect::<Result<Vec<_>>>()
    });

    // The index is the one fault that is always there.
    if Archive::verify(folder).len() == 1 {
        let stored = stored.unwrap();
        let wanted: Vec<_> = stored.iter().filter(|m| m.text().contains(needle)).cloned().collect();
        assert_eq!((count.unwrap(), found.unwrap()), (wanted.len() as u64, wanted));
        assert_eq!(hits.unwrap().len(), stored.len());
        assert_eq!((losses.len(), rescued), (0, stored));
    }
});

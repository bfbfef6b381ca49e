//! An archive of format 1, which every later version must open. Its files never change.
//!
//! It has a table of its own, two segments, every kind of detail, a gap in its running numbers, a
//! deletion that is not yet erased, and a remembered input.

use std::fs;
use std::path::{Path, PathBuf};

use boghum::{Archive, ImportOptions, Message, Pattern};

fn kept(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/archive/format1").join(name)
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy(&from, &to)
        } else {
            fs::write(to, fs::read(from).unwrap()).unwrap()
        }
    }
}

fn assert_whole(archive: &Archive) {
    let mut export = Vec::new();
    for message in archive.messages().unwrap() {
        message.unwrap().write_json(&mut export).unwrap();
        export.push(b'\n');
    }
    assert_eq!(
        String::from_utf8(export).unwrap(),
        fs::read_to_string(kept("export.jsonl")).unwrap()
    );
    let queries = [
        ("kitab", 3),
        ("\"ياخشى كىتاب\"", 1),
        ("weather", 1),
        ("from:erkin date:1969", 1),
        ("erased", 0),
    ];
    for (query, hits) in queries {
        assert_eq!(archive.search(&query.parse().unwrap()).unwrap().count(), hits, "{query}");
    }
    for (string, hits) in [("ابنى ئ", 1), ("\u{E002}\u{E003}", 1), ("سالام", 2)] {
        assert_eq!(
            archive.grep(&Pattern::literal(string).unwrap()).unwrap().count().unwrap(),
            hits
        );
    }
}

#[test]
fn it_opens_whole() {
    assert_whole(&Archive::open(kept("archive")).unwrap());
}

#[test]
fn it_knows_its_inputs_and_takes_changes() {
    let folder = tempfile::tempdir().unwrap();
    copy(&kept("archive"), folder.path());
    let archive = Archive::open(folder.path()).unwrap();
    let mut writer = archive.writer().unwrap();
    for input in ["lines.txt", "export.jsonl"] {
        writer.import(kept(input), &ImportOptions::default()).unwrap();
    }
    let summary = writer.compact().unwrap();
    assert_eq!((summary.added, summary.duplicates), (0, 8));
    assert_whole(&archive);
    assert!(Archive::verify(folder.path()).is_empty());
    assert_eq!(archive.writer().unwrap().add(Message::new("يېڭى")).unwrap(), 8);
}

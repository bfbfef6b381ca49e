//! An archive of format 3, which every later version must open. Its files never change.
//!
//! Its table has entries with line breaks and several words, its chats' names are in codes, and its
//! dates are in minutes. It has two segments and a deletion that is not yet erased. Import 1 was
//! `chats.jsonl` and import 2 `lines.txt`. It has no index, which is no part of the format.

use std::fs;
use std::path::{Path, PathBuf};

use crate::folder::Folder;
use crate::format1::copy;

fn kept(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/archive/format3").join(name)
}

/// A folder with a copy of the archive, and of its inputs.
fn folder() -> Folder {
    let folder = Folder::new();
    copy(&kept(""), &folder.path(""));
    folder
}

fn assert_answers(folder: &Folder) {
    let export = fs::read_to_string(kept("export.jsonl")).unwrap();
    assert_eq!(folder.run("export archive").out, export);
    for (args, hits) in [
        ("search weather", 20),
        ("search \"week␣thanks\"", 20),
        ("search \"ياخشى␣كىتاب\"", 18),
        ("search chat:بىلەن", 13),
        ("search from:turdi␣date:2024-03-01", 13),
        ("search id:139", 1),
        ("search erased", 0),
        ("grep the␣week", 20),
        ("grep \u{E002}\u{E003}", 1),
    ] {
        assert_eq!(folder.run(&format!("{args} -c archive")).out, format!("{hits}\n"), "{args}");
    }
}

#[test]
fn it_opens_whole_and_stays_so_through_a_compaction() {
    let folder = folder();
    assert_answers(&folder);
    folder.succeeds("compact archive");
    assert_answers(&folder);
    folder.succeeds("verify archive");
}

#[test]
fn it_knows_its_inputs_and_its_imports() {
    let folder = folder();
    for (input, added) in [("lines.txt", "Added 0 messages"), ("chats.jsonl", "Added 1 message")] {
        let notes = folder.succeeds(&format!("index archive {input}")).notes;
        assert!(notes.contains(added), "{input}: {notes}");
    }
    folder.succeeds("undo archive 3 --yes");
    assert_answers(&folder);
    folder.succeeds("verify archive");
}

//! An archive of format 2, which every later version must open. Its files never change.
//!
//! It has a table of its own, three segments, every kind of detail, a gap in its running numbers and
//! deletions that are not yet erased. Import 1 was `chats.jsonl`, import 2 the first two lines of
//! `lines.txt`, and import 3 all of that file. Import 2 was then undone.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;

use crate::folder::{Folder, records};
use crate::format1::copy;

fn kept(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/archive/format2").join(name)
}

/// A folder with a copy of the archive, and of its inputs.
fn folder() -> Folder {
    let folder = Folder::new();
    copy(&kept(""), &folder.path(""));
    folder
}

fn assert_whole(folder: &Folder) {
    let export = fs::read_to_string(kept("export.jsonl")).unwrap();
    assert_eq!(folder.succeeds("export archive").out, export);
    for (args, hits) in [
        ("search kitab", 3),
        ("search \"ياخشى␣كىتاب\"", 1),
        ("search weather", 1),
        ("search from:turdi␣date:1969", 1),
        ("search id:x/9", 1),
        ("search erased␣OR␣deleted␣OR␣سالام", 0),
        ("grep \u{E002}\u{E003}", 1),
    ] {
        assert_eq!(folder.run(&format!("{args} -c archive")).out, format!("{hits}\n"), "{args}");
    }
    let imports = records(&folder.succeeds("list imports archive --json").out);
    let imports = imports.iter().map(|it| json!([it["number"], it["inputs"], it["count"]]));
    let wanted = [json!([1, ["chats.jsonl"], 3]), json!([3, ["lines.txt"], 1])];
    assert_eq!(Vec::from_iter(imports), wanted);
    folder.succeeds("verify archive");
}

#[test]
fn it_opens_whole_and_stays_so_through_a_compaction() {
    let folder = folder();
    assert_whole(&folder);
    folder.succeeds("compact archive");
    assert_whole(&folder);
}

#[test]
fn it_knows_its_inputs_and_its_imports() {
    let folder = folder();
    for (input, added) in [("export.jsonl", 0), ("lines.txt", 2), ("chats.jsonl", 2)] {
        let notes = folder.succeeds(&format!("index archive {input}")).notes;
        assert!(notes.contains(&format!("Added {added} messages")), "{input}: {notes}");
    }
    folder.succeeds("undo archive 5 --yes");
    folder.succeeds("undo archive 4 --yes");
    assert_whole(&folder);
}

//! An archive of format 1, which every later version must open. Its files never change.
//!
//! It has a table of its own, two segments, every kind of detail, a gap in its running numbers, a
//! deletion that is not yet erased, and a remembered input.

use std::fs;
use std::path::{Path, PathBuf};

use boghum::{Archive, ImportOptions, Message, Order, Pattern};

use crate::folder::Folder;

fn kept(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/archive/format1").join(name)
}

pub fn copy(from: &Path, to: &Path) {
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

#[test]
fn commands_say_once_that_its_index_is_out_of_date_and_how_to_mend_that() {
    let folder = Folder::new();
    copy(&kept("archive"), &folder.path("a"));
    let commands = ["search kitab a a", "grep سالام a", "export a", "stats a", "verify a"];
    for command in commands {
        assert_eq!(folder.run(command).notes.matches("`boghum compact a`").count(), 1, "{command}");
    }
    assert!(folder.succeeds("verify a").notes.contains("out of date"));
    folder.succeeds("compact a");
    commands.into_iter().for_each(|command| assert_eq!(folder.run(command).notes, "", "{command}"));
}

#[test]
fn it_ranks_as_it_does_with_a_new_index() {
    let folder = tempfile::tempdir().unwrap();
    copy(&kept("archive"), folder.path());
    let archive = Archive::open(folder.path()).unwrap();
    let ranked = || {
        let hits =
            archive.search(&"kitab OR سالام OR weather".parse().unwrap()).unwrap().top(9).unwrap();
        Vec::from_iter(hits.iter().map(|hit| (hit.number(), hit.score())))
    };
    let before = (archive.has_outdated_index().unwrap(), ranked());
    archive.writer().unwrap().commit().unwrap();
    assert!(before.0 && before.1.len() > 3 && !archive.has_outdated_index().unwrap());
    assert_eq!(ranked(), before.1);
}

#[test]
fn its_messages_and_inputs_belong_to_no_import() {
    let folder = tempfile::tempdir().unwrap();
    copy(&kept("archive"), folder.path());
    let (archive, options) = (Archive::open(folder.path()).unwrap(), ImportOptions::default());
    assert_eq!(archive.imports().unwrap(), []);
    let grown = fs::read_to_string(kept("lines.txt")).unwrap() + "one more\n";
    for number in [1, 2] {
        let mut writer = archive.writer().unwrap();
        writer.import_from("grown", grown.as_bytes(), &options).unwrap();
        assert_eq!(writer.commit().unwrap().added, 1);
        let mut writer = archive.writer().unwrap();
        assert_eq!(writer.undo(number).unwrap(), 1);
        writer.compact().unwrap();
        assert_whole(&archive);
    }
}

/// What every way of reading gives.
fn answers(archive: &Archive) -> Vec<Vec<Message>> {
    let queries = ["kitab", "date:1969", "date:2024 -from:erkin", "id:2 OR id:m1", "chat:work"];
    let search = |query: &str| {
        let found = archive.search(&query.parse().unwrap()).unwrap();
        found.hits(Order::Date, ..).unwrap().map(|hit| hit.unwrap().into_message()).collect()
    };
    let around = |number| archive.conversation(number, 2, 2).unwrap().into_iter().map(|(_, it)| it);
    let all = archive.messages().unwrap().map(Result::unwrap).collect();
    let conversations = (1..10).map(|number| around(number).collect());
    queries.map(search).into_iter().chain([all]).chain(conversations).collect()
}

#[test]
fn with_newer_segments_beside_it_it_answers_as_after_its_upgrade() {
    let folder = tempfile::tempdir().unwrap();
    copy(&kept("archive"), folder.path());
    let archive = Archive::open(folder.path()).unwrap();
    assert_eq!(archive.stats().unwrap().format_version, 1);
    let mut writer = archive.writer().unwrap();
    let date = "2024-03-01T09:30:00.25Z".parse().unwrap();
    writer.add(Message::new("كىتاب").with_id("m1").with_chat("work").with_date(date)).unwrap();
    writer.commit().unwrap();
    assert_eq!(archive.stats().unwrap().format_version, 3);
    assert!(Archive::verify(folder.path()).is_empty());

    let mixed = answers(&archive);
    assert!(mixed[..6].iter().all(|hits| !hits.is_empty()));
    archive.writer().unwrap().compact().unwrap();
    assert_eq!(archive.stats().unwrap().segments, 1);
    assert_eq!(answers(&archive), mixed);
}

//! Importing through the command: sample exports go in, and `export` shows what was kept.
//!
//! The expected results in `cases/import.jsonl` are model-labelled.
#![cfg(feature = "cli")]

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;

fn cases() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/import/cases")
}

fn boghum(command: &str, archive: &Path) -> Command {
    let mut boghum = Command::new(env!("CARGO_BIN_EXE_boghum"));
    boghum.arg(command).arg(archive).stdout(Stdio::piped()).stderr(Stdio::piped());
    boghum
}

fn pipe_in(archive: &Path, bytes: &[u8]) {
    let mut child = boghum("index", archive).arg("-").stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(bytes).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{}", complaint(&output));
}

fn export(archive: &Path) -> String {
    String::from_utf8(boghum("export", archive).output().unwrap().stdout).unwrap()
}

fn complaint(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

fn records(lines: &str) -> Vec<Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_case_imported_twice_gives_its_messages_once_or_its_error() {
    for case in records(&fs::read_to_string(cases().join("import.jsonl")).unwrap()) {
        let folder = tempfile::tempdir().unwrap();
        let archive = folder.path().join("archive");
        let mut index = boghum("index", &archive);
        index.arg(cases().join(case["file"].as_str().unwrap()));
        index.args(case["args"].as_array().unwrap().iter().map(|arg| arg.as_str().unwrap()));
        let first = index.output().unwrap();
        if let Some(words) = case["error"].as_str().or(case["or_error"].as_str()) {
            assert_eq!(first.status.code(), Some(2), "{case}");
            assert!(complaint(&first).contains(words), "{case}: {}", complaint(&first));
            assert_eq!(export(&archive), "", "{case}");
            continue;
        }
        assert!(first.status.success(), "{case}: {}", complaint(&first));
        assert!(index.output().unwrap().status.success(), "{case}");
        let (stored, wanted) = (records(&export(&archive)), case["messages"].as_array().unwrap());
        assert_eq!(stored.len(), wanted.len(), "{case}");
        for (stored, wanted) in stored.iter().zip(wanted) {
            for (name, value) in wanted.as_object().unwrap() {
                assert_eq!(&stored[name], value, "{case}");
            }
        }
    }
}

#[test]
fn an_export_of_every_format_reads_back_unchanged() {
    let folder = tempfile::tempdir().unwrap();
    let (first, second) = (folder.path().join("first"), folder.path().join("second"));
    let files = [
        "telegram-account.json",
        "whatsapp.zip",
        "sms.xml",
        "mail.mbox",
        "spreadsheet.csv",
        "fields.jsonl",
        "lines.txt.gz",
    ];
    for file in files {
        pipe_in(&first, &fs::read(cases().join("import").join(file)).unwrap());
    }
    let exported = export(&first);
    assert_eq!(exported.lines().count(), 17);
    pipe_in(&second, exported.as_bytes());
    assert_eq!(export(&second), exported);
}

#[test]
fn a_later_export_adds_only_what_is_new() {
    let changes = [
        (
            "whatsapp-android.txt",
            "6/30/23, 7:03",
            "6/30/23, 7:02\u{202F}PM - Erkin: new\n6/30/23, 7:03",
        ),
        (
            "sms.xml",
            "<sms ",
            "<sms address='1' date='1709285000000' type='2' body='new' /><sms read='1' ",
        ),
        (
            "telegram-chat.json",
            "\"id\": 2,",
            "\"id\": 9, \"text\": \"new\"}, {\"id\": 2, \"reactions\": [1],",
        ),
        (
            "mail.mbox",
            "From: erkin",
            "To: a\n\nnew\n\nFrom a Sat Mar  2 10:00:00 2024\nStatus: RO\nFrom: erkin",
        ),
    ];
    for (file, old, new) in changes {
        let folder = tempfile::tempdir().unwrap();
        let archive = folder.path().join("archive");
        let earlier = fs::read_to_string(cases().join("import").join(file)).unwrap();
        pipe_in(&archive, earlier.as_bytes());
        let before = export(&archive);
        pipe_in(&archive, earlier.replace(old, new).as_bytes());
        let added = records(export(&archive).strip_prefix(&before).unwrap());
        assert_eq!(
            added.iter().map(|message| &message["text"]).collect::<Vec<_>>(),
            ["new"],
            "{file}"
        );
    }
}

//! Importing through the command: sample exports go in, and `export` shows what was kept.
//!
//! The expected results in `cases/*.jsonl` are model-labelled.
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

/// The command that imports the file of `case`.
fn index_case(case: &Value, archive: &Path) -> Command {
    let mut index = boghum("index", archive);
    index.arg(cases().join(case["file"].as_str().unwrap()));
    index.args(case["args"].as_array().unwrap().iter().map(|arg| arg.as_str().unwrap()));
    index
}

fn all_cases() -> Vec<Value> {
    let lists = ["import.jsonl", "exports.jsonl", "kept.jsonl", "formats.jsonl"];
    let read = |name: &&str| records(&fs::read_to_string(cases().join(name)).unwrap());
    lists.iter().flat_map(read).collect()
}

/// What is wrong with the archive after the file of `case` has been imported twice, if anything.
fn fault_of(case: &Value) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    let archive = folder.path().join("archive");
    if let Some(earlier) = case.get("earlier") {
        let output = index_case(earlier, &archive).output().unwrap();
        assert!(output.status.success(), "{}", complaint(&output));
    }
    let held = export(&archive);
    let mut index = index_case(case, &archive);
    let first = index.output().unwrap();
    let said = complaint(&first);
    let cause = case.get("error").or(case.get("or_error"));
    let is_cause = |cause: &Value| cause.as_str().is_none_or(|words| said.contains(words));
    if first.status.code() == Some(2) && cause.is_some_and(is_cause) {
        return Some(export(&archive)).filter(|left| *left != held);
    }
    if case.get("error").is_some()
        || !first.status.success()
        || !index.output().unwrap().status.success()
    {
        return Some(said);
    }
    let exported = export(&archive);
    let (stored, wanted) = (records(&exported), case["messages"].as_array().unwrap());
    let agrees = |(stored, wanted): (&Value, &Value)| {
        wanted.as_object().unwrap().iter().all(|(name, value)| &stored[name] == value)
    };
    (stored.len() != wanted.len() || !stored.iter().zip(wanted).all(agrees)).then_some(exported)
}

#[test]
fn each_case_imported_twice_gives_its_messages_once_or_its_error() {
    let described = |case: &Value| Some(format!("{}: {}", case["file"], fault_of(case)?));
    let faults: Vec<String> = all_cases().iter().filter_map(described).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Runs `index` in the folder of the exports, and gives its status and all that it said.
fn index(archive: &Path, args: &[&str]) -> (i32, String) {
    let mut index = boghum("index", archive);
    let output = index.current_dir(cases().join("exports")).args(args).output().unwrap();
    let said = String::from_utf8_lossy(&output.stdout).into_owned() + &complaint(&output);
    (output.status.code().unwrap(), said)
}

#[test]
fn the_summary_says_all_that_was_decided() {
    let folder = tempfile::tempdir().unwrap();
    let inputs = ["tg-html-3", "qq-1.txt", "one-bad-date-1.csv", "cut-short-1.jsonl", "--skip-bad"];
    let (status, said) = index(&folder.path().join("archive"), &inputs);
    assert_eq!(status, 0, "{said}");
    for words in [
        "Added 7 messages",
        "Read as a Telegram chat, as HTML: tg-html-3/messages.html",
        "Read as a QQ chat: qq-1.txt",
        "tg-html-3/css/style.css",
        "read as UTC",
        "Warning: one-bad-date-1.csv:3: cannot read the date",
        "Warning: cut-short-1.jsonl:3:",
    ] {
        assert!(said.contains(words), "{words}: {said}");
    }
}

#[test]
fn a_dry_run_shows_the_first_messages_and_makes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let archive = folder.path().join("archive");
    let (status, said) = index(&archive, &["slack-1.zip", "--dry-run"]);
    assert_eq!(status, 0, "{said}");
    for words in ["2024-03-17T09:31:00", "[general] Erkin: ھەئە", "Found 2", "users.json"] {
        assert!(said.contains(words), "{words}: {said}");
    }
    let (status, said) = index(&archive, &["qq-1.txt", "cut-short-1.jsonl", "--dry-run"]);
    assert!(status == 2 && said.contains("a QQ chat") && said.contains("--skip-bad"), "{said}");
    assert!(!archive.exists());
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
fn the_exports_of_two_archives_merge_without_doubling_a_chat_that_both_have() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second, merged] = ["first", "second", "merged"].map(|it| folder.path().join(it));
    let chat = folder.path().join("WhatsApp Chat with Erkin.txt");
    let line = |minute| format!("17/03/2024, 09:{minute} - Erkin: bus {minute} is late\n");
    fs::write(&chat, (10..20).map(line).collect::<String>()).unwrap();
    // The line gives the chat's messages other running numbers in the second archive.
    pipe_in(&second, b"a line of its own\n");
    for archive in [&first, &second] {
        assert_eq!(index(archive, &[chat.to_str().unwrap()]).0, 0);
        pipe_in(&merged, export(archive).as_bytes());
    }
    assert_eq!(export(&merged).lines().count(), 11);
    pipe_in(&first, export(&second).as_bytes());
    assert_eq!(export(&first).lines().count(), 11);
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

/// The archive in `released/` was made at commit 99f1e16, whose readers gave another text, name or
/// date for each of the inputs listed there.
#[test]
fn what_an_earlier_release_read_otherwise_is_not_doubled() {
    let released = cases().join("../released");
    let folder = tempfile::tempdir().unwrap();
    let archive = folder.path();
    for entry in fs::read_dir(released.join("archive")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), archive.join(entry.file_name())).unwrap();
    }
    let before = export(archive);
    assert_eq!(before.lines().count(), 64);
    for case in records(&fs::read_to_string(released.join("inputs.jsonl")).unwrap()) {
        let output = index_case(&case, archive).output().unwrap();
        assert!(output.status.success(), "{}", complaint(&output));
        assert_eq!(export(archive).strip_prefix(&before), Some(""), "{}", case["file"]);
    }

    // A message that only resembles a misread one is new.
    let chat = tempfile::tempdir().unwrap();
    let lines = "17-03-2024 09:30 - Joost: Koffie\n17-03-2024 09:32 - Joost: Mooi zo\n";
    for (name, added) in [("Joost", 2), ("Joost en Ik", 4)] {
        let path = chat.path().join(format!("WhatsApp-chat met {name}.txt"));
        fs::write(&path, lines).unwrap();
        assert_eq!(index(archive, &[path.to_str().unwrap()]).0, 0);
        assert_eq!(export(archive).lines().count(), 64 + added, "{name}");
    }
}

//! `index`, `export`, `delete`, `compact`, `verify` and `stats`.

use std::fs;
use std::path::Path;

use crate::folder::{CHATS, Folder, records};

#[test]
fn an_import_says_what_it_added_and_skipped() {
    let folder = Folder::new();
    folder.write("a.txt", "a\n\nb\nb\n");
    folder.write("grown.txt", "a\n\nb\nb\nc\n");
    for (args, said) in [
        ("index a a.txt", "Added 3 messages; skipped 1 blank line.\n"),
        (
            "index a grown.txt a.txt",
            "Added 1 message; skipped 6 messages already present, 2 blank lines.\n",
        ),
        ("index a a.txt --keep-duplicates", "Added 3 messages; skipped 1 blank line.\n"),
    ] {
        let outcome = folder.succeeds(args);
        let counts = outcome.notes.split_inclusive('\n').next();
        assert_eq!((&*outcome.out, counts), ("", Some(said)));
    }
    assert_eq!(folder.succeeds("grep -e  a").out, "a\nb\nb\nc\na\nb\nb\n");
}

#[test]
fn an_export_is_read_back_unchanged() {
    let folder = Folder::with_chats();
    assert_eq!(folder.succeeds("export a").out, CHATS);
    folder.write(
        "odd.jsonl",
        r#"{"text":" \u0000\r\n\u2028\ue001\ud83c\udf39 ","Text":"b","body":"c","match":{"a":1.50}}
{"id":12345678901234567890,"message":"a","author":"b","sender":"c","time":1709285400123,"n":1e400}
{"id":"-0","text":"a","date":"1969-12-31T23:59:59.000000001Z","timestamp":"soon","type":"service"}
{"id":" 7 ","text":"a","from":" b ","user":"c","channel":"d","date":"n/a","":null}
{"id":"-9223372036854775808","text":"a","date":"0001-01-01T00:00:00Z","from":[1],"ID":5}
"#,
    );
    folder.succeeds("index a odd.jsonl");
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/import/cases/import");
    for name in [
        "telegram-account.json",
        "mail.mbox",
        "sms.xml",
        "spreadsheet.csv",
        "whatsapp.zip",
        "repeats.txt",
    ] {
        fs::copy(samples.join(name), folder.path(name)).unwrap();
        folder.succeeds(&format!("index a {name}"));
        folder.succeeds(&format!("index alone-{name} {name}"));
        let alone = folder.succeeds(&format!("export alone-{name}")).out;
        assert_eq!(folder.feed(&format!("index copy-{name} -"), &alone).status, 0);
        assert_eq!(folder.succeeds(&format!("export copy-{name}")).out, alone);
    }
    let exported = folder.succeeds("export a").out;
    for archive in ["a", "copy"] {
        assert_eq!(folder.feed(&format!("index {archive} -"), &exported).status, 0);
        assert_eq!(folder.succeeds(&format!("export {archive}")).out, exported);
    }
}

#[test]
fn a_failed_command_leaves_every_file_as_it_was() {
    let folder = Folder::with_chats();
    folder.write("new.txt", "new\n");
    folder.write("broken.jsonl", "{\"text\":\"a\"}\n{\"text\":\"b\"}\n{\"text\":\n");
    fs::create_dir(folder.path("empty")).unwrap();
    for archive in ["a", "b", "empty", "deep/er/b"] {
        folder.fails(&format!("index {archive} new.txt broken.jsonl"), "broken.jsonl:");
        folder.fails(&format!("index {archive} new.txt missing"), "missing");
        folder.fails(&format!("index {archive} new.txt --memory 1M"), "--memory");
        folder.fails(&format!("index {archive} new.txt --table ug-b12"), "B16");
    }
    assert!(folder.path("empty").exists());
    assert!(!folder.path("b").exists() && !folder.path("deep").exists());
    folder.fails("index a new.txt --lang tr", "its language is ug");
    folder.fails("index a new.txt --table tr", "another table");
    folder.fails("index new.txt a", "name the archive's folder first");
    folder.fails("index . new.txt", "not empty");
    folder.fails("delete a (", "never closed");
    folder.fails("delete a kitab", "--yes");
    folder.fails("compact empty", "not an archive");
}

#[test]
fn an_archive_inside_its_input_folder_is_not_imported_into_itself() {
    let folder = Folder::new();
    folder.write("a.txt", "سۇ\n");
    for _ in 0..2 {
        folder.succeeds("index a .");
        assert_eq!(folder.succeeds("export a").out, "{\"id\":\"1\",\"text\":\"سۇ\"}\n");
    }
}

#[test]
fn delete_asks_first_and_compact_erases() {
    let folder = Folder::with_chats();
    let counts = || {
        let stats = records(&folder.succeeds("stats a --json").out).remove(0);
        ["messages", "deleted"].map(|key| stats[key].as_u64().unwrap())
    };
    let declined = folder.feed("delete a from:erkin", "n\n");
    assert!(
        declined.status == 1 && declined.notes.contains("\nDelete 2 messages?"),
        "{declined:?}"
    );
    assert_eq!((folder.run("delete a nan --yes").status, counts()), (1, [6, 0]));
    assert_eq!((folder.feed("delete a from:erkin", "Y\r\n").status, counts()), (0, [4, 2]));
    folder.succeeds("delete a --yes id:4");
    assert_eq!(folder.run("grep -c -e bar -e CHAY a").out, "0\n");

    let holds_name =
        || folder.files("a").values().any(|bytes| bytes.windows(5).any(|w| w == b"Erkin"));
    assert!(holds_name());
    assert!(folder.succeeds("compact a").notes.contains("erased 3 deleted messages"));
    assert_eq!((counts(), holds_name()), ([3, 0], false));
    assert!(folder.succeeds("index a chats.jsonl").notes.starts_with("Added 3 messages"));
}

#[test]
fn a_second_writer_is_refused_while_readers_go_on() {
    let folder = Folder::with_chats();
    let _writer = boghum::Archive::open(folder.path("a")).unwrap().writer().unwrap();
    for args in ["index a chats.jsonl", "delete a kitab --yes", "compact a"] {
        folder.fails(args, "is writing to it");
    }
    assert_eq!(folder.succeeds("export a").out, CHATS);
}

#[test]
fn commands_say_once_that_the_index_is_missing_or_unreadable_and_how_to_mend_that() {
    let harms: [fn(&Path); 3] = [
        |file| fs::remove_file(file).unwrap(),
        |file| fs::write(file, "no index").unwrap(),
        |file| fs::remove_dir_all(file.parent().unwrap()).unwrap(),
    ];
    for harm in harms {
        let folder = Folder::with_chats();
        // The listing has to be closed first, or Windows would not remove the folder.
        let file = fs::read_dir(folder.path("a/index")).unwrap().next().unwrap().unwrap().path();
        harm(&file);
        let commands = ["search kitab a a", "grep -C1 a a", "list chats a", "stats a"];
        for command in commands {
            let notes = folder.succeeds(command).notes;
            assert_eq!(notes.matches("`boghum compact a` rebuilds it").count(), 1, "{command}");
        }
        folder.succeeds("compact a");
        for command in commands {
            assert!(!folder.succeeds(command).notes.contains("index"), "{command}");
        }
    }
}

#[test]
fn damage_is_named_and_the_rest_is_salvaged() {
    let folder = Folder::with_chats();
    folder.feed("index a -", "later\n");
    fs::remove_dir_all(folder.path("a/index")).unwrap();
    folder.fails("verify a", "`compact` rebuilds it");
    assert_eq!(folder.succeeds("search -c kitab a").out, "3\n");

    let is_segment = |path: &Path| path.extension().is_some_and(|own| own == "segment");
    let (path, mut bytes) =
        folder.files("a").into_iter().rfind(|(path, _)| is_segment(path)).unwrap();
    bytes[42] ^= 4;
    fs::write(&path, bytes).unwrap();
    let name = path.file_name().unwrap().to_str().unwrap();
    for args in ["verify a", "grep -c later a", "search later a", "compact a"] {
        folder.fails(args, name);
    }
    let (exported, salvaged) = (folder.run("export a"), folder.run("export a --salvage"));
    assert!(exported.status == 2 && CHATS.starts_with(&exported.out), "{exported:?}");
    assert_eq!((salvaged.status, &*salvaged.out), (2, CHATS));
    assert!(salvaged.notes.contains(name) && salvaged.notes.contains("rescued 6 messages"));
}

#[cfg(unix)]
#[test]
fn an_archive_without_write_permission_is_read() {
    use std::os::unix::fs::PermissionsExt;

    let folder = Folder::with_chats();
    fs::remove_file(folder.path("a/boghum.lock")).unwrap();
    let before = folder.files("a");
    let permit = |mode| {
        for path in before.keys().cloned().chain(["a", "a/index"].map(|name| folder.path(name))) {
            fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
        }
    };
    permit(0o500);
    for args in
        ["export a", "export a --salvage", "grep bar a", "search kitab a", "verify a", "stats a"]
    {
        folder.succeeds(args);
    }
    permit(0o700);
    assert_eq!(folder.files("a"), before);
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_cannot_be_read_is_not_said_to_be_of_another_kind() {
    // A process has nothing at address 0, so reading the start of this file fails.
    for command in ["verify", "stats", "grep bar", "search bar"] {
        Folder::new().fails(&format!("{command} /proc/self/mem"), "mem: Input/output error");
    }
}

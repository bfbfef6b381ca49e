//! Searching a folder of shards.

use crate::folder::{CHATS, Folder};

/// The chats as the archive `a`, and cut in two as the archives `s/1` and `s/2`.
fn with_shards() -> Folder {
    let (folder, lines) = (Folder::with_chats(), Vec::from_iter(CHATS.lines()));
    for (name, lines) in [("s/1", &lines[..2]), ("s/2", &lines[2..])] {
        assert_eq!(folder.feed(&format!("index {name} -"), &lines.join("\n")).status, 0);
    }
    folder
}

#[test]
fn a_folder_of_archives_is_searched_as_one() {
    let folder = with_shards();
    for flags in ["--json", "-c", "--sort date", "--limit 1"] {
        let shown = |path| folder.succeeds(&format!("search كىتاب {path} {flags}")).out;
        assert_eq!(shown("s"), shown("a"), "{flags}");
    }
    assert_eq!(folder.succeeds("search -c كىتاب s/1 s a").out, "s/1:1\ns:3\na:3\n");
    assert_eq!(folder.succeeds("grep -c كىتاب s").out.replace('\\', "/"), "s/1:0\ns/2:2\n");
}

#[test]
fn a_folder_with_other_files_is_read_for_their_messages() {
    let folder = with_shards();
    folder.write("s/notes.txt", "kitab");
    for command in ["search -c كىتاب s", "grep -c kitab s"] {
        let outcome = folder.succeeds(command);
        assert_eq!(outcome.out, "1\n");
        let notes = outcome.notes.replace('\\', "/");
        assert!(notes.contains("not its 2 archives") && notes.ends_with("s/1\n"), "{notes}");
    }
    std::fs::remove_file(folder.path("s/notes.txt")).unwrap();
    folder.write("s/notice.jsonl", r#"{"text":"kitab"}"#);
    assert_eq!(folder.succeeds("search -c كىتاب s").out, "1\n");
}

#[test]
fn stray_files_among_archives_change_no_hit() {
    let folder = with_shards();
    let hits = || {
        ["search كىتاب s --json", "grep كىتاب s"].map(|command| {
            let outcome = folder.succeeds(command);
            (outcome.out, outcome.notes)
        })
    };
    let before = hits();
    for name in "README.txt ReadMe.md LICENSE Desktop.ini Thumbs.db cover.JPG copy.sh".split(' ') {
        folder.write(&format!("s/{name}"), "كىتاب\n");
        assert_eq!(hits(), before, "{name}");
    }
    folder.write("s/New Text Document.txt", "");
    std::fs::create_dir(folder.path("s/New folder")).unwrap();
    std::fs::create_dir_all(folder.path("s/$RECYCLE.BIN/old")).unwrap();
    assert_eq!(hits(), before);
}

#[test]
fn an_archive_is_made_among_system_files_and_leaves_them() {
    let folder = Folder::with_chats();
    let names = [".DS_Store", "._.DS_Store", "desktop.ini", "THUMBS.DB", ".directory"];
    std::fs::create_dir_all(folder.path("new/lost+found")).unwrap();
    for name in names {
        folder.write(&format!("new/{name}"), "theirs");
    }
    folder.fails("index new gone.jsonl", "gone.jsonl");
    folder.succeeds("index new chats.jsonl");
    folder.succeeds("compact new");
    assert_eq!(folder.succeeds("export new").out, CHATS);
    assert!(names.iter().all(|name| folder.path("new").join(name).exists()));

    std::fs::create_dir(folder.path("home")).unwrap();
    folder.write("home/.profile", "mine");
    folder.fails("index home chats.jsonl", "not empty");
}

#[test]
fn a_list_says_which_shards_count() {
    let folder = with_shards();
    folder.write("s/.shards.json", r#"{"version":1,"shards":["2"],"more":0}"#);
    assert_eq!(folder.succeeds("search -c كىتاب s").out, "2\n");
    folder.write("s/.shards.json", r#"{"version":1,"shards":[]}"#);
    let outcome = folder.run("search -c كىتاب s");
    assert_eq!((outcome.status, &*outcome.out), (1, "0\n"));
    for (list, cause) in [
        (r#"{"version":1,"shards":["2""#, "the list of shards is damaged"),
        (r#"{"version":1,"shards":["../a"]}"#, "is not a name in its folder"),
        (r#"{"version":1,"shards":["gone"]}"#, "gone"),
        (r#"{"version":2}"#, "use a newer boghum"),
    ] {
        folder.write("s/.shards.json", list);
        folder.fails("search كىتاب s", cause);
        folder.fails("grep كىتاب s", cause);
    }
}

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
    assert_eq!(folder.succeeds("search -c كىتاب s").out, "1\n");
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

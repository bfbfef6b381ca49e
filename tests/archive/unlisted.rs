//! Folders that cannot be listed. Permissions do not bind the superuser, so these fail in other ways.

use std::{fs, io};

use crate::folder::Folder;

#[test]
fn an_archive_is_one_though_its_index_cannot_be_listed() {
    let folder = Folder::with_chats();
    let hits = folder.succeeds("search kitab a").out;
    fs::remove_dir_all(folder.path("a/index")).unwrap();
    std::os::unix::fs::symlink("index", folder.path("a/index")).unwrap();

    assert_eq!(folder.succeeds("search kitab a").out, hits);
    assert_eq!(folder.succeeds("grep -c bar a").out, "1\n");
    let cause = io::Error::from_raw_os_error(libc::ELOOP);
    folder.fails("index a chats.jsonl", &format!("a/index/: {cause}"));
}

#[test]
fn an_input_folder_that_cannot_be_listed_is_named_with_the_cause() {
    let (folder, long) = (Folder::new(), "x".repeat(200));
    fs::create_dir(folder.path("in")).unwrap();
    // Each round puts it a level deeper, until no path reaches its bottom.
    for _ in 0..25 {
        fs::create_dir(folder.path("outer")).unwrap();
        fs::rename(folder.path("in"), folder.path("outer").join(&long)).unwrap();
        fs::rename(folder.path("outer"), folder.path("in")).unwrap();
    }
    folder.write("in/notes.txt", "salam\n");

    let cause = format!("{long}: {}", io::Error::from_raw_os_error(libc::ENAMETOOLONG));
    for command in ["index a in", "search salam in", "train in -o mine.tsv"] {
        folder.fails(command, &cause);
    }
    let notes = folder.succeeds("index a in --skip-bad").notes;
    assert!(notes.contains("Added 1 message") && notes.contains(&cause), "{notes}");
}

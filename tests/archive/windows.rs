//! What differs on Windows: the shell expands nothing, and an open file may be in the way.

use std::fs::{self, File};
use std::os::windows::fs::OpenOptionsExt;
use std::path::Path;
use std::time::Duration;

use crate::folder::Folder;

/// Opens a file as a virus scanner does. Others may read it, but not remove or replace it.
fn hold(path: &Path) -> File {
    const FILE_SHARE_READ: u32 = 1;
    File::options().read(true).share_mode(FILE_SHARE_READ).open(path).unwrap()
}

#[test]
fn wildcards_are_expanded_in_paths_and_never_in_queries() {
    let folder = Folder::new();
    fs::create_dir(folder.path("خەت [1]")).unwrap();
    folder.write("خەت [1]/b.JSON", r#"{"text": "kitablar"}"#);
    folder.write("خەت [1]/a.json", r#"{"text": "kitab"}"#);
    folder.write("kitab.txt", "chay");
    folder.succeeds(r"index a خەت␣[1]\*.json");
    assert_eq!(folder.succeeds("grep kitab a").out, "kitab\nkitablar\n");
    assert_eq!(folder.succeeds("search -c kitab* a").out, "2\n");
    assert_eq!(folder.succeeds("grep -c -E kitab.* a").out, "2\n");
    assert_eq!(folder.succeeds("grep -I kitab */?.json").out, "kitab\nkitablar\n");
    assert_eq!(folder.succeeds("search -c chay *.txt").out, "1\n");
    folder.fails("train *.csv -o own.tsv", "*.csv: no file matches");
    folder.fails("index new *.csv", "*.csv: no file matches");

    let long = folder.path("kitab.txt").canonicalize().unwrap();
    assert!(long.to_str().unwrap().starts_with(r"\\?\"));
    for path in [long.with_file_name("kit*.txt"), folder.path("kit*.txt"), long] {
        assert_eq!(folder.command("grep chay").arg(path).output().unwrap().stdout, b"chay\n");
    }
}

#[test]
fn a_held_file_blocks_nothing_and_compact_says_that_deleted_text_is_in_it() {
    let folder = Folder::with_chats();
    let is_segment = |path: &std::path::PathBuf| path.extension().is_some_and(|it| it == "segment");
    let segment = folder.files("a").into_keys().find(is_segment).unwrap();
    let scanner = hold(&segment);
    folder.succeeds("delete a chay --yes");
    let outcome = folder.run("compact a");
    assert_eq!(outcome.status, 2);
    assert!(outcome.notes.contains("the change is made, but deleted text may"), "{outcome:?}");
    assert!(outcome.notes.contains(segment.file_name().unwrap().to_str().unwrap()), "{outcome:?}");

    folder.write("more.txt", "more");
    folder.succeeds("index a more.txt");
    folder.succeeds("verify a");
    assert!(segment.exists());
    drop(scanner);
    folder.succeeds("compact a");
    assert!(!segment.exists());
}

#[test]
fn a_change_waits_a_moment_for_a_held_manifest_and_is_undone_if_it_stays_held() {
    let folder = Folder::with_chats();
    folder.write("more.txt", "more");
    let scanner = hold(&folder.path("a/boghum.manifest"));
    folder.fails("index a more.txt", "boghum.manifest");

    let mut import = folder.command("index a more.txt").spawn().unwrap();
    while !folder.path("a/boghum.draft").exists() && import.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(5));
    }
    std::thread::sleep(Duration::from_millis(100));
    drop(scanner);
    assert!(import.wait().unwrap().success());
    assert_eq!(folder.succeeds("grep -c more a").out, "1\n");
}

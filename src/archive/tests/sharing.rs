//! An archive among other readers, writers, places and users.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use super::*;
use crate::error::ErrorKind;
use crate::matcher::Pattern;

#[test]
fn a_second_writer_is_told_to_wait() {
    let (folder, first) = new_archive();
    let in_memory = Archive::in_memory(Language::Uyghur).unwrap();
    for (first, second) in
        [(first, Archive::open(&folder).unwrap()), (in_memory.clone(), in_memory)]
    {
        let mut writer = tiny_writer(&first, options()).unwrap();
        offer(&mut writer, &messages(1, 200)).unwrap();
        let error = second.writer().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Locked);
        assert!(error.to_string().contains("is writing to it"), "{error}");
        assert_eq!(export(&second).unwrap(), []);
        writer.commit().unwrap();
        assert_eq!(import(&second, &messages(1, 200)).unwrap().duplicates, 200);
    }
}

#[test]
fn readers_see_whole_changes_only() {
    let (folder, archive) = new_archive();
    let is_done = AtomicBool::new(false);
    // Each change adds or deletes ten messages.
    let read = || {
        while !is_done.load(Ordering::Relaxed) {
            let archive = Archive::open(&folder).unwrap().with_threads(1);
            assert_eq!(export(&archive).unwrap().len() % 10, 0);
            assert_eq!(count(&archive, "كىتاب").unwrap() % 10, 0);
            assert_eq!(archive.stats().unwrap().messages % 10, 0);
            assert_whole(folder.path());
        }
    };
    thread::scope(|scope| {
        scope.spawn(read);
        let written = (0..60).try_for_each(|round| {
            import(&archive, &vec![Message::new(format!("كىتاب r{round}x")); 10])?;
            if round % 3 == 2 {
                delete(&archive, &format!("r{}x", round - 1))?;
            }
            match compact(&archive) {
                // There the reader may keep the old files from going.
                Err(error) if cfg!(windows) && error.is_committed() => Ok(()),
                compacted => compacted.map(drop),
            }
        });
        is_done.store(true, Ordering::Relaxed);
        written.unwrap();
    });
    assert_eq!(count(&archive, "كىتاب").unwrap(), 400);
}

#[test]
fn a_reading_that_has_begun_outlives_a_compaction() {
    let (_folder, archive) = used_archive();
    let (stored, hits) = (export(&archive).unwrap(), count(&archive, "بار").unwrap());
    let search = archive.search(&"بار".parse().unwrap()).unwrap();
    let grep = archive.grep(&Pattern::literal("").unwrap()).unwrap();
    let messages = archive.messages().unwrap();
    delete(&archive, "*").unwrap();
    compact(&archive).unwrap();

    assert_eq!(count(&archive, "بار").unwrap(), 0);
    assert_eq!(search.top(1000).unwrap().len() as u64, hits);
    assert_eq!(grep.count().unwrap(), stored.len() as u64);
    assert_eq!(messages.collect::<Result<Vec<_>>>().unwrap(), stored);
}

#[test]
fn a_moved_archive_is_read_without_a_write() {
    let (folder, archive) = used_archive();
    let (stored, elsewhere) = (export(&archive).unwrap(), tempfile::tempdir().unwrap());
    let path = elsewhere.path().join("يېڭى ئورۇن");
    drop(archive);
    fs::rename(&folder, &path).unwrap();
    fs::remove_file(path.join("boghum.lock")).unwrap();
    let before = files(&path);

    // Permissions do not bind the superuser, so here every change fails instead.
    let folder = crate::store::Folder::at(&path);
    folder.faults.arm(1, true);
    let archive = Archive::from_folder(folder).unwrap();
    assert_eq!(export(&archive).unwrap(), stored);
    assert!(count(&archive, "kitab").unwrap() > 0 && archive.stats().is_ok());
    assert_whole(&path);
    assert!(!archive.folder.faults.struck() && !path.join("boghum.lock").exists());
    assert_eq!(archive.writer().unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(files(&path), before);
}

#[test]
fn the_users_own_files_are_left_alone() {
    let (folder, archive) = used_archive();
    let names = ["notes.txt", "7.segment", "000001.segment.bak", "index/notes.index"];
    names.iter().for_each(|name| fs::write(folder.path().join(name), "mine").unwrap());
    compact(&archive).unwrap();
    assert!(names.iter().all(|name| folder.path().join(name).exists()));
}

#[cfg(unix)]
#[test]
fn only_the_owner_can_read_an_archive() {
    use std::os::unix::fs::PermissionsExt;

    let temporary = tempfile::tempdir().unwrap();
    let path = temporary.path().join("chats");
    import(&Archive::create(&path, Language::Uyghur).unwrap(), &messages(1, 20)).unwrap();
    for name in files(&path).into_keys().chain(["", "index", "boghum.lock"].map(PathBuf::from)) {
        let mode = fs::metadata(path.join(&name)).unwrap().permissions().mode();
        assert_eq!(mode & 0o077, 0, "{name:?}");
    }
}

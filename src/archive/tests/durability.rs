//! Each write, sync, rename and removal of a change fails in turn.

use std::ops::ControlFlow;

use super::*;
use crate::error::ErrorKind;
use crate::store::Folder;

/// Runs `change` on copies of `original`, failing one more step each time: once, and then with every
/// later step too, which leaves the files as a kill would.
fn fail_each_step(original: &Archive, change: impl Fn(&Archive) -> Result<Summary>) {
    let state = |archive: &Archive| {
        let stats = archive.stats().unwrap();
        let imports = archive.imports().unwrap().into_iter().map(|it| (it.number, it.count));
        let (imports, hits) = (Vec::from_iter(imports), count(archive, "كىتاب").unwrap());
        (export(archive).unwrap(), stats.deleted, hits, imports)
    };
    let (_folder, changed) = copy(original.folder.path());
    change(&changed).unwrap();
    let (before, after, next) = (state(original), state(&changed), messages(99, 3));
    assert_ne!(before, after);

    for lasting in [false, true] {
        let mut outcomes = [0; 2];
        for step in 1.. {
            let (folder, archive) = copy(original.folder.path());
            archive.folder.faults.arm(step, lasting);
            let result = change(&archive);
            if !archive.folder.faults.struck() {
                result.unwrap();
                break;
            }
            // As after a restart. On Windows, the files that it has mapped could not be removed.
            drop(archive);
            let archive = Archive::open(&folder).unwrap();
            assert_whole(folder.path());
            let is_made = match result {
                // Only tidying up was left to do.
                Ok(_) => true,
                Err(error) => {
                    assert_eq!(error.io_kind(), Some(std::io::ErrorKind::StorageFull), "{error}");
                    assert!(error.to_string().contains(folder.path().to_str().unwrap()), "{error}");
                    let says_so = error.to_string().starts_with("the change is made");
                    assert_eq!(error.is_committed(), says_so);
                    says_so
                }
            };
            let wanted = if is_made { &after } else { &before };
            assert_eq!(&state(&archive), wanted, "step {step}, lasting: {lasting}");
            outcomes[usize::from(is_made)] += 1;
            if !lasting && !is_made {
                assert_eq!(files(folder.path()), files(original.folder.path()), "step {step}");
            }

            assert_eq!(import(&archive, &next).unwrap().added, 3);
            assert_eq!(export(&archive).unwrap()[..wanted.0.len()], wanted.0);
            assert_whole(folder.path());
            assert_no_leftovers(&archive);
        }
        // Only on Unix is there always a step after the rename: syncing the folder.
        assert!(outcomes[0] >= 5 && outcomes[1] >= usize::from(cfg!(unix)), "{outcomes:?}");
    }
}

#[test]
fn a_first_import_is_all_or_nothing() {
    let (_folder, archive) = new_archive();
    fail_each_step(&archive, |archive| import(archive, &messages(2, 20)));
}

#[test]
fn an_import_of_several_segments_is_all_or_nothing() {
    let (_folder, archive) = used_archive();
    fail_each_step(&archive, |archive| import(archive, &messages(2, 130)));
}

#[test]
fn an_import_of_inputs_that_overlap_is_all_or_nothing() {
    let (_folder, archive) = new_archive();
    let all = messages(2, 70);
    import(&archive, &all[..20]).unwrap();
    fail_each_step(&archive, |archive| {
        let mut writer = tiny_writer(archive, options())?;
        offer(&mut writer, &all[10..60])?;
        offer(&mut writer, &Vec::from_iter(all.iter().rev().cloned()))?;
        writer.commit()
    });
}

#[test]
fn an_import_that_merges_is_all_or_nothing() {
    let (_folder, archive) = new_archive();
    for seed in 0..3 {
        import(&archive, &messages(seed, 4)).unwrap();
    }
    fail_each_step(&archive, |archive| import(archive, &messages(3, 4)));
    import(&archive, &messages(3, 4)).unwrap();
    assert_eq!(archive.stats().unwrap().segments, 1);
}

#[test]
fn a_deletion_is_all_or_nothing() {
    let (_folder, archive) = used_archive();
    fail_each_step(&archive, |archive| delete(archive, "from:erkin"));
}

#[test]
fn an_undo_is_all_or_nothing() {
    let (_folder, archive) = new_archive();
    for seed in 0..3 {
        import(&archive, &messages(seed, 20)).unwrap();
    }
    fail_each_step(&archive, |archive| undo(archive, 2));
}

#[test]
fn a_compaction_is_all_or_nothing() {
    let (_folder, archive) = used_archive();
    fail_each_step(&archive, compact);
}

#[test]
fn an_archive_can_be_made_where_making_one_was_cut_short() {
    for step in 1.. {
        let temporary = tempfile::tempdir().unwrap();
        let folder = Folder::at(temporary.path());
        let faults = std::sync::Arc::clone(&folder.faults);
        faults.arm(step, true);
        if Archive::start(folder, Language::Uyghur).is_ok() {
            return assert!(step > 4 && !faults.struck());
        }
        let archive = match Archive::exists(&temporary) {
            true => Archive::open(&temporary),
            false => Archive::create(&temporary, Language::Uyghur),
        };
        assert_eq!(import(&archive.unwrap(), &messages(1, 3)).unwrap().added, 3);
    }
}

#[test]
fn a_writer_that_is_dropped_cancelled_or_broken_changes_no_file() {
    let (folder, archive) = used_archive();
    let (before, input) = (files(folder.path()), messages(2, 200));
    let busy = || {
        let mut writer = tiny_writer(&archive, options()).unwrap();
        offer(&mut writer, &input).unwrap();
        writer.delete(&"بار".parse().unwrap()).unwrap();
        writer
    };
    drop(busy());
    for finish in [Writer::commit, Writer::compact] {
        let mut writer = busy();
        writer.on_progress(|_| ControlFlow::Break(()));
        assert_eq!(finish(writer).unwrap_err().kind(), ErrorKind::Cancelled);
    }
    let mut writer = busy();
    archive.folder.faults.arm(1, false);
    assert_eq!(offer(&mut writer, &messages(3, 400)).unwrap_err().kind(), ErrorKind::Io);
    assert!(writer.commit().unwrap_err().to_string().contains("has failed before"));
    assert_eq!(files(folder.path()), before);
}

#[test]
fn a_message_past_the_limit_is_refused_and_the_writer_goes_on() {
    let archive = Archive::in_memory(Language::Uyghur).unwrap();
    let mut writer = archive.writer().unwrap();
    let giant = Message::new("a".repeat(64 << 20)).with_sender("b");
    assert_eq!(writer.add(giant).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(writer.add(Message::new("")).unwrap(), 1);
    writer.commit().unwrap();
    assert_eq!(export(&archive).unwrap(), [Message::new("").with_id("1")]);
}

//! Systems that refuse one kind of call.

use std::io::ErrorKind::{OutOfMemory, PermissionDenied, ResourceBusy, TimedOut};

use super::*;
use crate::store::Snapshot;
use crate::store::faults::Call;

#[test]
fn a_file_that_cannot_be_mapped_is_not_called_damaged() {
    let (_folder, archive) = used_archive();
    let manifest = Manifest::load(&archive.folder).unwrap();
    let stats = archive.stats().unwrap();
    archive.folder.faults.refuse(Call::Map, OutOfMemory);
    assert_eq!(archive.stats().unwrap(), stats);
    let (_, mut errors) = Snapshot::open_readable(&archive.folder, manifest);
    errors.extend(crate::store::salvage(&archive.folder, &mut |_, _| Ok(())).unwrap());
    errors.extend(import(&archive, &messages(2, 3)).err());
    assert_eq!(errors.len(), 3);
    for error in errors {
        assert_eq!(error.io_kind(), Some(OutOfMemory));
        assert!(error.to_string().contains("cannot be mapped into memory"), "{error}");
    }
}

#[test]
fn an_index_that_cannot_be_mapped_is_neither_missing_nor_built_again() {
    let (_folder, archive) = used_archive();
    let store = Snapshot::open(&archive.folder, Manifest::load(&archive.folder).unwrap()).unwrap();
    archive.folder.faults.refuse(Call::Map, OutOfMemory);
    let shard = crate::index::Shard::new(store);
    let faults = shard.verify(1);
    assert!(!faults.is_empty());
    for error in faults.into_iter().chain([shard.index(0).err().unwrap()]) {
        assert_eq!(error.io_kind(), Some(OutOfMemory), "{error}");
    }
}

#[test]
fn a_file_that_cannot_be_removed_yet_blocks_nothing() {
    let (folder, archive) = new_archive();
    archive.folder.faults.refuse(Call::Remove, PermissionDenied);
    import(&archive, &messages(1, 20)).unwrap();
    compact(&archive).unwrap();
    // What a killed import leaves has the numbers that the next one would take.
    let mut writer = tiny_writer(&archive, options()).unwrap();
    offer(&mut writer, &messages(2, 150)).unwrap();
    drop(writer);
    fs::write(folder.path().join("boghum.draft"), "").unwrap();
    assert_eq!(import(&archive, &messages(2, 150)).unwrap().added, 150);

    let deleted = delete(&archive, "چاي").unwrap().deleted as usize;
    for _ in 0..2 {
        let error = compact(&archive).unwrap_err();
        let says_so = error.to_string().starts_with("the change is made, but deleted text may");
        assert!(says_so && error.is_committed(), "{error}");
    }
    assert_eq!(export(&archive).unwrap().len(), 170 - deleted);
    assert_whole(folder.path());

    let archive = Archive::open(&folder).unwrap();
    import(&archive, &[]).unwrap();
    assert_no_leftovers(&archive);
}

#[cfg(target_os = "linux")]
#[test]
fn where_mapped_files_cannot_be_removed_only_a_reader_is_in_the_way() {
    let (_folder, archive) = used_archive();
    archive.folder.faults.refuse(Call::RemoveMapped, PermissionDenied);
    // Enough small imports to be merged.
    for seed in 2..12 {
        import(&archive, &messages(seed, 5)).unwrap();
        assert_no_leftovers(&archive);
    }
    compact(&archive).unwrap();
    assert_no_leftovers(&archive);

    assert!(delete(&archive, "كىتاب").unwrap().deleted > 0);
    let reader = archive.messages().unwrap();
    assert!(compact(&archive).unwrap_err().to_string().contains("deleted text may still be"));
    drop(reader);
    compact(&archive).unwrap();
    assert_no_leftovers(&archive);
}

#[test]
fn a_manifest_that_is_held_again_and_again_is_waited_for() {
    let (_folder, archive) = new_archive();
    // On Windows, a busy reader is in the way of most tries.
    archive.folder.faults.refuse_times(Call::Rename, ResourceBusy, 100);
    assert_eq!(import(&archive, &messages(1, 20)).unwrap().added, 20);
    archive.folder.faults.refuse(Call::Rename, ResourceBusy);
    assert_eq!(import(&archive, &messages(2, 5)).unwrap_err().io_kind(), Some(ResourceBusy));
    assert_eq!(export(&archive).unwrap().len(), 20);
    assert_no_leftovers(&archive);
}

#[test]
fn a_rename_that_took_effect_is_not_reported_as_a_failure() {
    let (_folder, archive) = new_archive();
    archive.folder.faults.refuse(Call::ConfirmRename, TimedOut);
    assert_eq!(import(&archive, &messages(1, 20)).unwrap().added, 20);
    assert_eq!(export(&archive).unwrap().len(), 20);
}

//! Archives from newer releases: manifests with sections and languages that this one does not know.

use serde::{Deserialize, Serialize};

use super::*;
use crate::error::{Error, ErrorKind};
use crate::store::{read_record, record};

/// The manifest as `docs/internals/archive-format.md` describes it.
#[derive(Serialize, Deserialize)]
struct StoredManifest {
    magic: [u8; 8],
    version: u32,
    sections: Vec<Section>,
}

#[derive(Serialize, Deserialize)]
struct Section {
    name: String,
    need: u8,
    content: Vec<u8>,
}

fn stored_manifest(folder: &Path) -> StoredManifest {
    read_record(&fs::read(folder.join("boghum.manifest")).unwrap()).unwrap()
}

fn change_sections(folder: &Path, change: impl FnOnce(&mut Vec<Section>)) {
    let mut manifest = stored_manifest(folder);
    change(&mut manifest.sections);
    fs::write(folder.join("boghum.manifest"), record(&manifest)).unwrap();
}

fn add_section(folder: &Path, need: u8) {
    let section = Section { name: "future".into(), need, content: vec![1, 2, 3] };
    change_sections(folder, |sections| sections.insert(1, section));
}

#[track_caller]
fn assert_too_new(error: Error, what: &str) {
    assert_eq!(error.kind(), ErrorKind::Version, "{error}");
    let said = error.to_string();
    assert!(said.contains("made by a newer release") && said.contains(what), "{said}");
}

fn assert_refused(folder: &Path, what: &str) {
    let before = files(folder);
    assert_too_new(Archive::open(folder).unwrap_err(), what);
    assert_too_new(Archive::verify(folder).remove(0), what);
    assert_too_new(Archive::salvage(folder, |_| Ok(())).unwrap_err(), what);
    assert_eq!(files(folder), before);
}

#[test]
fn an_unknown_section_that_is_needed_for_reading_is_refused() {
    for need in [0, 3] {
        let (folder, _archive) = used_archive();
        add_section(folder.path(), need);
        assert_refused(folder.path(), "\"future\"");
        change_sections(folder.path(), |sections| sections.retain(|it| it.name == "future"));
        assert_refused(folder.path(), "\"future\"");
    }
}

#[test]
fn an_unknown_language_is_refused() {
    let (folder, _archive) = used_archive();
    change_sections(folder.path(), |sections| sections[0].content = b"\x02xx".into());
    assert_refused(folder.path(), "language \"xx\"");
}

#[test]
fn an_unknown_section_that_is_needed_for_writing_leaves_reading_alone() {
    let (folder, archive) = used_archive();
    let stored = export(&archive).unwrap();
    add_section(folder.path(), 1);
    fs::write(folder.path().join("000900.segment"), "named only by that section").unwrap();
    let before = files(folder.path());
    assert_eq!(export(&archive).unwrap(), stored);
    assert_whole(folder.path());
    assert_too_new(archive.writer().unwrap_err(), "needed for writing");
    assert_eq!(files(folder.path()), before);
}

#[test]
fn a_write_drops_an_unknown_optional_section() {
    let (folder, archive) = used_archive();
    add_section(folder.path(), 2);
    change_sections(folder.path(), |sections| sections.retain(|it| it.name != "review"));
    assert_whole(folder.path());
    import(&archive, &messages(2, 3)).unwrap();
    assert!(stored_manifest(folder.path()).sections.iter().all(|it| it.name != "future"));
    assert_whole(folder.path());
}

#[test]
fn a_missing_section_is_damage() {
    let (folder, _archive) = used_archive();
    change_sections(folder.path(), |sections| sections.retain(|it| it.name != "segments"));
    assert_eq!(Archive::open(&folder).unwrap_err().kind(), ErrorKind::Damaged);
}

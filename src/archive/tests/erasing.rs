//! Deleting, compacting and merging.

use super::*;
use crate::codec::b16::Encoder;

/// Its letters are in no other message, so no part of it has a reason to stay.
const SECRET: &str = "ژغۆژغۈف";
const SENDER: &str = "Zqxjvw";

/// Every spelling of the secret: as text, and in the codes that the archive has now.
fn traces(archive: &Archive) -> Vec<Vec<u8>> {
    let encoder = Encoder::new(&archive.shard().unwrap().store.coding.as_ref().unwrap().table);
    let mut codes = Vec::new();
    encoder.encode_once(&format!("{SECRET} {SECRET} "), &mut codes);
    let mut traces: Vec<Vec<u8>> = vec![SENDER.into(), "ژغ".into(), "ۈف".into()];
    for units in [codes, SECRET.encode_utf16().collect()] {
        traces.push(units.iter().flat_map(|unit| unit.to_le_bytes()).collect());
        traces.push(units.iter().flat_map(|unit| unit.to_be_bytes()).collect());
    }
    traces
}

/// The extensions of the files that hold any of `traces`.
fn holders(folder: &Path, traces: &[Vec<u8>]) -> Vec<String> {
    let holds =
        |bytes: &[u8]| traces.iter().any(|trace| memchr::memmem::find(bytes, trace).is_some());
    let found = files(folder).into_iter().filter(|(_, bytes)| holds(bytes));
    found.map(|(path, _)| path.extension().unwrap().to_str().unwrap().into()).collect()
}

#[test]
fn after_a_compaction_deleted_text_is_in_no_file() {
    for (table, query) in [(None, SECRET), (Some(TABLE.clone()), "from:zqxjvw")] {
        let (folder, archive) = new_archive();
        let (mut input, is_trained) = (messages(1, 300), table.is_none());
        for message in input.iter_mut().step_by(5) {
            *message = Message::new(format!("{SECRET} {SECRET} بار")).with_sender(SENDER);
        }
        let options = WriteOptions { table, ..WriteOptions::default() };
        let mut writer = tiny_writer(&archive, options).unwrap();
        offer(&mut writer, &input).unwrap();
        writer.commit().unwrap();
        let mut kept = export(&archive).unwrap();
        kept.retain(|message| message.sender() != Some(SENDER));

        assert_eq!(delete(&archive, query).unwrap().deleted, 60);
        // Later changes must not make the archive forget what its table has learned.
        for seed in 2..8 {
            let mut writer = archive.writer().unwrap();
            offer(&mut writer, &messages(seed, 2)).unwrap();
            writer.commit().unwrap();
        }
        let mut traces = traces(&archive);
        let before = holders(folder.path(), &traces);
        assert!(before.contains(&"segment".into()));
        assert_eq!(before.contains(&"table".into()), is_trained);

        compact(&archive).unwrap();
        if is_trained {
            // The old codes mean other text now.
            traces = self::traces(&archive);
        }
        assert_eq!(holders(folder.path(), &traces), [""; 0]);
        assert_eq!(export(&archive).unwrap()[..240], kept);
        assert_no_leftovers(&archive);

        // The index's dictionary is in codes, so bytes alone would not show a word in it.
        let shard = archive.shard().unwrap();
        for segment in 0..shard.store.segments.len() {
            let index = shard.stored_index(segment).unwrap();
            index.words.get(SECRET, &mut |word, _| panic!("{word} is still there")).unwrap();
            let senders = index.names(crate::index::NameField::Sender).unwrap();
            assert_eq!(senders.whole(SENDER).unwrap(), None);
            assert_eq!(senders.holding(&SENDER.to_lowercase(), &index.lists).unwrap(), [0; 0]);
        }
    }
}

#[test]
fn a_running_number_is_never_changed_or_given_again() {
    let (folder, archive) = new_archive();
    let ids = || Vec::from_iter(export(&archive).unwrap().into_iter().flat_map(|m| m.id));
    import(&archive, &["a", "b", "c", "d"].map(Message::new)).unwrap();
    delete(&archive, "id:2 OR id:4").unwrap();
    compact(&archive).unwrap();
    import(&archive, &[Message::new("e")]).unwrap();
    assert_eq!(ids(), ["1", "3", "5"]);
    assert_eq!((count(&archive, "id:3 c").unwrap(), count(&archive, "id:2").unwrap()), (1, 0));

    delete(&archive, "*").unwrap();
    compact(&archive).unwrap();
    assert_eq!(archive.stats().unwrap().segments, 0);
    assert_whole(folder.path());
    import(&archive, &[Message::new("f")]).unwrap();
    assert_eq!(ids(), ["6"]);
}

#[test]
fn one_writer_adds_deletes_and_compacts() {
    let (_folder, archive) = new_archive();
    import(&archive, &["a", "b"].map(Message::new)).unwrap();
    let mut writer = archive.writer().unwrap();
    writer.add(Message::new("a")).unwrap();
    let query = "a".parse().unwrap();
    assert_eq!([(); 2].map(|()| writer.delete(&query).unwrap()), [1, 0]);
    writer.add(Message::new("c")).unwrap();
    let summary = writer.compact().unwrap();
    assert_eq!((summary.added, summary.deleted), (2, 1));
    let wanted = [("b", "2"), ("a", "3"), ("c", "4")];
    assert_eq!(export(&archive).unwrap(), wanted.map(|(text, id)| Message::new(text).with_id(id)));
}

#[test]
fn many_small_imports_are_merged() {
    let (archive, mut wanted) = (Archive::in_memory(Language::Uyghur).unwrap(), Vec::new());
    for seed in 0..200 {
        let mut writer = archive.writer_with(options()).unwrap();
        for message in messages(seed, 1 + seed as usize % 7) {
            wanted.push(message.clone().numbered(writer.add(message).unwrap()));
        }
        writer.commit().unwrap();
        assert!(archive.stats().unwrap().segments <= 10, "after {seed}");
    }
    assert_eq!(export(&archive).unwrap(), wanted);
    let holders = wanted.iter().filter(|message| message.text().contains("چاي")).count();
    assert_eq!(count(&archive, "چاي").unwrap(), holders as u64);
}

#[test]
fn a_compaction_changes_the_table_and_nothing_else() {
    let (folder, archive) = used_archive();
    let (stored, hits) = (export(&archive).unwrap(), count(&archive, "kitab").unwrap());
    let other = WriteOptions { table: Some(Table::builtin("tr").unwrap()), ..options() };
    let mut writer = archive.writer_with(other.clone()).unwrap();
    assert!(writer.add(Message::new("a")).unwrap_err().to_string().contains("Writer::compact"));
    drop(writer);

    for options in [other, WriteOptions { retrain: true, ..WriteOptions::default() }] {
        let retrain = options.retrain;
        archive.writer_with(options).unwrap().compact().unwrap();
        let stats = archive.stats().unwrap();
        assert_eq!((stats.trained_table, stats.segments, stats.deleted), (retrain, 1, 0));
        assert_eq!(
            stats.total_bytes,
            files(folder.path()).values().map(|b| b.len() as u64).sum::<u64>()
        );
        assert_eq!(export(&archive).unwrap(), stored);
        assert_eq!(count(&archive, "kitab").unwrap(), hits);
    }
}

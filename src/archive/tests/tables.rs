//! However its messages come in, an archive ends with a table that suits them.

use super::*;

/// Texts of about 100 letters from 300 words, which are made of the 20 letters from `first` on.
fn texts(first: char, count: usize) -> Vec<Message> {
    let mut rng = Rng::with_seed(first.into());
    let letters = Vec::from_iter((first..).take(20));
    let mut word = |_| String::from_iter((0..rng.usize(3..9)).map(|_| letters[rng.usize(..20)]));
    let words = Vec::from_iter((0..300).map(&mut word));
    let mut text = |_| Vec::from_iter((0..15).map(|_| &*words[rng.usize(..300)])).join(" ");
    (0..count).map(&mut text).map(Message::new).collect()
}

fn two_languages(each: usize) -> Vec<Message> {
    [texts('a', each), texts('а', each)].concat()
}

fn add_all(mut writer: Writer, messages: &[Message]) {
    for message in messages {
        writer.add(message.clone()).unwrap();
    }
    writer.commit().unwrap();
}

/// A writer that takes its first table from 50 kB.
fn short_sighted_writer(archive: &Archive) -> Writer {
    let budget = Budget { sample: 50_000, ..Budget::new(64 << 20, 1).unwrap() };
    Writer::with_budget(archive, WriteOptions::default(), budget).unwrap()
}

/// A good table has about a code for each word.
#[track_caller]
fn assert_suits(archive: &Archive, messages: &[Message]) {
    let stats = archive.stats().unwrap();
    assert!(stats.trained_table);
    assert!(stats.code_bytes / 2 < messages.len() as u64 * 15 * 3 / 2, "{stats:?}");
    assert!(stats.table_bytes < stats.code_bytes / 2, "{stats:?}");
    assert!(
        export(archive).unwrap().iter().map(Message::text).eq(messages.iter().map(Message::text))
    );
}

#[test]
fn an_archive_that_starts_small_outgrows_its_first_tables() {
    let archive = Archive::in_memory(Language::Uyghur).unwrap();
    let messages = two_languages(1200);
    add_all(archive.writer().unwrap(), &messages[..40]);
    assert!(!archive.stats().unwrap().trained_table);
    messages[40..].chunks(60).for_each(|some| add_all(archive.writer().unwrap(), some));
    assert_suits(&archive, &messages);
}

#[test]
fn a_write_that_changes_language_halfway_is_written_again() {
    let (folder, archive) = new_archive();
    let messages = two_languages(1500);
    add_all(short_sighted_writer(&archive), &messages);
    assert_suits(&archive, &messages);
    assert_whole(folder.path());
    assert_no_leftovers(&archive);
}

#[test]
fn a_table_that_still_suits_or_was_given_is_kept() {
    for (table, messages) in
        [(None, texts('a', 12_000)), (Some(TABLE.clone()), two_languages(6000))]
    {
        let archive = Archive::in_memory(Language::Uyghur).unwrap();
        let table_file = || archive.shard().unwrap().store.manifest.table.unwrap().file;
        let options = WriteOptions { table, ..WriteOptions::default() };
        add_all(archive.writer_with(options).unwrap(), &messages[..6000]);
        let first = table_file();
        add_all(archive.writer().unwrap(), &messages[6000..]);
        assert_eq!(table_file(), first);
    }
}

#[cfg(feature = "import")]
#[test]
fn a_large_file_is_sampled_from_end_to_end_and_written_once() {
    let messages = two_languages(1500);
    let record = |message: &Message| format!("{{\"text\": \"{}\"}}\n", message.text());
    let line = |message: &Message| format!("{}\n", message.text());
    let indented = |message: &Message| format!("{{\n  \"text\": \"{}\"\n}}\n", message.text());
    for (content, must_be_once) in [
        (String::from_iter(messages.iter().map(record)), true),
        (String::from_iter(messages.iter().map(line)), true),
        (String::from_iter(messages.iter().map(indented)), false),
    ] {
        let input = tempfile::NamedTempFile::new().unwrap();
        fs::write(&input, content).unwrap();
        let archive = Archive::in_memory(Language::Uyghur).unwrap();
        let mut writer = short_sighted_writer(&archive);
        writer.import(&input, &crate::ImportOptions::default()).unwrap();
        writer.commit().unwrap();
        assert_suits(&archive, &messages);
        let table = archive.shard().unwrap().store.manifest.table.unwrap();
        assert!(table.file == 1 || !must_be_once);
    }
}

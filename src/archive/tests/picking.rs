//! Getting and deleting by running number or id, and the account of a deletion.

use super::*;

/// An archive of several segments with gaps in its numbers, and its live messages by number.
fn archive_with_repeated_ids() -> (Archive, BTreeMap<u64, Message>) {
    let (archive, mut live) = (Archive::in_memory(Language::Uyghur).unwrap(), BTreeMap::new());
    let mut writer = tiny_writer(&archive, options()).unwrap();
    for (row, mut message) in messages(1, 200).into_iter().enumerate() {
        if row % 7 == 0 {
            message.id = Some(["9", "09", "a \"b\" OR *", "-3"][row % 4].into());
        }
        let number = writer.add(message.clone()).unwrap();
        live.insert(number, message.numbered(number));
    }
    writer.commit().unwrap();
    for step in [5, 11] {
        compact(&archive).unwrap();
        let (mut writer, before) = (archive.writer().unwrap(), live.len());
        let deleted = writer.delete_numbers((0..300).step_by(step).chain([0, 55, u64::MAX]));
        writer.commit().unwrap();
        live.retain(|number, _| number % step as u64 != 0);
        assert_eq!(deleted.unwrap(), (before - live.len()) as u64);
    }
    (archive, live)
}

#[test]
fn a_message_is_got_by_its_number_unless_it_is_deleted() {
    let (archive, live) = archive_with_repeated_ids();
    for number in (0..210).chain([u64::MAX]) {
        assert_eq!(archive.message(number).unwrap().as_ref(), live.get(&number));
    }
}

#[test]
fn an_id_is_taken_as_it_is_written() {
    let (archive, mut live) = archive_with_repeated_ids();
    let shown = live.values().map(|message| message.id().unwrap().to_owned());
    let ids = Vec::from_iter(shown.step_by(9));
    for id in ["9", "09", "a \"b\" OR *", "-3", "*", "", "5"]
        .into_iter()
        .chain(ids.iter().map(|id| &**id))
    {
        let wanted = Vec::from_iter(live.extract_if(.., |_, message| message.id() == Some(id)));
        assert_eq!(archive.messages_with_id(id).unwrap(), wanted, "{id}");
        let mut writer = archive.writer().unwrap();
        assert_eq!(writer.delete_id(id).unwrap(), wanted.len() as u64);
        writer.commit().unwrap();
    }
    assert!(export(&archive).unwrap().iter().eq(live.values()));
}

#[test]
fn the_account_of_a_deletion_has_only_what_this_writer_deletes() {
    let (archive, live) = archive_with_repeated_ids();
    let mut writer = archive.writer().unwrap();
    let nothing = writer.deletions(3).unwrap();
    assert!(nothing.chats.is_empty() && nothing.senders.is_empty() && nothing.examples.is_empty());
    writer.delete_numbers(20..150).unwrap();
    let doomed = Vec::from_iter(live.range(20..150).map(|(_, message)| message.clone()));
    let counts = |name: fn(&Message) -> Option<&str>| {
        let mut counts = BTreeMap::<Option<String>, u64>::new();
        doomed.iter().for_each(|it| *counts.entry(name(it).map(Into::into)).or_default() += 1);
        counts
    };
    let account = writer.deletions(3).unwrap();
    for (given, wanted) in
        [(account.chats, counts(Message::chat)), (account.senders, counts(Message::sender))]
    {
        assert!(given.is_sorted_by(|a, b| a.1 >= b.1));
        assert_eq!(BTreeMap::from_iter(given), wanted);
    }
    let last = doomed.len() - 1;
    assert_eq!(account.examples, [0, last / 2, last].map(|place| doomed[place].clone()));
    assert_eq!(writer.deletions(usize::MAX).unwrap().examples, doomed);
    assert_eq!(writer.deletions(1).unwrap().examples, doomed[..1]);
}

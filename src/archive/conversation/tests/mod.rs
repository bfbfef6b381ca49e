mod by_date;

use std::fs;

use fastrand::Rng;
use tempfile::TempDir;

use crate::archive::tests::small_block_writer;
use crate::message::CHAT_ID;
use crate::{Archive, Language, Message, Query, WriteOptions};

fn message(name: Option<String>, id: Option<usize>) -> Message {
    let mut message = Message::new("سۇ");
    message.chat = name;
    message.fields.extend(id.map(|id| (CHAT_ID.to_owned(), id.to_string())));
    message
}

/// `segment_bytes` bounds the size of a segment's index.
fn archive_of(messages: &[Message], segment_bytes: usize, has_index: bool) -> (TempDir, Archive) {
    let folder = tempfile::tempdir().unwrap();
    let archive = Archive::create(&folder, Language::Uyghur).unwrap();
    let mut writer = small_block_writer(&archive, WriteOptions::default(), segment_bytes).unwrap();
    for message in messages {
        writer.add(message.clone()).unwrap();
    }
    writer.commit().unwrap();
    let mut writer = archive.writer().unwrap();
    writer.delete(&Query::id("deleted")).unwrap();
    writer.commit().unwrap();
    drop(archive);
    if !has_index {
        fs::remove_dir_all(folder.path().join("index")).unwrap();
    }
    let archive = Archive::open(&folder).unwrap();
    (folder, archive)
}

/// How many messages have been read and found to be of another chat.
fn misses(archive: &Archive) -> u64 {
    archive.conversations().unwrap().chat_lists.iter().map(|lists| lists.misses()).sum()
}

fn numbers_around(archive: &Archive, centre: usize, reach: usize) -> Vec<usize> {
    let found = archive.conversation(centre as u64 + 1, reach, reach).unwrap();
    found.into_iter().map(|(number, _)| number as usize - 1).collect()
}

fn naive_numbers_around(messages: &[Message], centre: usize, reach: usize) -> Vec<usize> {
    let is_neighbour = |&other: &usize| {
        let ids = messages[centre].field(CHAT_ID).zip(messages[other].field(CHAT_ID));
        messages[other].id() != Some("deleted")
            && messages[other].chat() == messages[centre].chat()
            && ids.is_none_or(|(own, other)| own == other)
    };
    if !is_neighbour(&centre) {
        return Vec::new();
    }
    let mut numbers = Vec::from_iter((0..centre).rev().filter(is_neighbour).take(reach));
    numbers.reverse();
    numbers.extend((centre..messages.len()).filter(is_neighbour).take(reach + 1));
    numbers
}

#[test]
fn neighbours_are_found_however_far_off_they_are() {
    let mut rng = Rng::with_seed(1);
    let random_message = |_| {
        let name = match rng.u8(..4) {
            0 => None,
            1 => Some("shared".to_owned()),
            _ => Some(format!("chat {}", rng.usize(..300))),
        };
        let id = (rng.u8(..200) > 0).then(|| rng.usize(..100));
        let has_id = name.as_ref().is_none_or(|name| name == "shared");
        let message = message(name, if has_id { id } else { None });
        if rng.u8(..10) == 0 { message.with_id("deleted") } else { message }
    };
    let messages = Vec::from_iter((0..2000).map(random_message));
    for segment_bytes in [30_000, 1 << 30] {
        for has_index in [true, false] {
            let (_folder, archive) = archive_of(&messages, segment_bytes, has_index);
            for centre in 0..messages.len() {
                let reach = centre % 4;
                let wanted = naive_numbers_around(&messages, centre, reach);
                assert_eq!(numbers_around(&archive, centre, reach), wanted, "{centre}");
            }
        }
    }
}

#[test]
fn the_edges_of_many_small_chats_cost_no_scan_each() {
    const CHATS: usize = 1500;
    let named: fn(usize) -> Message = |chat| message(Some(format!("chat {chat}")), None);
    let of_one_name: fn(usize) -> Message = |chat| message(Some("shared".into()), Some(chat));
    let nameless: fn(usize) -> Message = |chat| message(None, Some(chat));
    let one_after_another: fn(usize) -> usize = |number| number / 3;
    let interleaved: fn(usize) -> usize = |number| number % CHATS;
    // The last column is how often each message may be read in vain.
    let cases = [(named, true, 0), (named, false, 2), (of_one_name, true, 2), (nameless, true, 2)];
    for (make, has_index, passes) in cases {
        for chat_of in [one_after_another, interleaved] {
            let messages = Vec::from_iter((0..3 * CHATS).map(chat_of).map(make));
            let (_folder, archive) = archive_of(&messages, 1 << 30, has_index);
            for centre in 0..messages.len() {
                assert_eq!(numbers_around(&archive, centre, 2).len(), 3);
            }
            let misses = misses(&archive);
            assert!(misses <= passes * messages.len() as u64, "{misses}");
        }
    }
}

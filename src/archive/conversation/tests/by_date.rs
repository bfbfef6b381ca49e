//! Neighbours in order of time, against sorting the whole chat.

use fastrand::Rng;

use super::{archive_of, message, misses, naive_numbers_around};
use crate::archive::conversation::lock;
use crate::{Archive, Message, Timestamp};

fn dated(message: Message, minute: usize) -> Message {
    message.with_date(Timestamp::from_unix(1_700_000_000 + 60 * minute as i64, 0).unwrap())
}

fn around(archive: &Archive, centre: usize, before: usize, after: usize) -> Vec<usize> {
    let found = archive.conversation_by_date(centre as u64 + 1, before, after).unwrap();
    found.into_iter().map(|(number, _)| number as usize - 1).collect()
}

/// The whole chat of `centre`.
fn naive_timeline(messages: &[Message], centre: usize) -> Vec<usize> {
    let chat = naive_numbers_around(messages, centre, messages.len());
    let mut dates = Vec::from_iter(chat.iter().filter_map(|&place| messages[place].date()));
    dates.dedup();
    let falls = Vec::from_iter(dates.windows(2).take(32).map(|pair| pair[1] < pair[0]));
    let fall_count = falls.iter().filter(|&&falls| falls).count();
    // Each run is a dated message and the undated ones after it.
    let mut runs = Vec::from_iter(chat.chunk_by(|_, &next| messages[next].date().is_none()));
    if fall_count > 1 && fall_count > 3 * (falls.len() - fall_count) {
        runs.reverse();
    }
    runs.sort_by_key(|run| messages[run[0]].date());
    runs.concat()
}

/// Parts of chats, each stored in one of the ways that exports have.
fn random_messages(rng: &mut Rng) -> Vec<Message> {
    let mut messages = Vec::new();
    for part in 0..24 {
        let name = rng.choice([None, Some("shared"), Some("walks"), Some("work")]).unwrap();
        let id = rng.choice([None, Some(1), Some(2), Some(part)]).unwrap();
        let start = rng.usize(..200);
        let mut minutes = Vec::from_iter((0..rng.usize(1..50)).map(|_| start + rng.usize(..40)));
        if name == Some("walks") || part % 4 > 0 {
            minutes.sort();
        }
        if name == Some("walks") || part % 4 == 1 {
            minutes.reverse();
        }
        let undated_in_ten = rng.choice([0, 0, 0, 2, 10]).unwrap();
        for minute in minutes {
            let mut one = message(name.map(String::from), id);
            if rng.u8(..12) == 0 {
                one = message(Some(format!("small {}", rng.u8(..12))), None);
            }
            if rng.u8(..10) >= undated_in_ten {
                one = dated(one, minute);
            }
            messages.push(if rng.u8(..10) == 0 { one.with_id("deleted") } else { one });
        }
    }
    messages
}

#[test]
fn neighbours_are_those_of_the_sorted_chat() {
    for (seed, segment_bytes, has_index) in
        [(1, 10_000, true), (2, 10_000, false), (3, 1 << 30, true), (4, 1 << 30, false)]
    {
        let mut rng = Rng::with_seed(seed);
        let messages = random_messages(&mut rng);
        let (_folder, archive) = archive_of(&messages, segment_bytes, has_index);
        let segments = archive.shard().unwrap().store.segments.len();
        assert_eq!(segments > 1, segment_bytes < 1 << 30);
        let mut centres = Vec::from_iter(0..messages.len());
        rng.shuffle(&mut centres);
        for centre in centres {
            let before = if centre % 50 == 0 { usize::MAX } else { rng.usize(..4) };
            let after = if centre % 70 == 0 { usize::MAX } else { rng.usize(..4) };
            let mut wanted = naive_timeline(&messages, centre);
            if let Some(own) = wanted.iter().position(|&place| place == centre) {
                wanted.truncate((own + 1).saturating_add(after));
                wanted.drain(..own.saturating_sub(before));
            }
            assert_eq!(around(&archive, centre, before, after), wanted, "{seed} {centre}");
        }
    }
}

#[test]
fn equal_and_missing_dates_keep_the_order_of_their_chat() {
    // A zero stands for no date.
    for (minutes, wanted) in [
        ([1, 2, 2, 2, 3], [0, 1, 2, 3, 4]),
        ([3, 2, 2, 2, 1], [4, 3, 2, 1, 0]),
        ([5, 5, 1, 1, 1], [2, 3, 4, 0, 1]),
        ([0, 7, 0, 0, 3], [0, 4, 1, 2, 3]),
        ([0, 0, 0, 0, 0], [0, 1, 2, 3, 4]),
    ] {
        let messages = minutes.map(|minute| {
            let undated = message(Some("walks".into()), None);
            if minute == 0 { undated } else { dated(undated, minute) }
        });
        let (_folder, archive) = archive_of(&messages, 1 << 30, true);
        assert_eq!(around(&archive, 2, 9, 9), wanted, "{minutes:?}");
    }
}

#[test]
fn many_small_chats_cost_no_scan_each() {
    const CHATS: usize = 600;
    let named: fn(usize) -> Message = |chat| message(Some(format!("chat {chat}")), None);
    let of_one_name: fn(usize) -> Message = |chat| message(Some("shared".into()), Some(chat));
    // The last column is how often each message may be read in vain.
    for (make, has_index, passes) in [(named, true, 0), (named, false, 2), (of_one_name, true, 2)] {
        let messages = Vec::from_iter((0..3 * CHATS).map(|at| dated(make(at % CHATS), 9999 - at)));
        let (_folder, archive) = archive_of(&messages, 1 << 30, has_index);
        for chat in 0..CHATS {
            assert_eq!(around(&archive, chat, 2, 2), [chat + 2 * CHATS, chat + CHATS, chat]);
        }
        assert!(misses(&archive) <= passes * messages.len() as u64, "{}", misses(&archive));
    }
}

#[test]
fn a_long_chat_is_read_only_near_the_centre() {
    let newest_first: fn(usize) -> Message =
        |place| dated(message(Some("walks".into()), None), 9999 - place);
    let bare: fn(usize) -> Message = |_| message(None, None);
    for (make, wanted) in [(newest_first, [1501, 1500, 1499]), (bare, [1499, 1500, 1501])] {
        for has_index in [true, false] {
            let messages = Vec::from_iter((0..3000).map(make));
            let (_folder, archive) = archive_of(&messages, 1 << 30, has_index);
            assert_eq!(around(&archive, 1500, 1, 1), wanted);
            let conversations = archive.conversations().unwrap();
            let timelines = lock(&conversations.timelines);
            let read: usize = timelines.values().map(|it| lock(it).blocks_read()).sum();
            assert!(conversations.shard.store.segments[0].block_count() > 20);
            assert!(read <= 3, "{read}");
        }
    }
}

fn mail(id: &str, answers: &str, minute: usize) -> Message {
    let mail = dated(Message::new("سۇ").with_id(id).with_sender("a@x.org"), minute);
    let mail = mail.with_field("subject", "\"Re: Picnic\"").unwrap();
    mail.with_field("in_reply_to", &format!("{answers:?}")).unwrap()
}

#[test]
fn a_thread_follows_replies_both_ways_and_nothing_else() {
    let messages = [
        mail("answer@x", "<plan@x>", 5),
        dated(Message::new("a note"), 4),
        mail("plan@x", "", 1).without_field("subject"),
        mail("unrelated@x", "", 2),
        mail("thanks@x", "answer@x", 9),
        mail("other answer@x", "plan@x", 3),
        mail("deleted", "plan@x", 4),
        mail("first@x", "absent@x", 2),
        mail("second@x", "absent@x", 1),
        mail("hen@x", "egg@x", 2),
        mail("egg@x", "hen@x", 1),
        mail("itself@x", "itself@x", 1),
        mail("unrelated@x", "", 3),
        dated(Message::new("an earlier note"), 1),
        mail("in a chat@x", "plan@x", 2).with_chat("walks"),
    ];
    let threads: [&[usize]; 8] =
        [&[2, 5, 0, 4], &[13, 1], &[3], &[8, 7], &[10, 9], &[11], &[12], &[14]];
    let (_folder, archive) = archive_of(&messages, 1 << 30, false);
    for thread in threads {
        for &centre in thread {
            assert_eq!(around(&archive, centre, 9, 9), thread, "{centre}");
        }
    }
}

#[test]
fn a_long_thread_gives_only_the_neighbours_asked_for() {
    let reply = |at: usize| mail(&format!("{at}@x"), &format!("{}@x", at + 1), 9999 - at);
    let (_folder, archive) = archive_of(&Vec::from_iter((0..1000).map(reply)), 30_000, true);
    for centre in 1..998 {
        assert_eq!(around(&archive, centre, 2, 1), [centre + 2, centre + 1, centre, centre - 1]);
    }
}

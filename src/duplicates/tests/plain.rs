//! Plain records, which are the same only if they are equal in every field.

use std::collections::HashMap;
use std::io::ErrorKind;

use super::*;

/// The messages of `input` that remain when each held one has cancelled one that equals it.
fn new_among(held: &[Message], input: &[Message]) -> Vec<Message> {
    let mut counts = HashMap::<&Message, i64>::new();
    held.iter().for_each(|message| *counts.entry(message).or_default() += 1);
    let mut is_new = |message| {
        let count = counts.entry(message).or_default();
        *count -= 1;
        *count < 0
    };
    input.iter().filter(|message| is_new(message)).cloned().collect()
}

/// Some chats in order of time. Depending on the seed, most dates and ids are unique or few are.
fn records(rng: &mut Rng, count: usize) -> Vec<Message> {
    let (pace, ids, kind) = ([1, 3, 900][rng.usize(..3)], [2, 5000][rng.usize(..2)], rng.u8(..5));
    let (mut seconds, mut chat) = (0, None);
    let record = |_| {
        if rng.u8(..100) == 0 {
            (seconds, chat) = (0, rng.choice([None, Some("a"), Some("b"), Some("c")]).unwrap());
        }
        seconds += rng.i64(0..pace);
        let kind = if kind == 4 { rng.u8(..4) } else { kind };
        let id = 1_000_000 + rng.u32(..ids);
        Message {
            id: [None, Some(id.to_string()), Some(id.to_string()), Some(format!("x{id}"))]
                [kind as usize]
                .clone(),
            date: (kind < 2).then(|| at(seconds)),
            chat: chat.map(Into::into),
            sender: rng.choice([None, Some("Erkin"), Some("Erkin aka")]).unwrap().map(Into::into),
            fields: Vec::from_iter(
                (rng.u8(..9) == 0).then(|| ("n".into(), rng.u8(..2).to_string())),
            ),
            text: rng.choice(["سۇ", "چاي", ""]).unwrap().into(),
        }
    };
    (0..count).map(record).collect()
}

#[test]
fn each_held_message_cancels_one_that_equals_it() {
    let (mut added, mut offered) = (0, 0);
    for seed in 0..120 {
        let (mut rng, mut store) = (Rng::with_seed(seed), Store::new());
        let (all, mut model) = (records(&mut rng, 600), Vec::new());
        for _ in 0..4 {
            let before = model.len();
            let mut input = |_| {
                let start = rng.usize(..all.len());
                let mut input = all[start..rng.usize(start..=all.len())].to_vec();
                match rng.u8(..5) {
                    0 => input.reverse(),
                    1 => rng.shuffle(&mut input),
                    2 => input.retain(|_| rng.u8(..4) > 0),
                    _ => {}
                }
                model.extend(new_among(&model, &input));
                offered += input.len();
                input
            };
            let inputs = Vec::from_iter((0..1 + seed % 4).map(&mut input));
            let batch_messages = [1, 7, 1024][rng.usize(..3)];
            let limits = Limits { batch_messages, ..random_limits(&mut rng) };
            let new = store.write(&inputs, Provenance::Plain, limits).unwrap();
            assert!(new == &model[before..], "seed {seed}");
            added += new.len();
        }
    }
    assert!(added > 20_000 && offered - added > 20_000, "{added} of {offered}");
}

fn chats(count: i64) -> Vec<Message> {
    let message = |row: i64| {
        let chat = format!("chat {}", row / 2000);
        Message::new("سۇ").with_id(row.to_string()).with_chat(chat).with_date(at(row % 2000 * 50))
    };
    (0..count).map(message).collect()
}

#[test]
fn an_input_in_any_order_is_found_and_a_small_one_reads_few_blocks() {
    let all = chats(20_000);
    let later = Vec::from_iter(all.iter().map(|it| it.clone().with_date(at(1 << 20))).take(50));
    let grown = [&all[..10_000], &later, &all[10_000..]].concat();
    let reversed = Vec::from_iter(all.iter().rev().cloned());
    let mut shuffled = all.clone();
    Rng::with_seed(1).shuffle(&mut shuffled);
    // A new chat that lasts as long as all the others, but shares no second with them.
    let other = |row: i64| Message::new("نان").with_chat("other").with_date(at(row * 1000 + 7));
    let other = Vec::from_iter((0..100).map(other));
    for provenance in [Provenance::Plain, APP] {
        let mut store = Store::new();
        store.write(std::slice::from_ref(&all), provenance, usual_limits()).unwrap();
        for (input, added, most_blocks) in [
            (&grown, 50, 300),
            (&reversed, 0, 300),
            (&shuffled, 0, 300),
            (&later, 0, 1),
            (&other, 100, 35),
        ] {
            let new = store.write(std::slice::from_ref(input), provenance, usual_limits());
            assert_eq!(new.unwrap().len(), added);
            assert!(store.blocks_read <= most_blocks, "{}", store.blocks_read);
        }
    }
}

#[test]
fn messages_that_all_have_one_date_are_told_apart() {
    let message = |row| Message::new("").with_date(at(0)).with_sender(format!("{}", row % 3 * row));
    let mut all = Vec::from_iter((0..60_000).map(message));
    let mut store = Store::new();
    let limits = usual_limits();
    store.write(&[all[..50_000].to_vec()], Provenance::Plain, limits).unwrap();
    Rng::with_seed(1).shuffle(&mut all);
    let wanted = new_among(&store.messages, &all);
    assert!(store.write(&[all], Provenance::Plain, limits).unwrap() == wanted);
}

#[test]
fn no_failure_of_a_temporary_file_goes_unnoticed() {
    let all = chats(300);
    let limits = Limits { catalog: 2000, ..usual_limits() };
    let inputs =
        [&all[..150], &all[100..], &all[..]].map(|part| part.iter().rev().cloned().collect());
    for step in 1.. {
        let folder = tempfile::tempdir().unwrap();
        let mut store = Store::in_folder(Folder::at(folder.path()));
        store.folder.faults.arm(step, false);
        let added = store.write(&inputs, Provenance::Plain, limits).map(<[_]>::len);
        if !store.folder.faults.struck() {
            return assert!(added.unwrap() == 300 && step > 10, "{step}");
        }
        assert_eq!(added.unwrap_err().io_kind(), Some(ErrorKind::StorageFull));
    }
}

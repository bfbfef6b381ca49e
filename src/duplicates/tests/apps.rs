//! Apps' exports: what is enough to show a rename or another clock, and what is not.

use super::*;

/// Reads `chat: minute sender text, ...`, where a text may be followed by `name=value`.
/// A dash stands for no chat, or no date.
fn chat(written: &str) -> Vec<Message> {
    let (name, messages) = written.split_once(": ").unwrap();
    let message = |written: &str| {
        let words = Vec::from_iter(written.split(' '));
        let mut message = Message::new(words[2]);
        message.date = (words[0] != "-").then(|| at(60 * words[0].parse::<i64>().unwrap()));
        message.sender = Some(words[1].into());
        message.chat = (name != "-").then(|| name.into());
        for (name, value) in words[3..].iter().map(|word| word.split_once('=').unwrap()) {
            match name {
                "id" => message.id = Some(value.into()),
                _ => message.fields.push((name.into(), format!("{value:?}"))),
            }
        }
        message
    };
    messages.split(", ").map(message).collect()
}

/// Imports each row's first chat and then its second, which must add so many messages, and none
/// when either comes again. That holds in one write and in several, and with the newest message first.
fn check(rows: &[(&str, &str, usize)], provenance: Provenance) {
    for &(old, new, added) in rows {
        for is_reversed in [false, true] {
            let mut inputs = [chat(old), chat(new)];
            // Only a chat with a name is ever exported backwards.
            if is_reversed && inputs.iter().all(|input| input[0].chat.is_some()) {
                inputs.iter_mut().for_each(|input| input.reverse());
            }
            let mut store = Store::new();
            let mut write = |input: usize| {
                store.write(&inputs[input..=input], provenance, usual_limits()).unwrap().len()
            };
            let first = inputs[0].len();
            assert_eq!([0, 1, 1, 0].map(&mut write), [first, added, 0, 0], "{old} / {new}");
            let together = Store::new().write(&inputs, provenance, usual_limits()).unwrap().len();
            assert_eq!(together, first + added, "{old} / {new}");
        }
    }
}

const TALK: &str = "E: 0 E a, 1 me b, 2 E c, 3 me d, 4 E e";

#[test]
fn a_rename_is_recognised_from_a_conversation_or_an_id() {
    let rows = [
        (TALK, "F: 0 F a, 1 me b, 2 F c, 3 me d, 4 F e, 5 me f", 1),
        (TALK, "F: 0 E a, 1 me b, 2 E c, 3 me d, 4 E e", 0),
        (TALK, "E: 0 F a, 1 me b, 2 F c, 3 me d, 4 F e", 0),
        ("E: 0 E a, 1 E b, 2 E c, 3 E d, 4 E e", "F: 0 F a, 1 F b, 2 F c, 3 F d, 4 F e", 0),
        ("G: 0 me a, 1 D b, 2 me c, 3 D d, 4 me e", "G: 0 me a, 1 F b, 2 me c, 3 F d, 4 me e", 0),
        ("G: 0 G a id=1, 1 G b id=2", "H: 0 G a id=1, 1 G b id=2", 0),
        ("G: 0 E a id=1 reactions=1", "G: 0 Deleted a id=1 reactions=2", 0),
        ("G: 0 E a chat_id=7 from_id=1", "-: 0 Deleted a chat_id=7 from_id=1", 0),
        ("5550100: 0 5550100 a address=5550100", "E: 0 E a address=5550100", 0),
        ("G: 0 E a", "G: 0 E a id=1 chat_id=7 from_id=2", 0),
    ];
    check(&rows, APP);
    check(&[(TALK, "F: 0 E a, 1 me b, 2 E c, 3 me d, 4 E e", 5)], Provenance::Plain);
}

#[test]
fn the_summary_names_who_was_renamed() {
    let inputs = [chat(TALK), chat("F: 0 G a, 1 me b, 2 G c, 3 me d, 4 G e")];
    for writes in [vec![&inputs[..]], vec![&inputs[..1], &inputs[1..]]] {
        let mut store = Store::new();
        for inputs in writes {
            store.write(inputs, APP, usual_limits()).unwrap();
        }
        let renames = store.changes.renamed.iter().map(|it| (it.is_chat, &*it.old, &*it.new));
        assert_eq!(Vec::from_iter(renames), [(true, "E", "F"), (false, "E", "G")]);
    }
}

#[test]
fn in_doubt_both_are_kept() {
    let rows = [
        ("D: 0 me a", "E: 0 me a", 1),
        ("D: 0 D a, 1 me b", "E: 0 E a, 1 me b", 2),
        ("D: 0 D a, 1 me b, 2 D c, 3 me d", "E: 0 E a, 1 me b, 2 E c, 3 me d", 4),
        ("D: 0 me a id=1", "E: 0 me a id=1", 1),
        (
            "D: 0 me a, 1 me b, 2 me c, 3 me d, 4 me e",
            "E: 0 me a, 1 me b, 2 me c, 3 me d, 4 me e",
            5,
        ),
        (
            "D: 0 D x, 1 me a, 2 D b, 3 me c, 4 D d, 5 me e",
            "E: 0 E y, 1 me a, 2 E b, 3 me c, 4 E d, 5 me e",
            6,
        ),
        ("G: 0 D amin", "G: 0 E amin", 1),
        ("G: 0 me a, 1 D amin", "G: 0 me a, 1 E amin, 1 D amin", 1),
        ("G: 0 me a, 1 D ok, 2 me b", "G: 0 me a, 1 E ok, 2 me b", 1),
        ("G: 0 D a, 1 D b, 2 D c", "G: 0 E a, 1 E b, 2 E c, 3 D d", 4),
        ("G: 0 D a chat_id=1, 1 E b chat_id=1", "G: 0 D a chat_id=2, 1 E b chat_id=2", 2),
        ("E: 0 me a address=1", "E: 0 me a address=2", 1),
        ("-: 0 me a to=d, 1 me b to=d", "-: 0 me a to=e, 1 me b to=e", 2),
        ("G: 0 E a id=1", "G: 0 E a id=2", 1),
        ("G: 0 E a id=1", "G: 0 E edited id=1", 1),
        ("-: 0 E a id=1@e", "-: 0 E a-and-footer id=1@e", 1),
        ("-: 0 me a", "E: 0 me a", 1),
    ];
    check(&rows, APP);
}

#[test]
fn chats_without_a_name_stay_apart_and_are_known_again() {
    let rows = [
        ("-: 0 D a, 1 me ok, 2 D b", "-: 0 E c, 1 me ok, 2 E d", 3),
        ("-: 0 D a, 1 me ok", "-: 1 me ok, 2 E d", 2),
        ("-: 0 me hi, 1 D thanks", "-: 0 me hi, 1 E thanks", 2),
        ("-: 0 D a, 1 me ok, 2 D b", "-: 1 me ok", 1),
        ("-: 0 D a", "-: 0 D a, 1 me b", 1),
        ("-: 0 D a, 1 me b", "-: 0 D a", 0),
        ("-: 1 D a, 2 me b", "-: 0 me c, 1 D a, 2 me b", 1),
        ("-: 1 D a, 2 me b", "-: 0 me c, 1 D a, 2 me b, 3 D d", 2),
        (
            "-: 1 E a, 2 me b, 3 E c, 4 me d, 5 E e",
            "-: 0 E x, 1 E a, 2 me b, 3 E c, 4 me d, 5 E e, 6 me f",
            2,
        ),
        ("-: 1 me a, 2 me b", "-: 0 E c, 1 me a, 2 me b", 3),
        ("-: 0 D a, 1 me b", "D: 0 D a, 1 me b", 0),
        ("D: 0 D a, 1 me b, 2 D c", "-: 0 D a, 1 me b, 2 D c, 3 me d", 1),
        (
            "-: 0 D x, 1 E a, 2 me b, 3 E c, 4 me d, 5 E e",
            "-: 1 E a, 2 me b, 3 E c, 4 me d, 5 E e, 6 me f",
            1,
        ),
    ];
    check(&rows, APP);
}

#[test]
fn a_nameless_chat_does_not_take_the_only_message_of_another() {
    let mut store = Store::new();
    let longer = "-: 0 D a, 1 me b, 2 me ok, 3 D c";
    for (written, added) in [("-: 0 D a, 1 me b", 2), ("-: 2 me ok", 1), (longer, 2), (longer, 0)] {
        assert_eq!(store.write(&[chat(written)], APP, usual_limits()).unwrap().len(), added);
    }
}

#[test]
fn nameless_chats_that_gain_the_same_greeting_all_keep_it() {
    let mut store = Store::new();
    let old = |name| format!("-: 0 {name} hello-{name}");
    let new = |name| format!("{}, 9 me greeting, 9 {name} thanks", old(name));
    let names = ["A", "B", "C", "D"];
    for (inputs, added) in [(names.map(old), 4), (names.map(new), 8), (names.map(new), 0)] {
        let inputs = inputs.map(|written| chat(&written));
        assert_eq!(store.write(&inputs, APP, usual_limits()).unwrap().len(), added);
    }
}

#[test]
fn a_conversation_is_recognised_in_another_time_zone() {
    let rows = [
        ("E: 0 E a, 1 me b, 2 E c", "E: 480 E a, 481 me b, 482 E c, 483 me d", 1),
        ("E: 0 E a, 1 me b", "E: -345 E a, -344 me b", 0),
        ("-: 0 E a, 1 me b, 2 E c", "-: 480 E a, 481 me b, 482 E c", 0),
        // Summer time begins.
        ("E: 0 E a, 1 me b, 9000 E c", "E: 60 E a, 61 me b, 9120 E c", 0),
        ("E: 0 E a id=1", "E: 60 E a id=1", 0),
        ("E: 0 E ok", "E: 60 E ok", 1),
        ("E: 0 E a, 1 me ok", "E: 0 E a, 1 me ok, 61 me ok", 1),
        ("E: 0 E a, 1 me ok", "E: 0 E a, 61 me ok", 1),
        ("E: 0 E ok, 60 E ok, 120 E ok", "E: 180 E ok, 240 E ok, 300 E ok", 3),
        ("E: 0 E a, 1 me b, 2 E c", "E: 1440 E a, 1441 me b, 1442 E c", 3),
    ];
    check(&rows, APP);
    let mut store = Store::new();
    store.write(&[chat(rows[0].0), chat(rows[0].1)], APP, usual_limits()).unwrap();
    assert_eq!(store.changes.in_other_zone, 3);
}

#[test]
fn what_two_archives_have_numbered_otherwise_is_the_same() {
    let rows = [
        ("E: 0 E a", "E: 0 E a id=7, 1 me b id=8", 1),
        ("E: 0 E a id=1, 1 me b id=2", "E: 0 E a id=7, 1 me b id=8", 0),
        ("E: 0 E a id=1", "E: 0 E a id=7", 1),
        ("E: 0 E a id=x, 1 me b id=y", "E: 0 E a id=7, 1 me b id=8", 2),
        ("E: 0 E a", "F: 0 E a id=7", 1),
    ];
    check(&rows, Provenance::Export);
    check(&[(rows[1].0, rows[1].1, 2), (rows[0].0, rows[0].1, 2)], Provenance::Plain);
}

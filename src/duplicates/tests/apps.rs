//! Apps' exports, against a made-up account in which every message's true identity is known.

use std::borrow::Cow;
use std::collections::HashSet;

use super::*;
use crate::message::CHAT_ID;

/// What an app's export says besides names, dates and texts.
#[derive(Clone, Copy, PartialEq)]
enum App {
    NamesOnly,
    MessageIds,
    ChatIds,
}

struct Sent {
    /// Counts the account's messages. Readers of a real export have no such thing.
    identity: usize,
    minute: i64,
    /// 0 is the account's owner.
    person: usize,
    text: String,
}

/// Chats in which people take turns, and into all of which the owner sends greetings at once.
fn account(rng: &mut Rng) -> Vec<Vec<Sent>> {
    let (mut identity, length) = (0, [30, 30, 300, 2500][rng.usize(..4)]);
    let chat = |chat: usize| {
        let message = |minute| {
            let (person, text) = match (minute % 10, rng.u8(..8)) {
                (0, _) => (0, "ھېيتىڭىز مۇبارەك".to_owned()),
                (1, 0) => (chat + 1, "رەھمەت".to_owned()),
                (_, 1) => (0, "ھەئە".to_owned()),
                (turn, _) => (turn as usize % 2 * (chat + 1), format!("سۇ {}", rng.u32(..))),
            };
            identity += 1;
            Sent { identity, minute, person, text }
        };
        (0..length).map(message).collect()
    };
    (0..3).map(chat).collect()
}

/// The messages as they are exported in an `era`, in which the other people have other names.
fn export(chat: usize, sent: &[Sent], app: App, era: usize) -> Vec<Message> {
    let message = |sent: &Sent| {
        let name = (era != 2).then(|| format!("Erkin {chat} {era}"));
        let mut fields = vec![("reactions".to_owned(), era.to_string())];
        fields.extend((app == App::ChatIds).then(|| (CHAT_ID.to_owned(), chat.to_string())));
        Message {
            text: sent.text.clone(),
            id: (app == App::MessageIds).then(|| sent.identity.to_string()),
            sender: if sent.person == 0 { Some("Aygül".into()) } else { name.clone() },
            chat: name,
            date: Some(at(sent.minute * 60)),
            fields,
        }
    };
    sent.iter().map(message).collect()
}

#[test]
fn later_exports_add_each_message_once_whatever_was_renamed() {
    for seed in 0..90 {
        let (mut rng, mut store) = (Rng::with_seed(seed), Store::new());
        let app = [App::NamesOnly, App::MessageIds, App::ChatIds][seed as usize % 3];
        let (chats, is_newest_first) = (account(&mut rng), rng.bool());
        let third = chats[0].len() / 3;
        let (mut writes, mut wanted, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for round in 0..3 {
            // Only in the last round may an account be deleted, after which its chat has no name.
            let (era, mut inputs) = (rng.usize(..=round), Vec::new());
            let start = if round == 0 || rng.bool() { 0 } else { round * third - 6 };
            for (chat, sent) in chats.iter().enumerate() {
                let mut input = export(chat, &sent[start..(round + 1) * third], app, era);
                let mut new = input[round * third - start..].to_vec();
                if is_newest_first {
                    input.reverse();
                    new.reverse();
                }
                // Of two chats with neither a name nor ids, a greeting is equal in every field.
                new.retain(|message| seen.insert(message.clone()));
                inputs.push(input);
                wanted.extend(new);
            }
            writes.push(inputs);
        }
        let all = writes.concat();
        for inputs in if rng.bool() { vec![all.clone()] } else { writes } {
            store.write(&inputs, Provenance::APP, random_limits(&mut rng)).unwrap();
        }
        let stored = HashSet::from_iter(store.messages.iter().cloned());
        let wrong = Vec::from_iter(stored.symmetric_difference(&seen).take(5));
        assert!(store.messages == wanted, "seed {seed}: {wrong:?}");
        let again = store.write(&all, Provenance::APP, random_limits(&mut rng));
        assert_eq!(again.unwrap(), [], "seed {seed}");
    }
}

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

/// Imports each row's first chat and then its second, which must add so many messages and no more
/// when it comes again.
fn check(rows: &[(&str, &str, usize)], provenance: Provenance, is_early: bool) {
    for &(old, new, added) in rows {
        for scanning in [0, 1 << 30] {
            let (mut store, limits) = (Store::new(), Limits { scanning, ..usual_limits() });
            store.write(&[chat(old)], Provenance::Plain, limits).unwrap();
            if is_early {
                store.age();
            }
            let counts =
                [(); 2].map(|()| store.write(&[chat(new)], provenance, limits).unwrap().len());
            assert_eq!(counts, [added, 0], "{old} / {new}");
        }
    }
}

#[test]
fn a_renaming_is_recognised_from_a_short_conversation_or_an_id() {
    let rows = [
        ("E: 0 E a, 1 me b", "F: 0 F a, 1 me b, 2 me c", 1),
        ("E: 0 E a, 1 E b", "F: 0 F a, 1 F b", 0),
        ("G: 0 E a, 1 me b", "H: 0 E a, 1 me b", 0),
        ("G: 0 E a, 1 me b", "G: 0 F a, 1 me b", 0),
        ("E: 0 E a, 1 me b, 2 me c, 3 E d", "F: 0 F a, 2 me c, 3 F d, 4 me e", 1),
        ("E: 0 E a, 1 me b, 2 E c", "F: 1 me b, 2 F c, 3 me d", 1),
        ("E: 0 E ok, 0 E ok, 1 me b", "F: 0 F ok, 0 F ok, 0 F ok, 1 me b", 1),
        ("G: 0 G a id=1, 1 G b id=2", "H: 0 G a id=1, 1 G b id=2", 0),
        ("G: 0 E a id=1 reactions=1", "G: 0 Deleted a id=1 reactions=2", 0),
        ("G: 0 E a chat_id=7", "-: 0 Deleted a chat_id=7", 0),
        ("5550100: 0 5550100 a address=5550100", "E: 0 E a address=5550100", 0),
        ("G: 0 E a", "G: 0 E a id=1 chat_id=7 from_id=2", 0),
    ];
    check(&rows, Provenance::APP, false);
    check(&[("E: 0 E a, 1 me b", "F: 0 F a, 1 me b", 2)], Provenance::Plain, false);
}

#[test]
fn in_doubt_both_are_kept() {
    let rows = [
        ("D: 0 me a", "E: 0 me a", 1),
        ("D: 0 D a", "E: 0 E a", 1),
        ("D: 0 me a id=1", "E: 0 me a id=1", 1),
        ("D: 0 me a, 1 me b, 2 me c", "E: 0 me a, 1 me b, 2 me c", 3),
        ("D: 0 me a, 1 D thanks, 2 D b", "E: 0 me a, 1 E thanks, 2 E c", 3),
        ("D: 0 D b, 1 me a, 2 D thanks", "E: 0 E c, 1 me a, 2 E thanks", 3),
        ("D: 0 me a, 1 D b, 2 D thanks", "E: 0 me a, 2 E thanks", 2),
        ("G: 0 D a, 1 E b, 2 D c, 3 E d, 4 D e", "H: 0 D a, 1 E b, 2 D c, 3 E d, 5 D f", 5),
        ("G: 0 D amin", "G: 0 E amin", 1),
        ("G: 0 me a, 1 D amin", "G: 0 me a, 1 E amin, 1 D amin", 1),
        ("G: 0 me a, 1 D amin", "G: 0 me a, 1 E amin, 2 D b", 2),
        ("G: 0 D a chat_id=1, 1 E b chat_id=1", "G: 0 D a chat_id=2, 1 E b chat_id=2", 2),
        ("E: 0 me a address=1", "E: 0 me a address=2", 1),
        ("-: 0 me a to=d, 1 me b to=d", "-: 0 me a to=e, 1 me b to=e", 2),
        ("G: 0 E a id=1", "G: 0 E a id=2", 1),
        ("G: 0 E a id=1", "G: 0 E edited id=1", 1),
        ("-: 0 E a id=1@e", "-: 0 E a-and-footer id=1@e", 1),
        ("-: 0 me a", "E: 0 me a", 1),
    ];
    check(&rows, Provenance::APP, false);
}

#[test]
fn what_earlier_readers_stored_is_not_doubled() {
    let reread: fn(&str) -> Cow<str> = |text| text.trim_start_matches("<media>").into();
    let rows = [
        ("G: 0 E a id=1", "G: 0 E a id=1 chat_id=7", 0),
        ("G: 0 E a id=1, 1 E b id=2", "H: 0 F a id=1 chat_id=7, 1 F b id=2 chat_id=7", 0),
        ("G: 0 E <media>a", "G: 0 E a", 0),
        ("-: 0 U123 a type=message", "G: 0 E a", 0),
        ("-: 0 me a, 1 D b", "E: 0 me a, 2 E c", 2),
        ("-: 0 D a, 1 me <media>, 2 me b", "E: 0 D a, 2 me b", 0),
        ("-: 0 D a, 1 me c, 2 me b", "E: 0 D a, 2 me b", 2),
        ("E: 0 E a subject=ØªÙ", "E: 0 E a subject=تو", 0),
        ("-: 0 me a to=d", "-: 0 me a to=e", 1),
        ("-: - U1 a id=g/t0", "G: 0 E a id=g/t0", 0),
        ("-: - U1 a id=g/t0", "G: 0 E b id=g/t0", 1),
        ("-: - E a id=1", "G: 0 E a id=1", 1),
        ("D: - E a id=m1", "G: 0 E a id=m1", 1),
        ("-: 0 E <p>a id=1@e", "-: 0 E a id=1@e", 0),
        ("-: 0 E a id=1@e", "-: 480 E a id=1@e", 0),
        ("-: 0 E a id=1@e", "-: 480 E b id=1@e", 1),
        ("G: 0 E a id=1", "G: 0 E edited id=1", 1),
        ("D: 0 me a", "E: 0 me a", 1),
    ];
    check(&rows, Provenance::App { reread }, true);
}

//! A made-up phone, in which every message's true identity is known, exported again and again.

use std::collections::{BTreeSet, HashMap};

use super::*;
use crate::message::CHAT_ID;

/// What an app's export says besides dates and texts.
#[derive(Clone, Copy, PartialEq, Debug)]
enum App {
    Names,
    NoChatNames,
    MessageIds,
    ChatIds,
}

#[derive(Clone)]
struct Sent {
    /// Counts the phone's messages. Readers of a real export have no such thing.
    identity: usize,
    minute: i64,
    is_own: bool,
    text: String,
}

#[derive(Default)]
struct Chat {
    sent: Vec<Sent>,
    renames: usize,
}

struct Phone {
    app: App,
    chats: Vec<Chat>,
    minute: i64,
    messages: usize,
}

const SHORT: [&str; 4] = ["ok", "رەھمەت", "👍", "ھەئە"];

impl Phone {
    fn send(&mut self, chat: usize, is_own: bool, text: String) {
        self.messages += 1;
        let sent = Sent { identity: self.messages, minute: self.minute, is_own, text };
        self.chats[chat].sent.push(sent);
    }

    /// Each chat has a talk of its own, in which short words are common. Then most of them have
    /// the same exchange in the same minutes.
    fn go_on(&mut self, rng: &mut Rng, longest_talk: usize) {
        let start = self.minute;
        for chat in 0..self.chats.len() {
            self.minute = start;
            for turn in 0..rng.usize(1..=longest_talk) {
                self.minute += [0, 1, 15][rng.usize(..3)];
                let is_short = turn > 0 && rng.u8(..3) == 0;
                let own_text = format!("سۇ {}", self.messages);
                let text = if is_short { SHORT[rng.usize(..4)].into() } else { own_text };
                self.send(chat, rng.bool(), text);
            }
        }
        self.minute = start + 15 * longest_talk as i64 + 1;
        let mut greeted = Vec::new();
        for chat in 0..self.chats.len() {
            if rng.u8(..4) > 0 {
                greeted.push(chat);
            }
        }
        for turn in 0..rng.usize(1..=4) {
            self.minute += i64::from(rng.bool());
            for &chat in &greeted {
                self.send(
                    chat,
                    turn % 2 == 0,
                    ["ھېيت مۇبارەك", "You too", "👍", "ok"][turn].into(),
                );
            }
        }
        self.minute += rng.i64(1..3000);
    }

    /// The chat's messages from `first` on, with each one's identity.
    fn export(&self, place: usize, first: usize, shift_minutes: i64) -> Vec<(usize, Message)> {
        let chat = &self.chats[place];
        let name = format!("Erkin {place}.{}", chat.renames);
        let message = |(row, sent): (usize, &Sent)| {
            let mut message =
                Message::new(&sent.text).with_date(at((sent.minute + shift_minutes) * 60));
            message.sender = Some(if sent.is_own { "Aygül".into() } else { name.clone() });
            if self.app != App::NoChatNames {
                message.chat = Some(name.clone());
                message.fields.push(("reactions".into(), row.to_string()));
            }
            if self.app == App::MessageIds {
                message.id = Some(sent.identity.to_string());
            }
            if self.app == App::ChatIds {
                message.fields.push((CHAT_ID.into(), place.to_string()));
                message.fields.push(("from_id".into(), u8::from(sent.is_own).to_string()));
            }
            (sent.identity, message)
        };
        chat.sent[first..].iter().enumerate().map(message).collect()
    }
}

/// Messages that only their dates tell apart can stand in for each other.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
struct Kind {
    chat: usize,
    is_own: bool,
    text: String,
}

#[derive(Default)]
struct Tally {
    exported: usize,
    stored: usize,
}

/// Imports the exports of one seed's phone. With `is_rough`, messages get deleted on the phone, exports
/// may begin anywhere, and clocks change.
fn run(seed: u64, is_rough: bool, longest_talk: usize) -> Tally {
    let rng = &mut Rng::with_seed(seed);
    let app = [App::Names, App::NoChatNames, App::MessageIds, App::ChatIds][seed as usize % 4];
    let chats = (0..rng.usize(2..12)).map(|_| Chat::default()).collect();
    let mut phone = Phone { app, chats, minute: 0, messages: 0 };
    let mut store = Store::new();
    let mut exported = HashMap::<Kind, BTreeSet<usize>>::new();
    let mut stored = HashMap::<Kind, usize>::new();
    let mut files = Vec::new();
    for round in 0..5 {
        (0..rng.usize(1..3)).for_each(|_| phone.go_on(rng, longest_talk));
        let shift = if is_rough { [0, 0, 0, 480, -345, 60][rng.usize(..6)] } else { 0 };
        for place in 0..phone.chats.len() {
            let chat = &mut phone.chats[place];
            chat.renames += usize::from(round > 0 && rng.u8(..5) == 0);
            let mut first = 0;
            if is_rough && rng.u8(..3) == 0 {
                let deleted = rng.usize(..chat.sent.len());
                // A chat that begins with the shared exchange cannot be told from its like.
                if deleted > 0 {
                    chat.sent.remove(deleted);
                }
                let is_own_talk = |row: &usize| chat.sent[*row].text.starts_with("سۇ");
                first = (0..=rng.usize(..chat.sent.len())).rev().find(is_own_talk).unwrap_or(0);
            }
            let (identities, file): (Vec<_>, Vec<_>) =
                phone.export(place, first, shift).into_iter().unzip();
            let kind = |message: &Message| Kind {
                chat: place,
                is_own: message.sender() == Some("Aygül"),
                text: message.text.clone(),
            };
            for (identity, message) in identities.into_iter().zip(&file) {
                exported.entry(kind(message)).or_default().insert(identity);
            }
            let added = store.write(std::slice::from_ref(&file), APP, random_limits(rng)).unwrap();
            added.iter().for_each(|message| *stored.entry(kind(message)).or_default() += 1);
            files.push(file);
        }
        for (kind, identities) in &exported {
            let count = stored.get(kind).copied().unwrap_or(0);
            assert!(
                count >= identities.len(),
                "seed {seed}, round {round}, {app:?}: lost {kind:?}"
            );
        }
        let again = store.write(&files, APP, random_limits(rng)).unwrap();
        assert_eq!(again, [], "seed {seed}, round {round}, {app:?}");
    }
    Tally { exported: exported.values().map(BTreeSet::len).sum(), stored: store.messages.len() }
}

fn share_stored_twice(seeds: u64, is_rough: bool, longest_talk: usize) -> f64 {
    let mut all = Tally::default();
    for Tally { exported, stored } in (0..seeds).map(|seed| run(seed, is_rough, longest_talk)) {
        all.exported += exported;
        all.stored += stored;
    }
    all.stored as f64 / all.exported as f64 - 1.0
}

#[test]
fn no_message_is_lost_and_a_second_import_adds_nothing() {
    let twice = share_stored_twice(40, true, 6);
    assert!(twice < 0.5, "{twice}");
    let twice = share_stored_twice(8, true, 60);
    assert!(twice < 0.3, "{twice}");
}

#[test]
fn long_chats_are_hardly_ever_doubled_by_a_rename() {
    let twice = share_stored_twice(12, false, 60);
    assert!(twice < 0.01, "{twice}");
}

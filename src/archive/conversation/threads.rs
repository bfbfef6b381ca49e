//! The threads of an archive's mail.
//!
//! A reply names the mail that it answers, but nothing leads from a mail to its replies, and they may
//! have any subject. So the details of all mail are read once, and a union-find joins each reply to
//! what it answers, which copes with cycles and with threads of any length. Subjects are not
//! compared, because unrelated mails often share one.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::Side;
use crate::error::Result;
use crate::message::CHAT_ID;
use crate::store::{Cursor, Details, Id, Location, Snapshot, StoredDate, chat_bit};

const IN_REPLY_TO: &str = "in_reply_to";

/// The store does not say where a message came from, so a mail is known by having no chat, and a
/// subject or else a mail's addresses.
pub(super) fn is_mail(details: &Details, row: u32) -> Option<bool> {
    if details.chat_number(row) != 0 {
        return Some(false);
    }
    let fields = details.fields(row)?;
    if fields.iter().any(|&(name, _)| name == CHAT_ID) {
        return Some(false);
    }
    if details.subject(row)?.is_some_and(|subject| !subject.is_empty()) {
        return Some(true);
    }
    let is_address = |text: &str| text.contains('@');
    let has_message_id = matches!(details.id(row)?, Id::Text(id) if is_address(id));
    let has_mail_field =
        fields.iter().any(|&(name, json)| matches!(name, IN_REPLY_TO | "to") && is_address(json));
    Some(
        (has_message_id || has_mail_field)
            && details.sender(row)?.is_some_and(|it| is_address(&it)),
    )
}

/// The hash of a Message-ID, with or without its angle brackets.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct IdHash(u128);

impl IdHash {
    fn new(id: &str) -> Option<IdHash> {
        let id = id.trim().trim_matches(['<', '>']);
        (!id.is_empty()).then(|| IdHash(xxh3_128(id.as_bytes())))
    }

    /// The id in a field, which is a string or a number.
    fn of_json(json: &str) -> Option<IdHash> {
        match serde_json::from_str(json).ok()? {
            serde_json::Value::String(id) => IdHash::new(&id),
            serde_json::Value::Number(_) => IdHash::new(json),
            _ => None,
        }
    }
}

struct Mail {
    number: u64,
    location: Location,
    date: Option<StoredDate>,
    id: Option<IdHash>,
    answers: Option<IdHash>,
}

impl Mail {
    fn read(details: &Details, row: u32, location: Location) -> Option<Mail> {
        let id = match details.id(row)? {
            Id::None => None,
            Id::Number(id) => IdHash::new(&id.to_string()),
            Id::Text(id) => IdHash::new(id),
        };
        let answers = details.fields(row)?.into_iter().find(|&(name, _)| name == IN_REPLY_TO);
        let answers = answers.and_then(|(_, json)| IdHash::of_json(json));
        Some(Mail { number: details.number(row), location, date: details.date(row), id, answers })
    }
}

/// The live mails, in import order.
fn read_mails(store: &Snapshot) -> Result<Vec<Mail>> {
    let mut mails = Vec::new();
    for (place, segment) in store.segments.iter().enumerate() {
        let mut cursor = Cursor::passing(segment);
        let blocks =
            (0..segment.block_count()).filter(|&block| segment.chats(block) & chat_bit(None) != 0);
        for ordinal in blocks.flat_map(|block| segment.ordinals(block)) {
            if !segment.is_deleted(ordinal) && cursor.detail(ordinal, is_mail)? {
                let location = Location { segment: place, ordinal };
                mails.push(
                    cursor.detail(ordinal, |details, row| Mail::read(details, row, location))?,
                );
            }
        }
    }
    Ok(mails)
}

/// Sets of mails, in which each mail points towards the one that stands for its set.
struct UnionFind {
    parents: Vec<usize>,
}

impl UnionFind {
    fn root(&mut self, mut item: usize) -> usize {
        while self.parents[item] != item {
            self.parents[item] = self.parents[self.parents[item]];
            item = self.parents[item];
        }
        item
    }

    fn join(&mut self, one: usize, other: usize) {
        let one = self.root(one);
        let other = self.root(other);
        self.parents[one.max(other)] = one.min(other);
    }
}

/// Joins the replies to an id with each other, and with the mails that have it. Mails that only share
/// an id stay apart, since some programs give every mail the same one.
fn link(mails: &[Mail]) -> UnionFind {
    let mut sets = UnionFind { parents: (0..mails.len()).collect() };
    let mut first_replies = FxHashMap::default();
    for (place, mail) in mails.iter().enumerate() {
        if let Some(id) = mail.answers {
            sets.join(place, *first_replies.entry(id).or_insert(place));
        }
    }
    for (place, mail) in mails.iter().enumerate() {
        if let Some(&reply) = mail.id.and_then(|id| first_replies.get(&id)) {
            sets.join(place, reply);
        }
    }
    sets
}

struct ThreadedMail {
    thread: usize,
    /// Its own, or else that of the last dated mail of its thread that was imported before it.
    date: Option<StoredDate>,
    number: u64,
    location: Location,
}

pub(super) struct Threads {
    /// Thread by thread, each in order of time.
    mails: Vec<ThreadedMail>,
    /// The place in `mails` of each running number.
    places: FxHashMap<u64, usize>,
}

impl Threads {
    pub(super) fn read(store: &Snapshot) -> Result<Threads> {
        let imported = read_mails(store)?;
        let mut sets = link(&imported);
        let mut last_dates = vec![None; imported.len()];
        let mut mails = Vec::with_capacity(imported.len());
        for (place, Mail { number, location, date, .. }) in imported.into_iter().enumerate() {
            let thread = sets.root(place);
            let date = date.or(last_dates[thread]);
            last_dates[thread] = date;
            mails.push(ThreadedMail { thread, date, number, location });
        }
        mails.sort_unstable_by_key(|mail| (mail.thread, mail.date, mail.number));
        let places = mails.iter().enumerate().map(|(place, mail)| (mail.number, place)).collect();
        Ok(Threads { mails, places })
    }

    /// Up to `count` mails on one side of the one with this running number, nearest first.
    pub(super) fn neighbours(&self, number: u64, count: usize, side: Side) -> Vec<Location> {
        let Some(&place) = self.places.get(&number) else { return Vec::new() };
        let on_side = match side {
            Side::Before => &self.mails[..place],
            Side::After => &self.mails[place + 1..],
        };
        let thread = self.mails[place].thread;
        let in_thread = side.nearest_first(on_side.iter()).take_while(|mail| mail.thread == thread);
        in_thread.take(count).map(|mail| mail.location).collect()
    }
}

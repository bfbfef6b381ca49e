//! The chats or the senders among the hits, each with its first and its last message.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Search;
use super::counts::count_names;
use super::find::Scope;
use crate::error::Result;
use crate::index::{NameField, Set, ValueCount};
use crate::message::Timestamp;
use crate::store::{Cursor, StoredDate};

/// The hits of one chat, or of one sender.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// The name of the chat or the sender.
    pub name: String,
    /// How many hits it has.
    pub count: u64,
    /// The date of the oldest, unless none has a date.
    pub first: Option<Timestamp>,
    /// The date of the newest.
    pub last: Option<Timestamp>,
    /// The running number of the hit that [`Order::Date`](crate::Order::Date) gives first.
    pub newest_number: u64,
    /// Which of the archives that were searched holds that hit.
    pub archive_index: usize,
}

impl Group {
    /// Takes in a group of hits that were stored after its own.
    fn extend(&mut self, later: Group) {
        self.count += later.count;
        self.first = self.first.into_iter().chain(later.first).min();
        if later.last >= self.last {
            (self.last, self.newest_number, self.archive_index) =
                (later.last, later.newest_number, later.archive_index);
        }
    }
}

impl Search {
    /// The chats that have hits: the one with the most first, and among equals by name. For all of an
    /// archive's, search for [`Query::everything`](crate::Query::everything), which is quick.
    pub fn chats(&self) -> Result<Vec<Group>> {
        self.groups(NameField::Chat)
    }

    /// The same for the senders.
    pub fn senders(&self) -> Result<Vec<Group>> {
        self.groups(NameField::Sender)
    }

    fn groups(&self, field: NameField) -> Result<Vec<Group>> {
        let found = self.each_segment(|number, scope| {
            groups_in(scope, self.hit_set(number)?, field, self.segments[number].archive)
        })?;
        let mut all = BTreeMap::<String, Group>::new();
        for group in found.into_iter().flatten() {
            match all.get_mut(&group.name) {
                Some(earlier) => earlier.extend(group),
                None => drop(all.insert(group.name.clone(), group)),
            }
        }
        let mut all: Vec<Group> = all.into_values().collect();
        all.sort_by_key(|group| Reverse(group.count));
        Ok(all)
    }
}

fn groups_in(
    scope: Scope,
    hits: &Set,
    field: NameField,
    archive_index: usize,
) -> Result<Vec<Group>> {
    let counts = count_names(scope, hits, field)?;
    if counts.is_empty() {
        return Ok(Vec::new());
    }
    let (index, segment) = (scope.index()?, scope.segment());
    let names = index.names(field)?;
    // The index knows each name's oldest and newest message. Only where one of those is no hit are
    // all the name's hits read.
    let (mut ends, mut lists) = (Vec::new(), Vec::new());
    for &ValueCount { value: name, .. } in &counts {
        match names.oldest_and_newest(name)? {
            known if known.iter().all(|&ordinal| hits.contains(ordinal)) => ends.extend(known),
            _ => lists.push(names.messages(name)?.list),
        }
    }
    let whole = 0..segment.messages();
    let mut others = index.lists.union(&Vec::from_iter(&lists), &[whole])?.into_list();
    hits.select(&mut others, true);
    ends.extend(others);
    ends.sort_unstable();
    let ends = Set::Listed(ends);

    let (mut cursor, mut groups) = (Cursor::new(segment), BTreeMap::<u32, Group>::new());
    for (&ordinal, name) in ends.list().iter().zip(names.numbers(&ends)?) {
        let (newest_number, date) = cursor
            .detail(ordinal, |details, row| Some((details.number(row), details.date(row))))?;
        let date = date
            .map(|StoredDate { seconds, nanoseconds }| Timestamp::from_unix(seconds, nanoseconds))
            .transpose()?;
        let one = Group {
            name: String::new(),
            count: 0,
            first: date,
            last: date,
            newest_number,
            archive_index,
        };
        groups.entry(name).and_modify(|group| group.extend(one.clone())).or_insert(one);
    }
    let named = counts
        .into_iter()
        .filter_map(|ValueCount { value: name, count }| Some((name, count, groups.remove(&name)?)));
    named
        .map(|(name, count, group)| {
            Ok(Group { name: names.text(name)?, count: count.into(), ..group })
        })
        .collect()
}

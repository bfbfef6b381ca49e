//! Putting an archive's hits and their neighbours in groups, with no message shown twice.
//!
//! Hits are found in import order, but a group is in order of time. Two hits of a chat *touch* if
//! every message between them is a neighbour of one or the other. When a hit's turn comes, the hits
//! that touch are followed back to the earliest, and the group is shown from there onwards.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;

use boghum::{Archive, Hit, Message};

use crate::failure::Failure;

pub enum Line<'a> {
    Separator,
    Hit(&'a Message),
    Neighbour(&'a Message),
}

type Print<'a> = dyn FnMut(Line) -> io::Result<()> + 'a;

struct KnownHit {
    number: u64,
    /// A hash of its chat's name and id. Only hits that agree in both see the same conversation.
    chat: u64,
    /// Whether it has been shown with its neighbours.
    is_done: bool,
}

/// A hit among enough of its conversation to hold the hits that touch it.
struct Window {
    /// The hit's place among all hits.
    hit: usize,
    messages: Vec<(u64, Message)>,
    /// Its place in `messages`.
    centre: usize,
}

pub struct Groups<'a> {
    archive: &'a Archive,
    before: usize,
    after: usize,
    /// In import order.
    hits: Vec<KnownHit>,
    /// The place of the first hit that is not done.
    turn: usize,
    shown: HashSet<u64>,
    last_shown: Option<u64>,
}

impl<'a> Groups<'a> {
    /// A neighbour may be a hit itself, so all the hits must be known beforehand.
    pub fn new(
        archive: &'a Archive,
        hits: impl Iterator<Item = boghum::Result<Hit>>,
        before: usize,
        after: usize,
    ) -> boghum::Result<Groups<'a>> {
        let known = |hit: Hit| {
            let id = hit.message().fields().find(|&(name, _)| name == "chat_id");
            let mut hasher = DefaultHasher::new();
            (hit.message().chat(), id).hash(&mut hasher);
            KnownHit { number: hit.number(), chat: hasher.finish(), is_done: false }
        };
        let hits = hits.map(|hit| hit.map(known)).collect::<Result<_, _>>()?;
        Ok(Groups {
            archive,
            before,
            after,
            hits,
            turn: 0,
            shown: HashSet::new(),
            last_shown: None,
        })
    }

    pub fn hit_count(&self) -> u64 {
        self.hits.len() as u64
    }

    /// Shows what is still to be shown of the group of `hit`. It is called for each hit in turn.
    pub fn show(&mut self, hit: &Hit, print: &mut Print) -> Result<(), Failure> {
        let Some(own) = self.place_of(hit.number()) else { return Ok(()) };
        while !self.hits[own].is_done {
            let mut window = self.window(own)?;
            while let Some(earlier) = self.touching_before(&window) {
                window = self.window(earlier)?;
            }
            while let Some(later) = self.show_window(&window, print)? {
                // Chats that were imported mixed together take turns, as their hits do.
                if self.hits[self.turn].chat != self.hits[later].chat {
                    break;
                }
                window = self.window(later)?;
            }
        }
        // A hit that has been deleted since the scan began is in no window.
        if self.shown.insert(hit.number()) {
            self.last_shown = Some(hit.number());
            print(Line::Separator)?;
            print(Line::Hit(hit.message()))?;
        }
        Ok(())
    }

    fn place_of(&self, number: u64) -> Option<usize> {
        self.hits.binary_search_by_key(&number, |hit| hit.number).ok()
    }

    fn window(&self, hit: usize) -> boghum::Result<Window> {
        let number = self.hits[hit].number;
        let reach = self.before.saturating_add(self.after).saturating_add(1);
        let messages = self.archive.conversation_by_date(number, reach, reach)?;
        let centre = messages.iter().position(|(other, _)| *other == number).unwrap_or(0);
        Ok(Window { hit, messages, centre })
    }

    /// The place of the hit with this number, if it is one of the same chat as the window's.
    fn hit_in_chat(&self, window: &Window, number: u64) -> Option<usize> {
        self.place_of(number).filter(|&other| self.hits[other].chat == self.hits[window.hit].chat)
    }

    /// The hit before the window's own, if they touch and it is not done.
    fn touching_before(&self, window: &Window) -> Option<usize> {
        let mut earlier = window.messages[..window.centre].iter().rev();
        let nearest = earlier.find_map(|(number, _)| self.hit_in_chat(window, *number))?;
        (!self.hits[nearest].is_done).then_some(nearest)
    }

    /// Shows a hit and its neighbours, as far as the next hit of its chat. Gives that hit, if they
    /// touch and it is not done.
    fn show_window(&mut self, window: &Window, print: &mut Print) -> io::Result<Option<usize>> {
        self.hits[window.hit].is_done = true;
        while self.hits.get(self.turn).is_some_and(|hit| hit.is_done) {
            self.turn += 1;
        }
        let first = window.centre.saturating_sub(self.before);
        let last = window.centre.saturating_add(self.after);
        for (place, (number, message)) in window.messages.iter().enumerate().skip(first) {
            if place > window.centre
                && let Some(next) = self.hit_in_chat(window, *number)
            {
                return Ok((!self.hits[next].is_done).then_some(next));
            }
            if place > last || !self.shown.insert(*number) {
                continue;
            }
            let previous = place.checked_sub(1).map(|previous| window.messages[previous].0);
            if previous.is_none() || previous != self.last_shown {
                print(Line::Separator)?;
            }
            let is_hit = self.place_of(*number).is_some();
            print(if is_hit { Line::Hit(message) } else { Line::Neighbour(message) })?;
            self.last_shown = Some(*number);
        }
        Ok(None)
    }
}

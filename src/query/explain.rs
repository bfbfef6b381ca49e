//! A plan in words, for `--explain`.

use super::Search;
use super::plan::{Reading, Slot, Test, Tree, WantedValue};
use super::suggest::{HeldWord, LiveCounts};
use super::syntax::NANOSECONDS_IN_SECOND;
use crate::codec::b16::Encoder;
use crate::error::Result;
use crate::index::NameField;
use crate::message::Timestamp;

/// The most words listed for one term. The rest are counted.
const LISTED: usize = 20;

impl Search {
    /// How the query was read, and the words and codes that it became. The text is for people, and
    /// its layout may change.
    pub fn explain(&self) -> Result<String> {
        let mut text = String::new();
        for (archive, searched) in self.archives.iter().enumerate() {
            let store = &searched.shard.store;
            let encoder = store.coding.as_ref().map(|coding| Encoder::new(&coding.table));
            let mut outline = Outline { search: self, archive, encoder, text: &mut text };
            outline.line(
                0,
                &format!("{} ({})", store.folder.path().display(), store.manifest.language),
            );
            for fault in
                (0..store.segments.len()).filter_map(|at| searched.shard.stored_index(at).err())
            {
                outline.line(1, &format!("slow, because {fault}"));
            }
            outline.tree(&searched.plan.tree, 1)?;
        }
        Ok(text)
    }
}

/// Where a slot stands in a plan.
#[derive(Clone, Copy)]
struct SlotAddress {
    clause: usize,
    reading: usize,
    slot: usize,
}

struct Outline<'a> {
    search: &'a Search,
    archive: usize,
    encoder: Option<Encoder>,
    text: &'a mut String,
}

impl Outline<'_> {
    fn line(&mut self, depth: usize, line: &str) {
        self.text.extend([&"  ".repeat(depth), line, "\n"]);
    }

    fn tree(&mut self, tree: &Tree, depth: usize) -> Result<()> {
        let (title, branches) = match tree {
            Tree::All(trees) => ("all of", &trees[..]),
            Tree::Any(trees) => ("any of", &trees[..]),
            Tree::Not(tree) => ("not", std::slice::from_ref(&**tree)),
            Tree::Clause(clause) => return self.clause(*clause, depth),
        };
        self.line(depth, title);
        branches.iter().try_for_each(|tree| self.tree(tree, depth + 1))
    }

    fn clause(&mut self, clause: usize, mut depth: usize) -> Result<()> {
        let moment = |nanoseconds: &i128| {
            let seconds = i64::try_from(nanoseconds.div_euclid(NANOSECONDS_IN_SECOND)).ok();
            let moment = seconds.and_then(|seconds| Timestamp::from_unix(seconds, 0).ok());
            moment.map_or("any time".into(), |at| at.to_string())
        };
        let value = |wanted: &WantedValue| match wanted.words {
            Some(_) => format!("holds {:?}, in any script and spelling", wanted.text),
            None => format!("is {:?}", wanted.text),
        };
        let line = match &self.search.archives[self.archive].plan.clauses[clause].test {
            Test::Text(text) => {
                if text.readings.len() > 1 {
                    self.line(depth, "any of these readings");
                    depth += 1;
                }
                let mut readings = text.readings.iter().enumerate();
                return readings.try_for_each(|(reading, it)| {
                    self.reading(it, SlotAddress { clause, reading, slot: 0 }, depth)
                });
            }
            Test::Name(NameField::Sender, wanted) => {
                format!("a sender whose name {}", value(wanted))
            }
            Test::Name(NameField::Chat, wanted) => format!("a chat whose name {}", value(wanted)),
            Test::Field(name, wanted) => format!("a field {name:?} that {}", value(wanted)),
            Test::Id(id) => format!("the id {id:?}"),
            Test::Date(range) => {
                format!("sent from {} to {}", moment(range.start()), moment(range.end()))
            }
        };
        self.line(depth, &line);
        Ok(())
    }

    fn reading(&mut self, reading: &Reading, first: SlotAddress, mut depth: usize) -> Result<()> {
        match reading {
            Reading::Number(digits) => {
                self.line(depth, &format!("the number {digits}, however it is grouped"))
            }
            Reading::Row(row) => {
                if row.slots.len() > 1 {
                    self.line(depth, "in a row, checked on the stored codes");
                    depth += 1;
                }
                for (place, slot) in row.slots.iter().enumerate() {
                    self.slot(slot, SlotAddress { slot: place, ..first }, depth)?;
                }
            }
        }
        Ok(())
    }

    fn slot(&mut self, slot: &Slot, address: SlotAddress, depth: usize) -> Result<()> {
        let found = self.live_words(address)?;
        let description = slot.words.judge().automaton().describe();
        let mut lines = description.lines();
        let sign =
            if slot.sign.is_empty() { String::new() } else { format!(", before {}", slot.sign) };
        self.line(
            depth,
            &format!("{}{sign}: {} in the index", lines.next().unwrap_or_default(), found.len()),
        );
        lines.for_each(|line| self.line(depth + 1, line));
        for HeldWord { word, messages } in found.iter().take(LISTED) {
            let mut units = Vec::new();
            if let Some(encoder) = &self.encoder {
                encoder.encode_once(&format!("{word} "), &mut units);
            }
            let codes: Vec<String> = units.iter().map(|unit| format!("{unit:04X}")).collect();
            self.line(
                depth + 1,
                &format!("{messages:>7} messages  {:<24}  {word}", codes.join(" ")),
            );
        }
        if found.len() > LISTED {
            self.line(
                depth + 1,
                &format!("and {} rarer words, all of them searched", found.len() - LISTED),
            );
        }
        Ok(())
    }

    /// The words that fill a slot in messages that are not deleted, with how many: the most first.
    fn live_words(&self, address: SlotAddress) -> Result<Vec<HeldWord>> {
        let (search, mut counts) = (self.search, LiveCounts::default());
        for number in
            (0..search.segments.len()).filter(|&at| search.segments[at].archive == self.archive)
        {
            let bound = &search.findings[number].readings[address.clause][address.reading];
            counts.add(search.scope(number), &bound.slots[address.slot])?;
        }
        Ok(counts.most_common_first())
    }
}

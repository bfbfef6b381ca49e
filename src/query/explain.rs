//! A plan in words, for `--explain`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::evaluate::spell;
use super::phrase::Slot;
use super::plan::{Plan, Test, Tree};
use crate::error::Result;
use crate::index::{Field, Shard};
use crate::message::Timestamp;

/// The most words listed for one term. The rest are counted.
const LISTED: usize = 20;

pub(super) fn explain(shard: &Shard, plan: &Plan) -> Result<String> {
    let store = &shard.store;
    let mut lines =
        vec![(0, format!("{} ({})", store.folder.path().display(), store.manifest.language))];
    for segment in 0..store.segments.len() {
        lines.extend(
            shard.stored_index(segment).err().map(|fault| (1, format!("slow, because {fault}"))),
        );
    }
    describe(shard, plan, &plan.tree, 1, &mut lines)?;
    Ok(lines.into_iter().map(|(depth, line)| format!("{}{line}\n", "  ".repeat(depth))).collect())
}

fn describe(
    shard: &Shard,
    plan: &Plan,
    tree: &Tree,
    depth: usize,
    lines: &mut Vec<(usize, String)>,
) -> Result<()> {
    let (title, branches) = match tree {
        Tree::All(trees) => ("all of", &trees[..]),
        Tree::Any(trees) => ("any of", &trees[..]),
        Tree::Not(tree) => ("not", std::slice::from_ref(&**tree)),
        Tree::Clause(clause) => {
            return describe_test(shard, &plan.clauses[*clause].test, depth, lines);
        }
    };
    lines.push((depth, title.into()));
    branches.iter().try_for_each(|tree| describe(shard, plan, tree, depth + 1, lines))
}

fn describe_test(
    shard: &Shard,
    test: &Test,
    mut depth: usize,
    lines: &mut Vec<(usize, String)>,
) -> Result<()> {
    let moment = |seconds: i64| {
        Timestamp::from_unix(seconds, 0).map_or("any time".into(), |at| at.to_string())
    };
    let line = match test {
        Test::Text { phrase, .. } => {
            if phrase.slots.len() > 1 {
                lines.push((depth, "in a row, checked on the stored codes".into()));
                depth += 1;
            }
            return phrase
                .slots
                .iter()
                .try_for_each(|slot| describe_slot(shard, slot, depth, lines));
        }
        Test::Name { field: Field::Sender, name, .. } => {
            format!("a sender whose name holds {name:?}")
        }
        Test::Name { name, .. } => format!("a chat whose name holds {name:?}"),
        Test::Id(id) => format!("the id {id:?}"),
        Test::Date(seconds) => {
            format!("sent from {} to {}", moment(*seconds.start()), moment(*seconds.end()))
        }
    };
    lines.push((depth, line));
    Ok(())
}

fn describe_slot(
    shard: &Shard,
    slot: &Slot,
    depth: usize,
    lines: &mut Vec<(usize, String)>,
) -> Result<()> {
    let mut automaton = slot.words.clone();
    let mut found = BTreeMap::<String, (Vec<u16>, u64)>::new();
    for (number, segment) in shard.store.segments.iter().enumerate() {
        shard.index(number)?.words(&mut automaton, |term| {
            let (_, messages) =
                found.entry(spell(&term, segment)?).or_insert_with(|| (term.units(), 0));
            term.postings(|ordinal, _| *messages += u64::from(!segment.is_deleted(ordinal)))
        })?;
    }
    let mut found: Vec<_> = found.into_iter().filter(|(_, (_, messages))| *messages > 0).collect();
    found.retain(|(word, _)| automaton.matches(word));
    found.sort_by_key(|(_, (_, messages))| Reverse(*messages));
    lines.push((depth, format!("{}: {} in the index", automaton.describe(), found.len())));
    for (word, (units, messages)) in found.iter().take(LISTED) {
        let codes: Vec<String> = units.iter().map(|unit| format!("{unit:04X}")).collect();
        lines.push((depth + 1, format!("{messages:>7} messages  {:<24}  {word}", codes.join(" "))));
    }
    if found.len() > LISTED {
        lines.push((
            depth + 1,
            format!("and {} rarer words, all of them searched", found.len() - LISTED),
        ));
    }
    Ok(())
}

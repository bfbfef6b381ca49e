//! Counting a table of evidence from plain text, which has no lemmas.
//!
//! `model` shares each word among the stems that could give it, and `look_alikes` then finds the
//! words that a stem could give but does not. This file writes both down as a table.

mod look_alikes;
mod model;

use std::collections::BTreeMap;
use std::fmt::Write;

use super::grammar::Grammar;
use super::rules::WordClass;
use look_alikes::LookAlikes;
use model::Model;

/// A lighter stem is left out. This is the weight of two forms, or of one that was seen three times.
const LEAST_WEIGHT: f64 = 1.9;

#[derive(Default)]
struct StemRow<'a> {
    noun: u16,
    verb: u16,
    look_alikes: Vec<&'a str>,
}

/// The table for these folded words with their counts, without its comments.
pub(in crate::lang) fn count(grammar: &Grammar, counts: &BTreeMap<String, u32>) -> String {
    let (model, mut table) = (Model::fit(grammar, counts), String::new());
    for (suffix, weight) in grammar.suffixes.list.iter().zip(&model.suffix_weights) {
        _ = writeln!(table, "{}\t{}\t{}\t{weight:.0}", suffix.slot, suffix.notation, suffix.next);
    }
    table.push('\n');
    for (stem, line) in stem_lines(grammar, &model) {
        let fields =
            format!("{stem}\t{}\t{}\t{}", line.noun, line.verb, line.look_alikes.join(" "));
        _ = writeln!(table, "{}", fields.trim_end().trim_end_matches("\t0"));
    }
    table
}

fn stem_lines<'a>(grammar: &Grammar, model: &'a Model) -> BTreeMap<&'a str, StemRow<'a>> {
    let mut lines = BTreeMap::<&str, StemRow>::new();
    // A word list adds weight to the stems of the running text, but no stem of its own.
    let in_text = || model.words.iter().filter(|word| word.count > 0);
    for candidate in in_text().flat_map(|word| &word.candidates).filter(|it| it.share > 0.1) {
        let stem = &model.stems[candidate.stem];
        if stem.weight >= LEAST_WEIGHT {
            let line = lines.entry(&stem.letters).or_default();
            let weight =
                if stem.class == WordClass::Noun { &mut line.noun } else { &mut line.verb };
            *weight = stem.weight.round() as u16;
        }
    }
    let look_alikes = LookAlikes::new(grammar, model);
    for word in in_text() {
        let false_stems = look_alikes.false_stems(word);
        if word.share_of(|stem| false_stems.contains(&model.stems[stem].letters.as_str())) > 0.5 {
            let line = lines.entry(&word.letters).or_default();
            line.noun = line.noun.max(word.weight().round() as u16);
        }
        for stem in false_stems {
            if let Some(line) = lines.get_mut(stem) {
                line.look_alikes.push(&word.letters);
            }
        }
    }
    lines
}

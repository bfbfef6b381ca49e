//! Weighing the stems that a word may be a form of.

use super::evidence::{StemEvidence, unseen_weight};
use super::grammar::Grammar;
use super::lattice::{Lattice, LatticeNode};
use super::parser::{Departures, Parse, StemParser};
use super::rules::WordClass;

/// How much less likely a reading is with one letter that is not standard.
const FIRST_DEPARTURE: f32 = 0.05;
/// The same for each further letter. Whoever leaves out one accent leaves out all.
const FURTHER_DEPARTURE: f32 = 0.5;
/// Stands for the share of no suffix in a query. People type that form more often than they write it.
const BARE_QUERY: f32 = 3.0;
/// The same for the suffix with which a verb is named.
const INFINITIVE_QUERY: f32 = 1.0;

/// A stem that a word may be a form of.
#[derive(Clone)]
pub(super) struct Analysis {
    pub stem: String,
    pub class: WordClass,
    pub entry: StemEvidence,
    /// The weight of the stem, times the shares of its shape, its suffixes and their spelling.
    pub likelihood: f32,
    pub end: LatticeNode,
    /// Those of the reading with the fewest.
    pub departures: Departures,
}

impl Analysis {
    /// How often the stem was seen in its class.
    pub(super) fn weight(&self) -> f32 {
        self.entry.weight(self.class)
    }
}

/// The analyses of a word in a query, the likeliest first. Any reading may give a known stem, but only
/// the plain one an unseen stem.
pub(super) fn analyses_of_query(grammar: &Grammar, lattice: &Lattice) -> Vec<Analysis> {
    let (mut found, mut parser) = (Vec::new(), StemParser::new(grammar, lattice));
    let share = |parse: &Parse| {
        let mut written = grammar.suffixes.written(parse.suffixes);
        match (written.next(), written.next()) {
            (None, _) => BARE_QUERY,
            (Some(suffix), None) if grammar.rules.infinitives.contains(&suffix) => INFINITIVE_QUERY,
            _ => share_of_suffixes(grammar, parse),
        }
    };
    parser.known_stems(&mut |parse, entry| {
        add(&mut found, &parse, entry, entry.weight(parse.sequel.class) * share(&parse));
    });
    parser.any_stems(&mut |parse| {
        if parse.departures.is_empty() {
            let weight = unseen_weight(parse.stem, parse.sequel.class);
            add(&mut found, &parse, StemEvidence::default(), weight * share(&parse));
        }
    });
    found.sort_by(|a, b| b.likelihood.total_cmp(&a.likelihood));
    found
}

/// The known stem that a word of a text is likeliest to be a form of.
pub(super) fn likeliest_known(grammar: &Grammar, lattice: &Lattice) -> Option<Analysis> {
    let mut found = Vec::new();
    StemParser::new(grammar, lattice).known_stems(&mut |parse, entry| {
        let weight = entry.weight(parse.sequel.class) * share_of_suffixes(grammar, &parse);
        add(&mut found, &parse, entry, weight);
    });
    found.into_iter().max_by(|a, b| a.likelihood.total_cmp(&b.likelihood))
}

fn share_of_suffixes(grammar: &Grammar, parse: &Parse) -> f32 {
    parse.suffixes.iter().map(|&suffix| grammar.evidence.shares[usize::from(suffix)]).product()
}

/// Adds a parse to the analysis of its stem. `weight` is that of the stem with these suffixes.
fn add(found: &mut Vec<Analysis>, parse: &Parse, entry: StemEvidence, weight: f32) {
    let &Parse { stem, sequel, end, departures, .. } = parse;
    let of_spelling = match departures.count {
        0 => 1.0,
        count => FIRST_DEPARTURE * FURTHER_DEPARTURE.powi(i32::from(count) - 1),
    };
    let (class, likelihood) = (sequel.class, weight * sequel.share * of_spelling);
    match found.iter_mut().find(|known| known.class == class && known.stem == stem) {
        Some(known) => {
            known.likelihood += likelihood;
            if departures.count < known.departures.count {
                known.departures = departures;
            }
        }
        None => {
            found.push(Analysis { stem: stem.into(), class, entry, likelihood, end, departures })
        }
    }
}

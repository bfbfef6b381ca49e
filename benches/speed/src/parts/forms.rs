//! A bare word with all its forms and spellings, against tantivy given the OR of the same terms.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use anyhow::Result;
use boghum::{Archive, Order};
use serde::{Deserialize, Serialize};

use super::page::STAR;
use super::queries::{COLUMNS, Rivals};
use crate::peers::{FIRST_HITS, terms};
use crate::report::{Report, geometric_mean, heading, milliseconds};
use crate::timing::{median, race_calls};
use crate::work::{Work, load, save};
use crate::workload::{Clause, Kind, Question};

/// A bare word also finds a few things that are no single term of tantivy's, such as a word with
/// an apostrophe. So the counts may differ by one in this many.
const SLACK: u64 = 1000;

/// What a bare word found when its hits were last read.
#[derive(Serialize, Deserialize)]
struct Forms {
    hits: u64,
    terms: Vec<String>,
}

/// tantivy's terms for all that is highlighted in the word's hits.
fn highlighted(archive: &Archive, word: &str) -> Result<Vec<String>> {
    let mut spellings = HashSet::new();
    for hit in archive.search(&word.parse()?)?.hits(Order::Relevance, ..)? {
        let hit = hit?;
        let text = hit.message().text();
        for range in hit.ranges() {
            // To tantivy, digits or letters of another script that touch a word are part of it.
            let touches = |c: char| c.is_alphanumeric() && c < '\u{2E80}';
            let start = text[..range.start].trim_end_matches(touches).len();
            let end = text.len() - text[range.end..].trim_start_matches(touches).len();
            spellings.insert(text[start..end].to_owned());
        }
    }
    let single = spellings.iter().map(|text| terms(text)).filter(|terms| terms.len() == 1);
    Ok(single.flatten().collect::<BTreeSet<_>>().into_iter().collect())
}

pub fn run(work: &Work, report: &mut Report) -> Result<()> {
    let all = work.questions()?;
    let of_kind = |kind| all.iter().filter(move |asked| asked.kind == kind).map(Question::text);
    let words: Vec<String> = of_kind(Kind::Bare).collect();

    let (path, archive) = (work.path("forms.json"), Archive::open(work.archive()?)?);
    let mut known: BTreeMap<String, Forms> = load(&path).unwrap_or_default();
    for word in &words {
        let hits = archive.search(&word.parse()?)?.count();
        if known.get(word).is_none_or(|forms| forms.hits != hits) {
            known.insert(word.clone(), Forms { hits, terms: highlighted(&archive, word)? });
        }
    }
    save(&path, &known)?;
    drop(archive);

    let any_form = |word| {
        let Forms { terms, .. } = &known[word];
        Question { kind: Kind::Bare, clauses: vec![Clause::AnyOf(terms.clone())] }
    };
    let (questions, rivals) = (words.iter().map(any_form).collect::<Vec<_>>(), Rivals::open(work)?);
    let race = rivals.race(work, &words, &questions)?;
    for (word, (own, stock)) in words.iter().zip(race.own.answers.iter().zip(&race.stock.answers)) {
        let agree = own.count.abs_diff(stock.count) <= own.count / SLACK;
        report.check(agree, || format!("`{word}`: boghum {own:?}, tantivy {stock:?}"));
    }
    heading("A bare word, and the OR of its terms", &COLUMNS);
    race.print(work, Kind::Bare.title(), &words);
    let terms = median(words.iter().map(|word| known[word].terms.len() as f64).collect());
    let slower = race.own.seconds.iter().zip(&race.stock.seconds).filter(|(own, peer)| own > peer);
    println!(
        "\nThe median word has {terms} terms. tantivy is faster for {} words.",
        slower.count()
    );
    report.chart("A bare word, against tantivy", race.ratio());
    report.at_least("A bare word against tantivy's OR", race.ratio(), 1.0);

    let (search, runs) = (|query: &str| rivals.archive.search(&query.parse()?), work.options.runs);
    let common: Vec<String> = of_kind(Kind::Common).collect();
    let [star] = race_calls([&|_| Ok(search(STAR)?.top(FIRST_HITS)?)], 1, runs)?;
    let [days] = race_calls([&|at| Ok(search(&common[at])?.days()?)], common.len(), runs)?;
    println!(
        "`{STAR}` takes {} ms, and the days of a common word {} ms.",
        milliseconds(star.seconds[0]),
        milliseconds(geometric_mean(days.seconds))
    );
    Ok(())
}

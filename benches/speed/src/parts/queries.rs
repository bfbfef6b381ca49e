//! The count and the ten first hits of each kind of query. Both programs run in this process, open
//! and warm, on one thread.

use std::hint::black_box;
use std::ops::Range;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use boghum::{Archive, Order};
use clap::ValueEnum;

use crate::peers::{Answer, FIRST_HITS, Passes, Stock};
use crate::perf;
use crate::questions::{Group, Kind, Question, forms, game};
use crate::report::{Measure, Report, geometric_mean, heading, least, milliseconds, row, times};
use crate::timing::{Answered, evict, median, race_calls};
use crate::work::Work;

const COLUMNS: [&str; 7] =
    ["Query", "Median hits", "boghum ms", "tantivy ms", "boghum is", "Lost", "With two passes"];

const GROUPS: [(Group, &str); 6] = [
    (Group::Words, "Words"),
    (Group::Phrases, "Phrases"),
    (Group::Bare, "A bare word, and the OR of its terms"),
    (Group::Dates, "Queries with dates"),
    (Group::Names, "Queries with names and ids"),
    (Group::Game, "The queries of search-benchmark-game"),
];

/// The game has hundreds of queries of a kind, so its means need fewer runs.
const GAME_RUNS: usize = 3;

pub fn run(work: &Work, report: &mut Report) -> Result<()> {
    let mut questions = chosen_questions(work)?;
    race_each_kind(work, &mut questions, report)?;
    // This comes last, since the reading ahead that it sets off would disturb the first races.
    if work.options.kinds.is_empty()
        && let Some(first) = questions.first()
    {
        print_cold_start(work, first)?;
    }
    Ok(())
}

fn race_each_kind(work: &Work, questions: &mut [Question], report: &mut Report) -> Result<()> {
    let archive = Archive::open(work.archive()?)?;
    forms::fill_in(questions, &archive, work)?;
    let archive = archive.with_threads(1);
    let stock = Stock::open(&work.tantivy()?)?;

    for (group, title) in GROUPS {
        let mut ratios = Vec::new();
        for &kind in Kind::value_variants().iter().filter(|kind| kind.group() == group) {
            let of_kind = Vec::from_iter(questions.iter().filter(|question| question.kind == kind));
            if of_kind.is_empty() {
                continue;
            }
            if ratios.is_empty() {
                heading(title, &COLUMNS);
            }
            let runs = work.options.runs;
            let runs = if group == Group::Game { runs.min(GAME_RUNS) } else { runs };
            let race = Race::run(&archive, &stock, &of_kind, runs)?;
            race.check(report);
            race.print(kind.title(), work.options.each);
            record(work, kind, race.ratio(), report);
            ratios.push(race.ratio());
        }
        let kinds = Kind::value_variants().iter().filter(|kind| kind.group() == group).count();
        if group == Group::Words && ratios.len() == kinds {
            record_words(work, &ratios, report);
        }
    }
    if let Some(file) = &work.options.perf {
        profile(&archive, questions, file)?;
    }
    Ok(())
}

fn chosen_questions(work: &Work) -> Result<Vec<Question>> {
    let mut questions = work.questions()?;
    if let Some(path) = &work.options.game
        && work.source.is_english()
    {
        questions.extend(game::questions(path)?);
    }
    let kinds = &work.options.kinds;
    questions.retain(|question| kinds.is_empty() || kinds.contains(&question.kind));
    Ok(questions)
}

fn record(work: &Work, kind: Kind, ratio: f64, report: &mut Report) {
    let name = format!("{}, against tantivy", kind.title());
    let is_charted = matches!(kind.group(), Group::Words | Group::Phrases | Group::Bare);
    report.figure(&name, ratio, if is_charted { Measure::ChartedSpeed } else { Measure::Speed });
    if work.source.targets().is_some() {
        match kind.group() {
            Group::Phrases => report.at_least(name, ratio, 0.4),
            Group::Bare => report.at_least(name, ratio, 1.0),
            _ => {}
        }
    }
}

/// `ratios` has one for each kind of words.
fn record_words(work: &Work, ratios: &[f64], report: &mut Report) {
    let mean = geometric_mean(ratios.iter().copied());
    row(["Geometric mean", "", "", "", &times(mean), "", ""].map(String::from));
    let name = "Words, against tantivy: the mean";
    report.figure(name, mean, Measure::Speed);
    if work.source.targets().is_some() {
        report.at_least(name, mean, 2.0);
        let slowest = least(ratios.iter().copied());
        report.at_least("Words, against tantivy: the slowest kind", slowest, 1.0);
    }
}

/// Parses the query, counts its hits and fetches the first ones.
fn answer(archive: &Archive, query: &str, kind: Kind) -> Result<Answer> {
    let search = archive.search(&query.parse()?)?;
    let mut answer = Answer { count: search.count(), fetched: 0, dates: Vec::new() };
    let order = if kind.is_newest_first() { Order::Date } else { Order::Relevance };
    for hit in search.hits(order, ..FIRST_HITS)? {
        let hit = black_box(hit?);
        answer.fetched += 1;
        if kind.is_newest_first() {
            answer.dates.push(hit.message().date().context("a hit has no date")?.unix_seconds());
        }
    }
    Ok(answer)
}

/// Times each program's opening and first answer, with none of its files in the page cache.
fn print_cold_start(work: &Work, question: &Question) -> Result<()> {
    let archive = work.archive()?;
    let index = work.tantivy()?;
    evict(&archive)?;
    evict(&index)?;

    let start = Instant::now();
    let archive = Archive::open(archive)?.with_threads(1);
    answer(&archive, &question.text(), question.kind)?;
    let own = start.elapsed().as_secs_f64();

    let start = Instant::now();
    let stock = Stock::open(&index)?;
    stock.answer(question, Passes::One)?;
    let peer = start.elapsed().as_secs_f64();
    println!(
        "\nFrom a cold cache, opening and the first query take boghum {} ms and tantivy {} ms. \
         They have {} and {} segments.",
        milliseconds(own),
        milliseconds(peer),
        archive.stats()?.segments,
        stock.segments(),
    );
    Ok(())
}

fn profile(archive: &Archive, questions: &[Question], file: &Path) -> Result<()> {
    let queries = Vec::from_iter(questions.iter().map(Question::text));
    perf::record(file, || {
        for (query, question) in queries.iter().zip(questions) {
            answer(archive, query, question.kind)?;
        }
        Ok(())
    })
}

/// What each program did with the same questions.
struct Race {
    queries: Vec<String>,
    own: Answered<Answer>,
    stock: Answered<Answer>,
    two_passes: Answered<Answer>,
}

impl Race {
    fn run(archive: &Archive, stock: &Stock, questions: &[&Question], runs: usize) -> Result<Race> {
        let queries = Vec::from_iter(questions.iter().map(|question| question.text()));
        let [own, stock, two_passes] = race_calls(
            [
                &|at| answer(archive, &queries[at], questions[at].kind),
                &|at| stock.answer(questions[at], Passes::One),
                &|at| stock.answer(questions[at], Passes::Two),
            ],
            queries.len(),
            runs,
        )?;
        Ok(Race { queries, own, stock, two_passes })
    }

    fn check(&self, report: &mut Report) {
        for (at, query) in self.queries.iter().enumerate() {
            let own = &self.own.answers[at];
            let stock = &self.stock.answers[at];
            report.check(own == stock, || format!("`{query}`: boghum {own:?}, tantivy {stock:?}"));
        }
    }

    /// How many times as fast as tantivy boghum is, as the geometric mean.
    fn ratio(&self) -> f64 {
        let pairs = self.stock.seconds.iter().zip(&self.own.seconds);
        geometric_mean(pairs.map(|(stock, own)| stock / own))
    }

    /// Prints a row for all the queries, after one for each if that is asked for.
    fn print(&self, title: &str, each: bool) {
        if each {
            for (at, query) in self.queries.iter().enumerate() {
                self.print_row(format!("`{query}`"), at..at + 1);
            }
        }
        self.print_row(title.into(), 0..self.queries.len());
    }

    fn print_row(&self, title: String, queries: Range<usize>) {
        let [own, stock, two_passes] = [&self.own, &self.stock, &self.two_passes]
            .map(|side| geometric_mean(side.seconds[queries.clone()].iter().copied()));
        let hits = queries.clone().map(|at| self.own.answers[at].count as f64).collect();
        let lost = queries.clone().filter(|&at| self.own.seconds[at] > self.stock.seconds[at]);
        row([
            title,
            median(hits).to_string(),
            milliseconds(own),
            milliseconds(stock),
            times(stock / own),
            format!("{} of {}", lost.count(), queries.len()),
            times(two_passes / own),
        ]);
    }
}

//! The count and the ten first hits of each kind of query, in one process, open and warm.

use std::time::Instant;

use anyhow::{Context, Result};
use boghum::{Archive, Order};
use clap::ValueEnum;

use crate::peers::{Answer, FIRST_HITS, Stock};
use crate::perf;
use crate::report::{Report, geometric_mean, heading, least, milliseconds, row, times};
use crate::timing::{Answered, evict, median, race_calls, threads};
use crate::work::Work;
use crate::workload::{Kind, Question};

pub const COLUMNS: [&str; 6] =
    ["Query", "Median hits", "boghum ms", "tantivy ms", "boghum is", "With tantivy's pool"];

/// Both programs, opened on files that have just left the page cache.
pub struct Rivals {
    pub archive: Archive,
    stock: Stock,
    /// The same index, searched on as many threads as boghum has.
    pooled: Stock,
    /// The seconds that opening took each of them.
    own_opening: f64,
    stock_opening: f64,
}

/// What each did with the same questions.
pub struct Race {
    pub own: Answered<Answer>,
    pub stock: Answered<Answer>,
    pooled: Answered<Answer>,
}

impl Rivals {
    pub fn open(work: &Work) -> Result<Rivals> {
        let (archive, index) = (work.archive()?, work.tantivy()?);
        evict(&archive)?;
        evict(&index)?;
        let start = Instant::now();
        let archive = Archive::open(archive)?;
        let own_opening = start.elapsed().as_secs_f64();
        let stock = Stock::open(&index, 1)?;
        let stock_opening = start.elapsed().as_secs_f64() - own_opening;
        let pooled = Stock::open(&index, threads())?;
        Ok(Rivals { archive, stock, pooled, own_opening, stock_opening })
    }

    /// Parses the query, counts its hits and fetches the first ones.
    fn answer(&self, query: &str, is_newest_first: bool) -> Result<Answer> {
        let search = self.archive.search(&query.parse()?)?;
        let mut answer = Answer { count: search.count(), fetched: 0, dates: Vec::new() };
        let order = if is_newest_first { Order::Date } else { Order::Relevance };
        for hit in search.hits(order, ..FIRST_HITS)? {
            let hit = std::hint::black_box(hit?);
            answer.fetched += 1;
            if is_newest_first {
                answer
                    .dates
                    .push(hit.message().date().context("a hit has no date")?.unix_seconds());
            }
        }
        Ok(answer)
    }

    /// boghum is given `queries`, and tantivy the `questions` that mean the same.
    pub fn race(&self, work: &Work, queries: &[String], questions: &[Question]) -> Result<Race> {
        let answer = |at: usize| self.answer(&queries[at], questions[at].kind.is_newest_first());
        let [own, stock, pooled] = race_calls(
            [&answer, &|at| self.stock.answer(&questions[at]), &|at| {
                self.pooled.answer(&questions[at])
            }],
            queries.len(),
            work.options.runs,
        )?;
        if let Some(file) = &work.options.perf {
            perf::record(file, || (0..queries.len()).try_for_each(|at| answer(at).map(drop)))?;
        }
        Ok(Race { own, stock, pooled })
    }
}

impl Race {
    /// How many times as fast as `peer` boghum is, as the geometric mean.
    fn lead_over(&self, peer: &Answered<Answer>) -> f64 {
        geometric_mean(peer.seconds.iter().zip(&self.own.seconds).map(|(peer, own)| peer / own))
    }

    pub fn ratio(&self) -> f64 {
        self.lead_over(&self.stock)
    }

    /// Prints a row for all the queries, after one for each if that was asked for.
    pub fn print(&self, work: &Work, title: &str, queries: &[String]) {
        let print = |title: String, part: std::ops::Range<usize>| {
            let [own, stock, pooled] = [&self.own, &self.stock, &self.pooled]
                .map(|side| geometric_mean(side.seconds[part.clone()].iter().copied()));
            let hits = self.own.answers[part].iter().map(|answer| answer.count as f64).collect();
            let (hits, ratios) = (median(hits).to_string(), [stock / own, pooled / own].map(times));
            row([title, hits, milliseconds(own), milliseconds(stock)].into_iter().chain(ratios));
        };
        for (at, query) in queries.iter().enumerate().filter(|_| work.options.each) {
            print(format!("`{query}`"), at..at + 1);
        }
        print(title.into(), 0..queries.len());
    }
}

pub fn run(work: &Work, report: &mut Report) -> Result<()> {
    let (all, rivals, wanted) = (work.questions()?, Rivals::open(work)?, &work.options.kinds);
    heading("The count and the ten first hits", &COLUMNS);
    let mut races = Vec::new();
    for &kind in Kind::value_variants().iter().filter(|k| wanted.is_empty() || wanted.contains(k)) {
        let questions: Vec<_> = all.iter().filter(|asked| asked.kind == kind).cloned().collect();
        let queries: Vec<String> = questions.iter().map(Question::text).collect();
        let race = rivals.race(work, &queries, &questions)?;
        for (query, (own, stock)) in
            queries.iter().zip(race.own.answers.iter().zip(&race.stock.answers))
        {
            report.check(own == stock, || format!("`{query}`: boghum {own:?}, tantivy {stock:?}"));
        }
        race.print(work, kind.title(), &queries);
        report.chart(format!("{}, against tantivy", kind.title()), race.ratio());
        races.push((kind, race));
    }
    let mean = geometric_mean(races.iter().map(|(_, race)| race.ratio()));
    let pooled = geometric_mean(races.iter().map(|(_, race)| race.lead_over(&race.pooled)));
    row(["Geometric mean", "", "", ""]
        .map(String::from)
        .into_iter()
        .chain([mean, pooled].map(times)));
    if let Some((_, first)) = races.first() {
        println!(
            "\nFrom a cold cache, opening and the first query take boghum {} ms and tantivy {} ms. \
             They have {} and {} segments.",
            milliseconds(rivals.own_opening + first.own.first_seconds),
            milliseconds(rivals.stock_opening + first.stock.first_seconds),
            rivals.archive.stats()?.segments,
            rivals.stock.segments(),
        );
    }
    report.at_least(format!("Queries against tantivy: mean of {} kinds", races.len()), mean, 2.0);
    for (name, is_phrase, target) in [("kind but phrases", false, 0.8), ("phrases", true, 0.5)] {
        let group = races.iter().filter(|(kind, _)| kind.is_phrase() == is_phrase);
        let slowest = least(group.map(|(_, race)| race.ratio()));
        if slowest.is_finite() {
            report.at_least(format!("Queries against tantivy: slowest {name}"), slowest, target);
        }
    }
    Ok(())
}

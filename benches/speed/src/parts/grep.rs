//! `grep -c` as a whole process, against `rg -cF` on the messages' texts.
//!
//! ripgrep searches a file on one thread. So boghum is timed both as a person would run it and with
//! `-j 1`, and each must reach the targets.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::commands::Commands;
use crate::report::{Measure, Report, geometric_mean, heading, least, milliseconds, row, times};
use crate::strings;
use crate::timing::{Run, median, race};
use crate::work::{Work, remake, remove};

const STRINGS_OF_A_KIND: usize = 16;
const KERNELS: [&str; 4] = ["portable", "avx2", "avx512", "neon"];
const COLUMNS: [&str; 8] = [
    "Strings",
    "Median hits",
    "ripgrep ms",
    "boghum ms",
    "boghum is",
    "Slowest",
    "-j 1",
    "No index",
];

struct StringKind {
    title: &'static str,
    strings: Vec<String>,
    measure: Measure,
    /// The least that the mean of the ratios may be.
    target: Option<f64>,
}

/// The seconds that each way of counting one string took.
struct Timing {
    string: String,
    hits: u64,
    ripgrep: f64,
    boghum: f64,
    one_thread: f64,
    no_index: f64,
}

impl Timing {
    fn ratio(&self) -> f64 {
        self.ripgrep / self.boghum
    }

    fn one_thread_ratio(&self) -> f64 {
        self.ripgrep / self.one_thread
    }
}

pub fn run(work: &Work, report: &mut Report) -> Result<()> {
    let kinds = kinds(work)?;
    let store = without_index(work)?;
    let commands = Commands::cold(work)?;
    let first = kinds.iter().flat_map(|kind| &kind.strings).next().context("there is no text")?;
    print_setting(&commands, first)?;

    heading("`grep -c` against `rg -cF`", &COLUMNS);
    let mut all = Vec::new();
    for StringKind { title, strings, measure, target } in kinds {
        let mut timings = Vec::new();
        for string in strings {
            let timing = time(&commands, &store, string, work.options.runs, report)?;
            if work.options.each {
                print_row(&format!("`{}`", timing.string), std::slice::from_ref(&timing));
            }
            timings.push(timing);
        }
        print_row(title, &timings);
        let name = format!("`grep -c`, {}, against ripgrep", title.to_lowercase());
        let mean = geometric_mean(timings.iter().map(Timing::ratio));
        report.figure(&name, mean, measure);
        if let Some(target) = target {
            report.at_least(name, mean, target);
            let one_thread = geometric_mean(timings.iter().map(Timing::one_thread_ratio));
            report.at_least("The same with `-j 1`", one_thread, target);
        }
        all.extend(timings);
    }
    if work.source.targets().is_some() {
        judge_slowest("`grep -c`", &all, Timing::ratio, report);
        judge_slowest("`grep -c -j 1`", &all, Timing::one_thread_ratio, report);
    }
    remove(&store)
}

fn kinds(work: &Work) -> Result<Vec<StringKind>> {
    let texts = work.sample_texts()?;
    let targets = work.source.targets();
    let mut kinds = vec![
        StringKind {
            title: "Words",
            strings: strings::words(&texts, 4..=30, STRINGS_OF_A_KIND),
            measure: Measure::ChartedSpeed,
            target: targets.as_ref().map(|targets| targets.grep_word),
        },
        StringKind {
            title: "Words of up to three letters",
            strings: strings::words(&texts, ..4, STRINGS_OF_A_KIND),
            measure: Measure::Speed,
            target: None,
        },
        StringKind {
            title: "Two words",
            strings: strings::word_pairs(&texts, STRINGS_OF_A_KIND),
            measure: Measure::ChartedSpeed,
            target: targets.map(|_| 2.0),
        },
        StringKind {
            title: "Random substrings",
            strings: strings::substrings(&texts, STRINGS_OF_A_KIND),
            measure: Measure::ChartedSpeed,
            target: None,
        },
    ];
    if let Some(path) = &work.options.patterns {
        let strings = fs::read_to_string(path)?.lines().map(String::from).collect();
        let title = "The listed patterns";
        kinds.push(StringKind { title, strings, measure: Measure::Speed, target: None });
    }
    kinds.retain(|kind| !kind.strings.is_empty());
    Ok(kinds)
}

/// The archive's store alone, so that every string has to be scanned for.
fn without_index(work: &Work) -> Result<PathBuf> {
    let store = work.archive_path().with_extension("store");
    remake(&store, |store| {
        fs::create_dir(store)?;
        for entry in fs::read_dir(work.archive()?)?.flatten().filter(|entry| entry.path().is_file())
        {
            fs::hard_link(entry.path(), store.join(entry.file_name()))?;
        }
        Ok(())
    })?;
    Ok(store)
}

/// Prints the first count's time, from a cold cache, and what bounds all the others.
fn print_setting(commands: &Commands, string: &str) -> Result<()> {
    let peer = commands.ripgrep_count(string).once()?.seconds;
    let own = commands.grep_count(string).once()?.seconds;
    let version = commands.ripgrep.clone().arg("-V").once()?.output;
    let start = race(&[commands.boghum.clone().arg("--version"), Run::new("true")], 21)?;
    let mut kernels = KERNELS.to_vec();
    kernels.retain(|kernel| commands.grep_count(string).kernel(kernel).once().is_ok());
    println!(
        "\nFrom a cold cache, the first count takes boghum {} ms and {} {} ms. Starting boghum takes \
         {} ms, and starting `true` {} ms. This processor can run the kernels {}.",
        milliseconds(own),
        version.trim(),
        milliseconds(peer),
        milliseconds(start[0].seconds),
        milliseconds(start[1].seconds),
        kernels.join(", "),
    );
    Ok(())
}

fn time(
    commands: &Commands,
    store: &Path,
    string: String,
    runs: usize,
    report: &mut Report,
) -> Result<Timing> {
    let ways = [
        commands.ripgrep_count(&string),
        commands.grep_count(&string),
        commands.grep_count(&string).args(["-j", "1"]),
        commands.boghum.clone().args(["grep", "-c", "-e", &string]).arg(store),
    ];
    let timed = race(&ways, runs)?;
    let counts = Vec::from_iter(timed.iter().map(|timed| timed.count()));
    let agree = counts.iter().all(|&count| count == counts[0]);
    report.check(agree, || format!("the counts of {string:?} are {counts:?}"));
    Ok(Timing {
        string,
        hits: counts[0],
        ripgrep: timed[0].seconds,
        boghum: timed[1].seconds,
        one_thread: timed[2].seconds,
        no_index: timed[3].seconds,
    })
}

fn print_row(title: &str, timings: &[Timing]) {
    let mean = |value: fn(&Timing) -> f64| geometric_mean(timings.iter().map(value));
    row([
        title.into(),
        median(timings.iter().map(|timing| timing.hits as f64).collect()).to_string(),
        milliseconds(mean(|timing| timing.ripgrep)),
        milliseconds(mean(|timing| timing.boghum)),
        times(mean(Timing::ratio)),
        times(least(timings.iter().map(Timing::ratio))),
        times(mean(Timing::one_thread_ratio)),
        times(mean(|timing| timing.ripgrep / timing.no_index)),
    ]);
}

fn judge_slowest(command: &str, all: &[Timing], ratio: fn(&Timing) -> f64, report: &mut Report) {
    if let Some(slowest) = all.iter().min_by(|a, b| ratio(a).total_cmp(&ratio(b))) {
        let name = format!("{command} against ripgrep: the slowest string, {:?}", slowest.string);
        report.at_least(name, ratio(slowest), 1.0);
    }
}

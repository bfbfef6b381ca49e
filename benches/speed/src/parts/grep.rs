//! `grep -c` and `search` as whole processes, against `rg -cF` on the messages' texts.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::report::{Report, geometric_mean, heading, least, milliseconds, row, times};
use crate::sample::substrings;
use crate::timing::{Run, evict, race};
use crate::work::{Work, remake};
use crate::workload::{Kind, Question};

/// The two programs, and what each of them searches.
pub struct Commands {
    pub boghum: Run,
    pub ripgrep: Run,
    pub archive: PathBuf,
    pub texts: PathBuf,
    /// The programs' own files.
    programs: [PathBuf; 2],
}

impl Commands {
    /// Neither program's files are in the page cache afterwards.
    pub fn cold(work: &Work) -> Result<Commands> {
        let folders = std::env::var_os("PATH").unwrap_or_default();
        let mut places = std::env::split_paths(&folders).map(|folder| folder.join("rg"));
        let ripgrep = places.find(|path| path.is_file());
        let ripgrep = ripgrep.context("ripgrep is needed: cargo install --locked ripgrep")?;
        let commands = Commands {
            boghum: Run::new(work.boghum()?),
            ripgrep: Run::new(&ripgrep),
            archive: work.archive()?,
            texts: work.texts()?,
            programs: [work.boghum()?.into(), ripgrep],
        };
        commands.evict_boghum()?;
        evict(&commands.texts)?;
        evict(&commands.programs[1])?;
        Ok(commands)
    }

    fn evict_boghum(&self) -> Result<()> {
        evict(&self.archive)?;
        evict(&self.programs[0])
    }

    pub fn ripgrep_count(&self, string: &str) -> Run {
        self.ripgrep.clone().args(["-cF", "-e", string]).arg(&self.texts)
    }

    pub fn grep_count(&self, string: &str) -> Run {
        self.boghum.clone().args(["grep", "-c", "-e", string]).arg(&self.archive)
    }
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

/// The ways in which each string is counted.
const WAYS: [&str; 5] = ["grep -c", "AVX2", "-j 1", "No index", "No index, AVX2"];

pub fn counts(work: &Work, report: &mut Report) -> Result<()> {
    let (patterns, random) = (work.patterns()?, substrings(&work.sample_texts()?, 12));
    let (store, commands) = (without_index(work)?, Commands::cold(work)?);
    let first = patterns.first().context("there are no patterns")?;
    heading("The first count from a cold cache", &["Command", "ms"]);
    row([format!("`rg -cF {first}`"), milliseconds(commands.ripgrep_count(first).once()?.seconds)]);
    for string in [first].into_iter().chain(patterns.iter().find(|string| string.contains(' '))) {
        commands.evict_boghum()?;
        let seconds = commands.grep_count(string).once()?.seconds;
        row([format!("`grep -c {string}`"), milliseconds(seconds)]);
    }
    println!("\n{}", commands.ripgrep.clone().arg("-V").once()?.output.trim());
    let has_avx2 = commands.grep_count(first).kernel("avx2").once().is_ok();
    let avx2 = if has_avx2 { "avx2" } else { "" };

    let mut slowest = f64::INFINITY;
    for (title, strings) in [("the patterns", &patterns), ("random substrings", &random)] {
        let columns = [&["String", "Hits", "ripgrep ms", "boghum ms"][..], &WAYS].concat();
        heading(&format!("Counting {title}"), &columns);
        let mut all = Vec::new();
        for string in strings {
            let count = commands.grep_count(string);
            let scan = commands.boghum.clone().args(["grep", "-c", "-e", string]).arg(&store);
            let runs = [
                commands.ripgrep_count(string),
                count.clone(),
                count.clone().kernel(avx2),
                count.args(["-j", "1"]),
                scan.clone(),
                scan.kernel(avx2),
            ];
            let timed = race(&runs, work.options.runs)?;
            let counts: Vec<u64> = timed.iter().map(|timed| timed.count()).collect();
            let agree = counts.iter().all(|&count| count == counts[0]);
            report.check(agree, || format!("the counts of {string:?} are {counts:?}"));
            let ratios: [f64; 5] =
                std::array::from_fn(|way| timed[0].seconds / timed[way + 1].seconds);
            let seconds = [timed[0].seconds, timed[1].seconds].map(milliseconds);
            let cells = [format!("`{string}`"), counts[0].to_string()];
            row(cells.into_iter().chain(seconds).chain(ratios.map(times)));
            all.push(ratios);
        }
        let means: [f64; 5] =
            std::array::from_fn(|way| geometric_mean(all.iter().map(|row| row[way])));
        row(["Geometric mean", "", "", ""].map(String::from).into_iter().chain(means.map(times)));
        report.chart(format!("grep -c for {title}, against ripgrep"), means[0]);
        slowest = slowest.min(least(all.iter().map(|row| row[0])));
        if std::ptr::eq(strings, &patterns) {
            report.at_least("`grep -c` against ripgrep: mean of the patterns", means[0], 10.0);
            if has_avx2 {
                report.at_least("The same with the AVX2 kernel", means[1], 8.0);
            }
        }
    }
    if !has_avx2 {
        println!("\nThis processor has no AVX2, so those columns show the default kernel.");
    }
    report.at_least("`grep -c` against ripgrep: slowest string", slowest, 3.0);
    crate::work::remove(&store)
}

pub fn searches(work: &Work, report: &mut Report) -> Result<()> {
    let mut listed = work.patterns()?;
    listed.retain(|word| word.chars().all(char::is_alphanumeric));
    let bare = work.questions()?.into_iter().filter(|asked| asked.kind == Kind::Bare);
    let drawn: Vec<String> = bare.map(|asked| Question::text(&asked)).collect();
    let commands = Commands::cold(work)?;
    let search = |word: &str| commands.boghum.clone().args(["search", word]).arg(&commands.archive);
    let cold = search(&drawn[0]).once()?.seconds;
    for (title, words) in [("the patterns' words", listed), ("words of running text", drawn)] {
        let columns = ["Word", "Hits", "ripgrep ms", "boghum ms", "boghum is"];
        heading(&format!("`search` for {title}"), &columns);
        let mut ratios = Vec::new();
        for word in &words {
            let timed = race(&[commands.ripgrep_count(word), search(word)], work.options.runs)?;
            let hits = search(word).arg("-c").once()?.count();
            let whole = commands.ripgrep_count(&format!(" {word} ")).once()?.count();
            report.check(hits >= whole && (timed[1].bytes > 0) == (hits > 0), || {
                format!("`search {word}` finds {hits}, but it stands whole in {whole} messages")
            });
            let (peer, own) = (timed[0].seconds, timed[1].seconds);
            row([
                word.clone(),
                hits.to_string(),
                milliseconds(peer),
                milliseconds(own),
                times(peer / own),
            ]);
            ratios.push(peer / own);
        }
        let mean = geometric_mean(ratios);
        row(["Geometric mean", "", "", ""].map(String::from).into_iter().chain([times(mean)]));
        report.chart(format!("search for {title}, against ripgrep"), mean);
        report.at_least(format!("`search` against ripgrep: mean of {title}"), mean, 10.0);
    }
    let start = race(&[commands.boghum.clone().arg("--version"), Run::new("true")], 21)?;
    println!(
        "\nThe first search from a cold cache takes {} ms. Starting boghum takes {} ms, and \
         starting `true` {} ms.",
        milliseconds(cold),
        milliseconds(start[0].seconds),
        milliseconds(start[1].seconds)
    );
    Ok(())
}

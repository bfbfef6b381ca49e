//! Imports a made-up export and its first tenth, and compares their times. It runs on Linux.
//!
//! It fails if the whole takes more than 13 times as long as the tenth, if either goes past
//! `--memory`, or if a message is missing.

mod exports;

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use exports::{App, Talk};

const USAGE: &str = "usage: BOGHUM TEXT telegram|facebook MEGABYTES MEMORY_IN_MIB";
const MAX_RATIO: f64 = 13.0;
const RUNS: usize = 3;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct Run {
    seconds: f64,
    peak_mib: u64,
}

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let [boghum, text, app, megabytes, memory] = &args[..] else { return Err(USAGE.into()) };
    let app = match app.as_str() {
        "telegram" => App::TelegramHtml,
        "facebook" => App::Facebook,
        _ => return Err(USAGE.into()),
    };
    let (bytes, memory) = (megabytes.parse::<u64>()? * 1_000_000, memory.parse::<u64>()?);
    let text = fs::read_to_string(text)?;
    let mut medians = Vec::new();
    for bytes in [bytes / 10, bytes] {
        let export = tempfile::tempdir()?;
        let messages =
            app.write(export.path(), bytes, Talk::new(&text).ok_or("TEXT has no words")?)?;
        let runs = (0..RUNS).map(|_| import(boghum, export.path(), memory, messages));
        let mut runs = runs.collect::<Result<Vec<Run>>>()?;
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let peak = runs.iter().map(|run| run.peak_mib).max().unwrap_or_default();
        let (megabytes, seconds) = (bytes / 1_000_000, runs[RUNS / 2].seconds);
        println!("{megabytes} MB, {messages} messages: {seconds:.2} s, at most {peak} MiB");
        if peak > memory {
            return Err("that is past --memory".into());
        }
        medians.push(seconds);
    }
    let ratio = medians[1] / medians[0];
    println!("The whole took {ratio:.1} times as long as its first tenth");
    if ratio > MAX_RATIO { Err(format!("that is more than {MAX_RATIO}").into()) } else { Ok(()) }
}

/// Imports `export` into a new archive, which must then hold so many `messages`.
fn import(boghum: &str, export: &Path, memory: u64, messages: u64) -> Result<Run> {
    let archive = tempfile::tempdir()?;
    let mut command = Command::new(boghum);
    command.arg("index").args([archive.path(), export]).arg(format!("--memory={memory}M"));
    let start = Instant::now();
    let mut child = command.stderr(Stdio::piped()).spawn()?;
    let mut peak_mib = 0;
    while child.try_wait()?.is_none() {
        peak_mib = peak_mib.max(resident_mib(child.id()).unwrap_or(0));
        std::thread::sleep(Duration::from_millis(5));
    }
    let seconds = start.elapsed().as_secs_f64();
    let said = String::from_utf8(child.wait_with_output()?.stderr)?;
    if !said.replace(',', "").starts_with(&format!("Added {messages} messages")) || peak_mib == 0 {
        return Err(
            format!("{messages} messages were to be added, and memory sampled: {said}").into()
        );
    }
    Ok(Run { seconds, peak_mib })
}

/// Resident memory without mapped files, which is what `--memory` limits.
fn resident_mib(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("RssAnon:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()?.div_ceil(1024))
}

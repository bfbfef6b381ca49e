//! Printing many hits, and grep's other flags, against ripgrep with the same flags.

use std::fs::{self, File};

use anyhow::{Result, ensure};

use super::commands::Commands;
use crate::report::{Measure, Report, heading, least, milliseconds, row, times};
use crate::strings::{substrings, words};
use crate::timing::{Timed, race};
use crate::work::{Work, kept, size};

const COLUMNS: [&str; 5] = ["Case", "Hits", "ripgrep ms", "boghum ms", "boghum is"];

/// Prints the row of a race between ripgrep and boghum, and gives the ratio.
fn print(name: &str, hits: u64, timed: &[Timed]) -> f64 {
    let peer = timed[0].seconds;
    let own = timed[1].seconds;
    row([name.into(), hits.to_string(), milliseconds(peer), milliseconds(own), times(peer / own)]);
    peer / own
}

fn race_flags(commands: &Commands, flags: &[&str], runs: usize) -> Result<Vec<Timed>> {
    let own = commands.boghum.clone().args(["grep", "-E"]).args(flags).arg(&commands.archive);
    race(&[commands.ripgrep.clone().args(flags).arg(&commands.texts), own], runs)
}

/// Of some substrings with a space and some without, the one of each whose hits are nearest to a
/// tenth of the messages.
fn common_strings(sample: &[String]) -> Vec<String> {
    let part = &sample[..sample.len().min(10_000)];
    let distance = |string: &String| {
        part.iter().filter(|message| message.contains(string)).count().abs_diff(part.len() / 10)
    };
    let (spaced, unspaced): (Vec<_>, Vec<_>) = substrings(sample, 2000)
        .into_iter()
        .filter(|string| string.len() < 10)
        .partition(|string| string.contains(' '));
    [unspaced, spaced].into_iter().filter_map(|all| all.into_iter().min_by_key(distance)).collect()
}

pub fn printing(work: &Work, report: &mut Report) -> Result<()> {
    let strings = common_strings(&work.sample_texts()?);
    let commands = Commands::cold(work)?;
    heading("Printing a tenth of the messages", &COLUMNS);
    let mut ratios = Vec::new();
    for string in &strings {
        let timed = race_flags(&commands, &["-F", "-e", string], work.options.runs)?;
        let agree = timed[0].bytes == timed[1].bytes;
        report.check(agree, || format!("the hits of {string:?} are printed at different lengths"));
        let hits = commands.ripgrep_count(string).once()?.count();
        ratios.push(print(&format!("`grep '{string}'`"), hits, &timed));
    }
    // This does more than ripgrep: it ranks the hits, and shows each one's id, date, chat and sender.
    for string in strings.iter().filter(|string| string.chars().all(char::is_alphabetic)) {
        let search = commands.search(&format!("*{string}*"));
        let ripgrep = commands.ripgrep.clone().args(["-F", "-e", string]).arg(&commands.texts);
        let timed = race(&[ripgrep, search.clone().arg("--limit=0")], work.options.runs.min(3))?;
        print(
            &format!("`search --limit 0 '*{string}*'`"),
            search.arg("-c").once()?.count(),
            &timed,
        );
    }
    report.figure("Printing with `grep`, against ripgrep", least(ratios), Measure::Speed);
    Ok(())
}

pub fn others(work: &Work, report: &mut Report) -> Result<()> {
    let drawn = words(&work.sample_texts()?, 4..=30, 1000);
    ensure!(drawn.len() >= 2, "the text has too few words");
    let list = work.path("words.txt");
    fs::write(&list, drawn.join("\n"))?;
    let list = list.to_string_lossy();
    let literal = |place: usize| &*drawn[place];
    let either = format!(r"({}|{})\w+", literal(0), literal(1));
    let cases: [(&str, &[&str]); 7] = [
        ("-f, 1,000 words", &["-cF", "-f", &list]),
        ("-i, with letters that have case", &["-cF", "-i", "-e", "iPhone"]),
        ("-i, a word", &["-cF", "-i", "-e", literal(0)]),
        ("-w, a word", &["-cF", "-w", "-e", literal(0)]),
        (r"-E, `(first|second)\w+`", &["-c", "-e", &either]),
        (r"-E, `[0-9]{4}-\w+`", &["-c", "-e", r"[0-9]{4}-\w+"]),
        (r"-E, `\w{25}`", &["-c", "-e", r"\w{25}"]),
    ];
    let commands = Commands::cold(work)?;
    heading("Other flags", &COLUMNS);
    for (name, flags) in cases {
        let timed = race_flags(&commands, flags, work.options.runs.min(3))?;
        let peer = timed[0].count();
        let own = timed[1].count();
        report.check(peer == own, || format!("{name}: ripgrep counts {peer}, and boghum {own}"));
        let ratio = print(name, own, &timed);
        report.figure(format!("`grep` {name}, against ripgrep"), ratio, Measure::Speed);
    }
    let packed = kept(work.path("texts.zst"), |path| {
        Ok(zstd::stream::copy_encode(File::open(&commands.texts)?, File::create(path)?, 3)?)
    })?;
    let unpacking = commands.ripgrep.clone().args(["-zcF", "-e", literal(0)]).arg(&packed);
    let timed = race(&[unpacking, commands.grep_count(literal(0))], 1)?;
    let agree = timed[0].count() == timed[1].count();
    report.check(agree, || "`rg -z` counts otherwise; it needs the zstd command".into());
    let share = size(&packed)? as f64 / size(&commands.texts)? as f64;
    print(&format!("`rg -z` on zstd ({share:.2} of the text)"), timed[1].count(), &timed);
    Ok(())
}

//! `boghum grep` against ripgrep on the plain text.

use std::fs::{self, File};
use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::index::size;
use crate::sample::{substrings, words};
use crate::timing::{Run, geometric_mean, heading, race, row, threads};
use crate::{Ratio, Setup};

/// The archive's store alone, so that every pattern has to be scanned for.
fn without_index(setup: &Setup) -> Result<PathBuf> {
    let store = setup.work.join("store");
    if store.exists() {
        fs::remove_dir_all(&store)?;
    }
    fs::create_dir(&store)?;
    for entry in fs::read_dir(setup.archive())?.flatten().filter(|entry| entry.path().is_file()) {
        fs::hard_link(entry.path(), store.join(entry.file_name()))?;
    }
    Ok(store)
}

pub fn counts(setup: &Setup) -> Result<Vec<Ratio>> {
    let store = without_index(setup)?;
    let count = Run::new(&setup.boghum).args(["grep", "-c"]);
    let mut ways = vec![("grep -c", count.clone().arg(setup.archive()))];
    ways.push(("-j 1", ways[0].1.clone().args(["-j", "1"])));
    ways.push(("scan only", count.arg(&store)));
    if ways[0].1.clone().kernel("avx2").args(["-e", "a"]).once().is_ok() {
        ways.push(("AVX2", ways[0].1.clone().kernel("avx2")));
        ways.push(("AVX2, scan only", ways[2].1.clone().kernel("avx2")));
    }
    let mut ratios = Vec::new();
    let mut fastest_scan = f64::MAX;
    for (title, patterns) in
        [("patterns", &setup.patterns), ("random substrings", &substrings(&setup.sample, 12))]
    {
        let columns =
            ["Pattern", "Hits", "ripgrep ms"].into_iter().chain(ways.iter().map(|way| way.0));
        heading(&format!("Counting {title}"), &columns.collect::<Vec<_>>());
        let mut all = Vec::new();
        for pattern in patterns {
            let commands = [Run::new("rg").arg("-cF").arg(&setup.text)]
                .into_iter()
                .chain(ways.iter().map(|way| way.1.clone()));
            let times = race(
                &commands.map(|run| run.args(["-e", pattern])).collect::<Vec<_>>(),
                setup.runs,
            )?;
            ensure!(
                times.iter().all(|timed| timed.count() == times[0].count()),
                "the counts of {pattern:?} differ"
            );
            fastest_scan = fastest_scan.min(times[3].seconds);
            let ratios: Vec<f64> =
                times[1..].iter().map(|own| times[0].seconds / own.seconds).collect();
            let cells =
                [format!("`{pattern}`"), times[0].count().to_string(), times[0].milliseconds()];
            row(cells.into_iter().chain(ratios.iter().map(|ratio| format!("{ratio:.1}×"))));
            all.push(ratios);
        }
        let means: Vec<f64> =
            (0..ways.len()).map(|way| geometric_mean(all.iter().map(|row| row[way]))).collect();
        row(["Geometric mean", "", ""]
            .map(String::from)
            .into_iter()
            .chain(means.iter().map(|mean| format!("{mean:.1}×"))));
        let name = |way: usize| {
            if way == 0 { format!("grep -c, {title}") } else { format!("grep -c, {}", ways[way].0) }
        };
        let charted = if ratios.is_empty() { means.len().min(4) } else { 1 };
        ratios.extend(means.iter().enumerate().take(charted).map(|(way, &mean)| (name(way), mean)));
    }
    let bytes = size(&store)?;
    println!(
        "\nThe fastest scan, start-up included, reads the store at {:.1} GB/s. Merely reading as much memory goes at {:.1} GB/s.",
        bytes as f64 / fastest_scan / 1e9,
        bandwidth(bytes as usize) / 1e9,
    );
    Ok(ratios)
}

/// The bytes a second at which all threads together can look through memory for a byte.
fn bandwidth(bytes: usize) -> f64 {
    let memory = vec![1u8; bytes];
    let pass = |_| {
        let start = Instant::now();
        std::thread::scope(|scope| {
            for part in memory.chunks(bytes.div_ceil(threads())) {
                scope.spawn(move || black_box(memchr::memchr(0, black_box(part))));
            }
        });
        bytes as f64 / start.elapsed().as_secs_f64()
    };
    (0..9).map(pass).fold(0.0, f64::max)
}

pub fn flags(setup: &Setup) -> Result<Vec<Ratio>> {
    let list = setup.work.join("words.txt");
    fs::write(&list, words(&setup.sample, 1000).join("\n"))?;
    let list = list.to_string_lossy();
    let literal = |place: usize| &*setup.patterns[place % setup.patterns.len()];
    let either = format!(r"({}|{})\w+", literal(0), literal(1));
    let common = common_word(setup)?;
    let cases: [(&str, &[&str]); 8] = [
        ("-f, 1,000 words", &["-cF", "-f", &list]),
        ("-i, with letters that have case", &["-cF", "-i", "-e", "iPhone"]),
        ("-i, the first pattern", &["-cF", "-i", "-e", literal(0)]),
        ("-w, the first pattern", &["-cF", "-w", "-e", literal(0)]),
        (r"-E, `(first|second)\w+`", &["-c", "-e", &either]),
        (r"-E, `[0-9]{4}-\w+`", &["-c", "-e", r"[0-9]{4}-\w+"]),
        (r"-E, `\w{25}`", &["-c", "-e", r"\w{25}"]),
        ("printing the hits of a common string", &["-F", "-e", &common.0]),
    ];
    heading("Other flags", &["Case", "Hits", "ripgrep ms", "boghum ms", "boghum is"]);
    let mut ratios = Vec::new();
    for (name, words) in cases {
        let own = Run::new(&setup.boghum).args(["grep", "-E"]).args(words).arg(setup.archive());
        let times = race(&[Run::new("rg").args(words).arg(&setup.text), own], setup.runs.min(3))?;
        ensure!(
            (times[0].count(), times[0].bytes) == (times[1].count(), times[1].bytes)
                || times[0].bytes + times[1].count() == 0,
            "{name}: the answers differ"
        );
        let (hits, ratio) = (
            if words[0] == "-F" { common.1 } else { times[0].count() },
            times[0].seconds / times[1].seconds,
        );
        row([
            name.into(),
            hits.to_string(),
            times[0].milliseconds(),
            times[1].milliseconds(),
            format!("{ratio:.1}×"),
        ]);
        ratios.push((format!("grep {}", name.replace('`', "")), ratio));
    }
    let packed = setup.work.join("text.zst");
    zstd::stream::copy_encode(File::open(&setup.text)?, File::create(&packed)?, 3)?;
    let own = Run::new(&setup.boghum).args(["grep", "-c", "-e", literal(0)]).arg(setup.archive());
    let times = race(&[Run::new("rg").args(["-zcF", "-e", literal(0)]).arg(&packed), own], 1)?;
    ensure!(times[0].count() == times[1].count(), "`rg -z` disagrees; it needs the zstd command");
    let name = format!(
        "`rg -z` on zstd ({:.2} of the text)",
        size(&packed)? as f64 / size(&setup.text)? as f64
    );
    let ratio = format!("{:.0}×", times[0].seconds / times[1].seconds);
    row([
        name,
        times[0].count().to_string(),
        times[0].milliseconds(),
        times[1].milliseconds(),
        ratio,
    ]);
    Ok(ratios)
}

/// Of some substrings, the one whose hits are nearest to a sixth of the messages, and their number.
/// In a gigabyte of short messages that is a million.
fn common_word(setup: &Setup) -> Result<(String, u64)> {
    let part = &setup.sample[..setup.sample.len().min(20_000)];
    let distance = |text: &String| {
        part.iter().filter(|message| message.contains(text)).count().abs_diff(part.len() / 6)
    };
    let text = substrings(&setup.sample, 600).into_iter().min_by_key(distance).unwrap_or_default();
    let hits = Run::new("rg").args(["-cF", "-e", &text]).arg(&setup.text).once()?.count();
    Ok((text, hits))
}

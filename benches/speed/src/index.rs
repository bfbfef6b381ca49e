//! Building an index, and ranked search in it.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Result, ensure};

use crate::sample::messages;
use crate::timing::{Run, Timed, geometric_mean, heading, race, row};
use crate::{Ratio, Setup};

const PEERS: [(&str, &str); 2] = [("tantivy", "tantivy"), ("SQLite FTS5", "fts5")];

fn clear(folder: &Path) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    Ok(fs::create_dir(folder)?)
}

pub fn size(path: &Path) -> Result<u64> {
    if path.is_file() {
        return Ok(path.metadata()?.len());
    }
    fs::read_dir(path)?.map(|entry| size(&entry?.path())).sum()
}

pub fn build(setup: &Setup, text: &Path, archive: &Path) -> Result<Timed> {
    clear(archive)?;
    Run::new(&setup.boghum).arg("index").args([archive, text]).args(["--lang", &setup.lang]).once()
}

fn peer(setup: &Setup, name: &str, verb: &str) -> Result<Run> {
    Ok(Run::new(std::env::current_exe()?).arg(format!("{name}-{verb}")).arg(setup.work.join(name)))
}

pub fn compare(setup: &Setup) -> Result<Vec<Ratio>> {
    let (bytes, tenth) = (size(&setup.text)?, setup.work.join("tenth.txt"));
    // This pass also puts the text in the page cache.
    let (mut part, mut count, mut read) = (BufWriter::new(File::create(&tenth)?), 0, 0);
    for message in messages(&setup.text)? {
        let message = message?;
        (count, read) = (count + 1, read + message.len() as u64 + 1);
        if read <= bytes / 10 {
            writeln!(part, "{message}")?;
        }
    }
    part.flush()?;

    heading("Indexing", &["Program", "Seconds", "boghum is", "Peak MB", "Size, of the text"]);
    let print = |name: &str, timed: &Timed, own: &Timed, folder: &Path| {
        let ratio = timed.seconds / own.seconds;
        let (memory, share) = (timed.peak_memory / 1_000_000, size(folder)? as f64 / bytes as f64);
        row([
            name.into(),
            format!("{:.2}", timed.seconds),
            format!("{ratio:.1}×"),
            memory.to_string(),
            format!("{share:.2}"),
        ]);
        anyhow::Ok((format!("index, against {name}"), ratio))
    };
    let small = build(setup, &tenth, &setup.archive())?;
    let own = build(setup, &setup.text, &setup.archive())?;
    let stored =
        Run::new(&setup.boghum).args(["grep", "-c", ""]).arg(setup.archive()).once()?.count();
    ensure!(stored == count, "boghum stored {stored} of {count} messages");
    print("boghum", &own, &own, &setup.archive())?;
    let mut ratios = Vec::new();
    for (title, name) in PEERS {
        clear(&setup.work.join(name))?;
        let timed = peer(setup, name, "index")?.arg(&setup.text).once()?;
        ensure!(timed.count() == count, "{title} stored {} of {count} messages", timed.count());
        ratios.push(print(title, &timed, &own, &setup.work.join(name))?);
    }
    println!(
        "\nThe whole text takes boghum {:.1} times as long as its first tenth.",
        own.seconds / small.seconds
    );
    Ok(ratios)
}

pub fn searches(setup: &Setup) -> Result<Vec<Ratio>> {
    // The peers' indexes exist if the indexing part has been run.
    let peers: Vec<_> =
        PEERS.into_iter().filter(|(_, name)| setup.work.join(name).exists()).collect();
    let columns =
        ["Word", "Hits", "boghum ms", "ripgrep"].into_iter().chain(peers.iter().map(|peer| peer.0));
    heading("The ten best hits", &columns.collect::<Vec<_>>());
    let mut all = Vec::new();
    for word in setup.patterns.iter().filter(|word| word.chars().all(char::is_alphanumeric)) {
        let search = Run::new(&setup.boghum).args(["search", word]).arg(setup.archive());
        let scan = Run::new("rg").args(["-cF", word]).arg(&setup.text);
        let (hits, whole) =
            (search.clone().arg("-c").once()?.count(), scan.clone().arg("-w").once()?.count());
        ensure!(
            hits >= whole,
            "{word}: search finds {hits}, but it stands whole in {whole} messages"
        );
        let mut commands = vec![search, scan];
        for (_, name) in &peers {
            commands.push(peer(setup, name, "search")?.arg(word));
        }
        let times = race(&commands, setup.runs)?;
        let ratios: Vec<f64> =
            times[1..].iter().map(|peer| peer.seconds / times[0].seconds).collect();
        let cells = [word.clone(), hits.to_string(), times[0].milliseconds()];
        row(cells.into_iter().chain(ratios.iter().map(|ratio| format!("{ratio:.1}×"))));
        all.push(ratios);
    }
    let names = ["ripgrep's scan"].into_iter().chain(peers.iter().map(|peer| peer.0));
    let mean = |(column, name)| {
        (
            format!("search, against {name}"),
            geometric_mean(all.iter().map(|row: &Vec<f64>| row[column])),
        )
    };
    let means: Vec<Ratio> = names.enumerate().map(mean).collect();
    row(["Geometric mean", "", ""]
        .map(String::from)
        .into_iter()
        .chain(means.iter().map(|mean| format!("{:.1}×", mean.1))));
    let start = race(&[Run::new(&setup.boghum).arg("--version"), Run::new("true")], setup.runs)?;
    println!(
        "\nStarting boghum takes {} ms, and starting `true` {} ms.",
        start[0].milliseconds(),
        start[1].milliseconds()
    );
    Ok(means)
}

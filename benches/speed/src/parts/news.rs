//! A small file of real text: indexing, size and `search`, beside tantivy and SQLite FTS5.

use std::path::Path;

use anyhow::Result;

use crate::peers;
use crate::report::{Report, geometric_mean, heading, milliseconds, row};
use crate::sample::{first_messages, messages, words};
use crate::timing::{Run, evict, race};
use crate::work::{Work, remove, size};

pub fn run(work: &Work, news: &Path, report: &mut Report) -> Result<()> {
    let (mut count, mut text) = (0, 0);
    for message in messages(news)? {
        (count, text) = (count + 1, text + message?.len());
    }
    let names = ["boghum", "tantivy", "SQLite FTS5"];
    let paths = ["news-archive", "news-tantivy", "news-fts5"].map(|name| work.path(name));
    let boghum = Run::new(work.boghum()?);
    let indexers = [
        boghum.clone().args(["index", "--lang", &work.options.news_lang]),
        peers::command("tantivy-lines")?,
        peers::command("fts5-lines")?,
    ];
    let mut indexed = Vec::new();
    for (indexer, path) in indexers.into_iter().zip(&paths) {
        remove(path)?;
        indexed.push(indexer.args([path, news]).watching_memory().once()?);
        evict(path)?;
    }
    let own = boghum.clone().args(["grep", "-c", ""]).arg(&paths[0]).once()?;
    let stored = [&own, &indexed[1], &indexed[2]].map(|timed| timed.count());
    report.check(stored == [count; 3], || format!("of {count} lines, {names:?} store {stored:?}"));

    let mut searched = Vec::new();
    for word in words(&first_messages(news)?, 12) {
        let commands = [
            boghum.clone().args(["search", &word]).arg(&paths[0]),
            peers::command("tantivy-search")?.arg(&paths[1]).arg(&word),
            peers::command("fts5-search")?.arg(&paths[2]).arg(&word),
        ];
        let timed = race(&commands, work.options.runs)?;
        report.check(timed[0].bytes > 0, || format!("`{word}` is not found in the news"));
        searched.push(timed);
    }
    let columns = ["Program", "Indexing, s", "Peak MiB", "Size, of the text", "A search, ms"];
    heading("Real text", &columns);
    let share = |place: usize| anyhow::Ok(size(&paths[place])? as f64 / text as f64);
    for (place, name) in names.into_iter().enumerate() {
        row([
            name.into(),
            format!("{:.2}", indexed[place].seconds),
            (indexed[place].peak_allocated >> 20).to_string(),
            format!("{:.3}", share(place)?),
            milliseconds(geometric_mean(searched.iter().map(|timed| timed[place].seconds))),
        ]);
    }
    report.at_most("The news' archive, of its text", share(0)?, 0.43);
    Ok(())
}

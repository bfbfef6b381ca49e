//! The size of the archive, against the text and tantivy's index.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::report::{Measure, Report, heading, row};
use crate::timing::Run;
use crate::work::{Work, remove, size};

const RUSSIAN_BYTES: usize = 400_000;

pub fn run(work: &Work, report: &mut Report) -> Result<()> {
    let totals = work.totals()?;
    let text = totals.text_bytes as f64;
    let own = size(&work.archive()?)? as f64;
    let tantivy = size(&work.tantivy()?)? as f64;
    heading("Size", &["What", "MB", "Of the text"]);
    let texts = format!("The texts of {} messages", totals.messages);
    for (name, bytes) in [(&*texts, text), ("boghum", own), ("tantivy", tantivy)] {
        row([name.into(), format!("{:.1}", bytes / 1e6), format!("{:.3}", bytes / text)]);
    }
    report.figure("The archive, of the text", own / text, Measure::Size);
    report.figure("The archive, of tantivy's index", own / tantivy, Measure::Size);
    if let Some(targets) = work.source.targets() {
        report.at_most("The archive, of the text", own / text, targets.size);
    }
    report.at_most("The archive, of tantivy's index", own / tantivy, 1.0);
    if let Some(path) = &work.options.russian {
        let share = russian_share(work, path)?;
        report.at_most("0.4 MB of Russian with no flags, of its text", share, 1.5);
    }
    Ok(())
}

/// A small import in another language than the default one, which the built-in table does not suit.
fn russian_share(work: &Work, russian: &Path) -> Result<f64> {
    let all = fs::read_to_string(russian)?;
    let mut lines = Vec::new();
    let mut text_bytes = 0;
    for line in all.lines().filter(|line| !line.trim().is_empty()) {
        if text_bytes < RUSSIAN_BYTES {
            lines.push(line);
            text_bytes += line.len();
        }
    }
    ensure!(text_bytes >= RUSSIAN_BYTES, "{} has less than 0.4 MB of text", russian.display());

    let input = work.path("russian.txt");
    let archive = work.path("russian-archive");
    fs::write(&input, lines.join("\n") + "\n")?;
    remove(&archive)?;
    Run::new(work.boghum()?).arg("index").args([&archive, &input]).once()?;
    Ok(size(&archive)? as f64 / text_bytes as f64)
}

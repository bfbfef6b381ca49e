//! `search` as a whole process: for a bare word against ripgrep, and for a star against `grep`.

use anyhow::Result;
use boghum::Language;

use super::commands::Commands;
use crate::questions::Kind;
use crate::report::{Measure, Report, geometric_mean, heading, least, milliseconds, row, times};
use crate::source::Source;
use crate::timing::race;
use crate::work::Work;

/// "House". No order of a dictionary brings together the words that end in it.
const ENDING: &str = "خانا";

pub fn words(work: &Work, report: &mut Report) -> Result<()> {
    let bare = work.questions()?.into_iter().filter(|question| question.kind == Kind::Bare);
    let commands = Commands::cold(work)?;
    let mut ratios = Vec::new();
    for word in bare.map(|question| question.text()) {
        let search = commands.search(&word);
        let timed = race(&[commands.ripgrep_count(&word), search.clone()], work.options.runs)?;
        let hits = search.arg("-c").once()?.count();
        let whole = commands.ripgrep_count(&format!(" {word} ")).once()?.count();
        report.check(hits >= whole && (timed[1].bytes > 0) == (hits > 0), || {
            format!("`search {word}` finds {hits}, but it stands whole in {whole} messages")
        });
        ratios.push(timed[0].seconds / timed[1].seconds);
    }
    let mean = geometric_mean(ratios.iter().copied());
    println!(
        "\nPrinting the ten best hits with `search WORD` is {} as fast as `rg -cF WORD` in the mean, \
         and {} for the slowest word.",
        times(mean),
        times(least(ratios))
    );
    report.figure("`search WORD`, against ripgrep", mean, Measure::Speed);
    Ok(())
}

pub fn star(work: &Work, report: &mut Report) -> Result<()> {
    if work.source.language() != Language::Uyghur {
        return Ok(());
    }
    let commands = Commands::cold(work)?;
    let star = format!("*{ENDING}");
    let ways = [
        commands.grep_count(ENDING),
        commands.search(&star).arg("-c"),
        commands.search(&star),
        commands.ripgrep_count(ENDING),
    ];
    // Two single times are compared, with no mean to steady them.
    let timed = race(&ways, 4 * work.options.runs)?;
    let [grep, count, best, ripgrep] = [&timed[0], &timed[1], &timed[2], &timed[3]];
    heading("A star before a word", &["Command", "Hits", "ms"]);
    for (command, hits, timed) in [
        (format!("grep -c {ENDING}"), grep.count(), grep),
        (format!("search -c '{star}'"), count.count(), count),
        (format!("search '{star}'"), count.count(), best),
    ] {
        row([format!("`{command}`"), hits.to_string(), milliseconds(timed.seconds)]);
    }
    report.check(grep.count() == ripgrep.count(), || format!("ripgrep counts {ENDING} otherwise"));
    let whole = commands.ripgrep_count(&format!("{ENDING} ")).once()?.count();
    report.check(count.count() >= whole, || {
        format!("`{star}` finds {}, but a word ends so in {whole} messages", count.count())
    });

    let name = format!("`search -c '{star}'`, against");
    report.figure(format!("{name} ripgrep"), ripgrep.seconds / count.seconds, Measure::Speed);
    if work.source == Source::Forum {
        report.at_least(format!("{name} `grep -c {ENDING}`"), grep.seconds / count.seconds, 1.0);
    }
    Ok(())
}

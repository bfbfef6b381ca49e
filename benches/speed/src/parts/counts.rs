//! The list of chats, and the counts by chat, sender and day, against a ranked search.

use anyhow::Result;
use boghum::{Archive, Query};

use crate::peers::FIRST_HITS;
use crate::report::{Report, geometric_mean, heading, milliseconds, row};
use crate::timing::{evict, race_calls};
use crate::work::Work;
use crate::workload::{Kind, Question};

/// Each may take as long as this many ranked searches for the same word.
const SEARCHES: f64 = 3.0;

pub fn run(work: &Work, report: &mut Report) -> Result<()> {
    let (all, path) = (work.questions()?, work.archive()?);
    evict(&path)?;
    let (archive, zone) = (Archive::open(path)?, "Europe/Berlin".parse()?);
    let quoted =
        Vec::from_iter(all.iter().filter(|it| it.kind == Kind::Common).map(Question::text));
    let bare = quoted.iter().map(|word| word.replace('"', "")).collect();
    heading("Counts, each with its search", &["What", "ms", "In ranked searches"]);
    for (kind, words) in [("a common word", quoted), ("a common bare word", bare)] {
        let search = |at: usize| archive.search(&words[at].parse()?);
        let total = |counts: Vec<(String, u64)>| counts.iter().map(|(_, count)| count).sum::<u64>();
        let [ranked, chats, by_chat, by_sender, by_day] = race_calls(
            [
                &|at| Ok(search(at).and_then(|found| found.top(FIRST_HITS).map(|_| found.count()))?),
                &|_| {
                    Ok(archive
                        .search(&Query::everything())?
                        .chats()?
                        .iter()
                        .map(|it| it.count)
                        .sum())
                },
                &|at| Ok(total(search(at)?.count_by_chat()?)),
                &|at| Ok(total(search(at)?.count_by_sender()?)),
                &|at| Ok(search(at)?.days_in(&zone)?.iter().map(|(_, count)| count).sum()),
            ],
            words.len(),
            work.options.runs,
        )?;
        let (unit, everything) =
            (geometric_mean(ranked.seconds), vec![work.totals()?.messages; words.len()]);
        row([format!("A ranked search for {kind}"), milliseconds(unit), "1.0".into()]);
        for (title, counted, right) in [
            ("The list of chats", chats, &everything),
            ("Its hits by chat", by_chat, &ranked.answers),
            ("Its hits by sender", by_sender, &ranked.answers),
            ("Its hits by day, in a zone with summer time", by_day, &ranked.answers),
        ] {
            report
                .check(counted.answers == *right, || format!("{title}: the counts do not add up"));
            let seconds = geometric_mean(counted.seconds);
            row([title.into(), milliseconds(seconds), format!("{:.1}", seconds / unit)]);
            report.at_most(
                format!("{title}, in ranked searches for {kind}"),
                seconds / unit,
                SEARCHES,
            );
        }
    }
    Ok(())
}

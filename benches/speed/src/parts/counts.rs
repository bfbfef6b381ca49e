//! The list of chats, and the counts by chat, sender and day, against a ranked search.

use anyhow::Result;
use boghum::{Archive, Query};

use crate::peers::FIRST_HITS;
use crate::questions::{Kind, Question};
use crate::report::{Report, geometric_mean, heading, milliseconds, row};
use crate::timing::{evict, race_calls};
use crate::work::Work;

pub fn run(work: &Work, report: &mut Report) -> Result<()> {
    let all = work.questions()?;
    let path = work.archive()?;
    evict(&path)?;
    let archive = Archive::open(path)?;
    let zone = "Europe/Berlin".parse()?;
    let totals = work.totals()?;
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
        let unit = geometric_mean(ranked.seconds);
        let everything = vec![totals.messages; words.len()];
        row([format!("A ranked search for {kind}"), milliseconds(unit), "1.0".into()]);
        for (title, counted, right) in [
            ("The list of chats", chats, &everything),
            ("Its hits by chat", by_chat, &ranked.answers),
            ("Its hits by sender", by_sender, &ranked.answers),
            ("Its hits by day, in a zone with summer time", by_day, &ranked.answers),
        ] {
            // A message without a sender, a chat or a date is in no group.
            let agree = totals.incomplete > 0 || counted.answers == *right;
            report.check(agree, || format!("{title}: the counts do not add up"));
            let seconds = geometric_mean(counted.seconds);
            row([title.into(), milliseconds(seconds), format!("{:.1}", seconds / unit)]);
        }
    }
    Ok(())
}

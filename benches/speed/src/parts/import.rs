//! Importing the messages, the first time and again. Both programs have one thread for each core.

use std::fs::File;
use std::path::Path;

use anyhow::Result;
use boghum::Archive;

use crate::peers::MEMORY;
use crate::report::{Measure, Report, heading, row};
use crate::timing::{Timed, evict, threads};
use crate::work::{Work, load, remake, remove, save};

const LITTLE_MEMORY: usize = 64 << 20;
/// The work folder remembers tantivy's time in this file, for runs that leave its import out.
const TANTIVY_SECONDS: &str = "tantivy-seconds.json";

fn mebibytes(bytes: u64) -> f64 {
    bytes as f64 / f64::from(1 << 20)
}

/// Puts an input in the page cache as reading it does.
fn read_again(input: &Path) -> Result<()> {
    evict(input)?;
    Ok(std::io::copy(&mut File::open(input)?, &mut std::io::sink()).map(drop)?)
}

/// The rows of one table.
pub struct Imports<'a> {
    work: &'a Work,
    has_heading: bool,
    has_timed_tantivy: bool,
}

impl Imports<'_> {
    pub fn new(work: &Work) -> Imports<'_> {
        Imports { work, has_heading: false, has_timed_tantivy: false }
    }

    fn print(&mut self, title: &str, timed: &Timed) {
        if !std::mem::replace(&mut self.has_heading, true) {
            let title = format!("Importing on {} threads", threads());
            heading(&title, &["Import", "Seconds", "Peak MiB", "With mapped files"]);
        }
        let memory = [timed.peak_allocated, timed.peak_resident];
        let memory = memory.map(|bytes| format!("{:.0}", mebibytes(bytes)));
        row([title.into(), format!("{:.2}", timed.seconds)].into_iter().chain(memory));
    }

    /// Times one import, after which the archive must hold each message once.
    fn boghum(
        &mut self,
        title: &str,
        archive: &Path,
        input: &Path,
        memory: usize,
        report: &mut Report,
    ) -> Result<f64> {
        let run = self.work.boghum_import(archive, input)?;
        read_again(input)?;
        let timed = run.arg(format!("--memory={memory}")).watching_memory().once()?;
        self.print(title, &timed);
        let stored = Archive::open(archive)?.stats()?.messages;
        let all = self.work.totals()?.messages;
        report.check(stored == all, || format!("{title}: {stored} of {all} messages are stored"));
        let peak = mebibytes(timed.peak_allocated);
        report.at_most(format!("{title}: peak MiB"), peak, mebibytes(memory as u64));
        Ok(timed.seconds)
    }

    pub fn tantivy(&mut self, report: &mut Report) -> Result<()> {
        let work = self.work;
        read_again(&work.messages)?;
        let timed = remake(&work.path("tantivy"), |path| {
            work.tantivy_import(path)?.watching_memory().once()
        })?;
        self.print("tantivy", &timed);
        let stored = timed.count();
        let all = work.totals()?.messages;
        report.check(stored == all, || format!("tantivy stored {stored} of {all} messages"));
        self.has_timed_tantivy = true;
        save(&work.path(TANTIVY_SECONDS), &timed.seconds)
    }

    /// Holds the import's time against tantivy's, if this run or an earlier one has timed that.
    pub fn first(&mut self, report: &mut Report) -> Result<()> {
        let work = self.work;
        let seconds = remake(&work.archive_path(), |path| {
            self.boghum("The first import", path, &work.messages, MEMORY, report)
        })?;
        let Ok(tantivy) = load::<f64>(&work.path(TANTIVY_SECONDS)) else { return Ok(()) };
        let name = "Importing, against tantivy";
        report.figure(name, tantivy / seconds, Measure::ChartedSpeed);
        if work.source.targets().is_some() {
            let when = if self.has_timed_tantivy { "" } else { " in an earlier run" };
            report.at_least(format!("{name}{when}"), tantivy / seconds, 2.0);
        }
        Ok(())
    }

    pub fn in_little_memory(&mut self, report: &mut Report) -> Result<()> {
        let work = self.work;
        let archive = work.archive_path().with_extension("64M");
        remove(&archive)?;
        self.boghum("The first import in 64M", &archive, &work.messages, LITTLE_MEMORY, report)?;
        remove(&archive)
    }

    pub fn again(&mut self, report: &mut Report) -> Result<()> {
        let work = self.work;
        let archive = work.archive()?;
        self.boghum("The same again", &archive, &work.messages, MEMORY, report)?;
        self.boghum("Again, reversed", &archive, &work.reversed()?, MEMORY, report)?;
        Ok(())
    }
}

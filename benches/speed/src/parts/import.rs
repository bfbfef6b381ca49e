//! Importing the chats, the first time and again, and the size of their archive.

use std::fs::File;
use std::path::Path;

use anyhow::Result;
use boghum::Archive;

use crate::peers::{self, MEMORY};
use crate::report::{Report, heading, row};
use crate::timing::{Run, Timed, evict};
use crate::work::{Work, load, remake, remove, save, size};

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

/// The rows of one table, which later rows are compared with.
pub struct Imports<'a> {
    work: &'a Work,
    has_heading: bool,
    has_timed_tantivy: bool,
    first_seconds: Option<f64>,
}

impl Imports<'_> {
    pub fn new(work: &Work) -> Imports<'_> {
        Imports { work, has_heading: false, has_timed_tantivy: false, first_seconds: None }
    }

    fn print(&mut self, title: &str, timed: &Timed) {
        if !std::mem::replace(&mut self.has_heading, true) {
            heading("Importing", &["Import", "Seconds", "Peak MiB", "With mapped files"]);
        }
        let memory = [timed.peak_allocated, timed.peak_resident];
        let memory = memory.map(|bytes| format!("{:.0}", mebibytes(bytes)));
        row([title.into(), format!("{:.1}", timed.seconds)].into_iter().chain(memory));
    }

    /// Times one import, after which the archive must hold each message of the chats once.
    fn boghum(
        &mut self,
        title: &str,
        archive: &Path,
        input: &Path,
        memory: usize,
        report: &mut Report,
    ) -> Result<f64> {
        let run = Run::new(self.work.boghum()?).arg("index").args([archive, input]);
        read_again(input)?;
        let timed = run.arg(format!("--memory={memory}")).watching_memory().once()?;
        self.print(title, &timed);
        let (stored, all) =
            (Archive::open(archive)?.stats()?.messages, self.work.totals()?.messages);
        report.check(stored == all, || format!("{title}: {stored} of {all} messages are stored"));
        let (peak, limit) = (mebibytes(timed.peak_allocated), mebibytes(memory as u64));
        report.at_most(format!("{title}: peak MiB"), peak, limit);
        Ok(timed.seconds)
    }

    pub fn tantivy(&mut self, report: &mut Report) -> Result<()> {
        let work = self.work;
        read_again(&work.chats)?;
        let timed = remake(&work.path("tantivy"), |path| {
            peers::command("tantivy-chats")?.args([path, &work.chats]).watching_memory().once()
        })?;
        self.print("tantivy", &timed);
        let (stored, all) = (timed.count(), work.totals()?.messages);
        report.check(stored == all, || format!("tantivy stored {stored} of {all} messages"));
        self.has_timed_tantivy = true;
        save(&work.path(TANTIVY_SECONDS), &timed.seconds)
    }

    /// Holds an import's time against tantivy's, if this run or an earlier one has timed that.
    fn compare(&self, title: &str, seconds: f64, report: &mut Report) {
        let Ok(tantivy) = load::<f64>(&self.work.path(TANTIVY_SECONDS)) else { return };
        let when = if self.has_timed_tantivy { "" } else { " of an earlier run" };
        report.chart(format!("{title}, against tantivy"), tantivy / seconds);
        report.at_least(format!("{title} against tantivy's{when}"), tantivy / seconds, 3.0);
    }

    fn first_seconds(&mut self, report: &mut Report) -> Result<f64> {
        let work = self.work;
        let seconds = match self.first_seconds {
            Some(seconds) => seconds,
            None => remake(&work.archive_path(), |path| {
                self.boghum("The first import", path, &work.chats, MEMORY, report)
            })?,
        };
        Ok(*self.first_seconds.insert(seconds))
    }

    pub fn first(&mut self, report: &mut Report) -> Result<()> {
        let seconds = self.first_seconds(report)?;
        self.compare("The first import", seconds, report);
        Ok(())
    }

    pub fn in_little_memory(&mut self, report: &mut Report) -> Result<()> {
        let (work, archive) = (self.work, self.work.archive_path().with_extension("64M"));
        remove(&archive)?;
        let title = "The first import in 64M";
        let seconds = self.boghum(title, &archive, &work.chats, LITTLE_MEMORY, report)?;
        self.compare(title, seconds, report);
        remove(&archive)
    }

    pub fn again(&mut self, report: &mut Report) -> Result<()> {
        let (work, first) = (self.work, self.first_seconds(report)?);
        for (title, input, most) in
            [("The same again", &work.chats, 1.0), ("Again, reversed", &work.reversed()?, 2.0)]
        {
            let seconds = self.boghum(title, &work.archive_path(), input, MEMORY, report)?;
            report.at_most(format!("{title}: time, of the first import's"), seconds / first, most);
        }
        Ok(())
    }
}

pub fn sizes(work: &Work, report: &mut Report) -> Result<()> {
    let text = work.totals()?.text_bytes as f64;
    let (own, tantivy) = (size(&work.archive()?)? as f64, size(&work.tantivy()?)? as f64);
    heading("The size of the chats", &["What", "MB", "Of the text"]);
    for (name, bytes) in [("The texts", text), ("boghum", own), ("tantivy", tantivy)] {
        row([name.into(), format!("{:.0}", bytes / 1e6), format!("{:.3}", bytes / text)]);
    }
    report.at_most("The chats' archive, of their text", own / text, 0.5);
    Ok(())
}

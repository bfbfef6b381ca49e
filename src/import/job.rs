//! One call to import: its checked options, and the sink that its readers share.

use std::cell::{Cell, RefCell};
use std::io::{self, Read, Seek, SeekFrom};

use encoding_rs::Encoding;
use jiff::tz::TimeZone;

use super::{ImportOptions, Input, Remark, Sink, Skip, bytes, dates};
use crate::error::{Error, ErrorKind, Result};
use crate::message::Message;

/// How many bytes pass between two reports of progress.
const REPORT_BYTES: u64 = 1 << 20;

pub(super) struct Job<'a> {
    pub(super) options: &'a ImportOptions,
    pub(super) encoding: Option<&'static Encoding>,
    pub(super) zone: TimeZone,
    sink: RefCell<&'a mut dyn Sink>,
    /// What was read since the last report.
    unreported: Cell<BytesRead>,
    /// The sink's refusal to go on. It is kept here, since a decompressor would reword it as damage
    /// and `--skip-bad` would pass over it.
    refusal: RefCell<Option<Error>>,
    /// Whether any record has been understood, be it only a notice.
    has_read: Cell<bool>,
    /// Whether an export was refused as a whole, which already tells why nothing was found.
    has_refused_export: Cell<bool>,
    /// The first file that was passed over, and what it is.
    first_passed: RefCell<Option<String>>,
    /// Who wrote the last message of the last page, for a chat whose next page may not say.
    pub(super) last_sender: Cell<Option<String>>,
}

impl<'a> Job<'a> {
    /// Does the `work` of reading the input that the user calls `name`.
    pub(super) fn run(
        name: &str,
        options: &'a ImportOptions,
        sink: &'a mut dyn Sink,
        work: impl FnOnce(&Job<'a>) -> Result<()>,
    ) -> Result<()> {
        let job = Job {
            options,
            encoding: options.encoding.as_deref().map(bytes::encoding_named).transpose()?,
            zone: options.timezone.as_deref().map_or(Ok(TimeZone::UTC), dates::zone_named)?,
            sink: RefCell::new(sink),
            unreported: Cell::default(),
            refusal: RefCell::default(),
            has_read: Cell::default(),
            has_refused_export: Cell::default(),
            first_passed: RefCell::default(),
            last_sender: Cell::default(),
        };
        let outcome = job.recover_file(work(&job));
        if let Some(refusal) = job.refusal.take() {
            return Err(refusal);
        }
        outcome.map_err(|error| error.advising("‹skip_bad› passes over what cannot be read"))?;
        if !job.has_read.get()
            && !job.has_refused_export.get()
            && let Some(passed) = job.first_passed.take()
        {
            let why = format!("no messages were found in this, only files such as {passed}");
            job.recover(Err(Error::new(ErrorKind::Input, why).in_file(name)))?;
        }
        job.sink.borrow_mut().progress(job.unreported.get().raw)
    }

    /// Passes on what the sink answered, keeping a refusal for the end.
    #[inline]
    fn heed(&self, answer: Result<()>) -> Result<()> {
        answer.map_err(|refusal| {
            self.refusal.borrow_mut().get_or_insert(refusal);
            Error::new(ErrorKind::Cancelled, "the import was stopped")
        })
    }

    /// Whether the import goes on after something that cannot be read.
    pub(super) fn skips_bad(&self) -> bool {
        self.options.skip_bad && self.refusal.borrow().is_none()
    }

    /// Turns a failure into a remark, if the user has asked for that.
    pub(super) fn recover(&self, outcome: Result<()>) -> Result<()> {
        match outcome {
            Err(error) if self.skips_bad() => {
                self.remark(Remark::Unreadable(error.into_problem()));
                Ok(())
            }
            _ => outcome,
        }
    }

    /// The same for a failure that ends the reading of a file.
    pub(super) fn recover_file(&self, outcome: Result<()>) -> Result<()> {
        match outcome {
            Err(error) if self.skips_bad() => {
                self.recover(Err(error.advising("nothing more of this file was read")))
            }
            _ => outcome,
        }
    }

    /// The same for an export that no reader fits, all of whose files are then passed over.
    pub(super) fn refuse_export(&self, error: Error) -> Result<()> {
        self.has_refused_export.set(true);
        self.recover(Err(error))
    }

    pub(super) fn begin_input(&self, input: &Input) -> Result<()> {
        self.heed(self.sink.borrow_mut().begin_input(input))
    }

    #[inline]
    pub(super) fn message(&self, message: Message) -> Result<()> {
        self.has_read.set(true);
        self.heed(self.sink.borrow_mut().message(message))
    }

    pub(super) fn skip(&self, why: Skip) {
        self.has_read.set(self.has_read.get() || why != Skip::Blank);
        self.remark(Remark::Skipped(why));
    }

    pub(super) fn remark(&self, remark: Remark) {
        self.sink.borrow_mut().remark(remark);
    }

    /// Notes a file that holds no messages, and `what` it is.
    pub(super) fn pass_over(&self, name: &str, what: &'static str) {
        self.first_passed.borrow_mut().get_or_insert_with(|| format!("{name} ({what})"));
        self.remark(Remark::PassedOver { name, what });
    }

    /// `reader`, with its bytes reported as progress.
    pub(super) fn counted<R>(&self, reader: R) -> Metered<'_, 'a, R> {
        Metered { job: self, reader, raw: true }
    }

    /// `reader`, which expands other bytes, with pauses at which the sink can stop the import.
    pub(super) fn paced<R>(&self, reader: R) -> Metered<'_, 'a, R> {
        Metered { job: self, reader, raw: false }
    }

    /// Notes that `all` bytes have passed, `raw` of them straight from the user's input.
    pub(super) fn advance(&self, raw: u64, all: u64) -> Result<()> {
        let BytesRead { raw: raw_before, all: all_before } = self.unreported.take();
        if all_before + all < REPORT_BYTES {
            self.unreported.set(BytesRead { raw: raw_before + raw, all: all_before + all });
            return Ok(());
        }
        self.heed(self.sink.borrow_mut().progress(raw_before + raw))
    }
}

#[derive(Clone, Copy, Default)]
struct BytesRead {
    /// Straight from the user's input.
    raw: u64,
    /// With what decompressors made of those.
    all: u64,
}

pub(super) struct Metered<'j, 'a, R> {
    job: &'j Job<'a>,
    reader: R,
    raw: bool,
}

impl<R: Read> Read for Metered<'_, '_, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let most = out.len().min(REPORT_BYTES as usize);
        let count = self.reader.read(&mut out[..most])?;
        let raw = if self.raw { count as u64 } else { 0 };
        self.job.advance(raw, count as u64)?;
        Ok(count)
    }
}

impl<R: Seek> Seek for Metered<'_, '_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reader.seek(to)
    }
}

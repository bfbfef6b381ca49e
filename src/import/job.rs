//! One call to import: its checked options, and the sink that its readers share.

use std::cell::{Cell, RefCell, RefMut};
use std::io::{self, Read, Seek, SeekFrom};

use encoding_rs::Encoding;
use jiff::tz::TimeZone;

use super::{ImportOptions, Sink, bytes, dates};
use crate::error::{Error, Result};

/// How many bytes pass between two reports of progress.
const REPORT_BYTES: u64 = 1 << 20;

pub(super) struct Job<'a> {
    pub(super) options: &'a ImportOptions,
    pub(super) encoding: Option<&'static Encoding>,
    pub(super) zone: TimeZone,
    sink: RefCell<&'a mut dyn Sink>,
    /// Raw bytes, and all bytes, that were read since the last report.
    unreported: Cell<(u64, u64)>,
    /// The sink's refusal to go on, which a decompressor would otherwise reword as damage.
    refusal: Cell<Option<Error>>,
}

impl<'a> Job<'a> {
    pub(super) fn run(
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
            refusal: Cell::default(),
        };
        let outcome = work(&job);
        job.refusal.take().map_or(outcome, Err)?;
        job.sink().progress(job.unreported.get().0)
    }

    pub(super) fn sink(&self) -> RefMut<'_, &'a mut dyn Sink> {
        self.sink.borrow_mut()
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
        let (raw_before, all_before) = self.unreported.take();
        if all_before + all < REPORT_BYTES {
            self.unreported.set((raw_before + raw, all_before + all));
            return Ok(());
        }
        self.sink().progress(raw_before + raw)
    }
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
        self.job.advance(raw, count as u64).map_err(|refusal| {
            self.job.refusal.set(Some(refusal));
            io::Error::other("the import was stopped")
        })?;
        Ok(count)
    }
}

impl<R: Seek> Seek for Metered<'_, '_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reader.seek(to)
    }
}

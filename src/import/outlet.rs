//! The way out for one input's messages: checks their size, settles their dates, keeps their order.

use std::borrow::Cow;
use std::fmt::Display;
use std::io;

use serde::{Deserialize, Serialize};

use super::bytes::Window;
use super::dates::Written;
use super::source::Source;
use super::spool::{self, ImportSpool};
use super::{DateOrder, Job, Remark, Skip};
use crate::error::{Error, ErrorKind, Result};
use crate::message::{MAX_MESSAGE_BYTES, Message, Timestamp};

/// The order of day and month in one input.
#[derive(Clone, Copy)]
struct SettledOrder {
    order: DateOrder,
    /// The line that settled it, unless the user did.
    line: Option<u64>,
}

pub(super) struct Outlet<'j, 'a> {
    pub(super) job: &'j Job<'a>,
    name: &'j str,
    pub(super) source: Source<'j>,
    /// Whether the input is so plainly UTF-8 that a stray byte is damage, not another encoding.
    pub(super) mends_text: bool,
    order: Option<SettledOrder>,
    waiting: Option<AwaitingOrder>,
    dates: DateCounts,
}

/// Everything since the first date that could be read two ways.
struct AwaitingOrder {
    spool: ImportSpool,
    /// The error if no later date shows the order.
    unsettled: Error,
}

#[derive(Default)]
struct DateCounts {
    read: u64,
    without_zone: u64,
    unreadable: u64,
    first_unreadable: Option<Error>,
}

/// A message in the spool.
#[derive(Serialize, Deserialize)]
struct Held {
    text: String,
    id: Option<String>,
    sender: Option<String>,
    chat: Option<String>,
    fields: Vec<(String, String)>,
    date: Option<Written>,
}

impl<'j, 'a> Outlet<'j, 'a> {
    pub(super) fn new(job: &'j Job<'a>, name: &'j str, source: Source<'j>) -> Outlet<'j, 'a> {
        Outlet {
            job,
            name,
            source,
            mends_text: false,
            dates: DateCounts::default(),
            order: job.options.date_order.map(|order| SettledOrder { order, line: None }),
            waiting: None,
        }
    }

    pub(super) fn error(&self, line: u64, kind: ErrorKind, why: impl Display) -> Error {
        Error::new(kind, why.to_string()).in_line(self.name, line)
    }

    pub(super) fn skip(&mut self, why: Skip) {
        self.job.skip(why);
    }

    /// Reports that something at `line` was read only in part, or by a guess.
    pub(super) fn flaw(&self, line: u64, why: impl Display) {
        self.job.remark(Remark::Flaw(self.error(line, ErrorKind::Input, why).into_problem()));
    }

    /// Reports a date that cannot be read, whose message is stored without one.
    pub(super) fn bad_date(&mut self, line: u64, text: &str) {
        let text: String = text.chars().take(60).collect();
        self.flaw(line, format_args!("cannot read the date {text:?}, so this message has none"));
        self.dates.unreadable += 1;
        if self.dates.first_unreadable.is_none() {
            let why = format!(
                "cannot read the date {text:?} or any other in this file; write dates as \
                 2024-03-01 09:30, or name another field with ‹date_field›"
            );
            self.dates.first_unreadable = Some(self.error(line, ErrorKind::Input, why));
        }
    }

    /// The first `length` bytes of `window` as text, in which stray bytes may have been replaced.
    #[inline]
    pub(super) fn text<'w>(&self, window: &'w Window, length: usize) -> Result<Cow<'w, str>> {
        match window.text(length) {
            Err(_) if self.mends_text => {
                self.stray_bytes(window.line_of(0));
                Ok(String::from_utf8_lossy(&window.data()[..length]))
            }
            text => text.map(Cow::Borrowed),
        }
    }

    pub(super) fn stray_bytes(&self, line: u64) {
        self.flaw(line, "some bytes are not valid UTF-8, and were replaced by U+FFFD");
    }

    /// Passes over the failure of one record if the user has asked for that, and `window` can go on.
    pub(super) fn recover(&self, window: &Window, error: Error) -> Result<()> {
        if window.has_failed() { Err(error) } else { self.job.recover(Err(error)) }
    }

    /// Passes on the message that began at `line`.
    pub(super) fn put(&mut self, line: u64, message: Message) -> Result<()> {
        self.put_dated(line, message, None)
    }

    /// The same for a message whose date is still as it was written.
    pub(super) fn put_dated(
        &mut self,
        line: u64,
        message: Message,
        date: Option<Written>,
    ) -> Result<()> {
        if message.size() > MAX_MESSAGE_BYTES {
            return Err(self.too_large(line));
        }
        if let Some(date) = date.as_ref().filter(|date| date.has_order()) {
            self.observe(line, date)?;
            if self.order.is_none() && self.waiting.is_none() && date.is_ambiguous() {
                let why = format!(
                    "nothing in the file shows whether the day or the month comes first in {date}; \
                     add ‹date_order dmy› or ‹date_order mdy›"
                );
                let unsettled = self.error(line, ErrorKind::Input, why);
                self.waiting = Some(AwaitingOrder { spool: ImportSpool::new(), unsettled });
            }
        }
        let Some(AwaitingOrder { spool, .. }) = &mut self.waiting else {
            return self.release(line, message, date);
        };
        let date = date.or(message.date.map(Written::from));
        let Message { text, id, sender, chat, fields, .. } = message;
        let held = postcard::to_stdvec(&Held { text, id, sender, chat, fields, date });
        spool.push(line, &held.map_err(|cause| spool::failed(io::Error::other(cause)))?)
    }

    /// Learns the order of day and month from a date, which may be that of a skipped notice.
    pub(super) fn observe(&mut self, line: u64, date: &Written) -> Result<()> {
        if self.order.is_some() {
            return Ok(());
        }
        self.order = date.only_order().map(|order| SettledOrder { order, line: Some(line) });
        let Some(AwaitingOrder { spool, .. }) = self.waiting.take_if(|_| self.order.is_some())
        else {
            return Ok(());
        };
        spool.drain(self.job, |line, record| {
            let Held { text, id, sender, chat, fields, date } = postcard::from_bytes(record)
                .map_err(|cause| spool::failed(io::Error::other(cause)))?;
            let message = Message { text, id, sender, chat, fields, date: None };
            self.job.recover(self.release(line, message, date))
        })
    }

    #[inline]
    fn release(&mut self, line: u64, mut message: Message, date: Option<Written>) -> Result<()> {
        if let Some(date) = date {
            match self.resolve(line, &date) {
                Ok(moment) => {
                    message.date = Some(moment);
                    self.dates.read += 1;
                    self.dates.without_zone += u64::from(!date.has_zone());
                }
                // Two orders in one file put its other dates in doubt too.
                Err(error) if date.has_order() => return Err(error),
                Err(_) => self.bad_date(line, &date.to_string()),
            }
        }
        self.job.message(message)
    }

    fn resolve(&self, line: u64, date: &Written) -> Result<Timestamp> {
        let order = self.order.map_or(DateOrder::Dmy, |settled| settled.order);
        date.resolve(order, &self.job.zone).ok_or_else(|| {
            let why = match self.order.filter(|_| date.has_order()) {
                Some(SettledOrder { line: Some(settled), .. }) => format!(
                    "{date} is not a date in the order {order}, which line {settled} has; \
                     give the file one order, and name it with ‹date_order›"
                ),
                Some(SettledOrder { line: None, .. }) => {
                    format!("{date} is not a date under ‹date_order {order}›")
                }
                None => format!("{date} is outside the years 0 to 9999"),
            };
            self.error(line, ErrorKind::Input, why)
        })
    }

    pub(super) fn too_large(&self, line: u64) -> Error {
        let why =
            format!("this message is larger than the limit of {} MiB", MAX_MESSAGE_BYTES >> 20);
        self.error(line, ErrorKind::Limit, why)
    }

    /// Ends the input, whose reading had this `outcome`. It fails if the order of day and month is
    /// still open, or if no date could be read, which is a fault of the file and not of its rows.
    pub(super) fn finish(mut self, outcome: Result<()>) -> Result<()> {
        if self.job.options.timezone.is_none() && self.dates.without_zone > 0 {
            self.job.remark(Remark::ReadAsUtc(self.dates.without_zone));
        }
        if let Some(AwaitingOrder { unsettled, .. }) = self.waiting.take() {
            return self.job.recover(outcome).and(Err(unsettled));
        }
        let has_no_dates = self.dates.read == 0 && self.dates.unreadable > 1;
        let fault = self.dates.first_unreadable.filter(|_| has_no_dates && !self.job.skips_bad());
        outcome.and(fault.map_or(Ok(()), Err))
    }
}

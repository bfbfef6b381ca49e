//! The way out for one input's messages: checks their size, settles their dates, keeps their order.

use std::fmt::Display;
use std::io;

use serde::{Deserialize, Serialize};

use super::dates::Written;
use super::spool::{self, Spool};
use super::{DateOrder, Job, Skip};
use crate::error::{Error, ErrorKind, Result};
use crate::message::{MAX_MESSAGE_BYTES, Message, Timestamp};

pub(super) struct Outlet<'j, 'a> {
    pub(super) job: &'j Job<'a>,
    name: &'j str,
    /// The order of day and month, and the line that settled it unless the user did.
    order: Option<(DateOrder, Option<u64>)>,
    /// Everything since the first date that could be read two ways, with the error that it earns.
    waiting: Option<(Spool, Error)>,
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
    pub(super) fn new(job: &'j Job<'a>, name: &'j str) -> Outlet<'j, 'a> {
        Outlet {
            job,
            name,
            order: job.options.date_order.map(|order| (order, None)),
            waiting: None,
        }
    }

    pub(super) fn error(&self, line: u64, kind: ErrorKind, why: impl Display) -> Error {
        Error::new(kind, format!("{}:{line}: {why}", self.name))
    }

    pub(super) fn skip(&mut self, why: Skip) {
        self.job.sink().skip(why);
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
                     add --date-order dmy or --date-order mdy"
                );
                self.waiting = Some((Spool::new(), self.error(line, ErrorKind::Input, why)));
            }
        }
        let Some((spool, _)) = &mut self.waiting else {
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
        self.order = date.only_order().map(|order| (order, Some(line)));
        let Some((spool, _)) = self.waiting.take_if(|_| self.order.is_some()) else {
            return Ok(());
        };
        spool.drain(self.job, |line, record| {
            let Held { text, id, sender, chat, fields, date } = postcard::from_bytes(record)
                .map_err(|cause| spool::failed(io::Error::other(cause)))?;
            self.release(line, Message { text, id, sender, chat, fields, date: None }, date)
        })
    }

    fn release(&self, line: u64, mut message: Message, date: Option<Written>) -> Result<()> {
        if let Some(date) = date {
            message.date = Some(self.resolve(line, &date)?);
        }
        self.job.sink().message(message)
    }

    fn resolve(&self, line: u64, date: &Written) -> Result<Timestamp> {
        let order = self.order.map_or(DateOrder::Dmy, |(order, _)| order);
        date.resolve(order, &self.job.zone).ok_or_else(|| {
            let why = match self.order.filter(|_| date.has_order()) {
                Some((_, Some(settled))) => format!(
                    "{date} is not a date in the order {order}, which line {settled} has; \
                     give the file one order, and name it with --date-order"
                ),
                Some((_, None)) => format!("{date} is not a date under --date-order {order}"),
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

    /// Ends the input, which fails if the order of day and month is still open.
    pub(super) fn finish(&mut self) -> Result<()> {
        self.waiting.take().map_or(Ok(()), |(_, unsettled)| Err(unsettled))
    }
}

//! Tells a notice from a line of a message that begins with a date, as in somebody's list of plans.
//!
//! ```text
//! 17/03/2024, 09:59 - Me: My week:
//! 18/03/2024, 10:00 - dentist
//! 17/03/2024, 10:01 - Ana: Wednesday then
//! ```
//!
//! Notices are not known in every language, so a line that is no known notice needs another sign of
//! being typed. Any one of these will do:
//!
//! - Its date does not lie between those of the messages around it.
//! - It follows a colon, or another such line of the same message.
//! - The next line has no date, while a notice is only one line.

use super::heading::{Heading, Style};
use super::{LastHeading, phrases};
use crate::import::DateOrder;
use crate::import::dates::Written;
use crate::import::shapes::lines::is_blank;
use crate::import::shapes::transcript::Line;

#[derive(Default)]
pub(super) struct TypedDates {
    /// The line before ended in a colon.
    is_after_colon: bool,
    /// The open message has a dated line already.
    is_in_list: bool,
    next: NextMessage,
}

/// The result of the last look ahead, which is kept so that no line is searched twice.
#[derive(Default)]
struct NextMessage {
    date: Option<Written>,
    /// The line at which the search ended.
    line: u64,
}

impl TypedDates {
    /// Takes note of a line once its kind is known.
    pub(super) fn note(&mut self, line: &Line, is_heading: bool) {
        self.is_after_colon = phrases::bare(line.text).ends_with([':', '：']);
        self.is_in_list &= !is_heading;
    }

    /// Whether `line`, which reads as a `heading` without a sender, continues the `last` message.
    pub(super) fn is_typed(
        &mut self,
        line: &Line,
        heading: &Heading,
        last: &LastHeading,
        orders: &[DateOrder],
    ) -> bool {
        if !last.has_sender || phrases::is_notice_without_a_name(heading.text) {
            return false;
        }
        self.is_in_list = self.is_in_list || self.is_after_colon || is_continued(line) || {
            let next = self.next_date(line, last.style);
            let date = &heading.date.written;
            !orders.iter().any(|&order| lies_between(date, &last.date, next.as_ref(), order))
        };
        self.is_in_list
    }

    /// The date of the next message that has a sender, if it is in sight.
    fn next_date(&mut self, line: &Line, style: Style) -> Option<Written> {
        if line.number >= self.next.line {
            self.next = NextMessage { date: None, line: line.number };
            for text in lines_ahead(line) {
                self.next.line += 1;
                if let Some(heading) = Heading::parse(text)
                    && heading.sender.is_some()
                    && heading.fits(style)
                {
                    self.next.date = Some(heading.date.written);
                    break;
                }
            }
        }
        self.next.date
    }
}

/// The lines that follow, of which the last may be cut short.
fn lines_ahead<'l>(line: &Line<'l>) -> impl Iterator<Item = &'l str> {
    let mut rest = line.ahead;
    std::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        let end = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        let (text, after) = rest.split_at(end);
        rest = after.strip_prefix(b"\r\n").or(after.get(1..)).unwrap_or_default();
        Some(text.utf8_chunks().next().map_or("", |chunk| chunk.valid()))
    })
}

fn is_continued(line: &Line) -> bool {
    lines_ahead(line).next().is_some_and(|next| {
        !is_blank(next) && !next.starts_with("```") && Heading::parse(next).is_none()
    })
}

fn lies_between(date: &Written, last: &Written, next: Option<&Written>, order: DateOrder) -> bool {
    let (Some(date), Some(last)) = (date.local(order), last.local(order)) else { return false };
    match next.map(|next| next.local(order)) {
        // Messages that were sent without a connection are a little out of order themselves.
        Some(Some(next)) => (last.min(next)..=last.max(next)).contains(&date),
        Some(None) => false,
        None => last <= date,
    }
}

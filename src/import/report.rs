//! What an import has to say besides its messages, and how a [`Summary`] keeps it.

use crate::archive::{FileGroup, Summary};
use crate::error::Problem;

/// How many names a group of files lists, and how many problems a summary does. All are counted.
const MAX_LISTED: usize = 10_000;

/// Why part of an input does not become a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Skip {
    /// A line or a row with nothing but white space.
    Blank,
    /// A service or system notice, or a table's title.
    Notice,
    /// A line that only lays out an export, such as the name of a day. It is not counted.
    Heading,
    /// A message without text.
    NoText,
    /// A mail that its program has deleted, and not yet removed from the file.
    Deleted,
}

pub(super) enum Remark<'r> {
    Skipped(Skip),
    /// A file inside a folder, a zip or a tar file that holds no messages, and `what` it is.
    PassedOver {
        name: &'r str,
        what: &'static str,
    },
    /// The place and cause of a record or a file that `--skip-bad` passed over.
    Unreadable(Problem),
    /// The place and cause of something that was read only in part, or by a guess.
    Flaw(Problem),
    /// So many messages had a time without a zone, and the user named none.
    ReadAsUtc(u64),
}

impl Summary {
    pub(super) fn note_input(&mut self, name: &str, title: &'static str) {
        add(&mut self.read_as, name, title);
    }

    #[inline]
    pub(super) fn note(&mut self, remark: Remark) {
        match remark {
            Remark::Skipped(Skip::Blank) => self.blank_lines += 1,
            Remark::Skipped(Skip::Notice) => self.notices += 1,
            Remark::Skipped(Skip::Heading) => {}
            Remark::Skipped(Skip::NoText) => self.without_text += 1,
            Remark::Skipped(Skip::Deleted) => self.marked_deleted += 1,
            Remark::PassedOver { name, what } => {
                self.other_files += 1;
                add(&mut self.passed_over, name, what);
            }
            Remark::Unreadable(problem) => {
                self.unreadable += 1;
                self.list(problem);
            }
            Remark::Flaw(problem) => {
                self.flaws += 1;
                self.list(problem);
            }
            Remark::ReadAsUtc(count) => self.read_as_utc += count,
        }
    }

    fn list(&mut self, problem: Problem) {
        if self.problems.len() < MAX_LISTED {
            self.problems.push(problem);
        }
    }
}

fn add(groups: &mut Vec<FileGroup>, name: &str, what: &'static str) {
    let known = groups.iter().position(|group| group.what == what);
    let at = known.unwrap_or_else(|| {
        groups.push(FileGroup { what, count: 0, names: Vec::new() });
        groups.len() - 1
    });
    groups[at].count += 1;
    if groups[at].names.len() < MAX_LISTED {
        groups[at].names.push(name.to_owned());
    }
}

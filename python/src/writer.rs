//! A writer that Python's threads can share, and that Ctrl-C undoes.

use std::io::Read;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use boghum::{Cancel, Message, WriteOptions};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::archive::Archive;
use crate::failure::{Failure, Outcome, Text, keyword};
use crate::files::{import_options, open_range};
use crate::interruptible;
use crate::request::{self, Step};
use crate::rows::{MICROSECONDS, Rows, moment};

/// How long Ctrl-C waits for a writer to let go of its archive. Only a stalled input takes longer.
const GRACE: Duration = Duration::from_secs(5);

#[derive(IntoPyObject)]
pub struct Summary {
    added: u64,
    deleted: u64,
    duplicates: u64,
    without_text: u64,
    unreadable: u64,
    flaws: u64,
    problems: Vec<String>,
    renamed: Vec<(String, String)>,
    in_other_zone: u64,
}

#[pyclass(frozen, module = "boghum._native")]
#[derive(Clone)]
pub struct Writer {
    /// Empty once it is committed or undone.
    open: Arc<Mutex<Option<boghum::Writer>>>,
    cancel: Cancel,
}

fn closed() -> Failure {
    Failure::Input("this writer has ended, and all that it did not commit is undone".into())
}

impl Writer {
    /// Runs `work` when no other thread has the writer. Call it without the GIL.
    fn with<T>(&self, work: impl FnOnce(&mut boghum::Writer) -> Outcome<T>) -> Outcome<T> {
        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        let outcome = open.as_mut().ok_or_else(closed).and_then(work);
        if self.cancel.is_cancelled() {
            *open = None;
        }
        outcome
    }

    fn take(&self) -> Option<boghum::Writer> {
        self.open.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    fn at_length<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&mut boghum::Writer) -> Outcome<T> + Send + 'static,
    ) -> Outcome<T> {
        let writer = self.clone();
        interruptible::on_thread(py, &self.cancel, GRACE, move || writer.with(work))
    }
}

#[pymethods]
impl Writer {
    #[new]
    fn new(
        py: Python,
        archive: &Archive,
        memory: Option<usize>,
        keep_duplicates: bool,
    ) -> Outcome<Writer> {
        let mut options = WriteOptions::default();
        options.memory = memory.unwrap_or(options.memory);
        options.keep_duplicates = keep_duplicates;
        let (mut writer, cancel) =
            (py.detach(|| archive.archive.writer_with(options))?, Cancel::new());
        let asked = cancel.clone();
        writer.on_progress(move |_| match asked.is_cancelled() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        });
        Ok(Writer { open: Arc::new(Mutex::new(Some(writer))), cancel })
    }

    /// `names` are the id, the sender and the chat. Each of `fields` is a name and its JSON.
    fn add(
        &self,
        py: Python,
        text: Text,
        names: [Option<Text>; 3],
        microseconds: Option<i64>,
        fields: Vec<(Text, Text)>,
    ) -> Outcome<()> {
        let mut message = Message::new(text.0);
        let setters: [fn(Message, String) -> Message; 3] =
            [Message::with_id, Message::with_sender, Message::with_chat];
        for (name, set) in names.into_iter().zip(setters) {
            if let Some(Text(name)) = name {
                message = set(message, name);
            }
        }
        if let Some(microseconds) = microseconds {
            message = message.with_date(moment(microseconds, MICROSECONDS)?);
        }
        for (Text(name), Text(json)) in fields {
            message = message.with_field(name, &json)?;
        }
        py.detach(|| self.with(|writer| Ok(writer.add(message).map(drop)?)))
    }

    fn add_rows(&self, py: Python, rows: Rows) -> Outcome<()> {
        let add = |writer: &mut boghum::Writer| {
            rows.messages().try_for_each(|message| Ok(writer.add(message?).map(drop)?))
        };
        py.detach(|| self.with(add))
    }

    fn import_path(&self, py: Python, path: PathBuf, options: &Bound<PyDict>) -> Outcome<()> {
        let options = import_options(options)?;
        self.at_length(py, move |writer| Ok(writer.import(path, &options)?))
    }

    /// Imports the lines between two offsets of a file. Unless they begin the file, a blank line is
    /// put before them, so that they cannot be taken for a byte-order mark or a format's signature.
    fn import_range(
        &self,
        py: Python,
        path: PathBuf,
        start: u64,
        end: u64,
        options: &Bound<PyDict>,
    ) -> Outcome<()> {
        let options = import_options(options)?;
        self.at_length(py, move |writer| {
            let lead: &[u8] = if start > 0 { b"\n" } else { b"" };
            let lines = lead.chain(open_range(&path, start, end)?);
            Ok(writer.import_from(&path.to_string_lossy(), lines, &options)?)
        })
    }

    fn delete(&self, py: Python, steps: Vec<Step>) -> Outcome<u64> {
        self.at_length(py, move |writer| Ok(writer.delete(&request::query(&steps)?)?))
    }

    fn commit(&self, py: Python, compact: bool) -> Outcome<Summary> {
        let shared = self.clone();
        interruptible::on_thread(py, &self.cancel, GRACE, move || {
            let writer = shared.take().ok_or_else(closed)?;
            let done = if compact { writer.compact() } else { writer.commit() }?;
            Ok(Summary {
                added: done.added,
                deleted: done.deleted,
                duplicates: done.duplicates,
                without_text: done.without_text,
                unreadable: done.unreadable,
                flaws: done.flaws,
                problems: done.problems.iter().map(|problem| problem.describe(keyword)).collect(),
                renamed: done.renamed.into_iter().map(|rename| (rename.old, rename.new)).collect(),
                in_other_zone: done.in_other_zone,
            })
        })
    }

    fn rollback(&self, py: Python) {
        let was_interrupted = self.cancel.is_cancelled();
        self.cancel.cancel();
        py.detach(|| match was_interrupted {
            // Work that is stalled on its input has the writer, and drops it when it ends.
            true => drop(self.open.try_lock().map(|mut open| open.take())),
            false => drop(self.take()),
        });
    }
}

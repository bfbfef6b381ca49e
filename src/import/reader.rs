//! An export as an iterator. The readers push messages, so they run on a thread of their own.

use std::io::Read;
use std::iter::FusedIterator;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::{fmt, mem, vec};

use super::{ImportOptions, Input, Remark, Sink, read_path, read_stream};
use crate::archive::Summary;
use crate::error::{Error, ErrorKind, Result};
use crate::message::Message;
use crate::parallel::{Helper, Task};

/// About how much is handed from one thread to the other at a time.
const BATCH_BYTES: usize = 256 << 10;

/// The messages of anything that can be imported, in order, without an archive.
///
/// It reads a little ahead, on another thread, and stops that when it is dropped. The messages
/// before a fault come before its error, which is the last item. Nothing is left out as a duplicate.
///
/// ```
/// let chat = "17/03/2024, 09:30 - Aygül: سالام\n".as_bytes();
/// for message in boghum::ExportReader::from_reader("chat.txt", chat, &Default::default())? {
///     assert_eq!(message?.sender(), Some("Aygül"));
/// }
/// # Ok::<(), boghum::Error>(())
/// ```
pub struct ExportReader {
    batch: vec::IntoIter<Message>,
    batches: Receiver<Vec<Message>>,
    reading: Option<Task<ReadOutcome>>,
    summary: Option<Summary>,
}

/// How the reading ended.
struct ReadOutcome {
    summary: Summary,
    outcome: Result<()>,
}

impl ExportReader {
    /// Reads what [`Writer::import`](crate::Writer::import) would.
    pub fn open(path: impl AsRef<Path>, options: &ImportOptions) -> Result<ExportReader> {
        let (path, options) = (path.as_ref().to_owned(), options.clone());
        path.metadata().map_err(|cause| Error::from(cause).in_file(path.display()))?;
        ExportReader::start(move |sink| read_path(&path, &options, sink))
    }

    /// Reads a stream, which errors call `name`.
    pub fn from_reader(
        name: &str,
        mut reader: impl Read + Send + 'static,
        options: &ImportOptions,
    ) -> Result<ExportReader> {
        let (name, options) = (name.to_owned(), options.clone());
        ExportReader::start(move |sink| read_stream(&name, &mut reader, &options, sink))
    }

    /// What was read and what was passed over, once the iterator has ended or given its error.
    /// [`Summary::added`] counts the messages that it gave.
    pub fn summary(&self) -> Option<&Summary> {
        self.summary.as_ref()
    }

    fn start(
        read: impl FnOnce(&mut dyn Sink) -> Result<()> + Send + 'static,
    ) -> Result<ExportReader> {
        let (sender, batches) = mpsc::sync_channel(1);
        let reading = Helper::with_running_thread(())?.start(move |()| {
            let mut relay =
                Relay { sender, batch: Vec::new(), bytes: 0, summary: Summary::default() };
            let outcome = read(&mut relay).and(relay.flush());
            ReadOutcome { summary: relay.summary, outcome }
        });
        Ok(ExportReader {
            batch: Vec::new().into_iter(),
            batches,
            reading: Some(reading),
            summary: None,
        })
    }
}

impl Iterator for ExportReader {
    type Item = Result<Message>;

    fn next(&mut self) -> Option<Result<Message>> {
        loop {
            if let Some(message) = self.batch.next() {
                return Some(Ok(message));
            }
            let Ok(batch) = self.batches.recv() else { break };
            self.batch = batch.into_iter();
        }
        let ReadOutcome { summary, outcome } = self.reading.take()?.wait();
        self.summary = Some(summary);
        outcome.err().map(Err)
    }
}

impl FusedIterator for ExportReader {}

impl fmt::Debug for ExportReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExportReader").field("summary", &self.summary).finish_non_exhaustive()
    }
}

/// The reading thread's end.
struct Relay {
    sender: SyncSender<Vec<Message>>,
    batch: Vec<Message>,
    bytes: usize,
    summary: Summary,
}

impl Relay {
    /// Hands the batch over, even an empty one, which shows whether anyone is still listening.
    fn flush(&mut self) -> Result<()> {
        self.bytes = 0;
        let sent = self.sender.send(mem::take(&mut self.batch));
        sent.map_err(|_| Error::new(ErrorKind::Cancelled, "the reader was dropped"))
    }
}

impl Sink for Relay {
    fn begin_input(&mut self, input: &Input) -> Result<()> {
        self.summary.note_input(input.name, input.title);
        Ok(())
    }

    fn message(&mut self, message: Message) -> Result<()> {
        self.summary.added += 1;
        self.bytes += message.size() + size_of::<Message>();
        self.batch.push(message);
        if self.bytes < BATCH_BYTES { Ok(()) } else { self.flush() }
    }

    fn remark(&mut self, remark: Remark) {
        self.summary.note(remark);
    }

    fn progress(&mut self, _: u64) -> Result<()> {
        self.flush()
    }
}

#[cfg(test)]
mod tests {
    use std::io::{self, Cursor};

    use super::*;

    #[test]
    fn every_message_before_a_fault_comes_before_its_error() {
        let lines: String =
            (0..5000).map(|number| format!("{{\"text\": \"{number}\"}}\n")).collect();
        let input = Cursor::new(lines + "{");
        let mut reader = ExportReader::from_reader("in", input, &ImportOptions::default()).unwrap();
        assert!(
            (0..5000).all(|number| reader.next().unwrap().unwrap().text() == number.to_string())
        );
        let error = reader.next().unwrap().unwrap_err();
        assert_eq!((error.file(), error.line()), (Some("in"), Some(5001)));
        assert!(reader.next().is_none());
        assert_eq!(reader.summary().unwrap().added, 5000);
        let missing = ExportReader::open("no such file", &ImportOptions::default()).unwrap_err();
        assert_eq!(missing.io_kind(), Some(io::ErrorKind::NotFound));
    }

    #[test]
    fn dropping_it_ends_the_reading_of_endless_input() {
        let mut reader = ExportReader::from_reader(
            "in",
            b"a".chain(io::repeat(b'\n')),
            &ImportOptions::default(),
        )
        .unwrap();
        assert_eq!(reader.next().unwrap().unwrap().text(), "a");
        let reading = reader.reading.take().unwrap();
        drop(reader);
        assert_eq!(reading.wait().outcome.unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

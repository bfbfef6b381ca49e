//! A look at the whole of a large file before it is imported, so that the table suits all of it.
//!
//! Where each line is a record, as in JSON Lines, the lines from a few thousand evenly spaced places
//! make a small file of the same kind. That is read in the usual way, and its texts are the sample.
//! Nothing depends on this succeeding: without a sample the table is trained on the first messages.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use super::{ImportOptions, Input, Remark, Sink, read_stream};
use crate::archive::TextSample;
use crate::duplicates::Provenance;
use crate::error::{Error, ErrorKind, Result};
use crate::message::Message;

/// The lines that are read come to about this many times the sample's room.
const READ_PER_KEPT: u64 = 3;
/// At each place, the lines that begin within this many bytes are read.
const WINDOW_BYTES: u64 = 2048;
/// A longer line is left out.
const MAX_LINE_BYTES: u64 = 256 << 10;

/// Fills `sample` from all over a file of `length` bytes, and gives it back if that has worked.
pub(super) fn sample_file(
    path: &Path,
    length: u64,
    options: &ImportOptions,
    sample: TextSample,
) -> Option<TextSample> {
    let places = (READ_PER_KEPT * sample.room() as u64).div_ceil(WINDOW_BYTES);
    let mut lines = SpacedLines {
        file: BufReader::with_capacity(2 * WINDOW_BYTES as usize, File::open(path).ok()?),
        step: (length / places).max(WINDOW_BYTES),
        next_place: 0,
        length,
        lines: io::Cursor::default(),
        given: 0,
    };
    let options = ImportOptions { skip_bad: true, ..options.clone() };
    let mut sampler = Sampler(sample);
    read_stream(&path.display().to_string(), &mut lines, &options, &mut sampler).ok()?;
    let Sampler(mut sample) = sampler;
    // So little text means that the lines were not records, as in JSON with indentation.
    if lines.next_place < length || sample.total_bytes <= lines.given / 32 {
        return None;
    }
    sample.total_bytes = (sample.total_bytes as f64 * length as f64 / lines.given as f64) as u64;
    Some(sample)
}

/// Reads as the lines that begin in a window at every `step` bytes. Each line has the same chance
/// of that, whatever its length.
struct SpacedLines {
    file: BufReader<File>,
    step: u64,
    next_place: u64,
    length: u64,
    /// The lines of the last window.
    lines: io::Cursor<Vec<u8>>,
    given: u64,
}

impl SpacedLines {
    fn read_window(&mut self) -> io::Result<()> {
        let place = self.next_place;
        self.next_place += self.step;
        self.lines.set_position(0);
        let lines = self.lines.get_mut();
        lines.clear();
        let mut at = self.file.seek(SeekFrom::Start(place.saturating_sub(1)))?;
        if place > 0 {
            at += self.file.by_ref().take(WINDOW_BYTES + 1).skip_until(b'\n')? as u64;
        }
        while at < place + WINDOW_BYTES {
            let start = lines.len();
            at += self.file.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', lines)? as u64;
            if !lines[start..].ends_with(b"\n") {
                lines.truncate(start);
                break;
            }
        }
        // A file in another encoding, or a compressed one, cannot be cut at these places.
        if place == 0 && (lines.contains(&0) || str::from_utf8(lines).is_err()) {
            return Err(io::ErrorKind::InvalidData.into());
        }
        self.given += lines.len() as u64;
        Ok(())
    }
}

impl Read for SpacedLines {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.lines.fill_buf()?.is_empty() && self.next_place < self.length {
            self.read_window()?;
        }
        self.lines.read(out)
    }
}

struct Sampler(TextSample);

impl Sink for Sampler {
    fn begin_input(&mut self, input: &Input) -> Result<()> {
        match input.provenance {
            Provenance::Plain | Provenance::Export => Ok(()),
            _ => Err(Error::new(ErrorKind::Input, "an app's export has to be read in order")),
        }
    }

    fn message(&mut self, message: Message) -> Result<()> {
        self.0.add(message.text());
        Ok(())
    }

    fn remark(&mut self, _: Remark) {}

    fn progress(&mut self, _: u64) -> Result<()> {
        Ok(())
    }
}

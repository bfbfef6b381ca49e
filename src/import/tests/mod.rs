//! The readers, through a sink that collects what they find.

mod apps;
mod containers;
mod dates;
mod desktop_exporters;
mod json;
mod json_apps;
mod linked_json;
mod mail;
mod packages;
mod pages;
mod phones;
mod recovery;
mod tables;
mod text;
mod transcripts;

use std::io::{self, Read};

use super::{Format, ImportOptions, Input, Remark, Sink, Skip, read_stream};
use crate::error::{Error, ErrorKind, Result};
use crate::message::Message;

#[derive(Debug, Default, PartialEq)]
pub(super) struct Found {
    /// What each input was taken for.
    inputs: Vec<&'static str>,
    messages: Vec<Message>,
    skips: Vec<Skip>,
    passed_over: Vec<String>,
    unreadable: Vec<String>,
    flaws: Vec<String>,
    read_as_utc: u64,
    raw_bytes: u64,
    cancels: bool,
}

impl Sink for Found {
    fn begin_input(&mut self, input: &Input) -> Result<()> {
        self.inputs.push(input.title);
        Ok(())
    }

    fn message(&mut self, message: Message) -> Result<()> {
        self.messages.push(message);
        Ok(())
    }

    fn remark(&mut self, remark: Remark) {
        match remark {
            Remark::Skipped(Skip::Heading) => {}
            Remark::Skipped(why) => self.skips.push(why),
            Remark::PassedOver { name, .. } => self.passed_over.push(name.to_owned()),
            Remark::Unreadable(problem) => self.unreadable.push(problem.describe(flag)),
            Remark::Flaw(problem) => self.flaws.push(problem.describe(flag)),
            Remark::ReadAsUtc(count) => self.read_as_utc += count,
        }
    }

    fn progress(&mut self, raw_bytes: u64) -> Result<()> {
        self.raw_bytes += raw_bytes;
        if self.cancels { Err(Error::new(ErrorKind::Cancelled, "cancelled")) } else { Ok(()) }
    }
}

impl Found {
    fn texts(&self) -> Vec<&str> {
        self.messages.iter().map(Message::text).collect()
    }

    fn json(&self) -> Vec<String> {
        self.messages.iter().map(json_of).collect()
    }

    fn dates(&self) -> Vec<String> {
        self.messages
            .iter()
            .map(|it| it.date().map_or(String::new(), |date| date.to_string()))
            .collect()
    }
}

/// A setting as the command spells it.
fn flag(setting: &str, value: Option<&str>) -> String {
    format!("--{} {}", setting.replace('_', "-"), value.unwrap_or_default()).trim_end().to_owned()
}

fn json_of(message: &Message) -> String {
    let mut line = Vec::new();
    message.write_json(&mut line).unwrap();
    String::from_utf8(line).unwrap()
}

/// A pipe that gives a few bytes at a time.
struct Trickle<'b>(&'b [u8], fastrand::Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let most = out.len().min(self.1.usize(1..9));
        self.0.read(&mut out[..most])
    }
}

fn stream(name: &str, mut reader: impl Read, options: &ImportOptions) -> Result<Found> {
    let mut found = Found::default();
    read_stream(name, &mut reader, options, &mut found).map(|()| found)
}

/// Reads `bytes` whole and in small pieces, which must come to the same.
fn read_as(name: &str, bytes: impl AsRef<[u8]>, options: &ImportOptions) -> Result<Found> {
    let whole = stream(name, bytes.as_ref(), options);
    let pieces = stream(name, Trickle(bytes.as_ref(), fastrand::Rng::with_seed(1)), options);
    assert_eq!(whole.as_ref().map_err(Error::kind), pieces.as_ref().map_err(Error::kind));
    whole
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Found {
    read_as("in", bytes, &ImportOptions::default()).unwrap()
}

/// Checks that `bytes` are refused with a message that has all of `words`.
#[track_caller]
fn refused(name: &str, bytes: impl AsRef<[u8]>, words: &[&str]) -> ErrorKind {
    let error = read_as(name, bytes, &ImportOptions::default()).unwrap_err();
    assert!(words.iter().all(|word| error.describe(flag).contains(word)), "{error}");
    assert!(!error.to_string().contains(" --") && !error.to_string().contains('‹'), "{error}");
    let place = format!(
        "{}:{}",
        error.file().unwrap(),
        error.line().map_or(" ".into(), |it| format!("{it}:"))
    );
    assert!(error.to_string().starts_with(&place), "{error}");
    error.kind()
}

fn with(change: impl FnOnce(&mut ImportOptions)) -> ImportOptions {
    let mut options = ImportOptions::default();
    change(&mut options);
    options
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

const SAMPLES: [&str; 7] = [
    json::RECORDS,
    json::TELEGRAM,
    tables::TABLE,
    phones::ANDROID,
    phones::IOS,
    phones::BACKUP,
    mail::MAILBOX,
];

#[test]
fn every_format_reads_the_same_however_it_was_saved() {
    for sample in SAMPLES {
        let clean = read(sample).messages;
        assert!(clean.iter().any(|message| message.date().is_some()), "{sample}");
        let saved = [
            format!("\u{FEFF}{sample}").into_bytes(),
            sample.replace('\n', "\r\n").into_bytes(),
            sample.replace('\n', "\r").into_bytes(),
            sample.trim_end().into(),
            format!("\n{sample}\n  \n\n").into_bytes(),
            utf16(&format!("\u{FEFF}{sample}"), u16::to_le_bytes),
            utf16(sample, u16::to_le_bytes),
            utf16(sample, u16::to_be_bytes),
        ];
        for (way, bytes) in saved.iter().enumerate() {
            assert_eq!(read(bytes).messages, clean, "way {way} of {sample}");
        }
    }
}

#[test]
fn damaged_samples_give_messages_or_an_error_that_names_the_file() {
    let mut rng = fastrand::Rng::with_seed(2);
    let formats =
        [Format::Jsonl, Format::Telegram, Format::Csv, Format::Whatsapp, Format::Sms, Format::Mbox];
    for _ in 0..4000 {
        let mut bytes = rng.choice(SAMPLES).unwrap().as_bytes().to_vec();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..=bytes.len());
            let end = bytes.len().min(at + rng.usize(..12));
            match rng.u8(..8) {
                0 => bytes.truncate(at),
                1 | 2 => drop(bytes.drain(at..end)),
                3 => bytes.extend_from_within(at..),
                _ => {
                    bytes.insert(at, *rng.choice(b"\"'\\{}[]<>,:;&=-/.\n\r 09\0\xD8\xFF").unwrap())
                }
            }
        }
        let format = if rng.bool() { Format::Auto } else { rng.choice(formats).unwrap() };
        if let Err(error) = stream("in", &bytes[..], &with(|it| it.format = format)) {
            assert!(error.to_string().starts_with("in:"), "{error}");
        }
    }
}

#[test]
fn options_are_spelled_as_on_the_command_line() {
    for name in ["auto", "lines", "text", "jsonl", "csv", "telegram", "whatsapp", "sms", "mbox"] {
        assert_eq!(name.parse::<Format>().unwrap().to_string(), name);
    }
    assert_eq!("MDY".parse::<super::DateOrder>().unwrap().to_string(), "mdy");
    assert!("xls".parse::<Format>().unwrap_err().to_string().contains("jsonl, csv"));
    let error = |options| read_as("in", "a", &options).unwrap_err().describe(flag);
    assert!(error(with(|it| it.encoding = Some("klingon".into()))).contains("--encoding"));
    assert!(error(with(|it| it.timezone = Some("Mars/Olympus".into()))).contains("--timezone"));
}

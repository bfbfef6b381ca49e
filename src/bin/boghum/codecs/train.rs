//! `train`.

use std::io::Write;
use std::path::{Path, PathBuf};

use boghum::{DictionaryTrainer, EntryKind, Language, Scheme, Trainer};
use walkdir::{DirEntry, WalkDir};

use super::input::NamedInput;
use crate::failure::Failure;
use crate::output::{Output, OutputKind};
use crate::progress;
use crate::terminal::{counted, note};

pub const EXAMPLES: &str = "\
Examples:
  boghum train orders/ --lang und --id 200 -o orders.tsv
  boghum train news.txt.gz --scheme b12 --entries syllables -o news-b12.tsv
  boghum train wikipedia.txt.xz --scheme ngram -o vi.ngram";

#[derive(Clone, Copy, clap::ValueEnum)]
enum SchemeName {
    /// 16 bits a code; searchable, and what archives use
    B16,
    /// 12 bits a code
    B12,
    /// A dictionary of every run of one to five words
    Ngram,
}

#[derive(clap::Args)]
#[group(id = "train")]
pub struct TrainArgs {
    /// Text files (plain, gzip, xz or zstd), folders of them, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "TABLE")]
    output: PathBuf,
    /// How codes are written
    #[arg(long, default_value = "b16", ignore_case = true)]
    scheme: SchemeName,
    /// What the entries are; pieces give smaller output [default: pieces]
    #[arg(long, value_name = "pieces|syllables")]
    entries: Option<EntryKind>,
    /// The text's language, which decides its syllables: ug, kk, ky, uz, tr, vi or und
    #[arg(long, default_value = "ug")]
    lang: Language,
    /// The ID that datagrams name the table by, from 128 to 255 [default: 128]
    #[arg(long, value_parser = clap::value_parser!(u8).range(128..=255))]
    id: Option<u8>,
    /// A line for the table's header, such as a credit; may be repeated
    #[arg(long, value_name = "TEXT")]
    comment: Vec<String>,
    /// Replace the output file if it exists
    #[arg(short, long)]
    force: bool,
}

impl TrainArgs {
    pub fn run(mut self) -> Result<(), Failure> {
        crate::wildcards::expand(&mut self.inputs)?;
        let files = self.files()?;
        match self.scheme {
            SchemeName::B16 => self.train_table(Scheme::B16, &files),
            SchemeName::B12 => self.train_table(Scheme::B12, &files),
            SchemeName::Ngram => self.train_dictionary(&files),
        }
    }

    fn train_table(&self, scheme: Scheme, files: &[PathBuf]) -> Result<(), Failure> {
        let mut output = Output::create(&self.output, self.force, OutputKind::Text, None)?;
        let mut trainer = Trainer::new(self.lang).with_scheme(scheme);
        trainer = self.entries.into_iter().fold(trainer, Trainer::with_entry_kind);
        trainer = self.id.into_iter().fold(trainer, Trainer::with_id);
        trainer = self.comment.iter().map(String::as_str).fold(trainer, Trainer::with_comment);
        for file in files {
            NamedInput::open(file)?.with_progress("Reading", &output).read_text(|text| {
                trainer.add(text);
                Ok(())
            })?;
        }
        let table = with_clock(&output, || trainer.finish())?;
        output.write_all(table.to_tsv().as_bytes())?;
        output.finish()
    }

    fn train_dictionary(&self, files: &[PathBuf]) -> Result<(), Failure> {
        if self.entries.is_some() || self.id.is_some() || !self.comment.is_empty() {
            return Err(Failure::new(
                "--entries, --id and --comment do not go with --scheme ngram",
            ));
        }
        let mut output = Output::create(&self.output, self.force, OutputKind::Binary, None)?;
        let mut trainer = DictionaryTrainer::new();
        for file in files {
            NamedInput::open(file)?
                .with_progress("Reading", &output)
                .read_text(|text| Ok(trainer.add(text)?))?;
        }
        let dictionary = with_clock(&output, || trainer.finish())?;
        output.write_all(dictionary.as_bytes())?;
        output.finish()?;
        let (ngrams, bytes) = (dictionary.ngram_count(), dictionary.as_bytes().len() as u64);
        note(format!("{} in {}", counted(ngrams, "n-gram"), counted(bytes, "byte")));
        Ok(())
    }

    /// The inputs, with each folder's files in the order of their names, but for hidden ones.
    fn files(&self) -> Result<Vec<PathBuf>, Failure> {
        let is_shown = |entry: &DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        let mut files = Vec::new();
        for input in &self.inputs {
            if !input.is_dir() {
                files.push(input.clone());
                continue;
            }
            for entry in WalkDir::new(input).sort_by_file_name().into_iter().filter_entry(is_shown)
            {
                let entry = entry.map_err(|fault| unlisted(input, &fault))?;
                // A file that cannot be looked at still counts, so that reading it says why.
                if entry.file_type().is_file() || entry.path().is_file() {
                    files.push(entry.into_path());
                }
            }
        }
        Ok(files)
    }
}

/// The walker's own message leaves out what the system said.
fn unlisted(input: &Path, fault: &walkdir::Error) -> Failure {
    let cause = fault.io_error().map_or_else(|| fault.to_string(), ToString::to_string);
    Failure::new(format!("{}: {cause}", fault.path().unwrap_or(input).display()))
}

/// Choosing the entries takes longer than reading the text.
fn with_clock<T>(output: &Output, train: impl FnOnce() -> T) -> T {
    let _clock = output.is_file().then(|| progress::clock("Training"));
    train()
}

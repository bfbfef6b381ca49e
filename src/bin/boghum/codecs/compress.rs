//! `compress` and `decompress`.

use std::path::PathBuf;

use boghum::{Codebook, ErrorKind, Framing, Table};

use super::input::NamedInput;
use crate::failure::{Failure, flag};
use crate::output::{Output, OutputKind};

pub const COMPRESS_EXAMPLES: &str = "\
Examples:
  boghum compress chat.txt -o chat.bgm
  boghum compress --table kk < kazakh.txt > kazakh.bgm
  printf 'ياخشىمۇسىز؟' | boghum compress --raw --table ug-b12 > sms.bin
  boghum compress --pua chat.txt -o chat.pua";

pub const DECOMPRESS_EXAMPLES: &str = "\
Examples:
  boghum decompress chat.bgm -o chat.txt
  boghum decompress --table mine.tsv orders.bgm
  boghum decompress --raw sms.bin";

#[derive(clap::Args)]
#[group(id = "codec")]
pub struct CompressArgs {
    /// The file to read, or - for standard input
    #[arg(default_value = "-")]
    input: PathBuf,
    /// The file to write, or - for standard output
    #[arg(short, long, default_value = "-")]
    output: PathBuf,
    /// A built-in table, a table file or an n-gram dictionary [default: ug, or the built-in table
    /// that the compressed data names]
    #[arg(long, value_name = "NAME|FILE")]
    table: Option<PathBuf>,
    /// A bare datagram, without header or checksum (bare codes for n-grams)
    #[arg(long)]
    raw: bool,
    /// With --raw: one datagram for each line
    #[arg(long, requires = "raw", conflicts_with = "pua")]
    lines: bool,
    /// PUA text, which other tools can store and search (see encode-query)
    #[arg(long, conflicts_with = "raw")]
    pua: bool,
    /// Replace the output file if it exists
    #[arg(short, long)]
    force: bool,
}

impl CompressArgs {
    pub fn compress(self) -> Result<(), Failure> {
        let codebook = self.codebook()?.unwrap_or_else(|| Table::default().into());
        let content = if self.pua { OutputKind::Text } else { OutputKind::Binary };
        self.convert("Compressing", NamedInput::open(&self.input)?, content, |input, output| {
            boghum::compress(input, output, &codebook, self.framing())
        })
    }

    pub fn decompress(self) -> Result<(), Failure> {
        let (codebook, input) = (self.codebook()?, NamedInput::open(&self.input)?);
        if input.is_terminal && !self.pua {
            return Err(Failure::new("compressed data is not read from a terminal: name a file"));
        }
        self.convert("Decompressing", input, OutputKind::Text, |input, output| {
            boghum::decompress(input, output, codebook.as_ref(), self.framing())
        })
    }

    fn codebook(&self) -> boghum::Result<Option<Codebook>> {
        self.table.as_ref().map(Codebook::open).transpose()
    }

    fn framing(&self) -> Framing {
        match *self {
            CompressArgs { pua: true, .. } => Framing::Pua,
            CompressArgs { lines: true, .. } => Framing::RawLines,
            CompressArgs { raw: true, .. } => Framing::Raw,
            _ => Framing::Container,
        }
    }

    fn convert(
        &self,
        verb: &'static str,
        input: NamedInput,
        content: OutputKind,
        work: impl FnOnce(&mut NamedInput, &mut Output) -> boghum::Result<()>,
    ) -> Result<(), Failure> {
        let mut output =
            Output::create(&self.output, self.force, content, input.metadata.as_ref())?;
        let mut input = input.with_progress(verb, &output);
        work(&mut input, &mut output).map_err(|error| match error.kind() {
            // A failed read or write names its own file.
            ErrorKind::Io => error.into(),
            _ => Failure::new(format!("{}: {}", input.name, error.describe(flag))),
        })?;
        output.finish()
    }
}

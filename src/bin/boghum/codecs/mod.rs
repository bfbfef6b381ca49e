//! The commands that work on tables and compressed files.
//!
//! `compress` has that command and `decompress`, `tables` has that one and `encode-query`, and
//! `train` and `syllables` have one each. They read a file or standard input through `input`.

mod compress;
mod input;
mod syllables;
mod tables;
mod train;

use crate::failure::Failure;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum CodecCommand {
    /// Compress a file or a message
    #[command(after_help = compress::COMPRESS_EXAMPLES)]
    Compress(compress::CompressArgs),
    /// Restore what `compress` wrote
    #[command(after_help = compress::DECOMPRESS_EXAMPLES)]
    Decompress(compress::CompressArgs),
    /// Print a regex with which ripgrep finds a string in PUA text
    #[command(after_help = tables::ENCODE_QUERY_EXAMPLES)]
    EncodeQuery(tables::EncodeQueryArgs),
    /// Make a code table or an n-gram dictionary from your own text
    #[command(after_help = train::EXAMPLES)]
    Train(train::TrainArgs),
    /// List the built-in tables, or print one
    #[command(after_help = tables::EXAMPLES)]
    Tables(tables::TablesArgs),
    /// Print text with a hyphen between syllables
    #[command(after_help = syllables::EXAMPLES)]
    Syllables(syllables::SyllablesArgs),
}

impl CodecCommand {
    pub fn run(self) -> Result<(), Failure> {
        match self {
            CodecCommand::Compress(args) => args.compress(),
            CodecCommand::Decompress(args) => args.decompress(),
            CodecCommand::EncodeQuery(args) => args.run(),
            CodecCommand::Train(args) => args.run(),
            CodecCommand::Tables(args) => args.run(),
            CodecCommand::Syllables(args) => args.run(),
        }
    }
}

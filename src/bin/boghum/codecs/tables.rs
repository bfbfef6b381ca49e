//! `tables` and `encode-query`: what can be told from a table alone.

use std::io::Write;
use std::path::PathBuf;

use boghum::{Codebook, Table};

use crate::failure::Failure;
use crate::output::{Output, OutputKind};

pub const EXAMPLES: &str = "\
Examples:
  boghum tables
  boghum tables ug-b12 > ug-b12.tsv";

pub const ENCODE_QUERY_EXAMPLES: &str = "\
Examples:
  boghum compress --pua chat.txt -o chat.pua
  boghum encode-query كىتاب | rg -f - chat.pua | boghum decompress --pua";

#[derive(clap::Args)]
#[group(id = "tables")]
pub struct TablesArgs {
    /// The table whose file to print
    name: Option<String>,
}

impl TablesArgs {
    pub fn run(self) -> Result<(), Failure> {
        let mut output = Output::stdout(OutputKind::Text)?;
        if let Some(name) = self.name {
            output.write_all(Table::builtin(&name)?.to_tsv().as_bytes())?;
            return output.finish();
        }
        writeln!(output, "NAME          ID  SCHEME  LANGUAGE  ENTRIES")?;
        for table in Table::builtins() {
            let (name, id) = (table.name().unwrap_or_default(), table.id());
            let (scheme, language) = (table.scheme(), table.language());
            let (count, kind) = (table.entry_count(), table.entry_kind());
            writeln!(output, "{name:<12} {id:>3}  {scheme:<6}  {language:<8}  {count} {kind}")?;
        }
        output.finish()
    }
}

#[derive(clap::Args)]
pub struct EncodeQueryArgs {
    /// The string to find, exactly as it is in the plain text
    pattern: String,
    /// The table that the PUA text was written with
    #[arg(long, value_name = "NAME|FILE", default_value = "ug")]
    table: PathBuf,
}

impl EncodeQueryArgs {
    pub fn run(self) -> Result<(), Failure> {
        let regex = boghum::pua_regex(Codebook::open(&self.table)?.table()?, &self.pattern)?;
        let mut output = Output::stdout(OutputKind::Text)?;
        writeln!(output, "{regex}")?;
        output.finish()
    }
}

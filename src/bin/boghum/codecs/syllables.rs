//! `syllables`.

use std::io::Write;
use std::path::Path;

use boghum::Language;

use super::input::NamedInput;
use crate::failure::Failure;
use crate::output::{Output, OutputKind};

pub const EXAMPLES: &str = "\
Examples:
  boghum syllables كىتابلار
  boghum syllables --lang tr < words.txt";

#[derive(clap::Args)]
#[group(id = "syllables")]
pub struct SyllablesArgs {
    /// The text to split [default: standard input]
    text: Vec<String>,
    /// Its language: ug, kk, ky, uz, tr, vi or und
    #[arg(long, default_value = "ug")]
    lang: Language,
}

impl SyllablesArgs {
    pub fn run(self) -> Result<(), Failure> {
        let mut output = Output::stdout(OutputKind::Text)?;
        let mut print = |text: &str| Ok(output.write_all(hyphenate(text, self.lang).as_bytes())?);
        if self.text.is_empty() || self.text == ["-"] {
            NamedInput::open(Path::new("-"))?.read_text(print)?;
        } else {
            print(&(self.text.join(" ") + "\n"))?;
        }
        output.finish()
    }
}

fn hyphenate(text: &str, language: Language) -> String {
    let (mut hyphenated, mut done) = (String::with_capacity(2 * text.len()), 0);
    for syllable in language.syllables(text) {
        let start = syllable.as_ptr().addr() - text.as_ptr().addr();
        hyphenated += if start == done && done > 0 { "-" } else { &text[done..start] };
        hyphenated += syllable;
        done = start + syllable.len();
    }
    hyphenated + &text[done..]
}

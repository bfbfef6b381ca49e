//! The command that counts a table of stems. `tables/rebuild.sh` runs it.
//!
//! It is an ignored test so that it can use the grammars without making them public.

use std::collections::BTreeMap;
use std::{env, fs};

use super::turkic::counting::count;
use super::{Language, Tokenizer};

/// Counts the running text in the files `TEXTS` and the word lists `LISTS`, which are paths as in
/// `PATH`, and writes the table of the language `TAG` to `TABLE`, with `CREDITS` at its head.
#[test]
#[ignore = "needs training text; see tables/rebuild.sh"]
fn write_table_of_stems() {
    let variable = |name| env::var(name).unwrap_or_else(|_| panic!("{name} is not set"));
    let language: Language = variable("TAG").parse().unwrap();
    let (mut counts, mut tokenizer) = (BTreeMap::new(), Tokenizer::new(language));
    for (files, occurrence) in [("TEXTS", 1), ("LISTS", 0)] {
        for path in env::split_paths(&variable(files)).filter(|path| !path.as_os_str().is_empty()) {
            tokenizer.words(&fs::read_to_string(path).unwrap(), |word| {
                *counts.entry(word.folded.to_owned()).or_default() += occurrence;
            });
        }
    }
    let table = count(language.profile().grammar.expect("the language has no grammar"), &counts);
    assert!(!table.ends_with("\n\n"), "the text has no stems of the language");
    let credits: String = variable("CREDITS").lines().map(|line| format!("# {line}\n")).collect();
    fs::write(variable("TABLE"), credits + &table).unwrap();
}

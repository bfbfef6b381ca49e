//! A small archive, of the sample: indexing, size and `search` as whole processes, beside tantivy and
//! SQLite FTS5.

use std::path::PathBuf;

use anyhow::Result;

use crate::peers;
use crate::report::{Report, geometric_mean, heading, milliseconds, row};
use crate::strings;
use crate::timing::{Run, evict, race};
use crate::work::{Work, remove, size};

/// `import` is followed by the index and the input, and `search` by the word and the index.
struct Program {
    name: &'static str,
    index: PathBuf,
    import: Run,
    search: Run,
}

pub fn run(work: &Work, report: &mut Report) -> Result<()> {
    let sample = work.sample()?;
    let boghum = Run::new(work.boghum()?);
    let language = work.source.language_tag();
    let programs = [
        Program {
            name: "boghum",
            index: work.path("small-archive"),
            import: boghum.clone().args(["index", "--lang", language]),
            search: boghum.clone().arg("search"),
        },
        Program {
            name: "tantivy",
            index: work.path("small-tantivy"),
            import: peers::command("tantivy-index")?.arg(language),
            search: peers::command("tantivy-search")?,
        },
        Program {
            name: "SQLite FTS5",
            index: work.path("small-fts5"),
            import: peers::command("fts5-index")?,
            search: peers::command("fts5-search")?,
        },
    ];
    let mut imports = Vec::new();
    for Program { index, import, .. } in &programs {
        remove(index)?;
        imports.push(import.clone().args([index, &sample]).watching_memory().once()?);
        evict(index)?;
    }
    let texts = work.sample_texts()?;
    let own = boghum.args(["grep", "-c", ""]).arg(&programs[0].index).once()?;
    let stored = [&own, &imports[1], &imports[2]].map(|timed| timed.count());
    let count = texts.len() as u64;
    report.check(stored == [count; 3], || format!("of {count} messages, {stored:?} are stored"));

    let mut searches = Vec::new();
    for word in strings::words(&texts, 4..=30, 12) {
        let search = |program: &Program| program.search.clone().arg(&word).arg(&program.index);
        let timed = race(&programs.each_ref().map(search), work.options.runs)?;
        report.check(timed[0].bytes > 0, || format!("`{word}` is not found in the sample"));
        searches.push(timed);
    }
    let text = texts.iter().map(String::len).sum::<usize>() as f64;
    let columns = ["Program", "Indexing, s", "Peak MiB", "Size, of the text", "A search, ms"];
    heading(&format!("A sample with {:.0} MB of text", text / 1e6), &columns);
    for (place, program) in programs.iter().enumerate() {
        row([
            program.name.into(),
            format!("{:.2}", imports[place].seconds),
            (imports[place].peak_allocated >> 20).to_string(),
            format!("{:.3}", size(&program.index)? as f64 / text),
            milliseconds(geometric_mean(searches.iter().map(|timed| timed[place].seconds))),
        ]);
    }
    Ok(())
}

//! Measures the built-in tables, and Tables 8 and 9 of the Uyghur paper again with newer peers.
//!
//! Prints the tables of `docs/compression.md` for each of the `methods`, and draws its `plot`. Every
//! output is decompressed and compared.

mod methods;
mod plot;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use boghum::Table;
use methods::{Boghum, Method, Trained};

type Result<T, E = Box<dyn std::error::Error>> = std::result::Result<T, E>;

/// The sizes of Table 8, in bytes of UTF-16.
const SIZES: [usize; 15] =
    [32, 58, 102, 160, 176, 284, 876, 1586, 2538, 5022, 7630, 13_694, 39_372, 61_980, 93_584];
const TEXTS_PER_SIZE: usize = 30;
/// As many messages as Table 9 has.
const MESSAGES: usize = 2908;
const TIMED_RUNS: usize = 3;

fn main() -> Result<()> {
    let mut args = std::env::args_os().skip(1).map(PathBuf::from);
    let corpus = args.next().ok_or("usage: boghum-compression-bench CORPUS [PLOT.svg]")?;
    builtin_tables(&corpus)?;

    let mut files = Vec::new();
    for entry in fs::read_dir(corpus.join("ug/train"))? {
        files.push(entry?.path());
    }
    files.sort();
    let trained = Trained::new(&files.iter().map(|file| read(file)).collect::<Result<String>>()?)?;
    let news = read(&corpus.join("ug/news.txt"))?;

    let ratios = by_size(&trained, &news)?;
    if let Some(path) = args.next() {
        fs::write(path, plot::svg(&SIZES, &ratios)?)?;
    }
    short_messages(&trained, &news, &read(&corpus.join("ug/eval.txt"))?)
}

fn read(path: &Path) -> Result<String> {
    Ok(fs::read_to_string(path).map_err(|cause| format!("{}: {cause}", path.display()))?)
}

/// The result of compressing some texts one by one.
struct Measure {
    of_utf8: f64,
    of_utf16: f64,
    /// Megabytes of UTF-8 a second.
    compress_rate: f64,
    decompress_rate: f64,
}

fn measure(method: &mut dyn Method, texts: &[&str]) -> Result<Measure> {
    let start = Instant::now();
    let packed = texts.iter().map(|text| method.compress(text)).collect::<Result<Vec<_>>>()?;
    let compress_time = start.elapsed();
    for (bytes, text) in packed.iter().zip(texts) {
        if method.decompress(bytes, text.len())? != text.as_bytes() {
            return Err(format!("this text did not come back: {text}").into());
        }
    }
    let decompress_time = start.elapsed() - compress_time;

    let size: f64 = packed.iter().map(|bytes| bytes.len() as f64 - method.framing()).sum();
    let utf8 = texts.iter().map(|text| text.len()).sum::<usize>() as f64;
    let utf16 = texts.iter().map(|text| utf16_bytes(text)).sum::<usize>() as f64;
    Ok(Measure {
        of_utf8: size / utf8,
        of_utf16: size / utf16,
        compress_rate: utf8 / 1e6 / compress_time.as_secs_f64(),
        decompress_rate: utf8 / 1e6 / decompress_time.as_secs_f64(),
    })
}

fn utf16_bytes(text: &str) -> usize {
    2 * text.encode_utf16().count()
}

fn builtin_tables(corpus: &Path) -> Result<()> {
    println!("| Table | ID | Scheme | Entries | Of UTF-8 | Of UTF-16 |\n|---|--:|---|---|--:|--:|");
    for table in Table::builtins() {
        let text = read(&corpus.join(format!("{}/eval.txt", table.language())))?;
        let lines: Vec<&str> = text.lines().collect();
        let Measure { of_utf8, of_utf16, .. } = measure(&mut Boghum::new(&table), &lines)?;
        let (name, id, scheme) = (table.name().unwrap_or_default(), table.id(), table.scheme());
        let entries = format!("{} {}", table.entry_count(), table.entry_kind());
        println!("| `{name}` | {id} | {scheme} | {entries} | {of_utf8:.3} | {of_utf16:.3} |");
    }
    Ok(())
}

/// Table 8. Returns each method's ratio at each size.
fn by_size(trained: &Trained, news: &str) -> Result<Vec<(&'static str, Vec<f64>)>> {
    let starts: Vec<usize> = news.match_indices('\n').map(|(at, _)| at + 1).collect();
    let excerpt = |number: usize, size: usize| {
        let rest = &news[starts[number * starts.len() / TEXTS_PER_SIZE]..];
        &rest[..rest.char_indices().nth(size / 2).map_or(rest.len(), |(at, _)| at)]
    };
    let mut methods = trained.methods()?;
    let mut ratios: Vec<_> = methods.iter().map(|&(name, _)| (name, Vec::new())).collect();
    let names: Vec<_> = methods.iter().map(|&(name, _)| name).collect();
    println!("\n| Bytes | {} |\n|--:|{}", names.join(" | "), "--:|".repeat(names.len()));
    for size in SIZES {
        let texts: Vec<&str> = (0..TEXTS_PER_SIZE).map(|number| excerpt(number, size)).collect();
        let mut row = Vec::new();
        for (_, method) in &mut methods {
            row.push(measure(&mut **method, &texts)?.of_utf16);
        }
        let best = row.iter().copied().fold(f64::INFINITY, f64::min);
        print!("| {size} |");
        for (ratio, (_, ratios)) in row.into_iter().zip(&mut ratios) {
            let bold = if ratio == best { "**" } else { "" };
            print!(" {bold}{ratio:.3}{bold} |");
            ratios.push(ratio);
        }
        println!();
    }
    Ok(ratios)
}

/// Table 9.
fn short_messages(trained: &Trained, news: &str, eval: &str) -> Result<()> {
    let short: Vec<&str> = news.lines().filter(|line| utf16_bytes(line) <= 1000).collect();
    let step = (short.len() / MESSAGES).max(1);
    let messages: Vec<&str> = short.into_iter().step_by(step).take(MESSAGES).collect();
    let sentences: Vec<&str> = eval.lines().collect();
    let bytes: usize = messages.iter().map(|text| utf16_bytes(text)).sum();
    println!("\n{} messages, {bytes} bytes in UTF-16\n", messages.len());
    println!(
        "| Method | Of UTF-8 | Of UTF-16 | Compress, MB/s | Decompress, MB/s | \
         `ug/eval.txt`, of UTF-16 |\n|---|--:|--:|--:|--:|--:|"
    );
    // Every run has new coders, so that no cache has seen the messages.
    let mut runs = Vec::new();
    for _ in 0..TIMED_RUNS {
        for (name, mut method) in trained.methods()? {
            runs.push((name, measure(&mut *method, &messages)?));
        }
    }
    for (at, (name, mut method)) in trained.methods()?.into_iter().enumerate() {
        let own = || runs.iter().filter(|(other, _)| *other == name).map(|(_, run)| run);
        let compress = own().map(|run| run.compress_rate).fold(0.0, f64::max);
        let decompress = own().map(|run| run.decompress_rate).fold(0.0, f64::max);
        let Measure { of_utf8, of_utf16, .. } = runs[at].1;
        let eval = measure(&mut *method, &sentences)?.of_utf16;
        println!(
            "| {name} | {of_utf8:.3} | {of_utf16:.3} | {compress:.0} | {decompress:.0} | {eval:.3} |"
        );
    }
    Ok(())
}

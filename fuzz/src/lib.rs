//! What the fuzz targets share: sample text, small tables, seeds, and the properties that they check.

pub mod import;

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use boghum::{
    Archive, Codebook, CompressedGrep, Language, Message, Pattern, Result, Scheme, Table, Trainer,
    WriteOptions, Writer,
};

pub const TEXT: &str = "بۇ كىتابنى ئوقۇدۇم\nبۇ كىتاب ياخشى، ئۇ كىتابى\r\nkitab 12:30 北京 🌹\n\
                        \u{E000}\u{E001}\u{E002}\u{E003} بار\u{E001}\nمەكتەپكە باردى\n";

/// Strings to grep for: across codes, an escaped literal, a surrogate pair, and all.
pub const NEEDLES: [&str; 6] = ["ىتا", "ۇ ك", "\u{E003}", "\u{E001}", "🌹", ""];

/// A B16 and a B12 table. Small ones are quick to set up, which every run has to do.
pub static TABLES: LazyLock<[Table; 2]> = LazyLock::new(|| {
    [Scheme::B16, Scheme::B12].map(|scheme| {
        let mut trainer = Trainer::new(Language::Uyghur).with_scheme(scheme);
        trainer.add(&TEXT.repeat(20));
        trainer.finish().unwrap()
    })
});

/// Puts first inputs in the corpus folder that libFuzzer is about to read.
pub fn seed(inputs: impl IntoIterator<Item = impl AsRef<[u8]>>) {
    if let Some(corpus) = std::env::args_os().skip(1).find(|path| Path::new(path).is_dir()) {
        for (number, input) in inputs.into_iter().enumerate() {
            fs::write(Path::new(&corpus).join(format!("seed-{number}")), input).unwrap();
        }
    }
}

/// Checks that a grep on the codes of `file` finds what the lines of its `text` hold.
pub fn grep_agrees(file: &[u8], codebook: Option<&Codebook>, text: Option<&str>) {
    let needle = NEEDLES[file.len() % NEEDLES.len()];
    let grep = CompressedGrep::new(file, codebook, &Pattern::literal(needle).unwrap());
    let found = grep.and_then(|lines| lines.map(|line| Ok(line?.text)).collect::<Result<Vec<_>>>());
    if let Some(text) = text {
        let lines = text.strip_prefix('\u{FEFF}').unwrap_or(text).split(['\n', '\r']);
        let wanted = lines.filter(|line| !line.trim().is_empty() && line.contains(needle));
        assert_eq!(found.unwrap(), wanted.collect::<Vec<_>>());
    }
}

pub fn writer(archive: &Archive) -> Writer {
    let mut options = WriteOptions::default();
    options.table = Some(TABLES[0].clone());
    archive.clone().with_threads(1).writer_with(options).unwrap()
}

/// Messages with every kind of field.
pub fn messages() -> impl Iterator<Item = Message> {
    TEXT.lines().zip(0..).map(|(line, row)| match row % 3 {
        0 => Message::new(line).with_id((row + 7).to_string()).with_chat("ئائىلە"),
        1 => Message::new(line)
            .with_sender("Aygül Memet")
            .with_date("2024-03-01T09:30:00.5Z".parse().unwrap()),
        _ => Message::new(line).with_id("a-1").with_field("subject", "\"بۇ سالام\"").unwrap(),
    })
}

pub fn export(archive: &Archive) -> Result<Vec<Message>> {
    archive.messages()?.collect()
}

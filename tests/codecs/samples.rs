//! Awkward texts, and the codebooks to try them with.

use boghum::{
    Codebook, Dictionary, DictionaryTrainer, EntryKind, Framing, Language, Result, Scheme, Table,
    Trainer,
};
use fastrand::Rng;

const WORDS: [&str; 16] = [
    "كىتاب ",
    "كىتابى",
    "بۇ ",
    "نىڭ ",
    "لار",
    "ياخشى ",
    "ئوقۇدۇم",
    "ياكسۇن",
    "кітап ",
    "kitob ",
    "çocuk",
    "dữ ",
    "liệu ",
    "the ",
    "1",
    "،",
];
const ODDITIES: [&str; 20] = [
    " ",
    "  ",
    "\t",
    "\n",
    "\r\n",
    "\r",
    "\0",
    "\u{E000}",
    "\u{E001}",
    "\u{E001}\u{E001}",
    "\u{E002}",
    "\u{E003}",
    "\u{E0E0}",
    "\u{F8FF}",
    "\u{2E0}",
    "🌹",
    "\u{10FF41}",
    "宣",
    "\u{3000}",
    "一二三四五六七八九十百千",
];

/// Up to `parts` words, flags, literals that equal live codes, surrogate pairs and line ends.
pub fn text(rng: &mut Rng, parts: usize) -> String {
    let mut text = String::new();
    for _ in 0..rng.usize(..=parts) {
        match rng.u8(..10) {
            0..6 => text += WORDS[rng.usize(..WORDS.len())],
            6..9 => text += ODDITIES[rng.usize(..ODDITIES.len())],
            _ => text.push(rng.char('\u{E000}'..='\u{F8FF}')),
        }
    }
    text
}

/// At least `bytes` of such text.
pub fn long_text(rng: &mut Rng, bytes: usize) -> String {
    let mut long = String::new();
    while long.len() < bytes {
        long += &text(rng, 100);
    }
    long
}

pub fn builtin(name: &str) -> Table {
    Table::builtin(name).unwrap()
}

pub fn trained(scheme: Scheme, kind: EntryKind) -> Table {
    let mut trainer =
        Trainer::new(Language::Uyghur).with_scheme(scheme).with_entry_kind(kind).with_id(200);
    trainer.add(&long_text(&mut Rng::with_seed(1), 10_000));
    trainer.finish().unwrap()
}

pub fn dictionary() -> Dictionary {
    let mut trainer = DictionaryTrainer::new();
    trainer.add(&long_text(&mut Rng::with_seed(2), 100_000)).unwrap();
    trainer.finish().unwrap()
}

/// One for each scheme and kind of entries.
pub fn codebooks() -> Vec<Codebook> {
    let tables = ["ug", "ug-syllables", "ug-b12"].map(builtin).into_iter();
    let tables = tables.chain([trained(Scheme::B12, EntryKind::Pieces)]);
    tables.map(Codebook::from).chain([dictionary().into()]).collect()
}

/// A table file with these rows.
pub fn tsv(scheme: &str, entries: &str, rows: &str) -> String {
    format!(
        "# boghum table 1\n# id: 200\n# scheme: {scheme}\n# language: ug\n# entries: {entries}\n{rows}"
    )
}

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

pub fn compress(input: impl AsRef<[u8]>, codebook: &Codebook, framing: Framing) -> Vec<u8> {
    let mut output = Vec::new();
    boghum::compress(input.as_ref(), &mut output, codebook, framing).unwrap();
    output
}

pub fn decompress(input: &[u8], codebook: Option<&Codebook>, framing: Framing) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    boghum::decompress(input, &mut output, codebook, framing).map(|()| output)
}

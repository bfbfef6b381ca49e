//! Table files and dictionaries: one that opens gives any text back, and a table survives saving.
#![no_main]

use std::fs;
use std::sync::LazyLock;

use boghum::{Codebook, DictionaryTrainer, Framing, Table, compress, decompress};
use boghum_fuzz::{TABLES, TEXT, grep_agrees, seed};
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

fn seeds() -> Vec<Vec<u8>> {
    let mut trainer = DictionaryTrainer::new();
    trainer.add(&TEXT.repeat(3)).unwrap();
    let mut seeds = vec![trainer.finish().unwrap().as_bytes().to_vec()];
    for table in &*TABLES {
        let tsv: String = table.to_tsv().split_inclusive('\n').take(40).collect();
        seeds.push(format!("\u{FEFF}{tsv}").encode_utf16().flat_map(u16::to_le_bytes).collect());
        seeds.push(tsv.into());
    }
    seeds
}

libfuzzer_sys::fuzz_target!(init: seed(seeds()), |data: &[u8]| {
    let path = FOLDER.path().join("table");
    fs::write(&path, data).unwrap();
    let Ok(codebook) = Codebook::open(&path) else { return };
    // The file's own text holds the entries, whatever they are.
    let text = format!("{TEXT}{}", String::from_utf8_lossy(data).replace(['"', '\t', '\0'], ""));
    let (mut codes, mut restored) = (Vec::new(), Vec::new());
    let done = compress(text.as_bytes(), &mut codes, &codebook, Framing::Raw)
        .and_then(|()| decompress(&codes[..], &mut restored, Some(&codebook), Framing::Raw));
    // A dictionary is mapped and not read through, so damage may show only in use.
    if let Ok(table) = codebook.table() {
        done.unwrap();
        assert_eq!(restored, text.as_bytes());
        grep_agrees(&codes, Some(&codebook), Some(&text));
        let saved = Table::from_tsv(&table.to_tsv()).unwrap();
        assert_eq!((saved.fingerprint(), saved.id()), (table.fingerprint(), table.id()));
    }
});

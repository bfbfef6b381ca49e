//! Datagrams: the two decoders and grep agree on any bytes, and any text comes back.
#![no_main]

use std::sync::{LazyLock, Mutex};

use boghum::{Codebook, DatagramDecoder, DatagramEncoder, Framing, Table, decompress};
use boghum_fuzz::{TABLES, TEXT, grep_agrees, seed};

type Coder = (Table, DatagramEncoder, DatagramDecoder);

static CODERS: LazyLock<Mutex<Vec<Coder>>> = LazyLock::new(|| {
    let builtins = ["ug", "ug-b12"].map(|name| Table::builtin(name).unwrap());
    let coder = |table: &Table| {
        (table.clone(), DatagramEncoder::new(table), DatagramDecoder::new().with_table(table))
    };
    Mutex::new(TABLES.iter().chain(&builtins).map(coder).collect())
});

fn seeds() -> Vec<Vec<u8>> {
    let datagrams = |(choice, (_, encoder, _)): (u8, &mut Coder)| {
        let mut bytes = vec![choice];
        TEXT.lines().for_each(|line| encoder.encode(line, &mut bytes));
        bytes
    };
    (0..).zip(CODERS.lock().unwrap().iter_mut()).map(datagrams).collect()
}

libfuzzer_sys::fuzz_target!(init: seed(seeds()), |data: &[u8]| {
    let Some((&choice, bytes)) = data.split_first() else { return };
    let (table, encoder, decoder) = &mut CODERS.lock().unwrap()[usize::from(choice % 4)];

    let (text, mut encoded, mut decoded) =
        (String::from_utf8_lossy(bytes), Vec::new(), String::new());
    encoder.encode(&text, &mut encoded);
    assert_eq!(decoder.decode(&encoded, &mut decoded).unwrap(), encoded.len());
    assert_eq!(decoded, text);

    let (mut rest, mut lines, mut has_one_table) = (bytes, String::new(), true);
    while let Ok(length) = decoder.decode(rest, &mut lines) {
        has_one_table &= rest[2] == table.id();
        rest = &rest[length..];
        lines.push('\n');
    }
    // A stream sets its table up anew, which is slow for the built-in ones.
    if table.name().is_none() {
        let (codebook, mut streamed) = (Codebook::from(table.clone()), Vec::new());
        let read = decompress(bytes, &mut streamed, Some(&codebook), Framing::RawLines);
        assert_eq!(read.is_ok(), rest.is_empty() && has_one_table);
        assert!(read.is_err() || streamed == lines.as_bytes());
        let text = (read.is_ok() && !bytes.is_empty()).then_some(&*lines);
        grep_agrees(bytes, Some(&codebook), text);
    }
});

//! B16 and B12 as datagrams, bare units and PUA text.

use boghum::{
    B16Decoder, B16Encoder, DatagramDecoder, DatagramEncoder, EntryKind, ErrorKind, Framing,
    Scheme, Table,
};
use fastrand::Rng;

use crate::samples::{
    builtin, codebooks, compress, decompress, long_text, text, trained, tsv, utf16,
};

const FIGURE_6: &str = "خەنزۇچە 1 - سۆز 宣传 شۈەنچۈەننىڭ ياكسۇن";

/// The syllables of Figure 6 with their B12 codes, moved up by `offset`.
fn figure_6_table(scheme: &str, offset: u16) -> Table {
    let codes = [0x359, 0x27F, 0x0E5, 0x264, 0x77E, 0x381, 0x0B0, 0x2B8];
    let syllables = ["خەن", "زۇ", "چە", "سۆز", "شۈەن", "چۈەن", "نىڭ", "سۇن"];
    let rows = codes
        .iter()
        .zip(syllables)
        .map(|(code, text)| format!("{:X}\t\"{text}\"\n", code + offset));
    // The letters have codes too, which a missing syllable must not use.
    let letters =
        (0x80..).zip("ياك".chars()).map(|(code, c)| format!("{:X}\t\"{c}\"\n", code + offset));
    Table::from_tsv(&tsv(scheme, "syllables", &rows.chain(letters).collect::<String>())).unwrap()
}

fn datagram(table: &Table, text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    DatagramEncoder::new(table).encode(text, &mut bytes);
    bytes
}

/// The bytes of hexadecimal digits, padded to a whole byte.
fn bytes(hex: &str) -> Vec<u8> {
    let digits: Vec<u8> = hex.chars().filter_map(|c| c.to_digit(16)).map(|d| d as u8).collect();
    digits.chunks(2).map(|pair| pair[0] << 4 | pair.get(1).unwrap_or(&0)).collect()
}

#[test]
fn figure_6_bit_for_bit() {
    let codes = "359 27F 8E5 831 82D A64 7F2 5BA3 4F20 020 77E 381 8B0 7F3 064A 0627 0643 2B8";
    assert_eq!((FIGURE_6.chars().count(), 4 * codes.replace(' ', "").len()), (37, 236));
    let table = figure_6_table("b12", 0);
    let found = datagram(&table, FIGURE_6);
    assert_eq!(found, bytes(&format!("E000 C8 {codes} 7FF")));
    assert_eq!(decompress(&found, Some(&table.into()), Framing::Raw).unwrap(), FIGURE_6.as_bytes());

    let mut units = Vec::new();
    B16Encoder::new(&figure_6_table("b16", 0xE000)).unwrap().encode(FIGURE_6, &mut units);
    assert_eq!(16 * units.len(), 336);
}

#[test]
fn b12_flags_and_spaces() {
    let (nine, ten) = ("宣".repeat(9), "宣".repeat(10));
    let cases = [
        ("".into(), "".into()),
        (" a   b ".into(), "020 861 820 862".into()),
        ("🌹 ".into(), "7F2 D83C DF39 020".into()),
        (nine.clone(), format!("7F9 {}", "5BA3".repeat(9))),
        (ten.clone(), format!("7FA {} E002", "5BA3".repeat(10))),
        ("\u{E000}\u{E001}\u{E002}".into(), "7F3 E000 E001 E002".into()),
        (format!("{ten}\u{E002}"), format!("7FA {} E002 7F1 E002", "5BA3".repeat(10))),
    ];
    for (text, codes) in cases {
        assert_eq!(datagram(&builtin("ug-b12"), &text), bytes(&format!("E000 03 {codes} 7FF")));
    }
}

#[test]
fn b16_escapes_every_private_use_literal() {
    let found = datagram(&builtin("ug"), "\u{E002}\u{F8FF}\u{F900}");
    assert_eq!(found, bytes("E000 01 E001 E002 E001 F8FF F900 E002"));
}

#[test]
fn datagrams_round_trip_and_end_themselves() {
    let mut rng = Rng::with_seed(4);
    for table in Table::builtins().chain([trained(Scheme::B12, EntryKind::Pieces)]) {
        let texts: Vec<String> = (0..400).map(|_| text(&mut rng, 30)).collect();
        let (mut encoder, mut stream) = (DatagramEncoder::new(&table), Vec::new());
        texts.iter().for_each(|text| encoder.encode(text, &mut stream));
        let (mut decoder, mut rest) = (DatagramDecoder::new().with_table(&table), &stream[..]);
        for text in texts {
            let mut decoded = String::new();
            rest = &rest[decoder.decode(rest, &mut decoded).unwrap()..];
            assert_eq!(decoded, text, "{table:?}");
        }
        assert!(rest.is_empty());
    }
}

#[test]
fn units_and_pua_text_round_trip() {
    let mut rng = Rng::with_seed(5);
    for table in ["ug", "ug-syllables", "vi"].map(builtin) {
        let mut encoder = B16Encoder::new(&table).unwrap();
        let decoder = B16Decoder::new(&table).unwrap();
        for text in (0..500).map(|_| text(&mut rng, 30)) {
            let (mut units, mut pua, mut decoded) = (Vec::new(), String::new(), String::new());
            encoder.encode(&text, &mut units);
            encoder.encode_pua(&text, &mut pua);
            assert!(pua.encode_utf16().eq(units.iter().copied()));
            decoder.decode(&units, &mut decoded).unwrap();
            decoder.decode_pua(&pua, &mut decoded).unwrap();
            assert_eq!(decoded, text.repeat(2));
        }
    }
    assert_eq!(B16Encoder::new(&builtin("ug-b12")).unwrap_err().kind(), ErrorKind::Table);
}

#[test]
fn a_bad_datagram_is_refused_with_its_cause() {
    let cases = [
        ("", "cut short"),
        ("4142 01 E002", "not a datagram"),
        ("E000 00 E002", "unknown table ID 0"),
        ("E000 C8 E002", "unknown table ID 200"),
        ("E000 01 E001 E002", "cut short"),
        ("E000 01 E000 E002", "not valid"),
        ("E000 01 E001 0041 E002", "not valid"),
        ("E000 01 D83C E002", "not valid"),
        ("E000 03 7FB 7FF", "7FB is not a B12 code"),
        ("E000 03 FF1 0041 7FF", "FF1 is not a B12 code"),
        ("E000 03 7FF 1", "not zero"),
        ("E000 03 7FA 0041 7FF", "cut short"),
    ];
    for (hex, cause) in cases {
        let mut text = String::from("kept");
        let error = DatagramDecoder::new().decode(&bytes(hex), &mut text).unwrap_err().to_string();
        assert!(error.contains(cause) && text == "kept", "{hex}: {error}");
        assert!(decompress(&bytes(hex), None, Framing::Raw).is_err(), "{hex}");
    }
    let wrong = decompress(&bytes("E000 01 E002"), Some(&builtin("kk").into()), Framing::Raw);
    assert!(wrong.unwrap_err().to_string().contains("table ug (ID 1), not table kk"));
}

#[test]
fn a_datagram_that_is_cut_anywhere_is_an_error() {
    for table in ["ug", "ug-b12"].map(builtin) {
        let whole = datagram(&table, &format!("{FIGURE_6}\u{E002}{}", "宣".repeat(12)));
        for cut in 0..whole.len() {
            let error = decompress(&whole[..cut], None, Framing::Raw).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Damaged);
        }
    }
}

#[test]
fn long_bare_streams_round_trip() {
    let mut rng = Rng::with_seed(6);
    // Runs without a gap put buffer edges inside escapes, surrogate pairs and tokens.
    let text = long_text(&mut rng, 300_000) + &"\u{E001}a🌹".repeat(70_000);
    for codebook in codebooks() {
        let has_pua = codebook.table().is_ok_and(|table| table.scheme() == Scheme::B16);
        for framing in [Framing::Raw].into_iter().chain(has_pua.then_some(Framing::Pua)) {
            let packed = compress(&text, &codebook, framing);
            let restored = decompress(&packed, Some(&codebook), framing).unwrap();
            assert!(restored == text.as_bytes(), "{codebook:?} {framing:?}");
        }
    }
}

#[test]
fn lines_become_the_same_datagrams_however_they_are_saved() {
    let table = builtin("ug-b12");
    let expected = ["سالام", "", "ياخشى"].map(|line| datagram(&table, line)).concat();
    let windows = "\u{FEFF}سالام\r\n\r\nياخشى\r\n";
    let bare_utf16 = utf16("سالام\n\nياخشى", u16::to_be_bytes);
    let files = ["سالام\n\nياخشى\n", "سالام\r\rياخشى", windows].map(Vec::from);
    for file in files.into_iter().chain([utf16(windows, u16::to_le_bytes), bare_utf16]) {
        assert_eq!(compress(&file, &table.clone().into(), Framing::RawLines), expected);
    }
    let restored = decompress(&expected, None, Framing::RawLines).unwrap();
    assert_eq!(restored, "سالام\n\nياخشى\n".as_bytes());
}

#[test]
fn bare_streams_refuse_what_is_not_text() {
    let (input, codebook) = (&b"one\ntwo \xFF"[..], builtin("ug").into());
    let error = boghum::compress(input, Vec::new(), &codebook, Framing::Pua).unwrap_err();
    assert!(error.to_string().starts_with("line 2: not text"), "{error}");
    for pua in ["a\u{E001}", "\u{E002}", "\u{E001}a"] {
        assert!(decompress(pua.as_bytes(), None, Framing::Pua).is_err());
    }
}

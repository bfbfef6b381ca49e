//! The file container.

use boghum::{
    Codebook, Dictionary, EntryKind, ErrorKind, Framing, Scheme, is_compressed, verify_compressed,
};
use fastrand::Rng;

use crate::samples::{builtin, codebooks, compress, decompress, long_text, text, trained, utf16};

fn assert_restored(file: &[u8], codebook: &Codebook) -> usize {
    let packed = compress(file, codebook, Framing::Container);
    let restored = decompress(&packed, Some(codebook), Framing::Container).unwrap();
    assert!(restored == file, "{codebook:?} {:02X?}", &file[..file.len().min(200)]);
    packed.len()
}

#[test]
fn files_of_format_1_still_open() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/codecs/format1");
    let dictionary = Dictionary::open(format!("{folder}/words.ngram")).unwrap().into();
    let text = "بۇ كىتابنى ئوقۇدۇم. سىزمۇ ئوقۇدىڭىزمۇ؟  \u{E002}🌹\r\n".repeat(3);
    let cases = [
        ("b16.bgm", None, text.clone().into_bytes()),
        ("b12-utf16.bgm", None, utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes)),
        ("stray-byte.bgm", None, [text.as_bytes(), b"\xFF"].concat()),
        ("stored.bgm", None, b"\xFF\x00".to_vec()),
        ("ngram.bgm", Some(&dictionary), text.into_bytes()),
    ];
    for (name, codebook, original) in cases {
        let packed = std::fs::read(format!("{folder}/{name}")).unwrap();
        assert_eq!(decompress(&packed, codebook, Framing::Container).unwrap(), original, "{name}");
    }
}

#[test]
fn any_bytes_come_back_exactly() {
    let mut rng = Rng::with_seed(7);
    for codebook in codebooks() {
        for round in 0..40 {
            // The ordinary words make codes pay, so that the block is not simply stored.
            let mark = if rng.bool() { "\u{FEFF}" } else { "" };
            let text =
                format!("{mark}{}{}", "بۇ كىتاب ".repeat(rng.usize(..60)), text(&mut rng, 30));
            let mut file = match round % 3 {
                0 => text.into_bytes(),
                1 => utf16(&text, u16::to_le_bytes),
                _ => utf16(&text, u16::to_be_bytes),
            };
            for _ in 0..rng.usize(..3) {
                let stray = [&[0xFF][..], &[0xD8, 0xD8], &[0xDC, 0xDC]][rng.usize(..3)];
                let at = rng.usize(file.len().saturating_sub(40)..=file.len());
                file.splice(at..at, stray.iter().copied());
            }
            assert_restored(&file, &codebook);
        }
        assert_restored(b"", &codebook);
    }
}

#[test]
fn long_files_stay_small_in_any_encoding_and_without_line_breaks() {
    let codebook = builtin("ug").into();
    for part in ["بۇ كىتابنى ئوقۇدۇم\r\n", "بۇ كىتابنى ئوقۇدۇم ", "كىتابلارنىئوقۇدۇمكىتابلارنى🌹"]
    {
        let text = part.repeat(600_000 / part.len());
        let [little, big] = [u16::to_le_bytes, u16::to_be_bytes].map(|order| utf16(&text, order));
        let strayed = [text.as_bytes(), b"\xC3", text.as_bytes()].concat();
        for file in [text.into_bytes(), little, big, strayed] {
            assert!(assert_restored(&file, &codebook) < file.len() / 2);
        }
    }
}

#[test]
fn noise_grows_only_by_the_framing() {
    let mut rng = Rng::with_seed(8);
    let noise: Vec<u8> = (0..300_000).map(|_| rng.u8(..)).collect();
    assert_eq!(assert_restored(&noise, &builtin("ug-b12").into()), noise.len() + 25 + 2 * 13);
}

#[test]
fn every_cut_and_every_flipped_bit_is_an_error() {
    let packed = compress("بۇ كىتابنى ئوقۇدۇم\n", &builtin("ug").into(), Framing::Container);
    for cut in 0..packed.len() {
        let error = decompress(&packed[..cut], None, Framing::Container).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Damaged);
    }
    for bit in 0..8 * packed.len() {
        let mut flipped = packed.clone();
        flipped[bit / 8] ^= 1 << (bit % 8);
        assert!(decompress(&flipped, None, Framing::Container).is_err(), "bit {bit}");
        assert!(verify_compressed(&flipped[..], None).is_err(), "bit {bit}");
    }
}

#[test]
fn a_lost_block_is_found_before_wrong_text_is_given_out() {
    let text = long_text(&mut Rng::with_seed(9), 600_000);
    let mut packed = compress(&text, &builtin("ug").into(), Framing::Container);
    let after =
        |at: usize| at + 13 + u32::from_be_bytes(*packed[at + 5..].first_chunk().unwrap()) as usize;
    let second = after(20)..after(after(20));
    packed.drain(second);
    let mut output = Vec::new();
    let error = boghum::decompress(&packed[..], &mut output, None, Framing::Container).unwrap_err();
    assert!(error.to_string().contains("checksum"), "{error}");
    assert!(!output.is_empty() && text.as_bytes().starts_with(&output));
}

#[test]
fn the_wrong_table_and_a_newer_version_are_refused_by_name() {
    let refusal = |packed: &[u8], codebook: Option<&Codebook>, kind| {
        let error = decompress(packed, codebook, Framing::Container).unwrap_err();
        assert_eq!(error.kind(), kind);
        error.to_string()
    };
    let mut packed = compress("سالام", &builtin("ug-b12").into(), Framing::Container);
    let wrong = refusal(&packed, Some(&builtin("kk").into()), ErrorKind::Table);
    assert!(wrong.contains("table ug-b12") && wrong.contains("not table kk"), "{wrong}");
    packed[4] = 2;
    assert!(refusal(&packed, None, ErrorKind::Version).contains("version 2"));

    let [own, same_id] =
        [EntryKind::Pieces, EntryKind::Syllables].map(|kind| trained(Scheme::B16, kind).into());
    let packed = compress("سالام", &own, Framing::Container);
    assert!(refusal(&packed, None, ErrorKind::Table).contains("ID 200"));
    assert!(refusal(&packed, Some(&same_id), ErrorKind::Table).contains("fingerprint"));
}

#[test]
fn containers_may_follow_one_another_but_nothing_else_may() {
    let [a, b] = [("بىر ", "ug"), ("екі", "kk")]
        .map(|(text, name)| compress(text.repeat(9), &builtin(name).into(), Framing::Container));
    let joined = decompress(&[&a[..], &b].concat(), None, Framing::Container).unwrap();
    assert_eq!(joined, ("بىر ".repeat(9) + &"екі".repeat(9)).as_bytes());
    let error = decompress(&[&a[..], b"x"].concat(), None, Framing::Container).unwrap_err();
    assert!(error.to_string().contains("other data follows"));
}

#[test]
fn a_compressed_file_is_recognised_and_described() {
    let text = "بۇ كىتابنى ئوقۇدۇم\n".repeat(5);
    for codebook in codebooks() {
        for framing in [Framing::Container, Framing::Raw] {
            let packed = compress(&text, &codebook, framing);
            let has_checksums = framing == Framing::Container;
            assert_eq!(is_compressed(&packed[..8]), has_checksums || codebook.table().is_ok());
            let stats = verify_compressed(&packed[..], Some(&codebook)).unwrap();
            assert_eq!(stats.codebook.scheme_name(), codebook.scheme_name());
            assert_eq!(stats.has_checksums, has_checksums);
            assert_eq!(stats.compressed_bytes, packed.len() as u64);
            assert_eq!(stats.original_bytes, text.len() as u64);
        }
    }
    for plain in [text.into_bytes(), utf16("à demain", u16::to_le_bytes), Vec::new()] {
        assert!(!is_compressed(&plain));
    }
}

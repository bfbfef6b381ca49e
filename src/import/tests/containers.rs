//! Compression, zip files and folders.

use std::fs;
use std::io::{Cursor, Write};

use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use super::*;
use crate::import::read_path;
use crate::{Framing, Table, compress};

/// "one" and a line feed, as `xz -0 --check=crc32` writes them.
const XZ: &[u8] =
    b"\xFD\x37\x7A\x58\x5A\x00\x00\x01\x69\x22\xDE\x36\x02\x00\x21\x01\x0C\x00\x00\x00\x8F\x98\
    \x41\x9C\x01\x00\x03\x6F\x6E\x65\x0A\x00\x9F\xA8\x17\xF8\x00\x01\x18\x04\x6B\xE9\xF0\xA5\
    \x90\x42\x99\x0D\x01\x00\x00\x00\x00\x01\x59\x5A";

pub(super) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    compress_to_vec(bytes, CompressionLevel::Fastest)
}

fn boghum(bytes: &[u8], framing: Framing) -> Vec<u8> {
    let mut packed = Vec::new();
    compress(bytes, &mut packed, &Table::default().into(), framing).unwrap();
    packed
}

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn every_member_and_frame_is_read() {
    let skippable = b"\x50\x2A\x4D\x18\x02\0\0\0hi".to_vec();
    let joined = [
        [gzip(b"one\no"), gzip(b"ne\n"), vec![0; 9]].concat(),
        [skippable.clone(), zstd(b"one\no"), skippable, zstd(b"ne\n")].concat(),
        XZ.repeat(2),
        gzip(&zstd(&zip(&[("a.gz", &gzip(b"one\none"))]))),
        boghum(b"one\r\none", Framing::Container),
        boghum(b"one\none", Framing::RawLines),
    ];
    for bytes in joined {
        assert_eq!(read(bytes).texts(), ["one", "one"]);
    }
}

#[test]
fn a_file_from_compress_is_read_as_it_arrives() {
    let lines = Vec::from_iter((0..30_000).map(|number| format!("{number} كىتاب ").repeat(9)));
    for framing in [Framing::Container, Framing::RawLines] {
        let packed = boghum(lines.join("\n").as_bytes(), framing);
        assert_eq!(read(&packed).texts(), lines);

        let (mut cut, mut found) = (&packed[..packed.len() - 1], Found::default());
        let error = read_stream("in", &mut cut, &with(|_| ()), &mut found).unwrap_err();
        assert!(error.to_string().starts_with("in: "), "{error}");
        assert!(found.texts().len() > lines.len() / 2);
    }
}

#[test]
fn damage_never_gives_other_text() {
    let one = b"one\n";
    for sound in
        [gzip(one), zstd(one), XZ.to_vec(), zip(&[("a", one)]), boghum(one, Framing::Container)]
    {
        for at in 8..sound.len() {
            refused("in", &sound[..at], &["in"]);
            let mut flipped = sound.clone();
            flipped[at] ^= 0x10;
            if let Ok(found) = stream("in", &flipped[..], &with(|_| ())) {
                assert_eq!(found.texts(), ["one"], "byte {at} of {sound:x?}");
            }
        }
    }
}

#[test]
fn layers_and_windows_are_bounded() {
    let gzipped = (0..5).fold(b"a".to_vec(), |bytes, _| gzip(&bytes));
    let zipped = (0..5).fold(b"a".to_vec(), |bytes, _| zip(&[("a", &bytes)]));
    let wide_window = b"\x28\xB5\x2F\xFD\x00\xA8\x01\0\0".to_vec();
    for bytes in [gzipped, zipped, wide_window] {
        assert_eq!(refused("in", bytes, &["limit"]), ErrorKind::Limit);
    }
}

#[test]
fn a_cancelled_import_ends_promptly_as_cancelled() {
    let text = b"a line of text\n".repeat(400_000);
    for bytes in [gzip(&text), zip(&[("a", &text)]), text] {
        let mut found = Found { cancels: true, ..Found::default() };
        let error = read_stream("in", &mut &bytes[..], &with(|_| ()), &mut found).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Cancelled);
        assert!(found.messages.len() < 100_000);
    }
}

#[test]
fn folders_and_zip_files_give_their_messages_in_order_of_name() {
    let document = zip(&[("[Content_Types].xml", b"<Types/>")]);
    let files: [(&str, &[u8]); 12] = [
        ("b.txt", b"second"),
        ("a/z.txt", b"first"),
        ("a/IMG-1.jpg", b"not really"),
        ("a/noname", b"\x89PNG"),
        ("a/report", &document),
        ("calls.xml", b"<?xml version='1.0'?><calls/>"),
        (".hidden", b"no"),
        ("__MACOSX/._b.txt", b"no"),
        ("old/boghum.manifest", b"no"),
        ("old/index/meta.json", b"{\"no\": 1}"),
        ("t/result.json", json::TELEGRAM.as_bytes()),
        ("t/files/attached.json", b"{\"no\": 1}"),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join("all").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    fs::write(folder.path().join("all.zip"), zip(&files)).unwrap();
    let from_path = |name| {
        let mut found = Found::default();
        read_path(&folder.path().join(name), &with(|_| ()), &mut found).map(|()| found)
    };
    let telegram = read(json::TELEGRAM);
    for found in [from_path("all").unwrap(), from_path("all.zip").unwrap(), read(zip(&files))] {
        assert_eq!(found.texts(), [vec!["first", "second"], telegram.texts()].concat());
        assert_eq!(found.inputs, 3);
        assert_eq!(found.skips.iter().filter(|&&why| why == Skip::File).count(), 5);
    }
    assert!(from_path("all/old").unwrap_err().to_string().contains("boghum export"));
    assert_eq!(from_path("missing").unwrap_err().io_kind(), Some(io::ErrorKind::NotFound));
    refused("a.zip", zip(&[("b.jsonl", b"{\"text\": \"a\"}\n{")]), &["a.zip/b.jsonl:2"]);
    refused("a.xlsx", document, &["a.xlsx", "CSV"]);
}

#[test]
fn one_encoding_serves_a_folder_that_also_has_utf8() {
    let both = zip(&[("a", b"\xCF\xF0\xE8\xE2\xE5\xF2"), ("b", "Привет".as_bytes())]);
    let found = read_as("in", both, &with(|it| it.encoding = Some("windows-1251".into()))).unwrap();
    assert_eq!(found.texts(), ["Привет"; 2]);
}

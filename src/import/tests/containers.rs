//! Compression, zip and tar files, and folders.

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

pub(super) fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub(super) fn tar(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, bytes) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, name, *bytes).unwrap();
    }
    builder.into_inner().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_tar_file_is_refused_if_it_is_cut_short_or_past_a_limit() {
    let whole = tar(&[("a", &[b'x'; 2000]), ("b.jpg", &[0; 2000]), ("c", b"x")]);
    for cut in [600, 2600, 3500] {
        assert_eq!(refused("in", &whole[..cut], &["cut short"]), ErrorKind::Damaged);
    }
    for (length, limit) in [(5000, "4096 bytes"), (2 << 20, "1 MiB")] {
        let error =
            stream("in", &tar(&[(&"a".repeat(length), b"x")])[..], &with(|_| ())).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains(limit), "{error}");
    }
    let mut header = tar::Header::new_gnu();
    header.set_path("a").unwrap();
    header.set_size(17 << 30);
    header.set_cksum();
    assert_eq!(refused("in", gzip(header.as_bytes()), &["16 GiB"]), ErrorKind::Limit);
}

#[test]
fn a_tar_file_that_is_cut_between_members_gives_a_warning() {
    // The zeros in the second member are not the mark of the end.
    let whole = tar(&[("a", b"one"), ("b.jpg", &[0; 1024]), ("c", b"two")]);
    for pack in [<[u8]>::to_vec, gzip] {
        for (cut, texts) in [(1024, &["one"][..]), (2560, &["one"]), (3584, &["one", "two"])] {
            let found = read(pack(&whole[..cut]));
            assert_eq!(found.texts(), texts);
            assert!(matches!(&found.flaws[..], [one] if one.contains("ends early")), "{found:?}");
        }
        let joined = read(pack(&[&whole[..], &whole[..1024]].concat()));
        assert_eq!(joined.flaws.len(), 1);
        for sound in [&whole[..], &whole[..4096]] {
            assert_eq!(read(pack(sound)).flaws, [""; 0]);
        }
    }
}

#[test]
fn every_member_and_frame_is_read() {
    let skippable = b"\x50\x2A\x4D\x18\x02\0\0\0hi".to_vec();
    let joined = [
        [gzip(b"one\no"), gzip(b"ne\n"), vec![0; 9]].concat(),
        [skippable.clone(), zstd(b"one\no"), skippable, zstd(b"ne\n")].concat(),
        XZ.repeat(2),
        [bzip2(b"one\no"), bzip2(b"ne\n")].concat(),
        gzip(&[tar(&[("a", b"one")]), tar(&[("b", b"one")])].concat()),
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
    let tarred = (0..5).fold(b"a".to_vec(), |bytes, _| tar(&[("a", &bytes)]));
    let wide_window = b"\x28\xB5\x2F\xFD\x00\xA8\x01\0\0".to_vec();
    for bytes in [gzipped, zipped, tarred, wide_window] {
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
    let on_disk = ["all", "all.zip"].map(|name| from_path(name).unwrap());
    for found in on_disk.into_iter().chain([read(zip(&files)), read(tar(&files))]) {
        assert_eq!(found.texts(), [vec!["first", "second"], telegram.texts()].concat());
        assert_eq!(found.inputs.len(), 3);
        assert!(found.passed_over.len() >= 8, "{:?}", found.passed_over);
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

//! Lines, whole texts and encodings.

use std::io::{self, Read};

use super::*;
use crate::import::read_text;
use crate::message::MAX_MESSAGE_BYTES;

#[test]
fn lines_match_a_plain_split_across_buffer_ends() {
    let mut rng = fastrand::Rng::with_seed(3);
    let pieces =
        ["\n", "\r", "\r\n", " ", "\u{3000}", "a", "سالام", "😀", "\u{85}", "\u{2028}", "\u{200B}"];
    for _ in 0..4 {
        let text: String = (0..150_000).map(|_| rng.choice(pieces).unwrap()).collect();
        let plain = text.replace("\r\n", "\n").replace('\r', "\n");
        let (blank, kept): (Vec<_>, Vec<_>) =
            plain.lines().partition(|line| line.trim().is_empty());
        let found = read(&text);
        assert_eq!((found.texts(), found.skips.len()), (kept, blank.len()));
        assert_eq!(found.raw_bytes, text.len() as u64);
        let place = format!("in:{}:", plain.matches('\n').count() + 1);
        refused("in", [text.as_bytes(), b"\xE9!"].concat(), &[&place, "--encoding"]);
    }
}

#[test]
fn a_blank_is_any_white_space() {
    for letter in '\0'..=char::MAX {
        assert_eq!(
            crate::import::shapes::lines::is_blank(letter.encode_utf8(&mut [0; 4])),
            letter.is_whitespace()
        );
    }
}

#[test]
fn text_that_only_resembles_a_format_stays_lines() {
    let texts = [
        "[12:18] <trey> usual, quite stable\n[12:19] <matt> ok: thanks",
        "[1] A footnote\n[2] Another",
        "[[wiki]] link\nmore",
        "[\"a\", \"b\"] is a list\nin Python",
        "{\"a\": 1} is an object",
        "{\"text\": \"a\"}\nis what it printed,\nand then it stopped",
        "{name} is filled in later",
        "<b>bold</b> text\n<3",
        "From here to there\nNote: it is far",
        "From Monday 10:00 until 2024\nSubject: none",
        "From: a friend\nTo: you",
        "Hello, world\nGoodbye, world\nWell, then",
        "Send a text, message, or call\nRed, green, and blue",
        "Yes, text, please.\nNo, thank you.",
        "text\nmessage",
        "2024-03-01 10:00:00 - INFO: started\n2024-03-01 10:00:01 - ERROR: stopped",
        "[2024-03-01 10:00:00] ERROR: one\n[2024-03-01 10:00:01] app.INFO: two",
        "31/01/2024 10:00 - went shopping\n01/02/2024 11:00 - came back",
        "[2024-03-01 10:00:00] <ana> bob: hello\n[2024-03-01 10:00:01] <bob> hi",
        "From Mon 4 March 2024 10:00 we open\nNote: bring tea",
        "2015-05-20 18:10:41     مەنبەسى: خەۋەر",
        "  spaces stay \n\ttabs too\t\nand NUL\0\n\u{1B}[31mred\u{1B}[0m",
    ];
    for text in texts {
        assert_eq!(read(text).texts(), text.lines().collect::<Vec<_>>());
    }
}

#[test]
fn utf16_is_recognised_without_a_mark() {
    for text in
        ["سالام", "hi\n", "привет, мир", "你好世界\n再见\n", "😀😀\n😀\n", "नमस्ते दुनिया\n", "àé ü\n"]
    {
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(read(utf16(text, unit)).texts(), text.lines().collect::<Vec<_>>());
        }
    }
    refused("in", b"\xFF\xFEa\0\n\0\0\xD8b\0", &["in:2:", "UTF-16LE"]);
    refused("in", b"\xFF\xFE\0\0a\0\0\0", &["UTF-32"]);
}

#[test]
fn a_legacy_encoding_is_refused_until_it_is_named() {
    for (label, text) in [
        ("cp1251", "Привет\nмир"),
        ("GB18030", "سالام\n你好"),
        ("latin-1", "Aygül\nçok"),
        ("cp932", "表\nテスト"),
    ] {
        let bytes = crate::import::bytes::encoding_named(label).unwrap().encode(text).0;
        refused("in", &bytes, &["in:1:", "--encoding"]);
        let found = read_as("in", &bytes, &with(|it| it.encoding = Some(label.into()))).unwrap();
        assert_eq!(found.texts().join("\n"), text);
    }
}

#[test]
fn a_whole_file_is_one_message_exactly() {
    let options = with(|it| it.format = Format::Text);
    assert_eq!(read_as("in", "\u{FEFF} a\r\n\nb\n", &options).unwrap().texts(), [" a\r\n\nb\n"]);
    assert_eq!(read_as("in", " \n", &options).unwrap().skips, [Skip::NoText]);
}

#[test]
fn endless_input_is_refused_at_the_limit() {
    let starts = [
        (Format::Lines, "a\n", "in:2:"),
        (Format::Text, "", "in:1:"),
        (Format::Csv, "id,text\n1,\"", "in:2:"),
        (Format::Sms, "<smses>\n<sms body=\"", "in:2:"),
        (Format::Mbox, "From a@b\nTo: c\n\n", "in:4:"),
    ];
    for (format, start, place) in starts {
        let endless = start.as_bytes().chain(io::repeat(b'x'));
        let error = stream("in", endless, &with(|it| it.format = format)).unwrap_err();
        assert_eq!((error.kind(), &error.to_string()[..5]), (ErrorKind::Limit, place), "{error}");
    }
    let longest = io::repeat(b'x').take(MAX_MESSAGE_BYTES as u64).chain(&b"\r\n"[..]);
    assert_eq!(stream("in", longest, &with(|_| ())).unwrap().texts()[0].len(), MAX_MESSAGE_BYTES);
}

#[test]
fn pictures_and_web_pages_are_refused_by_name() {
    refused("a.png", b"\x89PNG\r\n\x1A\n", &["a.png", "not a text file"]);
    let mut rng = fastrand::Rng::with_seed(4);
    refused(
        "noise",
        (0..3000).map(|_| rng.u8(..)).collect::<Vec<_>>(),
        &["noise", "not a text file"],
    );
    refused("messages.html", "<!DOCTYPE html>\n<html>", &["JSON", "--format lines"]);
}

#[test]
fn text_is_opened_as_utf8() {
    let text_of = |bytes: &[u8]| io::read_to_string(read_text("in", bytes).unwrap());
    let packed = containers::gzip(&utf16("\u{FEFF}سالام\r\nb", u16::to_be_bytes));
    assert_eq!(text_of(&packed).unwrap(), "سالام\r\nb");
    assert_eq!(text_of("\u{FEFF}a".as_bytes()).unwrap(), "a");
    assert!(text_of(b"a\nb\xFF").unwrap_err().to_string().starts_with("in:2:"));
}

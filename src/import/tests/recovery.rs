//! What a fault costs: one part, one record, one file, or with no `--skip-bad` the import.

use super::apps::EXPORTS;
use super::containers::{gzip, tar, zip};
use super::*;

fn skipping(name: &str, bytes: impl AsRef<[u8]>) -> Found {
    read_as(name, bytes, &with(|it| it.skip_bad = true)).unwrap()
}

#[test]
fn a_bad_record_is_named_and_the_next_one_read() {
    let files: [(&str, &[u8]); 6] = [
        ("a.txt", b"a\n\xFF\xFE!\nb\n"),
        ("a.jsonl", b"{\"text\": \"a\"}\n{\"text\": \"cut\n{\"text\": \"b\"}\n"),
        ("a.json", b"[{\"text\": \"a\"},\n{\"text\": oops},\n{\"text\": \"b\"}]"),
        ("a.json", b"[\"a\",\n7,\n\"b\"]"),
        ("a.csv", b"id,text\n1,x,y\n2,a\n3,b\n"),
        (
            "_chat.txt",
            b"17/03/24, 9:00 am - A: a\n17/03/24, 9:00 zz - A: c\nd\n17/03/24, 9:01 am - A: b",
        ),
    ];
    for (name, bytes) in files {
        let place = format!("{name}:2:");
        refused(name, bytes, &[&place, "--skip-bad"]);
        let found = skipping(name, bytes);
        assert_eq!(found.texts(), ["a", "b"], "{name}");
        assert!(matches!(&found.unreadable[..], [one] if one.starts_with(&place)), "{found:?}");
    }
}

#[test]
fn a_bad_file_is_named_and_the_next_one_read() {
    let cut = gzip(b"lost");
    let members: [(&str, &[u8]); 4] =
        [("1", b"a"), ("2.gz", &cut[..12]), ("3.json", b"{\"no\": 1}"), ("4", b"b")];
    for bytes in [zip(&members), tar(&members)] {
        refused("in", &bytes, &["in/2.gz", "--skip-bad"]);
        let found = skipping("in", bytes);
        assert_eq!((found.texts(), found.unreadable.len()), (vec!["a", "b"], 2));
    }
}

#[test]
fn an_export_that_is_cut_anywhere_gives_a_start_of_its_messages() {
    for export in EXPORTS.iter().filter(|it| it.name.ends_with(".json")) {
        let whole = skipping(export.name, export.content);
        let (start, _) = export.content.split_once("one").unwrap();
        for cut in start.len()..export.content.trim_end().len() {
            let bytes = &export.content.as_bytes()[..cut];
            assert!(stream(export.name, bytes, &with(|_| ())).is_err(), "{} at {cut}", export.name);
            let found = stream(export.name, bytes, &with(|it| it.skip_bad = true)).unwrap();
            assert!(whole.texts().starts_with(&found.texts()) && !found.unreadable.is_empty());
        }
    }
}

#[test]
fn a_bad_date_or_a_stray_byte_costs_only_itself() {
    let table =
        ["date,text\n2024-03-01,سالام دۇنيا\n2024-13-45,b\n2024-03-02,c".as_bytes(), b"\xFF"];
    let found = read(table.concat());
    assert_eq!(found.texts(), ["سالام دۇنيا", "b", "c\u{FFFD}"]);
    assert_eq!(found.dates(), ["2024-03-01T00:00:00Z", "", "2024-03-02T00:00:00Z"]);
    assert_eq!(Vec::from_iter(found.flaws.iter().map(|it| &it[..5])), ["in:3:", "in:4:"]);
    assert_eq!(found.read_as_utc, 2);
    refused("in", "date,text\n2024-13-45,a\n2024-13-46,b\n", &["in:2:", "--date-field"]);
}

#[test]
fn an_input_that_gives_nothing_is_an_error() {
    refused("in", zip(&[("a.jpg", b"x"), ("b.html", b"<html>")]), &["no messages", "in/a.jpg"]);
    assert!(read("\n \n").messages.is_empty());
}

#[test]
fn fields_are_chosen_by_path_or_by_number() {
    let choose = |[text, from, date, chat]: [&str; 4]| {
        with(|it| {
            [it.text_field, it.from_field, it.date_field, it.chat_field] =
                [text, from, date, chat].map(|name| Some(name.to_owned()));
        })
    };
    let record =
        r#"{"a": {"parts": ["x", "hi"], "who": "Ana"}, "when": "2024-03-01 09:30", "in": "Toy"}"#;
    let by_path = read_as("in", record, &choose(["a.parts.1", "a.who", "when", "in"]));
    let by_number = read_as("in", "2024-03-01,09:30,Toy,Ana,hi\n", &choose(["5", "4", "1", "3"]));
    for found in [by_path, by_number] {
        let start = r#"{"text":"hi","from":"Ana","chat":"Toy","date":"2024-03-01T09:30:00Z""#;
        assert!(
            matches!(&found.as_ref().unwrap().json()[..], [one] if one.starts_with(start)),
            "{found:?}"
        );
    }
    let error = read_as("in", record, &choose(["a.who", "nobody", "when", "in"])).unwrap_err();
    assert!(error.describe(flag).contains("--from-field \"nobody\""), "{error}");
}

#[test]
fn a_list_of_names_that_cannot_be_read_is_reported() {
    let users = gzip(br#"[{"id": "U1", "real_name": "Ana"}]"#);
    let day = br#"[{"type": "message", "user": "U1", "ts": "1710667800.000100", "text": "a"}]"#;
    let found =
        skipping("in", zip(&[("users.json", &users[..14]), ("general/2024-03-17.json", day)]));
    assert_eq!(found.messages[0].sender(), Some("U1"));
    assert!(matches!(&found.flaws[..], [one] if one.contains("ids stand in")), "{found:?}");
}

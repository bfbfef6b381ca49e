//! `list imports` and `undo`, and what `delete` and `undo` show before they ask.

use serde_json::json;

use crate::folder::{CHATS, Folder, records};

#[test]
fn imports_are_listed_with_their_inputs() {
    let folder = Folder::with_chats();
    folder.write("b.txt", "a\nb\n");
    folder.succeeds("index a chats.jsonl");
    folder.feed("index a b.txt -", "c\n");
    let mut imports = records(&folder.succeeds("list imports a --json").out);
    for import in &mut imports {
        let date = import.as_object_mut().unwrap().remove("date").unwrap();
        let date: boghum::Timestamp = date.as_str().unwrap().parse().unwrap();
        let now = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs();
        assert!(now.abs_diff(date.unix_seconds() as u64) < 3600);
    }
    let first = json!({"number": 1, "inputs": ["chats.jsonl"], "count": 6});
    assert_eq!(
        imports,
        [first, json!({"number": 2, "inputs": ["b.txt", "standard input"], "count": 3})]
    );
    let table = folder.succeeds("list imports a").out;
    assert!(
        table.starts_with("Number") && table.ends_with(" 3  b.txt, standard input\n"),
        "{table}"
    );
}

#[test]
fn a_file_is_imported_again_in_the_right_zone() {
    let folder = Folder::with_chats();
    folder.write("wrong-zone.csv", "date,text\n2024-03-01 09:30:00,a\n,b\n");
    folder.succeeds("index a wrong-zone.csv");
    folder.succeeds("compact a");
    folder.fails("undo a", "--yes");
    folder.fails("undo a 3 --yes", "no import 3");
    assert_eq!(folder.feed("undo a", "n\n").status, 1);
    assert_eq!(folder.feed("undo a", "y\n").status, 0);
    assert_eq!(folder.succeeds("export a").out, CHATS);
    let has_name = |bytes: &Vec<u8>| bytes.windows(10).any(|part| part == b"wrong-zone");
    assert!(!folder.files("a").values().any(has_name));

    folder.succeeds("index a wrong-zone.csv --timezone +06:00");
    folder.succeeds("undo a 1 --yes");
    let left = records(&folder.succeeds("export a").out);
    assert_eq!((left.len(), &left[0]["date"]), (2, &json!("2024-03-01T03:30:00Z")));
    folder.succeeds("undo a --yes");
    assert_eq!(folder.run("undo a --yes").status, 1);
    assert_eq!(folder.succeeds("list imports a --json").out, "");
}

#[test]
fn the_question_comes_after_the_chats_the_senders_and_some_messages() {
    let folder = Folder::with_chats();
    let news = r#"{"text":"a\nb\u001b[2J","chat":"work\nnews","from":"Erkin"}"#;
    folder.feed("index a - --format jsonl", news);
    let shown = "\
Chats:
          2  work
          1  work news
Senders:
          2  Erkin
          1  (none)
Messages:
  2024-03-02 10:00 [work] Erkin: kitab bar
  [work] CHAY
  [work news] Erkin: a b\\u{1b}[2J
Delete 3 messages? [y/N] Nothing was deleted.
";
    assert_eq!(folder.feed("delete a chat:work", "\n").notes, shown);
    let notes = folder.feed("undo a 1 --tz +06:00", "\n").notes;
    assert!(notes.contains("2024-03-01 15:30 ["), "{notes}");
    for part in
        ["chats.jsonl", "4  ئائىلە", "2  Aygül", "Among them:", "چاي يوق\nDelete 6 messages?"]
    {
        assert!(notes.contains(part), "{notes}");
    }
}

#[test]
fn undo_says_that_what_a_later_import_skipped_goes_too() {
    let folder = Folder::with_chats();
    // This import adds nothing, and so is not on record.
    folder.write("copy.jsonl", CHATS);
    folder.succeeds("index a copy.jsonl");
    let asked = folder.feed("undo a 1", "n\n").notes;
    assert!(asked.find("go too").unwrap() < asked.find("[y/N]").unwrap(), "{asked}");
    let notes = folder.succeeds("undo a 1 --yes").notes;
    assert!(notes.contains("a later import skipped as already present go too"), "{notes}");
    assert!(notes.contains("again brings them back"), "{notes}");
    folder.succeeds("index a copy.jsonl");
    assert_eq!(folder.succeeds("export a").out, CHATS);
}

#[test]
fn undo_names_the_later_imports_whose_inputs_bring_messages_back() {
    let folder = Folder::new();
    for (name, lines) in [("1.txt", "bir\n"), ("2.txt", "bir\nikki\n"), ("3.txt", "üch\n")] {
        folder.write(name, lines);
        folder.succeeds(&format!("index a {name}"));
    }
    assert!(folder.feed("undo a 2", "n\n").notes.contains("such as import 3 (3.txt),"));
    assert!(folder.succeeds("undo a 1 --yes").notes.contains("such as imports 2 to 3,"));
    assert_eq!(folder.run("grep -c bir a").out, "0\n");
    folder.succeeds("index a 2.txt");
    assert_eq!(folder.succeeds("grep -c bir a").out, "1\n");
    assert_eq!(records(&folder.succeeds("export a").out).len(), 3);
}

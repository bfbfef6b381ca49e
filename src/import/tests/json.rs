//! JSON records and Telegram.

use super::*;
use crate::message::Timestamp;

pub(super) const RECORDS: &str = r#"{"id": 7, "text": "سالام", "date": "2024-03-01T17:30:00+08:00", "tags": ["a b", 1.10]}
{"Body": " b ", "Author": "Erkin", "TIME": 1709285400123, "big": 123456789012345678901234567890}
{"photo": "1.jpg"}
{"text": "c", "message": "kept", "from": {"name": "Aygül", "id": 1}, "chat": null, "time": 0.35}
{"content": "half \ud83d", "user": "u", "date": "2024-03-01", "time": "9:30 pm"}
"#;

pub(super) const TELEGRAM: &str = r#"{
 "about": "export",
 "contacts": {"list": [{"first_name": "a]\"}"}]},
 "chats": {"list": [
  {"name": "ئائىلە", "type": "private_group", "id": 5, "messages": [
   {"id": 1, "type": "service", "date": "2024-03-01T17:00:00", "action": "create_group", "text": ""},
   {"id": 2, "type": "message", "date": "2024-03-01T17:30:00", "date_unixtime": "1709285400",
    "from": "Aygül", "from_id": "user1", "reactions": [],
    "text": ["a\x01\\x02 ", {"type": "text_link", "text": "b", "href": "https://example.org"}, "c"]},
   {"id": 3, "type": "unsupported"},
   {"id": 4, "type": "message", "from": null, "rich_message": {"rtl": false, "blocks": [
    {"type": "heading", "text": {"type": "concat", "text": [{"type": "plain", "text": "Ti"},
      {"type": "bold", "text": {"type": "plain", "text": "tle"}}]}},
    {"type": "list", "items": [{"content": "text", "text": {"type": "plain", "text": "item"}}]},
    {"type": "photo", "photo": "1.jpg", "caption": {"text": {"type": "math", "source": "x^2"}}}]}},
   {"id": 5, "type": "message", "text": "", "poll": {"question": "Tea?", "answers": [{"text": "Yes", "voters": 2}]}}
  ]}]},
 "left_chats": {"list": [{"messages": [{"id": 1, "date": "2020-01-05T08:00:00", "text": "old"}], "name": "late"}]}
}
"#;

#[test]
fn usual_names_are_recognised_and_other_fields_kept() {
    let found = read(RECORDS);
    let wanted = [
        r#"{"id":"7","text":"سالام","date":"2024-03-01T09:30:00Z","tags":["a b",1.10]}"#,
        r#"{"text":" b ","from":"Erkin","date":"2024-03-01T09:30:00.123Z","big":123456789012345678901234567890}"#,
        r#"{"text":"c","from":"Aygül","message":"kept","source_from":{"name":"Aygül","id":1},"time":0.35}"#,
        r#"{"text":"half �","from":"u","date":"2024-03-01T21:30:00Z","user":"u"}"#,
    ];
    assert_eq!(
        (found.json(), found.skips),
        (wanted.map(String::from).to_vec(), vec![Skip::NoText])
    );
}

#[test]
fn records_may_be_laid_out_in_any_usual_way() {
    let joined = RECORDS.trim_end().replace('\n', ",");
    let layouts = [
        format!("[{joined}]"),
        format!("[\n{},\n]", joined.replace(", ", ",\n  ").replace("{\"", "{\n  \"")),
        format!("{{\"guild\": {{\"id\": 1}}, \"messages\": [{joined}], \"count\": 5}}"),
        format!("```json\n// exported\n{RECORDS}```\n"),
        RECORDS.replace('\n', "\n\u{FEFF}"),
        RECORDS.replace('\n', ""),
    ];
    for layout in layouts {
        assert_eq!(read(&layout).messages, read(RECORDS).messages, "{layout}");
    }
    assert_eq!(read("[\"a\", \"b\"]").texts(), ["a", "b"]);
    assert!(read("[]\n").messages.is_empty());
}

#[test]
fn what_export_writes_reads_back_unchanged() {
    let mut rng = fastrand::Rng::with_seed(5);
    let texts = ["", " ", "a", " سالام\r\n", "\0\"\\x41\u{FEFF}\u{2028}", "null", "12.0"];
    let names = [
        "time",
        "author",
        "Text",
        "FROM",
        "Date",
        "body",
        "messages",
        "chats",
        "",
        "source_id",
        "a\"b",
    ];
    let values = [
        "null",
        "\"\"",
        "\"2024-01-02\"",
        "1e400",
        "[ {\"from_id\": 1} ]",
        "{\"list\":[]}",
        "\"\\ud83d\"",
    ];
    for _ in 0..500 {
        let messages = [(); 2].map(|()| {
            let mut text = || rng.choice(texts).unwrap().to_owned();
            let mut message = Message::new(text()).with_id(text());
            [message.sender, message.chat] =
                [text(), text()].map(|name| rng.bool().then_some(name));
            let date =
                Timestamp::from_unix(rng.i64(-62_167_219_200..253_402_000_000), rng.u32(..2));
            message.date = date.ok().filter(|_| rng.bool());
            (0..rng.usize(..4)).fold(message, |message, _| {
                message.with_field(rng.choice(names).unwrap(), rng.choice(values).unwrap()).unwrap()
            })
        });
        let lines = messages.iter().map(json_of).collect::<Vec<_>>().join("\n");
        assert_eq!(read(&lines).messages, messages, "{lines}");
    }
}

#[test]
fn the_text_field_is_named_when_it_is_unusual() {
    let file = "{\"ug\": \"سالام\", \"text\": \"hello\"}";
    let chosen = |name: &str| read_as("in", file, &with(|it| it.text_field = Some(name.into())));
    assert_eq!(chosen("UG").unwrap().json(), ["{\"text\":\"سالام\",\"source_text\":\"hello\"}"]);
    assert!(chosen("kk").unwrap_err().to_string().contains("\"ug\", \"text\""));
    refused("in", "\n{\"ug\": \"a\"}", &["in:2:", "--text-field", "\"ug\""]);
    refused("in", "{\"text\": {\"ug\": \"a\"}}", &["in:1:", "--text-field"]);
}

#[test]
fn broken_json_is_refused_at_its_line() {
    let good = "{\"text\": \"a\"}\n";
    for bad in [
        "{\"text\": \"no end\n",
        "{\"text\": \"a\"\n",
        "{\"text\": a}\n",
        "oops\n",
        "{\"text\": \"a\",}\n",
    ] {
        refused("in", [good, bad, good].concat(), &["in:2:", "JSON"]);
    }
    refused("in", "[{\"text\": \"a\"},\n{\"text\": \"b\"}", &["in:2:", "cut short"]);
    for cut in 120..TELEGRAM.trim_end().len() {
        assert!(stream("in", &TELEGRAM.as_bytes()[..cut], &with(|_| ())).is_err(), "{cut}");
    }
}

#[test]
fn deep_nesting_is_refused() {
    let deep = "[".repeat(200_000) + &"]".repeat(200_000);
    let files = [
        format!("{{\"text\": \"a\", \"b\": {deep}}}"),
        TELEGRAM.replace("\"a]\\\"}\"", &deep),
        deep,
    ];
    for file in files {
        assert_eq!(refused("a.json", file, &["a.json:", "nested"]), ErrorKind::Limit);
    }
}

#[test]
fn telegram_gives_the_same_messages_in_a_later_export() {
    let found = read(TELEGRAM);
    let wanted = [
        r#"{"id":"2","text":"a\u0001\\x02 bc","from":"Aygül","chat":"ئائىلە","date":"2024-03-01T09:30:00Z","from_id":"user1","links":["https://example.org"],"chat_id":"5"}"#,
        r#"{"id":"4","text":"Title\nitem\nx^2","chat":"ئائىلە","chat_id":"5"}"#,
        r#"{"id":"5","text":"Tea?\nYes","chat":"ئائىلە","chat_id":"5"}"#,
        r#"{"id":"1","text":"old","chat":"late","date":"2020-01-05T08:00:00Z"}"#,
    ];
    assert_eq!(found.json(), wanted);
    assert_eq!(found.skips, [Skip::Notice, Skip::NoText]);
    let numbered = read(TELEGRAM.replace("\"user1\"", "1"));
    assert_eq!(numbered.messages[0].field("from_id"), Some("1"));
    let later = TELEGRAM.replace(
        "\"reactions\": []",
        "\"edited\": \"2025-01-01T00:00:00\", \"reactions\": [{\"count\": 1}]",
    );
    let later = later
        .replace("T17:30", "T10:30")
        .replace("1.jpg", "photos/7.jpg")
        .replace("\"voters\": 2", "\"voters\": 9");
    assert_eq!(read(later.replace('\n', "")).messages, found.messages);
}

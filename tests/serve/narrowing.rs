//! How a query is read, its counts, and suggestions.

use boghum::Message;
use serde_json::json;

use crate::server::{Server, each, encoded};

#[test]
fn each_count_is_what_its_exact_filter_finds() {
    let names = ["Erkin", "Erkin Memet", "erkin", r#"say "a\" OR b"#];
    let named =
        |n: usize| Message::new("chay").with_sender(names[n % 7 % 4]).with_chat(names[n % 3]);
    let server = Server::of((0..30).map(named).chain([Message::new("chay"), Message::new("nan")]));
    let counts = server.json("/api/counts?q=chay");
    assert_eq!(counts["count"], 31);
    for (list, field, different) in [("senders", "from", 4), ("chats", "chat", 3)] {
        let (listed, mut sum) = (counts[list]["names"].as_array().unwrap(), 0);
        for name in listed {
            let filter = encoded(&format!("{field}:={}", name["name"]));
            assert_eq!(server.search("chay", &format!("&where={filter}"))["count"], name["count"]);
            sum += name["count"].as_u64().unwrap();
        }
        assert_eq!((sum, &counts[list]["count"]), (30, &json!(different)));
    }
    let largest = json!({ "count": 4, "names": [{ "name": "Erkin", "count": 9 }] });
    assert_eq!(server.json("/api/counts?q=chay&limit=1")["senders"], largest);
}

#[test]
fn a_query_is_read_as_a_prefix_or_as_any_word_within_its_filter() {
    let from = |text: &str, sender: &str| Message::new(text).with_sender(sender);
    let server = Server::of([from("printer", "Ana"), from("printing", "Bo"), from("tea", "Ana")]);
    for (query, rest, texts) in [
        ("prin", "", &[][..]),
        ("prin", "&prefix=true", &["printer", "printing"]),
        ("prin ", "&prefix=true", &[]),
        ("tea OR prin", "&prefix=true&where=from:Ana", &["printer", "tea"]),
        ("(tea \"printer", "&any=true", &["printer", "tea"]),
        ("tea printer", "&any=true&where=from:Bo", &[]),
    ] {
        let answer = server.search(query, &format!("{rest}&sort=oldest"));
        assert_eq!(each(&answer["hits"], "text"), texts, "{query} {rest}");
    }
    let near = json!([{ "typed": "printr", "word": "printer", "messages": 1 }]);
    assert_eq!(server.json("/api/suggestions?q=tea+printr"), json!({ "suggestions": near }));
}

#[test]
fn days_are_those_of_the_zone() {
    let dated = |date: &str| Message::new("chay").with_date(date.parse().unwrap());
    let server = Server::of([dated("2024-01-31T22:30:00Z"), dated("2024-07-31T22:30:00Z")]);
    for (zone, days) in [
        ("", ["2024-01-31", "2024-07-31"]),
        ("&tz=Europe/Berlin", ["2024-01-31", "2024-08-01"]),
        ("&tz=UTC%2B05:45", ["2024-02-01", "2024-08-01"]),
    ] {
        assert_eq!(each(&server.json(&format!("/api/dates?q=chay{zone}"))["dates"], "date"), days);
        for day in days {
            assert_eq!(server.search(&format!("date:{day}"), zone)["count"], 1, "{day} {zone}");
        }
    }
}

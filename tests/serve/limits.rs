//! The bounds on a request and on its answer.

use boghum::{Message, Timestamp};
use serde_json::json;

use crate::server::{Server, each, encoded, stretch};

/// What `docs/page.md` promises for one message in an answer.
const MESSAGE_BYTES: usize = 256 << 10;

#[test]
fn an_oversized_request_is_refused_and_the_next_is_answered() {
    let server = Server::of([Message::new("سۇ")]);
    let longest = format!("سۇ{}", "،".repeat(9_998));
    assert_eq!(server.search(&longest, "")["count"], 1);
    server.get(&format!("/api/search?q={}a", encoded(&longest))).assert_refused(400, "10000");
    assert_eq!(server.get(&format!("/api/search?q={}", "a".repeat(70_000))).status, 414);

    let head = "GET /api/archive HTTP/1.1\r\nHost: localhost";
    assert_eq!(server.send(&format!("{head}\r\nX: {}", "a".repeat(1 << 20)), "").status, 431);
    for announced in ["Content-Length: 1000000000000", "Transfer-Encoding: chunked"] {
        server.send(&format!("{head}\r\n{announced}"), "1\r\na\r\n").assert_refused(413, "body");
    }
    assert_eq!(server.search("su", "")["count"], 1);
}

#[test]
fn headers_are_taken_up_to_a_mebibyte_beside_the_longest_address() {
    let server = Server::of([Message::new("سۇ")]);
    let query = encoded(&format!("سۇ{}", "،".repeat(9_998)));
    let head = format!("GET /api/search?q={query} HTTP/1.1\r\nHost: localhost\r\nX: ");
    let room = (1 << 20) - ["Host", "localhost", "X", "Connection", "close"].concat().len();
    for (length, status) in [(room - 1, 200), (room, 431), (2 * room, 431)] {
        assert_eq!(server.send(&(head.clone() + &"a".repeat(length)), "").status, status);
    }
}

#[test]
fn a_long_text_is_cut_around_its_match() {
    let filler = "باشقا گەپ ".repeat(20_000);
    let texts =
        [format!("كىتابى {filler}"), format!("{filler}كىتابى {filler}"), format!("{filler}كىتابى")];
    let server = Server::of(texts.iter().map(Message::new));
    for (text, id) in texts.iter().zip(1..) {
        let hit = &server.search(&format!("kitab id:{id}"), "")["hits"][0];
        let cut = |side: usize| hit["match"]["cut"]["text"][side].as_u64().unwrap() as usize;
        let sent = &text[cut(0)..text.len() - cut(1)];
        assert_eq!((hit["text"].as_str(), sent.chars().count()), (Some(sent), 10_000));
        assert_eq!(stretch(hit, &hit["match"]["ranges"][0]), "كىتابى");
        let snippet = stretch(hit, &hit["match"]["snippet"]);
        assert!(snippet.contains("كىتابى") && snippet.chars().count() <= 320);
    }
}

#[test]
fn a_text_at_the_limit_is_whole() {
    let text = format!("{} su", "ئ".repeat(9_997));
    let hit = &Server::of([Message::new(&text)]).search("su", "")["hits"][0];
    assert_eq!((hit["text"].as_str(), hit["match"].get("cut")), (Some(text.as_str()), None));
}

#[test]
fn no_part_of_a_message_can_swell_the_answer() {
    // Each emoji is a match of its own, and each control character takes six bytes of JSON.
    let name = "\u{1}".repeat(100_000);
    let message = Message::new("🌹".repeat(50_000)).with_id(&name).with_sender(&name);
    let mut message = message.with_chat(&name).with_field(&name[..9_000], "1").unwrap();
    message = message.with_field("large", &json!(name).to_string()).unwrap();
    for field in 0..2_000 {
        message = message.with_field(format!("\u{1}\u{1}\u{1}{field}"), "0").unwrap();
    }
    let server = Server::of([message]);
    let search = format!("/api/search?q={}", encoded("🌹"));
    for (target, list) in [(search.as_str(), "hits"), ("/api/conversation?number=1", "messages")] {
        let reply = server.get(target);
        assert!(reply.body.len() < MESSAGE_BYTES, "{} bytes", reply.body.len());
        let message = &reply.json()[list][0];
        let cut = &message["match"]["cut"];
        assert_eq!([&cut["id"], &cut["from"], &cut["chat"]], [&json!([0, 99_000]); 3]);
        assert_eq!(cut["text"], json!([0, 160_000]));
        assert!(cut["fields"][1].as_u64().unwrap() > 600_000);
        assert_eq!((message.get("large"), &message["\u{1}\u{1}\u{1}0"]), (None, &json!(0)));
    }
}

#[test]
fn too_many_days_become_months_or_years() {
    let every = |days: i64, text: &'static str| {
        let date = move |step: i64| Timestamp::from_unix(step * days * 86_400, 0).unwrap();
        (0..10_001).map(move |step| Message::new(text).with_date(date(step)))
    };
    let server = Server::of(every(1, "daily").chain(every(31, "monthly")));
    for (query, first, count) in [("daily", "1970-01", 31), ("monthly", "1970", 12)] {
        let dates = &server.json(&format!("/api/dates?q={query}"))["dates"];
        assert_eq!(dates[0], json!({ "date": first, "count": count }));
        assert!(each(dates, "date").is_sorted_by(|a, b| a < b));
        let counts = dates.as_array().unwrap().iter().map(|date| date["count"].as_u64().unwrap());
        assert_eq!(counts.sum::<u64>(), 10_001);
    }
}

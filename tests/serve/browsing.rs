//! The lists of chats and senders, reading a chat, and replies.

use boghum::{Message, Timestamp};
use serde_json::{Value, json};

use crate::server::{Server, each, encoded};

fn message(text: &str, chat: &str, sender: &str, date: &str) -> Message {
    Message::new(text).with_chat(chat).with_sender(sender).with_date(date.parse().unwrap())
}

#[test]
fn chats_and_senders_are_listed_with_their_newest_message() {
    let server = Server::of([
        message("newest", "Work", "Ana", "2024-03-05T00:00:00Z"),
        message("oldest", "Work", "Erkin", "2024-03-01T00:00:00Z"),
        message("news", "Work news", "Erkin", "2024-04-01T00:00:00Z"),
        Message::new("undated").with_chat("x".repeat(1_001)),
        Message::new("in no chat"),
    ]);
    let chats = server.json("/api/chats");
    assert_eq!(each(&chats["names"], "name"), ["Work news", "Work", &"x".repeat(1_000)]);
    assert_eq!((&chats["count"], &chats["names"][2]["cut"]), (&json!(3), &json!(true)));
    let mut work = chats["names"][1].clone();
    assert_eq!(work.as_object_mut().unwrap().remove("message").unwrap()["text"], "newest");
    let (first, last) = ("2024-03-01T00:00:00Z", "2024-03-05T00:00:00Z");
    assert_eq!(work, json!({ "name": "Work", "count": 2, "first": first, "last": last }));

    for (target, count, names) in [
        ("chats?sort=count&limit=2", 3, &["Work", "Work news"][..]),
        ("chats?offset=1&limit=1", 3, &["Work"]),
        ("chats?containing=K+N", 1, &["Work news"]),
        ("chats?offset=18446744073709551615", 3, &[]),
        ("senders", 2, &["Erkin", "Ana"]),
    ] {
        let answer = server.json(&format!("/api/{target}"));
        assert_eq!((&answer["count"], &each(&answer["names"], "name")[..]), (&json!(count), names));
    }
}

#[test]
fn every_stretch_of_a_chat_is_in_order_of_time_however_it_was_imported() {
    let mut random = fastrand::Rng::with_seed(13);
    for undated_in_ten in [0, 3, 10] {
        let mut date = || {
            let date = Timestamp::from_unix(random.i64(0..40) * 30_000, 0).unwrap();
            (random.u8(0..10) >= undated_in_ten).then_some(date)
        };
        let mut all = Vec::from_iter((0..300).map(|number| (number, date())));
        let server = Server::of(all.iter().map(|&(number, date)| {
            let message = Message::new(format!("m{number}")).with_chat(["a", "a b"][number % 2]);
            date.into_iter().fold(message, Message::with_date)
        }));
        all.sort_by_key(|&(_, date)| (date.is_none(), date));
        for (name, step) in [("&name=a", 2), ("", 1)] {
            let own = all.iter().filter(|(number, _)| number % step == 0);
            let texts = Vec::from_iter(own.map(|(number, _)| format!("m{number}")));
            for (page, expected) in texts.chunks(23).enumerate() {
                let answer = server.json(&format!("/api/chat?limit=23&offset={}{name}", page * 23));
                assert_eq!(each(&answer["messages"], "text"), expected);
            }
            let end = server.json(&format!("/api/chat?at=end{name}"));
            assert_eq!(each(&end["messages"], "text"), texts[texts.len() - 20..]);
            assert_eq!([&end["count"], &end["offset"]], [texts.len(), texts.len() - 20]);
        }
    }
}

#[test]
fn a_chat_is_read_from_a_day_of_the_zone() {
    let server = Server::of([
        message("morning", "a", "Ana", "2024-03-01T05:00:00Z"),
        message("late", "a", "Ana", "2024-03-01T19:00:00Z"),
        message("later", "a", "Ana", "2024-03-09T19:00:00Z"),
    ]);
    for (rest, offset, last) in [
        ("at=2024-03-02", 2, "2024-03-09"),
        ("at=2024-03-02&tz=%2B06", 1, "2024-03-10"),
        ("at=1999-01-01", 0, "2024-03-09"),
        ("at=2030-01-01", 3, "2024-03-09"),
        ("offset=18446744073709551615", 3, "2024-03-09"),
    ] {
        let answer = server.json(&format!("/api/chat?name=a&{rest}"));
        assert_eq!(each(&answer["messages"], "text"), ["morning", "late", "later"][offset..]);
        assert_eq!((&answer["offset"], &answer["last"]), (&json!(offset), &json!(last)), "{rest}");
    }
    let nothing = json!({ "count": 0, "first": null, "last": null, "offset": 0, "messages": [] });
    assert_eq!(server.json("/api/chat?name=b&at=end"), nothing);
}

#[test]
fn a_clock_that_goes_back_past_midnight_loses_no_message() {
    // In St John's, 00:01 on 7 November 2010 was followed by 23:01 on the 6th.
    let times = ["02:00:00", "02:30:30", "02:45:00", "03:15:00", "03:45:00", "04:00:00"];
    let server = Server::of(times.map(|at| message(at, "a", "Ana", &format!("2010-11-07T{at}Z"))));
    for offset in 0..times.len() {
        let answer = server.json(&format!("/api/chat?offset={offset}&tz=America/St_Johns"));
        assert_eq!(each(&answer["messages"], "text"), times[offset..]);
    }
}

#[test]
fn a_reply_quotes_the_message_of_its_own_chat() {
    let telegram = |text: &str, chat: &str, chat_id: &str, id: &str| {
        Message::new(text).with_chat(chat).with_id(id).with_field("chat_id", chat_id).unwrap()
    };
    let answering = |id| telegram("reply", "Ana", "1", "9").with_field("reply_to_message_id", id);
    let long = "ئ".repeat(201);
    let server = Server::of([
        telegram("the question", "Ana", "1", "7").with_sender("Ana"),
        telegram("another Ana", "Ana", "2", "7"),
        telegram("another chat", "Erkin", "1", "7"),
        Message::new("another app, shown as 4").with_chat("Ana"),
        answering("7").unwrap(),
        answering("4").unwrap().with_id("10"),
        answering("null").unwrap().with_id("11"),
        Message::new("reply").with_field("in_reply_to", r#""a\"@b""#).unwrap(),
        Message::new(&long).with_id("a\"@b"),
    ]);
    let replies = |list: &Value| {
        Vec::from_iter(list.as_array().unwrap().iter().map(|it| it["match"]["reply"].clone()))
    };
    let question = json!({ "number": 1, "from": "Ana", "text": "the question" });
    let mail = json!({ "number": 9, "text": format!("{}…", &long[..400]) });
    let expected = [question.clone(), json!({}), Value::Null, mail];
    assert_eq!(replies(&server.search("reply", "&sort=oldest&replies=true")["hits"]), expected);
    assert_eq!(replies(&server.search("reply", "")["hits"]), vec![Value::Null; 4]);
    let around = server.json("/api/conversation?number=5&before=0&after=0&replies=true");
    let chat =
        server.json(&format!("/api/chat?name={}&offset=3&limit=1&replies=true", encoded("Ana")));
    assert_eq!(
        [replies(&around["messages"]), replies(&chat["messages"])].concat(),
        vec![question; 2]
    );
}

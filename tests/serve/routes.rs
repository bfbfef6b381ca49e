//! What the JSON routes answer.

use boghum::Message;
use serde_json::{Value, json};

use crate::server::{Server, boghum, each, encoded, stretch};

#[test]
fn hits_are_those_of_the_command() {
    let server = Server::of_sample();
    let queries = ["كىتاب", "\"ياخشى كىتاب\"", "kitab* -from:Rustem date:2024", "合同 OR 🌹"];
    for (query, sort) in queries.into_iter().flat_map(|q| [(q, "relevance"), (q, "date")]) {
        let mut command = boghum();
        command.args(["search", "--json", "--limit", "0", "--sort", sort, query]);
        let lines =
            String::from_utf8(command.arg(&server.archive).output().unwrap().stdout).unwrap();
        let printed: Vec<Value> = lines.lines().map(|line| line.parse().unwrap()).collect();
        assert!(printed.len() > 1, "{query}");

        let mut answer = server.search(query, &format!("&sort={sort}&limit=100"));
        for hit in answer["hits"].as_array_mut().unwrap() {
            let added = hit["match"].as_object_mut().unwrap();
            assert!(added.remove("number").is_some() && added.remove("snippet").is_some());
        }
        assert_eq!(answer, json!({ "count": printed.len(), "hits": printed }), "{query}");
    }
}

#[test]
fn pages_follow_each_other() {
    let server = Server::of_sample();
    let all = server.search("kitab", "&limit=100");
    let all = each(&all["hits"], "id");
    assert_eq!(each(&server.search("kitab", "")["hits"], "id"), all[..20]);
    for (page, ids) in all.chunks(7).enumerate() {
        let answer = server.search("kitab", &format!("&limit=7&offset={}", page * 7));
        assert_eq!(each(&answer["hits"], "id"), ids);
    }
    for rest in ["&limit=0", &format!("&offset={}", all.len()), &format!("&offset={}", usize::MAX)]
    {
        assert_eq!(server.search("kitab", rest), json!({ "count": all.len(), "hits": [] }));
    }
}

#[test]
fn ranges_are_bytes_and_other_fields_come_back_as_they_went_in() {
    let message = Message::new("🌹 بۇ كىتابنى").with_id("a7");
    let message = message.with_field("views", "12345678901234567890123.50").unwrap();
    let server = Server::of([message.with_field("match", "1").unwrap()]);
    let reply = server.get("/api/search?q=kitab");
    assert!(reply.body.contains(r#""views":12345678901234567890123.50,"#), "{}", reply.body);
    assert_eq!(reply.body.matches(r#""match""#).count(), 1);
    let hit = &reply.json()["hits"][0];
    assert_eq!((&hit["id"], &hit["match"]["number"]), (&json!("a7"), &json!(1)));
    assert_eq!(stretch(hit, &hit["match"]["ranges"][0]), "كىتابنى");
    assert_eq!(stretch(hit, &hit["match"]["snippet"]), hit["text"]);
}

#[test]
fn dates_count_the_hits_of_each_day() {
    let dated = |text: &str, date: &str| Message::new(text).with_date(date.parse().unwrap());
    let server = Server::of([
        dated("chay", "2024-03-02T01:00:00+06:00"),
        dated("chay", "2024-03-01T00:00:00Z"),
        dated("nan", "2024-03-01T09:00:00Z"),
        dated("chay", "0987-12-31T23:59:59Z"),
        Message::new("chay"),
    ]);
    let dates = json!([{ "date": "0987-12-31", "count": 1 }, { "date": "2024-03-01", "count": 2 }]);
    assert_eq!(server.json("/api/dates?q=chay"), json!({ "count": 4, "dates": dates }));
    assert_eq!(server.json("/api/archive"), json!({ "language": "ug", "messages": 5 }));
}

#[test]
fn a_conversation_keeps_to_its_chat() {
    let chat = |number: usize| ["even", "odd"][number % 2];
    let server = Server::of((1..=60).map(|n| Message::new(format!("m{n}")).with_chat(chat(n))));
    let around = server.json("/api/conversation?number=4&before=3&after=2");
    assert_eq!(each(&around["messages"], "text"), ["m2", "m4", "m6", "m8"]);
    let first = json!({ "id": "2", "text": "m2", "chat": "even", "match": { "number": 2 } });
    assert_eq!(around["messages"][0], first);
    assert_eq!(each(&server.json("/api/conversation?number=30")["messages"], "id").len(), 21);
    for number in [0, 61, u64::MAX] {
        server.get(&format!("/api/conversation?number={number}")).assert_refused(404, "no message");
    }
}

#[test]
fn a_conversation_is_in_order_of_time_when_asked() {
    let message = |day: u8| {
        let date = format!("2024-03-0{day}T09:00:00Z").parse().unwrap();
        Message::new(format!("m{day}")).with_chat("walks").with_date(date)
    };
    let server = Server::of([5, 4, 3, 2, 1].map(message));
    for (order, wanted) in [
        ("", ["m4", "m3", "m2", "m1"]),
        ("&order=import", ["m4", "m3", "m2", "m1"]),
        ("&order=time", ["m2", "m3", "m4", "m5"]),
    ] {
        let around = server.json(&format!("/api/conversation?number=3&before=1&after=2{order}"));
        assert_eq!(each(&around["messages"], "text"), wanted, "{order}");
    }
}

#[test]
fn a_bad_request_is_told_its_cause() {
    let server = Server::of([]);
    let unclosed = format!("search?q={}", encoded("كىتاب (su"));
    for (route, cause) in [
        (unclosed.as_str(), "character 7 of the query: this bracket is never closed"),
        ("search", "`q`"),
        ("search?q=", "empty"),
        ("search?q=a&q=b", "`q`"),
        ("search?q=a&limit=ten", "limit"),
        ("search?q=a&limit=101", "limit may be at most 100"),
        ("search?q=a&offset=-1", "offset"),
        ("search?q=a&sort=size", "`relevance`, `date`, `oldest`"),
        ("search?q=a&tz=Mars", "bad parameter: tz: the time zone \"Mars\" is unknown"),
        ("search?q=a&where=(b", "where: character 1"),
        ("search?q=a&prefix=maybe", "prefix"),
        ("counts?q=a&limit=101", "limit may be at most 100"),
        ("suggestions", "`q`"),
        ("chats?limit=101", "limit may be at most 100"),
        ("chat?at=2024-02-30", "at must be"),
        ("chat?at=end&offset=1", "exclude each other"),
        ("export?q=a", "`as`"),
        ("export?as=csv&q=%22", "quote"),
        ("export?as=html&tz=Mars", "tz"),
        ("search?q=a&page=2", "`page`"),
        ("dates?q=%22", "quote"),
        ("conversation", "`number`"),
        ("conversation?number=1&order=size", "`import` or `time`"),
        ("conversation?number=1&before=51", "before may be at most 50"),
        ("conversation?number=1&after=51", "after may be at most 50"),
    ] {
        server.get(&format!("/api/{route}")).assert_refused(400, cause);
    }
}

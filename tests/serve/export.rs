//! Saving messages as a file.

use std::io::{Read, Write};
use std::net::TcpStream;

use boghum::{Message, Timestamp};

use crate::server::{Reply, Server, boghum, encoded};

/// In HTTP/1.0 a body of unknown length comes as it is, and not in chunks.
fn saved(server: &Server, parameters: &str) -> Reply {
    server.send(&format!("GET /api/export?{parameters} HTTP/1.0\r\nHost: localhost"), "")
}

fn long_chat() -> Server {
    Server::of((0..5_000).map(|number| {
        let date = Timestamp::from_unix(number * 600, 0).unwrap();
        let text = format!("=SUM({number}) <b>chay</b> {}", "گەپ ".repeat(40));
        Message::new(text).with_date(date).with_chat(["a", "a b"][number as usize % 2])
    }))
}

#[test]
fn a_file_is_what_the_command_exports() {
    let server = long_chat();
    for (kind, query) in
        [("csv", None), ("csv", Some("chat:=a date:1970-01-02")), ("html", Some("chay"))]
    {
        let mut command = boghum();
        command.arg("export").arg(&server.archive).args(["--as", kind, "--tz", "+06:00"]);
        let printed = command.args(query.iter().flat_map(|query| ["--where", query])).output();
        let printed = String::from_utf8(printed.unwrap().stdout).unwrap();
        assert!(printed.lines().count() > 72);

        let query = query.map(|query| format!("&q={}", encoded(query))).unwrap_or_default();
        let reply = saved(&server, &format!("as={kind}&tz=%2B06:00&title=chats{query}"));
        assert!(reply.body == printed, "{kind} {query}");
        assert_eq!(reply.header("content-disposition"), Some("attachment"));
        assert_eq!(reply.header("content-type"), Some(&*format!("text/{kind}; charset=utf-8")));
        assert!(reply.header("content-security-policy").unwrap().contains("default-src 'none'"));
    }
    let newest_first = saved(&server, "as=csv&q=chay&sort=date").body;
    assert!(newest_first.lines().nth(1).unwrap().contains("'=SUM(4999)"));
}

#[test]
fn downloads_that_are_abandoned_give_their_turns_back() {
    let server = long_chat();
    for _ in 0..10 {
        let mut stream = TcpStream::connect(&server.address).unwrap();
        stream.write_all(b"GET /api/export?as=csv HTTP/1.1\r\nHost: localhost\r\n\r\n").unwrap();
        let mut status = [0; 12];
        stream.read_exact(&mut status).unwrap();
        assert_eq!(&status, b"HTTP/1.1 200");
    }
    assert_eq!(saved(&server, "as=csv").body.lines().count(), 5_001);
}

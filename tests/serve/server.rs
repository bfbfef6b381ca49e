//! A running `boghum serve` with an archive of its own, and a client for it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use boghum::{Archive, Language, Message};
use serde_json::Value;
use tempfile::TempDir;

pub fn boghum() -> Command {
    Command::new(env!("CARGO_BIN_EXE_boghum"))
}

pub struct Server {
    pub process: Child,
    /// As in `127.0.0.1:7340`.
    pub address: String,
    pub archive: PathBuf,
    _folder: TempDir,
}

impl Server {
    pub fn of_sample() -> Server {
        let folder = tempfile::tempdir().unwrap();
        let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/index_data/sample.jsonl");
        let index = boghum().arg("index").arg(folder.path().join("chats")).arg(sample).output();
        assert!(index.unwrap().status.success());
        Server::start(folder)
    }

    pub fn of(messages: impl IntoIterator<Item = Message>) -> Server {
        let folder = tempfile::tempdir().unwrap();
        let archive = Archive::create(folder.path().join("chats"), Language::Uyghur).unwrap();
        let mut writer = archive.writer().unwrap();
        for message in messages {
            writer.add(message).unwrap();
        }
        writer.commit().unwrap();
        Server::start(folder)
    }

    fn start(folder: TempDir) -> Server {
        let archive = folder.path().join("chats");
        let mut command = boghum();
        command.arg("serve").arg(&archive).args(["--port", "0"]);
        // Only a request's `tz` may set the zone, and every test of a day shows that.
        command.env("BOGHUM_TZ", "+13:00");
        let process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut server = Server { process, address: String::new(), archive, _folder: folder };
        let mut line = String::new();
        BufReader::new(server.process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let address = line.strip_prefix("http://").and_then(|rest| rest.strip_suffix("/\n"));
        server.address = address.expect("the first line is the address").to_owned();
        server
    }

    /// Sends a request line and headers as they are, and then `body`.
    pub fn send(&self, head: &str, body: &str) -> Reply {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        // A server that refuses early resets the connection, with its answer already sent.
        let _ = stream.write_all(format!("{head}\r\nConnection: close\r\n\r\n{body}").as_bytes());
        let mut bytes = Vec::new();
        let _ = stream.read_to_end(&mut bytes);
        let text = String::from_utf8(bytes).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").expect("an answer");
        Reply { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    pub fn get(&self, target: &str) -> Reply {
        self.send(&format!("GET {target} HTTP/1.1\r\nHost: {}", self.address), "")
    }

    /// The answer of a route that is expected to have one.
    pub fn json(&self, target: &str) -> Value {
        let reply = self.get(target);
        assert_eq!(reply.status, 200, "{target}: {}", reply.body);
        reply.json()
    }

    /// `rest` is further parameters, each after an `&`.
    pub fn search(&self, query: &str, rest: &str) -> Value {
        self.json(&format!("/api/search?q={}{rest}", encoded(query)))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

pub struct Reply {
    pub status: u16,
    head: String,
    pub body: String,
}

impl Reply {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.head.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }

    pub fn json(&self) -> Value {
        assert_eq!(self.header("content-type"), Some("application/json; charset=utf-8"));
        serde_json::from_str(&self.body).unwrap()
    }

    #[track_caller]
    pub fn assert_refused(&self, status: u16, cause: &str) {
        assert_eq!(self.status, status, "{}", self.body);
        assert!(self.json()["error"].as_str().unwrap().contains(cause), "{}", self.body);
    }
}

pub fn encoded(text: &str) -> String {
    text.bytes().map(|byte| format!("%{byte:02X}")).collect()
}

/// The strings under `key` in a list of objects.
pub fn each<'a>(list: &'a Value, key: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap()).collect()
}

/// The stretch of a hit's text that a range of its `match` stands for.
pub fn stretch<'a>(hit: &'a Value, range: &Value) -> &'a str {
    let [start, end] = [0, 1].map(|at| range[at].as_u64().unwrap() as usize);
    &hit["text"].as_str().unwrap()[start..end]
}

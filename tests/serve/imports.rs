//! Searching while another process imports.

use std::fmt::Write as _;
use std::io::Write as _;
use std::process::Stdio;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::thread;

use serde_json::json;

use crate::server::{Server, boghum, each, stretch};

const CLIENTS: usize = 8;
const IMPORTS: usize = 4;
/// The messages of one import for each client. Every client searches for a word of its own.
const SHARE: usize = 250;

/// The client's message with this serial number. Later ones have later dates.
fn text(client: usize, serial: usize) -> String {
    format!("بۇ كىتابنى client{client} ئوقۇدى {serial}")
}

fn input(import: usize) -> String {
    let mut lines = String::new();
    for serial in import * SHARE..(import + 1) * SHARE {
        for client in 0..CLIENTS {
            let message = json!({ "text": text(client, serial), "date": 1_700_000_000 + serial });
            writeln!(lines, "{message}").unwrap();
        }
    }
    lines
}

/// Checks a client's answer in full, and says how many imports it shows.
fn imports_seen(server: &Server, client: usize) -> usize {
    let answer = server.search(&format!("kitab client{client}"), "&sort=date");
    let count = answer["count"].as_u64().unwrap() as usize;
    assert_eq!(count % SHARE, 0, "an import is seen whole or not at all");
    let newest: Vec<String> = (0..count).rev().take(20).map(|n| text(client, n)).collect();
    assert_eq!(each(&answer["hits"], "text"), newest);
    for hit in answer["hits"].as_array().unwrap() {
        let ranges = hit["match"]["ranges"].as_array().unwrap();
        let marked: Vec<&str> = ranges.iter().map(|range| stretch(hit, range)).collect();
        assert_eq!(marked, ["كىتابنى", &format!("client{client}")]);
    }
    count / SHARE
}

#[test]
fn eight_clients_get_right_answers_during_imports() {
    let server = Server::of([]);
    // How many imports have had all their input, and how many have ended.
    let (fed, ended) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let answers = [const { AtomicUsize::new(0) }; CLIENTS];
    let search_until = |client: usize, is_over: &dyn Fn() -> bool| {
        let mut last = 0;
        while !is_over() {
            let least = ended.load(SeqCst).max(last);
            last = imports_seen(&server, client);
            assert!((least..=fed.load(SeqCst)).contains(&last), "{last} imports, after {least}");
            answers[client].fetch_add(1, SeqCst);
        }
    };
    let import_all = |has_failed: &dyn Fn() -> bool| {
        for import in 0..IMPORTS {
            let mut command = boghum();
            command.arg("index").arg(&server.archive).args(["-", "--format", "jsonl"]);
            let mut index = command.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
            let mut pipe = index.stdin.take().unwrap();
            pipe.write_all(input(import).as_bytes()).unwrap();
            // The import stays open until every client has asked, and been answered, within it.
            for count in &answers {
                let wanted = count.load(SeqCst) + 2;
                while count.load(SeqCst) < wanted && !has_failed() {
                    thread::yield_now();
                }
            }
            fed.fetch_add(1, SeqCst);
            drop(pipe);
            assert!(index.wait().unwrap().success());
            ended.fetch_add(1, SeqCst);
        }
        // Compaction removes the files that searches are reading.
        assert!(boghum().arg("compact").arg(&server.archive).output().unwrap().status.success());
    };
    // The clients stop when the importer lets go of this, as it also does if it panics.
    let importing = Arc::new(());
    let watch = Arc::downgrade(&importing);
    thread::scope(|scope| {
        let _importing = importing;
        let (search_until, watch) = (&search_until, &watch);
        let start =
            |client| scope.spawn(move || search_until(client, &|| watch.strong_count() == 0));
        let clients: Vec<_> = (0..CLIENTS).map(start).collect();
        import_all(&|| clients.iter().any(|client| client.is_finished()));
    });
    assert!((0..CLIENTS).all(|client| imports_seen(&server, client) == IMPORTS));
}

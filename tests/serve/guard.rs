//! Who is answered, and what the browser is told.

use boghum::Message;

use crate::server::{Server, encoded};

#[test]
fn a_foreign_host_gets_nothing() {
    let server = Server::of([Message::new("secret")]);
    let port = server.address.rsplit(':').next().unwrap();
    let ask = |target: &str, host: &str| {
        server.send(&format!("GET {target} HTTP/1.1\r\nHost: {}", host.replace("PORT", port)), "")
    };
    for host in ["127.0.0.1:PORT", "localhost:PORT", "LocalHost", "localhost:8000"] {
        assert_eq!(ask("/api/search?q=secret", host).json()["count"], 1, "{host}");
    }
    let foreign = [
        "other.example",
        "other.example:PORT",
        "localhost.example:PORT",
        "127.0.0.1.example",
        "localhost:PORT@other.example",
        "other.example@localhost:PORT",
        "localhost\r\nHost: other.example",
        "",
    ];
    for host in foreign {
        for target in ["/", "/main.js", "/api/search?q=secret", "/api/export?as=csv", "/absent"] {
            ask(target, host).assert_refused(403, "Host");
        }
    }
    ask("http://other.example/api/archive", "localhost").assert_refused(403, "Host");
    server.send("GET /api/archive HTTP/1.0", "").assert_refused(403, "Host");
}

#[test]
fn another_site_may_link_to_the_page_and_no_more() {
    let server = Server::of([]);
    let ask = |target: &str, site: &str| {
        let head = format!("GET {target} HTTP/1.1\r\nHost: localhost\r\nSec-Fetch-Site: {site}");
        server.send(&head, "").status
    };
    for (site, status) in
        [("same-origin", 200), ("none", 200), ("same-site", 403), ("cross-site", 403)]
    {
        assert_eq!((ask("/?q=a", site), ask("/api/search?q=a", site)), (200, status), "{site}");
    }
}

#[test]
fn only_get_and_head_are_answered() {
    let server = Server::of([]);
    let ask = |method: &str, target: &str| {
        server.send(&format!("{method} {target} HTTP/1.1\r\nHost: localhost"), "")
    };
    for target in ["/", "/api/search?q=a"] {
        for method in ["POST", "PUT", "DELETE", "OPTIONS"] {
            ask(method, target).assert_refused(405, "GET");
        }
        let head = ask("HEAD", target);
        assert_eq!((head.status, head.body.as_str()), (200, ""));
    }
}

#[test]
fn every_answer_has_the_strict_headers() {
    let server = Server::of([]);
    let targets = ["/", "/main.js", "/style.css", "/api/search?q=a", "/api/search", "/absent"];
    let refused = server.send("GET / HTTP/1.1\r\nHost: other.example", "");
    for reply in targets.map(|target| server.get(target)).iter().chain([&refused]) {
        let policy = reply.header("content-security-policy").unwrap();
        assert!(policy.contains("default-src 'none'") && policy.contains("frame-ancestors 'none'"));
        let mut sources = policy.split(';').flat_map(|rule| rule.split_whitespace().skip(1));
        assert!(sources.all(|source| ["'none'", "'self'", "'script'"].contains(&source)));
        assert_eq!(reply.header("x-content-type-options"), Some("nosniff"));
        assert_eq!(reply.header("referrer-policy"), Some("no-referrer"));
        assert_eq!(reply.header("cache-control"), Some("no-store"));
        assert_eq!(reply.header("access-control-allow-origin"), None);
    }
}

#[test]
fn the_files_of_the_page_are_served_and_no_others() {
    let server = Server::of([]);
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/src/bin/boghum/serve/page");
    for file in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = file.file_name().into_string().unwrap().replace("index.html", "");
        let reply = server.get(&format!("/{name}"));
        assert_eq!(reply.body, std::fs::read_to_string(file.path()).unwrap(), "{name}");
        let addresses = reply.body.replace("http://www.w3.org/2000/svg", "");
        assert!(!addresses.contains("http://") && !addresses.contains("https://"), "{name}");
    }
    for target in ["/manifest", "/../chats/manifest", "/api", "/api/search/"] {
        server.get(target).assert_refused(404, "nothing");
    }
}

#[test]
fn markup_travels_as_json_and_never_in_the_page() {
    let markup = "</script><img src=x onerror=\"alert('&amp;')\">\\";
    let server = Server::of([Message::new(markup).with_sender(markup).with_chat(markup)]);
    let hit = &server.search("onerror", "")["hits"][0];
    assert_eq!([&hit["text"], &hit["from"], &hit["chat"]], [markup; 3]);
    assert_eq!(server.get(&format!("/?q={}", encoded(markup))).body, server.get("/").body);
    server.get(&format!("/api/search?q={}", encoded("(<b>"))).assert_refused(400, "(<b>");
}

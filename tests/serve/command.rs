//! Starting and stopping.

use std::collections::BTreeMap;
use std::fs;

use crate::server::{Server, boghum};

#[test]
fn it_listens_on_loopback_and_names_a_port_that_is_taken() {
    let server = Server::of([]);
    let port = server.address.strip_prefix("127.0.0.1:").unwrap();
    let second =
        boghum().arg("serve").arg(&server.archive).args(["--port", port]).output().unwrap();
    let error = String::from_utf8(second.stderr).unwrap();
    assert_eq!((second.status.code(), second.stdout.len()), (Some(2), 0));
    assert!(error.contains(&format!("port {port}: another program is using it")), "{error}");
    assert!(error.contains("--port 0"), "{error}");
}

#[test]
fn a_zone_on_the_command_line_gets_a_hint() {
    let folder = tempfile::tempdir().unwrap();
    let output = boghum().arg("serve").arg(folder.path()).args(["--tz", "+06:00"]).output();
    let error = String::from_utf8(output.unwrap().stderr).unwrap();
    assert!(error.contains("the page uses the browser's time zone"), "{error}");
}

#[test]
fn a_missing_archive_is_named_and_not_created() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("absent");
    let output = boghum().arg("serve").arg(&path).args(["--port", "0"]).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("absent"));
    assert!(!path.exists());
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_it_cleanly_though_a_connection_is_open() {
    // Under a shell's `&` Ctrl-C is ignored. A child inherits that, but not a handler.
    ctrlc::set_handler(|| std::process::exit(130)).unwrap();
    let mut server = Server::of([]);
    let _idle = std::net::TcpStream::connect(&server.address).unwrap();
    let interrupt = format!("kill -INT {}", server.process.id());
    assert!(std::process::Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
    assert_eq!(server.process.wait().unwrap().code(), Some(0));
}

#[cfg(target_os = "linux")]
#[test]
fn open_hands_the_address_to_the_desktop_or_says_that_it_cannot() {
    use std::io::{BufRead, BufReader};
    use std::os::unix::fs::PermissionsExt;
    use std::process::Stdio;

    let (server, programs) = (Server::of([]), tempfile::tempdir().unwrap());
    let serve = || {
        let mut command = boghum();
        command.arg("serve").arg(&server.archive).args(["--port", "0", "--open"]);
        command.env("PATH", programs.path()).current_dir(&programs);
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    };
    let mut child = serve();
    let complaint = BufReader::new(child.stderr.take().unwrap()).lines().nth(1).unwrap().unwrap();
    assert!(complaint.contains("no browser could be started"), "{complaint}");
    assert!(child.try_wait().unwrap().is_none());
    child.kill().and_then(|()| child.wait()).unwrap();

    let script = programs.path().join("xdg-open");
    fs::write(&script, "#!/bin/sh\necho \"$@\" > opened\n").unwrap();
    fs::set_permissions(script, fs::Permissions::from_mode(0o700)).unwrap();
    let mut child = serve();
    let address = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let is_opened = (0..3000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(20));
        fs::read_to_string(programs.path().join("opened")).is_ok_and(|it| it.trim() == address)
    });
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(is_opened);
}

#[test]
fn serving_changes_no_file() {
    let server = Server::of_sample();
    let files = || {
        let (mut files, mut paths) = (BTreeMap::new(), vec![server.archive.clone()]);
        while let Some(path) = paths.pop() {
            paths
                .extend(fs::read_dir(&path).into_iter().flatten().map(|file| file.unwrap().path()));
            let state = (fs::read(&path).ok(), fs::metadata(&path).unwrap().modified().unwrap());
            files.insert(path, state);
        }
        files
    };
    let before = files();
    let with_query = ["search", "dates", "counts", "suggestions"].map(|it| format!("{it}?q=kitab"));
    let others = ["chats", "senders", "chat", "conversation?number=5", "archive", "export?as=html"];
    for route in with_query.iter().map(String::as_str).chain(others) {
        let reply = server.send(&format!("GET /api/{route} HTTP/1.0\r\nHost: localhost"), "");
        assert_eq!(reply.status, 200, "{route}");
    }
    assert!(before.len() > 2 && before == files());
}

#[test]
fn an_archive_that_is_gone_is_an_error_until_it_is_back() {
    let server = Server::of_sample();
    let (before, away) = (server.search("kitab", ""), server.archive.with_extension("away"));
    fs::rename(&server.archive, &away).unwrap();
    server.get("/api/search?q=kitab").assert_refused(500, "chats");
    fs::rename(&away, &server.archive).unwrap();
    assert_eq!(server.search("kitab", ""), before);
}

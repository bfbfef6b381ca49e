//! Kills, Ctrl-C and hang-ups, sent to the real program.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use boghum::{Archive, Message};
use fastrand::Rng;

use crate::folder::Folder;

/// The texts, how many deleted messages remain in the files, and the hits of a search.
fn state(folder: &Folder) -> (Vec<String>, u64, u64) {
    let faults = Archive::verify(folder.path("a"));
    assert!(faults.is_empty(), "{faults:?}");
    let archive = Archive::open(folder.path("a")).unwrap();
    let texts = archive.messages().unwrap().map(|message| message.unwrap().text().into()).collect();
    let hits = archive.search(&"kitab".parse().unwrap()).unwrap().count();
    (texts, archive.stats().unwrap().deleted, hits)
}

#[test]
fn a_hundred_kills_leave_all_of_a_change_or_none() {
    let (folder, mut rng) = (Folder::new(), Rng::with_seed(7));
    let lines =
        |tag: &str| (0..1500).map(|row| format!("بۇ كىتاب {tag} {row}\n")).collect::<String>();
    folder.write("new.txt", lines("new"));
    // The next import is the fourth, which merges them all.
    for tag in ["x", "y", "z"] {
        assert_eq!(folder.feed("index a -", &lines(tag)).status, 0);
    }
    folder.succeeds("delete a \"7\" --yes");
    let (before, original) = (state(&folder), folder.files("a"));
    let restore = || {
        folder.files("a").into_keys().for_each(|path| fs::remove_file(path).unwrap());
        original.iter().for_each(|(path, bytes)| fs::write(path, bytes).unwrap());
    };

    for args in ["index a new.txt", "compact a"] {
        restore();
        folder.succeeds(args);
        let after = state(&folder);
        assert_ne!(before, after);
        // The moments gather around the commit, however fast or busy the machine is.
        let (mut usual, mut kills, mut outcomes, mut untidy) =
            (Duration::from_millis(20), 0, [0; 2], 0);
        while kills < 50 || outcomes.contains(&0) || untidy == 0 {
            assert!(outcomes[0] + outcomes[1] < 2000, "{outcomes:?}, {untidy} in mid-write");
            restore();
            let mut child = folder.command(args).spawn().unwrap();
            sleep(usual.mul_f64(0.4 + 0.8 * rng.f64()));
            child.kill().unwrap();
            let status = child.wait().unwrap().code();
            let now = state(&folder);
            assert!(now == after || now == before && status.is_none(), "{args}: {status:?}");
            usual = usual.mul_f64(if now == after { 0.8 } else { 1.07 });
            outcomes[usize::from(now == after)] += 1;
            kills += usize::from(status.is_none());
            untidy += usize::from(now == before && folder.files("a") != original);

            let archive = Archive::open(folder.path("a")).unwrap();
            let mut writer = archive.writer().unwrap();
            writer.add(Message::new("next")).unwrap();
            writer.commit().unwrap();
            assert_eq!(state(&folder).0, [&now.0[..], &["next".into()]].concat());
            let bytes: usize = folder.files("a").values().map(Vec::len).sum();
            assert_eq!(bytes as u64, archive.stats().unwrap().total_bytes, "leftovers remain");
        }
    }
}

#[test]
fn ctrl_c_undoes_an_import() {
    // Under a shell's `&` Ctrl-C is ignored. A child inherits that, but not a handler.
    ctrlc::set_handler(|| std::process::exit(130)).unwrap();
    let folder = Folder::with_chats();
    let (before, lines) = (folder.files(""), "بۇ كىتاب ياخشى\n".repeat(10_000));
    for archive in ["a", "new"] {
        let mut child =
            folder.command(&format!("index {archive} - --table ug -j 1")).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        // This is more than a pipe holds, so the program is reading by the end of it.
        (0..10).for_each(|_| input.write_all(lines.as_bytes()).unwrap());
        let interrupt = format!("kill -INT {}", child.id());
        assert!(Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
        while input.write_all(lines.as_bytes()).is_ok() {}
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(130));
        assert!(String::from_utf8_lossy(&output.stderr).contains("nothing was changed"));
        assert!(folder.files("") == before && !folder.path("new").exists());
    }
}

#[test]
fn an_import_outlives_a_signal_that_it_was_started_ignoring() {
    let lines = "بۇ كىتاب ياخشى\n".repeat(10_000);
    for (start, signal) in
        [("exec nohup", "HUP"), ("trap '' INT; exec", "INT"), ("trap '' TERM; exec", "TERM")]
    {
        let (folder, mut shell) = (Folder::new(), Command::new("sh"));
        shell.args(["-c", &format!("{start} \"$0\" index \"$1\" - --table ug")]);
        shell.arg(env!("CARGO_BIN_EXE_boghum")).arg(folder.path("a"));
        shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = shell.spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        // This is more than a pipe holds, so the handler is set by the end of it.
        input.write_all(lines.as_bytes()).unwrap();
        let kill = format!("kill -{signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        (0..9).for_each(|_| input.write_all(lines.as_bytes()).unwrap());
        drop(input);
        assert_eq!(child.wait_with_output().unwrap().status.code(), Some(0), "{signal}");
        assert_eq!(folder.succeeds("grep -c كىتاب a").out, "100000\n");
    }
}

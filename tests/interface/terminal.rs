//! Colour, escaping and progress. The terminal comes from util-linux's `script`.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

const BOGHUM: &str = env!("CARGO_BIN_EXE_boghum");
const RED_CAT: &str = "\x1b[1;31mcat\x1b[0m";

/// What a terminal receives from a shell's `line`, in a folder where `a.txt` holds `text`.
fn on_terminal(line: &str, text: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.txt"), text).unwrap();
    let line = format!("stty cols 100 rows 30; {}", line.replace("boghum", "\"$BOGHUM\""));
    let mut script = Command::new("script");
    script.args(["--quiet", "--command", &line, "/dev/null"]).current_dir(&folder);
    script.envs([("BOGHUM", BOGHUM), ("SHELL", "/bin/sh"), ("TERM", "xterm")]);
    let output = script.env_remove("NO_COLOR").output().expect("`script` is not installed");
    String::from_utf8(output.stdout).unwrap().replace("\r\n", "\n")
}

#[test]
fn colour_is_for_a_terminal_unless_a_flag_or_no_color_says_otherwise() {
    for (line, is_coloured) in [
        ("boghum grep cat a.txt", true),
        ("boghum search cat a.txt", true),
        ("NO_COLOR= boghum grep cat a.txt", true),
        ("NO_COLOR=1 boghum grep cat a.txt --color always | cat", true),
        ("NO_COLOR=1 boghum search cat a.txt", false),
        ("TERM=dumb boghum grep cat a.txt", false),
        ("boghum grep cat a.txt --color never", false),
        ("boghum grep cat a.txt --json", false),
        ("boghum search cat a.txt | cat", false),
    ] {
        let shown = on_terminal(line, "a cat sat\n");
        assert!(shown.contains(" sat"), "{line}: {shown:?}");
        let colours = (shown.contains(RED_CAT), shown.contains('\x1b'));
        assert_eq!(colours, (is_coloured, is_coloured), "{line}: {shown:?}");
    }
}

#[test]
fn stored_text_cannot_control_a_terminal_and_reaches_a_pipe_unchanged() {
    let text = "cat \x1b[2J \x07 \u{9B}2J \u{202E} end\n";
    for line in [
        "boghum grep --color never cat a.txt",
        "boghum search --color never cat a.txt",
        "boghum search --json cat a.txt",
        "boghum index chats a.txt 2>/dev/null; boghum export chats",
        "boghum compress a.txt | boghum decompress",
        "boghum syllables < a.txt",
    ] {
        let shown = on_terminal(line, text);
        let acts = shown.contains(['\x1b', '\x07', '\u{9B}', '\u{202E}']);
        assert!(shown.contains(" end") && !acts, "{line}: {shown:?}");
    }
    assert_eq!(on_terminal("boghum grep cat a.txt | cat", text), text);
}

#[test]
fn compressed_bytes_are_kept_from_a_terminal() {
    assert!(on_terminal("boghum compress a.txt", "cat").contains("use -o FILE or a pipe"));
    assert!(on_terminal("boghum decompress", "").contains("name a file"));
}

#[test]
fn progress_is_drawn_on_a_terminal_and_nowhere_else() {
    let text = "a cat sat\n".repeat(999);
    for (line, verb) in [
        ("boghum index chats a.txt", "Indexing"),
        ("boghum compress a.txt -o b", "Compressing"),
        ("boghum compress a.txt > b; boghum decompress b -o c", "Decompressing"),
        ("boghum train a.txt -o b", "Reading"),
    ] {
        let shown = on_terminal(line, &text);
        assert!(shown.contains(verb) && shown.contains("B/s, "), "{line}: {shown:?}");
        let piped = on_terminal(&format!("{line} 2>&1 | cat"), &text);
        assert!(!piped.contains(verb), "{line}: {piped:?}");
    }
    assert!(on_terminal("boghum train a.txt -o b", &text).contains("Training 0s"));
}

#[test]
fn ctrl_c_leaves_no_unfinished_file() {
    // Under a shell's `&` Ctrl-C is ignored. A child inherits that, but not a handler.
    ctrlc::set_handler(|| std::process::exit(130)).unwrap();
    let files = |folder: &Path| fs::read_dir(folder).unwrap().count();
    for command in ["compress", "train"] {
        let folder = tempfile::tempdir().unwrap();
        let mut child = Command::new(BOGHUM);
        child.args([command, "-", "-o", "out"]).current_dir(&folder).stdin(Stdio::piped());
        let mut child = child.spawn().unwrap();
        // This is more than a pipe holds, so the command is at work when the write returns.
        let mut input = child.stdin.take().unwrap();
        input.write_all("a cat sat\n".repeat(200_000).as_bytes()).unwrap();
        assert_eq!(files(folder.path()), 1);

        let signal = format!("kill -INT {}", child.id());
        assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
        assert_eq!((child.wait().unwrap().code(), files(folder.path())), (Some(130), 0));
    }
}

#[test]
fn a_search_on_a_terminal_says_how_many_hits_it_left_out_or_what_to_try() {
    let text = "shoxla bar\n".repeat(33) + "chay\n";
    for (query, advice) in [
        ("shoxla", "10 of 33 hits"),
        ("shoxma", "shoxma is in no message. Near it: shoxla (33 messages)."),
        ("'chay shoxla'", "--any finds 34 messages"),
        ("'chay sender:Erkin'", "Try from:Erkin"),
        ("after:2024", "Try date:2024.."),
    ] {
        let shown = on_terminal(&format!("boghum search {query} a.txt"), &text);
        assert!(shown.contains(advice), "{query}: {shown}");
        let piped = on_terminal(&format!("boghum search {query} a.txt > /dev/null"), &text);
        assert_eq!(piped, "", "{query}");
    }
    assert_eq!(on_terminal("boghum search --color never chay a.txt", &text).lines().count(), 1);
}

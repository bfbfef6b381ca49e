//! `grep`'s flags against what ripgrep prints for the same lines.
//!
//! `ripgrep.jsonl` holds the answers of ripgrep 15.2 to seeded combinations of flags. With ripgrep 15
//! installed, `cargo test --test archive ripgrep -- --ignored` compares many more, and with
//! `RECORD=1` it writes that file anew.

use std::fs;
use std::process::Command;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::folder::{Folder, records};

const RECORDED: usize = 250;
const FILES: [(&str, &str); 3] = [
    (
        "one",
        "kitab\nKitab bar\nبۇ كىتاب ياخشى\nsu\nkitabxana kitab, KITAB\nchay\nnan\nكىتاب\n\
         2024-yil 3-ay\na.b a+b\n--\nÖy öy\nsu su su\nkitab\n",
    ),
    ("two", "nan\nsu bar\nكىتابلار كىتابى\nchay\nKitab\n"),
    ("three", "yoq\n"),
];
const STRINGS: &str = "kitab Kitab su كىتاب kit kitabxana öy Öy a.b - su␣su a bar none";
const EXPRESSIONS: &str =
    r"kit\w+ ^su \d+ [A-Z]itab \p{Lu}\w kit|kitab b* a.b \bsu\b كىتاب\S* n$ k\W?itab [k-l]itab";
const FLAGS: &str = "-o -o -o -l -x -x -w -A1 -A2 -A0 -B1 -B3 -C1 -C2 -S -S -s -i -H -I -n -n -n -N \
    -v -c -m1 -m2 -q --count-matches --count-matches --files-without-match";
const PATHS: [&str; 6] = ["one", "one", "one two", "three one two", "three", "two missing one"];

fn pick<'a>(rng: &mut Rng, words: &'a str) -> &'a str {
    rng.choice(words.split_whitespace().collect::<Vec<_>>()).unwrap()
}

/// A command line, unless it meets one of the differences that the guide lists.
fn random_args(rng: &mut Rng) -> Option<String> {
    let mut args: Vec<&str> = (0..rng.usize(1..6)).map(|_| pick(rng, FLAGS)).collect();
    let has = |start: &str| args.iter().any(|flag| flag.starts_with(start));
    let limits_neighbours = has("-m") && has("-C") && !has("-A") && !has("-B");
    // ripgrep counts the hits that it would show after the last one, too.
    let counts_neighbours = has("-m") && (has("-A") || has("-C")) && (has("-c") || has("--count"));
    let (syntax, patterns) = if rng.u8(..3) == 0 { ("-E", EXPRESSIONS) } else { ("-F", STRINGS) };
    args.push(syntax);
    for _ in 0..[1, 1, 2, 3][rng.usize(..4)] {
        args.extend(["-e", pick(rng, patterns)]);
    }
    args.push(PATHS[rng.usize(..PATHS.len())]);
    (!limits_neighbours && !counts_neighbours).then(|| args.join(" "))
}

/// The same lines under the same names: as plain files, compressed files and archives.
fn folders() -> [Folder; 3] {
    let [plain, compressed, archives] = [(); 3].map(|()| Folder::new());
    for (name, text) in FILES {
        plain.write(name, text);
        assert_eq!(compressed.feed(&format!("compress - -o {name}"), text).status, 0);
        assert_eq!(archives.feed(&format!("index {name} - --format lines"), text).status, 0);
    }
    [plain, compressed, archives]
}

/// Runs a case in one folder, and says how its answer differs.
fn difference(folder: &Folder, case: &Value) -> Option<String> {
    let args = case["args"].as_str().unwrap();
    let outcome = folder.run(&format!("grep {args}"));
    let is_right = case["out"] == outcome.out && case["status"] == outcome.status;
    (!is_right).then(|| format!("{case}\n  {outcome:?}"))
}

#[test]
fn grep_prints_what_ripgrep_printed() {
    let (folders, cases) = (folders(), records(include_str!("ripgrep.jsonl")));
    assert_eq!(cases.len(), RECORDED);
    for (case, folder) in cases.iter().zip(folders.iter().cycle()) {
        assert_eq!(difference(folder, case), None);
    }
}

fn ask_ripgrep(folder: &Folder, args: &str) -> Value {
    let words: Vec<&str> = args.split(' ').filter(|&word| word != "-E").collect();
    let modes = ["-c", "-l", "--count-matches", "--files-without-match"];
    let mode = words.iter().rfind(|word| modes.contains(word));
    let mut ripgrep = Command::new("rg");
    ripgrep.args(["--no-config", "-j1"]).current_dir(folder.path(""));
    if mode == Some(&"-c") && !words.contains(&"-o") {
        ripgrep.arg("--include-zero");
    }
    let output = ripgrep.args(words.iter().map(|word| word.replace('␣', " "))).output().unwrap();
    let out = String::from_utf8(output.stdout).unwrap();
    json!({ "args": args, "out": out, "status": output.status.code() })
}

#[test]
#[ignore = "needs ripgrep 15"]
fn grep_prints_what_ripgrep_prints() {
    let (folders, mut rng) = (folders(), Rng::with_seed(1));
    let lines = std::iter::repeat_with(|| random_args(&mut rng)).flatten().take(3000);
    let cases: Vec<Value> = lines.map(|args| ask_ripgrep(&folders[0], &args)).collect();
    if std::env::var_os("RECORD").is_some() {
        let lines = cases[..RECORDED].iter().map(|case| format!("{case}\n"));
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/archive/ripgrep.jsonl");
        fs::write(path, String::from_iter(lines)).unwrap();
    }
    let differences = cases.iter().zip(folders.iter().cycle());
    let differences: Vec<String> =
        differences.filter_map(|(case, folder)| difference(folder, case)).collect();
    assert!(differences.is_empty(), "{} differ:\n{}", differences.len(), differences.join("\n"));
}

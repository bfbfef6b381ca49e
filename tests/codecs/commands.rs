//! The commands, run as a user runs them.

use std::fs;
use std::io::Write;
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

use crate::samples::utf16;

const TEXT: &str = "بۇ كىتابنى ئوقۇدۇم\nبۇ كىتاب ياخشى\n";

/// A folder that holds `a.txt`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.write("a.txt", TEXT);
        folder
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_boghum"));
        command.args(args.split(' ')).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, args: &str, input: &[u8]) -> Output {
        let mut child = self.command(args).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap()
    }

    fn succeeds(&self, args: &str, input: impl AsRef<[u8]>) -> Vec<u8> {
        let output = self.run(args, input.as_ref());
        assert!(output.status.success(), "{args}: {}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    /// Checks that a command names `cause`, and leaves no new file.
    fn fails(&self, args: &str, cause: &str) {
        let files = || fs::read_dir(&self.0).unwrap().count();
        let (before, output) = (files(), self.run(args, b""));
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(error.contains(cause), "{args}: {error}");
        assert_eq!((output.status.code(), files()), (Some(2), before), "{args}");
    }
}

#[test]
fn every_framing_round_trips_through_pipes() {
    let folder = Folder::new();
    for flags in ["-", "--raw", "--raw --lines --table ug-b12", "--pua --table ug-syllables"] {
        let packed = folder.succeeds(&format!("compress {flags}"), TEXT);
        assert_eq!(folder.succeeds(&format!("decompress {flags}"), packed), TEXT.as_bytes());
    }
}

#[test]
fn an_output_file_appears_whole_or_not_at_all() {
    let folder = Folder::new();
    folder.succeeds("compress a.txt -o a.bgm", "");
    let packed = folder.read("a.bgm");
    folder.write("cut.bgm", &packed[..packed.len() - 1]);
    folder.write("kept.txt", "kept");

    folder.fails("decompress cut.bgm -o new.txt", "cut.bgm: the compressed file is cut short");
    folder.fails("decompress a.bgm -o kept.txt", "--force");
    folder.fails("decompress cut.bgm -o kept.txt --force", "cut short");
    assert_eq!(folder.read("kept.txt"), b"kept");
    folder.succeeds("decompress a.bgm -o kept.txt --force", "");
    assert_eq!(folder.read("kept.txt"), TEXT.as_bytes());
}

#[test]
fn mistakes_name_their_cause() {
    let folder = Folder::new();
    folder.succeeds("compress a.txt -o a.bgm", "");
    folder.succeeds("compress a.txt --raw -o a.raw", "");
    folder.fails("compress missing.txt -o out", "missing.txt");
    folder.fails("compress a.txt --table uyghur -o out", "use one of ug, ");
    folder.fails("compress a.txt --table a.txt -o out", "a.txt:1: not a table file");
    folder.fails("compress a.txt --pua --table ug-b12 -o out", "need a b16 table");
    folder.fails("decompress a.txt -o out", "not a compressed file");
    folder.fails("decompress a.raw -o out", "use --raw");
    folder.fails("decompress a.bgm --raw -o out", "leave out --raw");
    folder.fails("decompress a.bgm --table kk -o out", "compressed with table ug");
    folder.fails("train a.txt --id 7 -o out", "128");
    folder.fails("train - -o out", "too short");
}

#[test]
fn a_trained_table_or_dictionary_compresses_and_restores() {
    let folder = Folder::new();
    for flags in ["--id 255", "--scheme b12", "--entries syllables", "--scheme ngram"] {
        folder.succeeds(&format!("train a.txt - {flags} -o own --force"), TEXT);
        let packed = folder.succeeds("compress a.txt --table own", "");
        assert_eq!(folder.succeeds("decompress --table own", &packed), TEXT.as_bytes());
        folder.write("a.bgm", packed);
        folder.fails("decompress a.bgm", "--table");
    }
}

#[test]
fn training_text_gives_one_table_however_it_is_saved() {
    let folder = Folder::new();
    let clean = folder.succeeds("train - -o -", TEXT.repeat(2));
    let windows = utf16(&format!("\u{FEFF}{}", TEXT.replace('\n', "\r\n")), u16::to_le_bytes);
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&windows).unwrap();
    folder.write("b.gz", gzip.finish().unwrap());
    folder.write(".hidden", b"\xFF\0\xFF");
    assert_eq!(folder.succeeds("train . -o -", ""), clean);
}

#[test]
fn syllables_tables_and_queries_are_printed() {
    let folder = Folder::new();
    let print = |args, input| String::from_utf8(folder.succeeds(args, input)).unwrap();
    assert_eq!(print("syllables كىتابى، ok بالا", ""), "كى-تا-بى، ok با-لا\n");
    assert_eq!(print("syllables --lang tr", "iyi\n\nkitap\n"), "i-yi\n\nki-tap\n");
    assert_eq!(print("tables", "").lines().count(), 9);
    assert!(print("tables ug-b12", "").contains("# scheme: b12"));
    let regex = regex_automata::meta::Regex::new(print("encode-query تابن", "").trim()).unwrap();
    let hits: Vec<bool> =
        print("compress --pua", TEXT).lines().map(|l| regex.is_match(l)).collect();
    assert_eq!(hits, [true, false]);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::new();
    folder.write("long.txt", TEXT.repeat(20_000));
    let mut child = folder.command("compress long.txt --pua").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

//! A temporary folder to run commands in.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

/// Two chats whose messages alternate unevenly.
pub const CHATS: &str = r#"{"id":"1","text":"سۇ بار","from":"Aygül","chat":"ئائىلە","date":"2024-03-01T09:30:00Z"}
{"id":"2","text":"kitab bar","from":"Erkin","chat":"work","date":"2024-03-02T10:00:00Z"}
{"id":"3","text":"بۇ كىتاب","from":"Erkin","chat":"ئائىلە","date":"2023-01-01T00:00:00Z"}
{"id":"4","text":"CHAY","chat":"work"}
{"id":"5","text":"كىتابنى\nئوقۇدۇم","from":"Aygül","chat":"ئائىلە","date":"2024-04-01T00:00:00Z","tags":[1,"a"]}
{"id":"6","text":"چاي يوق","chat":"ئائىلە"}
"#;

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub notes: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Outcome {
        let [out, notes] = [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Outcome { status: output.status.code().unwrap(), out, notes }
    }
}

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    /// A folder with `chats.jsonl`, and the archive `a` made from it.
    pub fn with_chats() -> Folder {
        let folder = Folder::new();
        folder.write("chats.jsonl", CHATS);
        folder.succeeds("index a chats.jsonl");
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    /// Every file under `name`, and its bytes.
    pub fn files(&self, name: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let paths = walkdir::WalkDir::new(self.path(name)).into_iter().flatten();
        let files = paths.map(walkdir::DirEntry::into_path).filter(|path| path.is_file());
        files.map(|path| (path.clone(), fs::read(path).unwrap())).collect()
    }

    /// A command whose arguments are parted by spaces. In each, `␣` stands for a space.
    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_boghum"));
        command.args(args.split(' ').map(|arg| arg.replace('␣', " "))).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command.env_remove("BOGHUM_TZ");
        command
    }

    pub fn feed(&self, args: &str, input: &str) -> Outcome {
        let mut child = self.command(args).spawn().unwrap();
        // A command may end without reading it.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        Outcome::from(child.wait_with_output().unwrap())
    }

    pub fn run(&self, args: &str) -> Outcome {
        self.feed(args, "")
    }

    #[track_caller]
    pub fn succeeds(&self, args: &str) -> Outcome {
        let outcome = self.run(args);
        assert_eq!(outcome.status, 0, "{args}: {outcome:?}");
        outcome
    }

    /// Checks that a command names `cause`, prints no result and changes no file.
    #[track_caller]
    pub fn fails(&self, args: &str, cause: &str) {
        let (before, outcome) = (self.files(""), self.run(args));
        assert_eq!((outcome.status, &*outcome.out), (2, ""), "{args}: {outcome:?}");
        assert!(outcome.notes.contains(cause), "{args}: {outcome:?}");
        assert!(self.files("") == before, "{args} changed the files");
    }
}

pub fn records(lines: &str) -> Vec<serde_json::Value> {
    lines.split_terminator('\n').map(|line| serde_json::from_str(line).unwrap()).collect()
}

//! The work folder. Each file in it is made when a part first asks for it, and kept for later runs.

use std::cell::OnceCell;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use boghum::{Archive, ImportOptions, Language};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::peers::Stock;
use crate::timing::Run;
use crate::workload::{self, Question};
use crate::{Options, chats, peers, sample};

/// About one message in this many is kept in the sample that queries are drawn from.
const SAMPLE_EVERY: u32 = 50;

/// What is in the file of chats.
#[derive(Default, Serialize, Deserialize)]
pub struct Totals {
    pub messages: u64,
    /// The texts alone, without line ends.
    pub text_bytes: u64,
}

pub struct Work {
    pub chats: PathBuf,
    pub options: Options,
    /// Its name holds the size of the chats, so that other chats do not meet its files.
    folder: PathBuf,
    boghum: OnceCell<PathBuf>,
}

fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn remove(path: &Path) -> Result<()> {
    if path.is_dir() {
        fs::remove_dir_all(path)?;
    } else if path.exists() {
        fs::remove_file(path)?;
    }
    Ok(())
}

/// The bytes in a file, or in all the files of a folder.
pub fn size(path: &Path) -> Result<u64> {
    if path.is_file() {
        return Ok(path.metadata()?.len());
    }
    fs::read_dir(path)?.map(|entry| size(&entry?.path())).sum()
}

/// Makes `path` anew under another name, so that a run that is cut short leaves nothing half made.
pub fn remake<T>(path: &Path, make: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
    let draft = path.with_extension("draft");
    remove(&draft)?;
    let made = make(&draft)?;
    remove(path)?;
    fs::rename(draft, path)?;
    Ok(made)
}

/// Gives `path`, having made it if it was not there.
pub fn kept(path: PathBuf, make: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    if !path.exists() {
        eprintln!("Making {}", path.display());
        remake(&path, make)?;
    }
    Ok(path)
}

pub fn save(path: &Path, value: &impl Serialize) -> Result<()> {
    Ok(fs::write(path, serde_json::to_vec(value)?)?)
}

pub fn load<T: DeserializeOwned>(path: &Path) -> Result<T> {
    Ok(serde_json::from_slice(&fs::read(path)?)?)
}

impl Work {
    pub fn open(chats: PathBuf, options: Options) -> Result<Work> {
        let bytes = chats.metadata().with_context(|| chats.display().to_string())?.len();
        let parent = options.work.clone().unwrap_or_else(|| checkout().join("target/speed"));
        let folder = parent.join(format!("chats-{bytes}"));
        let work = Work { chats, options, folder, boghum: OnceCell::new() };
        let archive = work.archive_path();
        ensure!(
            !archive.exists() || Archive::exists(&archive),
            "{} is no archive, and would be replaced",
            archive.display()
        );
        if work.options.rebuild {
            remove(&archive)?;
        }
        fs::create_dir_all(&work.folder)?;
        Ok(work)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// The command that is timed.
    pub fn boghum(&self) -> Result<&Path> {
        if let Some(path) = self.options.boghum.as_ref().or(self.boghum.get()) {
            return Ok(path);
        }
        let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
        cargo.args(["build", "--release", "--locked", "--target-dir", "target"]);
        ensure!(cargo.current_dir(checkout()).status()?.success(), "boghum did not build");
        Ok(self.boghum.get_or_init(|| checkout().join("target/release/boghum")))
    }

    pub fn archive_path(&self) -> PathBuf {
        self.options.archive.clone().unwrap_or_else(|| self.path("archive"))
    }

    /// boghum's archive of the chats. The library makes it unless a command was named, so that
    /// timing queries needs no build of the command.
    pub fn archive(&self) -> Result<PathBuf> {
        kept(self.archive_path(), |path| {
            if let Some(boghum) = &self.options.boghum {
                return Run::new(boghum).arg("index").args([path, &self.chats]).once().map(drop);
            }
            let mut writer = Archive::create(path, Language::Uyghur)?.writer()?;
            writer.import(&self.chats, &ImportOptions::default())?;
            Ok(writer.commit().map(drop)?)
        })
    }

    pub fn tantivy(&self) -> Result<PathBuf> {
        kept(self.path("tantivy"), |path| {
            peers::command("tantivy-chats")?.args([path, &self.chats]).once().map(drop)
        })
    }

    pub fn totals(&self) -> Result<Totals> {
        load(&kept(self.path("totals.json"), |path| {
            let mut totals = Totals::default();
            chats::for_each(&self.chats, |message| {
                totals.messages += 1;
                totals.text_bytes += message.text.len() as u64;
                Ok(())
            })?;
            save(path, &totals)
        })?)
    }

    /// The messages' texts, one a line, for ripgrep.
    pub fn texts(&self) -> Result<PathBuf> {
        kept(self.path("texts.txt"), |path| {
            let mut file = BufWriter::new(File::create(path)?);
            chats::for_each(&self.chats, |message| Ok(writeln!(file, "{}", message.text)?))?;
            Ok(file.flush()?)
        })
    }

    /// The chats with the last message first.
    pub fn reversed(&self) -> Result<PathBuf> {
        kept(self.path("reversed.jsonl"), |path| {
            // In a process of its own, since a child's peak memory starts at its parent's.
            let status =
                Command::new("tac").arg(&self.chats).stdout(File::create(path)?).status()?;
            ensure!(status.success(), "tac failed");
            Ok(())
        })
    }

    /// A seeded sample of the chats, in the same format.
    fn sample(&self) -> Result<PathBuf> {
        kept(self.path("sample.jsonl"), |path| {
            let (mut file, mut rng) = (BufWriter::new(File::create(path)?), sample::seeded());
            chats::for_each(&self.chats, |message| {
                if rng.u32(..SAMPLE_EVERY) == 0 {
                    writeln!(file, "{}", serde_json::to_string(&message)?)?;
                }
                Ok(())
            })?;
            Ok(file.flush()?)
        })
    }

    pub fn sample_texts(&self) -> Result<Vec<String>> {
        let mut texts = Vec::new();
        chats::for_each(&self.sample()?, |message| {
            texts.push(message.text.into_owned());
            Ok(())
        })?;
        Ok(texts)
    }

    pub fn questions(&self) -> Result<Vec<Question>> {
        load(&kept(self.path("questions.json"), |path| {
            let sample = fs::read_to_string(self.sample()?)?;
            let sample = sample.lines().map(serde_json::from_str).collect::<Result<Vec<_>, _>>()?;
            save(path, &workload::choose(&sample, &Stock::open(&self.tantivy()?, 1)?)?)
        })?)
    }

    pub fn patterns(&self) -> Result<Vec<String>> {
        Ok(match &self.options.patterns {
            Some(path) => fs::read_to_string(path)?.lines().map(String::from).collect(),
            None => sample::words(&self.sample_texts()?, 12),
        })
    }
}

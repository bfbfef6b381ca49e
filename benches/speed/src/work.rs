//! The work folder. Each file in it is made when a part first asks for it, and kept for later runs.

use std::cell::OnceCell;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use boghum::{Archive, ImportOptions};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::peers::Stock;
use crate::questions::{Question, draw};
use crate::source::Source;
use crate::timing::Run;
use crate::{Options, messages, peers, strings};

/// The sample that queries are drawn from has about this much text.
const SAMPLE_BYTES: u64 = 20_000_000;

/// What is in the file of messages.
#[derive(Default, Serialize, Deserialize)]
pub struct Totals {
    pub messages: u64,
    /// The texts alone, without line ends.
    pub text_bytes: u64,
    /// How many messages lack a sender, a chat or a date.
    pub incomplete: u64,
}

pub struct Work {
    pub messages: PathBuf,
    pub source: Source,
    pub options: Options,
    /// Its name holds the input's stem, language and size, so that other inputs do not meet its files.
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
    Ok(serde_json::from_slice(&fs::read(path).with_context(|| path.display().to_string())?)?)
}

impl Work {
    pub fn open(messages: PathBuf, options: Options) -> Result<Work> {
        let bytes = messages.metadata().with_context(|| messages.display().to_string())?.len();
        let source = options.source.unwrap_or_else(|| Source::of_file(&messages));
        let stem = messages.file_stem().unwrap_or_default().to_string_lossy();
        let parent = options.work.clone().unwrap_or_else(|| checkout().join("target/speed"));
        let folder = parent.join(format!("{stem}-{}-{bytes}", source.language_tag()));
        let work = Work { messages, source, options, folder, boghum: OnceCell::new() };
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

    /// boghum's archive of the messages. The library makes it unless a command was named, so that
    /// timing queries needs no build of the command.
    pub fn archive(&self) -> Result<PathBuf> {
        kept(self.archive_path(), |path| {
            if self.options.boghum.is_some() {
                return self.boghum_import(path, &self.messages)?.once().map(drop);
            }
            let mut writer = Archive::create(path, self.source.language())?.writer()?;
            writer.import(&self.messages, &ImportOptions::default())?;
            Ok(writer.commit().map(drop)?)
        })
    }

    pub fn boghum_import(&self, archive: &Path, input: &Path) -> Result<Run> {
        let index = Run::new(self.boghum()?).args(["index", "--lang", self.source.language_tag()]);
        Ok(index.args([archive, input]))
    }

    pub fn tantivy(&self) -> Result<PathBuf> {
        kept(self.path("tantivy"), |path| self.tantivy_import(path)?.once().map(drop))
    }

    pub fn tantivy_import(&self, index: &Path) -> Result<Run> {
        let command = peers::command("tantivy-index")?.arg(self.source.language_tag());
        Ok(command.args([index, &self.messages]))
    }

    pub fn totals(&self) -> Result<Totals> {
        load(&kept(self.path("totals.json"), |path| {
            let mut totals = Totals::default();
            messages::for_each(&self.messages, |message| {
                totals.messages += 1;
                if message.from.is_none() || message.chat.is_none() || message.date.is_none() {
                    totals.incomplete += 1;
                }
                totals.text_bytes += message.text.len() as u64;
                Ok(())
            })?;
            save(path, &totals)
        })?)
    }

    /// The messages' texts, one a line, for ripgrep, which counts lines. It would end a line at a line
    /// break or a NUL inside a message, so these become a control character that no string holds.
    pub fn texts(&self) -> Result<PathBuf> {
        kept(self.path("texts.txt"), |path| {
            let mut file = BufWriter::new(File::create(path)?);
            messages::for_each(&self.messages, |message| {
                Ok(writeln!(file, "{}", message.text.replace(['\n', '\0'], "\x1E"))?)
            })?;
            Ok(file.flush()?)
        })
    }

    /// The messages with the last one first.
    pub fn reversed(&self) -> Result<PathBuf> {
        kept(self.path("reversed.jsonl"), |path| {
            // In a process of its own, since a child's peak memory starts at its parent's.
            let status =
                Command::new("tac").arg(&self.messages).stdout(File::create(path)?).status()?;
            ensure!(status.success(), "tac failed");
            Ok(())
        })
    }

    /// A seeded sample of the messages, in the same format.
    pub fn sample(&self) -> Result<PathBuf> {
        kept(self.path("sample.jsonl"), |path| {
            let text_bytes = self.totals()?.text_bytes;
            let mut file = BufWriter::new(File::create(path)?);
            let mut rng = strings::seeded();
            messages::for_each(&self.messages, |message| {
                if rng.u64(..=text_bytes) < SAMPLE_BYTES {
                    writeln!(file, "{}", serde_json::to_string(&message)?)?;
                }
                Ok(())
            })?;
            Ok(file.flush()?)
        })
    }

    pub fn sample_texts(&self) -> Result<Vec<String>> {
        let mut texts = Vec::new();
        messages::for_each(&self.sample()?, |message| {
            texts.push(message.text.into_owned());
            Ok(())
        })?;
        Ok(texts)
    }

    pub fn questions(&self) -> Result<Vec<Question>> {
        let per_kind = self.options.per_kind;
        load(&kept(self.path(&format!("questions-{per_kind}.json")), |path| {
            let sample = fs::read_to_string(self.sample()?)?;
            let sample = sample.lines().map(serde_json::from_str).collect::<Result<Vec<_>, _>>()?;
            let stock = Stock::open(&self.tantivy()?)?;
            save(path, &draw::questions(&sample, self.source.language(), &stock, per_kind)?)
        })?)
    }
}

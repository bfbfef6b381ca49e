//! What a PATH turns out to be: an archive, a compressed file, or messages to index in memory.

use std::fs::{self, File};
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use boghum::{Archive, Codebook, CompressedGrep, ImportOptions, Message, Pattern, Writer};

use super::flags::{ReadFlags, TableFlag, ThreadsFlag};
use crate::failure::Failure;
use crate::opening::open_archive;
use crate::progress;
use crate::terminal::{counted, note};

/// What errors call the input `-`.
pub const STANDARD_INPUT: &str = "standard input";

/// A smaller file is indexed before anyone could read its progress.
const WORTH_A_BAR: u64 = 8 << 20;

// How the PATHs of a search are opened.
#[derive(clap::Args)]
pub struct SourceFlags {
    #[command(flatten)]
    threads: ThreadsFlag,
    #[command(flatten)]
    pub table: TableFlag,
    #[command(flatten)]
    read: ReadFlags,
}

impl SourceFlags {
    /// If all the paths are archives, names each given flag that is only for reading files.
    pub fn note_idle_flags(&self, paths: &[impl AsRef<Path>]) {
        for flag in self.read.given().chain(self.table.is_given().then_some("--table")) {
            if !paths.iter().all(Archive::exists) {
                return;
            }
            let reason = match flag {
                "--lang" => "its language was fixed when it was made",
                "--table" => "it holds its own table",
                "--timezone" => "--tz sets the zone of `date:` and of the times shown",
                _ => "it is for reading message files",
            };
            note(format_args!("boghum: {flag} has no effect on an archive: {reason}"));
        }
    }

    /// The archive at `path`, or one in memory with the messages that are there.
    pub fn archive(&self, path: &Path) -> Result<Archive, Failure> {
        if Archive::exists(path) {
            return Ok(open_archive(path)?.with_threads(self.threads.threads));
        }
        note_archives_within(path);
        let archive = Archive::in_memory(self.read.lang.unwrap_or_default())?
            .with_threads(self.threads.threads);
        let (mut writer, options, codebook) =
            (archive.writer()?, self.read.options(), self.table.open()?);
        if let Some(size) = total_size(&[path.into()]).filter(|&size| size >= WORTH_A_BAR) {
            let bar = progress::bytes("Reading", Some(size));
            writer.on_progress(move |bytes| {
                bar.set_position(bytes);
                ControlFlow::Continue(())
            });
        }
        // Importing knows the built-in tables, so only a file that needs another is opened here.
        match compressed(path, codebook.as_ref())?.filter(|_| codebook.is_some()) {
            Some(file) => {
                let everything = Pattern::literal("")?;
                let lines = CompressedGrep::new(file, codebook.as_ref(), &everything);
                for line in lines.map_err(|error| named(path, error))? {
                    writer.add(Message::new(line.map_err(|error| named(path, error))?.text))?;
                }
            }
            None => import(&mut writer, path, &options)?,
        }
        super::report::problems(&writer.commit()?).iter().for_each(crate::terminal::note);
        Ok(archive)
    }
}

/// A folder that is read for its message files may hold archives too, which are then left out.
fn note_archives_within(folder: &Path) {
    let is_shown = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let entries = walkdir::WalkDir::new(folder).into_iter().filter_entry(is_shown).flatten();
    let archives: Vec<PathBuf> = entries
        .filter(|entry| entry.depth() > 0 && entry.file_name() == "boghum.manifest")
        .filter_map(|manifest| manifest.path().parent().map(PathBuf::from))
        .collect();
    let Some(first) = archives.iter().min() else { return };
    note(format_args!(
        "boghum: {} holds more than archives, so its other files are searched, and not its {}; \
         to search an archive, name it: {}",
        folder.display(),
        counted(archives.len() as u64, "archive"),
        first.display()
    ));
}

/// For each path, its shards if it is a folder of them, and else the path itself.
pub fn with_shards(paths: &[impl AsRef<Path>]) -> boghum::Result<Vec<Vec<PathBuf>>> {
    let shards = |path: &Path| Ok(Archive::shards(path)?.unwrap_or_else(|| vec![path.into()]));
    paths.iter().map(AsRef::as_ref).map(shards).collect()
}

/// Leaves archives open for the command's last moment. Ending the process unmaps all their files
/// at once, which is quicker than one by one.
pub fn leave_open<T>(archives: T) {
    std::mem::forget(archives);
}

/// Imports a file, a folder, or for `-` standard input.
pub fn import(writer: &mut Writer, path: &Path, options: &ImportOptions) -> boghum::Result<()> {
    if path == Path::new("-") {
        writer.import_from(STANDARD_INPUT, io::stdin().lock(), options)
    } else {
        writer.import(path, options)
    }
}

/// The file at `path`, if `compress` wrote it. Bare n-gram codes have no mark but their dictionary.
pub fn compressed(path: &Path, codebook: Option<&Codebook>) -> io::Result<Option<File>> {
    // A look at the start of a pipe would use it up.
    if !path.is_file() {
        return Ok(None);
    }
    let failed = |cause| crate::output::named(&path.display().to_string(), cause);
    let mut head = Vec::new();
    File::open(path).and_then(|file| file.take(8).read_to_end(&mut head)).map_err(failed)?;
    let is_compressed =
        boghum::is_compressed(&head) || codebook.is_some_and(|given| given.table().is_err());
    is_compressed.then(|| File::open(path).map_err(failed)).transpose()
}

pub fn named(path: &Path, error: boghum::Error) -> Failure {
    match error.into() {
        Failure::Message(message) => Failure::new(format!("{}: {message}", path.display())),
        other => other,
    }
}

/// The bytes in these inputs, if they are all files and folders.
pub fn total_size(paths: &[PathBuf]) -> Option<u64> {
    let entries = paths.iter().flat_map(walkdir::WalkDir::new);
    let size = |found: fs::Metadata| {
        if found.is_dir() { Some(0) } else { found.is_file().then_some(found.len()) }
    };
    entries.map(|entry| size(fs::metadata(entry.ok()?.path()).ok()?)).sum()
}

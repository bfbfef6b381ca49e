//! Where a command writes: a file that appears whole or not at all, or standard output.

#[path = "../../store/folder/sync.rs"]
mod sync;

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::Failure;
use crate::{interrupt, terminal};

/// The same error, with `name` before its message.
pub fn named(name: &str, cause: io::Error) -> io::Error {
    io::Error::new(cause.kind(), format!("{name}: {cause}"))
}

/// What is going to be written.
#[derive(Clone, Copy, PartialEq)]
pub enum OutputKind {
    Text,
    Binary,
}

pub struct Output {
    name: String,
    sink: OutputTarget,
}

enum OutputTarget {
    /// Standard output, a pipe or a device.
    Stream(Box<dyn Write>),
    Terminal,
    File {
        draft: NamedTempFile,
        path: PathBuf,
        may_replace: bool,
    },
}

impl Output {
    pub fn stdout(content: OutputKind) -> Result<Output, Failure> {
        let sink = match (io::stdout().is_terminal(), content) {
            (false, _) => OutputTarget::Stream(Box::new(io::stdout())),
            (true, OutputKind::Text) => OutputTarget::Terminal,
            (true, OutputKind::Binary) => return Err(Failure::new(NOT_FOR_A_TERMINAL)),
        };
        Ok(Output { name: "standard output".into(), sink })
    }

    /// Starts on `path`, where `-` is standard output. A new file is no more readable than the
    /// `source` that it is made from.
    pub fn create(
        path: &Path,
        force: bool,
        content: OutputKind,
        source: Option<&Metadata>,
    ) -> Result<Output, Failure> {
        if path == Path::new("-") {
            return Output::stdout(content);
        }
        let name = path.display().to_string();
        let existing = fs::metadata(path).ok();
        let sink = match &existing {
            Some(found) if found.is_dir() => Err(io::Error::other("this is a folder, not a file")),
            Some(found) if !found.is_file() => File::options()
                .write(true)
                .open(path)
                .map(|file| OutputTarget::Stream(Box::new(file))),
            _ if !force && path.symlink_metadata().is_ok() => Err(already_exists()),
            _ => {
                // A link keeps pointing at the file that it names.
                let path = path.canonicalize().unwrap_or_else(|_| path.into());
                let draft = draft_beside(&path, existing.as_ref().or(source));
                draft.map(|draft| OutputTarget::File { draft, path, may_replace: force })
            }
        };
        Ok(Output { sink: sink.map_err(|cause| named(&name, cause))?, name })
    }

    pub fn is_file(&self) -> bool {
        matches!(self.sink, OutputTarget::File { .. })
    }

    /// Puts a file in its place. Without this, nothing of it is left.
    pub fn finish(mut self) -> Result<(), Failure> {
        self.flush()?;
        let OutputTarget::File { draft, path, may_replace } = self.sink else { return Ok(()) };
        let placed = sync::sync(draft.as_file()).and_then(|()| match may_replace {
            true => Ok(draft.persist(path).map(drop)?),
            false => place_new(draft, &path),
        });
        Ok(placed.map_err(|cause| named(&self.name, cause))?)
    }
}

const NOT_FOR_A_TERMINAL: &str = "binary data is not written to a terminal: use -o FILE or a pipe";

fn already_exists() -> io::Error {
    io::Error::other("the file exists already: use --force to replace it")
}

/// Gives `draft` its name, unless a file has taken that meanwhile.
fn place_new(draft: NamedTempFile, path: &Path) -> io::Result<()> {
    match draft.persist_noclobber(path) {
        Ok(_) => Ok(()),
        Err(_) if path.symlink_metadata().is_ok() => Err(already_exists()),
        // A virtual machine's shared folder has neither links nor a rename that refuses to replace.
        // There the look just above has to do.
        Err(failed) => Ok(failed.file.persist(path).map(drop)?),
    }
}

fn draft_beside(path: &Path, like: Option<&Metadata>) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let mut options = File::options();
    options.write(true).create_new(true);
    restrict(&mut options, like);
    let draft =
        tempfile::Builder::new().prefix(".boghum-").make_in(folder, |draft| options.open(draft))?;
    interrupt::remove_on_interrupt(draft.path().into());
    Ok(draft)
}

#[cfg(unix)]
fn restrict(options: &mut fs::OpenOptions, like: Option<&Metadata>) {
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
    options.mode(like.map_or(0o666, |file| file.mode() & 0o666 | 0o600));
}

#[cfg(not(unix))]
fn restrict(_: &mut fs::OpenOptions, _: Option<&Metadata>) {}

/// Writes whole characters to the terminal, with those escaped that would control it.
fn show(bytes: &[u8]) -> io::Result<usize> {
    let text = str::from_utf8(bytes).map_err(|_| io::Error::other(NOT_FOR_A_TERMINAL))?;
    io::stdout().write_all(terminal::escaped(text).as_bytes()).map(|()| bytes.len())
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = match &mut self.sink {
            OutputTarget::Stream(stream) => stream.write(bytes),
            OutputTarget::Terminal => show(bytes),
            OutputTarget::File { draft, .. } => draft.as_file_mut().write(bytes),
        };
        written.map_err(|cause| named(&self.name, cause))
    }

    fn flush(&mut self) -> io::Result<()> {
        let flushed = match &mut self.sink {
            OutputTarget::Stream(stream) => stream.flush(),
            OutputTarget::Terminal => io::stdout().flush(),
            OutputTarget::File { .. } => Ok(()),
        };
        flushed.map_err(|cause| named(&self.name, cause))
    }
}

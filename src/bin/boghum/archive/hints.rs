//! Telling people what they probably meant.

use std::path::Path;

use boghum::Archive;

use crate::failure::Failure;

/// An argument as a shell has to be given it.
fn quoted(argument: &Path) -> String {
    let text = argument.to_string_lossy();
    if !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "._-/:".contains(c)) {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// The arguments of `command` in the other order, as advice.
fn other_way_round(command: &str, first: &Path, second: &Path) -> String {
    format!("did you mean `boghum {command} {} {}`?", quoted(second), quoted(first))
}

/// Fails if what should be a pattern or a query is a path, and the one path after it is none.
pub fn check_path_is_last(
    command: &str,
    wanted: impl AsRef<Path>,
    paths: &[impl AsRef<Path>],
) -> Result<(), Failure> {
    let (wanted, [path]) = (wanted.as_ref(), paths) else { return Ok(()) };
    let path = path.as_ref();
    if path == Path::new("-") || path.symlink_metadata().is_ok() || !wanted.exists() {
        return Ok(());
    }
    let advice = other_way_round(command, wanted, path);
    Err(Failure::new(format!("{}: no such archive or file; {advice}", path.display())))
}

/// Fails if `archive` is none, and the argument after it is.
pub fn check_archive_is_first(
    command: &str,
    archive: &Path,
    other: impl AsRef<Path>,
) -> Result<(), Failure> {
    if Archive::exists(archive) || !Archive::exists(&other) {
        return Ok(());
    }
    let advice = other_way_round(command, archive, other.as_ref());
    Err(Failure::new(format!("{}: not an archive; {advice}", archive.display())))
}

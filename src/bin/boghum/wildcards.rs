//! Paths such as `*.json`, which the shells of Windows leave for the program to expand.
//!
//! Only paths are expanded. A query such as `kitab*` stays as typed, whatever files are at hand.

use std::path::{Component, Path, PathBuf};

use glob::MatchOptions;

use crate::failure::Failure;

/// On Windows, replaces each path that has a `*` or a `?` with the paths that it matches, in the
/// order of their names. No file there can have those signs in its name.
pub fn expand<P: AsRef<Path> + From<PathBuf>>(paths: &mut Vec<P>) -> Result<(), Failure> {
    if cfg!(not(windows)) {
        return Ok(());
    }
    for path in std::mem::take(paths) {
        match pattern_in(path.as_ref()) {
            Some(pattern) => paths.extend(matches(pattern)?.into_iter().map(P::from)),
            None => paths.push(path),
        }
    }
    Ok(())
}

fn pattern_in(path: &Path) -> Option<&str> {
    // The `?` that begins a long path, as in `\\?\C:\`, is no wildcard.
    let is_wild = |part| match part {
        Component::Normal(name) => name.to_string_lossy().contains(['*', '?']),
        _ => false,
    };
    path.to_str().filter(|_| path.components().any(is_wild))
}

fn matches(pattern: &str) -> Result<Vec<PathBuf>, Failure> {
    let failed = |why: &dyn std::fmt::Display| Failure::new(format!("{pattern}: {why}"));
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    // Brackets are common in names, and mean nothing to Windows.
    let found = glob::glob_with(&pattern.replace('[', "[[]"), options);
    let found: Result<Vec<_>, _> = found.map_err(|fault| failed(&fault.msg))?.collect();
    match found.map_err(|cause| failed(&cause))? {
        found if found.is_empty() => Err(failed(&"no file matches this pattern")),
        found => Ok(found),
    }
}

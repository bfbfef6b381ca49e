//! Hashes the source of the library and the package, for `_native.SOURCE_HASH`.
//!
//! Two releases may have one version number, and two builds of one release differ in their bytes.
//! The source is what tells whether two machines of a cluster would do the same.

use std::path::{Path, PathBuf};
use std::{fs, io};

use xxhash_rust::xxh3::Xxh3;

const FOLDERS: [&str; 4] = ["../src", "../tables", "src", "boghum"];
const ENDINGS: [&str; 4] = ["rs", "py", "tsv", "txt"];

fn main() -> io::Result<()> {
    let mut hash = Xxh3::new();
    for folder in FOLDERS {
        for path in source_files(Path::new(folder))? {
            println!("cargo::rerun-if-changed={}", path.display());
            let mut bytes = fs::read(&path)?;
            // Git may check text out with other line ends on Windows.
            bytes.retain(|&byte| byte != b'\r');
            hash.update(&bytes);
        }
    }
    println!("cargo::rustc-env=SOURCE_HASH={:016x}", hash.digest());
    Ok(())
}

/// The files under `folder` in order, without the command's and those that tools leave there.
fn source_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let ending = path.extension().and_then(|ending| ending.to_str()).unwrap_or_default();
        let is_hidden = path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
        if is_hidden || path == Path::new("../src/bin") {
            continue;
        }
        if path.is_dir() {
            files.extend(source_files(&path)?);
        } else if ENDINGS.contains(&ending) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

//! boghum and ripgrep as whole commands, and what each of them searches.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::timing::{Run, evict};
use crate::work::Work;

pub struct Commands {
    pub boghum: Run,
    pub ripgrep: Run,
    pub archive: PathBuf,
    pub texts: PathBuf,
}

impl Commands {
    /// Neither program's files are in the page cache afterwards.
    pub fn cold(work: &Work) -> Result<Commands> {
        let folders = std::env::var_os("PATH").unwrap_or_default();
        let mut places = std::env::split_paths(&folders).map(|folder| folder.join("rg"));
        let ripgrep = places.find(|path| path.is_file());
        let ripgrep = ripgrep.context("ripgrep is needed: cargo install --locked ripgrep")?;
        let commands = Commands {
            boghum: Run::new(work.boghum()?),
            ripgrep: Run::new(&ripgrep),
            archive: work.archive()?,
            texts: work.texts()?,
        };
        for path in [work.boghum()?, &commands.archive, &ripgrep, &commands.texts] {
            evict(path)?;
        }
        Ok(commands)
    }

    pub fn ripgrep_count(&self, string: &str) -> Run {
        self.ripgrep.clone().args(["-cF", "-e", string]).arg(&self.texts)
    }

    pub fn search(&self, query: &str) -> Run {
        self.boghum.clone().args(["search", query]).arg(&self.archive)
    }

    pub fn grep_count(&self, string: &str) -> Run {
        self.boghum.clone().args(["grep", "-c", "-e", string]).arg(&self.archive)
    }
}

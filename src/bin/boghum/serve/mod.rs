//! The search page.

use std::path::PathBuf;

use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Args {
    /// The archive to search
    archive: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        boghum::Archive::open(&self.archive)?;
        Err(Failure::new("this build has no search page"))
    }
}

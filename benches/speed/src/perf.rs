//! Profiling a stretch of this process with Linux's perf.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

const RECORDED: Duration = Duration::from_secs(2);

/// Repeats `work` while perf records it in `file`, which `perf report -i` then reads.
pub fn record(file: &Path, mut work: impl FnMut() -> Result<()>) -> Result<()> {
    let mut perf = Command::new("perf");
    perf.args(["record", "--quiet", "--freq=10000", "--pid", &std::process::id().to_string()]);
    perf.arg("--output").arg(file).args(["--", "sleep", &RECORDED.as_secs().to_string()]);
    let mut perf = perf.stdout(Stdio::null()).spawn().context("perf did not start")?;
    loop {
        if let Some(status) = perf.try_wait()? {
            ensure!(status.success(), "perf failed");
            return Ok(());
        }
        work()?;
    }
}

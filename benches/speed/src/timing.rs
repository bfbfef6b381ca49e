//! Timing whole processes, and printing tables.

use std::ffi::{OsStr, OsString};
use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

pub fn threads() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// A command line, and the kernel that it forces.
#[derive(Clone)]
pub struct Run {
    words: Vec<OsString>,
    kernel: &'static str,
}

#[derive(Clone, Default)]
pub struct Timed {
    pub seconds: f64,
    /// The first lines that it printed.
    pub output: String,
    /// How many bytes it printed in all.
    pub bytes: u64,
    pub peak_memory: u64,
}

impl Timed {
    /// The number that it printed. ripgrep prints nothing for none.
    pub fn count(&self) -> u64 {
        self.output.trim().parse().unwrap_or(0)
    }

    pub fn milliseconds(&self) -> String {
        format!("{:.1}", self.seconds * 1e3)
    }
}

impl Run {
    pub fn new(program: impl AsRef<OsStr>) -> Run {
        Run { words: vec![program.as_ref().into()], kernel: "" }
    }

    pub fn arg(self, word: impl AsRef<OsStr>) -> Run {
        self.args([word])
    }

    pub fn args(mut self, words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Run {
        self.words.extend(words.into_iter().map(|word| word.as_ref().into()));
        self
    }

    pub fn kernel(self, kernel: &'static str) -> Run {
        Run { kernel, ..self }
    }

    /// Runs it with its output going down a pipe, from before its start until it has been reaped.
    #[expect(clippy::zombie_processes, reason = "wait4 reaps it, and gives its peak memory too")]
    pub fn once(&self) -> Result<Timed> {
        let mut command = Command::new(&self.words[0]);
        command
            .args(&self.words[1..])
            .env("BOGHUM_KERNEL", self.kernel)
            .env_remove("RIPGREP_CONFIG_PATH");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
        let (mut timed, mut buffer) = (Timed::default(), vec![1; 1 << 16]);
        let start = Instant::now();
        let mut child =
            command.spawn().with_context(|| format!("{:?} did not start", self.words[0]))?;
        let mut pipe = child.stdout.take().context("no pipe")?;
        while let read @ 1.. = pipe.read(&mut buffer)? {
            if timed.bytes == 0 {
                timed.output = String::from_utf8_lossy(&buffer[..read.min(256)]).into();
            }
            timed.bytes += read as u64;
        }
        // SAFETY: `rusage` is plain numbers, and both pointers are to live locals.
        let (status, usage) = unsafe {
            let (mut status, mut usage) = (-1, std::mem::zeroed::<libc::rusage>());
            libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage);
            (status, usage)
        };
        timed.seconds = start.elapsed().as_secs_f64();
        timed.peak_memory =
            usage.ru_maxrss as u64 * if cfg!(target_os = "macos") { 1 } else { 1024 };
        ensure!(
            libc::WIFEXITED(status) && libc::WEXITSTATUS(status) < 2,
            "{:?} failed",
            self.words
        );
        Ok(timed)
    }
}

/// The median run of each command. They take turns, so that a slow spell of the machine meets
/// them all, after one turn that only fills the page cache.
pub fn race(commands: &[Run], runs: usize) -> Result<Vec<Timed>> {
    let mut all = vec![Vec::new(); commands.len()];
    for turn in 0..=runs.max(1) {
        for (command, times) in commands.iter().zip(&mut all) {
            times.extend(Some(command.once()?).filter(|_| turn > 0));
        }
    }
    let median = |mut times: Vec<Timed>| {
        times.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        times.swap_remove(times.len() / 2)
    };
    Ok(all.into_iter().map(median).collect())
}

pub fn geometric_mean(ratios: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) =
        ratios.fold((0.0, 0.0), |(sum, count), ratio| (sum + ratio.ln(), count + 1.0));
    (sum / count).exp()
}

pub fn heading(title: &str, columns: &[&str]) {
    println!(
        "\n## {title}\n\n| {} |\n|---|{}",
        columns.join(" | "),
        "--:|".repeat(columns.len() - 1)
    );
}

pub fn row(cells: impl IntoIterator<Item = String>) {
    let cells: Vec<String> = cells.into_iter().map(|cell| cell.replace('|', "\\|")).collect();
    println!("| {} |", cells.join(" | "));
}

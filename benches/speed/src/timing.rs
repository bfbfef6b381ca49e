//! Timing calls and whole processes, and emptying the page cache.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::Read;
use std::os::fd::AsRawFd;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

pub fn threads() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Drops a file, or all in a folder, from the page cache. Pages that are mapped stay.
///
/// How fast a cached file is read depends on how it came into the cache, so every program has to
/// read its files from the disk once, as after a restart.
pub fn evict(path: &Path) -> Result<()> {
    if path.is_dir() {
        return fs::read_dir(path)?.try_for_each(|entry| evict(&entry?.path()));
    }
    let file = File::open(path).with_context(|| path.display().to_string())?;
    file.sync_all()?;
    // SAFETY: the descriptor is open, and advice changes no memory.
    let error = unsafe { libc::posix_fadvise(file.as_raw_fd(), 0, 0, libc::POSIX_FADV_DONTNEED) };
    ensure!(error == 0, "{} cannot be dropped from the page cache", path.display());
    Ok(())
}

/// One way of answering the question with this number.
pub type Side<'a, T> = &'a dyn Fn(usize) -> Result<T>;

/// What one side did with each question.
pub struct Answered<T> {
    pub answers: Vec<T>,
    /// The median of each question's runs.
    pub seconds: Vec<f64>,
}

/// The sides take turns at answering all the questions, so that a slow spell of the machine meets
/// them all and no question is asked twice in a row. The first turn does not count.
pub fn race_calls<T, const N: usize>(
    sides: [Side<T>; N],
    questions: usize,
    runs: usize,
) -> Result<[Answered<T>; N]> {
    let mut answers = sides.map(|_| Vec::new());
    let mut seconds = sides.map(|_| vec![Vec::new(); questions]);
    for turn in 0..=runs.max(1) {
        for (side, answer) in sides.iter().enumerate() {
            for (question, times) in seconds[side].iter_mut().enumerate() {
                let start = Instant::now();
                let answer = std::hint::black_box(answer(question)?);
                times.push(start.elapsed().as_secs_f64());
                answers[side].extend((turn == 0).then_some(answer));
            }
        }
    }
    Ok(std::array::from_fn(|side| Answered {
        answers: std::mem::take(&mut answers[side]),
        seconds: seconds[side].iter().map(|times| median(times[1..].to_vec())).collect(),
    }))
}

/// A command line, and the kernel that it forces.
#[derive(Clone)]
pub struct Run {
    words: Vec<OsString>,
    kernel: Option<&'static str>,
    watches_memory: bool,
}

#[derive(Clone, Default)]
pub struct Timed {
    pub seconds: f64,
    /// The first lines that it printed.
    pub output: String,
    /// How many bytes it printed in all.
    pub bytes: u64,
    /// The most bytes that were resident, mapped files included.
    pub peak_resident: u64,
    /// The same without mapped files, if the run was watched.
    pub peak_allocated: u64,
}

impl Timed {
    /// The number that it printed. ripgrep prints nothing for none.
    pub fn count(&self) -> u64 {
        self.output.trim().parse().unwrap_or(0)
    }
}

impl Run {
    pub fn new(program: impl AsRef<OsStr>) -> Run {
        Run { words: vec![program.as_ref().into()], kernel: None, watches_memory: false }
    }

    pub fn arg(self, word: impl AsRef<OsStr>) -> Run {
        self.args([word])
    }

    pub fn args(mut self, words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Run {
        self.words.extend(words.into_iter().map(|word| word.as_ref().into()));
        self
    }

    pub fn kernel(self, kernel: &'static str) -> Run {
        Run { kernel: Some(kernel), ..self }
    }

    pub fn watching_memory(self) -> Run {
        Run { watches_memory: true, ..self }
    }

    /// Runs it with its output going down a pipe, from before its start until it has been reaped.
    /// `wait4` reaps it, since that gives its peak memory too.
    pub fn once(&self) -> Result<Timed> {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]);
        if let Some(kernel) = self.kernel {
            command.env("BOGHUM_KERNEL", kernel);
        }
        // `cargo run` sets a library path, which every start would have to search.
        command.env_remove("RIPGREP_CONFIG_PATH").env_remove("LD_LIBRARY_PATH");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut timed = Timed::default();
        let mut buffer = vec![1; 1 << 16];
        let (running, ended) = mpsc::channel();
        let start = Instant::now();
        let mut child =
            command.spawn().with_context(|| format!("{:?} did not start", self.words[0]))?;
        let process = child.id();
        let watcher =
            self.watches_memory.then(|| std::thread::spawn(move || watch(process, &ended)));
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
            libc::wait4(process as libc::pid_t, &mut status, 0, &mut usage);
            (status, usage)
        };
        timed.seconds = start.elapsed().as_secs_f64();
        drop(running);
        timed.peak_resident = usage.ru_maxrss as u64 * 1024;
        timed.peak_allocated = watcher.and_then(|watcher| watcher.join().ok()).unwrap_or(0);
        let succeeded = libc::WIFEXITED(status) && libc::WEXITSTATUS(status) < 2;
        ensure!(succeeded, "{:?} failed", self.words);
        Ok(timed)
    }
}

/// The most bytes that a process holds besides mapped files, sampled every 5 ms until it has ended.
fn watch(process: u32, ended: &mpsc::Receiver<()>) -> u64 {
    let allocated = || {
        let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
        status.split_once("RssAnon:")?.1.split_whitespace().next()?.parse::<u64>().ok()
    };
    let mut peak = 0;
    while ended.recv_timeout(Duration::from_millis(5)) == Err(RecvTimeoutError::Timeout) {
        peak = peak.max(allocated().unwrap_or(0) * 1024);
    }
    peak
}

/// The median run of each command. They take turns, after one turn that only fills the page cache.
pub fn race(commands: &[Run], runs: usize) -> Result<Vec<Timed>> {
    let mut all = vec![Vec::new(); commands.len()];
    for turn in 0..=runs.max(1) {
        for (command, times) in commands.iter().zip(&mut all) {
            let timed = command.once()?;
            if turn > 0 {
                times.push(timed);
            }
        }
    }
    let median = |mut times: Vec<Timed>| {
        times.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        times.swap_remove(times.len() / 2)
    };
    Ok(all.into_iter().map(median).collect())
}

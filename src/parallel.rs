//! The one place where the library runs work on threads. They are rayon's.
//!
//! A [`Helper`] does jobs in order beside its caller, who collects each result from a [`Task`].
//! [`stream`] lets several helpers work ahead of an iterator, and [`map`] shares out jobs that
//! borrow from the caller. If the system has no thread to give, the caller does the work itself.
//!
//! Each use has a pool of its own, which ends with it. In one lasting pool a short search would wait
//! behind a long import, and a program that forks would be left with a pool without threads.

use std::collections::VecDeque;
use std::iter::StepBy;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, mpsc};
use std::{io, thread};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Result;

/// A pool of this many threads, unless they are none or the system refuses them.
fn pool(threads: usize) -> Option<ThreadPool> {
    (threads > 0).then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok())?
}

/// A thread that does jobs on its own `State`, in the order in which they are given.
///
/// The thread starts with the first job. Dropping the helper waits for nothing and cancels nothing.
/// A job must not call [`map`], in which rayon may begin the next job while it waits.
pub(crate) struct Helper<State> {
    state: Arc<Mutex<State>>,
    thread: OnceLock<Option<ThreadPool>>,
}

impl<State: Send + 'static> Helper<State> {
    /// Without `own_thread`, each job is done by the caller as it is given.
    pub(crate) fn new(state: State, own_thread: bool) -> Helper<State> {
        let thread = if own_thread { OnceLock::new() } else { OnceLock::from(None) };
        Helper { state: Arc::new(Mutex::new(state)), thread }
    }

    /// A helper for jobs that wait for the caller, who therefore cannot do them itself.
    pub(crate) fn with_running_thread(state: State) -> io::Result<Helper<State>> {
        let thread = ThreadPoolBuilder::new().num_threads(1).build();
        let thread =
            thread.map_err(|cause| io::Error::other(format!("no thread can start: {cause}")))?;
        Ok(Helper { state: Arc::new(Mutex::new(state)), thread: OnceLock::from(Some(thread)) })
    }

    pub(crate) fn start<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut State) -> T + Send + 'static,
    ) -> Task<T> {
        let (state, (sender, outcome)) = (Arc::clone(&self.state), mpsc::sync_channel(1));
        let run = move || {
            // The job lets go of the state before anyone hears that it is done.
            let job = move || job(&mut state.lock().unwrap_or_else(PoisonError::into_inner));
            // The task may have been dropped.
            let _ = sender.send(catch_unwind(AssertUnwindSafe(job)));
        };
        match self.thread.get_or_init(|| pool(1)) {
            Some(thread) => thread.spawn_fifo(run),
            None => run(),
        }
        Task { outcome }
    }

    /// Does a job that is not worth starting the thread for. No other may be under way.
    pub(crate) fn run_here<T>(&self, job: impl FnOnce(&mut State) -> T) -> T {
        job(&mut self.state.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// A job that a [`Helper`] was given.
pub(crate) struct Task<T> {
    outcome: mpsc::Receiver<thread::Result<T>>,
}

impl<T> Task<T> {
    /// The job's result. If the job panicked, so does this.
    pub(crate) fn wait(self) -> T {
        let outcome = self.outcome.recv().expect("a pool runs every job that it was given");
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Waits for the job to end, however it does.
    pub(crate) fn discard(self) {
        let _ = self.outcome.recv();
    }
}

/// Runs jobs `0..count` on one thread per state, the caller's among them, and gives their results
/// in order. A job that fails stops those not yet begun.
pub(crate) fn map<State: Send, T: Send>(
    states: &mut [State],
    count: usize,
    job: impl Fn(&mut State, usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let threads = states.len().min(count);
    let Some((own, others)) = states[..threads].split_first_mut() else { return Ok(Vec::new()) };
    let Some(pool) = pool(others.len()) else {
        return (0..count).map(|number| job(own, number)).collect();
    };
    let (next, (sender, results)) = (AtomicUsize::new(0), mpsc::channel());
    let run = |state: &mut State, sender: mpsc::Sender<_>| {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let done = numbers.take_while(|&number| number < count).map(|number| {
            (number, job(state, number).inspect_err(|_| next.store(count, Ordering::Relaxed)))
        });
        let _ = sender.send(done.collect::<Vec<_>>());
    };
    let mut results: Vec<_> = pool.in_place_scope(|scope| {
        for state in others {
            let (run, sender) = (&run, sender.clone());
            scope.spawn(move |_| run(state, sender));
        }
        run(own, sender);
        results.into_iter().flatten().collect()
    });
    results.sort_unstable_by_key(|(number, _)| *number);
    results.into_iter().map(|(_, result)| result).collect()
}

/// A result of a job of [`stream`], and the memory that it takes.
pub(crate) struct Weighed<T> {
    pub(crate) result: T,
    pub(crate) bytes: usize,
}

/// A helper hands over its results when they weigh this much, or are this many.
const PACKET_BYTES: usize = 256 << 10;
const PACKET_RESULTS: usize = 128;
/// How many packets each helper may be ahead of the caller.
const PACKETS_AHEAD: usize = 2;

/// One helper's share of a stream's jobs: with three helpers, every third.
struct JobShare<State> {
    state: State,
    numbers: StepBy<Range<usize>>,
    is_unwanted: Arc<AtomicBool>,
}

impl<State> JobShare<State> {
    fn next_packet<T>(
        &mut self,
        most: usize,
        job: impl Fn(&mut State, usize) -> Result<Weighed<T>>,
    ) -> Vec<Result<T>> {
        let (mut packet, mut bytes) = (Vec::new(), 0);
        while bytes < PACKET_BYTES
            && packet.len() < most
            && !self.is_unwanted.load(Ordering::Relaxed)
            && let Some(number) = self.numbers.next()
        {
            let done = job(&mut self.state, number).inspect(|done| bytes += done.bytes);
            packet.push(done.map(|done| done.result));
        }
        packet
    }
}

/// The packets that one helper has been asked for.
struct PacketsUnderWay<T> {
    tasks: VecDeque<Task<Vec<T>>>,
    /// Tells all of a stream's helpers to begin no further job.
    is_unwanted: Arc<AtomicBool>,
}

impl<T> PacketsUnderWay<T> {
    /// Takes in the newest, and waits for the oldest. Gives `None` at the end of the share.
    fn swap(&mut self, newest: Task<Vec<T>>) -> Option<Vec<T>> {
        self.tasks.push_back(newest);
        self.tasks.pop_front().map(Task::wait).filter(|packet| !packet.is_empty())
    }
}

impl<T> Drop for PacketsUnderWay<T> {
    fn drop(&mut self) {
        self.is_unwanted.store(true, Ordering::Relaxed);
        self.tasks.drain(..).for_each(Task::discard);
    }
}

/// The results of jobs `0..count` in order, worked out a little ahead of the caller on one thread
/// per state. Once the iterator is dropped, no thread holds `job` any more.
pub(crate) fn stream<State: Send + 'static, T: Send + 'static>(
    mut states: Vec<State>,
    count: usize,
    job: impl Fn(&mut State, usize) -> Result<Weighed<T>> + Send + Sync + 'static,
) -> impl Iterator<Item = Result<T>> + Send {
    states.truncate(count.div_ceil(2));
    let (job, step) = (Arc::new(job), states.len());
    // A lone share is worked out by the caller, and no further than it asks.
    let (ahead, most) = if step > 1 { (PACKETS_AHEAD, PACKET_RESULTS) } else { (0, 1) };
    let is_unwanted = Arc::new(AtomicBool::new(false));
    let results_of = |(first, state)| {
        let numbers = (first..count).step_by(step);
        let share = JobShare { state, numbers, is_unwanted: Arc::clone(&is_unwanted) };
        let helper = Helper::new(share, step > 1);
        let job = Arc::clone(&job);
        let start_packet = move || {
            let job = Arc::clone(&job);
            helper.start(move |share| share.next_packet(most, &*job))
        };
        let mut under_way = PacketsUnderWay {
            tasks: (0..ahead).map(|_| start_packet()).collect(),
            is_unwanted: Arc::clone(&is_unwanted),
        };
        let packets = std::iter::from_fn(move || under_way.swap(start_packet()));
        packets.flatten()
    };
    let mut shares: Vec<_> = states.into_iter().enumerate().map(results_of).collect();
    (0..count).map_while(move |number| shares[number % step].next())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_the_order_of_their_jobs() {
        for (threads, count) in [(1, 0), (3, 0), (1, 5), (2, 1), (2, 3), (3, 1000), (8, 5)] {
            let wanted: Vec<usize> = (0..count).collect();
            assert_eq!(map(&mut vec![(); threads], count, |(), job| Ok(job)).unwrap(), wanted);
            let job = |_: &mut (), job| Ok(Weighed { result: job, bytes: job % 7 * 20_000 });
            let streamed: Result<Vec<_>> = stream(vec![(); threads], count, job).collect();
            assert_eq!(streamed.unwrap(), wanted);
        }
    }

    #[test]
    fn a_helper_keeps_its_order_and_finishes_its_jobs_when_dropped() {
        for own_thread in [false, true] {
            let (helper, caller) = (Helper::new(0, own_thread), thread::current().id());
            let count = |done: &mut usize| {
                *done += 1;
                (*done, thread::current().id())
            };
            let tasks: Vec<_> = (0..500).map(|_| helper.start(count)).collect();
            drop(helper);
            for (wanted, (done, thread)) in (1..).zip(tasks.into_iter().map(Task::wait)) {
                assert_eq!((done, thread != caller), (wanted, own_thread));
            }
        }
    }

    #[test]
    fn a_dropped_stream_stops_and_lets_go_of_its_job() {
        let done = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&done);
        let job = move |_: &mut (), _| {
            Ok(Weighed { result: counter.fetch_add(1, Ordering::Relaxed), bytes: 0 })
        };
        assert_eq!(stream(vec![(); 3], 1 << 30, job).take(5).count(), 5);
        let done = Arc::into_inner(done).unwrap().into_inner();
        assert!(done <= 3 * (PACKETS_AHEAD + 1) * PACKET_RESULTS, "{done}");
    }

    #[test]
    fn a_panic_reaches_the_caller_and_cuts_no_results_short() {
        let job = |_: &mut (), job| {
            assert_ne!(job, 301);
            Ok(Weighed { result: job, bytes: 0 })
        };
        assert!(catch_unwind(|| map(&mut [(); 3], 400, job).is_ok()).is_err());
        assert!(catch_unwind(|| stream(vec![(); 3], 400, job).count()).is_err());
    }
}

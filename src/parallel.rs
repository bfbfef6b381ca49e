//! Spreading numbered jobs over threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::error::Result;

/// Runs jobs `0..count` on one thread per worker, the caller's among them, and gives their results
/// in order. A job that fails stops those not yet begun.
pub(crate) fn map<W: Send, T: Send>(
    workers: &mut [W],
    count: usize,
    job: impl Fn(&mut W, usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let next = AtomicUsize::new(0);
    let run = |worker: &mut W| {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let results = numbers.take_while(|&number| number < count).map(|number| {
            (number, job(worker, number).inspect_err(|_| next.store(count, Ordering::Relaxed)))
        });
        results.collect::<Vec<_>>()
    };
    let mut results = thread::scope(|scope| {
        let mut workers = workers.iter_mut().take(count);
        let own = workers.next();
        // If the system has no thread to give, the others take its share.
        let spawn = |worker| thread::Builder::new().spawn_scoped(scope, || run(worker)).ok();
        let others: Vec<_> = workers.filter_map(spawn).collect();
        let mut results = own.map(run).unwrap_or_default();
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|(number, _)| *number);
    results.into_iter().map(|(_, result)| result).collect()
}

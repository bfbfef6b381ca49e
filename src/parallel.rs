//! Spreading numbered jobs over threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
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

/// A thread sends its results when they weigh this many bytes, or are this many.
const PACKET: (usize, usize) = (256 << 10, 128);

/// Where one worker's results come from.
type Lane<T> = Box<dyn FnMut(usize) -> Option<Result<T>> + Send>;

/// The results of jobs `0..count` in order, worked out a little ahead of the caller. A job gives
/// its result and that result's size in bytes. The threads end soon after the iterator is dropped.
pub(crate) fn stream<W: Send + 'static, T: Send + 'static>(
    mut workers: Vec<W>,
    count: usize,
    job: impl Fn(&mut W, usize) -> Result<(T, usize)> + Send + Sync + 'static,
) -> impl Iterator<Item = Result<T>> + Send {
    workers.truncate(count.div_ceil(2));
    let (job, step) = (Arc::new(job), workers.len());
    let lane = |(first, mut worker): (usize, W)| -> Lane<T> {
        let job = Arc::clone(&job);
        if step == 1 {
            return Box::new(move |number| {
                Some(job(&mut worker, number).map(|(result, _)| result))
            });
        }
        let (outbox, inbox) = mpsc::sync_channel(1);
        let spawned = thread::Builder::new().spawn(move || {
            let (mut packet, mut bytes) = (Vec::new(), 0);
            for number in (first..count).step_by(step) {
                packet.push(
                    job(&mut worker, number).inspect(|done| bytes += done.1).map(|done| done.0),
                );
                if bytes >= PACKET.0 || packet.len() == PACKET.1 || number + step >= count {
                    bytes = 0;
                    if outbox.send(std::mem::take(&mut packet)).is_err() {
                        break;
                    }
                }
            }
        });
        let mut results = spawned
            .err()
            .map(|cause| Err(cause.into()))
            .into_iter()
            .chain(inbox.into_iter().flatten());
        Box::new(move |_| results.next())
    };
    let mut lanes: Vec<Lane<T>> = workers.into_iter().enumerate().map(lane).collect();
    let lost = || Err(std::io::Error::other("a search thread ended early").into());
    (0..count).map(move |number| lanes[number % step](number).unwrap_or_else(lost))
}

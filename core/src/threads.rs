//! The ways in which the core starts work on other threads. All use the rayon pool that the
//! caller has installed, and none is reached when a run has one thread.

use std::sync::atomic::{AtomicUsize, Ordering};

use futures_channel::oneshot;

/// Runs `task(0)` to `task(threads - 1)` at once on the current rayon pool, and returns their
/// results in order. One task runs in place, so a single-threaded host needs no pool.
pub fn fan_out<T: Send>(threads: usize, task: impl Fn(usize) -> T + Sync) -> Vec<T> {
    if threads <= 1 {
        return vec![task(0)];
    }
    let mut results: Vec<Option<T>> = (0..threads).map(|_| None).collect();
    let (first, rest) = results.split_at_mut(1);
    rayon::in_place_scope(|scope| {
        let task = &task;
        for (index, result) in rest.iter_mut().enumerate() {
            scope.spawn(move |_| *result = Some(task(index + 1)));
        }
        first[0] = Some(task(0));
    });
    results.into_iter().flatten().collect()
}

/// The result of `task` for each item, in order. Each thread takes the next item as it becomes free.
pub(crate) fn share_out<I: Sync, T: Send>(
    threads: usize,
    items: &[I],
    task: impl Fn(&I) -> T + Sync,
) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&at| at < items.len());
    let work = |_| Vec::from_iter(std::iter::from_fn(take).map(|at| (at, task(&items[at]))));
    let mut results = Vec::from_iter(fan_out(threads.min(items.len()), work).into_iter().flatten());
    results.sort_unstable_by_key(|&(at, _)| at);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Starts `task` on the pool, and returns a future that is ready when it has ended. Unlike
/// [`fan_out`], this leaves the calling thread free to await a GPU.
pub(crate) fn spawn(task: impl FnOnce() + Send + 'static) -> impl Future<Output = ()> {
    let (sender, receiver) = oneshot::channel::<()>();
    rayon::spawn(move || {
        task();
        drop(sender);
    });
    // Nothing is ever sent. The receiver wakes when the sender is dropped.
    async { receiver.await.unwrap_or_default() }
}

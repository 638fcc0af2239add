//! Keeping `--timeout` when the run is in a step that cannot be interrupted, like reading a slow
//! pipe or waiting for a GPU driver's compiler.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

/// How long a run may take to wind down by itself, which gives the fuller report.
const GRACE: Duration = Duration::from_millis(300);
/// A long run is a large one, so it gets this fraction of its limit on top.
const GRACE_DIVISOR: u32 = 20;

/// Does `work`. If that outlasts the limit, the process ends with the code that `give_up` returns.
pub fn guard<T>(
    started: Instant,
    limit: Option<Duration>,
    give_up: impl FnOnce() -> u8 + Send,
    work: impl FnOnce() -> T,
) -> T {
    let Some(limit) = limit else { return work() };
    let patience = limit.saturating_add(GRACE + limit / GRACE_DIVISOR);
    let (running, ended) = mpsc::channel::<()>();
    // The scope waits for the watchdog, so only one of the two ever reports.
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let wait = patience.saturating_sub(started.elapsed());
            if ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                exit_at_once(give_up());
            }
        });
        let _running = running;
        work()
    })
}

/// An ordinary exit would run a driver's destructors under the feet of its threads.
#[cfg(unix)]
#[expect(unsafe_code)]
fn exit_at_once(code: u8) -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(code.into()) }
}

#[cfg(not(unix))]
fn exit_at_once(code: u8) -> ! {
    std::process::exit(code.into())
}

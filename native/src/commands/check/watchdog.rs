//! Ending a run for its time, its memory or a signal, even in a step that cannot be interrupted,
//! like reading a slow pipe or waiting for a GPU driver's compiler.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use fastlec::Stop;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

const TICK: Duration = Duration::from_millis(20);
/// How long a run may take to wind down by itself, which gives the fuller report.
const GRACE: Duration = Duration::from_millis(300);
const GRACE_AFTER_SIGNAL: Duration = Duration::from_millis(600);
/// A long run is a large one, so it gets this fraction of its limit on top.
const GRACE_DIVISOR: u32 = 20;
/// A run that is winding down may exceed its memory by this fraction.
const OVERDRAFT_DIVISOR: u64 = 8;

const INTERRUPTED: &str = "the check was interrupted";
const OUT_OF_MEMORY: &str = "the memory ran out";
const OUT_OF_TIME: &str = "the time ran out";

pub struct Watchdog {
    /// When a run that has not kept its timeout is cut off.
    cutoff: Option<Instant>,
    memory: Option<u64>,
    stop: Stop,
    is_signalled: Arc<AtomicBool>,
    /// Once the work is done, a signal ends the process as usual.
    is_off_duty: Arc<AtomicBool>,
    cause: OnceLock<&'static str>,
}

impl Watchdog {
    /// Takes over Ctrl-C and SIGTERM. They request `stop`, as does a process larger than `memory`.
    pub fn new(
        started: Instant,
        limit: Option<Duration>,
        memory: Option<u64>,
        stop: Stop,
    ) -> std::io::Result<Watchdog> {
        let patience = limit.map(|limit| limit.saturating_add(GRACE + limit / GRACE_DIVISOR));
        let watchdog = Watchdog {
            cutoff: patience.and_then(|patience| started.checked_add(patience)),
            memory,
            stop,
            is_signalled: Arc::default(),
            is_off_duty: Arc::default(),
            cause: OnceLock::new(),
        };
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_default(signal, watchdog.is_off_duty.clone())?;
            flag::register(signal, watchdog.is_signalled.clone())?;
        }
        Ok(watchdog)
    }

    /// Why the run was asked to stop, if it was.
    pub fn cause(&self) -> Option<&'static str> {
        let signal = self.is_signalled.load(Ordering::Relaxed).then_some(INTERRUPTED);
        self.cause.get().copied().or(signal)
    }

    /// Does `work`. If that fails to end when it should, the process ends with the code that
    /// `give_up` returns for the cause.
    pub fn guard<T>(&self, give_up: impl FnOnce(&str) -> u8 + Send, work: impl FnOnce() -> T) -> T {
        let (running, ended) = mpsc::channel::<()>();
        // The scope waits for the watchdog, so only one of the two ever reports.
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let mut cutoff = self.cutoff;
                while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    cutoff = cutoff.into_iter().chain(self.inspect()).min();
                    if cutoff.is_some_and(|cutoff| Instant::now() >= cutoff) {
                        self.is_off_duty.store(true, Ordering::SeqCst);
                        exit_at_once(give_up(self.cause().unwrap_or(OUT_OF_TIME)));
                    }
                }
                self.is_off_duty.store(true, Ordering::SeqCst);
            });
            let _running = running;
            work()
        })
    }

    /// Asks the run to stop if there is cause, and returns by when it must have.
    fn inspect(&self) -> Option<Instant> {
        let (cause, grace) = match self.memory.zip(fastlec::resident_memory()) {
            Some((limit, used)) if used > limit => {
                let is_growing = used - limit > limit / OVERDRAFT_DIVISOR;
                (OUT_OF_MEMORY, if is_growing { Duration::ZERO } else { GRACE })
            }
            _ if self.is_signalled.load(Ordering::Relaxed) => (INTERRUPTED, GRACE_AFTER_SIGNAL),
            _ => return None,
        };
        self.cause.get_or_init(|| cause);
        self.stop.request();
        Some(Instant::now() + grace)
    }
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

//! The progress bar, fed by the events of a run.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use fastlec::Event;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A check that ends sooner than this shows no bar.
const DELAY: Duration = Duration::from_millis(250);
const TICK: Duration = Duration::from_millis(100);
const TEMPLATE: &str = "{elapsed:>4} {prefix} [{bar:24}] {pos}/{len} candidates {wide_msg}";

pub struct Progress(ProgressBar);

impl Progress {
    pub fn new() -> Progress {
        let style = ProgressStyle::with_template(TEMPLATE).expect("the template is well formed");
        let bar = ProgressBar::with_draw_target(Some(0), ProgressDrawTarget::hidden());
        Progress(bar.with_style(style.progress_chars("=> ")).with_prefix("starting"))
    }

    /// Shows the bar while `work` runs, and leaves no trace of it.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        let (running, ended) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let is_running = |wait| ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
                if is_running(DELAY) {
                    self.0.set_draw_target(ProgressDrawTarget::stderr());
                    while is_running(TICK) {
                        self.0.tick();
                    }
                }
                self.0.finish_and_clear();
            });
            let _running = running;
            work()
        })
    }

    pub fn note(&self, event: &Event) {
        let bar = &self.0;
        match event {
            Event::RoundStarted { round, gates, candidates } => {
                bar.set_prefix(format!("round {round}, {gates} gates"));
                bar.set_position(0);
                bar.set_length(*candidates as u64);
            }
            Event::Merged { .. } | Event::Refined { .. } if Some(bar.position()) < bar.length() => {
                bar.inc(1)
            }
            Event::ObligationSent { inputs, plan, .. } => {
                let running = plan.shares.iter().filter(|share| share.threads > 0);
                let engines: Vec<&str> = running.map(|share| share.engine.as_str()).collect();
                bar.set_message(format!("{} on {inputs} inputs", engines.join(", ")));
            }
            Event::ObligationEnded { .. } => bar.set_message(""),
            _ => {}
        }
    }
}

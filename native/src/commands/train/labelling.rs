//! Timing each engine on each sub-miter, in CPU seconds, which a busy machine disturbs least.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use anyhow::Context;
use cpu_time::ProcessTime;
use fastlec_core::schedule::Features;
use fastlec_core::{Answer, Engine, Job, Obligation, Registry};
use fastrand::Rng;

use super::corpus::Source;
use super::sampling::sample;
use super::table::{Column, Row, Table, Timing, rounded};
use super::{Args, progress};

/// How often the watchdog reads the CPU clock.
const WATCH: Duration = Duration::from_millis(10);

/// Adds a row for each sub-miter that the table lacks. Rows are told apart by their features, so
/// a run resumes where the last one ended, and a cone that two circuits share counts once.
pub fn label(sources: &[Source], args: &Args, table: &mut Table) -> anyhow::Result<()> {
    let registry = fastlec::default_registry();
    let bar = progress("timing", sources.len());
    for source in bar.wrap_iter(sources.iter()) {
        let circuit = source.name();
        bar.set_message(circuit.clone());
        let mut rng = Rng::with_seed(args.seed);
        let miter = source.miter(&args.reading)?;
        for obligation in sample(&miter, args.per_circuit, &mut rng)? {
            let features = Features(Features::of(&obligation).0.map(rounded));
            if table.rows().iter().any(|row| row.features == features) {
                continue;
            }
            let mut timings = [Timing::default(); Column::ALL.len()];
            for (timing, column) in timings.iter_mut().zip(Column::ALL) {
                *timing = time(engine(&registry, column)?, column, &obligation, args.cap);
            }
            table.push(Row { circuit: circuit.clone(), cap: args.cap, features, timings })?;
        }
    }
    bar.finish_and_clear();
    Ok(())
}

fn engine(registry: &Registry, column: Column) -> anyhow::Result<&dyn Engine> {
    let found = registry.engines().iter().find(|engine| engine.name() == column.name());
    Ok(&**found.with_context(|| format!("this build has no engine `{}`", column.name()))?)
}

fn time(engine: &dyn Engine, column: Column, obligation: &Obligation, cap: f64) -> Timing {
    let estimate = engine.estimate(obligation).map(rounded);
    // Enumeration's time is known beforehand, so a run that is bound to be capped teaches nothing.
    if estimate.is_none_or(|seconds| column == Column::Es && seconds > cap) {
        return Timing { estimate, seconds: None };
    }
    let job = Job::new(obligation.clone());
    let start = ProcessTime::now();
    let seconds = std::thread::scope(|scope| {
        let (running, ended) = channel::<()>();
        let stop = &job.stop;
        scope.spawn(move || {
            while ended.recv_timeout(WATCH) == Err(RecvTimeoutError::Timeout) {
                if start.elapsed().as_secs_f64() > cap {
                    stop.request();
                }
            }
        });
        let begun = ProcessTime::now();
        let answers = pollster::block_on(engine.solve(&job));
        let seconds = begun.elapsed().as_secs_f64();
        drop(running);
        (answers.iter().all(Answer::is_settled) && seconds <= cap).then_some(seconds)
    });
    Timing { estimate, seconds: seconds.map(|seconds| rounded(seconds.max(1e-6))) }
}

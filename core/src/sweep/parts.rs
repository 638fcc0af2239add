//! Sweeps within a sweep, of the miters that its steps make.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::state::{Aids, Role, Sweep};
use super::{MergeLog, Outcome, Proof, run_rounds};
use crate::engine::{Family, Obligation};
use crate::host::Host;
use crate::options::Options;
use crate::threads::share_out;

/// Proves a miter that a step has made, by a sweep of its own that begins no round after
/// `most_seconds`. The log is filled only if the outer sweep keeps one.
pub(super) async fn prove_part(
    outer: &mut Sweep<'_>,
    part: &Obligation,
    log: &mut MergeLog,
    (role, aids): (Role, Aids),
    most_seconds: f64,
) -> Proof {
    let host = Host { stop: outer.stop.clone(), most_seconds, ..outer.host.for_another_graph() };
    let options = Options {
        seed: outer.rng.u64(..),
        all_outputs: outer.ledger.wants_all_outputs,
        ..Options::default()
    };
    let mut sweep =
        Sweep::new(part, &options, &host, outer.log.is_some().then_some(log), (role, aids));
    Box::pin(run_rounds(&mut sweep)).await;
    sweep.close()
}

/// Proves such miters side by side, each on one thread and with its own time. Returns the logs of those
/// before the first that stays open.
pub(super) fn prove_in_a_row(outer: &mut Sweep<'_>, parts: &[(Obligation, f64)]) -> Vec<MergeLog> {
    let Host { scheduler, clock, parameters, threads, .. } = outer.host;
    // A GPU is awaited on the driving thread, so parts that run side by side go without it.
    let registry = outer.host.registry.filter(|engine| engine.family() != Family::Device);
    let (stop, has_log, seed) = (&outer.stop, outer.log.is_some(), outer.rng.u64(..));
    let first_open = AtomicUsize::new(parts.len());
    let prove = |&(at, (part, most_seconds)): &(usize, &(Obligation, f64))| {
        let mut host = Host::new(registry.clone());
        (host.scheduler, host.clock, host.stop) = (scheduler.clone(), clock.clone(), stop.clone());
        (host.parameters, host.most_seconds) = (*parameters, *most_seconds);
        let (options, mut log) = (Options { seed, ..Options::default() }, MergeLog::default());
        if at < first_open.load(Relaxed) {
            let role = (Role::Reference, Aids::default());
            let mut sweep = Sweep::new(part, &options, &host, has_log.then_some(&mut log), role);
            pollster::block_on(run_rounds(&mut sweep));
            if sweep.close().outcomes.iter().any(|&outcome| outcome != Outcome::Proved) {
                first_open.fetch_min(at, Relaxed);
            }
        }
        log
    };
    let mut logs = share_out(*threads, &Vec::from_iter(parts.iter().enumerate()), prove);
    logs.truncate(first_open.into_inner());
    logs
}

//! Running a check on the ranks of an MPI job. Rank 0 reads the files and sweeps; the others take
//! the parts of its long jobs. docs/cluster.md describes it.

mod dispatcher;
mod link;
mod messages;
mod worker;

use std::sync::mpsc;

use anyhow::Context;
use mpi::Threading;
use mpi::traits::Communicator;

use super::Workers;
use crate::Checker;
use dispatcher::Dispatcher;
use link::Link;

/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// What rank 0 does, besides handing out work.
pub trait Leader: Sync {
    /// Runs the check, with the other ranks if there are any, and returns the exit code.
    fn check(&self, workers: Option<Workers>) -> u8;

    /// Reports that the check could not begin, and returns the exit code.
    fn fail(&self, error: anyhow::Error) -> u8;

    /// Hears one line about the work that was handed out.
    fn note_summary(&self, summary: &str);

    /// Hears a warning.
    fn warn(&self, warning: &str);
}

/// Joins the MPI job. Rank 0 becomes `leader` and ends with its exit code. The others work with the
/// engines of `checker`, and end with 0.
pub fn run(checker: Checker<'static>, leader: &impl Leader) -> anyhow::Result<u8> {
    let (universe, threading) =
        mpi::initialize_with_threading(Threading::Funneled).context("MPI cannot be started")?;
    anyhow::ensure!(threading >= Threading::Funneled, "this MPI allows no threads");
    let mut link = Link::new(universe.world());
    let code = match (universe.world().rank(), universe.world().size()) {
        (0, 1) => leader.check(None),
        (0, _) => lead(leader, &mut link),
        _ => return worker::serve(checker, &mut link).map(|()| 0),
    };
    Ok(code)
}

fn lead(leader: &impl Leader, link: &mut Link) -> u8 {
    let mut dispatcher = Dispatcher::new(link);
    let code = dispatcher.wait_for_ranks().and_then(|threads| {
        let (orders, inbox) = mpsc::channel();
        // MPI stays on this thread. The inbox closes when the check has dropped its engines.
        std::thread::scope(|scope| {
            let check = std::thread::Builder::new().stack_size(STACK_BYTES);
            let check =
                check.spawn_scoped(scope, || leader.check(Some(Workers { orders, threads })))?;
            dispatcher.serve(&inbox, || check.is_finished(), |warning| leader.warn(warning));
            Ok(check.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    });
    let code = code.unwrap_or_else(|error| leader.fail(error));
    leader.note_summary(&dispatcher.summary());
    if !dispatcher.dismiss() {
        // An orderly end would wait for that rank for ever.
        leader.warn("a rank does not answer, so the MPI job is aborted");
        link.abort(code);
    }
    code
}

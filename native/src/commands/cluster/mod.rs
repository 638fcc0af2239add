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

use super::check::{self, output};
use super::parts::Crew;
use dispatcher::Dispatcher;
use link::Link;

/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// Rank 0 ends with the check's exit code, and the others with 0.
pub fn run(args: check::Args) -> anyhow::Result<u8> {
    let (universe, threading) =
        mpi::initialize_with_threading(Threading::Funneled).context("MPI cannot be started")?;
    anyhow::ensure!(threading >= Threading::Funneled, "this MPI allows no threads");
    let mut link = Link::new(universe.world());
    let code = match (universe.world().rank(), universe.world().size()) {
        (0, 1) => check::conclude(&args, None),
        (0, _) => lead(&args, &mut link),
        _ => return worker::serve(&args, &mut link).map(|()| 0),
    };
    Ok(code)
}

fn lead(args: &check::Args, link: &mut Link) -> u8 {
    let mut dispatcher = Dispatcher::new(link);
    let code = dispatcher.muster().and_then(|threads| {
        let (orders, inbox) = mpsc::channel();
        // MPI stays on this thread. The inbox closes when the check has dropped its engines.
        std::thread::scope(|scope| {
            let check = std::thread::Builder::new().stack_size(STACK_BYTES);
            let check = check
                .spawn_scoped(scope, || check::conclude(args, Some(Crew { orders, threads })))?;
            dispatcher.serve(&inbox, || check.is_finished());
            Ok(check.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    });
    let code = code.unwrap_or_else(|error| check::fail(args, error));
    if args.verbose {
        output::tell(&dispatcher.account());
    }
    if !dispatcher.dismiss() {
        // An orderly end would wait for that rank for ever.
        output::warn(&["a rank does not answer, so the MPI job is aborted".to_owned()]);
        link.abort(code);
    }
    code
}

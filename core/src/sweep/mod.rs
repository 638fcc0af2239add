//! Sweeping: proving a miter by finding, proving and merging the equal nodes inside it.
//!
//! Simulation proposes candidates: pairs of nodes that may be equal. Each further step of a round
//! tries to prove or refute some of them, the cheapest means first, and a proved pair is merged.
//! What stays open is tried again in the next round, on a smaller miter and with more effort.
//!
//! This is the loop of Zhang et al., "FastLEC: Parallel Datapath Equivalence Checking with Hybrid
//! Engines", with a step for words added. It goes back to Kuehlmann and Krohm, "Equivalence
//! checking using cuts and heaps", 1997.

mod bound;
mod bridge;
mod budget;
mod certify;
mod counterexamples;
mod dispatch;
mod ledger;
mod merge_log;
mod parameters;
mod parts;
mod patterns;
mod proof;
mod reduced;
mod resume;
mod signatures;
mod state;
mod steps;
mod tables;
mod window;

use crate::engine::Obligation;
use crate::host::Host;
use crate::options::Options;

pub use certify::{Uncertified, certify};
pub use ledger::Statistics;
pub use merge_log::MergeLog;
pub use parameters::Parameters;
pub use proof::{Outcome, Proof};

use parts::{prove_in_a_row, prove_part};
use state::{Aids, Role, Sweep};
use steps::{
    CheapPass, Groups, HardPairs, Operands, Progress, Rows, Simulate, Twins, WholeMiter, Words,
    has_unmatched_bulk, prove_bounds,
};

/// Answers each pair of `miter`. The caller has applied `options.threads`, `options.engines` and
/// `options.schedule` to `host`.
pub async fn prove(miter: &Obligation, options: &Options, host: &Host<'_>) -> Proof {
    prove_logging(None, miter, options, host).await
}

/// The same, filling a log for [`certify`] if one is given. The log changes no decision.
pub async fn prove_logging(
    log: Option<&mut MergeLog>,
    miter: &Obligation,
    options: &Options,
    host: &Host<'_>,
) -> Proof {
    let _between_steps = host.profiler.enter("prepare");
    let mut sweep = Sweep::new(miter, options, host, log, (Role::Whole, Aids::default()));
    resume::merge_known_pairs(&mut sweep);
    if options.no_sweep {
        sweep.take(&mut WholeMiter { timeout: options.timeout }).await;
    } else {
        run_rounds(&mut sweep).await;
    }
    sweep.close()
}

async fn run_rounds(sweep: &mut Sweep<'_>) {
    let (mut simulate, mut cheap_pass, mut groups) =
        (Simulate::default(), CheapPass::default(), Groups);
    let (mut words, mut twins, mut hard_pairs) =
        (Words::default(), Twins::default(), HardPairs::default());
    let (mut operands, mut rows, mut progress) =
        (Operands::default(), Rows::default(), Progress::Stuck);
    while !sweep.is_over() {
        if progress != Progress::Made {
            sweep.take(&mut simulate).await;
        }
        sweep.ledger.start_round(&sweep.miter);
        let (mut is_matched, mut for_rows) = (false, None);
        if sweep.budget.round() == 0 {
            prove_bounds(sweep);
            if has_bulk(sweep) {
                start_on_arithmetic(sweep, &mut words, &mut twins).await;
            } else {
                is_matched = sweep.may_cross() && !Twins::are_operators_named(sweep);
            }
            for_rows = Rows::expected_seconds(sweep);
        }
        sweep.take(&mut operands).await;
        sweep.take(cheap_pass.within(for_rows)).await;
        // With inner matches all over, words and twins are unlikely to help, and slow to fail.
        if is_matched && Groups::can_finish(sweep) {
            sweep.take(&mut groups).await;
        } else if is_matched {
            let for_rows = for_rows.filter(|_| rows.apply_to(sweep));
            sweep.take(cheap_pass.persisting().within(for_rows)).await;
        }
        sweep.take(&mut rows).await;
        progress = sweep.take(&mut words).await;
        if progress == Progress::Made {
            // The gates that read a merged word are cheap now.
            sweep.take(&mut cheap_pass).await;
        }
        progress = progress.max(sweep.take(&mut twins).await);
        progress = progress.max(sweep.take(&mut groups).await);
        progress = progress.max(sweep.take(&mut hard_pairs).await);
        if progress == Progress::Stuck || sweep.budget.spent() > sweep.host.most_seconds {
            break;
        }
        sweep.budget.next_round(progress);
    }
}

/// A miter that is mostly arithmetic without inner matches goes to words and twins first, as a cheap
/// pass would lose its time on the candidates at the top.
async fn start_on_arithmetic(sweep: &mut Sweep<'_>, words: &mut Words, twins: &mut Twins) {
    // Against a netlist, twins go even before words, as a search for cells that are gone is slow to fail.
    if Twins::face_a_netlist(sweep) && sweep.take(twins).await == Progress::Made && !has_bulk(sweep)
    {
        return;
    }
    for _ in 0..sweep.parameters().early_offers {
        if sweep.take(words).await != Progress::Made {
            break;
        }
        if !has_bulk(sweep) {
            return;
        }
    }
    sweep.take(twins).await;
}

fn has_bulk(sweep: &Sweep<'_>) -> bool {
    !sweep.is_over() && has_unmatched_bulk(&sweep.miter, sweep.parameters())
}

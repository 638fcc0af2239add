//! Designs whose registers do not pair one to one.
//!
//! A relation between their states is proved by induction: it holds at the start, one step keeps
//! it, and under it the outputs agree (van Eijk, "Sequential equivalence checking based on
//! structural similarities", 2000). `search` only proposes relations. If none holds, `trace` looks
//! for a run from the start on which the outputs differ.

mod claim;
mod clocks;
mod describe;
mod machine;
mod relation;
mod search;
mod start;
mod ternary;
pub(crate) mod trace;

use fastlec_core::sweep::{MergeLog, Outcome, Proof};
use fastlec_core::xag::Lit;
use fastlec_core::{Host, Options};
use rustc_hash::FxHashMap;

pub use claim::Claim;
pub use describe::{Related, RelationKind};

use crate::{Miter, Status};
use machine::Machine;
use relation::{Relation, Tie};
use search::Found;
use start::Start;
use trace::Stimulus;

/// The steps of a pipeline that are unrolled, and the rows of a table, at most.
const MAX_DEPTH: usize = 32;
const MAX_ROWS: usize = 4096;

/// What can be said of two designs from their start.
pub(crate) enum Finding {
    /// No state in this relation was found to break it or to tell the outputs apart.
    Related(Box<Relating>),
    /// The designs differ on this run, under these assumptions.
    Trace(Stimulus, Vec<String>),
    /// Neither, for this reason.
    Nothing(String),
}

pub(crate) struct Relating {
    pub claim: Claim,
    pub proof: Proof,
    pub related: Vec<Related>,
    /// For each output, and for each register of the gold design that is tied to something.
    pub outputs: Vec<Status>,
    pub registers: Vec<(usize, Status)>,
    /// In the claim's graph, when an x of the gold design excuses a pair.
    pub excused: Vec<Lit>,
}

/// How much hangs on the search, given what the comparison at the cut points has shown.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Need {
    /// The designs differ at cut points that names pair. Only a proof from the start overrules that.
    ProofOnly,
    /// They differ at cut points that are probably paired rightly. A trace would settle that.
    Confirmation,
    /// There is no verdict yet.
    Verdict,
}

pub(crate) async fn examine(
    miter: &Miter,
    need: Need,
    log: Option<&mut MergeLog>,
    options: &Options,
    host: &Host<'_>,
) -> Finding {
    let _phase = host.profiler.enter("relate");
    let Some(machine) = Machine::new(miter) else {
        return Finding::Nothing(
            "registers of these kinds cannot be related without their clocks".to_owned(),
        );
    };
    let start = Start::of(&machine);
    let hints = search::Hints::gather(&machine, &start);
    let search = search::Search {
        machine: &machine,
        start: &start,
        hints: &hints,
        is_thorough: need != Need::ProofOnly,
        options,
        host,
    };
    if let Some(Found { relation, induction, proof }) = search.run(log).await {
        let (outputs, registers) = statuses(&machine, &relation, &proof);
        let assumptions = describe::assumptions(&machine, &start, &relation, &induction);
        let claim =
            Claim { obligation: induction.obligation, lines: claim::write(&relation), assumptions };
        let (related, excused) = (describe::related(&machine, &relation), induction.excused);
        return Finding::Related(Box::new(Relating {
            claim,
            proof,
            related,
            outputs,
            registers,
            excused,
        }));
    }
    if need != Need::ProofOnly
        && let Some(stimulus) = trace::search(&machine, &start, &hints, need, options, host).await
    {
        return Finding::Trace(stimulus, describe::assumptions_of_start(&machine, &start));
    }
    let lists = [0, 1].map(|side| {
        let unrelated = || hints.unrelated(&machine).filter(|&at| machine.states[at].side == side);
        unrelated().next().map(|_| {
            format!(
                "{} of {}",
                describe::names(&machine, unrelated()),
                machine.designs[side].source
            )
        })
    });
    let lists = Vec::from_iter(lists.into_iter().flatten()).join(", and ");
    let which = if lists.is_empty() {
        "the registers".to_owned()
    } else {
        format!("the registers {lists}")
    };
    let late = if is_over(options, host) { " in the time given" } else { "" };
    Finding::Nothing(format!(
        "{which} could not be related{late}, and no run from the start was found to differ"
    ))
}

fn is_over(options: &Options, host: &Host<'_>) -> bool {
    host.stop.is_requested() || options.timeout.is_some_and(|seconds| (host.clock)() >= seconds)
}

/// A pair is proved only with all on which its part of the induction rests.
fn statuses(
    machine: &Machine<'_>,
    relation: &Relation,
    proof: &Proof,
) -> (Vec<Status>, Vec<(usize, Status)>) {
    let is_open = |outcome: &Outcome| *outcome != Outcome::Proved;
    let (outputs, rest) = proof.outcomes.split_at(machine.outputs.len());
    let (states, base) = rest.split_at(machine.states.len());
    let mut is_doubtful = vec![base.iter().any(is_open); machine.xag.num_nodes()];
    let functions = relation.ties.iter().enumerate().filter_map(|(at, tie)| match *tie {
        Tie::Function(lit) => Some((at, machine.read_by(1 - machine.states[at].side, [lit]))),
        _ => None,
    });
    let leaves: FxHashMap<usize, Vec<usize>> = functions.collect();
    let mut doubts: Vec<bool> = states.iter().map(is_open).collect();
    while doubts
        .iter()
        .zip(&machine.states)
        .any(|(&doubt, own)| doubt && !is_doubtful[own.stored.node().index()])
    {
        machine
            .states
            .iter()
            .zip(&doubts)
            .for_each(|(own, &doubt)| is_doubtful[own.stored.node().index()] |= doubt);
        for gate in machine.xag.gates() {
            is_doubtful[gate.index()] =
                machine.xag.fanins(gate).iter().any(|fanin| is_doubtful[fanin.node().index()]);
        }
        for (at, own) in machine.states.iter().enumerate() {
            doubts[at] |=
                [own.next, own.dont_care].iter().any(|lit| is_doubtful[lit.node().index()]);
        }
        for at in 0..doubts.len() {
            doubts[at] |= match relation.ties[at] {
                Tie::Copy(leader, _) => doubts[leader],
                Tie::Function(_) => leaves[&at].iter().any(|&leaf| doubts[leaf]),
                Tie::Free | Tie::Constant(_) => false,
            };
        }
        for table in &relation.tables {
            let any = table.states.iter().any(|&at| doubts[at]);
            table.states.iter().for_each(|&at| doubts[at] = any);
        }
    }
    let status =
        |is_open: bool| if is_open || is_doubtful[0] { Status::Unknown } else { Status::Proved };
    let output = |(pair, outcome): (&fastlec_core::Pair, &Outcome)| {
        status(is_open(outcome) || pair.sides().iter().any(|side| is_doubtful[side.node().index()]))
    };
    let is_tied = |at: usize| {
        relation.ties[at] != Tie::Free
            || relation.tables.iter().any(|table| table.states.contains(&at))
    };
    let gold = machine.state_of[0]
        .iter()
        .enumerate()
        .filter_map(|(index, &at)| Some((index, at.filter(|&at| is_tied(at))?)));
    (
        machine.outputs.iter().zip(outputs).map(output).collect(),
        gold.map(|(index, at)| (index, status(doubts[at]))).collect(),
    )
}

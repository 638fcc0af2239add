//! The record of a run: each output's answer, the counts, and the events that tell of them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::proof::{Outcome, Patterns, Proof};
use super::reduced::{Goal, Merge, Reduced};
use crate::engine::{Obligation, Pair, Reason};
use crate::event::Event;
use crate::host::Host;
use crate::xag::Node;

/// The values that `Counterexample` events may hold in all. Beyond that, a pattern is told once,
/// however many outputs it refutes.
const EVENT_VALUES: usize = 1 << 24;

/// Counts of what a run did.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// Passes over the open candidates.
    pub rounds: u32,
    /// Obligations sent to the engines.
    pub obligations: u64,
    /// Candidate pairs told apart by a counterexample.
    pub refinements: u64,
    /// Pairs proved, by engine; `structure` stands for hashing.
    pub proved_by: BTreeMap<String, u64>,
}

pub(super) struct Ledger<'a> {
    /// The miter as it was handed in.
    pub(super) original: &'a Obligation,
    host: &'a Host<'a>,
    pub(super) wants_all_outputs: bool,
    answers: Vec<Option<Outcome>>,
    patterns: Patterns,
    told_values: usize,
    is_refuted: bool,
    /// Whether an engine has given up for lack of memory.
    pub(super) has_lacked_memory: bool,
    pub(super) statistics: Statistics,
    in_words: Vec<Node>,
}

impl<'a> Ledger<'a> {
    pub(super) fn new(original: &'a Obligation, host: &'a Host<'a>, all_outputs: bool) -> Self {
        Ledger {
            original,
            host,
            wants_all_outputs: all_outputs,
            answers: vec![None; original.pairs.len()],
            patterns: Patterns::default(),
            told_values: 0,
            is_refuted: false,
            has_lacked_memory: false,
            statistics: Statistics::default(),
            in_words: Vec::new(),
        }
    }

    /// Whether a counterexample has made the rest of the work needless.
    pub(super) fn has_verdict(&self) -> bool {
        self.is_refuted && !self.wants_all_outputs
    }

    pub(super) fn start_round(&mut self, miter: &Reduced) {
        self.statistics.rounds += 1;
        self.host.emit(|| Event::RoundStarted {
            round: self.statistics.rounds,
            gates: miter.xag.num_gates(),
            candidates: miter.signatures.classes().iter().map(|class| class.len() - 1).sum(),
        });
    }

    /// Drops the goals of refuted outputs, and books as proved each output that has none left.
    pub(super) fn note_open_goals(&mut self, goals: &mut Vec<Goal>) {
        goals.retain(|goal| self.answers[goal.output].is_none());
        let mut is_open = vec![false; self.answers.len()];
        for goal in goals {
            is_open[goal.output] = true;
        }
        for (output, answer) in self.answers.iter_mut().enumerate() {
            if answer.is_none() && !is_open[output] {
                *answer = Some(Outcome::Proved);
                self.host.emit(|| Event::OutputProved { output });
            }
        }
    }

    /// The pairs that have been proved so far, and those that have been told apart.
    pub(super) fn counts(&self) -> (u64, u64) {
        let outputs = self.answers.iter().filter(|own| matches!(own, Some(Outcome::Refuted(_))));
        let Statistics { proved_by, refinements, .. } = &self.statistics;
        (proved_by.values().sum(), refinements + outputs.count() as u64)
    }

    fn count_proof(&mut self, by: &str) {
        match self.statistics.proved_by.get_mut(by) {
            Some(count) => *count += 1,
            None => drop(self.statistics.proved_by.insert(by.to_owned(), 1)),
        }
    }

    pub(super) fn note_merge(&mut self, miter: &Reduced, Merge { node, into }: Merge, by: &str) {
        self.count_proof(by);
        self.host.emit(|| {
            let (gone, kept) = (miter.origin_of(node.lit()), miter.origin_of(into));
            Event::Merged { node: gone.node(), into: kept ^ gone.is_complemented(), by: by.into() }
        });
    }

    /// Notes merges that a word-level engine has proved, before they are made.
    pub(super) fn note_words(&mut self, miter: &Reduced, merges: &[Merge]) {
        let mut is_merged = vec![false; miter.xag.num_nodes()];
        merges
            .iter()
            .flat_map(|merge| merge.pair().sides())
            .for_each(|side| is_merged[side.node().index()] = true);
        self.in_words.extend(self.gates_whose_image(miter, |node| is_merged[node.index()]));
    }

    pub(super) fn has_proved_words(&self) -> bool {
        !self.in_words.is_empty()
    }

    /// Notes the results of operators that have been proved equal to their twins.
    pub(super) fn note_twins(&mut self, results: impl Iterator<Item = Node>) {
        self.in_words.extend(results.filter(|&node| self.original.xag.is_gate(node)));
    }

    fn gates_whose_image(&self, miter: &Reduced, is_chosen: impl Fn(Node) -> bool) -> Vec<Node> {
        let is_wanted = |gate: &Node| {
            miter
                .image_of(gate.lit())
                .is_some_and(|image| !image.is_constant() && is_chosen(image.node()))
        };
        self.original.xag.gates().filter(is_wanted).collect()
    }

    pub(super) fn note_refinement(&mut self, miter: &Reduced, Pair(head, member): Pair) {
        self.statistics.refinements += 1;
        self.host.emit(|| {
            let (gone, kept) = (miter.origin_of(member), miter.origin_of(head));
            Event::Refined { node: gone.node(), from: kept ^ gone.is_complemented() }
        });
    }

    /// Replays 64 patterns on the miter as it was handed in, and books the outputs that differ.
    pub(super) fn replay(&mut self, inputs: &[u64]) {
        let words = self.original.xag.simulate(inputs);
        // The lanes that are kept, and the number of each among the patterns.
        let (mut kept, mut numbers) = (0u64, [0; 64]);
        for (output, Pair(a, b)) in self.original.pairs.iter().enumerate() {
            let differing = a.word(&words) ^ b.word(&words);
            if differing == 0 || matches!(self.answers[output], Some(Outcome::Refuted(_))) {
                continue;
            }
            debug_assert!(self.answers[output].is_none(), "a proved output differs");
            let lane = differing.trailing_zeros() as usize;
            let values = || inputs.iter().map(|word| word >> lane & 1 == 1);
            let is_new = kept >> lane & 1 == 0;
            if is_new {
                (kept, numbers[lane]) = (kept | 1 << lane, self.patterns.add(values()));
            }
            if is_new || self.told_values < EVENT_VALUES {
                self.told_values += inputs.len();
                self.host.emit(|| Event::Counterexample { output, assignment: values().collect() });
            }
            self.answers[output] = Some(Outcome::Refuted(numbers[lane]));
            self.is_refuted = true;
        }
    }

    pub(super) fn close(mut self, miter: &Reduced, is_stopped: bool) -> Proof {
        let mut unmatched = Vec::new();
        if !self.is_refuted && !miter.goals.is_empty() && !self.original.operators.is_empty() {
            let circuits = miter.membership();
            unmatched = self.gates_whose_image(miter, |node| circuits.is_exclusive(node));
        }
        self.in_words.sort_unstable();
        let open = Outcome::GaveUp(match () {
            _ if is_stopped || self.has_verdict() => Reason::Stopped,
            _ if self.has_lacked_memory => Reason::Memory,
            _ => Reason::Unsuited,
        });
        let outcomes = self.answers.into_iter().map(|answer| answer.unwrap_or(open)).collect();
        Proof {
            outcomes,
            patterns: self.patterns,
            statistics: self.statistics,
            in_words: self.in_words,
            unmatched,
        }
    }
}

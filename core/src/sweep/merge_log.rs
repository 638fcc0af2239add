//! What a sweep merged and in which order, kept so that a certificate can retrace it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bridge::Bridge;
use crate::certificate::Inference;
use crate::engine::{Family, Obligation, Pair};
use crate::xag::{Lit, Node};

/// The merges of one proof, stage by stage. Its literals are those of the miter as handed in.
#[derive(Default)]
pub struct MergeLog {
    pub(super) stages: Vec<Stage>,
    /// The stage whose merges have not been made yet.
    pub(super) current: Stage,
}

/// The merges that were made together, and what is known of their proofs.
#[derive(Default)]
pub(super) struct Stage {
    pub(super) merges: Vec<Pair>,
    /// For each merge that took an engine, the family that proved it.
    pub(super) provers: FxHashMap<Pair, Family>,
    /// The merges that were enumerated in one pass each.
    pub(super) enumerated: Vec<Vec<Pair>>,
    pub(super) offer: Option<Offer>,
    /// The twins by which the merges were proved, and the log of the sweep across them.
    pub(super) bridge: Option<(Bridge, Box<MergeLog>)>,
}

/// Logic as it was written above a cut, and a word-level engine's proofs about it.
pub(super) struct Offer {
    pub(super) cut: Vec<Lit>,
    /// The nodes that were replaced and not copied, ascending. What stands in for each is a constant,
    /// or input number i of the copy, which stands for leaf i of the cut.
    pub(super) stand_ins: Vec<(Node, Lit)>,
    pub(super) obligation: Arc<Obligation>,
    /// The leaf behind each input of the obligation.
    pub(super) inputs: Vec<Lit>,
    pub(super) proofs: Vec<Vec<Inference>>,
}

impl Offer {
    /// What the replacements took for granted.
    pub(super) fn premises(&self) -> impl Iterator<Item = Pair> {
        let leaves: Vec<Lit> = [Lit::FALSE].iter().chain(&self.cut).copied().collect();
        self.stand_ins.iter().map(move |(node, other)| Pair(node.lit(), other.through(&leaves)))
    }
}

impl MergeLog {
    pub(super) fn end_stage(&mut self, merges: Vec<Pair>) {
        self.stages.push(Stage { merges, ..std::mem::take(&mut self.current) });
    }
}

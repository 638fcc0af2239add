//! What a sweep merged and in which order, kept so that a certificate can retrace it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bound::Row;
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
    /// The rows whose bounds the merges may rely on, and the log of each step from one to the next.
    pub(super) rows: Vec<Row>,
    pub(super) inductions: Vec<MergeLog>,
}

/// The merges that were made together, and what is known of their proofs.
#[derive(Default)]
pub(super) struct Stage {
    pub(super) merges: Vec<Pair>,
    /// For each merge that took an engine, how it was proved.
    pub(super) provers: FxHashMap<Pair, Method>,
    /// The merges that were enumerated in one pass each.
    pub(super) enumerated: Vec<Vec<Pair>>,
    pub(super) offer: Option<Offer>,
    /// The twins by which the merges were proved, and the log of the sweep across them.
    pub(super) bridge: Option<(Bridge, Box<MergeLog>)>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Method {
    pub(super) family: Option<Family>,
    /// The first of the rows whose bounds it relied on, and the one after the last.
    pub(super) rows: (usize, usize),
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

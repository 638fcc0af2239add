//! One pass in topological order, which settles the cheap pairs on the spot.
//!
//! The pass builds a copy of the miter as it goes, with each proved node replaced at once. So
//! hashing catches the pairs whose fan-ins have merged, and the solver sees only the small
//! difference that is left between two cones.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::counterexamples::Counterexamples;
use super::patterns::{Block, Witness};
use super::reduced::{Merge, Reduced};
use crate::engine::{Finding, Pair, Session};
use crate::host::Stop;
use crate::xag::{Lit, Node, Xag};

/// How many earlier nodes of its class a node is compared with before it is left open.
const PARTNERS: usize = 3;
/// The conflicts for a pair that is likely to be hopeless for now.
const FEW_CONFLICTS: u64 = 30;
const CONFLICTS_PER_SECOND: f64 = 2e5;

/// What a pass did, in the terms of the miter that it ran on.
pub(super) enum Step {
    Merged(Merge, Prover),
    Refined(Pair),
    Witnessed(Witness),
}

#[derive(Clone, Copy)]
pub(super) enum Prover {
    Structure,
    Session,
}

/// A pass's means and limits.
pub(super) struct Means {
    pub(super) session: Option<Box<dyn Session>>,
    pub(super) stop: Stop,
    pub(super) rng: Rng,
    /// The nominal seconds that it may spend on pairs that stay open.
    pub(super) effort: f64,
    pub(super) ends_at_witness: bool,
}

pub(super) struct Pass<'a> {
    miter: &'a mut Reduced,
    means: Means,
    copy: Xag,
    /// Where each visited node of the miter went.
    map: Vec<Lit>,
    /// For each node of the copy, the earliest literal of the miter that equals it.
    owners: Vec<Lit>,
    /// For each node of the copy, what it was merged into, or itself.
    replacements: Vec<Lit>,
    /// For each node of the copy, whether its cone has a pair that was left open.
    is_tainted: Vec<bool>,
    is_candidate: Vec<bool>,
    /// The visited candidates that did not merge, by signature.
    classes: FxHashMap<u64, smallvec::SmallVec<[Node; 2]>>,
    survivors: Vec<Node>,
    counterexamples: Counterexamples,
    blocks: Vec<Block>,
    wasted: f64,
    has_witness: bool,
    steps: Vec<Step>,
}

impl<'a> Pass<'a> {
    pub(super) fn run(miter: &'a mut Reduced, means: Means) -> Vec<Step> {
        let mut pass = Pass::new(miter, means);
        for node in pass.miter.xag.nodes() {
            let must_stop = node.index() % 64 == 0 && pass.means.stop.is_requested();
            if must_stop || pass.has_witness && pass.means.ends_at_witness {
                return pass.steps;
            }
            pass.visit(node);
        }
        pass.flush();
        pass.steps
    }

    fn new(miter: &'a mut Reduced, mut means: Means) -> Pass<'a> {
        let mut is_candidate = vec![false; miter.xag.num_nodes()];
        for (index, head) in miter.signatures.heads().into_iter().enumerate() {
            if head.index() != index {
                (is_candidate[index], is_candidate[head.index()]) = (true, true);
            }
        }
        let mut copy = Xag::new(miter.xag.num_inputs());
        copy.reserve(miter.xag.num_gates());
        let terminals: Vec<Lit> = copy.nodes().map(Node::lit).collect();
        Pass {
            counterexamples: Counterexamples::new(copy.num_inputs(), &mut means.rng),
            is_tainted: vec![false; terminals.len()],
            map: terminals.clone(),
            owners: terminals.clone(),
            replacements: terminals,
            classes: FxHashMap::default(),
            survivors: Vec::new(),
            blocks: Vec::new(),
            wasted: 0.0,
            has_witness: false,
            steps: Vec::new(),
            miter,
            means,
            copy,
            is_candidate,
        }
    }

    fn visit(&mut self, node: Node) {
        if self.miter.xag.is_gate(node) {
            let built = self.copy.copy_gate(&self.miter.xag, node, &self.map);
            if built.node().index() < self.owners.len() {
                return self.merge(node, built.through(&self.replacements), Prover::Structure);
            }
            let fanins = self.copy.fanins(built.node());
            self.is_tainted.push(fanins.iter().any(|fanin| self.is_tainted[fanin.node().index()]));
            self.owners.push(node.lit() ^ built.is_complemented());
            self.replacements.push(built.regular());
            if self.is_candidate[node.index()]
                && let Some((equal, prover)) = self.find_equal(node, built)
            {
                self.replacements[built.node().index()] = equal ^ built.is_complemented();
                return self.merge(node, equal, prover);
            }
            self.map.push(built);
        }
        if self.is_candidate[node.index()] {
            self.survivors.push(node);
            self.classes.entry(self.miter.signatures.hash(node)).or_default().push(node);
        }
    }

    fn merge(&mut self, node: Node, equal: Lit, prover: Prover) {
        self.map.push(equal);
        self.steps.push(Step::Merged(Merge { node, into: equal.through(&self.owners) }, prover));
    }

    /// An earlier literal of the copy that is proved to equal `built`, the copy of `node`.
    fn find_equal(&mut self, node: Node, built: Lit) -> Option<(Lit, Prover)> {
        self.means.session.as_ref()?;
        let member = self.miter.signatures.normal(node);
        let own = built ^ member.is_complemented();
        let mut left_open: Vec<Node> = Vec::new();
        while left_open.len() < PARTNERS
            && let Some(partner) = self.next_partner(node, own, &left_open)
        {
            let other = partner.through(&self.map);
            match self.compare(Pair(other, own)) {
                Finding::Equal => return Some((other ^ member.is_complemented(), Prover::Session)),
                Finding::Differ(cube) => {
                    self.steps.push(Step::Refined(Pair(partner, member)));
                    self.counterexamples.add(&cube);
                    debug_assert!(self.counterexamples.separate(&self.copy, Pair(other, own)));
                    if self.counterexamples.is_full() {
                        self.flush();
                    }
                }
                Finding::Undecided => left_open.push(partner.node()),
            }
        }
        self.is_tainted[built.node().index()] |= !left_open.is_empty();
        None
    }

    /// The head of the node's class, or else its latest member, that no pattern tells from it.
    fn next_partner(&mut self, node: Node, own: Lit, left_open: &[Node]) -> Option<Lit> {
        let (head, rest) = self.classes.get(&self.miter.signatures.hash(node))?.split_first()?;
        let untried =
            std::iter::once(head).chain(rest.iter().rev()).filter(|n| !left_open.contains(n));
        untried.map(|&partner| self.miter.signatures.normal(partner)).find(|partner| {
            !self.counterexamples.separate(&self.copy, Pair(partner.through(&self.map), own))
        })
    }

    fn compare(&mut self, pair: Pair) -> Finding {
        let Some(session) = &mut self.means.session else {
            return Finding::Undecided;
        };
        let is_tainted = pair.sides().iter().any(|side| self.is_tainted[side.node().index()]);
        let share = if is_tainted { 0.02 } else { 0.25 };
        let allowed = (self.means.effort - self.wasted) * share * CONFLICTS_PER_SECOND;
        let before = session.effort();
        let conflicts = FEW_CONFLICTS.max(allowed as u64);
        let finding = session.compare(&self.copy, pair, conflicts, &self.means.stop);
        if finding == Finding::Undecided {
            self.wasted += session.effort() - before;
        }
        finding
    }

    /// Refines every class by the counterexamples gathered.
    fn flush(&mut self) {
        if self.counterexamples.is_empty() {
            return;
        }
        self.blocks.resize(self.miter.xag.num_nodes(), Block::default());
        let inputs = &mut self.blocks[1..=self.copy.num_inputs()];
        self.counterexamples.drain_into(inputs, &mut self.means.rng);
        let witnesses = self.miter.absorb(&mut self.blocks);
        self.has_witness |= !witnesses.is_empty();
        self.steps.extend(witnesses.into_iter().map(Step::Witnessed));
        self.classes.clear();
        for &node in &self.survivors {
            self.classes.entry(self.miter.signatures.hash(node)).or_default().push(node);
        }
    }
}

//! One pass in topological order, which settles the cheap pairs on the spot.
//!
//! The pass builds a copy of the miter as it goes, with each proved node replaced at once. So
//! hashing catches the pairs whose fan-ins have merged, and the solver sees only the small
//! difference that is left between two cones.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::counterexamples::Counterexamples;
use super::ladder::{Ladder, STRUCTURE, Standing};
use super::patterns::{Block, Witness};
use super::reduced::{Merge, Reduced};
use crate::engine::{Finding, Pair};
use crate::host::Stop;
use crate::xag::{Lit, Membership, Node, Xag};

/// How many earlier nodes of its class a node is compared with before it is left open.
const PARTNERS: usize = 3;

/// What a pass did, in the terms of the miter that it ran on.
pub(super) enum Step<'e> {
    Merged(Merge, &'e str),
    Refined(Pair),
    Witnessed(Witness),
}

/// A pass's means and limits.
pub(super) struct Means<'a> {
    /// Without one, only hashing merges.
    pub(super) ladder: Option<Ladder<'a>>,
    /// The nominal seconds after which only hashing merges.
    pub(super) limit: f64,
    /// Shared by the passes that run side by side.
    pub(super) stop: Stop,
    pub(super) rng: Rng,
    pub(super) ends_at_witness: bool,
}

pub(super) struct Pass<'a, 'e> {
    miter: &'a mut Reduced,
    means: Means<'e>,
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
    circuits: Membership,
    /// The visited candidates that did not merge, by signature.
    classes: FxHashMap<u64, smallvec::SmallVec<[Node; 2]>>,
    survivors: Vec<Node>,
    counterexamples: Counterexamples,
    blocks: Vec<Block>,
    steps: Vec<Step<'e>>,
}

impl<'a, 'e> Pass<'a, 'e> {
    /// What the pass did, and the nominal seconds that it took.
    pub(super) fn run(miter: &'a mut Reduced, means: Means<'e>) -> (Vec<Step<'e>>, f64) {
        let mut pass = Pass::new(miter, means);
        for node in pass.miter.xag.nodes() {
            if node.index() % 16 == 0 && pass.means.stop.is_requested() {
                break;
            }
            pass.visit(node);
        }
        pass.flush();
        (pass.steps, pass.means.ladder.map_or(0.0, |ladder| ladder.spent()))
    }

    fn new(miter: &'a mut Reduced, mut means: Means<'e>) -> Self {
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
            circuits: miter.membership(),
            is_tainted: vec![false; terminals.len()],
            map: terminals.clone(),
            owners: terminals.clone(),
            replacements: terminals,
            classes: FxHashMap::default(),
            survivors: Vec::new(),
            blocks: Vec::new(),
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
                return self.merge(node, built.through(&self.replacements), STRUCTURE);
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

    fn merge(&mut self, node: Node, equal: Lit, prover: &'e str) {
        self.map.push(equal);
        self.steps.push(Step::Merged(Merge { node, into: equal.through(&self.owners) }, prover));
    }

    /// An earlier literal of the copy that is proved to equal `built`, the copy of `node`.
    fn find_equal(&mut self, node: Node, built: Lit) -> Option<(Lit, &'e str)> {
        self.means.ladder.as_ref().filter(|ladder| ladder.spent() < self.means.limit)?;
        let member = self.miter.signatures.normal(node);
        let own = built ^ member.is_complemented();
        let mut left_open: Vec<Node> = Vec::new();
        let mut taints = false;
        while left_open.len() < PARTNERS
            && let Some(partner) = self.next_partner(node, own, &left_open)
        {
            let other = partner.through(&self.map);
            let is_tainted = [other, own].iter().any(|side| self.is_tainted[side.node().index()]);
            let is_joining = self.circuits.joins([partner, member]);
            if !is_joining && !left_open.is_empty() {
                left_open.push(partner.node());
                continue;
            }
            let standing = match (is_tainted, is_joining) {
                (true, _) => Standing::Tainted,
                (false, true) => Standing::Joining,
                (false, false) => Standing::Internal,
            };
            let ladder = self.means.ladder.as_mut()?;
            let (finding, prover) = ladder.compare(&self.copy, Pair(other, own), standing);
            match finding {
                Finding::Equal => return Some((other ^ member.is_complemented(), prover)),
                Finding::Differ(cube) => {
                    self.steps.push(Step::Refined(Pair(partner, member)));
                    self.counterexamples.add(&cube);
                    if self.counterexamples.is_full() {
                        self.flush();
                    }
                }
                Finding::Undecided => {
                    left_open.push(partner.node());
                    taints |= is_joining;
                }
            }
        }
        self.is_tainted[built.node().index()] |= taints;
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

    /// Refines every class by the counterexamples gathered.
    fn flush(&mut self) {
        if self.counterexamples.is_empty() {
            return;
        }
        self.blocks.resize(self.miter.xag.num_nodes(), Block::default());
        let inputs = &mut self.blocks[1..=self.copy.num_inputs()];
        self.counterexamples.drain_into(inputs, &mut self.means.rng);
        let witnesses = self.miter.absorb(&mut self.blocks);
        if self.means.ends_at_witness && !witnesses.is_empty() {
            self.means.stop.request();
        }
        self.steps.extend(witnesses.into_iter().map(Step::Witnessed));
        self.classes.clear();
        for &node in &self.survivors {
            self.classes.entry(self.miter.signatures.hash(node)).or_default().push(node);
        }
    }
}

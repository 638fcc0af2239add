//! One pass in topological order, which settles the cheap pairs on the spot.
//!
//! The pass builds a copy of the miter as it goes, with each proved node replaced at once. So
//! hashing catches the pairs whose fan-ins have merged, and the solver sees only the small
//! difference that is left between two cones.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::comparator::{Comparator, Cost, Importance};
use super::guards::Guards;
use crate::engine::{Finding, Pair};
use crate::stop::Stop;
use crate::sweep::bound::Graph;
use crate::sweep::counterexamples::Counterexamples;
use crate::sweep::patterns::{Block, Witness};
use crate::sweep::reduced::{Merge, Reduced};
use crate::xag::{Classes, Lit, Membership, Node, Xag};

/// The name that stands for hashing where an engine's name is expected.
const STRUCTURE: Prover = Prover { name: "structure", rows: (0, 0) };

#[derive(Clone, Copy)]
pub(super) struct Prover<'e> {
    /// That of an engine.
    pub name: &'e str,
    /// The first of the rows whose bounds it has relied on, and the one after the last.
    pub rows: (usize, usize),
}

/// What a pass found, in the terms of the miter that it ran on.
pub(super) enum Discovery<'e> {
    Merged(Merge, Prover<'e>),
    Refined(Pair),
    Witnessed(Witness),
}

impl Discovery<'_> {
    /// The same in the terms of the miter that `region` was cut from.
    pub(super) fn outside(self, region: &Reduced) -> Self {
        match self {
            Discovery::Merged(merge, by) => {
                Discovery::Merged(Merge::of(region.origins_of(merge.pair())), by)
            }
            Discovery::Refined(pair) => Discovery::Refined(region.origins_of(pair)),
            witnessed => witnessed,
        }
    }
}

/// What a pass works with, and when it ends.
pub(super) struct Setup<'a, 'e> {
    /// Without one, only hashing merges.
    pub comparator: Option<Comparator<'e>>,
    pub guards: Option<&'a Guards<'a>>,
    /// The nominal seconds after which only hashing merges.
    pub limit: f64,
    /// How many earlier nodes of its class a node is compared with before it is left open.
    pub partners: usize,
    /// Shared by the passes that run side by side.
    pub stop: Stop,
    pub rng: Rng,
    /// Whether the first pattern that refutes a goal ends all passes.
    pub ends_at_witness: bool,
}

pub(super) struct Pass<'a, 'e> {
    miter: &'a mut Reduced,
    setup: Setup<'a, 'e>,
    copy: Xag,
    /// Where each visited node of the miter went.
    map: Vec<Lit>,
    /// For each node of the copy, the earliest literal of the miter that equals it. The gate of a guard
    /// has none, unless the miter turns out to have such a gate too.
    owners: Vec<Option<Lit>>,
    /// The nodes of the copy that have been proved equal.
    merged: Classes,
    /// For each node of the copy, whether its cone has a joining pair that was left open.
    is_blocked: Vec<bool>,
    is_candidate: Vec<bool>,
    circuits: Membership,
    /// The visited candidates that did not merge, by signature.
    classes: FxHashMap<u64, smallvec::SmallVec<[Node; 2]>>,
    survivors: Vec<Node>,
    counterexamples: Counterexamples,
    blocks: Vec<Block>,
    found: Vec<Discovery<'e>>,
}

impl<'a, 'e> Pass<'a, 'e> {
    /// What the pass did, and the nominal seconds that it took.
    pub(super) fn run(miter: &'a mut Reduced, setup: Setup<'a, 'e>) -> (Vec<Discovery<'e>>, Cost) {
        let mut pass = Pass::new(miter, setup);
        for node in pass.miter.xag.nodes() {
            if node.index() % 16 == 0 && pass.setup.stop.is_requested() {
                break;
            }
            pass.visit(node);
        }
        pass.flush();
        (pass.found, pass.setup.comparator.map(|comparator| comparator.cost()).unwrap_or_default())
    }

    fn new(miter: &'a mut Reduced, mut setup: Setup<'a, 'e>) -> Self {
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
            counterexamples: Counterexamples::new(copy.num_inputs(), &mut setup.rng),
            circuits: miter.membership(),
            is_blocked: vec![false; terminals.len()],
            map: terminals.clone(),
            merged: Classes::new(terminals.len()),
            owners: terminals.into_iter().map(Some).collect(),
            classes: FxHashMap::default(),
            survivors: Vec::new(),
            blocks: Vec::new(),
            found: Vec::new(),
            miter,
            setup,
            copy,
            is_candidate,
        }
    }

    fn visit(&mut self, node: Node) {
        if self.miter.xag.is_gate(node) {
            let built = self.copy.copy_gate(&self.miter.xag, node, &self.map);
            let at = built.node().index();
            self.note_new_gates();
            if self.owners[at].is_some() {
                let equal = self.merged.find(built);
                return self.merge(node, equal, STRUCTURE);
            }
            self.owners[at] = Some(node.lit() ^ built.is_complemented());
            if self.is_candidate[node.index()]
                && let Some((equal, prover)) = self.find_equal(node, built)
            {
                self.merged.join(built, equal);
                return self.merge(node, equal, prover);
            }
            self.map.push(built);
        }
        if self.is_candidate[node.index()] {
            self.survivors.push(node);
            self.classes.entry(self.miter.signatures.hash(node)).or_default().push(node);
        }
    }

    fn note_new_gates(&mut self) {
        for gate in (self.owners.len()..self.copy.num_nodes()).map(Node::from_index) {
            let fanins = self.copy.fanins(gate);
            self.is_blocked.push(fanins.iter().any(|fanin| self.is_blocked[fanin.node().index()]));
            self.owners.push(None);
            self.merged.add();
        }
    }

    fn merge(&mut self, node: Node, equal: Lit, prover: Prover<'e>) {
        let owner = self.owners[equal.node().index()].expect("only copies are merged");
        self.map.push(equal);
        self.found
            .push(Discovery::Merged(Merge { node, into: owner ^ equal.is_complemented() }, prover));
    }

    /// An earlier literal of the copy that is proved to equal `built`, the copy of `node`.
    fn find_equal(&mut self, node: Node, built: Lit) -> Option<(Lit, Prover<'e>)> {
        self.setup
            .comparator
            .as_ref()
            .filter(|comparator| comparator.cost().spent < self.setup.limit)?;
        let member = self.miter.signatures.normal(node);
        let own = built ^ member.is_complemented();
        let mut left_open: Vec<Node> = Vec::new();
        let mut is_obstacle = false;
        while left_open.len() < self.setup.partners
            && let Some(partner) = self.next_partner(node, own, &left_open)
        {
            let other = partner.through(&self.map);
            let is_blocked = [other, own].iter().any(|side| self.is_blocked[side.node().index()]);
            // Both circuits are to be merged into the guides.
            let is_joining = self.circuits.joins([partner, member]) || self.setup.guards.is_some();
            if !is_joining && !left_open.is_empty() {
                left_open.push(partner.node());
                continue;
            }
            let importance = match (is_blocked, is_joining) {
                (true, _) => Importance::Blocked,
                (false, true) => Importance::Joining,
                (false, false) => Importance::Internal,
            };
            let (finding, prover) = self.compare(node, Pair(other, own), importance)?;
            match finding {
                Finding::Equal => return Some((other ^ member.is_complemented(), prover)),
                Finding::Differ(cube) => {
                    self.found.push(Discovery::Refined(Pair(partner, member)));
                    self.counterexamples.add(&cube);
                    if self.counterexamples.is_full() {
                        self.flush();
                    }
                }
                Finding::Undecided => {
                    left_open.push(partner.node());
                    is_obstacle |= is_joining;
                }
            }
        }
        self.is_blocked[built.node().index()] |= is_obstacle;
        None
    }

    /// Compares two literals of the copy, under the bounds that `node` may rely on if it has to.
    fn compare(
        &mut self,
        node: Node,
        mut pair: Pair,
        importance: Importance,
    ) -> Option<(Finding, Prover<'e>)> {
        let (comparator, mut rows) = (self.setup.comparator.as_mut()?, (0, 0));
        if let Some(guards) = self.setup.guards
            && comparator.resists(&self.copy, pair)
        {
            let image = |leaf: Lit| self.miter.image_of(leaf).filter(|own| own.node() < node);
            rows = guards.of(node);
            pair = self.copy.guarded(pair, &guards.rows[rows.0..rows.1], |leaf| {
                Some(image(leaf)?.through(&self.map))
            });
        }
        let (finding, name) = comparator.compare(&self.copy, pair, importance, rows.0 < rows.1);
        Some((finding, Prover { name, rows }))
    }

    /// The next node of the class to compare this one with: the first, and then the others from the
    /// latest down. Those that a pending counterexample tells from it are passed over.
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
        self.counterexamples.drain_into(inputs, &mut self.setup.rng);
        let witnesses = self.miter.absorb(&mut self.blocks);
        if self.setup.ends_at_witness && !witnesses.is_empty() {
            self.setup.stop.request();
        }
        self.found.extend(witnesses.into_iter().map(Discovery::Witnessed));
        self.classes.clear();
        for &node in &self.survivors {
            self.classes.entry(self.miter.signatures.hash(node)).or_default().push(node);
        }
    }
}

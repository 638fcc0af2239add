//! The candidate classes during a pass: whom a node may equal, as counterexamples come in.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::engine::Pair;
use crate::sweep::counterexamples::Counterexamples;
use crate::sweep::patterns::{Block, Witness};
use crate::sweep::reduced::{Goal, Reduced};
use crate::sweep::signatures::Signatures;
use crate::xag::{Lit, Node, Xag};

pub(super) struct Candidates<'a> {
    miter: &'a Reduced,
    /// The miter's, refined further.
    pub signatures: Signatures,
    /// The patterns so far on which some goal differs.
    pub witnesses: Vec<Witness>,
    is_refuted: Vec<bool>,
    /// The visited candidates that did not merge, in order and by signature.
    survivors: Vec<Node>,
    classes: FxHashMap<u64, SmallVec<[Node; 2]>>,
    /// For the later side of each goal, the earlier one.
    goals: FxHashMap<Node, Node>,
    counterexamples: Counterexamples,
    blocks: Vec<Block>,
    rng: Rng,
}

impl<'a> Candidates<'a> {
    pub fn new(miter: &'a Reduced, mut rng: Rng) -> Candidates<'a> {
        let sides = miter
            .goals
            .iter()
            .map(|Goal { pair, .. }| [pair.0.max(pair.1).node(), pair.0.min(pair.1).node()]);
        Candidates {
            miter,
            signatures: miter.signatures.clone(),
            witnesses: Vec::new(),
            is_refuted: vec![false; miter.goals.len()],
            survivors: Vec::new(),
            classes: FxHashMap::default(),
            goals: sides.filter(|[late, early]| late != early).map(Into::into).collect(),
            counterexamples: Counterexamples::new(miter.xag.num_inputs(), &mut rng),
            blocks: Vec::new(),
            rng,
        }
    }

    /// Whether a partner and a later node are the sides of a goal.
    pub fn is_goal(&self, Pair(partner, member): Pair) -> bool {
        self.goals.get(&member.node()) == Some(&partner.node())
    }

    /// Makes a node a partner for later ones.
    pub fn keep(&mut self, node: Node) {
        self.survivors.push(node);
        self.classes.entry(self.signatures.hash(node)).or_default().push(node);
    }

    /// Undoes that for this node and all later ones.
    pub fn forget_from(&mut self, first: Node) {
        while let Some(node) = self.survivors.pop_if(|node| *node >= first) {
            self.classes.entry(self.signatures.hash(node)).or_default().pop();
        }
    }

    /// The next node of the class to compare `member` with: the other side of its goal, the first, and
    /// then the others from the latest down. Those that a pending counterexample tells from it are
    /// passed over. `own` and `left_open` are literals of `copy`, and `map` has those of earlier nodes.
    pub fn next_partner(
        &mut self,
        (member, own): (Lit, Lit),
        (copy, map): (&Xag, &[Lit]),
        left_open: &[Lit],
    ) -> Option<Lit> {
        let hash = self.signatures.hash(member.node());
        let (head, rest) = self.classes.get(&hash)?.split_first()?;
        let goal = (!rest.is_empty()).then(|| self.goals.get(&member.node())).flatten();
        let goal = goal.filter(|&&other| self.signatures.hash(other) == hash);
        let partners = goal.into_iter().chain([head]).chain(rest.iter().rev());
        partners.map(|&partner| self.signatures.normal(partner)).find(|partner| {
            let other = partner.through(map);
            !left_open.contains(&other) && !self.counterexamples.separate(copy, Pair(other, own))
        })
    }

    /// Adds a counterexample, given as true literals of inputs.
    pub fn refine(&mut self, cube: &[Lit]) {
        self.counterexamples.add(cube);
        if self.counterexamples.is_full() {
            self.flush();
        }
    }

    /// Refines every class by the counterexamples gathered.
    pub fn flush(&mut self) {
        if self.counterexamples.is_empty() {
            return;
        }
        let xag = &self.miter.xag;
        self.blocks.resize(xag.num_nodes(), Block::default());
        self.counterexamples.drain_into(&mut self.blocks[1..=xag.num_inputs()], &mut self.rng);
        self.signatures.absorb(xag, &mut self.blocks);
        self.witnesses.extend(self.miter.new_witnesses_in(&self.blocks, &mut self.is_refuted));
        self.classes.clear();
        for &node in &self.survivors {
            self.classes.entry(self.signatures.hash(node)).or_default().push(node);
        }
    }
}

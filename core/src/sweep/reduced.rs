//! The miter as the sweep has it: merged, hashed again, and cut down to what open outputs reach.

use rustc_hash::FxHashSet;

use super::patterns::{BLOCK_WORDS, Block, Witness};
use super::signatures::Signatures;
use crate::engine::{Obligation, Pair};
use crate::xag::{Classes, Gate, Lit, Membership, Node, Sides, Xag};

/// A pair that must be equal for an output to be proved. An output may have many.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) output: usize,
    pub(super) pair: Pair,
}

/// A proved equality, which replaces a node by an earlier literal.
#[derive(Clone, Copy)]
pub(super) struct Merge {
    pub(super) node: Node,
    pub(super) into: Lit,
}

impl Merge {
    pub(super) fn of(Pair(a, b): Pair) -> Merge {
        let (early, late) = (a.min(b), a.max(b));
        Merge { node: late.node(), into: early ^ late.is_complemented() }
    }

    pub(super) fn pair(self) -> Pair {
        Pair(self.into, self.node.lit())
    }
}

/// It keeps every input of the original in its place, so assignments need no translation.
pub(super) struct Reduced {
    pub(super) xag: Xag,
    pub(super) goals: Vec<Goal>,
    pub(super) signatures: Signatures,
    /// Nodes that stay although no goal reads them. They count as part of the circuit below them.
    pub(super) guides: Vec<Lit>,
    /// For each node, an equal literal of the miter that this one was cut from.
    origins: Vec<Lit>,
    /// For each node of the original, the equal literal here, unless no open goal needs it.
    images: Vec<Option<Lit>>,
}

impl Reduced {
    pub(super) fn new(miter: &Obligation, guides: &[Lit]) -> Reduced {
        let (xag, goals, guides, origins) = copy_reached(&miter.xag, &split_outputs(miter), guides);
        let images = invert(&origins, miter.xag.num_nodes());
        Reduced { signatures: Signatures::new(&xag), xag, goals, guides, origins, images }
    }

    /// The part that some goals reach. Its origins are literals of `self`.
    pub(super) fn region(&self, goals: &[Goal]) -> Reduced {
        let (xag, goals, guides, origins) = copy_reached(&self.xag, goals, &self.guides);
        Reduced {
            signatures: self.signatures.select(&origins),
            xag,
            goals,
            guides,
            origins,
            images: Vec::new(),
        }
    }

    /// Which of the two circuits each node belongs to.
    pub(super) fn membership(&self) -> Membership {
        let mut sides = Sides::new(&self.xag);
        for goal in self.goals.iter().rev() {
            sides.add(goal.pair.sides());
        }
        self.guides.iter().for_each(|&guide| _ = sides.add([guide, Lit::FALSE]));
        sides.into_membership()
    }

    pub(super) fn image_of(&self, original: Lit) -> Option<Lit> {
        Some((*self.images.get(original.node().index())?)? ^ original.is_complemented())
    }

    pub(super) fn origin_of(&self, lit: Lit) -> Lit {
        lit.through(&self.origins)
    }

    pub(super) fn origins_of(&self, pair: Pair) -> Pair {
        pair.through(&self.origins)
    }

    pub(super) fn goal_pairs(&self) -> Vec<Pair> {
        self.goals.iter().map(|goal| goal.pair).collect()
    }

    /// Each candidate with the first node of its class, and the goals; no pair twice.
    pub(super) fn open_pairs(&self) -> Vec<Pair> {
        let classes = self.signatures.classes();
        let candidates =
            classes.iter().flat_map(|class| class[1..].iter().map(|&lit| Pair(class[0], lit)));
        let mut pairs: Vec<Pair> =
            candidates.chain(self.goal_pairs()).map(|pair| Merge::of(pair).pair()).collect();
        pairs.sort_unstable_by_key(|pair| (pair.1, pair.0));
        pairs.dedup();
        pairs
    }

    /// Refines the classes by the patterns that `blocks` holds for the inputs.
    pub(super) fn absorb(&mut self, blocks: &mut [Block]) -> Vec<Witness> {
        self.signatures.absorb(&self.xag, blocks);
        self.new_witnesses_in(blocks, &mut vec![false; self.goals.len()])
    }

    /// The words of these simulated blocks in which a goal differs that is not marked yet. It is then marked.
    pub(super) fn new_witnesses_in(
        &self,
        blocks: &[Block],
        is_refuted: &mut [bool],
    ) -> Vec<Witness> {
        let mut is_witness = [false; BLOCK_WORDS];
        for (goal, is_refuted) in
            self.goals.iter().zip(is_refuted).filter(|(_, is_refuted)| !**is_refuted)
        {
            let side = |lit: Lit, word: usize| blocks[lit.node().index()][word] ^ lit.mask();
            let differs = |&word: &usize| side(goal.pair.0, word) != side(goal.pair.1, word);
            if let Some(word) = (0..BLOCK_WORDS).find(differs) {
                (is_witness[word], *is_refuted) = (true, true);
            }
        }
        let inputs = &blocks[1..=self.xag.num_inputs()];
        let witness = |word: usize| inputs.iter().map(|block| block[word]).collect();
        (0..BLOCK_WORDS).filter(|&word| is_witness[word]).map(witness).collect()
    }

    /// Rebuilds the graph with the merges made, and drops the goals that they settle.
    pub(super) fn merge(&mut self, merges: &[Merge]) {
        // Two merges of one node also make its two targets equal, so join whole classes.
        let mut classes = Classes::new(self.xag.num_nodes());
        merges.iter().for_each(|merge| classes.join(merge.node.lit(), merge.into));
        let mut merged = Xag::new(self.xag.num_inputs());
        let mut map: Vec<Lit> = merged.nodes().map(Node::lit).collect();
        let mut sources = map.clone();
        for gate in self.xag.gates() {
            let target = classes.find(gate.lit());
            let copy = if target.node() == gate {
                merged.copy_gate(&self.xag, gate, &map)
            } else {
                target.through(&map)
            };
            sources.resize(merged.num_nodes(), gate.lit() ^ copy.is_complemented());
            map.push(copy);
        }
        merged.shrink();
        let goals = self.goals.iter().map(|goal| Goal { pair: goal.pair.through(&map), ..*goal });
        let guides = Vec::from_iter(self.guides.iter().map(|guide| guide.through(&map)));
        let (xag, goals, guides, kept) =
            copy_reached(&merged, &split_goals(&merged, goals), &guides);
        let copies = invert(&kept, merged.num_nodes());
        for image in &mut self.images {
            let lit = image.map(|lit| lit.through(&map));
            *image = lit.and_then(|lit| Some(copies[lit.node().index()]? ^ lit.is_complemented()));
        }
        let sources: Vec<Lit> = kept.iter().map(|lit| lit.through(&sources)).collect();
        self.signatures = self.signatures.select(&sources);
        self.origins = sources.iter().map(|&lit| self.origin_of(lit)).collect();
        (self.xag, self.goals, self.guides) = (xag, goals, guides);
    }
}

/// For each of `nodes` nodes, the literal whose source it is.
fn invert(sources: &[Lit], nodes: usize) -> Vec<Option<Lit>> {
    let mut copies = vec![None; nodes];
    for (index, source) in sources.iter().enumerate() {
        copies[source.node().index()] =
            Some(Node::from_index(index).lit() ^ source.is_complemented());
    }
    copies
}

/// The miter's pairs with their comparators taken off.
pub(super) fn split_outputs(miter: &Obligation) -> Vec<Goal> {
    split_goals(
        &miter.xag,
        miter.pairs.iter().enumerate().map(|(output, &pair)| Goal { output, pair }),
    )
}

/// The same, with those that are equal as they stand.
pub(super) fn compared_pairs(miter: &Obligation) -> impl Iterator<Item = Pair> {
    let goals = miter.pairs.iter().enumerate().map(|(output, &pair)| Goal { output, pair });
    let mut goals = Vec::from_iter(
        split_outputs(miter).into_iter().chain(goals.filter(|goal| goal.pair.0 == goal.pair.1)),
    );
    goals.sort_by_key(|goal| goal.output);
    goals.into_iter().map(|goal| goal.pair)
}

/// Takes the comparator off each output: an OR is 0 if its fan-ins are, an XOR if they are equal.
fn split_goals(xag: &Xag, goals: impl Iterator<Item = Goal>) -> Vec<Goal> {
    let mut split = Vec::new();
    // Outputs that share one deep OR would each walk all of it, so bound the total.
    let mut splits_left = 2 * xag.num_nodes();
    for Goal { output, pair } in goals {
        let mut seen = FxHashSet::default();
        let mut pending = vec![pair];
        while let Some(Pair(a, b)) = pending.pop() {
            let zero = a.max(b) ^ (a.min(b) == Lit::TRUE);
            let may_split = a.min(b).is_constant() && splits_left > 0;
            match xag.gate(zero.node()) {
                _ if a == b || may_split && !seen.insert(zero) => {}
                Gate::And(x, y) if may_split && zero.is_complemented() => {
                    splits_left -= 1;
                    pending.extend([Pair(Lit::TRUE, y), Pair(Lit::TRUE, x)]);
                }
                Gate::Xor(x, y) if may_split => pending.push(Pair(x, y ^ zero.is_complemented())),
                _ => split.push(Goal { output, pair: Pair(a, b) }),
            }
        }
    }
    split
}

/// The gates that the goals and the guides reach, those in that copy, and each copied node's source.
fn copy_reached(xag: &Xag, goals: &[Goal], guides: &[Lit]) -> (Xag, Vec<Goal>, Vec<Lit>, Vec<Lit>) {
    let sides = goals.iter().flat_map(|goal| goal.pair.sides());
    let reached = xag.reached_from(sides.chain(guides.iter().copied()));
    let (mut copy, map, sources) = copy_gates(xag, |gate| reached[gate.index()]);
    copy.shrink();
    let goals = goals.iter().map(|goal| Goal { pair: goal.pair.through(&map), ..*goal });
    (copy, goals.collect(), guides.iter().map(|guide| guide.through(&map)).collect(), sources)
}

/// A copy of some gates, which include their fan-ins. With it come where each node has gone, and the
/// source of each node of the copy.
pub(super) fn copy_gates(xag: &Xag, is_kept: impl Fn(Node) -> bool) -> (Xag, Vec<Lit>, Vec<Lit>) {
    let mut copy = Xag::new(xag.num_inputs());
    copy.reserve(xag.gates().filter(|&gate| is_kept(gate)).count());
    let mut sources: Vec<Lit> = copy.nodes().map(Node::lit).collect();
    let mut map = sources.clone();
    map.resize(xag.num_nodes(), Lit::FALSE);
    for gate in xag.gates().filter(|&gate| is_kept(gate)) {
        let lit = copy.copy_gate(xag, gate, &map);
        sources.resize(copy.num_nodes(), gate.lit() ^ lit.is_complemented());
        map[gate.index()] = lit;
    }
    (copy, map, sources)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle::{brute_force, random_obligation};
    use crate::xag::LANE_PATTERNS;

    /// Two outputs that compare as a miter file does, in both polarities, and then the plain pairs.
    fn with_comparators(seed: u64) -> Obligation {
        let Obligation { mut xag, mut pairs, .. } =
            random_obligation(seed, LANE_PATTERNS.len(), 30);
        let differences = Vec::from_iter(pairs.iter().map(|pair| xag.xor(pair.0, pair.1)));
        let any = differences.iter().fold(Lit::FALSE, |any, &one| xag.or(any, one));
        let all = differences.iter().fold(Lit::TRUE, |all, &one| xag.and(all, one));
        pairs.extend([Pair(any, Lit::FALSE), Pair(Lit::TRUE, !any), Pair(Lit::FALSE, all)]);
        pairs.extend(differences.iter().map(|&one| Pair(one, Lit::TRUE)));
        Obligation::new(xag, pairs)
    }

    fn tables(xag: &Xag) -> Vec<u64> {
        xag.simulate(&LANE_PATTERNS[..xag.num_inputs()])
    }

    #[test]
    fn true_merges_change_no_output_and_no_correspondence() {
        for seed in 0..200 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let miter = with_comparators(seed);
            let (expected, original) = (brute_force(&miter), tables(&miter.xag));
            let mut reduced = Reduced::new(&miter, &[]);
            for is_last in [false, false, true] {
                let own = tables(&reduced.xag);
                let lits = || reduced.xag.nodes().flat_map(|node| [node.lit(), !node.lit()]);
                for lit in lits() {
                    assert_eq!(reduced.origin_of(lit).word(&original), lit.word(&own), "{seed}");
                    assert_eq!(reduced.image_of(reduced.origin_of(lit)), Some(lit), "{seed}");
                }
                for node in miter.xag.nodes() {
                    let image = reduced.image_of(node.lit()).map(|image| image.word(&own));
                    assert!(image.is_none_or(|table| table == original[node.index()]), "{seed}");
                }
                let differs = |Pair(a, b): Pair| a.word(&own) != b.word(&own);
                let fails = |at| reduced.goals.iter().any(|g| g.output == at && differs(g.pair));
                assert!((0..expected.len()).all(|at| fails(at) != expected[at]), "{seed}");

                let all_pairs = lits().flat_map(|a| lits().map(move |b| Pair(a, b)));
                let equal = all_pairs.filter(|&pair| pair.0 != pair.1 && !differs(pair));
                let merges =
                    Vec::from_iter(equal.filter(|_| is_last || rng.u8(..8) == 0).map(Merge::of));
                assert!(merges.iter().all(|merge| !differs(merge.pair())), "{seed}");
                reduced.merge(&merges);
            }
            let is_open = |at| reduced.goals.iter().any(|goal| goal.output == at);
            assert!((0..expected.len()).all(|at| is_open(at) != expected[at]), "{seed}");
        }
    }

    #[test]
    fn a_comparator_is_taken_apart_into_its_pairs() {
        let mut xag = Xag::new(4);
        let [a, b, c, d] = [0, 1, 2, 3].map(|position| xag.input(position));
        let (first, second) = (xag.xor(a, b), xag.xor(c, !d));
        let any = xag.or(first, second);
        let miter = Obligation::new(xag, vec![Pair(c, c), Pair(any, Lit::FALSE)]);
        assert!(compared_pairs(&miter).eq([Pair(c, c), Pair(a, b), Pair(c, !d)]));
    }
}

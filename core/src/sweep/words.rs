//! The turn of the word-level engines.
//!
//! They find their own structure, so they get all candidates at once. And they get the logic as it
//! was written, because a merge inside an adder tree tears its cells apart. Merges serve them in
//! another way: the nodes where the two circuits part become free variables, so that operands
//! computed by other logic look like inputs.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::dispatch::{Harvest, Order, Request};
use super::reduced::{Merge, compared_pairs};
use super::signatures::Signatures;
use super::trail::Offer;
use super::{Progress, Sweep, patterns};
use crate::certificate::Evidence;
use crate::engine::{Family, Obligation, Pair};
use crate::schedule::{Plan, Share};
use crate::xag::{Lit, Node, Xag, narrowest_cut};

/// In a class up to this size every two members are offered as a pair; in a larger one, each
/// member with the head.
const SMALL_CLASS: usize = 8;
/// How far below the parting of the circuits operands are looked for, besides all the way down.
const NEAR_DEPTH: u32 = 6;
const MOST_OPERAND_BITS: usize = 4096;
/// The same logic is offered again only with this many times the effort.
const RETRY_FACTOR: f64 = 4.0;
/// Looking for words costs time even where there are none. After a few failures, further ones may
/// take only this part of the time that the rest of the sweep has had.
const FREE_FAILURES: usize = 2;
const WASTE_SHARE: f64 = 0.2;
const FAR_BELOW: u32 = 6;
const UNMATCHED_SHARE: f64 = 0.1;
/// An offer may lose this many times what it takes if all goes well, even in the first round.
const LEAST_SLACK: f64 = 1.5;

/// An offer that did not end the proof.
pub(super) struct Attempt {
    /// The nodes of the original that were its inputs.
    cut: Vec<Node>,
    effort: f64,
    seconds: f64,
    progress: Progress,
}

impl Sweep<'_> {
    /// Whether much of the logic lies far below any candidate that joins the circuits, as the adder trees of different
    /// products do. The candidates on top are then hard one by one, and a cheap pass would only
    /// lose time on them.
    pub(super) fn has_unmatched_bulk(&self) -> bool {
        let xag = &self.miter.xag;
        let mut distances = vec![u32::MAX; xag.num_nodes()];
        let circuits = self.miter.membership();
        for (node, head) in xag.nodes().zip(self.miter.signatures.heads()) {
            if circuits.joins([node.lit(), head.lit()]) {
                (distances[node.index()], distances[head.index()]) = (0, 0);
            }
        }
        spread_downwards(xag, &mut distances);
        let far = xag.gates().filter(|gate| distances[gate.index()] >= FAR_BELOW).count();
        far as f64 > UNMATCHED_SHARE * xag.num_gates() as f64
    }

    pub(super) async fn prove_words(&mut self) -> Progress {
        let mut progress = Progress::Stuck;
        if self.is_over() || self.host.registry.of_family(Family::Word).is_none() {
            return progress;
        }
        let whole = self.request(self.miter.goals.iter().map(|goal| goal.pair).collect());
        let Some(share) = self.best_word_engine(&whole.obligation) else {
            return progress;
        };
        // A checker follows a word far sooner than it repeats an enumeration.
        if self.trail.is_none()
            && self.all_goals().is_some_and(|(_, to_enumerate)| to_enumerate < share.seconds)
        {
            return Progress::NeedsEffort;
        }
        for cut in self.operand_cuts() {
            let origins: Vec<Node> =
                cut.iter().map(|node| self.miter.origin_of(node.lit()).node()).collect();
            let earlier = self.word_attempts.iter().rfind(|attempt| attempt.cut == origins);
            progress = progress.max(match earlier {
                Some(attempt) if attempt.progress == Progress::Stuck => Progress::Stuck,
                Some(attempt)
                    if attempt.progress != Progress::Made
                        && self.effort < RETRY_FACTOR * attempt.effort =>
                {
                    Progress::NeedsEffort
                }
                _ if self.has_wasted_enough() => Progress::NeedsEffort,
                _ => {
                    let (progress, seconds) = self.offer(cut).await;
                    let attempt = Attempt { cut: origins, effort: self.effort, seconds, progress };
                    self.word_attempts.push(attempt);
                    progress
                }
            });
            // The other cuts are nodes of a miter that has now been rebuilt.
            if progress == Progress::Made {
                break;
            }
        }
        progress
    }

    fn has_wasted_enough(&self) -> bool {
        let failed = self.word_attempts.iter().filter(|attempt| attempt.progress != Progress::Made);
        let wasted: f64 = failed.skip(FREE_FAILURES).map(|attempt| attempt.seconds).sum();
        wasted > WASTE_SHARE * self.spent
    }

    fn best_word_engine(&self, obligation: &Obligation) -> Option<Share> {
        let engines = self.host.registry.of_families(&[Family::Word]);
        let shares = engines.engines().iter().filter_map(|engine| {
            let seconds = engine.estimate(obligation)?;
            Some(Share { engine: engine.name().to_owned(), seconds, threads: self.host.threads })
        });
        shares.min_by(|a, b| a.seconds.total_cmp(&b.seconds))
    }

    /// What came of it, and the nominal seconds that it was expected to take.
    async fn offer(&mut self, cut: Vec<Node>) -> (Progress, f64) {
        let (request, stand_ins) = self.written_above(&cut);
        let share = self.best_word_engine(&request.obligation);
        let Some(share) = share.filter(|_| request.pairs.iter().any(|pair| pair.0 != pair.1))
        else {
            return (Progress::Stuck, 0.0);
        };
        let seconds = share.seconds;
        let plan = Plan { shares: vec![share], ..Plan::default() };
        let mut orders = [self.order(request, plan, self.effort + LEAST_SLACK * seconds)];
        orders[0].job.evidence = self.trail.as_ref().map(|_| Evidence::default());
        let mut harvest = Harvest::default();
        let progress = self.send(&orders, &mut harvest).await[0];
        let [Order { request, job, .. }] = orders;
        if let Some((trail, evidence)) = self.trail.as_mut().zip(job.evidence)
            && !harvest.merges.is_empty()
        {
            let origin = |node: &Node| self.miter.origin_of(node.lit());
            trail.current.offer = Some(Offer {
                cut: cut.iter().map(origin).collect(),
                stand_ins,
                inputs: request.leaves.iter().map(origin).collect(),
                obligation: request.obligation,
                proofs: evidence.take(),
            });
        }
        self.apply(harvest);
        (progress, seconds)
    }

    /// Sets of nodes that the unmerged logic may be a low-degree function of.
    fn operand_cuts(&mut self) -> Vec<Vec<Node>> {
        let xag = &self.miter.xag;
        let sides = self.miter.membership();
        let is_own = |node: Node| xag.is_gate(node) && sides.is_exclusive(node);
        let read = xag.gates().filter(|&gate| is_own(gate)).flat_map(|gate| xag.fanins(gate));
        let mut parting: Vec<Node> = read.map(Lit::node).filter(|&node| !is_own(node)).collect();
        parting.sort_unstable();
        parting.dedup();
        let mut distances = vec![u32::MAX; xag.num_nodes()];
        parting.iter().for_each(|node| distances[node.index()] = 0);
        spread_downwards(xag, &mut distances);
        let near = narrowest_cut(
            xag,
            &parting,
            |node| distances[node.index()] >= NEAR_DEPTH,
            MOST_OPERAND_BITS,
        );
        let narrowest = narrowest_cut(xag, &parting, |_| false, MOST_OPERAND_BITS);
        // A cut of inputs alone is as good as all inputs, and all inputs stay the same cut.
        let inputs: Vec<Node> = xag.inputs().map(Lit::node).collect();
        let or_inputs = |cut: Vec<Node>| {
            if cut.iter().any(|&node| xag.is_gate(node)) { cut } else { inputs.clone() }
        };
        // Logic that computes operands narrows the cut. Without that, it is likelier a recoding.
        let narrowest = narrowest.map(or_inputs);
        let narrower = narrowest.clone().filter(|cut| cut.len() < inputs.len());
        let mut cuts: Vec<Vec<Node>> = Vec::new();
        for cut in
            [narrower, Some(inputs.clone()), narrowest, near.map(or_inputs)].into_iter().flatten()
        {
            if !cuts.contains(&cut) {
                cuts.push(cut);
            }
        }
        cuts
    }

    /// The gates of the original that `cut` determines, and the pairs among them that look equal.
    /// With them comes what stands in for each node that was replaced rather than copied.
    fn written_above(&mut self, cut: &[Node]) -> (Request, Vec<(Node, Lit)>) {
        let original = &self.original.xag;
        let outputs: Vec<Pair> = compared_pairs(self.original).collect();
        let needed = original.reached_from(outputs.iter().flat_map(|pair| pair.sides()));
        let mut xag = Xag::new(cut.len());
        let mut map: Vec<Lit> = Vec::with_capacity(original.num_nodes());
        let mut is_copied: Vec<bool> = Vec::with_capacity(original.num_nodes());
        // For each node of the copy, what the miter has for it.
        let mut images: Vec<Option<Lit>> =
            [Node::CONSTANT].iter().chain(cut).map(|node| Some(node.lit())).collect();
        let mut stand_ins = Vec::new();
        for node in original.nodes() {
            let image = self.miter.image_of(node.lit());
            let input = image.and_then(|image| {
                Some(xag.input(cut.binary_search(&image.node()).ok()?) ^ image.is_complemented())
            });
            let is_determined = original.is_gate(node)
                && needed[node.index()]
                && original.fanins(node).iter().all(|fanin| is_copied[fanin.node().index()]);
            // A gate that merely equals a primary input is kept, with the cell that it is part of.
            let is_merged_gate = image.is_some_and(|image| self.miter.xag.is_gate(image.node()));
            let stand_in = match input {
                Some(input) if is_merged_gate || !is_determined => Some(input),
                _ => image.filter(|image| image.is_constant() && !is_determined),
            };
            stand_ins.extend(stand_in.map(|other| (node, other)));
            let copy =
                stand_in.or_else(|| is_determined.then(|| xag.copy_gate(original, node, &map)));
            if let Some(copy) = copy {
                images.resize(xag.num_nodes(), None);
                let known = &mut images[copy.node().index()];
                *known = known.or(image.map(|image| image ^ copy.is_complemented()));
            }
            is_copied.push(copy.is_some());
            map.push(copy.unwrap_or_default());
        }
        let outputs = outputs
            .iter()
            .filter(|pair| pair.sides().iter().all(|side| is_copied[side.node().index()]));
        let signatures = patterns::simulate_afresh(&xag, &mut self.rng);
        let pairs = offered_pairs(outputs.map(|pair| pair.through(&map)), &signatures);
        let image = |lit: Lit| Some(images[lit.node().index()]? ^ lit.is_complemented());
        let in_miter = |pair: &Pair| {
            image(pair.0)
                .zip(image(pair.1))
                .map_or(Pair(Lit::FALSE, Lit::FALSE), |(a, b)| Pair(a, b))
        };
        let roots: Vec<Lit> = pairs.iter().flat_map(|pair| pair.sides()).collect();
        let cone = xag.cone(&roots);
        let place = |bit: Lit| is_copied.get(bit.node().index())?.then(|| bit.through(&map));
        let (operators, walker) = (&self.original.operators, &mut self.walker);
        let request = Request {
            pairs: pairs.iter().map(in_miter).collect(),
            leaves: cone.leaves.iter().map(|leaf| cut[leaf.index() - 1]).collect(),
            obligation: Arc::new(Obligation::with_operators(
                cone,
                (&xag, &roots),
                operators,
                place,
                walker,
            )),
        };
        (request, stand_ins)
    }
}

/// Makes each node's distance at most one more than that of its readers.
fn spread_downwards(xag: &Xag, distances: &mut [u32]) {
    for gate in xag.gates().rev() {
        let through_gate = distances[gate.index()].saturating_add(1);
        for fanin in xag.fanins(gate) {
            let distance = &mut distances[fanin.node().index()];
            *distance = through_gate.min(*distance);
        }
    }
}

/// The outputs that look equal, in their order, and then the candidates. An output that both
/// circuits spell alike needs no proof, but may be a low bit of a word.
fn offered_pairs(outputs: impl Iterator<Item = Pair>, signatures: &Signatures) -> Vec<Pair> {
    let looks_equal = |Pair(a, b): &Pair| signatures.hash(a.node()) == signatures.hash(b.node());
    let is_constant = |pair: &Pair| pair.sides().iter().all(|side| side.is_constant());
    let mut pairs: Vec<Pair> =
        outputs.filter(|pair| looks_equal(pair) && !is_constant(pair)).collect();
    for class in signatures.classes() {
        let heads = if class.len() <= SMALL_CLASS { class.len() } else { 1 };
        for (position, &head) in class.iter().enumerate().take(heads) {
            pairs.extend(class[position + 1..].iter().map(|&member| Pair(head, member)));
        }
    }
    let mut seen = FxHashSet::default();
    pairs.retain(|&pair| seen.insert(Merge::of(pair).pair()));
    pairs
}

//! One thread's pass in topological order, which settles the cheap pairs on the spot.
//!
//! The pass builds a copy of the miter as it goes, with each proved node replaced at once. So
//! hashing catches the pairs whose fan-ins have merged, and the solver sees only the small
//! difference that is left between two cones.
//!
//! The copy only grows. When the [board](super::board) sends a thread back, it maps the nodes
//! afresh, and all that its solver has learnt about the copy stays true.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::board::{Fate, Seat};
use super::candidates::Candidates;
use super::comparator::{Comparator, Cost, Importance};
use super::guards::Guards;
use crate::engine::{Finding, Pair};
use crate::stop::Stop;
use crate::sweep::bound::Graph;
use crate::sweep::patterns::Witness;
use crate::sweep::reduced::{Merge, Reduced};
use crate::sweep::signatures::Signatures;
use crate::xag::{Lit, Membership, Node, Xag};

/// The name that stands for hashing where an engine's name is expected.
const STRUCTURE: Prover = Prover { name: "structure", rows: (0, 0) };

#[derive(Clone, Copy)]
pub(super) struct Prover<'e> {
    /// That of an engine.
    pub name: &'e str,
    /// The first of the rows whose bounds it has relied on, and the one after the last.
    pub rows: (u32, u32),
}

/// What a pass found, in the terms of the miter that it ran on.
#[derive(Default)]
pub(super) struct Findings<'e> {
    /// In the order of their nodes.
    pub merges: Vec<(Merge, Prover<'e>)>,
    /// The pairs that a solver has told apart, each with the later node second.
    pub refined: Vec<Pair>,
    pub witnesses: Vec<Witness>,
    pub cost: Cost,
}

/// What all threads know about a miter before they start.
pub(super) struct Survey<'a> {
    miter: &'a Reduced,
    is_candidate: Vec<bool>,
    circuits: Membership,
}

impl<'a> Survey<'a> {
    pub(super) fn of(miter: &'a Reduced) -> Survey<'a> {
        let mut is_candidate = vec![false; miter.xag.num_nodes()];
        for (index, head) in miter.signatures.heads().into_iter().enumerate() {
            if head.index() != index {
                (is_candidate[index], is_candidate[head.index()]) = (true, true);
            }
        }
        Survey { miter, is_candidate, circuits: miter.membership() }
    }
}

/// What a pass works with, and when it ends.
pub(super) struct Setup<'a, 'e> {
    /// Without one, only hashing merges.
    pub comparator: Option<Comparator<'a, 'e>>,
    pub guards: Option<&'a Guards<'a>>,
    /// Its place at the board, if it shares the miter with other threads.
    pub seat: Option<Seat<'a>>,
    /// How many earlier nodes of its class a node is compared with before it is left open.
    pub partners: usize,
    /// Shared by the passes that run side by side.
    pub stop: Stop,
    /// Whether the first pattern that refutes a goal ends all passes.
    pub ends_at_witness: bool,
}

pub(super) struct Pass<'a, 'e> {
    survey: &'a Survey<'a>,
    setup: Setup<'a, 'e>,
    copy: Xag,
    /// Where each visited node of the miter went.
    map: Vec<Lit>,
    /// For each node of the copy, the first visited literal of the miter that was built there.
    owners: Vec<Option<Lit>>,
    /// The gates of the copy that have an owner, in the order of their owners.
    owned: Vec<Node>,
    /// For each of those, whether its cone has a joining pair that was left open.
    is_blocked: Vec<bool>,
    /// The pairs of the copy that have been proved or left open, for a thread that may be sent back.
    tried: FxHashMap<Pair, (bool, Importance, Prover<'e>)>,
    candidates: Candidates<'a>,
    found: Findings<'e>,
}

impl<'a, 'e> Pass<'a, 'e> {
    /// What the pass found, and the miter's signatures after its counterexamples.
    pub(super) fn run(
        survey: &'a Survey<'a>,
        setup: Setup<'a, 'e>,
        rng: Rng,
    ) -> (Findings<'e>, Signatures) {
        let (xag, mut pass) = (&survey.miter.xag, Pass::new(survey, setup, rng));
        let mut is_cut_short = false;
        let unfinished = loop {
            pass.catch_up();
            let next = (pass.map.len() < xag.num_nodes()).then(|| Node::from_index(pass.map.len()));
            match next {
                Some(node)
                    if (is_cut_short || node.index() % 16 == 0)
                        && pass.setup.stop.is_requested() =>
                {
                    break next;
                }
                Some(node) => is_cut_short = pass.visit(node).is_none(),
                None if pass.setup.seat.as_ref().is_some_and(Seat::wait) => {}
                None => break None,
            }
        };
        pass.setup.seat.into_iter().for_each(|seat| seat.leave(unfinished));
        pass.candidates.flush();
        let Candidates { signatures, witnesses, .. } = pass.candidates;
        let cost = pass.setup.comparator.map(|comparator| comparator.cost()).unwrap_or_default();
        // A pair may have differed only under a guess that was wrong.
        pass.found
            .refined
            .retain(|pair| signatures.hash(pair.0.node()) != signatures.hash(pair.1.node()));
        (Findings { witnesses, cost, ..pass.found }, signatures)
    }

    fn new(survey: &'a Survey<'a>, setup: Setup<'a, 'e>, rng: Rng) -> Self {
        let mut copy = Xag::new(survey.miter.xag.num_inputs());
        copy.reserve(survey.miter.xag.num_gates());
        let mut candidates = Candidates::new(survey.miter, rng);
        copy.nodes()
            .filter(|node| survey.is_candidate[node.index()])
            .for_each(|node| candidates.keep(node));
        Pass {
            map: copy.nodes().map(Node::lit).collect(),
            owners: copy.nodes().map(|node| Some(node.lit())).collect(),
            owned: Vec::new(),
            is_blocked: vec![false; copy.num_nodes()],
            tried: FxHashMap::default(),
            found: Findings::default(),
            survey,
            setup,
            copy,
            candidates,
        }
    }

    /// Takes in what the other threads have found, and goes back to the first guess that was wrong.
    fn catch_up(&mut self) {
        let Some(seat) = &mut self.setup.seat else { return };
        let (revised, cubes) = seat.catch_up();
        if let Some(first) = revised.filter(|node| node.index() < self.map.len()) {
            let is_undone = |owner: Option<Lit>| owner.is_some_and(|owner| owner.node() >= first);
            while let Some(gate) = self.owned.pop_if(|gate| is_undone(self.owners[gate.index()])) {
                self.owners[gate.index()] = None;
            }
            while self.found.merges.pop_if(|(merge, _)| merge.node >= first).is_some() {}
            self.candidates.forget_from(first);
            self.map.truncate(first.index());
        }
        cubes.iter().for_each(|cube| self.refine(cube));
    }

    fn refine(&mut self, cube: &[Lit]) {
        self.candidates.refine(cube);
        if self.setup.ends_at_witness && !self.candidates.witnesses.is_empty() {
            self.setup.stop.request();
        }
    }

    /// Gives up if the pass has been stopped, or if the thread is about to be sent back.
    fn visit(&mut self, node: Node) -> Option<()> {
        let built = self.copy.copy_gate(&self.survey.miter.xag, node, &self.map);
        let (at, is_candidate) = (built.node().index(), self.survey.is_candidate[node.index()]);
        self.owners.resize(self.copy.num_nodes(), None);
        self.is_blocked.resize(self.copy.num_nodes(), false);
        let seat = self.setup.seat.as_ref();
        let posted = |seat: Option<&Seat<'_>>| seat.filter(|_| is_candidate)?.look_up(node);
        let is_own = |seat: Option<&Seat<'_>>| matches!(posted(seat), Some((true, _)));
        let (fate, prover) = if let Some(owner) = self.owners[at] {
            let is_reported = seat.is_none_or(Seat::is_first) || is_own(seat);
            (Fate::Merges(owner ^ built.is_complemented()), is_reported.then_some(STRUCTURE))
        } else {
            let fanins = self.copy.fanins(built.node());
            self.is_blocked[at] = fanins.iter().any(|fanin| self.is_blocked[fanin.node().index()]);
            let outcome = match posted(seat) {
                Some((false, fate)) => (fate, None),
                _ if is_candidate => self.find_equal(node, built)?,
                _ => (Fate::Stays, None),
            };
            self.owners[at] = Some(node.lit() ^ built.is_complemented());
            self.owned.push(built.node());
            outcome
        };
        if let Some(seat) = self.setup.seat.as_ref().filter(|&seat| is_own(Some(seat))) {
            seat.post(node, fate).expect("a claim is never lost");
        }
        if let Fate::Merges(into) = fate {
            let equal = into.through(&self.map);
            let owner = self.owners[equal.node().index()].expect("only copies are merged");
            let merge = Merge { node, into: owner ^ equal.is_complemented() };
            self.found.merges.extend(prover.map(|prover| (merge, prover)));
            self.map.push(equal);
        } else {
            self.is_blocked[at] |= fate == Fate::Blocks;
            self.map.push(built);
            if is_candidate {
                self.candidates.keep(node);
            }
        }
        Some(())
    }

    /// Compares `built`, the copy of `node`, with earlier nodes. If it merges and this thread has
    /// proved that, the prover comes with its fate.
    fn find_equal(&mut self, node: Node, built: Lit) -> Option<(Fate, Option<Prover<'e>>)> {
        let member = self.candidates.signatures.normal(node);
        let own = built ^ member.is_complemented();
        let (mut left_open, mut fate) = (Vec::new(), Fate::Stays);
        while left_open.len() < self.setup.partners
            && let Some(partner) =
                self.candidates.next_partner((member, own), (&self.copy, &self.map), &left_open)
        {
            let other = partner.through(&self.map);
            let is_blocked = [other, own].iter().any(|side| self.is_blocked[side.node().index()]);
            // Both circuits are to be merged into the guides.
            let is_joining =
                self.survey.circuits.joins([partner, member]) || self.setup.guards.is_some();
            if !is_joining && !left_open.is_empty() {
                left_open.push(other);
                continue;
            }
            let mut importance = match (is_blocked, is_joining) {
                (true, _) => Importance::Blocked,
                (false, true) if self.candidates.is_goal(Pair(partner, member)) => Importance::Goal,
                (false, true) => Importance::Joining,
                (false, false) => Importance::Internal,
            };
            let (pair, merged) =
                (Pair(other, own), Fate::Merges(partner ^ member.is_complemented()));
            let (finding, prover) = match self.tried.get(&pair) {
                Some(&(is_equal, earlier, prover)) => {
                    importance = earlier;
                    (if is_equal { Finding::Equal } else { Finding::Undecided }, prover)
                }
                None => {
                    // A pair seldom falls after one below or beside it has resisted.
                    let guess = match (is_blocked || fate == Fate::Blocks, is_joining) {
                        (false, _) => merged,
                        (true, true) => Fate::Blocks,
                        (true, false) => fate,
                    };
                    if let Some(Err(fate)) =
                        self.setup.seat.as_ref().map(|seat| seat.post(node, guess))
                    {
                        return Some((fate, None));
                    }
                    self.compare(node, pair, &mut importance)?
                }
            };
            if self.setup.seat.is_some() && !matches!(finding, Finding::Differ(_)) {
                self.tried.insert(pair, (finding == Finding::Equal, importance, prover));
            }
            match finding {
                Finding::Equal => return Some((merged, Some(prover))),
                Finding::Differ(cube) => {
                    self.found.refined.push(Pair(partner, member));
                    self.refine(&cube);
                    if let Some(seat) = &self.setup.seat {
                        seat.share(cube);
                    }
                }
                Finding::Undecided => {
                    left_open.push(other);
                    if is_joining && importance != Importance::Internal {
                        fate = Fate::Blocks;
                    }
                }
            }
        }
        Some((fate, None))
    }

    /// Compares two literals of the copy, under the bounds that `node` may rely on if it has to.
    fn compare(
        &mut self,
        node: Node,
        pair: Pair,
        importance: &mut Importance,
    ) -> Option<(Finding, Prover<'e>)> {
        let Some(comparator) = &mut self.setup.comparator else {
            return Some((Finding::Undecided, STRUCTURE));
        };
        let mut rows = (0, 0);
        let (finding, name) =
            comparator.compare(&mut self.copy, pair, importance, |copy, stop| {
                self.setup.seat.iter().for_each(|seat| seat.watch(node, stop.clone()));
                let guards = self.setup.guards?;
                let image =
                    |leaf: Lit| self.survey.miter.image_of(leaf).filter(|own| own.node() < node);
                rows = guards.of(node);
                let rows = &guards.rows[rows.0..rows.1];
                Some(copy.guarded(pair, rows, |leaf| Some(image(leaf)?.through(&self.map))))
            })?;
        Some((finding, Prover { name, rows: (rows.0 as u32, rows.1 as u32) }))
    }
}

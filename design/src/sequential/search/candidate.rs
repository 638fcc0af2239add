//! The strongest relation of a plan's shape that every state seen so far is in.
//!
//! It starts as the start state alone. States are drawn from it at random and stepped, and it is
//! weakened until it holds their successors too. That ends at an invariant, but for rare cases that
//! the prover has to find.

use fastlec_core::xag::Cone;
use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::{random_inputs, sparse};
use super::plan::Plan;
use super::rows::Rows;
use crate::replay::broadcast;
use crate::sequential::MAX_ROWS;
use crate::sequential::machine::Machine;
use crate::sequential::relation::{Relation, Tie};
use crate::sequential::start::Start;

/// The steps without news after which simulation has done what it can.
const PATIENCE: usize = 96;
/// A table that the plan can do without is given up sooner.
const MAX_OPTIONAL_ROWS: usize = 512;

/// Why a plan leads to no proof.
pub(super) enum Failure {
    /// A state in the relation tells the outputs apart, or breaks a function.
    Refuted,
    /// This table has too many rows.
    Overflow(usize),
}

/// A word for each bit of state, and the patterns in which that bit may be anything.
pub(super) type Sample = Vec<[u64; 2]>;

#[derive(Clone)]
pub(super) struct Candidate<'a> {
    machine: &'a Machine<'a>,
    start: &'a Start,
    plan: &'a Plan,
    /// Bits that have been equal but for their `phases`, the leader first. The first class is of
    /// those that have been constant, and may be empty.
    classes: Vec<Vec<usize>>,
    phases: Vec<bool>,
    tables: Vec<Rows>,
    /// For each side, its bits that hold functions, and the logic of those in the other design.
    functions: [(Vec<usize>, Cone); 2],
    starts: Vec<Vec<bool>>,
    /// The last successors, from which some patterns go on.
    latest: Vec<u64>,
    rng: Rng,
}

impl<'a> Candidate<'a> {
    pub fn new(
        machine: &'a Machine<'a>,
        start: &'a Start,
        plan: &'a Plan,
    ) -> Result<Self, Failure> {
        let mut is_apart = vec![false; machine.states.len()];
        let in_tables = plan.tables.iter().flat_map(|(bits, _)| bits);
        in_tables
            .chain(&plan.stages)
            .chain(plan.functions.iter().map(|(at, _)| at))
            .for_each(|&at| is_apart[at] = true);
        // A leader from the revised design leaves the gold one free to follow it where it has an x.
        let all = (0..is_apart.len()).filter(|&at| !is_apart[at]);
        let mut all: Vec<usize> = all.collect();
        all.sort_by_key(|&at| machine.states[at].side == 0);
        let functions = [0, 1].map(|side| {
            let own = plan.functions.iter().filter(|(at, _)| machine.states[*at].side == side);
            let (bits, roots): (Vec<usize>, Vec<_>) = own.copied().unzip();
            (bits, machine.designs[1 - side].xag.cone(&roots))
        });
        let mut candidate = Candidate {
            machine,
            start,
            plan,
            classes: vec![all],
            phases: plan.starts[0].clone(),
            tables: plan.tables.iter().map(|(bits, _)| Rows::new(bits)).collect(),
            functions,
            starts: Vec::new(),
            latest: Vec::new(),
            rng: Rng::with_seed(2),
        };
        for (filled, known) in plan.starts.iter().zip(&start.states) {
            let mut words: Vec<u64> = filled.iter().map(|&bit| broadcast(bit)).collect();
            for (at, word) in candidate.function_values(&words) {
                words[at] = known[at].map_or(word, broadcast);
            }
            candidate.starts.push(words.iter().map(|&word| word != 0).collect());
            candidate.admit(&words.iter().map(|&word| [word, 0]).collect(), !0)?;
        }
        Ok(candidate)
    }

    pub fn relation(&self) -> Relation {
        let mut ties = vec![Tie::Free; self.phases.len()];
        self.classes[0].iter().for_each(|&at| ties[at] = Tie::Constant(self.phases[at]));
        for (&leader, rest) in self.classes[1..].iter().filter_map(|class| class.split_first()) {
            rest.iter().for_each(|&at| {
                ties[at] = Tie::Copy(leader, self.phases[at] != self.phases[leader])
            });
        }
        self.plan.functions.iter().for_each(|&(at, lit)| ties[at] = Tie::Function(lit));
        let tables = self.tables.iter().map(|rows| rows.table.clone()).collect();
        Relation { ties, tables, depth: self.plan.depth, starts: self.starts.clone() }
    }

    /// Steps random states of the relation until nothing new comes of it.
    pub fn simulate(&mut self) -> Result<(), Failure> {
        let (machine, mut quiet) = (self.machine, 0);
        let mut words = vec![[0]; machine.xag.num_nodes()];
        for round in 0.. {
            // Long runs of ones or of zeros carry through counters and comparators.
            let word = move |rng: &mut Rng| match round % 8 {
                1 => sparse(rng, 3),
                2 => !sparse(rng, 3),
                3 => !sparse(rng, 6),
                _ => rng.u64(..),
            };
            let mut state = self.draw(word, if round % 8 < 4 { 0 } else { !0 });
            let (mut allowed, mut next) = (!0, Sample::new());
            for step in 0..=self.plan.depth {
                if step > 0 {
                    state = next.iter().map(|[bits, _]| *bits).collect();
                    self.tie(&mut state);
                }
                let inputs = random_inputs(machine, self.start, &mut self.rng, |rng| {
                    if round % 16 < 8 { rng.u64(..) } else { word(rng) }
                });
                words[1..].iter_mut().zip(inputs).for_each(|(own, word)| *own = [word]);
                machine
                    .states
                    .iter()
                    .zip(&state)
                    .for_each(|(own, &word)| words[own.stored.node().index()] = [word]);
                machine.xag.simulate_blocks(&mut words);
                allowed &= machine.allowed.word(words.as_flattened());
                next = machine
                    .states
                    .iter()
                    .map(|own| [own.next, own.dont_care].map(|lit| lit.word(words.as_flattened())))
                    .collect();
            }
            let flat = words.as_flattened();
            if machine
                .outputs
                .iter()
                .any(|pair| (pair.0.word(flat) ^ pair.1.word(flat)) & allowed != 0)
            {
                return Err(Failure::Refuted);
            }
            quiet = if self.admit(&next, allowed)? { 0 } else { quiet + 1 };
            if quiet == PATIENCE && self.admit_waiting() {
                quiet = 0;
            } else if quiet == PATIENCE {
                break;
            }
        }
        Ok(())
    }

    /// Deals with the states that a gold x has left without a row. Returns whether there was one.
    pub fn admit_waiting(&mut self) -> bool {
        self.tables.iter_mut().any(Rows::admit_waiting)
    }

    /// 64 states of the relation. Those in the `kept` patterns are the latest successors.
    fn draw(&mut self, word: impl Fn(&mut Rng) -> u64, kept: u64) -> Vec<u64> {
        let mut state: Vec<u64> =
            self.latest.iter().map(|&old| old & kept | word(&mut self.rng) & !kept).collect();
        for rows in &self.tables {
            let table = &rows.table;
            for lane in 0..64 {
                if kept >> lane & 1 == 0 || !rows.contains(rows.at(|at| state[at], lane)) {
                    let row = table.rows[self.rng.usize(..table.rows.len())];
                    for (column, &at) in table.states.iter().enumerate() {
                        state[at] = state[at] & !(1 << lane) | ((row >> column & 1) as u64) << lane;
                    }
                }
            }
        }
        self.tie(&mut state);
        state
    }

    /// Gives each tied bit its value.
    fn tie(&self, state: &mut [u64]) {
        for (number, class) in self.classes.iter().enumerate() {
            let leader = class.first().filter(|_| number > 0);
            let value = leader.map_or(0, |&leader| state[leader] ^ broadcast(self.phases[leader]));
            class.iter().for_each(|&at| state[at] = value ^ broadcast(self.phases[at]));
        }
        self.function_values(state).into_iter().for_each(|(at, word)| state[at] = word);
    }

    fn function_values(&self, state: &[u64]) -> Vec<(usize, u64)> {
        let mut values = Vec::new();
        for (side, (bits, cone)) in
            self.functions.iter().enumerate().filter(|(_, own)| !own.0.is_empty())
        {
            let (design, state_of) =
                (self.machine.designs[1 - side], &self.machine.state_of[1 - side]);
            let leaves = cone.leaves.iter().map(|leaf| {
                state_of[leaf.index() - 1 - design.inputs.len()].map_or(0, |at| state[at])
            });
            let words = cone.xag.simulate(&Vec::from_iter(leaves));
            values.extend(bits.iter().zip(&cone.roots).map(|(&at, root)| (at, root.word(&words))));
        }
        values
    }

    /// Weakens the relation until it holds the `valid` patterns, and returns whether it had to.
    pub fn admit(&mut self, sample: &Sample, valid: u64) -> Result<bool, Failure> {
        let size = |this: &Self| {
            (
                this.classes.len(),
                this.tables.iter().map(|rows| rows.table.rows.len()).sum::<usize>(),
            )
        };
        let before = size(self);
        for number in 0..before.0 {
            self.split(number, sample, valid);
        }
        for (number, rows) in self.tables.iter_mut().enumerate() {
            for lane in (0..64).filter(|lane| valid >> lane & 1 == 1) {
                rows.admit(rows.at(|at| sample[at][0], lane), rows.at(|at| sample[at][1], lane));
            }
            let is_optional = self.plan.tables[number].1;
            if rows.table.rows.len() > if is_optional { MAX_OPTIONAL_ROWS } else { MAX_ROWS } {
                return Err(Failure::Overflow(number));
            }
        }
        let mut state: Vec<u64> = sample.iter().map(|[bits, _]| *bits).collect();
        self.tie(&mut state);
        if self
            .plan
            .functions
            .iter()
            .any(|&(at, _)| (state[at] ^ sample[at][0]) & valid & !sample[at][1] != 0)
        {
            return Err(Failure::Refuted);
        }
        self.latest = state;
        Ok(before != size(self))
    }

    fn split(&mut self, number: usize, sample: &Sample, valid: u64) {
        let word = |at: usize| (sample[at][0] ^ broadcast(self.phases[at])) & valid;
        let first =
            self.classes[number].first().filter(|_| number > 0).map_or(0, |&leader| word(leader));
        let fits = |at: usize, value: u64| (word(at) ^ value) & !sample[at][1] == 0;
        if self.classes[number].iter().all(|&at| fits(at, first)) {
            return;
        }
        let members = std::mem::take(&mut self.classes[number]);
        let (mut values, mut by_value) = (vec![first], FxHashMap::from_iter([(first, number)]));
        for &at in &members {
            // With an x, a bit may fit several classes. Its namesake's is the likeliest.
            let partner = self.machine.states[at].partner.map(|partner| word(partner.state));
            let choices = partner
                .filter(|value| by_value.contains_key(value))
                .into_iter()
                .chain(values.iter().copied());
            let value = choices
                .take(if sample[at][1] == 0 { 0 } else { usize::MAX })
                .find(|&value| fits(at, value))
                .unwrap_or(word(at));
            let class = *by_value.entry(value).or_insert_with(|| {
                values.push(value);
                self.classes.push(Vec::new());
                self.classes.len() - 1
            });
            self.classes[class].push(at);
        }
    }

    /// Gives each pair of namesakes that is `chosen` a class of its own, unless it is the only such
    /// pair in one, and their followers go with them. Returns whether that changed anything.
    pub fn part_namesakes(&mut self, chosen: impl Fn(usize) -> bool) -> bool {
        let before = self.classes.len();
        for number in 0..before {
            let class = &self.classes[number];
            let members: FxHashSet<usize> =
                class.iter().copied().filter(|_| number == 0 || class.len() > 2).collect();
            let pair = |&at: &usize| {
                let partner = self
                    .machine
                    .named_partner(at)
                    .filter(|partner| members.contains(&partner.state))?;
                (self.machine.states[at].side == 1 && chosen(at)).then(|| vec![at, partner.state])
            };
            let mut pairs: Vec<Vec<usize>> =
                class.iter().filter_map(pair).skip(usize::from(number > 0)).collect();
            let places = pairs
                .iter()
                .enumerate()
                .flat_map(|(place, pair)| pair.iter().map(move |&at| (at, place)));
            let places: FxHashMap<usize, usize> = places.collect();
            for (at, leader) in self.plan.followers.iter().filter(|_| !places.is_empty()) {
                if let Some(&place) =
                    places.get(leader).filter(|_| members.contains(at) && !places.contains_key(at))
                {
                    pairs[place].push(*at);
                }
            }
            let gone: FxHashSet<usize> = pairs.iter().flatten().copied().collect();
            self.classes[number].retain(|at| !gone.contains(at));
            self.classes.extend(pairs);
        }
        self.classes.len() > before
    }

    /// Drops what may not be assumed about the bits that nothing sets. Returns whether there was any.
    pub fn make_fair(&mut self) -> bool {
        let (machine, start) = (self.machine, self.start);
        let has_parted = self.part_namesakes(|at| !start.is_set(machine, at));
        let is_unfair =
            |at: &mut usize| machine.states[*at].side == 1 && !start.is_set(machine, *at);
        let freed: Vec<usize> = self.classes[0].extract_if(.., is_unfair).collect();
        for &at in &freed {
            let partner = machine.states[at].partner.map(|partner| partner.state);
            let class = [at]
                .into_iter()
                .chain(self.classes[0].extract_if(.., |own| Some(*own) == partner))
                .collect();
            self.classes.push(class);
        }
        has_parted || !freed.is_empty()
    }
}

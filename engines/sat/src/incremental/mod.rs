//! A clause-learning solver that works on the graph itself, for the sweep's many cheap pairs.
//!
//! Nearly all of those pairs are settled a few gates below their roots, so a call must cost what
//! it touches and not what the graph holds. Three things see to that:
//!
//! - A gate joins the problem only when the search first gives it a value, and leaves when the
//!   call ends. Nothing is encoded, and nothing propagates into other cones.
//! - Decisions only justify gates (as in test generation), so a counterexample names few inputs.
//! - Learnt clauses are facts about the graph, and stay for later calls until they pile up.
//!
//! A general solver offers none of these, which is why this one is not a library.

mod analyse;
mod clauses;
mod derivation;
mod frontier;
mod propagate;

use fastlec_core::certificate::Inference;
use fastlec_core::engine::{Finding, Search, Session};
use fastlec_core::{Lit, Node, Pair, Stop, Xag};

use clauses::{ClauseId, Clauses};
use derivation::Derivation;
use frontier::Frontier;

/// The nominal time of one tick: a visit to a gate or to a clause.
const SECONDS_PER_TICK: f64 = 2e-8;
const CONFLICTS_PER_RESTART: u64 = 200;
/// Learnt clauses kept from one call to the next, and within one call.
const CLAUSES_BETWEEN_CALLS: usize = 20_000;
const CLAUSES_WITHIN_CALL: usize = 6_000;
const BRIEF_CONFLICTS: u64 = 30;
/// A lasting search gains from propagating forwards as well, so this much of its cone is loaded at
/// the start.
const PRELOADED_NODES: usize = 5_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Value {
    False = 0,
    True = 1,
    Unset = 2,
}

/// Why a literal is true, or why the assignment is contradictory.
#[derive(Clone, Copy)]
enum Cause {
    Decision,
    /// These true literals, padded with the constant, force it through a gate.
    Gate(Lit, Lit),
    Clause(ClauseId),
}

/// True literals that cannot all hold.
#[derive(Clone, Copy)]
enum Conflict {
    Gate([Lit; 3]),
    Clause(ClauseId),
}

#[derive(Clone, Copy)]
struct Variable {
    cause: Cause,
    level: u32,
    /// The head of the list of loaded gates that read it, as an index into `readers`.
    first_reader: u32,
    /// A root or a fan-in of a loaded gate: only such a node is ever given a value.
    is_active: bool,
    is_loaded: bool,
    is_seen: bool,
    saved_phase: bool,
}

/// A loaded gate in the list of one of its fan-ins.
#[derive(Clone, Copy)]
struct Reader {
    gate: Node,
    fanins: [Lit; 2],
    next: u32,
}

const END: u32 = u32::MAX;

/// Where a decision level begins.
#[derive(Clone, Copy)]
struct Level {
    trail: usize,
    set_aside: usize,
}

struct Limits {
    conflicts: u64,
    last_tick: u64,
}

/// The solver. See the module's description.
#[derive(Default)]
pub(crate) struct ConeSolver {
    values: Vec<Value>,
    variables: Vec<Variable>,
    readers: Vec<Reader>,
    active: Vec<Node>,
    trail: Vec<Lit>,
    propagated: usize,
    levels: Vec<Level>,
    frontier: Frontier,
    clauses: Clauses,
    learnt: Vec<Lit>,
    seen: Vec<Node>,
    ticks: u64,
    last_pair: Option<Pair>,
    /// Kept once the solver has been asked to derive.
    derivation: Option<Box<Derivation>>,
}

impl Session for ConeSolver {
    fn compare(&mut self, xag: &Xag, Pair(a, b): Pair, search: Search, stop: &Stop) -> Finding {
        self.grow(xag);
        if self.clauses.len() > CLAUSES_BETWEEN_CALLS {
            self.clauses.keep_best(CLAUSES_BETWEEN_CALLS / 4);
        }
        // What was active for another pair lies elsewhere, and would draw the search away from this one.
        if self.last_pair.replace(Pair(a, b)) != Some(Pair(a, b)) {
            self.frontier.forget_activities();
        }
        self.activate(a.node());
        self.activate(b.node());
        let mut limits = match search {
            Search::Brief => Limits { conflicts: BRIEF_CONFLICTS, last_tick: u64::MAX },
            Search::Lasting(seconds) => {
                self.preload(xag);
                let last_tick = self.ticks.saturating_add((seconds / SECONDS_PER_TICK) as u64);
                Limits { conflicts: u64::MAX, last_tick }
            }
        };
        let mut finding = self.search(xag, [a, !b], &mut limits, stop);
        if finding == Finding::Equal {
            finding = self.search(xag, [!a, b], &mut limits, stop);
        }
        self.unload();
        finding
    }

    fn derive(
        &mut self,
        xag: &Xag,
        pair: Pair,
        search: Search,
        stop: &Stop,
    ) -> (Finding, Vec<Inference>) {
        self.derivation.get_or_insert_default();
        let finding = self.compare(xag, pair, search, stop);
        (finding, self.derivation.get_or_insert_default().take_steps(pair))
    }

    fn effort(&self) -> f64 {
        self.ticks as f64 * SECONDS_PER_TICK
    }
}

impl ConeSolver {
    fn grow(&mut self, xag: &Xag) {
        let (known, nodes) = (self.variables.len(), xag.num_nodes());
        let fresh = Variable {
            cause: Cause::Decision,
            level: 0,
            first_reader: END,
            is_active: false,
            is_loaded: false,
            is_seen: false,
            saved_phase: false,
        };
        self.values.resize(2 * nodes, Value::Unset);
        self.values[Lit::FALSE.code()] = Value::False;
        self.values[Lit::TRUE.code()] = Value::True;
        self.variables.resize(nodes, fresh);
        self.frontier.grow(nodes);
        self.clauses.grow(nodes);
        // Phases that agree with the gates lead to a consistent assignment without conflicts.
        for gate in (known.max(xag.num_inputs() + 1)..nodes).map(Node::from_index) {
            let phase = |lit: Lit| self.variables[lit.node().index()].saved_phase;
            let [x, y] = xag.fanins(gate).map(|fanin| phase(fanin) != fanin.is_complemented());
            self.variables[gate.index()].saved_phase =
                if xag.is_xor(gate) { x != y } else { x && y };
        }
    }

    /// Loads the gates nearest to the active nodes.
    fn preload(&mut self, xag: &Xag) {
        for next in 0..PRELOADED_NODES {
            let Some(&node) = self.active.get(next) else { break };
            self.ticks += 1;
            if xag.is_gate(node) {
                self.load(node, xag.fanins(node));
            }
        }
    }

    /// Looks for inputs that make both assumptions true; `Equal` means that there are none.
    fn search(
        &mut self,
        xag: &Xag,
        assumptions: [Lit; 2],
        limits: &mut Limits,
        stop: &Stop,
    ) -> Finding {
        let mut since_restart = 0;
        let mut clause_limit = CLAUSES_WITHIN_CALL;
        let finding = loop {
            if let Some(conflict) = self.propagate(xag) {
                // The gates alone are always consistent, so a conflict rests on some decision.
                debug_assert!(!self.levels.is_empty());
                self.learn(conflict);
                since_restart += 1;
                limits.conflicts = limits.conflicts.saturating_sub(1);
            } else if let Some(&assumption) = assumptions.get(self.levels.len()) {
                self.note_constants();
                match self.value(assumption) {
                    Value::False => {
                        self.note_refutation(&assumptions[..=self.levels.len()]);
                        break Finding::Equal;
                    }
                    Value::True => self.open_level(),
                    Value::Unset => self.decide(assumption),
                }
            } else if limits.conflicts == 0 || self.ticks > limits.last_tick {
                break Finding::Undecided;
            } else if since_restart >= CONFLICTS_PER_RESTART {
                since_restart = 0;
                if stop.is_requested() {
                    break Finding::Undecided;
                }
                self.backtrack(0);
                if self.clauses.len() > clause_limit {
                    self.clauses.keep_best(clause_limit / 2);
                    clause_limit += clause_limit / 16;
                }
            } else if let Some(decision) = self.next_justification() {
                self.decide(decision);
            } else {
                let inputs = self.trail.iter().filter(|lit| !xag.is_gate(lit.node()));
                break Finding::Differ(inputs.copied().collect());
            }
        };
        self.backtrack(0);
        finding
    }

    #[inline]
    fn value(&self, lit: Lit) -> Value {
        self.values[lit.code()]
    }

    #[inline]
    fn assign(&mut self, lit: Lit, cause: Cause) {
        self.values[lit.code()] = Value::True;
        self.values[(!lit).code()] = Value::False;
        let variable = &mut self.variables[lit.node().index()];
        (variable.cause, variable.level) = (cause, self.levels.len() as u32);
        self.trail.push(lit);
    }

    fn open_level(&mut self) {
        self.levels
            .push(Level { trail: self.trail.len(), set_aside: self.frontier.num_set_aside() });
    }

    fn decide(&mut self, lit: Lit) {
        self.open_level();
        self.frontier.set_aside(lit.node());
        self.assign(lit, Cause::Decision);
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&Level { trail, set_aside }) = self.levels.get(level) else {
            return;
        };
        for lit in self.trail.drain(trail..) {
            self.values[lit.code()] = Value::Unset;
            self.values[(!lit).code()] = Value::Unset;
            self.variables[lit.node().index()].saved_phase = !lit.is_complemented();
        }
        self.propagated = trail;
        self.levels.truncate(level);
        if level == 0 {
            self.frontier.clear();
        } else {
            self.frontier.restore(set_aside);
        }
    }

    #[inline]
    fn activate(&mut self, node: Node) {
        if !std::mem::replace(&mut self.variables[node.index()].is_active, true) {
            self.active.push(node);
        }
    }

    /// Forgets this call's gates. Values that rest on no decision are constants, and stay.
    fn unload(&mut self) {
        for node in self.active.drain(..) {
            let variable = &mut self.variables[node.index()];
            (variable.is_active, variable.is_loaded, variable.first_reader) = (false, false, END);
        }
        self.readers.clear();
        self.trail.clear();
        self.propagated = 0;
        self.frontier.clear();
    }
}

#[cfg(test)]
mod tests {
    use fastlec_core::Answer;
    use fastlec_oracle as oracle;

    use super::*;

    #[test]
    fn one_session_agrees_with_brute_force_on_every_pair_of_a_graph() {
        for seed in 0..300 {
            let mut obligation = oracle::random_obligation(seed, 10, 120);
            let nodes = obligation.xag.gates().rev().take(20);
            obligation.pairs.extend(nodes.map(|node| Pair(node.lit(), Lit::FALSE)));
            let mut solver = ConeSolver::default();
            let answers: Vec<Answer> = (obligation.pairs.iter())
                .map(|&pair| {
                    match solver.compare(
                        &obligation.xag,
                        pair,
                        Search::Lasting(f64::INFINITY),
                        &Stop::default(),
                    ) {
                        Finding::Equal => Answer::Proved,
                        Finding::Differ(cube) => {
                            // The inputs that the cube leaves out must not matter.
                            let free = seed % 2 == 0;
                            let value = |i: Lit| cube.contains(&i) || free && !cube.contains(&!i);
                            Answer::Refuted(obligation.xag.inputs().map(value).collect())
                        }
                        Finding::Undecided => panic!("seed {seed}: undecided"),
                    }
                })
                .collect();
            oracle::assert_answers(&obligation, &answers, &format!("seed {seed}"));
        }
    }
}

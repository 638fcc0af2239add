//! The reasons for all that the solver learns, as steps of a certificate.

use fastlec_core::certificate::{Hint, Inference};
use fastlec_core::{Lit, Node, Pair};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cause, ConeSolver, Conflict};

#[derive(Default)]
pub(super) struct Derivation {
    steps: Vec<Inference>,
    clauses: u32,
    /// Each clause's number, by its sorted literals: the solver moves and reorders its own.
    numbers: FxHashMap<Vec<Lit>, u32>,
    /// The clause of one literal for each node that has a value without any decision.
    constants: FxHashMap<Node, u32>,
    /// Why each of this call's searches found nothing.
    refutations: Vec<Vec<Hint>>,
}

impl Derivation {
    /// The steps since the last call, and the pair's equality if both searches came to an end.
    pub(super) fn take_steps(&mut self, pair: Pair) -> Vec<Inference> {
        let both = std::mem::take(&mut self.refutations).try_into().ok();
        self.steps.extend(both.map(|hints| Inference::Equal(pair, hints)));
        std::mem::take(&mut self.steps)
    }

    fn add(&mut self, mut clause: Vec<Lit>, hints: Vec<Hint>) {
        clause.sort_unstable();
        match clause[..] {
            [only] => self.constants.insert(only.node(), self.clauses),
            _ => self.numbers.insert(clause.clone(), self.clauses),
        };
        self.clauses += 1;
        self.steps.push(Inference::Clause(clause, hints));
    }

    fn hint_for(&self, clause: &[Lit]) -> Hint {
        let mut sorted = clause.to_vec();
        sorted.sort_unstable();
        Hint::Clause(self.numbers[&sorted])
    }
}

/// The latest of a gate's pins is the gate itself.
fn gate_among(pins: [Lit; 3]) -> Hint {
    Hint::Gate(pins[0].max(pins[1]).max(pins[2]).node())
}

impl ConeSolver {
    /// Notes the clause of `asserted` and `others`, before the solver jumps back from `conflict`.
    pub(super) fn note_clause(&mut self, conflict: Conflict, asserted: Lit, others: &[Lit]) {
        let Some(mut derivation) = self.derivation.take() else { return };
        let clause = [&[asserted], others].concat();
        let (involved, last) = match &conflict {
            Conflict::Gate(held) => (&held[..], gate_among(*held)),
            Conflict::Clause(id) => {
                let literals = self.clauses.literals(*id);
                (literals, derivation.hint_for(literals))
            }
        };
        let mut hints = self.explain(&derivation, involved, &clause);
        hints.push(last);
        derivation.add(clause, hints);
        self.derivation = Some(derivation);
    }

    /// Notes what holds without any decision, while its causes are still there.
    pub(super) fn note_constants(&mut self) {
        let Some(mut derivation) = self.derivation.take_if(|_| self.levels.is_empty()) else {
            return;
        };
        for &lit in &self.trail {
            if !derivation.constants.contains_key(&lit.node()) {
                let hints = self.explain(&derivation, &[lit], &[]);
                derivation.add(vec![lit], hints);
            }
        }
        self.derivation = Some(derivation);
    }

    /// Notes that the last of these assumptions is false under the others.
    pub(super) fn note_refutation(&mut self, assumptions: &[Lit]) {
        let Some(mut derivation) = self.derivation.take() else { return };
        let (others, last) = assumptions.split_at(assumptions.len() - 1);
        let hints = self.explain(&derivation, last, others);
        derivation.refutations.push(hints);
        self.derivation = Some(derivation);
    }

    /// The hints that give the nodes of `wanted` their present values, from those of `given`.
    fn explain(&self, derivation: &Derivation, wanted: &[Lit], given: &[Lit]) -> Vec<Hint> {
        let mut seen: FxHashSet<Node> = given.iter().map(|lit| lit.node()).collect();
        seen.insert(Node::CONSTANT);
        let mut hints = Vec::new();
        // A node to be explained, or the hint that is due once those above it on the stack are.
        let mut pending: Vec<Result<Lit, Hint>> = wanted.iter().copied().map(Ok).collect();
        while let Some(task) = pending.pop() {
            let lit = match task {
                Ok(lit) if seen.insert(lit.node()) => lit,
                Ok(_) => continue,
                Err(hint) => {
                    hints.push(hint);
                    continue;
                }
            };
            let variable = self.variables[lit.node().index()];
            if variable.level == 0
                && let Some(&number) = derivation.constants.get(&lit.node())
            {
                hints.push(Hint::Clause(number));
                continue;
            }
            pending.push(Err(match variable.cause {
                Cause::Gate(x, y) => gate_among([lit, x, y]),
                Cause::Clause(id) => derivation.hint_for(self.clauses.literals(id)),
                Cause::Decision => unreachable!("a decision that matters is among the given"),
            }));
            pending.extend((0..).map_while(|index| self.antecedent(variable.cause, index)).map(Ok));
        }
        hints
    }
}

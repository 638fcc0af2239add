//! Conflict analysis: the first-UIP clause, shortened by the causes of its own literals.

use fastlec_core::Lit;

use super::{Cause, ConeSolver, Conflict};

/// How far behind a literal to look when asking whether the rest of the clause implies it.
const MINIMISE_DEPTH: u32 = 12;

impl ConeSolver {
    /// Learns a clause from the conflict, jumps back, and asserts the clause.
    pub(super) fn learn(&mut self, conflict: Conflict) {
        let uip = self.resolve_to_uip(conflict);
        let mut learnt = std::mem::take(&mut self.learnt);
        let mut visits = 20 * learnt.len();
        learnt.retain(|&lit| !self.is_implied(lit, MINIMISE_DEPTH, &mut visits));
        for node in self.seen.drain(..) {
            self.variables[node.index()].is_seen = false;
        }
        self.note_clause(conflict, !uip, &learnt);
        let level_of = |lit: Lit| self.variables[lit.node().index()].level;
        learnt.sort_unstable_by_key(|&lit| std::cmp::Reverse(level_of(lit)));
        let glue = learnt.chunk_by(|&a, &b| level_of(a) == level_of(b)).count();
        self.backtrack(learnt.first().map_or(0, |&lit| level_of(lit) as usize));
        learnt.insert(0, !uip);
        let cause = match learnt.len() {
            1 => Cause::Decision,
            _ => Cause::Clause(self.clauses.add(&learnt, glue)),
        };
        self.assign(!uip, cause);
        self.frontier.decay();
        learnt.clear();
        self.learnt = learnt;
    }

    /// Leaves the clause's literals of earlier levels in `learnt`, and returns the true UIP.
    fn resolve_to_uip(&mut self, conflict: Conflict) -> Lit {
        let mut open = 0;
        match conflict {
            Conflict::Gate(held) => held.into_iter().for_each(|lit| self.involve(!lit, &mut open)),
            Conflict::Clause(clause) => {
                for position in 0..self.clauses.literals(clause).len() {
                    self.involve(self.clauses.literals(clause)[position], &mut open);
                }
            }
        }
        let mut position = self.trail.len();
        loop {
            position -= 1;
            let lit = self.trail[position];
            let variable = self.variables[lit.node().index()];
            if !variable.is_seen {
                continue;
            }
            open -= 1;
            if open == 0 {
                return lit;
            }
            let mut index = 0;
            while let Some(antecedent) = self.antecedent(variable.cause, index) {
                self.involve(antecedent, &mut open);
                index += 1;
            }
        }
    }

    /// One of the false literals of the clause behind an implication.
    #[inline]
    pub(super) fn antecedent(&self, cause: Cause, index: usize) -> Option<Lit> {
        match cause {
            Cause::Decision => None,
            Cause::Gate(x, y) => [!x, !y].get(index).copied(),
            Cause::Clause(clause) => self.clauses.literals(clause).get(index + 1).copied(),
        }
    }

    #[inline]
    fn involve(&mut self, falsified: Lit, open: &mut usize) {
        let node = falsified.node();
        let variable = &mut self.variables[node.index()];
        if variable.is_seen || variable.level == 0 {
            return;
        }
        variable.is_seen = true;
        if variable.level as usize == self.levels.len() {
            *open += 1;
        } else {
            self.learnt.push(falsified);
        }
        self.seen.push(node);
        self.frontier.bump(node);
        self.ticks += 2;
    }

    fn is_implied(&mut self, falsified: Lit, depth: u32, visits: &mut usize) -> bool {
        let cause = self.variables[falsified.node().index()].cause;
        if depth == 0 || *visits == 0 || matches!(cause, Cause::Decision) {
            return false;
        }
        *visits -= 1;
        let mut index = 0;
        while let Some(antecedent) = self.antecedent(cause, index) {
            index += 1;
            let variable = self.variables[antecedent.node().index()];
            if variable.is_seen || variable.level == 0 {
                continue;
            }
            if !self.is_implied(antecedent, depth - 1, visits) {
                return false;
            }
            self.variables[antecedent.node().index()].is_seen = true;
            self.seen.push(antecedent.node());
        }
        true
    }
}

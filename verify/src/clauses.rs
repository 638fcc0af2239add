//! Clauses that follow by unit propagation along given hints, as in LRAT.

use crate::graph::{FALSE, Gate, Graph, Lit};
use crate::meter::Meter;
use crate::{Checked, require};

#[derive(Default)]
pub struct Clauses {
    proved: Vec<Vec<Lit>>,
    assignment: Assignment,
}

#[derive(Default)]
struct Assignment {
    /// By literal. Between two derivations, none is.
    is_false: Vec<bool>,
    falsified: Vec<Lit>,
    has_conflict: bool,
}

impl Clauses {
    pub fn add(
        &mut self,
        graph: &Graph,
        clause: &[Lit],
        hints: &[u32],
        meter: &mut Meter,
    ) -> Checked {
        self.derive(graph, clause, hints, meter)?;
        self.proved.push(clause.to_vec());
        Ok(())
    }

    /// Requires a conflict once the clause is taken to be false. Hint 2n is the gate of node n,
    /// and hint 2n + 1 is the clause that was added after n others.
    pub fn derive(
        &mut self,
        graph: &Graph,
        clause: &[Lit],
        hints: &[u32],
        meter: &mut Meter,
    ) -> Checked {
        graph.require_known(clause)?;
        let assignment = &mut self.assignment;
        assignment.is_false.resize(2 * graph.num_nodes(), false);
        assignment.falsify(FALSE);
        clause.iter().for_each(|&lit| assignment.falsify(lit));
        for &hint in hints {
            if hint % 2 == 0 {
                assignment.propagate_gate(hint, graph.gate(hint)?);
            } else {
                let earlier = self.proved.get(hint as usize / 2).ok_or("a hint names no clause")?;
                meter.spend(earlier.len())?;
                assignment.propagate(earlier);
            }
        }
        assignment.falsified.drain(..).for_each(|lit| assignment.is_false[lit as usize] = false);
        require(std::mem::take(&mut assignment.has_conflict), "the hints lead to no conflict")
    }
}

impl Assignment {
    fn falsify(&mut self, lit: Lit) {
        self.has_conflict |= self.is_false[(lit ^ 1) as usize];
        self.is_false[lit as usize] = true;
        self.falsified.push(lit);
    }

    fn propagate(&mut self, clause: &[Lit]) {
        let mut open = clause.iter().copied().filter(|&lit| !self.is_false[lit as usize]);
        match open.next() {
            None => self.has_conflict = true,
            Some(last) if open.all(|other| other == last) => self.falsify(last ^ 1),
            Some(_) => {}
        }
    }

    fn propagate_gate(&mut self, out: Lit, gate: Gate) {
        match gate {
            Gate::And(a, b) => {
                self.propagate(&[out ^ 1, a]);
                self.propagate(&[out ^ 1, b]);
                self.propagate(&[out, a ^ 1, b ^ 1]);
            }
            Gate::Xor(a, b) => {
                self.propagate(&[out ^ 1, a, b]);
                self.propagate(&[out ^ 1, a ^ 1, b ^ 1]);
                self.propagate(&[out, a ^ 1, b]);
                self.propagate(&[out, a, b ^ 1]);
            }
        }
    }
}

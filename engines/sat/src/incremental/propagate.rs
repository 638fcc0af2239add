//! Implications through gates and learnt clauses, and the choice of what to justify next.

use fastlec_core::{Lit, Node, Xag};

use super::clauses::Watch;
use super::{Cause, ConeSolver, Conflict, END, Reader, Value};

impl ConeSolver {
    pub(super) fn propagate(&mut self, xag: &Xag) -> Option<Conflict> {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            if let Err(conflict) = self.propagate_literal(xag, lit) {
                return Some(conflict);
            }
        }
        None
    }

    #[inline]
    fn propagate_literal(&mut self, xag: &Xag, lit: Lit) -> Result<(), Conflict> {
        let node = lit.node();
        if xag.is_gate(node) {
            let fanins = xag.fanins(node);
            if !self.variables[node.index()].is_loaded {
                self.load(node, fanins);
            }
            self.imply(node, fanins)?;
            // A gate that is constant takes its value whatever the inputs are.
            if !self.levels.is_empty() && self.is_unjustified(node, fanins) {
                self.frontier.insert(fanins[0].node());
                self.frontier.insert(fanins[1].node());
            }
        }
        let mut reader = self.variables[node.index()].first_reader;
        while reader != END {
            let Reader { gate, fanins, next } = self.readers[reader as usize];
            self.imply(gate, fanins)?;
            reader = next;
        }
        self.propagate_clauses(!lit)
    }

    pub(super) fn load(&mut self, gate: Node, fanins: [Lit; 2]) {
        self.variables[gate.index()].is_loaded = true;
        for fanin in fanins {
            self.activate(fanin.node());
            let first = &mut self.variables[fanin.node().index()].first_reader;
            let next = std::mem::replace(first, self.readers.len() as u32);
            self.readers.push(Reader { gate, fanins, next });
        }
    }

    /// After propagation, an AND at 0 or an XOR with a value is open only if both fan-ins are.
    #[inline]
    fn is_unjustified(&self, gate: Node, [a, b]: [Lit; 2]) -> bool {
        self.value(gate.lit()) != Value::Unset
            && self.value(a) == Value::Unset
            && self.value(b) == Value::Unset
    }

    /// Draws what follows from the values on one gate's three pins.
    #[inline]
    fn imply(&mut self, gate: Node, [a, b]: [Lit; 2]) -> Result<(), Conflict> {
        use Value::{False, True, Unset};
        self.ticks += 1;
        let out = gate.lit();
        let (out_value, a_value, b_value) = (self.value(out), self.value(a), self.value(b));
        if Xag::are_xor_fanins([a, b]) {
            let held = |lit: Lit, value: Value| lit ^ (value == False);
            let (implied, x, y) = match (out_value, a_value, b_value) {
                (Unset, Unset, _) | (Unset, _, Unset) | (_, Unset, Unset) => return Ok(()),
                (_, Unset, _) => {
                    (a ^ (out_value == b_value), held(out, out_value), held(b, b_value))
                }
                (_, _, Unset) => {
                    (b ^ (out_value == a_value), held(out, out_value), held(a, a_value))
                }
                _ => (out ^ (a_value == b_value), held(a, a_value), held(b, b_value)),
            };
            return self.force(implied, x, y);
        }
        match (out_value, a_value, b_value) {
            (True, _, _) => {
                self.force(a, out, Lit::TRUE)?;
                self.force(b, out, Lit::TRUE)
            }
            (_, True, True) => self.force(out, a, b),
            (Unset, False, _) => self.force(!out, !a, Lit::TRUE),
            (Unset, _, False) => self.force(!out, !b, Lit::TRUE),
            (False, True, Unset) => self.force(!b, !out, a),
            (False, Unset, True) => self.force(!a, !out, b),
            _ => Ok(()),
        }
    }

    #[inline]
    fn force(&mut self, lit: Lit, x: Lit, y: Lit) -> Result<(), Conflict> {
        match self.value(lit) {
            Value::True => {}
            Value::Unset => self.assign(lit, Cause::Gate(x, y)),
            Value::False => return Err(Conflict::Gate([!lit, x, y])),
        }
        Ok(())
    }

    #[inline]
    fn propagate_clauses(&mut self, falsified: Lit) -> Result<(), Conflict> {
        if self.clauses.watches[falsified.code()].is_empty() {
            return Ok(());
        }
        let mut watches = std::mem::take(&mut self.clauses.watches[falsified.code()]);
        let mut result = Ok(());
        watches.retain_mut(|watch| {
            if result.is_err() || self.value(watch.blocker) == Value::True {
                return true;
            }
            self.ticks += 1;
            let clause = watch.clause;
            let literals = self.clauses.literals_mut(clause);
            if literals[0] == falsified {
                literals.swap(0, 1);
            }
            let other = literals[0];
            watch.blocker = other;
            if self.values[other.code()] == Value::True {
                return true;
            }
            let is_open = |lit: &Lit| self.values[lit.code()] != Value::False;
            if let Some(found) = literals[2..].iter().position(is_open) {
                literals.swap(1, found + 2);
                let replacement = literals[1];
                self.clauses.watches[replacement.code()].push(Watch { clause, blocker: other });
                return false;
            }
            if self.value(other) == Value::False {
                result = Err(Conflict::Clause(clause));
            } else if self.variables[other.node().index()].is_active {
                self.assign(other, Cause::Clause(clause));
            }
            true
        });
        self.clauses.watches[falsified.code()] = watches;
        result
    }

    /// The most active fan-in of an unjustified gate, with the value that it had last.
    pub(super) fn next_justification(&mut self) -> Option<Lit> {
        while let Some(node) = self.frontier.pop() {
            self.ticks += 1;
            if self.value(node.lit()) == Value::Unset && self.feeds_unjustified(node) {
                return Some(node.lit() ^ !self.variables[node.index()].saved_phase);
            }
            self.frontier.set_aside(node);
        }
        None
    }

    fn feeds_unjustified(&self, node: Node) -> bool {
        let mut reader = self.variables[node.index()].first_reader;
        while reader != END {
            let Reader { gate, fanins, next } = self.readers[reader as usize];
            if self.is_unjustified(gate, fanins) {
                return true;
            }
            reader = next;
        }
        false
    }
}

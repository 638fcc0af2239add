//! Implications through gates and learnt clauses, and the choice of what to justify next.

use fastlec_core::{Lit, Node, Xag};

use super::clauses::Watch;
use super::{Cause, ConeSolver, Conflict, END, Reader, Value};

/// The states of a gate that force a pin or are contradictory. A state has a ternary digit for the
/// [`Value`] of each pin, the output's first, and 27 added for an XOR.
const IMPLYING_STATES: u64 = {
    let (mut states, mut state) = (0, 0);
    while state < 54 {
        let (out, a, b) = (state / 9 % 3, state / 3 % 3, state % 3);
        let unset = (out == 2) as u32 + (a == 2) as u32 + (b == 2) as u32;
        let is_implying = match (state >= 27, out) {
            (true, _) => unset == 1 || unset == 0 && out != a ^ b,
            (false, 0) => a != 0 && b != 0 && unset < 2,
            (false, 1) => a != 1 || b != 1,
            (false, _) => a == 0 || b == 0 || a == 1 && b == 1,
        };
        states |= (is_implying as u64) << state;
        state += 1;
    }
    states
};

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
            self.visit_gate(node, fanins)?;
            // A gate that is constant takes its value whatever the inputs are.
            if !self.levels.is_empty() && self.is_unjustified(node, fanins) {
                self.frontier.insert(fanins[0].node());
                self.frontier.insert(fanins[1].node());
            }
        }
        let mut reader = self.variables[node.index()].first_reader;
        while reader != END {
            let Reader { gate, fanins, next } = self.readers[reader as usize];
            self.visit_gate(gate, fanins)?;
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

    /// On most visits nothing follows, which a table tells without a branch for each pin.
    #[inline(always)]
    fn visit_gate(&mut self, gate: Node, [a, b]: [Lit; 2]) -> Result<(), Conflict> {
        self.ticks += 1;
        let [out, x, y] = [gate.lit(), a, b].map(|pin| self.value(pin) as u32);
        let state = 27 * u32::from(Xag::are_xor_fanins([a, b])) + 9 * out + 3 * x + y;
        if IMPLYING_STATES >> state & 1 == 1 { self.imply(gate, [a, b]) } else { Ok(()) }
    }

    /// Draws what follows from the values on one gate's three pins.
    #[inline(always)]
    fn imply(&mut self, gate: Node, [a, b]: [Lit; 2]) -> Result<(), Conflict> {
        use Value::{False, True, Unset};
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
        let (mut result, mut kept, mut next) = (Ok(()), 0, 0);
        while let Some(&Watch { clause, blocker }) = watches.get(next) {
            next += 1;
            watches[kept] = Watch { clause, blocker };
            kept += 1;
            if self.value(blocker) == Value::True {
                continue;
            }
            self.ticks += 1;
            let [first, second, rest @ ..] = self.clauses.literals_mut(clause) else { continue };
            let other = if *first == falsified { *second } else { *first };
            watches[kept - 1].blocker = other;
            let other_value = self.values[other.code()];
            if other_value == Value::True {
                continue;
            }
            *first = other;
            if let Some(open) = rest.iter_mut().find(|lit| self.values[lit.code()] != Value::False)
            {
                *second = std::mem::replace(open, falsified);
                let replacement = *second;
                self.clauses.watches[replacement.code()].push(Watch { clause, blocker: other });
                kept -= 1;
                continue;
            }
            *second = falsified;
            if other_value == Value::False {
                result = Err(Conflict::Clause(clause));
                break;
            } else if self.variables[other.node().index()].is_active {
                self.assign(other, Cause::Clause(clause));
            }
        }
        watches.drain(kept..next);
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

//! Rewriting one number down to the bits of the words that it is computed from.
//!
//! A carry is always expanded, by the equation of its cell. That cancels the cell's sum if both are
//! part of the same addition. A sum bit is never expanded by itself, so what stays is the operand
//! words, and the low bits that the number leaves out. No word has to be known beforehand.

use std::collections::BTreeSet;

use fastlec_core::certificate::Rewrite;
use fastlec_core::{Lit, Node, Pair, Reason};
use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::Calculus;
use super::cells::{Cell, Kind, Rank};
use super::polynomial::{Polynomial, Terms, product, terms_of};
use crate::rewrite::{Monomial, Rule};

pub(super) struct Rewriting {
    pub polynomial: Polynomial,
    /// The gates that are yet to be looked at, by rank, and with carries before sums.
    queue: BTreeSet<(Rank, bool, Node)>,
    pub log: Vec<Rewrite>,
    /// The sums that came in with a carry, from the top down.
    pub low_bits: Vec<Node>,
    /// Where a carry may bring in a further low bit: the exponent of its weight, and its cofactor.
    open_columns: Vec<(i64, Monomial)>,
    /// The sums that are not expanded: the low bits, and the bits of operand words.
    pub staying: FxHashSet<Node>,
    /// Further gates that are not expanded, of any kind.
    pub held: FxHashSet<Node>,
    /// Whether only adder cells are expanded, so that the polynomial stays linear.
    pub stays_linear: bool,
    /// How often half the modulus has been halved, which may be done with either sign. Only the
    /// choice with this number takes the positive one.
    pub choices: u32,
    pub positive_choice: Option<u32>,
    /// Whether the bits of proved words are left as they are, in the hope that they cancel.
    pub holds_proved_bits: bool,
}

impl Calculus<'_> {
    /// Starts from Σ 2ⁱ·(xᵢ − yᵢ).
    pub(super) fn begin(&self, pairs: &[Pair]) -> Rewriting {
        let mut polynomial =
            Polynomial::new(pairs.len(), Node::from_index(1 + self.xag.num_inputs()));
        for (position, &Pair(x, y)) in pairs.iter().enumerate() {
            let terms =
                [(x, 1), (y, -1)].map(|(lit, sign)| terms_of(lit, BigInt::from(sign) << position));
            terms.into_iter().flatten().for_each(|(monomial, own)| polynomial.add(monomial, own));
        }
        let sides = pairs.iter().take(1).flat_map(|pair| pair.sides());
        let open_columns =
            sides.filter(|side| !side.is_constant()).map(|_| (0, Monomial::new())).collect();
        let (queue, log, low_bits, staying, held) = Default::default();
        Rewriting {
            polynomial,
            queue,
            log,
            low_bits,
            open_columns,
            staying,
            held,
            stays_linear: false,
            choices: 0,
            positive_choice: None,
            holds_proved_bits: !self.proved_bits.is_empty(),
        }
    }

    /// Expands every gate but the sum bits.
    pub(super) fn expand(&mut self, own: &mut Rewriting) -> Result<(), Reason> {
        loop {
            let is_carry = |gate: Node| matches!(self.cells.kinds[gate.index()], Kind::Carry(_));
            let arrivals = own.polynomial.arrivals.drain(..);
            own.queue.extend(arrivals.map(|gate| (self.cells.rank(gate), is_carry(gate), gate)));
            let Some((.., gate)) = own.queue.pop_last() else { return Ok(()) };
            let cofactor = own.polynomial.cofactor(&[gate]);
            self.budget.spend(2 + cofactor.len())?;
            if cofactor.is_empty() {
                continue;
            }
            if let Some(&equal) = self.equals.get(&gate) {
                own.log.push(Rewrite::Same(gate.lit(), equal));
                let zero = [terms_of(gate.lit(), 1.into()), terms_of(equal, (-1).into())].concat();
                own.polynomial.eliminate(&[gate], &zero, false, self.budget)?;
                continue;
            }
            match self.cells.kinds[gate.index()].clone() {
                _ if self.is_held(own, gate) => {}
                kind if own.stays_linear && !self.is_adder_gate(own, gate, &kind, &cofactor) => {}
                Kind::Carry(cell) => self.expand_carry(own, &cell, &cofactor)?,
                // In the top position, an XOR is a plain sum: the carry that it drops counts for nothing.
                Kind::Sum(cut) if cofactor.iter().all(|term| own.polynomial.is_half(&term.1)) => {
                    self.put(own, gate, &cut)?
                }
                Kind::Logic if own.staying.contains(&gate) => {}
                Kind::Sum(_) if self.is_word_bit(own, gate)? => {}
                Kind::Sum(cut) | Kind::Redundant(cut) => self.put(own, gate, &cut)?,
                Kind::Disjoint => {
                    let parts = self.xag.fanins(gate).map(|fanin| (!fanin, 1));
                    let parts = parts.into_iter().chain([(!gate.lit(), -1)]);
                    let zero: Terms =
                        parts.flat_map(|(lit, sign)| terms_of(lit, sign.into())).collect();
                    // The evidence for it is added with the certificate.
                    own.log.push(Rewrite::Sum(gate.lit(), Lit::FALSE));
                    own.polynomial.eliminate(&[gate], &zero, false, self.budget)?;
                }
                Kind::Logic => self.put(own, gate, &self.logic_cut(gate))?,
            }
        }
    }

    /// Whether a gate is part of the addition that is being rewritten, and not one of its addends.
    fn is_adder_gate(
        &self,
        own: &mut Rewriting,
        gate: Node,
        kind: &Kind,
        cofactor: &Terms,
    ) -> bool {
        let is_carry = |lit: &Lit| matches!(&self.cells.kinds[lit.node().index()], Kind::Carry(cell) if cell.is_arithmetic);
        match kind {
            Kind::Carry(cell) => is_balanced(&mut own.polynomial, cell, cofactor),
            Kind::Disjoint => self.xag.fanins(gate).iter().any(is_carry),
            _ => {
                self.xag.is_xor(gate) && cofactor.iter().all(|term| own.polynomial.is_half(&term.1))
            }
        }
    }

    pub(super) fn is_held(&self, own: &Rewriting, gate: Node) -> bool {
        own.holds_proved_bits && self.proved_bits.contains(&gate) || own.held.contains(&gate)
    }

    /// Replaces a gate by its polynomial over a cut.
    pub(super) fn put(
        &mut self,
        own: &mut Rewriting,
        gate: Node,
        cut: &[Node],
    ) -> Result<(), Reason> {
        let rule = Rule::new(self.xag, gate, cut, &mut self.walker);
        let terms =
            rule.terms(Node::lit).into_iter().map(|(monomial, own)| (monomial, (-own).into()));
        let zero: Terms = terms_of(gate.lit(), 1.into()).into_iter().chain(terms).collect();
        own.log.push(Rewrite::Put(gate.lit(), rule.leaves.iter().map(|leaf| leaf.lit()).collect()));
        self.budget.spend(8)?;
        own.polynomial.eliminate(&[gate], &zero, false, self.budget)
    }

    /// A cut behind the gates that only this one reads, so that a multiplexer is one rule.
    pub(super) fn logic_cut(&self, gate: Node) -> Vec<Node> {
        let mut cut = self.xag.fanins(gate).map(Lit::node).to_vec();
        while let Some(at) = cut.iter().position(|leaf| self.cells.is_private[leaf.index()]) {
            let mut wider = cut.clone();
            let inner = wider.swap_remove(at);
            wider.extend(self.xag.fanins(inner).map(Lit::node));
            wider.sort_unstable();
            wider.dedup();
            if wider.len() > self.budget.parameters.plain_leaves {
                break;
            }
            cut = wider;
        }
        cut
    }

    fn expand_carry(
        &mut self,
        own: &mut Rewriting,
        cell: &Cell,
        cofactor: &Terms,
    ) -> Result<(), Reason> {
        let (carry, sum) = (cell.carry.node(), cell.sum.node());
        let is_squared = cofactor.iter().any(|(rest, _)| rest.contains(&sum));
        // A square needs the lemma of the whole word, and so has to wait for the lower bits.
        if is_squared && self.cells.is_operand[carry.index()] && self.waits_for_lemma(own, carry)? {
            return Ok(());
        }
        let is_balanced = !is_squared && is_balanced(&mut own.polynomial, cell, cofactor);
        let is_low = !is_squared && !is_balanced && self.leaves_out_sum(own, cell, cofactor);
        if !is_balanced && !is_low && (is_squared || !cell.is_arithmetic) {
            return self.put(
                own,
                carry,
                &Vec::from_iter(cell.operands.iter().map(|lit| lit.node())),
            );
        }
        let pivot = if is_balanced { sum } else { carry };
        let is_choice = !is_balanced && cofactor.iter().any(|term| own.polynomial.is_half(&term.1));
        let is_positive = is_choice && own.positive_choice == Some(own.choices);
        own.choices += u32::from(is_choice);
        let cut = cell.operands.iter().map(|operand| operand.regular()).collect();
        own.log.push(Rewrite::Cell([cell.carry, cell.sum, pivot.lit() ^ is_positive], cut));
        own.polynomial.eliminate(&[pivot], &equation(cell), is_positive, self.budget)?;
        // In a square, the equation brings the carry back as a factor of other terms.
        match own.polynomial.cofactor(&[carry]).is_empty() {
            true => Ok(()),
            false => {
                self.put(own, carry, &Vec::from_iter(cell.operands.iter().map(|lit| lit.node())))
            }
        }
    }
}

impl Calculus<'_> {
    /// Whether the sum of a cell is a low bit that the number leaves out, and if so, notes that. Such
    /// bits come one to a column, from the word's adder downwards. Any other sum without its share of
    /// a carry belongs to a cell that related operands have spoiled.
    fn leaves_out_sum(&self, own: &mut Rewriting, cell: &Cell, cofactor: &Terms) -> bool {
        let sum = cell.sum.node();
        // A constant that rounds makes the highest low bit a carry too, so it may be there already.
        let is_lacking = |(rest, weight): &&(Monomial, BigInt)| {
            own.polynomial
                .terms
                .get(&product(rest, &[sum]))
                .is_none_or(|known| known.magnitude() == weight.magnitude())
        };
        let lacking = cofactor.iter().filter(is_lacking);
        let least =
            lacking.filter_map(|(rest, weight)| Some((weight.trailing_zeros()?, rest))).min();
        let Some((zeros, rest)) = least else { return false };
        let column = (zeros as i64 - own.polynomial.scale as i64, rest.clone());
        let open = own.open_columns.iter().position(|open| *open == column);
        let is_low = open.map(|at| own.open_columns.swap_remove(at)).is_some()
            || cell.is_arithmetic && self.cells.is_in_word[cell.carry.node().index()];
        if is_low {
            own.open_columns.push((column.0 - 1, column.1));
            own.low_bits.push(sum);
            own.staying.insert(sum);
        }
        is_low
    }

    /// Whether a carry is the top bit of a word whose lemma is yet to be used.
    fn waits_for_lemma(&mut self, own: &mut Rewriting, top: Node) -> Result<bool, Reason> {
        let lemma = self.lemma(top)?;
        let waits = lemma.zero.is_some() && !own.staying.contains(&top);
        if waits {
            own.staying.extend(lemma.bits.iter().chain(&lemma.low_bits));
        }
        Ok(waits)
    }

    /// Whether a sum is a bit of an operand word. If it is the highest so far, the word's lemma is
    /// sought now, since that tells which bits are still to come.
    fn is_word_bit(&mut self, own: &mut Rewriting, sum: Node) -> Result<bool, Reason> {
        let (is_in_word, is_top) =
            (self.cells.is_in_word[sum.index()], self.cells.is_top[sum.index()]);
        if (is_in_word || is_top) && !own.staying.contains(&sum) {
            let lemma = self.lemma(sum)?;
            // A sum in a tree has lower sums too, but those come from no adder of words.
            let from_adder = lemma.bits.iter().filter(|bit| self.cells.is_in_word[bit.index()]);
            if from_adder.count()
                >= self.budget.parameters.least_word_columns.max(lemma.bits.len() / 3)
            {
                own.staying.extend(lemma.bits.iter().chain(&lemma.low_bits).chain([&sum]));
            }
        }
        Ok(own.staying.contains(&sum))
    }
}

/// Whether the carry counts twice as much as the sum in every term.
fn is_balanced(polynomial: &mut Polynomial, cell: &Cell, of_carry: &Terms) -> bool {
    let factor = if cell.carry.is_complemented() == cell.sum.is_complemented() { 2 } else { -2 };
    let of_sum = polynomial.cofactor(&[cell.sum.node()]);
    let mut doubled = of_sum.iter().filter(|(_, own)| !polynomial.is_half(own));
    let matches = |(rest, own): &(Monomial, BigInt)| {
        let other = polynomial.terms.get(&product(rest, &[cell.carry.node()]));
        other.is_some_and(|other| polynomial.is_zero(own * factor - other))
    };
    doubled.clone().count() == of_carry.len() && doubled.all(matches)
}

/// 2·carry + sum − the operands, which is 0.
fn equation(cell: &Cell) -> Terms {
    let operands = cell.operands.iter().map(|&operand| (operand, -1));
    let parts = [(cell.carry, 2), (cell.sum, 1)].into_iter().chain(operands);
    parts.flat_map(|(lit, factor)| terms_of(lit, factor.into())).collect()
}

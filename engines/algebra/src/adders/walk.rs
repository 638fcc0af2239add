//! Following one carry chain upwards, a column at a time.
//!
//! Simulation of the whole circuit seldom makes a long carry ripple. So a chain is simulated alone:
//! the operands of each new column get values that mostly pass the carry on, and the column is
//! accepted if some gate above them then has the value of its carry out.

use fastlec_core::{Gate, Lit, Node, Xag};
use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::chains::{Chain, ChainColumn};
use super::selected::{SelectedSums, is_multiplexer};
use crate::rewrite::cells::spelled_operands;

/// For each word of patterns, a column stops the carry with a probability of 2 to the minus this.
const RARITIES: [usize; 4] = [1, 3, 6, 9];

/// A carry that is added to more signals than this is the top bit of a finished word.
const MOST_SUMS_OF_A_CARRY: usize = 3;

pub(super) type Values = [u64; RARITIES.len()];

pub(super) fn negated_if(values: Values, negate: bool) -> Values {
    values.map(|word| word ^ u64::from(negate).wrapping_neg())
}

pub(super) fn gate_values(xag: &Xag, gate: Node, [a, b]: [Values; 2]) -> Values {
    std::array::from_fn(|at| if xag.is_xor(gate) { a[at] ^ b[at] } else { a[at] & b[at] })
}

/// The fan-ins of an operand that reads the other. The gates of such a column have been simplified
/// by that, so they add rightly only for values that these pins give.
pub(super) fn pins_below(xag: &Xag, [a, b]: [Lit; 2]) -> Option<[Lit; 2]> {
    let (lower, upper) = (a.node().min(b.node()), a.node().max(b.node()));
    xag.is_gate(upper)
        .then(|| xag.fanins(upper))
        .filter(|pins| pins.iter().any(|pin| pin.node() == lower))
}

/// A chain in the making, with the values of all nodes that its operands determine.
pub(super) struct Walk<'a> {
    xag: &'a Xag,
    readers: &'a [Vec<Node>],
    rng: &'a mut Rng,
    values: FxHashMap<Node, Values>,
    /// The nodes that have values, in the order in which they got them.
    known: Vec<Node>,
    carry_in: Lit,
    /// Each column, with the values of its carry out.
    columns: Vec<(ChainColumn, Values)>,
    /// The first column that was found by its sum alone. It takes two selected sums to confirm those.
    unconfirmed: Option<usize>,
    pub(super) visits: usize,
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        xag: &'a Xag,
        readers: &'a [Vec<Node>],
        rng: &'a mut Rng,
        carry_in: Lit,
    ) -> Self {
        let values = FxHashMap::from_iter([(Node::CONSTANT, Values::default())]);
        let (known, columns) = Default::default();
        let mut walk = Walk {
            xag,
            readers,
            rng,
            values,
            known,
            carry_in,
            columns,
            unconfirmed: None,
            visits: 0,
        };
        let random = std::array::from_fn(|_| walk.rng.u64(..));
        walk.value_or(carry_in, random);
        walk
    }

    fn value(&self, lit: Lit) -> Option<Values> {
        Some(negated_if(*self.values.get(&lit.node())?, lit.is_complemented()))
    }

    /// The values of a literal. If it has none yet, it gets these, and its readers follow.
    fn value_or(&mut self, lit: Lit, values: Values) -> Values {
        if let Some(known) = self.value(lit) {
            return known;
        }
        let mut next = self.known.len();
        self.values.insert(lit.node(), negated_if(values, lit.is_complemented()));
        self.known.push(lit.node());
        while let Some(&node) = self.known.get(next) {
            next += 1;
            for &reader in &self.readers[node.index()] {
                self.visits += 1;
                if let [Some(a), Some(b)] = self.xag.fanins(reader).map(|fanin| self.value(fanin))
                    && !self.values.contains_key(&reader)
                {
                    self.values.insert(reader, gate_values(self.xag, reader, [a, b]));
                    self.known.push(reader);
                }
            }
        }
        values
    }

    fn carry(&self) -> Values {
        let first = || self.value(self.carry_in).unwrap_or_default();
        self.columns.last().map_or_else(first, |(_, carry)| *carry)
    }

    pub(super) fn push(&mut self, operands: [Lit; 2]) {
        let (before, carry) = (self.known.len(), self.carry());
        let random = std::array::from_fn(|_| self.rng.u64(..));
        // The first column has to start many carries, as columns of one operand start none.
        let rarities = if self.columns.is_empty() { [1; RARITIES.len()] } else { RARITIES };
        let mut stops =
            rarities.map(|rarity| (0..rarity).fold(!0, |word, _| word & self.rng.u64(..)));
        // A column must stop a carry of each value, or its gates cannot be told from those below it.
        for lanes in [carry, negated_if(carry, true)] {
            let (at, word) = lanes
                .into_iter()
                .enumerate()
                .max_by_key(|(_, word)| word.count_ones())
                .unwrap_or_default();
            stops[at] |= if word.count_ones() > 1 { 1 << word.trailing_zeros() } else { 0 };
        }
        for pin in pins_below(self.xag, operands).into_iter().flatten() {
            let random = std::array::from_fn(|_| self.rng.u64(..));
            self.value_or(pin, random);
        }
        let b = self.value_or(operands[1], random);
        let a = self.value_or(operands[0], std::array::from_fn(|at| !b[at] ^ stops[at]));
        let sum = std::array::from_fn(|at| a[at] ^ b[at] ^ carry[at]);
        let out = std::array::from_fn(|at| a[at] & b[at] | carry[at] & (a[at] ^ b[at]));
        // A column of sign bits repeats the operands of the last one, and so determines nothing new.
        let fresh = &self.known[if self.known.len() > before { before } else { 0 }..];
        self.visits += fresh.len();
        let having = |values: Values| {
            let literals = fresh.iter().flat_map(|node| [node.lit(), !node.lit()]);
            let is_pin = |lit: &Lit| operands.iter().any(|pin| pin.node() == lit.node());
            Vec::from_iter(literals.filter(|lit| !is_pin(lit) && self.value(*lit) == Some(values)))
        };
        let sums = having(sum);
        let sum = sums.iter().copied().find(|lit| self.xag.is_xor(lit.node()));
        let selected = sums
            .into_iter()
            .rfind(|lit| is_multiplexer(self.xag, lit.node()))
            .filter(|_| sum.is_none());
        let (is_selected, sum) = (selected.is_some(), sum.or(selected));
        // In a very long run of ANDs, a column may find no carry left to stop.
        let is_new = (out != carry || self.known.len() > before)
            && out != Values::default()
            && out != [!0; RARITIES.len()];
        let mut carries = if is_new { having(out) } else { Vec::new() };
        // A gate that selects the top bit of a negation by the sign looks like one more carry.
        let reads_sum = |carry: &Lit| {
            self.xag.fanins(carry.node()).iter().any(|own| Some(own.node()) == sum.map(Lit::node))
        };
        carries.retain(|carry| {
            !operands[1].is_constant() || !self.xag.is_gate(carry.node()) || !reads_sum(carry)
        });
        // Related operands can make the carry of some other cell equal to this one.
        let has_operands = |pins: [Lit; 3]| {
            operands.iter().all(|own| pins.iter().any(|pin| pin.node() == own.node()))
        };
        carries.retain(|carry| spelled_operands(self.xag, carry.node()).is_none_or(has_operands));
        // A carry comes after the one that it is made from, so the walk cannot go round in circles.
        let below = self.columns.iter().rev().find_map(|(column, _)| column.carries.iter().min());
        carries.retain(|carry| {
            below.is_none_or(|below| below.node() < carry.node()) || self.known.len() > before
        });
        self.columns.push((ChainColumn { operands, sum, is_selected, carries }, out));
    }

    /// The XORs that read the last carry, each with its other fan-in.
    fn sums_above(&self) -> Vec<(Node, Lit)> {
        let carries = self.columns.last().into_iter().flat_map(|(column, _)| &column.carries);
        let sums = carries.flat_map(|carry| {
            let xors =
                self.readers[carry.node().index()].iter().filter(|&&gate| self.xag.is_xor(gate));
            xors.filter_map(move |&sum| {
                Some((
                    sum,
                    self.xag.fanins(sum).into_iter().find(|own| own.node() != carry.node())?,
                ))
            })
        });
        sums.collect()
    }

    /// Those other fan-ins, each once.
    fn halves_above(&self) -> Vec<Lit> {
        let mut halves = Vec::from_iter(self.sums_above().into_iter().map(|(_, half)| half));
        halves.sort_unstable();
        halves.dedup();
        halves
    }

    /// Adds the next column, if there is one.
    pub(super) fn extend(&mut self, selected: &SelectedSums) -> bool {
        let selects = self.columns.iter().any(|(column, _)| column.is_selected);
        selects && self.extend_by_sum(selected)
            || self.extend_by_carry()
            || !selects && self.extend_by_sum(selected)
    }

    /// Adds a column whose sum reads the last carry, if there is one whose own carry exists.
    fn extend_by_carry(&mut self) -> bool {
        let halves = self.halves_above();
        halves.len() <= MOST_SUMS_OF_A_CARRY
            && self.try_columns(&halves, |column| !column.carries.is_empty())
    }

    /// Adds a column of a carry-select or conditional-sum adder, which has its sum but seldom its carry.
    fn extend_by_sum(&mut self, selected: &SelectedSums) -> bool {
        let last = self.columns.last().and_then(|(column, _)| column.sum);
        if !last.is_some_and(|sum| selected.is_word_bit(sum.node())) {
            return false;
        }
        self.visits += selected.len() / 4 + self.columns.len();
        self.unconfirmed.get_or_insert(self.columns.len());
        let operands = self.columns.iter().map(|(column, _)| column.operands);
        let halves = selected.half_sums_above(self.carry_in, operands);
        let halves = &halves;
        let (carry_in, below) =
            (self.carry_in, Vec::from_iter(self.columns.iter().map(|(column, _)| column.operands)));
        self.visits += selected.len() * halves.len();
        let leads_on = |column: &ChainColumn| {
            let above =
                selected.half_sums_above(carry_in, below.iter().copied().chain([column.operands]));
            above.iter().any(|half| !halves.contains(half))
        };
        // Any polarity of the operands gives the sum, but only the right one leads on.
        [false, true].into_iter().any(|is_lone| {
            let fits = |column: &ChainColumn| {
                column.sum.is_some() && column.operands[1].is_constant() == is_lone
            };
            self.try_columns(halves, |column| fits(column) && leads_on(column))
                || self.try_columns(halves, |column| fits(column) && !column.carries.is_empty())
        }) || self.try_columns(halves, |column| column.is_selected)
    }

    /// The operands u and u·v, as at the top of a square, if a half sum is spelled u·¬v.
    fn nested_operands(&self, half: Node) -> Vec<[Lit; 2]> {
        let Gate::And(x, y) = self.xag.gate(half) else { return Vec::new() };
        let product = |(u, v): (Lit, Lit)| {
            let is_it = |gate: &&Node| self.xag.gate(**gate) == Gate::And(u.min(!v), u.max(!v));
            Some([u, self.readers[u.node().index()].iter().find(is_it)?.lit()])
        };
        [(x, y), (y, x)].into_iter().filter_map(product).collect()
    }

    /// Adds the first column with one of these half sums that `is_right` accepts.
    fn try_columns(&mut self, halves: &[Lit], is_right: impl Fn(&ChainColumn) -> bool) -> bool {
        let xag = self.xag;
        let two = halves
            .iter()
            .filter(|half| xag.is_xor(half.node()))
            .map(|half| xag.fanins(half.node()));
        let one = halves.iter().map(|&half| [half, Lit::FALSE]);
        let readings = Vec::from_iter(
            two.chain(halves.iter().flat_map(|half| self.nested_operands(half.node()))).chain(one),
        );
        for [a, b] in readings {
            // Such a column only extends a sign, and passes the carry on as it is.
            let has = |column: &ChainColumn, lit: Lit| {
                column.operands.iter().any(|own| own.node() == lit.node())
            };
            if self.columns.iter().rev().take(2).any(|(column, _)| has(column, a) && has(column, b))
            {
                continue;
            }
            for operands in [[a, b], [!a, b], [a, !b], [!a, !b]] {
                let before = self.known.len();
                self.push(operands);
                // A column brings in a new node or a later carry, so the walk ends.
                let is_fresh = self.known.len() > before;
                let is_wrong = |column: &ChainColumn| {
                    !is_right(column) || !is_fresh && column.carries.is_empty()
                };
                if self.columns.pop_if(|(column, _)| is_wrong(column)).is_none() {
                    return true;
                }
                for node in self.known.drain(before..) {
                    self.values.remove(&node);
                }
            }
        }
        false
    }

    pub(super) fn finish(mut self, majority_gates: usize, is_explained: &mut [bool]) -> Chain {
        let is_full = |(column, _): &&(ChainColumn, _)| {
            column.is_selected && !column.operands[1].is_constant()
        };
        let last = self
            .columns
            .iter()
            .rposition(|(column, _)| column.is_selected || !column.carries.is_empty());
        let confirmed =
            last.filter(|_| self.columns.iter().filter(is_full).count() > 1).map_or(0, |at| at + 1);
        self.columns.truncate(self.unconfirmed.map_or(usize::MAX, |first| first.max(confirmed)));
        let is_finished = self.halves_above().len() > MOST_SUMS_OF_A_CARRY;
        let tops = self
            .sums_above()
            .into_iter()
            .filter(|_| !is_finished)
            .map(|(sum, _)| sum.lit())
            .collect();
        let (mut below, mut looks_ahead) = (vec![self.carry_in], false);
        for (column, _) in &self.columns {
            let is_pin =
                |node: &Node| below.iter().chain(&column.operands).any(|pin| pin.node() == *node);
            let is_local = |carry: &Lit| {
                super::lookahead::is_spelled_from(self.xag, carry.node(), majority_gates, is_pin)
            };
            looks_ahead |=
                !column.carries.iter().all(is_local) || column.sum.is_none() || column.is_selected;
            column.carries.iter().for_each(|carry| is_explained[carry.node().index()] = true);
            below.clone_from(&column.carries);
        }
        // The gates of the look-ahead logic would pass for comparators of a few columns.
        for node in &self.known {
            is_explained[node.index()] |=
                self.readers[node.index()].iter().all(|&reader| !self.xag.is_xor(reader));
        }
        let columns = self.columns.into_iter().map(|(column, _)| column).collect();
        Chain { carry_in: self.carry_in, columns, tops, looks_ahead }
    }
}

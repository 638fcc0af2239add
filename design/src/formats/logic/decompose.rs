//! Gates from a truth table: disjoint-support decomposition first, and for what is prime, the
//! cheapest of majority, bi-decomposition, and Shannon or Davio expansion.

use rustc_hash::FxHashMap;

use super::table::{self, INPUTS, Table, VARIABLES, cofactors, depends_on};
use fastlec_core::xag::{Lit, Xag};

/// The costs of gates. An XOR is dearer to a SAT solver, so it must save ANDs to be chosen.
pub const AND: u32 = 2;
pub const XOR: u32 = 3;

/// How a function is put together from smaller ones.
#[derive(Clone, Copy)]
enum Split {
    And(Table, Table),
    Or(Table, Table),
    Xor(Table, Table),
    /// `outer`, with `inner` in the place of its variable `slot`.
    Nest {
        inner: Table,
        outer: Table,
        slot: usize,
    },
    /// The majority of the three inputs, of which the bits of this number are complemented.
    Majority(usize),
}

/// Remembers the cheapest step for each function that is 0 at input 0 and has no gaps in its
/// support.
#[derive(Default)]
pub struct Decomposer {
    plans: FxHashMap<Table, (u32, Split)>,
}

impl Decomposer {
    /// Builds a function of the inputs of `xag`, splitting on those beyond the sixth.
    pub fn build_wide(&mut self, xag: &mut Xag, words: &[Table]) -> Lit {
        if let [function] = *words {
            let leaves = std::array::from_fn(|variable| xag.input(variable));
            return self.build(xag, function, leaves);
        }
        let (low, high) = words.split_at(words.len() / 2);
        let select = xag.input(INPUTS + low.len().ilog2() as usize);
        let otherwise = self.build_wide(xag, low);
        if low == high {
            return otherwise;
        }
        let then = self.build_wide(xag, high);
        xag.mux(select, then, otherwise)
    }

    fn build(&mut self, xag: &mut Xag, function: Table, mut leaves: [Lit; INPUTS]) -> Lit {
        let complement = function & 1 == 1;
        let (function, support) =
            table::shrink(regular(function), |from, to| leaves[to] = leaves[from]);
        let value = match support {
            0 => Lit::FALSE,
            1 => leaves[0],
            _ => match self.plan(function, support).1 {
                step @ (Split::And(f, g) | Split::Or(f, g) | Split::Xor(f, g)) => {
                    let (a, b) = (self.build(xag, f, leaves), self.build(xag, g, leaves));
                    match step {
                        Split::And(..) => xag.and(a, b),
                        Split::Or(..) => xag.or(a, b),
                        _ => xag.xor(a, b),
                    }
                }
                Split::Nest { inner, outer, slot } => {
                    leaves[slot] = self.build(xag, inner, leaves);
                    self.build(xag, outer, leaves)
                }
                Split::Majority(phases) => {
                    let [a, b, c] =
                        [0, 1, 2].map(|input| leaves[input] ^ (phases >> input & 1 == 1));
                    xag.full_adder(a, b, c).1
                }
            },
        };
        value ^ complement
    }

    fn cost(&mut self, function: Table) -> u32 {
        match table::shrink(regular(function), |_, _| {}) {
            (_, 0 | 1) => 0,
            (function, support) => self.plan(function, support).0,
        }
    }

    fn plan(&mut self, function: Table, support: usize) -> (u32, Split) {
        if let Some(&known) = self.plans.get(&function) {
            return known;
        }
        let plan = if support == 2 {
            two_input_plan(function)
        } else if let Some((inner, outer, slot)) = disjoint_split(function, support) {
            (self.cost(inner) + self.cost(outer), Split::Nest { inner, outer, slot })
        } else if let Some(phases) = (0..8).find(|&phases| majority(phases) == function) {
            (4 * AND, Split::Majority(phases))
        } else {
            self.prime_plan(function, support)
        };
        self.plans.insert(function, plan);
        plan
    }

    fn prime_plan(&mut self, function: Table, support: usize) -> (u32, Split) {
        let mut best = (u32::MAX, Split::Majority(0));
        let mut offer = |cost: u32, step: Split| {
            if cost < best.0 {
                best = (cost, step);
            }
        };
        for (x, &column) in VARIABLES.iter().enumerate().take(support) {
            let halves @ [low, high] = cofactors(function, x);
            let change = low ^ high;
            for y in 0..x {
                let [y_low, y_high] = cofactors(function, y);
                let (f, g) = (low | high, y_low | y_high);
                if f & g == function {
                    offer(self.cost(f) + self.cost(g) + AND, Split::And(f, g));
                }
                let (f, g) = (low & high, y_low & y_high);
                if f | g == function {
                    offer(self.cost(f) + self.cost(g) + AND, Split::Or(f, g));
                }
            }
            let costs = halves.map(|half| self.cost(half));
            let gated = [!column & low, column & high];
            let shannon = costs[0] + costs[1] + 2 * AND;
            match (low & !high, high & !low) {
                (0, _) => offer(shannon, Split::Or(low, gated[1])),
                (_, 0) => offer(shannon, Split::Or(high, gated[0])),
                _ => offer(shannon + AND, Split::Or(gated[0], gated[1])),
            }
            let davio = self.cost(change) + AND + XOR;
            offer(davio + costs[0], Split::Xor(low, column & change));
            offer(davio + costs[1], Split::Xor(high, !column & change));
        }
        best
    }
}

fn regular(function: Table) -> Table {
    function ^ (function & 1).wrapping_neg()
}

fn majority(phases: usize) -> Table {
    let [a, b, c] =
        [0, 1, 2].map(|input| VARIABLES[input] ^ ((phases >> input & 1) as u64).wrapping_neg());
    a & b | c & (a | b)
}

fn two_input_plan(function: Table) -> (u32, Split) {
    let [a, b, ..] = VARIABLES;
    match function & 0xf {
        0b0110 => (XOR, Split::Xor(a, b)),
        0b1110 => (AND, Split::Or(a, b)),
        0b0010 => (AND, Split::And(a, !b)),
        0b0100 => (AND, Split::And(!a, b)),
        _ => (AND, Split::And(a, b)),
    }
}

/// The smallest set of variables that the function reads only through one inner function: that
/// function, the outer one, and the variable of the set that stands for the inner in the outer.
fn disjoint_split(function: Table, support: usize) -> Option<(Table, Table, usize)> {
    let sets = |size| (3..1usize << support).filter(move |set| set.count_ones() as usize == size);
    (2..support).flat_map(sets).find_map(|set| {
        let members = || (0..support).filter(move |variable| set >> variable & 1 == 1);
        let (mut columns, mut inner) = ([None, None], 0);
        let mut values = 0usize;
        loop {
            let (column, cube) = members().fold((function, !0), |(column, cube), variable| {
                let value = values >> variable & 1;
                let literal = VARIABLES[variable] ^ (value as u64).wrapping_sub(1);
                (cofactors(column, variable)[value], cube & literal)
            });
            let class =
                columns.iter_mut().position(|known| *known.get_or_insert(column) == column)?;
            inner |= cube & (class as u64).wrapping_neg();
            values = values.wrapping_sub(set) & set;
            if values == 0 {
                break;
            }
        }
        let slot = set.trailing_zeros() as usize;
        debug_assert!(depends_on(inner, slot));
        Some((inner, table::select(slot, [columns[0]?, columns[1]?]), slot))
    })
}

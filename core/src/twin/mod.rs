//! Twins: a sum of products built again from whole adder cells, with a netlist's own architecture.
//!
//! Synthesis picks its own partial products and tree, and then optimises across the cells. The
//! netlist has no inner signal in common with its source, and no cells for the algebra. Yet most
//! outputs of those cells are still somewhere among its nodes, and simulation finds them. So the
//! operator is built again, each time with the cell whose outputs the netlist has. Such a twin is a
//! bridge: the algebra proves it equal to the source, and a sweep proves it equal to the netlist.
//!
//! Every cell keeps the sum of the columns, so a wrong choice costs time and nothing else.
//! `products` fills the `columns`, `regular`, `stacked`, `votes` and `search` pick the cells, and `recipe` records them.

mod booth;
mod columns;
mod completion;
mod evidence;
mod guess;
mod products;
mod proof;
mod recipe;
mod regular;
mod samples;
mod search;
mod stacked;
#[cfg(test)]
mod tests;
mod votes;

use crate::engine::{Operator, OperatorKind, Word};
use crate::stop::Stop;
use crate::sweep::Parameters;
use crate::xag::{Lit, Node, Xag};
use columns::Columns;
pub(crate) use completion::Source;
use products::{Encoding, Number, Term};
pub(crate) use proof::certify;
use recipe::{Recipe, Step};
pub(crate) use samples::{Samples, Values};

/// An operator's result, over its operands alone.
pub(crate) struct Twin {
    recipe: Recipe,
    /// The node of the miter behind each input.
    operands: Vec<Node>,
    /// From the lowest up, with those that the operator has dropped.
    bits: Vec<Lit>,
    /// Its distinct XOR gates, and those of them that the netlist has too.
    pub xors: usize,
    pub found: usize,
    /// Whether it is a [`reference`], which follows no circuit.
    is_plain: bool,
}

impl Twin {
    /// Whether the circuit that it follows has kept its cells.
    pub fn is_whole(&self, parameters: &Parameters) -> bool {
        self.is_plain || self.found as f64 >= parameters.twin_whole_share * self.xors as f64
    }

    /// Whether the two agree on all samples. Twins of one operator always do, unless there is a bug.
    pub fn agrees_with(&self, other: &Twin) -> bool {
        self.bits
            .iter()
            .zip(&other.bits)
            .all(|(&own, &theirs)| self.recipe.values(own) == other.recipe.values(theirs))
    }

    /// Builds it in the miter's graph. Returns its bits there, and those of the products that have
    /// adders of their own.
    pub fn import(&self, xag: &mut Xag) -> (Vec<Lit>, Vec<Lit>) {
        let map = self.copy(|is_xor, [a, b], _| if is_xor { xag.xor(a, b) } else { xag.and(a, b) });
        let products = self.recipe.steps.iter().flat_map(|step| match step {
            Step::Product { bits, .. } => &bits[..],
            _ => &[],
        });
        let place = |bit: &Lit| bit.through(&map);
        (self.bits.iter().map(place).collect(), products.map(place).collect())
    }

    /// The miter's literals for the constant and the inputs.
    fn leaves(&self) -> impl Iterator<Item = Lit> {
        [Lit::FALSE].into_iter().chain(self.operands.iter().map(|node| node.lit()))
    }

    /// `build` is given the kind of each gate, and its fan-ins both in the copy and here. Returns
    /// where each node has gone.
    fn copy(&self, mut build: impl FnMut(bool, [Lit; 2], [Lit; 2]) -> Lit) -> Vec<Lit> {
        let mut map = Vec::from_iter(self.leaves());
        for gate in &self.recipe.gates {
            map.push(build(gate.is_xor, gate.fanins.map(|fanin| fanin.through(&map)), gate.fanins));
        }
        map
    }
}

/// Those of the hints that add up enough to have a tree, and that speak of nodes of `xag`.
pub(crate) fn trees<'a>(
    operators: &'a [Operator],
    xag: &Xag,
) -> impl Iterator<Item = &'a Operator> + use<'a> {
    let nodes = xag.num_nodes();
    operators.iter().filter(move |Operator { kind, operands, result, .. }| {
        let has_tree = match kind {
            OperatorKind::Multiply => true,
            OperatorKind::SumOfProducts { .. } => {
                operands.len() > 4 || operands.chunks_exact(2).any(|own| own[1].bits.len() > 1)
            }
            _ => false,
        };
        let is_sound = |word: &Word| {
            !word.bits.is_empty() && word.bits.iter().all(|bit| bit.node().index() < nodes)
        };
        has_tree && operands.iter().chain([result]).all(is_sound)
    })
}

/// The twin that has most in common with the netlist, of one of the [`trees`].
pub(crate) fn build(
    operator: &Operator,
    samples: &Samples,
    parameters: &Parameters,
    stop: &Stop,
) -> Twin {
    build_with(operator, samples, |empty, terms| {
        Builder { samples, parameters, stop }.best_sum(empty, terms)
    })
}

/// A twin with plain partial products in one regular tree, which the algebra is surest of.
pub(crate) fn reference(operator: &Operator, samples: &Samples) -> Twin {
    let twin = build_with(operator, samples, |empty, terms| {
        let mut columns = with_plain_rows(empty, terms);
        let bits = regular::add_up_in_order(&mut columns);
        (columns, bits)
    });
    Twin { is_plain: true, ..twin }
}

fn with_plain_rows(mut columns: Columns, terms: &[Term]) -> Columns {
    terms.iter().for_each(|term| Encoding::PLAIN.add_rows(term, term.is_subtracted, &mut columns));
    columns
}

fn build_with(
    operator: &Operator,
    samples: &Samples,
    sum: impl FnOnce(Columns, &[Term]) -> Sum,
) -> Twin {
    let bits = operator.operands.iter().flat_map(|word| &word.bits);
    let mut leaves = Vec::from_iter(bits.filter(|bit| !bit.is_constant()).map(|bit| bit.node()));
    leaves.sort_unstable();
    leaves.dedup();
    let width = operator.dropped_bits + operator.result.bits.len();
    let empty = Columns::new(Recipe::new(leaves.iter().map(|leaf| samples.of(leaf.lit()))), width);
    let number = |word: &Word| {
        let own = |bit: &Lit| match leaves.binary_search(&bit.node()) {
            Ok(at) => Node::from_index(1 + at).lit() ^ bit.is_complemented(),
            Err(_) => *bit,
        };
        Number::trimmed(word.bits.iter().map(own).collect(), word.is_signed, width)
    };
    let added = if let OperatorKind::SumOfProducts { added } = operator.kind { added } else { 1 };
    let terms = operator.operands.chunks_exact(2).enumerate().map(|(at, factors)| Term {
        factors: [number(&factors[0]), number(&factors[1])],
        is_subtracted: at >= added,
    });
    let terms = Vec::from_iter(terms);
    let (columns, bits) = sum(empty, &terms);
    Twin {
        xors: columns.recipe.count_xors(|_| true),
        found: columns.recipe.count_xors(|own| samples.has(own)),
        recipe: columns.recipe,
        operands: leaves,
        is_plain: false,
        bits,
    }
}

/// Columns that have been added up, and their sum.
type Sum = (Columns, Vec<Lit>);

struct Builder<'a> {
    samples: &'a Samples<'a>,
    parameters: &'a Parameters,
    stop: &'a Stop,
}

impl Builder<'_> {
    fn best_sum(&self, empty: Columns, terms: &[Term]) -> Sum {
        let (samples, parameters) = (self.samples, self.parameters);
        let plain = with_plain_rows(empty.clone(), terms);
        if plain.found_share(samples) < parameters.twin_least_share {
            return self.sum(empty, terms);
        }
        let (found, stacked) = stacked::add_up(&empty, terms, samples);
        let all = stacked.0.recipe.count_xors(|_| true);
        if found as f64 >= parameters.twin_alike_share * all as f64 {
            return stacked;
        }
        let other = self.sum(empty, terms);
        let rival = other.0.recipe.count_xors(|own| samples.has(own));
        if rival as f64 > parameters.twin_search_gain * found as f64 { other } else { stacked }
    }

    /// Synthesis either gives each product an adder of its own, or puts all their rows in one tree.
    fn sum(&self, empty: Columns, terms: &[Term]) -> Sum {
        let (mut products, width) = (empty.recipe.clone(), empty.width());
        let (mut summands, mut encodings) = (Vec::new(), Vec::new());
        for term in terms {
            if let Some(addend) = term.addend() {
                summands.push(addend.clone());
                encodings.push(None);
                continue;
            }
            let (is_alone, (mut term, zeros)) =
                (terms.len() == 1 && !term.is_subtracted, term.without_low_zeros());
            let room = width.saturating_sub(zeros);
            let own_width = if is_alone { room } else { term.width().min(room) };
            if own_width < room {
                // The range of a product shows in its coefficients only over plain, distinct variables.
                term.factors
                    .iter_mut()
                    .flat_map(|own| &mut own.bits)
                    .for_each(|bit| *bit = products.buffer(*bit));
            }
            let first_step = products.steps.len();
            let (encoding, (columns, mut bits)) =
                self.product(&Columns::new(products, own_width), &term);
            bits.splice(0..0, vec![Lit::FALSE; width - room]);
            if is_alone {
                return (columns, bits);
            }
            products = columns.recipe;
            if own_width < room {
                products.close_product(first_step, &mut bits[zeros..], term.is_signed());
            }
            summands.push(Number { bits, is_signed: term.is_signed() });
            encodings.push(Some(encoding));
        }
        let apart = Columns::new(products, width);
        let mut choices = Vec::new();
        for extends_signs in [false, true] {
            let (mut apart, mut merged) = (apart.clone(), empty.clone());
            for ((term, summand), encoding) in terms.iter().zip(&summands).zip(&encodings) {
                apart.begin_row();
                summand.add_to(&mut apart, 0, term.is_subtracted, extends_signs);
                match encoding {
                    Some(encoding) => encoding.add_rows(term, term.is_subtracted, &mut merged),
                    None => {
                        merged.begin_row();
                        summand.add_to(&mut merged, 0, term.is_subtracted, extends_signs);
                    }
                }
            }
            choices.push(merged);
            choices.extend(encodings.iter().any(Option::is_some).then_some(apart));
            if !summands.iter().any(|summand| summand.is_signed) {
                break;
            }
        }
        self.best_of(choices).1
    }

    fn product(&self, empty: &Columns, term: &Term) -> (Encoding, Sum) {
        let filled = Encoding::all(term, empty, self.samples).into_iter().map(|encoding| {
            let mut columns = empty.clone();
            encoding.add_rows(term, false, &mut columns);
            (columns.found_share(self.samples), encoding, columns)
        });
        let mut filled = Vec::from_iter(filled);
        let best = filled.iter().map(|(share, ..)| *share).fold(0.0, f64::max);
        filled.retain(|(share, ..)| *share >= self.parameters.twin_rival_share * best);
        // Without its partial products, the netlist has nothing to choose by.
        if best < self.parameters.twin_least_share {
            filled.truncate(1);
        }
        let (encodings, choices): (Vec<_>, _) =
            filled.into_iter().map(|(_, own, rows)| (own, rows)).unzip();
        let (chosen, sum) = self.best_of(choices);
        (encodings[chosen], sum)
    }

    /// The sum that has most in common with the netlist, and which choice it is made of.
    fn best_of(&self, choices: Vec<Columns>) -> (usize, Sum) {
        let in_order = self.best_by(&choices, regular::add_up_by_rows);
        let voted = self.best_by(&choices, |columns| votes::add_up(columns, self.samples));
        let by_rows = if voted.0 > in_order.0 { voted } else { in_order };
        let search = |tries| {
            move |columns: &mut Columns| search::add_up(columns, self.samples, tries, self.stop)
        };
        // Each choice is added up roughly, and the one that goes best with care.
        let rough = if choices.len() > 1 {
            self.best_by(&choices, search(self.parameters.twin_rough_tries)).1
        } else {
            0
        };
        let (found, _, sum) =
            self.best_by(&choices[rough..=rough], search(self.parameters.twin_tries));
        let is_better = found as f64 > self.parameters.twin_search_gain * by_rows.0 as f64;
        if is_better { (rough, sum) } else { (by_rows.1, by_rows.2) }
    }

    /// The XORs that are found of the first choice that goes best, its position, and its sum.
    fn best_by(
        &self,
        choices: &[Columns],
        add_up: impl Fn(&mut Columns) -> Vec<Lit>,
    ) -> (usize, usize, Sum) {
        let outcome = |at: usize| {
            let mut columns = choices[at].clone();
            let bits = add_up(&mut columns);
            (columns.recipe.count_xors(|own| self.samples.has(own)), at, (columns, bits))
        };
        (1..choices.len())
            .map(outcome)
            .fold(outcome(0), |best, next| if next.0 > best.0 { next } else { best })
    }
}

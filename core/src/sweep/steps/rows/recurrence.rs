//! A restoring square root or divider of plain rows, with the bound that holds after each row.
//!
//! It is built over the inputs that the open goals read, if simulation finds its results in the miter.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::sweep::bound::Row;
use crate::sweep::patterns::random_values;
use crate::twin::{Samples, Values};
use crate::xag::{ConeWalker, Lit, Node, Xag};

/// The lowest bits of a remainder are simple functions of inputs and result bits. Synthesis reads past
/// them, so a bound does too.
const LOW_BITS: usize = 4;
/// The first rows get no bound. They read few inputs, and their gates are simplified past any cut.
const PLAIN_ROWS: usize = 6;

/// The miter with the first recurrence that it computes, and its rows. `inputs` ascend in weight.
pub(super) fn find(miter: &Xag, inputs: &[Lit], rng: &mut Rng) -> Option<(Xag, Vec<Row>)> {
    // A dividend is as wide as its divisor or twice as wide, and comes before it or after it.
    let divisions = [inputs.len() / 2, inputs.len() / 3].into_iter().flat_map(|divisor| {
        let (first, second) = inputs.split_at(divisor);
        [inputs.split_at(inputs.len() - divisor), (second, first)]
    });
    let nodes = Vec::from_iter(miter.nodes());
    [(inputs, &[][..])].into_iter().chain(divisions).find_map(|(operand, divisor)| {
        let (mut xag, known) = (miter.clone(), with_short_divisors(miter, divisor, rng));
        let (samples, mut values) = (Samples::new(&known, &nodes), known.clone());
        let is_in_miter = |xag: &Xag, bit: Lit| {
            for gate in (values.len()..xag.num_nodes()).map(Node::from_index) {
                values.push(xag.gate_block(gate, &values));
            }
            samples.has(&values[bit.node().index()])
        };
        let rows = build(&mut xag, operand, divisor, is_in_miter)?;
        Some((xag, rows))
    })
}

/// A random divisor leaves all rows but the last idle, so most of these have high zeros.
fn with_short_divisors(miter: &Xag, divisor: &[Lit], rng: &mut Rng) -> Vec<Values> {
    let mut values = random_values(miter, rng);
    for lane in 0..64 * Values::default().len() {
        let zeros = divisor.iter().skip(rng.usize(1..=1 + divisor.len()));
        zeros.for_each(|bit| values[bit.node().index()][lane / 64] &= !(1 << (lane % 64)));
    }
    miter.simulate_blocks(&mut values);
    values
}

/// The rows of the square root if there is no divisor. There are none unless each result bit `is_wanted`.
fn build(
    xag: &mut Xag,
    operand: &[Lit],
    divisor: &[Lit],
    mut is_wanted: impl FnMut(&Xag, Lit) -> bool,
) -> Option<Vec<Row>> {
    let (mut remainder, mut result, mut rows) = (Vec::new(), Vec::new(), Vec::new());
    let (mut walker, mut cut, is_root) =
        (ConeWalker::default(), FxHashSet::default(), divisor.is_empty());
    let is_zero = divisor.iter().fold(Lit::TRUE, |none, &bit| xag.and(none, !bit));
    for inputs in operand.chunks(if is_root { 2 } else { 1 }).rev() {
        remainder.splice(0..0, inputs.iter().copied());
        let trial = if is_root {
            [&[Lit::TRUE, Lit::FALSE], &result[..]].concat()
        } else {
            divisor.to_vec()
        };
        let (difference, is_less) = subtract(xag, &remainder, &trial);
        result.insert(0, Some(!is_less).filter(|&fits| is_wanted(xag, fits))?);
        remainder.truncate(if is_root { result.len() + 1 } else { divisor.len() });
        for (bit, smaller) in remainder.iter_mut().zip(difference) {
            *bit = xag.mux(is_less, *bit, smaller);
        }
        // The remainder is at most twice the root, or is less than the divisor.
        let holds = if rows.len() < PLAIN_ROWS {
            Lit::TRUE
        } else if is_root {
            !subtract(xag, &[&[Lit::FALSE], &result[..]].concat(), &remainder).1
        } else {
            let is_less = subtract(xag, &remainder, divisor).1;
            xag.or(is_less, is_zero)
        };
        if rows.len() >= PLAIN_ROWS {
            cut.extend(remainder.iter().skip(LOW_BITS).chain([&is_less]).map(|bit| bit.node()));
        }
        let cone = walker.extract(xag, &[holds], |node| cut.contains(&node));
        // Zero is a remainder and a root, but is divided by zero to all ones.
        let is_complemented = |leaf: &Node| {
            let is_set = |(bit, value): (&Lit, bool)| {
                (bit.node() == *leaf).then_some(bit.is_complemented() != value)
            };
            let words = remainder
                .iter()
                .map(|bit| (bit, false))
                .chain(result.iter().map(|bit| (bit, !is_root)));
            words.filter_map(is_set).next().unwrap_or(false)
        };
        let mut own = Xag::new(cone.leaves.len());
        let leaves = Vec::from_iter(
            own.inputs().zip(&cone.leaves).map(|(input, leaf)| input ^ is_complemented(leaf)),
        );
        let holds = cone.roots[0].through(&own.import(&cone.xag, &leaves));
        let leaves = cone.leaves.iter().map(|leaf| leaf.lit() ^ is_complemented(leaf)).collect();
        rows.push(Row { inputs: inputs.to_vec(), xag: own, holds, leaves });
    }
    Some(rows)
}

/// The difference, and whether it is negative.
fn subtract(xag: &mut Xag, a: &[Lit], b: &[Lit]) -> (Vec<Lit>, Lit) {
    let (mut carry, bit) =
        (Lit::TRUE, |word: &[Lit], at: usize| word.get(at).copied().unwrap_or(Lit::FALSE));
    let column = |at: usize| {
        let sum;
        (sum, carry) = xag.full_adder(bit(a, at), !bit(b, at), carry);
        sum
    };
    ((0..a.len().max(b.len())).map(column).collect(), !carry)
}

//! The cell to build when no clue is left: the one of whose gates the netlist has most.

use smallvec::SmallVec;

use super::columns::{Cell, Columns};
use super::samples::{Samples, Values, combine, majority};

/// Beyond this many signals, a guess is not worth its time.
pub(super) const MOST_SIGNALS: usize = 16;

type Gate = fn(u64, u64, u64) -> u64;

/// The gates in which a full adder may be spelled, for one order of its operands.
const PARTS: [Gate; 7] = [
    |a, b, _| a ^ b,
    |a, b, _| a & b,
    |a, b, _| a | b,
    |a, b, c| (a ^ b) & c,
    |a, b, c| (a ^ b) & !c,
    |a, b, c| (a | b) & c,
    |a, b, c| a & b | c,
];

/// The cell for a column with at least two signals, or with one and a constant.
pub(super) fn likeliest_cell(columns: &Columns, samples: &Samples, column: usize) -> Cell {
    let signals = &columns.signals[column];
    let values = Vec::from_iter(signals.iter().take(MOST_SIGNALS).map(|&lit| columns.values(lit)));
    let has_one = columns.constant[column];
    let cell = |places: &[usize], adds_one: bool| Cell {
        column,
        places: SmallVec::from_slice(places),
        adds_one,
    };
    let has = |operands: [&Values; 3], gate: Gate| {
        let [a, b, c] = operands.map(|values| values[0]);
        samples.may_have(gate(a, b, c))
            && samples.has(&combine(&operands.map(|values| *values), gate))
    };
    let pairs = || (0..values.len()).flat_map(|j| (0..j).map(move |i| [i, j]));
    for [i, j] in pairs() {
        let completes = |[half, other]: [usize; 2]| {
            let carry = columns.carry_beside(signals[half]).map(|carry| columns.values(carry));
            carry.is_some_and(|carry| {
                has([&values[half], &values[other], &carry], |a, b, c| a & b | c)
            })
        };
        if columns.are_halves(signals[i], signals[j]) || completes([i, j]) || completes([j, i]) {
            return cell(&[i, j], false);
        }
    }
    if signals.len() + usize::from(has_one) <= 3 {
        let of_two = |&[i, j]: &[usize; 2]| {
            has_one && has([&values[i], &values[j], &values[j]], |a, b, _| !a & b)
        };
        let negated = [[0, 1], [1, 0]].into_iter().filter(|_| signals.len() == 2).find(of_two);
        return negated
            .map_or(cell(&[0, 1, 2][..signals.len()], has_one), |[i, _]| cell(&[i], true));
    }
    let mut best = (0, cell(&[0, 1, 2], false));
    let mut offer = |score: usize, places: &[usize], adds_one: bool| {
        if score > best.0 {
            best = (score, cell(places, adds_one));
        }
    };
    for [i, j] in pairs() {
        let of_two = |gate: Gate| usize::from(has([&values[i], &values[j], &values[j]], gate));
        let sum = of_two(|a, b, _| a ^ b);
        offer((2 + 3 * sum) * of_two(|a, b, _| a & b), &[i, j], false);
        if has_one {
            offer((2 + 3 * sum) * of_two(|a, b, _| a | b), &[i, j], true);
            offer((2 + 3 * sum) * of_two(|a, b, _| !a & b), &[i], true);
            offer((2 + 3 * sum) * of_two(|a, b, _| a & !b), &[j], true);
        }
        for k in j + 1..values.len() {
            let of_three =
                |order: [usize; 3], gate: Gate| usize::from(has(order.map(|at| &values[at]), gate));
            let orders = [[i, j, k], [j, k, i], [k, i, j]].into_iter();
            let parts: usize =
                orders.flat_map(|order| PARTS.map(|part| of_three(order, part))).sum();
            offer(
                parts
                    + 3 * of_three([i, j, k], |a, b, c| a ^ b ^ c)
                    + 5 * of_three([i, j, k], majority),
                &[i, j, k],
                false,
            );
        }
    }
    best.1
}

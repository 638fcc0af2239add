//! Adding up whole rows, each time the three for which most columns vote.
//!
//! Many tools add rows and not single signals, in an order of their own. One cell may be dissolved or
//! may match by chance, but a row has dozens of them.

use std::collections::BinaryHeap;

use super::columns::Columns;
use super::regular::{add_last_rows, add_rows, add_up_by_rows};
use super::samples::{Samples, majority};
use crate::xag::Lit;

/// The time grows with the cube of the rows.
const MOST_ROWS: usize = 80;
/// A half adder is also part of each full adder, so its vote counts this many times less.
const FULL_ADDER_WEIGHT: i32 = 10;

pub(super) fn add_up(columns: &mut Columns, samples: &Samples) -> Vec<Lit> {
    if columns.num_rows() > MOST_ROWS {
        return add_up_by_rows(columns);
    }
    let mut pending = columns.take_rows();
    pending.retain(|row| row.iter().any(|&lit| lit != Lit::FALSE));
    // Each row with the first word of its signals' values, until it has been added.
    let mut rows: Vec<Option<(Vec<Lit>, Vec<u64>)>> = Vec::new();
    let mut triples = BinaryHeap::new();
    loop {
        for row in pending.drain(..) {
            let words = Vec::from_iter(row.iter().map(|&lit| columns.recipe.first_word(lit)));
            let open = Vec::from_iter(
                rows.iter().enumerate().filter_map(|(at, own)| Some((at, &own.as_ref()?.1))),
            );
            for (count, &(j, b)) in open.iter().enumerate() {
                triples.extend(
                    open[..count]
                        .iter()
                        .map(|&(i, a)| (votes([a, b, &words], samples), [i, j, rows.len()])),
                );
            }
            rows.push(Some((row, words)));
        }
        let is_open = |(_, triple): &(i32, [usize; 3])| triple.iter().all(|&at| rows[at].is_some());
        let Some((_, triple)) = std::iter::from_fn(|| triples.pop()).find(is_open) else { break };
        let taken = triple.map(|at| rows[at].take().unwrap_or_default().0);
        pending.extend(add_rows(columns, taken.each_ref().map(Vec::as_slice)));
    }
    add_last_rows(columns, &Vec::from_iter(rows.into_iter().flatten().map(|(row, _)| row)))
}

/// How far the netlist's cells speak for adding these rows. It is negative if most are missing.
fn votes([a, b, c]: [&[u64]; 3], samples: &Samples) -> i32 {
    let column = |at: usize| [a[at], b[at], c[at]];
    // The columns of an extended sign are all one cell.
    let cells = (0..a.len()).filter(|&at| at == 0 || column(at) != column(at - 1)).map(column);
    let vote = |[a, b, c]: [u64; 3]| {
        let found = || {
            2 * i32::from(samples.may_have(majority(a, b, c)))
                + i32::from(samples.may_have(a ^ b ^ c))
                - 1
        };
        match [a, b, c].iter().filter(|&&word| word != 0 && word != !0).count() {
            3 => FULL_ADDER_WEIGHT * found(),
            2 => found(),
            _ => 0,
        }
    };
    cells.map(vote).sum()
}

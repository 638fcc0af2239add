//! Trees that follow a rule, and need no search.

use super::columns::{Cell, Columns};
use super::samples::Samples;
use crate::xag::Lit;

/// Each cell takes the oldest signals of its column. Returns the sum.
pub(super) fn add_up_in_order(columns: &mut Columns) -> Vec<Lit> {
    let (width, nothing) = (columns.width(), Samples::new(&[], &[]));
    let bit = |column: usize| {
        while columns.height(column) > 1 {
            let count = columns.signals[column].len().min(3);
            let adds_one = count < 3 && columns.constant[column];
            columns.build(&[Cell { column, places: (0..count).collect(), adds_one }], &nothing);
        }
        columns.only_bit(column)
    };
    (0..width).map(bit).collect()
}

/// Wallace's tree, which takes the rows three at a time. Where the rows are shifted copies of one
/// word, as with a constant factor, cells are too much alike for a search to tell them apart.
pub(super) fn add_up_by_rows(columns: &mut Columns) -> Vec<Lit> {
    let mut rows = columns.take_rows();
    while rows.len() > 2 {
        let (triples, rest) = rows.as_chunks::<3>();
        let mut next = Vec::new();
        for triple in triples {
            next.extend(add_rows(columns, triple.each_ref().map(Vec::as_slice)));
        }
        next.extend_from_slice(rest);
        rows = next;
    }
    add_last_rows(columns, &rows)
}

/// The row of sums and the row of carries.
pub(super) fn add_rows(columns: &mut Columns, [a, b, c]: [&[Lit]; 3]) -> [Vec<Lit>; 2] {
    let cells = (0..a.len()).map(|at| columns.recipe.adder([a[at], b[at], c[at]]));
    let (sums, mut carries): (Vec<Lit>, Vec<Lit>) = cells.map(|[sum, carry]| (sum, carry)).unzip();
    carries.insert(0, Lit::FALSE);
    carries.pop();
    [sums, carries]
}

/// Adds rows that were taken out of the columns, and returns the sum.
pub(super) fn add_last_rows(columns: &mut Columns, rows: &[Vec<Lit>]) -> Vec<Lit> {
    for (column, &lit) in rows.iter().flat_map(|row| row.iter().enumerate()) {
        columns.add(column, lit, false);
    }
    add_up_in_order(columns)
}

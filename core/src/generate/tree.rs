//! Carry-save reduction of many rows to two.

use std::collections::VecDeque;

use super::names::named_enum;
use crate::xag::{Lit, Xag};

named_enum! {
    /// How partial products are summed.
    Tree {
        /// One row after another
        Array = "array",
        /// Three rows to two, as early as possible
        Wallace = "wallace",
        /// Column by column, as late as possible
        Dadda = "dadda",
        /// Four rows to two, by 4:2 compressors
        Compressor = "compressor",
    }
}

type Row = Vec<Lit>;

impl Tree {
    /// Two rows with the same sum as `rows`, all `width` bits wide, modulo two to that width.
    pub fn reduce(self, xag: &mut Xag, mut rows: Vec<Row>, width: usize) -> [Row; 2] {
        while rows.len() > 2 {
            rows = match self {
                Tree::Array => {
                    let rest = rows.split_off(3);
                    compress(xag, &rows).into_iter().chain(rest).collect()
                }
                Tree::Wallace => rows.chunks(3).flat_map(|group| compress(xag, group)).collect(),
                Tree::Compressor => rows.chunks(4).flat_map(|group| compress(xag, group)).collect(),
                Tree::Dadda => dadda(xag, &rows, width),
            };
        }
        [0, 1].map(|index| rows.get(index).cloned().unwrap_or_else(|| vec![Lit::FALSE; width]))
    }
}

/// Reduces a group of up to four rows to at most two.
fn compress(xag: &mut Xag, group: &[Row]) -> Vec<Row> {
    if group.len() <= 2 {
        return group.to_vec();
    }
    let (mut sums, mut carries) = (Vec::new(), Vec::new());
    let (mut carry, mut sideways) = (Lit::FALSE, Lit::FALSE);
    for column in 0..group[0].len() {
        carries.push(carry);
        let [a, b, c] = [0, 1, 2].map(|row| group[row][column]);
        let sum;
        match group.get(3) {
            None => (sum, carry) = xag.full_adder(a, b, c),
            Some(fourth) => {
                (sum, carry, sideways) = compressor(xag, [a, b, c, fourth[column]], sideways);
            }
        }
        sums.push(sum);
    }
    vec![sums, carries]
}

/// The multiplexer form of the 4:2 compressor: its sum, its carry and its sideways carry.
fn compressor(xag: &mut Xag, [a, b, c, d]: [Lit; 4], sideways: Lit) -> (Lit, Lit, Lit) {
    let (first, second) = (xag.xor(a, b), xag.xor(c, d));
    let parity = xag.xor(first, second);
    (xag.xor(parity, sideways), xag.mux(parity, sideways, d), xag.mux(first, c, a))
}

fn dadda(xag: &mut Xag, rows: &[Row], width: usize) -> Vec<Row> {
    let mut columns: Vec<VecDeque<Lit>> = (0..width)
        .map(|i| rows.iter().map(|row| row[i]).filter(|&bit| bit != Lit::FALSE).collect())
        .collect();
    let tallest = columns.iter().map(VecDeque::len).max().unwrap_or(0);
    let heights = std::iter::successors(Some(2), |height| Some(height * 3 / 2));
    let heights: Vec<usize> = heights.take_while(|&height| height < tallest).collect();
    for &height in heights.iter().rev() {
        let mut carries = Vec::new();
        for column in &mut columns {
            column.extend(carries.drain(..));
            while column.len() > height {
                let taken = if column.len() == height + 1 { 2 } else { 3 };
                let bits: Vec<Lit> = column.drain(..taken).chain([Lit::FALSE]).collect();
                let (sum, carry) = xag.full_adder(bits[0], bits[1], bits[2]);
                column.push_back(sum);
                carries.push(carry);
            }
        }
    }
    let row = |index| columns.iter().map(|c| c.get(index).copied().unwrap_or(Lit::FALSE)).collect();
    vec![row(0), row(1)]
}

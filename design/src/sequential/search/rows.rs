//! The rows of a table, gathered from the states that are seen.

use rustc_hash::FxHashSet;

use crate::sequential::relation::{Row, Table};

#[derive(Clone)]
pub(super) struct Rows {
    pub table: Table,
    known: FxHashSet<Row>,
    /// A state that no row fits, and its columns in which the gold design has loaded an x. It waits,
    /// since a state without an x may yet bring the row.
    waiting: Option<(Row, Row)>,
}

impl Rows {
    pub fn new(states: &[usize]) -> Rows {
        let table = Table { states: states.to_vec(), ..Table::default() };
        Rows { table, known: FxHashSet::default(), waiting: None }
    }

    /// The table's bits in one pattern of their words.
    pub fn at(&self, word: impl Fn(usize) -> u64, lane: usize) -> Row {
        self.table.states.iter().rfold(0, |row, &at| row << 1 | Row::from(word(at) >> lane & 1))
    }

    pub fn contains(&self, row: Row) -> bool {
        self.known.contains(&row)
    }

    pub fn admit(&mut self, row: Row, is_x: Row) {
        if is_x == 0 {
            self.table.rows.extend(self.known.insert(row).then_some(row));
        } else if !self.fits(row, is_x) {
            self.waiting = Some((row, is_x));
        }
    }

    /// Lets runs end at a state that still fits no row, and returns whether that is new.
    pub fn admit_waiting(&mut self) -> bool {
        let waiting = self.waiting.take().filter(|&(row, is_x)| !self.fits(row, is_x));
        waiting.is_some() && !std::mem::replace(&mut self.table.ends_at_x, true)
    }

    fn fits(&self, row: Row, is_x: Row) -> bool {
        self.table.rows.iter().any(|own| (own ^ row) & !is_x == 0)
    }
}

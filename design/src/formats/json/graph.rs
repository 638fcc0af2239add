//! Which cell drives each bit, and an order of the cells that count.

use super::cell::{Cell, Kind};
use super::syntax::Bit;

#[derive(Clone, Copy, PartialEq)]
enum Drivers {
    None,
    One { cell: u32, place: u32 },
    Several,
}

pub(super) struct Graph<'a> {
    pub cells: Vec<Cell<'a>>,
    /// The bits of inputs and `inout` ports, which the world outside drives too.
    outside: Vec<Bit>,
    drivers: Vec<Drivers>,
    /// The logic that counts, each cell after those that it reads unless they form a loop.
    pub logic: Vec<usize>,
    /// The registers and memories that count.
    pub storage: Vec<usize>,
    is_reached: Vec<bool>,
    /// All drivers of the bits that have several, sorted.
    rivals: Vec<(Bit, usize)>,
}

impl<'a> Graph<'a> {
    pub fn new(cells: Vec<Cell<'a>>, outside: Vec<Bit>, bits: usize) -> Self {
        let (logic, storage, is_reached, rivals) = Default::default();
        let drivers = vec![Drivers::None; bits];
        let mut graph = Graph { cells, outside, drivers, logic, storage, is_reached, rivals };
        graph.find_drivers();
        graph
    }

    pub fn num_bits(&self) -> usize {
        self.drivers.len()
    }

    pub fn find_drivers(&mut self) {
        self.drivers.fill(Drivers::None);
        for bit in self.outside.iter().chain(&[Bit::ZERO, Bit::ONE, Bit::X, Bit::Z]) {
            self.drivers[bit.index()] = Drivers::Several;
        }
        for (own, cell) in self.cells.iter().zip(0..) {
            for (bit, place) in own.output.iter().zip(0..) {
                let drivers = &mut self.drivers[bit.index()];
                *drivers = if *drivers == Drivers::None {
                    Drivers::One { cell, place }
                } else {
                    Drivers::Several
                };
            }
        }
        self.rivals.clear();
        for (index, cell) in self.cells.iter().enumerate() {
            let shared =
                cell.output.iter().filter(|bit| self.drivers[bit.index()] == Drivers::Several);
            self.rivals.extend(shared.map(|&bit| (bit, index)));
        }
        self.rivals.sort_unstable();
        self.is_reached = vec![false; self.cells.len()];
    }

    /// The position of the only cell that drives a bit.
    pub fn driver_index(&self, bit: Bit) -> Option<usize> {
        match self.drivers[bit.index()] {
            Drivers::One { cell, .. } => Some(cell as usize),
            _ => None,
        }
    }

    /// The only cell that drives a bit, and the bit's place in its output.
    pub fn driver(&self, bit: Bit) -> Option<(&Cell<'a>, usize)> {
        match self.drivers[bit.index()] {
            Drivers::One { cell, place } => Some((&self.cells[cell as usize], place as usize)),
            _ => None,
        }
    }

    pub fn all_drivers(&self, bit: Bit) -> impl Iterator<Item = usize> {
        let rivals = &self.rivals[self.rivals.partition_point(|&(own, _)| own < bit)..];
        let rivals = rivals.iter().take_while(move |&&(own, _)| own == bit);
        self.driver_index(bit).into_iter().chain(rivals.map(|&(_, cell)| cell))
    }

    /// Whether cells drive the bit, and none of them counts.
    pub fn is_left_out(&self, bit: Bit) -> bool {
        let mut drivers = self.all_drivers(bit).peekable();
        drivers.peek().is_some() && drivers.all(|cell| !self.is_reached[cell])
    }

    /// Orders the cells behind the bits that other modules see, and behind those that have names.
    pub fn order(&mut self, seen: &[Bit], named: impl Iterator<Item = Bit>) {
        let mut roots: Vec<usize> = seen.iter().flat_map(|&bit| self.all_drivers(bit)).collect();
        // Several blocks may share a loop counter, as long as nothing reads what they leave in it.
        let named = named.filter_map(|bit| self.driver_index(bit));
        roots.extend(named.filter(|&cell| !matches!(self.cells[cell].kind, Kind::Formal)));
        let is_memory = |&cell: &usize| matches!(self.cells[cell].kind, Kind::Memory(_));
        roots.extend((0..self.cells.len()).filter(is_memory));
        roots.dedup();
        let mut stack: Vec<(usize, bool)> = Vec::new();
        let mut next = 0;
        while let Some(&root) = roots.get(next) {
            next += 1;
            stack.push((root, false));
            while let Some((cell, is_done)) = stack.pop() {
                if is_done {
                    self.logic.push(cell);
                } else if !std::mem::replace(&mut self.is_reached[cell], true) {
                    let inputs = self.cells[cell].inputs.iter().flatten();
                    let mut sources: Vec<usize> = inputs
                        .filter(|bit| !bit.is_constant())
                        .flat_map(|&bit| self.all_drivers(bit))
                        .collect();
                    sources.dedup();
                    if self.cells[cell].is_storage() {
                        self.storage.push(cell);
                        roots.append(&mut sources);
                    } else {
                        stack.push((cell, true));
                        stack.extend(sources.into_iter().rev().map(|source| (source, false)));
                    }
                }
            }
        }
        self.storage.sort_unstable();
    }
}

//! Counting the gates of a circuit as written, and finding its longest path.

use crate::Written;
use crate::written::{Block, Cell, Net};

pub(super) struct Census<'a> {
    /// The cells of all instances, without the instances themselves.
    pub cells: Vec<&'a Cell>,
    /// A gate over a bus counts once for each bit, and so does one that nothing reads.
    pub gates: usize,
    /// Paths start at inputs and registers. There is no depth if gates form a loop.
    pub depth: Option<usize>,
    /// For each net, the nets that follow from it, with the gates between.
    readers: Vec<Vec<(Net, usize)>>,
}

impl<'a> Census<'a> {
    /// `weight` tells how many gates one bit of a cell counts as.
    pub fn of(written: &'a Written, weight: &dyn Fn(&Cell) -> usize) -> Census<'a> {
        let mut census = Census {
            cells: Vec::new(),
            gates: 0,
            depth: None,
            readers: vec![Vec::new(); written.nets],
        };
        census.visit(&written.top, weight);
        census.depth = census.longest_path();
        census
    }

    fn link(&mut self, from: &[Net], to: &[Net], gates: usize) {
        // A multiplexer's one select reaches all of its bits.
        for (&from, &to) in from.iter().cycle().zip(to) {
            self.readers[from as usize].push((to, gates));
        }
    }

    fn visit(&mut self, block: &'a Block, weight: &dyn Fn(&Cell) -> usize) {
        for cell in &block.cells {
            if let Some(inside) = &cell.inside {
                cell.inputs
                    .iter()
                    .zip(&inside.inputs)
                    .for_each(|(pin, port)| self.link(pin, &port.bits, 0));
                inside
                    .outputs
                    .iter()
                    .zip(&cell.outputs)
                    .for_each(|(port, pin)| self.link(&port.bits, pin, 0));
                self.visit(inside, weight);
                continue;
            }
            self.cells.push(cell);
            if cell.kind.is_gate() {
                self.gates += weight(cell) * cell.outputs[0].len();
                cell.inputs.iter().for_each(|pin| self.link(pin, &cell.outputs[0], weight(cell)));
            }
        }
    }

    fn longest_path(&self) -> Option<usize> {
        let (mut waiting, mut depths) = (vec![0; self.readers.len()], vec![0; self.readers.len()]);
        self.readers.iter().flatten().for_each(|&(to, _)| waiting[to as usize] += 1);
        let mut ready: Vec<usize> = (0..waiting.len()).filter(|&net| waiting[net] == 0).collect();
        while let Some(net) = ready.pop() {
            for &(to, gates) in &self.readers[net] {
                let to = to as usize;
                depths[to] = depths[to].max(depths[net] + gates);
                waiting[to] -= 1;
                ready.extend((waiting[to] == 0).then_some(to));
            }
        }
        depths.into_iter().max().filter(|_| waiting.iter().all(|&count| count == 0))
    }
}

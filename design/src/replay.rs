//! Running the designs as they were read, apart from the miter that was built of them.

use crate::buses::{self, Bus, digit};
use crate::miter::{Point, Side};
use crate::{Miter, OutputKind, Value};
use fastlec_core::xag::Lit;

/// Every node's values in both designs, on `64 * WORDS` patterns.
pub(crate) struct Replay<const WORDS: usize> {
    /// A lone miter is compared with a design that is only the constant.
    pub blocks: [Vec<[u64; WORDS]>; 2],
    /// The patterns that meet all constraints.
    allowed: [u64; WORDS],
    is_lone: bool,
}

impl<const WORDS: usize> Replay<WORDS> {
    pub fn new(miter: &Miter) -> Self {
        let nodes =
            |side| miter.sides.get(side).map_or(1, |side: &Side| side.design.xag.num_nodes());
        Replay {
            blocks: [0, 1].map(|side| vec![[0; WORDS]; nodes(side)]),
            allowed: [!0; WORDS],
            is_lone: miter.sides.len() == 1,
        }
    }

    /// Simulates one block of patterns for each input of the miter.
    pub fn run(&mut self, miter: &Miter, inputs: &[[u64; WORDS]]) {
        self.allowed = [!0; WORDS];
        // An open latch, or a flip-flop under reset, shows something other than what it stores.
        let xag = &miter.obligation().xag;
        let last = miter.sides.iter().flat_map(|side| &side.inputs).max().map(|lit| lit.node());
        let mut shared = vec![[0; WORDS]];
        shared.extend_from_slice(inputs);
        for gate in xag.gates().take_while(|&gate| Some(gate) <= last) {
            shared.push(xag.gate_block(gate, &shared));
        }
        for (index, side) in miter.sides.iter().enumerate() {
            for (block, lit) in self.blocks[index][1..].iter_mut().zip(&side.inputs) {
                *block = shared[lit.node().index()].map(|word| word ^ lit.mask());
            }
            side.design.xag.simulate_blocks(&mut self.blocks[index]);
            for &constraint in &side.design.constraints {
                self.allowed =
                    std::array::from_fn(|at| self.allowed[at] & self.word(index, constraint, at));
            }
        }
    }

    pub fn word(&self, side: usize, lit: Lit, at: usize) -> u64 {
        self.blocks[side][lit.node().index()][at] ^ lit.mask()
    }

    /// The patterns on which a point's values must agree.
    pub fn cares(&self, point: &Point, at: usize) -> u64 {
        let [_, unknown, floating] = point.values[0].rails().map(|rail| self.word(0, rail, at));
        let gold_x = if self.is_lone { 0 } else { unknown & !floating };
        let ignored =
            gold_x | self.word(0, point.dont_cares[0], at) | self.word(1, point.dont_cares[1], at);
        if point.kind == OutputKind::ResetValue { !0 } else { self.allowed[at] & !ignored }
    }

    /// The patterns on which they must and do not.
    pub fn failures(&self, point: &Point, at: usize) -> u64 {
        let [gold, revised] =
            [0, 1].map(|side| point.values[side].rails().map(|rail| self.word(side, rail, at)));
        let [bit, unknown, floating] = [0, 1, 2].map(|rail| gold[rail] ^ revised[rail]);
        (bit & !gold[1] | unknown | floating) & self.cares(point, at)
    }
}

impl Replay<1> {
    /// The replay of one assignment of the miter's inputs, in every lane.
    pub fn of(miter: &Miter, assignment: &[bool]) -> Self {
        let mut replay = Replay::new(miter);
        let inputs: Vec<[u64; 1]> = assignment.iter().map(|&value| [broadcast(value)]).collect();
        replay.run(miter, &inputs);
        replay
    }

    pub fn value(&self, side: usize, lit: Lit) -> bool {
        self.word(side, lit, 0) & 1 == 1
    }

    /// `0`, `1`, `x` or `z`.
    pub fn digit(&self, side: usize, value: Value) -> char {
        match value.rails().map(|rail| self.value(side, rail)) {
            [_, _, true] => 'z',
            [_, true, _] => 'x',
            [bit, ..] => digit(bit),
        }
    }

    pub fn fails(&self, point: &Point) -> bool {
        self.failures(point, 0) & 1 == 1
    }

    pub fn meets_constraints(&self) -> bool {
        self.allowed[0] & 1 == 1
    }
}

pub(crate) fn broadcast(value: bool) -> u64 {
    u64::from(value).wrapping_neg()
}

impl Miter {
    /// The positions of the register states among the miter's inputs.
    pub(crate) fn states(&self) -> std::ops::Range<usize> {
        let gold = &self.sides[0].design;
        gold.inputs.len()..gold.xag.num_inputs()
    }

    /// The miter's inputs as buses: the primary inputs, then the states.
    pub(crate) fn input_buses(&self) -> Vec<Bus> {
        let all = 0..self.obligation().xag.num_inputs();
        let (states, ports): (Vec<usize>, _) = all.partition(|&at| self.is_state(at));
        let gold = &self.sides[0].design;
        let name = |at: usize| {
            let is_named = match at.checked_sub(gold.inputs.len()) {
                None => gold.inputs[at].is_some(),
                Some(index) => {
                    gold.registers.get(index).is_none_or(|register| register.name.is_some())
                }
            };
            (self.input_name(at), is_named)
        };
        [ports, states].iter().flat_map(|positions| self.buses(positions, name)).collect()
    }

    /// The miter's points as buses, each of one kind.
    pub(crate) fn output_buses(&self) -> Vec<Bus> {
        let mut positions: Vec<usize> = (0..self.points.len()).collect();
        positions.sort_by_key(|&at| self.points[at].kind as u8);
        let gold = &self.sides[0].design;
        let name = |at: usize| {
            let own = match self.points[at] {
                Point { kind: OutputKind::Output, positions, .. } => {
                    &gold.outputs[positions[0]].name
                }
                Point { positions, .. } => &gold.registers[positions[0]].name,
            };
            (self.output_name(at), own.is_some())
        };
        let kinds = positions.chunk_by(|&a, &b| self.points[a].kind == self.points[b].kind);
        kinds.flat_map(|positions| self.buses(positions, name)).collect()
    }

    fn buses(&self, positions: &[usize], name: impl Fn(usize) -> (String, bool)) -> Vec<Bus> {
        let gold = self.sides[0].design.declared_buses();
        let ascending: rustc_hash::FxHashSet<&str> =
            gold.filter_map(|(name, ascends)| ascends.then_some(name)).collect();
        let names: Vec<(String, bool)> = positions.iter().map(|&at| name(at)).collect();
        let mut buses = buses::group(&names, |bus| ascending.contains(bus));
        buses.iter_mut().flat_map(|bus| &mut bus.bits).for_each(|bit| *bit = positions[*bit]);
        buses
    }
}

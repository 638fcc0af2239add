//! What makes a flip-flop load: an input's edge, perhaps through clock gates, or other logic.
//!
//! A clock gate is an AND of a clock with latches that are open while that clock is low. Its output
//! can rise only with the clock, and does so if the latches' data were high just before. So a
//! flip-flop behind it is one on the clock itself, with those data as its enable.

use fastlec_core::xag::{ConeWalker, Gate, Lit, Xag};

use crate::Design;

/// Gates behind one another. It bounds the recursion.
const MAX_DEPTH: usize = 16;

/// Literals are those of the product machine.
#[derive(Clone)]
pub(super) enum Clocking {
    /// The clock is tied off.
    Never,
    /// The rise of `root`, which is an input or its complement, if all `guards` held before it.
    Input { root: Lit, guards: Vec<Lit> },
    /// Any other function.
    Derived(Lit),
}

pub(super) struct Clocks<'a> {
    pub design: &'a Design,
    /// Where each of the design's nodes lies in the product machine.
    pub map: &'a [Lit],
    pub machine: &'a Xag,
    /// The machine's first inputs, which are the ports.
    pub num_ports: usize,
    pub walker: ConeWalker,
}

impl Clocks<'_> {
    pub fn classify(&mut self, clock: Lit) -> Clocking {
        let placed = clock.through(self.map);
        match self.chain(clock, 0) {
            _ if placed.is_constant() => Clocking::Never,
            Some((stages, guards)) => Clocking::Input { root: stages[0], guards },
            None => Clocking::Derived(placed),
        }
    }

    /// The clocks from an input up to this one, and the guard of each gate between them.
    fn chain(&mut self, clock: Lit, depth: usize) -> Option<(Vec<Lit>, Vec<Lit>)> {
        let placed = clock.through(self.map);
        if (1..=self.num_ports).contains(&placed.node().index()) {
            return Some((vec![placed], Vec::new()));
        }
        let Gate::And(a, b) = self.design.xag.gate(clock.node()) else { return None };
        if clock.is_complemented() || depth == MAX_DEPTH {
            return None;
        }
        [(a, b), (b, a)].into_iter().find_map(|(source, guard)| {
            let (mut stages, mut guards) = self.chain(source, depth + 1)?;
            self.is_steady(guard, &stages).then(|| {
                stages.push(placed);
                guards.push(guard.through(self.map));
                (stages, guards)
            })
        })
    }

    /// Whether `guard` reads only tied inputs, and latches that are closed while a stage is high.
    fn is_steady(&mut self, guard: Lit, stages: &[Lit]) -> bool {
        let (design, map) = (self.design, self.map);
        let cone = self.walker.nodes(&design.xag, [guard], |_| false);
        cone.into_iter().filter(|&node| !design.xag.is_gate(node)).all(|leaf| {
            match (leaf.index() - 1).checked_sub(design.inputs.len()) {
                None => map[leaf.index()].is_constant(),
                Some(index) => {
                    let latch = &design.registers[index];
                    // One that was cut out of a loop does not show its data.
                    let shows_data = self.machine.is_gate(map[leaf.index()].node());
                    latch.timing.is_level
                        && stages.contains(&!latch.forced.bit.through(map))
                        && shows_data
                }
            }
        })
    }
}

/// Where each node of `xag` goes if the input literal `low` is false.
pub(super) fn cofactor(xag: &mut Xag, low: Lit) -> Vec<Lit> {
    let mut map: Vec<Lit> = xag.nodes().map(|node| node.lit()).collect();
    map[low.node().index()] = Lit::FALSE ^ low.is_complemented();
    for gate in xag.gates() {
        let fanins = xag.fanins(gate);
        let [a, b] = fanins.map(|fanin| fanin.through(&map));
        if [a, b] != fanins {
            map[gate.index()] = if xag.is_xor(gate) { xag.xor(a, b) } else { xag.and(a, b) };
        }
    }
    map
}

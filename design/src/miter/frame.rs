//! One copy of the designs in a graph, with each of their inputs and states bound to something.

use fastlec_core::engine::{Operator, OperatorKind};
use fastlec_core::xag::{Lit, Node, Xag};

use crate::{Design, Register};

/// What an input of a design's graph stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Binding {
    /// A literal of the graph being built.
    Fixed(Lit),
    /// A register that stores this literal, and shows it unless it is open or under reset.
    Stores(Lit),
    /// A literal of the design on this side.
    Follows(usize, Lit),
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Done,
}

struct Builder<'a> {
    xag: &'a mut Xag,
    designs: &'a [&'a Design],
    bindings: Vec<Vec<Binding>>,
    maps: Vec<Vec<Lit>>,
    visits: Vec<Vec<Visit>>,
}

/// Copies what `roots` reach in each design, and returns where each node went. Fails if bindings
/// that follow one another form a loop.
pub(crate) fn build(
    xag: &mut Xag,
    designs: &[&Design],
    bindings: Vec<Vec<Binding>>,
    roots: &[Vec<Lit>],
) -> Option<Vec<Vec<Lit>>> {
    let sizes = || designs.iter().map(|design| design.xag.num_nodes());
    let maps = sizes().map(|size| vec![Lit::FALSE; size]).collect();
    let visits = sizes().map(|size| vec![Visit::New; size]).collect();
    let mut builder = Builder { xag, designs, bindings, maps, visits };
    builder.visits.iter_mut().for_each(|visits| visits[0] = Visit::Done);
    let mut stack = Vec::new();
    for (side, design) in designs.iter().enumerate() {
        design
            .xag
            .inputs()
            .try_for_each(|input| builder.resolve((side, input.node()), &mut stack))?;
    }
    let Builder { xag, mut maps, visits, .. } = builder;
    for (side, design) in designs.iter().enumerate() {
        let reached = design.xag.reached_from(roots[side].iter().copied());
        xag.reserve(reached.iter().filter(|&&is_reached| is_reached).count());
        let is_wanted =
            |gate: &Node| reached[gate.index()] && visits[side][gate.index()] == Visit::New;
        for gate in design.xag.gates().filter(is_wanted) {
            maps[side][gate.index()] = xag.copy_gate(&design.xag, gate, &maps[side]);
        }
    }
    Some(maps)
}

/// Copies the low bits of each sum of products whose high bits `roots` reach, and adds them to
/// `roots`. No output needs them, but the proof of a high half does: a word is read from its lowest bit.
pub(crate) fn add_low_bits(xag: &mut Xag, design: &Design, map: &mut [Lit], roots: &mut Vec<Lit>) {
    let is_sum = |own: &&Operator| {
        matches!(own.kind, OperatorKind::Multiply | OperatorKind::SumOfProducts { .. })
    };
    if !design.operators.iter().any(|own| is_sum(&own)) {
        return;
    }
    let before = design.xag.reached_from(roots.iter().copied());
    for Operator { result, .. } in design.operators.iter().filter(is_sum) {
        let is_read = |bit: &Lit| before[bit.node().index()] && design.xag.is_gate(bit.node());
        roots.extend(&result.bits[..result.bits.iter().rposition(is_read).unwrap_or(0)]);
    }
    let after = design.xag.reached_from(roots.iter().copied());
    for gate in design.xag.gates().filter(|gate| after[gate.index()] && !before[gate.index()]) {
        map[gate.index()] = xag.copy_gate(&design.xag, gate, map);
    }
}

/// The operators of a design whose gates [`build`] has copied for `roots`, where `map` puts them.
pub(crate) fn operators(design: &Design, map: &[Lit], roots: Vec<Lit>) -> Vec<Operator> {
    if design.operators.is_empty() {
        return Vec::new();
    }
    let reached = design.xag.reached_from(roots);
    let place = |bit: Lit| {
        (reached[bit.node().index()] || !design.xag.is_gate(bit.node())).then(|| bit.through(map))
    };
    design.operators.iter().filter_map(|operator| operator.mapped(place)).collect()
}

impl Builder<'_> {
    fn register(&self, side: usize, state: Node) -> &Register {
        let design = self.designs[side];
        &design.registers[state.index() - 1 - design.inputs.len()]
    }

    /// The literals that a node is made of, with the side that they are on.
    fn needs(&self, side: usize, node: Node) -> (usize, [Lit; 4]) {
        let (xag, none) = (&self.designs[side].xag, Lit::FALSE);
        if xag.is_gate(node) {
            let [a, b] = xag.fanins(node);
            return (side, [a, b, none, none]);
        }
        match self.bindings[side][node.index() - 1] {
            Binding::Fixed(_) => (side, [none; 4]),
            Binding::Follows(other, lit) => (other, [lit, none, none, none]),
            Binding::Stores(_) => {
                let Register { forced, forced_to, .. } = self.register(side, node);
                (side, [forced.bit, forced.unknown, forced_to.bit, forced_to.unknown])
            }
        }
    }

    fn resolve(&mut self, start: (usize, Node), stack: &mut Vec<(usize, Node)>) -> Option<()> {
        stack.extend((self.visits[start.0][start.1.index()] == Visit::New).then_some(start));
        while let Some(&(side, node)) = stack.last() {
            self.visits[side][node.index()] = Visit::Open;
            let (other, needs) = self.needs(side, node);
            let visit = |lit: &Lit| self.visits[other][lit.node().index()];
            match needs.iter().find(|lit| visit(lit) != Visit::Done) {
                Some(lit) if visit(lit) == Visit::Open => {
                    self.cut_loop((other, lit.node()), stack)?
                }
                Some(lit) => stack.push((other, lit.node())),
                None => {
                    let needs = needs.map(|lit| lit.through(&self.maps[other]));
                    self.maps[side][node.index()] = self.make(side, node, needs);
                    self.visits[side][node.index()] = Visit::Done;
                    stack.pop();
                }
            }
        }
        Some(())
    }

    /// Leaves the last register on the loop from `start` a plain cut point. That allows more
    /// states than can occur, so no difference is lost.
    fn cut_loop(&mut self, start: (usize, Node), stack: &mut Vec<(usize, Node)>) -> Option<()> {
        loop {
            let &(side, node) = stack.last()?;
            if let Some(binding) = self.bindings[side].get_mut(node.index() - 1)
                && let Binding::Stores(stored) = *binding
            {
                *binding = Binding::Fixed(stored);
                return Some(());
            }
            self.visits[side][node.index()] = Visit::New;
            stack.pop().filter(|&popped| popped != start)?;
        }
    }

    fn make(&mut self, side: usize, node: Node, needs: [Lit; 4]) -> Lit {
        match self.bindings[side].get(node.index() - 1) {
            None => self.xag.copy_gate(&self.designs[side].xag, node, &self.maps[side]),
            Some(&Binding::Fixed(lit)) => lit,
            Some(Binding::Follows(..)) => needs[0],
            Some(&Binding::Stores(stored)) => {
                // Under an x the register may show anything, which the stored value stands for.
                let [forced, forced_is_x, value, value_is_x] = needs;
                let is_sure = self.xag.and(!forced_is_x, !value_is_x);
                let shows_value = self.xag.and(forced, is_sure);
                self.xag.mux(shows_value, value, stored)
            }
        }
    }
}

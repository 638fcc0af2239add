//! Proving which nodes equal the sums and carries of a ripple adder over given columns.

use fastlec_core::{Lit, Node, Reason, Xag};
use fastlec_diagram::{Edge, Level, Manager};
use rustc_hash::FxHashMap;

use super::chains::Chain;
use super::columns::Column;
use super::walk::pins_below;
use crate::Parameters;
use crate::budget::Budget;

/// Where the variables are put, in turn. Synthesis lets an adder's gates reach past its operands,
/// and a prefix adder's reach past the carry into the lowest column that was recognised.
const DEPTHS: [Depths; 5] = [
    Depths { lowest: 0, others: 0 },
    Depths { lowest: DOWN_TO_INPUTS, others: 0 },
    Depths { lowest: DOWN_TO_INPUTS, others: 1 },
    Depths { lowest: 2, others: 2 },
    Depths { lowest: 4, others: 4 },
];
const DOWN_TO_INPUTS: u32 = 24;
/// Bounds the recursion of the diagrams, which is as deep as there are variables.
const MOST_VARIABLES: Level = 4_000;

/// How many gates below the pins of the lowest column, and of the others, the variables lie.
#[derive(Clone, Copy)]
struct Depths {
    lowest: u32,
    others: u32,
}

/// A ripple adder, and the nodes proved equal to its signals.
pub(super) struct Ripple {
    pub(super) carry_in: Lit,
    pub(super) operands: Vec<[Lit; 2]>,
    pub(super) equals: Vec<Equal>,
    /// The variables of the proof, from the bottom of the diagrams up.
    pub(super) cut: Vec<Node>,
}

pub(super) struct Equal {
    /// The literal of the graph.
    pub(super) lit: Lit,
    pub(super) column: usize,
    /// Whether it is the column's sum; otherwise it is the carry out of it.
    pub(super) is_sum: bool,
}

/// Ripple adders for as much of `columns` as can be proved.
pub(super) fn ripples(
    xag: &Xag,
    mut columns: &[Column],
    budget: &mut Budget,
) -> Result<Vec<Ripple>, Reason> {
    let (mut ripples, parameters) = (Vec::new(), budget.parameters);
    while let Some(first) = columns.first() {
        let mut best: Option<Ripple> = None;
        for depths in DEPTHS.into_iter().filter(|_| first.carry_in.is_some()) {
            let mut window = Window::new(xag, &parameters);
            let mut ripple = Ripple {
                carry_in: first.carry_in.unwrap_or_default(),
                operands: Vec::new(),
                equals: Vec::new(),
                cut: Vec::new(),
            };
            window.follow(columns, depths, &mut ripple);
            ripple.cut = window.cut;
            let expected = parameters.steps_per_column * ripple.operands.len().pow(2) / 4;
            budget.spend((window.steps + window.visits / 4).saturating_sub(expected))?;
            let is_whole = ripple.operands.len() == columns.len()
                && ripple.equals.last().is_some_and(|last| {
                    !last.is_sum || columns[last.column].carries_out.is_empty()
                });
            if best.as_ref().is_none_or(|best| best.equals.len() < ripple.equals.len()) {
                best = Some(ripple);
            }
            if is_whole {
                break;
            }
        }
        columns = &columns[best.as_ref().map_or(0, |best| best.operands.len()).max(1)..];
        ripples.extend(best);
    }
    Ok(ripples)
}

/// The ripple adder of a chain, with those of its carries that are proved to be the ripple adder's.
pub(super) fn ripple_of(xag: &Xag, chain: &Chain, budget: &mut Budget) -> Result<Ripple, Reason> {
    let parameters = budget.parameters;
    let mut window = Window::new(xag, &parameters);
    let (operands, equals, cut) = Default::default();
    let mut ripple = Ripple { carry_in: chain.carry_in, operands, equals, cut };
    window.follow_carries(chain, &mut ripple);
    budget.note_ticks(window.steps / 2 + window.visits / 4)?;
    Ok(Ripple { cut: window.cut, ..ripple })
}

/// Diagrams of the nodes above a cut. Any node may be a variable: what holds for all values of
/// the variables holds for the values that the circuit gives them.
struct Window<'a> {
    xag: &'a Xag,
    parameters: &'a Parameters,
    diagrams: Manager,
    /// The steps of the diagrams so far, and the count at which they give up.
    steps: usize,
    most_steps: usize,
    edges: FxHashMap<Node, Edge>,
    cut: Vec<Node>,
    visits: usize,
}

impl<'a> Window<'a> {
    fn new(xag: &'a Xag, parameters: &'a Parameters) -> Window<'a> {
        let (diagrams, edges) = (Manager::new(u64::MAX), [(Node::CONSTANT, Edge::FALSE)]);
        let edges = FxHashMap::from_iter(edges);
        Window {
            xag,
            parameters,
            diagrams,
            steps: 0,
            most_steps: 0,
            edges,
            cut: Vec::new(),
            visits: 0,
        }
    }

    /// Extends `ripple` by each column of a chain in turn. No sum is needed.
    fn follow_carries(&mut self, chain: &Chain, ripple: &mut Ripple) -> Option<()> {
        // Where the low sums are missing, one carry brings in the logic of all columns below it.
        self.most_steps = self.parameters.steps_per_column * (chain.columns.len() + 8).pow(2);
        let mut carry = self.variable_for(chain.carry_in)?;
        for (column, own) in chain.columns.iter().enumerate() {
            for pin in pins_below(self.xag, own.operands).into_iter().flatten() {
                self.variable_for(pin)?;
            }
            let [a, b] = own.operands.map(|operand| self.variable_for(operand));
            let sum;
            (sum, carry) = self.full_adder([a?, b?, carry])?;
            ripple.operands.push(own.operands);
            let is_respelled = own.is_selected
                || pins_below(self.xag, own.operands)
                    .is_some_and(|_| !own.operands[1].is_constant());
            let proved =
                own.sum.filter(|_| is_respelled).and_then(|lit| self.literal_of(lit.node(), sum));
            ripple.equals.extend(proved.map(|lit| Equal { lit, column, is_sum: true }));
            let proved = own.carries.iter().filter_map(|lit| self.literal_of(lit.node(), carry));
            ripple.equals.extend(proved.map(|lit| Equal { lit, column, is_sum: false }));
        }
        Some(())
    }

    /// The function of an operand. It is a new variable, unless its fan-ins have functions.
    fn variable_for(&mut self, operand: Lit) -> Option<Edge> {
        let (node, is_known) = (operand.node(), |own: &Lit| self.edges.contains_key(&own.node()));
        let is_determined = self.xag.is_gate(node) && self.xag.fanins(node).iter().all(is_known);
        if !is_known(&operand) && !is_determined {
            self.add_variable(node)?;
        }
        Some(self.evaluate(node)?.negated_if(operand.is_complemented()))
    }

    /// Later variables lie nearer the root, so that a column only extends the carry's diagram.
    fn add_variable(&mut self, node: Node) -> Option<()> {
        let level = MOST_VARIABLES.checked_sub(self.cut.len() as Level)?;
        self.edges.insert(node, self.diagrams.variable(level).ok()?);
        self.cut.push(node);
        Some(())
    }

    /// The sum and the carry.
    fn full_adder(&mut self, [a, b, carry]: [Edge; 3]) -> Option<(Edge, Edge)> {
        let half_sum = self.apply(true, a, b)?;
        let (generated, passed_on) =
            (self.apply(false, a, b)?, self.apply(false, half_sum, carry)?);
        Some((self.apply(true, half_sum, carry)?, self.apply(true, generated, passed_on)?))
    }

    /// Extends `ripple` by each column in turn, until a sum is not what it should be.
    fn follow(&mut self, columns: &[Column], depths: Depths, ripple: &mut Ripple) -> Option<()> {
        let Parameters { lowest_carry_steps, steps_per_column, .. } = *self.parameters;
        self.most_steps = lowest_carry_steps;
        let mut carry = self.declare(ripple.carry_in, depths.lowest)?;
        let mut is_flipped = false;
        for (index, column) in columns.iter().enumerate() {
            self.most_steps =
                self.steps + steps_per_column * (index + 8) + self.steps.min(lowest_carry_steps);
            let depth = if index == 0 { depths.lowest } else { depths.others };
            let operands = column.operands.map(|operand| operand ^ is_flipped);
            let (a, b) = (self.declare(operands[0], depth)?, self.declare(operands[1], depth)?);
            let sum;
            (sum, carry) = self.full_adder([a, b, carry])?;
            let lit = self.literal_of(column.sum, sum)?;
            ripple.operands.push(operands);
            ripple.equals.push(Equal { lit, column: index, is_sum: true });
            for &node in &column.carries_out {
                ripple.equals.extend(self.literal_of(node, carry).map(|lit| Equal {
                    lit,
                    column: index,
                    is_sum: false,
                }));
            }
            is_flipped ^= column.flips;
        }
        Some(())
    }

    /// The XOR or the AND of two functions, unless the steps run out.
    fn apply(&mut self, is_xor: bool, a: Edge, b: Edge) -> Option<Edge> {
        let mut count_step = || {
            self.steps += 1;
            if self.steps <= self.most_steps { Ok(()) } else { Err(Reason::Effort) }
        };
        self.diagrams.apply(is_xor, [a, b], &mut count_step).ok()
    }

    /// The literal of `node` that has this function, if one has.
    fn literal_of(&mut self, node: Node, function: Edge) -> Option<Lit> {
        let edge = self.evaluate(node)?;
        let negate =
            [false, true].into_iter().find(|&negate| edge.negated_if(negate) == function)?;
        Some(node.lit() ^ negate)
    }

    /// The function of an operand, over new variables `depth` gates below it.
    fn declare(&mut self, operand: Lit, depth: u32) -> Option<Edge> {
        // Top columns are sometimes read off signals of the adder itself, which are not free.
        if let Some(edge) = self.evaluate(operand.node()) {
            return Some(edge.negated_if(operand.is_complemented()));
        }
        let mut layer = vec![operand.node()];
        let mut inner = Vec::new();
        for _ in 0..depth {
            let is_open = |node: &mut Node| {
                self.xag.is_gate(*node) && !self.edges.contains_key(node) && !inner.contains(&*node)
            };
            let gates: Vec<Node> = layer.extract_if(.., is_open).collect();
            layer.extend(gates.iter().flat_map(|&gate| self.xag.fanins(gate)).map(Lit::node));
            layer.sort_unstable();
            layer.dedup();
            inner.extend(gates);
            if inner.len() > 2 * self.parameters.gates_per_column {
                return None;
            }
        }
        for node in layer.into_iter().filter(|node| !inner.contains(node)) {
            if !self.edges.contains_key(&node) {
                self.add_variable(node)?;
            }
        }
        Some(self.evaluate(operand.node())?.negated_if(operand.is_complemented()))
    }

    /// The function of a node, unless its cone leads past the variables.
    fn evaluate(&mut self, root: Node) -> Option<Edge> {
        let mut pending = vec![root];
        let mut descents = 0;
        while let Some(&node) = pending.last() {
            self.visits += 1;
            if self.edges.contains_key(&node) {
                pending.pop();
                continue;
            }
            if !self.xag.is_gate(node)
                || pending.len() > self.parameters.gates_per_column
                || descents > 10 * self.parameters.gates_per_column
            {
                return None;
            }
            let fanins = self.xag.fanins(node);
            let edge =
                |lit: Lit| Some(self.edges.get(&lit.node())?.negated_if(lit.is_complemented()));
            match fanins.map(edge) {
                [Some(a), Some(b)] => {
                    let edge = self.apply(self.xag.is_xor(node), a, b)?;
                    self.edges.insert(node, edge);
                }
                [first, _] => {
                    descents += 1;
                    pending.push(fanins[usize::from(first.is_some())].node());
                }
            }
        }
        self.edges.get(&root).copied()
    }
}

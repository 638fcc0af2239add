//! The replacement of adders, as steps of a certificate.

use fastlec_core::certificate::{Inference, Mirror, Script};
use fastlec_core::{Lit, Node, Pair};

use super::verify::Ripple;
use super::{Straightened, Version, replacements};

/// The five gates of a full adder. The last is the complement of its carry.
type Cell = [Lit; 5];

const SUM: usize = 3;
const NO_CARRY: usize = 4;

impl Straightened {
    /// Names the graph, and shows that its roots equal those of the one that was handed in.
    pub(crate) fn retrace(&self, script: &mut Script, handed_in: Mirror) -> Mirror {
        let later = self.earlier.iter().skip(1).map(|version| &version.xag).chain([&self.xag]);
        self.earlier.iter().zip(later).fold(handed_in, |source, (version, next)| {
            let inputs = version.xag.inputs().map(|input| source.name(input));
            let mut copy = Mirror::new(script, next.clone(), inputs);
            version.copy_into(script, &source, &mut copy);
            copy
        })
    }
}

impl Version {
    /// Builds the next version once more, in a graph that already has all that its roots reach.
    fn copy_into(&self, script: &mut Script, source: &Mirror, copy: &mut Mirror) {
        let cells: Vec<Vec<Cell>> =
            self.ripples.iter().map(|ripple| prove(script, source, ripple)).collect();
        let replacements = replacements(&self.ripples);
        let mut built: Vec<Vec<Cell>> = vec![Vec::new(); cells.len()];
        let mut map: Vec<Lit> = [Lit::FALSE].into_iter().chain(self.xag.inputs()).collect();
        for gate in self.xag.gates() {
            let Some(&(index, equal)) = replacements.get(&gate) else {
                map.push(copy.copy_gate(script, source, gate, |fanin| fanin.through(&map)));
                continue;
            };
            let (ripple, columns) = (&self.ripples[index], &mut built[index]);
            while columns.len() <= equal.column {
                let [a, b] = ripple.operands[columns.len()].map(|operand| operand.through(&map));
                let carry = columns.last().map_or_else(|| ripple.carry_in.through(&map), carry_of);
                let twins = cells[index][columns.len()];
                columns.push(full_adder([a, b, carry], |position, is_xor, fanins| {
                    copy.build_twin(script, twins[position], is_xor, fanins)
                }));
            }
            map.push(signal(&columns[equal.column], equal.is_sum) ^ equal.lit.is_complemented());
        }
    }
}

/// Defines the ripple adder over the source's operands, and shows which nodes equal its signals.
fn prove(script: &mut Script, source: &Mirror, ripple: &Ripple) -> Vec<Cell> {
    let mut cells: Vec<Cell> = Vec::new();
    for operands in &ripple.operands {
        let [a, b] = operands.map(|operand| source.name(operand));
        let carry = cells.last().map_or(source.name(ripple.carry_in), carry_of);
        cells.push(full_adder([a, b, carry], |_, is_xor, [x, y]| script.define(is_xor, x, y)));
    }
    let pairs = (ripple.equals.iter())
        .map(|equal| Pair(source.name(equal.lit), signal(&cells[equal.column], equal.is_sum)));
    // The proof had the cells' gates as functions, even where the graph's copy was a variable.
    let own: Vec<Node> = cells.iter().flatten().map(|gate| gate.node()).collect();
    let cut = ripple.cut.iter().rev().map(|leaf| source.name(leaf.lit()));
    let cut = cut.filter(|leaf| !own.contains(&leaf.node()));
    script.push(Inference::Diagram(pairs.collect(), cut.collect()));
    cells
}

/// The gates of [`fastlec_core::Xag::full_adder`], each made by `gate` from its position.
fn full_adder([a, b, carry]: [Lit; 3], mut gate: impl FnMut(usize, bool, [Lit; 2]) -> Lit) -> Cell {
    let (propagate, generate) = (gate(0, true, [a, b]), gate(1, false, [a, b]));
    let passed_on = gate(2, false, [propagate, carry]);
    let sum = gate(SUM, true, [propagate, carry]);
    [propagate, generate, passed_on, sum, gate(NO_CARRY, false, [!generate, !passed_on])]
}

fn carry_of(cell: &Cell) -> Lit {
    !cell[NO_CARRY]
}

fn signal(cell: &Cell, is_sum: bool) -> Lit {
    if is_sum { cell[SUM] } else { carry_of(cell) }
}

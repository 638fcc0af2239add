//! The evidence that two twins of one operator are equal: their steps, undone from the last.

use super::Twin;
use super::recipe::Step;
use crate::certificate::{Conclusion, Inference, Mirror, Rewrite, Script};
use crate::engine::Pair;
use crate::xag::{Lit, Node};

/// Shows the twins' bits to be equal in `whole`, a graph into which both have been imported.
pub(crate) fn certify(script: &mut Script, whole: &mut Mirror, twins: &[Twin; 2]) {
    let (mut rewrites, mut words) = (Vec::new(), Vec::new());
    for twin in twins {
        let mut names = Vec::from_iter(twin.leaves().map(|leaf| whole.name(leaf)));
        twin.copy(|is_xor, fanins, own_fanins| {
            let [a, b] = own_fanins.map(|fanin| fanin.through(&names));
            let name = script.define_afresh(is_xor, a, b);
            names.push(name);
            whole.build_twin(script, name, is_xor, fanins)
        });
        rewrites.extend(undo(script, &names, &twin.recipe.steps));
        words.push(Vec::from_iter(twin.bits.iter().map(|bit| bit.through(&names))));
    }
    let pairs = words[0].iter().zip(&words[1]).map(|(&a, &b)| Pair(a, b)).collect();
    script.push(Inference::Word { pairs, rewrites, conclusion: Conclusion::Zero });
}

/// The rewrites that undo the steps. What they rest on goes into the script at once.
fn undo(script: &mut Script, names: &[Lit], steps: &[Step]) -> Vec<Rewrite> {
    let name = |lit: &Lit| lit.through(names);
    let fanins = |script: &Script, gate: Node| script.definition(gate).fanins;
    let rewrite = |step: &Step| match step {
        Step::Gate(gate) => {
            let gate = name(&gate.lit());
            let cut = fanins(script, gate.node()).into_iter().filter(|lit| !lit.is_constant());
            Rewrite::Put(gate, cut.collect())
        }
        Step::Cell { sum, carry, operands } => Rewrite::Cell(
            [name(carry), name(sum), name(sum).regular()],
            operands.iter().map(name).collect(),
        ),
        Step::Halves { or, between } => {
            let [a, b] = fanins(script, name(or).node());
            let both = Pair(script.define(false, !a, !b), Lit::FALSE);
            let inner = [both.0, a, b, name(&between.lit())].map(Lit::node);
            script.push(Inference::Table(vec![both], script.cut_below(&inner, both)));
            Rewrite::Sum(name(or).regular(), both.0)
        }
        Step::Product { bits, is_signed, pivot, steps } => {
            // With its sign complemented, a signed number is an unsigned one less a constant.
            let unsigned = bits
                .iter()
                .enumerate()
                .map(|(at, bit)| name(bit) ^ (*is_signed && at + 1 == bits.len()));
            let pairs = Vec::from_iter(unsigned.map(|bit| Pair(bit, Lit::FALSE)));
            let rewrites = undo(script, names, steps);
            script.push(Inference::Word {
                pairs,
                rewrites,
                conclusion: Conclusion::Fits(name(&pivot.lit())),
            });
            Rewrite::Lemma {
                top: name(&pivot.lit()),
                pivot: vec![name(&pivot.lit())],
                squared: Vec::new(),
            }
        }
    };
    steps.iter().rev().map(rewrite).collect()
}

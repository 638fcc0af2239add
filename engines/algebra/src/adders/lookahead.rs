//! Finding fast adders inside a word's logic, by their carries.

use fastlec_core::{Gate, Lit, Node, Xag};
use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::{Adder, Column, polarities, readings};
use super::samples::{Index, Key, Samples, Values};
use crate::Parameters;

/// The adders anywhere in the graph whose sums are XORs of a carry that does not ripple.
pub(super) fn adders(xag: &Xag, samples: &Samples, parameters: &Parameters) -> Vec<Adder> {
    let xors = || xag.gates().filter(|&gate| xag.is_xor(gate));
    let mut summands: Vec<Node> = xors().flat_map(|gate| xag.fanins(gate)).map(Lit::node).collect();
    summands.sort_unstable();
    summands.dedup();
    let summands: Index = Samples::index(&summands, |node| samples.of(node.lit()).key());
    let mut making: FxHashMap<Key, Column> = FxHashMap::default();
    let mut far_carries = Vec::new();
    for sum in xors() {
        let [u, v] = xag.fanins(sum);
        for (carry_in, half_sum) in [(u, v), (v, u)] {
            let carry_in = carry_in ^ samples.of(carry_in).phase();
            let options = readings(xag, half_sum)
                .flat_map(|operands| polarities(samples, operands, samples.of(carry_in)));
            for (operands, out) in options {
                let key = out.key();
                let carries_out = summands.get(key);
                let is_pin = |node: &Node| {
                    [carry_in, operands[0], operands[1]].iter().any(|pin| pin.node() == *node)
                };
                if carries_out.is_empty()
                    || key == Values::ZERO.key()
                    || carries_out.iter().any(is_pin)
                {
                    continue;
                }
                let is_far = !carries_out
                    .iter()
                    .all(|&node| is_spelled_from(xag, node, parameters.majority_gates, is_pin));
                let rank = |operands: [Lit; 2]| usize::from(!operands[1].is_constant());
                if making.get(&key).is_none_or(|known| rank(known.operands) < rank(operands)) {
                    let carries_out = carries_out.to_vec();
                    making.insert(
                        key,
                        Column {
                            operands,
                            sum,
                            carry_in: Some(carry_in),
                            flips: out.phase(),
                            carries_out,
                        },
                    );
                    far_carries.retain(|&known| known != key);
                    far_carries.extend(is_far.then_some(key));
                }
            }
        }
    }
    let below = |key: &Key| {
        Some(samples.of(making.get(key)?.carry_in?).key()).filter(|key| making.contains_key(key))
    };
    let chain_from = |top: Key| {
        let mut seen = FxHashSet::default();
        std::iter::successors(Some(top), below)
            .take_while(|&key| seen.insert(key))
            .collect::<Vec<Key>>()
    };
    let mut chains: Vec<Vec<Key>> = far_carries.into_iter().map(chain_from).collect();
    chains.sort_by_key(|chain| std::cmp::Reverse(chain.len()));
    let mut covered: FxHashSet<Key> = FxHashSet::default();
    chains.retain(|chain| {
        let is_new = !covered.contains(&chain[0]);
        covered.extend(chain);
        is_new
    });
    let by_value =
        Samples::index(&Vec::from_iter(xag.gates()), |gate| samples.of(gate.lit()).key());
    let complete = |chain: &Vec<Key>| {
        let mut adder: Adder = chain.iter().rev().map(|key| making[key].clone()).collect();
        while chain.len() >= parameters.least_completed_columns
            && adder.len() < chain.len() + parameters.most_top_columns
            && let Some(next) =
                adder.last().and_then(|top| column_above(xag, samples, &by_value, top))
        {
            adder.push(next);
        }
        adder
    };
    chains.iter().map(complete).collect()
}

/// The next column, even if its carry is no summand: an adder's last carry is a bit of its sum.
fn column_above(xag: &Xag, samples: &Samples, by_value: &Index, below: &Column) -> Option<Column> {
    let mut columns = xag.gates().filter(|&gate| xag.is_xor(gate)).flat_map(|sum| {
        let [u, v] = xag.fanins(sum);
        let pins = [(u, v), (v, u)].into_iter();
        pins.filter(|(carry, _)| below.carries_out.contains(&carry.node())).flat_map(
            move |(carry, half_sum)| {
                let carry_in = carry ^ samples.of(carry).phase();
                let options = readings(xag, half_sum)
                    .flat_map(move |operands| polarities(samples, operands, samples.of(carry_in)));
                options.map(move |(operands, out)| Column {
                    operands,
                    sum,
                    carry_in: Some(carry_in),
                    flips: out.phase(),
                    carries_out: by_value.get(out.key()).to_vec(),
                })
            },
        )
    });
    columns.find(|column| {
        let is_new = |node: &Node| {
            !below.carries_out.contains(node)
                && column.operands.iter().all(|operand| operand.node() < *node)
        };
        column.carries_out.iter().any(is_new)
    })
}

/// Whether up to `gates` gates make the node from the pins alone.
pub(super) fn is_spelled_from(
    xag: &Xag,
    node: Node,
    gates: usize,
    is_pin: impl Fn(&Node) -> bool,
) -> bool {
    let mut pending = vec![node];
    for _ in 0..gates {
        match pending.pop().map(|node| xag.gate(node)) {
            None => break,
            Some(Gate::And(a, b) | Gate::Xor(a, b)) => {
                pending.extend([a.node(), b.node()].iter().filter(|node| !is_pin(node)))
            }
            Some(_) => return false,
        }
    }
    pending.is_empty()
}

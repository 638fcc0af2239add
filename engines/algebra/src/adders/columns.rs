//! Finding the columns of carry-propagate adders by simulation.
//!
//! Whatever an adder's architecture, its sum bit is a ⊕ b ⊕ c, where c is the majority of the
//! column below. So a guess for one column predicts a signal of the next, which either exists or
//! does not.

use fastlec_core::{ConeWalker, Gate, Lit, Node, Xag};
use rustc_hash::{FxHashMap, FxHashSet};

use super::samples::{Index, Key, Samples, Values};

/// The most gates in which a circuit spells out a majority.
const LOCAL_GATES: usize = 8;

const MOST_CARRIES: usize = 64;
/// An adder of this many columns is searched for a few more on top.
const LEAST_COMPLETED: usize = 3;
const MOST_TOP_COLUMNS: usize = 4;

/// One position of an adder. Polarities are those in which the carry into it has phase 0.
#[derive(Clone)]
pub(super) struct Column {
    pub(super) operands: [Lit; 2],
    pub(super) sum: Node,
    /// A literal that looks like the carry into it, if there is one.
    pub(super) carry_in: Option<Lit>,
    /// Whether the carry out of it has phase 1, so that the next column counts in complements.
    pub(super) flips: bool,
    /// The nodes that look like the carry out of it.
    pub(super) carries_out: Vec<Node>,
}

/// One circuit's bits of a word.
pub(super) struct Side {
    bits: Vec<Lit>,
    /// A gate on top that is never set, and so tells nothing about its column.
    overflow: Option<Node>,
}

impl Side {
    /// Side 0 or 1 of a word whose roots alternate between the two.
    pub(super) fn of(xag: &Xag, samples: &Samples, roots: &[Lit], side: usize) -> Side {
        let mut bits: Vec<Lit> = roots.iter().skip(side).step_by(2).copied().collect();
        let is_alone = roots.iter().skip(1 - side).step_by(2).all(|other| other.is_constant());
        let mut overflow = None;
        while let Some(top) =
            bits.pop_if(|top| is_alone && samples.of(*top).key() == Values::ZERO.key())
        {
            overflow = Some(top.node()).filter(|&node| xag.is_gate(node));
        }
        Side { bits, overflow }
    }
}

/// Columns from the lowest up.
pub(super) type Adder = Vec<Column>;

/// Each way to give two nodes a polarity, with the carry that it makes.
fn polarities(samples: &Samples, [a, b]: [Lit; 2], carry: Values) -> [([Lit; 2], Values); 4] {
    [[a, b], [!a, b], [a, !b], [!a, !b]]
        .map(|[a, b]| ([a, b], samples.of(a).majority(samples.of(b), carry)))
}

/// The operands whose XOR the node may be: its fan-ins, or itself and nothing.
fn readings(xag: &Xag, half_sum: Lit) -> impl Iterator<Item = [Lit; 2]> {
    let fanins = xag.is_xor(half_sum.node()).then(|| xag.fanins(half_sum.node()));
    fanins.into_iter().chain([[half_sum, Lit::FALSE]])
}

/// The adders that end in the given bits. This needs no carry to exist as a node, so it finds
/// conditional-sum and carry-select adders too. It reads no column as one of `ruled_out`.
pub(super) fn below_word(
    xag: &Xag,
    samples: &Samples,
    Side { bits, overflow }: &Side,
    ruled_out: &[Column],
) -> Adder {
    let cone = ConeWalker::default().nodes(xag, bits.iter().copied(), |_| false);
    let gates = &cone[cone.partition_point(|&node| !xag.is_gate(node))..];
    let by_value = Samples::index(&cone, |node| samples.of(node.lit()).key());
    let by_half_sum = Samples::index(gates, |gate| {
        let [a, b] = xag.fanins(gate).map(|fanin| samples.of(fanin));
        a.xor(b).key()
    });
    // Each column that fits, with the one below it and the score of the run so far.
    let mut found: Vec<(Column, Option<usize>, usize)> = Vec::new();
    // The carries that may go into the next bit, those of the best runs first.
    let mut carries: Vec<(Values, Option<usize>)> = Vec::new();
    for &bit in bits.iter().filter(|bit| !bit.is_constant()) {
        let own_fanins = if xag.is_xor(bit.node()) { &xag.fanins(bit.node())[..] } else { &[] };
        let starts =
            [&Lit::FALSE].into_iter().chain(own_fanins).map(|&lit| (samples.of(lit), None));
        let mut fitting = Vec::new();
        for (carry, below) in carries.iter().copied().chain(starts) {
            let carry = carry.negated_if(carry.phase());
            let key = samples.of(bit).xor(carry).key();
            let own = own_fanins.iter().filter(|&&fanin| samples.of(fanin).key() == key);
            let options = (own.flat_map(|&fanin| readings(xag, fanin)))
                .chain(by_half_sum.get(key).iter().map(|&gate| xag.fanins(gate)))
                .chain((key == Values::ZERO.key()).then_some([Lit::FALSE; 2]))
                .chain(by_value.get(key).iter().map(|node| [node.lit(), Lit::FALSE]));
            let carry_in = (own_fanins.iter().map(|fanin| fanin.node()))
                .chain([Node::CONSTANT])
                .chain(by_value.get(carry.key()).iter().copied())
                .map(|node| node.lit() ^ samples.of(node.lit()).phase())
                .find(|&lit| samples.of(lit).key() == carry.key());
            let is_carried = below.is_some() && carry.key() != Values::ZERO.key();
            let has_carry = carry_in.is_some_and(|lit| lit.node() != bit.node());
            let score = |operands: [Lit; 2]| {
                let gain = if is_carried {
                    gain(has_carry, operands, Some(&bit) == bits.last())
                } else {
                    0
                };
                gain + below.map_or(0, |below: usize| found[below].2)
            };
            // The carry itself as an operand would fit any bit, and hand the same carry on.
            let is_the_carry =
                |operand: &Lit| is_carried && samples.of(*operand).key() == carry.key();
            let is_ruled_out = |operands: [Lit; 2]| {
                let nodes = operands.map(Lit::node);
                ruled_out.iter().any(|column| {
                    column.sum == bit.node() && column.operands.map(Lit::node) == nodes
                })
            };
            let options = options
                .filter(|&operands| !operands.iter().any(is_the_carry) && !is_ruled_out(operands));
            for (operands, out) in options.flat_map(|operands| polarities(samples, operands, carry))
            {
                let carries_out = by_value.get(out.key()).to_vec();
                let column =
                    Column { operands, sum: bit.node(), carry_in, flips: out.phase(), carries_out };
                let score = score(operands);
                fitting.push((out, (column, below.filter(|_| score > 0), score)));
            }
        }
        fitting.sort_by_key(|(_, (.., score))| std::cmp::Reverse(*score));
        let mut seen = FxHashSet::default();
        fitting.retain(|(out, _)| seen.insert(out.key()));
        carries.clear();
        for (out, entry) in fitting.into_iter().take(MOST_CARRIES) {
            carries.push((out, Some(found.len())));
            found.push(entry);
        }
    }
    let best = (0..found.len()).rev().max_by_key(|&index| found[index].2);
    let never_carrying = carries.iter().find(|(out, _)| out.key() == Values::ZERO.key());
    let is_as_good = |&index: &usize| best.is_some_and(|best| found[best].2 == found[index].2);
    let top =
        overflow.and(never_carrying).and_then(|&(_, index)| index).filter(is_as_good).or(best);
    let mut adder: Adder = std::iter::successors(top, |&index| found[index].1)
        .map(|index| found[index].0.clone())
        .collect();
    if let Some(top) = adder.first_mut() {
        let carries = |sum: Node| xag.fanins(sum).map(Lit::node).into_iter().chain([sum]);
        top.carries_out = overflow.iter().copied().flat_map(carries).collect();
    }
    adder.reverse();
    adder
}

/// What a column adds to its run's score. A run that takes in a row of the tree fits too, but the
/// circuit lacks its carries. One that adds a carry to a block's finished sum has lone operands.
fn gain(has_carry: bool, operands: [Lit; 2], is_top: bool) -> usize {
    match operands.map(Lit::is_constant) {
        [true, true] if is_top => 11,
        [_, is_lone] => 1 + 6 * usize::from(has_carry) + 3 * usize::from(!is_lone),
    }
}

/// The adders anywhere in the graph whose sums are XORs of a carry that does not ripple.
pub(super) fn with_lookahead(xag: &Xag, samples: &Samples) -> Vec<Adder> {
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
                let is_far = !carries_out.iter().all(|&node| is_spelled_from(xag, node, is_pin));
                let rank = |operands: [Lit; 2]| !operands[1].is_constant();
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
        while chain.len() >= LEAST_COMPLETED
            && adder.len() < chain.len() + MOST_TOP_COLUMNS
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

/// Whether a few gates make the node from the pins alone.
fn is_spelled_from(xag: &Xag, node: Node, is_pin: impl Fn(&Node) -> bool) -> bool {
    let mut pending = vec![node];
    for _ in 0..LOCAL_GATES {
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

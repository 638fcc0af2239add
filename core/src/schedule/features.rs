//! The paper's 32 features of a sub-miter, in time linear in its size.
//!
//! The sides of the pairs are the outputs; the gates that would compare them are not counted.

use super::shape::{UNREACHED, XorGroups, input_distances, output_distances};
use crate::engine::Obligation;
use crate::xag::{Node, Xag};

/// Words of patterns that are simulated. Up to 9 inputs, they hold every pattern.
const WORDS: usize = 8;
const PATTERNS: usize = 64 * WORDS;

/// The features of one obligation, in the order of [`Features::NAMES`].
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Features(pub [f64; Features::COUNT]);

impl Features {
    /// How many there are.
    pub const COUNT: usize = 32;

    /// The paper's names. The two costs are held as base-2 logarithms, as they overflow otherwise.
    pub const NAMES: [&str; Features::COUNT] = [
        "num_PIs",
        "num_gates",
        "num_XOR_gates",
        "num_AND_gates",
        "num_CNF_vars",
        "num_CNF_clauses",
        "num_CNF_lits",
        "min_XOR_block",
        "max_XOR_block",
        "avg_XOR_block",
        "geo_mean_XOR_block",
        "min_XOR_chain",
        "max_XOR_chain",
        "avg_XOR_chain",
        "geo_mean_XOR_chain",
        "max_idis",
        "avg_idis",
        "max_odis",
        "avg_odis",
        "max_sum_dis",
        "min_sum_dis",
        "avg_sum_dis",
        "max_out_degree",
        "avg_out_degree",
        "cost_SAT",
        "cost_ES",
        "min_stability",
        "max_stability",
        "avg_stability",
        "min_entropy",
        "max_entropy",
        "avg_entropy",
    ];

    /// Measures an obligation.
    pub fn of(obligation: &Obligation) -> Features {
        let xag = &obligation.xag;
        let (inputs, gates) = (xag.num_inputs() as f64, xag.num_gates() as f64);
        let xors = xag.gates().filter(|&gate| xag.is_xor(gate)).count() as f64;
        let ands = gates - xors;
        let (blocks, chains) = (XorGroups::blocks(xag), XorGroups::chains(xag));
        let (block, chain) = (Spread::of(blocks.sizes()), Spread::of(chains.sizes()));

        let from_inputs = input_distances(xag);
        let to_outputs = output_distances(xag, &obligation.roots());
        let reached = || (1..xag.num_nodes()).filter(|&node| to_outputs[node] != UNREACHED);
        let idis = Spread::of(reached().map(|node| from_inputs[node].into()));
        let odis = Spread::of(reached().map(|node| to_outputs[node].into()));
        let sum = Spread::of(reached().map(|node| (from_inputs[node] + to_outputs[node]).into()));
        let degree = Spread::of(out_degrees(xag).into_iter().skip(1).map(f64::from));

        let ones = ones_counts(xag);
        let entropies: Vec<f64> = (0..=PATTERNS).map(|count| entropy(share(count))).collect();
        let stability = Spread::of(ones.iter().map(|&count| (2.0 * share(count) - 1.0).abs()));
        let entropy = Spread::of(ones.iter().map(|&count| entropies[count]));

        let groups: [&[f64]; 9] = [
            &[inputs, gates, xors, ands],
            &[inputs + gates, 3.0 * ands + 4.0 * xors, 7.0 * ands + 12.0 * xors],
            &[block.min, block.max, block.mean, geometric_mean(blocks.sizes())],
            &[chain.min, chain.max, chain.mean, geometric_mean(chains.sizes())],
            &[idis.max, idis.mean, odis.max, odis.mean, sum.max, sum.min, sum.mean],
            &[degree.max, degree.mean],
            &[log_search_cost(&blocks), inputs],
            &[stability.min, stability.max, stability.mean],
            &[entropy.min, entropy.max, entropy.mean],
        ];
        let values = groups.concat();
        Features(std::array::from_fn(|feature| values[feature]))
    }
}

/// `cost_SAT` over `cost_ES`, both as logarithms: how dense an obligation is in XOR gates.
pub fn xor_score(obligation: &Obligation) -> f64 {
    let xag = &obligation.xag;
    log_search_cost(&XorGroups::blocks(xag)) / xag.num_inputs().max(1) as f64
}

/// log₂ of the sum of 2^size over the blocks, or 0 without any.
fn log_search_cost(blocks: &XorGroups) -> f64 {
    let largest = blocks.sizes().fold(0.0, f64::max);
    largest + blocks.sizes().map(|size| (size - largest).exp2()).sum::<f64>().max(1.0).log2()
}

/// The range and mean of some values, all 0 if there are none.
#[derive(Default)]
struct Spread {
    min: f64,
    max: f64,
    mean: f64,
}

impl Spread {
    fn of(values: impl Iterator<Item = f64>) -> Spread {
        let (mut min, mut max, mut sum, mut count) = (f64::INFINITY, f64::NEG_INFINITY, 0.0, 0.0);
        for value in values {
            (min, max, sum, count) = (min.min(value), max.max(value), sum + value, count + 1.0);
        }
        if count == 0.0 { Spread::default() } else { Spread { min, max, mean: sum / count } }
    }
}

fn geometric_mean(sizes: impl Iterator<Item = f64>) -> f64 {
    let mut sizes = sizes.peekable();
    if sizes.peek().is_none() { 0.0 } else { Spread::of(sizes.map(f64::log2)).mean.exp2() }
}

fn out_degrees(xag: &Xag) -> Vec<u32> {
    let mut degrees = vec![0; xag.num_nodes()];
    for fanin in xag.gates().flat_map(|gate| xag.fanins(gate)) {
        degrees[fanin.node().index()] += 1;
    }
    degrees
}

/// For each gate, on how many of the patterns it is true.
fn ones_counts(xag: &Xag) -> Vec<usize> {
    let mut rng = fastrand::Rng::with_seed(0);
    let is_exhaustive = xag.num_inputs() <= PATTERNS.ilog2() as usize;
    let mut blocks = vec![[0u64; WORDS]; xag.num_nodes()];
    for (input, block) in blocks[1..=xag.num_inputs()].iter_mut().enumerate() {
        *block = std::array::from_fn(|word| {
            let column = (0..64).map(|lane| ((64 * word as u64 + lane) >> input & 1) << lane);
            if is_exhaustive { column.sum() } else { rng.u64(..) }
        });
    }
    xag.simulate_blocks(&mut blocks);
    let ones =
        |gate: Node| blocks[gate.index()].iter().map(|word| word.count_ones() as usize).sum();
    xag.gates().map(ones).collect()
}

fn share(count: usize) -> f64 {
    count as f64 / PATTERNS as f64
}

fn entropy(p: f64) -> f64 {
    if p <= 0.0 || p >= 1.0 { 0.0 } else { -p * p.log2() - (1.0 - p) * (1.0 - p).log2() }
}

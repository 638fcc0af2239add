//! Guessing which pairs form words. Nothing here needs to be right for a proof to be sound.

mod chains;
mod classes;
mod extend;

use fastlec_core::xag::Sides;
use fastlec_core::{ConeWalker, Job, Lit, Obligation, Xag};
use fastrand::Rng;

pub(crate) use extend::{with_overflow, with_rare_bits};

use crate::Parameters;
use crate::differences::Differences;
use classes::Classes;

/// One position of a word: a literal from each circuit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bit {
    pub(crate) sides: [Lit; 2],
    /// The pair of the obligation whose sides these are, up to order and a joint complement.
    pub(crate) pair: Option<usize>,
}

impl Bit {
    fn shared(lit: Lit) -> Bit {
        Bit { sides: [lit; 2], pair: None }
    }

    pub(crate) fn complemented(self) -> Bit {
        Bit { sides: self.sides.map(|side| !side), ..self }
    }
}

/// Bits from the least significant up.
#[derive(Clone, Debug)]
pub(crate) struct Word {
    pub(crate) bits: Vec<Bit>,
}

impl Word {
    pub(crate) fn pairs(&self) -> impl Iterator<Item = usize> {
        self.bits.iter().filter_map(|bit| bit.pair)
    }

    /// The two sides of each bit in turn.
    pub(crate) fn roots(&self) -> Vec<Lit> {
        self.bits.iter().flat_map(|bit| bit.sides).collect()
    }

    /// Takes each bit from both circuits where its class leaves a choice, and puts the literal of
    /// one circuit first throughout.
    fn orient(&mut self, xag: &Xag, differences: &Differences, classes: &Classes) {
        let paired = self.bits.iter_mut().rev().filter(|bit| bit.pair.is_some());
        let mut bits: Vec<_> = paired
            .map(|bit| (classes.with_differences(&differences.of(bit.sides[0])), bit))
            .collect();
        bits.sort_by_key(|(class, _)| class.len() > 1);
        let mut sides = Sides::new(xag);
        for (class, bit) in bits {
            if class.len() > 1 {
                *bit =
                    class.into_iter().find(|bit| sides.across(bit.sides).is_some()).unwrap_or(*bit);
            }
            bit.sides = sides.add(bit.sides);
        }
    }
}

/// The words among an obligation's pairs that hold the bulk of its logic. A lone pair is a word too.
pub(crate) fn discover(job: &Job, parameters: &Parameters) -> Vec<Word> {
    let obligation = &*job.obligation;
    if let [only] = obligation.pairs[..] {
        return vec![Word { bits: vec![Bit { sides: only.sides(), pair: Some(0) }] }];
    }
    let xag = &with_low_sums(&obligation.xag, parameters.low_depth);
    let mut rng = Rng::with_seed(job.seed);
    let is_read = obligation
        .xag
        .reached_from(obligation.xag.gates().flat_map(|gate| obligation.xag.fanins(gate)));
    let mut walker = ConeWalker::default();
    let mut is_covered = vec![false; obligation.pairs.len()];
    let mut words: Vec<(usize, Word)> = Vec::new();
    for dimensions in [parameters.first_dimensions, parameters.second_dimensions] {
        job.meter.charge(parameters.seconds_per_corner * (xag.num_nodes() << dimensions) as f64);
        let differences = Differences::new(xag, dimensions, &mut rng);
        let classes = Classes::new(xag, &obligation.pairs, &differences, parameters.nearby_depth);
        for mut word in chains::find(xag, &is_read, &differences, &classes, parameters) {
            // A bit that both circuits share cancels in the difference of the words. It is replaced
            // by 0, since its node may be one that only `with_low_sums` has made.
            word.bits
                .iter_mut()
                .filter(|bit| bit.pair.is_none())
                .for_each(|bit| *bit = Bit::shared(Lit::FALSE));
            let fresh = word.pairs().filter(|&pair| !is_covered[pair]).count();
            if fresh >= parameters.least_pairs && 2 * fresh > word.pairs().count() {
                word.pairs().for_each(|pair| is_covered[pair] = true);
                let size = walker.nodes(xag, word.roots(), |_| false).len();
                word.orient(xag, &differences, &classes);
                words.push((size, word));
            }
        }
        if 2 * words.iter().map(|(size, _)| size).sum::<usize>() > obligation.xag.num_gates() {
            break;
        }
    }
    // Rows of partial products are words too, but the cheapest of methods proves them.
    let largest = words.iter().map(|(size, _)| *size).max().unwrap_or(0);
    words.retain(|(_, word)| word.pairs().any(|pair| job.settled.binary_search(&pair).is_err()));
    words.retain(|(size, word)| {
        2 * size > largest || *size >= parameters.least_gates_per_bit * word.bits.len()
    });
    words.into_iter().map(|(_, word)| word).collect()
}

/// The graph with the sum added for each shallow AND that might be a carry. A word is read from
/// its lowest bit, and the low bits are gone if both circuits spelled them alike.
fn with_low_sums(xag: &Xag, depth: u32) -> Xag {
    let mut completed = xag.clone();
    let depths = xag.depths();
    for gate in xag.gates().filter(|gate| (2..=depth).contains(&depths[gate.index()])) {
        let [a, b] = xag.fanins(gate);
        completed.xor(a, b);
    }
    completed
}

/// Removes and returns the words that are not built on another one; at least one word.
pub(crate) fn take_lowest(
    obligation: &Obligation,
    words: &mut Vec<Word>,
    parameters: &Parameters,
) -> Vec<Word> {
    let xag = &obligation.xag;
    let mut walker = ConeWalker::default();
    let cones: Vec<_> =
        words.iter().map(|word| walker.nodes(xag, word.roots(), |_| false)).collect();
    let tops: Vec<_> = words.iter().map(|word| word.bits.last().map(|bit| bit.sides)).collect();
    let rests_on = |upper: usize, lower: usize| {
        let is_read = |side: &Lit| cones[upper].binary_search(&side.node()).is_ok();
        cones[lower].len() < cones[upper].len()
            && cones[lower].len() * parameters.negligible_factor > cones[upper].len()
            && tops[lower].iter().flatten().any(is_read)
    };
    let mut is_lowest =
        (0..cones.len()).map(|upper| !(0..cones.len()).any(|lower| rests_on(upper, lower)));
    words.extract_if(.., |_| is_lowest.next() == Some(true)).collect()
}

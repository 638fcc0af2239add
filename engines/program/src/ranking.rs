//! Choosing the loop order: the input that reaches the fewest gates goes innermost.

use fastlec_core::xag::Xag;

/// A set of input positions.
pub(super) type Support = u128;

/// Loops further out than this run so seldom that their order does not matter.
const RANKED_LEVELS: usize = 9;

/// The inputs that each node reaches. The graph may have as many inputs as [`Support`] has bits.
pub(super) fn supports(xag: &Xag) -> Vec<Support> {
    let mut supports = Vec::with_capacity(xag.num_nodes());
    supports.push(0);
    supports.extend((0..xag.num_inputs()).map(|input| 1 << input));
    for gate in xag.gates() {
        let [a, b] = xag.fanins(gate);
        supports.push(supports[a.node().index()] | supports[b.node().index()]);
    }
    supports
}

/// Inputs from the innermost loop outwards.
#[derive(Clone, Debug)]
pub struct Ranking {
    inputs: Vec<usize>,
    gates: usize,
    gates_per_step: f64,
}

impl Ranking {
    /// Ranks all inputs of a graph that has at most 128.
    pub fn new(xag: &Xag) -> Ranking {
        let mut supports = supports(xag);
        supports.drain(..=xag.num_inputs());
        Ranking::of_gates(supports, (0..xag.num_inputs()).collect())
    }

    /// Takes, level by level, the input that reaches fewest of the gates not yet in an inner loop.
    pub(super) fn of_gates(mut supports: Vec<Support>, mut inputs: Vec<usize>) -> Ranking {
        let gates = supports.len();
        let (mut gates_per_step, mut frequency) = (0.0, 1.0);
        for level in 0..inputs.len().min(RANKED_LEVELS) {
            let reach = Tally::of(&supports);
            inputs[level..].sort_by_cached_key(|&input| reach.count(input));
            gates_per_step += frequency * reach.count(inputs[level]) as f64;
            frequency /= 2.0;
            supports.retain(|support| support >> inputs[level] & 1 == 0);
        }
        gates_per_step += frequency * supports.len() as f64;
        Ranking { inputs, gates, gates_per_step }
    }

    /// The inputs, innermost first.
    pub fn inputs(&self) -> &[usize] {
        &self.inputs
    }

    /// The gates in all loops together.
    pub fn gates(&self) -> usize {
        self.gates
    }

    /// The gates that a step of the loop nest evaluates on average.
    pub fn gates_per_step(&self) -> f64 {
        self.gates_per_step
    }
}

/// A counter for each input, sliced by bit, so that one addition serves all inputs.
struct Tally([Support; 32]);

impl Tally {
    /// Counters this wide cannot overflow within a batch, so adding to them needs no branch.
    const BATCH_BITS: usize = 4;

    fn of(supports: &[Support]) -> Tally {
        let mut total = [0; 32];
        for batch in supports.chunks((1 << Tally::BATCH_BITS) - 1) {
            let mut partial = [0; Tally::BATCH_BITS];
            for &support in batch {
                let mut carry = support;
                for plane in &mut partial {
                    (*plane, carry) = (*plane ^ carry, *plane & carry);
                }
            }
            let mut carry = 0;
            for (bit, plane) in total.iter_mut().enumerate() {
                let added = partial.get(bit).copied().unwrap_or(0);
                (*plane, carry) =
                    (*plane ^ added ^ carry, *plane & added | (*plane ^ added) & carry);
                if carry == 0 && bit >= Tally::BATCH_BITS {
                    break;
                }
            }
        }
        Tally(total)
    }

    fn count(&self, input: usize) -> usize {
        let planes = self.0.iter().enumerate().filter(|(_, plane)| **plane != 0);
        planes.map(|(bit, plane)| ((plane >> input & 1) as usize) << bit).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_end_of_a_chain_goes_innermost() {
        let mut xag = Xag::new(100);
        xag.inputs().reduce(|chain, input| xag.xor(chain, input));
        let ranking = Ranking::new(&xag);
        assert_eq!(ranking.inputs()[..3], [99, 98, 97]);
        assert!(ranking.gates_per_step() < 2.2);
        assert_eq!(Tally::of(&supports(&xag)).count(0), 100);
    }
}

//! Turning covers and look-up tables into few gates.
//!
//! The prover lives on internal equivalences and on XORs that it can see, and a flat sum of
//! minterms offers neither. So a small function is rebuilt from its truth table, whatever cover
//! described it, and a large cover is factored.

mod decompose;
mod factor;
mod table;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use decompose::Decomposer;
pub(crate) use factor::Cube;
use fastlec_core::xag::{Cone, Lit, Xag};
use table::Table;

/// Covers of up to this many inputs are also tried by their truth table.
const TABLE_INPUTS: usize = 10;

/// The gates of one function. Its only root is the function, and its leaves tell which of the
/// function's inputs it really reads.
pub(crate) type Template = Rc<Cone>;

/// Makes templates, and remembers them by truth table.
#[derive(Default)]
pub(crate) struct Synthesiser {
    decomposer: Decomposer,
    narrow: FxHashMap<u64, Template>,
    wide: FxHashMap<Vec<u64>, Template>,
}

impl Synthesiser {
    /// The disjunction of `cubes`.
    pub fn cover(&mut self, inputs: usize, cubes: &[Cube]) -> Template {
        if inputs <= table::INPUTS {
            return self.narrow(cubes.iter().fold(0, |sum, cube| sum | table::of_cube(cube, 0)));
        }
        let factored = || template(inputs, |xag| factor::factor(xag, cubes.to_vec()));
        if inputs > TABLE_INPUTS || cubes.len() < 2 {
            return factored();
        }
        let word = |index| cubes.iter().fold(0, |sum, cube| sum | table::of_cube(cube, index));
        let words: Vec<u64> = (0..1 << (inputs - table::INPUTS)).map(word).collect();
        if let Some(known) = self.wide.get(&words) {
            return known.clone();
        }
        let best = cheaper(self.expand(&words), factored());
        self.wide.insert(words, best.clone());
        best
    }

    /// The function whose value on input `m` is `bits[m]`. The length is a power of two.
    pub fn lut(&mut self, bits: &[bool]) -> Template {
        let word = |index: usize| {
            (0..64)
                .fold(0, |word, bit| word | u64::from(bits[(64 * index + bit) % bits.len()]) << bit)
        };
        match (0..bits.len().div_ceil(64)).map(word).collect::<Vec<u64>>()[..] {
            [only] => self.narrow(only),
            ref words => self.expand(words),
        }
    }

    fn narrow(&mut self, function: Table) -> Template {
        let decomposer = &mut self.decomposer;
        let build = || {
            let decomposed = template(table::INPUTS, |xag| decomposer.build_wide(xag, &[function]));
            if decomposed.xag.num_gates() <= decomposed.leaves.len() + 1 {
                return decomposed;
            }
            [false, true].into_iter().fold(decomposed, |best, complement| {
                let cubes = table::irredundant_cover(if complement { !function } else { function });
                cheaper(
                    best,
                    template(table::INPUTS, |xag| factor::factor(xag, cubes) ^ complement),
                )
            })
        };
        self.narrow.entry(function).or_insert_with(build).clone()
    }

    fn expand(&mut self, words: &[u64]) -> Template {
        let inputs = table::INPUTS + words.len().ilog2() as usize;
        template(inputs, |xag| self.decomposer.build_wide(xag, words))
    }
}

fn template(inputs: usize, build: impl FnOnce(&mut Xag) -> Lit) -> Template {
    let mut xag = Xag::new(inputs);
    let root = build(&mut xag);
    Rc::new(xag.cone(&[root]))
}

/// The first, unless the second is smaller.
fn cheaper(first: Template, second: Template) -> Template {
    let cost = |Cone { xag, .. }: &Cone| -> u32 {
        xag.gates().map(|gate| if xag.is_xor(gate) { decompose::XOR } else { decompose::AND }).sum()
    };
    if cost(&second) < cost(&first) { second } else { first }
}

/// Joins `items` pairwise into a tree of least depth.
pub(crate) fn balanced<T: Copy>(items: &mut [T], mut join: impl FnMut(T, T) -> T) -> Option<T> {
    let mut count = items.len();
    while count > 1 {
        for index in 0..count / 2 {
            items[index] = join(items[2 * index], items[2 * index + 1]);
        }
        if count % 2 == 1 {
            items[count / 2] = items[count - 1];
        }
        count = count.div_ceil(2);
    }
    items.first().copied()
}

#[cfg(test)]
mod tests {
    use super::*;
    use fastlec_core::xag::Node;

    fn value(template: &Cone, minterm: usize) -> bool {
        let bit = |leaf: &Node| minterm >> (leaf.index() - 1) & 1 == 1;
        template.xag.evaluate(&template.leaves.iter().map(bit).collect::<Vec<_>>(), &template.roots)
            [0]
    }

    fn gates_of(inputs: usize, function: impl Fn(usize) -> bool) -> usize {
        let minterm = |m: usize| {
            (0..inputs).map(|i| Node::from_index(i + 1).lit() ^ (m >> i & 1 == 0)).collect()
        };
        let cubes: Vec<Cube> = (0..1 << inputs).filter(|&m| function(m)).map(minterm).collect();
        Synthesiser::default().cover(inputs, &cubes).xag.num_gates()
    }

    #[test]
    fn tables_keep_their_function() {
        let mut synthesiser = Synthesiser::default();
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..1500 {
            let (inputs, density) = (round % 9, rng.u8(1..8));
            let bits: Vec<bool> = (0..1 << inputs).map(|_| rng.u8(..8) < density).collect();
            let template = synthesiser.lut(&bits);
            assert!((0..bits.len()).all(|m| value(&template, m) == bits[m]), "{bits:?}");
        }
    }

    #[test]
    fn covers_keep_their_function() {
        let mut synthesiser = Synthesiser::default();
        let mut rng = fastrand::Rng::with_seed(2);
        for round in 0..390 {
            let inputs = round % 13;
            let mut cubes = vec![Cube::new(); rng.usize(..20)];
            for cube in &mut cubes {
                for index in 1..=inputs {
                    if rng.bool() {
                        cube.push(Node::from_index(index).lit() ^ rng.bool());
                    }
                }
            }
            let template = synthesiser.cover(inputs, &cubes);
            for m in 0..1usize << inputs {
                let holds =
                    |lit: &Lit| (m >> (lit.node().index() - 1) & 1 == 1) != lit.is_complemented();
                assert_eq!(value(&template, m), cubes.iter().any(|cube| cube.iter().all(holds)));
            }
        }
    }

    #[test]
    fn sums_of_minterms_become_their_natural_gates() {
        assert_eq!(gates_of(6, |m| m.count_ones() % 2 == 1), 5);
        assert_eq!(gates_of(9, |m| m.count_ones() % 2 == 1), 8);
        assert_eq!(gates_of(3, |m| m.count_ones() >= 2), 4);
        assert_eq!(gates_of(6, |m| m >> (m >> 4) & 1 == 1), 9);
        assert_eq!(gates_of(6, |m| ((m & 7) + (m >> 3)) >> 2 & 1 == 1), 7);
    }
}

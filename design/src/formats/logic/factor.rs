//! Literal factoring of a cover, with balanced trees for what is left.

use smallvec::SmallVec;

use super::balanced;
use fastlec_core::xag::{Lit, Xag};

/// A conjunction of input literals, each input at most once.
pub type Cube = SmallVec<[Lit; 8]>;

/// How often a cube may be looked at. Beyond that it stays as it is, so time is linear and the
/// recursion shallow.
const PASSES: u32 = 48;

/// Builds the disjunction of `cubes`, whose literals are inputs of `xag`.
pub fn factor(xag: &mut Xag, cubes: Vec<Cube>) -> Lit {
    let mut counts = vec![0; 2 * (xag.num_inputs() + 1)];
    factor_within(xag, cubes, PASSES, &mut counts)
}

fn factor_within(xag: &mut Xag, mut cubes: Vec<Cube>, mut passes: u32, counts: &mut [u32]) -> Lit {
    let mut terms = Vec::new();
    while passes > 0 {
        passes -= 1;
        let Some(divisor) = most_shared(&cubes, counts) else { break };
        let mut quotient: Vec<Cube>;
        (quotient, cubes) = cubes.into_iter().partition(|cube| cube.contains(&divisor));
        tally(&quotient, counts);
        let is_common = |lit: &Lit| counts[lit.code()] as usize == quotient.len();
        let mut common: Vec<Lit> = quotient[0].iter().copied().filter(is_common).collect();
        let size = quotient.len();
        for cube in &mut quotient {
            cube.retain(|lit| (counts[lit.code()] as usize) < size);
        }
        for lit in quotient.iter().flatten().chain(&common) {
            counts[lit.code()] = 0;
        }
        let shared = conjunction(xag, &mut common);
        let rest = factor_within(xag, quotient, passes, counts);
        terms.push(xag.and(shared, rest));
    }
    terms.extend(cubes.iter_mut().map(|cube| conjunction(xag, cube)));
    balanced(&mut terms, |a, b| xag.or(a, b)).unwrap_or(Lit::FALSE)
}

fn tally(cubes: &[Cube], counts: &mut [u32]) {
    for lit in cubes.iter().flatten() {
        counts[lit.code()] += 1;
    }
}

/// The literal in most cubes, if one is in two. `counts` is all zeros before and after.
fn most_shared(cubes: &[Cube], counts: &mut [u32]) -> Option<Lit> {
    tally(cubes, counts);
    let counted = cubes.iter().flatten().map(|&lit| (std::mem::take(&mut counts[lit.code()]), lit));
    counted.max().filter(|&(count, _)| count > 1).map(|(_, lit)| lit)
}

fn conjunction(xag: &mut Xag, lits: &mut [Lit]) -> Lit {
    balanced(lits, |a, b| xag.and(a, b)).unwrap_or(Lit::TRUE)
}

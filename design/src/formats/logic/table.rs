//! Truth tables of six inputs, in one word.

use super::Cube;
use fastlec_core::xag::{Lit, Node};

/// Bit `m` is the value on the input whose bits are those of `m`.
pub type Table = u64;

pub const INPUTS: usize = 6;

pub const VARIABLES: [Table; INPUTS] = fastlec_core::xag::LANE_PATTERNS;

/// The function with `variable` at 0, and at 1.
#[inline]
pub fn cofactors(function: Table, variable: usize) -> [Table; 2] {
    let (low, high) = (function & !VARIABLES[variable], function & VARIABLES[variable]);
    [low | low << (1 << variable), high | high >> (1 << variable)]
}

#[inline]
pub fn depends_on(function: Table, variable: usize) -> bool {
    (function ^ function >> (1 << variable)) & !VARIABLES[variable] != 0
}

/// `high` where `variable` is 1, else `low`.
pub fn select(variable: usize, [low, high]: [Table; 2]) -> Table {
    low & !VARIABLES[variable] | high & VARIABLES[variable]
}

/// Moves the variables that matter to the front, in order, tells `moved` of each (from, to), and
/// returns the table with their number.
#[inline]
pub fn shrink(mut function: Table, mut moved: impl FnMut(usize, usize)) -> (Table, usize) {
    let mut support = 0;
    for variable in 0..INPUTS {
        if depends_on(function, variable) {
            if support < variable {
                function = select(support, cofactors(function, variable));
                moved(variable, support);
            }
            support += 1;
        }
    }
    (function, support)
}

/// One word of a cube's table. The bits of `word` give the inputs beyond the sixth.
pub fn of_cube(cube: &[Lit], word: usize) -> Table {
    cube.iter().fold(!0, |product, lit| {
        let variable = lit.node().index() - 1;
        let column = match variable.checked_sub(INPUTS) {
            None => VARIABLES[variable],
            Some(bit) => ((word >> bit & 1) as u64).wrapping_neg(),
        };
        product & (column ^ lit.mask())
    })
}

/// A cover from which no cube can be dropped, by Minato and Morreale's method.
pub fn irredundant_cover(function: Table) -> Vec<Cube> {
    let mut cubes = Vec::new();
    cover_between(function, function, INPUTS, &mut cubes);
    cubes
}

/// Adds cubes over the first `inputs` variables that cover `lower` and stay within `upper`.
fn cover_between(lower: Table, upper: Table, inputs: usize, cubes: &mut Vec<Cube>) -> Table {
    if lower == 0 {
        return 0;
    }
    let matters = |&variable: &usize| depends_on(lower, variable) || depends_on(upper, variable);
    let Some(variable) = (0..inputs).rfind(matters).filter(|_| upper != !0) else {
        cubes.push(Cube::new());
        return !0;
    };
    let (lower, upper) = (cofactors(lower, variable), cofactors(upper, variable));
    let covered = [0, 1].map(|side| {
        let first = cubes.len();
        let covered = cover_between(lower[side] & !upper[1 - side], upper[side], variable, cubes);
        for cube in &mut cubes[first..] {
            cube.push(Node::from_index(variable + 1).lit() ^ (side == 0));
        }
        covered
    });
    let left_over = lower[0] & !covered[0] | lower[1] & !covered[1];
    cover_between(left_over, upper[0] & upper[1], variable, cubes) | select(variable, covered)
}

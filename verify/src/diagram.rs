//! Reduced ordered decision diagrams over a cut, whose first leaf is decided first.

use rustc_hash::FxHashMap;

use crate::graph::{Cone, Gate, Lit, node};
use crate::meter::Meter;
use crate::{Checked, require};

/// The recursion is as deep as the cut is wide.
const MOST_LEAVES: usize = 4096;

/// A position among the decisions. Each is stored once, so equal functions are equal numbers.
type Function = u32;

const ZERO: Function = 0;
const ONE: Function = 1;

/// A leaf, and the functions that remain when it is 0 and 1.
type Decision = (u32, [Function; 2]);

struct Diagrams<'a> {
    decisions: Vec<Decision>,
    unique: FxHashMap<Decision, Function>,
    results: FxHashMap<(bool, Function, Function), Function>,
    meter: &'a mut Meter,
}

/// Requires the roots, taken two at a time, to be the same functions.
pub fn compare(cone: &Cone, meter: &mut Meter) -> Checked {
    require(cone.leaves <= MOST_LEAVES, "the cut is too wide for a diagram")?;
    let decisions = vec![(u32::MAX, [ZERO; 2]), (u32::MAX, [ONE; 2])];
    let (unique, results) = Default::default();
    let mut diagrams = Diagrams { decisions, unique, results, meter };
    let mut functions = vec![ZERO];
    functions.extend((0..cone.leaves as u32).map(|leaf| diagrams.decide(leaf, [ZERO, ONE])));
    for &gate in &cone.gates {
        let [a, b] = gate.fanins();
        let (a, b) = (diagrams.read(&functions, a)?, diagrams.read(&functions, b)?);
        functions.push(diagrams.apply(matches!(gate, Gate::Xor(..)), a, b)?);
    }
    for sides in cone.roots.chunks_exact(2) {
        let (a, b) = (diagrams.read(&functions, sides[0])?, diagrams.read(&functions, sides[1])?);
        require(a == b, "a pair differs on some value of the cut")?;
    }
    Ok(())
}

impl Diagrams<'_> {
    fn read(&mut self, functions: &[Function], lit: Lit) -> Checked<Function> {
        self.apply(true, functions[node(lit) as usize], if lit & 1 == 1 { ONE } else { ZERO })
    }

    fn apply(&mut self, is_xor: bool, a: Function, b: Function) -> Checked<Function> {
        let (a, b) = (a.min(b), a.max(b));
        match (is_xor, a) {
            (true, ZERO) | (false, ONE) => return Ok(b),
            (false, ZERO) => return Ok(ZERO),
            _ if a == b => return Ok(if is_xor { ZERO } else { a }),
            _ => {}
        }
        if let Some(&known) = self.results.get(&(is_xor, a, b)) {
            return Ok(known);
        }
        self.meter.spend(1)?;
        self.meter.admit(self.results.len())?;
        let leaf = self.decisions[a as usize].0.min(self.decisions[b as usize].0);
        let [x, y] = [a, b].map(|function| match self.decisions[function as usize] {
            (first, branches) if first == leaf => branches,
            _ => [function; 2],
        });
        let branches = [self.apply(is_xor, x[0], y[0])?, self.apply(is_xor, x[1], y[1])?];
        let result = self.decide(leaf, branches);
        self.results.insert((is_xor, a, b), result);
        Ok(result)
    }

    fn decide(&mut self, leaf: u32, branches: [Function; 2]) -> Function {
        if branches[0] == branches[1] {
            return branches[0];
        }
        *self.unique.entry((leaf, branches)).or_insert_with_key(|&decision| {
            self.decisions.push(decision);
            self.decisions.len() as Function - 1
        })
    }
}

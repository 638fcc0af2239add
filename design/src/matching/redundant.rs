//! Registers that always hold a constant, or what another register holds. Synthesis removes them.
//!
//! This is van Eijk's register correspondence with structural hashing for a prover: assume that
//! all registers are alike, and split the classes until their next states bear the assumption out.

use rustc_hash::FxHashMap;

use crate::{Design, Edition, Reset};
use fastlec_core::xag::{Lit, Xag};

/// The nodes to copy, over all rounds.
const BUDGET: usize = 50_000_000;
/// The class of the registers that keep their value at power-up.
const CONSTANT: usize = 0;

/// For each unmatched register that is redundant, its index and a constant or the state of a
/// matched one. Synthesis may choose the values at power-up that the gold design leaves open.
pub(super) fn stand_ins(design: &Design, is_matched: &[bool], is_gold: bool) -> Vec<(usize, Lit)> {
    let may_start_at_zero = is_gold && design.is_behavioural();
    let may_start_at_next = is_gold || design.edition == Edition::First;
    let registers = design.registers.iter().enumerate();
    let (mut classes, phases): (Vec<usize>, Vec<bool>) = registers
        .map(|(index, register)| match register.reset {
            Reset::Value(value) => (CONSTANT, value),
            Reset::Unstated if may_start_at_next && register.next.bit.is_constant() => {
                (CONSTANT, register.next.bit == Lit::TRUE)
            }
            Reset::Unstated => (usize::from(!may_start_at_zero), false),
            Reset::Free => (2 + index, false),
        })
        .unzip();
    let mut matched_first: Vec<usize> = (0..classes.len()).collect();
    matched_first.sort_by_key(|&index| !is_matched[index]);
    for _ in 0..BUDGET / design.xag.num_nodes() {
        let mut leaders = FxHashMap::from_iter([(CONSTANT, (Lit::FALSE, true))]);
        for &index in &matched_first {
            let state = design.xag.input(design.inputs.len() + index) ^ phases[index];
            leaders.entry(classes[index]).or_insert((state, is_matched[index]));
        }
        let state = |index: usize| leaders[&classes[index]].0 ^ phases[index];
        let hopeful = (0..classes.len()).filter(|&at| !is_matched[at] && leaders[&classes[at]].1);
        let found: Vec<(usize, Lit)> = hopeful.map(|index| (index, state(index))).collect();
        if found.is_empty() {
            break;
        }
        let refined =
            split(design, &classes, &phases, may_start_at_next, (0..classes.len()).map(state));
        if std::mem::replace(&mut classes, refined) == classes {
            return found;
        }
    }
    Vec::new()
}

/// The classes of registers that also agree after one step from `states`.
fn split(
    design: &Design,
    classes: &[usize],
    phases: &[bool],
    is_gold: bool,
    states: impl Iterator<Item = Lit>,
) -> Vec<usize> {
    let mut xag = Xag::new(design.xag.num_inputs());
    let mut map = vec![Lit::FALSE];
    map.extend(xag.inputs().take(design.inputs.len()).chain(states));
    for gate in design.xag.gates() {
        map.push(xag.copy_gate(&design.xag, gate, &map));
    }
    let mut numbers = FxHashMap::default();
    let class = |index: usize| {
        let register = &design.registers[index];
        let next = register.next.bit.through(&map) ^ phases[index];
        let is_defined = register.next.unknown == Lit::FALSE;
        if classes[index] == CONSTANT && next == Lit::FALSE && (is_gold || is_defined) {
            return CONSTANT;
        }
        if !is_gold && !is_defined {
            return 1 + index;
        }
        let trigger = (
            register.clock.map(|clock| clock.bit.through(&map)),
            register.timing,
            register.forced.through(&map),
        );
        let key = (classes[index], next, trigger, register.reset == Reset::Unstated);
        *numbers.entry(key).or_insert(1 + index)
    };
    (0..classes.len()).map(class).collect()
}

//! States that the two designs can be in together, found without knowing the relation.
//!
//! Registers that names pair are given equal values, and all others start unknown. Once such a
//! register has loaded a known value, that value is evidence of how it relates to the rest.

use fastrand::Rng;

use crate::sequential::machine::Machine;
use crate::sequential::start::Start;
use crate::sequential::ternary::{self, Ternary};

const RUNS: usize = 8;
const STEPS: usize = 32;

/// For each bit of state, its values on many patterns. Later steps come first, as more is known there.
pub(super) struct Evidence(pub Vec<Vec<Ternary>>);

/// A word in which about one bit in `2^rarity` is set.
pub(in crate::sequential) fn sparse(rng: &mut Rng, rarity: usize) -> u64 {
    (0..rarity).fold(!0, |word, _| word & rng.u64(..))
}

/// A word for each input that is not state. Resets are rare, and clocks nearly always tick.
pub(super) fn random_inputs(
    machine: &Machine<'_>,
    start: &Start,
    rng: &mut Rng,
    mut word: impl FnMut(&mut Rng) -> u64,
) -> Vec<u64> {
    let mut words: Vec<u64> = (0..machine.num_free).map(|_| word(rng)).collect();
    for &(port, level) in &start.resets {
        words[port] = if level { sparse(rng, 4) } else { !sparse(rng, 4) };
    }
    for tick in machine.ticks.iter().filter_map(|(_, tick)| tick.node().index().checked_sub(1)) {
        words[tick] = !sparse(rng, 3);
    }
    words
}

impl Evidence {
    /// Also returns, for each bit, whether it is `trusted` and was seen to part from its partner.
    pub fn gather(machine: &Machine<'_>, start: &Start, trusted: &[bool]) -> (Evidence, Vec<bool>) {
        let count = machine.states.len();
        let (mut rng, mut values) =
            (Rng::with_seed(1), vec![Ternary::default(); machine.xag.num_nodes()]);
        let (mut words, mut has_parted) =
            (vec![vec![Ternary::X; RUNS * STEPS]; count], vec![false; count]);
        for run in 0..RUNS {
            // Runs from the start keep to what can happen, and the others reach much further.
            let known =
                |at: usize| start.states[run / 2 % start.states.len()][at].filter(|_| run % 2 == 0);
            let guess = |at| {
                known(at).map_or(Ternary { bits: rng.u64(..), ..Ternary::X }, |bit| {
                    Ternary::of(Some(bit))
                })
            };
            let mut state: Vec<Ternary> = (0..count).map(guess).collect();
            for step in 0..STEPS {
                share(machine, trusted, &mut state, &mut has_parted);
                for ((own, &value), words) in machine.states.iter().zip(&state).zip(&mut words) {
                    values[own.stored.node().index()] = value;
                    words[(STEPS - 1 - step) * RUNS + run] = value;
                }
                let inputs = random_inputs(machine, start, &mut rng, |rng| rng.u64(..));
                values[1..]
                    .iter_mut()
                    .zip(inputs)
                    .for_each(|(value, word)| *value = Ternary::known(word));
                ternary::simulate(&machine.xag, &mut values);
                let is_barred = Ternary::at(&values, !machine.allowed).maybe();
                for (value, own) in state.iter_mut().zip(&machine.states) {
                    *value = Ternary::at(&values, own.next);
                    value.unknown |= is_barred | Ternary::at(&values, own.dont_care).maybe();
                }
            }
        }
        (Evidence(words), has_parted)
    }
}

/// Gives both bits of each trusted pair one known value.
fn share(machine: &Machine<'_>, trusted: &[bool], state: &mut [Ternary], has_parted: &mut [bool]) {
    for at in (0..state.len()).filter(|&at| trusted[at] && machine.states[at].side == 0) {
        let Some(partner) = machine.states[at].partner else { continue };
        let (own, other) = (state[at], state[partner.state].flipped(partner.is_inverted));
        if own.differs(other) != 0 {
            (has_parted[at], has_parted[partner.state]) = (true, true);
        }
        state[at] = Ternary::known(own.bits & !own.unknown | other.bits & own.unknown);
        state[partner.state] = state[at].flipped(partner.is_inverted);
    }
}

/// How two signals compare on the patterns in which both are known.
#[derive(Clone, Copy, Default)]
pub(super) struct Likeness {
    agree: bool,
    differ: bool,
    /// How often the first was 0, and 1.
    seen: [u32; 2],
}

impl Likeness {
    /// Compares word by word, until they are neither equal nor opposite.
    pub fn of(a: &[Ternary], b: &[Ternary]) -> Likeness {
        let mut likeness = Likeness::default();
        let _ = a.iter().zip(b).all(|(&a, &b)| likeness.add(a, b));
        likeness
    }

    /// Returns whether they may still be equal or opposite.
    pub fn add(&mut self, a: Ternary, b: Ternary) -> bool {
        let known = !a.unknown & !b.unknown;
        self.agree |= !(a.bits ^ b.bits) & known != 0;
        self.differ |= (a.bits ^ b.bits) & known != 0;
        self.seen = [
            self.seen[0] + (!a.bits & known).count_ones(),
            self.seen[1] + (a.bits & known).count_ones(),
        ];
        self.is_possible()
    }

    pub fn is_possible(self) -> bool {
        !(self.agree && self.differ)
    }

    pub fn is_opposite(self) -> bool {
        self.differ
    }

    /// How often the rarer value was seen, if they may be equal or opposite.
    pub fn weight(self) -> u32 {
        if self.is_possible() { self.seen[0].min(self.seen[1]) } else { 0 }
    }
}

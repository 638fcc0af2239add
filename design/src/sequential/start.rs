//! Where a run of the two designs starts: at their stated initial values, or after a reset.

use fastlec_core::xag::Lit;

use super::machine::Machine;
use super::ternary::{self, Ternary};

/// The cycles for which a reset is held, at most. Synchronisers delay it by a few.
const MAX_CYCLES: usize = 16;
/// An input with an ordinary name counts as a reset only if it sets half of at least this many bits.
const LEAST_FOR_ANY_NAME: usize = 16;
const MAX_CANDIDATES: usize = 256;

pub(crate) struct Start {
    /// The ports that are held to reset the designs, each with its level, and for how long.
    pub resets: Vec<(usize, bool)>,
    pub cycles: usize,
    /// The states from which a proof has to hold, as far as they are known. The last is the one
    /// after the reset, if there is one.
    pub states: Vec<Vec<Option<bool>>>,
}

impl Start {
    pub fn of(machine: &Machine<'_>) -> Start {
        let stated: Vec<Option<bool>> = machine.states.iter().map(|state| state.initial).collect();
        let given =
            machine.miter.correspondence.resets.iter().filter_map(|&(side, input, level)| {
                Some((machine.port_of[side][input].node().index().checked_sub(1)?, level))
            });
        let given: Vec<(usize, bool)> = given.collect();
        let resets = match given.is_empty() && stated.contains(&None) {
            true => find_resets(machine),
            false => given.clone(),
        };
        if resets.is_empty() {
            return Start { resets, cycles: 0, states: vec![stated] };
        }
        let (after, cycles) = hold(machine, std::slice::from_ref(&resets));
        let mut states = vec![after.iter().map(|value| value.lane(0)).collect()];
        // Nobody has promised that a reset which was merely found is ever applied.
        if given.is_empty() && stated.iter().any(Option::is_some) {
            states.insert(0, stated);
        }
        Start { resets, cycles, states }
    }

    pub fn last(&self) -> &[Option<bool>] {
        &self.states[self.states.len() - 1]
    }

    /// Whether a bit, or the one that its name pairs it with, is set by a reset or an initial value.
    pub fn is_set(&self, machine: &Machine<'_>, state: usize) -> bool {
        let partner = machine.named_partner(state).filter(|_| !machine.is_free_at_start(state));
        let partner = partner.map(|partner| partner.state);
        partner
            .into_iter()
            .chain([state])
            .any(|own| self.states.iter().any(|start| start[own].is_some()))
    }
}

/// The state after each of up to 64 sets of ports has been held, one set in each pattern, and the
/// cycles after which no more of it became known.
fn hold(machine: &Machine<'_>, sets: &[Vec<(usize, bool)>]) -> (Vec<Ternary>, usize) {
    let mut values = vec![Ternary::X; machine.xag.num_nodes()];
    values[0] = Ternary::known(0);
    for &(root, tick) in &machine.ticks {
        values[root.node().index()] = Ternary::of(Some(root.is_complemented()));
        values[tick.node().index()] = Ternary::of(Some(tick != Lit::TRUE));
    }
    for (lane, set) in sets.iter().enumerate() {
        for &(port, level) in set {
            let own = &mut values[1 + port];
            (own.bits, own.unknown) =
                (own.bits | u64::from(level) << lane, own.unknown & !(1 << lane));
        }
    }
    let mut state: Vec<Ternary> =
        machine.states.iter().map(|own| Ternary::of(own.initial)).collect();
    for cycle in 0..MAX_CYCLES {
        machine
            .states
            .iter()
            .zip(&state)
            .for_each(|(own, &value)| values[own.stored.node().index()] = value);
        ternary::simulate(&machine.xag, &mut values);
        let next = machine.states.iter().map(|own| {
            let next = Ternary::at(&values, own.next);
            Ternary { unknown: next.unknown | Ternary::at(&values, own.dont_care).maybe(), ..next }
        });
        let next: Vec<Ternary> = next.collect();
        let is_settled =
            |(old, new): (&Ternary, &Ternary)| old.unknown == new.unknown && old.differs(*new) == 0;
        if cycle > 0 && state.iter().zip(&next).all(is_settled) {
            return (state, cycle);
        }
        state = next;
    }
    (state, MAX_CYCLES)
}

/// The inputs that look like resets, each at the level at which it sets registers of both designs.
fn find_resets(machine: &Machine<'_>) -> Vec<(usize, bool)> {
    let is_likely = |port: usize| {
        let name = machine.miter.input_name(machine.ports[port]).to_ascii_lowercase();
        let is_control = |side: usize| {
            let (design, ports) = (machine.designs[side], &machine.port_of[side]);
            let flip_flops = design.registers.iter().filter(|own| !own.timing.is_level);
            let mut controls = flip_flops.filter_map(|own| design.port_input(own.forced.bit));
            controls.any(|input| ports[input].node().index() == 1 + port)
        };
        name.split('_').any(is_word_for_reset) || is_control(0) || is_control(1)
    };
    let is_clock =
        |port: &usize| machine.ticks.iter().any(|(root, _)| root.node().index() == 1 + port);
    let mut ports: Vec<usize> = (0..machine.ports.len()).filter(|port| !is_clock(port)).collect();
    ports.retain(|&port| !machine.miter.input_name(machine.ports[port]).contains('['));
    ports.truncate(MAX_CANDIDATES);
    let (mut likely, mut others) = (Vec::new(), Vec::new());
    // The first pattern holds no port, to see what time alone sets.
    for batch in ports.chunks(31) {
        let sets = batch.iter().flat_map(|&port| [false, true].map(|level| vec![(port, level)]));
        let (state, _) = hold(machine, &Vec::from_iter([Vec::new()].into_iter().chain(sets)));
        let set_by = |lane: usize, side: usize| {
            let own = machine
                .states
                .iter()
                .zip(&state)
                .filter(|(own, _)| own.side == side && own.initial.is_none());
            own.filter(|(_, value)| value.lane(lane).is_some() && value.lane(0).is_none()).count()
        };
        for (at, &port) in batch.iter().enumerate() {
            let [low, high] =
                [1, 2].map(|lane| set_by(2 * at + lane, 0) + set_by(2 * at + lane, 1));
            match low.max(high) {
                _ if low == high => {}
                _ if is_likely(port) => likely.push((port, high > low)),
                most if most >= LEAST_FOR_ANY_NAME && 2 * most > state.len() => {
                    others.push((port, high > low))
                }
                _ => {}
            }
        }
    }
    if likely.is_empty() && others.len() == 1 { others } else { likely }
}

/// Like `rst`, `rstn`, `nrst`, `sysrst` or `aresetn`, but not `first` or `burst`.
fn is_word_for_reset(word: &str) -> bool {
    word.contains("reset")
        || word.contains("rst")
            && !word.contains("irst")
            && !word.contains("urst")
            && !word.contains("orst")
}

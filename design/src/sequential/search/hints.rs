//! What simulation suggests about each register that names do not settle.

use std::cmp::Reverse;

use fastlec_core::xag::Lit;
use rustc_hash::FxHashMap;

use super::evidence::{Evidence, Likeness};
use super::followers::{self, Choice};
use super::{functions, nearness};
use crate::names::{canonical, is_generated, split_bit};
use crate::sequential::machine::Machine;
use crate::sequential::start::Start;

/// A bus of more bits is data, and no state machine.
const MAX_CODE_BITS: usize = 64;
/// Comparisons of one register with another.
const BUDGET: usize = 100_000_000;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::sequential) enum Guess {
    /// It goes with the partner that its name gave it.
    AsNamed,
    Constant(bool),
    /// Another bit, and whether this is its complement.
    Like(usize, bool),
    /// It changes, and no register of the other design changes with it.
    Orphan,
    /// It was hardly ever known.
    Unseen,
}

pub(in crate::sequential) struct Hints {
    pub guesses: Vec<Guess>,
    /// The bits whose namesakes parted from them in some state, reachable or not.
    pub(super) is_suspect: Vec<bool>,
    /// Orphans, each with a literal of the other design that has its values.
    pub(super) functions: Vec<(usize, Lit)>,
    /// The bits of each narrow bus with a meaningful name, in both designs.
    pub(super) buses: Vec<Vec<usize>>,
    is_in_doubtful_bus: Vec<bool>,
    pub(super) evidence: Evidence,
}

impl Hints {
    pub fn gather(machine: &Machine<'_>, start: &Start) -> Hints {
        let mut trusted: Vec<bool> =
            machine.states.iter().map(|own| own.partner.is_some()).collect();
        let (mut evidence, mut is_suspect) = Evidence::gather(machine, start, &trusted);
        let buses = buses(machine);
        // A recoded state upsets all that reads it. Left to themselves, the readers agree again.
        if is_suspect.contains(&true) {
            for bus in
                buses.iter().filter(|bus| bus.iter().any(|&at| is_suspect[at])).collect::<Vec<_>>()
            {
                let partners =
                    bus.iter().filter_map(|&at| machine.states[at].partner).map(|own| own.state);
                bus.iter().copied().chain(partners).for_each(|at| is_suspect[at] = true);
            }
            trusted
                .iter_mut()
                .zip(&is_suspect)
                .for_each(|(trusted, is_suspect)| *trusted &= !is_suspect);
            evidence = Evidence::gather(machine, start, &trusted).0;
        }
        let (mut guesses, choices) = guess(machine, &evidence, &trusted);
        followers::choose_leaders(machine, start, &mut guesses, &choices);
        let orphans: Vec<usize> =
            (0..guesses.len()).filter(|&at| guesses[at] == Guess::Orphan).collect();
        let functions = functions::find(machine, &evidence, &orphans);
        let mut is_in_doubtful_bus = vec![false; guesses.len()];
        let is_unlike = |&at: &usize| {
            guesses[at] == Guess::Orphan
                || guesses[at] != Guess::AsNamed && machine.states[at].side == 1
        };
        buses
            .iter()
            .filter(|bus| bus.iter().any(is_unlike))
            .flatten()
            .for_each(|&at| is_in_doubtful_bus[at] = true);
        Hints { guesses, is_suspect, functions, buses, is_in_doubtful_bus, evidence }
    }

    /// Whether a bit shares its bus with one that does not go with its namesake.
    pub fn is_in_doubtful_bus(&self, state: usize) -> bool {
        self.is_in_doubtful_bus[state]
    }

    pub fn holds_function(&self, state: usize) -> bool {
        self.functions.iter().any(|&(own, _)| own == state)
    }

    /// The registers to name if no relation is found: the orphans, or else those that names left.
    pub fn unrelated(&self, machine: &Machine<'_>) -> impl Iterator<Item = usize> {
        let has_orphans = self.guesses.contains(&Guess::Orphan);
        let is_unrelated = move |&at: &usize| match has_orphans {
            true => self.guesses[at] == Guess::Orphan,
            false => machine.named_partner(at).is_none() || self.guesses[at] != Guess::AsNamed,
        };
        (0..self.guesses.len()).filter(is_unrelated)
    }
}

fn buses(machine: &Machine<'_>) -> Vec<Vec<usize>> {
    let (mut buses, mut by_name) = (Vec::<Vec<usize>>::new(), FxHashMap::default());
    for (at, own) in machine.states.iter().enumerate() {
        let Some(register) = own.register.map(|index| &machine.designs[own.side].registers[index])
        else {
            continue;
        };
        // A netlist may call a state bit after any net that carries it, so the gold name decides.
        let names = register.name.iter().chain(register.aliases.iter().map(|(name, _)| name));
        let names = names.filter(|name| !is_generated(name));
        let stems: Vec<String> =
            names.map(|name| canonical(split_bit(name).map_or(name, |(bus, _)| bus))).collect();
        let known = stems.iter().filter_map(|stem| by_name.get(stem).copied());
        let is_open = |bus: &usize| buses[*bus].len() < 2 * MAX_CODE_BITS + 1;
        let bus = known.take(if own.side == 0 { 0 } else { usize::MAX }).find(is_open);
        let Some(first) = stems.into_iter().next() else { continue };
        let bus = bus.unwrap_or_else(|| *by_name.entry(first).or_insert(buses.len()));
        buses.resize(buses.len().max(bus + 1), Vec::new());
        buses[bus].push(at);
    }
    buses.retain(|bus| bus.len() <= 2 * MAX_CODE_BITS);
    buses
}

/// A guess for each bit, and the bits for which simulation allows several.
fn guess(
    machine: &Machine<'_>,
    evidence: &Evidence,
    trusted: &[bool],
) -> (Vec<Guess>, Vec<Choice>) {
    let words = &evidence.0;
    let by_itself = |at: usize| {
        let partner = machine.states[at].partner;
        let likeness = partner.map(|own| (own, Likeness::of(&words[at], &words[own.state])));
        let [zeros, ones] =
            [true, false].map(|flip| words[at].iter().any(|word| word.flipped(flip).ones() != 0));
        match likeness {
            _ if trusted[at] => Guess::AsNamed,
            Some((own, likeness))
                if likeness.is_possible() && (likeness.is_opposite() == own.is_inverted) =>
            {
                Guess::AsNamed
            }
            _ if zeros && ones => Guess::Orphan,
            _ if zeros || ones => Guess::Constant(ones),
            _ => Guess::Unseen,
        }
    };
    let mut guesses: Vec<Guess> = (0..words.len()).map(by_itself).collect();
    // Synthesis may fail to see that a register is constant, and merge it into another such one.
    let is_lone_constant = |&at: &usize| {
        matches!(guesses[at], Guess::Constant(_)) && machine.states[at].partner.is_none()
    };
    let orphans = (0..words.len()).filter(|&at| guesses[at] == Guess::Orphan);
    let orphans: Vec<usize> = orphans.chain((0..words.len()).filter(is_lone_constant)).collect();
    let others: Vec<usize> = (0..words.len())
        .filter(|&at| matches!(guesses[at], Guess::Orphan | Guess::AsNamed))
        .collect();
    let (mut stand_ins, mut choices, carriers) = (Vec::new(), Vec::new(), carriers(machine));
    for (number, &at) in orphans.iter().enumerate() {
        let is_constant = guesses[at] != Guess::Orphan;
        if number * others.len() >= BUDGET {
            guesses[at] = if is_constant { guesses[at] } else { Guess::Unseen };
            continue;
        }
        if number % 64 == 0 {
            stand_ins =
                nearness::stand_ins(machine, &orphans[number..orphans.len().min(number + 64)]);
        }
        let across =
            others.iter().filter(|&&other| machine.states[other].side != machine.states[at].side);
        let alike = across.map(|&other| (other, Likeness::of(&words[at], &words[other])));
        let fits = |own: Likeness| if is_constant { own.is_possible() } else { own.weight() > 0 };
        let mut alike: Vec<(usize, Likeness)> = alike.filter(|&(_, own)| fits(own)).collect();
        // Registers that load the same values still power up apart, so it matters which one is read.
        let carrier = carriers.get(&canonical(&machine.name(at)));
        let is_read_instead = |other: usize| stand_ins[other] >> (number % 64) & 1 == 1;
        alike.sort_by_key(|&(other, own)| {
            Reverse((
                carrier == Some(&other),
                is_read_instead(other),
                !own.is_opposite(),
                own.weight(),
            ))
        });
        let like = |&(other, own): &(usize, Likeness)| Guess::Like(other, own.is_opposite());
        let mut leaders = Vec::from_iter(is_constant.then_some(guesses[at]));
        leaders.extend(alike.iter().filter(|own| is_read_instead(own.0)).map(like));
        let likeliest = alike.first().filter(|own| !is_constant || carrier == Some(&own.0));
        guesses[at] = likeliest.map_or(guesses[at], like);
        choices.extend((leaders.len() > 1).then_some(Choice { follower: at, leaders }));
    }
    (guesses, choices)
}

/// The bit of the revised design that each net name carries. Synthesis often keeps the name of a
/// register that it has merged into another, as one more name of that one's output.
fn carriers(machine: &Machine<'_>) -> FxHashMap<String, usize> {
    let registers = machine.designs[1].registers.iter().zip(&machine.state_of[1]);
    let registers = registers.filter_map(|(register, &at)| Some((register, at?)));
    let names = registers
        .flat_map(|(register, at)| register.aliases.iter().map(move |(name, _)| (name, at)));
    names.filter(|(name, _)| !is_generated(name)).map(|(name, at)| (canonical(name), at)).collect()
}

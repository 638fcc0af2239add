//! Choosing which register a merged one was merged into, where several load the same values.
//!
//! Synthesis merges some copies of a register and keeps others. Running the designs cannot tell
//! those apart, yet they power up independently, so a relation has to name the right one. Here the
//! registers are given independent values, and each choice is changed as long as that lets more of
//! the next states agree.

use fastrand::Rng;

use super::evidence::random_inputs;
use super::hints::Guess;
use crate::replay::broadcast;
use crate::sequential::machine::Machine;
use crate::sequential::start::Start;

/// The gates that may be simulated in all.
const BUDGET: usize = 1_000_000_000;

/// A bit without a namesake, and the guesses about it that simulation has left.
pub(super) struct Choice {
    pub follower: usize,
    pub leaders: Vec<Guess>,
}

pub(super) fn choose_leaders(
    machine: &Machine<'_>,
    start: &Start,
    guesses: &mut [Guess],
    choices: &[Choice],
) {
    if choices.is_empty() {
        return;
    }
    let mut rng = Rng::with_seed(3);
    let inputs = random_inputs(machine, start, &mut rng, |rng| rng.u64(..));
    let random: Vec<u64> = machine.states.iter().map(|_| rng.u64(..)).collect();
    let mut words = vec![[0]; machine.xag.num_nodes()];
    words[1..].iter_mut().zip(inputs).for_each(|(own, word)| *own = [word]);
    let mut disagreements = |guesses: &[Guess]| {
        for (at, own) in machine.states.iter().enumerate() {
            words[own.stored.node().index()] = [value(machine, guesses, &random, at)];
        }
        machine.xag.simulate_blocks(&mut words);
        count_disagreements(machine, guesses, words.as_flattened())
    };
    let (mut least, mut tries) = (disagreements(guesses), BUDGET / machine.xag.num_nodes());
    let mut has_improved = true;
    while std::mem::take(&mut has_improved) {
        for Choice { follower, leaders } in choices {
            for &leader in leaders {
                if least == 0 || tries == 0 {
                    return;
                }
                tries -= 1;
                let former = std::mem::replace(&mut guesses[*follower], leader);
                match disagreements(guesses) {
                    count if count < least => (least, has_improved) = (count, true),
                    _ => guesses[*follower] = former,
                }
            }
        }
    }
}

/// A bit's word in a state that is random but for what the guesses say.
fn value(machine: &Machine<'_>, guesses: &[Guess], random: &[u64], at: usize) -> u64 {
    let own = &machine.states[at];
    match (guesses[at], own.partner) {
        (Guess::Constant(bit), _) => broadcast(bit),
        (Guess::AsNamed, Some(partner)) if own.side == 0 => {
            random[partner.state] ^ broadcast(partner.is_inverted)
        }
        // Of two bits that follow each other, the revised design's leads.
        (Guess::Like(other, flip), _) if own.side == 0 || guesses[other] == Guess::AsNamed => {
            value(machine, guesses, random, other) ^ broadcast(flip)
        }
        _ => random[at],
    }
}

/// The outputs, and the next values of namesakes, that differ on some pattern.
fn count_disagreements(machine: &Machine<'_>, guesses: &[Guess], words: &[u64]) -> usize {
    let named = machine.states.iter().zip(guesses).filter(|(_, guess)| **guess == Guess::AsNamed);
    let states = named.filter(|(own, _)| own.side == 0).filter_map(|(own, _)| {
        let other = own.partner.map(|to| machine.states[to.state].next ^ to.is_inverted)?;
        Some((own.next.word(words) ^ other.word(words)) & !own.dont_care.word(words))
    });
    let outputs = machine.outputs.iter().map(|pair| pair.0.word(words) ^ pair.1.word(words));
    states.chain(outputs).filter(|&lanes| lanes != 0).count()
}

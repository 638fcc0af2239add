//! Looking for a run on which the outputs differ: at random first, then by unrolling the product
//! machine for the prover (bounded model checking).

use fastlec_core::engine::Obligation;
use fastlec_core::xag::{Lit, Xag};
use fastlec_core::{Host, Options};
use fastrand::Rng;

use super::stepper::{PHASES, Stepper, clock_ports};
use super::{Stimulus, replay_on};
use crate::Reset;
use crate::diagnosis::sweep_briefly;
use crate::replay::broadcast;
use crate::sequential::machine::Machine;
use crate::sequential::search::{Guess, Hints, sparse};
use crate::sequential::start::Start;
use crate::sequential::ternary::Ternary;
use crate::sequential::{Need, is_over};

/// The gates that random runs may simulate, and their cycles, in all.
const RANDOM_WORK: usize = 1_000_000_000;
const RANDOM_CYCLES: usize = 16_384;
/// A search that is only to confirm a difference gets one part in so many of each limit.
const CONFIRMATION_DIVISOR: usize = 16;
/// The gates and the cycles of the longest unrolling.
const UNROLLED_GATES: usize = 1_500_000;
const UNROLLED_CYCLES: usize = 128;
/// The nominal microseconds for each unrolling.
const MICROSECONDS: u64 = 1_000_000;

pub(in crate::sequential) async fn search(
    machine: &Machine<'_>,
    start: &Start,
    hints: &Hints,
    need: Need,
    options: &Options,
    host: &Host<'_>,
) -> Option<Stimulus> {
    let _phase = host.profiler.enter("trace");
    let divisor = if need == Need::Confirmation { CONFIRMATION_DIVISOR } else { 1 };
    let mut searcher = Searcher {
        machine,
        start,
        hints,
        rng: Rng::with_seed(options.seed),
        work: 0,
        reset_cycles: 0,
    };
    // With initial values as well as a reset, a run may do without the reset.
    let beginnings = &[start.cycles, 0][..start.states.len()];
    let (mut length, mut cycles) = (8, 0);
    while searcher.work < RANDOM_WORK / divisor
        && cycles < RANDOM_CYCLES / divisor
        && !is_over(options, host)
    {
        for &reset_cycles in beginnings {
            searcher.reset_cycles = reset_cycles;
            if let Some(stimulus) =
                searcher.run_at_random(reset_cycles + length, || is_over(options, host))
            {
                return Some(stimulus);
            }
        }
        (cycles, length) = (cycles + length, length + length / 2);
    }
    let mut depth = 1;
    while depth <= UNROLLED_CYCLES / divisor
        && depth * machine.xag.num_gates() <= UNROLLED_GATES / divisor
        && !is_over(options, host)
    {
        for &reset_cycles in beginnings {
            searcher.reset_cycles = reset_cycles;
            if let Some(stimulus) = searcher.unroll(depth, options, host).await {
                return Some(stimulus);
            }
        }
        depth *= 2;
    }
    None
}

struct Searcher<'a> {
    machine: &'a Machine<'a>,
    start: &'a Start,
    hints: &'a Hints,
    rng: Rng,
    work: usize,
    /// The cycles of reset with which a run begins.
    reset_cycles: usize,
}

impl Searcher<'_> {
    /// The bit whose power-up value a register shares: its own, or that of its gold namesake.
    fn shared_with(&self, at: usize) -> Option<(usize, bool)> {
        let partner =
            self.machine.named_partner(at).filter(|_| self.hints.guesses[at] == Guess::AsNamed)?;
        // Namesakes in a recoded bus may agree by chance, and only where it has a valid code.
        let is_sure = !self.hints.is_in_doubtful_bus(at);
        is_sure.then_some(if self.machine.states[at].side == 0 {
            (at, false)
        } else {
            (partner.state, partner.is_inverted)
        })
    }

    /// The registers at power-up. In the patterns of `paired`, namesakes get equal values. In the
    /// others all of the gold design's state is unknown, so that any state of the revised one's own
    /// registers is a fair one. What might have to correspond to something stays unknown in both.
    fn power_up(&mut self, paired: u64, shared: &[u64]) -> [Vec<Ternary>; 2] {
        let machine = self.machine;
        let gold_is_set = machine.states.iter().all(|own| own.side == 1 || own.initial.is_some());
        let value = |rng: &mut Rng, side: usize, index: usize| {
            let stated =
                |side: usize, index: usize| match machine.designs[side].registers[index].reset {
                    Reset::Value(bit) => Some(bit),
                    _ => None,
                };
            let (None, Some(at)) = (stated(side, index), machine.state_of[side][index]) else {
                return Ternary::of(stated(side, index));
            };
            let partner = machine
                .named_partner(at)
                .and_then(|own| Some(machine.states[own.state].initial? ^ own.is_inverted));
            let is_alone = side == 1
                && machine.states[at].partner.is_none()
                && match self.hints.guesses[at] {
                    Guess::Constant(_) => true,
                    Guess::Unseen | Guess::Orphan => {
                        gold_is_set
                            && !self.hints.holds_function(at)
                            && machine.state_of[0]
                                .iter()
                                .flatten()
                                .all(|&own| self.hints.guesses[own] == Guess::AsNamed)
                    }
                    _ => false,
                };
            match (self.shared_with(at), partner) {
                (Some(_), Some(bit)) => Ternary::of(Some(bit)),
                (Some((own, flip)), None) => {
                    Ternary { bits: shared[own] & paired, unknown: !paired }.flipped(flip)
                }
                _ if is_alone => Ternary { bits: rng.u64(..) & !paired, unknown: paired },
                _ => Ternary::X,
            }
        };
        let mut rng = self.rng.clone();
        let start = [0, 1].map(|side| {
            (0..machine.state_of[side].len()).map(|index| value(&mut rng, side, index)).collect()
        });
        self.rng = rng;
        start
    }

    fn run_at_random(&mut self, length: usize, is_over: impl Fn() -> bool) -> Option<Stimulus> {
        let machine = self.machine;
        // A quarter of the patterns assume nothing, and a quarter power up at zero.
        let shared: Vec<u64> = machine.states.iter().map(|_| self.rng.u64(..) << 32).collect();
        let start = self.power_up(!0 << 16, &shared);
        let mut stepper = Stepper::new(machine, &start);
        let (mut cycles, outputs) =
            (Vec::<Vec<u64>>::new(), &machine.miter.points[..machine.outputs.len()]);
        // In some patterns each input leans to a level of its own, as handshakes and modes want.
        let leanings: Vec<[u64; 2]> = machine
            .ports
            .iter()
            .map(|_| [self.rng.u64(..), self.rng.u64(..) & 0xeeee_eeee_eeee_eeee])
            .collect();
        for cycle in 0..length {
            let word = |(&[level, leans], &is_clock): (&[u64; 2], &bool)| match is_clock {
                true if machine.has_implicit_clock() || cycle < self.reset_cycles => !0,
                true => !(sparse(&mut self.rng, 3) & 0x3333_3333_3333_3333),
                false => leans & (level ^ sparse(&mut self.rng, 3)) | !leans & self.rng.u64(..),
            };
            let mut ports: Vec<u64> = leanings.iter().zip(&stepper.is_clock).map(word).collect();
            for &(port, level) in &self.start.resets {
                let is_active = if cycle < self.reset_cycles {
                    !0
                } else {
                    sparse(&mut self.rng, 5) & 0x0f0f_0f0f_0f0f_0f0f
                };
                ports[port] = is_active ^ broadcast(!level);
            }
            cycles.push(ports);
            for phase in 0..PHASES {
                stepper.run_phase(&cycles[cycle], phase);
                let is_compared = cycle >= self.reset_cycles && stepper.is_observed(phase);
                let failing = outputs
                    .iter()
                    .filter(|_| is_compared)
                    .fold(0, |any, point| any | stepper.failures(point));
                if failing != 0 {
                    return Some(Stimulus::of_lane(
                        &start,
                        &cycles,
                        self.reset_cycles,
                        failing.trailing_zeros() as usize,
                    ));
                }
            }
            if self.work + stepper.work > RANDOM_WORK || is_over() {
                break;
            }
        }
        self.work += stepper.work;
        None
    }

    /// Asks the prover for a difference within `depth` cycles after the reset.
    async fn unroll(
        &mut self,
        depth: usize,
        options: &Options,
        host: &Host<'_>,
    ) -> Option<Stimulus> {
        let (machine, is_clock) = (self.machine, clock_ports(self.machine));
        let (count, free, length) =
            (machine.states.len(), machine.num_free, self.reset_cycles + depth);
        let mut xag = Xag::new(count + free * length);
        let inputs: Vec<Lit> = xag.inputs().collect();
        let first = |at: usize| {
            let own = self.shared_with(at).map(|(own, flip)| {
                machine.states[own].initial.map_or(inputs[own], |bit| Lit::FALSE ^ bit) ^ flip
            });
            machine.states[at].initial.map_or(own.unwrap_or(Lit::FALSE), |bit| Lit::FALSE ^ bit)
        };
        let mut state: Vec<Lit> = (0..count).map(first).collect();
        let (mut pairs, mut cycles, mut allowed) = (Vec::new(), Vec::new(), Lit::TRUE);
        for cycle in 0..length {
            let mut levels = inputs[count + free * cycle..][..free].to_vec();
            let is_resetting = cycle < self.reset_cycles;
            self.start
                .resets
                .iter()
                .filter(|_| is_resetting)
                .for_each(|&(port, level)| levels[port] = Lit::FALSE ^ level);
            let mut ports = levels[..machine.ports.len()].to_vec();
            for port in (0..ports.len()).filter(|&port| is_clock[port]) {
                let always =
                    is_resetting || machine.ticks.iter().any(|(_, tick)| tick.is_constant());
                (ports[port], levels[port]) =
                    (if always { Lit::TRUE } else { ports[port] }, Lit::FALSE);
            }
            for &(root, tick) in machine.ticks.iter().filter(|(_, tick)| !tick.is_constant()) {
                levels[tick.node().index() - 1] = ports[root.node().index() - 1];
            }
            let map = machine.unroll(&mut xag, &levels, &state);
            for pair in machine
                .outputs
                .iter()
                .filter(|_| !is_resetting && 2 * (cycle - self.reset_cycles + 1) > depth)
            {
                let [a, b] = pair.through(&map).sides().map(|side| xag.and(side, allowed));
                pairs.push(fastlec_core::Pair(a, b));
            }
            allowed = xag.and(allowed, machine.allowed.through(&map));
            state = machine.states.iter().map(|own| own.next.through(&map)).collect();
            cycles.push(ports);
        }
        let obligation = Obligation::new(xag, pairs);
        let proof = sweep_briefly(&obligation, MICROSECONDS, options, host).await?;
        let found = proof.counterexamples().len().min(64);
        let words = obligation.xag.simulate((found > 0).then(|| proof.pattern_words(0))?);
        let cycles: Vec<Vec<u64>> = cycles
            .iter()
            .map(|ports| ports.iter().map(|port| port.word(&words)).collect())
            .collect();
        let start = self.power_up(!0, &words[1..=count]);
        // The unrolling has guessed at what is unknown, so only a replay tells whether a run is real.
        (0..found).find_map(|lane| {
            let mut stimulus = Stimulus::of_lane(&start, &cycles, self.reset_cycles, lane);
            let failure = replay_on(machine, &stimulus).failure?;
            stimulus.cycles.truncate(failure.moment / PHASES + 1);
            Some(stimulus)
        })
    }
}

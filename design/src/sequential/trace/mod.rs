//! Runs of several cycles from power-up, on which two designs differ.

mod search;
mod stepper;

pub(super) use search::search;
pub(crate) use stepper::PHASES;

use super::machine::Machine;
use super::start::Start;
use super::ternary::Ternary;
use crate::Miter;
use crate::replay::broadcast;
use stepper::Stepper;

/// What is applied to the designs.
#[derive(Clone, Debug)]
pub(crate) struct Stimulus {
    /// Each design's registers at power-up, unless their values do not matter.
    pub power_up: [Vec<Option<bool>>; 2],
    /// For each cycle, each port's level. That of a clock says whether it pulses.
    pub cycles: Vec<Vec<bool>>,
    /// The first cycles are a reset, in which nothing is compared.
    pub reset_cycles: usize,
}

/// What the designs do under a stimulus.
pub(crate) struct Run {
    /// For each port, its position among the miter's inputs, and whether it is a clock.
    pub ports: Vec<(usize, bool)>,
    /// For each design, the port or the constant at each of its inputs.
    pub port_of: [Vec<fastlec_core::Lit>; 2],
    /// For each phase up to the failure, each design's digit at each output.
    pub outputs: Vec<[Vec<char>; 2]>,
    /// The phase in which each register of the revised design is first loaded.
    pub first_loads: Vec<Option<usize>>,
    pub failure: Option<Failure>,
}

pub(crate) struct Failure {
    /// The number of the phase, counted over all cycles.
    pub moment: usize,
    /// Among the miter's points.
    pub outputs: Vec<usize>,
}

impl Stimulus {
    fn of_lane(
        start: &[Vec<Ternary>; 2],
        cycles: &[Vec<u64>],
        reset_cycles: usize,
        lane: usize,
    ) -> Stimulus {
        Stimulus {
            power_up: start
                .each_ref()
                .map(|values| values.iter().map(|value| value.lane(lane)).collect()),
            cycles: cycles
                .iter()
                .map(|ports| ports.iter().map(|word| word >> lane & 1 == 1).collect())
                .collect(),
            reset_cycles,
        }
    }

    /// Runs a miter's designs up to the first difference. Nothing if they cannot be run.
    pub fn replay(&self, miter: &Miter) -> Option<Run> {
        Some(replay_on(&Machine::new(miter)?, self))
    }

    /// The stimulus for these values. Its first cycles count as a reset if they hold one.
    pub fn with_values(
        miter: &Miter,
        power_up: [Vec<Option<bool>>; 2],
        cycles: Vec<Vec<bool>>,
    ) -> Option<Stimulus> {
        let start = Start::of(&Machine::new(miter)?);
        let is_reset =
            |ports: &&Vec<bool>| start.resets.iter().all(|&(port, level)| ports[port] == level);
        let reset_cycles = cycles.iter().take(start.cycles).take_while(is_reset).count();
        Some(Stimulus { power_up, cycles, reset_cycles })
    }
}

fn replay_on(machine: &Machine<'_>, stimulus: &Stimulus) -> Run {
    let start = stimulus
        .power_up
        .each_ref()
        .map(|values| values.iter().map(|&value| Ternary::of(value)).collect());
    let (mut stepper, points) =
        (Stepper::new(machine, &start), &machine.miter.points[..machine.outputs.len()]);
    let mut run = Run {
        ports: machine.ports.iter().copied().zip(stepper.is_clock.iter().copied()).collect(),
        port_of: machine.port_of.clone(),
        outputs: Vec::new(),
        first_loads: vec![None; start[1].len()],
        failure: None,
    };
    for moment in 0..stimulus.cycles.len() * PHASES {
        let (cycle, phase) = (moment / PHASES, moment % PHASES);
        stepper.run_phase(
            &Vec::from_iter(stimulus.cycles[cycle].iter().map(|&level| broadcast(level))),
            phase,
        );
        run.outputs.push([0, 1].map(|side| {
            points.iter().map(|point| stepper.digit(side, point.values[side])).collect()
        }));
        for (register, first) in run.first_loads.iter_mut().enumerate() {
            *first = first.or(stepper.is_loaded(1, register).then_some(moment));
        }
        let outputs: Vec<usize> =
            (0..points.len()).filter(|&at| stepper.failures(&points[at]) != 0).collect();
        if cycle >= stimulus.reset_cycles && stepper.is_observed(phase) && !outputs.is_empty() {
            run.failure = Some(Failure { moment, outputs });
            break;
        }
    }
    run
}

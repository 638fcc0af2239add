//! Reports on what designs do from their start: a proved relation, or a trace.

use fastlec_core::sweep::Outcome;

use super::build::internal;
use super::{
    Counterexample, Difference, InputValue, OutputResult, Report, Simulation, Status, Trace,
    Verdict, formulas,
};
use crate::buses::{Bus, digit};
use crate::counterexample::trace::levels;
use crate::sequential::Relating;
use crate::sequential::trace::{PHASES, Run, Stimulus};
use crate::{Error, Miter, OutputKind};

impl Miter {
    fn output_results(&self, statuses: impl IntoIterator<Item = Status>) -> Vec<OutputResult> {
        let outputs =
            self.points.iter().take_while(|point| point.kind == OutputKind::Output).enumerate();
        let result = |((at, _), status)| OutputResult {
            name: self.output_name(at),
            kind: OutputKind::Output,
            status,
        };
        outputs.zip(statuses).map(result).collect()
    }

    pub(super) fn report_nothing(&self, reason: String) -> Report {
        Report {
            outputs: self.output_results(std::iter::repeat(Status::Unknown)),
            assumptions: self.assumptions_about_ports().to_vec(),
            ..Report::unknown(reason, 0.0)
        }
    }

    /// `reason` is why pairs stay open, if any do.
    pub(super) fn report_relation(&self, relating: Relating, reason: &str) -> Report {
        let is_proved = relating.proof.outcomes.iter().all(|outcome| *outcome == Outcome::Proved);
        let register = |(index, status)| OutputResult {
            name: self.sides[0].design.register_name(index),
            kind: OutputKind::NextState,
            status,
        };
        let mut outputs = self.output_results(relating.outputs);
        outputs.extend(relating.registers.into_iter().map(register));
        Report {
            verdict: if is_proved { Verdict::Equivalent } else { Verdict::Unknown },
            reason: (!is_proved).then(|| reason.to_owned()),
            outputs,
            assumptions: relating.claim.assumptions.clone(),
            relation: relating.related,
            words: formulas::proved(&relating.claim.obligation, &relating.proof),
            held_out: formulas::held_out(&relating.claim.obligation, &relating.proof),
            statistics: relating.proof.statistics,
            claim: Some(Box::new(relating.claim)),
            ..Report::unknown(String::new(), 0.0)
        }
    }

    pub(super) fn report_trace(
        &self,
        stimulus: Stimulus,
        mut assumptions: Vec<String>,
    ) -> Result<Report, Error> {
        let run = stimulus.replay(self).filter(|run| run.failure.is_some());
        let run = run.ok_or_else(|| internal("the trace does not replay".to_owned()))?;
        let failing = run.failure.as_ref().map_or(&[][..], |failure| &failure.outputs);
        let status = |at| if failing.contains(&at) { Status::Differs } else { Status::Unknown };
        let Simulation { inputs, differences, .. } = self.describe_run(&stimulus, &run);
        let power_up = [0, 1].map(|side| {
            let (design, values) = (&self.sides[side].design, &stimulus.power_up[side]);
            let chosen = (0..values.len()).filter(|&at| {
                values[at].is_some()
                    && !matches!(design.registers[at].reset, crate::Reset::Value(_))
            });
            let chosen: Vec<usize> = chosen.collect();
            let names: Vec<_> = chosen.iter().map(|&at| (design.register_name(at), true)).collect();
            let value = |bus: Bus| InputValue {
                width: bus.bits.len(),
                value: bus.number(|at| digit(values[chosen[at]] == Some(true))),
                is_register: true,
                name: bus.name,
            };
            crate::buses::group(&names, |_| false).into_iter().map(value).collect::<Vec<_>>()
        });
        if power_up.iter().any(|values| !values.is_empty()) {
            assumptions
                .push("registers that nothing sets may power up as the trace has them".to_owned());
        }
        let cycles = (0..stimulus.cycles.len())
            .map(|cycle| self.port_values(&stimulus, &run, cycle * PHASES + 1));
        let ([gold_start, revised_start], cycles) = (power_up, cycles.collect());
        let counterexample = Counterexample {
            assignment: levels(self, &stimulus, &run, run.outputs.len() - 1),
            inputs,
            differences,
            output: self.output_name(failing[0]),
            inputs_that_matter: Vec::new(),
            trace: Some(Trace { gold_start, revised_start, cycles, stimulus }),
        };
        Ok(Report {
            verdict: Verdict::NotEquivalent,
            reason: None,
            outputs: self.output_results((0..).map(status)),
            counterexample: Some(counterexample),
            assumptions,
            ..Report::unknown(String::new(), 0.0)
        })
    }

    fn port_values(&self, stimulus: &Stimulus, run: &Run, moment: usize) -> Vec<InputValue> {
        let levels = levels(self, stimulus, run, moment);
        let value = |bus: Bus| InputValue {
            width: bus.bits.len(),
            value: bus.number(|at| digit(levels[at])),
            is_register: false,
            name: bus.name,
        };
        self.port_buses().into_iter().map(value).collect()
    }

    /// The inputs and outputs at the end of a run.
    pub(crate) fn describe_run(&self, stimulus: &Stimulus, run: &Run) -> Simulation {
        let last = run.outputs.len() - 1;
        let output = |bus: Bus| Difference {
            kind: OutputKind::Output,
            width: bus.bits.len(),
            gold: bus.number(|at| run.outputs[last][0][at]),
            revised: Some(bus.number(|at| run.outputs[last][1][at])),
            name: bus.name,
        };
        let fails = |bus: &Bus| {
            run.failure
                .as_ref()
                .is_some_and(|failure| bus.bits.iter().any(|at| failure.outputs.contains(at)))
        };
        let (failing, passing): (Vec<Bus>, _) =
            self.own_output_buses().into_iter().partition(fails);
        Simulation {
            version: Report::VERSION,
            inputs: self.port_values(stimulus, run, last),
            differences: failing.into_iter().map(output).collect(),
            agreements: passing.into_iter().map(output).collect(),
            meets_constraints: true,
        }
    }

    /// The pairs of registers behind a report, as a map file. What no map can say is in comments.
    pub fn write_map(&self, report: &Report) -> String {
        let mut text = "# gold revised\n".to_owned();
        if report.relation.is_empty() {
            let is_shown = |own: &&crate::matching::Partners| {
                !own.is_guessed || report.verdict == Verdict::Equivalent
            };
            for partners in self.correspondence.registers.iter().filter(is_shown) {
                let [gold, revised] = [0, 1]
                    .map(|side| self.sides[side].design.register_name(partners.positions()[side]));
                text +=
                    &format!("{gold} {}{revised}\n", if partners.is_inverted { "!" } else { "" });
            }
        }
        for related in &report.relation {
            let pair = related
                .gold
                .first()
                .zip(related.revised.first())
                .filter(|_| related.kind == crate::RelationKind::Equal);
            if let Some((gold, revised)) = pair {
                let bang = if gold.starts_with('!') != revised.starts_with('!') { "!" } else { "" };
                text += &format!(
                    "{} {bang}{}\n",
                    gold.trim_start_matches('!'),
                    revised.trim_start_matches('!')
                );
            }
            if pair.is_none() || related.gold.len() + related.revised.len() > 2 {
                text += &format!("# {related}\n");
            }
        }
        text
    }
}

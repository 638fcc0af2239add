//! From the sweep's answers to a report, with every counterexample replayed.

use super::{
    Counterexample, Difference, InputValue, OutputResult, Report, Simulation, Status, Verdict,
};
use crate::buses::Bus;
use crate::diagnosis::{self, Samples};
use crate::replay::Replay;
use crate::{Design, Error, ErrorKind, Miter};
use fastlec_core::engine::{Answer, Obligation, Pair, Reason};
use fastlec_core::host::Host;
use fastlec_core::options::Options;
use fastlec_core::sweep::{Trail, prove_leaving};
use fastlec_core::xag::Lit;

impl Report {
    /// The version of the JSON layout that this build writes.
    pub const VERSION: u32 = 1;

    /// The report of a check that did not get as far as the outputs.
    #[doc(hidden)]
    pub fn unknown(reason: String, seconds: f64) -> Report {
        Report {
            version: Report::VERSION,
            verdict: Verdict::Unknown,
            reason: Some(reason),
            outputs: Vec::new(),
            counterexample: None,
            suspects: Vec::new(),
            warnings: Vec::new(),
            statistics: Default::default(),
            seconds,
        }
    }
}

impl Miter {
    /// Proves or refutes the miter, and explains the result. `host` is as for [`fastlec_core::prove`].
    #[doc(hidden)]
    pub async fn check(&self, options: &Options, host: &Host<'_>) -> Result<Report, Error> {
        self.check_leaving(None, options, host).await
    }

    /// The same, leaving the sweep's trail if one is given.
    #[doc(hidden)]
    pub async fn check_leaving(
        &self,
        trail: Option<&mut Trail>,
        options: &Options,
        host: &Host<'_>,
    ) -> Result<Report, Error> {
        for side in &self.sides {
            if let Some(why) = rule_out_undefined(&side.design, options, host).await? {
                return Ok(Report {
                    warnings: self.warnings.clone(),
                    ..Report::unknown(why, (host.clock)())
                });
            }
        }
        let proof = prove_leaving(trail, self.obligation(), options, host).await;
        let mut statuses = vec![Status::Unknown; self.points.len()];
        self.record(0..statuses.len(), &proof.answers, &mut statuses)?;
        let mut report = Report {
            verdict: Verdict::Equivalent,
            reason: None,
            warnings: self.warnings.clone(),
            statistics: proof.statistics,
            ..Report::unknown(String::new(), 0.0)
        };
        let refutations: Vec<&[bool]> = proof.answers.iter().filter_map(assignment).collect();
        if let Some(first) = refutations.first() {
            report.verdict = Verdict::NotEquivalent;
            report.counterexample = Some(self.explain(first));
            if self.sides.len() > 1 || statuses.contains(&Status::Unknown) {
                let samples = Samples::take(self, &refutations);
                for position in (0..statuses.len()).filter(|&position| samples.differs[position]) {
                    self.set_status(position, Status::Differs, &mut statuses)?;
                }
                let open: Vec<usize> =
                    (0..statuses.len()).filter(|&at| statuses[at] == Status::Unknown).collect();
                let answers = diagnosis::settle_easy_outputs(self, &open, options, host).await;
                self.record(open.into_iter(), &answers, &mut statuses)?;
                report.suspects = diagnosis::suspects(self, &samples);
            }
        } else if statuses.contains(&Status::Unknown) {
            report.verdict = Verdict::Unknown;
            report.reason = Some(reason(&proof.answers, options, host).to_owned());
        }
        report_outages(host, &mut report)?;
        let outputs = statuses.into_iter().enumerate().map(|(position, status)| OutputResult {
            name: self.output_name(position),
            kind: self.points[position].kind,
            status,
        });
        report.outputs = outputs.collect();
        report.seconds = (host.clock)();
        Ok(report)
    }

    /// Notes the answers for some points, replaying each counterexample.
    fn record(
        &self,
        positions: impl Iterator<Item = usize>,
        answers: &[Answer],
        statuses: &mut [Status],
    ) -> Result<(), Error> {
        let mut refuted = Vec::new();
        for (position, answer) in positions.zip(answers) {
            refuted.extend(assignment(answer).map(|values| (position, values)));
            if *answer == Answer::Proved {
                self.set_status(position, Status::Proved, statuses)?;
            }
        }
        for batch in refuted.chunks(64) {
            let mut inputs = vec![[0]; self.obligation().xag.num_inputs()];
            for (lane, (_, values)) in batch.iter().enumerate() {
                inputs
                    .iter_mut()
                    .zip(*values)
                    .for_each(|([word], &value)| *word |= u64::from(value) << lane);
            }
            let mut replay = Replay::new(self);
            replay.run(self, &inputs);
            for (lane, &(position, values)) in batch.iter().enumerate() {
                if values.len() != inputs.len()
                    || replay.failures(&self.points[position], 0) >> lane & 1 == 0
                {
                    let name = self.output_name(position);
                    return Err(internal(format!(
                        "the counterexample for `{name}` does not replay"
                    )));
                }
                self.set_status(position, Status::Differs, statuses)?;
            }
        }
        Ok(())
    }

    fn set_status(
        &self,
        position: usize,
        status: Status,
        statuses: &mut [Status],
    ) -> Result<(), Error> {
        let earlier = std::mem::replace(&mut statuses[position], status);
        if earlier != Status::Unknown && earlier != status {
            return Err(internal(format!(
                "`{}` was proved, yet it differs",
                self.output_name(position)
            )));
        }
        Ok(())
    }

    fn explain(&self, assignment: &[bool]) -> Counterexample {
        let replay = Replay::of(self, assignment);
        let assignment = &self.as_seen(assignment, &replay);
        let first = self.points.iter().position(|point| replay.fails(point)).unwrap_or_default();
        let whole = self.obligation();
        let matters = diagnosis::essential_inputs(&whole.xag, whole.pairs[first], assignment);
        let Simulation { inputs, differences, .. } = self.describe(assignment, &replay);
        Counterexample {
            assignment: assignment.to_vec(),
            inputs,
            differences,
            output: self.output_name(first),
            inputs_that_matter: (0..matters.len())
                .filter(|&at| matters[at])
                .map(|at| self.input_name(at))
                .collect(),
        }
    }

    /// Runs the designs as they were read on one value for each input of the miter.
    ///
    /// # Panics
    /// If `assignment` has another length.
    pub fn simulate(&self, assignment: &[bool]) -> Simulation {
        assert_eq!(
            assignment.len(),
            self.obligation().xag.num_inputs(),
            "one value for each input"
        );
        let replay = Replay::of(self, assignment);
        self.describe(&self.as_seen(assignment, &replay), &replay)
    }

    /// The assignment, in which each redundant register has the value of its stand-in.
    fn as_seen(&self, assignment: &[bool], replay: &Replay<1>) -> Vec<bool> {
        let gold = self.sides[0].design.xag.inputs().map(|input| replay.value(0, input));
        gold.chain(assignment[self.sides[0].inputs.len()..].iter().copied()).collect()
    }

    fn describe(&self, assignment: &[bool], replay: &Replay<1>) -> Simulation {
        let input = |bus: Bus| InputValue {
            width: bus.bits.len(),
            value: bus.number(|at| assignment[at]),
            is_register: self.states().contains(&bus.bits[0]),
            name: bus.name,
        };
        let output = |bus: Bus| {
            let number = |side| bus.number(|at| replay.value(side, self.points[at].values[side]));
            Difference {
                kind: self.points[bus.bits[0]].kind,
                width: bus.bits.len(),
                gold: number(0),
                revised: (self.sides.len() > 1).then(|| number(1)),
                name: bus.name,
            }
        };
        let fails = |bus: &Bus| bus.bits.iter().any(|&at| replay.fails(&self.points[at]));
        let (failing, passing): (Vec<Bus>, _) = self.output_buses().into_iter().partition(fails);
        Simulation {
            version: Report::VERSION,
            inputs: self.input_buses().into_iter().map(input).collect(),
            differences: failing.into_iter().map(output).collect(),
            agreements: passing.into_iter().map(output).collect(),
            meets_constraints: replay.meets_constraints(),
        }
    }
}

fn assignment(answer: &Answer) -> Option<&[bool]> {
    match answer {
        Answer::Refuted(values) => Some(values),
        _ => None,
    }
}

/// Proves that no x reaches an output or a register. If that stays open, it returns why.
async fn rule_out_undefined(
    design: &Design,
    options: &Options,
    host: &Host<'_>,
) -> Result<Option<String>, Error> {
    if design.undefined.is_empty() {
        return Ok(None);
    }
    let pairs = design.undefined.iter().map(|&(when, _)| Pair(when, Lit::FALSE));
    let obligation = Obligation::new(design.xag.clone(), pairs.collect());
    // Its events would speak of nodes that are not the miter's.
    let unheard = Host {
        scheduler: host.scheduler.clone(),
        threads: host.threads,
        clock: host.clock.clone(),
        stop: host.stop.clone(),
        ..Host::new(host.registry.clone())
    };
    let answers = fastlec_core::prove(&obligation, options, &unheard).await.answers;
    if let Some(position) = answers.iter().position(|answer| assignment(answer).is_some()) {
        return Err(design.undefined[position].1.clone().in_file(&design.source));
    }
    Ok(answers
        .iter()
        .any(|answer| *answer != Answer::Proved)
        .then(|| format!("{} may give an x: {}", design.source, reason(&answers, options, host))))
}

fn reason(answers: &[Answer], options: &Options, host: &Host<'_>) -> &'static str {
    let is_late = options.timeout.is_some_and(|seconds| (host.clock)() >= seconds);
    let gave_up = |reason| answers.contains(&Answer::GaveUp(reason));
    match () {
        _ if is_late => "the time ran out",
        _ if gave_up(Reason::Stopped) => "the check was stopped",
        _ if gave_up(Reason::Memory) => "the memory ran out",
        _ => "none of the chosen engines can settle what is left",
    }
}

/// An engine that cannot work is a warning, or an error if nothing else could do its work.
fn report_outages(host: &Host<'_>, report: &mut Report) -> Result<(), Error> {
    for why in host.registry.engines().iter().filter_map(|engine| engine.outage()) {
        if host.registry.engines().len() == 1 && report.verdict == Verdict::Unknown {
            let help = "allow a CPU engine too, as in --engines gpu,es";
            return Err(Error::new(ErrorKind::Usage, why).with_help(help));
        }
        report.warnings.push(format!("{why}; the CPU did the work"));
    }
    Ok(())
}

fn internal(message: String) -> Error {
    Error::new(ErrorKind::Internal, message)
        .with_help("this is a fault in FastLEC or in an added engine, so no verdict is given")
}

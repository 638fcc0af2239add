//! From the sweep's answers to a report, with every counterexample replayed.

use super::{
    Counterexample, Difference, InputValue, OutputResult, Report, Simulation, Status, Suspect,
    Verdict, formulas,
};
use crate::buses::{Bus, digit};
use crate::diagnosis::{self, Samples};
use crate::replay::Replay;
use crate::sequential::{self, Finding, Need};
use crate::{Error, ErrorKind, Miter, OutputKind};
use fastlec_core::engine::{Obligation, Reason};
use fastlec_core::host::Host;
use fastlec_core::options::Options;
use fastlec_core::sweep::{MergeLog, Outcome, Proof, prove_logging};
use fastlec_core::xag::{Lit, Xag};
use rustc_hash::FxHashSet;

/// The counterexamples from which the diagnosis starts, at most.
const DIAGNOSED: usize = 16;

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
            assumptions: Vec::new(),
            dont_care_points: 0,
            relation: Vec::new(),
            words: Vec::new(),
            held_out: Vec::new(),
            claim: None,
            profile: None,
            statistics: Default::default(),
            seconds,
        }
    }

    fn note_dont_cares(&mut self, points: usize) {
        self.dont_care_points = points;
        if points > 0 {
            let assumption = format!(
                "an x in the gold design is a don't-care, at {points} of the compared points"
            );
            self.assumptions.push(assumption);
        }
    }
}

/// How far a difference at the cut points bears out the pairs of registers that only made-up names
/// or positions gave. Two runs of synthesis hand out the same names to different registers.
#[derive(Clone, Copy, PartialEq)]
enum Guesses {
    /// Each such pair is proved to load the same value.
    Sound,
    /// Some are, and one wrong signal explains the rest. That counts if no other pairing is found.
    Likely,
    Doubtful,
}

impl Miter {
    /// Proves or refutes the miter, and explains the result. `host` is as for [`fastlec_core::prove`].
    #[doc(hidden)]
    pub async fn check(&self, options: &Options, host: &Host<'_>) -> Result<Report, Error> {
        self.check_logging(None, options, host).await
    }

    /// The same, filling the sweep's log of merges if one is given.
    #[doc(hidden)]
    pub async fn check_logging(
        &self,
        mut log: Option<&mut MergeLog>,
        options: &Options,
        host: &Host<'_>,
    ) -> Result<Report, Error> {
        let _around_the_sweeps = host.profiler.enter("report");
        let correspondence = &self.correspondence;
        let at_cut_points = match correspondence.unpaired.iter().all(Vec::is_empty) {
            true => Some(self.check_cut_points(log.as_deref_mut(), options, host).await?),
            false => None,
        };
        let mut report = match at_cut_points {
            Some(report) if report.verdict != Verdict::NotEquivalent => report,
            Some(report)
                if correspondence.registers.is_empty()
                    && self.sides.iter().all(|side| side.design.registers.is_empty()) =>
            {
                report
            }
            at_cut_points => self.check_from_start(at_cut_points, log, options, host).await?,
        };
        report.warnings.clone_from(&self.notes.warnings);
        report_outages(host, &mut report)?;
        report.seconds = (host.clock)();
        Ok(report)
    }

    /// `difference` is the one at the cut points, if every register has a partner.
    async fn check_from_start(
        &self,
        difference: Option<Report>,
        log: Option<&mut MergeLog>,
        options: &Options,
        host: &Host<'_>,
    ) -> Result<Report, Error> {
        let guesses = difference.as_ref().map_or(Guesses::Doubtful, |own| self.judge_guesses(own));
        let is_guessed = guesses != Guesses::Sound;
        let need = match guesses {
            Guesses::Sound => Need::ProofOnly,
            Guesses::Likely => Need::Confirmation,
            Guesses::Doubtful => Need::Verdict,
        };
        let has_outputs = self.points[0].kind == OutputKind::Output;
        let finding =
            match self.sides.len() == 2 && has_outputs && !self.correspondence.is_combinational {
                true => sequential::examine(self, need, log, options, host).await,
                false => Finding::Nothing(
                    "the designs differ only if their registers are paired as guessed".to_owned(),
                ),
            };
        let suspects = difference.as_ref().map_or(Vec::new(), |report| report.suspects.clone());
        let stands = match guesses {
            Guesses::Sound => true,
            Guesses::Likely => matches!(finding, Finding::Nothing(_)),
            Guesses::Doubtful => false,
        };
        let mut difference = difference.filter(|_| stands);
        if let Some(difference) = difference.as_mut().filter(|_| is_guessed) {
            difference
                .assumptions
                .push("registers that have only made-up names are paired by those".to_owned());
        }
        match (finding, difference) {
            (Finding::Related(relating), difference) => {
                let graph = &relating.claim.obligation.xag;
                let dont_cares =
                    self.count_dont_cares(graph, &relating.excused, options, host).await;
                let reason = reason(&relating.proof, options, host);
                let mut report = self.report_relation(*relating, reason);
                report.note_dont_cares(dont_cares);
                Ok(difference.filter(|_| report.verdict != Verdict::Equivalent).unwrap_or(report))
            }
            (_, Some(difference)) => Ok(difference),
            (Finding::Trace(stimulus, assumptions), None) => {
                Ok(Report { suspects, ..self.report_trace(stimulus, assumptions)? })
            }
            (Finding::Nothing(reason), None) => {
                Ok(Report { suspects, ..self.report_nothing(reason) })
            }
        }
    }

    fn judge_guesses(&self, difference: &Report) -> Guesses {
        let guessed = self.correspondence.registers.iter().filter(|partners| partners.is_guessed);
        let guessed: FxHashSet<usize> = guessed.map(|partners| partners.gold).collect();
        let open = self.points.iter().zip(&difference.outputs).filter(|(point, output)| {
            point.kind != OutputKind::Output && output.status != Status::Proved
        });
        let open: FxHashSet<usize> = open.map(|(point, _)| point.positions[0]).collect();
        let has_one_cause = difference.suspects.iter().any(|suspect| suspect.explains_failures);
        match guessed.intersection(&open).count() {
            0 => Guesses::Sound,
            count if has_one_cause && count < guessed.len() => Guesses::Likely,
            _ => Guesses::Doubtful,
        }
    }

    async fn check_cut_points(
        &self,
        log: Option<&mut MergeLog>,
        options: &Options,
        host: &Host<'_>,
    ) -> Result<Report, Error> {
        let proof = prove_logging(log, self.obligation(), options, host).await;
        let mut statuses = vec![Status::Unknown; self.points.len()];
        self.record(0..statuses.len(), &proof, &mut statuses)?;
        let mut report = Report {
            verdict: Verdict::Equivalent,
            reason: None,
            assumptions: self.notes.assumptions.clone(),
            statistics: proof.statistics.clone(),
            words: formulas::proved(self.obligation(), &proof),
            held_out: formulas::held_out(self.obligation(), &proof),
            ..Report::unknown(String::new(), 0.0)
        };
        if report.words.is_empty() {
            report.words = self.interpolate_words(&proof);
        }
        let refutations: Vec<Vec<bool>> = proof.counterexamples().take(DIAGNOSED).collect();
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
                let pairs = open.iter().map(|&at| self.obligation().pairs[at]).collect();
                if let Some(proof) =
                    diagnosis::settle_easy_pairs(self, &self.obligation().xag, pairs, options, host)
                        .await
                {
                    self.record(open.into_iter(), &proof, &mut statuses)?;
                }
                report.suspects = diagnosis::suspects(self, &samples);
                report.suspects.iter_mut().for_each(|suspect| self.place(suspect));
            }
        } else if statuses.contains(&Status::Unknown) {
            report.verdict = Verdict::Unknown;
            report.reason = Some(reason(&proof, options, host).to_owned());
        }
        report.note_dont_cares(
            self.count_dont_cares(&self.obligation().xag, &self.excused, options, host).await,
        );
        let outputs = statuses.into_iter().enumerate().map(|(position, status)| OutputResult {
            name: self.output_name(position),
            kind: self.points[position].kind,
            status,
        });
        report.outputs = outputs.collect();
        Ok(report)
    }

    /// Notes the answers for some points, replaying each counterexample.
    fn record(
        &self,
        positions: impl Iterator<Item = usize>,
        proof: &Proof,
        statuses: &mut [Status],
    ) -> Result<(), Error> {
        let mut refuted = Vec::new();
        for (position, outcome) in positions.zip(&proof.outcomes) {
            match *outcome {
                Outcome::Proved => self.set_status(position, Status::Proved, statuses)?,
                Outcome::Refuted(pattern) => refuted.push((pattern, position)),
                Outcome::GaveUp(_) => {}
            }
        }
        refuted.sort_unstable();
        for batch in refuted.chunk_by(|a, b| a.0 / 64 == b.0 / 64) {
            let inputs = proof.pattern_words(batch[0].0 / 64);
            let mut replay = Replay::new(self);
            replay.run(self, inputs.as_chunks::<1>().0);
            for &(pattern, position) in batch {
                if replay.failures(&self.points[position], 0) >> (pattern % 64) & 1 == 0 {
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

    /// The points at which the gold design is x on some input, as far as a brief search can tell.
    async fn count_dont_cares(
        &self,
        xag: &Xag,
        excused: &[Lit],
        options: &Options,
        host: &Host<'_>,
    ) -> usize {
        if excused.is_empty() {
            return 0;
        }
        let cone = xag.cone(&Vec::from_iter(excused.iter().flat_map(|&when| [when, Lit::FALSE])));
        let Obligation { xag, pairs, .. } = Obligation::from_cone(cone);
        let proof = diagnosis::settle_easy_pairs(self, &xag, pairs, options, host).await;
        let outcomes = proof.iter().flat_map(|proof| &proof.outcomes);
        excused.len() - outcomes.filter(|outcome| **outcome == Outcome::Proved).count()
    }

    /// Turns a line of the revised design's whole text into a file and a line there.
    fn place(&self, suspect: &mut Suspect) {
        if let Some((file, line)) =
            suspect.line.and_then(|line| self.sides[1].design.lines.place(line))
        {
            (suspect.file, suspect.line) = (file.to_string(), Some(line));
        }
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
        let assignment = &self.as_seen(&replay);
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
            trace: None,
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
        self.describe(&self.as_seen(&replay), &replay)
    }

    /// The assignment as the designs see it, with tied inputs, open latches and the like.
    fn as_seen(&self, replay: &Replay<1>) -> Vec<bool> {
        let gold = self.sides[0].design.xag.inputs().map(|input| replay.value(0, input));
        let extra = self.extra_inputs.iter().map(|&at| self.sides[1].design.xag.input(at));
        gold.chain(extra.map(|input| replay.value(1, input))).collect()
    }

    fn describe(&self, assignment: &[bool], replay: &Replay<1>) -> Simulation {
        let input = |bus: Bus| InputValue {
            width: bus.bits.len(),
            value: bus.number(|at| digit(assignment[at])),
            is_register: self.is_state(bus.bits[0]),
            name: bus.name,
        };
        let output = |bus: Bus| {
            let number = |side| bus.number(|at| replay.digit(side, self.points[at].values[side]));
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

fn reason(proof: &Proof, options: &Options, host: &Host<'_>) -> &'static str {
    let is_late = options.timeout.is_some_and(|seconds| (host.clock)() >= seconds);
    let gave_up = |reason| proof.outcomes.contains(&Outcome::GaveUp(reason));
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

pub(super) fn internal(message: String) -> Error {
    Error::new(ErrorKind::Internal, message)
        .with_help("this is a fault in FastLEC or in an added engine, so no verdict is given")
}

//! The engine: when it offers to take a job, and how it splits one into passes.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use fastlec_core::engine::Solving;
use fastlec_core::{Answer, Engine, Family, Job, Obligation, Reason};
use fastlec_program::{Pass, Workload};

use crate::cost::Class;
use crate::device::{self, Device};
use crate::enumeration::Enumerator;
use crate::kernel::Kernel;
use crate::outage::Outage;
use crate::planted::Planted;
use crate::stream;

/// Fewer gate evaluations than this take one CPU thread no longer than it takes to start a GPU.
const WORTH_STARTING: f64 = 2e12;
/// More gate evaluations than this would take any GPU days.
const HOPELESS: f64 = 1e20;
/// A pass may be expected to overrun the effort by this factor: half a pass is worth nothing.
const EFFORT_TOLERANCE: f64 = 1.5;

/// The GPU engine. By default it offers to take only long jobs, and only on a real GPU.
#[derive(Debug, Default)]
pub struct Gpu {
    /// Whether the user asked for it, and so for any job on any adapter.
    is_named: bool,
    only: Option<Kernel>,
    patterns: AtomicU64,
    outage: OnceLock<Outage>,
}

/// Looks for an adapter if a check of this obligation might want one. A browser must await this
/// before the check, which cannot wait for an adapter while it plans. Elsewhere it is not needed.
pub async fn discover(obligation: &Obligation) {
    if might_pay(obligation) {
        // The outcome is remembered.
        let _ = device::adapter().await;
    }
}

fn might_pay(obligation: &Obligation) -> bool {
    let xag = &obligation.xag;
    (xag.num_inputs() as f64).exp2() * xag.num_gates() as f64 >= WORTH_STARTING
}

impl Gpu {
    /// An engine that takes any job on any adapter, and does all its work with one kernel.
    pub fn with_kernel(kernel: Kernel) -> Gpu {
        Gpu { is_named: true, only: Some(kernel), ..Gpu::default() }
    }

    /// Opens the device ahead of the first job, and returns the adapter's name or why there is none.
    pub async fn start() -> Result<String, String> {
        let device = Device::shared().await.map_err(|outage| outage.to_string())?;
        let name = device::adapter().await.map_err(|outage| outage.to_string())?.get_info().name;
        Ok(if device.class == Class::Software { format!("{name}, in software") } else { name })
    }

    /// The patterns that its kernels have evaluated so far, for measuring their speed.
    pub fn patterns_tried(&self) -> u64 {
        self.patterns.load(Ordering::Relaxed)
    }

    /// The class of the adapter that it would work on.
    fn class(&self) -> Option<Class> {
        match device::class() {
            Some(Ok(class)) => Some(class).filter(|&it| self.is_named || it != Class::Software),
            Some(Err(outage)) => {
                self.fail(outage);
                None
            }
            None => self.is_named.then_some(Class::Integrated),
        }
    }

    fn fail(&self, outage: Outage) {
        // Most machines have no GPU, and that is no news to a user who did not ask for one.
        if self.is_named || outage != Outage::NoAdapter {
            self.outage.get_or_init(|| outage);
        }
    }

    pub(crate) async fn answer(&self, job: &Job, device: &Device) -> Vec<Answer> {
        let whole = &job.obligation;
        let enumerator = Enumerator { device, job, only: self.only, patterns: &self.patterns };
        let mut answers = job.give_up(Reason::Unsuited);
        let mut passes = Pass::plan(whole, &Vec::from_iter(0..answers.len()));
        let mut effort = job.effort * EFFORT_TOLERANCE;
        while let Some(pass) = passes.pop() {
            let xag = &pass.obligation.xag;
            let seconds = device.class.seconds(xag.num_gates(), (xag.num_inputs() as f64).exp2());
            let is_refuted = |answer: &Answer| matches!(answer, Answer::Refuted(_));
            let mut found = vec![Answer::GaveUp(Reason::Fault); pass.pairs.len()];
            let mut is_narrowed = false;
            if job.first_refutation_ends && answers.iter().any(is_refuted) {
                found.fill(Answer::GaveUp(Reason::Stopped));
            } else if seconds > effort {
                found.fill(Answer::GaveUp(Reason::Effort));
            } else if self.outage.get().is_none() {
                match enumerator.run(&pass.obligation, &mut found).await {
                    Ok(narrowed) => is_narrowed = narrowed,
                    Err(outage) => {
                        self.fail(outage);
                        // What such a device has proved for this job is in doubt too.
                        let proofs = answers.iter_mut().filter(|it| **it == Answer::Proved);
                        proofs.for_each(|answer| *answer = Answer::GaveUp(Reason::Fault));
                    }
                }
            }
            // A pass that meets a difference mostly ends at once.
            let spent = if found.contains(&Answer::Proved) { seconds } else { 0.0 };
            effort -= spent;
            job.meter.charge(spent);
            pass.report(found, whole, &mut answers);
            if is_narrowed {
                let open = pass.pairs.iter().copied().filter(|&at| !answers[at].is_settled());
                passes.extend(Pass::plan(whole, &Vec::from_iter(open)));
            }
        }
        answers
    }
}

impl Engine for Gpu {
    fn name(&self) -> &str {
        "gpu"
    }

    fn family(&self) -> Family {
        Family::Device
    }

    fn estimate(&self, obligation: &Obligation) -> Option<f64> {
        let may_help = self.is_named || might_pay(obligation) && device::may_have_hardware();
        if !may_help || self.outage.get().is_some() {
            return None;
        }
        let Workload { patterns, ranking } = Workload::of(obligation)?;
        let evaluations = patterns * ranking.gates_per_step();
        let is_wanted = self.is_named || (WORTH_STARTING..HOPELESS).contains(&evaluations);
        // Comparing a pair takes two instructions.
        let instructions =
            ranking.gates() + 2 * obligation.pairs.len() + Planted::COUPLE_INSTRUCTIONS;
        if !is_wanted || instructions >= stream::MAX_INSTRUCTIONS {
            return None;
        }
        Some(self.class()?.seconds(ranking.gates(), patterns))
    }

    fn solve<'a>(&'a self, job: &'a Job) -> Solving<'a> {
        Box::pin(async move {
            if job.stop.is_requested() {
                return job.give_up(Reason::Stopped);
            }
            match Device::shared().await {
                Ok(device) => self.answer(job, &device).await,
                Err(outage) => {
                    self.fail(outage);
                    job.give_up(Reason::Fault)
                }
            }
        })
    }

    fn when_named(&self) -> Option<Arc<dyn Engine>> {
        (!self.is_named).then(|| Arc::new(Gpu { is_named: true, ..Gpu::default() }) as _)
    }

    fn outage(&self) -> Option<String> {
        self.outage.get().map(Outage::to_string)
    }
}

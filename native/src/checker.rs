//! Running a check on this machine's threads and clock.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Instant;

use fastlec_core::certificate::Certificate;
use fastlec_core::profile::Profiler;
use fastlec_core::schedule::{Model, Scheduler};
use fastlec_core::sweep::{MergeLog, Uncertified, certify};
use fastlec_core::{Clock, Engine, Event, Host, Obligation, Options, Pair, Proof, Registry, Stop};
use fastlec_design::{Error, ErrorKind, Miter, Report, Verdict};

use crate::supervisor::Supervisor;
use crate::{Checkpoint, Tuning, Workers, default_registry, distributed, memory};

/// More threads than this is a slip of the keyboard, and would exhaust the system.
const MAX_THREADS: usize = 4096;
/// The program and its threads need this much before any circuit is read.
const LEAST_MEMORY: u64 = 16 << 20;
/// The jobs share this fraction of the memory. The rest is for the circuits and the sweep.
const JOB_MEMORY_DIVISOR: u64 = 2;

type Listener<'a> = Box<dyn Fn(&Event) + Send + Sync + 'a>;

/// Checks miters. It holds the options, the engines and whoever listens.
pub struct Checker<'a> {
    options: Options,
    registry: Registry,
    scheduler: Scheduler,
    stop: Stop,
    listeners: Vec<Listener<'a>>,
    started: Option<Instant>,
    memory: Option<u64>,
    known: Vec<Pair>,
    checkpoint: Option<&'a Checkpoint>,
    workers: Option<Workers>,
    tuning: Tuning,
    /// Makes the profiler of a check from its clock.
    profiler: Box<dyn Fn(Clock) -> Profiler + Send + Sync>,
}

impl Default for Checker<'_> {
    fn default() -> Self {
        Checker::new(Options::default())
    }
}

impl<'a> Checker<'a> {
    /// A checker with the built-in engines.
    pub fn new(options: Options) -> Self {
        Checker {
            scheduler: Scheduler::new(options.schedule),
            options,
            registry: default_registry(),
            stop: Stop::default(),
            listeners: Vec::new(),
            started: None,
            memory: None,
            known: Vec::new(),
            checkpoint: None,
            workers: None,
            tuning: Tuning::default(),
            profiler: Box::new(|_| Profiler::default()),
        }
    }

    /// Adds an engine, in place of any that has the same name.
    pub fn engine(mut self, engine: impl Engine + 'static) -> Self {
        self.registry.register(engine);
        self
    }

    /// Calls `listener` with each event of a check, in order.
    pub fn on_event(mut self, listener: impl Fn(&Event) + Send + Sync + 'a) -> Self {
        self.listeners.push(Box::new(listener));
        self
    }

    /// Ends a check early, with what is known by then, once `stop` is requested.
    pub fn stop_on(mut self, stop: Stop) -> Self {
        self.stop = stop;
        self
    }

    /// Plans for this many bytes, in place of most of what the machine or its cgroup allows.
    /// Half of them are shared among the engines' jobs, as [`Job::memory`](crate::Job::memory).
    pub fn memory(mut self, bytes: u64) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// The bytes that a run plans for, unless none were given and the system does not tell.
    #[doc(hidden)]
    pub fn memory_limit(&self) -> Option<u64> {
        self.memory.or_else(memory::default_limit)
    }

    /// Trusts that these pairs are equal in the miter to be checked.
    #[doc(hidden)]
    pub fn resume_from(mut self, equalities: Vec<Pair>) -> Self {
        self.known = equalities;
        self
    }

    /// Resumes from what `checkpoint` holds, and saves there what is proved as a check goes.
    pub fn checkpoint(mut self, checkpoint: &'a Checkpoint) -> Self {
        self.checkpoint = Some(checkpoint);
        self.on_event(|event| checkpoint.note(event))
    }

    /// Measures where the time of each check goes, for [`Report::profile`].
    pub fn profiled(mut self) -> Self {
        self.profiler = Box::new(Profiler::new);
        self
    }

    /// The same, adding to a profile that has begun already.
    #[doc(hidden)]
    pub fn profiled_by(mut self, profiler: Profiler) -> Self {
        self.profiler = Box::new(move |_| profiler.clone());
        self
    }

    /// Sends the parts of long jobs to the other ranks of an MPI job.
    #[doc(hidden)]
    pub fn workers(mut self, workers: Workers) -> Self {
        self.workers = Some(workers);
        self
    }

    /// Uses these tuning numbers in the sweep and in the built-in algebra engine.
    #[doc(hidden)]
    pub fn tuned(mut self, tuning: Tuning) -> Self {
        self.tuning = tuning;
        self.engine(fastlec_algebra::Algebra(tuning.algebra))
    }

    /// Predicts run times with this model in place of the built-in one.
    pub fn model(mut self, model: Model) -> Self {
        self.scheduler = self.scheduler.with_model(model);
        self
    }

    /// Uses this scheduler, whatever `Options::schedule` says.
    #[doc(hidden)]
    pub fn scheduler(mut self, scheduler: Scheduler) -> Self {
        self.scheduler = scheduler;
        self
    }

    /// Counts the timeout from this moment, so that it covers reading the files too.
    #[doc(hidden)]
    pub fn started_at(mut self, moment: Instant) -> Self {
        self.started = Some(moment);
        self
    }

    /// The selected engines and the number of threads, or what is wrong with the options.
    #[doc(hidden)]
    pub fn resources(&self) -> Result<(Registry, usize), Error> {
        let usage = |message: String| Error::new(ErrorKind::Usage, message);
        if let Some(seconds) = self.options.timeout.filter(|s| s.is_nan() || *s <= 0.0) {
            return Err(usage(format!("the timeout must be above 0 seconds, not {seconds}"))
                .with_help("leave it out to run without a limit"));
        }
        if let Some(bytes) = self.memory.filter(|&bytes| bytes < LEAST_MEMORY) {
            let least = LEAST_MEMORY >> 20;
            return Err(usage(format!("the memory must be at least {least}M, not {bytes} bytes"))
                .with_help("give a unit, as in 512M or 8G"));
        }
        let is_set = |name: &&str| std::env::var_os(name).is_some();
        if let Some(name) = fastlec_sat::TRACE_VARIABLES.into_iter().find(is_set) {
            return Err(usage(format!("with {name} set, the SAT solver would end the process"))
                .with_help("remove that variable from the environment"));
        }
        let threads = self.options.threads.or_else(|| std::thread::available_parallelism().ok());
        let threads = threads.map_or(1, NonZeroUsize::get);
        if threads > MAX_THREADS {
            return Err(usage(format!("{threads} threads are above the limit of {MAX_THREADS}")));
        }
        let selected = self.registry.select(&self.options.engines);
        Ok((selected.map_err(|error| usage(error.to_string()))?, threads))
    }

    /// Proves or refutes a miter. An error means that there is no verdict, as for a bad option.
    pub fn check(&self, miter: &Miter) -> Result<Report, Error> {
        let check = || {
            self.with_host(|host, supervisor| {
                let report = self.report(miter, None, host, supervisor)?;
                Ok(with_profile(report, host))
            })?
        };
        let Some(checkpoint) = self.checkpoint else { return check() };
        if !checkpoint.belongs_to(miter) {
            return Err(Error::new(
                ErrorKind::Usage,
                "the checkpoint was opened for another miter",
            ));
        }
        let (outcome, warning): (Result<Report, Error>, _) = checkpoint.during(check);
        if outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Internal) {
            checkpoint.discard()?;
        }
        let mut report = outcome?;
        report.warnings.extend(warning);
        Ok(report)
    }

    /// The same, with a certificate whenever the verdict is "equivalent". [`verify`](crate::verify)
    /// checks one. A checkpoint holds no evidence, so a checker with one cannot certify.
    pub fn certify(&self, miter: &Miter) -> Result<(Report, Option<Certificate>), Error> {
        if self.checkpoint.is_some() {
            return Err(Error::new(
                ErrorKind::Usage,
                "a check with a checkpoint has no certificate",
            ));
        }
        self.with_host(|host, supervisor| {
            let mut log = MergeLog::default();
            let mut report = self.report(miter, Some(&mut log), host, supervisor)?;
            let certificate = match report.verdict {
                Verdict::Equivalent => self.retrace(miter, log, &mut report, host)?,
                _ => None,
            };
            Ok((with_profile(report, host), certificate))
        })?
    }

    /// The certificate of a proof. If the time runs out first, the verdict becomes "unknown".
    fn retrace(
        &self,
        miter: &Miter,
        log: MergeLog,
        report: &mut Report,
        host: &Host<'_>,
    ) -> Result<Option<Certificate>, Error> {
        // Any merge may need evidence from an engine that was not asked to find it.
        let mut host = Host { registry: default_registry(), ..host.for_another_graph() };
        let supervisor = self.supervise(&mut host);
        let claim = report.claim.take();
        let obligation = claim.as_ref().map_or(miter.obligation(), |claim| &claim.obligation);
        let outcome = pollster::block_on(certify(obligation, log, &self.options, &host));
        report.seconds = (host.clock)();
        report.warnings.extend(supervisor.warnings());
        match outcome {
            Ok(certificate) => Ok(Some(certificate.about(claim.map(|claim| claim.lines)))),
            Err(Uncertified::Stopped) => {
                report.verdict = Verdict::Unknown;
                report.reason = Some("the certificate was not finished in time".to_owned());
                Ok(None)
            }
            Err(Uncertified::Contradicted) => {
                let message = "a step of the proof did not hold when it was certified";
                Err(Error::new(ErrorKind::Internal, message)
                    .with_help("this is a bug in an engine or in FastLEC; please report it"))
            }
        }
    }

    fn report(
        &self,
        miter: &Miter,
        log: Option<&mut MergeLog>,
        host: &Host<'_>,
        supervisor: &Supervisor,
    ) -> Result<Report, Error> {
        let mut report = pollster::block_on(miter.check_logging(log, &self.options, host))?;
        report.warnings.extend(supervisor.warnings());
        if report.verdict == Verdict::Unknown && supervisor.has_dropped_all() {
            report.reason = Some("every engine has failed".to_owned());
        }
        Ok(report)
    }

    /// Answers each pair of a bare obligation.
    #[doc(hidden)]
    pub fn prove(&self, obligation: &Obligation) -> Result<Proof, Error> {
        self.with_host(|host, _| {
            pollster::block_on(fastlec_core::prove(obligation, &self.options, host))
        })
    }

    /// Lends the supervised engines and the threads to `work`.
    #[doc(hidden)]
    pub fn with_engines(&self, work: impl FnOnce(&Host<'_>) + Send) -> Result<(), Error> {
        self.with_host(|host, _| work(host))
    }

    /// Puts the host's engines under a supervisor, which gives each job its share of the memory.
    fn supervise(&self, host: &mut Host<'_>) -> Arc<Supervisor> {
        let share =
            self.memory_limit().map(|bytes| bytes / JOB_MEMORY_DIVISOR / host.threads as u64);
        host.stop = self.stop.child();
        Supervisor::over(&mut host.registry, share, host.stop.clone(), host.profiler.clone())
    }

    fn with_host<T: Send>(
        &self,
        work: impl FnOnce(&Host<'_>, &Supervisor) -> T + Send,
    ) -> Result<T, Error> {
        let started = self.started.unwrap_or_else(Instant::now);
        let clock: Clock = Arc::new(move || started.elapsed().as_secs_f64());
        let profiler = (self.profiler)(clock.clone());
        let _phase = profiler.enter("start");
        let (mut registry, own_threads) = self.resources()?;
        let workers = self.workers.as_ref();
        let threads = workers.map_or(own_threads, |workers| workers.threads.min(MAX_THREADS));
        if workers.is_some() || self.checkpoint.is_some() {
            let closed = self.checkpoint.map(|own| own.closed.clone()).unwrap_or_default();
            registry = distributed::divide(registry, &closed, workers, own_threads);
        }
        let run = || {
            let broadcast = |event: &Event| self.listeners.iter().for_each(|each| each(event));
            let mut host = Host { threads, clock, profiler, ..Host::new(registry) };
            // One thread repeats a run exactly, so no measured time may steer it.
            host.scheduler = match threads {
                1 => self.scheduler.clone(),
                _ => self.scheduler.clone().with_calibration(host.clock.clone()),
            };
            host.parameters = self.tuning.sweep;
            host.known = self.checkpoint.map_or_else(|| self.known.clone(), Checkpoint::equalities);
            host.listener = if self.listeners.is_empty() { None } else { Some(&broadcast) };
            let supervisor = self.supervise(&mut host);
            work(&host, &supervisor)
        };
        if threads == 1 {
            return Ok(run());
        }
        // One more than the tasks, for the thread that polls the run.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads + 1).build();
        let pool = pool.map_err(|error| {
            Error::new(ErrorKind::Usage, format!("cannot start {threads} threads: {error}"))
        })?;
        Ok(pool.install(run))
    }
}

fn with_profile(mut report: Report, host: &Host<'_>) -> Report {
    report.profile = host.profiler.profile();
    report
}

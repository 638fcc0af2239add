//! Standing between a run and its engines: each job gets its share of the memory, each call is
//! timed, and an engine that panics or gives a false counterexample is dropped.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::task::Poll;

use fastlec_core::certificate::Inference;
use fastlec_core::engine::{Finding, Operator, Reading, Search, Session, Solving};
use fastlec_core::profile::Profiler;
use fastlec_core::{
    Answer, Engine, Family, Job, Lit, Obligation, Pair, Reason, Registry, Stop, Xag,
};

const FALSE_COUNTEREXAMPLE: &str = "it gave a false counterexample";

/// What the engines of one run share.
pub(crate) struct Supervisor {
    engines: usize,
    memory_per_thread: Option<u64>,
    /// Requested when no engine is left.
    stop: Stop,
    profiler: Profiler,
    warnings: Mutex<Vec<String>>,
}

impl Supervisor {
    /// Puts each engine of `registry` under a new supervisor.
    pub(crate) fn over(
        registry: &mut Registry,
        memory_per_thread: Option<u64>,
        stop: Stop,
        profiler: Profiler,
    ) -> Arc<Supervisor> {
        let bare = std::mem::take(registry);
        let engines = bare.engines().len();
        let supervisor = Arc::new(Supervisor {
            engines,
            memory_per_thread,
            stop,
            profiler,
            warnings: Mutex::default(),
        });
        for engine in bare.engines() {
            let (name, supervisor) = (engine.name().to_owned(), supervisor.clone());
            let record = Arc::new(Record { name, supervisor, is_dropped: AtomicBool::new(false) });
            registry.register(Supervised { engine: engine.clone(), record });
        }
        supervisor
    }

    /// One for each engine that was dropped.
    pub(crate) fn warnings(&self) -> Vec<String> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(crate) fn has_dropped_all(&self) -> bool {
        self.warnings().len() == self.engines
    }
}

/// One engine's conduct.
struct Record {
    name: String,
    supervisor: Arc<Supervisor>,
    is_dropped: AtomicBool,
}

impl Record {
    fn is_dropped(&self) -> bool {
        self.is_dropped.load(Ordering::Relaxed)
    }

    fn drop_for(&self, fault: &str) {
        if !self.is_dropped.swap(true, Ordering::Relaxed) {
            let Supervisor { warnings, stop, .. } = &*self.supervisor;
            let warning = format!("the engine `{}` was dropped, as {fault}", self.name);
            warnings.lock().unwrap_or_else(PoisonError::into_inner).push(warning);
            if self.supervisor.has_dropped_all() {
                stop.request();
            }
        }
    }

    fn note_finding(&self, finding: &Finding, since: f64) {
        let (proved, refuted) = (*finding == Finding::Equal, matches!(finding, Finding::Differ(_)));
        self.supervisor.profiler.note_engine(&self.name, since, proved.into(), refuted.into());
    }

    /// Calls the engine, unless it has been dropped. Nothing that a panic leaves is used again.
    fn call<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        if self.is_dropped() {
            return None;
        }
        self.catch(work)
    }

    fn catch<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let outcome = catch_unwind(AssertUnwindSafe(work));
        if let Err(panic) = &outcome {
            let formatted = panic.downcast_ref::<String>().map(String::as_str);
            let message = formatted.or(panic.downcast_ref::<&str>().copied());
            self.drop_for(&format!("it panicked: {}", message.unwrap_or("no message")));
        }
        outcome.ok()
    }
}

struct Supervised {
    engine: Arc<dyn Engine>,
    record: Arc<Record>,
}

impl Supervised {
    async fn answers(&self, job: &Job) -> Option<Vec<Answer>> {
        let mut solving = self.record.call(|| self.engine.solve(job))?;
        let answers = std::future::poll_fn(|context| {
            let polled = self.record.catch(|| solving.as_mut().poll(context));
            polled.map_or(Poll::Ready(None), |polled| polled.map(Some))
        });
        let answers = answers.await?;
        if answers.len() != job.obligation.pairs.len() {
            self.record.drop_for("it gave the wrong number of answers");
        } else if !refutations_replay(&job.obligation, &answers) {
            self.record.drop_for(FALSE_COUNTEREXAMPLE);
        }
        (!self.record.is_dropped()).then_some(answers)
    }
}

impl Engine for Supervised {
    fn name(&self) -> &str {
        &self.record.name
    }

    fn family(&self) -> Family {
        self.engine.family()
    }

    fn estimate(&self, obligation: &Obligation) -> Option<f64> {
        self.record.call(|| self.engine.estimate(obligation))?
    }

    fn solve<'a>(&'a self, job: &'a Job) -> Solving<'a> {
        Box::pin(async move {
            let mut job = job.clone();
            if let Some(bytes) = self.record.supervisor.memory_per_thread {
                job.memory = bytes.saturating_mul(job.threads as u64);
            }
            // If the engine is dropped during this call, the plan has given the others too little
            // time. Saying that the effort ran out makes the sweep try again, with a new plan.
            let reason = if self.record.is_dropped() { Reason::Fault } else { Reason::Effort };
            let profiler = &self.record.supervisor.profiler;
            let since = profiler.now();
            let answers = self.answers(&job).await.unwrap_or_else(|| job.give_up(reason));
            let proved = answers.iter().filter(|answer| **answer == Answer::Proved).count();
            let settled = answers.iter().filter(|answer| answer.is_settled()).count();
            profiler.note_engine(self.name(), since, proved, settled - proved);
            answers
        })
    }

    fn outage(&self) -> Option<String> {
        self.record.call(|| self.engine.outage())?
    }

    fn operators(&self, job: &Job, reading: Reading<'_>) -> Vec<Operator> {
        self.record.call(|| self.engine.operators(job, reading)).unwrap_or_default()
    }

    fn session(&self) -> Option<Box<dyn Session>> {
        let session = self.record.call(|| self.engine.session())??;
        Some(Box::new(SupervisedSession { session, record: self.record.clone(), refuted: None }))
    }
}

/// Replays the counterexamples among `answers`, 64 at a time.
fn refutations_replay(obligation: &Obligation, answers: &[Answer]) -> bool {
    let refutations = obligation.pairs.iter().zip(answers).filter_map(|claim| match claim {
        (&pair, Answer::Refuted(values)) => Some((pair, values)),
        _ => None,
    });
    refutations.collect::<Vec<_>>().chunks(64).all(|batch| {
        let mut inputs = vec![0; obligation.xag.num_inputs()];
        for (lane, (_, values)) in batch.iter().enumerate() {
            for (word, &value) in inputs.iter_mut().zip(*values) {
                *word |= u64::from(value) << lane;
            }
        }
        let words = obligation.xag.simulate(&inputs);
        batch.iter().enumerate().all(|(lane, (Pair(a, b), values))| {
            values.len() == inputs.len() && ((a.word(&words) ^ b.word(&words)) >> lane) & 1 == 1
        })
    })
}

struct SupervisedSession {
    session: Box<dyn Session>,
    record: Arc<Record>,
    /// The last call's pair and counterexample, if it gave one.
    refuted: Option<(Pair, Vec<Lit>)>,
}

impl Session for SupervisedSession {
    fn compare(&mut self, xag: &Xag, pair: Pair, search: Search, stop: &Stop) -> Finding {
        // The sweep replays each counterexample itself, and asks about the same pair again only if
        // the replay showed no difference. So only then is there reason to check it here.
        if let Some((_, cube)) = self.refuted.take().filter(|(last, _)| *last == pair)
            && !separates(xag, pair, &cube)
        {
            self.record.drop_for(FALSE_COUNTEREXAMPLE);
        }
        let since = self.record.supervisor.profiler.now();
        let finding = self.record.call(|| self.session.compare(xag, pair, search, stop));
        let finding = finding.unwrap_or(Finding::Undecided);
        if let Finding::Differ(cube) = &finding {
            self.refuted = Some((pair, cube.clone()));
        }
        self.record.note_finding(&finding, since);
        finding
    }

    fn derive(
        &mut self,
        xag: &Xag,
        pair: Pair,
        search: Search,
        stop: &Stop,
    ) -> (Finding, Vec<Inference>) {
        let since = self.record.supervisor.profiler.now();
        let derived = self.record.call(|| self.session.derive(xag, pair, search, stop));
        let derived = derived.unwrap_or((Finding::Undecided, Vec::new()));
        self.record.note_finding(&derived.0, since);
        derived
    }

    fn effort(&self) -> f64 {
        self.record.catch(|| self.session.effort()).unwrap_or_default()
    }
}

/// Whether the sides differ under `cube`, with the other inputs all 0 and all 1.
fn separates(xag: &Xag, Pair(a, b): Pair, cube: &[Lit]) -> bool {
    let mut inputs = vec![0b10; xag.num_inputs()];
    for lit in cube {
        inputs[lit.node().index() - 1] = !lit.mask();
    }
    let words = xag.simulate(&inputs);
    a.word(&words) ^ b.word(&words) == u64::MAX
}

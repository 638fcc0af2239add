//! Running a check, and keeping what the scheduler saw and decided for each obligation.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use fastlec::{Checker, Miter, Report};
use fastlec_core::schedule::shap::Attribution;
use fastlec_core::schedule::{Features, Model, Plan, Scheduler};
use fastlec_core::{Event, Obligation};

/// One obligation that went through the scheduler.
pub struct Record {
    pub id: u64,
    pub pairs: usize,
    pub features: Features,
    pub plan: Plan,
    /// For each engine in the plan that has a regressor.
    pub attributions: BTreeMap<String, Attribution>,
    pub winner: Option<String>,
    pub settled: usize,
    pub seconds: f64,
    /// The logic itself, if it was asked for.
    pub obligation: Option<Obligation>,
}

pub struct Recording {
    pub report: Report,
    pub records: Vec<Record>,
    pub seconds: f64,
    /// Of those, the seconds to measure and forecast every obligation.
    pub forecasting: f64,
}

#[derive(Default)]
struct Log {
    /// Planned, and not sent yet.
    planned: VecDeque<Record>,
    sent: BTreeMap<u64, Record>,
    forecasting: f64,
    /// The obligation whose logic is wanted.
    kept: Option<u64>,
}

/// Checks `miter`, and keeps the logic of the obligation `kept`.
pub fn record(
    checker: Checker<'_>,
    scheduler: &Scheduler,
    miter: &Miter,
    kept: Option<u64>,
) -> anyhow::Result<Recording> {
    let log = Arc::new(Mutex::new(Log { kept, ..Log::default() }));
    let (observed, heard, forecaster) = (log.clone(), log.clone(), scheduler.clone());
    let start = Instant::now();
    // The first use of the built-in model parses it, which is part of the cost.
    scheduler.model();
    lock(&log).forecasting = start.elapsed().as_secs_f64();
    let observer = move |obligation: &Obligation, plan: &Plan| {
        lock(&observed).plan(obligation, plan, forecaster.model());
    };
    let report = checker
        .scheduler(scheduler.clone().with_observer(Arc::new(observer)))
        .on_event(move |event| lock(&heard).hear(event))
        .check(miter)?;
    let seconds = start.elapsed().as_secs_f64();

    let Log { sent, forecasting, .. } = std::mem::take(&mut *lock(&log));
    let mut records: Vec<Record> = sent.into_values().collect();
    for record in &mut records {
        for (engine, forest) in scheduler.model().regressors() {
            if record.plan.shares.iter().any(|share| &share.engine == engine) {
                record.attributions.insert(engine.clone(), forest.attribute(&record.features));
            }
        }
    }
    Ok(Recording { report, records, seconds, forecasting })
}

fn lock(log: &Mutex<Log>) -> std::sync::MutexGuard<'_, Log> {
    log.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Log {
    fn plan(&mut self, obligation: &Obligation, plan: &Plan, model: &Model) {
        let start = Instant::now();
        let features = Features::of(obligation);
        for share in &plan.shares {
            std::hint::black_box(model.seconds(&share.engine, &features));
        }
        self.forecasting += start.elapsed().as_secs_f64();
        self.planned.push_back(Record {
            id: 0,
            pairs: obligation.pairs.len(),
            features,
            plan: plan.clone(),
            attributions: BTreeMap::new(),
            winner: None,
            settled: 0,
            seconds: 0.0,
            obligation: self.kept.map(|_| obligation.clone()),
        });
    }

    fn hear(&mut self, event: &Event) {
        match event {
            // Obligations that the sweep plans by itself, as for algebra, match nothing here.
            Event::ObligationSent { id, plan, inputs, gates, at, .. } => {
                let size = [*inputs as f64, *gates as f64];
                let is_it =
                    |record: &Record| record.plan == *plan && record.features.0[..2] == size;
                let position = self.planned.iter().position(is_it);
                if let Some(record) = position.and_then(|at| self.planned.remove(at)) {
                    let obligation = record.obligation.filter(|_| self.kept == Some(*id));
                    self.sent.insert(*id, Record { id: *id, seconds: -at, obligation, ..record });
                }
            }
            Event::ObligationEnded { id, winner, proved, refuted, at, .. } => {
                if let Some(record) = self.sent.get_mut(id) {
                    (record.winner, record.settled) = (winner.clone(), proved + refuted);
                    record.seconds += at;
                }
            }
            _ => {}
        }
    }
}

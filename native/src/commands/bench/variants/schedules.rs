//! The learned schedule against the paper's two variants, and against hindsight.

use std::sync::Arc;
use std::time::Instant;

use fastlec::{Checker, Miter, Model, Options, Schedule, Stop};
use fastlec_core::Clock;
use fastlec_core::schedule::Scheduler;

use super::{Experiment, cell, solved_in, time};
use crate::commands::explain::record::record;

const COLUMNS: [&str; 5] = ["learned", "select", "even", "hindsight", "its engine"];

pub struct Schedules {
    options: Options,
    limit: f64,
    engines: Vec<String>,
    /// For each miter, the seconds of the three schedules and of hindsight.
    rows: Vec<[Option<f64>; 4]>,
    /// For each learned run, the seconds that forecasts took and those that it took in all.
    costs: Vec<[f64; 2]>,
}

impl Schedules {
    pub fn new(options: &Options, limit: f64) -> anyhow::Result<Schedules> {
        let (registry, _) = Checker::new(options.clone()).resources()?;
        let engines = registry.engines().iter().map(|engine| engine.name().to_owned()).collect();
        Ok(Schedules {
            options: options.clone(),
            limit,
            engines,
            rows: Vec::new(),
            costs: Vec::new(),
        })
    }

    fn checker(&self, change: impl FnOnce(&mut Options)) -> Checker<'static> {
        let mut options = self.options.clone();
        change(&mut options);
        Checker::new(options)
    }

    /// Each run parses the model anew, as a process of its own would. Also returns the engines,
    /// with those first that won the longest obligations.
    fn learned(&mut self, miter: &Miter) -> anyhow::Result<(Option<f64>, Vec<String>)> {
        let text = Model::built_in().to_json();
        let start = Instant::now();
        let scheduler = Scheduler::new(Schedule::Learned).with_model(Model::from_json(&text)?);
        let parsing = start.elapsed().as_secs_f64();
        let recording = record(self.checker(|_| ()), &scheduler, miter, None)?;
        let seconds = parsing + recording.seconds;
        self.costs.push([parsing + recording.forecasting, seconds]);
        let busy = |engine: &String| -> f64 {
            let won = recording.records.iter().filter(|one| one.winner.as_ref() == Some(engine));
            won.map(|one| one.seconds).sum()
        };
        let mut engines = self.engines.clone();
        engines.sort_by(|a, b| busy(b).total_cmp(&busy(a)));
        Ok((solved_in(&recording.report, seconds), engines))
    }

    /// The fastest single engine. Each is stopped once it can no longer be that.
    fn hindsight(
        &self,
        miter: &Miter,
        engines: Vec<String>,
    ) -> anyhow::Result<Option<(f64, String)>> {
        let mut best: Option<(f64, String)> = None;
        for engine in engines {
            let to_beat = best.as_ref().map_or(self.limit, |best| best.0);
            let alone = self.checker(|options| options.engines = vec![engine.clone()]);
            let start = Instant::now();
            let clock: Clock = Arc::new(move || start.elapsed().as_secs_f64());
            let stop = Stop::default().until(&clock, to_beat);
            if let Some(seconds) = time(alone.stop_on(stop), miter)?.filter(|&s| s < to_beat) {
                best = Some((seconds, engine));
            }
        }
        Ok(best)
    }
}

impl Experiment for Schedules {
    fn heading(&self) -> &'static [&'static str] {
        &COLUMNS
    }

    fn measure(&mut self, miter: &Miter) -> anyhow::Result<Vec<String>> {
        let (learned, engines) = self.learned(miter)?;
        let by = |schedule| time(self.checker(|options| options.schedule = schedule), miter);
        let (select, even) = (by(Schedule::Select)?, by(Schedule::Even)?);
        let (hindsight, engine) = self.hindsight(miter, engines)?.unzip();
        let row = [learned, select, even, hindsight];
        self.rows.push(row);
        Ok(row.map(cell).into_iter().chain(engine).collect())
    }

    fn summary(&self) -> String {
        let (all, limit) = (self.rows.len(), self.limit);
        let par2 = |column: usize| {
            self.rows.iter().map(|row| row[column].unwrap_or(2.0 * limit)).sum::<f64>() / all as f64
        };
        let mut text = String::new();
        for (column, name) in COLUMNS[..4].iter().enumerate() {
            let solved = self.rows.iter().filter(|row| row[column].is_some()).count();
            let (own, ratio) = (par2(column), par2(column) / par2(3));
            text += &format!(
                "{name}: solved {solved} of {all} in {limit} s each, PAR2 {own:.3} s, \
                 {ratio:.2} times hindsight\n"
            );
        }
        let [forecasting, total] = [0, 1].map(|at| self.costs.iter().map(|c| c[at]).sum::<f64>());
        let worst = self.costs.iter().map(|[part, whole]| part / whole).fold(0.0, f64::max);
        text + &format!(
            "model, features and forecasts: {:.2} % of the learned runs, {:.2} % of one at most\n",
            100.0 * forecasting / total,
            100.0 * worst
        )
    }
}

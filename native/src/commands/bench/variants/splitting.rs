//! Parallel SAT against one thread, and the structural score against random splitting.

use std::num::NonZeroUsize;

use fastlec::{Checker, Miter, Options};
use fastlec_sat::{Sat, cubes};

use super::{Experiment, cell, time};

pub struct Splitting {
    options: Options,
    limit: f64,
    /// For each miter, the seconds on one thread, with structural splitting and with random.
    rows: Vec<[f64; 3]>,
}

impl Splitting {
    pub fn new(options: &Options, limit: f64) -> Splitting {
        let mut options = options.clone();
        (options.engines, options.no_sweep) = (vec!["sat".to_owned()], true);
        Splitting { options, limit, rows: Vec::new() }
    }
}

impl Experiment for Splitting {
    fn heading(&self) -> &'static [&'static str] {
        &["one thread", "structural", "random"]
    }

    fn measure(&mut self, miter: &Miter) -> anyhow::Result<Vec<String>> {
        let mut alone = self.options.clone();
        alone.threads = Some(NonZeroUsize::MIN);
        let shared = || Checker::new(self.options.clone());
        let random = Sat::default().with_splitting(cubes::Splitting::Random);
        let row = [
            time(Checker::new(alone), miter)?,
            time(shared(), miter)?,
            time(shared().engine(random), miter)?,
        ];
        self.rows.push(row.map(|seconds| seconds.unwrap_or(self.limit)));
        Ok(row.map(cell).into())
    }

    fn summary(&self) -> String {
        let speedup = |column: usize| {
            let logarithms = self.rows.iter().map(|row| (row[0] / row[column]).ln());
            (logarithms.sum::<f64>() / self.rows.len() as f64).exp()
        };
        format!(
            "speed-up over one thread in geometric mean, a failure counted as the limit: \
             structural {:.2}, random {:.2}\n",
            speedup(1),
            speedup(2)
        )
    }
}

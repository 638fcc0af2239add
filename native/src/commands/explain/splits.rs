//! What splitting an obligation really gains, beside what the structural score expects.

use std::collections::HashMap;
use std::io::Write;

use anyhow::{Context, ensure};
use cpu_time::ThreadTime;
use fastlec_core::{Lit, Node, Obligation, Stop};
use fastlec_sat::Sat;
use fastlec_sat::cubes::{CubeOutcome, Partitioner, replay};
use serde::Serialize;

use super::account::figure;
use super::circuit::{self, Layer};

/// The options of `--splits`.
#[derive(clap::Args)]
#[group(id = "split-options")]
#[command(next_help_heading = "Splits")]
pub struct Settings {
    /// With --splits: run the check, and study this obligation of it in place of the whole miter
    #[arg(long, value_name = "ID", requires = "splits")]
    pub obligation: Option<u64>,
    /// With --splits: the variables to measure, half of them the best and half spread over the rest
    #[arg(long, value_name = "N", default_value_t = 8, requires = "splits")]
    candidates: usize,
    /// With --splits: the seconds that SAT may take for the unsplit obligation
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0, requires = "splits")]
    cap: f64,
    /// With --splits: simulate these numbers of workers, from measured times of cubes
    #[arg(long, value_name = "N,N", value_delimiter = ',', requires = "splits")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    workers: Vec<u16>,
}

/// Times are CPU seconds of one thread.
#[derive(Serialize)]
pub struct Study {
    obligation: Option<u64>,
    unsplit_seconds: f64,
    candidates: Vec<Candidate>,
    simulated: Vec<Simulation>,
    #[serde(skip)]
    partitioner: Partitioner,
}

#[derive(Serialize)]
struct Candidate {
    node: Node,
    rank: usize,
    score: f64,
    /// With the node true, and false. Infinite, which JSON shows as null, past the limit.
    seconds: [f64; 2],
    /// What two threads gain by taking a half each.
    speedup: f64,
}

#[derive(Serialize)]
struct Simulation {
    workers: u16,
    seconds: f64,
    speedup: f64,
}

/// The seconds of a cube and whether it holds a counterexample; `None` if the effort runs out.
fn measure(partitioner: &Partitioner, cube: &[Lit], effort: f64) -> Option<(f64, bool)> {
    let start = ThreadTime::now();
    let run = partitioner.job(cube).map(|job| job.run(effort, &Stop::default()).0);
    let seconds = start.elapsed().as_secs_f64().max(1e-6);
    (run != Some(CubeOutcome::Unknown))
        .then_some((seconds, matches!(run, Some(CubeOutcome::Satisfiable(_)))))
}

fn subject(obligation: Option<u64>) -> String {
    obligation.map_or("the miter".to_owned(), |id| format!("obligation {id}"))
}

impl Settings {
    pub fn check(&self) -> anyhow::Result<()> {
        ensure!(self.cap > 0.0, "--cap must be above 0, not {}", self.cap);
        Ok(())
    }
}

impl Study {
    pub fn of(obligation: &Obligation, settings: &Settings, seed: u64) -> anyhow::Result<Study> {
        let (id, subject) = (settings.obligation, subject(settings.obligation));
        let partitioner = Sat::default().partitioner(obligation, seed);
        let (unsplit, differs) = measure(&partitioner, &[], settings.cap).with_context(|| {
            format!(
                "SAT does not settle {subject} within {} s\n  help: raise --cap, or choose \
                 a smaller part with --obligation",
                settings.cap
            )
        })?;
        ensure!(
            !differs,
            "{subject} has a counterexample, so its times are a matter of luck\n  \
             help: choose a part that holds with --obligation"
        );
        let mut known = HashMap::from([(Vec::new(), unsplit)]);
        // A cube that takes far longer than the whole is of no interest.
        let limit = 3.0 * unsplit + 0.01;
        let mut seconds = |cube: &[Lit]| {
            let measured = || measure(&partitioner, cube, limit).map_or(f64::INFINITY, |run| run.0);
            *known.entry(cube.to_vec()).or_insert_with(measured)
        };

        let scored = partitioner.candidates(&[]);
        let candidates = ranks(scored.len(), settings.candidates).map(|rank| {
            let (node, score) = scored[rank];
            let seconds = [seconds(&[node.lit()]), seconds(&[!node.lit()])];
            let speedup = unsplit / seconds[0].max(seconds[1]);
            Candidate { node, rank: rank + 1, score, seconds, speedup }
        });
        let candidates = candidates.collect();
        let simulated = settings.workers.iter().map(|&workers| {
            let seconds = replay(&partitioner, workers.into(), &mut seconds);
            Simulation { workers, seconds, speedup: unsplit / seconds }
        });
        let simulated = simulated.collect();
        Ok(Study { obligation: id, unsplit_seconds: unsplit, candidates, simulated, partitioner })
    }

    pub fn write_text(&self, out: &mut impl Write) -> std::io::Result<()> {
        let (subject, unsplit) = (subject(self.obligation), figure(self.unsplit_seconds));
        writeln!(out, "splits of {subject}, which takes SAT {unsplit} s unsplit")?;
        writeln!(out, "    node   rank    score   true (s)  false (s)   speed-up")?;
        for &Candidate { node, rank, score, seconds: [high, low], speedup } in &self.candidates {
            let [score, high, low, speedup] = [score, high, low, speedup].map(figure);
            let node = format!("{node:?}");
            writeln!(out, "{node:>8} {rank:>6} {score:>8} {high:>10} {low:>10} {speedup:>10}")?;
        }
        for &Simulation { workers, seconds, speedup } in &self.simulated {
            let [seconds, speedup] = [seconds, speedup].map(figure);
            writeln!(out, "simulated on {workers} workers: {seconds} s, speed-up {speedup}")?;
        }
        Ok(())
    }

    pub fn draw(&self) -> anyhow::Result<String> {
        let values = self.candidates.iter().map(|one| (one.node, one.speedup)).collect();
        let measured = Layer { title: "Measured speed-up", values, is_labelled: true };
        circuit::draw(self.partitioner.xag(), &[scores(&self.partitioner), measured])
    }
}

/// The picture of an obligation's structural scores alone.
pub fn draw_scores(obligation: &Obligation) -> anyhow::Result<String> {
    let partitioner = Sat::default().partitioner(obligation, 0);
    circuit::draw(partitioner.xag(), &[scores(&partitioner)])
}

fn scores(partitioner: &Partitioner) -> Layer {
    Layer { title: "Structural score", values: partitioner.candidates(&[]), is_labelled: false }
}

/// `count` of the first `total` ranks: the best half, and the others evenly down to the last.
fn ranks(total: usize, count: usize) -> impl Iterator<Item = usize> {
    let count = count.min(total);
    let (best, spread) = (count.div_ceil(2), count / 2);
    (0..best).chain((1..=spread).map(move |step| best - 1 + step * (total - best) / spread))
}

//! Running the engines of a plan side by side, until every pair has an answer from one of them.

use std::sync::{Arc, Mutex, PoisonError};

use super::Plan;
use crate::engine::{Answer, Engine, Family, Job, Reason, Registry};

/// The best answer to one pair, and who gave it.
#[derive(Clone, Debug)]
pub struct Settlement {
    /// The answer. A counterexample has been replayed on the obligation.
    pub answer: Answer,
    /// The engine that settled the pair, if one did.
    pub engine: Option<String>,
}

/// Runs `job` on each engine that has threads in `plan`. The first to finish the job cancels the
/// others. A plan of one engine runs in place.
pub async fn race(registry: &Registry, plan: &Plan, job: &Job) -> Vec<Settlement> {
    let stop = job.stop.child();
    let mut racers: Vec<(Arc<dyn Engine>, Job)> = Vec::new();
    for share in plan.shares.iter().filter(|share| share.threads > 0) {
        let engines = registry.engines().iter();
        for engine in engines.filter(|engine| engine.name() == share.engine) {
            let mut job = job.clone();
            (job.threads, job.stop) = (share.threads, stop.clone());
            racers.push((engine.clone(), job));
        }
    }
    let open = Settlement { answer: Answer::GaveUp(Reason::Unsuited), engine: None };
    let board = Arc::new(Mutex::new(vec![open; job.obligation.pairs.len()]));

    // A device may have to be awaited on this thread, so it is the racer that stays here.
    racers.sort_by_key(|(engine, _)| engine.family() == Family::Device);
    let local = racers.pop();
    let mut finishes = Vec::new();
    for (engine, job) in racers {
        let (finished, finish) = futures_channel::oneshot::channel::<()>();
        let board = board.clone();
        rayon::spawn(move || {
            pollster::block_on(run(&*engine, &job, &board));
            drop(finished);
        });
        finishes.push(finish);
    }
    if let Some((engine, job)) = local {
        run(&*engine, &job, &board).await;
    }
    for finish in finishes {
        // Dropping the sender is the signal.
        let _ = finish.await;
    }
    std::mem::take(&mut board.lock().unwrap_or_else(PoisonError::into_inner))
}

async fn run(engine: &dyn Engine, job: &Job, board: &Mutex<Vec<Settlement>>) {
    let mut answers = engine.solve(job).await;
    if answers.len() != job.obligation.pairs.len() {
        answers = job.give_up(Reason::Fault);
    }
    for (answer, &pair) in answers.iter_mut().zip(&job.obligation.pairs) {
        if matches!(answer, Answer::Refuted(at) if !job.obligation.is_counterexample(pair, at)) {
            *answer = Answer::GaveUp(Reason::Fault);
        }
    }
    let mut board = board.lock().unwrap_or_else(PoisonError::into_inner);
    for (best, answer) in board.iter_mut().zip(answers) {
        if rank(&answer) > rank(&best.answer) {
            let engine = answer.is_settled().then(|| engine.name().to_owned());
            *best = Settlement { answer, engine };
        }
    }
    let is_refuted = |best: &Settlement| matches!(best.answer, Answer::Refuted(_));
    if board.iter().all(|best| best.answer.is_settled())
        || job.first_refutation_ends && board.iter().any(is_refuted)
    {
        job.stop.request();
    }
}

/// A replayed counterexample outranks a proof, and a pair is worth retrying if any engine says so.
fn rank(answer: &Answer) -> u8 {
    match answer {
        Answer::Refuted(_) => 5,
        Answer::Proved => 4,
        Answer::GaveUp(Reason::Effort) => 3,
        Answer::GaveUp(Reason::Stopped) => 2,
        Answer::GaveUp(Reason::Memory | Reason::Fault) => 1,
        Answer::GaveUp(Reason::Unsuited) => 0,
    }
}

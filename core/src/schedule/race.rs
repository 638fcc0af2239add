//! Running the engines of a plan, until every pair has an answer from one of them.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Plan, Run};
use crate::engine::{Answer, Engine, Family, Job, Meter, Obligation, Reason, Registry};
use crate::threads;
use crate::xag::{ConeWalker, Lit, Node};

/// The best answer to one pair, and who gave it.
#[derive(Clone, Debug)]
pub struct Settlement {
    /// The answer. A counterexample has been replayed on the obligation.
    pub answer: Answer,
    /// The engine that settled the pair, if one did.
    pub engine: Option<String>,
}

impl Settlement {
    fn open(reason: Reason) -> Settlement {
        Settlement { answer: Answer::GaveUp(reason), engine: None }
    }

    fn improve(&mut self, answer: Answer, engine: Option<String>) {
        if rank(&answer) > rank(&self.answer) {
            *self = Settlement { answer, engine };
        }
    }
}

/// Runs the turns of `plan` until the job is done. Within a turn, the first engine to finish the
/// job cancels the others, and a lone engine runs in place. The job is charged for the longest run
/// of each turn.
pub async fn race(registry: &Registry, plan: &Plan, job: &Job) -> Vec<Settlement> {
    let mut turns = plan.turns_or_shares();
    // While some engine has not had its turn, a larger cutoff might settle any pair.
    let is_planned = |engine| turns.iter().flatten().any(|run| &run.engine == engine);
    let sat_out = plan.shares.iter().any(|share| !is_planned(&share.engine));
    let reason = if sat_out { Reason::Effort } else { Reason::Unsuited };
    let mut best = vec![Settlement::open(reason); job.obligation.pairs.len()];

    turns.reverse();
    while !is_done(&best, job)
        && let Some(turn) = turns.pop()
    {
        let open: Vec<usize> =
            (0..best.len()).filter(|&at| !best[at].answer.is_settled()).collect();
        let remainder = Remainder::of(job, &open);
        let Board { settlements, exhausted, seconds } =
            run_turn(registry, &turn, &remainder.job).await;
        job.meter.charge(seconds);
        for (&at, settlement) in open.iter().zip(settlements) {
            best[at].improve(remainder.lift(settlement.answer), settlement.engine);
        }
        if job.stop.is_requested() {
            for pair in best.iter_mut().filter(|pair| !pair.answer.is_settled()) {
                *pair = Settlement::open(Reason::Stopped);
            }
            break;
        }
        retire(&mut turns, &exhausted);
    }
    best
}

/// Takes engines that no effort would help out of the coming turns, which are listed last first.
/// If one engine remains, it has nobody to make way for and goes straight to its longest turn.
fn retire(turns: &mut Vec<Vec<Run>>, exhausted: &[String]) {
    turns.iter_mut().for_each(|turn| turn.retain(|run| !exhausted.contains(&run.engine)));
    turns.retain(|turn| !turn.is_empty());
    if turns.iter().flatten().all(|run| run.engine == turns[0][0].engine) {
        turns.truncate(1);
    }
}

/// The job cut down to its open pairs.
struct Remainder {
    job: Job,
    /// Unless it is the whole job: the input behind each of its inputs, and how many there were.
    origin: Option<(Vec<Node>, usize)>,
}

impl Remainder {
    fn of(whole: &Job, open: &[usize]) -> Remainder {
        let (mut job, Obligation { xag, pairs, .. }) = (whole.clone(), &*whole.obligation);
        if open.len() == pairs.len() {
            return Remainder { job, origin: None };
        }
        let roots: Vec<Lit> = open.iter().flat_map(|&at| pairs[at].sides()).collect();
        let mut walker = ConeWalker::default();
        let cone = walker.extract(xag, &roots, |_| false);
        let (leaves, operators) = (cone.leaves.clone(), &whole.obligation.operators);
        job.obligation =
            Arc::new(Obligation::with_operators(cone, (xag, &roots), operators, Some, &mut walker));
        // It would speak of the nodes of another graph.
        job.evidence = None;
        Remainder { job, origin: Some((leaves, xag.num_inputs())) }
    }

    fn lift(&self, answer: Answer) -> Answer {
        let (Answer::Refuted(values), Some((leaves, inputs))) = (&answer, &self.origin) else {
            return answer;
        };
        let mut assignment = vec![false; *inputs];
        for (leaf, &value) in leaves.iter().zip(values) {
            assignment[leaf.index() - 1] = value;
        }
        Answer::Refuted(assignment)
    }
}

/// What the engines of one turn have reported so far.
#[derive(Default)]
struct Board {
    settlements: Vec<Settlement>,
    /// The engines that gave up for another reason than effort.
    exhausted: Vec<String>,
    /// The most nominal seconds that one of them spent.
    seconds: f64,
}

async fn run_turn(registry: &Registry, turn: &[Run], job: &Job) -> Board {
    let stop = job.stop.child();
    let mut racers: Vec<(Arc<dyn Engine>, Job)> = Vec::new();
    for run in turn {
        for engine in registry.engines().iter().filter(|engine| engine.name() == run.engine) {
            let mut job = job.clone();
            (job.threads, job.stop, job.meter) = (run.threads, stop.clone(), Meter::default());
            job.effort = run.effort.unwrap_or(job.effort);
            racers.push((engine.clone(), job));
        }
    }
    let settlements = vec![Settlement::open(Reason::Unsuited); job.obligation.pairs.len()];
    let board = Arc::new(Mutex::new(Board { settlements, ..Board::default() }));

    // A device may have to be awaited on this thread, so it is the racer that stays here.
    racers.sort_by_key(|(engine, _)| engine.family() == Family::Device);
    let local = racers.pop();
    let mut finishes = Vec::new();
    for (engine, job) in racers {
        let board = board.clone();
        finishes.push(threads::spawn(move || pollster::block_on(run(&*engine, &job, &board))));
    }
    if let Some((engine, job)) = local {
        run(&*engine, &job, &board).await;
    }
    for finish in finishes {
        finish.await;
    }
    std::mem::take(&mut board.lock().unwrap_or_else(PoisonError::into_inner))
}

async fn run(engine: &dyn Engine, job: &Job, board: &Mutex<Board>) {
    let mut answers = engine.solve(job).await;
    if answers.len() != job.obligation.pairs.len() {
        answers = job.give_up(Reason::Fault);
    }
    for (answer, &pair) in answers.iter_mut().zip(&job.obligation.pairs) {
        if matches!(answer, Answer::Refuted(at) if !job.obligation.is_counterexample(pair, at)) {
            *answer = Answer::GaveUp(Reason::Fault);
        }
    }
    let seconds = job.meter.reading().unwrap_or_else(|| presumed_seconds(engine, job, &answers));
    let mut board = board.lock().unwrap_or_else(PoisonError::into_inner);
    board.seconds = board.seconds.max(seconds);
    if !answers.contains(&Answer::GaveUp(Reason::Effort)) {
        board.exhausted.push(engine.name().to_owned());
    }
    for (best, answer) in board.settlements.iter_mut().zip(answers) {
        let engine = answer.is_settled().then(|| engine.name().to_owned());
        best.improve(answer, engine);
    }
    if is_done(&board.settlements, job) {
        job.stop.request();
    }
}

/// What an engine that keeps no count is taken to have spent: all of its effort if that ran out,
/// and otherwise its estimate.
fn presumed_seconds(engine: &dyn Engine, job: &Job, answers: &[Answer]) -> f64 {
    if answers.contains(&Answer::GaveUp(Reason::Effort)) && job.effort.is_finite() {
        return job.effort;
    }
    let estimate = engine.estimate(&job.obligation).filter(|seconds| seconds.is_finite());
    (estimate.unwrap_or_default() / job.threads as f64).min(job.effort).max(0.0)
}

fn is_done(settlements: &[Settlement], job: &Job) -> bool {
    let is_refuted = |best: &Settlement| matches!(best.answer, Answer::Refuted(_));
    settlements.iter().all(|best| best.answer.is_settled())
        || job.first_refutation_ends && settlements.iter().any(is_refuted)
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

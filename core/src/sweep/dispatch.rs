//! Handing pairs to the engines as obligations, and taking their answers back.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::counterexamples::Counterexamples;
use super::patterns::Block;
use super::reduced::Merge;
use super::state::Sweep;
use super::steps::Progress;
use crate::engine::{Answer, Family, Job, Obligation, Pair, Reason, Registry};
use crate::event::Event;
use crate::schedule::{Plan, Resources, Settlement, race};
use crate::threads::fan_out;
use crate::xag::{Cone, Lit, Node, Xag};

/// Pairs of the miter, and the obligation cut out for them.
pub(super) struct Request {
    /// For each pair of the obligation, the pair that it stands for. One that is settled already
    /// has two equal sides.
    pub pairs: Vec<Pair>,
    pub obligation: Arc<Obligation>,
    /// The node of the miter behind each input of the obligation.
    pub leaves: Vec<Node>,
}

impl Request {
    /// The request for the whole cone of `pairs`.
    pub fn new(sweep: &mut Sweep<'_>, pairs: Vec<Pair>) -> Request {
        let roots: Vec<Lit> = pairs.iter().flat_map(|pair| pair.sides()).collect();
        let cone = sweep.walker.extract(&sweep.miter.xag, &roots, |_| false);
        Request::in_window(sweep, cone, pairs)
    }

    pub fn for_goals(sweep: &mut Sweep<'_>) -> Request {
        Request::new(sweep, sweep.miter.goal_pairs())
    }

    /// The request for a part of the miter that was cut out for `pairs`.
    pub fn in_window(sweep: &mut Sweep<'_>, cone: Cone, pairs: Vec<Pair>) -> Request {
        let roots: Vec<Lit> = pairs.iter().flat_map(|pair| pair.sides()).collect();
        let (leaves, miter) = (cone.leaves.clone(), &sweep.miter);
        let obligation = Obligation::with_operators(
            cone,
            (&miter.xag, &roots),
            &sweep.ledger.original.operators,
            |bit| miter.image_of(bit),
            &mut sweep.walker,
        );
        Request { pairs, obligation: Arc::new(obligation), leaves }
    }

    /// Whether a leaf is a gate. The obligation then sees values that the circuit may never
    /// produce, so it can prove a pair but not refute one.
    pub fn is_abstract(&self, miter: &Xag) -> bool {
        self.leaves.iter().any(|&leaf| miter.is_gate(leaf))
    }
}

/// A request with its engines and its effort.
pub(super) struct Order {
    pub request: Request,
    pub plan: Plan,
    pub job: Job,
}

impl Order {
    pub fn new(sweep: &mut Sweep<'_>, request: Request, plan: Plan, effort: f64) -> Order {
        let mut job = Job::new(request.obligation.clone());
        (job.effort, job.seed, job.stop) = (effort, sweep.rng.u64(..), sweep.stop.clone());
        let is_settled = |&at: &usize| request.pairs[at].0 == request.pairs[at].1;
        job.settled = (0..request.pairs.len()).filter(is_settled).collect();
        Order { request, plan, job }
    }

    /// An order for which the scheduler shares the resources among `engines`.
    pub fn scheduled(
        sweep: &mut Sweep<'_>,
        request: Request,
        engines: &Registry,
        resources: Resources,
    ) -> Order {
        let plan = sweep.host.scheduler.plan(&request.obligation, engines, resources);
        Order::new(sweep, request, plan, resources.cutoff)
    }

    fn announce(&self, sweep: &Sweep<'_>, id: u64) {
        let Request { pairs, obligation, .. } = &self.request;
        let open = pairs.iter().filter(|pair| pair.0 != pair.1);
        sweep.host.emit(|| Event::ObligationSent {
            id,
            pairs: open.map(|&pair| sweep.miter.origins_of(pair)).collect(),
            inputs: obligation.xag.num_inputs(),
            gates: obligation.xag.num_gates(),
            plan: self.plan.clone(),
            at: (sweep.host.clock)(),
        });
    }
}

/// Answers that have not been applied to the miter yet. Merging numbers its nodes anew, so a step
/// gathers the answers to all of its requests first.
#[derive(Default)]
pub(super) struct Pending {
    pub merges: Vec<Merge>,
    /// Counterexamples, each as the true literals of the inputs that it fixes.
    cubes: Vec<Vec<Lit>>,
}

impl Pending {
    /// Runs one order on all of its threads, or several of one thread each side by side. The
    /// current step is charged what the engines spend.
    pub async fn send(&mut self, sweep: &mut Sweep<'_>, orders: &[Order]) -> Vec<Progress> {
        let ids = sweep.ledger.statistics.obligations..;
        sweep.ledger.statistics.obligations += orders.len() as u64;
        ids.clone().zip(orders).for_each(|(id, order)| order.announce(sweep, id));
        let (registry, clock) = (&sweep.host.registry, &sweep.host.clock);
        let run = async |order: &Order| (race(registry, &order.plan, &order.job).await, clock());
        let results = match orders {
            [] => Vec::new(),
            [only] => vec![run(only).await],
            _ => fan_out(orders.len(), |thread| pollster::block_on(run(&orders[thread]))),
        };
        let mut outcomes = Vec::new();
        for ((id, order), (settlements, at)) in ids.zip(orders).zip(results) {
            sweep.host.emit(|| ending(id, &settlements, at));
            log_provers(sweep, &order.request, &settlements);
            let progress = self.collect(sweep, &order.request, settlements);
            let seconds = order.job.meter.reading().unwrap_or_default() / orders.len() as f64;
            match progress {
                Progress::Made => sweep.budget.charge_success(seconds),
                _ => sweep.budget.charge_failure(seconds),
            }
            outcomes.push(progress);
        }
        outcomes
    }

    fn collect(
        &mut self,
        Sweep { miter, ledger, .. }: &mut Sweep<'_>,
        request: &Request,
        settlements: Vec<Settlement>,
    ) -> Progress {
        let mut progress = Progress::Stuck;
        let is_abstract = request.is_abstract(&miter.xag);
        for (&pair, Settlement { answer, engine }) in request.pairs.iter().zip(settlements) {
            ledger.has_lacked_memory |= answer == Answer::GaveUp(Reason::Memory);
            progress = progress.max(match answer {
                Answer::Proved | Answer::Refuted(_) if pair.0 == pair.1 => Progress::Stuck,
                Answer::Refuted(_) if is_abstract => Progress::Stuck,
                // Only a faulty engine proves a node equal to its complement, or two inputs equal.
                // No merge can act on that, so it would be asked again for ever.
                Answer::Proved if pair.0 == !pair.1 || !miter.xag.is_gate(Merge::of(pair).node) => {
                    Progress::Stuck
                }
                Answer::Proved => {
                    let merge = Merge::of(pair);
                    ledger.note_merge(miter, merge, &engine.unwrap_or_default());
                    self.merges.push(merge);
                    Progress::Made
                }
                Answer::Refuted(values) => {
                    ledger.note_refinement(miter, pair);
                    let cube =
                        request.leaves.iter().zip(values).map(|(leaf, value)| leaf.lit() ^ !value);
                    self.cubes.push(cube.collect());
                    Progress::Made
                }
                Answer::GaveUp(Reason::Effort | Reason::Stopped) => Progress::NeedsEffort,
                Answer::GaveUp(_) => Progress::Stuck,
            });
        }
        progress
    }

    /// Refines the classes by the counterexamples so far. The nodes keep their numbers.
    pub fn refine(&mut self, sweep: &mut Sweep<'_>) {
        let inputs = sweep.miter.xag.num_inputs();
        self.cubes.sort_unstable();
        self.cubes.dedup();
        while !self.cubes.is_empty() && !sweep.ledger.has_verdict() {
            let mut counterexamples = Counterexamples::new(inputs, &mut sweep.rng);
            while !counterexamples.is_full()
                && let Some(cube) = self.cubes.pop()
            {
                counterexamples.add(&cube);
            }
            let mut blocks = vec![Block::default(); sweep.miter.xag.num_nodes()];
            counterexamples.drain_into(&mut blocks[1..=inputs], &mut sweep.rng);
            let witnesses = sweep.miter.absorb(&mut blocks);
            sweep.book_witnesses(&witnesses);
        }
    }

    /// Refines the classes, and makes the merges.
    pub fn apply(mut self, sweep: &mut Sweep<'_>) {
        self.refine(sweep);
        sweep.make_merges(&self.merges);
    }
}

fn log_provers(sweep: &mut Sweep<'_>, request: &Request, settlements: &[Settlement]) {
    let mut enumerated = Vec::new();
    for (&pair, Settlement { answer, engine }) in request.pairs.iter().zip(settlements) {
        if let (Answer::Proved, Some(engine)) = (answer, engine)
            && let Some((pair, Family::Enumeration)) =
                sweep.log_prover(Merge::of(pair), engine, (0, 0))
        {
            enumerated.push(pair);
        }
    }
    if let Some(log) = sweep.log.as_mut().filter(|_| enumerated.len() > 1) {
        log.current.enumerated.push(enumerated);
    }
}

fn ending(id: u64, settlements: &[Settlement], at: f64) -> Event {
    let mut wins: BTreeMap<&String, usize> = BTreeMap::new();
    for engine in settlements.iter().filter_map(|settlement| settlement.engine.as_ref()) {
        *wins.entry(engine).or_default() += 1;
    }
    let proved =
        settlements.iter().filter(|settlement| settlement.answer == Answer::Proved).count();
    Event::ObligationEnded {
        id,
        refuted: wins.values().sum::<usize>() - proved,
        winner: wins.into_iter().max_by_key(|&(_, count)| count).map(|(name, _)| name.clone()),
        proved,
        at,
    }
}

//! Handing pairs to the engines as obligations, and taking their answers back.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::counterexamples::Counterexamples;
use super::patterns::Block;
use super::reduced::Merge;
use super::{Progress, Sweep};
use crate::engine::{Answer, Family, Job, Obligation, Pair, Reason, Registry};
use crate::event::Event;
use crate::host::fan_out;
use crate::schedule::{Plan, Resources, Settlement, race};
use crate::xag::{Cone, Lit, Node, Xag};

/// Pairs of the miter, and the obligation cut out for them.
pub(super) struct Request {
    /// For each pair of the obligation, the pair that it stands for. One that is settled already
    /// has two equal sides.
    pub(super) pairs: Vec<Pair>,
    pub(super) obligation: Arc<Obligation>,
    /// The node of the miter behind each input of the obligation. If one is a gate, the
    /// obligation sees values that the circuit may never produce, and cannot refute anything.
    pub(super) leaves: Vec<Node>,
}

impl Request {
    pub(super) fn is_abstract(&self, miter: &Xag) -> bool {
        self.leaves.iter().any(|&leaf| miter.is_gate(leaf))
    }
}

/// A request with its engines and its budget.
pub(super) struct Order {
    pub(super) request: Request,
    pub(super) plan: Plan,
    pub(super) job: Job,
}

/// What the engines found, not yet applied to the miter.
#[derive(Default)]
pub(super) struct Harvest {
    pub(super) merges: Vec<Merge>,
    cubes: Vec<Vec<Lit>>,
}

impl Sweep<'_> {
    pub(super) fn request(&mut self, pairs: Vec<Pair>) -> Request {
        let roots: Vec<Lit> = pairs.iter().flat_map(|pair| pair.sides()).collect();
        let cone = self.walker.extract(&self.miter.xag, &roots, |_| false);
        self.request_in(cone, pairs)
    }

    /// The request for a cone of the miter that was cut out for `pairs`.
    pub(super) fn request_in(&mut self, cone: Cone, pairs: Vec<Pair>) -> Request {
        let roots: Vec<Lit> = pairs.iter().flat_map(|pair| pair.sides()).collect();
        let (leaves, miter, operators) =
            (cone.leaves.clone(), &self.miter, &self.original.operators);
        let image = |bit| miter.image_of(bit);
        let obligation = Obligation::with_operators(
            cone,
            (&miter.xag, &roots),
            operators,
            image,
            &mut self.walker,
        );
        Request { pairs, obligation: Arc::new(obligation), leaves }
    }

    /// Has the scheduler share the resources among `engines`.
    pub(super) fn schedule(
        &mut self,
        request: Request,
        engines: &Registry,
        resources: Resources,
    ) -> Order {
        let plan = self.host.scheduler.plan(&request.obligation, engines, resources);
        self.order(request, plan, resources.cutoff)
    }

    pub(super) fn order(&mut self, request: Request, plan: Plan, effort: f64) -> Order {
        let mut job = Job::new(request.obligation.clone());
        (job.effort, job.seed, job.stop) = (effort, self.rng.u64(..), self.stop.clone());
        job.settled = (0..request.pairs.len())
            .filter(|&i| request.pairs[i].0 == request.pairs[i].1)
            .collect();
        Order { request, plan, job }
    }

    /// Runs one order on all of its threads, or several of one thread each side by side.
    pub(super) async fn send(&mut self, orders: &[Order], harvest: &mut Harvest) -> Vec<Progress> {
        let first_id = self.ledger.statistics.obligations;
        self.ledger.statistics.obligations += orders.len() as u64;
        for (id, Order { request, plan, .. }) in (first_id..).zip(orders) {
            let origin = |&pair: &Pair| self.miter.origins_of(pair);
            self.host.emit(|| Event::ObligationSent {
                id,
                pairs: request.pairs.iter().filter(|pair| pair.0 != pair.1).map(origin).collect(),
                inputs: request.obligation.xag.num_inputs(),
                gates: request.obligation.xag.num_gates(),
                plan: plan.clone(),
                at: (self.host.clock)(),
            });
        }
        let (registry, clock) = (&self.host.registry, &self.host.clock);
        let run = async |order: &Order| (race(registry, &order.plan, &order.job).await, clock());
        let results = match orders {
            [] => Vec::new(),
            [only] => vec![run(only).await],
            _ => fan_out(orders.len(), |lane| pollster::block_on(run(&orders[lane]))),
        };
        ((first_id..).zip(orders).zip(results))
            .map(|((id, order), (settlements, at))| {
                self.host.emit(|| ending(id, &settlements, at));
                self.note_provers(&order.request, &settlements);
                self.collect(&order.request, settlements, harvest)
            })
            .collect()
    }

    fn note_provers(&mut self, request: &Request, settlements: &[Settlement]) {
        let mut enumerated = Vec::new();
        for (&pair, Settlement { answer, engine }) in request.pairs.iter().zip(settlements) {
            if let (Answer::Proved, Some(engine)) = (answer, engine)
                && let Some((pair, Family::Enumeration)) = self.note_prover(Merge::of(pair), engine)
            {
                enumerated.push(pair);
            }
        }
        if let Some(trail) = self.trail.as_mut().filter(|_| enumerated.len() > 1) {
            trail.current.enumerated.push(enumerated);
        }
    }

    /// Tells the trail, if there is one, who proved a merge. Returns what it was told.
    pub(super) fn note_prover(&mut self, merge: Merge, engine: &str) -> Option<(Pair, Family)> {
        let trail = self.trail.as_mut()?;
        let engine = self.host.registry.engines().iter().find(|known| known.name() == engine)?;
        let family = match engine.family() {
            Family::Device => Family::Enumeration,
            family => family,
        };
        let pair = self.miter.origins_of(merge.pair());
        trail.current.provers.insert(pair, family);
        Some((pair, family))
    }

    fn collect(
        &mut self,
        request: &Request,
        settlements: Vec<Settlement>,
        harvest: &mut Harvest,
    ) -> Progress {
        let mut progress = Progress::Stuck;
        let is_abstract = request.is_abstract(&self.miter.xag);
        for (&pair, Settlement { answer, engine }) in request.pairs.iter().zip(settlements) {
            self.has_lacked_memory |= answer == Answer::GaveUp(Reason::Memory);
            progress = progress.max(match answer {
                Answer::Proved | Answer::Refuted(_) if pair.0 == pair.1 => Progress::Stuck,
                Answer::Refuted(_) if is_abstract => Progress::Stuck,
                // No merge can make these equal, so a faulty engine would be asked for ever.
                Answer::Proved
                    if pair.0 == !pair.1 || !self.miter.xag.is_gate(Merge::of(pair).node) =>
                {
                    Progress::Stuck
                }
                Answer::Proved => {
                    let merge = Merge::of(pair);
                    self.ledger.note_merge(&self.miter, merge, &engine.unwrap_or_default());
                    harvest.merges.push(merge);
                    Progress::Made
                }
                Answer::Refuted(values) => {
                    self.ledger.note_refinement(&self.miter, pair);
                    let cube =
                        request.leaves.iter().zip(values).map(|(leaf, value)| leaf.lit() ^ !value);
                    harvest.cubes.push(cube.collect());
                    Progress::Made
                }
                Answer::GaveUp(Reason::Effort | Reason::Stopped) => Progress::NeedsEffort,
                Answer::GaveUp(_) => Progress::Stuck,
            });
        }
        progress
    }

    /// Refines the classes by the counterexamples harvested so far.
    pub(super) fn refine(&mut self, harvest: &mut Harvest) {
        let inputs = self.miter.xag.num_inputs();
        harvest.cubes.sort_unstable();
        harvest.cubes.dedup();
        while !harvest.cubes.is_empty() && !self.ledger.has_verdict() {
            let mut counterexamples = Counterexamples::new(inputs, &mut self.rng);
            while !counterexamples.is_full()
                && let Some(cube) = harvest.cubes.pop()
            {
                counterexamples.add(&cube);
            }
            let mut blocks = vec![Block::default(); self.miter.xag.num_nodes()];
            counterexamples.drain_into(&mut blocks[1..=inputs], &mut self.rng);
            let witnesses = self.miter.absorb(&mut blocks);
            self.book_witnesses(&witnesses);
        }
    }

    pub(super) fn apply(&mut self, mut harvest: Harvest) {
        self.refine(&mut harvest);
        self.make_merges(&harvest.merges);
    }

    pub(super) fn make_merges(&mut self, merges: &[Merge]) {
        if !merges.is_empty() {
            if let Some(trail) = &mut self.trail {
                trail.end_stage(merges.iter().map(|m| self.miter.origins_of(m.pair())).collect());
            }
            self.miter.merge(merges);
            self.ledger.note_open_goals(&mut self.miter.goals);
        }
    }

    /// Hands all open outputs to the engines as one obligation.
    pub(super) async fn send_whole_miter(&mut self) {
        let mut cutoff = self.options.timeout.unwrap_or(f64::INFINITY);
        while !self.is_over() {
            let request = self.request(self.miter.goals.iter().map(|goal| goal.pair).collect());
            let resources = Resources { threads: self.host.threads, cutoff, attempt: self.attempt };
            let mut order = self.schedule(request, &self.host.registry, resources);
            order.job.first_refutation_ends = !self.options.all_outputs;
            let mut harvest = Harvest::default();
            let progress = self.send(&[order], &mut harvest).await;
            self.apply(harvest);
            if progress[0] == Progress::Stuck {
                break;
            }
            cutoff *= 4.0;
            self.attempt += 1;
        }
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

//! Groups: all pairs over one small support are settled together, by trying every input.
//!
//! Exact simulation takes time that is known in advance, and the same for one pair as for all the
//! pairs over those inputs. It beats search on logic that is dense in XORs. The engine is that of
//! the FastLEC paper, which gives it one pair at a time.

use rustc_hash::FxHashMap;

use super::{Progress, Step};
use crate::engine::{Family, Obligation, Pair};
use crate::host::Host;
use crate::schedule::Resources;
use crate::schedule::allocation::EASY;
use crate::sweep::Parameters;
use crate::sweep::budget::Terms;
use crate::sweep::dispatch::{Order, Pending, Request};
use crate::sweep::state::Sweep;
use crate::xag::{Node, Xag};

pub(super) const ENUMERATORS: &[Family] = &[Family::Enumeration, Family::Device];

pub(in crate::sweep) struct Groups;

impl Groups {
    /// Whether this round can afford one enumeration that settles every goal.
    pub fn can_finish(sweep: &mut Sweep<'_>) -> bool {
        !sweep.is_over()
            && enumeration_of_goals(sweep).is_some_and(|(_, seconds)| seconds <= to_finish(sweep))
    }
}

/// What such an enumeration may take.
fn to_finish(sweep: &Sweep<'_>) -> f64 {
    let (parameters, budget) = (sweep.parameters(), &sweep.budget);
    (parameters.group_effort * budget.effort())
        .max(parameters.final_enumeration_factor * budget.spent())
}

impl Step for Groups {
    const NAME: &'static str = "groups";

    /// Enumeration always succeeds, even on pairs that the proof does not need, so it earns nothing.
    fn terms(parameters: &Parameters) -> Terms {
        Terms { share: parameters.groups_share, ..Terms::default() }
    }

    /// Enumerates the goals if this round can afford that, and else the largest supports that it can.
    async fn run(&mut self, sweep: &mut Sweep<'_>) -> Progress {
        if !sweep.has_engine(ENUMERATORS) {
            return Progress::Stuck;
        }
        let parameters = sweep.parameters();
        let cutoff = parameters.group_effort * sweep.budget.effort();
        let to_finish = to_finish(sweep);
        let mut pending = Pending::default();
        let progress = match enumeration_of_goals(sweep) {
            // Further pairs would only slow down the enumeration that settles every goal.
            Some((request, seconds)) if seconds <= to_finish => {
                enumerate(sweep, request, seconds, to_finish, &mut pending).await
            }
            _ => enumerate_supports(sweep, cutoff, &mut pending).await,
        };
        pending.apply(sweep);
        progress
    }
}

/// The goals as one request, and the seconds to enumerate it, if that can be done at all.
pub(super) fn enumeration_of_goals(sweep: &mut Sweep<'_>) -> Option<(Request, f64)> {
    let xag = &sweep.miter.xag;
    let reached = xag.reached_from(sweep.miter.goals.iter().flat_map(|goal| goal.pair.sides()));
    let support = xag.inputs().filter(|input| reached[input.node().index()]).count();
    if support > sweep.parameters().largest_support {
        return None;
    }
    let request = Request::for_goals(sweep);
    let seconds = seconds_to_enumerate(sweep.host, &request.obligation)?;
    Some((request, seconds))
}

fn seconds_to_enumerate(host: &Host<'_>, obligation: &Obligation) -> Option<f64> {
    let seconds = host.registry.engines().iter().filter_map(|engine| match engine.family() {
        Family::Enumeration => Some(engine.estimate(obligation)? / host.threads as f64),
        Family::Device => engine.estimate(obligation),
        _ => None,
    });
    seconds.min_by(f64::total_cmp)
}

/// Takes the supports from the largest down, each with the pairs of all supports inside it.
async fn enumerate_supports(sweep: &mut Sweep<'_>, cutoff: f64, pending: &mut Pending) -> Progress {
    let parameters = sweep.parameters();
    let mut groups =
        group_by_support(&sweep.miter.xag, sweep.miter.open_pairs(), parameters.largest_support);
    let mut progress = Progress::Stuck;
    while !sweep.is_over()
        && let Some((support, mut pairs)) = groups.pop()
    {
        let patterns = (support.len() as f64).exp2();
        if sweep.budget.balance() <= 0.0 || patterns > cutoff * parameters.fastest_enumeration {
            progress = progress.max(Progress::NeedsEffort);
            continue;
        }
        let is_inside =
            |inner: &[Node]| inner.iter().all(|input| support.binary_search(input).is_ok());
        let inner = groups.iter().filter(|(inner, _)| is_inside(inner));
        pairs.extend(inner.flat_map(|(_, pairs)| pairs));
        let request = Request::new(sweep, pairs);
        let nodes = request.obligation.xag.num_nodes() + groups.len();
        sweep.budget.charge_overhead(parameters.seconds_per_cut_node * nodes as f64);
        match seconds_to_enumerate(sweep.host, &request.obligation) {
            None => {}
            Some(seconds) if seconds > cutoff => progress = progress.max(Progress::NeedsEffort),
            Some(seconds) => {
                progress = progress.max(enumerate(sweep, request, seconds, cutoff, pending).await);
                pending.refine(sweep);
                groups.retain(|(inner, _)| !is_inside(inner));
            }
        }
    }
    progress
}

async fn enumerate(
    sweep: &mut Sweep<'_>,
    request: Request,
    seconds: f64,
    cutoff: f64,
    pending: &mut Pending,
) -> Progress {
    let Host { registry, threads, .. } = sweep.host;
    let resources = Resources { threads: *threads, cutoff, attempt: sweep.budget.round() };
    // A lone pair gains nothing from sharing an enumeration, so any engine may do better on it.
    let is_lone = request.pairs.len() == 1 && seconds > EASY;
    let engines = if is_lone { registry.clone() } else { registry.of_families(ENUMERATORS) };
    let mut order = Order::scheduled(sweep, request, &engines, resources);
    order.job.first_refutation_ends =
        !sweep.ledger.wants_all_outputs && order.request.pairs == sweep.miter.goal_pairs();
    pending.send(sweep, &[order]).await[0]
}

/// The pairs of each support of up to `largest` inputs, smallest support first.
fn group_by_support(xag: &Xag, pairs: Vec<Pair>, largest: usize) -> Vec<(Vec<Node>, Vec<Pair>)> {
    let mut supports = Supports { largest, ..Supports::default() };
    let mut of_node: Vec<Option<usize>> = Vec::with_capacity(xag.num_nodes());
    for node in xag.nodes() {
        of_node.push(if xag.is_gate(node) {
            supports.union(xag.fanins(node).map(|fanin| of_node[fanin.node().index()]))
        } else {
            Some(supports.intern(Vec::from_iter((node != Node::CONSTANT).then_some(node))))
        });
    }
    let mut groups: FxHashMap<usize, Vec<Pair>> = FxHashMap::default();
    for pair in pairs {
        if let Some(support) = supports.union(pair.sides().map(|side| of_node[side.node().index()]))
        {
            groups.entry(support).or_default().push(pair);
        }
    }
    let mut groups: Vec<_> =
        groups.into_iter().map(|(id, pairs)| (supports.sets[id].clone(), pairs)).collect();
    groups.sort_unstable_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));
    groups
}

/// Sets of inputs, each stored once. `None` stands for any set that is too large.
#[derive(Default)]
struct Supports {
    largest: usize,
    sets: Vec<Vec<Node>>,
    ids: FxHashMap<Vec<Node>, usize>,
}

impl Supports {
    fn intern(&mut self, set: Vec<Node>) -> usize {
        *self.ids.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() - 1
        })
    }

    fn union(&mut self, [a, b]: [Option<usize>; 2]) -> Option<usize> {
        if a == b {
            return a;
        }
        let mut set = [self.sets[a?].as_slice(), &self.sets[b?]].concat();
        set.sort();
        set.dedup();
        (set.len() <= self.largest).then(|| self.intern(set))
    }
}

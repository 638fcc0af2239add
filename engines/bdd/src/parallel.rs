//! Large diagrams, in OxiDD's concurrent manager. Its own apply cannot be interrupted or metered,
//! so the recursion is spelled out here over its node store, apply cache and workers.

use std::sync::{Mutex, PoisonError};

use fastlec_core::Reason;
use oxidd::bcdd::{BCDDFunction, BCDDManagerRef};
use oxidd::{
    BooleanFunction, Function, HasLevel, HasWorkers, Manager, ManagerRef, Node, WorkerPool,
};
use oxidd_core::util::{EdgeDropGuard, Own, Ref};
use oxidd_core::{ApplyCache, DiagramRules, HasApplyCache};
use oxidd_rules_bdd::complement_edge::{BCDDOp, BCDDRules, BCDDTerminal, EdgeTag};

use crate::budget::Meter;
use crate::diagrams::{Decision, Diagrams, Level, Operator};

/// A node, its share of a unique table that is doubling, and its share of the apply cache.
const BYTES_PER_NODE: u64 = 48;
const NODES_PER_CACHE_ENTRY: usize = 8;
/// The apply cache is written once over at the start and at every collection.
const MAX_CACHE_ENTRIES: usize = 1 << 20;
/// Levels of the recursion that fork, beyond those that give each thread one task.
const SPARE_FORKS: u32 = 5;
/// The part of [`BYTES_PER_NODE`] that a manager reserves at its start.
const RESERVED_PER_NODE: usize = 16;
/// What OxiDD reserves for each worker's stack, unless `OXIDD_STACK_SIZE` says otherwise.
const DEFAULT_STACK_BYTES: usize = 1 << 30;
/// For the apply cache, and the stacks of the threads that collect and wait.
const RESERVED_BESIDES: usize = 32 << 20;

pub(crate) struct Parallel {
    manager: BCDDManagerRef,
    capacity: usize,
    forks: u32,
}

impl Parallel {
    /// A new manager, unless the system would refuse its address space, as under `ulimit -v`.
    pub fn new(variables: usize, memory: u64, threads: usize) -> Option<Parallel> {
        // Two jobs must not count on the same room.
        static STARTING: Mutex<()> = Mutex::new(());
        let _alone = STARTING.lock().unwrap_or_else(PoisonError::into_inner);
        let capacity = (memory / BYTES_PER_NODE).min(1 << 30) as usize;
        if !has_room(capacity, threads) {
            return None;
        }
        let cache = 1 << (capacity / NODES_PER_CACHE_ENTRY).clamp(1, MAX_CACHE_ENTRIES).ilog2();
        let manager = oxidd::bcdd::new_manager(capacity, cache, threads as u32);
        manager.with_manager_exclusive(|manager| manager.add_vars(variables as u32));
        let forks = if threads > 1 { threads.ilog2() + SPARE_FORKS } else { 0 };
        Some(Parallel { manager, capacity, forks })
    }

    /// Runs `work` on the manager's workers.
    pub fn run<T: Send>(mut self, work: impl FnOnce(&mut Parallel) -> T + Send) -> T {
        let manager = self.manager.clone();
        // A rayon worker that waits for another pool takes on other jobs, and may be gone for long.
        std::thread::scope(|scope| {
            let waiter = scope.spawn(|| manager.workers().install(|| work(&mut self)));
            waiter.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}

/// OxiDD panics if it cannot reserve its stacks, and aborts if it cannot reserve its nodes. So the
/// same amounts are reserved here first, where failing is harmless. No page of them is touched.
fn has_room(nodes: usize, threads: usize) -> bool {
    let chosen = std::env::var("OXIDD_STACK_SIZE").ok().and_then(|bytes| bytes.parse().ok());
    let stacks = std::iter::repeat_n(chosen.unwrap_or(DEFAULT_STACK_BYTES), threads);
    let reserve = |bytes: usize| {
        let mut block = Vec::<u8>::new();
        block.try_reserve_exact(bytes).ok().map(|()| block)
    };
    let sizes = stacks.chain([nodes.saturating_mul(RESERVED_PER_NODE), RESERVED_BESIDES]);
    // The compiler may drop an allocation that nothing uses.
    std::hint::black_box(sizes.map(reserve).collect::<Option<Vec<_>>>()).is_some()
}

impl Diagrams for Parallel {
    type Function = BCDDFunction;

    fn zero(&self) -> BCDDFunction {
        self.manager.with_manager_shared(|manager| BCDDFunction::f(manager))
    }

    fn variable(&mut self, level: Level) -> Result<BCDDFunction, Reason> {
        let variable =
            self.manager.with_manager_shared(|manager| BCDDFunction::var(manager, level));
        variable.map_err(|_| Reason::Memory)
    }

    fn not(&self, function: &BCDDFunction) -> BCDDFunction {
        function.with_manager_shared(|manager, edge| {
            BCDDFunction::from_edge(manager, manager.clone_edge(edge.with_tag(!edge.tag())))
        })
    }

    fn apply(
        &mut self,
        operator: Operator,
        operands: [&BCDDFunction; 2],
        meter: &mut Meter<'_>,
    ) -> Result<BCDDFunction, Reason> {
        meter.check()?;
        self.manager.with_manager_shared(|manager| {
            let operands = operands.map(|operand| operand.as_edge(manager));
            Ok(BCDDFunction::from_edge(
                manager,
                combine(manager, operator, operands, self.forks, meter)?,
            ))
        })
    }

    fn decision(&self, function: &BCDDFunction) -> Option<Decision<BCDDFunction>> {
        let (high, low) = function.cofactors()?;
        let level = function.with_manager_shared(|manager, edge| manager.get_node(edge).level());
        Some(Decision { level, branches: [low, high] })
    }

    fn num_nodes(&self) -> usize {
        self.manager.with_manager_shared(|manager| manager.approx_num_inner_nodes())
    }

    fn capacity(&self) -> usize {
        self.capacity
    }

    fn collect_garbage(&mut self, _live: &mut [Option<BCDDFunction>]) -> usize {
        // OxiDD also collects on a thread of its own, and meanwhile `gc` returns with nothing done.
        // Exclusive access waits for that thread. The approximate count would lag behind it.
        self.manager.with_manager_exclusive(|manager| {
            manager.gc();
            manager.num_inner_nodes()
        })
    }
}

/// In OxiDD the terminal is true, and a node's first child is the one for a true variable.
fn combine<M>(
    manager: &M,
    operator: Operator,
    [a, b]: [Ref<'_, M::Edge>; 2],
    forks: u32,
    meter: &mut Meter<'_>,
) -> Result<Own<M::Edge>, Reason>
where
    M: Manager<EdgeTag = EdgeTag, Terminal = BCDDTerminal> + HasApplyCache<M, BCDDOp> + HasWorkers,
    M::InnerNode: HasLevel,
    M::Edge: Send + Sync,
{
    let regular = [a, b].map(|edge| edge.with_tag(EdgeTag::None));
    let is_constant = |edge| matches!(manager.get_node(edge), Node::Terminal(_));
    let (a, b) =
        if is_constant(b) || !is_constant(a) && regular[1] < regular[0] { (b, a) } else { (a, b) };
    let (code, operands, tag) = match operator {
        Operator::And if a == b => return Ok(manager.clone_edge(a)),
        Operator::And if is_constant(a) => {
            return Ok(manager.clone_edge(if a.tag() == EdgeTag::None { b } else { a }));
        }
        Operator::Xor if is_constant(a) => {
            return Ok(manager.clone_edge(b.with_tag(b.tag() ^ !a.tag())));
        }
        _ if regular[0] == regular[1] => {
            let is_true = operator == Operator::Xor && a != b;
            let one = manager.get_terminal(BCDDTerminal).map_err(|_| Reason::Memory)?;
            return Ok(one.with_tag(if is_true { EdgeTag::None } else { EdgeTag::Complemented }));
        }
        Operator::And => (BCDDOp::And, [a, b], EdgeTag::None),
        Operator::Xor => {
            (BCDDOp::Xor, [a, b].map(|edge| edge.with_tag(EdgeTag::None)), a.tag() ^ b.tag())
        }
    };
    let tagged = |edge: Own<M::Edge>| {
        let tag = edge.tag() ^ tag;
        edge.with_tag(tag)
    };
    if let Some(result) = manager.apply_cache().get(manager, code, &operands) {
        return Ok(tagged(result));
    }
    meter.step()?;
    let level = manager.get_node(a).level().min(manager.get_node(b).level());
    let branch = |child: usize, forks: u32, meter: &mut Meter<'_>| {
        let cofactors = operands.map(|edge| match manager.get_node(edge) {
            Node::Inner(node) if node.level() == level => {
                <BCDDRules as DiagramRules<_, _, _>>::cofactor(edge.tag(), node, child)
            }
            _ => edge,
        });
        combine(manager, operator, cofactors, forks, meter)
            .map(|edge| EdgeDropGuard::new(manager, edge))
    };
    let (high, low) = if let Some(forks) = forks.checked_sub(1) {
        // A short task never fills a batch, so it would never look at the budget.
        meter.check()?;
        let mut other = meter.fork();
        let (high, low) =
            manager.workers().join(|| branch(0, forks, meter), || branch(1, forks, &mut other));
        (high?, low?)
    } else {
        (branch(0, 0, meter)?, branch(1, 0, meter)?)
    };
    let reduced = M::Rules::reduce(manager, level, [high.into_edge(), low.into_edge()]);
    let result = reduced.then_insert(manager, level).map_err(|_| Reason::Memory)?;
    manager.apply_cache().add(manager, code, &operands, result.borrowed());
    Ok(tagged(result))
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};

    use fastlec_core::Stop;

    use super::*;
    use crate::budget::Budget;

    /// The sum of the products of variables `k` and `k + pairs`, which has 2^pairs nodes or more.
    fn wide_function(diagrams: &mut Parallel, pairs: Level) -> BCDDFunction {
        let budget = Budget::new(u64::MAX, &Stop::default());
        (0..pairs).fold(diagrams.zero(), |sum, level| {
            let [a, b] = [level, level + pairs].map(|level| diagrams.variable(level).unwrap());
            let product = diagrams.apply(Operator::And, [&a, &b], &mut budget.meter()).unwrap();
            diagrams.apply(Operator::Xor, [&sum, &product], &mut budget.meter()).unwrap()
        })
    }

    #[test]
    fn a_collection_is_complete_even_while_another_thread_collects() {
        Parallel::new(26, 8 << 20, 1).unwrap().run(|diagrams| {
            let (manager, is_over) = (diagrams.manager.clone(), AtomicBool::new(false));
            let _kept = diagrams.variable(0).unwrap();
            let left: Vec<usize> = std::thread::scope(|scope| {
                scope.spawn(|| {
                    while !is_over.load(Ordering::Relaxed) {
                        manager.with_manager_shared(|manager| manager.gc());
                    }
                });
                let rounds = (0..20).map(|_| {
                    drop(wide_function(diagrams, 10));
                    diagrams.collect_garbage(&mut [])
                });
                let left = rounds.collect();
                is_over.store(true, Ordering::Relaxed);
                left
            });
            assert_eq!(left, [1; 20]);
        });
    }
}

//! Searching for the clausal evidence of a stage's merges in advance, on all threads.
//!
//! The merges are known to be true, so the graph on which each will be proved can be built before
//! any is. The pairs are then independent. Each thread takes its own in ascending order, so that the
//! clauses which it has learnt speak only of nodes that the script knows when their turn comes.

use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashMap;

use crate::certificate::{Inference, Mirror, Script};
use crate::engine::{Family, Finding, Pair, Search};
use crate::host::Host;
use crate::stop::Stop;
use crate::sweep::merge_log::Method;
use crate::sweep::reduced::Merge;
use crate::sweep::tables::Tables;
use crate::threads::fan_out;
use crate::xag::{Classes, Lit, Node, Xag};

/// The steps that have been found, by the pair of the copy that they are about.
#[derive(Default)]
pub(super) struct Advance {
    steps: FxHashMap<Pair, (usize, Vec<Inference>)>,
    /// For each thread, the script's number for each clause of its session.
    clauses: Vec<Vec<u32>>,
}

impl Advance {
    /// `claims` descend by node, and none of them relies on a bound.
    pub fn search(
        source: &Xag,
        is_needed: &[bool],
        claims: &[(Merge, Option<Method>)],
        (host, stop): (&Host<'_>, &Stop),
    ) -> Advance {
        let (parameters, registry) = (&host.parameters, &host.registry);
        let threads = (host.threads.min(claims.len() / parameters.least_thread_claims))
            .min(parameters.most_copied_gates / source.num_nodes());
        if threads < 2 {
            return Advance::default();
        }
        let ((copy, pairs), next) = (rehearse(source, is_needed, claims), AtomicUsize::new(0));
        let found = fan_out(threads, |thread| {
            let mut session = registry.engines().iter().find_map(|engine| engine.session())?;
            let (mut tables, mut found) = (Tables::new(parameters), Vec::new());
            while let Some(&(pair, family)) = pairs.get(next.fetch_add(1, Ordering::Relaxed))
                && !stop.is_requested()
            {
                if !tables.prove(&copy, pair) {
                    let (finding, mut steps) = session.derive(&copy, pair, Search::Brief, stop);
                    if finding == Finding::Undecided && family == Some(Family::Search) {
                        let search = Search::Lasting(parameters.evidence_advance_effort);
                        steps.extend(session.derive(&copy, pair, search, stop).1);
                    }
                    found.push((pair, (thread, steps)));
                }
            }
            Some(found)
        });
        let steps = found.into_iter().flatten().flatten().collect();
        Advance { steps, clauses: vec![Vec::new(); threads] }
    }

    /// Adds the steps about a pair, which prove it unless the search ran out.
    pub fn adopt(&mut self, script: &mut Script, copy: &Mirror, pair: Pair) {
        if let Some((thread, steps)) = self.steps.remove(&pair) {
            script.adopt(steps, copy.names(), &mut self.clauses[thread]);
        }
    }
}

/// The copy that `Replay::copy_graph` will build, node for node, and the pairs that it will prove.
fn rehearse(
    source: &Xag,
    is_needed: &[bool],
    mut claims: &[(Merge, Option<Method>)],
) -> (Xag, Vec<(Pair, Option<Family>)>) {
    let (mut copy, mut pairs) = (Xag::new(source.num_inputs()), Vec::new());
    let mut classes = Classes::new(copy.num_nodes());
    let mut map: Vec<Lit> = source.nodes().map(Node::lit).collect();
    for gate in source.gates().filter(|gate| is_needed[gate.index()]) {
        let built = copy.copy_gate(source, gate, &map);
        (classes.num_nodes()..copy.num_nodes()).for_each(|_| classes.add());
        while let [rest @ .., (merge, method)] = claims
            && merge.node == gate
        {
            let pair = Pair(classes.find(merge.into.through(&map)), classes.find(built));
            if pair.0 != pair.1 {
                pairs.push((pair, method.and_then(|method| method.family)));
                classes.join(pair.0, pair.1);
            }
            claims = rest;
        }
        map[gate.index()] = classes.find(built);
    }
    (copy, pairs)
}

//! Where to look for the bug: the earliest signals of the revised design that feed a failing
//! output and have no equivalent in the gold one.
//!
//! Synthesis leaves many correct signals without an equivalent. So where one signal's inversion
//! mends all failures, only such signals are listed.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Samples, repair};
use crate::replay::Replay;
use crate::{Miter, Signal, Signals, Suspect, is_generated, spell_path};
use fastlec_core::xag::Node;

const LISTED: usize = 8;

/// How a signal compares with the gold design, the most suspicious first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    /// It has no equivalent, though every signal that it reads has.
    Earliest,
    Unmatched,
    /// Only its complement is a signal of the gold design.
    Inverted,
    Matched,
}

pub(crate) fn suspects(miter: &Miter, samples: &Samples) -> Vec<Suspect> {
    let revised = miter.sides.get(1).map(|side| &side.design);
    let Some(revised) = revised.filter(|design| !design.signals.list.is_empty()) else {
        return Vec::new();
    };
    let ranked = rank(miter, samples);
    let mut replay = Replay::new(miter);
    replay.run(miter, &samples.failing);
    let traced = repair::trace(miter, &replay);
    let nodes = ranked.iter().map(|(_, signal)| signal.wire.node());
    let candidates = nodes.filter(|node| traced[node.index()] == !0);
    let repairs: FxHashSet<Node> =
        repair::sift(miter, &replay, candidates.collect()).into_iter().collect();
    let mends = |signal: &Signal| repairs.contains(&signal.wire.node());

    let earliest = || ranked.iter().filter(|(standing, _)| *standing == Standing::Earliest);
    // With so few, the designs are alike but for the bug, and these signals are where it starts.
    let are_alike = (1..=2).contains(&earliest().count());
    let is_listed = |(standing, signal): &&(Standing, &Signal)| match standing {
        Standing::Earliest => are_alike || repairs.is_empty() || mends(signal),
        Standing::Inverted => mends(signal),
        _ => mends(signal) && !(are_alike && earliest().any(|(_, first)| mends(first))),
    };
    let mut listed: Vec<&Signal> =
        ranked.iter().filter(is_listed).map(|(_, signal)| *signal).collect();
    listed.sort_by_key(|signal| !mends(signal));
    let Signals { names, scopes, .. } = &revised.signals;
    let describe = |signal: &Signal| Suspect {
        name: spell_path(names, scopes, signal.scope, signal.label),
        file: revised.source.clone(),
        line: (signal.line > 0).then_some(signal.line),
        explains_failures: mends(signal),
    };
    listed.into_iter().take(LISTED).map(describe).collect()
}

/// The signals that feed a failing output, by standing and then in topological order.
fn rank<'a>(miter: &'a Miter, samples: &Samples) -> Vec<(Standing, &'a Signal)> {
    let (gold, revised) = (&miter.sides[0].design, &miter.sides[1].design);
    let failing = miter.points.iter().zip(&samples.differs).filter(|(_, differs)| **differs);
    let wiring = &revised.signals.wiring;
    let feeds = wiring.reached_from(failing.map(|(point, _)| repair::wire_of(point, revised)));
    let either_phase = |signature: u64| signature.min(!signature);
    let gold_nodes: FxHashSet<u64> =
        gold.xag.nodes().map(|node| either_phase(samples.signature(0, node.lit()))).collect();
    let named = gold.signals.list.iter().filter(|signal| !signal.label.name.is_empty());
    let gold_signals: FxHashSet<u64> =
        named.map(|signal| samples.signature(0, signal.value)).collect();
    let namesakes = namesakes(&gold.signals, &revised.signals);

    let mut ranked = Vec::new();
    let mut is_unmatched = vec![false; wiring.num_nodes()];
    for (signal, namesake) in revised.signals.list.iter().zip(namesakes) {
        if !feeds[signal.wire.node().index()] {
            continue;
        }
        let signature = samples.signature(1, signal.value);
        let is_changed = namesake.is_some_and(|twin| samples.signature(0, twin.value) != signature);
        let standing = if is_changed || !gold_nodes.contains(&either_phase(signature)) {
            is_unmatched[signal.wire.node().index()] = true;
            Standing::Unmatched
        } else if gold_signals.contains(&!signature) && !gold_signals.contains(&signature) {
            Standing::Inverted
        } else {
            Standing::Matched
        };
        ranked.push((standing, signal));
    }
    let mut is_late = vec![false; wiring.num_nodes()];
    for (index, gate) in wiring.gates() {
        let fanins = gate.fanins.map(|fanin| fanin.node().index());
        is_late[index] = fanins.iter().any(|&fanin| is_late[fanin] || is_unmatched[fanin]);
    }
    for (standing, signal) in &mut ranked {
        if *standing == Standing::Unmatched && !is_late[signal.wire.node().index()] {
            *standing = Standing::Earliest;
        }
    }
    ranked.sort_by_key(|&(standing, _)| standing);
    ranked
}

/// For each revised signal, the gold one of the same name. Names that a tool made up count only if
/// both designs have all the same ones, as when one is an edit of the other.
fn namesakes<'a>(gold: &'a Signals, revised: &Signals) -> Vec<Option<&'a Signal>> {
    let keys = |signals: &Signals| -> Vec<u64> {
        let mut scopes = vec![0];
        for scope in signals.scopes.iter().skip(1) {
            scopes.push(
                FxBuildHasher
                    .hash_one((scopes[scope.parent as usize], signals.names.get(scope.name))),
            );
        }
        let key = |Signal { scope, label, .. }: &Signal| {
            FxBuildHasher.hash_one((
                scopes[*scope as usize],
                signals.names.get(label.name),
                label.index,
            ))
        };
        signals.list.iter().map(key).collect()
    };
    let is_named = |signal: &Signal| !signal.label.name.is_empty();
    if !gold.list.iter().any(is_named) || !revised.list.iter().any(is_named) {
        return vec![None; revised.list.len()];
    }
    let by_key: FxHashMap<u64, &Signal> = keys(gold).into_iter().zip(&gold.list).collect();
    let mut found: Vec<_> = keys(revised).iter().map(|key| by_key.get(key).copied()).collect();
    if gold.list.len() != found.len() || found.iter().any(Option::is_none) {
        for twin in &mut found {
            twin.take_if(|twin| is_generated(gold.names.get(twin.label.name)));
        }
    }
    found
}

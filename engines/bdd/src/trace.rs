//! A record of one small run, for showing how diagrams grow.

use std::collections::HashMap;

use fastlec_core::{Answer, Node, Obligation, Reason, Stop};
use serde::Serialize;

use crate::budget::Budget;
use crate::builder::{Builder, Task, tasks};
use crate::compact::{Compact, Edge};
use crate::orders::{Order, candidates};

const MAX_STEPS: u64 = 1 << 20;
const MAX_TASKS: usize = 2000;
const MAX_DRAWN_NODES: usize = 200;
const MEMORY: u64 = 64 << 20;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Trace {
    /// The inputs, from the top of each diagram.
    order: Vec<usize>,
    steps: Vec<BuiltGate>,
    /// One for each pair.
    answers: Vec<Answer>,
}

/// A gate that was built.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct BuiltGate {
    node: Node,
    /// The nodes of all diagrams that are still needed.
    live_nodes: usize,
    /// The gate's own diagram, if it is small enough to draw.
    diagram: Option<Drawing>,
}

/// A diagram without complement edges. The ids 0 and 1 are false and true.
#[derive(Serialize)]
struct Drawing {
    root: usize,
    nodes: Vec<DrawnNode>,
}

#[derive(Serialize)]
struct DrawnNode {
    id: usize,
    input: usize,
    low: usize,
    high: usize,
}

/// Runs the engine's builder on a small obligation, and records each gate's diagram.
pub fn trace(obligation: &Obligation) -> impl Serialize + use<> {
    let answers = vec![Answer::GaveUp(Reason::Effort); obligation.pairs.len()];
    let tasks = tasks(obligation, &answers);
    let Some(order) = candidates(obligation).next().filter(|_| tasks.len() <= MAX_TASKS) else {
        return Trace { answers, ..Trace::default() };
    };
    let mut trace = Trace { order: order.inputs().to_vec(), steps: Vec::new(), answers };
    let mut builder = Builder::new(obligation, &tasks, order);
    let mut diagrams = Compact::new(MEMORY);
    let budget = Budget::new(MAX_STEPS, &Stop::default());
    let meter = &mut budget.meter();
    for &task in &tasks {
        match (builder.advance(&mut diagrams, meter), task) {
            (Err(_), _) => break,
            (Ok(Some((position, answer))), _) => trace.answers[position] = answer,
            (Ok(None), Task::Build(node)) if obligation.xag.is_gate(node) => {
                builder.collect_garbage(&mut diagrams);
                let diagram =
                    builder.function(node).and_then(|&root| draw(root, &diagrams, builder.order()));
                trace.steps.push(BuiltGate { node, live_nodes: diagrams.num_nodes() - 1, diagram });
            }
            (Ok(None), _) => {}
        }
    }
    trace
}

fn draw(root: Edge, diagrams: &Compact, order: &Order) -> Option<Drawing> {
    let zero = Edge::FALSE;
    let mut edges = vec![zero, zero.negated_if(true)];
    let mut ids: HashMap<Edge, usize> = edges.iter().copied().zip(0..).collect();
    let mut id_of = |edge: Edge, edges: &mut Vec<Edge>| {
        *ids.entry(edge).or_insert_with(|| {
            edges.push(edge);
            edges.len() - 1
        })
    };
    let mut drawing = Drawing { root: id_of(root, &mut edges), nodes: Vec::new() };
    for id in 2..MAX_DRAWN_NODES + 2 {
        let Some(edge) = edges.get(id) else { return Some(drawing) };
        let (level, branches) = diagrams.decision(*edge)?;
        let [low, high] = branches.map(|branch| id_of(branch, &mut edges));
        drawing.nodes.push(DrawnNode { id, input: order.inputs()[level as usize], low, high });
    }
    None
}

//! Building the diagrams of an obligation gate by gate, and comparing each pair when it is there.

use fastlec_core::{Answer, Gate, Lit, Node, Obligation, Reason};

use crate::budget::Meter;
use crate::diagrams::{Diagrams, Level, Operator};
use crate::orders::{Order, Walk};

/// Below this many nodes, a collection costs more in lost cache entries than it saves.
const FIRST_COLLECTION: usize = 1 << 20;

/// One thing to do.
#[derive(Clone, Copy)]
pub(crate) enum Task {
    Build(Node),
    /// Compare the pair at this position.
    Compare(usize),
}

/// The tasks that settle the open pairs, shallow pairs first.
pub(crate) fn tasks(obligation: &Obligation, answers: &[Answer]) -> Vec<Task> {
    let mut walk = Walk::new(&obligation.xag);
    let mut open: Vec<usize> = (0..answers.len()).filter(|&at| !answers[at].is_settled()).collect();
    open.sort_by_key(|&at| {
        obligation.pairs[at].sides().map(|side| walk.depth(side)).into_iter().max()
    });
    let mut tasks = Vec::new();
    for position in open {
        for side in obligation.pairs[position].sides() {
            walk.descend(side, true, |node| tasks.push(Task::Build(node)));
        }
        tasks.push(Task::Compare(position));
    }
    tasks
}

/// The work under one order. It can be taken up again after its budget ran out.
pub(crate) struct Builder<'a, D: Diagrams> {
    obligation: &'a Obligation,
    tasks: &'a [Task],
    order: Order,
    done: usize,
    /// The diagram of each node, from when it is built until its last reader is done.
    functions: Vec<Option<D::Function>>,
    readers: Vec<u32>,
    next_collection: usize,
}

impl<'a, D: Diagrams> Builder<'a, D> {
    pub fn new(obligation: &'a Obligation, tasks: &'a [Task], order: Order) -> Self {
        let mut readers = vec![0; obligation.xag.num_nodes()];
        for operand in tasks.iter().filter_map(|&task| operands(obligation, task)).flatten() {
            readers[operand.node().index()] += 1;
        }
        let functions = vec![None; readers.len()];
        Builder {
            obligation,
            tasks,
            order,
            done: 0,
            functions,
            readers,
            next_collection: FIRST_COLLECTION,
        }
    }

    /// How many tasks are left.
    pub fn remaining(&self) -> usize {
        self.tasks.len() - self.done
    }

    pub fn order(&self) -> &Order {
        &self.order
    }

    /// The diagram of a node that is built and still has a reader.
    pub fn function(&self, node: Node) -> Option<&D::Function> {
        self.functions[node.index()].as_ref()
    }

    /// Does the next task, and returns the answer if that was to compare a pair.
    pub fn advance(
        &mut self,
        diagrams: &mut D,
        meter: &mut Meter<'_>,
    ) -> Result<Option<(usize, Answer)>, Reason> {
        meter.step()?;
        let task = self.tasks[self.done];
        let mut outcome = None;
        match task {
            Task::Build(node) => {
                self.functions[node.index()] = Some(self.build(node, diagrams, meter)?)
            }
            Task::Compare(position) => {
                let sides =
                    self.obligation.pairs[position].sides().map(|side| self.read(side, diagrams));
                outcome = Some((position, self.compare(sides, diagrams)));
            }
        }
        for operand in operands(self.obligation, task).into_iter().flatten() {
            let index = operand.node().index();
            self.readers[index] -= 1;
            if self.readers[index] == 0 {
                self.functions[index] = None;
            }
        }
        self.done += 1;
        Ok(outcome)
    }

    /// Returns the number of nodes that are left.
    pub fn collect_garbage(&mut self, diagrams: &mut D) -> usize {
        let alive = diagrams.collect_garbage(&mut self.functions);
        self.next_collection = FIRST_COLLECTION.max(3 * alive);
        alive
    }

    fn build(
        &mut self,
        node: Node,
        diagrams: &mut D,
        meter: &mut Meter<'_>,
    ) -> Result<D::Function, Reason> {
        if diagrams.num_nodes() > self.next_collection {
            self.collect_garbage(diagrams);
        }
        match self.compute(node, diagrams, meter) {
            Err(Reason::Memory) => {
                // With less than a quarter free, the time would go into collecting.
                if self.collect_garbage(diagrams) > diagrams.capacity() / 4 * 3 {
                    return Err(Reason::Memory);
                }
                self.compute(node, diagrams, meter)
            }
            result => result,
        }
    }

    fn compute(
        &self,
        node: Node,
        diagrams: &mut D,
        meter: &mut Meter<'_>,
    ) -> Result<D::Function, Reason> {
        let (operator, a, b) = match self.obligation.xag.gate(node) {
            Gate::Constant => return Ok(diagrams.zero()),
            Gate::Input(input) => return diagrams.variable(self.order.level(input)),
            Gate::And(a, b) => (Operator::And, a, b),
            Gate::Xor(a, b) => (Operator::Xor, a, b),
        };
        let (a, b) = (self.read(a, diagrams), self.read(b, diagrams));
        diagrams.apply(operator, [&a, &b], meter)
    }

    fn read(&self, lit: Lit, diagrams: &D) -> D::Function {
        let function = self.function(lit.node()).expect("a node is built before it is read");
        if lit.is_complemented() { diagrams.not(function) } else { function.clone() }
    }

    /// Two different diagrams differ on one branch at least, so following such branches ends at a
    /// counterexample.
    fn compare(&self, mut sides: [D::Function; 2], diagrams: &D) -> Answer {
        if sides[0] == sides[1] {
            return Answer::Proved;
        }
        let mut assignment = vec![false; self.obligation.xag.num_inputs()];
        loop {
            let decisions = sides.each_ref().map(|side| diagrams.decision(side));
            let levels = decisions.iter().flatten().map(|decision| decision.level);
            let Some(top): Option<Level> = levels.min() else {
                return Answer::Refuted(assignment);
            };
            let [low, high] = [0, 1].map(|value| {
                [0, 1].map(|side| match &decisions[side] {
                    Some(decision) if decision.level == top => decision.branches[value].clone(),
                    _ => sides[side].clone(),
                })
            });
            let value = low[0] == low[1];
            assignment[self.order.inputs()[top as usize]] = value;
            sides = if value { high } else { low };
        }
    }
}

/// What a task reads.
pub(crate) fn operands(obligation: &Obligation, task: Task) -> Option<[Lit; 2]> {
    match task {
        Task::Build(node) => obligation.xag.is_gate(node).then(|| obligation.xag.fanins(node)),
        Task::Compare(position) => Some(obligation.pairs[position].sides()),
    }
}

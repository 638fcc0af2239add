//! The task manager and the state checker: a tree of cubes, in which each split covers its parent.

use fastlec_core::{Lit, Node};

/// The halves of a split are seldom equally hard, so each worker should have several cubes.
const CUBES_PER_WORKER: usize = 4;

/// A task of a [`Tree`].
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct TaskId(usize);

impl TaskId {
    /// The task with the empty cube: the whole problem.
    pub const ROOT: TaskId = TaskId(0);

    /// Its position in the order of creation.
    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum State {
    Waiting,
    /// Since this many tasks had been started.
    Running(u64),
    /// Nobody works on it any more. Its children or its ancestors may still close it.
    Abandoned,
    /// Its cube is known to hold no counterexample.
    Closed,
}

struct Task {
    /// Its parent, and the literal that it adds to the parent's cube.
    origin: Option<(TaskId, Lit)>,
    children: Option<[TaskId; 2]>,
    state: State,
}

pub struct Tree {
    tasks: Vec<Task>,
    /// The tasks that wait or run, among some that no longer do.
    live: Vec<TaskId>,
    started: u64,
    /// A cube with fewer literals is split before anyone works on it.
    least_depth: usize,
}

impl Tree {
    /// A tree whose root is running, and has been for longer than any other task will.
    pub fn new(workers: usize) -> Tree {
        let root = Task { origin: None, children: None, state: State::Running(0) };
        let least_depth = (CUBES_PER_WORKER * workers).next_power_of_two().ilog2() as usize;
        Tree { tasks: vec![root], live: vec![TaskId::ROOT], started: 0, least_depth }
    }

    pub fn cube(&self, task: TaskId) -> Vec<Lit> {
        let origins = std::iter::successors(self.origin(task), |&(parent, _)| self.origin(parent));
        let mut cube: Vec<Lit> = origins.map(|(_, literal)| literal).collect();
        cube.reverse();
        cube
    }

    pub fn origin(&self, task: TaskId) -> Option<(TaskId, Lit)> {
        self.tasks[task.0].origin
    }

    pub fn is_closed(&self, task: TaskId) -> bool {
        self.tasks[task.0].state == State::Closed
    }

    /// Starts the newest task that waits, so that a subtree is finished before the next is begun.
    pub fn start_next(&mut self) -> Option<TaskId> {
        let tasks = &self.tasks;
        self.live.retain(|task| matches!(tasks[task.0].state, State::Waiting | State::Running(_)));
        let next = *self.live.iter().rfind(|task| tasks[task.0].state == State::Waiting)?;
        self.started += 1;
        self.tasks[next.0].state = State::Running(self.started);
        Some(next)
    }

    /// Starts the next task, after splitting it down to the least depth on variables by `choose`.
    pub fn start_small(&mut self, choose: impl Fn(&[Lit]) -> Option<Node>) -> Option<TaskId> {
        loop {
            let task = self.start_next()?;
            let cube = self.cube(task);
            let Some(variable) = (cube.len() < self.least_depth).then(|| choose(&cube)).flatten()
            else {
                return Some(task);
            };
            self.split(task, variable);
            self.abandon(task);
        }
    }

    /// The same, but if no task waits, it first splits the leaf that has run longest among those
    /// for whose cube `choose` has a variable.
    pub fn start_or_split(&mut self, choose: impl Fn(&[Lit]) -> Option<Node>) -> Option<TaskId> {
        self.start_small(&choose).or_else(|| {
            let mut leaves = self.running_leaves().into_iter();
            let (leaf, variable) =
                leaves.find_map(|leaf| Some((leaf, choose(&self.cube(leaf))?)))?;
            self.split(leaf, variable);
            self.start_small(&choose)
        })
    }

    /// The running tasks that are not split yet, the one that has run longest first.
    fn running_leaves(&self) -> Vec<TaskId> {
        let since = |&task: &TaskId| match self.tasks[task.0] {
            Task { state: State::Running(since), children: None, .. } => Some((since, task)),
            _ => None,
        };
        let mut leaves: Vec<(u64, TaskId)> = self.live.iter().filter_map(since).collect();
        leaves.sort_by_key(|&(since, _)| since);
        leaves.into_iter().map(|(_, task)| task).collect()
    }

    /// Gives an open leaf two waiting children, and does nothing to any other task.
    pub fn split(&mut self, task: TaskId, variable: Node) {
        if self.is_closed(task) || self.tasks[task.0].children.is_some() {
            return;
        }
        let children = [false, true].map(|complement| {
            let origin = Some((task, variable.lit() ^ complement));
            self.tasks.push(Task { origin, children: None, state: State::Waiting });
            TaskId(self.tasks.len() - 1)
        });
        self.tasks[task.0].children = Some(children);
        self.live.extend(children);
    }

    pub fn abandon(&mut self, task: TaskId) {
        if !self.is_closed(task) {
            self.tasks[task.0].state = State::Abandoned;
        }
    }

    /// Records that a cube holds no counterexample. Then neither do the cubes below it, nor does
    /// a parent whose other child is closed. Returns the highest task that this closes.
    pub fn close(&mut self, task: TaskId) -> TaskId {
        let mut top = task;
        while let Some((parent, _)) = self.origin(top)
            && let Some(children) = self.tasks[parent.0].children
            && children.iter().all(|&child| child == top || self.is_closed(child))
        {
            top = parent;
        }
        let mut below = vec![top];
        while let Some(task) = below.pop() {
            if !self.is_closed(task) {
                self.tasks[task.0].state = State::Closed;
                below.extend(self.tasks[task.0].children.into_iter().flatten());
            }
        }
        top
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const VARIABLES: usize = 6;

    /// The assignments of all variables that a cube admits, as a set of 64 bits.
    fn points(cube: &[Lit]) -> u64 {
        let admits = |point: u64| {
            cube.iter()
                .all(|lit| (point >> (lit.node().index() - 1) & 1 == 0) == lit.is_complemented())
        };
        (0..64).filter(|&point| admits(point)).map(|point| 1 << point).sum()
    }

    #[test]
    fn a_task_is_closed_exactly_when_the_reported_cubes_cover_it() {
        let mut ends = [0; 2];
        for seed in 0..2000 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (mut tree, mut covered) = (Tree::new(1), 0u64);
            // Cancelled tasks stay in here, so that reports also come late.
            let mut in_flight = vec![TaskId::ROOT];
            for _ in 0..rng.usize(..80) {
                let action = rng.u8(..10);
                if action < 3 {
                    let anyone = TaskId(rng.usize(..tree.tasks.len()));
                    let task = tree.running_leaves().first().copied().unwrap_or(anyone);
                    let cube = tree.cube(task);
                    let free = (1..=VARIABLES).map(Node::from_index);
                    let free: Vec<Node> =
                        free.filter(|&v| cube.iter().all(|l| l.node() != v)).collect();
                    rng.choice(free).into_iter().for_each(|variable| tree.split(task, variable));
                } else if action < 7 {
                    let unused = |cube: &[Lit]| {
                        let mut variables = (1..=VARIABLES).map(Node::from_index);
                        variables.find(|&v| cube.iter().all(|l| l.node() != v))
                    };
                    let started = match action {
                        3 => tree.start_or_split(unused),
                        _ => tree.start_next(),
                    };
                    assert!(started.is_none_or(|task| points(&tree.cube(task)) & !covered != 0));
                    in_flight.extend(started);
                } else if !in_flight.is_empty() {
                    let task = in_flight.swap_remove(rng.usize(..in_flight.len()));
                    if action == 7 || task == TaskId::ROOT && rng.u8(..8) > 0 {
                        tree.abandon(task);
                    } else {
                        covered |= points(&tree.cube(task));
                        tree.close(task);
                    }
                }
                for task in (0..tree.tasks.len()).map(TaskId) {
                    let is_covered = points(&tree.cube(task)) & !covered == 0;
                    assert_eq!(tree.is_closed(task), is_covered, "seed {seed}, {task:?}");
                }
            }
            ends[usize::from(tree.is_closed(TaskId::ROOT))] += 1;
        }
        assert!(ends.iter().all(|&count| count > 200), "both ends should be common: {ends:?}");
    }

    #[test]
    fn a_worker_gets_a_cube_of_the_least_depth() {
        let mut tree = Tree::new(2);
        let task = tree.start_or_split(|cube| Some(Node::from_index(cube.len() + 1))).unwrap();
        assert_eq!((tree.cube(task).len(), task.index()), (3, 6));
        assert_eq!(tree.running_leaves(), [task]);
        tree.abandon(task);
        assert_eq!(tree.running_leaves(), []);
    }

    #[test]
    fn the_leaf_that_started_first_is_split_first() {
        let mut tree = Tree::new(1);
        tree.split(TaskId::ROOT, Node::from_index(1));
        let started = [tree.start_next().unwrap(), tree.start_next().unwrap()];
        assert_eq!(tree.running_leaves(), started);
        tree.split(started[0], Node::from_index(2));
        assert_eq!(tree.running_leaves(), [started[1]]);
    }
}

//! Where to split a job, how far, and what is left of it under a cube.
//!
//! The choice of a node depends on the obligation and the cube alone, so a resumed run meets the
//! cubes of the last one whatever its threads and ranks.

use fastlec_core::{Engine, Job, Lit, Node, Obligation, Xag};
use fastlec_program::Ranking;
use fastlec_sat::Sat;
use fastlec_sat::cubes::Partitioner;

/// A range should take each thread about one part in so many of the job, within these nominal
/// seconds. Short ranges even out the threads, and long ones pay for their compilation.
const RANGES_PER_THREAD: f64 = 16.0;
const RANGE_SECONDS: (f64, f64) = (0.1, 2.0);
const MOST_ENUMERATED_INPUTS: usize = 64;
/// The halves of a search are seldom equally hard, so each worker should get several cubes.
const CUBES_PER_WORKER: usize = 8;

pub enum Splitter {
    Inputs {
        /// From the outermost loop of an enumeration inwards.
        order: Vec<Node>,
        /// The ranges of the whole job, for a worker of one thread.
        ranges: f64,
    },
    Nodes(Box<Partitioner>),
}

/// An obligation, and the input of the whole job behind each of its own.
pub type Remainder = (Obligation, Vec<Node>);

impl Splitter {
    /// `None` if fixing an input does not about halve the work, as when pairs share few inputs.
    pub fn for_enumeration(job: &Job, engine: &dyn Engine, seconds: f64) -> Option<Splitter> {
        let xag =
            Some(&job.obligation.xag).filter(|xag| xag.num_inputs() <= MOST_ENUMERATED_INPUTS)?;
        let ranking = Ranking::new(xag);
        let order = Vec::from_iter(ranking.inputs().iter().rev().map(|&at| xag.input(at).node()));
        let share = seconds / job.threads as f64 / RANGES_PER_THREAD;
        let ranges = seconds / share.clamp(RANGE_SECONDS.0, RANGE_SECONDS.1);
        let cube = Vec::from_iter(order.iter().take(halvings(ranges)).map(|input| input.lit()));
        let one_range = engine.estimate(&cofactor(&job.obligation, &cube).0)?;
        (one_range * ranges <= 4.0 * seconds).then_some(Splitter::Inputs { order, ranges })
    }

    pub fn for_search(job: &Job) -> Splitter {
        Splitter::Nodes(Box::new(Sat::default().partitioner(&job.obligation, 0)))
    }

    /// How many literals a cube should have, for a worker with `threads` of the job's.
    pub fn depth(&self, job: &Job, threads: usize) -> usize {
        halvings(match self {
            Splitter::Inputs { ranges, .. } => ranges / threads as f64,
            Splitter::Nodes(_) => (CUBES_PER_WORKER * job.threads.div_ceil(threads)) as f64,
        })
    }

    /// The node to split a cube on, if it leaves any open.
    pub fn variable(&self, job: &Job, cube: &[Lit]) -> Option<Node> {
        match self {
            Splitter::Inputs { order, .. } => order.get(cube.len()).copied(),
            // A saved cube must mean the same to every version, so it names no added gate.
            Splitter::Nodes(partitioner) => (partitioner.candidates(cube).into_iter())
                .map(|(node, _)| node)
                .find(|node| node.index() < job.obligation.xag.num_nodes()),
        }
    }

    /// An obligation that holds exactly if no pair of the job differs under the cube. `None` if
    /// that is plain already.
    pub fn remainder(&self, job: &Job, cube: &[Lit]) -> Option<Remainder> {
        match self {
            Splitter::Inputs { .. } => Some(cofactor(&job.obligation, cube)),
            Splitter::Nodes(partitioner) => partitioner.obligation(cube),
        }
    }
}

fn halvings(pieces: f64) -> usize {
    pieces.log2().ceil() as usize
}

fn cofactor(whole: &Obligation, cube: &[Lit]) -> Remainder {
    let mut xag = Xag::new(whole.xag.num_inputs());
    let mut inputs: Vec<Lit> = xag.inputs().collect();
    cube.iter().for_each(|lit| inputs[lit.node().index() - 1] = Lit::TRUE ^ lit.is_complemented());
    let map = xag.import(&whole.xag, &inputs);
    let mut cone = xag.cone(&Vec::from_iter(whole.roots().iter().map(|root| root.through(&map))));
    let leaves = std::mem::take(&mut cone.leaves);
    (Obligation::from_cone(cone), leaves)
}

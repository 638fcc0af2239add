//! What ranks say to each other, as JSON.
//!
//! `Hello`, `Dismiss` and `Goodbye` must stay as they are, so that any two versions can part.

use fastlec_core::{Answer, Family, Lit, Obligation, Pair, Xag};
use serde::{Deserialize, Serialize};

/// Ranks work together only if this is the same. Its last number counts changes to this file.
pub static VERSION: &str = concat!("fastlec ", env!("CARGO_PKG_VERSION"), ", protocol 3");

#[derive(Serialize, Deserialize)]
pub enum ToLeader {
    /// Asks for the first task.
    Hello {
        version: String,
        threads: usize,
    },
    /// Answers a task, even a cancelled one, and asks for the next.
    Done(Vec<Answer>),
    /// Says why one of the rank's engines cannot work, as when its GPU was dropped.
    Outage(String),
    /// Gives up the task and takes no other, as the rank has outgrown its memory.
    OutOfMemory,
    /// Answers a roll call.
    Present,
    Goodbye,
}

#[derive(Serialize, Deserialize)]
pub enum ToWorker {
    Solve(Task),
    /// Cancels the task, if it is still running.
    Cancel,
    /// Cancels the task too, and asks whether the rank can still answer.
    RollCall,
    Dismiss,
}

#[derive(Serialize, Deserialize)]
pub struct Task {
    pub family: Family,
    /// `None` is no limit.
    pub effort: Option<f64>,
    pub seed: u64,
    pub first_refutation_ends: bool,
    pub circuit: Circuit,
}

/// An obligation. The order of a gate's fan-ins tells its kind, as in the graph.
#[derive(Serialize, Deserialize)]
pub struct Circuit {
    inputs: usize,
    gates: Vec<[Lit; 2]>,
    pairs: Vec<Pair>,
}

impl Circuit {
    pub fn of(Obligation { xag, pairs, .. }: &Obligation) -> Circuit {
        let gates = xag.gates().map(|gate| xag.fanins(gate)).collect();
        Circuit { inputs: xag.num_inputs(), gates, pairs: pairs.clone() }
    }

    pub fn obligation(&self) -> Obligation {
        let mut xag = Xag::new(self.inputs);
        let mut map: Vec<Lit> = [Lit::FALSE].into_iter().chain(xag.inputs()).collect();
        for &fanins in &self.gates {
            let [a, b] = fanins.map(|fanin| fanin.through(&map));
            map.push(if Xag::are_xor_fanins(fanins) { xag.xor(a, b) } else { xag.and(a, b) });
        }
        Obligation::new(xag, self.pairs.iter().map(|pair| pair.through(&map)).collect())
    }
}

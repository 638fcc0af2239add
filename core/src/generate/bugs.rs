//! Planted bugs. Each is known to show at an output.

use fastrand::Rng;

use super::Circuit;
use super::names::named_enum;
use crate::xag::{Lit, Node};

named_enum! {
    /// A kind of planted bug.
    Bug {
        /// One AND becomes an XOR, or one XOR an OR
        Gate = "gate",
        /// One output is wrong on exactly one input
        Rare = "rare",
    }
}

/// How many gates to try before concluding that none can be seen from the outputs.
const ATTEMPTS: usize = 256;

impl Circuit {
    /// A circuit that is not equivalent to this one, or `None` if there is nowhere to plant `bug`.
    pub fn with_bug(&self, bug: Bug, seed: u64) -> Option<Circuit> {
        let mut rng = Rng::with_seed(seed);
        match bug {
            Bug::Gate => self.with_visible_change(&mut rng),
            Bug::Rare => {
                let output = rng.choice(0..self.outputs.len())?;
                let assignment: Vec<bool> = self.xag.inputs().map(|_| rng.bool()).collect();
                Some(self.wrong_on(&assignment, output))
            }
        }
    }

    /// The circuit with one output inverted on exactly this assignment of all the inputs.
    pub fn wrong_on(&self, assignment: &[bool], output: usize) -> Circuit {
        assert_eq!(assignment.len(), self.xag.num_inputs());
        let mut wrong = self.clone();
        let matches = self.xag.inputs().zip(assignment).map(|(input, &value)| input ^ !value);
        let trigger = matches.fold(Lit::TRUE, |all, input| wrong.xag.and(all, input));
        wrong.outputs[output] = wrong.xag.xor(self.outputs[output], trigger);
        wrong
    }

    fn with_visible_change(&self, rng: &mut Rng) -> Option<Circuit> {
        let reached = self.xag.reached_from(self.outputs.iter().copied());
        let mut gates: Vec<Node> = self.xag.gates().filter(|gate| reached[gate.index()]).collect();
        rng.shuffle(&mut gates);
        gates.into_iter().cycle().take(ATTEMPTS).find_map(|gate| {
            let changed = self.with_changed(gate);
            let patterns: Vec<u64> = self.xag.inputs().map(|_| rng.u64(..)).collect();
            (changed.responses(&patterns) != self.responses(&patterns)).then_some(changed)
        })
    }

    fn with_changed(&self, changed: Node) -> Circuit {
        self.rebuilt(|xag, gate, map| {
            let [a, b] = self.xag.fanins(gate).map(|fanin| fanin.through(map));
            match (gate == changed, self.xag.is_xor(gate)) {
                (false, _) => xag.copy_gate(&self.xag, gate, map),
                (true, false) => xag.xor(a, b),
                (true, true) => xag.or(a, b),
            }
        })
    }

    fn responses(&self, patterns: &[u64]) -> Vec<u64> {
        let words = self.xag.simulate(patterns);
        self.outputs.iter().map(|output| output.word(&words)).collect()
    }
}

//! A generated circuit, and the miter of two.

use crate::engine::{Obligation, Pair};
use crate::xag::{Lit, Node, Xag};

/// Combinational logic with named ports.
#[derive(Clone, Debug)]
pub struct Circuit {
    /// The logic.
    pub xag: Xag,
    /// What drives each output.
    pub outputs: Vec<Lit>,
    /// A name for each input of the graph.
    pub input_names: Vec<String>,
    /// A name for each output.
    pub output_names: Vec<String>,
}

impl Circuit {
    /// [`Circuit::miter`] as a circuit, whose one output is true where the two differ.
    pub fn joined(&self, revised: &Circuit) -> Circuit {
        let Obligation { mut xag, pairs, .. } = self.miter(revised);
        let differ = pairs.into_iter().fold(Lit::FALSE, |any, Pair(gold, revised)| {
            let differ = xag.xor(gold, revised);
            xag.or(any, differ)
        });
        let input_names = self.input_names.clone();
        Circuit { xag, outputs: vec![differ], input_names, output_names: vec!["differ".to_owned()] }
    }

    /// The claim that this circuit's outputs equal `revised`'s, in order. Inputs are tied by name,
    /// and keep this circuit's order.
    ///
    /// # Panics
    /// If the two do not have the same ports.
    pub fn miter(&self, revised: &Circuit) -> Obligation {
        assert_eq!(self.outputs.len(), revised.outputs.len());
        let mut xag = self.xag.clone();
        let by_name: rustc_hash::FxHashMap<&String, Lit> =
            self.input_names.iter().zip(xag.inputs()).collect();
        let inputs: Vec<Lit> = revised.input_names.iter().map(|name| by_name[name]).collect();
        let map = xag.import(&revised.xag, &inputs);
        let sides = self.outputs.iter().zip(&revised.outputs);
        Obligation::new(xag, sides.map(|(&gold, other)| Pair(gold, other.through(&map))).collect())
    }

    /// The same circuit without the gates that no output reaches.
    pub fn trimmed(&self) -> Circuit {
        self.rebuilt(|xag, gate, map| xag.copy_gate(&self.xag, gate, map))
    }

    /// A copy in which `build` makes each gate that an output reaches, given where the earlier
    /// nodes went.
    pub(super) fn rebuilt(&self, mut build: impl FnMut(&mut Xag, Node, &[Lit]) -> Lit) -> Circuit {
        let reached = self.xag.reached_from(self.outputs.iter().copied());
        let mut xag = Xag::new(self.xag.num_inputs());
        xag.reserve(self.xag.num_gates());
        let mut map: Vec<Lit> = std::iter::once(Lit::FALSE).chain(xag.inputs()).collect();
        for gate in self.xag.gates() {
            map.push(if reached[gate.index()] { build(&mut xag, gate, &map) } else { Lit::FALSE });
        }
        self.moved_to(xag, &map)
    }

    pub(super) fn moved_to(&self, xag: Xag, map: &[Lit]) -> Circuit {
        Circuit {
            xag,
            outputs: self.outputs.iter().map(|output| output.through(map)).collect(),
            input_names: self.input_names.clone(),
            output_names: self.output_names.clone(),
        }
    }
}

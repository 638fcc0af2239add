//! The miter: both designs over shared inputs, with a pair for each thing that must agree.

use super::{Design, Error, ErrorKind};
use crate::engine::{Obligation, Pair};
use crate::xag::{Lit, Xag};

/// What is to be proved about one design or two.
#[derive(Clone, Debug)]
pub struct Miter {
    obligation: Obligation,
}

impl Miter {
    /// The claim that every output of `design` is always 0.
    pub fn single(design: Design) -> Result<Miter, Error> {
        let mut xag = Xag::new(design.xag.num_inputs());
        let inputs: Vec<Lit> = xag.inputs().collect();
        let map = import(&mut xag, &design, &inputs);
        let care =
            design.constraints.iter().fold(Lit::TRUE, |all, c| xag.and(all, c.through(&map)));
        let pairs =
            design.outputs().map(|o| Pair(xag.and(o.through(&map), care), Lit::FALSE)).collect();
        Ok(Miter { obligation: Obligation::new(xag, pairs) })
    }

    /// The claim that two designs agree, with ports matched by position.
    pub fn by_order(gold: Design, revised: Design) -> Result<Miter, Error> {
        let shape = |design: &Design| (design.inputs.len(), design.outputs.len());
        if shape(&gold) != shape(&revised) || gold.num_registers() + revised.num_registers() > 0 {
            return Err(Error::new(ErrorKind::Unmatched, "the designs' ports differ"));
        }
        let mut xag = Xag::new(gold.xag.num_inputs());
        let inputs: Vec<Lit> = xag.inputs().collect();
        let maps = [&gold, &revised].map(|design| import(&mut xag, design, &inputs));
        let sides = gold.outputs().zip(revised.outputs());
        let pairs = sides.map(|(a, b)| Pair(a.through(&maps[0]), b.through(&maps[1]))).collect();
        Ok(Miter { obligation: Obligation::new(xag, pairs) })
    }

    /// The graph and the pairs to prove. The gold design's gates come first.
    pub fn obligation(&self) -> &Obligation {
        &self.obligation
    }
}

/// Copies the gates that matter, in their order, and returns where each node went.
fn import(xag: &mut Xag, design: &Design, inputs: &[Lit]) -> Vec<Lit> {
    let reached = design.xag.reached_from(design.roots());
    xag.reserve(reached.iter().filter(|&&is_reached| is_reached).count());
    let mut map = vec![Lit::FALSE; design.xag.num_nodes()];
    map[1..=inputs.len()].copy_from_slice(inputs);
    for gate in design.xag.gates().filter(|gate| reached[gate.index()]) {
        map[gate.index()] = xag.copy_gate(&design.xag, gate, &map);
    }
    map
}

//! When a net is x or z, as a function of the inputs.
//!
//! An x counts as 0 in the logic, and beside that each net gets the condition under which a
//! simulator would show x on it. So the x that Yosys puts behind a complete `case` does no harm,
//! while any x that can be seen is an error.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::module::Driver;
use super::{Net, Wire};
use fastlec_core::xag::{Lit, Node, Xag};

#[derive(Clone, Copy)]
pub(super) struct Doubt {
    pub when: Lit,
    /// An x that it comes from.
    pub origin: Net,
}

#[derive(Default)]
pub(super) struct Doubts {
    by_net: FxHashMap<Net, Doubt>,
    /// Each node's values on random patterns, as far as they have been needed.
    samples: Vec<[u64; 1]>,
}

impl Doubts {
    pub fn of(&self, net: Net) -> Option<Doubt> {
        self.by_net.get(&net).copied()
    }

    pub fn add_origin(&mut self, net: Net) {
        self.by_net.insert(net, Doubt { when: Lit::TRUE, origin: net });
    }

    /// Passes the doubts of `fanins`, whose values are `operands`, through the gate of `net`.
    pub fn pass(
        &mut self,
        xag: &mut Xag,
        (net, driver): (Net, Driver),
        fanins: [Wire; 2],
        operands: [Lit; 2],
    ) {
        if self.by_net.is_empty() {
            return;
        }
        let doubts = fanins.map(|fanin| self.of(fanin.net()));
        let mut sum: Option<Doubt> = None;
        for (own, other) in [(0, 1), (1, 0)] {
            let Some(Doubt { mut when, mut origin }) = doubts[own] else { continue };
            if let Driver::And(..) = driver {
                let is_undefined = doubts[other].map_or(Lit::FALSE, |doubt| doubt.when);
                let lets_through = xag.or(operands[other], is_undefined);
                when = xag.and(when, lets_through);
            }
            if let Some(first) = sum {
                if !self.is_seen(xag, when) {
                    origin = first.origin;
                }
                when = xag.or(when, first.when);
            }
            sum = Some(Doubt { when, origin }).filter(|_| when != Lit::FALSE);
        }
        self.by_net.extend(sum.map(|doubt| (net, doubt)));
    }

    /// Whether a random pattern makes the condition true.
    pub fn is_seen(&mut self, xag: &Xag, condition: Lit) -> bool {
        if self.samples.is_empty() {
            let mut rng = Rng::with_seed(0);
            self.samples.push([0]);
            self.samples.extend(xag.inputs().map(|_| [rng.u64(..)]));
        }
        while self.samples.len() <= condition.node().index() {
            let gate = Node::from_index(self.samples.len());
            self.samples.push(xag.gate_block(gate, &self.samples));
        }
        condition.word(self.samples.as_flattened()) != 0
    }
}

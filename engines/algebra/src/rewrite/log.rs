//! The order of a rewriting, for a certificate.

use fastlec_core::certificate::{Rewrite, Script};
use fastlec_core::{Lit, Node, Xag};

use super::Move;
use super::exclusion::Exclusion;

enum Entry {
    Put(Node, Vec<Node>),
    Sum(Node),
    Flip(Node),
}

#[derive(Default)]
pub(crate) struct Log(Vec<Entry>);

impl Log {
    pub(crate) fn note(&mut self, Move { rules, flips }: &Move) {
        self.0.extend(rules.iter().map(|rule| match rule.is_sum() {
            true => Entry::Sum(rule.node),
            false => Entry::Put(rule.node, rule.leaves.clone()),
        }));
        self.0.extend(flips.iter().copied().map(Entry::Flip));
    }

    /// The entries under the names of their graph's nodes. What the sums rest on joins the script.
    pub(crate) fn into_rewrites(
        self,
        script: &mut Script,
        xag: &Xag,
        names: &[Lit],
    ) -> Vec<Rewrite> {
        let name = |node: Node| node.lit().through(names);
        let mut exclusion = Exclusion::new(xag);
        let rewrites = self.0.into_iter().map(|entry| match entry {
            Entry::Put(gate, cut) => Rewrite::Put(name(gate), cut.into_iter().map(name).collect()),
            Entry::Flip(gate) => Rewrite::Flip(name(gate)),
            Entry::Sum(gate) => Rewrite::Sum(name(gate), exclusion.certify(script, names, gate)),
        });
        rewrites.collect()
    }
}

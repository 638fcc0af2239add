//! A graph whose nodes have names in a certificate, and copying that tells the checker of each
//! rule that it applies.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Inference, Script};
use crate::engine::Pair;
use crate::xag::{Cone, ConeWalker, LANE_PATTERNS, Lit, Node, Xag};

/// The name of each gate is defined as that very gate, over the names of its fan-ins.
pub struct Mirror {
    xag: Xag,
    names: Vec<Lit>,
}

impl Mirror {
    /// Names the gates of `xag`, whose inputs have these names.
    pub fn new(script: &mut Script, xag: Xag, inputs: impl IntoIterator<Item = Lit>) -> Mirror {
        let mut mirror = Mirror { xag, names: [Lit::FALSE].into_iter().chain(inputs).collect() };
        assert_eq!(mirror.names.len(), 1 + mirror.xag.num_inputs());
        mirror.name_new_gates(script);
        mirror
    }

    /// The graph that a script began with.
    pub fn of_first(xag: &Xag) -> Mirror {
        Mirror { xag: xag.clone(), names: xag.nodes().map(Node::lit).collect() }
    }

    fn name_new_gates(&mut self, script: &mut Script) {
        for gate in (self.names.len()..self.xag.num_nodes()).map(Node::from_index) {
            let [a, b] = self.xag.fanins(gate).map(|fanin| self.name(fanin));
            self.names.push(script.define(self.xag.is_xor(gate), a, b));
        }
    }

    /// The graph.
    pub fn xag(&self) -> &Xag {
        &self.xag
    }

    /// Each node's name.
    pub fn names(&self) -> &[Lit] {
        &self.names
    }

    /// A literal's name.
    pub fn name(&self, lit: Lit) -> Lit {
        lit.through(&self.names)
    }

    /// Builds a gate of `source` here, over the equal literals that `image` gives for its fan-ins.
    pub fn copy_gate(
        &mut self,
        script: &mut Script,
        source: &Mirror,
        gate: Node,
        image: impl Fn(Lit) -> Lit,
    ) -> Lit {
        let fanins = source.xag.fanins(gate).map(image);
        self.build_twin(script, source.name(gate.lit()), source.xag.is_xor(gate), fanins)
    }

    /// Builds all of `source` here, over literals that equal its inputs. Returns where each node has gone.
    pub(crate) fn import(
        &mut self,
        script: &mut Script,
        source: &Mirror,
        inputs: &[Lit],
    ) -> Vec<Lit> {
        let mut map = [&[Lit::FALSE], inputs].concat();
        for gate in source.xag.gates() {
            let copy = self.copy_gate(script, source, gate, |fanin| fanin.through(&map));
            map.push(copy);
        }
        map
    }

    /// Builds an XOR or an AND, and shows that it equals `twin`: such a gate over equal fan-ins.
    pub fn build_twin(
        &mut self,
        script: &mut Script,
        twin: Lit,
        is_xor: bool,
        [a, b]: [Lit; 2],
    ) -> Lit {
        let built = if is_xor { self.xag.xor(a, b) } else { self.xag.and(a, b) };
        self.name_new_gates(script);
        if self.name(built) != twin {
            let plain = script.define(is_xor, self.name(a), self.name(b));
            script.twin(Pair(twin, plain));
            self.explain_rule(script, plain, [a, b, built]);
        }
        built
    }

    /// Shows that the plain gate over `a` and `b` equals what the graph's rules made of it. Those
    /// look only into the later fan-in, so opening the latest gate finds a small cut.
    fn explain_rule(&self, script: &mut Script, plain: Lit, [a, b, built]: [Lit; 3]) {
        let pair = Pair(plain, self.name(built));
        let mut frontier = BTreeSet::from([a, b, built].map(Lit::node));
        let mut inner = vec![plain.node()];
        while !script.proves(pair) {
            let cut = script.cut_below(&inner, pair);
            if agrees(script, pair, &mut inner, &cut) {
                return script.push(Inference::Table(vec![pair], cut));
            }
            let Some(latest) = frontier.pop_last().filter(|&node| self.xag.is_gate(node)) else {
                return debug_assert!(false, "no cut explains {pair:?}");
            };
            inner.push(self.name(latest.lit()).node());
            frontier.extend(self.xag.fanins(latest).map(Lit::node));
        }
    }

    /// Names a cone that was extracted from this graph, and shows that its roots equal `roots`.
    pub fn part(
        &self,
        script: &mut Script,
        walker: &mut ConeWalker,
        roots: &[Lit],
        cone: &Cone,
    ) -> Mirror {
        let leaves = cone.leaves.iter().map(|leaf| self.name(leaf.lit()));
        let mut part = Mirror::new(script, cone.xag.clone(), leaves);
        let mut copies = FxHashMap::from_iter([(Node::CONSTANT, Lit::FALSE)]);
        copies.extend(cone.leaves.iter().copied().zip(cone.xag.inputs()));
        let is_leaf = |node: Node| cone.leaves.binary_search(&node).is_ok();
        for gate in walker.nodes(&self.xag, roots.iter().copied(), is_leaf) {
            if !is_leaf(gate) {
                let image = |lit: Lit| copies[&lit.node()] ^ lit.is_complemented();
                let copy = part.copy_gate(script, self, gate, image);
                copies.insert(gate, copy);
            }
        }
        part
    }
}

/// Whether the cut fits one word of patterns, and the pair agrees on all of them.
fn agrees(script: &Script, pair: Pair, inner: &mut [Node], cut: &[Lit]) -> bool {
    if cut.len() > LANE_PATTERNS.len() {
        return false;
    }
    let mut words = FxHashMap::from_iter([(Node::CONSTANT, 0)]);
    words.extend(cut.iter().map(|leaf| leaf.node()).zip(LANE_PATTERNS));
    let word = |words: &FxHashMap<Node, u64>, lit: Lit| words[&lit.node()] ^ lit.mask();
    inner.sort_unstable();
    for &gate in &*inner {
        let definition = script.definition(gate);
        let [a, b] = definition.fanins.map(|fanin| word(&words, fanin));
        words.insert(gate, if definition.is_xor { a ^ b } else { a & b });
    }
    word(&words, pair.0) == word(&words, pair.1)
}

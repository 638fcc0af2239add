//! What remains of a graph once a cube is asserted and propagated.

use fastlec_core::xag::Cone;
use fastlec_core::{Gate, Lit, Node, Xag};

/// A smaller graph whose roots can all be true exactly if the cube can in the original.
pub struct Residue {
    pub cone: Cone,
    /// For each node of the cone, a node of the original that computes it or its complement.
    pub origins: Vec<Option<Node>>,
    /// For each node of the original that is still open, its literal in the cone.
    images: Vec<Option<Lit>>,
}

impl Residue {
    /// `None` if propagation alone refutes the cube.
    pub fn of(xag: &Xag, cube: &[Lit]) -> Option<Residue> {
        let values = propagate(xag, cube)?;
        let mut rebuilt = Xag::new(xag.num_inputs());
        let mut copies = vec![Lit::FALSE];
        let mut demands = Vec::new();
        for node in xag.nodes().skip(1) {
            let copy = match xag.is_gate(node) {
                true => rebuilt.copy_gate(xag, node, &copies),
                false => node.lit(),
            };
            // Those who read a known node see a constant, but it must still come to that value.
            demands.extend(values[node.index()].map(|value| copy ^ !value));
            copies.push(values[node.index()].map_or(copy, |value| Lit::FALSE ^ value));
        }
        if demands.contains(&Lit::FALSE) {
            return None;
        }
        demands.retain(|&demand| demand != Lit::TRUE);

        // The copies ride along as further roots, to learn where the cone puts them.
        let is_kept = rebuilt.reached_from(demands.iter().copied());
        let kept = xag.nodes().zip(copies);
        let kept = kept.filter(|(_, copy)| !copy.is_constant() && is_kept[copy.node().index()]);
        let (originals, copies): (Vec<Node>, Vec<Lit>) = kept.unzip();
        let mut cone = rebuilt.cone(&[demands.as_slice(), &copies].concat());
        let mut origins = vec![None; cone.xag.num_nodes()];
        let mut images = vec![None; xag.num_nodes()];
        for (original, copy) in originals.into_iter().zip(cone.roots.split_off(demands.len())) {
            if !copy.is_constant() {
                origins[copy.node().index()].get_or_insert(original);
                images[original.index()] = Some(copy);
            }
        }
        Some(Residue { cone, origins, images })
    }

    pub fn image(&self, original: Lit) -> Option<Lit> {
        Some(self.images[original.node().index()]? ^ original.is_complemented())
    }
}

/// The values that the cube forces, gate by gate in both directions; `None` on a conflict.
fn propagate(xag: &Xag, cube: &[Lit]) -> Option<Vec<Option<bool>>> {
    let readers = readers(xag);
    let mut values: Vec<Option<bool>> = vec![None; xag.num_nodes()];
    let mut forced: Vec<Lit> = [cube, &[Lit::TRUE]].concat();
    while let Some(literal) = forced.pop() {
        let node = literal.node();
        match values[node.index()].replace(!literal.is_complemented()) {
            Some(known) if known == literal.is_complemented() => return None,
            Some(_) => continue,
            None => {}
        }
        let value =
            |literal: Lit| Some(values[literal.node().index()]? ^ literal.is_complemented());
        for &gate in readers[node.index()].iter().chain([&node]) {
            let out = gate.lit();
            match xag.gate(gate) {
                Gate::And(a, b) => match (value(out), value(a), value(b)) {
                    (Some(true), ..) => forced.extend([a, b]),
                    (_, Some(false), _) | (_, _, Some(false)) => forced.push(!out),
                    (_, Some(true), Some(true)) => forced.push(out),
                    (Some(false), Some(true), _) => forced.push(!b),
                    (Some(false), _, Some(true)) => forced.push(!a),
                    _ => {}
                },
                Gate::Xor(a, b) => {
                    for [x, y, z] in [[out, a, b], [a, b, out], [b, out, a]] {
                        forced.extend(value(x).zip(value(y)).map(|(x, y)| z ^ (x == y)));
                    }
                }
                Gate::Constant | Gate::Input(_) => {}
            }
        }
    }
    Some(values)
}

/// For each node, the gates that read it.
pub fn readers(xag: &Xag) -> Vec<Vec<Node>> {
    let mut readers = vec![Vec::new(); xag.num_nodes()];
    for gate in xag.gates() {
        for fanin in xag.fanins(gate) {
            readers[fanin.node().index()].push(gate);
        }
    }
    readers
}

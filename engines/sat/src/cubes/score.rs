//! The paper's structural score for splitting variables (its Algorithm 1).
//!
//! Fixing a node in a long XOR chain, near the output, cuts the most parity reasoning away. One step
//! is added to the paper's: a node gains from the AND gates that it switches.

use fastlec_core::schedule::shape::{XorGroups, input_distances, output_distances};
use fastlec_core::{Lit, Node, Xag};

use super::residue::readers;

/// α: the weight of the distance to the output, against that to the inputs.
const OUTPUT_BIAS: f64 = 0.6;
/// The factor for a node whose removal would cut its chain in two.
const CUT_POINT_BUMP: f64 = 5.0;
/// In diffusion, a node's own score weighs this much beside the mean of its neighbours'.
const SELF_WEIGHT: f64 = 10.0;
const DIFFUSION_ROUNDS: usize = 3;

/// The score of each node of a graph that `outputs` reach entirely.
pub fn scores(xag: &Xag, outputs: &[Lit]) -> Vec<f64> {
    let (chains, readers) = (XorGroups::chains(xag), readers(xag));
    let (from_inputs, to_outputs) = (input_distances(xag), output_distances(xag, outputs));
    let is_cut = cut_points(xag, &readers);
    let score = |node: Node| {
        let at = node.index();
        let distance = OUTPUT_BIAS * f64::from(to_outputs[at])
            + (1.0 - OUTPUT_BIAS) * f64::from(from_inputs[at])
            + 1.0;
        let bump = if is_cut[at] { CUT_POINT_BUMP } else { 1.0 };
        bump * (chains.size_at(node) as f64).powi(2) / distance
    };
    // Fixing an operand bit removes a whole row of partial products from their chains.
    let with_switched = |node: Node| {
        let switched = readers[node.index()].iter().filter(|&&gate| !xag.is_xor(gate));
        score(node) + switched.clone().count() as f64 * switched.copied().map(score).sum::<f64>()
    };
    let mut scores: Vec<f64> = xag.nodes().map(with_switched).collect();
    for _ in 0..DIFFUSION_ROUNDS {
        let diffuse = |node: Node| {
            let fanins = xag.is_gate(node).then(|| xag.fanins(node).map(Lit::node));
            let neighbours = readers[node.index()].iter().chain(fanins.iter().flatten());
            let count = neighbours.clone().count().max(1) as f64;
            let mean = neighbours.map(|neighbour| scores[neighbour.index()]).sum::<f64>() / count;
            (SELF_WEIGHT * scores[node.index()] + mean) / (SELF_WEIGHT + 1.0)
        };
        scores = xag.nodes().map(diffuse).collect();
    }
    scores
}

/// The articulation points of the graph that joins each XOR gate to its fan-ins (Tarjan).
fn cut_points(xag: &Xag, readers: &[Vec<Node>]) -> Vec<bool> {
    let neighbours = |node: Node| {
        let fanins = xag.is_xor(node).then(|| xag.fanins(node).map(Lit::node));
        let readers = readers[node.index()].iter().copied().filter(|&gate| xag.is_xor(gate));
        readers.chain(fanins.into_iter().flatten())
    };
    let mut is_cut = vec![false; xag.num_nodes()];
    // When each node was found, and the earliest node that its subtree has an edge to.
    let (mut found, mut low) = (vec![0; xag.num_nodes()], vec![0; xag.num_nodes()]);
    let mut time = 0;
    for root in xag.nodes() {
        if found[root.index()] != 0 {
            continue;
        }
        time += 1;
        found[root.index()] = time;
        let (mut path, mut root_children) = (vec![(root.index(), neighbours(root))], 0);
        while let Some((node, unseen)) = path.last_mut() {
            let node = *node;
            match unseen.next() {
                Some(next) if found[next.index()] == 0 => {
                    time += 1;
                    (found[next.index()], low[next.index()]) = (time, time);
                    path.push((next.index(), neighbours(next)));
                }
                Some(next) => low[node] = low[node].min(found[next.index()]),
                None => {
                    path.pop();
                    if let Some(&(parent, _)) = path.last() {
                        low[parent] = low[parent].min(low[node]);
                        is_cut[parent] |= low[node] >= found[parent];
                        root_children += usize::from(path.len() == 1);
                    }
                }
            }
        }
        is_cut[root.index()] = root_children > 1;
    }
    is_cut
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_links_of_a_chain_cut_it_but_those_of_a_ring_do_not() {
        let mut xag = Xag::new(4);
        let [a, b, c, d] = [0, 1, 2, 3].map(|position| xag.input(position));
        let (ab, bc) = (xag.xor(a, b), xag.xor(b, c));
        let ring = xag.xor(ab, bc);
        let top = xag.xor(ring, d);
        let is_cut = cut_points(&xag, &readers(&xag));
        let cuts: Vec<Lit> = xag.nodes().filter(|n| is_cut[n.index()]).map(Node::lit).collect();
        // `b` closes the ring b, ab, ring, bc; the others each hold a part on.
        assert_eq!(cuts, [ab, bc, ring, top]);
    }

    #[test]
    fn an_input_that_switches_every_term_of_a_chain_outscores_the_chain() {
        let mut xag = Xag::new(9);
        let inputs: Vec<Lit> = xag.inputs().collect();
        let output = inputs[1..].iter().fold(Lit::FALSE, |sum, &input| {
            let term = xag.and(inputs[0], input);
            xag.xor(sum, term)
        });
        let scores = scores(&xag, &[output]);
        let best = xag.nodes().max_by(|a, b| scores[a.index()].total_cmp(&scores[b.index()]));
        assert_eq!(best, Some(inputs[0].node()));
    }

    #[test]
    fn a_long_chain_near_the_output_scores_highest() {
        let mut xag = Xag::new(8);
        let inputs: Vec<Lit> = xag.inputs().collect();
        let short = xag.xor(inputs[0], inputs[1]);
        let long = inputs[3..].iter().fold(inputs[2], |sum, &input| xag.xor(sum, input));
        let output = xag.and(short, long);
        let scores = scores(&xag, &[output]);
        let best = xag.nodes().max_by(|a, b| scores[a.index()].total_cmp(&scores[b.index()]));
        assert_eq!(best, Some(long.node()));
        // Eleven nodes, one gate from the output and one from an input, and a cut point.
        let before_diffusion = CUT_POINT_BUMP * 121.0 / 2.0;
        assert!((0.75..1.0).contains(&(scores[long.node().index()] / before_diffusion)));
    }
}

//! The nodes of the revised design whose inversion alone mends every failing pattern.
//!
//! If one gate is wrong, it is among them. Path tracing (Venkataraman and Fuchs) rules out most
//! nodes in one backward pass, and simulation with a node flipped in each lane sifts the rest.

use crate::design::Miter;
use crate::design::replay::{Replay, broadcast};
use crate::xag::Node;

/// The gates that one round of sifting may simulate.
const BUDGET: usize = 300_000;

/// For each node, the failing patterns in which it lies on a traced path to a wrong output.
pub(super) fn trace(miter: &Miter, replay: &Replay<1>) -> Vec<u64> {
    let xag = &miter.sides[1].design.xag;
    let mut marks = vec![0; xag.num_nodes()];
    // Each pattern follows one wrong output: half the first, and half the last.
    let (mut first_half, mut second_half) = (0x5555_5555_5555_5555, 0xaaaa_aaaa_aaaa_aaaa_u64);
    for (first, last) in miter.points.iter().zip(miter.points.iter().rev()) {
        for (point, lanes) in [(first, &mut first_half), (last, &mut second_half)] {
            let taken = replay.failures(point, 0) & *lanes;
            marks[point.values[1].node().index()] |= taken;
            *lanes &= !taken;
        }
    }
    for gate in xag.gates().rev() {
        let (lanes, [a, b]) = (marks[gate.index()], xag.fanins(gate));
        let [x, y] = [a, b].map(|fanin| replay.word(1, fanin, 0) | broadcast(xag.is_xor(gate)));
        marks[a.node().index()] |= lanes & (!x | y);
        marks[b.node().index()] |= lanes & x;
    }
    marks
}

/// Those of `candidates` that mend all 64 patterns. When there are too many, the last are dropped.
pub(super) fn sift(miter: &Miter, replay: &Replay<1>, mut candidates: Vec<Node>) -> Vec<Node> {
    let xag = &miter.sides[1].design.xag;
    let passes = (BUDGET * super::patience(miter) / (xag.num_nodes() + miter.points.len())).max(1);
    let mut flips = vec![0; xag.num_nodes()];
    let mut blocks = vec![[0]; xag.num_nodes()];
    for (width, first_pattern) in [(64, 1), (32, 2), (8, 4), (1, 0)] {
        // Each of `width` candidates gets every `width`-th lane, and each run of lanes one pattern.
        let spread = |word: u64| -> u64 {
            let run =
                |index: usize| broadcast(word >> (first_pattern + index) & 1 == 1) >> (64 - width);
            (0..64 / width).map(|index| run(index) << (index * width)).sum()
        };
        let lanes_of =
            |slot: usize| (0..64 / width).map(|run| 1 << (run * width + slot)).sum::<u64>();
        let inputs: Vec<u64> = xag.inputs().map(|input| spread(replay.word(1, input, 0))).collect();
        let wanted = miter.points.iter().map(|point| {
            (
                point.values[1],
                spread(replay.word(0, point.values[0], 0)),
                spread(replay.cares(point, 0)),
            )
        });
        let wanted: Vec<_> = wanted.collect();
        let mut kept = Vec::new();
        for chunk in candidates.chunks(width).take(passes) {
            chunk.iter().enumerate().for_each(|(slot, node)| flips[node.index()] = lanes_of(slot));
            for (index, input) in inputs.iter().enumerate() {
                blocks[index + 1] = [input ^ flips[index + 1]];
            }
            for gate in xag.gates() {
                blocks[gate.index()] = [xag.gate_block(gate, &blocks)[0] ^ flips[gate.index()]];
            }
            let wrong = wanted.iter().fold(0, |wrong, (lit, value, cares)| {
                wrong | (lit.word(blocks.as_flattened()) ^ value) & cares
            });
            kept.extend(
                chunk.iter().filter(|node| std::mem::take(&mut flips[node.index()]) & wrong == 0),
            );
        }
        candidates = kept;
    }
    candidates
}

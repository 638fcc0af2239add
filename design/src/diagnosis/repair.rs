//! The gates of the revised design whose inversion alone mends every failing pattern.
//!
//! If one gate is wrong, it is among them. Path tracing (Venkataraman and Fuchs) rules out most
//! gates in one backward pass, and simulation with a gate flipped in each lane sifts the rest.

use crate::miter::Point;
use crate::replay::{Replay, broadcast};
use crate::{Design, Miter, OutputKind};
use fastlec_core::xag::{Lit, Node};

/// The gates that one round of sifting may simulate.
const BUDGET: usize = 600_000;

/// The revised design's side of a point, in its wiring.
pub(super) fn wire_of(point: &Point, revised: &Design) -> Lit {
    let (wiring, at) = (&revised.signals.wiring, point.positions[1]);
    match point.kind {
        OutputKind::Output => wiring.outputs[at],
        OutputKind::NextState => {
            wiring.registers[at][0] ^ (point.values[1].bit != revised.registers[at].next.bit)
        }
        OutputKind::Clock if point.values[1].bit.is_constant() => point.values[1].bit,
        OutputKind::Clock => wiring.registers[at][1],
        OutputKind::AsyncControl => wiring.registers[at][2],
        OutputKind::ResetValue | OutputKind::LevelSensitivity => point.values[1].bit,
    }
}

/// A word for each node of the wiring, with those of the inputs filled in.
fn input_words(revised: &Design, word: impl Fn(Lit) -> u64) -> Vec<u64> {
    let mut words = vec![0];
    words.extend(revised.xag.inputs().map(word));
    words.resize(revised.signals.wiring.num_nodes(), 0);
    words
}

/// For each node, the failing patterns in which it lies on a traced path to a wrong output.
pub(super) fn trace(miter: &Miter, replay: &Replay<1>) -> Vec<u64> {
    let revised = &miter.sides[1].design;
    let wiring = &revised.signals.wiring;
    let mut marks = vec![0; wiring.num_nodes()];
    let mut words = input_words(revised, |input| replay.word(1, input, 0));
    wiring.simulate(&mut words, &marks);
    // Each pattern follows one wrong output: half the first, and half the last.
    let (mut first_half, mut second_half) = (0x5555_5555_5555_5555, 0xaaaa_aaaa_aaaa_aaaa_u64);
    for (first, last) in miter.points.iter().zip(miter.points.iter().rev()) {
        for (point, lanes) in [(first, &mut first_half), (last, &mut second_half)] {
            let taken = replay.failures(point, 0) & *lanes;
            marks[wire_of(point, revised).node().index()] |= taken;
            *lanes &= !taken;
        }
    }
    for (index, gate) in wiring.gates().rev() {
        let (lanes, [a, b]) = (marks[index], gate.fanins);
        let [x, y] = [a, b].map(|fanin| fanin.word(&words) | broadcast(gate.is_xor));
        marks[a.node().index()] |= lanes & (!x | y);
        marks[b.node().index()] |= lanes & x;
    }
    marks
}

/// Those of `candidates` that mend all 64 patterns. When there are too many, the last are dropped.
pub(super) fn sift(miter: &Miter, replay: &Replay<1>, mut candidates: Vec<Node>) -> Vec<Node> {
    let revised = &miter.sides[1].design;
    let wiring = &revised.signals.wiring;
    let passes = BUDGET * super::patience(miter) / (wiring.num_nodes() + miter.points.len());
    let mut flips = vec![0; wiring.num_nodes()];
    for (width, first_pattern) in [(64, 1), (32, 2), (8, 4), (1, 0)] {
        // Each of `width` candidates gets every `width`-th lane, and each run of lanes one pattern.
        let spread = |word: u64| -> u64 {
            let run =
                |index: usize| broadcast(word >> (first_pattern + index) & 1 == 1) >> (64 - width);
            (0..64 / width).map(|index| run(index) << (index * width)).sum()
        };
        let lanes_of =
            |slot: usize| (0..64 / width).map(|run| 1 << (run * width + slot)).sum::<u64>();
        let mut words = input_words(revised, |input| spread(replay.word(1, input, 0)));
        let wanted = miter.points.iter().map(|point| {
            let value = spread(replay.word(0, point.values[0].bit, 0));
            let cares = replay.cares(point, 0) & !replay.word(0, point.values[0].unknown, 0);
            (wire_of(point, revised), value, spread(cares))
        });
        let wanted: Vec<_> = wanted.collect();
        let mut kept = Vec::new();
        for chunk in candidates.chunks(width).take(passes.max(1)) {
            chunk.iter().enumerate().for_each(|(slot, node)| flips[node.index()] = lanes_of(slot));
            wiring.simulate(&mut words, &flips);
            let misses =
                wanted.iter().map(|(wire, value, cares)| (wire.word(&words) ^ value) & cares);
            let wrong = misses.fold(0, |wrong, lanes| wrong | lanes);
            kept.extend(
                chunk.iter().filter(|node| std::mem::take(&mut flips[node.index()]) & wrong == 0),
            );
        }
        candidates = kept;
    }
    candidates
}

//! Whether the selects of a `case` exclude each other, and whether they leave any value out.
//!
//! Nearly all do exclude each other, and showing that here spares every later step an x.

use rustc_hash::FxHashSet;

use super::cell::{Cell, Kind, resized};
use super::graph::Graph;
use super::syntax::Bit;
use crate::netlist::Primitive;

/// Cubes over differing bits are compared in pairs, up to this many.
const MOST_PAIRED: usize = 1024;
/// How many levels of ORs are looked through.
const DEPTH: usize = 2;

/// Bits with the values that they must have, sorted.
type Cube = Vec<(Bit, bool)>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coverage {
    /// As far as is known, several may be on.
    Overlapping,
    AtMostOne,
    ExactlyOne,
}

pub(super) fn coverage(graph: &Graph<'_>, selects: &[Bit]) -> Coverage {
    let mut cubes = Vec::new();
    selects.iter().for_each(|&select| add_cubes(graph, select, DEPTH, &mut cubes));
    if !are_disjoint(&cubes) {
        return Coverage::Overlapping;
    }
    let share = |cube: &Cube| (1u128 << 64).checked_shr(cube.len() as u32).unwrap_or(0);
    if cubes.iter().map(share).sum::<u128>() == 1 << 64 {
        Coverage::ExactlyOne
    } else {
        Coverage::AtMostOne
    }
}

fn add_cubes(graph: &Graph<'_>, select: Bit, depth: usize, cubes: &mut Vec<Cube>) {
    let driver = graph.driver(select).filter(|&(_, place)| place == 0).map(|(cell, _)| cell);
    let pairs = match driver {
        Some(Cell {
            kind: Kind::Reduce { gate: Primitive::Or, inverts: false }, inputs, ..
        }) if depth > 0 && inputs[0].len() <= MOST_PAIRED => {
            return inputs[0].iter().for_each(|&bit| add_cubes(graph, bit, depth - 1, cubes));
        }
        Some(Cell {
            kind: Kind::Reduce { gate: Primitive::Or, inverts: true }, inputs, ..
        }) => inputs[0].iter().map(|&bit| (bit, Bit::ZERO)).collect(),
        Some(Cell { kind: Kind::Equal { inverts: false }, inputs, is_signed, .. }) => {
            let width = inputs[0].len().max(inputs[1].len());
            let [a, b] = [0, 1].map(|at| resized(&inputs[at], width, is_signed[at], Bit::ZERO));
            a.into_iter().zip(b).collect()
        }
        _ => vec![(select, Bit::ONE)],
    };
    let mut cube = Cube::new();
    for (a, b) in pairs {
        match (a.level(), b.level()) {
            (Some(a), Some(b)) if a == b => {}
            (Some(_), Some(_)) => return,
            (None, Some(level)) => cube.push((a, level)),
            (Some(level), None) => cube.push((b, level)),
            (None, None) => return cubes.push(vec![(select, true)]),
        }
    }
    cube.sort_unstable();
    cube.dedup();
    if cube.windows(2).all(|pair| pair[0].0 != pair[1].0) {
        cubes.push(cube);
    }
}

fn are_disjoint(cubes: &[Cube]) -> bool {
    let same_bits =
        |pair: &[Cube]| pair[0].iter().map(|own| own.0).eq(pair[1].iter().map(|own| own.0));
    if cubes.windows(2).all(same_bits) {
        return cubes.iter().collect::<FxHashSet<_>>().len() == cubes.len();
    }
    let clash =
        |a: &Cube, b: &Cube| a.iter().any(|&(bit, level)| b.binary_search(&(bit, !level)).is_ok());
    cubes.len() <= MOST_PAIRED
        && cubes.iter().enumerate().all(|(at, a)| cubes[..at].iter().all(|b| clash(a, b)))
}

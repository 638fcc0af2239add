//! Pairing two buses of one name as an instantiation would: from the least significant bit up.

use std::collections::BTreeMap;

use super::pairing::{Kind, Pairing};
use crate::names::{canonical, split_bit};

/// What a file says about the order of a bus.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    /// A Verilog port has a range.
    Declared,
    /// Yosys numbers the bits of AIGER from the least significant, whatever the range was.
    Counted,
    /// BLIF and ports that were split into bits keep each bit's own index, and no direction.
    Indexed,
}

/// The index and the position of each bit, least significant first.
type Bits = Vec<(i64, usize)>;

fn buses(pairing: &Pairing<'_>, side: usize) -> BTreeMap<String, (Order, Bits)> {
    let design = pairing.designs[side];
    let usual = if design.is_aiger { Order::Counted } else { Order::Indexed };
    let mut by_name: rustc_hash::FxHashMap<&str, Bits> = Default::default();
    for position in pairing.unmatched(side) {
        if let Some((bus, index)) = split_bit(&pairing.names[side][position]) {
            by_name.entry(bus).or_default().push((index, position));
        }
    }
    let declared: rustc_hash::FxHashSet<&str> =
        design.declared_buses().map(|(name, _)| name).collect();
    let mut buses = BTreeMap::new();
    for (name, mut bits) in by_name {
        let order = if declared.contains(name) { Order::Declared } else { usual };
        if order != Order::Declared {
            bits.sort_unstable();
        }
        // Two spellings of one name are left to the rounds, which guess nothing.
        let entry = buses.entry(canonical(name));
        entry.and_modify(|(_, bits): &mut (Order, Bits)| bits.clear()).or_insert((order, bits));
    }
    buses
}

/// Pairs the bits of buses whose ranges differ, and returns a description of each such bus.
pub(super) fn pair_by_significance(pairing: &mut Pairing<'_>) -> Vec<(String, String)> {
    if pairing.kind == Kind::Register || pairing.names[0] == pairing.names[1] {
        return Vec::new();
    }
    let [gold, revised] = [0, 1].map(|side| buses(pairing, side));
    let mut reordered = Vec::new();
    for (name, (order, bits)) in &gold {
        let Some((other_order, others)) = revised.get(name) else { continue };
        let (orders, both) = ([*order, *other_order], [bits, others]);
        let is_whole = |bits: &Bits| {
            !bits.is_empty() && bits.windows(2).all(|pair| pair[0].0.abs_diff(pair[1].0) == 1)
        };
        if !is_whole(bits) || !is_whole(others) || bits.iter().zip(others).all(|(a, b)| a.0 == b.0)
        {
            continue;
        }
        let [a, b] = both.map(|bits| [bits[bits.len() - 1].0, bits[0].0]);
        let same_indices = a == [b[1], b[0]];
        let goes_by_index = orders.contains(&Order::Indexed) && same_indices
            || orders != [Order::Declared; 2] && bits.len() != others.len();
        if !goes_by_index {
            for (&(_, own), &(_, other)) in bits.iter().zip(others) {
                pairing.join(own, other, false);
            }
            let ranges = format!("[{}:{}] in the gold design and [{}:{}]", a[0], a[1], b[0], b[1]);
            reordered.push((name.clone(), ranges));
        }
    }
    reordered
}

//! Gathering bits like `a[0]`, `a[1]` into buses, and writing their values as numbers.

use rustc_hash::FxHashMap;

use crate::names::split_bit;

/// A bus, or a lone bit.
pub(crate) struct Bus {
    /// With its range unless that is `[n:0]`.
    pub name: String,
    /// The positions of its bits among the names given, least significant first.
    pub bits: Vec<usize>,
}

/// The bus and index of a bit. Ports without names, called `i0`, `i1` and so on, form buses too.
fn locate(name: &str, is_named: bool) -> Option<(&str, i64)> {
    if is_named { split_bit(name) } else { Some((name.get(..1)?, name.get(1..)?.parse().ok()?)) }
}

/// Groups (name, whether the file gave it) in order of first appearance. Bits with gaps between
/// their indices stay apart. `is_ascending` tells the buses whose lowest index weighs most.
pub(crate) fn group(names: &[(String, bool)], is_ascending: impl Fn(&str) -> bool) -> Vec<Bus> {
    let mut groups: Vec<(&str, Vec<(i64, usize)>)> = Vec::new();
    let mut by_name: FxHashMap<&str, usize> = FxHashMap::default();
    for (position, (name, is_named)) in names.iter().enumerate() {
        let Some((bus, index)) = locate(name, *is_named) else {
            groups.push((name, vec![(0, position)]));
            continue;
        };
        let group = *by_name.entry(bus).or_insert(groups.len());
        if group == groups.len() {
            groups.push((bus, Vec::new()));
        }
        groups[group].1.push((index, position));
    }
    let mut buses = Vec::new();
    for (bus, mut bits) in groups {
        bits.sort_unstable();
        if bits.len() == 1 || bits.windows(2).any(|pair| pair[0].0 + 1 != pair[1].0) {
            buses.extend(
                bits.iter().map(|&(_, at)| Bus { name: names[at].0.clone(), bits: vec![at] }),
            );
            continue;
        }
        if is_ascending(bus) {
            bits.reverse();
        }
        let name = match (bits[bits.len() - 1].0, bits[0].0) {
            (_, 0) => bus.to_owned(),
            (left, right) => format!("{bus}[{left}:{right}]"),
        };
        buses.push(Bus { name, bits: bits.into_iter().map(|(_, position)| position).collect() });
    }
    buses
}

pub(crate) fn digit(bit: bool) -> char {
    if bit { '1' } else { '0' }
}

impl Bus {
    /// One digit for a lone bit, else hexadecimal with every digit, like `0x00ff`. A bus with an x
    /// or a z is in binary, like `0b10xz`.
    pub fn number(&self, digit: impl Fn(usize) -> char) -> String {
        let binary = self.binary(&digit);
        let nibble = |bits: &[usize]| {
            bits.iter().rfold(0, |sum, &at| sum << 1 | usize::from(digit(at) == '1'))
        };
        let digits =
            self.bits.chunks(4).rev().map(|bits| char::from(b"0123456789abcdef"[nibble(bits)]));
        match self.bits.len() {
            1 => binary,
            _ if binary.contains(['x', 'z']) => format!("0b{binary}"),
            _ => "0x".chars().chain(digits).collect(),
        }
    }

    /// The bits, most significant first.
    pub fn binary(&self, digit: impl Fn(usize) -> char) -> String {
        self.bits.iter().rev().map(|&at| digit(at)).collect()
    }
}

/// The names with runs of bits folded, like `p[7:4]`.
pub(crate) fn fold_runs<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    // Each run's first name, and for bits, their bus and their lowest and highest index.
    let mut runs = Vec::new();
    for name in names {
        let bit = split_bit(name);
        match (runs.last_mut(), bit) {
            (Some((_, Some((bus, low, high)))), Some((own, index)))
                if *bus == own && (index == *high + 1 || index == *low - 1) =>
            {
                (*low, *high) = (index.min(*low), index.max(*high));
            }
            _ => runs.push((name, bit.map(|(bus, index)| (bus, index, index)))),
        }
    }
    let spell = |(name, run): (&str, _)| match run {
        Some((bus, low, high)) if low < high => format!("{bus}[{high}:{low}]"),
        _ => name.to_owned(),
    };
    runs.into_iter().map(spell).collect()
}

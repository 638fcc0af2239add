//! Map files: one `gold revised` pair of names a line.

use rustc_hash::FxHashMap;

use super::pairing::{Kind, Pairing};
use crate::formats::text;
use crate::names::{canonical, likeliest, split_bit};
use crate::{Error, ErrorKind};

#[derive(Clone, Debug)]
pub(super) struct MapEntry {
    pub names: [String; 2],
    /// The revised name had `!` before it.
    is_inverted: bool,
    file: String,
    line: u32,
}

pub(super) fn read(file: &str, bytes: &[u8]) -> Result<Vec<MapEntry>, Error> {
    let mut entries = Vec::new();
    for (text, line) in text::read(file, bytes)?.lines().zip(1..) {
        let words = text.split([' ', '\t', ',', ';']).map(|word| word.trim_matches('"'));
        let words = words.take_while(|word| !word.starts_with('#') && !word.starts_with("//"));
        match words.filter(|word| !matches!(*word, "" | "=" | "->")).collect::<Vec<_>>()[..] {
            [] => {}
            [gold, revised] => entries.push(MapEntry {
                names: [gold, revised.trim_start_matches('!')].map(str::to_owned),
                is_inverted: revised.starts_with('!'),
                file: file.to_owned(),
                line,
            }),
            _ => {
                let message = format!("expected two names, found `{}`", text::excerpt(text.trim()));
                let help = "each line is a name of the gold design, then one of the revised design";
                return Err(Error::at(line, message).in_file(file).with_help(help));
            }
        }
    }
    Ok(entries)
}

/// What a name in a map file may stand for: bus index, position, and whether it is the complement.
type Bits = Vec<(Option<i64>, usize, bool)>;

pub(super) struct Lookup {
    /// By exact name, by canonical name, and by the name of the bus.
    tables: [FxHashMap<String, Bits>; 3],
}

impl Lookup {
    pub fn new(pairing: &Pairing<'_>, side: usize) -> Lookup {
        let mut tables: [FxHashMap<String, Bits>; 3] = Default::default();
        for index in 0..pairing.names[side].len() {
            for (name, is_complement) in pairing.all_names(side, index) {
                let mut add = |table: usize, key: String, bit| {
                    tables[table].entry(key).or_default().push((bit, index, is_complement));
                };
                add(0, name.to_owned(), None);
                add(1, canonical(name), None);
                if let Some((bus, bit)) = split_bit(name) {
                    add(2, canonical(bus), Some(bit));
                }
            }
        }
        tables[2].values_mut().for_each(|bits| bits.sort_unstable());
        let ascending = pairing.designs[side].declared_buses().filter(|&(_, ascends)| ascends);
        for (bus, _) in ascending.filter(|_| pairing.kind != Kind::Register) {
            tables[2].get_mut(&canonical(bus)).into_iter().for_each(|bits| bits.reverse());
        }
        Lookup { tables }
    }

    /// The bits that a name stands for, least significant first.
    pub fn positions(&self, name: &str) -> Vec<usize> {
        self.find(name).into_iter().flatten().map(|&(_, position, _)| position).collect()
    }

    fn find(&self, name: &str) -> Option<&Bits> {
        let [exact, spelled, buses] = &self.tables;
        exact
            .get(name)
            .or_else(|| spelled.get(&canonical(name)))
            .or_else(|| buses.get(&canonical(name)))
    }
}

pub(super) fn apply(entries: &[MapEntry], pairings: &mut [Pairing<'_>; 3]) -> Result<(), Error> {
    if entries.is_empty() {
        return Ok(());
    }
    let lookups = pairings.each_ref().map(|pairing| [0, 1].map(|side| Lookup::new(pairing, side)));
    let mut seen = rustc_hash::FxHashSet::default();
    for entry in entries.iter().filter(|entry| seen.insert((&entry.names, entry.is_inverted))) {
        let [gold, revised] = &entry.names;
        let fault = |message: String| {
            Error::new(ErrorKind::Unmatched, message).on_line(entry.line).in_file(&entry.file)
        };
        let mut is_used = false;
        for (pairing, lookup) in pairings.iter_mut().zip(&lookups) {
            let (Some(left), Some(right)) = (lookup[0].find(gold), lookup[1].find(revised)) else {
                continue;
            };
            let is_register = pairing.kind == Kind::Register;
            if entry.is_inverted && !is_register {
                continue;
            }
            if left.len() != right.len() {
                let (left, right) = (left.len(), right.len());
                return Err(fault(format!("`{gold}` has {left} bits but `{revised}` has {right}")));
            }
            for (&(_, a, a_flips), &(_, b, b_flips)) in left.iter().zip(right) {
                // Two lines may name one register by two of its nets.
                let is_inverted = a_flips ^ b_flips ^ entry.is_inverted;
                if !pairing.join(a, b, is_inverted) && !pairing.are_partners(a, b) {
                    return Err(fault(format!("`{gold}` or `{revised}` is mapped twice")));
                }
            }
            is_used = true;
        }
        let is_box = |side: usize| {
            let mut boxes = pairings[0].designs[side].boxes.iter();
            boxes.any(|own| canonical(&own.instance) == canonical(&entry.names[side]))
        };
        if is_used || is_box(0) && is_box(1) {
            continue;
        }
        let is_known =
            |side: usize| lookups.iter().any(|kind| kind[side].find(&entry.names[side]).is_some());
        let Some(side) = (0..2).find(|&side| !is_known(side)) else {
            let kinds =
                if entry.is_inverted { "registers" } else { "inputs, outputs or registers" };
            return Err(fault(format!("`{gold}` and `{revised}` are not both {kinds}")));
        };
        let (name, source) = (&entry.names[side], &pairings[0].designs[side].source);
        let names = pairings.iter().flat_map(|pairing| &pairing.names[side]).map(String::as_str);
        let near =
            likeliest(name, names).map_or(String::new(), |near| format!("did you mean `{near}`? "));
        return Err(fault(format!("{source} has no port or register `{name}`"))
            .with_help(format!("{near}The gold design's name comes first on each line")));
    }
    Ok(())
}

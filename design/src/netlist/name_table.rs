//! A map from names, for files that have millions of them.
//!
//! Tools number their nets, and a gate mostly reads nets with numbers near its own. A general hash
//! map scatters those, and waits for memory on each. Here, names that differ only in their last
//! two digits get neighbouring slots, and the entries lie in the file's order.

use std::hash::Hasher;

use rustc_hash::FxHasher;

/// The distance between probes. It is odd, to reach every slot, and clears a run of neighbours.
const STRIDE: usize = 101;

pub struct NameTable<'a, T> {
    entries: Vec<(&'a str, T)>,
    /// A power of two, at most half of them in use.
    slots: Vec<Slot>,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    hash: u32,
    /// The entry's position plus one, or zero if the slot is free.
    number: u32,
}

fn hash(name: &str) -> u32 {
    let bytes = name.as_bytes();
    let end = bytes.iter().rposition(u8::is_ascii_digit).map_or(0, |last| last + 1);
    let digits = bytes[..end].iter().rev().take(2).take_while(|byte| byte.is_ascii_digit()).count();
    let mut hasher = FxHasher::with_seed(digits);
    hasher.write(&bytes[..end - digits]);
    hasher.write(&bytes[end..]);
    let offset = bytes[end - digits..end].iter().fold(0, |sum, digit| 10 * sum + (digit - b'0'));
    (hasher.finish() as u32).wrapping_add(offset.into())
}

impl<T> Default for NameTable<'_, T> {
    fn default() -> Self {
        NameTable { entries: Vec::new(), slots: vec![Slot::default(); 16] }
    }
}

impl<'a, T> NameTable<'a, T> {
    pub fn get(&self, name: &str) -> Option<&T> {
        self.position(name, hash(name)).map(|position| &self.entries[position].1)
    }

    pub fn get_mut(&mut self, name: &str) -> Option<&mut T> {
        self.position(name, hash(name)).map(|position| &mut self.entries[position].1)
    }

    /// The value of a name, which `make` gives if the name is new.
    pub fn get_or_add(&mut self, name: &'a str, make: impl FnOnce() -> T) -> &mut T {
        let hash = hash(name);
        let position = self.position(name, hash).unwrap_or_else(|| {
            self.entries.push((name, make()));
            if 2 * self.entries.len() > self.slots.len() {
                let larger = vec![Slot::default(); 2 * self.slots.len()];
                let old = std::mem::replace(&mut self.slots, larger);
                old.into_iter().filter(|slot| slot.number > 0).for_each(|slot| self.place(slot));
            }
            self.place(Slot { hash, number: self.entries.len() as u32 });
            self.entries.len() - 1
        });
        &mut self.entries[position].1
    }

    /// The entries, oldest first.
    pub fn iter(&self) -> impl Iterator<Item = &(&'a str, T)> {
        self.entries.iter()
    }

    fn position(&self, name: &str, hash: u32) -> Option<usize> {
        let is_named = |slot: Slot| self.entries[slot.number as usize - 1].0 == name;
        let index = self.probe(hash, |slot| slot.hash == hash && is_named(slot));
        (self.slots[index].number as usize).checked_sub(1)
    }

    fn place(&mut self, slot: Slot) {
        let index = self.probe(slot.hash, |_| false);
        self.slots[index] = slot;
    }

    /// The first slot for this hash that is free or wanted.
    fn probe(&self, hash: u32, is_wanted: impl Fn(Slot) -> bool) -> usize {
        let mask = self.slots.len() - 1;
        let mut index = hash as usize & mask;
        while self.slots[index].number > 0 && !is_wanted(self.slots[index]) {
            index = (index + STRIDE) & mask;
        }
        index
    }
}

#[cfg(test)]
mod tests {
    use super::NameTable;

    #[test]
    fn each_name_keeps_its_own_value_as_the_table_grows() {
        let spellings =
            |n| [format!("n{n}"), format!("n0{n}"), format!("_{n}_"), format!("{n:x}é")];
        let names: Vec<String> = (0..3000).flat_map(spellings).collect();
        let mut table = NameTable::default();
        for (position, name) in names.iter().enumerate() {
            assert_eq!(table.get(name), None);
            table.get_or_add(name, || position);
        }
        for (position, name) in names.iter().enumerate() {
            assert_eq!(*table.get_or_add(name, || usize::MAX), position);
        }
    }
}

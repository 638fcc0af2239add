//! Sums of many words and products, as the carry-save tree that Yosys's `maccmap` builds.
//!
//! The bits of each weight form a column. Words are taken off the top of the columns and added in
//! threes, level by level, until two are left for one adder. Each of those additions has a free
//! carry input, which takes stray bits of low weight.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::BitXor;

/// A netlist or a twin, in which the tree is built.
pub trait Builder {
    /// A signal, which an XOR with `true` complements.
    type Bit: Copy + Eq + BitXor<bool, Output = Self::Bit>;
    /// The constant 0.
    const ZERO: Self::Bit;

    /// A partial product.
    fn and(&mut self, a: Self::Bit, b: Self::Bit) -> Self::Bit;

    /// The sum and the carry.
    fn full_adder(&mut self, operands: [Self::Bit; 3]) -> (Self::Bit, Self::Bit);
}

/// Bits in columns beyond this one are never given to carry inputs.
const LAST_STRAY_COLUMN: usize = 4;

/// A bit's place in its column. Yosys orders them by the age of their wires' names.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// The constant 1.
    One,
    /// A word that was made for this sum. It has a bit in every column, even where that is 0.
    Made(Reverse<usize>),
    /// A signal of the design. Equal ranks are the same signal.
    Given(u32, usize),
    /// A word that was made, in a tree that takes the oldest first.
    Later(usize),
}

/// The bits that are yet to be added.
pub struct Tree<B: Builder> {
    columns: Vec<BTreeMap<Rank, B::Bit>>,
    made: usize,
    /// Whether the oldest bits of a column go first, as in Yosys 0.23. In 0.69 the newest do.
    pub takes_oldest_first: bool,
}

impl<B: Builder> Tree<B> {
    /// An empty sum of this many bits.
    pub fn new(width: usize) -> Self {
        Tree { columns: vec![BTreeMap::new(); width], made: 0, takes_oldest_first: false }
    }

    /// Twice the same bit is that bit in the next column.
    fn add_bit(&mut self, first: usize, rank: Rank, wire: B::Bit) {
        for column in self.columns.iter_mut().skip(first) {
            if column.remove(&rank).is_none() {
                column.insert(rank, wire);
                return;
            }
        }
    }

    fn add_made(&mut self, word: &[B::Bit], is_negated: bool) {
        self.made += 1;
        let rank = if self.takes_oldest_first {
            Rank::Later(self.made)
        } else {
            Rank::Made(Reverse(self.made))
        };
        for (column, &bit) in self.columns.iter_mut().zip(word) {
            column.insert(rank, bit ^ is_negated);
        }
        if is_negated {
            self.add_bit(0, Rank::One, B::ZERO ^ true);
        }
    }

    /// Adds or subtracts a word that has a bit for every column.
    pub fn add_word(&mut self, word: &[(Rank, B::Bit)], is_negated: bool) {
        if is_negated
            && !word.iter().all(|&(_, bit)| [false, true].iter().any(|&one| bit ^ one == B::ZERO))
        {
            return self.add_made(&word.iter().map(|&(_, bit)| bit).collect::<Vec<_>>(), true);
        }
        if is_negated {
            self.add_bit(0, Rank::One, B::ZERO ^ true);
        }
        for (place, &(rank, bit)) in word.iter().enumerate() {
            if bit ^ is_negated == B::ZERO ^ true {
                self.add_bit(place, Rank::One, B::ZERO ^ true);
            } else if bit ^ is_negated != B::ZERO {
                self.add_bit(place, rank, bit);
            }
        }
    }

    fn add_row(
        &mut self,
        gates: &mut B,
        a: &[B::Bit],
        factor: B::Bit,
        place: usize,
        is_negated: bool,
    ) {
        let mut row = vec![B::ZERO; place];
        row.extend(a[..a.len() - place].iter().map(|&bit| gates.and(bit, factor)));
        self.add_made(&row, is_negated);
    }

    /// Adds or subtracts `a * b`. `a` has a bit for every column, and `b` is unsigned.
    pub fn add_rows(&mut self, gates: &mut B, a: &[B::Bit], b: &[B::Bit], is_negated: bool) {
        for (place, &factor) in b.iter().enumerate().take(a.len()) {
            self.add_row(gates, a, factor, place, is_negated);
        }
    }

    /// The same for a `b` that may be signed.
    pub fn add_product(
        &mut self,
        gates: &mut B,
        a: &[B::Bit],
        b: &[(Rank, B::Bit)],
        is_signed: bool,
        is_negated: bool,
    ) {
        let width = self.columns.len();
        let b = &b[..b.len().min(width)];
        let unsigned = b.len() - usize::from(is_signed && !b.is_empty());
        let factors: Vec<B::Bit> = b[..unsigned].iter().map(|&(_, bit)| bit).collect();
        self.add_rows(gates, a, &factors, is_negated);
        // The sign's weight is negative, so its row is the complement of `a`, plus one.
        if let Some(&sign) = b.get(unsigned) {
            let complement: Vec<B::Bit> = a.iter().map(|&bit| bit ^ true).collect();
            self.add_row(gates, &complement, sign.1, unsigned, is_negated);
            let mut one = vec![(Rank::One, B::ZERO); width];
            one[unsigned] = sign;
            match is_negated {
                // Yosys makes a word of the complement even if the sign is a constant.
                true => self.add_made(&one.iter().map(|&(_, bit)| bit).collect::<Vec<_>>(), true),
                false => self.add_word(&one, false),
            }
        }
    }

    /// Takes bits for the carry inputs, for as long as each round saves a whole word.
    fn take_strays(&mut self, strays: &mut Vec<B::Bit>, inputs: usize) {
        loop {
            let depth = self.columns.iter().map(BTreeMap::len).max().unwrap_or(0);
            let deepest = || (0..self.columns.len()).filter(|&at| self.columns[at].len() == depth);
            if depth == 0
                || deepest().any(|at| at > LAST_STRAY_COLUMN)
                || strays.len() + deepest().map(|at| 1 << at).sum::<usize>() > inputs
            {
                return;
            }
            for (at, column) in
                self.columns.iter_mut().enumerate().filter(|(_, own)| own.len() == depth)
            {
                strays
                    .extend(column.pop_first().into_iter().flat_map(|(_, bit)| vec![bit; 1 << at]));
            }
        }
    }

    /// The last one or two words, and the carry into their adder.
    pub fn reduce(mut self, gates: &mut B) -> (Vec<Vec<B::Bit>>, B::Bit) {
        let (mut words, mut strays) = (Vec::<Vec<B::Bit>>::new(), Vec::new());
        while self.columns.iter().any(|column| !column.is_empty()) {
            let tops = self.columns.iter_mut().map(BTreeMap::pop_first);
            words.push(tops.map(|top| top.map_or(B::ZERO, |(_, bit)| bit)).collect());
            self.take_strays(&mut strays, words.len() - 1);
        }
        while words.len() > 2 {
            let mut next = Vec::new();
            for group in words.chunks(3) {
                let [a, b, c] = group else {
                    next.extend_from_slice(group);
                    continue;
                };
                let added = (0..a.len()).map(|at| gates.full_adder([a[at], b[at], c[at]]));
                let (sums, mut carries): (Vec<B::Bit>, Vec<B::Bit>) = added.unzip();
                carries.rotate_right(1);
                carries[0] = strays.pop().unwrap_or(B::ZERO);
                next.extend([sums, carries]);
            }
            words = next;
        }
        words.resize(words.len().max(1), vec![B::ZERO; self.columns.len()]);
        (words, strays.pop().unwrap_or(B::ZERO))
    }
}

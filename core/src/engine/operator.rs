//! The word-level operators that a design's source had, beside the gates that were made of them.
//!
//! They are hints. An engine may look where they point, and has to prove whatever it uses.

use std::sync::Arc;

use crate::xag::Lit;

/// What an [`Operator`] computes.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum OperatorKind {
    /// `a + b`.
    Add,
    /// `a - b`.
    Subtract,
    /// `-a`.
    Negate,
    /// `a * b`.
    Multiply,
    /// `a / b`, rounded towards zero.
    Divide,
    /// `a % b`, with the sign of `a`.
    Remainder,
    /// `a << b`.
    ShiftLeft,
    /// `a >> b`, which repeats the sign if `a` is signed.
    ShiftRight,
    /// `a < b`.
    Less,
    /// `a <= b`.
    LessOrEqual,
    /// `a == b`.
    Equal,
    /// `a != b`.
    NotEqual,
    /// `a ? b : c`.
    Select,
    /// `a * b + c * d - e * f` and the like, where synthesis makes one tree of several operators,
    /// so that their own results are not in the logic. A lone addend is multiplied by 1.
    SumOfProducts {
        /// How many of the products are added. Those after them are subtracted.
        added: usize,
    },
}

/// A number made of bits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word<Bit = Lit> {
    /// Least significant first.
    pub bits: Vec<Bit>,
    /// Whether it is in two's complement.
    pub is_signed: bool,
    /// What the source calls it, if anything.
    pub name: Option<Arc<str>>,
}

/// How an engine is to make out the operators in a circuit of gates.
#[derive(Clone, Copy)]
pub enum Reading<'a> {
    /// By its adder cells, which have to be whole.
    Cells,
    /// By what it computes, whatever its cells are. Some of these nodes may be bits of results.
    Behaviour(&'a [Lit]),
}

/// One operator of the source. Its result is cut to its width.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operator<Bit = Lit> {
    /// What it computes.
    pub kind: OperatorKind,
    /// In the order in which [`OperatorKind`] names them.
    pub operands: Vec<Word<Bit>>,
    /// What comes out.
    pub result: Word<Bit>,
    /// How many of the result's lowest bits are left out of `result`, as nothing reads them.
    pub dropped_bits: usize,
    /// The file that it stands in.
    pub file: Arc<str>,
    /// Its line there, or 0.
    pub line: u32,
}

impl<Bit: Copy> Operator<Bit> {
    /// The operands, then the result.
    pub fn words(&self) -> impl Iterator<Item = &Word<Bit>> {
        self.operands.iter().chain([&self.result])
    }

    /// The same operator over other bits. The result is the longest run of its bits that have
    /// counterparts. If that leaves none, or an operand lacks a bit, nothing is left to hint at.
    pub fn mapped<To>(&self, mut map: impl FnMut(Bit) -> Option<To>) -> Option<Operator<To>> {
        let like = |word: &Word<Bit>, bits| Word {
            bits,
            is_signed: word.is_signed,
            name: word.name.clone(),
        };
        let images = Vec::from_iter(self.result.bits.iter().map(|&bit| map(bit)));
        let starts = images.split(Option::is_none).scan(0, |start, run| {
            *start += run.len() + 1;
            Some((run.len(), *start - run.len() - 1))
        });
        let (length, dropped) = starts.max().filter(|&(length, _)| length > 0)?;
        let result: Vec<To> = images.into_iter().skip(dropped).take(length).flatten().collect();
        let operands = self.operands.iter().map(|word| {
            Some(like(word, word.bits.iter().map(|&bit| map(bit)).collect::<Option<_>>()?))
        });
        let (operands, result) = (operands.collect::<Option<_>>()?, like(&self.result, result));
        Some(Operator {
            kind: self.kind,
            operands,
            result,
            dropped_bits: self.dropped_bits + dropped,
            file: self.file.clone(),
            line: self.line,
        })
    }
}

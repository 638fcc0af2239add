//! Word-level cells, reduced to few kinds, with widths that are known to fit.

use super::syntax::Bit;
use crate::netlist::Primitive;

pub(super) struct Cell<'a> {
    pub name: &'a str,
    pub line: u32,
    pub kind: Kind,
    /// All that it reads. Unless its kind says otherwise, these are its operands.
    pub inputs: Vec<Vec<Bit>>,
    pub output: Vec<Bit>,
    /// Whether the first two operands are signed.
    pub is_signed: [bool; 2],
}

pub(super) enum Kind {
    /// Its operand, which is as wide as the output.
    Wire,
    /// The same for a variable of a combinational `always` block.
    Variable,
    /// Such a variable whose value can be its old one.
    InferredLatch,
    Not,
    Bitwise {
        gate: Primitive,
        inverts: bool,
    },
    BitwiseIdentical,
    Reduce {
        gate: Primitive,
        inverts: bool,
    },
    /// `&&` or `||`.
    Logical(Primitive),
    Equal {
        inverts: bool,
    },
    Identical {
        inverts: bool,
    },
    Compare {
        is_greater: bool,
        or_equal: bool,
    },
    Shift(Shift),
    Sum(Sum),
    Divide {
        is_remainder: bool,
        rounds_down: bool,
    },
    Power,
    /// A default, the other branches in a row, and one select for each of those.
    Mux,
    /// Two branches, and a select for each bit.
    BitwiseMux,
    /// Words in a row, and the index of one.
    Lookup,
    /// A word, and the index of the place that it goes to.
    Demux,
    /// A word and its enable.
    TriState,
    /// Variables, and for each product and variable whether it must be 0 and whether it must be 1.
    SumOfProducts,
    /// Two words, a carry, and whether to invert the second word. Gives sum, XOR and carries.
    Alu,
    /// Three words. Gives their sums, then their carries.
    FullAdder,
    /// Propagates, generates and a carry. Gives the carries.
    Lookahead,
    Register(Box<Register>),
    Memory(Box<Memory>),
    /// It has no meaning as logic, which is an error only if it is used.
    Formal,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shift {
    Left,
    Right,
    Arithmetic,
    /// To the right, by an amount that may be negative.
    Either,
    /// The same with x beyond the ends: a part-select.
    Select,
}

pub(super) enum Sum {
    Add,
    Subtract,
    Negate,
    Multiply,
    Terms(Vec<Term>),
}

/// `a * b` in a sum, or `a` alone if `b` is empty.
#[derive(Clone)]
pub(super) struct Term {
    pub a: Vec<Bit>,
    pub b: Vec<Bit>,
    pub is_signed: bool,
    pub is_negated: bool,
}

/// A signal, and the level or the edge at which it acts.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Control {
    pub bit: Bit,
    pub is_high: bool,
}

#[derive(Default)]
pub(super) struct Register {
    pub data: Vec<Bit>,
    /// Absent under the implicit clock.
    pub clock: Option<Control>,
    pub is_latch: bool,
    pub enable: Option<Control>,
    pub synchronous: Option<(Control, Vec<Bit>)>,
    /// The synchronous reset acts only while the register is enabled.
    pub reset_needs_enable: bool,
    /// The strongest first, each with a control and a value for every bit.
    pub asynchronous: Vec<Vec<(Control, Bit)>>,
}

#[derive(Default)]
pub(super) struct Memory {
    pub name: String,
    pub width: usize,
    pub size: usize,
    /// The address of the first word.
    pub offset: i64,
    /// Later ones override earlier ones.
    pub contents: Vec<Contents>,
    /// Their data in a row is the cell's output.
    pub reads: Vec<ReadPort>,
    pub writes: Vec<WritePort>,
}

/// Initial values for some words in a row.
pub(super) struct Contents {
    /// Absent if they start at the first word.
    pub address: Option<Vec<Bit>>,
    pub data: Vec<Bit>,
    /// Which bits of each word are given. Empty if all are.
    pub mask: Vec<Bit>,
}

pub(super) struct ReadPort {
    pub address: Vec<Bit>,
    /// What holds the word of a clocked port. Its `data` is empty.
    pub register: Option<Register>,
    pub initial: Vec<Bit>,
    /// By the number of a write port: whether its data shows at once, and whether it gives x.
    pub sees: Vec<Bit>,
    pub collides: Vec<Bit>,
}

pub(super) struct WritePort {
    pub number: usize,
    pub clock: Option<Control>,
    pub address: Vec<Bit>,
    pub data: Vec<Bit>,
    pub enables: Vec<Bit>,
    /// By the number of an earlier port: whether this one wins. Absent if it always does.
    pub overrides: Option<Vec<Bit>>,
}

impl<'a> Cell<'a> {
    pub fn new(
        name: &'a str,
        line: u32,
        kind: Kind,
        inputs: Vec<Vec<Bit>>,
        output: Vec<Bit>,
    ) -> Self {
        Cell { name, line, kind, inputs, output, is_signed: [false; 2] }
    }

    pub fn register(name: &'a str, line: u32, register: Register, output: Vec<Bit>) -> Self {
        let inputs = vec![register.reads().collect()];
        Cell::new(name, line, Kind::Register(Box::new(register)), inputs, output)
    }

    /// Whether its output is a state, or is made with one.
    pub fn is_storage(&self) -> bool {
        matches!(self.kind, Kind::Register(_) | Kind::Memory(_) | Kind::InferredLatch)
    }

    /// A multiplexer's branches for one bit of its output: the default, then one for each select.
    pub fn branches(&self, place: usize) -> impl DoubleEndedIterator<Item = Bit> {
        let others = self.inputs[1].iter().skip(place).step_by(self.output.len());
        [self.inputs[0][place]].into_iter().chain(others.copied())
    }

    /// The same for all bits at once.
    pub fn branch_words(&self) -> impl Iterator<Item = &[Bit]> {
        [&self.inputs[0][..]].into_iter().chain(self.inputs[1].chunks(self.output.len()))
    }
}

impl Register {
    pub fn reads(&self) -> impl Iterator<Item = Bit> {
        let reset = self.synchronous.iter();
        let controls = self.clock.iter().chain(&self.enable).chain(reset.clone().map(|own| &own.0));
        let forced = self.asynchronous.iter().flatten().flat_map(|(when, to)| [when.bit, *to]);
        let words = self.data.iter().chain(reset.flat_map(|own| &own.1)).copied();
        controls.map(|control| control.bit).chain(forced).chain(words)
    }
}

/// A word cut or extended to `width`.
pub(super) fn resized<T: Copy>(word: &[T], width: usize, is_signed: bool, zero: T) -> Vec<T> {
    let fill = word.last().copied().filter(|_| is_signed).unwrap_or(zero);
    word.iter().copied().chain(std::iter::repeat(fill)).take(width).collect()
}

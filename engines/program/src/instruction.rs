//! One step of a program: a bitwise function of up to three slots.

/// A place in a program's frame.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Slot(u32);

impl Slot {
    /// The slot that holds a one in every lane.
    pub const ONES: Slot = Slot(0);

    pub(super) fn from_index(index: usize) -> Slot {
        Slot(index as u32)
    }

    /// Its position in the frame.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A truth table: bit `4a + 2b + c` is the value on operands `a`, `b` and `c`.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Table(pub u8);

impl Table {
    /// The functions that return the first, the second and the third operand.
    pub const OPERANDS: [Table; 3] = [Table(0xF0), Table(0xCC), Table(0xAA)];

    /// This function of three other functions.
    #[inline]
    pub fn compose(self, [a, b, c]: [Table; 3]) -> Table {
        let row = |row: u8| (self.0 >> row & 1).wrapping_neg();
        let select = |by: Table, one: u8, zero: u8| by.0 & one | !by.0 & zero;
        let half = |first: u8| {
            select(
                b,
                select(c, row(first + 3), row(first + 2)),
                select(c, row(first + 1), row(first)),
            )
        };
        Table(select(a, half(4), half(0)))
    }
}

/// The operations on two operands that every vector unit has. Tracking which values are stored
/// inverted makes them enough for a whole graph, with no negation.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Binary {
    /// `a ∧ b`.
    And,
    /// `¬a ∧ b`.
    AndNot,
    /// `a ∨ b`.
    Or,
    /// `a ⊕ b`.
    Xor,
}

impl Binary {
    pub(super) fn table(self) -> Table {
        Table(match self {
            Binary::And => 0xC0,
            Binary::AndNot => 0x0C,
            Binary::Or => 0xFC,
            Binary::Xor => 0x3C,
        })
    }
}

/// `out = table(operands)`, in every lane. `out` may be one of the operands.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Instruction {
    /// Where the result goes.
    pub out: Slot,
    /// What it reads. A function of fewer than three repeats its last operand.
    pub operands: [Slot; 3],
    /// What it computes.
    pub table: Table,
}

impl Instruction {
    pub(super) fn new(out: Slot, operation: Binary, a: Slot, b: Slot) -> Instruction {
        Instruction { out, operands: [a, b, b], table: operation.table() }
    }

    /// The operation on the first two operands that this is, if any.
    #[inline]
    pub fn as_binary(&self) -> Option<Binary> {
        [Binary::And, Binary::AndNot, Binary::Or, Binary::Xor]
            .into_iter()
            .find(|operation| operation.table() == self.table)
    }

    /// The operation and operands of an instruction from a binary program.
    ///
    /// # Panics
    /// If it was compiled for the ternary instruction set and is no binary operation.
    #[inline]
    pub fn binary(&self) -> (Binary, Slot, Slot) {
        let operation = self.as_binary().expect("a binary program has only binary instructions");
        (operation, self.operands[0], self.operands[1])
    }
}

//! Keeping slots in vector registers. The code is straight, so every next use is known, and the
//! value needed furthest ahead is the one to evict (Belady's rule).

use fastlec_program::{Binary, Instruction, Program, Slot, Table};

/// A vector register.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct Register(pub u8);

/// The one operand of an instruction that may be in memory.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Register(Register),
    Memory(Slot),
}

/// Writes the vector instructions of one kind of processor.
pub(super) trait Instructions {
    /// Whether an operation can take an operand from memory. If not, only `copy` is given one.
    const COMPUTES_FROM_MEMORY: bool;

    fn copy(&mut self, to: Register, from: Source);

    fn store(&mut self, to: Slot, from: Register);

    fn binary(&mut self, operation: Binary, out: Register, a: Register, b: Source);

    /// `a = table(a, b, c)`. Only a program for the ternary instruction set has these.
    fn ternary(&mut self, table: Table, a: Register, b: Register, c: Source);
}

/// The position of the next instruction that reads a value.
type NextUse = u32;
const NEVER: NextUse = NextUse::MAX;

/// What a register holds.
#[derive(Clone, Copy)]
struct Tenant {
    slot: Slot,
    /// Whether the frame has the value too.
    is_saved: bool,
}

pub(super) struct Allocator<'a> {
    program: &'a Program,
    tenants: Vec<Option<Tenant>>,
    /// For each register, the next use of its value: `NEVER` if it is free, and zero while the
    /// instruction being compiled needs it.
    next_uses: Vec<NextUse>,
    /// The register that holds each slot.
    homes: Vec<Option<Register>>,
    /// For each slot, its next use during the backward scan.
    upcoming: Vec<NextUse>,
}

impl<'a> Allocator<'a> {
    pub fn new(program: &'a Program, registers: usize) -> Allocator<'a> {
        Allocator {
            program,
            tenants: vec![None; registers],
            next_uses: vec![NEVER; registers],
            homes: vec![None; program.num_slots()],
            upcoming: vec![NEVER; program.num_slots()],
        }
    }

    /// Compiles a stage, which starts and ends with no register in use, and returns the register
    /// of its last result.
    pub fn compile_stage(
        &mut self,
        stage: &[Instruction],
        encoder: &mut impl Instructions,
    ) -> Option<Register> {
        let mut last_result = None;
        for (instruction, (operand_uses, result_use)) in stage.iter().zip(self.scan(stage)) {
            for operand in instruction.operands {
                if let Some(Register(register)) = self.homes[operand.index()] {
                    self.next_uses[usize::from(register)] = 0;
                }
            }
            let out = match instruction.as_binary() {
                Some(operation) => self.binary(operation, instruction, operand_uses, encoder),
                None => self.ternary(instruction, operand_uses, encoder),
            };
            let is_saved = !self.program.is_scratch(instruction.out);
            if is_saved {
                encoder.store(instruction.out, out);
            }
            self.occupy(out, Tenant { slot: instruction.out, is_saved });
            self.expect(instruction.out, result_use);
            last_result = Some(out);
        }
        debug_assert!(self.tenants.iter().all(Option::is_none));
        last_result
    }

    /// For each instruction, the next use of each operand and of the result.
    fn scan(&mut self, stage: &[Instruction]) -> Vec<([NextUse; 3], NextUse)> {
        let mut uses = vec![([NEVER; 3], NEVER); stage.len()];
        for (position, instruction) in stage.iter().enumerate().rev() {
            let result = std::mem::replace(&mut self.upcoming[instruction.out.index()], NEVER);
            uses[position] = (instruction.operands.map(|slot| self.upcoming[slot.index()]), result);
            for operand in instruction.operands {
                self.upcoming[operand.index()] = position as NextUse;
            }
        }
        for operand in stage.iter().flat_map(|instruction| instruction.operands) {
            self.upcoming[operand.index()] = NEVER;
        }
        uses
    }

    fn binary<I: Instructions>(
        &mut self,
        operation: Binary,
        instruction: &Instruction,
        uses: [NextUse; 3],
        encoder: &mut I,
    ) -> Register {
        let [mut a, mut b, _] = instruction.operands;
        if operation != Binary::AndNot && self.load_rank(b, uses[1]) < self.load_rank(a, uses[0]) {
            (a, b) = (b, a);
        }
        let a = self.load(a, encoder);
        let b = match I::COMPUTES_FROM_MEMORY {
            true => self.source(b),
            false => Source::Register(self.load(b, encoder)),
        };
        self.expect_operands(instruction, uses);
        let out = self.vacate(encoder);
        encoder.binary(operation, out, a, b);
        out
    }

    /// Ternary logic overwrites its first operand, so that must be a value's last use, or a copy.
    fn ternary(
        &mut self,
        instruction: &Instruction,
        uses: [NextUse; 3],
        encoder: &mut impl Instructions,
    ) -> Register {
        let operands = instruction.operands;
        let is_spare = |at: usize| uses[at] == NEVER && self.homes[operands[at].index()].is_some();
        let mut places = [0, 1, 2];
        places.sort_by_key(|&at| self.load_rank(operands[at], uses[at]));
        // With no spare register, the best to copy is the operand that would otherwise be loaded.
        let first = places.iter().position(|&at| is_spare(at));
        places[..=first.unwrap_or(2)].rotate_right(1);
        let [a, b, c] = places.map(|at| operands[at]);
        let out = match self.homes[a.index()] {
            Some(register) if first.is_some() => register,
            _ => {
                let register = self.vacate(encoder);
                encoder.copy(register, self.source(a));
                self.next_uses[usize::from(register.0)] = 0;
                register
            }
        };
        let (b, c) = (self.load(b, encoder), self.source(c));
        let mut arguments = Table::OPERANDS;
        for (place, at) in places.into_iter().enumerate() {
            arguments[at] = Table::OPERANDS[place];
        }
        encoder.ternary(instruction.table.compose(arguments), out, b, c);
        self.expect_operands(instruction, uses);
        out
    }

    /// Operands in registers come first, and then those most worth loading.
    fn load_rank(&self, slot: Slot, next_use: NextUse) -> (bool, NextUse) {
        (self.homes[slot.index()].is_none(), next_use)
    }

    fn source(&self, slot: Slot) -> Source {
        self.homes[slot.index()].map_or(Source::Memory(slot), Source::Register)
    }

    fn load(&mut self, slot: Slot, encoder: &mut impl Instructions) -> Register {
        self.homes[slot.index()].unwrap_or_else(|| {
            let register = self.vacate(encoder);
            encoder.copy(register, Source::Memory(slot));
            self.occupy(register, Tenant { slot, is_saved: true });
            register
        })
    }

    /// A free register, made by evicting a value if need be.
    fn vacate(&mut self, encoder: &mut impl Instructions) -> Register {
        let furthest = self.next_uses.iter().copied().fold(0, NextUse::max);
        let index = self.next_uses.iter().position(|&next| next == furthest).unwrap_or(0);
        let register = Register(index as u8);
        if let Some(tenant) = self.tenants[index].take() {
            self.homes[tenant.slot.index()] = None;
            if !tenant.is_saved {
                encoder.store(tenant.slot, register);
            }
        }
        register
    }

    fn occupy(&mut self, register: Register, tenant: Tenant) {
        self.tenants[usize::from(register.0)] = Some(tenant);
        self.next_uses[usize::from(register.0)] = 0;
        self.homes[tenant.slot.index()] = Some(register);
    }

    fn expect_operands(&mut self, instruction: &Instruction, uses: [NextUse; 3]) {
        for (slot, next_use) in instruction.operands.into_iter().zip(uses) {
            self.expect(slot, next_use);
        }
    }

    /// Notes when a slot's value is next read, and frees its register if it never is.
    fn expect(&mut self, slot: Slot, next_use: NextUse) {
        if let Some(Register(register)) = self.homes[slot.index()] {
            self.next_uses[usize::from(register)] = next_use;
            if next_use == NEVER {
                self.tenants[usize::from(register)] = None;
                self.homes[slot.index()] = None;
            }
        }
    }
}

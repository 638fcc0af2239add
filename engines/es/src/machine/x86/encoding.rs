//! The few vector instructions that a program needs, as bytes. dynasm has no AVX-512, so the VEX
//! and EVEX prefixes are put together here.

use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynasmApi, VecAssembler, dynasm};
use fastlec_program::{Binary, Slot, Table};

use crate::machine::registers::{Instructions, Register, Source};

/// The general register that points at the frame: `rdi`.
const FRAME: u8 = 7;
/// `rax`, `rcx` and `r8` to `r11`, each of which points at the middle of a window of slots. Within
/// a window AVX-512 needs one byte for an address, and the code is bound by its size.
const WINDOW_BASES: [u8; 6] = [0, 1, 8, 9, 10, 11];
const WINDOW_SLOTS: usize = 256;

#[derive(Clone, Copy)]
struct Opcode {
    /// 1 for `0F`, 2 for `0F 38`, 3 for `0F 3A`.
    map: u8,
    /// 0 for none, 1 for `66`.
    prefix: u8,
    byte: u8,
}

const LOAD: Opcode = Opcode { map: 1, prefix: 0, byte: 0x10 };
const STORE: Opcode = Opcode { map: 1, prefix: 0, byte: 0x11 };
const COPY: Opcode = Opcode { map: 1, prefix: 1, byte: 0x6F };
const TERNARY_LOGIC: Opcode = Opcode { map: 3, prefix: 1, byte: 0x25 };
const TEST: Opcode = Opcode { map: 2, prefix: 1, byte: 0x17 };
const TEST_INTO_MASK: Opcode = Opcode { map: 2, prefix: 1, byte: 0x27 };
/// `kortestw k1, k1`.
const TEST_MASK: [u8; 4] = [0xC5, 0xF8, 0x98, 0xC9];
/// What the second register field holds when an instruction has no use for it.
const UNUSED: Register = Register(0);

pub(super) struct Encoder {
    pub code: VecAssembler<X64Relocation>,
    is_avx512: bool,
}

impl Encoder {
    /// Starts a function whose first argument is the frame.
    pub fn new(is_avx512: bool) -> Encoder {
        let mut code = VecAssembler::new(0);
        if is_avx512 {
            for (window, base) in WINDOW_BASES.into_iter().enumerate() {
                let middle = ((window * WINDOW_SLOTS + WINDOW_SLOTS / 2) * 64) as i32;
                dynasm!(code; .arch x64; lea Rq(base), [rdi + middle]);
            }
        }
        Encoder { code, is_avx512 }
    }

    pub fn num_registers(&self) -> usize {
        if self.is_avx512 { 32 } else { 16 }
    }

    /// Sets the zero flag if the whole register is zero.
    pub fn test(&mut self, register: Register) {
        if self.is_avx512 {
            self.emit(TEST_INTO_MASK, Register(1), register, Source::Register(register));
            self.code.extend(TEST_MASK);
        } else {
            self.emit(TEST, register, UNUSED, Source::Register(register));
        }
    }

    fn emit(
        &mut self,
        opcode: Opcode,
        Register(first): Register,
        Register(second): Register,
        third: Source,
    ) {
        let (mode, third, displacement, length) = self.address(third);
        let inverted = |register: u8, bit: u8| !register >> bit & 1;
        let extensions =
            inverted(first, 3) << 7 | inverted(third, 4) << 6 | inverted(third, 3) << 5;
        // The bit below the second register selects 256 bits in VEX, and is always set in EVEX.
        let operation = (!second & 15) << 3 | 1 << 2 | opcode.prefix;
        if self.is_avx512 {
            let map = extensions | inverted(first, 4) << 4 | opcode.map;
            self.code.extend([0x62, map, operation, 0x40 | inverted(second, 4) << 3]);
        } else if opcode.map == 1 && third < 8 {
            self.code.extend([0xC5, inverted(first, 3) << 7 | operation]);
        } else {
            self.code.extend([0xC4, extensions | opcode.map, operation]);
        }
        self.code.extend([opcode.byte, mode << 6 | (first & 7) << 3 | third & 7]);
        self.code.extend(&displacement.to_le_bytes()[..length]);
    }

    /// An operand's addressing mode, its register, its displacement and the bytes of that.
    fn address(&self, source: Source) -> (u8, u8, i32, usize) {
        let slot = match source {
            Source::Register(Register(register)) => return (0b11, register, 0, 0),
            Source::Memory(slot) => slot.index(),
        };
        match WINDOW_BASES.get(slot / WINDOW_SLOTS) {
            Some(&base) if self.is_avx512 => {
                (0b01, base, (slot % WINDOW_SLOTS) as i32 - (WINDOW_SLOTS / 2) as i32, 1)
            }
            _ => (0b10, FRAME, slot as i32 * if self.is_avx512 { 64 } else { 32 }, 4),
        }
    }
}

impl Instructions for Encoder {
    const COMPUTES_FROM_MEMORY: bool = true;

    fn copy(&mut self, to: Register, from: Source) {
        let opcode = if matches!(from, Source::Memory(_)) { LOAD } else { COPY };
        self.emit(opcode, to, UNUSED, from);
    }

    fn store(&mut self, to: Slot, from: Register) {
        self.emit(STORE, from, UNUSED, Source::Memory(to));
    }

    fn binary(&mut self, operation: Binary, out: Register, a: Register, b: Source) {
        let byte = match operation {
            Binary::And => 0xDB,
            Binary::AndNot => 0xDF,
            Binary::Or => 0xEB,
            Binary::Xor => 0xEF,
        };
        self.emit(Opcode { map: 1, prefix: 1, byte }, out, a, b);
    }

    fn ternary(&mut self, table: Table, a: Register, b: Register, c: Source) {
        assert!(self.is_avx512, "only AVX-512 has ternary logic");
        self.emit(TERNARY_LOGIC, a, b, c);
        self.code.push(table.0);
    }
}

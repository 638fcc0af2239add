//! Code for NEON, the vector unit of every 64-bit Arm processor.
//!
//! `x0` points at the frame, `x1` is the block and `x2` the end of the range. `x9` is scratch.

use dynasmrt::aarch64::Aarch64Relocation;
use dynasmrt::{DynasmApi, DynasmLabelApi, VecAssembler, dynasm};
use fastlec_program::{Binary, Program, Slot, Table};

use super::registers::{Allocator, Instructions, Register, Source};
use crate::backend::Backend;

/// Takes the frame, the first block and the end of the range; returns the block that it stopped at.
pub(super) type Entry = unsafe extern "C" fn(*mut u64, u64, u64) -> u64;

const REGISTERS: usize = 32;
const SLOT_BYTES: u32 = 16;
/// What a load or a store reaches by the offset in the instruction itself.
const WINDOW_BYTES: u32 = SLOT_BYTES << 12;
/// One addition reaches the window of any of these, within 16 MB.
const MAX_SLOTS: usize = 1 << 20;

/// The stages fall through from the outermost to the innermost, and each block jumps back to the
/// stage of the highest bit that changed. Nothing if the code or the frame is out of reach.
pub(super) fn assemble(program: &Program, _: Backend) -> Option<Vec<u8>> {
    if program.num_slots() > MAX_SLOTS {
        return None;
    }
    let mut encoder = Encoder { code: VecAssembler::new(0) };
    // A function must keep the low halves of `v8` to `v15`.
    dynasm!(encoder.code; .arch aarch64
        ; stp d8, d9, [sp, -64]!
        ; stp d10, d11, [sp, 16]
        ; stp d12, d13, [sp, 32]
        ; stp d14, d15, [sp, 48]
    );
    let mut allocator = Allocator::new(program, REGISTERS);
    let mut entries = Vec::new();
    let mut last_result = None;
    for stage in program.stages() {
        let entry = encoder.code.new_dynamic_label();
        entries.push(entry);
        dynasm!(encoder.code; .arch aarch64; =>entry);
        last_result = allocator.compile_stage(stage, &mut encoder);
    }
    let (mut code, Register(difference)) = (encoder.code, last_result?);
    // No register is in use between stages, so `v0` is free for the lanes folded into 64 bits.
    dynasm!(code; .arch aarch64
        ; umaxp v0.s4, V(difference).s4, V(difference).s4
        ; fmov x9, d0
        ; cbnz x9, >stop
        ; add x1, x1, 1
        ; cmp x1, x2
        ; b.hs >stop
    );
    for (bit, &entry) in (0u32..).zip(entries[1..].iter().rev()) {
        // A branch on a bit reaches only 32 kB, so it skips over one that reaches 128 MB.
        dynasm!(code; .arch aarch64
            ; tbz x1, bit, >higher
            ; b =>entry
            ; higher:
        );
    }
    dynasm!(code; .arch aarch64
        ; stop:
        ; mov x0, x1
        ; ldp d14, d15, [sp, 48]
        ; ldp d12, d13, [sp, 32]
        ; ldp d10, d11, [sp, 16]
        ; ldp d8, d9, [sp], 64
        ; ret
    );
    code.finalize().ok()
}

struct Encoder {
    code: VecAssembler<Aarch64Relocation>,
}

impl Encoder {
    /// A general register and an offset from it, which together point at a slot.
    fn address(&mut self, slot: Slot) -> (u8, u32) {
        let byte = slot.index() as u32 * SLOT_BYTES;
        let offset = byte % WINDOW_BYTES;
        if byte == offset {
            return (0, offset);
        }
        let pages = (byte - offset) >> 12;
        dynasm!(self.code; .arch aarch64; add x9, x0, pages, lsl 12);
        (9, offset)
    }
}

impl Instructions for Encoder {
    const COMPUTES_FROM_MEMORY: bool = false;

    fn copy(&mut self, Register(to): Register, from: Source) {
        let Source::Memory(slot) = from else {
            unreachable!("only ternary logic copies a register");
        };
        let (base, offset) = self.address(slot);
        dynasm!(self.code; .arch aarch64; ldr Q(to), [XSP(base), offset]);
    }

    fn store(&mut self, to: Slot, Register(from): Register) {
        let (base, offset) = self.address(to);
        dynasm!(self.code; .arch aarch64; str Q(from), [XSP(base), offset]);
    }

    fn binary(&mut self, operation: Binary, out: Register, a: Register, b: Source) {
        let (Register(out), Register(a), Source::Register(Register(b))) = (out, a, b) else {
            unreachable!("NEON computes on registers alone");
        };
        let code = &mut self.code;
        match operation {
            Binary::And => dynasm!(code; .arch aarch64; and V(out).b16, V(a).b16, V(b).b16),
            // `bic` inverts its second operand.
            Binary::AndNot => dynasm!(code; .arch aarch64; bic V(out).b16, V(b).b16, V(a).b16),
            Binary::Or => dynasm!(code; .arch aarch64; orr V(out).b16, V(a).b16, V(b).b16),
            Binary::Xor => dynasm!(code; .arch aarch64; eor V(out).b16, V(a).b16, V(b).b16),
        }
    }

    fn ternary(&mut self, _: Table, _: Register, _: Register, _: Source) {
        unreachable!("NEON has no ternary logic");
    }
}

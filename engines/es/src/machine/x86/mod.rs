//! Code for AVX2 and AVX-512.

mod encoding;

use dynasmrt::{DynasmApi, DynasmLabelApi, dynasm};
use fastlec_program::Program;

use super::registers::Allocator;
use crate::backend::Backend;
use encoding::Encoder;

/// Takes the frame, the first block and the end of the range; returns the block that it stopped at.
pub(super) type Entry = unsafe extern "sysv64" fn(*mut u64, u64, u64) -> u64;

/// The stages fall through from the outermost to the innermost, and each block jumps back to the
/// stage of the highest bit that changed. `rsi` is the block and `rdx` the end.
pub(super) fn assemble(program: &Program, backend: Backend) -> Option<Vec<u8>> {
    let mut encoder = Encoder::new(backend == Backend::Avx512);
    let mut allocator = Allocator::new(program, encoder.num_registers());
    let mut entries = Vec::new();
    let mut last_result = None;
    for stage in program.stages() {
        let entry = encoder.code.new_dynamic_label();
        entries.push(entry);
        dynasm!(encoder.code; .arch x64; =>entry);
        last_result = allocator.compile_stage(stage, &mut encoder);
    }
    encoder.test(last_result?);
    let mut code = encoder.code;
    dynasm!(code; .arch x64
        ; jnz >stop
        ; add rsi, 1
        ; cmp rsi, rdx
        ; jae >stop
    );
    for (bit, &entry) in entries[1..].iter().rev().enumerate() {
        dynasm!(code; .arch x64
            ; bt rsi, bit as i8
            ; jc =>entry
        );
    }
    dynasm!(code; .arch x64
        ; stop:
        ; mov rax, rsi
        ; vzeroupper
        ; ret
    );
    code.finalize().ok()
}

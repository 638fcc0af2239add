//! The back ends that compile a program to straight-line code for this processor.

// `dynasm!` converts every operand, whatever its type.
#![allow(clippy::useless_conversion)]

#[cfg(target_arch = "aarch64")]
mod neon;
mod registers;
#[cfg(target_arch = "x86_64")]
mod x86;

use dynasmrt::cache_control::{prepare_for_execution, synchronize_icache};
use dynasmrt::mmap::{ExecutableBuffer, MutableBuffer};
use fastlec_program::Program;

use crate::backend::{Backend, Kernel, Runner};
#[cfg(target_arch = "aarch64")]
use neon::{Entry, assemble};
#[cfg(target_arch = "x86_64")]
use x86::{Entry, assemble};

/// A program in executable memory.
pub(crate) struct Code {
    memory: ExecutableBuffer,
    frame_words: usize,
}

impl Code {
    pub fn new(program: &Program, backend: Backend) -> Option<Code> {
        let frame_words = program.num_slots() * backend.words();
        let is_addressable = i32::try_from(frame_words * size_of::<u64>()).is_ok();
        if !is_addressable || !backend.is_available() {
            return None;
        }
        let bytes = assemble(program, backend)?;
        let mut memory = MutableBuffer::new(bytes.len()).ok()?;
        memory.set_len(bytes.len());
        memory.copy_from_slice(&bytes);
        let memory = memory.make_exec().ok()?;
        // On Arm, instructions are fetched through a cache that does not see what was written.
        synchronize_icache(&memory);
        Some(Code { memory, frame_words })
    }
}

impl Kernel for Code {
    #[expect(unsafe_code)]
    fn runner(&self) -> Option<Runner<'_>> {
        // Each thread that runs the code must drop the instructions that it has fetched ahead.
        prepare_for_execution(&self.memory);
        // SAFETY: the memory is executable, starts with a function of this signature, and lives as
        // long as the runner borrows it.
        let entry = unsafe { std::mem::transmute::<*const u8, Entry>(self.memory.as_ptr()) };
        Some(Box::new(move |frame, blocks| {
            let words = frame.words();
            assert!(words.len() >= self.frame_words);
            // SAFETY: the code touches only the program's slots, which the frame holds, and keeps
            // the registers that a callee must. `Code::new` checked that the processor can run it.
            unsafe { entry(words.as_mut_ptr(), blocks.start, blocks.end) }
        }))
    }
}

//! The ways to run a program.

use std::ops::Range;

use fastlec_program::{InstructionSet, Program};

use crate::frame::Frame;
use crate::interpreter::Interpreter;

/// A way to run the instruction stream.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Backend {
    /// A portable SIMD interpreter.
    Interpreter,
    /// A WebAssembly module with SIMD128, generated at run time.
    Simd128,
    /// x86-64 code for AVX2, generated at run time.
    Avx2,
    /// x86-64 code for AVX-512, generated at run time.
    Avx512,
    /// 64-bit Arm code for NEON, generated at run time.
    Neon,
}

impl Backend {
    /// The back ends that this machine can run, the fastest last.
    pub fn available() -> impl DoubleEndedIterator<Item = Backend> {
        [Backend::Interpreter, Backend::Simd128, Backend::Neon, Backend::Avx2, Backend::Avx512]
            .into_iter()
            .filter(|backend| backend.is_available())
    }

    /// A short name, for reports.
    pub fn name(self) -> &'static str {
        match self {
            Backend::Interpreter => "interpreter",
            Backend::Simd128 => "simd128",
            Backend::Avx2 => "avx2",
            Backend::Avx512 => "avx512",
            Backend::Neon => "neon",
        }
    }

    pub(crate) fn is_available(self) -> bool {
        match self {
            Backend::Interpreter => true,
            #[cfg(target_arch = "wasm32")]
            Backend::Simd128 => true,
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2 => is_x86_feature_detected!("avx2"),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512 => is_x86_feature_detected!("avx512f"),
            #[cfg(all(target_arch = "aarch64", unix))]
            Backend::Neon => std::arch::is_aarch64_feature_detected!("neon"),
            _ => false,
        }
    }

    /// The inputs that vary across the lanes of one slot.
    pub(crate) const fn lane_inputs(self) -> usize {
        match self {
            Backend::Interpreter => 11,
            Backend::Simd128 | Backend::Neon => 7,
            Backend::Avx2 => 8,
            Backend::Avx512 => 9,
        }
    }

    /// The 64-bit words of one slot.
    pub(crate) const fn words(self) -> usize {
        (1 << self.lane_inputs()) / 64
    }

    pub(crate) fn instruction_set(self) -> InstructionSet {
        match self {
            Backend::Avx512 => InstructionSet::Ternary,
            _ => InstructionSet::Binary,
        }
    }

    /// Makes a program ready to run, unless the system refuses generated code.
    pub(crate) fn load(self, program: &Program) -> Option<Box<dyn Kernel>> {
        match self {
            Backend::Interpreter => Some(Box::new(Interpreter::new(program))),
            #[cfg(target_arch = "wasm32")]
            Backend::Simd128 => Some(Box::new(crate::wasm::Module::new(program))),
            #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", unix)))]
            Backend::Avx2 | Backend::Avx512 | Backend::Neon => {
                Some(Box::new(crate::machine::Code::new(program, self)?))
            }
            _ => None,
        }
    }
}

/// Evaluates a range of blocks, which is not empty, on a frame preset for its first. Returns the
/// first block that has a difference, or else the end of the range.
pub(crate) type Runner<'a> = Box<dyn FnMut(&mut Frame, Range<u64>) -> u64 + 'a>;

/// A program, ready to run on any thread.
pub(crate) trait Kernel: Sync {
    /// What runs it on the calling thread, unless the system refuses generated code.
    fn runner(&self) -> Option<Runner<'_>>;
}

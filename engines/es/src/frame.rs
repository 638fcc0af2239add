//! One thread's storage for the slots of a program.

use fastlec_program::Program;

const CACHE_LINE_WORDS: usize = 8;

/// The slots, one after another from the start of a cache line.
pub(crate) struct Frame {
    storage: Vec<u64>,
    words_per_slot: usize,
}

impl Frame {
    pub fn new(program: &Program, words_per_slot: usize) -> Frame {
        let words = program.num_slots() * words_per_slot;
        Frame { storage: vec![0; words + CACHE_LINE_WORDS], words_per_slot }
    }

    pub fn words(&mut self) -> &mut [u64] {
        let line = CACHE_LINE_WORDS * size_of::<u64>();
        let padding = self.storage.as_ptr().addr().wrapping_neg() % line / size_of::<u64>();
        let words = self.storage.len() - CACHE_LINE_WORDS;
        &mut self.storage[padding..padding + words]
    }

    /// Prepares a run from `block` that heeds only the watched pairs.
    pub fn preset(&mut self, program: &Program, block: u64, watched: &[bool]) {
        let stride = self.words_per_slot;
        let words = self.words();
        for word in 0..stride {
            for (slot, value) in program.preset(block, word, |pair| watched[pair]).enumerate() {
                words[slot * stride + word] = value;
            }
        }
    }
}

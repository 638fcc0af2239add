//! Reading designs from text, and what they compute, without the prover.

use fastlec::{Checker, Design, Error, Matching, Miter, Options, Report};
use fastlec_design::formats::{self, ReadOptions};

use crate::folder::assert_contains;

/// Reads a file called `file`, with the library of the examples and without Yosys.
pub fn try_read(content: impl AsRef<[u8]>) -> Result<Design, Error> {
    let mut options = ReadOptions::default();
    options.liberty.add("cells.lib", include_bytes!("../../examples/cells.lib")).unwrap();
    formats::read("file", content.as_ref(), &options)
}

#[track_caller]
pub fn read(content: impl AsRef<[u8]>) -> Design {
    try_read(content).unwrap_or_else(|error| panic!("{error}"))
}

/// The outputs for each value of the inputs, both as numbers whose lowest bit is the first port.
pub fn table(design: &Design) -> Vec<u64> {
    let inputs = design.xag().num_inputs();
    let row = |value: u64| {
        let words = design.xag().simulate(&Vec::from_iter((0..inputs).map(|bit| value >> bit)));
        design.outputs().enumerate().map(|(bit, output)| (output.word(&words) & 1) << bit).sum()
    };
    (0..1 << inputs).map(row).collect()
}

#[track_caller]
pub fn assert_computes(content: &str, function: impl Fn(u64) -> u64) {
    let design = read(content);
    let mask = (1 << design.outputs().len()) - 1;
    let expected = (0..1 << design.xag().num_inputs()).map(|value| function(value) & mask);
    assert_eq!(table(&design), Vec::from_iter(expected), "{content}");
}

#[track_caller]
pub fn assert_refused(content: impl AsRef<[u8]>, message: &str) {
    match try_read(&content) {
        Ok(_) => panic!("this was read:\n{}", String::from_utf8_lossy(content.as_ref())),
        Err(error) => assert_contains(&error.to_string(), message),
    }
}

#[track_caller]
pub fn compare(gold: &str, revised: &str) -> Report {
    compare_with(read(gold), read(revised), &Matching::default()).unwrap_or_else(|e| panic!("{e}"))
}

pub fn compare_with(gold: Design, revised: Design, matching: &Matching) -> Result<Report, Error> {
    let mut options = Options::default();
    options.threads = Some(std::num::NonZeroUsize::MIN);
    Checker::new(options).check(&Miter::new(gold, revised, matching)?)
}

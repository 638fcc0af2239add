//! The header line, checked against the size of the file before anything is allocated.

use super::scanner::{Scanner, cut_short, excerpt, number, words};
use crate::Error;

/// A binary file spends no byte on an input, so its size bounds only those beyond this many.
const FREE_INPUTS: u64 = 1 << 20;

pub(super) struct Header {
    pub is_binary: bool,
    pub max_variable: u64,
    pub inputs: usize,
    pub latches: usize,
    pub outputs: usize,
    pub gates: usize,
    pub bad_states: usize,
    pub constraints: usize,
}

impl Header {
    pub fn read(scanner: &mut Scanner<'_>) -> Result<Header, Error> {
        let line = scanner.line().unwrap_or_default();
        let mut fields = words(line);
        let magic = fields.next().unwrap_or_default().to_ascii_lowercase();
        let counts: Option<Vec<u64>> = fields.map(number).collect();
        let is_aiger = magic == b"aig" || magic == b"aag";
        let Some(mut counts) = counts.filter(|all| is_aiger && (5..=9).contains(&all.len())) else {
            let error = scanner.error(format!("`{}` is not an AIGER header", excerpt(line)));
            return Err(error.with_help("it should read `aig M I L O A` or `aag M I L O A`"));
        };
        counts.resize(9, 0);
        let [max_variable, inputs, latches, outputs, gates, bad_states, constraints] =
            std::array::from_fn(|field| counts[field]);
        if counts[7] > 0 || counts[8] > 0 {
            return Err(scanner
                .error("justice and fairness properties are not supported")
                .with_help(
                    "they speak of infinite runs, which takes a model checker; remove them",
                ));
        }
        let is_binary = magic == b"aig";
        let sum = |parts: &[u64]| parts.iter().fold(0, |sum: u64, &part| sum.saturating_add(part));
        let defined = sum(&[inputs, latches, gates]);
        if defined > max_variable || is_binary && defined != max_variable {
            return Err(scanner.error(format!(
                "the header's largest variable is {max_variable}, \
                 but its inputs, latches and gates number {defined}"
            )));
        }
        // Every entry takes two bytes at least, but a little slack lets a file that lacks only its
        // end be reported at the place where it stops.
        let written_inputs = if is_binary { inputs.saturating_sub(FREE_INPUTS) } else { inputs };
        let entries = sum(&[written_inputs, latches, outputs, gates, bad_states, constraints]);
        if entries > scanner.remaining() as u64 + 64 {
            return Err(cut_short(scanner.error(format!(
                "the header promises {inputs} inputs, {latches} latches, {outputs} outputs and \
                 {gates} gates, but only {} bytes follow",
                scanner.remaining()
            ))));
        }
        Ok(Header {
            is_binary,
            max_variable,
            inputs: inputs as usize,
            latches: latches as usize,
            outputs: outputs as usize,
            gates: gates as usize,
            bad_states: bad_states as usize,
            constraints: constraints as usize,
        })
    }
}

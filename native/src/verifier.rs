//! Handing a miter to the certificate checker, which has types of its own.

use std::io::BufRead;

use fastlec_core::{Lit, Obligation};
use fastlec_design::Miter;
use fastlec_verify::{Gate, Rejection};

/// Checks that `certificate` proves the miter.
pub fn verify(miter: &Miter, certificate: impl BufRead, effort: u64) -> Result<(), Rejection> {
    let Obligation { xag, pairs, .. } = miter.obligation();
    let code = |lit: Lit| lit.code() as fastlec_verify::Lit;
    let gates = xag.gates().map(|gate| {
        let [a, b] = xag.fanins(gate).map(code);
        if xag.is_xor(gate) { Gate::Xor(a, b) } else { Gate::And(a, b) }
    });
    let claim = fastlec_verify::Miter {
        inputs: xag.num_inputs(),
        gates: gates.collect(),
        pairs: pairs.iter().map(|pair| pair.sides().map(code)).collect(),
    };
    fastlec_verify::verify(&claim, certificate, effort)
}

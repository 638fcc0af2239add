//! A miter in the types of the certificate checker, which shares none with the prover.

use fastlec_core::{Lit, Obligation};
use fastlec_verify::Gate;

pub fn for_checker(Obligation { xag, pairs, .. }: &Obligation) -> fastlec_verify::Miter {
    let code = |lit: Lit| lit.code() as fastlec_verify::Lit;
    let gates = xag.gates().map(|gate| {
        let [a, b] = xag.fanins(gate).map(code);
        if xag.is_xor(gate) { Gate::Xor(a, b) } else { Gate::And(a, b) }
    });
    fastlec_verify::Miter {
        inputs: xag.num_inputs(),
        gates: gates.collect(),
        pairs: pairs.iter().map(|pair| pair.sides().map(code)).collect(),
    }
}

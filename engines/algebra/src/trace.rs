//! The steps of a real proof, for teaching.

use fastlec_core::{Job, Lit, Node, Obligation, Stop};
use serde::Serialize;

use crate::budget::Budget;
use crate::rewrite::{self, Remainder};

const TERMS_SHOWN: usize = 40;
const EFFORT: f64 = 5.0;

/// A rewriting of the word that an obligation's pairs form in their order.
#[derive(Serialize)]
pub struct Trace {
    /// The modulus is two to this power.
    bits: usize,
    /// The word itself, and then the polynomial after each substitution.
    steps: Vec<Snapshot>,
    proved: bool,
}

#[derive(Serialize)]
struct Snapshot {
    substituted: Vec<Node>,
    monomials: usize,
    terms: Vec<(i64, Vec<Lit>)>,
}

/// Rewrites the obligation's pairs as one word, least significant first, on the gates as given.
pub fn trace(obligation: &Obligation) -> Trace {
    let mut steps = Vec::new();
    let mut budget =
        Budget::new(crate::Parameters::DEFAULT, EFFORT, Job::DEFAULT_MEMORY, Stop::default());
    let remainder = rewrite::reduce(
        &obligation.xag,
        &obligation.roots(),
        &mut budget,
        &mut |step, polynomial| {
            let mut terms = polynomial.readable_terms();
            terms.truncate(TERMS_SHOWN);
            steps.push(Snapshot {
                substituted: step.substituted(),
                monomials: polynomial.len(),
                terms,
            });
        },
    );
    Trace { bits: obligation.pairs.len(), steps, proved: matches!(remainder, Ok(Remainder::Zero)) }
}

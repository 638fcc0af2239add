//! Checking a certificate against a miter.

mod conversion;

use std::io::{BufRead, Read};

use fastlec_design::{Claim, Miter};
use fastlec_verify::Rejection;

use conversion::for_checker;

/// Checks that `certificate` proves the miter. The checker shares no code with the prover.
///
/// `effort` bounds its elementary steps, for a certificate from a source that is not trusted.
/// With `u64::MAX` there is no bound.
pub fn verify(miter: &Miter, certificate: impl BufRead, effort: u64) -> Result<(), Rejection> {
    verify_assuming(miter, certificate, effort).map(drop)
}

/// Like [`verify`], and returns what the proof takes for granted, such as a reset at the start.
pub fn verify_assuming(
    miter: &Miter,
    mut certificate: impl BufRead,
    effort: u64,
) -> Result<Vec<String>, Rejection> {
    // The checker gets a blank line for each of a relation's, so that it counts lines rightly.
    let (mut start, mut relation) = (Vec::new(), Vec::new());
    let unreadable = |line| Rejection { line, cause: "it cannot be read as text" };
    certificate.read_until(b'\n', &mut start).map_err(|_| unreadable(1))?;
    loop {
        let mut line = Vec::new();
        certificate.read_until(b'\n', &mut line).map_err(|_| unreadable(2 + relation.len()))?;
        let Some(text) = str::from_utf8(&line).ok().filter(|text| Claim::has_line(text)) else {
            start.extend(line);
            break;
        };
        relation.push(text.trim_end().to_owned());
        start.push(b'\n');
    }
    let claim = (!relation.is_empty()).then(|| Claim::read(miter, relation));
    let claim = claim.transpose().map_err(|cause| Rejection { line: 2, cause })?;
    let (obligation, assumptions) = match &claim {
        Some(claim) => (&claim.obligation, &claim.assumptions[..]),
        None => (miter.obligation(), miter.assumptions()),
    };
    fastlec_verify::verify(&for_checker(obligation), start.chain(certificate), effort)?;
    Ok(assumptions.to_vec())
}

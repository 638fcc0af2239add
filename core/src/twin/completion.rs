//! Checking an operator that was read off gates, and finding the rest of its result.

use super::reference;
use super::samples::Samples;
use crate::engine::Operator;
use crate::xag::Lit;

/// The bits that are looked for above those that the operator came with.
const MOST_BITS_ABOVE: usize = 8;

/// The operator with every result bit that its own circuit has next to those that it came with, unless
/// one of those is wrong. A carry chain shows neither the lowest bits of a word nor its highest.
pub(crate) fn completed(mut operator: Operator, own_circuit: &Samples) -> Option<Operator> {
    let known = operator.result.bits.clone();
    operator.result.bits.extend([Lit::FALSE; MOST_BITS_ABOVE]);
    let twin = reference(&operator, own_circuit);
    let values = Vec::from_iter(twin.bits.iter().map(|&bit| twin.recipe.values(bit)));
    let (below, rest) = values.split_at(operator.dropped_bits);
    let (within, above) = rest.split_at(known.len());
    if within.iter().zip(&known).any(|(values, &bit)| *values != own_circuit.of(bit)) {
        return None;
    }
    let mut bits =
        Vec::from_iter(below.iter().rev().map_while(|values| own_circuit.matches(values).next()));
    operator.dropped_bits -= bits.len();
    bits.reverse();
    bits.extend(known);
    for values in above {
        // The top bits of a signed word are all alike, but each may have gates of its own.
        let Some(bit) = own_circuit.matches(values).find(|bit| !bits.contains(bit)) else { break };
        bits.push(bit);
    }
    operator.result.bits = bits;
    Some(operator)
}

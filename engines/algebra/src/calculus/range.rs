//! Bounds on the value of a polynomial, which turn a congruence into an equality.
//!
//! Each monomial is 0 or 1, so the negative coefficients give a lower bound and the positive ones an
//! upper. Where that is too loose, as for an absolute value, the cases of a few variables are taken
//! apart.

use fastlec_core::{Node, Reason};
use fastrand::Rng;
use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::rewrite::Monomial;

type Terms = FxHashMap<Monomial, BigInt>;

/// The least and the greatest value, and the splits that show them.
pub(super) struct Bounds {
    pub least: BigInt,
    pub greatest: BigInt,
    /// A tree in preorder: a variable, its case 0 and its case 1. The constant node is a leaf.
    pub splits: Vec<Node>,
}

pub(super) fn interval(terms: &Terms) -> [BigInt; 2] {
    let mut ends = [BigInt::ZERO, BigInt::ZERO];
    for (monomial, coefficient) in terms {
        for (end, sign) in ends.iter_mut().zip([Sign::Minus, Sign::Plus]) {
            if monomial.is_empty() || coefficient.sign() == sign {
                *end += coefficient;
            }
        }
    }
    ends
}

/// Bounds that lie strictly between the two `limits`, if they can be shown.
pub(super) fn within(
    terms: &Terms,
    limits: &[BigInt; 2],
    budget: &mut Budget,
) -> Result<Option<Bounds>, Reason> {
    budget.spend(terms.len() / 2)?;
    if leaves_by_chance(terms, limits) {
        return Ok(None);
    }
    let mut bounds =
        Bounds { least: limits[1].clone(), greatest: limits[0].clone(), splits: Vec::new() };
    let mut pending = vec![terms.clone()];
    while let Some(terms) = pending.pop() {
        budget.spend(terms.len())?;
        let [least, greatest] = interval(&terms);
        let offending = match (least <= limits[0], greatest >= limits[1]) {
            (true, _) => Sign::Minus,
            (_, true) => Sign::Plus,
            _ => {
                bounds.least = bounds.least.min(least);
                bounds.greatest = bounds.greatest.max(greatest);
                bounds.splits.push(Node::CONSTANT);
                continue;
            }
        };
        let is_affordable = bounds.splits.len() < 2 * budget.parameters.most_range_cases;
        let Some(variable) = loosest_variable(&terms, offending).filter(|_| is_affordable) else {
            return Ok(None);
        };
        bounds.splits.push(variable);
        pending.extend([true, false].map(|value| restrict(&terms, variable, value)));
    }
    Ok(Some(bounds))
}

/// Whether one of a few random assignments takes the polynomial out of the limits.
fn leaves_by_chance(terms: &Terms, [low, high]: &[BigInt; 2]) -> bool {
    let values = sampled(terms, |node| Rng::with_seed(node.index() as u64).u8(..));
    values.iter().any(|value| value <= low || value >= high)
}

/// The polynomial's values on eight assignments, one in each bit of `lanes`.
pub(super) fn sampled(terms: &Terms, lanes: impl Fn(Node) -> u8) -> [BigInt; 8] {
    let mut values = [const { BigInt::ZERO }; 8];
    for (monomial, coefficient) in terms {
        let lanes = monomial.iter().fold(!0, |all, &node| all & lanes(node));
        let set = values.iter_mut().enumerate().filter(|(lane, _)| lanes >> lane & 1 == 1);
        set.for_each(|(_, value)| *value += coefficient);
    }
    values
}

/// The variable that takes away most from a bound. A bound is loose where a variable's terms pull
/// both ways, and the products with the offending sign are what a split can cancel.
fn loosest_variable(terms: &Terms, offending: Sign) -> Option<Node> {
    let mut pulls: FxHashMap<Node, [BigInt; 2]> = FxHashMap::default();
    for (monomial, coefficient) in terms {
        for &variable in monomial {
            let pull = &mut pulls.entry(variable).or_default()
                [usize::from(coefficient.sign() != offending)];
            if coefficient.sign() == Sign::Minus {
                *pull -= coefficient
            } else {
                *pull += coefficient
            }
        }
    }
    let loose =
        pulls.into_iter().map(|(variable, [against, along])| (against.min(along), variable));
    loose.max().filter(|(slack, _)| slack.sign() == Sign::Plus).map(|(_, variable)| variable)
}

fn restrict(terms: &Terms, variable: Node, value: bool) -> Terms {
    let mut restricted = Terms::default();
    for (monomial, coefficient) in terms.iter().filter(|(own, _)| value || !own.contains(&variable))
    {
        let rest = monomial.iter().copied().filter(|&other| other != variable).collect();
        *restricted.entry(rest).or_default() += coefficient;
    }
    restricted
}

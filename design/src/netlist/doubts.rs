//! Four-valued logic: beside each net's bit, the conditions under which it is x or z.
//!
//! The rules are a Verilog simulator's, gate for gate. Fewer x than that would hide a difference in
//! the revised design, and more would hide one behind a don't-care of the gold design.

use fastlec_core::xag::{Lit, Xag};

use super::module::{Driver, Rail};
use crate::Value;

/// The value of a net, given those of the wires that its driver reads.
pub(super) fn evaluate(xag: &mut Xag, driver: Driver, [a, b, c]: [Value; 3]) -> Value {
    match driver {
        Driver::Alias(_) => a,
        Driver::And(..) => {
            let through = |xag: &mut Xag, own: Value, other: Value| match own.unknown {
                Lit::FALSE => Lit::FALSE,
                unknown => {
                    let is_open = xag.or(other.bit, other.unknown);
                    xag.and(unknown, is_open)
                }
            };
            let (first, second) = (through(xag, a, b), through(xag, b, a));
            let unknown = xag.or(second, first);
            Value { unknown, ..Value::known(xag.and(a.bit, b.bit)) }
        }
        Driver::Xor(..) => {
            let unknown = xag.or(b.unknown, a.unknown);
            Value { unknown, ..Value::known(xag.xor(a.bit, b.bit)) }
        }
        Driver::Mux(_) => select(xag, a, b, c),
        Driver::Undefined => Value::X,
        Driver::Floating => Value::Z,
        Driver::Rail(Rail::Bit, _) => Value::known(a.bit),
        Driver::Rail(Rail::Unknown, _) => Value::known(a.unknown),
        Driver::Rail(Rail::Floating, _) => Value::known(a.floating),
        Driver::Composed(_) => Value { bit: a.bit, unknown: xag.or(b.bit, c.bit), floating: c.bit },
        Driver::Nothing | Driver::Outside => unreachable!("such a net is not computed"),
    }
}

/// `select ? then : otherwise`.
fn select(xag: &mut Xag, select: Value, then: Value, otherwise: Value) -> Value {
    // Where a branch is x the bit is free. Synthesis drops such a branch, and doing the same keeps
    // the logic behind it alike in both designs.
    let bit = match (then.unknown, otherwise.unknown) {
        (Lit::TRUE, _) => otherwise.bit,
        (_, Lit::TRUE) => then.bit,
        _ => choose(xag, select.bit, then.bit, otherwise.bit),
    };
    let mut unknown = choose(xag, select.bit, then.unknown, otherwise.unknown);
    let mut floating = choose(xag, select.bit, then.floating, otherwise.floating);
    if select.unknown != Lit::FALSE {
        // Branches that agree make the select's x harmless.
        let (differ, either) =
            (xag.xor(then.bit, otherwise.bit), xag.or(then.unknown, otherwise.unknown));
        let (clash, both_float) =
            (xag.or(differ, either), xag.and(then.floating, otherwise.floating));
        unknown = choose(xag, select.unknown, clash, unknown);
        floating = choose(xag, select.unknown, both_float, floating);
    }
    Value { bit, unknown, floating }
}

fn choose(xag: &mut Xag, select: Lit, then: Lit, otherwise: Lit) -> Lit {
    if then == otherwise { then } else { xag.mux(select, then, otherwise) }
}

//! The logic cells of Lattice's iCE40.

use super::cell::Cell;
use crate::Reset;
use crate::netlist::{Controls, Wire};

/// Builds the cell, if this family has it.
pub(super) fn build(cell: &mut Cell<'_>, name: &str) -> Option<()> {
    match name {
        "SB_LUT4" => {
            let output = cell.output("O");
            let inputs = ["I0", "I1", "I2", "I3"].map(|pin| cell.optional_input(pin, false));
            let table = cell.bits("LUT_INIT", 16, false);
            let value = cell.look_up(&table, &inputs);
            cell.drive(output, value);
        }
        "SB_CARRY" => {
            let (output, [a, b, carry]) = (cell.output("CO"), cell.inputs(["I0", "I1", "CI"]));
            let (generates, propagates) = (cell.module.and(a, b), cell.module.or(a, b));
            let passed = cell.module.and(propagates, carry);
            let value = cell.module.or(generates, passed);
            cell.drive(output, value);
        }
        "SB_GB" => {
            let input = cell.input("USER_SIGNAL_TO_GLOBAL_BUFFER");
            cell.give("GLOBAL_BUFFER_OUTPUT", input);
        }
        _ => flip_flop(cell, name.strip_prefix("SB_DFF")?)?,
    }
    Some(())
}

/// `options` has `N` for a falling clock, `E` for an enable, and then `R` or `S` for an
/// asynchronous reset or set, or `SR` or `SS` for a synchronous one.
fn flip_flop(cell: &mut Cell<'_>, options: &str) -> Option<()> {
    let mut rest = options;
    let [falls, has_enable] =
        ['N', 'E'].map(|letter| rest.strip_prefix(letter).map(|after| rest = after).is_some());
    let (pin, is_synchronous) = match rest {
        "" | "R" | "S" => (rest, false),
        "SR" | "SS" => (&rest[1..], true),
        _ => return None,
    };
    let (output, clock) = (cell.output("Q"), cell.input("C"));
    let enable = if has_enable { cell.optional_input("E", true) } else { Wire::TRUE };
    let control = (!pin.is_empty()).then(|| (cell.input(pin), Wire::FALSE ^ (pin == "S")));
    let mut data = cell.input("D");
    let mut controls =
        Controls { reset: Reset::Value(false), enable, ..Controls::flip_flop(clock ^ falls) };
    match control {
        // Unlike in the other families, it waits for the enable.
        Some((reset, value)) if is_synchronous => data = cell.module.mux(reset, value, data),
        _ => controls.overrides.extend(control),
    }
    let state = cell.module.register(data, &controls);
    cell.drive(output, state);
    Some(())
}

//! The logic cells and plain buffers of Lattice's ECP5. Its `INV`, `LUT2` and `LUT4` share their
//! names with Xilinx's, and are built there.

use super::cell::Cell;
use crate::Reset;
use crate::netlist::{Controls, Direction, Wire};

/// Builds the cell, if this family has it.
pub(super) fn build(cell: &mut Cell<'_>, name: &str) -> Option<()> {
    match name {
        "VHI" | "VLO" => cell.give("Z", Wire::FALSE ^ (name == "VHI")),
        "PFUMX" => {
            let [high, low, select] = cell.inputs(["ALUT", "BLUT", "C0"]);
            let value = cell.module.mux(select, high, low);
            cell.give("Z", value);
        }
        "L6MUX21" => {
            let [low, high, select] = cell.inputs(["D0", "D1", "SD"]);
            let value = cell.module.mux(select, high, low);
            cell.give("Z", value);
        }
        "CCU2C" => carry_pair(cell),
        "TRELLIS_FF" => trellis_flip_flop(cell),
        "TRELLIS_IO" => trellis_pad(cell),
        // With no output it would pass for a fill cell, and be left out.
        "GSR" | "SGSR" => {
            cell.input("GSR");
            if name == "SGSR" {
                cell.input("CLK");
            }
            cell.module.fault = Some("it resets registers that no net joins it to".to_owned());
        }
        _ if name.starts_with("FD1") => diamond_flip_flop(cell, name)?,
        _ => buffer(cell, name)?,
    }
    Some(())
}

/// Two bits of a carry chain. In each, a table decides whether the carry passes.
fn carry_pair(cell: &mut Cell<'_>) {
    let mut carry = cell.input("CIN");
    let halves =
        [0, 1].map(|half| ["A", "B", "C", "D"].map(|pin| cell.input(&format!("{pin}{half}"))));
    for (half, inputs) in halves.iter().enumerate() {
        let table = cell.bits(&format!("INIT{half}"), 16, false);
        let passes = cell.look_up(&table, inputs);
        let (sum, generated) = match cell.choice(&format!("INJECT1_{half}"), &["YES", "NO"]) {
            "YES" => (passes, Wire::FALSE),
            _ => (cell.module.xor(passes, carry), cell.look_up(&table[..4], &inputs[..2])),
        };
        cell.give(&format!("S{half}"), sum);
        carry = cell.module.mux(passes, carry, generated);
    }
    cell.give("COUT", carry);
}

/// The local set or reset of a flip-flop, which needs no enable.
struct LocalReset {
    condition: Wire,
    /// The flip-flop also powers up with it.
    value: Wire,
    is_asynchronous: bool,
}

fn flip_flop(cell: &mut Cell<'_>, [mut data, clock, enable]: [Wire; 3], local: LocalReset) {
    // It says whether the cell `GSR` reaches this one, and a design with that cell is refused.
    cell.choice("GSR", &["ENABLED", "DISABLED", "AUTO"]);
    let LocalReset { condition, value, is_asynchronous } = local;
    let reset =
        if value.is_constant() { Reset::Value(value == Wire::TRUE) } else { Reset::Unstated };
    let mut controls = Controls { reset, enable, ..Controls::flip_flop(clock) };
    if is_asynchronous {
        controls.overrides.push((condition, value));
    } else {
        data = cell.module.mux(condition, value, data);
        controls.enable = cell.module.or(enable, condition);
    }
    let state = cell.module.register(data, &controls);
    cell.give("Q", state);
}

fn trellis_flip_flop(cell: &mut Cell<'_>) {
    let [clock, reset, enable, data, loaded] = cell.inputs(["CLK", "LSR", "CE", "DI", "M"]);
    let clock = clock ^ (cell.choice("CLKMUX", &["CLK", "INV"]) == "INV");
    let enable = match cell.choice("CEMUX", &["1", "0", "CE", "INV"]) {
        "1" => Wire::TRUE,
        "0" => Wire::FALSE,
        polarity => enable ^ (polarity == "INV"),
    };
    let constant = Wire::FALSE ^ (cell.choice("REGSET", &["RESET", "SET"]) == "SET");
    let local = LocalReset {
        condition: reset ^ (cell.choice("LSRMUX", &["LSR", "INV"]) == "INV"),
        value: if cell.choice("LSRMODE", &["LSR", "PRLD"]) == "PRLD" { loaded } else { constant },
        is_asynchronous: cell.choice("SRMODE", &["LSR_OVER_CE", "ASYNC"]) == "ASYNC",
    };
    flip_flop(cell, [data, clock, enable], local);
}

/// `FD1P3..` has an enable and `FD1S3..` has none. The last two letters name the reset.
fn diamond_flip_flop(cell: &mut Cell<'_>, name: &str) -> Option<()> {
    let ending = name.strip_prefix("FD1P3").or_else(|| name.strip_prefix("FD1S3"))?;
    let (pin, value, is_asynchronous) = match ending {
        "AX" | "AY" => (None, ending == "AY", false),
        "BX" | "JX" => (Some("PD"), true, ending == "BX"),
        "DX" | "IX" => (Some("CD"), false, ending == "DX"),
        _ => return None,
    };
    let (condition, data) = (pin.map_or(Wire::FALSE, |pin| cell.input(pin)), cell.input("D"));
    let enable = if name.starts_with("FD1P") { cell.input("SP") } else { Wire::TRUE };
    let clock = cell.input("CK");
    let local = LocalReset { condition, value: Wire::FALSE ^ value, is_asynchronous };
    flip_flop(cell, [data, clock, enable], local);
    Some(())
}

fn trellis_pad(cell: &mut Cell<'_>) {
    let pad = cell.port(Direction::Inout, "B");
    let (value, is_off) = (cell.input("I"), cell.optional_input("T", false));
    let direction = cell.choice("DIR", &["INPUT", "OUTPUT", "BIDIR"]);
    if direction != "INPUT" {
        cell.drive_pad(pad, value, is_off);
    }
    let seen = match direction {
        "OUTPUT" => cell.module.undefined(),
        _ => cell.module.buffered(pad.wire()),
    };
    cell.give("O", seen);
}

/// `IB`, `OB`, `OBZ` or `BB`, with `PU` or `PD` after it for a pull.
fn buffer(cell: &mut Cell<'_>, name: &str) -> Option<()> {
    let (kind, pull) = match (name.strip_suffix("PU"), name.strip_suffix("PD")) {
        (Some(kind), _) => (kind, Some(true)),
        (_, Some(kind)) => (kind, Some(false)),
        _ => (name, None),
    };
    let pad = match (kind, pull) {
        ("IB", _) | ("OB", None) => {
            let input = cell.input("I");
            let floats = cell.module.is_floating(input);
            let value =
                pull.map_or(input, |level| cell.module.mux(floats, Wire::FALSE ^ level, input));
            cell.give("O", value);
            return Some(());
        }
        ("OBZ" | "BB", _) => {
            let (value, is_off) = (cell.input("I"), cell.optional_input("T", false));
            let mut pad = cell.output("O");
            if kind == "BB" {
                let output = std::mem::replace(&mut pad, cell.port(Direction::Inout, "B"));
                let seen = cell.module.buffered(pad.wire());
                cell.drive(output, seen);
            }
            cell.drive_pad(pad, value, is_off);
            pad
        }
        _ => return None,
    };
    pull.into_iter().for_each(|level| cell.pull(pad, level));
    Some(())
}

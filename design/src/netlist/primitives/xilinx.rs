//! The logic cells and plain buffers of Xilinx's 7 series and UltraScale.

use super::cell::Cell;
use crate::netlist::{Controls, Direction, Wire};

/// Builds the cell, if this family has it.
pub(super) fn build(cell: &mut Cell<'_>, name: &str) -> Option<()> {
    match name {
        "VCC" => cell.give("P", Wire::TRUE),
        "GND" => cell.give("G", Wire::FALSE),
        "BUFG" | "IBUF" | "IBUFG" | "OBUF" | "INV" => {
            let (output, input) = (cell.output("O"), cell.input("I"));
            cell.drive(output, input ^ (name == "INV"));
        }
        "OBUFT" => {
            let (pad, [value, is_off]) = (cell.output("O"), cell.inputs(["I", "T"]));
            cell.drive_pad(pad, value, is_off);
        }
        "IOBUF" => {
            let pad = cell.port(Direction::Inout, "IO");
            let seen = cell.module.buffered(pad.wire());
            cell.give("O", seen);
            let [value, is_off] = cell.inputs(["I", "T"]);
            cell.drive_pad(pad, value, is_off);
        }
        "LUT1" | "LUT2" | "LUT3" | "LUT4" | "LUT5" | "LUT6" => {
            look_up_table(cell, &["O"], name[3..].parse().ok()?);
        }
        "LUT6_2" => look_up_table(cell, &["O6", "O5"], 6),
        "MUXF5" | "MUXF6" | "MUXF7" | "MUXF8" | "MUXF9" => {
            let (output, [low, high, select]) = (cell.output("O"), cell.inputs(["I0", "I1", "S"]));
            let value = cell.module.mux(select, high, low);
            cell.drive(output, value);
        }
        "MUXCY" => {
            let (output, [carry, data, select]) =
                (cell.output("O"), cell.inputs(["CI", "DI", "S"]));
            let value = cell.module.mux(select, carry, data);
            cell.drive(output, value);
        }
        "XORCY" => {
            let (output, [carry, half_sum]) = (cell.output("O"), cell.inputs(["CI", "LI"]));
            let value = cell.module.xor(carry, half_sum);
            cell.drive(output, value);
        }
        "CARRY4" => carry_chain(cell, 4),
        "CARRY8" => carry_chain(cell, 8),
        "LDCE" | "LDPE" => latch(cell, name == "LDPE"),
        _ => flip_flop(cell, name)?,
    }
    // The ECP5 has the same cells with other pins.
    match name {
        "INV" => cell.also_call_ports(&["Z", "A"]),
        "LUT2" => cell.also_call_ports(&["Z", "A", "B"]),
        "LUT4" => cell.also_call_ports(&["Z", "A", "B", "C", "D"]),
        _ => {}
    }
    Some(())
}

/// A second output reads the lower half of the table.
fn look_up_table(cell: &mut Cell<'_>, outputs: &[&str], width: usize) {
    let outputs: Vec<_> = outputs.iter().map(|name| cell.output(name)).collect();
    let inputs: Vec<Wire> = (0..width).map(|index| cell.input(&format!("I{index}"))).collect();
    let table = cell.bits("INIT", 1 << width, false);
    for (output, width) in outputs.into_iter().zip([width, width - 1]) {
        let value = cell.look_up(&table[..1 << width], &inputs[..width]);
        cell.drive(output, value);
    }
}

fn carry_chain(cell: &mut Cell<'_>, width: usize) {
    let [carries, sums] = ["CO", "O"].map(|name| cell.bus(Direction::Output, name, width));
    let [mut carry, second] = cell.inputs(["CI", if width == 4 { "CYINIT" } else { "CI_TOP" }]);
    let [data, selects] = ["DI", "S"].map(|name| cell.bus(Direction::Input, name, width));
    let is_split =
        width == 8 && cell.choice("CARRY_TYPE", &["SINGLE_CY8", "DUAL_CY4"]) == "DUAL_CY4";
    if width == 4 {
        carry = cell.module.or(carry, second);
    }
    for bit in 0..width {
        if is_split && bit == 4 {
            carry = second;
        }
        let sum = cell.module.xor(selects[bit].wire(), carry);
        carry = cell.module.mux(selects[bit].wire(), carry, data[bit].wire());
        cell.drive(sums[bit], sum);
        cell.drive(carries[bit], carry);
    }
}

/// An input behind the inverter that its `IS_..._INVERTED` may ask for.
fn invertible_input(cell: &mut Cell<'_>, pin: &str) -> Wire {
    cell.input(pin) ^ cell.flag(&format!("IS_{pin}_INVERTED"))
}

fn flip_flop(cell: &mut Cell<'_>, name: &str) -> Option<()> {
    let (pin, value, is_synchronous) = match name.strip_suffix("_1").unwrap_or(name) {
        "FDRE" => ("R", false, true),
        "FDSE" => ("S", true, true),
        "FDCE" => ("CLR", false, false),
        "FDPE" => ("PRE", true, false),
        _ => return None,
    };
    let output = cell.output("Q");
    let (clock, enable) = (invertible_input(cell, "C") ^ name.ends_with("_1"), cell.input("CE"));
    let (mut data, control) = data_and_control(cell, pin);
    let reset = cell.initial_value(value);
    let mut controls = Controls { reset, enable, ..Controls::flip_flop(clock) };
    if is_synchronous {
        data = cell.module.mux(control, Wire::FALSE ^ value, data);
        controls.enable = cell.module.or(enable, control);
    } else {
        controls.overrides.push((control, Wire::FALSE ^ value));
    }
    let state = cell.module.register(data, &controls);
    cell.drive(output, state);
    Some(())
}

/// Inputs are declared in alphabetical order.
fn data_and_control(cell: &mut Cell<'_>, pin: &str) -> (Wire, Wire) {
    let early = (pin < "D").then(|| invertible_input(cell, pin));
    (invertible_input(cell, "D"), early.unwrap_or_else(|| invertible_input(cell, pin)))
}

fn latch(cell: &mut Cell<'_>, presets: bool) {
    let output = cell.output("Q");
    let clear = (!presets).then(|| invertible_input(cell, "CLR"));
    let (data, gate, enable) = (cell.input("D"), invertible_input(cell, "G"), cell.input("GE"));
    let control = clear.unwrap_or_else(|| invertible_input(cell, "PRE"));
    let (reset, overrides) = (cell.initial_value(presets), vec![(control, Wire::FALSE ^ presets)]);
    let state =
        cell.module.register(data, &Controls { reset, enable, overrides, ..Controls::latch(gate) });
    cell.drive(output, state);
}

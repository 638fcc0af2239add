//! The `ff` and `latch` groups of a cell, and their banks.

use super::function;
use super::pins::Scope;
use super::syntax::Group;
use crate::formats::limits;
use crate::netlist::{Controls, Module, Wire};
use crate::{Edition, Error};

/// The names of the state and its complement, and the number of bits.
fn variables<'a>(group: &Group<'a>) -> Result<(Vec<&'a str>, usize), Error> {
    let mut names: Vec<&str> =
        group.arguments.iter().flat_map(|names| names.split(',')).map(str::trim).collect();
    if !group.is("ff_bank") && !group.is("latch_bank") {
        return Ok((names, 1));
    }
    let width = names.pop().and_then(|width| width.parse::<u32>().ok());
    match width.filter(|width| (1..=limits::CELL_BUS_WIDTH).contains(width)) {
        Some(width) => Ok((names, width as usize)),
        None => Err(Error::at(group.line, format!("its `{}` has no usable width", group.kind))),
    }
}

/// Makes the group's variables known, since another group's function may read them first.
pub(super) fn declare(group: &Group<'_>, scope: &mut Scope) -> Result<(), Error> {
    let (names, width) = variables(group)?;
    for name in names {
        scope.declare(name, width);
    }
    Ok(())
}

pub(super) fn add(group: &Group<'_>, scope: &mut Scope) -> Result<(), Error> {
    let (names, width) = variables(group)?;
    for lane in 0..width {
        for (name, value) in names.iter().zip(add_bit(group, lane, scope)?) {
            if let Some(variable) = scope.wire(name, lane) {
                scope.module.drive(variable.net(), value, 0)?;
            }
        }
    }
    Ok(())
}

/// Adds one register, and returns its two variables.
fn add_bit(group: &Group<'_>, lane: usize, scope: &mut Scope) -> Result<[Wire; 2], Error> {
    let is_latch = group.is("latch") || group.is("latch_bank");
    let [clock, data, second_clock] = match is_latch {
        true => ["enable", "data_in", "enable_also"],
        false => ["clocked_on", "next_state", "clocked_on_also"],
    };
    // A cell with an inverted output only says that it stores `!D`. The RTL's register holds D.
    let flips = scope.module.edition == Edition::Current
        && group.attribute(data).is_some_and(|text| function::inverts(text, scope));
    let [clock, data, second_clock, clear, preset] = [clock, data, second_clock, "clear", "preset"]
        .map(|name| function::of(name, group.attribute(name), lane, scope));
    let (second_clock, clear, preset, module) = (second_clock?, clear?, preset?, &mut scope.module);
    let (mut clock, mut data) = match (clock?, data?) {
        (Some(clock), Some(data)) => (clock, data),
        // A latch with only a set and a reset.
        (None, None) if is_latch => (Wire::FALSE, Wire::FALSE),
        _ => {
            let kind = group.kind;
            return Err(Error::invalid(format!("its `{kind}` lacks a clock or a data input")));
        }
    };
    let state = module.net(Default::default(), 0);
    let mut overrides: Vec<(Wire, Wire)> = [(clear, Wire::FALSE), (preset, Wire::TRUE)]
        .iter()
        .filter_map(|&(pin, value)| Some((pin?, value)))
        .collect();
    let (mut both, mut enable) = (None, Wire::TRUE);
    if let (Some(clear), Some(preset)) = (clear, preset) {
        let first = when_both(group, "clear_preset_var1", state.wire(), module)?;
        let is_both = module.and(clear, preset);
        match first {
            None => module.assumptions.push(format!(
                "the library does not say what `{}` does under both clear and preset, so clear wins",
                module.name
            )),
            Some(Wire::FALSE) => {}
            Some(Wire::TRUE) => overrides.reverse(),
            // A state that stays is not forced, as a table or an `always` block would say too.
            Some(own) if own == state.wire() => {
                enable = !is_both;
                overrides.iter_mut().for_each(|(pin, _)| *pin = module.and(*pin, enable));
            }
            Some(other) => overrides.insert(0, (is_both, other)),
        }
        let second = when_both(group, "clear_preset_var2", !state.wire(), module)?;
        let is_complement = |second: &Wire| *second == !first.unwrap_or(Wire::FALSE);
        both = second.filter(|second| !is_complement(second)).map(|second| (is_both, second));
        if both.is_some_and(|(_, second)| second.net() == state) {
            let message = "its clear_preset_var2 gives the inverted output a state of its own";
            return Err(Error::invalid(message));
        }
    }
    overrides.iter_mut().for_each(|(_, value)| *value = *value ^ flips);
    data = data ^ flips;
    let controls = |clock| Controls {
        overrides: overrides.clone(),
        enable,
        ..if is_latch { Controls::latch(clock) } else { Controls::flip_flop(clock) }
    };
    match second_clock {
        Some(second) if is_latch => clock = module.and(clock, second),
        // The master samples on one edge, and the slave shows it on the other.
        Some(second) => (data, clock) = (module.register(data, &controls(clock)), second),
        None => {}
    }
    let stored = module.register(data, &controls(clock)) ^ flips;
    module.drive(state, stored, 0)?;
    Ok([stored, both.map_or(!stored, |(is_both, second)| module.mux(is_both, second, !stored))])
}

/// What a variable, whose value so far is `own`, becomes while clear and preset are both active.
fn when_both(
    group: &Group<'_>,
    attribute: &str,
    own: Wire,
    module: &mut Module,
) -> Result<Option<Wire>, Error> {
    Ok(match group.attribute(attribute).map(str::to_ascii_uppercase).as_deref() {
        Some("L") => Some(Wire::FALSE),
        Some("H") => Some(Wire::TRUE),
        None => None,
        Some(_) if module.edition == Edition::First => None,
        Some("N") => Some(own),
        Some("T") => Some(!own),
        Some("X") => Some(module.undefined()),
        Some(other) => {
            return Err(Error::invalid(format!(
                "its {attribute} `{other}` is not L, H, N, T or X"
            )));
        }
    })
}

//! One Liberty cell as a module.

use super::function;
use super::syntax::Group;
use crate::formats::text::excerpt;
use crate::netlist::{Controls, Direction, Module, NamedNets, Wire};
use crate::{Error, Trigger};

/// The cell's module, which is opaque, with the reason, if its function is not known.
pub(super) fn build(file: &str, cell: &Group<'_>) -> Module {
    let mut scope = NamedNets::new(cell.arguments.first().unwrap_or(&""), 0);
    for group in &cell.groups {
        if let Err(error) = add_group(group, &mut scope) {
            scope.module.opaque = Some(format!("{} ({file}:{})", error.message(), group.line));
            return scope.module;
        }
    }
    let undriven = scope.nets.iter().filter(|(_, net)| !scope.module.is_driven(*net));
    if let Some(name) = undriven.map(|(name, _)| name).min() {
        scope.module.opaque =
            Some(format!("no function is given for `{name}` ({file}:{})", cell.line));
    }
    scope.module
}

fn add_group<'a>(group: &Group<'a>, scope: &mut NamedNets<'a>) -> Result<(), Error> {
    match group.kind.to_ascii_lowercase().as_str() {
        "pin" => group.arguments.iter().try_for_each(|name| add_pin(name, group, scope)),
        "pg_pin" => {
            group.arguments.iter().try_for_each(|name| scope.port(Direction::Input, name, 0))
        }
        "ff" => add_storage(group, scope, ["clocked_on", "next_state", "clocked_on_also"], false),
        "latch" => add_storage(group, scope, ["enable", "data_in", "enable_also"], true),
        kind @ ("bus" | "bundle" | "ff_bank" | "latch_bank" | "statetable") => {
            Err(Error::invalid(format!("its `{kind}` group is not supported")))
        }
        _ => Ok(()),
    }
}

fn attribute_function<'a>(
    group: &Group<'a>,
    name: &str,
    scope: &mut NamedNets<'a>,
) -> Result<Option<Wire>, Error> {
    let Some(text) = group.attribute(name) else { return Ok(None) };
    let malformed = || Error::invalid(format!("its {name} \"{}\" is malformed", excerpt(text)));
    function::build(text, scope).ok_or_else(malformed).map(Some)
}

fn add_pin<'a>(name: &'a str, pin: &Group<'a>, scope: &mut NamedNets<'a>) -> Result<(), Error> {
    if pin.attribute("three_state").is_some() {
        return Err(Error::invalid(format!("its pin `{name}` can be z")));
    }
    let direction = pin.attribute("direction").unwrap_or_default().to_ascii_lowercase();
    if direction == "input" {
        return scope.port(Direction::Input, name, 0);
    }
    let value = attribute_function(pin, "function", scope)?;
    if let Some(value) = value {
        let net = scope.net(name, 0);
        scope.module.drive(net, value, 0)?;
    }
    match (direction.as_str(), value) {
        ("internal", _) => Ok(()),
        ("output", _) | (_, Some(_)) => scope.port(Direction::Output, name, 0),
        _ => scope.port(Direction::Input, name, 0),
    }
}

fn add_storage<'a>(
    group: &Group<'a>,
    scope: &mut NamedNets<'a>,
    [clock, data, second_clock]: [&str; 3],
    is_level: bool,
) -> Result<(), Error> {
    let [clock, data, second_clock, clear, preset] = [clock, data, second_clock, "clear", "preset"]
        .map(|name| attribute_function(group, name, scope));
    let (Some(clock), Some(data), None) = (clock?, data?, second_clock?) else {
        return Err(Error::invalid(format!(
            "its `{}` does not have one clock and one data input",
            group.kind
        )));
    };
    let (clear, preset) = (clear?, preset?);
    let mut overrides: Vec<(Wire, Wire)> = [(clear, Wire::FALSE), (preset, Wire::TRUE)]
        .iter()
        .filter_map(|&(pin, value)| Some((pin?, value)))
        .collect();
    let both_active = |variable| match group.attribute(variable) {
        Some("L") => Some(Wire::FALSE),
        Some("H") => Some(Wire::TRUE),
        _ => None,
    };
    let stored = both_active("clear_preset_var1").unwrap_or(Wire::FALSE);
    if stored == Wire::TRUE {
        overrides.reverse();
    }
    let controls =
        Controls { trigger: Some(Trigger { clock, is_level }), overrides, ..Controls::default() };
    let state = scope.module.register(data, &controls);
    let mut complement = !state;
    if let (Some(clear), Some(preset), true) =
        (clear, preset, both_active("clear_preset_var2") == Some(stored))
    {
        let both = scope.module.and(clear, preset);
        complement = scope.module.mux(both, stored, complement);
    }
    for (name, value) in
        group.arguments.iter().flat_map(|names| names.split(',')).zip([state, complement])
    {
        let net = scope.net(name.trim(), 0);
        scope.module.drive(net, value, 0)?;
    }
    Ok(())
}

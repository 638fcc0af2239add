//! One Liberty cell as a module.

use super::pins::{Pin, Scope};
use super::syntax::Group;
use super::{function, state_table, storage};
use crate::netlist::{Direction, Module, Strength, Wire};
use crate::{Edition, Error};

/// The cell's module, with the fault if it is malformed. `library` has the types of its buses.
pub(super) fn build(file: &str, library: &Group<'_>, cell: &Group<'_>, edition: Edition) -> Module {
    let name = cell.arguments.first().unwrap_or(&"");
    let mut scope = Scope::new(Module::new(name, 0, edition));
    scope.module.is_cell = true;
    if let Err(error) = fill(&mut scope, library, cell) {
        let line = error.line().unwrap_or(cell.line);
        scope.module.fault = Some(format!("{} ({file}:{line})", error.message()));
    }
    scope.module
}

fn fill<'a>(scope: &mut Scope, library: &Group<'_>, cell: &'a Group<'a>) -> Result<(), Error> {
    let of_kinds = |kinds: &'static [&str]| {
        cell.groups.iter().filter(move |group| kinds.iter().any(|kind| group.is(kind)))
    };
    let is_bus = |group: &Group<'_>| group.is("bus");
    let all_groups = cell.groups.iter().chain(&library.groups);
    let types: Vec<&Group<'_>> = match cell.groups.iter().any(is_bus) {
        true => all_groups.filter(|group| group.is("type")).collect(),
        false => Vec::new(),
    };
    let mut pins = Vec::new();
    for group in of_kinds(&["pin", "pg_pin", "bus", "bundle"]) {
        let added = scope.add_pins(group, &types).map_err(|error| error.on_line(group.line))?;
        pins.extend(added.into_iter().filter(|_| !group.is("pg_pin")));
    }
    if lacks_function(cell, &pins) {
        scope.module.is_black_box = true;
        return Ok(());
    }
    let registers = || of_kinds(&["ff", "ff_bank", "latch", "latch_bank"]);
    registers().try_for_each(|group| storage::declare(group, scope))?;
    for group in registers() {
        storage::add(group, scope).map_err(|error| error.on_line(group.line))?;
    }
    for group in of_kinds(&["statetable"]) {
        state_table::add(group, &pins, scope).map_err(|error| error.on_line(group.line))?;
    }
    pins.iter().try_for_each(|pin| drive(pin, scope))?;
    match scope.undefined_name() {
        Some(name) => Err(Error::invalid(format!("no function is given for `{name}`"))),
        None => Ok(()),
    }
}

fn is_keeper(pin: &Pin<'_>) -> bool {
    let function = pin.attribute("function").map(|text| text.trim_matches(['(', ')', ' ']));
    pin.attribute("driver_type") == Some("bus_hold") || function == Some(&pin.name)
}

/// Whether the cell is a macro, of which only the pins are known.
fn lacks_function(cell: &Group<'_>, pins: &[Pin<'_>]) -> bool {
    let has_function = |pin: &Pin<'_>| {
        let attributes = ["function", "state_function", "internal_node"];
        is_keeper(pin) || attributes.iter().any(|name| pin.attribute(name).is_some())
    };
    let is_silent =
        |direction| pins.iter().any(|pin| pin.direction() == Some(direction) && !has_function(pin));
    // An `inout` pin without a function is only read, if the cell has any function at all.
    let is_macro = cell.attribute("is_macro_cell") == Some("true") || is_silent(Direction::Inout);
    is_silent(Direction::Output) || is_macro && !pins.iter().any(has_function)
}

fn drive(pin: &Pin<'_>, scope: &mut Scope) -> Result<(), Error> {
    let kind = pin.attribute("driver_type").unwrap_or_default();
    if is_keeper(pin) && pin.direction() == Some(Direction::Inout) {
        return scope.module.drive_with(pin.net, Wire::FALSE, [Strength::Keeper; 2], 0);
    }
    if pin.direction() == Some(Direction::Input) {
        // A pull on an input shows only when nothing is connected.
        let port = scope.module.ports.iter_mut().find(|port| port.first == pin.net);
        port.into_iter().for_each(|port| port.default = pull(kind));
        return Ok(());
    }
    let mut attribute = |name| function::of(name, pin.attribute(name), pin.lane, scope);
    let value = match attribute("function")? {
        None => attribute("state_function")?,
        value => value,
    };
    let (is_off, is_x) = (attribute("three_state")?, attribute("x_function")?);
    let (Some(value), module) = (value, &mut scope.module) else { return Ok(()) };
    // Tie cells call themselves open drains, and drive their constant all the same.
    let strengths = match kind {
        "open_drain" if !value.is_constant() => [Strength::Strong, Strength::None],
        "open_source" if !value.is_constant() => [Strength::None, Strength::Strong],
        _ => [Strength::Strong; 2],
    };
    let mut value = module.buffered(value);
    if let Some(is_x) = is_x {
        let x = module.undefined();
        value = module.mux(is_x, x, value);
    }
    if let Some(is_off) = is_off {
        value = module.tri_state(value, !is_off);
    }
    if let Some(level) = pull(kind) {
        module.drive_with(pin.net, Wire::FALSE ^ level, [Strength::Pull; 2], 0)?;
    }
    module.drive_with(pin.net, value, strengths, 0)
}

fn pull(driver_type: &str) -> Option<bool> {
    matches!(driver_type, "pull_up" | "pull_down").then_some(driver_type == "pull_up")
}

//! What place and route adds without changing the logic: supplies, and fill, tap and diode cells.

use super::flatten::Flat;
use super::module::Driver;
use super::{Direction, Module, Wire};
use crate::{Error, list_names};

/// The level of a pin or port whose name is that of a supply, like `VPWR` or `vssd1`.
pub(super) fn supply_level(name: &str) -> Option<bool> {
    let starts = |prefix: &&str| {
        name.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    };
    let is = |whole: &&str| name.eq_ignore_ascii_case(whole);
    let high = ["vdd", "vcc", "vpwr", "iovdd", "dvdd", "avdd", "kapwr"].iter().any(starts)
        || ["vpb", "vnw", "vbp"].iter().any(is);
    let low = ["vss", "gnd", "vgnd", "iovss", "dvss", "avss"].iter().any(starts)
        || ["vnb", "vpw", "vbn"].iter().any(is);
    (high || low).then_some(high)
}

fn is_called_physical(cell: &str) -> bool {
    let cell = cell.to_ascii_lowercase();
    ["fill", "tap", "decap", "diode", "antenna", "endcap"].iter().any(|word| cell.contains(word))
}

/// Whether a module without content is the stub of a physical cell, and so no black box.
pub(super) fn is_physical_stub(module: &Module) -> bool {
    let mut signals = module.ports.iter().filter(|port| !module.is_supply(port));
    match (signals.next(), signals.next()) {
        (None, _) => true,
        (Some(pin), None) => {
            pin.width == 1 && pin.direction != Direction::Output && is_called_physical(&module.name)
        }
        _ => false,
    }
}

/// An instance of a cell that nothing defines, with at most one signal pin.
pub(super) struct UnknownCell {
    pub cell: String,
    pub line: u32,
    pub signal: Option<Wire>,
}

/// The error for an instance of a cell that nothing defines.
pub(super) fn undefined_cell(cell: &str, line: u32) -> Error {
    Error::at(line, format!("cell `{cell}` is not defined"))
        .with_help("define it in this file, or give its library with --liberty FILE")
}

/// Lets the unknown cells go, with one warning, if none can be the driver of a signal.
pub(super) fn check_unknown_cells(flat: &mut Flat) -> Result<(), Error> {
    let module = &flat.module;
    let is_pad = |wire: Wire| {
        let mut pads = module.ports.iter().filter(|port| port.direction == Direction::Inout);
        pads.any(|port| port.nets().any(|net| net == module.origin(wire).net()))
    };
    for UnknownCell { cell, line, signal } in &flat.unknown_cells {
        // On a bus it could be one more driver, and only its name says that it is none.
        let is_harmless = |wire: Wire| match module.nets[module.origin(wire).net().index()].driver {
            Driver::Nothing => is_called_physical(cell) && is_pad(wire),
            _ => is_called_physical(cell) || !module.may_float(wire),
        };
        if !signal.is_none_or(is_harmless) {
            return Err(undefined_cell(cell, *line));
        }
    }
    let cells = flat.unknown_cells.iter().map(|unknown| unknown.cell.as_str());
    let cells: std::collections::BTreeSet<&str> = cells.collect();
    if !cells.is_empty() {
        let (count, names) = (flat.unknown_cells.len(), list_names(cells));
        let note = format!(
            "{count} instances of cells that are not defined can drive no signal, and are left \
             out: {names}"
        );
        flat.notes.assume_and_warn(note);
    }
    Ok(())
}

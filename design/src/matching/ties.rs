//! Ports that stand apart: inputs held at a constant, outputs left out, and pads that only one
//! design drives.

use super::map_file::Lookup;
use super::pairing::Pairing;
use crate::counterexample::bits_of_number;
use crate::names::likeliest;
use crate::{Design, Error, ErrorKind, Notes, Output, Value, list_names};

/// For each design, inputs with their constants.
pub(super) type Ties = [Vec<(usize, bool)>; 2];

/// The bits that `name` stands for in each design, least significant first.
fn find(
    pairing: &Pairing<'_>,
    lookups: &[Lookup; 2],
    name: &str,
    flag: &str,
) -> Result<[Vec<usize>; 2], Error> {
    let found = lookups.each_ref().map(|lookup| lookup.positions(name));
    if found.iter().any(|bits| !bits.is_empty()) {
        return Ok(found);
    }
    let message =
        format!("{flag} names `{name}`, but neither design has such an {}", pairing.kind.noun());
    let near = likeliest(name, pairing.names.iter().flatten().map(String::as_str));
    let error = Error::new(ErrorKind::Usage, message);
    Err(near
        .into_iter()
        .fold(error, |error, near| error.with_help(format!("did you mean `{near}`?"))))
}

/// The inputs that `constants` name, as (port, value), and the supplies.
pub(super) fn tie(
    constants: &[(String, String)],
    inputs: &Pairing<'_>,
    notes: &mut Notes,
) -> Result<Ties, Error> {
    let mut ties = inputs.designs.map(|design| design.supplies.clone());
    let supplies =
        (0..2).flat_map(|side| ties[side].iter().map(move |&(at, _)| &inputs.names[side][at]));
    let supplies: std::collections::BTreeSet<&String> = supplies.collect();
    if !supplies.is_empty() {
        notes.assume(format!(
            "these supplies are on, and power every cell: {}",
            list_names(supplies)
        ));
    }
    if constants.is_empty() {
        return Ok(ties);
    }
    let lookups = [0, 1].map(|side| Lookup::new(inputs, side));
    for (port, value) in constants {
        for (ties, positions) in ties.iter_mut().zip(find(inputs, &lookups, port, "--constant")?) {
            let width = positions.len();
            let Some(bits) = bits_of_number(value, width).or((width == 0).then(Vec::new)) else {
                let message =
                    format!("`{value}` is no number that fits the {width} bits of `{port}`");
                return Err(Error::new(ErrorKind::Usage, message));
            };
            ties.extend(positions.into_iter().zip(bits));
        }
        notes.assume(format!("input `{port}` is held at {value}"));
    }
    Ok(ties)
}

/// Gives an input's partner its constant too, and lets one without a partner go.
pub(super) fn share(ties: &mut Ties, inputs: &mut Pairing<'_>) {
    let own = ties.clone();
    for side in 0..2 {
        for &(at, level) in &own[side] {
            match inputs.partner(side, at) {
                Some(partner) => ties[1 - side].push((partner, level)),
                None => inputs.excuse(side, at),
            }
        }
    }
    // Of two constants for one input, the revised design's counts in both.
    for &(at, level) in &own[1] {
        ties[1].push((at, level));
    }
}

pub(super) fn ignore(
    ports: &[String],
    outputs: &mut Pairing<'_>,
    notes: &mut Notes,
) -> Result<(), Error> {
    if ports.is_empty() {
        return Ok(());
    }
    let lookups = [0, 1].map(|side| Lookup::new(outputs, side));
    for port in ports {
        for (side, positions) in find(outputs, &lookups, port, "--ignore")?.into_iter().enumerate()
        {
            positions.into_iter().for_each(|at| outputs.leave_out(side, at));
        }
    }
    notes.assume(format!("these outputs do not matter: {}", list_names(ports)));
    Ok(())
}

/// Where only one design drives an `inout` port, gives the other an output there that is always z.
pub(super) fn complete_pads(designs: &mut [Design; 2], notes: &mut Notes) {
    let ports = designs.iter().flat_map(|design| design.verilog_ports().unwrap_or_default());
    let pads = ports.filter(|port| !port.inputs.is_empty() && !port.outputs.is_empty());
    let pads: std::collections::BTreeSet<String> = pads.map(|port| port.name.clone()).collect();
    for Design { interface, inputs, outputs, signals, .. } in designs {
        let ports = interface.iter_mut().flat_map(|interface| interface.ports.iter_mut().flatten());
        for port in ports.filter(|port| port.outputs.is_empty() && pads.contains(&port.name)) {
            port.outputs = outputs.len()..outputs.len() + port.inputs.len();
            for name in &inputs[port.inputs.clone()] {
                outputs.push(Output { value: Value::Z, ..Output::new(name.clone(), Value::Z.bit) });
                signals.wiring.outputs.push(Value::Z.bit);
            }
        }
    }
    if !pads.is_empty() {
        notes.assume(format!(
            "nothing outside drives these pads while the design does: {}",
            list_names(pads)
        ));
    }
}

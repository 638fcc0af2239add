//! The inputs and outputs of a flat netlist: the top module's ports, then the pins of black boxes.

use fastlec_core::xag::Lit;
use rustc_hash::{FxHashMap, FxHashSet};

use super::elaborate::Elaboration;
use super::flatten::Flat;
use super::{Dialect, Direction, Net, Port, Wire, physical};
use crate::{BlackBox, Design, Error, Interface, Label, Output, Value, VerilogPort};

fn input_bits(flat: &Flat) -> impl Iterator<Item = Net> {
    let ports = flat.module.ports.iter().filter(|port| port.direction != Direction::Output);
    ports.flat_map(Port::nets)
}

/// The nets that stand for the design's inputs, in order.
pub(super) fn sources(flat: &Flat) -> Vec<Net> {
    let ports = input_bits(flat).map(|net| flat.pads.get(&net).map_or(net, |pad| pad.source));
    ports.chain(flat.boxes.iter().flat_map(|placed| &placed.drives).map(|&(_, net)| net)).collect()
}

/// Fills in all that a design says about its ports and black boxes.
pub(super) fn collect(
    work: &mut Elaboration<'_>,
    dialect: Dialect,
    design: &mut Design,
) -> Result<(), Error> {
    let (flat, module) = (work.flat, &work.flat.module);
    let name = |net| Some(module.names.spell(module.label(net)));
    let dont_cares: FxHashMap<Net, Wire> = module.dont_cares.iter().copied().collect();
    let supplied: FxHashSet<Wire> = flat.supplied.iter().map(|&wire| module.origin(wire)).collect();
    design.inputs.clear();
    let mut ports = Vec::new();
    for port in &module.ports {
        let (first_input, first_output) = (design.inputs.len(), design.outputs.len());
        let is_driven = port.nets().any(|net| flat.driven_pads.contains(&net));
        for net in port.nets() {
            if port.direction != Direction::Output {
                let level = physical::supply_level(module.names.get(port.name));
                let level = level.filter(|_| supplied.contains(&module.origin(net.wire())));
                design.supplies.extend(level.map(|level| (design.inputs.len(), level)));
                design.inputs.push(name(net));
            }
            if port.direction == Direction::Output || is_driven {
                let wire = flat.pads.get(&net).map_or(net.wire(), |pad| pad.driven);
                let dont_care = work.value(dont_cares.get(&net).copied().unwrap_or(Wire::FALSE))?;
                let output = output(work, wire, dialect)?;
                design.outputs.push(Output { name: name(net), dont_care: dont_care.bit, ..output });
            }
        }
        let indices = [port.width - 1, 0].map(|bit| module.label(port.first.plus(bit)).index);
        ports.push(VerilogPort {
            name: module.names.get(port.name).to_owned(),
            range: (indices[0] != Label::SCALAR).then_some(indices),
            inputs: first_input..design.inputs.len(),
            outputs: first_output..design.outputs.len(),
        });
    }
    for placed in &flat.boxes {
        let (first_input, first_output) = (design.inputs.len(), design.outputs.len());
        let name = |label| Some(flat.path_in(placed.scope, label));
        design.inputs.extend(placed.drives.iter().map(|&(label, _)| name(label)));
        for &(label, net) in &placed.reads {
            let output = output(work, net.wire(), Dialect::Verilog)?;
            design.outputs.push(Output { name: name(label), undriven: None, ..output });
        }
        let pins = |bits: &[(Label, Net)]| {
            bits.iter().map(|(label, _)| module.names.get(label.name).to_owned()).collect()
        };
        design.boxes.push(BlackBox {
            instance: flat.instance_path(placed.scope),
            cell: placed.cell.clone(),
            parameters: placed.parameters.clone(),
            first: [first_input, first_output],
            pins: [pins(&placed.drives), pins(&placed.reads)],
        });
    }
    design.interface = Some(Interface {
        module: module.name.clone(),
        ports: (dialect != Dialect::Blif).then_some(ports),
        is_behavioural: dialect == Dialect::Elaborated,
    });
    Ok(())
}

/// An output without its name. In Verilog, one that nothing drives is x.
fn output(work: &mut Elaboration<'_>, wire: Wire, dialect: Dialect) -> Result<Output, Error> {
    let (value, undriven) = match work.value(wire) {
        Err(fault) if dialect != Dialect::Blif && work.flat.module.dangles(wire) => {
            (Value::X, Some(fault))
        }
        value => (value?, None),
    };
    work.wiring.outputs.push(work.wired(wire));
    Ok(Output { name: None, value, dont_care: Lit::FALSE, undriven })
}

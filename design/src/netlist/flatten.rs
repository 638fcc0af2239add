//! Copying every instance into the top module.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::hierarchy::Hierarchy;
use super::module::{Driver, NetEntry};
use super::storage::Storage;
use super::{Direction, Instance, Module, Net, Port, Wire};
use crate::{Error, ErrorKind, Label, Scope, Trigger, list_names};

/// A design without instances.
pub(super) struct Flat {
    pub module: Module,
    pub scopes: Vec<Scope>,
    /// The first net of each scope, ascending.
    pub scope_starts: Vec<Net>,
    /// For each scope, whether it is a library cell, whose nets are of no interest to the user.
    pub is_cell: Vec<bool>,
}

/// Where one copy of a module lies in the flat one.
#[derive(Clone, Copy)]
struct Placement {
    module: usize,
    scope: u32,
    nets: usize,
    names: u32,
}

impl Placement {
    fn net(&self, net: Net) -> Net {
        if net.index() == 0 { net } else { net.plus(self.nets) }
    }

    fn wire(&self, wire: Wire) -> Wire {
        self.net(wire.net()).wire() ^ wire.is_complemented()
    }
}

pub(super) fn flatten(mut hierarchy: Hierarchy) -> Result<Flat, Error> {
    let top = &mut hierarchy.modules[hierarchy.top];
    if let Some(reason) = &top.opaque {
        return Err(Error::at(
            top.line,
            format!("module `{}` cannot be checked: {reason}", top.name),
        ));
    }
    let mut module = std::mem::take(top);
    // The instances stay behind, with the names that they refer to.
    top.instances = std::mem::take(&mut module.instances);
    top.connections = std::mem::take(&mut module.connections);
    top.wires = std::mem::take(&mut module.wires);
    if !top.instances.is_empty() {
        top.names = module.names.clone();
    }
    let scope_starts = vec![Wire::FALSE.net()];
    let mut flat =
        Flat { module, scopes: vec![Scope::default()], scope_starts, is_cell: vec![false] };

    let mut shared: FxHashMap<usize, (u32, FxHashMap<&str, &Port>)> = FxHashMap::default();
    let mut queue =
        VecDeque::from([Placement { module: hierarchy.top, scope: 0, nets: 0, names: 0 }]);
    while let Some(outer) = queue.pop_front() {
        let parent = &hierarchy.modules[outer.module];
        for (instance, &index) in parent.instances.iter().zip(&hierarchy.children[outer.module]) {
            let child = &hierarchy.modules[index];
            let (names, pins) = shared.entry(index).or_insert_with(|| {
                let pins = child.ports.iter().map(|port| (child.names.get(port.name), port));
                (flat.module.names.append(&child.names), pins.collect())
            });
            let (scope, nets) = (flat.scopes.len() as u32, flat.module.num_nets() - 1);
            let inner = Placement { module: index, scope, nets, names: *names };
            let is_cell = index >= hierarchy.first_cell;
            let name = if instance.name.is_empty() { instance.cell } else { instance.name };
            flat.scopes.push(Scope { parent: outer.scope, name: name.moved(outer.names) });
            flat.scope_starts.push(Wire::FALSE.net().plus(nets + 1));
            flat.is_cell.push(is_cell);
            flat.copy(child, inner, instance.line, is_cell)?;
            flat.connect((parent, outer), (child, inner), instance, pins)?;
            if !child.instances.is_empty() {
                queue.push_back(inner);
            }
        }
    }
    Ok(flat)
}

impl Flat {
    pub fn scope_of(&self, net: Net) -> u32 {
        self.scope_starts.partition_point(|start| start.index() <= net.index()) as u32 - 1
    }

    fn copy(
        &mut self,
        child: &Module,
        at: Placement,
        line: u32,
        is_cell: bool,
    ) -> Result<(), Error> {
        if !child.dont_cares.is_empty() {
            let message =
                format!("`{}` has an .exdc network, which only the top may have", child.name);
            return Err(Error::at(line, message));
        }
        let flat = &mut self.module;
        flat.nets.extend(child.nets[1..].iter().map(|entry| NetEntry {
            driver: match entry.driver {
                Driver::Alias(a) => Driver::Alias(at.wire(a)),
                Driver::And(a, b) => Driver::And(at.wire(a), at.wire(b)),
                Driver::Xor(a, b) => Driver::Xor(at.wire(a), at.wire(b)),
                other => other,
            },
            line: if is_cell { line } else { entry.line },
            label: Label { name: entry.label.name.moved(at.names), ..entry.label },
        }));
        for port in child.ports.iter().filter(|port| port.direction == Direction::Input) {
            for net in port.nets() {
                let entry = &mut flat.nets[at.net(net).index()];
                (entry.driver, entry.line) = (Driver::Nothing, line);
            }
        }
        if !is_cell {
            flat.order.extend(child.order.iter().map(|&net| at.net(net)));
        }
        flat.initial_values
            .extend(child.initial_values.iter().map(|&(net, bit)| (at.net(net), bit)));
        flat.storage.extend(child.storage.iter().map(|storage| Storage {
            state: at.net(storage.state),
            output: at.wire(storage.output),
            next: at.wire(storage.next),
            reset: storage.reset,
            trigger: storage.trigger.map(|old| Trigger { clock: at.wire(old.clock), ..old }),
            scope: at.scope,
        }));
        Ok(())
    }

    fn connect(
        &mut self,
        (parent, outer): (&Module, Placement),
        (child, inner): (&Module, Placement),
        instance: &Instance,
        pins: &FxHashMap<&str, &Port>,
    ) -> Result<(), Error> {
        let (line, cell) = (instance.line, &child.name);
        let connections = instance.connections.start as usize..instance.connections.end as usize;
        for (position, connection) in parent.connections[connections].iter().enumerate() {
            let pin = parent.names.get(connection.pin);
            let port =
                if pin.is_empty() { child.ports.get(position) } else { pins.get(pin).copied() };
            if pin.is_empty() && self.is_cell[inner.scope as usize] {
                return Err(Error::at(
                    line,
                    format!(
                        "`{cell}` is connected by position, but a library gives its pins no order"
                    ),
                )
                .with_help("connect them by name, as in .A(a)"));
            }
            let port = port.ok_or_else(|| unknown_pin(child, pin, line))?;
            let pin = child.names.get(port.name);
            let wires =
                &parent.wires[connection.wires.start as usize..connection.wires.end as usize];
            let excess = wires.get(port.width..);
            let fits = excess.is_some_and(|excess| excess.iter().all(|wire| wire.is_constant()));
            if !fits && !wires.is_empty() {
                let (expected, found) = (port.width, wires.len());
                let message = format!("port `{pin}` of `{cell}` has {expected} bits, not {found}");
                return Err(Error::new(ErrorKind::NeedsYosys, message).on_line(line));
            }
            for (net, &wire) in port.nets().zip(wires) {
                let (inside, outside) = (inner.net(net), outer.wire(wire));
                if port.direction == Direction::Input {
                    if self.module.is_driven(inside) {
                        return Err(Error::at(
                            line,
                            format!("pin `{pin}` of `{cell}` is connected twice"),
                        ));
                    }
                    self.module.nets[inside.index()].driver = Driver::Alias(outside);
                } else if !self.module.is_named_net(outside) {
                    return Err(Error::at(
                        line,
                        format!("output `{pin}` of `{cell}` must go to a net"),
                    ));
                } else {
                    self.module.drive(outside.net(), inside.wire(), line)?;
                }
            }
        }
        Ok(())
    }
}

fn unknown_pin(cell: &Module, pin: &str, line: u32) -> Error {
    let message = match pin {
        "" => format!("`{}` has only {} ports", cell.name, cell.ports.len()),
        _ => format!("`{}` has no pin `{pin}`", cell.name),
    };
    let pins = list_names(cell.ports.iter().map(|port| cell.names.get(port.name)));
    Error::at(line, message).with_help(format!("its pins are {pins}"))
}

//! Copying every instance into the top module.

use std::collections::VecDeque;

use fastlec_core::engine::Operator;
use rustc_hash::{FxHashMap, FxHashSet};

use super::drivers::{Contribution, Pad};
use super::hierarchy::Hierarchy;
use super::module::{Driver, NetEntry};
use super::physical::{self, UnknownCell};
use super::storage::Storage;
use super::{Direction, Instance, Module, Net, Parameter, Port, Strength, Wire};
use crate::{Error, ErrorKind, Label, Notes, Scope, list_names};

/// A design without instances.
#[derive(Default)]
pub(super) struct Flat {
    pub module: Module,
    pub scopes: Vec<Scope>,
    /// The first net of each scope, ascending.
    scope_starts: Vec<Net>,
    /// The nets from here on were added to the flat design, and belong to the top.
    end_of_scopes: usize,
    /// For each scope, whether it is a library cell, whose nets are of no interest to the user.
    pub is_cell: Vec<bool>,
    /// Each with its scope.
    pub operators: Vec<(u32, Operator<Wire>)>,
    pub links: Vec<Link>,
    pub boxes: Vec<PlacedBox>,
    pub unknown_cells: Vec<UnknownCell>,
    /// The wires on supply pins.
    pub supplied: FxHashSet<Wire>,
    /// The bits of the top's `inout` ports, and those that the design drives.
    pub pads: FxHashMap<Net, Pad>,
    pub driven_pads: FxHashSet<Net>,
    /// Nets with two drivers that never let go. They must be one function, as parallel buffers are.
    pub rivals: Vec<(Net, [Contribution; 2])>,
    pub notes: Notes,
}

/// A port through which drivers on either side can meet.
pub(super) struct Link {
    pub outer: Net,
    pub inner: Net,
    pub is_inout: bool,
}

/// An instance of a black box.
pub(super) struct PlacedBox {
    pub scope: u32,
    pub cell: String,
    pub parameters: Vec<Parameter>,
    /// The nets that it reads and those that stand for what it drives, by pin and bit.
    pub reads: Vec<(Label, Net)>,
    pub drives: Vec<(Label, Net)>,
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
    let emptiness = || Some(format!("it is empty, so nothing drives `{}`", top.undriven_output()?));
    if let Some(reason) = top.fault.clone().or_else(|| emptiness().filter(|_| top.is_black_box)) {
        let message = format!("module `{}` cannot be checked: {reason}", top.name);
        return Err(Error::at(top.line, message));
    }
    let mut module = std::mem::take(top);
    // The instances stay behind, with the names that they refer to.
    top.instances = std::mem::take(&mut module.instances);
    top.connections = std::mem::take(&mut module.connections);
    top.parameters = std::mem::take(&mut module.parameters);
    top.wires = std::mem::take(&mut module.wires);
    if !top.instances.is_empty() {
        top.names = module.names.clone();
    }
    module.nets.reserve_exact(hierarchy.flat_nets - module.num_nets());
    let mut flat = Flat { module, notes: std::mem::take(&mut hierarchy.notes), ..Flat::default() };
    flat.open_scope(Scope::default(), 0, false);
    flat.operators.extend(flat.module.operators.drain(..).map(|operator| (0, operator)));

    let mut shared: FxHashMap<usize, (u32, FxHashMap<&str, &Port>)> = FxHashMap::default();
    let mut queue =
        VecDeque::from([Placement { module: hierarchy.top, scope: 0, nets: 0, names: 0 }]);
    while let Some(outer) = queue.pop_front() {
        let parent = &hierarchy.modules[outer.module];
        for (instance, &index) in parent.instances.iter().zip(&hierarchy.children[outer.module]) {
            let Some(index) = index else {
                flat.note_unknown_cell(parent, outer, instance)?;
                continue;
            };
            let child = &hierarchy.modules[index];
            let (names, pins) = shared.entry(index).or_insert_with(|| {
                let pins = child.ports.iter().map(|port| (child.names.get(port.name), port));
                (flat.module.names.append(&child.names), pins.collect())
            });
            let (scope, nets) = (flat.scopes.len() as u32, flat.module.num_nets() - 1);
            let inner = Placement { module: index, scope, nets, names: *names };
            let name = if instance.name.is_empty() { instance.cell } else { instance.name };
            let own = Scope { parent: outer.scope, name: name.moved(outer.names) };
            flat.open_scope(own, nets + 1, child.is_cell);
            flat.copy(child, inner, instance.line)?;
            if child.is_black_box {
                flat.place_box(child, inner, parent.parameters_of(instance), instance.line);
            }
            flat.connect((parent, outer), (child, inner), instance, pins)?;
            if !child.instances.is_empty() {
                queue.push_back(inner);
            }
        }
    }
    flat.end_of_scopes = flat.module.num_nets();
    Ok(flat)
}

impl Flat {
    pub fn scope_of(&self, net: Net) -> u32 {
        if net.index() >= self.end_of_scopes {
            return 0;
        }
        self.scope_starts.partition_point(|start| start.index() <= net.index()) as u32 - 1
    }

    /// The hierarchical name of a net.
    pub fn path(&self, net: Net) -> String {
        self.path_in(self.scope_of(net), self.module.label(net))
    }

    pub fn path_in(&self, scope: u32, label: Label) -> String {
        crate::spell_path(&self.module.names, &self.scopes, scope, label)
    }

    /// The hierarchical name of an instance.
    pub fn instance_path(&self, scope: u32) -> String {
        let instance = self.scopes[scope as usize];
        self.path_in(instance.parent, Label::scalar(instance.name))
    }

    fn open_scope(&mut self, scope: Scope, first_net: usize, is_cell: bool) {
        self.scopes.push(scope);
        self.scope_starts.push(Wire::FALSE.net().plus(first_net));
        self.is_cell.push(is_cell);
    }

    fn note_unknown_cell(
        &mut self,
        parent: &Module,
        outer: Placement,
        instance: &Instance,
    ) -> Result<(), Error> {
        let cell = parent.names.get(instance.cell);
        let mut signals = Vec::new();
        for (pin, wires) in parent.connections_of(instance) {
            for wire in wires.iter().map(|&wire| outer.wire(wire)) {
                let net = self.module.names.get(self.module.label(wire.net()).name);
                match physical::supply_level(if pin.is_empty() { net } else { pin }) {
                    Some(_) => drop(self.supplied.insert(wire)),
                    None => signals.push(wire),
                }
            }
        }
        let (place, count) = instance.element;
        let signal = match signals.len() {
            0 | 1 => signals.first().copied(),
            all if all == count as usize => Some(signals[place as usize]),
            _ => return Err(physical::undefined_cell(cell, instance.line)),
        };
        self.unknown_cells.push(UnknownCell { cell: cell.to_owned(), line: instance.line, signal });
        Ok(())
    }

    fn copy(&mut self, child: &Module, at: Placement, line: u32) -> Result<(), Error> {
        if !child.dont_cares.is_empty() {
            let message =
                format!("`{}` has an .exdc network, which only the top may have", child.name);
            return Err(Error::at(line, message));
        }
        let flat = &mut self.module;
        let line_of = |own: u32| if child.is_cell { line } else { own };
        let triples = flat.triples.len() as u32;
        flat.triples.extend(child.triples.iter().map(|triple| triple.map(|wire| at.wire(wire))));
        flat.nets.extend(child.nets[1..].iter().map(|entry| NetEntry {
            driver: match entry.driver {
                Driver::Alias(a) => Driver::Alias(at.wire(a)),
                Driver::And(a, b) => Driver::And(at.wire(a), at.wire(b)),
                Driver::Xor(a, b) => Driver::Xor(at.wire(a), at.wire(b)),
                Driver::Rail(rail, a) => Driver::Rail(rail, at.wire(a)),
                Driver::Mux(triple) => Driver::Mux(triples + triple),
                Driver::Composed(triple) => Driver::Composed(triples + triple),
                other => other,
            },
            line: line_of(entry.line),
            label: Label { name: entry.label.name.moved(at.names), ..entry.label },
        }));
        for port in child.ports.iter().filter(|port| port.direction == Direction::Input) {
            let unconnected =
                port.default.map_or(Driver::Nothing, |bit| Driver::Alias(Wire::FALSE ^ bit));
            for net in port.nets() {
                let entry = &mut flat.nets[at.net(net).index()];
                (entry.driver, entry.line) = (unconnected, line);
            }
        }
        if !child.is_cell {
            flat.order.extend(child.order.iter().map(|&net| at.net(net)));
        }
        flat.shared.extend(child.shared.iter().map(|driver| Contribution {
            net: at.net(driver.net),
            wire: at.wire(driver.wire),
            line: line_of(driver.line),
            ..*driver
        }));
        let operators =
            child.operators.iter().filter_map(|own| own.mapped(|bit| Some(at.wire(bit))));
        self.operators.extend(operators.map(|operator| (at.scope, operator)));
        flat.initial_values
            .extend(child.initial_values.iter().map(|&(net, bit)| (at.net(net), bit)));
        flat.storage.extend(child.storage.iter().map(|storage| Storage {
            state: at.net(storage.state),
            output: at.wire(storage.output),
            next: at.wire(storage.next),
            clock: storage.clock.map(|clock| at.wire(clock)),
            forced: at.wire(storage.forced),
            forced_to: at.wire(storage.forced_to),
            scope: at.scope,
            ..*storage
        }));
        Ok(())
    }

    fn place_box(&mut self, child: &Module, at: Placement, parameters: &[Parameter], line: u32) {
        let (mut reads, mut drives) = (Vec::new(), Vec::new());
        let module = &mut self.module;
        for port in child.ports.iter().filter(|port| !child.is_supply(port)) {
            for net in port.nets().map(|net| at.net(net)) {
                let label = module.label(net);
                if port.direction != Direction::Output {
                    reads.push((label, net));
                }
                if port.direction != Direction::Input {
                    let source = module.add(Driver::Outside, line, Label::default());
                    drives.push((label, source));
                    match port.direction {
                        Direction::Inout => {
                            let (wire, strength) = (source.wire(), Strength::Beyond);
                            module.shared.push(Contribution { net, wire, strength, line });
                        }
                        _ => module.nets[net.index()].driver = Driver::Alias(source.wire()),
                    }
                }
            }
        }
        let (cell, parameters) = (child.name.clone(), parameters.to_vec());
        self.boxes.push(PlacedBox { scope: at.scope, cell, parameters, reads, drives });
    }

    fn connect(
        &mut self,
        (parent, outer): (&Module, Placement),
        (child, inner): (&Module, Placement),
        instance: &Instance,
        pins: &FxHashMap<&str, &Port>,
    ) -> Result<(), Error> {
        let (line, cell) = (instance.line, &child.name);
        let mut connected: smallvec::SmallVec<[Net; 8]> = smallvec::SmallVec::new();
        for (position, (pin, wires)) in parent.connections_of(instance).enumerate() {
            let port =
                if pin.is_empty() { child.ports.get(position) } else { pins.get(pin).copied() };
            // Libraries often leave out the wells, or all supplies.
            if port
                .map_or_else(|| physical::supply_level(pin).is_some(), |port| child.is_supply(port))
            {
                self.supplied.extend(wires.iter().map(|&wire| outer.wire(wire)));
                if port.is_none() || child.is_cell {
                    continue;
                }
            }
            let port = port.ok_or_else(|| unknown_pin(child, pin, line))?;
            let pin = child.names.get(port.name);
            if connected.contains(&port.first) {
                return Err(Error::at(line, format!("pin `{pin}` of `{cell}` is connected twice")));
            }
            connected.push(port.first);
            for (net, &wire) in port.nets().zip(share_of(wires, port, child, instance)?) {
                let (inside, outside) = (inner.net(net), outer.wire(wire));
                if port.direction == Direction::Input {
                    self.module.nets[inside.index()].driver = Driver::Alias(outside);
                    continue;
                }
                let (is_net, is_inout) =
                    (self.module.is_named_net(outside), port.direction == Direction::Inout);
                match (is_net, is_inout) {
                    (true, true) => {}
                    (true, false) => self.module.drive(outside.net(), inside.wire(), line)?,
                    (false, true) => self.module.drive(inside, outside, line)?,
                    (false, false) => {
                        let message = format!("output `{pin}` of `{cell}` must go to a net");
                        return Err(Error::at(line, message));
                    }
                }
                if is_net && (is_inout || !child.is_cell || !child.shared.is_empty()) {
                    self.links.push(Link { outer: outside.net(), inner: inside, is_inout });
                }
            }
        }
        Ok(())
    }
}

/// The wires that go to a port. The instances of an array share them, or get a slice each.
fn share_of<'a>(
    wires: &'a [Wire],
    port: &Port,
    child: &Module,
    instance: &Instance,
) -> Result<&'a [Wire], Error> {
    let (place, count) = (instance.element.0 as usize, instance.element.1 as usize);
    if wires.len() == port.width * count {
        return Ok(&wires[place * port.width..][..port.width]);
    }
    // An unsized number has 32 bits.
    let excess = wires.get(port.width..);
    if wires.is_empty() || excess.is_some_and(|excess| excess.iter().all(|bit| bit.is_constant())) {
        return Ok(wires);
    }
    let (pin, cell, expected) = (child.names.get(port.name), &child.name, port.width);
    let message = format!("port `{pin}` of `{cell}` has {expected} bits, not {}", wires.len());
    Err(Error::new(ErrorKind::NeedsYosys, message).on_line(instance.line))
}

fn unknown_pin(cell: &Module, pin: &str, line: u32) -> Error {
    let message = match pin {
        "" => format!("`{}` has only {} ports", cell.name, cell.ports.len()),
        _ => format!("`{}` has no pin `{pin}`", cell.name),
    };
    let pins = list_names(cell.ports.iter().map(|port| cell.names.get(port.name)));
    Error::at(line, message).with_help(format!("its pins are {pins}"))
}

//! One module: its nets and their drivers, its ports and its instances.

use std::ops::{BitXor, Not, Range};

use super::storage::Storage;
use crate::{Error, Label, Names, Span};

/// A net of a module. Net 0 is constant false.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Net(u32);

/// A net or its complement.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Wire(u32);

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Driver {
    Nothing,
    /// A port or a register's state.
    Outside,
    Alias(Wire),
    And(Wire, Wire),
    Xor(Wire, Wire),
    /// An x or a z.
    Undefined,
}

#[derive(Clone, Copy)]
pub(super) struct NetEntry {
    pub driver: Driver,
    /// Where it is driven, or until then, where it is first used.
    pub line: u32,
    pub label: Label,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Direction {
    Input,
    Output,
}

#[derive(Clone)]
pub struct Port {
    pub name: Span,
    pub direction: Direction,
    /// The least significant bit.
    pub first: Net,
    pub width: usize,
}

#[derive(Clone)]
pub struct Instance {
    pub cell: Span,
    pub name: Span,
    pub line: u32,
    /// In [`Module::connections`].
    pub connections: Range<u32>,
}

#[derive(Clone)]
pub struct Connection {
    /// Empty for a connection by position.
    pub pin: Span,
    /// In [`Module::wires`], least significant first; empty for an open pin.
    pub wires: Range<u32>,
}

#[derive(Clone, Default)]
pub struct Module {
    pub name: String,
    pub line: u32,
    /// It has ports but no known function, for this reason.
    pub opaque: Option<String>,
    pub names: Names,
    pub ports: Vec<Port>,
    pub instances: Vec<Instance>,
    pub connections: Vec<Connection>,
    pub wires: Vec<Wire>,
    /// Output nets, each with the condition under which it does not matter.
    pub dont_cares: Vec<(Net, Wire)>,
    /// Nets with the power-up value of the register that drives them.
    pub initial_values: Vec<(Net, bool)>,
    pub(super) nets: Vec<NetEntry>,
    /// The nets in the order in which they got a driver.
    pub(super) order: Vec<Net>,
    pub(super) storage: Vec<Storage>,
}

impl Net {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn wire(self) -> Wire {
        Wire(self.0 << 1)
    }

    /// The net made `count` nets after this one.
    pub fn plus(self, count: usize) -> Net {
        Net(self.0 + count as u32)
    }
}

impl Wire {
    pub const FALSE: Wire = Wire(0);
    pub const TRUE: Wire = Wire(1);

    pub fn net(self) -> Net {
        Net(self.0 >> 1)
    }

    pub fn is_complemented(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn is_constant(self) -> bool {
        self.0 < 2
    }
}

impl Not for Wire {
    type Output = Wire;

    fn not(self) -> Wire {
        Wire(self.0 ^ 1)
    }
}

impl BitXor<bool> for Wire {
    type Output = Wire;

    fn bitxor(self, complement: bool) -> Wire {
        Wire(self.0 ^ u32::from(complement))
    }
}

impl Port {
    pub fn nets(&self) -> impl Iterator<Item = Net> + use<> {
        let first = self.first;
        (0..self.width).map(move |bit| first.plus(bit))
    }
}

impl Module {
    pub fn new(name: &str, line: u32) -> Module {
        let mut module = Module { name: name.to_owned(), line, ..Module::default() };
        module.add(Driver::Outside, line, Label::default());
        module
    }

    pub fn num_nets(&self) -> usize {
        self.nets.len()
    }

    pub(super) fn add(&mut self, driver: Driver, line: u32, label: Label) -> Net {
        self.nets.push(NetEntry { driver, line, label });
        Net(self.nets.len() as u32 - 1)
    }

    /// A new net, as yet undriven.
    pub fn net(&mut self, label: Label, line: u32) -> Net {
        self.add(Driver::Nothing, line, label)
    }

    pub fn named_net(&mut self, name: &str, line: u32) -> Net {
        let label = Label::scalar(self.names.add(name));
        self.net(label, line)
    }

    pub fn label(&self, net: Net) -> Label {
        self.nets[net.index()].label
    }

    pub fn is_driven(&self, net: Net) -> bool {
        self.nets[net.index()].driver != Driver::Nothing
    }

    /// Whether the wire is a net of the file's, uncomplemented, so that something can drive it.
    pub fn is_named_net(&self, wire: Wire) -> bool {
        !wire.is_complemented() && !self.label(wire.net()).name.is_empty()
    }

    pub fn is_undefined(&self, wire: Wire) -> bool {
        self.nets[wire.net().index()].driver == Driver::Undefined
    }

    /// The name of an output that nothing drives yet.
    pub fn undriven_output(&self) -> Option<&str> {
        let port = self.ports.iter().find(|port| !self.is_driven(port.first))?;
        Some(self.names.get(port.name))
    }

    /// Notes a use, so that the error for an undriven net points there and not at a declaration.
    pub fn used_at(&mut self, net: Net, line: u32) {
        if !self.is_driven(net) && line > 0 {
            self.nets[net.index()].line = line;
        }
    }

    /// Makes a port of `width` nets that were made one after another.
    pub fn add_port(
        &mut self,
        direction: Direction,
        first: Net,
        width: usize,
        line: u32,
    ) -> Result<(), Error> {
        let port = Port { name: self.label(first).name, direction, first, width };
        if direction == Direction::Input {
            port.nets().try_for_each(|net| self.set_driver(net, Driver::Outside, line))?;
        }
        self.ports.push(port);
        Ok(())
    }

    pub fn drive(&mut self, net: Net, value: Wire, line: u32) -> Result<(), Error> {
        self.set_driver(net, Driver::Alias(value), line)
    }

    pub(super) fn set_driver(&mut self, net: Net, driver: Driver, line: u32) -> Result<(), Error> {
        let entry = &mut self.nets[net.index()];
        if entry.driver == Driver::Nothing {
            (entry.driver, entry.line) = (driver, if line == 0 { entry.line } else { line });
            self.order.push(net);
            return Ok(());
        }
        let (name, earlier) = (self.names.spell(entry.label), entry.line);
        Err(match (entry.driver, driver) {
            (Driver::Outside, Driver::Outside) => Error::at(
                line,
                format!("input `{name}` is declared twice, here and on line {earlier}"),
            ),
            (_, Driver::Outside) => {
                Error::at(earlier, format!("net `{name}` is an input but is driven here"))
            }
            (Driver::Outside, _) => Error::at(
                line,
                format!("net `{name}` is an input (line {earlier}) but is driven here"),
            ),
            _ => {
                Error::at(line, format!("net `{name}` has two drivers, here and on line {earlier}"))
                    .with_help("remove one, or give one of them a net of its own")
            }
        })
    }

    /// Ties a pin of the instance that is added next.
    pub fn connect(&mut self, pin: &str, wires: &[Wire]) {
        let start = self.wires.len() as u32;
        self.wires.extend_from_slice(wires);
        let pin = self.names.add(pin);
        self.connections.push(Connection { pin, wires: start..self.wires.len() as u32 });
    }

    /// Adds an instance with the connections made since the last one.
    pub fn instantiate(&mut self, cell: &str, name: &str, line: u32) {
        let start = self.instances.last().map_or(0, |last| last.connections.end);
        let connections = start..self.connections.len() as u32;
        let (cell, name) = (self.names.add(cell), self.names.add(name));
        self.instances.push(Instance { cell, name, line, connections });
    }
}

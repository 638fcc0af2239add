//! One module: its nets and their drivers, its ports and its instances.

use std::ops::{BitXor, Not};

use fastlec_core::engine::Operator;

use super::drivers::Contribution;
use super::instance::Connection;
use super::storage::Storage;
use super::{Instance, Parameter, Strength, physical};
use crate::{Edition, Error, Label, Names, Span};

/// A net of a module. Net 0 is constant false.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Net(u32);

/// A net or its complement.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Wire(u32);

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Driver {
    Nothing,
    /// A port or a register's state.
    Outside,
    Alias(Wire),
    And(Wire, Wire),
    Xor(Wire, Wire),
    /// Verilog's `?:` over the select and the two branches at this place in [`Module::triples`].
    Mux(u32),
    /// An x.
    Undefined,
    /// A z.
    Floating,
    /// One aspect of a wire, as a plain 0 or 1.
    Rail(Rail, Wire),
    /// The value whose three rails are at this place in [`Module::triples`].
    Composed(u32),
}

/// The parts of a [`crate::Value`].
#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Rail {
    Bit,
    Unknown,
    Floating,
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
    Inout,
}

#[derive(Clone)]
pub struct Port {
    pub name: Span,
    pub direction: Direction,
    /// The least significant bit.
    pub first: Net,
    pub width: usize,
    /// The value of an input that an instance leaves open.
    pub default: Option<bool>,
    /// Its library says that it is a supply.
    pub is_supply: bool,
}

#[derive(Clone, Default)]
pub struct Module {
    pub name: String,
    pub line: u32,
    pub edition: Edition,
    /// It is a library's, so the nets inside are of no interest to the user.
    pub is_cell: bool,
    /// It has ports, and no content that counts.
    pub is_black_box: bool,
    /// Why it cannot be used. That is an error only if it is.
    pub fault: Option<String>,
    /// What a verdict assumes if it is used.
    pub assumptions: Vec<String>,
    pub names: Names,
    pub ports: Vec<Port>,
    pub instances: Vec<Instance>,
    pub connections: Vec<Connection>,
    pub parameters: Vec<Parameter>,
    pub wires: Vec<Wire>,
    /// The word-level operators that its gates were made of. Their files are named later.
    pub operators: Vec<Operator<Wire>>,
    /// Output nets, each with the condition under which it does not matter.
    pub dont_cares: Vec<(Net, Wire)>,
    /// Nets with the power-up value of the register that drives them.
    pub initial_values: Vec<(Net, bool)>,
    pub(super) nets: Vec<NetEntry>,
    pub(super) triples: Vec<[Wire; 3]>,
    /// The drivers besides those in `nets`.
    pub(super) shared: Vec<Contribution>,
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
    pub fn new(name: &str, line: u32, edition: Edition) -> Module {
        let mut module = Module { name: name.to_owned(), line, edition, ..Module::default() };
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
        matches!(self.nets[wire.net().index()].driver, Driver::Undefined | Driver::Floating)
    }

    /// The wires that a net's driver reads, padded with a constant.
    #[inline]
    pub(super) fn fanins(&self, net: Net) -> [Wire; 3] {
        match self.nets[net.index()].driver {
            Driver::Alias(a) | Driver::Rail(_, a) => [a, Wire::FALSE, Wire::FALSE],
            Driver::And(a, b) | Driver::Xor(a, b) => [a, b, Wire::FALSE],
            Driver::Mux(at) | Driver::Composed(at) => self.triples[at as usize],
            _ => [Wire::FALSE; 3],
        }
    }

    /// Whether a port only powers the module. A library says so, and elsewhere the name does.
    pub(super) fn is_supply(&self, port: &Port) -> bool {
        port.is_supply
            || (!self.is_cell || self.is_black_box)
                && port.direction != Direction::Output
                && physical::supply_level(self.names.get(port.name)).is_some()
    }

    /// The module with its ports alone.
    pub fn to_black_box(&self) -> Module {
        let mut shell = Module::new(&self.name, self.line, self.edition);
        (shell.is_cell, shell.is_black_box, shell.names) = (true, true, self.names.clone());
        for port in &self.ports {
            let first = Wire::FALSE.net().plus(shell.num_nets());
            for net in port.nets() {
                shell.net(self.label(net), self.line);
            }
            shell.ports.push(Port { first, ..port.clone() });
        }
        shell
    }

    /// The name of an output that nothing drives yet.
    pub fn undriven_output(&self) -> Option<&str> {
        let mut outputs = self.ports.iter().filter(|port| port.direction == Direction::Output);
        let port = outputs.find(|port| !self.is_driven(port.first))?;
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
        let name = self.label(first).name;
        let port = Port { name, direction, first, width, default: None, is_supply: false };
        for net in port.nets().filter(|_| direction == Direction::Input) {
            let NetEntry { driver, line: earlier, label } = self.nets[net.index()];
            if !self.is_driven(net) {
                self.set_driver(net, Driver::Outside, line);
                continue;
            }
            let name = self.names.spell(label);
            return Err(match driver {
                Driver::Outside => Error::at(
                    line,
                    format!("input `{name}` is declared twice, here and on line {earlier}"),
                ),
                _ => Error::at(earlier, format!("net `{name}` is an input but is driven here")),
            });
        }
        self.ports.push(port);
        Ok(())
    }

    /// Adds a strong driver. Whether it may share the net with others shows once the design is flat.
    pub fn drive(&mut self, net: Net, value: Wire, line: u32) -> Result<(), Error> {
        match self.nets[net.index()].driver {
            Driver::Nothing => self.set_driver(net, Driver::Alias(value), line),
            Driver::Outside => return Err(self.driven_input(net, line)),
            _ => self.shared.push(Contribution {
                net,
                wire: value,
                strength: Strength::Strong,
                line,
            }),
        }
        Ok(())
    }

    pub(super) fn driven_input(&self, input: Net, line: u32) -> Error {
        let entry = &self.nets[input.index()];
        let name = self.names.spell(entry.label);
        Error::at(line, format!("net `{name}` is an input but is driven here"))
    }

    fn set_driver(&mut self, net: Net, driver: Driver, line: u32) {
        let entry = &mut self.nets[net.index()];
        (entry.driver, entry.line) = (driver, if line == 0 { entry.line } else { line });
        self.order.push(net);
    }
}

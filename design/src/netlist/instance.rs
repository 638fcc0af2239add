//! Instances within a module, with their connections and parameters.

use std::ops::Range;

use super::{Module, Wire};
use crate::Span;

#[derive(Clone)]
pub struct Instance {
    pub cell: Span,
    pub name: Span,
    pub line: u32,
    /// In [`Module::connections`].
    pub connections: Range<u32>,
    /// In [`Module::parameters`].
    pub parameters: Range<u32>,
    /// Its place in an array of instances, from the least significant, and the array's length.
    pub element: (u32, u32),
}

#[derive(Clone)]
pub struct Connection {
    /// Empty for a connection by position.
    pub pin: Span,
    /// In [`Module::wires`], least significant first; empty for an open pin.
    pub wires: Range<u32>,
}

/// A value that an instance gives to a parameter of its cell.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Parameter {
    /// Empty for a value given by position, which may also be a delay.
    pub name: String,
    pub value: Constant,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Constant {
    /// Least significant first, without zeros at the top. `None` is x or z.
    Bits(Vec<Option<bool>>),
    /// A string or a real number.
    Text(String),
}

impl Constant {
    pub fn of_bits(mut bits: Vec<Option<bool>>) -> Constant {
        while bits.last() == Some(&Some(false)) {
            bits.pop();
        }
        Constant::Bits(bits)
    }
}

fn indices(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl Module {
    /// Ties a pin of the instance that is added next.
    pub fn connect(&mut self, pin: &str, wires: &[Wire]) {
        let start = self.wires.len() as u32;
        self.wires.extend_from_slice(wires);
        let pin = self.names.add(pin);
        self.connections.push(Connection { pin, wires: start..self.wires.len() as u32 });
    }

    /// Adds an instance with the connections made since the last one.
    pub fn instantiate(&mut self, cell: &str, name: &str, parameters: &[Parameter], line: u32) {
        let start = self.instances.last().map_or(0, |last| last.connections.end);
        let connections = start..self.connections.len() as u32;
        let (cell, name) = (self.names.add(cell), self.names.add(name));
        let first = self.parameters.len() as u32;
        self.parameters.extend_from_slice(parameters);
        let parameters = first..self.parameters.len() as u32;
        self.instances.push(Instance {
            cell,
            name,
            line,
            connections,
            parameters,
            element: (0, 1),
        });
    }

    /// Turns the last instance into an array with these indices, least significant first.
    pub fn repeat_last_instance(&mut self, indices: impl ExactSizeIterator<Item = i32>) {
        let Some(model) = self.instances.pop() else { return };
        let (stem, count) = (self.names.get(model.name).to_owned(), indices.len() as u32);
        for (index, place) in indices.zip(0..) {
            let name = self.names.add(&format!("{stem}[{index}]"));
            self.instances.push(Instance { name, element: (place, count), ..model.clone() });
        }
    }

    /// Sets a parameter of the instance at `position`, as `defparam` does.
    pub fn set_parameter(&mut self, position: usize, parameter: Parameter) {
        let (old, first) = (indices(&self.instances[position].parameters), self.parameters.len());
        self.parameters.extend_from_within(old);
        self.parameters.push(parameter);
        self.instances[position].parameters = first as u32..self.parameters.len() as u32;
    }

    /// Of two values for one parameter, the later one counts.
    pub fn parameters_of(&self, instance: &Instance) -> &[Parameter] {
        &self.parameters[indices(&instance.parameters)]
    }

    /// Each pin's name, which is empty if it goes by position, and its wires.
    pub fn connections_of(&self, instance: &Instance) -> impl Iterator<Item = (&str, &[Wire])> {
        let connections = self.connections[indices(&instance.connections)].iter();
        connections.map(|each| (self.names.get(each.pin), &self.wires[indices(&each.wires)]))
    }
}

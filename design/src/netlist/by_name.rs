//! A module whose nets are single bits that come into being when first named.

use super::{Direction, Module, NameTable, Net};
use crate::{Edition, Error};

pub struct NamedNets<'a> {
    pub module: Module,
    pub nets: NameTable<'a, Net>,
}

impl<'a> NamedNets<'a> {
    pub fn new(name: &str, line: u32, edition: Edition) -> Self {
        NamedNets { module: Module::new(name, line, edition), nets: NameTable::default() }
    }

    pub fn net(&mut self, name: &'a str, line: u32) -> Net {
        *self.nets.get_or_add(name, || self.module.named_net(name, line))
    }

    pub fn port(&mut self, direction: Direction, name: &'a str, line: u32) -> Result<(), Error> {
        let net = self.net(name, line);
        self.module.add_port(direction, net, 1, line)
    }
}

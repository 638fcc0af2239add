//! A module whose nets are single bits that come into being when first named.

use rustc_hash::FxHashMap;

use super::{Direction, Module, Net};
use crate::design::Error;

pub struct NamedNets<'a> {
    pub module: Module,
    pub nets: FxHashMap<&'a str, Net>,
}

impl<'a> NamedNets<'a> {
    pub fn new(name: &str, line: u32) -> Self {
        NamedNets { module: Module::new(name, line), nets: FxHashMap::default() }
    }

    pub fn net(&mut self, name: &'a str, line: u32) -> Net {
        *self.nets.entry(name).or_insert_with(|| self.module.named_net(name, line))
    }

    pub fn port(&mut self, direction: Direction, name: &'a str, line: u32) -> Result<(), Error> {
        let net = self.net(name, line);
        self.module.add_port(direction, net, 1, line)
    }
}

//! The pins of a cell, alone or in buses and bundles, and the nets that functions may name.

use rustc_hash::FxHashMap;

use super::syntax::Group;
use crate::formats::limits;
use crate::netlist::{Direction, Module, Net, Wire};
use crate::{Error, Label};

/// A cell's module and the meaning of each name in it.
pub(super) struct Scope {
    pub module: Module,
    /// One net, or those of a bus, a bundle or a bank.
    nets: FxHashMap<String, Vec<Net>>,
}

/// One bit of a pin.
pub(super) struct Pin<'a> {
    pub name: String,
    pub net: Net,
    /// Its place in its bus or bundle.
    pub lane: usize,
    /// Its own group, and that of its bus or bundle, which gives the defaults.
    groups: [&'a Group<'a>; 2],
}

impl<'a> Pin<'a> {
    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        self.groups.iter().find_map(|group| group.attribute(name))
    }

    /// Nothing for an internal pin.
    pub fn direction(&self) -> Option<Direction> {
        match self.attribute("direction").unwrap_or_default().to_ascii_lowercase().as_str() {
            "internal" => None,
            "output" => Some(Direction::Output),
            "inout" => Some(Direction::Inout),
            "" if self.attribute("function").is_some() => Some(Direction::Output),
            _ => Some(Direction::Input),
        }
    }
}

impl Scope {
    pub fn new(module: Module) -> Scope {
        Scope { module, nets: FxHashMap::default() }
    }

    /// The nets of a name, which are made if it is new.
    pub fn declare(&mut self, name: &str, width: usize) -> &[Net] {
        let module = &mut self.module;
        let make = || (0..width).map(|_| module.named_net(name, 0)).collect();
        self.nets.entry(name.to_owned()).or_insert_with(make)
    }

    /// What a name means in one lane of a bus, a bundle or a bank.
    pub fn wire(&mut self, name: &str, lane: usize) -> Option<Wire> {
        match self.declare(name, 1) {
            [only] => Some(only.wire()),
            nets => nets.get(lane).map(|net| net.wire()),
        }
    }

    /// A name that a function reads and nothing defines.
    pub fn undefined_name(&self) -> Option<&str> {
        let is_pin =
            |net: &Net| self.module.ports.iter().any(|port| port.nets().any(|own| own == *net));
        let undefined = self.nets.iter().filter(|(_, nets)| {
            nets.iter().any(|net| !self.module.is_driven(*net) && !is_pin(net))
        });
        undefined.map(|(name, _)| name.as_str()).min()
    }

    /// Makes the ports of a `pin`, `pg_pin`, `bundle` or `bus` group. `types` has the `type` groups.
    pub fn add_pins<'a>(
        &mut self,
        group: &'a Group<'a>,
        types: &[&Group<'_>],
    ) -> Result<Vec<Pin<'a>>, Error> {
        let stem = group.arguments.first().copied().unwrap_or_default();
        let own_group = |name: &str| {
            let mut pins = group.groups.iter().filter(|pin| pin.is("pin"));
            pins.rfind(|pin| pin.arguments.iter().any(|own| covers(own, name))).unwrap_or(group)
        };
        let mut pins = Vec::new();
        let mut note = |name: String, net| {
            pins.push(Pin { groups: [own_group(&name), group], name, net, lane: pins.len() });
        };
        if group.is("bus") {
            let (span, [left, right]) = (self.module.names.add(stem), bus_range(group, types)?);
            for bit in 0..=left.abs_diff(right) as i32 {
                let index = if left < right { right - bit } else { right + bit };
                note(format!("{stem}[{index}]"), self.module.net(Label { name: span, index }, 0));
            }
        } else {
            let members = group.groups.iter().find(|inner| inner.is("members"));
            for name in &members.unwrap_or(group).arguments {
                note((*name).to_owned(), self.module.named_net(name, 0));
            }
        }
        for pin in &pins {
            if self.nets.insert(pin.name.clone(), vec![pin.net]).is_some() {
                return Err(Error::invalid(format!("its pin `{}` is declared twice", pin.name)));
            }
        }
        if group.is("bus") || group.is("bundle") {
            self.nets.insert(stem.to_owned(), pins.iter().map(|pin| pin.net).collect());
        }
        let width = if group.is("bus") { pins.len() } else { 1 };
        for port in pins.chunks(width) {
            let direction =
                if group.is("pg_pin") { Some(Direction::Input) } else { port[0].direction() };
            if let Some(direction) = direction {
                self.module.add_port(direction, port[0].net, width, 0)?;
                self.module
                    .ports
                    .last_mut()
                    .into_iter()
                    .for_each(|port| port.is_supply = group.is("pg_pin"));
            }
        }
        Ok(pins)
    }
}

/// Whether a pin group's name, which may be like `D[3:0]`, includes the bit `name`.
fn covers(own: &str, name: &str) -> bool {
    let in_range = || {
        let (stem, range) = own.strip_suffix(']')?.split_once('[')?;
        let (a, b) = range.split_once(':')?;
        let (a, b): (i32, i32) = (a.parse().ok()?, b.parse().ok()?);
        let index = name.strip_prefix(stem)?.strip_prefix('[')?.strip_suffix(']')?.parse().ok()?;
        Some((a.min(b)..=a.max(b)).contains(&index))
    };
    own == name || in_range() == Some(true)
}

/// The left and the right index of a bus.
fn bus_range(bus: &Group<'_>, types: &[&Group<'_>]) -> Result<[i32; 2], Error> {
    let name = bus.attribute("bus_type").unwrap_or_default();
    let range = || {
        let found = types.iter().find(|group| group.arguments.first() == Some(&name))?;
        let number = |attribute| found.attribute(attribute)?.parse::<i32>().ok();
        let range = match (number("bit_from"), number("bit_to")) {
            (None, None) => [number("bit_width")?.checked_sub(1)?, 0],
            (from, to) => [from.unwrap_or(0), to.unwrap_or(0)],
        };
        (range[0].abs_diff(range[1]) < limits::CELL_BUS_WIDTH).then_some(range)
    };
    range().ok_or_else(|| {
        Error::invalid(format!("its bus type `{name}` is not defined, or is too wide"))
    })
}

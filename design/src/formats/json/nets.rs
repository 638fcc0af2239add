//! The ports and named nets of a module.
//!
//! The JSON gives all wires that are connected the same bits. One of their nets is the bit's home,
//! which its drivers drive and its readers read, and the others repeat that.

use rustc_hash::FxHashSet;

use super::cell::Kind;
use super::lower::Lowering;
use super::syntax::{Bit, Flow, Signal, Source, unescaped};
use crate::formats::limits::{self, exceeded};
use crate::netlist::{Direction, Net};
use crate::{Error, Label};

/// Whether the user wrote the name. Yosys also names the variables of each call of a function.
pub(super) fn is_visible(name: &str) -> bool {
    !name.is_empty() && !name.starts_with('$') && !name.contains("$func$")
}

/// A wire whose nets have been made.
struct Declared<'a> {
    name: &'a str,
    signal: &'a Signal<'a>,
    first: Net,
}

pub(super) fn index_of(signal: &Signal<'_>, place: usize) -> i32 {
    let width = signal.bits.len();
    match (width, signal.offset) {
        (1, 0) => Label::SCALAR,
        (_, offset) if signal.upto == 0 => offset + place as i32,
        (_, offset) => offset + (width - 1 - place) as i32,
    }
}

impl Lowering<'_> {
    /// Makes the nets, and returns those that repeat a bit. `assigned` are the variables of processes.
    pub fn declare(
        &mut self,
        source: &Source<'_>,
        assigned: &FxHashSet<&str>,
        line_of: &dyn Fn(&str) -> u32,
    ) -> Result<Vec<(Net, Bit)>, Error> {
        let (mut wires, mut ports) = (Vec::new(), FxHashSet::default());
        let lines: rustc_hash::FxHashMap<&str, u32> = (source.netnames.iter())
            .filter(|(name, _)| is_visible(name))
            .map(|(name, wire)| (name, wire.attributes.line(line_of)))
            .collect();
        for (name, signal) in source.ports.iter().filter(|(_, port)| !port.bits.is_empty()) {
            let line = lines.get(name).copied().unwrap_or(self.gates.module.line);
            let direction = match signal.direction {
                _ if name.is_empty() || !ports.insert(name) => {
                    return Err(Error::at(line, format!("port `{name}` needs a name of its own")));
                }
                Some(Flow::Input) => Direction::Input,
                Some(Flow::Output) => Direction::Output,
                Some(Flow::Inout) => Direction::Inout,
                None => return Err(Error::at(line, format!("port `{name}` has no direction"))),
            };
            let first = self.add_nets(name, signal, line)?;
            self.gates.module.add_port(direction, first, signal.bits.len(), line)?;
            wires.push(Declared { name, signal, first });
        }
        let num_ports = wires.len();
        for (name, signal) in
            source.netnames.iter().filter(|(name, _)| is_visible(name) && !ports.contains(name))
        {
            if !signal.bits.iter().all(|&bit| self.graph.is_left_out(bit)) {
                wires.push(Declared {
                    name,
                    signal,
                    first: self.add_nets(name, signal, lines[name])?,
                });
            }
        }
        // A register's home is the variable that is assigned. Without processes to say which that
        // is, a wire inside is likelier than a port.
        let mut ranked: Vec<(u8, Declared<'_>)> = Vec::new();
        for (at, wire) in wires.into_iter().enumerate() {
            let rank = match wire.signal.direction.filter(|_| at < num_ports) {
                Some(Flow::Input) => 0,
                Some(Flow::Inout) => 1,
                _ if assigned.contains(wire.name) => 2,
                _ if self.names_its_driver(&wire) => 3,
                None => 4,
                Some(Flow::Output) => 5,
            };
            ranked.push((rank, wire));
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        let mut repeats = Vec::new();
        for (rank, wire) in ranked {
            for (place, &bit) in wire.signal.bits.iter().enumerate() {
                let net = wire.first.plus(place);
                match self.homes[bit.index()] {
                    None if !bit.is_constant() => {
                        self.homes[bit.index()] = Some(net);
                        self.wires[bit.index()] = Some(net.wire());
                    }
                    home if rank == 0 => return Err(self.shorted_input(net, home)),
                    Some(home) if rank == 1 && !self.gates.module.is_driven(home) => {
                        self.share_pad(bit, home, net)?
                    }
                    _ => repeats.push((net, bit)),
                }
            }
        }
        self.name_hidden_nets(source)?;
        self.note_initial_values(source);
        Ok(repeats)
    }

    fn add_nets(&mut self, name: &str, signal: &Signal<'_>, line: u32) -> Result<Net, Error> {
        let first = crate::netlist::Wire::FALSE.net().plus(self.gates.module.num_nets());
        let name = self.add_name(name, signal, line)?;
        for place in 0..signal.bits.len() {
            self.gates.module.net(Label { name, index: index_of(signal, place) }, line);
        }
        Ok(first)
    }

    fn add_name(
        &mut self,
        name: &str,
        signal: &Signal<'_>,
        line: u32,
    ) -> Result<crate::Span, Error> {
        if signal.bits.len() > limits::BUS_WIDTH {
            return Err(
                exceeded(format_args!("the width of `{name}`"), limits::BUS_WIDTH).on_line(line)
            );
        }
        if signal.offset.unsigned_abs() > 1 << 30 {
            return Err(
                exceeded(format_args!("the first index of `{name}`"), 1 << 30).on_line(line)
            );
        }
        Ok(self.gates.module.names.add(unescaped(name)))
    }

    /// `read_slang` calls a register after its variable, and an initial value stays on the variable.
    fn names_its_driver(&self, wire: &Declared<'_>) -> bool {
        let driver = wire.signal.bits.first().and_then(|&bit| self.graph.driver(bit));
        wire.signal.attributes.init.is_some()
            || driver.is_some_and(|(cell, _)| {
                cell.is_storage() && cell.name.split('$').any(|part| part == wire.name)
            })
    }

    fn spelled(&self, net: Net) -> String {
        self.gates.module.names.spell(self.gates.module.label(net))
    }

    fn shorted_input(&self, input: Net, other: Option<Net>) -> Error {
        let other =
            other.map_or("a constant".to_owned(), |net| format!("input `{}`", self.spelled(net)));
        let (input, module) = (self.spelled(input), &self.gates.module);
        Error::at(
            module.line,
            format!("a net of `{}` has two drivers, input `{input}` and {other}", module.name),
        )
    }

    /// A second `inout` port on a bit gets the same drivers as the first.
    fn share_pad(&mut self, bit: Bit, home: Net, pad: Net) -> Result<(), Error> {
        if self.graph.all_drivers(bit).next().is_none() {
            let (home, pad) = (self.spelled(home), self.spelled(pad));
            let message = format!(
                "the `inout` ports `{home}` and `{pad}` are joined, and Yosys does not say which drives"
            );
            return Err(Error::at(self.gates.module.line, message));
        }
        self.more_pads.entry(bit).or_default().push(pad);
        Ok(())
    }

    /// Instances drive only named nets, and a message about drivers needs a name too.
    fn name_hidden_nets(&mut self, source: &Source<'_>) -> Result<(), Error> {
        for (name, signal) in
            source.netnames.iter().filter(|(name, _)| !name.is_empty() && !is_visible(name))
        {
            let mut span = None;
            for (place, &bit) in signal.bits.iter().enumerate() {
                if self.wires[bit.index()].is_none()
                    && self.graph.driver(bit).is_none()
                    && !self.graph.is_left_out(bit)
                {
                    let name = match span {
                        Some(span) => span,
                        None => *span.insert(self.add_name(name, signal, 0)?),
                    };
                    self.unmade.insert(bit, Label { name, index: index_of(signal, place) });
                }
            }
        }
        Ok(())
    }

    fn note_initial_values(&mut self, source: &Source<'_>) {
        for (_, signal) in source.netnames.iter() {
            let values = signal.attributes.init.iter().filter_map(|init| init.bits()).flatten();
            for (&bit, value) in signal.bits.iter().zip(values) {
                // A combinational variable loses its initial value at once.
                let is_logic = |cell: usize| matches!(self.graph.cells[cell].kind, Kind::Variable);
                let counts = !bit.is_constant()
                    && !self.graph.is_left_out(bit)
                    && !self.graph.all_drivers(bit).any(is_logic);
                if let (Some(level), true) = (value.level(), counts) {
                    let net = self.wire(bit).net();
                    self.gates.module.initial_values.push((net, level));
                }
            }
        }
    }
}

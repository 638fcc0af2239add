//! The directives of one BLIF model.

use rustc_hash::FxHashSet;

use super::cover;
use super::lines::Lines;
use crate::formats::logic::{Cube, Synthesiser};
use crate::formats::text::excerpt;
use crate::netlist::{
    Constant, Controls, Direction, Module, NameTable, NamedNets, Net, Parameter, Wire,
};
use crate::{Edition, Error, Reset, Timing};

/// Directives that say nothing about the function.
const ANNOTATIONS: &str = "attr attrib area delay cycle clock_event wire wire_load_slope \
    input_arrival output_required input_drive output_load max_input_load and_gate_delay \
    default_input_arrival default_output_required default_input_drive default_output_load \
    default_max_input_load latch_order input_required output_arrival";

pub(super) struct Model<'a, 's> {
    scope: NamedNets<'a>,
    synthesiser: &'s mut Synthesiser,
    cubes: Vec<Cube>,
    operands: Vec<Wire>,
    clocks: Vec<(Net, u32)>,
    latch_outputs: Vec<&'a str>,
    exdc: Option<Exdc<'a>>,
    /// Whether `.cname` and `.param` now speak of an instance, and not of a cover or a latch.
    follows_instance: bool,
}

/// The external don't-care network, which shares only inputs and states with the model.
struct Exdc<'a> {
    model_nets: NameTable<'a, Net>,
    outputs: Vec<(&'a str, u32)>,
}

impl<'a, 's> Model<'a, 's> {
    pub fn new(name: &str, line: u32, edition: Edition, synthesiser: &'s mut Synthesiser) -> Self {
        Model {
            scope: NamedNets::new(name, line, edition),
            synthesiser,
            cubes: Vec::new(),
            operands: Vec::new(),
            clocks: Vec::new(),
            latch_outputs: Vec::new(),
            exdc: None,
            follows_instance: false,
        }
    }

    /// Reads up to the next model, and returns whether `.end` came first.
    pub fn read_body(&mut self, lines: &mut Lines<'a>) -> Result<bool, Error> {
        while let Some((&first, arguments)) = lines.words.split_first() {
            if first.eq_ignore_ascii_case(".names") {
                self.follows_instance = false;
                self.names(lines)?;
                continue;
            }
            match first.to_ascii_lowercase().strip_prefix('.') {
                Some("model") => break,
                Some("end") => {
                    lines.advance();
                    return Ok(true);
                }
                Some(directive) => self.directive(directive, arguments, lines.number)?,
                None => {
                    let message =
                        format!("expected a directive like .names, found `{}`", excerpt(first));
                    return Err(Error::at(lines.number, message));
                }
            }
            lines.advance();
        }
        Ok(false)
    }

    fn directive(
        &mut self,
        directive: &str,
        arguments: &[&'a str],
        line: u32,
    ) -> Result<(), Error> {
        match (directive, arguments) {
            ("inputs" | "input", names) => self.ports(Direction::Input, names, line)?,
            ("outputs" | "output", names) => self.ports(Direction::Output, names, line)?,
            ("clock", names) => {
                self.clocks.extend(names.iter().map(|name| (self.scope.net(name, line), line)));
            }
            ("latch", [data, output, rest @ ..]) if rest.len() <= 3 && self.exdc.is_none() => {
                self.follows_instance = false;
                self.latch(data, output, rest, line)?;
            }
            ("subckt" | "gate", [cell, pins @ ..]) => self.instance(cell, pins, line)?,
            ("conn" | "barbuf" | "short", [from, to]) => {
                let (from, to) = (self.scope.net(from, line), self.scope.net(to, line));
                self.scope.module.drive(to, from.wire(), line)?;
            }
            ("cname", [name, ..]) => {
                let module = &mut self.scope.module;
                let name = module.names.add(name);
                let last = module.instances.last_mut().filter(|_| self.follows_instance);
                last.into_iter().for_each(|instance| instance.name = name);
            }
            ("blackbox", _) => self.scope.module.is_black_box = true,
            ("exdc", _) if self.exdc.is_none() => self.start_exdc(),
            ("param", [name, value, ..]) => self.parameter(name, value),
            _ if ANNOTATIONS.split_whitespace().any(|known| known == directive) => {}
            ("latch" | "subckt" | "gate" | "conn" | "barbuf" | "short" | "cname" | "exdc", _) => {
                return Err(Error::at(
                    line,
                    format!("this .{directive} is malformed or out of place"),
                ));
            }
            _ => {
                let message = format!("the directive `.{}` is not supported", excerpt(directive));
                return Err(Error::at(line, message));
            }
        }
        Ok(())
    }

    fn ports(&mut self, direction: Direction, names: &[&'a str], line: u32) -> Result<(), Error> {
        for &name in names {
            match (&mut self.exdc, direction) {
                (None, _) => self.scope.port(direction, name, line)?,
                (Some(exdc), Direction::Output) => exdc.outputs.push((name, line)),
                (Some(_), _) if self.scope.nets.get(name).is_some() => {}
                (Some(_), _) => {
                    return Err(Error::at(
                        line,
                        format!(".exdc input `{name}` is no input of the model"),
                    ));
                }
            }
        }
        Ok(())
    }

    fn names(&mut self, lines: &mut Lines<'a>) -> Result<(), Error> {
        let line = lines.number;
        let [_, ref inputs @ .., output] = lines.words[..] else {
            return Err(Error::at(line, ".names needs the name of the net that it drives"));
        };
        self.operands.clear();
        self.operands.extend(inputs.iter().map(|name| self.scope.net(name, line).wire()));
        let net = self.scope.net(output, line);
        lines.advance();
        let lists_zeros = cover::read(lines, output, self.operands.len(), &mut self.cubes)?;
        if lines.words.is_empty() && self.cubes.is_empty() && !self.operands.is_empty() {
            return Err(Error::at(line, format!("the file ends before the cover of `{output}`")));
        }
        let module = &mut self.scope.module;
        // Yosys spells x as an empty cover of this name.
        let value = if output == "$undef" && self.cubes.is_empty() {
            module.undefined()
        } else {
            let template = self.synthesiser.cover(self.operands.len(), &self.cubes);
            module.stamp(&template, &self.operands) ^ lists_zeros
        };
        module.drive(net, value, line)
    }

    fn latch(
        &mut self,
        data: &'a str,
        output: &'a str,
        rest: &[&'a str],
        line: u32,
    ) -> Result<(), Error> {
        let mut controls = Controls::default();
        if let [kind, clock, ..] = *rest {
            let (is_low, is_level) = match kind.to_ascii_lowercase().as_str() {
                "re" => (false, false),
                "fe" => (true, false),
                "ah" => (false, true),
                "al" => (true, true),
                _ => {
                    return Err(Error::at(
                        line,
                        format!("latch type `{kind}` is not re, fe, ah or al"),
                    ));
                }
            };
            controls.timing = Timing { is_level, is_low };
            if !clock.eq_ignore_ascii_case("NIL") {
                controls.clock = Some(self.scope.net(clock, line).wire() ^ is_low);
                controls.timing.is_low = false;
            }
        }
        controls.reset = match *rest {
            [] | [_, _] | [.., "2" | "3"] => Reset::Unstated,
            [.., value @ ("0" | "1")] => Reset::Value(value == "1"),
            [.., value] => {
                return Err(Error::at(
                    line,
                    format!("initial value `{value}` is not 0, 1, 2 or 3"),
                ));
            }
        };
        let (data, net) = (self.scope.net(data, line), self.scope.net(output, line));
        self.latch_outputs.push(output);
        let state = self.scope.module.register(data.wire(), &controls);
        self.scope.module.drive(net, state, line)
    }

    fn instance(&mut self, cell: &str, pins: &[&'a str], line: u32) -> Result<(), Error> {
        let mut rest = pins;
        while !rest.is_empty() {
            let (connection, used) = match *rest {
                [pin, "=", net, ..] => (Some((pin, net)), 3),
                _ => (rest[0].split_once('=').filter(|(pin, _)| !pin.is_empty()), 1),
            };
            let Some((pin, net)) = connection else {
                return Err(Error::at(
                    line,
                    format!("expected pin=net, found `{}`", excerpt(rest[0])),
                ));
            };
            let wire = (!net.is_empty()).then(|| self.scope.net(net, line).wire());
            self.scope.module.connect(pin, wire.as_slice());
            rest = &rest[used..];
        }
        self.scope.module.instantiate(cell, "", &[], line);
        self.follows_instance = true;
        Ok(())
    }

    /// Yosys writes a value as its bits, or as a string in quotes.
    fn parameter(&mut self, name: &str, value: &str) {
        let bit = |digit: char| digit.to_digit(2).map(|bit| bit == 1);
        let value = match value.strip_prefix('"') {
            Some(text) => Constant::Text(text.trim_end_matches('"').to_owned()),
            None => Constant::of_bits(value.chars().rev().map(bit).collect()),
        };
        let module = &mut self.scope.module;
        if self.follows_instance {
            module.set_parameter(
                module.instances.len() - 1,
                Parameter { name: name.to_owned(), value },
            );
        }
    }

    fn start_exdc(&mut self) {
        let model_nets = std::mem::take(&mut self.scope.nets);
        let inputs = self.port_nets(Direction::Input);
        let states: FxHashSet<&str> = self.latch_outputs.iter().copied().collect();
        for &(name, net) in model_nets.iter() {
            if inputs.contains(&net) || states.contains(name) {
                self.scope.nets.get_or_add(name, || net);
            }
        }
        self.exdc = Some(Exdc { model_nets, outputs: Vec::new() });
    }

    fn port_nets(&self, direction: Direction) -> FxHashSet<Net> {
        let ports = self.scope.module.ports.iter();
        ports.filter(|port| port.direction == direction).map(|port| port.first).collect()
    }

    /// With `write_blif -impltf`, Yosys uses its constants without defining them.
    fn define_implicit_constants(&mut self) -> Result<(), Error> {
        let NamedNets { module, nets } = &mut self.scope;
        for (name, value) in [("$false", Wire::FALSE), ("$true", Wire::TRUE)] {
            if let Some(&net) = nets.get(name).filter(|net| !module.is_driven(**net)) {
                module.drive(net, value, 0)?;
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Module, Error> {
        self.define_implicit_constants()?;
        for &(clock, line) in &self.clocks {
            if !self.scope.module.is_driven(clock) {
                self.scope.module.add_port(Direction::Input, clock, 1, line)?;
            }
        }
        let Some(Exdc { model_nets, mut outputs }) = self.exdc.take() else {
            return Ok(self.scope.module);
        };
        let (inputs, ports) = (self.port_nets(Direction::Input), self.port_nets(Direction::Output));
        let model_output =
            |name: &str| model_nets.get(name).copied().filter(|net| ports.contains(net));
        if outputs.is_empty() {
            let own =
                self.scope.nets.iter().filter(|(name, net)| model_nets.get(name) != Some(net));
            outputs = own
                .filter(|(name, _)| model_output(name).is_some())
                .map(|&(name, _)| (name, 0))
                .collect();
        }
        for (name, line) in outputs {
            let output = model_output(name).ok_or_else(|| {
                Error::at(line, format!(".exdc output `{name}` is no output of the model"))
            })?;
            let condition = self.scope.net(name, line);
            if condition != output && !inputs.contains(&condition) {
                self.scope.module.dont_cares.push((output, condition.wire()));
            }
        }
        Ok(self.scope.module)
    }
}

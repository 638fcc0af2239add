//! What the primitives of all FPGA families are made of: pins, parameters and look-up tables.

use rustc_hash::FxHashMap;

use crate::counterexample::bits_of_number;
use crate::netlist::{Constant, Direction, Module, Net, Parameter, Port, Strength, Wire};
use crate::{Edition, Error, Label, Reset};

/// Parameters about placement, timing and voltages.
const HARMLESS: &str = "BOX_TYPE CAPACITANCE CCIO_EN DRIVE IBUF_DELAY_VALUE IBUF_LOW_PWR \
    IFD_DELAY_VALUE IOSTANDARD LOC MSGON SIM_DEVICE SLEW XON";

/// A primitive under construction. Its ports come in the order in which they are made.
pub(super) struct Cell<'a> {
    pub module: Module,
    /// Those that nothing has asked for yet.
    unread: Vec<&'a Parameter>,
    /// The first thing that went wrong.
    error: Option<Error>,
}

impl<'a> Cell<'a> {
    pub fn new(name: &str, parameters: &'a [Parameter], edition: Edition) -> Self {
        let module = Module { is_cell: true, ..Module::new(name, 0, edition) };
        Cell { module, unread: parameters.iter().collect(), error: None }
    }

    /// The module, unless a parameter was not understood.
    pub fn finish(mut self) -> Result<Module, Error> {
        for name in HARMLESS.split_whitespace() {
            self.parameter(name);
        }
        let cell = &self.module.name;
        let unknown = self.unread.first().map(|parameter| match parameter.name.as_str() {
            "" => Error::invalid(format!("a parameter of `{cell}` is given by position"))
                .with_help("give it by name, as in #(.INIT(4'h8))"),
            name => Error::invalid(format!("the parameter `{name}` of `{cell}` is not known"))
                .with_help(format!("remove it, or give a model of `{cell}` with the netlist")),
        });
        self.error.or(unknown).map_or(Ok(self.module), Err)
    }

    fn check(&mut self, result: Result<(), Error>) {
        self.error = self.error.take().or(result.err());
    }

    pub fn port(&mut self, direction: Direction, name: &str) -> Net {
        let net = self.module.named_net(name, 0);
        let added = self.module.add_port(direction, net, 1, 0);
        self.check(added);
        net
    }

    /// A port with the range `[width - 1:0]`.
    pub fn bus(&mut self, direction: Direction, name: &str, width: usize) -> Vec<Net> {
        let name = self.module.names.add(name);
        let nets: Vec<Net> =
            (0..width as i32).map(|index| self.module.net(Label { name, index }, 0)).collect();
        let added = self.module.add_port(direction, nets[0], width, 0);
        self.check(added);
        nets
    }

    pub fn input(&mut self, name: &str) -> Wire {
        self.port(Direction::Input, name).wire()
    }

    pub fn inputs<const N: usize>(&mut self, names: [&str; N]) -> [Wire; N] {
        names.map(|name| self.input(name))
    }

    /// An input that has the value `default` where an instance leaves it open.
    pub fn optional_input(&mut self, name: &str, default: bool) -> Wire {
        let wire = self.input(name);
        self.module.ports.last_mut().into_iter().for_each(|port| port.default = Some(default));
        wire
    }

    pub fn output(&mut self, name: &str) -> Net {
        self.port(Direction::Output, name)
    }

    /// Gives the ports so far a second name each, for a cell that two families have.
    pub fn also_call_ports(&mut self, names: &[&str]) {
        for (index, name) in names.iter().enumerate() {
            let name = self.module.names.add(name);
            self.module.ports.push(Port { name, ..self.module.ports[index].clone() });
        }
    }

    pub fn drive(&mut self, net: Net, value: Wire) {
        let driven = self.module.drive(net, value, 0);
        self.check(driven);
    }

    /// Adds an output with this value.
    pub fn give(&mut self, name: &str, value: Wire) {
        let output = self.output(name);
        self.drive(output, value);
    }

    /// Drives a pad with `value`, unless `is_off`.
    pub fn drive_pad(&mut self, pad: Net, value: Wire, is_off: Wire) {
        let value = self.module.tri_state(value, !is_off);
        self.drive(pad, value);
    }

    pub fn pull(&mut self, pad: Net, level: bool) {
        let pulled = self.module.drive_with(pad, Wire::FALSE ^ level, [Strength::Pull; 2], 0);
        self.check(pulled);
    }

    /// Lattice's tools write names in lower case. Of two values, the later one counts.
    fn parameter(&mut self, name: &str) -> Option<&'a Constant> {
        let is_it = |parameter: &Parameter| parameter.name.eq_ignore_ascii_case(name);
        let found = self.unread.iter().copied().rfind(|parameter| is_it(parameter));
        self.unread.retain(|parameter| !is_it(parameter));
        found.map(|parameter| &parameter.value)
    }

    fn refuse(&mut self, name: &str, expected: &str) {
        let cell = &self.module.name;
        let message = format!("the parameter `{name}` of `{cell}` must be {expected}");
        self.check(Err(Error::invalid(message)));
    }

    /// A parameter of `width` bits, each of which is `default` if it is not given. `None` is x.
    pub fn bits(&mut self, name: &str, width: usize, default: bool) -> Vec<Option<bool>> {
        let bits = match self.parameter(name) {
            None => Some(vec![Some(default); width]),
            Some(Constant::Bits(bits)) => Some(bits.clone()),
            // A string of bare digits could be binary or decimal.
            Some(Constant::Text(text)) => bits_of_number(text, width)
                .filter(|_| text.starts_with("0x") || text.starts_with("0b"))
                .map(|bits| bits.into_iter().map(Some).collect()),
        };
        let fits = |bits: &Vec<_>| !bits.iter().skip(width).any(|&bit| bit == Some(true));
        let mut bits = bits.filter(fits).unwrap_or_else(|| {
            self.refuse(name, &format!("a number of {width} bits"));
            Vec::new()
        });
        bits.resize(width, Some(false));
        bits
    }

    /// A parameter that is 0 unless it is given as 1.
    pub fn flag(&mut self, name: &str) -> bool {
        self.bits(name, 1, false)[0].unwrap_or_else(|| {
            self.refuse(name, "0 or 1");
            false
        })
    }

    /// The value at power-up that `INIT` gives.
    pub fn initial_value(&mut self, default: bool) -> Reset {
        self.bits("INIT", 1, default)[0].map_or(Reset::Unstated, Reset::Value)
    }

    /// A parameter that is one of some words, the first by default.
    pub fn choice(&mut self, name: &str, words: &[&'static str]) -> &'static str {
        let text = match self.parameter(name) {
            None => return words[0],
            Some(Constant::Text(text)) => text.clone(),
            // To Verilog a string is a number, and Yosys may write it as one.
            Some(Constant::Bits(bits)) => {
                let digit = |byte: u8, bit: &Option<bool>| byte << 1 | u8::from(*bit == Some(true));
                bits.chunks(8).rev().map(|byte| char::from(byte.iter().rfold(0, digit))).collect()
            }
        };
        let found = words.iter().find(|word| word.eq_ignore_ascii_case(text.trim()));
        found.copied().unwrap_or_else(|| {
            self.refuse(name, &format!("one of {}", words.join(", ")));
            words[0]
        })
    }

    /// The entry of `table` that the inputs select, with the first as the lowest bit of the index.
    ///
    /// This is the vendors' tree of multiplexers with equal subtrees shared, so an input that the
    /// table does not depend on is not read, and an x matters only where it could change the entry.
    pub fn look_up(&mut self, table: &[Option<bool>], inputs: &[Wire]) -> Wire {
        let module = &mut self.module;
        let leaf = |entry: &Option<bool>| match *entry {
            Some(bit) => Wire::FALSE ^ bit,
            None => module.undefined(),
        };
        let mut level: Vec<Wire> = table.iter().map(leaf).collect();
        for &select in inputs {
            let mut made = FxHashMap::default();
            let choose = |pair: &[Wire]| {
                let flips = pair[0].is_complemented();
                let [low, high] = [pair[0] ^ flips, pair[1] ^ flips];
                let make = || match low == !high {
                    true => module.xor(select, low),
                    false => module.mux(select, high, low),
                };
                *made.entry([low, high]).or_insert_with(make) ^ flips
            };
            level = level.chunks(2).map(choose).collect();
        }
        module.buffered(level[0])
    }
}

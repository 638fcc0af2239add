//! From a flat netlist to a design: gates in the file's order where that is topological.
//!
//! A loop or an undriven net taints whatever reads it. The taint is an error if it reaches an
//! output or a register. Synthesis tools leave such nets dangling, and those do no harm.

use rustc_hash::FxHashMap;

use super::flatten::Flat;
use super::module::Driver;
use super::undefined::{Doubt, Doubts};
use super::{Dialect, Direction, Net, Port, Wire, registers};
use crate::{
    Design, Error, Interface, Output, Signal, Signals, VerilogPort, Wiring, is_generated,
    spell_path,
};
use fastlec_core::xag::{Lit, Node, Xag};

#[derive(Clone, Copy, PartialEq)]
enum Value {
    Unseen,
    Open,
    Known(Lit),
    /// It depends on this net, which is undriven or on a loop.
    Tainted(Net),
}

pub(super) struct Elaboration<'a> {
    pub flat: &'a Flat,
    xag: Xag,
    values: Vec<Value>,
    pub wiring: Wiring,
    /// Each net in `wiring`.
    wired: Vec<Lit>,
    /// The gate last added to `wiring`, until a signal takes it as its own.
    unclaimed: Option<Node>,
    stack: Vec<Net>,
    /// The named nets, each after those that it reads.
    pub signals: Vec<Signal>,
    /// For a faulty net without a name, a named one that stands for it in messages.
    witnesses: FxHashMap<Net, Net>,
    doubts: Doubts,
    /// As in [`Design::undefined`].
    undefined: Vec<(Lit, Error)>,
}

pub(super) fn elaborate(flat: Flat, dialect: Dialect) -> Result<Design, Error> {
    let module = &flat.module;
    let ports = |direction| {
        module
            .ports
            .iter()
            .filter(move |port| port.direction == direction)
            .flat_map(|port| port.nets())
    };
    let states = module.storage.iter().map(|storage| storage.state);
    let sources: Vec<Net> = ports(Direction::Input).chain(states).collect();
    let mut work = Elaboration::new(&flat, &sources);
    for &net in &module.order {
        work.visit(net);
    }

    let name = |net| Some(module.names.spell(module.label(net)));
    let dont_cares: FxHashMap<Net, Wire> = module.dont_cares.iter().copied().collect();
    let mut outputs = Vec::new();
    for net in ports(Direction::Output) {
        let dont_care = work.value(dont_cares.get(&net).copied().unwrap_or(Wire::FALSE))?;
        outputs.push(Output { name: name(net), value: work.value(net.wire())?, dont_care });
        work.wiring.outputs.push(work.wired(net.wire()));
    }
    let registers = registers::collect(&mut work, dialect)?;
    let warnings = work.harmless_fault().into_iter().collect();
    let inputs = ports(Direction::Input).map(name).collect();
    let describe = |port: &Port| VerilogPort {
        name: module.names.get(port.name).to_owned(),
        width: port.width,
        is_input: port.direction == Direction::Input,
        is_ascending: module.label(port.first).index
            > module.label(port.first.plus(port.width - 1)).index,
    };
    let interface = Some(Interface {
        module: module.name.clone(),
        ports: (dialect != Dialect::Blif).then(|| module.ports.iter().map(describe).collect()),
        is_behavioural: dialect == Dialect::Elaborated,
    });
    let Elaboration { xag, signals: list, wiring, undefined, .. } = work;
    let signals = Signals { names: flat.module.names, scopes: flat.scopes, list, wiring };
    let blank = Design::unnamed(xag, &[]);
    Ok(Design { inputs, outputs, registers, signals, undefined, warnings, interface, ..blank })
}

impl<'a> Elaboration<'a> {
    fn new(flat: &'a Flat, sources: &[Net]) -> Self {
        let mut xag = Xag::new(sources.len());
        let is_gate = |driver| matches!(driver, Driver::And(..) | Driver::Xor(..));
        xag.reserve(flat.module.nets.iter().filter(|net| is_gate(net.driver)).count());
        let mut values = vec![Value::Unseen; flat.module.num_nets()];
        values[0] = Value::Known(Lit::FALSE);
        let mut wired = vec![Lit::FALSE; values.len()];
        for (net, input) in sources.iter().zip(xag.inputs()) {
            (values[net.index()], wired[net.index()]) = (Value::Known(input), input);
        }
        Elaboration {
            flat,
            xag,
            values,
            wiring: Wiring::new(sources.len()),
            wired,
            unclaimed: None,
            stack: Vec::new(),
            signals: Vec::new(),
            witnesses: FxHashMap::default(),
            doubts: Doubts::default(),
            undefined: Vec::new(),
        }
    }

    /// The literal of a wire that the design's behaviour depends on.
    pub fn value(&mut self, wire: Wire) -> Result<Lit, Error> {
        self.value_for(wire, None)
    }

    /// The same for a wire that may lead to a register, which then stands for it in messages.
    pub fn value_for(&mut self, wire: Wire, register: Option<&str>) -> Result<Lit, Error> {
        self.visit(wire.net());
        if let Some(Doubt { when, origin }) = self.doubts.of(wire.net()) {
            let error = self.undefined_value(origin, register);
            if self.doubts.is_seen(&self.xag, when) {
                return Err(error);
            }
            self.undefined.push((when, error));
        }
        match self.read(wire) {
            Value::Known(lit) => Ok(lit),
            Value::Tainted(origin) => Err(self.fault(origin)),
            Value::Unseen | Value::Open => unreachable!("a visit settles its net"),
        }
    }

    /// A visited wire in the wiring.
    pub fn wired(&self, wire: Wire) -> Lit {
        self.wired[wire.net().index()] ^ wire.is_complemented()
    }

    fn read(&self, wire: Wire) -> Value {
        match self.values[wire.net().index()] {
            Value::Known(lit) => Value::Known(lit ^ wire.is_complemented()),
            Value::Open => Value::Tainted(wire.net()),
            other => other,
        }
    }

    fn visit(&mut self, root: Net) {
        if self.values[root.index()] != Value::Unseen {
            return;
        }
        self.stack.push(root);
        while let Some(&net) = self.stack.last() {
            self.values[net.index()] = Value::Open;
            let driver = self.flat.module.nets[net.index()].driver;
            let fanins = match driver {
                Driver::Alias(a) => [a, Wire::TRUE],
                Driver::And(a, b) | Driver::Xor(a, b) => [a, b],
                Driver::Undefined => {
                    self.doubts.add_origin(net);
                    [Wire::FALSE, Wire::TRUE]
                }
                _ => [net.wire(), Wire::TRUE],
            };
            let value = match fanins.map(|fanin| self.read(fanin)) {
                [Value::Unseen, _] => Err(fanins[0]),
                [_, Value::Unseen] => Err(fanins[1]),
                operands => Ok(self.combine((net, driver), fanins, operands)),
            };
            match value {
                Err(unseen) => self.stack.push(unseen.net()),
                Ok(value) => {
                    self.wire(net, driver, fanins);
                    self.settle(net, value);
                    self.stack.pop();
                }
            }
        }
    }

    fn combine(&mut self, gate: (Net, Driver), fanins: [Wire; 2], operands: [Value; 2]) -> Value {
        let zero = Value::Known(Lit::FALSE);
        let is_zero =
            |at: usize| operands[at] == zero && self.doubts.of(fanins[at].net()).is_none();
        match (gate.1, operands) {
            (driver, [Value::Known(a), Value::Known(b)]) => {
                self.doubts.pass(&mut self.xag, gate, fanins, [a, b]);
                let is_xor = matches!(driver, Driver::Xor(..));
                Value::Known(if is_xor { self.xag.xor(a, b) } else { self.xag.and(a, b) })
            }
            // A pin that is tied off hides the others, as a scan enable does a scan input.
            (Driver::And(..), _) if is_zero(0) || is_zero(1) => zero,
            (_, [Value::Known(_), tainted] | [tainted, _]) => tainted,
        }
    }

    fn wire(&mut self, net: Net, driver: Driver, fanins: [Wire; 2]) {
        let fanins = fanins.map(|fanin| self.wired(fanin));
        self.wired[net.index()] = match driver {
            Driver::And(..) | Driver::Xor(..) => {
                let gate = self.wiring.add(fanins, matches!(driver, Driver::Xor(..)));
                self.unclaimed = Some(gate.node());
                gate
            }
            _ => fanins[0],
        };
    }

    fn settle(&mut self, net: Net, value: Value) {
        self.values[net.index()] = value;
        let entry = &self.flat.module.nets[net.index()];
        if entry.label.name.is_empty() {
            return;
        }
        let scope = self.flat.scope_of(net);
        match value {
            _ if self.flat.is_cell[scope as usize] => {}
            Value::Known(value) => {
                let wire = &mut self.wired[net.index()];
                if self.unclaimed.take() != Some(wire.node()) {
                    *wire = self.wiring.add([*wire, Lit::TRUE], false);
                }
                let (label, line) = (entry.label, entry.line);
                self.signals.push(Signal { label, scope, line, value, wire: *wire });
                if let Some(doubt) = self.doubts.of(net) {
                    self.blame(doubt.origin, net);
                }
            }
            Value::Tainted(origin) => {
                self.witnesses.entry(origin).or_insert(net);
            }
            Value::Unseen | Value::Open => {}
        }
    }

    /// Lets `net` stand for an x, unless one does whose name the user chose.
    fn blame(&mut self, origin: Net, net: Net) {
        let (module, witness) = (&self.flat.module, self.witnesses.entry(origin).or_insert(net));
        if is_generated(module.names.get(module.label(*witness).name)) {
            *witness = net;
        }
    }

    fn path(&self, net: Net) -> String {
        let Flat { module, scopes, .. } = self.flat;
        spell_path(&module.names, scopes, self.flat.scope_of(net), module.label(net))
    }

    fn undefined_value(&self, origin: Net, register: Option<&str>) -> Error {
        let witness = self.witnesses.get(&origin).map(|&net| self.path(net));
        let subject = match (witness, register) {
            (Some(net), _) if register.is_none() || !is_generated(&net) => format!("net `{net}`"),
            (_, Some(register)) => format!("register `{register}`"),
            _ => "a register".to_owned(),
        };
        // Yosys gives a constant no line, so the net's own has to do.
        let nets = [origin].into_iter().chain(self.witnesses.get(&origin).copied());
        let line = nets.map(|net| self.flat.module.nets[net.index()].line).find(|&line| line > 0);
        Error::at(line.unwrap_or(0), format!("{subject} takes an undefined value (x or z)"))
            .with_help("give it 0 or 1; in Yosys, `setundef -zero` does that everywhere")
    }

    fn fault(&self, origin: Net) -> Error {
        let (module, path) = (&self.flat.module, |net| self.path(net));
        let witness = self.witnesses.get(&origin).copied().unwrap_or(origin);
        let (name, entry) = (path(witness), &module.nets[origin.index()]);
        match entry.driver {
            Driver::Nothing if witness != origin => {
                Error::at(entry.line, format!("pin `{}` is used but not connected", path(origin)))
            }
            Driver::Nothing => {
                Error::at(entry.line, format!("net `{name}` is used but nothing drives it"))
                    .with_help("declare it as an input, or add the gate that computes it")
            }
            _ => {
                let mut names: Vec<String> = self.cycle(origin).into_iter().map(path).collect();
                names.push(names.first().cloned().unwrap_or(name));
                if names.len() > 12 {
                    names.splice(6..names.len() - 5, ["...".to_owned()]);
                }
                let message = format!("a combinational loop: {}", names.join(" <- "));
                Error::at(module.nets[witness.index()].line, message)
                    .with_help("break it, or put a register on it")
            }
        }
    }

    /// The named nets on a loop through `origin`.
    fn cycle(&self, origin: Net) -> Vec<Net> {
        let module = &self.flat.module;
        let back = |net: &Net| {
            let (Driver::Alias(a @ b) | Driver::And(a, b) | Driver::Xor(a, b)) =
                module.nets[net.index()].driver
            else {
                return None;
            };
            [a.net(), b.net()]
                .into_iter()
                .find(|fanin| self.values[fanin.index()] == Value::Tainted(origin))
        };
        let rest = std::iter::successors(back(&origin), back).take_while(|&net| net != origin);
        let is_named = |&net: &Net| {
            !module.label(net).name.is_empty()
                && !self.flat.is_cell[self.flat.scope_of(net) as usize]
        };
        std::iter::once(origin).chain(rest.take(module.num_nets())).filter(is_named).collect()
    }

    /// A fault that a gate reads, though no output does.
    fn harmless_fault(&self) -> Option<String> {
        let nets = self.flat.module.nets.iter().zip(&self.values);
        let origin = nets.into_iter().find_map(|(entry, &value)| match (entry.driver, value) {
            (Driver::And(..) | Driver::Xor(..), Value::Tainted(origin)) => Some(origin),
            _ => None,
        })?;
        let fault = self.fault(origin);
        let place = fault.line().map_or(String::new(), |line| format!("line {line}: "));
        Some(format!("{place}{}; no output depends on it", fault.message()))
    }
}

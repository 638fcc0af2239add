//! From a flat netlist to a design: gates in the file's order where that is topological.
//!
//! A loop or an undriven net taints whatever reads it. The taint is an error if it reaches an
//! output or a register. Synthesis tools leave such nets dangling, and those do no harm.

use fastlec_core::engine::Operator;
use fastlec_core::xag::{Lit, Node, Xag};
use rustc_hash::FxHashMap;

use super::flatten::Flat;
use super::module::{Driver, Rail};
use super::{Dialect, Net, Wire, doubts, ports, registers};
use crate::{Design, Edition, Error, Signal, Signals, Value, Wiring};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Unseen,
    Open,
    Known(Lit),
    /// It depends on this net, which is undriven or on a loop.
    Tainted(Net),
}

pub(super) struct Elaboration<'a> {
    pub flat: &'a Flat,
    xag: Xag,
    pub states: Vec<State>,
    /// When each net is x or z, and when it is z. It stays empty until some net can be.
    doubts: Vec<[Lit; 2]>,
    pub wiring: Wiring,
    /// Each net in `wiring`.
    wired: Vec<Lit>,
    /// The gate last added to `wiring`, until a signal takes it as its own.
    unclaimed: Option<Node>,
    stack: Vec<Net>,
    /// The named nets, each after those that it reads.
    pub signals: Vec<Signal>,
    /// For a faulty net without a name, a named one that stands for it in messages.
    pub witnesses: FxHashMap<Net, Net>,
}

pub(super) fn elaborate(mut flat: Flat, dialect: Dialect) -> Result<Design, Error> {
    let is_rtl = dialect == Dialect::Elaborated && flat.module.edition == Edition::Current;
    registers::keep_unassigned_values(&mut flat.module);
    if is_rtl {
        flat.take_undriven_nets_as_x();
    }
    loop {
        let mut design = elaborate_once(&flat, dialect)?;
        if is_rtl && registers::drop_those_that_stay_x(&mut flat.module, &design) {
            continue;
        }
        design.notes.append(flat.notes);
        (design.signals.names, design.signals.scopes) = (flat.module.names, flat.scopes);
        return Ok(design);
    }
}

fn elaborate_once(flat: &Flat, dialect: Dialect) -> Result<Design, Error> {
    let mut sources = ports::sources(flat);
    sources.extend(flat.module.storage.iter().map(|storage| storage.state));
    let mut work = Elaboration::new(flat, &sources);
    for &net in &flat.module.order {
        work.visit(net);
    }
    work.check_rivals()?;
    let mut design = Design::unnamed(Xag::new(0), &[]);
    ports::collect(&mut work, dialect, &mut design)?;
    design.registers = registers::collect(&mut work, dialect)?;
    design.operators = work.operators();
    design.notes.warnings.extend(work.harmless_fault());
    let Elaboration { xag, signals: list, wiring, .. } = work;
    Ok(Design { xag, signals: Signals { list, wiring, ..Signals::default() }, ..design })
}

impl<'a> Elaboration<'a> {
    fn new(flat: &'a Flat, sources: &[Net]) -> Self {
        let mut xag = Xag::new(sources.len());
        let is_gate = |driver| matches!(driver, Driver::And(..) | Driver::Xor(..));
        xag.reserve(flat.module.nets.iter().filter(|net| is_gate(net.driver)).count());
        let mut states = vec![State::Unseen; flat.module.num_nets()];
        states[0] = State::Known(Lit::FALSE);
        let mut wired = vec![Lit::FALSE; states.len()];
        for (net, input) in sources.iter().zip(xag.inputs()) {
            (states[net.index()], wired[net.index()]) = (State::Known(input), input);
        }
        Elaboration {
            flat,
            xag,
            states,
            doubts: Vec::new(),
            wiring: Wiring::new(sources.len()),
            wired,
            unclaimed: None,
            stack: Vec::new(),
            signals: Vec::new(),
            witnesses: FxHashMap::default(),
        }
    }

    /// The value of a wire that the design's behaviour depends on.
    pub fn value(&mut self, wire: Wire) -> Result<Value, Error> {
        self.visit(wire.net());
        self.read(wire).map_err(|origin| self.fault(origin))
    }

    /// The operators whose bits the design has, with hierarchical names for their words.
    fn operators(&self) -> Vec<Operator> {
        let placed = self.flat.operators.iter().filter_map(|(scope, operator)| {
            let mut operator = operator.mapped(|wire| self.read(wire).ok().map(|own| own.bit))?;
            let words = operator.operands.iter_mut().chain([&mut operator.result]);
            for name in words
                .filter(|_| *scope != 0)
                .filter_map(|word| word.name.as_mut())
                .filter(|name| !name.starts_with('{'))
            {
                *name = format!("{}.{name}", self.flat.instance_path(*scope)).into();
            }
            Some(operator)
        });
        placed.collect()
    }

    /// A visited wire in the wiring.
    pub fn wired(&self, wire: Wire) -> Lit {
        self.wired[wire.net().index()] ^ wire.is_complemented()
    }

    /// The value of a wire that has been seen, or the net that taints it.
    #[inline]
    fn read(&self, wire: Wire) -> Result<Value, Net> {
        let net = wire.net();
        match self.states[net.index()] {
            State::Known(bit) => {
                let [unknown, floating] = self.doubts.get(net.index()).copied().unwrap_or_default();
                Ok(Value { bit, unknown, floating } ^ wire.is_complemented())
            }
            State::Tainted(origin) => Err(origin),
            State::Unseen | State::Open => Err(net),
        }
    }

    fn visit(&mut self, root: Net) {
        if self.states[root.index()] != State::Unseen {
            return;
        }
        self.stack.push(root);
        while let Some(&net) = self.stack.last() {
            self.states[net.index()] = State::Open;
            let (driver, fanins) =
                (self.flat.module.nets[net.index()].driver, self.flat.module.fanins(net));
            let is_unseen = |fanin: &&Wire| self.states[fanin.net().index()] == State::Unseen;
            if let Some(unseen) = fanins.iter().find(is_unseen) {
                self.stack.push(unseen.net());
                continue;
            }
            let value = self.combine(net, driver, fanins);
            self.wire(net, driver, fanins, value);
            self.settle(net, value);
            self.stack.pop();
        }
    }

    fn combine(&mut self, net: Net, driver: Driver, fanins: [Wire; 3]) -> Result<Value, Net> {
        const ZERO: Value = Value::known(Lit::FALSE);
        const ONE: Value = Value::known(Lit::TRUE);
        match (driver, fanins.map(|fanin| self.read(fanin))) {
            (Driver::Nothing | Driver::Outside, _) => Err(net),
            (Driver::Alias(_), [value, ..]) => value,
            // A pin that is tied off hides the others, as a scan enable does a scan input.
            (Driver::Mux(_), [Ok(ONE), value, _] | [Ok(ZERO), _, value]) => value,
            (_, [Ok(a), Ok(b), Ok(c)]) => Ok(doubts::evaluate(&mut self.xag, driver, [a, b, c])),
            (Driver::And(..), [Ok(ZERO), ..] | [_, Ok(ZERO), _]) => Ok(ZERO),
            (_, [Err(origin), ..] | [_, Err(origin), _] | [.., Err(origin)]) => Err(origin),
        }
    }

    fn wire(&mut self, net: Net, driver: Driver, fanins: [Wire; 3], value: Result<Value, Net>) {
        let [a, b, c] = fanins.map(|fanin| self.wired(fanin));
        let is_x = |at: usize| self.read(fanins[at]).is_ok_and(|own| own.unknown == Lit::TRUE);
        let gate = match driver {
            Driver::And(..) | Driver::Xor(..) => {
                self.wiring.add([a, b], matches!(driver, Driver::Xor(..)))
            }
            Driver::Mux(_) if is_x(1) => self.wiring.add([c, Lit::TRUE], false),
            Driver::Mux(_) if is_x(2) => self.wiring.add([b, Lit::TRUE], false),
            Driver::Mux(_) => {
                let branches = [[a, b], [!a, c]].map(|branch| !self.wiring.add(branch, false));
                !self.wiring.add(branches, false)
            }
            // The wiring has no x or z. It only ranks suspects, so a guess at these will do.
            Driver::Rail(Rail::Unknown | Rail::Floating, _) => {
                let always = value.is_ok_and(|value| value.bit == Lit::TRUE);
                return self.wired[net.index()] = Lit::FALSE ^ always;
            }
            _ => return self.wired[net.index()] = a,
        };
        (self.wired[net.index()], self.unclaimed) = (gate, Some(gate.node()));
    }

    fn settle(&mut self, net: Net, value: Result<Value, Net>) {
        self.states[net.index()] = value.map_or_else(State::Tainted, |own| State::Known(own.bit));
        if let Ok(Value { unknown, floating, .. }) = value
            && unknown != Lit::FALSE
        {
            self.doubts.resize(self.states.len(), [Lit::FALSE; 2]);
            self.doubts[net.index()] = [unknown, floating];
        }
        let entry = &self.flat.module.nets[net.index()];
        if entry.label.name.is_empty() {
            return;
        }
        let scope = self.flat.scope_of(net);
        match value {
            _ if self.flat.is_cell[scope as usize] => {}
            Ok(Value { bit: value, unknown, .. }) => {
                let wire = &mut self.wired[net.index()];
                if self.unclaimed.take() != Some(wire.node()) {
                    *wire = self.wiring.add([*wire, Lit::TRUE], false);
                }
                let (label, line) = (entry.label, entry.line);
                self.signals.push(Signal { label, scope, line, value, unknown, wire: *wire });
            }
            Err(origin) => drop(self.witnesses.entry(origin).or_insert(net)),
        }
    }
}

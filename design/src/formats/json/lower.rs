//! From the cells of a module to its gates, with x wherever a Verilog simulator has it.
//!
//! Gates and multiplexers get x right by themselves. Arithmetic is built over plain bits, and its
//! whole result is x if any bit of an operand is.

use rustc_hash::{FxHashMap, FxHashSet};

use super::boxes::Boxes;
use super::cell::{Cell, Kind, Term, resized};
use super::decode::{self, Reader};
use super::gates::Gates;
use super::graph::Graph;
use super::hints::Hints;
use super::memory::look_up;
use super::nets::is_visible;
use super::rules::{self, Process, Wires};
use super::selects::{Coverage, coverage};
use super::sums::{Plan, Planned};
use super::syntax::{Bit, Flow, Source, position, unescaped, unless_position};
use super::{guards, processes};
use crate::netlist::{Module, Net, Primitive, Wire};
use crate::{Error, Label};
use fastlec_core::carry_save::{Rank, Tree};

pub(super) struct Lowering<'a> {
    pub gates: Gates,
    pub graph: &'a Graph<'a>,
    pub plan: &'a Plan,
    pub hints: Hints<'a>,
    /// For each bit, the net that its drivers drive, if it has one.
    pub homes: Vec<Option<Net>>,
    /// For each bit, what its readers read, once that is settled.
    pub wires: Vec<Option<Wire>>,
    /// The names for the homes that are made only if something needs them.
    pub unmade: FxHashMap<Bit, Label>,
    /// The `inout` ports on a bit besides its home.
    pub more_pads: FxHashMap<Bit, Vec<Net>>,
    /// For each bit, its plain value and whether it is x or z, once they have been asked for.
    rails: Vec<[Option<Wire>; 2]>,
}

pub(super) fn module(
    mut source: Source<'_>,
    processes: &[Process<'_>],
    mut gates: Gates,
    boxes: &Boxes,
    line_of: &dyn Fn(&str) -> u32,
) -> Result<Module, Error> {
    let bits = source.renumber();
    let source = &source;
    let decode::Decoded { mut cells, instances, has_assertions } = decode::cells(source, line_of)?;
    if has_assertions {
        let assumption = "the assertions and assumptions in the source play no part";
        gates.module.assumptions.push(assumption.to_owned());
    }
    let wires = Wires(source.netnames.iter().filter(|_| !processes.is_empty()).collect());
    for process in processes {
        processes::add_cells(process, &wires, line_of(process.place), &mut cells)?;
    }
    if let Some(cell) = cells.iter().find(|cell| cell.output.iter().any(|bit| bit.is_constant())) {
        return Err(Error::at(cell.line, "a net that is driven here is also assigned a constant"));
    }

    let ports = source.ports.iter().map(|(_, port)| port);
    let outside = ports.clone().filter(|port| port.direction != Some(Flow::Output));
    let mut graph = Graph::new(cells, outside.flat_map(|port| &port.bits).copied().collect(), bits);
    if !processes.is_empty() {
        processes::infer_latches(&mut graph);
    }
    let pins = instances.iter().flat_map(|own| own.raw.connections.iter()).map(|(_, bits)| bits);
    let seen: Vec<Bit> = ports.map(|port| &port.bits).chain(pins).flatten().copied().collect();
    let named = source.netnames.iter().filter(|(name, _)| is_visible(name));
    let named = named.flat_map(|(_, wire)| &wire.bits).copied();
    graph.order(&seen, named.clone());
    guards::drop_idle_x(&mut graph, seen.iter().copied().chain(named));
    let plan = Plan::new(&graph, &seen);

    let mut work = Lowering::new(gates, &graph, &plan, Hints::new(source));
    let updates = processes.iter().flat_map(|own| &own.rules).flat_map(|rule| &rule.updates);
    let assigned: FxHashSet<&str> = updates.flat_map(|update| rules::targets(update)).collect();
    let repeats = work.declare(source, &assigned, line_of)?;
    for &index in graph.logic.iter().chain(&graph.storage) {
        work.cell(index).map_err(|error| error.on_line(graph.cells[index].line))?;
    }
    for instance in instances {
        work.instantiate(instance, boxes)?;
    }
    for (net, bit) in repeats.into_iter().filter(|&(_, bit)| !graph.is_left_out(bit)) {
        let (wire, line) = (work.wire(bit), graph.driver(bit).map_or(0, |(cell, _)| cell.line));
        work.gates.module.drive(net, wire, line)?;
    }
    Ok(work.gates.module)
}

impl<'a> Lowering<'a> {
    fn new(gates: Gates, graph: &'a Graph<'a>, plan: &'a Plan, hints: Hints<'a>) -> Self {
        let mut wires = vec![None; graph.num_bits()];
        for (bit, wire) in
            [(Bit::ZERO, Wire::FALSE), (Bit::ONE, Wire::TRUE), (Bit::X, gates.x), (Bit::Z, gates.z)]
        {
            wires[bit.index()] = Some(wire);
        }
        let (homes, rails) = (vec![None; wires.len()], vec![[None; 2]; wires.len()]);
        let (unmade, more_pads) = Default::default();
        Lowering { gates, graph, plan, hints, homes, wires, unmade, more_pads, rails }
    }

    /// A bit that is read before its driver is lowered gets a home.
    pub fn wire(&mut self, bit: Bit) -> Wire {
        *self.wires[bit.index()].get_or_insert_with(|| {
            let module = &mut self.gates.module;
            let net = match (self.graph.driver(bit), self.unmade.get(&bit)) {
                (Some((cell, _)), _) => module.net(Label::default(), cell.line),
                (None, Some(&label)) => module.net(label, 0),
                (None, None) => module.named_net(&format!("$net{}", bit.index()), 0),
            };
            self.homes[bit.index()].insert(net).wire()
        })
    }

    pub fn word(&mut self, bits: &[Bit]) -> Vec<Wire> {
        bits.iter().map(|&bit| self.wire(bit)).collect()
    }

    fn rail(&mut self, bit: Bit, which: usize, make: fn(&mut Module, Wire) -> Wire) -> Wire {
        let wire = self.wire(bit);
        *self.rails[bit.index()][which].get_or_insert_with(|| make(&mut self.gates.module, wire))
    }

    /// Plain bits that equal the word's wherever those are 0 or 1.
    pub fn plain_word(&mut self, bits: &[Bit]) -> Vec<Wire> {
        bits.iter().map(|&bit| self.rail(self.plan.simplest(bit), 0, Module::bit_of)).collect()
    }

    pub fn any_unknown(&mut self, words: &[impl AsRef<[Bit]>]) -> Wire {
        let bits = words.iter().flat_map(AsRef::as_ref);
        let mut unknown: Vec<Wire> =
            bits.map(|&bit| self.rail(bit, 1, Module::is_unknown)).collect();
        unknown.dedup();
        self.gates.any(&unknown)
    }

    pub fn x_where(&mut self, condition: Wire, word: Vec<Wire>) -> Vec<Wire> {
        let runs = word.chunk_by(|a, b| a == b);
        runs.flat_map(|run| std::iter::repeat_n(self.gates.x_where(condition, run[0]), run.len()))
            .collect()
    }

    fn cell(&mut self, index: usize) -> Result<(), Error> {
        let cell = &self.graph.cells[index];
        self.gates.reserve("this cell", &[cell.output.len()])?;
        let result = match &self.plan.sums[index] {
            Some(sum) => self.sum(cell, sum)?,
            None => self.result(cell)?,
        };
        // The result of a test is one bit.
        let result = result.into_iter().chain(std::iter::repeat(Wire::FALSE));
        for (&bit, value) in cell.output.iter().zip(result) {
            if self.graph.driver(bit).is_none() {
                self.wire(bit);
            }
            let Some(home) = self.homes[bit.index()] else {
                self.wires[bit.index()] = Some(value);
                continue;
            };
            for &net in [home].iter().chain(self.more_pads.get(&bit).into_iter().flatten()) {
                self.gates.module.drive(net, value, cell.line)?;
            }
        }
        self.record(index);
        Ok(())
    }

    /// An operand, cut or extended to `width`.
    fn operand(&mut self, cell: &Cell<'_>, at: usize, width: usize) -> Vec<Wire> {
        self.word(&resized(&cell.inputs[at], width, cell.is_signed[at], Bit::ZERO))
    }

    fn result(&mut self, cell: &Cell<'_>) -> Result<Vec<Wire>, Error> {
        let (inputs, width) = (&cell.inputs, cell.output.len());
        Ok(match &cell.kind {
            Kind::Wire | Kind::Variable => self.word(&inputs[0]),
            Kind::Register(register) => {
                let data = self.word(&register.data);
                self.register(register, &data, &cell.output)
            }
            Kind::InferredLatch => inputs[0]
                .iter()
                .zip(&cell.output)
                .map(|(&value, &own)| self.inferred_latch(value, own))
                .collect(),
            Kind::Memory(memory) => self.memory(cell, memory)?,
            Kind::Shift(shift) => self.shift(cell, *shift)?,
            Kind::Mux => self.mux(cell),
            Kind::BitwiseMux => {
                let [otherwise, then, selects] = [0, 1, 2].map(|at| self.word(&inputs[at]));
                (0..width).map(|at| self.gates.mux(selects[at], then[at], otherwise[at])).collect()
            }
            Kind::Lookup => {
                let [table, index] = [0, 1].map(|at| self.word(&inputs[at]));
                let entries: Vec<(u64, &[Wire])> = (0..).zip(table.chunks(width)).collect();
                look_up(&mut self.gates, &index, &entries, width)
            }
            Kind::TriState => {
                let (word, enable) = (self.word(&inputs[0]), self.wire(inputs[1][0]));
                word.into_iter().map(|bit| self.gates.mux(enable, bit, self.gates.z)).collect()
            }
            Kind::Compare { .. } | Kind::Divide { .. } | Kind::Power => self.arithmetic(cell)?,
            Kind::Formal => {
                return Err(Error::invalid("this value exists only for formal verification")
                    .with_help("make it an input, or leave the code out with `ifdef"));
            }
            _ => self.logic(cell).into_iter().map(|wire| self.gates.computed(wire)).collect(),
        })
    }

    /// The cells that are plain gates.
    fn logic(&mut self, cell: &Cell<'_>) -> Vec<Wire> {
        let (inputs, width) = (&cell.inputs, cell.output.len());
        let longest = inputs.iter().map(Vec::len).max().unwrap_or(0);
        let words: Vec<Vec<Wire>> = match cell.kind {
            Kind::Not | Kind::Bitwise { .. } => {
                (0..inputs.len()).map(|at| self.operand(cell, at, width)).collect()
            }
            Kind::Equal { .. } | Kind::Identical { .. } => {
                (0..2).map(|at| self.operand(cell, at, longest)).collect()
            }
            _ => inputs.iter().map(|word| self.word(word)).collect(),
        };
        let pairs = || words[0].iter().copied().zip(words[1].iter().copied());
        let gates = &mut self.gates;
        match cell.kind {
            Kind::Not => words[0].iter().map(|&bit| !bit).collect(),
            Kind::Bitwise { gate, inverts } => {
                pairs().map(|(a, b)| gates.apply(gate, a, b) ^ inverts).collect()
            }
            Kind::BitwiseIdentical => {
                pairs().map(|(a, b)| gates.module.is_identical(a, b)).collect()
            }
            Kind::Reduce { gate, inverts } => vec![gates.reduce(gate, &words[0]) ^ inverts],
            Kind::Logical(gate) => {
                let (a, b) = (gates.any(&words[0]), gates.any(&words[1]));
                vec![gates.apply(gate, a, b)]
            }
            Kind::Equal { inverts } => vec![gates.differ(&words[0], &words[1]) ^ !inverts],
            Kind::Identical { inverts } => {
                let same: Vec<Wire> =
                    pairs().map(|(a, b)| gates.module.is_identical(a, b)).collect();
                vec![gates.reduce(Primitive::And, &same) ^ inverts]
            }
            Kind::Demux => words[1].iter().fold(words[0].clone(), |word, &select| {
                let halves = [!select, select]
                    .into_iter()
                    .flat_map(|own| word.iter().map(move |&bit| (own, bit)));
                halves.map(|(own, bit)| gates.and(own, bit)).collect()
            }),
            Kind::SumOfProducts => {
                let literals = words[0].iter().flat_map(|&variable| [!variable, variable]);
                let product = |row: &[Wire]| {
                    let used = literals.clone().zip(row).filter(|&(_, &used)| used == Wire::TRUE);
                    gates.reduce(
                        Primitive::And,
                        &used.map(|(literal, _)| literal).collect::<Vec<_>>(),
                    )
                };
                let products: Vec<Wire> =
                    words[1].chunks(2 * words[0].len().max(1)).map(product).collect();
                vec![gates.any(&products)]
            }
            Kind::FullAdder => {
                let added = pairs().zip(&words[2]).map(|((a, b), &c)| gates.full_adder(a, b, c));
                let (sums, carries): (Vec<Wire>, Vec<Wire>) = added.unzip();
                [sums, carries].concat()
            }
            Kind::Lookahead => gates.carries(&words[0], &words[1], words[2][0]),
            Kind::Alu => self.alu(cell),
            _ => unreachable!("the cell is no plain logic"),
        }
    }

    /// It stands for `+`, `-` or a comparison, so its sum and carries are x as theirs are. Its
    /// XORs stand for `==`.
    fn alu(&mut self, cell: &Cell<'_>) -> Vec<Wire> {
        let [a, b, carry, inverts] = [0, 1, 2, 3].map(|at| self.plain_word(&cell.inputs[at]));
        let b: Vec<Wire> = b.into_iter().map(|bit| self.gates.xor(bit, inverts[0])).collect();
        let (added, unknown) = (self.gates.add(&a, &b, carry[0]), self.any_unknown(&cell.inputs));
        let mut result = self.x_where(unknown, added.sum);
        for (at, &bit) in added.propagates.iter().enumerate() {
            let unknown =
                self.any_unknown(&[[cell.inputs[0][at], cell.inputs[1][at], cell.inputs[3][0]]]);
            result.push(self.gates.x_where(unknown, bit));
        }
        result.extend(self.x_where(unknown, added.carries));
        result
    }

    fn mux(&mut self, cell: &Cell<'_>) -> Vec<Wire> {
        let selects = self.word(&cell.inputs[2]);
        let coverage = if selects.len() > 1 {
            coverage(self.graph, &cell.inputs[2])
        } else {
            Coverage::AtMostOne
        };
        let overlap = (coverage == Coverage::Overlapping).then(|| {
            // An x is not on.
            let plain = self.plain_word(&cell.inputs[2]);
            let on = cell.inputs[2].iter().zip(&plain).map(|(&select, &bit)| {
                let unknown = self.any_unknown(&[[select]]);
                self.gates.and(bit, !unknown)
            });
            let on: Vec<Wire> = on.collect();
            (self.gates.several(&on), self.gates.any(&plain), plain)
        });
        let (mut result, mut last) = (Vec::<Wire>::new(), Vec::new());
        for place in 0..cell.output.len() {
            let branches: Vec<Wire> = cell.branches(place).map(|bit| self.wire(bit)).collect();
            if branches == last {
                result.push(result[place - 1]);
                continue;
            }
            let gates = &mut self.gates;
            let is_full = coverage == Coverage::ExactlyOne && branches[0] == gates.x;
            let default = if is_full { branches[selects.len()] } else { branches[0] };
            let chain = selects.iter().zip(&branches[1..]).rev();
            let mut value =
                chain.fold(default, |rest, (&select, &branch)| gates.mux(select, branch, rest));
            if let Some((several, any, plain)) = &overlap {
                value = overlapped(gates, value, &branches, plain, [*several, *any]);
            }
            result.push(value);
            last = branches;
        }
        result
    }

    fn arithmetic(&mut self, cell: &Cell<'_>) -> Result<Vec<Wire>, Error> {
        let (words, is_signed) = self.plan.operands(cell);
        let (mut unknown, width) = (self.any_unknown(&cell.inputs), cell.output.len());
        let [a, b] = words.map(|word| self.plain_word(&word));
        let (result, is_undefined) = match cell.kind {
            Kind::Compare { is_greater, or_equal } => {
                (vec![self.gates.compare([&a, &b], is_signed, is_greater, or_equal)], Wire::FALSE)
            }
            Kind::Divide { is_remainder, rounds_down } => {
                // Only the quotient of the least number and -1 is wider than the operands.
                let longest = a.len().max(b.len()).max(1);
                let own = longest.max(width.min(longest + usize::from(is_signed)));
                let [a, b] = [a, b].map(|word| resized(&word, own, is_signed, Wire::FALSE));
                let result = self.gates.divide([&a, &b], is_signed, is_remainder, rounds_down)?;
                (resized(&result, width, is_signed, Wire::FALSE), !self.gates.any(&b))
            }
            _ => {
                let [base, exponent] = [0, 1].map(|at| self.plain_word(&cell.inputs[at]));
                let base = resized(&base, width.max(base.len()), cell.is_signed[0], Wire::FALSE);
                self.gates.power(&base, &exponent, cell.is_signed)?
            }
        };
        unknown = self.gates.or(unknown, is_undefined);
        Ok(self.x_where(unknown, result))
    }

    fn sum(&mut self, cell: &Cell<'_>, sum: &Planned) -> Result<Vec<Wire>, Error> {
        let mut result = match &sum.merged {
            Some(terms) => self.add_terms(terms, sum.used)?,
            None => Vec::new(),
        };
        // A named wire may still show the bits that no cell reads.
        if result.len() < sum.width {
            let own =
                [vec![Wire::FALSE; sum.shift], self.add_terms(&sum.terms, sum.width - sum.shift)?]
                    .concat();
            result.extend_from_slice(&own[result.len()..]);
        }
        let unknown = self.any_unknown(&cell.inputs);
        Ok(self
            .x_where(unknown, resized(&result, cell.output.len(), sum.extends_sign, Wire::FALSE)))
    }

    fn add_terms(&mut self, terms: &[Term], width: usize) -> Result<Vec<Wire>, Error> {
        let rows = terms.iter().map(|term| term.a.len().min(term.b.len()).clamp(1, width)).sum();
        self.gates.reserve("this sum or product", &[rows, width, 4])?;
        let mut columns = Tree::new(width);
        for term in terms {
            let (long, short) =
                if term.a.len() < term.b.len() { (&term.b, &term.a) } else { (&term.a, &term.b) };
            if short.is_empty() {
                let word = self.ranked(&resized(long, width, term.is_signed, Bit::ZERO));
                columns.add_word(&word, term.is_negated);
            } else {
                let long = resized(&self.plain_word(long), width, term.is_signed, Wire::FALSE);
                let short = self.ranked(short);
                columns.add_product(
                    &mut self.gates,
                    &long,
                    &short,
                    term.is_signed,
                    term.is_negated,
                );
            }
        }
        Ok(self.gates.add_up(columns))
    }

    /// Ports come first, and then the results of cells in the order in which Yosys made those.
    fn ranked(&mut self, bits: &[Bit]) -> Vec<(Rank, Wire)> {
        let graph = self.graph;
        let rank = |bit: &Bit| {
            let serial =
                graph.driver(*bit).and_then(|(cell, _)| cell.name.rsplit('$').next()?.parse().ok());
            Rank::Given(serial.unwrap_or(0), bit.index())
        };
        bits.iter().map(rank).zip(self.plain_word(bits)).collect()
    }

    fn instantiate(&mut self, instance: Reader<'_>, boxes: &Boxes) -> Result<(), Error> {
        let mut pins: Vec<(&str, &Vec<Bit>)> = instance.raw.connections.iter().collect();
        pins.sort_by_key(|&(pin, _)| position(pin).unwrap_or(usize::MAX));
        for (at, (pin, bits)) in pins.into_iter().enumerate() {
            if position(pin).is_some_and(|position| position != at + 1) {
                return Err(instance.damaged(format_args!("has no connection `${}`", at + 1)));
            }
            let wires = self.word(bits);
            self.gates.module.connect(unless_position(pin), &wires);
        }
        let (cell, inherited) = boxes.instance(&instance.raw.kind);
        let mut own: Vec<_> = instance.raw.parameters.iter().collect();
        own.sort_by_key(|&(name, _)| position(name));
        let own = own.into_iter().map(|(name, value)| value.to_parameter(name));
        let parameters: Vec<_> = inherited.iter().cloned().chain(own).collect();
        self.gates.module.instantiate(cell, unescaped(instance.name), &parameters, instance.line);
        Ok(())
    }
}

/// `value`, but x where several selects are on. Its plain bit is then the OR of their branches,
/// which is what synthesis makes.
fn overlapped(
    gates: &mut Gates,
    value: Wire,
    branches: &[Wire],
    selects: &[Wire],
    [several, any]: [Wire; 2],
) -> Wire {
    let mut taken = Vec::new();
    for (&select, &branch) in selects.iter().zip(&branches[1..]) {
        let branch = gates.module.bit_of(branch);
        taken.push(gates.and(select, branch));
    }
    let joined = gates.any(&taken);
    let bit = gates.mux(any, joined, branches[0]);
    let (unknown, floating) = (gates.module.is_unknown(value), gates.module.is_floating(value));
    let (unknown, floating) = (gates.or(unknown, several), gates.and(floating, !several));
    gates.module.composed(bit, unknown, floating)
}

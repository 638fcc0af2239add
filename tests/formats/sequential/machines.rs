//! Small random machines, rebuilt as synthesis would, and the search of their product.

use std::collections::{BTreeSet, HashSet};

use fastrand::Rng;

const INPUTS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub enum Signal {
    Constant(bool),
    Input(usize),
    State(usize),
    Gate(usize),
}

#[derive(Clone, Copy)]
enum Kind {
    And,
    Or,
    Xor,
    Nand,
}

#[derive(Clone)]
struct Register {
    name: String,
    data: Signal,
    enable: Signal,
    initial: bool,
    is_gated: bool,
}

#[derive(Clone, Default)]
pub struct Machine {
    gates: Vec<(Kind, Signal, Signal)>,
    registers: Vec<Register>,
    outputs: Vec<Signal>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Recoded,
    Retimed,
    Gated,
    /// Inverted, copied and renamed.
    Shuffled,
}

const ALWAYS: Signal = Signal::Constant(true);

impl Machine {
    fn gate(&mut self, kind: Kind, a: Signal, b: Signal) -> Signal {
        self.gates.push((kind, a, b));
        Signal::Gate(self.gates.len() - 1)
    }

    fn flipped(&mut self, signal: Signal, flip: bool) -> Signal {
        if flip { self.gate(Kind::Xor, signal, ALWAYS) } else { signal }
    }

    fn register(&mut self, name: String, data: Signal, initial: bool) -> Signal {
        self.registers.push(Register { name, data, enable: ALWAYS, initial, is_gated: false });
        Signal::State(self.registers.len() - 1)
    }

    fn random_logic(&mut self, rng: &mut Rng, leaves: &[Signal]) -> Signal {
        let mut pool = leaves.to_vec();
        for _ in 0..rng.usize(1..4) {
            let (last, other) = (pool[pool.len() - 1], pool[rng.usize(..pool.len())]);
            let first =
                if pool.len() > leaves.len() { last } else { pool[rng.usize(..pool.len())] };
            pool.push(self.gate(
                [Kind::And, Kind::Or, Kind::Xor, Kind::Nand][rng.usize(..4)],
                first,
                other,
            ));
        }
        pool[pool.len() - 1]
    }

    fn random(rng: &mut Rng) -> Machine {
        let (mut machine, count) = (Machine::default(), rng.usize(2..5));
        let leaves =
            Vec::from_iter((0..INPUTS).map(Signal::Input).chain((0..count).map(Signal::State)));
        for index in 0..count {
            let data = machine.random_logic(rng, &leaves);
            machine.register(format!("state[{index}]"), data, rng.bool());
        }
        machine.outputs =
            vec![machine.random_logic(rng, &leaves), leaves[INPUTS + rng.usize(..count)]];
        machine
    }

    /// The outputs and the next state, as numbers.
    fn step(&self, state: u64, inputs: usize) -> (u64, u64) {
        let value = |gates: &[bool], signal| match signal {
            Signal::Constant(bit) => bit,
            Signal::Input(at) => inputs >> at & 1 == 1,
            Signal::State(at) => state >> at & 1 == 1,
            Signal::Gate(at) => gates[at],
        };
        let mut gates = Vec::new();
        for &(kind, a, b) in &self.gates {
            let (a, b) = (value(&gates, a), value(&gates, b));
            gates.push([a & b, a | b, a ^ b, !(a & b)][kind as usize]);
        }
        let number = |signals: Vec<Signal>| {
            signals.iter().rfold(0, |sum, &own| sum << 1 | u64::from(value(&gates, own)))
        };
        let loads = |(at, own): (usize, &Register)| {
            if value(&gates, own.enable) { own.data } else { Signal::State(at) }
        };
        (
            number(self.outputs.clone()),
            number(self.registers.iter().enumerate().map(loads).collect()),
        )
    }

    fn start(&self) -> u64 {
        self.registers.iter().rfold(0, |sum, own| sum << 1 | u64::from(own.initial))
    }

    /// The same machine in a one-hot or a random code.
    fn recoded(&self, rng: &mut Rng) -> Machine {
        let (mut reached, mut open) = (BTreeSet::new(), vec![self.start()]);
        while let Some(state) = open.pop() {
            open.extend(
                (0..1 << INPUTS)
                    .filter(|_| !reached.contains(&state))
                    .map(|inputs| self.step(state, inputs).1),
            );
            reached.insert(state);
        }
        let (states, is_one_hot) = (Vec::from_iter(reached), rng.bool());
        let width = if is_one_hot { states.len() } else { self.registers.len() };
        let mut codes: Vec<u64> = if is_one_hot {
            (0..width).map(|at| 1 << at).collect()
        } else {
            (0..1 << width).collect()
        };
        rng.shuffle(&mut codes);
        let code = |state: u64| codes[states.binary_search(&state).unwrap()];
        let mut new = Machine {
            outputs: vec![Signal::Constant(false); self.outputs.len()],
            ..Machine::default()
        };
        let stem = if rng.bool() { "state" } else { "phase" };
        for at in 0..width {
            new.register(
                format!("{stem}[{at}]"),
                Signal::Constant(false),
                code(self.start()) >> at & 1 == 1,
            );
        }
        for (&state, inputs) in
            states.iter().flat_map(|state| (0..1 << INPUTS).map(move |inputs| (state, inputs)))
        {
            let bits = (0..width)
                .map(|at| (Signal::State(at), code(state) >> at & 1 == 1))
                .filter(|(_, bit)| *bit || !is_one_hot);
            let bits = bits.chain((0..INPUTS).map(|at| (Signal::Input(at), inputs >> at & 1 == 1)));
            let term = bits.fold(ALWAYS, |all, (signal, bit)| {
                let literal = new.flipped(signal, !bit);
                new.gate(Kind::And, all, literal)
            });
            let (outputs, next) = self.step(state, inputs);
            for at in (0..self.outputs.len()).filter(|at| outputs >> at & 1 == 1) {
                new.outputs[at] = new.gate(Kind::Or, new.outputs[at], term);
            }
            for at in (0..width).filter(|at| code(next) >> at & 1 == 1) {
                new.registers[at].data = new.gate(Kind::Or, new.registers[at].data, term);
            }
        }
        new
    }

    /// Three layers of logic with two ranks of registers, after the layers that `ranks` count.
    fn pipeline(seed: u64, stem: &str, ranks: [usize; 2]) -> Machine {
        let (mut machine, mut rng) = (Machine::default(), Rng::with_seed(seed));
        let mut signals = Vec::from_iter((0..INPUTS).map(Signal::Input));
        for layer in 0..4 {
            for rank in (0..2).filter(|&rank| ranks[rank] == layer) {
                // Every rank starts as inputs of 0 would leave it.
                let values = Machine { outputs: signals.clone(), ..machine.clone() }
                    .step(machine.start(), 0)
                    .0;
                let register = |(at, &data)| {
                    machine.register(format!("{stem}{rank}[{at}]"), data, values >> at & 1 == 1)
                };
                signals = signals.iter().enumerate().map(register).collect();
            }
            if layer < 3 {
                signals = (0..3).map(|_| machine.random_logic(&mut rng, &signals)).collect();
            }
        }
        Machine { outputs: signals, ..machine }
    }

    fn shuffled(&self, rng: &mut Rng) -> Machine {
        let (mut new, count) = (Machine::default(), self.registers.len());
        let mut originals = Vec::from_iter(0..count);
        originals.push(rng.usize(..count));
        rng.shuffle(&mut originals);
        let flips = Vec::from_iter(originals.iter().map(|_| rng.bool()));
        let shown = Vec::from_iter(
            flips.iter().enumerate().map(|(at, &flip)| new.flipped(Signal::State(at), flip)),
        );
        let first_gate = new.gates.len();
        let mut place = |signal| match signal {
            Signal::State(old) => {
                *rng.choice(Vec::from_iter(
                    shown.iter().zip(&originals).filter(|own| *own.1 == old),
                ))
                .unwrap()
                .0
            }
            Signal::Gate(at) => Signal::Gate(first_gate + at),
            other => other,
        };
        new.gates.extend(self.gates.iter().map(|&(kind, a, b)| (kind, place(a), place(b))));
        new.outputs = self.outputs.iter().map(|&output| place(output)).collect();
        for (at, (&old, &flip)) in originals.iter().zip(&flips).enumerate() {
            let data = new.flipped(place(self.registers[old].data), flip);
            new.register(format!("_{at}_"), data, self.registers[old].initial ^ flip);
        }
        new
    }

    /// Two equivalent machines.
    pub fn pair(rng: &mut Rng, change: Change) -> [Machine; 2] {
        let mut gold = Machine::random(rng);
        let revised = match change {
            Change::Recoded => gold.recoded(rng),
            Change::Shuffled => gold.shuffled(rng),
            Change::Gated => {
                let enable =
                    gold.random_logic(rng, &[Signal::Input(0), Signal::Input(1), Signal::State(0)]);
                gold.registers.iter_mut().skip(1).for_each(|own| own.enable = enable);
                let mut gated = gold.clone();
                gated.registers.iter_mut().for_each(|own| own.is_gated = own.enable != ALWAYS);
                gated
            }
            Change::Retimed => {
                let (seed, stems) =
                    (rng.u64(..), ["stage", if rng.bool() { "stage" } else { "moved" }]);
                return stems
                    .map(|stem| Machine::pipeline(seed, stem, [rng.usize(..3), rng.usize(2..4)]));
            }
        };
        if rng.bool() { [gold, revised] } else { [revised, gold] }
    }

    /// Changes one gate or one initial value, which may or may not show.
    pub fn plant_fault(&mut self, rng: &mut Rng) {
        if rng.u8(..5) == 0 {
            let at = rng.usize(..self.registers.len());
            self.registers[at].initial ^= true;
        } else {
            let at = rng.usize(..self.gates.len());
            self.gates[at].0 =
                [Kind::Or, Kind::Xor, Kind::Nand, Kind::And][self.gates[at].0 as usize];
        }
    }

    /// Whether the outputs agree in every state that the two reach together.
    pub fn equals(&self, other: &Machine) -> bool {
        let (mut seen, mut open) = (HashSet::new(), vec![(self.start(), other.start())]);
        while let Some((a, b)) = open.pop() {
            for inputs in (0..1 << INPUTS).filter(|_| !seen.contains(&(a, b))) {
                let ((x, next_a), (y, next_b)) = (self.step(a, inputs), other.step(b, inputs));
                if x != y {
                    return false;
                }
                open.push((next_a, next_b));
            }
            seen.insert((a, b));
        }
        true
    }

    /// With a reset, the registers have no initial values and an input `rst` gives them those.
    pub fn verilog(&self, has_reset: bool) -> String {
        let spell = |signal| match signal {
            Signal::Constant(bit) => format!("1'b{}", u8::from(bit)),
            Signal::Input(at) => format!("a[{at}]"),
            Signal::State(at) => format!("\\{} ", self.registers[at].name),
            Signal::Gate(at) => format!("n{at}"),
        };
        let (reset, last) = (if has_reset { ", rst" } else { "" }, self.outputs.len() - 1);
        let mut text =
            format!("module top(input clk{reset}, input [1:0] a, output [{last}:0] y);\n");
        for (at, own) in self.registers.iter().enumerate() {
            let initial =
                if has_reset { String::new() } else { format!(" = {}", u8::from(own.initial)) };
            text += &format!("reg {}{initial};\n", spell(Signal::State(at)));
        }
        for (at, &(kind, a, b)) in self.gates.iter().enumerate() {
            text += &format!(
                "wire n{at}; {} (n{at}, {}, {});\n",
                ["and", "or", "xor", "nand"][kind as usize],
                spell(a),
                spell(b)
            );
        }
        for (at, own) in self.registers.iter().enumerate() {
            let (mut data, mut enable) = (spell(own.data), spell(own.enable));
            if has_reset {
                (data, enable) = (
                    format!("rst ? 1'b{} : {data}", u8::from(own.initial)),
                    format!("rst | {enable}"),
                );
            }
            let load = format!("{} <= {data};\n", spell(Signal::State(at)));
            text += &match own.is_gated {
                true => format!(
                    "wire g{at}; ICG gate{at}(.CK(clk), .E({enable}), .GCK(g{at})); always @(posedge g{at}) {load}"
                ),
                false => format!("always @(posedge clk) if ({enable}) {load}"),
            };
        }
        let outputs = self
            .outputs
            .iter()
            .enumerate()
            .map(|(at, &own)| format!("assign y[{at}] = {};\n", spell(own)));
        text + &String::from_iter(outputs) + "endmodule\n"
    }
}

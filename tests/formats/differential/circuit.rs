//! A random circuit, apart from how it is spelled, and the faults that can be planted in it.
//!
//! Clocks and asynchronous controls come from inputs that nothing else reads, and latches close no
//! loop. So a simulation that moves one of those inputs at a time has no glitch and no race.

use fastrand::Rng;

pub const DATA_BITS: usize = 4;
/// The inputs besides the bus `a`: two clocks, two clears and two presets.
pub const CONTROLS: [&str; 6] = ["c0", "c1", "r0", "r1", "s0", "s1"];

/// A net that both spellings have.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Signal {
    Constant(bool),
    /// A bit of `a`, from the least significant.
    Data(usize),
    State(usize),
    /// The inverted output of a register.
    Inverse(usize),
    Node(usize),
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Operator {
    And,
    Or,
    Xor,
}

#[derive(Clone, Debug)]
pub enum Node {
    /// With whether it inverts.
    Gate(Operator, bool, [Signal; 2]),
    /// A select and two branches. It makes an x of a z, as a cell does.
    Mux([Signal; 3]),
    /// The same as `?:`, which passes a z on.
    Select([Signal; 3]),
    Undefined,
    Floating,
    Bus(Bus),
    Pad(Bus),
}

#[derive(Clone, Debug)]
pub struct Bus {
    /// Each has a value and an enable.
    pub drivers: Vec<[Signal; 2]>,
    pub pull: Option<bool>,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Clock {
    /// One of the two clocks, and whether it is inverted.
    Input(usize, bool),
    /// The output of the clock gate, and whether it is inverted.
    Gated(bool),
    Tied(bool),
}

/// For each of two inputs, the level at which it lets the control act, if it has a say.
pub type Control = [Option<bool>; 2];

#[derive(Clone, Debug)]
pub struct Register {
    pub is_latch: bool,
    /// It is the latch of the clock gate, which only clocks read.
    pub is_gate: bool,
    pub clock: Clock,
    pub data: Signal,
    pub enable: Option<Signal>,
    /// A synchronous reset and its value. It needs no enable.
    pub reset: Option<(Signal, bool)>,
    pub clear: Option<Control>,
    pub preset: Option<Control>,
    /// The state under both clear and preset, as Liberty's letter.
    pub when_both: char,
    /// The inverted output at that time, unless it follows the state.
    pub inverse_when_both: Option<char>,
    pub initial: Option<bool>,
}

#[derive(Clone, Debug)]
pub struct Circuit {
    pub registers: Vec<Register>,
    pub nodes: Vec<Node>,
    /// The bits of `y`, from the least significant.
    pub outputs: Vec<Signal>,
    /// The signals that are never x or z. Each comes after those that it follows without a clock.
    clean: Vec<Signal>,
    all: Vec<Signal>,
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn sometimes<T>(rng: &mut Rng, one_in: u32, make: impl FnOnce(&mut Rng) -> T) -> Option<T> {
    (rng.u32(..one_in) == 0).then(|| make(rng))
}

fn control(rng: &mut Rng) -> Control {
    let levels = [Some(rng.bool()), Some(rng.bool())];
    pick(rng, &[[levels[0], None], [None, levels[1]], levels])
}

impl Register {
    fn plain(is_latch: bool, clock: Clock, data: Signal) -> Register {
        Register {
            is_latch,
            is_gate: false,
            clock,
            data,
            enable: None,
            reset: None,
            clear: None,
            preset: None,
            when_both: 'L',
            inverse_when_both: None,
            initial: None,
        }
    }

    pub fn has_both(&self) -> bool {
        self.clear.is_some() && self.preset.is_some()
    }

    /// The letter for the state under clear and preset. It is `L` if that cannot happen.
    pub fn first_letter(&self) -> char {
        if self.has_both() { self.when_both } else { 'L' }
    }

    /// The same for the inverted output.
    pub fn second_letter(&self) -> char {
        let follows = match self.first_letter() {
            'L' => 'H',
            'H' => 'L',
            other => other,
        };
        self.inverse_when_both.filter(|_| self.has_both()).unwrap_or(follows)
    }

    fn choose_letters(&mut self, rng: &mut Rng) {
        // A latch that inverts itself for as long as it is open has no value to compare.
        self.when_both = pick(rng, &['L', 'H', 'N', 'X', 'T'][..5 - usize::from(self.is_latch)]);
        self.inverse_when_both = sometimes(rng, 2, |rng| pick(rng, &['L', 'H', 'X']));
    }
}

impl Circuit {
    pub fn random(rng: &mut Rng) -> Circuit {
        let mut clean = vec![Signal::Constant(rng.bool())];
        clean.extend((0..DATA_BITS).map(Signal::Data));
        let all = clean.clone();
        let mut circuit = Circuit { registers: vec![], nodes: vec![], outputs: vec![], clean, all };
        if rng.u32(..3) == 0 {
            let gate = Register::plain(true, Clock::Input(0, true), Signal::Data(0));
            circuit.registers.push(Register { is_gate: true, ..gate });
        }
        for _ in 0..rng.usize(1..=3) {
            circuit.add_register(rng, false);
        }
        for _ in 0..rng.usize(3..12) {
            match rng.u32(..6) {
                0 if circuit.registers.len() < 6 => circuit.add_register(rng, true),
                _ => circuit.add_node(rng),
            }
        }
        // These may read what was made after them, which closes loops through flip-flops.
        let for_gate = circuit.before_latches();
        let Circuit { registers, clean, all, .. } = &mut circuit;
        for register in registers {
            if register.is_gate {
                register.data = pick(rng, &for_gate);
            } else if !register.is_latch {
                register.data = pick(rng, all);
                register.enable = sometimes(rng, 3, |rng| pick(rng, clean));
                register.reset = sometimes(rng, 3, |rng| (pick(rng, clean), rng.bool()));
            }
        }
        let made = &circuit.all[DATA_BITS..];
        circuit.outputs = (0..rng.usize(2..=5)).map(|_| pick(rng, made)).collect();
        circuit
    }

    pub fn has_pad(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Pad(_)))
    }

    /// What the clock gate may read. A latch behind the gate would close a loop through it.
    fn before_latches(&self) -> Vec<Signal> {
        let is_latch = |signal| matches!(signal, Signal::State(at) if self.registers[at].is_latch);
        self.clean.iter().copied().take_while(|&signal| !is_latch(signal)).collect()
    }

    fn clock(&self, rng: &mut Rng) -> Clock {
        match rng.u32(..8) {
            0 => Clock::Tied(rng.bool()),
            1..4 if self.registers.first().is_some_and(|first| first.is_gate) => {
                Clock::Gated(rng.bool())
            }
            _ => Clock::Input(rng.usize(..2), rng.bool()),
        }
    }

    fn add_register(&mut self, rng: &mut Rng, is_latch: bool) {
        let mut register = Register {
            clear: sometimes(rng, 2, control),
            preset: sometimes(rng, 2, control),
            initial: sometimes(rng, 2, Rng::bool),
            ..Register::plain(is_latch, self.clock(rng), pick(rng, &self.clean))
        };
        register.choose_letters(rng);
        let index = self.registers.len();
        self.registers.push(register);
        self.clean.push(Signal::State(index));
        self.all.extend([Signal::State(index), Signal::Inverse(index)]);
    }

    fn add_node(&mut self, rng: &mut Rng) {
        let is_clean = rng.bool();
        let pool = if is_clean { &self.clean } else { &self.all };
        let [a, b, c] = [(); 3].map(|()| pick(rng, pool));
        let node = match rng.u32(..if is_clean { 5 } else { 11 }) {
            0..3 => Node::Gate(operator(rng), rng.bool(), [a, b]),
            3 => Node::Mux([a, b, c]),
            4 | 5 => Node::Select([a, b, c]),
            6 => Node::Undefined,
            7 => Node::Floating,
            kind => {
                let count = rng.usize(1..=3);
                let drivers = (0..count).map(|_| [pick(rng, pool), pick(rng, &self.clean)]);
                let bus = Bus { drivers: drivers.collect(), pull: sometimes(rng, 2, Rng::bool) };
                if kind == 8 && !self.has_pad() { Node::Pad(bus) } else { Node::Bus(bus) }
            }
        };
        let signal = Signal::Node(self.nodes.len());
        self.nodes.push(node);
        self.all.push(signal);
        self.clean.extend(is_clean.then_some(signal));
    }

    /// Changes one thing, which may or may not show.
    pub fn plant_fault(&mut self, rng: &mut Rng) {
        match rng.u32(..8) {
            0 => {
                let count = self.outputs.len();
                match rng.u32(..3) {
                    0 => self.outputs.reverse(),
                    1 => self.outputs.rotate_left(1),
                    _ => self.outputs[rng.usize(..count)] = pick(rng, &self.all),
                }
            }
            1..4 if !self.nodes.is_empty() => self.change_node(rng),
            _ => self.change_register(rng),
        }
    }

    /// The signals that `reader` may read, and those of them that are never x or z.
    fn before(&self, reader: Signal) -> [Vec<Signal>; 2] {
        let earlier = self.all.iter().copied().take_while(|&signal| signal != reader);
        [earlier.clone().collect(), earlier.filter(|own| self.clean.contains(own)).collect()]
    }

    fn change_node(&mut self, rng: &mut Rng) {
        let index = rng.usize(..self.nodes.len());
        let [all, clean] = self.before(Signal::Node(index));
        let other =
            pick(rng, if self.clean.contains(&Signal::Node(index)) { &clean } else { &all });
        let node = &mut self.nodes[index];
        match (&mut *node, rng.u32(..3)) {
            (Node::Gate(own, ..), 0) => *own = operator(rng),
            (Node::Gate(_, inverts, _), 1) => *inverts ^= true,
            (Node::Gate(.., inputs), _) => inputs[0] = other,
            (&mut Node::Mux(inputs), 0) => *node = Node::Select(inputs),
            (Node::Mux(inputs) | Node::Select(inputs), _) => inputs[rng.usize(..3)] = other,
            (Node::Undefined, 0) => *node = Node::Floating,
            (Node::Undefined | Node::Floating, _) => *node = Node::Select([other; 3]),
            (Node::Bus(bus) | Node::Pad(bus), 0) => {
                bus.pull = pick(rng, &[None, Some(false), Some(true)]);
            }
            (Node::Bus(bus) | Node::Pad(bus), 1) => bus.drivers[0][0] = other,
            (Node::Bus(bus) | Node::Pad(bus), _) => bus.drivers[0][1] = pick(rng, &clean),
        }
    }

    fn change_register(&mut self, rng: &mut Rng) {
        let (index, clock) = (rng.usize(..self.registers.len()), self.clock(rng));
        let [_, earlier] = self.before(Signal::State(index));
        let for_gate = self.before_latches();
        let register = &mut self.registers[index];
        match rng.u32(..10) {
            _ if register.is_gate => register.data = pick(rng, &for_gate),
            0 => register.clock = clock,
            1 => register.clear = sometimes(rng, 2, control),
            2 => register.preset = sometimes(rng, 2, control),
            3 => register.initial = Some(register.initial != Some(true)),
            4..7 if register.has_both() => register.choose_letters(rng),
            7 if register.is_latch => register.is_latch = false,
            _ if register.is_latch => register.data = pick(rng, &earlier),
            7 => register.enable = sometimes(rng, 2, |rng| pick(rng, &self.clean)),
            8 => register.reset = sometimes(rng, 2, |rng| (pick(rng, &self.clean), rng.bool())),
            _ => register.data = pick(rng, &self.all),
        }
    }
}

fn operator(rng: &mut Rng) -> Operator {
    pick(rng, &[Operator::And, Operator::Or, Operator::Xor])
}

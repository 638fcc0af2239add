//! One circuit as it was read: its logic, ports and registers.

use std::ops::Range;

use fastlec_core::engine::Operator;
use fastlec_core::xag::{Lit, Xag};

use crate::netlist::Parameter;
use crate::source::Lines;
use crate::{Edition, Error, Notes, Signals, Value};

/// One circuit as read from a file: its logic, ports and registers.
#[derive(Clone, Debug)]
pub struct Design {
    /// The file's name, for messages.
    pub(crate) source: String,
    pub(crate) edition: Edition,
    /// Its inputs are the primary inputs, then the registers' states.
    pub(crate) xag: Xag,
    /// In these two, the pins of black boxes follow the ports.
    pub(crate) inputs: Vec<Option<String>>,
    pub(crate) outputs: Vec<Output>,
    pub(crate) registers: Vec<Register>,
    /// Only inputs that make all of these true count.
    pub(crate) constraints: Vec<Lit>,
    /// The inputs that power the cells, each with its level.
    pub(crate) supplies: Vec<(usize, bool)>,
    pub(crate) boxes: Vec<BlackBox>,
    pub(crate) operators: Vec<Operator>,
    pub(crate) signals: Signals,
    /// The file of each line that `signals` and `registers` name, in a design of several.
    pub(crate) lines: Lines,
    /// The parameters of the top that were set from outside.
    pub(crate) parameters: Vec<String>,
    pub(crate) notes: Notes,
    pub(crate) is_aiger: bool,
    /// How many of the last outputs are AIGER's bad states.
    pub(crate) bad_states: usize,
    pub(crate) interface: Option<Interface>,
}

/// The top module, in formats that have modules.
#[derive(Clone, Debug)]
pub(crate) struct Interface {
    pub module: String,
    /// For Verilog.
    pub ports: Option<Vec<VerilogPort>>,
    /// It went through Yosys, and may have registers that any synthesis would drop.
    pub is_behavioural: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct VerilogPort {
    pub name: String,
    /// The left and the right index.
    pub range: Option<[i32; 2]>,
    /// Its bits among the design's inputs and outputs, least significant first. A pad has both.
    pub inputs: Range<usize>,
    pub outputs: Range<usize>,
}

/// An instance whose function is not known. What it drives are inputs of the design, and what it
/// reads are outputs.
#[derive(Clone, Debug)]
pub(crate) struct BlackBox {
    pub instance: String,
    pub cell: String,
    pub parameters: Vec<Parameter>,
    /// Where its bits start among the inputs, and among the outputs.
    pub first: [usize; 2],
    /// The pin of each of those bits. A pin's least significant bit comes first.
    pub pins: [Vec<String>; 2],
}

/// A Verilog net or variable through which a testbench sets and reads a register.
#[derive(Clone, Debug)]
pub(crate) struct Probe {
    /// A hierarchical reference.
    pub path: String,
    pub value: Lit,
    pub is_complement: bool,
    /// It is assigned to, where a net is forced.
    pub is_variable: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Output {
    pub name: Option<String>,
    pub value: Value,
    /// True where the value does not matter.
    pub dont_care: Lit,
    /// If it is x because nothing drives it, the error that says so.
    pub undriven: Option<Error>,
}

/// A flip-flop or a latch. It is a cut point: its state is an input, and `next` an output.
#[derive(Clone, Debug)]
pub(crate) struct Register {
    pub name: Option<String>,
    /// Other names of the state, each with whether it stands for the complement.
    pub aliases: Vec<(String, bool)>,
    /// The cell that it lies in, if any. That is among its names too.
    pub instance: Option<String>,
    /// Where it is assigned, or 0.
    pub line: u32,
    /// For a latch that RTL may not have meant, the statement that makes it one.
    pub cause: Option<String>,
    /// What it loads, or while it is forced, what it is forced to.
    pub next: Value,
    /// A flip-flop loads as this rises, and a latch is open while it is high. Absent in formats
    /// with one implicit clock.
    pub clock: Option<Value>,
    /// True while the state follows `forced_to` at once: under an asynchronous control, or while a
    /// latch is open.
    pub forced: Value,
    pub forced_to: Value,
    pub timing: Timing,
    pub reset: Reset,
    pub probes: Vec<Probe>,
}

/// A register's value at power-up.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Reset {
    Value(bool),
    /// The file says that both values occur.
    Free,
    /// The file does not say.
    Unstated,
}

/// How a register answers to its clock.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Timing {
    /// It is a latch.
    pub is_level: bool,
    /// It takes the implicit clock inverted.
    pub is_low: bool,
}

impl Timing {
    pub const RISING: Timing = Timing { is_level: false, is_low: false };
    pub const LATCH: Timing = Timing { is_level: true, is_low: false };
}

impl Design {
    /// A combinational design with named ports. Bits of a bus are named like `a[3]`.
    ///
    /// # Panics
    /// If `inputs` does not have one name for each input of `xag`.
    pub fn new(xag: Xag, inputs: Vec<String>, outputs: Vec<(String, Lit)>) -> Design {
        assert_eq!(inputs.len(), xag.num_inputs(), "one name for each input");
        let mut design = Design::unnamed(xag, &[]);
        design.inputs = inputs.into_iter().map(Some).collect();
        design.outputs =
            outputs.into_iter().map(|(name, value)| Output::new(Some(name), value)).collect();
        design
    }

    /// A combinational design whose ports have positions but no names.
    pub fn unnamed(xag: Xag, outputs: &[Lit]) -> Design {
        Design {
            source: "design".to_owned(),
            inputs: vec![None; xag.num_inputs()],
            xag,
            outputs: outputs.iter().map(|&value| Output::new(None, value)).collect(),
            registers: Vec::new(),
            constraints: Vec::new(),
            supplies: Vec::new(),
            boxes: Vec::new(),
            operators: Vec::new(),
            signals: Signals::default(),
            lines: Lines::default(),
            parameters: Vec::new(),
            notes: Notes::default(),
            edition: Edition::Current,
            is_aiger: false,
            bad_states: 0,
            interface: None,
        }
    }

    /// The logic. Its inputs are the primary inputs, then the states of the registers.
    pub fn xag(&self) -> &Xag {
        &self.xag
    }

    /// The number of primary inputs.
    pub fn num_inputs(&self) -> usize {
        self.inputs.len()
    }

    /// The number of registers.
    pub fn num_registers(&self) -> usize {
        self.registers.len()
    }

    /// The value of each primary output.
    pub fn outputs(&self) -> impl ExactSizeIterator<Item = Lit> + '_ {
        self.outputs.iter().map(|output| output.value.bit)
    }

    /// The name of an input of [`Design::xag`]. One without is called like `i3`, or `l3` for a state.
    pub fn input_name(&self, position: usize) -> String {
        match position.checked_sub(self.inputs.len()) {
            None => self.inputs[position].clone().unwrap_or_else(|| format!("i{position}")),
            Some(index) => {
                self.registers[index].name.clone().unwrap_or_else(|| format!("l{index}"))
            }
        }
    }

    /// The name of an output. One without is called like `o3`.
    pub fn output_name(&self, position: usize) -> String {
        self.outputs[position].name.clone().unwrap_or_else(|| format!("o{position}"))
    }

    /// The name of the top module, in formats that have modules.
    pub fn module(&self) -> Option<&str> {
        self.interface.as_ref().map(|interface| interface.module.as_str())
    }

    /// Whether an instance of this module or cell is a black box.
    #[doc(hidden)]
    pub fn has_black_box(&self, module: &str) -> bool {
        self.boxes.iter().any(|instance| instance.cell == module)
    }

    /// Whether this parameter of the top was set from outside.
    #[doc(hidden)]
    pub fn has_parameter(&self, name: &str) -> bool {
        self.parameters.iter().any(|own| own == name)
    }

    pub(crate) fn register_name(&self, index: usize) -> String {
        self.input_name(self.inputs.len() + index)
    }

    /// The input of [`Design::xag`] that is a register's state.
    pub(crate) fn state(&self, index: usize) -> Lit {
        self.xag.input(self.inputs.len() + index)
    }

    /// The position of the primary input that a literal is, or is the complement of.
    pub(crate) fn port_input(&self, lit: Lit) -> Option<usize> {
        lit.node().index().checked_sub(1).filter(|&at| at < self.inputs.len())
    }

    /// The number of outputs before the pins of black boxes.
    pub(crate) fn num_own_outputs(&self) -> usize {
        self.boxes.first().map_or(self.outputs.len(), |first| first.first[1])
    }

    /// The Verilog ports that have a range, each with whether it is like `[0:7]`.
    pub(crate) fn declared_buses(&self) -> impl Iterator<Item = (&str, bool)> {
        let ports = self.verilog_ports().unwrap_or_default().iter();
        ports.filter_map(|port| port.range.map(|[left, right]| (port.name.as_str(), left < right)))
    }

    pub(crate) fn verilog_ports(&self) -> Option<&[VerilogPort]> {
        self.interface.as_ref()?.ports.as_deref()
    }

    pub(crate) fn is_behavioural(&self) -> bool {
        self.interface.as_ref().is_some_and(|interface| interface.is_behavioural)
    }

    /// For each register, whether `roots` depend on it, now or in a later cycle.
    pub(crate) fn registers_behind(&self, roots: impl IntoIterator<Item = Lit>) -> Vec<bool> {
        let (mut open, first_state) = (Vec::from_iter(roots), 1 + self.inputs.len());
        let mut is_reached = vec![false; self.xag.num_nodes()];
        while let Some(node) = open.pop().map(Lit::node) {
            if std::mem::replace(&mut is_reached[node.index()], true) {
                continue;
            }
            if self.xag.is_gate(node) {
                open.extend(self.xag.fanins(node));
            } else if let Some(index) = node.index().checked_sub(first_state) {
                open.extend(self.registers[index].pins().into_iter().flat_map(Value::rails));
            }
        }
        is_reached[first_state..][..self.registers.len()].to_vec()
    }

    /// Every literal that the design's behaviour depends on.
    pub(crate) fn roots(&self) -> impl Iterator<Item = Lit> + '_ {
        let outputs = self.outputs.iter().map(|output| output.value);
        let values = outputs.chain(self.registers.iter().flat_map(Register::pins));
        // The first edition's miter had no x or z.
        let rails = if self.edition == Edition::First { 1 } else { 3 };
        let dont_cares = self.outputs.iter().map(|output| output.dont_care);
        let rails = values.flat_map(move |value| value.rails().into_iter().take(rails));
        rails.chain(dont_cares).chain(self.constraints.iter().copied())
    }
}

impl Register {
    /// A flip-flop on the implicit clock.
    pub fn new(next: Lit, reset: Reset) -> Register {
        Register {
            name: None,
            aliases: Vec::new(),
            instance: None,
            line: 0,
            cause: None,
            next: Value::known(next),
            clock: None,
            forced: Value::ZERO,
            forced_to: Value::ZERO,
            timing: Timing::RISING,
            reset,
            probes: Vec::new(),
        }
    }

    /// All that it reads.
    pub fn pins(&self) -> [Value; 4] {
        [self.next, self.clock.unwrap_or(Value::ZERO), self.forced, self.forced_to]
    }
}

impl Output {
    pub fn new(name: Option<String>, value: Lit) -> Output {
        Output { name, value: Value::known(value), dont_care: Lit::FALSE, undriven: None }
    }
}

//! One circuit as it was read: its logic, ports and registers.

use fastlec_core::xag::{Lit, Xag};

use crate::{Error, Signals};

/// One circuit as read from a file: its logic, ports and registers.
#[derive(Clone, Debug)]
pub struct Design {
    /// The file's name, for messages.
    pub(crate) source: String,
    /// Its inputs are the primary inputs, then the registers' states.
    pub(crate) xag: Xag,
    pub(crate) inputs: Vec<Option<String>>,
    pub(crate) outputs: Vec<Output>,
    pub(crate) registers: Vec<Register>,
    /// Only inputs that make all of these true count.
    pub(crate) constraints: Vec<Lit>,
    /// Conditions under which an output or a register would be x, each with its error. None has been
    /// seen to hold, and a check proves that none can.
    pub(crate) undefined: Vec<(Lit, Error)>,
    pub(crate) signals: Signals,
    pub(crate) warnings: Vec<String>,
    pub(crate) interface: Option<Interface>,
}

/// The top module, in formats that have modules.
#[derive(Clone, Debug)]
pub(crate) struct Interface {
    pub module: String,
    /// For Verilog. Their bits are the design's inputs and outputs, least significant first.
    pub ports: Option<Vec<VerilogPort>>,
    /// It went through Yosys, and may have registers that any synthesis would drop.
    pub is_behavioural: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct VerilogPort {
    pub name: String,
    pub width: usize,
    pub is_input: bool,
    /// Declared like `[0:7]`.
    pub is_ascending: bool,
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
    pub value: Lit,
    /// True where the value does not matter.
    pub dont_care: Lit,
}

/// A flip-flop or a latch. It is a cut point: its state is an input, and `next` an output.
#[derive(Clone, Debug)]
pub(crate) struct Register {
    pub name: Option<String>,
    /// Other names of the state, each with whether it stands for the complement.
    pub aliases: Vec<(String, bool)>,
    pub next: Lit,
    pub reset: Reset,
    /// Absent in formats with one implicit clock.
    pub trigger: Option<Trigger<Lit>>,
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

/// When a register takes its next value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trigger<S> {
    pub clock: S,
    /// While the clock is high, rather than as it rises.
    pub is_level: bool,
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
            undefined: Vec::new(),
            signals: Signals::default(),
            warnings: Vec::new(),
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
        self.outputs.iter().map(|output| output.value)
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

    pub(crate) fn verilog_ports(&self) -> Option<&[VerilogPort]> {
        self.interface.as_ref()?.ports.as_deref()
    }

    pub(crate) fn is_behavioural(&self) -> bool {
        self.interface.as_ref().is_some_and(|interface| interface.is_behavioural)
    }

    /// Every literal that the design's behaviour depends on.
    pub(crate) fn roots(&self) -> impl Iterator<Item = Lit> + '_ {
        let outputs = self.outputs.iter().flat_map(|output| [output.value, output.dont_care]);
        let registers = self.registers.iter().flat_map(Register::roots);
        outputs.chain(registers).chain(self.constraints.iter().copied())
    }
}

impl Register {
    pub fn roots(&self) -> [Lit; 2] {
        [self.next, self.trigger.map_or(Lit::FALSE, |trigger| trigger.clock)]
    }

    pub fn new(next: Lit, reset: Reset, trigger: Option<Trigger<Lit>>) -> Register {
        Register { name: None, aliases: Vec::new(), next, reset, trigger, probes: Vec::new() }
    }
}

impl Output {
    pub fn new(name: Option<String>, value: Lit) -> Output {
        Output { name, value, dont_care: Lit::FALSE }
    }
}

//! One of the many ways to write a circuit as a netlist: its ports and its logic.

use fastrand::Rng;

use super::circuit::{Bus, CONTROLS, Circuit, DATA_BITS, Node, Operator, Signal, pick};

/// The cells that every netlist's library has. `models.v` has them for the simulator.
const CELLS: &str = r#"
cell (MUX) { pin (S, A, B) { direction : input } pin (Y) { function : "(S A) + (S' B)" } }
cell (TRI) { pin (A, E) { direction : input } pin (Y) { function : "A"; three_state : "!E" } }
cell (NAND) { pin (A, B) { direction : input } pin (Y) { function : "!(A & B)" } }
"#;

/// A circuit as text.
#[derive(Default)]
pub struct Spelled {
    pub netlist: String,
    pub library: String,
    /// The netlist with models for its cells, and with the bench's hooks on its registers.
    pub simulated: String,
    /// The names of the bits of `a`, from the least significant.
    pub data_names: Vec<String>,
}

pub struct Speller<'a> {
    pub rng: &'a mut Rng,
    pub circuit: &'a Circuit,
    pub seed: u64,
    pub is_gold: bool,
    pub text: Spelled,
    /// The primitives, which follow the module.
    pub primitives: String,
    wires: usize,
}

pub fn spell(circuit: &Circuit, seed: u64, is_gold: bool, rng: &mut Rng) -> Spelled {
    let (text, primitives) = (Spelled::default(), String::new());
    let mut speller = Speller { rng, circuit, seed, is_gold, text, primitives, wires: 0 };
    speller.module();
    let Speller { text, primitives, .. } = speller;
    Spelled {
        netlist: text.netlist + &primitives,
        simulated: text.simulated + &primitives,
        library: format!("library (l) {{{CELLS}{}}}\n", text.library),
        ..text
    }
}

impl Speller<'_> {
    /// A line that the checker and the simulator both read.
    pub fn line(&mut self, line: &str) {
        self.lines(line, line);
    }

    pub fn lines(&mut self, checked: &str, simulated: &str) {
        for (text, line) in
            [(&mut self.text.netlist, checked), (&mut self.text.simulated, simulated)]
        {
            text.extend([line, "\n"].into_iter().filter(|_| !line.is_empty()));
        }
    }

    /// A name that no other module of the batch has.
    pub fn unique(&self, stem: &str) -> String {
        format!("{stem}_{}{}", if self.is_gold { "gold" } else { "revised" }, self.seed)
    }

    fn fresh(&mut self) -> String {
        self.wires += 1;
        format!("_{}_", self.wires)
    }

    pub fn wire(&mut self, value: &str) -> String {
        let name = self.fresh();
        self.line(&format!("wire {name} = {value};"));
        name
    }

    /// The net behind a buffer, which makes an x of a z.
    pub fn buffered(&mut self, net: &str) -> String {
        let name = self.fresh();
        self.line(&format!("wire {name};"));
        self.buffer(&name, net);
        name
    }

    /// Icarus Verilog's `buf` passes on a z that has never changed, so the simulation gets an AND.
    fn buffer(&mut self, net: &str, value: &str) {
        self.lines(&format!("buf ({net}, {value});"), &format!("assign {net} = ({value}) & 1'b1;"));
    }

    pub fn name(&self, signal: Signal) -> String {
        match signal {
            Signal::Constant(level) => format!("1'b{}", u8::from(level)),
            Signal::Data(bit) => self.text.data_names[bit].clone(),
            Signal::State(index) => format!("q{index}"),
            Signal::Inverse(index) => format!("q{index}_n"),
            Signal::Node(index) if matches!(self.circuit.nodes[index], Node::Pad(_)) => {
                "pad".into()
            }
            Signal::Node(index) => format!("n{index}"),
        }
    }

    /// A range of either direction, and the names of its bits from the least significant.
    fn range(&mut self, bus: &str, width: usize) -> (String, Vec<String>) {
        let low = pick(self.rng, &[0, 0, 0, 1, 5, -2]);
        let mut indices = Vec::from_iter(low..low + width as i32);
        if self.rng.u32(..3) == 0 {
            indices.reverse();
        }
        let names = indices.iter().map(|index| format!("{bus}[{index}]")).collect();
        (format!("[{}:{}] {bus}", indices[width - 1], indices[0]), names)
    }

    fn module(&mut self) {
        let circuit = self.circuit;
        let (a, data_names) = self.range("a", DATA_BITS);
        let (y, output_names) = self.range("y", circuit.outputs.len());
        self.text.data_names = data_names;
        let ports = format!("input {a}, input {}, output {y}", CONTROLS.join(", "));
        let pad = if circuit.has_pad() { ", inout pad" } else { "" };
        let simulated = format!("module {}({ports}, inout pad);", self.unique("top"));
        self.lines(&format!("module top({ports}{pad});"), &simulated);
        self.declare_probes();
        let styles = self.declare_registers();
        for (index, node) in circuit.nodes.iter().enumerate() {
            self.node(&self.name(Signal::Node(index)), node);
        }
        for (index, style) in styles.into_iter().enumerate() {
            self.register(index, style);
        }
        for (name, &signal) in output_names.iter().zip(&circuit.outputs) {
            self.line(&format!("assign {name} = {};", self.name(signal)));
        }
        self.line("endmodule");
    }

    fn node(&mut self, net: &str, node: &Node) {
        if !matches!(node, Node::Bus(_) | Node::Pad(_)) {
            self.line(&format!("wire {net};"));
        }
        let line = match *node {
            Node::Gate(operator, inverts, inputs) => self.gate(net, operator, inverts, inputs),
            Node::Mux(inputs) => {
                let [s, a, b] = inputs.map(|input| self.name(input));
                match self.rng.u32(..3) {
                    0 => format!("MUX {net}_cell (.S({s}), .A({a}), .B({b}), .Y({net}));"),
                    1 => return self.buffer(net, &format!("{s} ? {a} : {b}")),
                    _ => {
                        let name = self.unique(net);
                        self.primitives += &format!(
                            "primitive {name}(y, s, a, b); output y; input s, a, b; table\n\
                             1 0 ? : 0; 1 1 ? : 1; 0 ? 0 : 0; 0 ? 1 : 1; x 0 0 : 0; x 1 1 : 1;\n\
                             endtable endprimitive\n"
                        );
                        format!("{name} ({net}, {s}, {a}, {b});")
                    }
                }
            }
            Node::Select(inputs) => {
                let [s, a, b] = inputs.map(|input| self.name(input));
                match self.rng.bool() {
                    true => format!("assign {net} = {s} ? {a} : {b};"),
                    false => format!("assign {net} = !{s} ? {b} : {a};"),
                }
            }
            Node::Undefined if self.rng.bool() => format!("assign {net} = 1'bx;"),
            Node::Undefined => format!("assign {net} = ~1'bz;"),
            Node::Floating if self.rng.bool() => format!("assign {net} = 1'bz;"),
            Node::Floating => format!("bufif0 ({net}, 1'b0, 1'b1);"),
            Node::Bus(ref bus) | Node::Pad(ref bus) => return self.bus(net, bus),
        };
        self.line(&line);
    }

    fn gate(&mut self, net: &str, operator: Operator, inverts: bool, pins: [Signal; 2]) -> String {
        let [a, b] = pins.map(|input| self.name(input));
        let (gates, symbol, dual) = match operator {
            Operator::And => (["and", "nand"], '&', format!("~{a} | ~{b}")),
            Operator::Or => (["or", "nor"], '|', format!("~{a} & ~{b}")),
            Operator::Xor => (["xor", "xnor"], '^', format!("~{a} ^ {b}")),
        };
        let [not, dual_not] = if inverts { ["~", ""] } else { ["", "~"] };
        match self.rng.u32(..4) {
            0 => format!("assign {net} = {not}({a} {symbol} {b});"),
            1 => format!("assign {net} = {dual_not}({dual});"),
            2 if operator == Operator::And && inverts => {
                format!("NAND {net}_cell ({a}, {b}, {net});")
            }
            _ => format!("{} ({net}, {b}, {a});", gates[usize::from(inverts)]),
        }
    }

    fn bus(&mut self, net: &str, bus: &Bus) {
        let is_declared = self.rng.bool();
        // The bench drives a pad with the strength of a pull, which has to override this one.
        self.line(&match (net, bus.pull.map(u8::from), is_declared) {
            ("pad", None, _) => String::new(),
            ("pad", Some(level), _) => format!("assign (weak0, weak1) pad = 1'b{level};"),
            (_, None, _) => format!("tri {net};"),
            (_, Some(level), true) => format!("tri{level} {net};"),
            (_, Some(0), false) => format!("wire {net}; pulldown ({net});"),
            (_, Some(_), false) => format!("wire {net}; pullup ({net});"),
        });
        let mut drivers = bus.drivers.clone();
        self.rng.shuffle(&mut drivers);
        for driver in drivers {
            let [value, enable] = driver.map(|signal| self.name(signal));
            // Two plain drivers of one net are an error, and a literal enable would make them plain.
            let enable = self.wire(&enable);
            let line = match self.rng.u32(..4) {
                0 => format!("bufif1 ({net}, {value}, {enable});"),
                1 => format!("notif0 ({net}, ~{value}, ~{enable});"),
                2 => format!("TRI {} (.A({value}), .E({enable}), .Y({net}));", self.fresh()),
                _ => format!("assign {net} = {enable} ? {} : 1'bz;", self.buffered(&value)),
            };
            self.line(&line);
        }
    }
}

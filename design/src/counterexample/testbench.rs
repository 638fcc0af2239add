//! A Verilog testbench that applies a counterexample to the revised design, and compares what
//! comes out with the gold design's values.
//!
//! Only one design is instantiated, since both usually have the same module name. A design that is
//! not Verilog is written into the testbench as gates.

use crate::miter::Point;
use crate::replay::Replay;
use crate::{Design, Miter, OutputKind, Probe, VerilogPort, verilog_identifier};
use std::ops::Range;

use fastlec_core::xag::Lit;

struct Bench<'a> {
    miter: &'a Miter,
    replay: &'a Replay<1>,
    /// The revised design or the lone miter, and its side.
    design: &'a Design,
    side: usize,
    failing: Vec<(usize, &'a Point)>,
    lines: Vec<String>,
}

pub(super) fn write(miter: &Miter, replay: &Replay<1>) -> Vec<String> {
    let side = miter.sides.len() - 1;
    let design = &miter.sides[side].design;
    let failing =
        miter.points.iter().enumerate().filter(|(_, point)| replay.fails(point)).collect();
    let mut bench = Bench { miter, replay, design, side, failing, lines: Vec::new() };
    match (&design.interface, design.verilog_ports()) {
        (Some(interface), Some(ports)) if bench.can_use_source() => {
            bench.around_source(&interface.module, ports)
        }
        _ => bench.around_gates(),
    }
    bench.push("    if (mismatches == 0) $display(\"No difference on this input.\");");
    bench.push("    $finish;\n  end\nendmodule");
    bench.lines
}

/// Text that is safe inside a string or a comment, whatever a name holds.
pub(super) fn quoted(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('%', "%%")
        .replace(char::is_control, " ")
}

impl<'a> Bench<'a> {
    fn push(&mut self, line: impl Into<String>) {
        self.lines.push(line.into());
    }

    fn bit(&self, lit: Lit) -> u8 {
        self.replay.value(self.side, lit).into()
    }

    fn probes(&self) -> impl Iterator<Item = &'a Probe> + use<'a> {
        self.design.registers.iter().flat_map(|register| &register.probes)
    }

    /// The input whose edge loads the register of a next-state point, and whether it is a fall.
    fn clock_pin(&self, point: &Point) -> Option<(usize, bool)> {
        let register = self
            .design
            .registers
            .get(point.positions[1])
            .filter(|_| point.kind == OutputKind::NextState)?;
        let clock =
            register.clock.filter(|_| !register.timing.is_level && !register.probes.is_empty())?;
        Some((self.design.port_input(clock.bit)?, clock.bit.is_complemented()))
    }

    /// Whether the mismatch can be seen from the ports and the registers' nets.
    fn can_use_source(&self) -> bool {
        let is_visible = |(_, point): &(usize, &Point)| {
            point.kind == OutputKind::Output || self.clock_pin(point).is_some()
        };
        self.design.boxes.is_empty() && self.failing.iter().any(is_visible)
    }

    fn open(&mut self, files: &str) {
        self.push(format!(
            "// A counterexample for {}, found by FastLEC.",
            quoted(&self.design.source)
        ));
        self.push(format!(
            "// Run it with: iverilog -g2012 -o testbench THIS_FILE{files} && vvp testbench"
        ));
        self.push("module fastlec_testbench;\n  integer mismatches = 0;");
    }

    /// The gold design's value at a point, or for a lone miter, 0.
    fn expected(&self, point: &Point) -> char {
        self.replay.digit(1 - self.side, point.values[1 - self.side])
    }

    fn compare(&mut self, position: usize, expression: &str, expected: char) {
        let kind = self.miter.points[position].kind;
        let prefix = if kind == OutputKind::Output { "" } else { "register " };
        let name = quoted(&self.miter.output_name(position));
        self.push(format!("    if ({expression} !== 1'b{expected}) begin"));
        self.push(format!("      $display(\"MISMATCH on {prefix}{name}: expected {expected}, got %b\", {expression});"));
        self.push("      mismatches = mismatches + 1;\n    end");
    }

    fn around_source(&mut self, module: &str, ports: &[VerilogPort]) {
        self.open(&format!(" {} [CELL_MODELS.v]", quoted(&self.design.source)));
        let [inputs, outputs] =
            [self.design.inputs.len(), self.design.outputs.len()].map(|count| count.max(1) - 1);
        self.push(format!("  reg [{inputs}:0] inputs;\n  wire [{outputs}:0] outputs;"));
        let (mut connections, mut values) = (Vec::new(), Vec::new());
        for port in ports {
            let slice =
                |bus, bits: &Range<usize>| format!("{bus}[{}:{}]", bits.end.max(1) - 1, bits.start);
            let (input, output) = (slice("inputs", &port.inputs), slice("outputs", &port.outputs));
            let net = if port.outputs.is_empty() { &input } else { &output };
            connections.push(format!("    .{}({net})", verilog_identifier(&port.name)));
            if port.inputs.is_empty() {
                continue;
            }
            let bit = |at: usize| self.bit(self.design.xag.input(at)).to_string();
            let bits: String = port.inputs.clone().rev().map(bit).collect();
            values.push(format!("    {input} = {}'b{bits}; // {}", bits.len(), quoted(&port.name)));
            // A pad that is to show the mismatch is left alone, so that a z on it can be seen.
            for (input, output) in port.inputs.clone().zip(port.outputs.clone()) {
                let shows = |(_, point): &(usize, &Point)| {
                    point.kind == OutputKind::Output && point.positions[self.side] == output
                };
                if !self.failing.iter().any(shows) {
                    self.push(format!(
                        "  assign (pull0, pull1) outputs[{output}] = inputs[{input}];"
                    ));
                }
            }
        }
        self.push(format!(
            "  {} dut (\n{}\n  );",
            verilog_identifier(module),
            connections.join(",\n")
        ));
        self.push("  task load_state;\n    begin");
        for probe in self.probes() {
            let verb = if probe.is_variable { "" } else { "force " };
            self.push(format!("      {verb}dut.{} = 1'b{};", probe.path, self.bit(probe.value)));
        }
        self.push("    end\n  endtask\n  initial begin");
        self.lines.extend(values);
        self.push("    #100 load_state;\n    #100;");
        for (position, point) in self.failing.clone() {
            if point.kind == OutputKind::Output {
                let output = format!("outputs[{}]", point.positions[self.side]);
                self.compare(position, &output, self.expected(point));
            }
        }
        self.clock_once();
    }

    /// Gives the clock of the first failing register one edge, and looks at what was loaded.
    fn clock_once(&mut self) {
        let Some(pin @ (input, falls)) =
            self.failing.iter().find_map(|(_, point)| self.clock_pin(point))
        else {
            return;
        };
        self.push(format!("    inputs[{input}] = 1'b{};\n    #100 load_state;", u8::from(falls)));
        self.push(format!("    #100 inputs[{input}] = 1'b{};\n    #100;", u8::from(!falls)));
        for probe in self.probes().filter(|probe| !probe.is_variable) {
            self.push(format!("    release dut.{};", probe.path));
        }
        self.push("    #100;");
        for (position, point) in self.failing.clone() {
            if self.clock_pin(point) == Some(pin) {
                let register = &self.design.registers[point.positions[1]];
                let probe = &register.probes[0];
                let is_inverted = probe.is_complement ^ (point.values[1].bit != register.next.bit);
                let expected = self.replay.digit(0, point.values[0] ^ is_inverted);
                self.compare(position, &format!("dut.{}", probe.path), expected);
            }
        }
    }

    fn around_gates(&mut self) {
        self.open("");
        let xag = &self.design.xag;
        let reached = xag.reached_from(
            self.failing.iter().flat_map(|(_, point)| point.values[self.side].rails()),
        );
        let spell = |lit: Lit| {
            format!("{}n{}", if lit.is_complemented() { "~" } else { "" }, lit.node().index())
        };
        self.push("  wire n0 = 1'b0;");
        for (position, input) in xag.inputs().enumerate() {
            let name = quoted(&self.design.input_name(position));
            self.push(format!("  reg {} = 1'b{}; // {name}", spell(input), self.bit(input)));
        }
        for gate in xag.gates().filter(|gate| reached[gate.index()]) {
            let ([a, b], operator) =
                (xag.fanins(gate).map(spell), if xag.is_xor(gate) { '^' } else { '&' });
            self.push(format!("  wire {} = {a} {operator} {b};", spell(gate.lit())));
        }
        self.push("  initial begin\n    #100;");
        for (position, point) in self.failing.clone() {
            let value = point.values[self.side];
            let [bit, unknown, floating] = value.rails().map(spell);
            let expression = match value.unknown {
                Lit::FALSE => bit,
                _ => format!("({floating} ? 1'bz : {unknown} ? 1'bx : {bit})"),
            };
            self.compare(position, &expression, self.expected(point));
        }
    }
}

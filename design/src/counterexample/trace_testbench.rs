//! A Verilog testbench that runs the revised design through a trace, and compares its outputs at
//! the end with the gold design's values.

use fastlec_core::xag::Lit;

use super::testbench::quoted;
use crate::buses::digit;
use crate::sequential::trace::{PHASES, Run, Stimulus};
use crate::{Design, Miter, Value, VerilogPort, verilog_identifier};

/// Long enough for a cell model's own delays.
const SETTLE: &str = "#100";

pub(super) fn write(miter: &Miter, stimulus: &Stimulus, run: &Run) -> Vec<String> {
    let design = &miter.sides[1].design;
    let source = design.module().zip(design.verilog_ports()).filter(|_| design.boxes.is_empty());
    let files =
        source.map_or(String::new(), |_| format!(" {} [CELL_MODELS.v]", quoted(&design.source)));
    let [inputs, outputs] =
        [design.inputs.len(), design.outputs.len()].map(|count| count.max(1) - 1);
    let mut lines = vec![
        format!(
            "// A trace of {} cycles for {}, found by FastLEC.",
            stimulus.cycles.len(),
            quoted(&design.source)
        ),
        format!("// Run it with: iverilog -g2012 -o testbench THIS_FILE{files} && vvp testbench"),
        format!(
            "module fastlec_testbench;\n  integer mismatches = 0;\n  reg [{inputs}:0] inputs;\n  wire [{outputs}:0] outputs;"
        ),
    ];
    // The difference shows whatever an unknown register holds, but a simulator needs a value.
    let power_up = |index: usize| stimulus.power_up[1][index].unwrap_or(false);
    let failing = || run.failure.iter().flat_map(|failure| &failure.outputs);
    match source {
        Some((module, ports)) => {
            let shown: Vec<usize> = failing().map(|&at| miter.points[at].positions[1]).collect();
            lines.extend(instance(module, ports, &shown));
        }
        None => lines.extend(gates(design, power_up)),
    }
    lines.push("  initial begin".to_owned());
    let probes = || {
        design
            .registers
            .iter()
            .enumerate()
            .flat_map(|(index, own)| own.probes.iter().map(move |probe| (index, probe)))
    };
    let probes = || probes().filter(|_| source.is_some());
    for moment in 0..run.outputs.len() {
        let ports = &stimulus.cycles[moment / PHASES];
        let level = |port: &Lit| {
            let own = port.node().index().checked_sub(1);
            own.is_some_and(|own| ports[own] && (!run.ports[own].1 || moment % PHASES == 1))
                ^ port.is_complemented()
        };
        let bits: String = run.port_of[1].iter().rev().map(|port| digit(level(port))).collect();
        let tick = if source.is_none() {
            format!(" tick = {};", u8::from(moment % PHASES == 1))
        } else {
            String::new()
        };
        lines.push(format!("    inputs = {}'b0{bits};{tick} {SETTLE};", bits.len() + 1));
        // A cell's state cannot be set from outside, so its output is held until it first loads.
        for (index, probe) in probes() {
            let (path, value) = (&probe.path, u8::from(power_up(index) ^ probe.is_complement));
            match (moment, run.first_loads[index], probe.is_variable) {
                (0, Some(0), _) => {}
                (0, _, true) => lines.push(format!("    dut.{path} = 1'b{value};")),
                (0, _, false) => lines.push(format!("    force dut.{path} = 1'b{value};")),
                (_, first, false) if first == Some(moment) => {
                    lines.push(format!("    release dut.{path};"))
                }
                _ => {}
            }
        }
        lines.push(format!("    {SETTLE};"));
    }
    for &at in failing() {
        let (name, output) = (quoted(&miter.output_name(at)), miter.points[at].positions[1]);
        let expected = run.outputs[run.outputs.len() - 1][0][at];
        lines.push(format!("    if (outputs[{output}] !== 1'b{expected}) begin"));
        lines.push(format!("      $display(\"MISMATCH on {name}: expected {expected}, got %b\", outputs[{output}]);"));
        lines.push("      mismatches = mismatches + 1;\n    end".to_owned());
    }
    lines.push("    if (mismatches == 0) $display(\"No difference on this input.\");\n    $finish;\n  end\nendmodule".to_owned());
    lines
}

/// The design itself. A pad among the `shown` outputs is left alone, so that a z on it can be seen.
fn instance(module: &str, ports: &[VerilogPort], shown: &[usize]) -> Vec<String> {
    let (mut lines, mut connections) = (Vec::new(), Vec::new());
    for port in ports {
        let (bus, bits) = if port.outputs.is_empty() {
            ("inputs", &port.inputs)
        } else {
            ("outputs", &port.outputs)
        };
        connections.push(format!(
            "    .{}({bus}[{}:{}])",
            verilog_identifier(&port.name),
            bits.end - 1,
            bits.start
        ));
        for (input, output) in port
            .inputs
            .clone()
            .zip(port.outputs.clone())
            .filter(|(_, output)| !shown.contains(output))
        {
            lines.push(format!("  assign (pull0, pull1) outputs[{output}] = inputs[{input}];"));
        }
    }
    lines.push(format!(
        "  {} dut (\n{}\n  );",
        verilog_identifier(module),
        connections.join(",\n")
    ));
    lines
}

/// The design as gates and registers, for one that is not Verilog or has black boxes.
fn gates(design: &Design, power_up: impl Fn(usize) -> bool) -> Vec<String> {
    let spell = |lit: Lit| {
        format!("{}n{}", if lit.is_complemented() { "~" } else { "" }, lit.node().index())
    };
    let value = |value: Value| {
        let [bit, unknown, floating] = value.rails().map(spell);
        if value.unknown == Lit::FALSE {
            bit
        } else {
            format!("{floating} ? 1'bz : {unknown} ? 1'bx : {bit}")
        }
    };
    let (xag, mut lines) = (&design.xag, vec!["  reg tick;\n  wire n0 = 1'b0;".to_owned()]);
    lines.extend(
        (0..design.inputs.len())
            .map(|at| format!("  wire {} = inputs[{at}];", spell(xag.input(at)))),
    );
    for index in 0..design.registers.len() {
        let (state, name) = (spell(design.state(index)), quoted(&design.register_name(index)));
        lines.push(format!("  reg {state} = 1'b{}; // {name}", u8::from(power_up(index))));
    }
    let reached = xag.reached_from(design.roots());
    for gate in xag.gates().filter(|gate| reached[gate.index()]) {
        let ([a, b], operator) =
            (xag.fanins(gate).map(spell), if xag.is_xor(gate) { '^' } else { '&' });
        lines.push(format!("  wire {} = {a} {operator} {b};", spell(gate.lit())));
    }
    for (index, register) in design.registers.iter().enumerate() {
        let state = spell(design.state(index));
        if !register.timing.is_level {
            // At time 0 the clock only leaves x.
            let clock = register.clock.map_or("tick".to_owned(), |clock| spell(clock.bit));
            lines.push(format!(
                "  always @(posedge {clock}) if ($time > 0) {state} <= {};",
                value(register.next)
            ));
        }
        if register.forced != Value::ZERO {
            lines.push(format!(
                "  always @* #1 if ({}) {state} <= {};",
                spell(register.forced.bit),
                value(register.forced_to)
            ));
        }
    }
    let outputs = design.outputs.iter().enumerate();
    lines.extend(
        outputs.map(|(at, output)| format!("  assign outputs[{at}] = {};", value(output.value))),
    );
    lines
}

//! Writing a design as AIGER. An XOR becomes the three ANDs that the reader recovers it from.

use crate::{Design, Reset};
use fastlec_core::xag::Lit;

/// The design as binary AIGER. The format has no place for don't-cares or clocks.
pub fn write_aig(design: &Design) -> Vec<u8> {
    write(design, true)
}

/// The design as ASCII AIGER. The format has no place for don't-cares or clocks.
pub fn write_aag(design: &Design) -> Vec<u8> {
    write(design, false)
}

/// The design's logic in ANDs alone, numbered as AIGER does.
struct AndGraph {
    literals: Vec<usize>,
    first_gate: usize,
    gates: Vec<[usize; 2]>,
}

impl AndGraph {
    fn new(design: &Design) -> AndGraph {
        let xag = &design.xag;
        let literals = xag.nodes().map(|node| node.lit().code()).collect();
        let mut graph = AndGraph { literals, first_gate: xag.num_inputs() + 1, gates: Vec::new() };
        let reached = xag.reached_from(design.roots());
        for gate in xag.gates().filter(|gate| reached[gate.index()]) {
            let [a, b] = xag.fanins(gate).map(|fanin| graph.literal(fanin));
            graph.literals[gate.index()] = if xag.is_xor(gate) {
                let (both, neither) = (graph.and(a, b), graph.and(a ^ 1, b ^ 1));
                graph.and(both ^ 1, neither ^ 1)
            } else {
                graph.and(a, b)
            };
        }
        graph
    }

    fn and(&mut self, a: usize, b: usize) -> usize {
        self.gates.push([a.max(b), a.min(b)]);
        2 * (self.first_gate + self.gates.len() - 1)
    }

    fn literal(&self, lit: Lit) -> usize {
        self.literals[lit.node().index()] ^ usize::from(lit.is_complemented())
    }
}

fn write(design: &Design, is_binary: bool) -> Vec<u8> {
    let graph = AndGraph::new(design);
    let (inputs, gates) = (design.inputs.len(), graph.gates.len());
    let mut out = Vec::from(if is_binary { "aig " } else { "aag " });
    let variables = graph.first_gate - 1 + gates;
    let mut header = vec![variables, inputs, design.registers.len(), design.outputs.len(), gates];
    if !design.constraints.is_empty() {
        header.extend([0, design.constraints.len()]);
    }
    push_row(&mut out, &header);
    for input in 1..=if is_binary { 0 } else { inputs } {
        push_row(&mut out, &[2 * input]);
    }
    for (index, register) in design.registers.iter().enumerate() {
        let own = 2 * (inputs + index + 1);
        let mut row = vec![own, graph.literal(register.next.bit)];
        match register.reset {
            Reset::Value(false) => {}
            Reset::Value(true) => row.push(1),
            Reset::Free | Reset::Unstated => row.push(own),
        }
        push_row(&mut out, &row[usize::from(is_binary)..]);
    }
    for lit in design.outputs().chain(design.constraints.iter().copied()) {
        push_row(&mut out, &[graph.literal(lit)]);
    }
    for (index, &[high, low]) in graph.gates.iter().enumerate() {
        let own = 2 * (graph.first_gate + index);
        if is_binary {
            push_packed(&mut out, own - high);
            push_packed(&mut out, high - low);
        } else {
            push_row(&mut out, &[own, high, low]);
        }
    }
    push_symbols(&mut out, 'i', design.inputs.iter());
    push_symbols(&mut out, 'l', design.registers.iter().map(|register| &register.name));
    push_symbols(&mut out, 'o', design.outputs.iter().map(|output| &output.name));
    out
}

fn push_row(out: &mut Vec<u8>, numbers: &[usize]) {
    let words: Vec<String> = numbers.iter().map(usize::to_string).collect();
    out.extend(words.join(" ").bytes().chain([b'\n']));
}

fn push_packed(out: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

fn push_symbols<'a>(
    out: &mut Vec<u8>,
    kind: char,
    names: impl Iterator<Item = &'a Option<String>>,
) {
    for (index, name) in names.enumerate() {
        if let Some(name) = name {
            out.extend(format!("{kind}{index} {}\n", name.replace('\n', " ")).bytes());
        }
    }
}

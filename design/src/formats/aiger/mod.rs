//! AIGER 1.9, binary and ASCII (Biere, Heljanko and Wieringa, "AIGER 1.9 and Beyond").

mod gates;
mod header;
mod scanner;
mod symbols;
mod write;

pub use write::{write_aag, write_aig};

use crate::{Design, Error, Output, Register, Reset};
use fastlec_core::xag::Lit;
use gates::{Graph, Use};
use header::Header;
use scanner::Scanner;

pub(super) fn read(bytes: &[u8]) -> Result<Design, Error> {
    let mut scanner = Scanner::new(bytes);
    let header = Header::read(&mut scanner)?;
    let mut graph = Graph::new(&header);
    for _ in 0..if header.is_binary { 0 } else { header.inputs } {
        graph.define(scanner.row("an input", 1..=1)?[0])?;
    }
    let mut latches = Vec::new();
    for index in 0..header.latches {
        latches.push(read_latch(&mut scanner, &header, &mut graph, index)?);
    }
    let mut section = |count, what| -> Result<Vec<Use>, Error> {
        (0..count).map(|_| Ok(scanner.row(what, 1..=1)?[0])).collect()
    };
    let mut outputs = section(header.outputs, "an output")?;
    outputs.extend(section(header.bad_states, "a bad state")?);
    let constraints = section(header.constraints, "a constraint")?;
    graph.read_gates(&mut scanner)?;

    let (outputs, output_wires) = graph.resolve_all(&outputs)?;
    let (constraints, _) = graph.resolve_all(&constraints)?;
    let registers = latches.into_iter().map(|(next, reset)| {
        let (next, wire) = graph.resolve(next)?;
        Ok((Register::new(next, reset), [wire, Lit::FALSE, Lit::FALSE]))
    });
    let (registers, register_wires) = registers.collect::<Result<_, Error>>()?;
    let mut design = graph.into_design();
    design.signals.wiring.outputs = output_wires;
    design.signals.wiring.registers = register_wires;
    design.inputs.truncate(header.inputs);
    design.outputs = outputs.into_iter().map(|value| Output::new(None, value)).collect();
    design.registers = registers;
    design.constraints = constraints;
    (design.is_aiger, design.bad_states) = (true, header.bad_states);
    symbols::read(&mut scanner, &header, &mut design)?;
    Ok(design)
}

fn read_latch(
    scanner: &mut Scanner<'_>,
    header: &Header,
    graph: &mut Graph<'_>,
    index: usize,
) -> Result<(Use, Reset), Error> {
    let mut row = scanner.row("a latch", if header.is_binary { 1..=2 } else { 2..=3 })?;
    let own = if header.is_binary {
        2 * (header.inputs + index + 1) as u64
    } else {
        let own = row.remove(0);
        graph.define(own)?;
        own.literal
    };
    let reset = match row.get(1).map_or(0, |reset| reset.literal) {
        value @ (0 | 1) => Reset::Value(value == 1),
        value if value == own => Reset::Free,
        value => {
            let message = format!("latch {own} resets to {value}, but only 0, 1 or {own} is legal");
            return Err(Error::at(row[0].line, message));
        }
    };
    Ok((row[0], reset))
}

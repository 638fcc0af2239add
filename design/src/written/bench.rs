//! BENCH as written: each line is one gate.

use super::builder::{Builder, ByName};
use super::{Kind, ONE, ZERO};
use crate::Error;

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<(), Error> {
    let mut nets = ByName::default();
    let (mut words, mut is_open) = (Vec::new(), false);
    for (line, number) in text.split('\n').zip(1..) {
        let code = line.split('#').next().unwrap_or("").trim_ascii();
        if !is_open {
            builder.line = number;
        }
        // An equals sign becomes an empty word, which no name can be.
        for (index, side) in code.split('=').enumerate() {
            words.extend((index > 0).then_some(""));
            words.extend(
                side.split([' ', '\t', ',', '(', ')', ';']).filter(|word| !word.is_empty()),
            );
        }
        is_open = code.ends_with([',', '(']);
        if !is_open {
            statement(&std::mem::take(&mut words), &mut nets, builder)?;
        }
    }
    Ok(())
}

fn statement<'a>(
    words: &[&'a str],
    nets: &mut ByName<'a>,
    builder: &mut Builder,
) -> Result<(), Error> {
    let (target, head, operands) = match words {
        [] => return Ok(()),
        [target, "", head, operands @ ..] => (target, head.to_ascii_lowercase(), operands),
        [head, names @ ..] => {
            return nets.add_ports(names, head.eq_ignore_ascii_case("input"), builder);
        }
    };
    let mut inputs = nets.pins(operands, builder)?;
    let gate = Kind::of_gate(match &*head {
        "buff" => "buf",
        "inv" => "not",
        "nxor" => "xnor",
        other => other,
    });
    let value = match (&*head, gate, inputs.len()) {
        (_, Some(kind), 1..) => builder.cell(kind, inputs, 1)?,
        ("mux", _, 3) => builder.cell(Kind::Mux, inputs, 1)?,
        ("gnd", _, 0) => vec![ZERO],
        ("vdd" | "vcc", _, 0) => vec![ONE],
        ("dff" | "dff0" | "dff1", _, 1) => {
            inputs.push(nets.implicit_clock(builder)?);
            let state = builder.cell(Kind::Register, inputs, 1)?;
            builder.ones.extend(state.iter().filter(|_| head == "dff1"));
            state
        }
        _ => return builder.refuse("this kind of gate"),
    };
    let target = nets.wire(target, builder)?;
    builder.drive(&target.bits, &value)
}

//! BLIF as written. A cover that is a standard gate becomes that gate, and any other a table.

use super::builder::{Builder, ByName};
use super::folding::gate_output;
use super::{Bits, Block, Kind, Net, OPPOSITES, UNKNOWN};
use crate::Error;
use crate::formats::blif::lines::Lines;

/// The words of a logical line, and where it starts.
type Line<'a> = (Vec<&'a str>, u32);

/// Covers of more inputs than this are not tried against the standard gates.
const WIDEST_GATE: usize = 8;

pub(super) fn read(text: &str, top: Option<&str>, builder: &mut Builder) -> Result<(), Error> {
    let (mut lines, mut all) = (Lines::new(text), Vec::new());
    while !lines.words.is_empty() {
        all.push((lines.words.clone(), lines.number));
        lines.advance();
    }
    let models: Vec<&[Line]> =
        all.chunk_by(|_, (words, _)| !words[0].eq_ignore_ascii_case(".model")).collect();
    let chosen = top.and_then(|name| find(&models, name)).or(models.first().copied());
    model(chosen.unwrap_or_default(), &models, builder)
}

fn find<'a>(models: &[&'a [Line<'a>]], name: &str) -> Option<&'a [Line<'a>]> {
    models.iter().copied().find(|model| model[0].0.get(1) == Some(&name))
}

fn model<'a>(
    lines: &'a [Line<'a>],
    models: &[&'a [Line<'a>]],
    builder: &mut Builder,
) -> Result<(), Error> {
    let mut nets = ByName::default();
    for statement in lines.chunk_by(|_, (words, _)| !words[0].starts_with('.')) {
        let (words, rows) = (&statement[0].0, &statement[1..]);
        builder.line = statement[0].1;
        builder.spend(statement.len())?;
        let (target, value) = match (&*words[0].to_ascii_lowercase(), &words[1..]) {
            (".names", [inputs @ .., output]) => {
                let inputs = nets.pins(inputs, builder)?;
                (output, cover(inputs, rows, builder)?)
            }
            (".latch", [data, output, rest @ ..]) => {
                let clock = match rest {
                    ["re" | "fe", clock, ..] if *clock != "NIL" => nets.wire(clock, builder)?.bits,
                    [] | [_] => nets.implicit_clock(builder)?,
                    _ => return builder.refuse("this kind of latch"),
                };
                let data = nets.wire(data, builder)?.bits;
                let state = builder.cell(Kind::Register, vec![data, clock], 1)?;
                builder.last_cell().is_falling = rest.first() == Some(&"fe");
                builder.ones.extend(state.iter().filter(|_| matches!(rest, ["1"] | [_, _, "1"])));
                (output, state)
            }
            (directive, arguments) => {
                match (directive, arguments) {
                    (".model", _) => builder.block.module = arguments.concat(),
                    (".inputs" | ".outputs", _) => {
                        nets.add_ports(arguments, directive == ".inputs", builder)?
                    }
                    (".subckt", [name, pins @ ..]) => {
                        instance(name, pins, &mut nets, models, builder)?
                    }
                    (".end", _) => {}
                    _ => return builder.refuse("this directive"),
                }
                continue;
            }
        };
        let target = nets.wire(target, builder)?;
        builder.drive(&target.bits, &value)?;
    }
    Ok(())
}

fn cover(inputs: Vec<Bits>, rows: &[Line], builder: &mut Builder) -> Result<Bits, Error> {
    let (count, rows) =
        (inputs.len(), Vec::from_iter(rows.iter().map(|(words, _)| words.concat())));
    if rows.iter().any(|row| row.len() != count + 1 || !row.is_ascii()) {
        return builder.refuse("a table with a row of another length");
    }
    let lists_zeros = rows.first().is_some_and(|row| row.ends_with('0'));
    let value = |pattern: usize| {
        let fits = |(bit, symbol)| symbol == b'-' || (symbol == b'1') == (pattern >> bit & 1 == 1);
        lists_zeros ^ rows.iter().any(|row| row.bytes().take(count).enumerate().all(fits))
    };
    if count == 0 {
        return Ok(vec![Net::from(value(0))]);
    }
    let is_like = |&kind: &Kind| {
        (kind.uninverted() == Kind::Buf) == (count == 1)
            && count <= WIDEST_GATE
            && (0..1usize << count).all(|pattern| {
                value(pattern) == gate_output(kind, pattern.count_ones() as usize, count)
            })
    };
    let gate = OPPOSITES.iter().flat_map(|&(plain, inverted)| [plain, inverted]).find(is_like);
    let output = builder.cell(gate.unwrap_or(Kind::Table), inputs, 1)?;
    builder.last_cell().rows =
        rows.iter().map(|row| format!("{} {}", &row[..count], &row[count..])).collect();
    Ok(output)
}

fn instance<'a>(
    name: &str,
    pins: &[&'a str],
    nets: &mut ByName<'a>,
    models: &[&'a [Line<'a>]],
    builder: &mut Builder,
) -> Result<(), Error> {
    let Some(lines) = find(models, name) else { return builder.refuse("a library's cell") };
    let (outer, line) = (std::mem::take(&mut builder.block), builder.line);
    builder.descend()?;
    model(lines, models, builder)?;
    builder.ascend();
    let inside: Block = std::mem::replace(&mut builder.block, outer);
    builder.line = line;
    let mut connected = Vec::new();
    for port in inside.inputs.iter().chain(&inside.outputs) {
        let actual = pins.iter().find_map(|pin| pin.strip_prefix(&port.name)?.strip_prefix('='));
        connected
            .push(actual.map(|net| nets.wire(net, builder)).transpose()?.map(|wire| wire.bits));
    }
    let targets = connected.split_off(inside.inputs.len());
    let inputs = connected.into_iter().map(|bits| bits.unwrap_or(vec![UNKNOWN])).collect();
    for (target, output) in targets.into_iter().zip(builder.instance("", inside, inputs)?) {
        builder.drive(&target.unwrap_or_default(), &output)?;
    }
    Ok(())
}

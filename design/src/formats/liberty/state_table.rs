//! Liberty's `statetable`, in which libraries describe clock gates and unusual storage.

use super::pins::{Pin, Scope};
use super::syntax::Group;
use crate::formats::text::excerpt;
use crate::netlist::{Moves, Next, Row, Wire};
use crate::{Error, Reset};

/// A row's words: for the inputs, for the nodes as they are, and for the nodes as they will be.
type Words<'a> = [Vec<&'a str>; 3];

pub(super) fn add(group: &Group<'_>, pins: &[Pin<'_>], scope: &mut Scope) -> Result<(), Error> {
    let names = |at: usize| -> Vec<&str> {
        group.arguments.get(at).map_or(Vec::new(), |names| names.split_whitespace().collect())
    };
    let (inputs, nodes) = (names(0), names(1));
    if pins.iter().any(|pin| pin.attribute("input_map").is_some()) {
        return Err(Error::invalid("its statetable has an input_map, which is not supported"));
    }
    let rows = parse(group.attribute("table").unwrap_or_default(), inputs.len(), nodes.len())?;
    // An output pin may have the name of a node, and a function of its own on top.
    let nets: Vec<_> = nodes.iter().map(|_| scope.module.net(Default::default(), 0)).collect();
    let inputs: Vec<Wire> = inputs.iter().filter_map(|name| scope.wire(name, 0)).collect();
    for (node, &net) in nets.iter().enumerate() {
        let is_opposite = |&other: &usize| {
            rows.iter().all(|[_, _, next]| {
                matches!(
                    (next[other], next[node]),
                    ("L", "H") | ("H", "L") | ("N", "N") | ("X", "X")
                )
            })
        };
        let value = match (0..node).find(is_opposite) {
            Some(other) => !nets[other].wire(),
            None => {
                let is_read =
                    |&other: &usize| other != node && rows.iter().any(|row| row[1][other] != "-");
                let others: Vec<usize> = (0..nets.len()).filter(is_read).collect();
                let rows: Option<Vec<Row>> =
                    rows.iter().map(|row| of_node(row, node, &others)).collect();
                let rows =
                    rows.ok_or_else(|| Error::invalid("its statetable has an unknown symbol"))?;
                let mut wires = inputs.clone();
                wires.extend(others.iter().map(|&other| nets[other].wire()));
                scope.module.state_table(&rows, &wires, Reset::Unstated).map_err(Error::invalid)?
            }
        };
        scope.module.drive(net, value, 0)?;
        let shows_it = |pin: &&Pin<'_>| {
            pin.attribute("internal_node") == Some(nodes[node])
                && ["function", "state_function"].iter().all(|name| pin.attribute(name).is_none())
        };
        for pin in pins.iter().filter(shows_it) {
            scope.module.drive(pin.net, value, 0)?;
        }
        if pins.iter().all(|pin| pin.name != nodes[node]) {
            let named = scope.declare(nodes[node], 1)[0];
            scope.module.drive(named, value, 0)?;
        }
    }
    Ok(())
}

/// The rows, with each that has `L/H` or `H/L` written out as two.
fn parse(table: &str, inputs: usize, nodes: usize) -> Result<Vec<Words<'_>>, Error> {
    let is_gap = |character: char| character.is_whitespace() || character == '\\';
    let mut rows = Vec::new();
    for text in table.split(',').filter(|text| !text.chars().all(is_gap)) {
        for half in 0..if text.contains('/') { 2 } else { 1 } {
            let words = |part| {
                let words = str::split(part, is_gap).filter(|word| !word.is_empty());
                words.map(|word| word.split('/').nth(half).unwrap_or(word)).collect()
            };
            let parts: Vec<Vec<&str>> = text.split(':').map(words).collect();
            let row = Words::try_from(parts).ok();
            let fits = |row: &Words<'_>| row.each_ref().map(Vec::len) == [inputs, nodes, nodes];
            rows.push(row.filter(fits).ok_or_else(|| {
                Error::invalid(format!(
                    "its statetable row `{}` is malformed",
                    excerpt(text.trim())
                ))
            })?);
        }
    }
    Ok(rows)
}

/// What a row says about one node, for which `others` are further inputs.
fn of_node([inputs, now, next]: &Words<'_>, node: usize, others: &[usize]) -> Option<Row> {
    let moves = |word: &str| {
        let allows: fn(bool, bool) -> bool = match word {
            "L" => |_, after| !after,
            "H" => |_, after| after,
            "-" => |_, _| true,
            "R" => |before, after| !before && after,
            "F" => |before, after| before && !after,
            "~R" => |before, after| before || !after,
            "~F" => |before, after| !before || after,
            _ => return None,
        };
        Some(Moves::such_that(allows))
    };
    let words = inputs.iter().copied().chain(others.iter().map(|&other| now[other]));
    let (states, next) = match next[node] {
        // The row leaves this node to a later one.
        "-" => ([false; 2], Next::Hold),
        word => (
            [now[node] != "H", now[node] != "L"],
            match word {
                "L" | "H" => Next::Value(word == "H"),
                "N" => Next::Hold,
                "X" => Next::Unknown,
                _ => return None,
            },
        ),
    };
    Some(Row { inputs: words.map(moves).collect::<Option<_>>()?, states, next })
}

//! The flip-flops, latches and plain variables that `always` blocks assign.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::{Cell, Control, Kind, Register};
use super::graph::Graph;
use super::rules::{Process, Rule, Wires};
use super::syntax::Bit;
use crate::Error;

/// Adds a cell for each update. Which variables are latches is left to [`infer_latches`].
pub(super) fn add_cells(
    process: &Process<'_>,
    wires: &Wires<'_>,
    line: u32,
    cells: &mut Vec<Cell<'_>>,
) -> Result<(), Error> {
    let control = |rule: &Rule<'_>| {
        let [signal] = wires.signals(rule.signal)?;
        let is_high = matches!(rule.trigger, "high" | "posedge");
        Ok::<_, Error>(Control { bit: signal.first().copied().unwrap_or(Bit::X), is_high })
    };
    let (mut forcing, mut has_clock) = (Vec::new(), false);
    for rule in process.rules.iter().filter(|rule| !rule.updates.is_empty()) {
        let updates = rule.updates.iter().map(|update| wires.signals::<2>(update));
        let updates: Vec<[Vec<Bit>; 2]> = updates.collect::<Result<_, _>>()?;
        match rule.trigger {
            "high" | "low" if !has_clock => {
                let pairs =
                    updates.into_iter().flat_map(|[target, value]| target.into_iter().zip(value));
                forcing.push((control(rule)?, pairs.collect::<FxHashMap<Bit, Bit>>()));
            }
            "always" => {
                cells.extend(updates.into_iter().map(|[target, value]| {
                    Cell::new("", line, Kind::Variable, vec![value], target)
                }))
            }
            "posedge" | "negedge" | "global" if !has_clock => {
                has_clock = true;
                let clock = (rule.trigger != "global").then(|| control(rule)).transpose()?;
                for [target, data] in updates {
                    let forced = |(control, values): &(Control, FxHashMap<Bit, Bit>)| {
                        target
                            .iter()
                            .map(|bit| (*control, *values.get(bit).unwrap_or(bit)))
                            .collect()
                    };
                    let asynchronous = forcing.iter().map(forced).collect();
                    let register = Register { data, clock, asynchronous, ..Register::default() };
                    cells.push(Cell::register("", line, register, target));
                }
            }
            _ => return Err(unclear_clock(line)),
        }
    }
    if !forcing.is_empty() && !has_clock {
        return Err(unclear_clock(line));
    }
    Ok(())
}

fn unclear_clock(line: u32) -> Error {
    Error::at(line, "this `always` block has more than one clock edge").with_help(
        "test each asynchronous set or reset in the block's outermost `if` and `else if`",
    )
}

/// Splits off, as latches, the bits of variables that some path of multiplexers leaves as they were.
pub(super) fn infer_latches(graph: &mut Graph<'_>) {
    let muxes = graph.cells.iter().filter(|cell| matches!(cell.kind, Kind::Mux));
    let branches: FxHashSet<Bit> =
        muxes.flat_map(|cell| cell.inputs[..2].iter().flatten()).copied().collect();
    let mut latches = Vec::new();
    for index in 0..graph.cells.len() {
        let cell = &graph.cells[index];
        if !matches!(cell.kind, Kind::Variable) {
            continue;
        }
        let pairs = cell.output.iter().copied().zip(cell.inputs[0].iter().copied());
        let (held, plain): (Vec<_>, Vec<_>) = pairs.partition(|&(own, value)| {
            own == value || branches.contains(&own) && !feedback(graph, value, own).is_empty()
        });
        if !held.is_empty() {
            let (output, values) = held.into_iter().unzip();
            latches.push(Cell::new("", cell.line, Kind::InferredLatch, vec![values], output));
            let cell = &mut graph.cells[index];
            (cell.output, cell.inputs[0]) = plain.into_iter().unzip();
        }
    }
    if !latches.is_empty() {
        graph.cells.append(&mut latches);
        graph.find_drivers();
    }
}

/// The bits on the paths of multiplexers from `own` to `value`, each after those that it reads.
pub(super) fn feedback(graph: &Graph<'_>, value: Bit, own: Bit) -> Vec<Bit> {
    let mut reaches = FxHashMap::from_iter([(own, true)]);
    let (mut path, mut stack) = (Vec::new(), vec![(value, false)]);
    while let Some((bit, is_done)) = stack.pop() {
        let sources: Vec<Bit> = match graph.driver(bit) {
            _ if !is_done && reaches.contains_key(&bit) => continue,
            Some((cell @ Cell { kind: Kind::Mux, .. }, place)) => cell.branches(place).collect(),
            Some((cell @ Cell { kind: Kind::Wire, .. }, place)) => vec![cell.inputs[0][place]],
            _ => continue,
        };
        if !is_done {
            reaches.insert(bit, false);
            stack.push((bit, true));
            stack.extend(sources.into_iter().map(|source| (source, false)));
        } else if sources.iter().any(|source| reaches.get(source) == Some(&true)) {
            reaches.insert(bit, true);
            path.push(bit);
        }
    }
    path
}

//! AIGER witnesses of one step: `1`, the failing output, the states, the inputs and a full stop.

use crate::formats::text::excerpt;
use crate::replay::Replay;
use crate::{Error, Miter, OutputKind};

pub(super) fn write(miter: &Miter, assignment: &[bool], replay: &Replay<1>) -> Vec<String> {
    let mut inputs: String =
        assignment.iter().map(|&value| if value { '1' } else { '0' }).collect();
    let states = inputs.drain(miter.states()).collect();
    vec!["1".to_owned(), property(miter, replay), states, inputs, ".".to_owned()]
}

/// The name of what fails. AIGER counts bad states apart from outputs, and only in a file without
/// any do the outputs count as bad states.
fn property(miter: &Miter, replay: &Replay<1>) -> String {
    let gold = &miter.sides[0].design;
    let mut failing = miter.points.iter().enumerate().filter(|(_, point)| replay.fails(point));
    let first_bad = gold.outputs.len() - gold.bad_states;
    let outputs = failing.clone().filter(|(_, point)| point.kind == OutputKind::Output);
    let bad = outputs.filter_map(|(_, point)| point.positions[0].checked_sub(first_bad)).min();
    let first = failing.next().map_or(0, |(position, _)| position);
    match bad {
        Some(bad) => format!("b{bad}"),
        None if gold.bad_states > 0 => format!("o{first}"),
        None => format!("b{first}"),
    }
}

/// `lines` has no blank ones. A bare row of inputs will do too.
pub(super) fn read(miter: &Miter, lines: &[(&str, u32)]) -> Result<Vec<bool>, Error> {
    let last_line = lines.last().map_or(1, |&(_, line)| line);
    let rows = match lines {
        [("1", _), (property, _), rows @ .., (".", _)] if property.starts_with(['b', 'o']) => rows,
        [("1", _), (property, _), ..] if property.starts_with(['b', 'o']) => {
            return Err(Error::at(
                last_line,
                "the witness does not end in `.`, so it is cut short",
            ));
        }
        [("0" | "2", line), (property, _), ..] if property.starts_with('b') => {
            return Err(Error::at(*line, "this witness says that no counterexample was found"));
        }
        rows => rows,
    };
    let states = miter.states();
    let inputs = miter.obligation().xag.num_inputs() - states.len();
    let mut rows = rows.iter();
    let mut row = |count: usize, what: &str| -> Result<Vec<bool>, Error> {
        let &(text, line) = if count == 0 { None } else { rows.next() }.unwrap_or(&("", 0));
        let line = if line == 0 { last_line } else { line };
        // AIGER's own simulator reads x as 0 too.
        if !text.bytes().all(|byte| matches!(byte, b'0' | b'1' | b'x' | b'X')) {
            return Err(Error::at(
                line,
                format!("expected a row of 0 and 1, found `{}`", excerpt(text)),
            ));
        }
        if text.len() != count {
            return Err(Error::at(line, format!("{} values for {count} {what}", text.len()))
                .with_help("give the files and options of the check that wrote it"));
        }
        Ok(text.bytes().map(|byte| byte == b'1').collect())
    };
    let state = row(states.len(), "registers")?;
    let mut assignment = row(inputs, "inputs")?;
    if let Some(&(_, line)) = rows.next() {
        return Err(Error::at(line, "the witness has several steps, but only one can be replayed"));
    }
    assignment.splice(states.start..states.start, state);
    Ok(assignment)
}

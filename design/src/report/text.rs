//! Reports as lines that start with `s` (the verdict), `v` (a value) or `c` (anything else).

use std::fmt::{self, Display, Formatter};

use super::{
    Counterexample, Difference, Formula, InputValue, Report, Simulation, Status, Trace, Verdict,
};
use crate::buses::fold_runs;
use crate::{OutputKind, Related, RelationKind};

/// The entries of one list. The JSON has them all.
const LISTED: usize = 16;

impl Display for Verdict {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Verdict::Equivalent => "Equivalent",
            Verdict::NotEquivalent => "Not Equivalent",
            Verdict::Unknown => "Unknown",
        })
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (status, word) in
            [(Status::Proved, "proved"), (Status::Differs, "differ"), (Status::Unknown, "unknown")]
        {
            let outputs: Vec<_> =
                self.outputs.iter().filter(|output| output.status == status).collect();
            let entries = outputs.chunk_by(|a, b| a.kind == b.kind).flat_map(|run| {
                let names = fold_runs(run.iter().map(|output| output.name.as_str()));
                names.into_iter().map(|name| title(&name, run[0].kind))
            });
            if !outputs.is_empty() {
                writeln!(
                    f,
                    "c {} of {} {word}: {}",
                    outputs.len(),
                    self.outputs.len(),
                    list(entries)
                )?;
            }
        }
        write_relation(f, &self.relation)?;
        if let Some(Counterexample { trace: Some(trace), differences, .. }) = &self.counterexample {
            write_trace(f, trace)?;
            write_outputs(f, differences)?;
        } else if let Some(counterexample) = &self.counterexample {
            if self.outputs.iter().any(|output| output.status == Status::Unknown) {
                writeln!(f, "c the check ends at a counterexample, unless --all-outputs is given")?;
            }
            write_inputs(f, &counterexample.inputs)?;
            write_outputs(f, &counterexample.differences)?;
            let output = &counterexample.output;
            match fold_runs(counterexample.inputs_that_matter.iter().map(String::as_str)) {
                none if none.is_empty() => {
                    writeln!(f, "c no input matters to {output}: it always fails")?
                }
                names => {
                    writeln!(f, "c inputs that matter to {output}: {}", list(names.into_iter()))?
                }
            }
        }
        for suspect in &self.suspects {
            let line = suspect.line.map_or(String::new(), |line| format!(":{line}"));
            let why = match suspect.explains_failures {
                true => "inverting it mends the failures",
                false => "it has no equivalent in the gold design",
            };
            writeln!(f, "c look at {} ({}{line}): {why}", suspect.name, suspect.file)?;
        }
        self.held_out.iter().try_for_each(|formula| writeln!(f, "c held out: {formula}"))?;
        self.assumptions
            .iter()
            .try_for_each(|assumption| writeln!(f, "c assumed: {assumption}"))?;
        self.profile.iter().try_for_each(|profile| write!(f, "{profile}"))?;
        self.reason.iter().try_for_each(|reason| writeln!(f, "c {reason}"))?;
        writeln!(f, "s {}.", self.verdict)
    }
}

impl Display for Simulation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_inputs(f, &self.inputs)?;
        write_outputs(f, &self.agreements)?;
        write_outputs(f, &self.differences)?;
        match (self.differences.is_empty(), self.meets_constraints) {
            (false, _) => writeln!(f, "s {}.", Verdict::NotEquivalent),
            (true, true) => writeln!(f, "c this input shows no difference"),
            (true, false) => writeln!(f, "c this input breaks a constraint, so it shows nothing"),
        }
    }
}

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{} ({file}:{line})", self.text),
            _ => f.write_str(&self.text),
        }
    }
}

impl Display for Related {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self.kind {
            RelationKind::Equal => "equal",
            RelationKind::Constant => "always 0",
            RelationKind::Function => "functions of the other design's registers",
            RelationKind::States => "one state machine",
            RelationKind::Unpaired => "in need of no partner",
        })?;
        let sides = [("gold", &self.gold), ("revised", &self.revised)]
            .into_iter()
            .filter(|(_, names)| !names.is_empty());
        sides.zip([':', ';']).try_for_each(|((side, names), mark)| {
            write!(
                f,
                "{mark} {side} {}",
                list(fold_runs(names.iter().map(String::as_str)).into_iter())
            )
        })
    }
}

/// Plain pairs are only counted. The JSON and the map have them all.
fn write_relation(f: &mut Formatter<'_>, relation: &[Related]) -> fmt::Result {
    let is_pair = |own: &&Related| {
        own.kind == RelationKind::Equal && own.gold.len() == 1 && own.revised.len() == 1
    };
    let (pairs, others): (Vec<&Related>, Vec<&Related>) = relation.iter().partition(is_pair);
    if !pairs.is_empty() {
        writeln!(f, "c related: {} pairs of registers are equal", pairs.len())?;
    }
    for kind in others.chunk_by(|a, b| a.kind == b.kind) {
        kind.iter().take(LISTED / 2).try_for_each(|related| writeln!(f, "c related: {related}"))?;
        if kind.len() > LISTED / 2 {
            writeln!(f, "c related: and {} more such groups", kind.len() - LISTED / 2)?;
        }
    }
    Ok(())
}

/// Each cycle's line has the inputs that change in it.
fn write_trace(f: &mut Formatter<'_>, trace: &Trace) -> fmt::Result {
    let setting = |input: &InputValue| format!("{} = {}", input.name, input.value);
    for (side, start) in [("gold", &trace.gold_start), ("revised", &trace.revised_start)] {
        if !start.is_empty() {
            writeln!(f, "c at power-up, {side}: {}", list(start.iter().map(setting)))?;
        }
    }
    let skipped = trace.cycles.len().saturating_sub(LISTED);
    if skipped > 0 {
        writeln!(f, "c the first {skipped} cycles are in the JSON and in what --cex saves")?;
    }
    for (cycle, inputs) in trace.cycles.iter().enumerate().skip(skipped) {
        let is_new = |&(at, input): &(usize, &InputValue)| {
            cycle == skipped || trace.cycles[cycle - 1][at].value != input.value
        };
        let changes = Vec::from_iter(
            inputs.iter().enumerate().filter(is_new).map(|(_, input)| setting(input)),
        );
        writeln!(
            f,
            "c cycle {}: {}",
            cycle + 1,
            if changes.is_empty() { "the same".to_owned() } else { changes.join(", ") }
        )?;
    }
    Ok(())
}

fn write_inputs(f: &mut Formatter<'_>, inputs: &[InputValue]) -> fmt::Result {
    inputs.iter().try_for_each(|input| writeln!(f, "v {} = {}", input.name, input.value))?;
    match inputs.iter().any(|input| input.is_register) {
        true => writeln!(f, "c registers are cut points, so this state may be unreachable"),
        false => Ok(()),
    }
}

fn write_outputs(f: &mut Formatter<'_>, outputs: &[Difference]) -> fmt::Result {
    for Difference { name, kind, gold, revised, .. } in outputs.iter().take(LISTED) {
        match revised {
            Some(revised) => {
                writeln!(f, "c {}: gold {gold}, revised {revised}", title(name, *kind))?
            }
            None => writeln!(f, "c {name} = {gold}")?,
        }
    }
    match outputs.len().saturating_sub(LISTED) {
        0 => Ok(()),
        more => writeln!(f, "c and {more} more"),
    }
}

fn title(name: &str, kind: OutputKind) -> String {
    match kind {
        OutputKind::Output => name.to_owned(),
        OutputKind::NextState => format!("next {name}"),
        OutputKind::Clock => format!("clock of {name}"),
        OutputKind::ResetValue => format!("reset value of {name}"),
        OutputKind::LevelSensitivity => format!("{name} is a latch"),
        OutputKind::AsyncControl => format!("asynchronous control of {name}"),
    }
}

fn list(mut entries: impl Iterator<Item = String>) -> String {
    let listed = entries.by_ref().take(LISTED).collect::<Vec<_>>().join(", ");
    if entries.next().is_some() { listed + ", ..." } else { listed }
}

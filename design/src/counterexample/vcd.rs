//! A counterexample as a value change dump (IEEE 1364, clause 18).

use crate::buses::{Bus, digit};
use crate::replay::Replay;
use crate::{Miter, OutputKind};

/// The variables, and their values at one moment.
#[derive(Default)]
pub(super) struct Dump {
    definitions: Vec<String>,
    values: Vec<String>,
}

pub(super) fn write(miter: &Miter, assignment: &[bool], replay: &Replay<1>) -> Vec<String> {
    let mut dump = Dump::default();
    dump.scope("inputs", |dump| {
        miter
            .input_buses()
            .iter()
            .for_each(|bus| dump.variable("", bus, |at| digit(assignment[at])));
    });
    let outputs = miter.output_buses();
    let scopes: &[&str] = if miter.sides.len() == 1 { &["miter"] } else { &["gold", "revised"] };
    for (side, scope) in scopes.iter().enumerate() {
        dump.scope(scope, |dump| {
            for bus in &outputs {
                let prefix = match miter.points[bus.bits[0]].kind {
                    OutputKind::Output => "",
                    OutputKind::NextState => "next_",
                    OutputKind::Clock => "clock_of_",
                    OutputKind::ResetValue => "reset_value_of_",
                    OutputKind::LevelSensitivity => "is_latch_",
                    OutputKind::AsyncControl => "async_control_of_",
                };
                dump.variable(prefix, bus, |at| replay.digit(side, miter.points[at].values[side]));
            }
        });
    }
    Dump::lines([dump].into_iter())
}

impl Dump {
    /// The file for moments that all have the same variables.
    pub fn lines(moments: impl Iterator<Item = Dump>) -> Vec<String> {
        let mut lines =
            ["$version FastLEC $end", "$timescale 1ns $end"].map(str::to_owned).to_vec();
        let mut before: Vec<String> = Vec::new();
        for (time, Dump { definitions, values }) in moments.enumerate() {
            if time == 0 {
                lines.extend(definitions);
                lines.extend(["$enddefinitions $end", "#0", "$dumpvars"].map(str::to_owned));
            }
            let changes =
                values.iter().enumerate().filter(|&(at, value)| before.get(at) != Some(value));
            lines.extend(changes.map(|(_, value)| value.clone()));
            lines.extend(
                (time == 0)
                    .then(|| "$end".to_owned())
                    .into_iter()
                    .chain([format!("#{}", time + 1)]),
            );
            before = values;
        }
        lines
    }

    pub fn scope(&mut self, name: &str, fill: impl FnOnce(&mut Dump)) {
        self.definitions.push(format!("$scope module {name} $end"));
        fill(self);
        self.definitions.push("$upscope $end".to_owned());
    }

    pub fn variable(&mut self, prefix: &str, bus: &Bus, value: impl Fn(usize) -> char) {
        let digits = std::iter::successors(Some(self.values.len()), |rest| {
            Some(rest / 26).filter(|&r| r > 0)
        });
        let code: String = digits.map(|rest| char::from(b'a' + (rest % 26) as u8)).collect();
        let name = bus.name.replace(|c: char| c.is_whitespace() || c == '$', "_");
        let (width, bits) = (bus.bits.len(), bus.binary(value));
        self.definitions.push(format!("$var wire {width} {code} {prefix}{name} $end"));
        self.values.push(if width == 1 {
            format!("{bits}{code}")
        } else {
            format!("b{bits} {code}")
        });
    }
}

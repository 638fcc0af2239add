//! Counterexamples as files.

mod testbench;
pub(crate) mod trace;
mod trace_testbench;
mod values;
mod vcd;
mod witness;

use super::replay::Replay;
use super::{Counterexample, Error, Miter, Simulation};
use crate::formats::text;

pub(crate) use values::bits_of_number;

/// A way to save a counterexample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CexFormat {
    /// An AIGER witness, which `fastlec sim` replays.
    Witness,
    /// A waveform.
    Vcd,
    /// A Verilog testbench that shows the mismatch.
    Testbench,
}

impl CexFormat {
    /// By extension: `.vcd`, `.v` or `.sv`, and a witness for any other.
    pub fn of_file(name: &str) -> CexFormat {
        match name.rsplit_once('.').map(|(_, extension)| extension.to_ascii_lowercase()).as_deref()
        {
            Some("vcd") => CexFormat::Vcd,
            Some("v" | "sv") => CexFormat::Testbench,
            _ => CexFormat::Witness,
        }
    }
}

impl Miter {
    /// The text of a file that holds a counterexample of this miter.
    ///
    /// # Panics
    /// If the counterexample is that of a miter with other inputs.
    pub fn write_counterexample(
        &self,
        counterexample: &Counterexample,
        format: CexFormat,
    ) -> String {
        let assignment = &counterexample.assignment;
        assert_eq!(
            assignment.len(),
            self.obligation().xag.num_inputs(),
            "one value for each input"
        );
        let replay = Replay::of(self, assignment);
        let stimulus = counterexample.trace.as_ref().map(|trace| &trace.stimulus);
        let traced = stimulus.and_then(|stimulus| Some((stimulus, stimulus.replay(self)?)));
        let lines = match (format, traced) {
            (CexFormat::Witness, Some((stimulus, run))) => trace::witness(stimulus, &run),
            (CexFormat::Vcd, Some((stimulus, run))) => trace::waveform(self, stimulus, &run),
            (CexFormat::Testbench, Some((stimulus, run))) => {
                trace_testbench::write(self, stimulus, &run)
            }
            (CexFormat::Witness, None) => witness::write(self, assignment, &replay),
            (CexFormat::Vcd, None) => vcd::write(self, assignment, &replay),
            (CexFormat::Testbench, None) => testbench::write(self, &replay),
        };
        lines.join("\n") + "\n"
    }

    /// Runs the designs on what a file holds: a trace, or what [`Miter::read_counterexample`] reads.
    #[doc(hidden)]
    pub fn replay_file(&self, file: &str, bytes: &[u8]) -> Result<Simulation, Error> {
        let text = text::read(file, bytes)?;
        let stimulus = trace::read(self, &meaningful_lines(&text))
            .transpose()
            .map_err(|error| error.in_file(file))?;
        match stimulus.and_then(|stimulus| Some((stimulus.replay(self)?, stimulus))) {
            Some((run, stimulus)) => Ok(self.describe_run(&stimulus, &run)),
            None if self.correspondence.unpaired.iter().all(Vec::is_empty) => {
                Ok(self.simulate(&self.read_counterexample(file, bytes)?))
            }
            None => Err(Error::invalid(
                "the registers of these designs do not pair, so only a trace can be replayed",
            )
            .with_help("save one as an AIGER witness, as in --cex bug.cex")
            .in_file(file)),
        }
    }

    /// A value for each input, from an AIGER witness or from lines like `a = 0x00ff`, as in the
    /// output of a check. `file` names it in messages.
    pub fn read_counterexample(&self, file: &str, bytes: &[u8]) -> Result<Vec<bool>, Error> {
        let text = text::read(file, bytes)?;
        let lines = meaningful_lines(&text);
        let assignment = match lines.first() {
            Some((first, _))
                if first.starts_with(['/', '{'])
                    || first.starts_with('$') && !first.contains('=') =>
            {
                Err(Error::invalid("a waveform, a testbench or JSON cannot be replayed")
                    .with_help("save an AIGER witness instead, as in --cex bug.cex"))
            }
            Some((first, _)) if first.contains('=') => values::read(self, &lines),
            Some(_) => witness::read(self, &lines),
            None => Err(Error::invalid("the file is empty, or holds no counterexample")),
        };
        assignment.map_err(|error| error.in_file(file))
    }
}

/// The lines that are neither blank nor remarks, with their numbers.
fn meaningful_lines(text: &str) -> Vec<(&str, u32)> {
    let lines = text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty());
    let is_remark = |line: &str| {
        let mut words = line.split_whitespace();
        let is_marked = matches!(words.next(), Some("c" | "s"));
        line.starts_with('#')
            || is_marked && !words.next().is_some_and(|word| word.starts_with('='))
    };
    lines.filter(|(line, _)| !is_remark(line)).collect()
}

//! `fastlec gen`: making circuits to check.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, bail};
use fastlec_core::generate::{Arithmetic, Bug, Circuit, Multiplier, Operation, random_logic};
use fastlec_design::Design;
use fastlec_design::formats;

use super::check::output::{self, Target};

/// Generate a pair of circuits or their miter, or an altered copy of a file, as AIGER
#[derive(clap::Args)]
#[command(subcommand_value_name = "KIND", subcommand_help_heading = "Kinds")]
pub struct Args {
    #[command(subcommand)]
    kind: Kind,

    /// Write a miter to one file, or gold and revised to two; .aig is binary, .aag text [default:
    /// text on standard output]
    #[arg(short, long, global = true, value_name = "FILE", num_args = 1..=2)]
    output: Vec<PathBuf>,

    /// Plant a bug in the revised circuit, or in the copy
    #[arg(long, global = true, num_args = 0..=1, default_missing_value = "gate")]
    bug: Option<Bug>,

    /// Rewrite the revised circuit, or the copy, into another structure
    #[arg(long, global = true)]
    restructure: bool,

    /// Put inputs and gates in a random order; one seed permutes equally many inputs alike
    #[arg(long, global = true)]
    shuffle: bool,

    /// Leave out the names of the ports
    #[arg(long, global = true)]
    strip: bool,

    /// Seed of all random choices
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    seed: u64,
}

#[derive(clap::Subcommand)]
enum Kind {
    /// y = a + b
    Adder(Operands),
    /// y = a * b
    Multiplier(Operands),
    /// y = a * b, cut to the width of a
    Truncated(Operands),
    /// y = a * a
    Squarer(Operands),
    /// y = a * b + c
    Mac(Operands),
    /// Random control logic and a restructured copy
    Logic {
        /// About how many gates the gold circuit has
        #[arg(value_parser = clap::value_parser!(u32).range(1..=100_000_000))]
        gates: u32,
    },
    /// One circuit read from a file in any format
    Copy {
        /// The file to read
        file: PathBuf,
    },
}

const ARCHITECTURES: &str = "An architecture is up to three words joined by `-`:
  partial products  plain, booth4, booth8
  tree              array, wallace, dadda, compressor
  adder             ripple, carryskip, carryselect, condsum, koggestone, brentkung, sklansky,
                    hancarlson
A stage left out is the first of its line.";

#[derive(clap::Args)]
#[command(after_help = ARCHITECTURES)]
struct Operands {
    /// Bits in each operand
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    width: u32,

    /// Two's complement operands
    #[arg(long)]
    signed: bool,

    /// Architecture of the gold circuit
    #[arg(long, value_name = "ARCHITECTURE", default_value = "plain-array-ripple")]
    gold: Multiplier,

    /// Architecture of the revised circuit
    #[arg(long, value_name = "ARCHITECTURE", default_value = "plain-dadda-koggestone")]
    revised: Multiplier,
}

/// A multiplier has some ten gates for each pair of operand bits; this is 170 million.
const WIDEST_MULTIPLIER: u32 = 4096;

impl Operands {
    fn pair(&self, operation: Operation) -> anyhow::Result<[Circuit; 2]> {
        if operation != Operation::Add && self.width > WIDEST_MULTIPLIER {
            bail!("a multiplier can have at most {WIDEST_MULTIPLIER} bits, not {}", self.width);
        }
        let function = Arithmetic { operation, width: self.width as usize, signed: self.signed };
        Ok([self.gold, self.revised].map(|architecture| function.circuit(architecture)))
    }
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let targets = args.targets()?;
    let designs = match &args.kind {
        Kind::Adder(operands) => args.designs(operands.pair(Operation::Add)?),
        Kind::Multiplier(operands) => args.designs(operands.pair(Operation::Multiply)?),
        Kind::Truncated(operands) => args.designs(operands.pair(Operation::Truncated)?),
        Kind::Squarer(operands) => args.designs(operands.pair(Operation::Square)?),
        Kind::Mac(operands) => args.designs(operands.pair(Operation::MultiplyAdd)?),
        Kind::Logic { gates } => {
            let gold = random_logic(*gates as usize, args.seed);
            let revised = gold.restructured(!args.seed);
            args.designs([gold, revised])
        }
        Kind::Copy { file } => args.copy(file).map(|design| vec![design]),
    }?;
    if targets.is_empty() {
        output::print(String::from_utf8(formats::write_aag(&designs[0]))?)?;
    }
    for ((target, write), design) in targets.into_iter().zip(&designs) {
        target.write(&write(design))?;
    }
    Ok(ExitCode::SUCCESS)
}

type Writer = fn(&Design) -> Vec<u8>;

impl Args {
    /// Each file to write, with the writer that its extension asks for.
    fn targets(&self) -> anyhow::Result<Vec<(Target, Writer)>> {
        let most = if matches!(self.kind, Kind::Copy { .. }) { 1 } else { 2 };
        if self.output.len() > most {
            bail!("--output got {} files, and takes at most {most} here", self.output.len());
        }
        if matches!(&self.output[..], [gold, revised] if gold == revised) {
            bail!("--output got one name for both circuits");
        }
        let writer = |path: &Path| -> anyhow::Result<Writer> {
            match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
                Some("aig" | "aiger") => Ok(formats::write_aig),
                Some("aag") => Ok(formats::write_aag),
                _ => bail!(
                    "{}: only AIGER is written\n  help: end the name in .aig or .aag",
                    path.display()
                ),
            }
        };
        let source = match &self.kind {
            Kind::Copy { file } => Some(file.as_path()),
            _ => None,
        };
        self.output.iter().map(|path| Ok((Target::new(path, source)?, writer(path)?))).collect()
    }

    fn designs(&self, [gold, revised]: [Circuit; 2]) -> anyhow::Result<Vec<Design>> {
        let revised = self.altered(revised)?;
        let circuits =
            if self.output.len() == 2 { vec![gold, revised] } else { vec![gold.joined(&revised)] };
        Ok(circuits.iter().map(|circuit| self.finished(circuit, true)).collect())
    }

    fn copy(&self, file: &Path) -> anyhow::Result<Design> {
        let name = file.display().to_string();
        let bytes = std::fs::read(file).with_context(|| format!("{name}: cannot read it"))?;
        let design = formats::read(&name, &bytes, &formats::ReadOptions::default())?;
        if !(self.bug.is_some() || self.restructure || self.shuffle || self.strip) {
            return Ok(design);
        }
        let circuit = design.to_circuit().with_context(|| {
            format!("{name}: only logic without registers, constraints or don't-cares is altered")
        })?;
        Ok(self.finished(&self.altered(circuit)?, design.has_input_names()))
    }

    fn altered(&self, mut circuit: Circuit) -> anyhow::Result<Circuit> {
        if self.restructure {
            circuit = circuit.restructured(self.seed);
        }
        let Some(bug) = self.bug else { return Ok(circuit) };
        circuit.with_bug(bug, self.seed).context("found no place where a bug shows at an output")
    }

    fn finished(&self, circuit: &Circuit, has_names: bool) -> Design {
        let circuit = if self.shuffle { circuit.shuffled(self.seed) } else { circuit.clone() };
        if has_names && !self.strip {
            Design::from_circuit(circuit)
        } else {
            Design::unnamed(circuit.xag, &circuit.outputs)
        }
    }
}

//! Measuring the simulation back ends against a plain interpreter.

mod baseline;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use anyhow::{bail, ensure};
use fastlec::Checker;
use fastlec_core::Clock;
use fastlec_core::generate::{Arithmetic, Operation};
use fastlec_core::{Answer, Engine, Job, Obligation, Options, Reason};
use fastlec_design::Miter;
use fastlec_es::{Backend, Simulator};
use fastlec_gpu::{Gpu, Kernel};
use fastlec_program::{InstructionSet, Layout, Program, Ranking, Shape};

use baseline::Baseline;

/// How long a back end is measured, unless it finishes first or `--timeout` says otherwise.
const SECONDS_EACH: f64 = 2.0;
const DEFAULT_WIDTH: usize = 16;
/// Multiplier widths, with the registers that the FastLEC paper reports for them.
const PAPER_REGISTERS: [(usize, usize); 5] = [(8, 61), (12, 99), (16, 143), (24, 234), (32, 309)];

pub fn run(files: &[PathBuf], options: &Options) -> anyhow::Result<ExitCode> {
    let (_, threads) = Checker::new(options.clone()).resources()?;
    let whole = load(files)?;
    let obligation = Arc::new(Obligation::from_cone(whole.xag.cone(&whole.roots())));
    let (inputs, gates) = (obligation.xag.num_inputs(), obligation.xag.num_gates());
    ensure!(
        inputs <= Layout::MAX_INPUTS,
        "the miter has {inputs} inputs, and simulation can enumerate {} at most",
        Layout::MAX_INPUTS
    );
    let seconds = options.timeout.unwrap_or(SECONDS_EACH);
    let baseline = Baseline::new(&obligation);
    let out = &mut std::io::stdout();
    writeln!(out, "{inputs} inputs, {gates} gates, {} AND nodes\n", baseline.num_ands())?;
    let bench = Bench { obligation, seconds, baseline_rate: baseline.rate(seconds.min(1.0)) };
    writeln!(out, "back end       threads   patterns/s   x baseline   seconds for all")?;
    bench.print(out, "baseline", "1", bench.baseline_rate, false)?;

    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
    let fastest = Backend::available().next_back().filter(|_| threads > 1);
    let runs = Backend::available().map(|backend| (backend, 1));
    for (backend, threads) in runs.chain(fastest.map(|backend| (backend, threads))) {
        let Some(engine) = Simulator::with_backend(backend) else { continue };
        let (rate, finished) = pool.install(|| bench.measure_cpu(&engine, threads))?;
        bench.print(out, backend.name(), &threads.to_string(), rate, finished)?;
    }
    bench.print_gpu(out)?;
    if files.is_empty() {
        print_registers(out)?;
    }
    Ok(ExitCode::SUCCESS)
}

fn load(files: &[PathBuf]) -> anyhow::Result<Obligation> {
    let miter = match files {
        [] => return multiplier_miter(DEFAULT_WIDTH),
        [miter] => Miter::single(fastlec::load(miter)?)?,
        [gold, revised] => {
            Miter::new(fastlec::load(gold)?, fastlec::load(revised)?, &Default::default())?
        }
        _ => bail!("--es takes one miter, or two designs, but got {} files", files.len()),
    };
    Ok(miter.obligation().clone())
}

fn multiplier_miter(width: usize) -> anyhow::Result<Obligation> {
    let product = Arithmetic::unsigned(Operation::Multiply, width);
    let gold = product.circuit("plain-wallace-ripple".parse()?);
    Ok(gold.miter(&product.circuit("booth4-dadda-koggestone".parse()?)))
}

struct Bench {
    obligation: Arc<Obligation>,
    seconds: f64,
    baseline_rate: f64,
}

impl Bench {
    /// Enumerates until `clock` reads the time allowed, and says whether that finished the proof.
    fn enumerate(
        &self,
        engine: &dyn Engine,
        threads: usize,
        clock: &Clock,
    ) -> anyhow::Result<bool> {
        let mut job = Job::new(self.obligation.clone());
        (job.threads, job.first_refutation_ends) = (threads, true);
        job.stop = job.stop.until(clock, self.seconds);
        let answers = pollster::block_on(engine.solve(&job));
        for answer in &answers {
            match answer {
                Answer::Proved | Answer::GaveUp(Reason::Stopped) => {}
                Answer::Refuted(_) => bail!("the circuits differ; rates need an equivalent pair"),
                Answer::GaveUp(reason) => {
                    let limits = || format!("the miter is beyond its limits ({reason:?})");
                    bail!("{}", engine.outage().unwrap_or_else(limits));
                }
            }
        }
        Ok(answers.iter().all(Answer::is_settled))
    }

    /// A back end's patterns a second, compilation included, and whether it finished the proof.
    fn measure_cpu(&self, engine: &Simulator, threads: usize) -> anyhow::Result<(f64, bool)> {
        let start = Instant::now();
        let clock: Clock = Arc::new(move || start.elapsed().as_secs_f64());
        let finished = self.enumerate(engine, threads, &clock)?;
        Ok((engine.patterns_tried() as f64 / clock(), finished))
    }

    /// The same for a GPU kernel. A driver may compile for longer than the measurement lasts, so
    /// the time counts from the end of the first dispatch; the seconds before come last.
    fn measure_gpu(&self, kernel: Kernel) -> anyhow::Result<(f64, bool, f64)> {
        let (engine, start) = (Arc::new(Gpu::with_kernel(kernel)), Instant::now());
        let warm_up = Arc::new(OnceLock::new());
        let clock: Clock = Arc::new({
            let (engine, warm_up) = (engine.clone(), warm_up.clone());
            move || match (start.elapsed().as_secs_f64(), engine.patterns_tried()) {
                (_, 0) => 0.0,
                (now, patterns) => now - warm_up.get_or_init(|| (now, patterns)).0,
            }
        });
        let finished = self.enumerate(&*engine, 1, &clock)?;
        let (idle, early) = warm_up.get().copied().unwrap_or_default();
        let seconds = start.elapsed().as_secs_f64() - idle;
        Ok(((engine.patterns_tried() - early) as f64 / seconds, finished, idle))
    }

    /// A row for each kernel, or why it has none.
    fn print_gpu(&self, out: &mut impl Write) -> std::io::Result<()> {
        let adapter = match pollster::block_on(Gpu::start()) {
            Ok(adapter) => adapter,
            Err(why) => return writeln!(out, "\nGPU: {why}"),
        };
        let mut notes = String::new();
        for kernel in Kernel::ALL {
            let name = kernel.name();
            match self.measure_gpu(kernel) {
                Ok((rate, finished, idle)) => {
                    self.print(out, name, "-", rate, finished)?;
                    notes +=
                        &format!("  {name}: {idle:.2} s to compile, which its rate leaves out\n");
                }
                Err(why) => notes += &format!("  {name}: {why}\n"),
            }
        }
        write!(out, "\nGPU: {adapter}\n{notes}")
    }

    fn print(
        &self,
        out: &mut impl Write,
        name: &str,
        threads: &str,
        rate: f64,
        finished: bool,
    ) -> std::io::Result<()> {
        let ratio = rate / self.baseline_rate;
        let total = (self.obligation.xag.num_inputs() as f64).exp2() / rate;
        let note = if finished { "" } else { " (extrapolated)" };
        writeln!(out, "{name:<14} {threads:>7} {rate:>12.3e} {ratio:>12.1} {total:>17.3}{note}")
    }
}

/// The frame of the plain stream, which the paper counts, and that of the CPU's loop nest.
fn print_registers(out: &mut impl Write) -> anyhow::Result<()> {
    writeln!(out, "\nmultiplier   gates   registers   in the paper   slots with loops")?;
    for (width, paper) in PAPER_REGISTERS {
        let miter = multiplier_miter(width)?;
        let [plain, looped] = [0, usize::MAX].map(|looped| {
            let layout = Layout::new(&Ranking::new(&miter.xag), Shape { lanes: 5, looped });
            Program::compile(&miter, &layout, InstructionSet::Binary, false).num_slots()
        });
        let (name, gates) = (format!("{width} x {width}"), miter.xag.num_gates());
        writeln!(out, "{name:<10} {gates:>7} {plain:>11} {paper:>14} {looped:>18}")?;
    }
    Ok(())
}

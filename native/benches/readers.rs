//! The time and memory that each reader takes on random logic of two sizes, beside ABC's time.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, ensure};
use fastlec::{Design, Loader, Xag};
use fastlec_design::formats::{write_aag, write_aig};

const SIZES: [usize; 2] = [250_000, 1_000_000];
const PORTS: usize = 256;
/// A gate reads the net `PORTS` before its own, so none dangles, and one of this many before it.
const REACH: usize = 10_000;
const RUNS: usize = 3;
const LIBRARY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/cells.lib");

/// NAND gates as (output, input, input). The first nets are the inputs, and the last the outputs.
type Gates = [[usize; 3]];
type Writer = fn(&Gates) -> Vec<u8>;

fn main() -> anyhow::Result<()> {
    if let [_, flag, file] = &std::env::args().collect::<Vec<_>>()[..]
        && flag == "--read"
    {
        return read(file);
    }
    let abc = ["abc", "berkeley-abc"].into_iter().find_map(|name| which::which(name).ok());
    let folder = tempfile::tempdir()?;
    println!("| File | Gates | Size, MB | Seconds | CPU seconds | Peak, MB | ABC, seconds |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let writers: [(&str, Writer); 6] = [
        ("binary.aig", |gates| write_aig(&design(gates))),
        ("ascii.aag", |gates| write_aag(&design(gates))),
        ("covers.blif", |gates| blif(gates).into()),
        ("gates.bench", |gates| bench(gates).into()),
        ("assigns.v", |gates| verilog(gates, assignment).into()),
        ("cells.v", |gates| verilog(gates, cell).into()),
    ];
    for (name, write) in writers {
        for size in SIZES {
            let (file, bytes) = (folder.path().join(name), write(&gates(size)));
            std::fs::write(&file, &bytes)?;
            let mut own = Command::new(std::env::current_exe()?);
            let (seconds, usage) = fastest(own.arg("--read").arg(&file))?;
            // ABC reads no ASCII AIGER.
            let peer = match abc.as_ref().filter(|_| !name.ends_with(".aag")) {
                Some(abc) if size == SIZES[1] => format!("{:.2}", time_abc(abc, &file)?),
                _ => String::new(),
            };
            let megabytes = bytes.len() / 1_000_000;
            println!("| {name} | {size} | {megabytes} | {seconds:.2} | {usage} | {peer} |");
        }
    }
    Ok(())
}

/// Reads a file, and prints the CPU seconds and the peak memory in MB where the system tells them.
fn read(file: &str) -> anyhow::Result<()> {
    let design = Loader::default().liberty(LIBRARY)?.load(file)?;
    ensure!(design.xag().num_gates() > SIZES[0] * 9 / 10, "gates went missing");
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    let schedule = std::fs::read_to_string("/proc/self/schedstat").unwrap_or_default();
    match schedule.split_whitespace().next().zip(peak) {
        Some((nanoseconds, kibibytes)) => {
            let megabytes = kibibytes.trim().parse::<usize>()? * 1024 / 1_000_000;
            print!("{:.2} | {megabytes}", nanoseconds.parse::<f64>()? / 1e9);
        }
        None => print!(" | "),
    }
    Ok(())
}

/// The wall time of a whole process, and what it printed.
fn time(command: &mut Command) -> anyhow::Result<(f64, String)> {
    let start = Instant::now();
    let output = command.output()?;
    ensure!(output.status.success(), "{command:?} failed: {output:?}");
    Ok((start.elapsed().as_secs_f64(), String::from_utf8(output.stdout)?))
}

fn fastest(command: &mut Command) -> anyhow::Result<(f64, String)> {
    let runs = (0..RUNS).map(|_| time(command)).collect::<anyhow::Result<Vec<_>>>()?;
    runs.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).context("there was no run")
}

fn time_abc(abc: &Path, file: &Path) -> anyhow::Result<f64> {
    let file = file.display();
    let script = match file.to_string() {
        name if name.ends_with(".aig") => format!("&r {file}; &ps"),
        name if name.ends_with("cells.v") => {
            format!("read_lib {LIBRARY}; read -m {file}; print_stats")
        }
        _ => format!("read {file}; print_stats"),
    };
    let (seconds, printed) = time(Command::new(abc).args(["-q", &script]))?;
    ensure!(printed.contains("i/o ="), "ABC did not read {file}: {printed}");
    Ok(seconds)
}

fn gates(count: usize) -> Vec<[usize; 3]> {
    let mut rng = fastrand::Rng::with_seed(0);
    let gate = |net: usize| [net, net - PORTS, rng.usize(net.saturating_sub(REACH)..net)];
    (PORTS..PORTS + count).map(gate).collect()
}

fn design(gates: &Gates) -> Design {
    let mut xag = Xag::new(PORTS);
    let mut nets: Vec<_> = xag.inputs().collect();
    for &[_, a, b] in gates {
        nets.push(!xag.and(nets[a], nets[b]));
    }
    Design::unnamed(xag, &nets[gates.len()..])
}

/// The names of the inputs and of the outputs.
fn ports(gates: &Gates) -> [Vec<String>; 2] {
    [0, gates.len()].map(|first| (first..first + PORTS).map(|net| format!("n{net}")).collect())
}

fn lines(gates: &Gates, line: fn([usize; 3]) -> String) -> String {
    gates.iter().map(|&gate| line(gate)).collect()
}

fn blif(gates: &Gates) -> String {
    let [inputs, outputs] = ports(gates).map(|names| names.join(" "));
    let body = lines(gates, |[y, a, b]| format!(".names n{a} n{b} n{y}\n0- 1\n-0 1\n"));
    format!(".model m\n.inputs {inputs}\n.outputs {outputs}\n{body}.end\n")
}

fn bench(gates: &Gates) -> String {
    let mut text = String::new();
    for (kind, names) in ["INPUT", "OUTPUT"].iter().zip(ports(gates)) {
        text.extend(names.iter().map(|name| format!("{kind}({name})\n")));
    }
    text + &lines(gates, |[y, a, b]| format!("n{y} = NAND(n{a}, n{b})\n"))
}

fn assignment([y, a, b]: [usize; 3]) -> String {
    format!("  assign n{y} = ~(n{a} & n{b});\n")
}

fn cell([y, a, b]: [usize; 3]) -> String {
    format!("  NAND2 g{y} (.A(n{a}), .B(n{b}), .Y(n{y}));\n")
}

fn verilog(gates: &Gates, gate: fn([usize; 3]) -> String) -> String {
    let [inputs, outputs] = ports(gates).map(|names| names.join(", "));
    let wires = lines(&gates[..gates.len() - PORTS], |[y, ..]| format!("  wire n{y};\n"));
    let header =
        format!("module m({inputs}, {outputs});\n  input {inputs};\n  output {outputs};\n");
    header + &wires + &lines(gates, gate) + "endmodule\n"
}

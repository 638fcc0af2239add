//! Each engine on its own behind the whole checker: against brute force, and on the command line.

mod brute_force;
mod faults;
mod gpu;
mod simulation;

use assert_cmd::Command;
use tempfile::TempDir;

/// A folder with `gold.aig` and `revised.aig` from `fastlec gen`.
struct Pair(TempDir);

/// The exit code and the two streams of a command.
struct Outcome {
    code: Option<i32>,
    out: String,
    err: String,
}

impl Pair {
    fn generate(recipe: &str) -> Pair {
        let pair = Pair(TempDir::new().unwrap());
        pair.command(&format!("gen {recipe} -o gold.aig revised.aig")).assert().success();
        pair
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fastlec"));
        // Only a guard against a hang.
        command.timeout(std::time::Duration::from_secs(120));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    fn check(&self, flags: &str) -> Outcome {
        Outcome::of(&mut self.command(&format!("gold.aig revised.aig {flags}")))
    }
}

impl Outcome {
    fn of(command: &mut Command) -> Outcome {
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Outcome { code: output.status.code(), out, err }
    }

    #[track_caller]
    fn expect(&self, code: i32, line: &str) {
        let Outcome { out, err, .. } = self;
        assert!(self.code == Some(code) && out.contains(line), "{:?}\n{out}{err}", self.code);
    }
}

#[test]
fn a_timeout_ends_each_engine() {
    let pair = Pair::generate("multiplier 18 --revised booth4-dadda-koggestone");
    for engine in ["sat", "bdd", "es", "gpu"] {
        pair.check(&format!("--engines {engine} --timeout 0.3")).expect(3, "s Unknown.");
    }
}

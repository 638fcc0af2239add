//! A scratch folder in which to run `fastlec` and its peers.

use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};

use assert_cmd::Command;
use tempfile::TempDir;

/// It starts as a copy of `examples/` and of the small cases in `tests/formats/cases/`.
pub struct Folder(TempDir);

/// What a command printed.
pub struct Printed {
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        for (from, to) in [("tests/formats/cases", ""), ("examples", "examples")] {
            folder.copy(from, to, false);
        }
        folder
    }

    /// Adds a folder of the repository, with all that lies below it.
    pub fn copy_from(&self, from: &str, to: &str) {
        self.copy(from, to, true);
    }

    fn copy(&self, from: &str, to: &str, goes_down: bool) {
        std::fs::create_dir_all(self.path(to)).unwrap();
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(from);
        for file in source.read_dir().unwrap().map(Result::unwrap) {
            let name = file.file_name().into_string().unwrap();
            if file.path().is_file() {
                std::fs::copy(file.path(), self.path(to).join(name)).unwrap();
            } else if goes_down {
                self.copy(&format!("{from}/{name}"), &format!("./{to}/{name}"), true);
            }
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fastlec"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    /// Starts `fastlec` with all three streams piped.
    pub fn spawn(&self, line: &str) -> Child {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_fastlec"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// Runs `fastlec` after a shell's `setup`, such as a `ulimit`. It must end with `code`.
    #[cfg(target_os = "linux")]
    #[track_caller]
    pub fn run_after(&self, setup: &str, line: &str, code: i32) -> Printed {
        let mut command = Command::new("sh");
        let script = format!("{setup}; exec \"$0\" {line}");
        command.current_dir(self.0.path()).args(["-c", &script, env!("CARGO_BIN_EXE_fastlec")]);
        Printed::by(&mut command, code)
    }

    /// Runs `fastlec`, which must end with `code`.
    #[track_caller]
    pub fn run(&self, line: &str, code: i32) -> Printed {
        Printed::by(&mut self.command(line), code)
    }

    #[track_caller]
    pub fn json(&self, line: &str, code: i32) -> serde_json::Value {
        serde_json::from_str(&self.run(&format!("{line} --json"), code).out).unwrap()
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Waits until a running check has saved a cube in this checkpoint, and returns its line.
    pub fn await_cube(&self, name: &str) -> String {
        let cube = (0..6000).find_map(|_| {
            std::thread::sleep(std::time::Duration::from_millis(20));
            let text = std::fs::read_to_string(self.path(name)).ok()?;
            text.lines().find(|line| line.starts_with("cube ")).map(str::to_owned)
        });
        cube.expect("no cube was saved")
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }
}

impl Printed {
    #[track_caller]
    pub fn by(command: &mut Command, code: i32) -> Printed {
        let output = command.assert().code(code).get_output().clone();
        let [out, err] = [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
        Printed { out, err }
    }
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}

/// Says loudly that a test is skipped for lack of a tool. In CI that is a failure.
pub fn skip(tool: &str) {
    assert!(std::env::var_os("CI").is_none(), "{tool} is not on the PATH");
    // Unlike `eprintln!`, this is not captured.
    let notice = format!("SKIPPED: no {tool}; `cargo xtask test` installs it\n");
    std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
}

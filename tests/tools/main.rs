//! The `gen`, `bench`, `grade` and `serve` commands.

mod bench;
mod generate;
mod grade;
mod pins;
mod serve;

use assert_cmd::assert::Assert;
use tempfile::TempDir;

/// An empty folder in which to run `fastlec`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    fn command(&self, line: &str) -> assert_cmd::Command {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_fastlec"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    fn run(&self, line: &str) -> Assert {
        self.command(line).assert()
    }

    /// What a command that ends with `code` prints, on both streams.
    fn output(&self, line: &str, code: i32) -> String {
        let output = self.run(line).code(code).get_output().clone();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
}

#[track_caller]
fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}

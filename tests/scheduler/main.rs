//! The scheduler, training, explaining and the paper tool's command line.

mod allocation;
mod explain;
mod features;
mod models;
mod paper;
mod plans;
mod shap;
mod train;
mod variants;

use serde_json::Value;
use tempfile::TempDir;

/// A folder in which to run `fastlec`.
struct Folder(TempDir);

impl Folder {
    /// One with two miters of small multipliers: `good.aig`, and `bad.aig` with a rare bug.
    fn with_miters(width: usize) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        let line = format!("gen multiplier {width} --revised booth4-dadda-koggestone");
        folder.output(&format!("{line} -o good.aig"), 0);
        folder.output(&format!("{line} --bug rare -o bad.aig"), 0);
        folder
    }

    /// Standard output and then standard error, of a command that must end with `code`.
    #[track_caller]
    fn output(&self, line: &str, code: i32) -> String {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_fastlec"));
        let output = command.current_dir(self.0.path()).args(line.split_whitespace()).output();
        let std::process::Output { status, stdout, stderr } = output.unwrap();
        let text = String::from_utf8([stdout, stderr].concat()).unwrap();
        assert_eq!(status.code(), Some(code), "fastlec {line}\n{text}");
        text
    }

    #[track_caller]
    fn json(&self, line: &str, code: i32) -> Value {
        serde_json::from_str(&self.output(line, code)).unwrap()
    }

    fn has(&self, name: &str) -> bool {
        self.0.path().join(name).exists()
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

//! The YAML file that a flow writes for kepler-formal.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_saphyr::{MessageFormatter, UserMessageFormatter};

#[derive(Debug, PartialEq)]
pub struct Config {
    /// The gold design and the revised one.
    pub designs: [PathBuf; 2],
    pub libraries: Vec<PathBuf>,
    pub log: Option<PathBuf>,
    /// The keys that mean nothing to FastLEC, such as the settings of kepler-formal's solvers.
    pub ignored: Vec<String>,
}

/// The file as it is written. A key may stand with no value, as `liberty_files` does in a flow
/// that has no library.
#[derive(Deserialize)]
struct Written {
    format: Option<String>,
    input_paths: Vec<PathBuf>,
    liberty_files: Option<Vec<PathBuf>>,
    log_file: Option<PathBuf>,
    #[serde(flatten)]
    others: BTreeMap<String, IgnoredAny>,
}

/// An error begins with `name`, and the line if one is at fault.
pub fn parse(name: &str, bytes: &[u8]) -> Result<Config, String> {
    let written: Written = serde_saphyr::from_reader(bytes).map_err(|error| {
        let line = error.location().map_or(String::new(), |place| format!(":{}", place.line()));
        let cause = UserMessageFormatter.format_message(error.without_snippet());
        // The cause may quote the file, and a terminal would obey control characters.
        format!("{name}{line}: {}", cause.replace(char::is_control, " "))
    })?;
    if let Some(format) = written.format.filter(|format| format.starts_with("naja")) {
        return Err(format!(
            "{name}: `format` is {format:?}, which is not read\n  help: write the designs as Verilog"
        ));
    }
    let designs = written.input_paths.try_into().map_err(|paths: Vec<_>| {
        let count = paths.len();
        format!(
            "{name}: `input_paths` must list two designs, not {count}\n  \
             help: name a design of several files in a .f list"
        )
    })?;
    Ok(Config {
        designs,
        libraries: written.liberty_files.unwrap_or_default(),
        log: written.log_file,
        ignored: written.others.into_keys().filter(|key| key != "log_level").collect(),
    })
}

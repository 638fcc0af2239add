//! What the page needs to draw a circuit as written, and to mark an exercise.

use fastlec_design::Written;
use fastlec_design::exercise::Limits;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::complaint::Complaint;
use crate::files::Files;

/// Both tasks take their one design in the role `gold`.
const ROLE: &str = "gold";

#[derive(Deserialize)]
struct Settings {
    top: Option<String>,
    #[serde(default)]
    limits: Limits,
}

/// The cells and wires of a design.
pub fn written(files: &Files, settings: &str) -> Result<Value, Complaint> {
    let Settings { top, .. } = serde_json::from_str(settings)?;
    Ok(json!(Written::read(&files.sources(ROLE), top.as_deref())?))
}

/// How a design stands with an exercise's limits.
pub fn inspect(files: &Files, settings: &str) -> Result<Value, Complaint> {
    let Settings { top, limits } = serde_json::from_str(settings)?;
    match files.sources(ROLE)[..] {
        [(name, bytes)] => Ok(json!(limits.inspect(name, bytes, top.as_deref()))),
        _ => Err(Complaint::usage("an answer is one file")),
    }
}

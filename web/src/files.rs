//! The files of a call, and the miter that they make.

use std::collections::BTreeMap;

use fastlec_design::formats::{self, ReadOptions, yosys};
use fastlec_design::{Design, Error, ErrorKind, MatchBy, Matching, Miter};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::complaint::Complaint;

const NO_CIRCUIT: &str = "there is no circuit to check";

/// Each file's name and bytes, by role.
#[derive(Default)]
pub struct Files(BTreeMap<String, (String, Vec<u8>)>);

/// The options that are about reading rather than proving.
#[derive(Deserialize)]
pub struct Reading {
    #[serde(rename = "match")]
    match_by: Option<MatchBy>,
    top: Option<String>,
}

impl Files {
    pub fn insert(&mut self, role: String, name: String, bytes: Vec<u8>) {
        self.0.insert(role, (name, bytes));
    }

    pub fn into_miter(self, reading: Reading) -> Result<Miter, Complaint> {
        let mut options = ReadOptions::default();
        options.top = reading.top;
        if let Some((name, bytes)) = self.0.get("liberty") {
            options.liberty.add(name, bytes).map_err(Complaint::about("liberty"))?;
        }
        let mut matching = reading.match_by.into_iter().fold(Matching::default(), Matching::by);
        if let Some((name, bytes)) = self.0.get("map") {
            matching = matching.with_map(name, bytes).map_err(Complaint::about("map"))?;
        }
        match (self.design("gold", &options)?, self.design("revised", &options)?) {
            (Some(gold), Some(revised)) => Ok(Miter::new(gold, revised, &matching)?),
            (Some(miter), None) => Miter::single(miter).map_err(Complaint::about("gold")),
            (None, _) => Err(Complaint::usage(NO_CIRCUIT)),
        }
    }

    /// What Yosys is to do with a circuit or, given its messages, why it could not.
    pub fn yosys_job(&self, settings: &str) -> Result<Value, Complaint> {
        let messages: Option<String> = serde_json::from_str(settings)?;
        let found =
            ["gold", "revised"].into_iter().find_map(|role| Some((role, self.0.get(role)?)));
        let (role, (name, bytes)) = found.ok_or_else(|| Complaint::usage(NO_CIRCUIT))?;
        let source = match messages {
            None => yosys::source(name, bytes),
            Some(messages) => Err(yosys::failure(name, &messages)),
        };
        Ok(json!({
            "source": source.map_err(Complaint::about(role))?,
            "script": yosys::SCRIPT,
            "input": yosys::INPUT,
            "output": yosys::OUTPUT,
        }))
    }

    fn design(
        &self,
        role: &'static str,
        options: &ReadOptions,
    ) -> Result<Option<Design>, Complaint> {
        let read =
            |(name, bytes): &(String, Vec<u8>)| match self.0.get(&format!("{role} elaborated")) {
                Some((_, netlist)) => yosys::read_output(name, netlist, options),
                None => formats::read(name, bytes, options).map_err(suggest_yosys),
            };
        self.0.get(role).map(read).transpose().map_err(Complaint::about(role))
    }
}

/// The page runs Yosys on this error. A user of the package has to.
fn suggest_yosys(error: Error) -> Error {
    match error.kind() {
        ErrorKind::NeedsYosys => error.with_help(
            "turn behavioural Verilog into gates first, as with `synth; write_blif` in @yowasp/yosys",
        ),
        _ => error,
    }
}

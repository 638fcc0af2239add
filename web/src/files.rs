//! The files of a call, and the miter that they make.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::path::{Component, Path};

use fastlec_design::formats::{self, ReadOptions};
use fastlec_design::source::{Surroundings, YosysJob, YosysRun};
use fastlec_design::{Design, Error, ErrorKind, MatchBy, Matching, Miter};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::complaint::Complaint;

const DESIGNS: [&str; 2] = ["gold", "revised"];
const LISTS: &[&str] = &["f", "flist", "vc"];
/// Text that was typed, or passed without a name, has no ending.
const SOURCES: &[&str] = &["v", "sv", "vg", ""];
const WHOLE_DESIGNS: &[&str] = &["aag", "aig", "aiger", "bench", "blif", "json"];
/// The page runs Yosys on the error that has this advice. A user of the package has to.
const ADVICE: &str =
    "turn behavioural Verilog into gates first, as with `synth; write_blif` in @yowasp/yosys";
/// WebAssembly has 4 GB in all.
const MEMORY: u64 = 2 << 30;

type Named = (String, Vec<u8>);

/// Each file's name and bytes, by role and in order. What Yosys has answered to its job number n
/// has the role `yosys n`.
#[derive(Default)]
pub struct Files(BTreeMap<String, Vec<Named>>);

/// The options that are about reading rather than proving.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Reading {
    #[serde(rename = "match")]
    match_by: Option<MatchBy>,
    top: Option<String>,
    black_boxes: Vec<String>,
    constants: BTreeMap<String, String>,
    ignore: Vec<String>,
    defines: BTreeMap<String, String>,
    parameters: BTreeMap<String, String>,
    reset: Option<String>,
    combinational: bool,
}

impl Reading {
    pub const FIELDS: [&str; 9] = [
        "match",
        "top",
        "blackBoxes",
        "constants",
        "ignore",
        "defines",
        "parameters",
        "reset",
        "combinational",
    ];
}

/// The page cannot wait for Yosys in the middle of a call. So a call ends at the first job that has
/// no answer yet, and is made again once it has one.
#[derive(Default)]
struct Jobs {
    count: Cell<usize>,
    unanswered: RefCell<Option<Value>>,
}

/// What one design's reader can see.
struct Desk<'a> {
    files: &'a Files,
    role: &'a str,
    jobs: &'a Jobs,
}

impl Surroundings for Desk<'_> {
    /// Files often come without their folders, so the last part of a path is enough if only one file
    /// has it. A guess among several could prove the wrong one.
    fn read(&self, path: &Path) -> Option<Result<Vec<u8>, Error>> {
        let own = self.files.of(self.role).iter();
        let mut alike: Vec<_> =
            own.filter(|(name, _)| Path::new(name).file_name() == path.file_name()).collect();
        if alike.len() > 1 {
            alike.retain(|(name, _)| parts(Path::new(name)) == parts(path));
        }
        match alike[..] {
            [(_, bytes)] => Some(Ok(bytes.clone())),
            _ => None,
        }
    }

    fn variable(&self, _: &str) -> Option<String> {
        None
    }

    fn yosys(&self, job: &YosysJob) -> Result<YosysRun, Error> {
        let role = format!("yosys {}", self.jobs.count.replace(self.jobs.count.get() + 1));
        Ok(match self.files.of(&role) {
            [] => {
                let inputs =
                    job.inputs.iter().map(|(name, bytes)| (name, String::from_utf8_lossy(bytes)));
                let inputs = BTreeMap::from_iter(inputs);
                let job = json!({ "role": role, "script": job.script, "inputs": inputs, "outputs": job.outputs });
                self.jobs.unanswered.borrow_mut().get_or_insert(job);
                YosysRun::Missing(ADVICE)
            }
            [(name, text)] if name == "messages" => {
                YosysRun::Failed(String::from_utf8_lossy(text).into_owned())
            }
            outputs => YosysRun::Done(outputs.iter().map(|(_, bytes)| bytes.clone()).collect()),
        })
    }
}

impl Files {
    pub fn insert(&mut self, role: String, name: String, bytes: Vec<u8>) {
        self.0.entry(role).or_default().push((name, bytes));
    }

    pub fn into_miter(self, reading: Reading) -> Result<Miter, Complaint> {
        self.miter(reading, &Jobs::default())
    }

    /// The next job for Yosys, or null if reading needs none.
    pub fn yosys_job(&self, settings: &str) -> Result<Value, Complaint> {
        let jobs = Jobs::default();
        let miter = self.miter(serde_json::from_str(settings)?, &jobs);
        jobs.unanswered.take().map_or(miter.map(|_| Value::Null), Ok)
    }

    /// The files of a design that are not headers, lists or data. One file alone is always one.
    pub fn sources(&self, role: &str) -> Vec<(&str, &[u8])> {
        let all = self.of(role);
        let own =
            all.iter().filter(|(name, _)| all.len() == 1 || SOURCES.contains(&&*ending(name)));
        own.map(|(name, bytes)| (name.as_str(), &bytes[..])).collect()
    }

    fn of(&self, role: &str) -> &[Named] {
        self.0.get(role).map_or(&[], Vec::as_slice)
    }

    fn miter(&self, reading: Reading, jobs: &Jobs) -> Result<Miter, Complaint> {
        let mut options = ReadOptions::default();
        (options.top, options.black_boxes, options.memory) =
            (reading.top, reading.black_boxes, Some(MEMORY));
        options.defines.extend(reading.defines);
        options.parameters.extend(reading.parameters);
        for (name, bytes) in self.of("liberty") {
            options.liberty.add(name, bytes).map_err(Complaint::about("liberty"))?;
        }
        let mut matching = reading.match_by.into_iter().fold(Matching::default(), Matching::by);
        matching = reading.ignore.into_iter().fold(matching, Matching::ignore);
        matching = reading.reset.into_iter().fold(matching, Matching::reset);
        matching = matching.combinational(reading.combinational);
        for (port, value) in reading.constants {
            matching = matching.constant(port, value);
        }
        for (name, bytes) in self.of("map") {
            matching = matching.with_map(name, bytes).map_err(Complaint::about("map"))?;
        }
        let read = |side: usize, top: Option<&str>| {
            let mut options = options.clone();
            options.top = top.map(str::to_owned).or(options.top);
            self.design(&Desk { files: self, role: DESIGNS[side], jobs }, &options)
        };
        match DESIGNS.map(|role| self.of(role).is_empty()) {
            [true, _] => Err(Complaint::usage("there is no circuit to check")),
            [false, true] => {
                read(0, None).and_then(Miter::single).map_err(Complaint::about("gold"))
            }
            [false, false] => {
                let [gold, revised] =
                    formats::read_pair(read, |side, error| Complaint::about(DESIGNS[side])(error))?;
                Ok(Miter::new(gold, revised, &matching)?)
            }
        }
    }

    /// Of several files, the lists are read if there are any, and else the sources. The rest are
    /// headers and data, which count once something names them.
    fn design(&self, desk: &Desk<'_>, options: &ReadOptions) -> Result<Design, Error> {
        let all = self.of(desk.role).iter().map(|(name, bytes)| (name.as_str(), &bytes[..]));
        let all: Vec<_> = all.collect();
        let ending_in = |endings: &[&str]| -> Vec<_> {
            all.iter().copied().filter(|(name, _)| endings.contains(&&*ending(name))).collect()
        };
        if let ([_, _, ..], [(name, _), ..]) = (&all[..], &ending_in(WHOLE_DESIGNS)[..]) {
            let cause =
                format!("{name} is a whole design, but the {} one has more files", desk.role);
            return Err(Error::new(ErrorKind::Usage, cause)
                .with_help("only Verilog may be in several files"));
        }
        let choices = [ending_in(LISTS), ending_in(SOURCES)];
        let chosen = choices.iter().find(|files| !files.is_empty()).unwrap_or(&all);
        formats::read_files(chosen, desk, options)
    }
}

/// A file's ending in lower case, without that of its compression.
fn ending(name: &str) -> String {
    let ending = Path::new(name.trim_end_matches(".gz")).extension().unwrap_or_default();
    ending.to_string_lossy().to_ascii_lowercase()
}

/// The folders and the name in a path, with `.` and `..` resolved.
fn parts(path: &Path) -> Vec<Component<'_>> {
    let mut parts = Vec::new();
    for part in path.components().filter(|&part| part != Component::CurDir) {
        match (parts.last(), part) {
            (Some(Component::Normal(_)), Component::ParentDir) => parts.truncate(parts.len() - 1),
            _ => parts.push(part),
        }
    }
    parts
}

//! Verilog and SystemVerilog as projects keep it: file lists, includes, macros and libraries.
//!
//! All of a design is preprocessed here into one text. A netlist is then read by our own parser, and
//! RTL is elaborated by Yosys. Yosys sees only that text under a fixed name, so it opens none of the
//! user's files, and none of their names enters a script.

mod file_list;
mod first_edition;
mod latches;
mod lines;
mod macros;
mod messages;
mod outline;
mod preprocess;
mod rtl;
mod tokens;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

pub(crate) use lines::Lines;
pub(crate) use messages::source_line;

use crate::formats::{ReadOptions, text, verilog};
use crate::netlist::{self, Dialect};
use crate::{Design, Edition, Error, ErrorKind, Notes};
use outline::Outline;
use preprocess::Preprocessor;

/// What reading needs of the world. This crate touches no file and starts no program.
pub trait Surroundings {
    /// The bytes of a file, unless there is no such file.
    fn read(&self, path: &Path) -> Option<Result<Vec<u8>, Error>>;

    /// The value of an environment variable.
    fn variable(&self, name: &str) -> Option<String>;

    /// Runs Yosys.
    fn yosys(&self, job: &YosysJob) -> Result<YosysRun, Error>;
}

/// Surroundings with no other file, and no Yosys.
pub struct Nowhere;

impl Surroundings for Nowhere {
    fn read(&self, _: &Path) -> Option<Result<Vec<u8>, Error>> {
        None
    }

    fn variable(&self, _: &str) -> Option<String> {
        None
    }

    fn yosys(&self, _: &YosysJob) -> Result<YosysRun, Error> {
        Ok(YosysRun::Missing("turn behavioural Verilog into gates first"))
    }
}

/// One run of `yosys -q -p SCRIPT` in an empty folder.
pub struct YosysJob {
    /// The commands.
    pub script: String,
    /// The files to put into the folder first.
    pub inputs: Vec<(String, Vec<u8>)>,
    /// The user's folders to link into it, by name.
    pub links: Vec<(&'static str, PathBuf)>,
    /// The files that the script writes.
    pub outputs: Vec<&'static str>,
}

/// How a [`YosysJob`] ended.
pub enum YosysRun {
    /// With the content of each of its outputs.
    Done(Vec<Vec<u8>>),
    /// With these messages.
    Failed(String),
    /// There is no Yosys. This says how to get one.
    Missing(&'static str),
}

impl YosysRun {
    /// Whether this Yosys is too old for the job, so that another may do.
    pub fn lacks_command(&self) -> bool {
        matches!(self, YosysRun::Failed(messages) if messages.contains("No such command"))
    }
}

/// The Verilog files of one design, and where to look for more.
#[derive(Default)]
pub(crate) struct Project<'a> {
    /// Each file's name and text.
    pub sources: Vec<(String, Cow<'a, str>)>,
    /// Files whose modules count only if something instantiates them.
    libraries: Vec<(String, Cow<'a, str>)>,
    /// Folders with a file for each such module, and the endings of those files.
    library_folders: Vec<PathBuf>,
    library_endings: Vec<String>,
    include_folders: Vec<PathBuf>,
    defines: Vec<(String, String)>,
    /// The file lists that other lists have included.
    lists: usize,
    notes: Notes,
}

fn read_text(path: &Path, world: &dyn Surroundings) -> Option<Result<(String, String), Error>> {
    let name = path.display().to_string();
    Some(world.read(path)?.and_then(|bytes| text::read(&name, &bytes)).map(|text| (name, text)))
}

impl<'a> Project<'a> {
    pub fn of_file(file: &str, text: Cow<'a, str>) -> Self {
        Project { sources: vec![(file.to_owned(), text)], ..Project::default() }
    }

    /// Reads the design. `name` stands for it in messages.
    pub fn read(
        mut self,
        name: &str,
        world: &dyn Surroundings,
        options: &ReadOptions,
    ) -> Result<Design, Error> {
        if let ([(file, text)], Edition::First) = (&self.sources[..], options.edition) {
            return first_edition::read(file, text, world, options);
        }
        self.include_folders.extend_from_slice(&options.include_folders);
        self.defines.extend_from_slice(&options.defines);
        let mut source = Preprocessor::new(&self.include_folders, &self.defines, world);
        for (file, text) in std::mem::take(&mut self.sources) {
            source.add_file(&file, text)?;
        }
        let has_libraries = !self.libraries.is_empty() || !self.library_folders.is_empty();
        let as_netlist =
            (!has_libraries).then(|| verilog::read(&source.text, Dialect::Verilog, options));
        let design = match as_netlist {
            Some(Err(error)) if error.kind() != ErrorKind::NeedsYosys => Err(error),
            Some(Ok(design)) => Ok(design),
            _ => self
                .outline(&mut source, world)
                .and_then(|outline| read_used(&source, &outline, world, options)),
        };
        let mut design = design.map_err(|error| source.lines.relocate(error).in_file(name))?;
        design.notes.append(self.notes.clone());
        design.notes.assumptions.extend(source.assumption());
        source.lines.attach_to(&mut design);
        Ok(design)
    }

    /// Finds the modules, and adds the library files that may define those that are missing.
    fn outline(
        &self,
        source: &mut Preprocessor<'_, '_>,
        world: &dyn Surroundings,
    ) -> Result<Outline, Error> {
        let mut outline = Outline::default();
        outline.extend(&source.text, false);
        for (file, text) in &self.libraries {
            source.add_file(file, Cow::Owned(text.to_string()))?;
        }
        outline.extend(&source.text, true);
        let usual = [".v", ".sv"].map(str::to_owned);
        let endings =
            if self.library_endings.is_empty() { &usual[..] } else { &self.library_endings };
        let mut sought = rustc_hash::FxHashSet::default();
        while !self.library_folders.is_empty() {
            let missing: Vec<String> =
                outline.undefined().filter(|name| sought.insert(name.clone())).collect();
            if missing.is_empty() {
                break;
            }
            for module in missing.iter().filter(|module| !module.contains(['/', '\\'])) {
                let files = || endings.iter().map(|ending| format!("{module}{ending}"));
                let mut paths = self
                    .library_folders
                    .iter()
                    .flat_map(|folder| files().map(|file| folder.join(file)));
                if let Some((file, text)) =
                    paths.find_map(|path| read_text(&path, world)).transpose()?
                {
                    source.add_file(&file, Cow::Owned(text))?;
                }
            }
            outline.extend(&source.text, true);
        }
        Ok(outline)
    }
}

/// Reads the modules under the top alone: as a netlist if they are one, and else through Yosys.
fn read_used(
    source: &Preprocessor<'_, '_>,
    outline: &Outline,
    world: &dyn Surroundings,
    options: &ReadOptions,
) -> Result<Design, Error> {
    let top = outline.top(options.top.as_deref())?;
    let options = &ReadOptions { top: Some(top.to_owned()), ..options.clone() };
    let used = outline.used_by(top, &options.black_boxes);
    let text = outline.text_of(&source.text, &used, &options.black_boxes);
    let as_netlist = |text: &str| verilog::read(text, Dialect::Verilog, options);
    let cause = match as_netlist(&text) {
        Err(error) if error.kind() == ErrorKind::NeedsYosys => error,
        result => return result,
    };
    let escaped = tokens::escape_new_keywords(&text, |line| !source.lines.is_system_verilog(line));
    if let Some(Ok(design)) = escaped.as_deref().map(as_netlist) {
        return Ok(design);
    }
    let rtl = rtl::Rtl { top, outline, used: &used, source, world, options };
    let mut modules = rtl.elaborate(&text, escaped.as_deref(), cause)?;
    // Yosys reads no primitives.
    modules.extend(verilog::modules(
        &outline.primitives(&source.text, &used),
        Dialect::Verilog,
        options,
    )?);
    let mut design = netlist::into_design(modules, Dialect::Elaborated, options)?;
    design.parameters = rtl.parameters().map(|(name, _)| name.clone()).collect();
    design.notes.assume("Yosys's front end has read the RTL rightly".to_owned());
    latches::explain(&mut design, &source.text, &source.lines);
    Ok(design)
}

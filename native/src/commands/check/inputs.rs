//! The flags that say how files become a miter, for every command that reads designs.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Instant;

use fastlec::{Error, ErrorKind, Loader, MatchBy, Matching, Miter, Stop};
use fastlec_design::Edition;

/// How to read and match designs.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Reading and matching")]
pub struct Reading {
    /// How ports and registers are paired [default: by name if both designs have names]
    #[arg(long = "match", value_name = "BY")]
    pub match_by: Option<MatchBy>,

    /// Pair the names in FILE, one `gold revised` a line
    #[arg(long, value_name = "FILE")]
    pub map: Option<PathBuf>,

    /// Take cells from this Liberty library; may be repeated
    #[arg(long, value_name = "FILE")]
    pub liberty: Vec<PathBuf>,

    /// The module to check; give it twice if the two designs call it differently
    #[arg(long, value_name = "MODULE")]
    pub top: Vec<String>,

    /// Compare only what goes into this module or cell; may be repeated
    #[arg(long, value_name = "MODULE")]
    pub black_box: Vec<String>,

    /// Hold an input at a value, as in scan_en=0; may be repeated
    #[arg(long, value_name = "PORT=VALUE", value_parser = parse_setting)]
    pub constant: Vec<(String, String)>,

    /// Leave an output out of the comparison; may be repeated
    #[arg(long, value_name = "PORT")]
    pub ignore: Vec<String>,

    /// Ends Yosys, if it is running.
    #[arg(skip)]
    pub stop: Stop,

    /// The design on standard input, kept because a file of version 1 has it read twice.
    #[arg(skip)]
    pub piped: OnceLock<Result<(String, Vec<u8>), Error>>,
}

fn parse_setting(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected a name, `=` and a value")?;
    Ok((name.to_owned(), value.to_owned()))
}

/// What reading may take.
#[derive(Clone, Copy, Default)]
pub struct Allowance {
    /// When Yosys is ended.
    pub deadline: Option<Instant>,
    pub memory: Option<u64>,
}

fn usage(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, message)
}

impl Reading {
    /// Every file that is read along with `files`.
    pub fn paths<'a>(&'a self, files: &'a [PathBuf]) -> impl Iterator<Item = &'a Path> {
        files.iter().chain(&self.liberty).chain(&self.map).map(PathBuf::as_path)
    }

    /// The miter of one file or two.
    pub fn miter(&self, files: &[PathBuf], allowance: Allowance) -> Result<Miter, Error> {
        self.miter_of_edition(Edition::Current, files, allowance)
    }

    /// The miter that certificates and checkpoints of version 1 refer to.
    pub fn first_miter(&self, files: &[PathBuf], allowance: Allowance) -> Result<Miter, Error> {
        self.miter_of_edition(Edition::First, files, allowance)
    }

    fn miter_of_edition(
        &self,
        edition: Edition,
        files: &[PathBuf],
        allowance: Allowance,
    ) -> Result<Miter, Error> {
        if self.paths(files).filter(|path| *path == Path::new("-")).count() > 1 {
            return Err(usage("only one file can come from standard input"));
        }
        if self.top.len() > files.len() {
            return Err(usage("--top is given more often than there are designs"));
        }
        let needs_two = [
            ("--map", self.map.is_some()),
            ("--constant", !self.constant.is_empty()),
            ("--ignore", !self.ignore.is_empty()),
        ];
        if let Some((flag, _)) =
            needs_two.iter().find(|(_, is_given)| *is_given && files.len() == 1)
        {
            return Err(usage(format!("{flag} needs two designs")));
        }
        let mut matching = self.match_by.into_iter().fold(Matching::default(), Matching::by);
        matching = self.ignore.iter().fold(matching, Matching::ignore);
        for (port, value) in &self.constant {
            matching = matching.constant(port, value);
        }
        if let Some(path) = &self.map {
            let (name, bytes) = fastlec::read_file(path)?;
            matching = matching.with_map(&name, &bytes)?;
        }
        let loader =
            Loader::default().edition(edition).until(allowance.deadline).stop_on(self.stop.clone());
        let loader = allowance.memory.into_iter().fold(loader, Loader::memory);
        let loader = self.black_box.iter().fold(loader, Loader::black_box);
        let loader = self.liberty.iter().try_fold(loader, Loader::liberty)?;
        let top = |side: usize| self.top.get(side).or(self.top.first());
        let load = |side: usize| {
            let (loader, path) =
                (top(side).into_iter().fold(loader.clone(), Loader::top), &files[side]);
            if path != Path::new("-") {
                return loader.load(path);
            }
            let (name, bytes) = self
                .piped
                .get_or_init(|| fastlec::read_file(path))
                .as_ref()
                .map_err(Error::clone)?;
            loader.parse(name, bytes)
        };
        let (gold, revised) = (load(0)?, (files.len() > 1).then(|| load(1)).transpose()?);
        let modules = [gold.module(), revised.as_ref().and_then(|design| design.module())];
        if let Some(name) = self.top.iter().find(|name| !modules.contains(&Some(name))) {
            return Err(usage(format!("--top names `{name}`, but there is no such module")));
        }
        let is_boxed =
            |name: &&String| revised.iter().chain([&gold]).any(|design| design.has_black_box(name));
        if let Some(name) = self.black_box.iter().find(|name| !is_boxed(name)) {
            return Err(usage(format!("--black-box names `{name}`, but nothing instantiates it")));
        }
        match revised {
            Some(revised) => Miter::new(gold, revised, &matching),
            None => Miter::single(gold),
        }
    }
}

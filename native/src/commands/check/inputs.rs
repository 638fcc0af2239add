//! The flags that say how files become a miter, for every command that reads designs.

use std::path::{Path, PathBuf};
use std::time::Instant;

use fastlec::{Error, ErrorKind, Loader, MatchBy, Matching, Miter, Stop};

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

    /// Ends Yosys, if it is running.
    #[arg(skip)]
    pub stop: Stop,
}

fn usage(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, message)
}

impl Reading {
    /// Every file that is read along with `files`.
    pub fn paths<'a>(&'a self, files: &'a [PathBuf]) -> impl Iterator<Item = &'a Path> {
        files.iter().chain(&self.liberty).chain(&self.map).map(PathBuf::as_path)
    }

    /// The miter of one file or two. Yosys, if it is needed, has until `deadline`.
    pub fn miter(&self, files: &[PathBuf], deadline: Option<Instant>) -> Result<Miter, Error> {
        if self.paths(files).filter(|path| *path == Path::new("-")).count() > 1 {
            return Err(usage("only one file can come from standard input"));
        }
        if self.top.len() > files.len() {
            return Err(usage("--top is given more often than there are designs"));
        }
        if files.len() == 1 && self.map.is_some() {
            return Err(usage("--map needs two designs"));
        }
        let mut matching = self.match_by.into_iter().fold(Matching::default(), Matching::by);
        if let Some(path) = &self.map {
            let (name, bytes) = fastlec::read_file(path)?;
            matching = matching.with_map(&name, &bytes)?;
        }
        let loader = Loader::default().until(deadline).stop_on(self.stop.clone());
        let loader = self.liberty.iter().try_fold(loader, Loader::liberty)?;
        let top = |side: usize| self.top.get(side).or(self.top.first());
        let load = |side: usize| {
            top(side).into_iter().fold(loader.clone(), Loader::top).load(&files[side])
        };
        let (gold, revised) = (load(0)?, (files.len() > 1).then(|| load(1)).transpose()?);
        let modules = [gold.module(), revised.as_ref().and_then(|design| design.module())];
        if let Some(name) = self.top.iter().find(|name| !modules.contains(&Some(name))) {
            return Err(usage(format!("--top names `{name}`, but there is no such module")));
        }
        match revised {
            Some(revised) => Miter::new(gold, revised, &matching),
            None => Miter::single(gold),
        }
    }
}

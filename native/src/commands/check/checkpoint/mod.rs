//! Saving what has been proved so far, and taking it up again.

pub mod format;
mod migration;

use std::collections::BTreeSet;
use std::io::ErrorKind::NotFound;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use fastlec::{Error, ErrorKind, Event, Miter, Pair};

use super::output::{self, Target};
use crate::commands::parts::Closed;
use format::{Content, FIRST_VERSION, VERSION, digest, is_of_first_version, parse, render};

const SHORTEST_PAUSE: Duration = Duration::from_millis(100);
/// The pause after a save is this many times as long as the save.
const PAUSE_FACTOR: u32 = 20;

pub struct Checkpoint<'a> {
    target: &'a Target,
    version: &'static str,
    digest: String,
    outputs: Vec<Pair>,
    equalities: Mutex<BTreeSet<Pair>>,
    closed: Arc<Closed>,
    /// What the file holds, if it exists. Held while the file is written.
    saved: Mutex<Option<Content>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Checkpoint<'a> {
    /// Reads the file at `path` if there is one, which must be a sound checkpoint of `miter`.
    /// Its cubes join `closed`, which is saved from then on.
    ///
    /// A file of version 1 belongs to `first_miter`. That takes the place of `miter`, unless it
    /// leaves something out.
    pub fn open(
        path: &Path,
        target: &'a Target,
        miter: &mut Miter,
        first_miter: impl FnOnce() -> Result<Miter, Error>,
        closed: Arc<Closed>,
    ) -> Result<Self, Error> {
        let refuse = |kind: ErrorKind, cause: &str| {
            let help = "name another file, or delete this one to start afresh";
            Error::new(kind, cause).with_help(help).in_file(&path.display().to_string())
        };
        let mut version = VERSION;
        let loaded = match std::fs::metadata(path) {
            Err(error) if error.kind() == NotFound => None,
            Ok(metadata) if !metadata.is_file() => {
                return Err(refuse(ErrorKind::Usage, "a checkpoint must be a regular file"));
            }
            _ => {
                let bytes = fastlec::read_file(path)?.1;
                let read = |miter: &Miter| {
                    let parsed = parse(&bytes, &digest(miter.obligation()), miter.obligation());
                    parsed.map_err(|cause| refuse(ErrorKind::Invalid, cause))
                };
                Some(match read(miter) {
                    Err(error)
                        if is_of_first_version(&bytes) && !miter.is_same_in_every_edition() =>
                    {
                        let first = first_miter().map_err(|_| error)?;
                        let (content, left_out) = (read(&first)?, miter.left_out_of(&first));
                        if left_out.is_empty() {
                            (*miter, version) = (first, FIRST_VERSION);
                            content
                        } else {
                            output::warn(&[format!(
                                "{}: it is of version 1, which left out {}; that is checked now",
                                path.display(),
                                left_out.join(", and ")
                            )]);
                            migration::carry_over(content, &first, miter)
                        }
                    }
                    content => content?,
                })
            }
        };
        let Content { equalities, cubes } = loaded.clone().unwrap_or_default();
        cubes.iter().for_each(|(obligation, cube)| closed.add(obligation, cube));
        Ok(Checkpoint {
            target,
            version,
            digest: digest(miter.obligation()),
            outputs: miter.obligation().pairs.clone(),
            equalities: Mutex::new(equalities),
            closed,
            saved: Mutex::new(loaded),
        })
    }

    pub fn equalities(&self) -> Vec<Pair> {
        lock(&self.equalities).iter().copied().collect()
    }

    pub fn note(&self, event: &Event) {
        let Pair(a, b) = match *event {
            Event::Merged { node, into, .. } => Pair(into, node.lit()),
            Event::OutputProved { output } => self.outputs[output],
            _ => return,
        };
        let (early, late) = (a.min(b), a.max(b));
        if early != late {
            lock(&self.equalities).insert(Pair(early ^ late.is_complemented(), late.regular()));
        }
    }

    /// Empties the checkpoint, for a run that has contradicted itself.
    pub fn discard(&self) -> anyhow::Result<()> {
        self.write(Content::default)
    }

    /// Writes the file, unless it is up to date.
    pub fn save(&self) -> anyhow::Result<()> {
        self.write(|| Content {
            equalities: lock(&self.equalities).clone(),
            cubes: self.closed.all(),
        })
    }

    fn write(&self, content: impl FnOnce() -> Content) -> anyhow::Result<()> {
        let mut saved = lock(&self.saved);
        let content = content();
        if saved.as_ref() != Some(&content) {
            self.target.write(render(self.version, &self.digest, &content).as_bytes())?;
            *saved = Some(content);
        }
        Ok(())
    }

    /// Saves from time to time while `work` runs.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        let (running, ended) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let (mut pause, mut has_warned) = (SHORTEST_PAUSE, false);
                while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                    let began = Instant::now();
                    if let Err(error) = self.save()
                        && !std::mem::replace(&mut has_warned, true)
                    {
                        output::warn(&[format!("{error:#}")]);
                    }
                    pause = SHORTEST_PAUSE.max(began.elapsed() * PAUSE_FACTOR);
                }
            });
            let _running = running;
            work()
        })
    }
}

//! Saving what has been proved so far, and taking it up again.

pub(crate) mod format;
mod migration;

use std::collections::BTreeSet;
use std::io::ErrorKind::NotFound;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use fastlec_core::{Event, Pair};
use fastlec_design::{Error, ErrorKind, Miter};

use crate::Target;
use crate::distributed::Closed;
use format::{Content, FIRST_VERSION, VERSION, digest, is_of_first_version, parse, render};

const SHORTEST_PAUSE: Duration = Duration::from_millis(100);
/// The pause after a save is this many times as long as the save.
const PAUSE_FACTOR: u32 = 20;

/// A file in which a check saves what it has proved, and from which a later one resumes.
///
/// What the file says is trusted. Hand it to [`Checker::checkpoint`](crate::Checker::checkpoint).
pub struct Checkpoint {
    target: Target,
    version: &'static str,
    digest: String,
    outputs: Vec<Pair>,
    /// They only grow, so their number tells whether they have changed.
    equalities: Mutex<BTreeSet<Pair>>,
    pub(crate) closed: Arc<Closed>,
    /// The count of changes that the file reflects, if it exists. Held while the file is written.
    saved: Mutex<Option<usize>>,
    /// Hears of a failed save at once. Without it, the report gets the warning.
    warn: Option<fn(&[String])>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn unwritable(error: anyhow::Error) -> Error {
    Error::new(ErrorKind::Io, format!("{error:#}"))
}

fn refusal(path: &Path, kind: ErrorKind, cause: &str) -> Error {
    let help = "name another file, or delete this one to start afresh";
    Error::new(kind, cause).with_help(help).in_file(&path.display().to_string())
}

/// Where the versions number the nodes alike, the first is written, which every release can read.
fn version_for(miter: &Miter) -> &'static str {
    if miter.is_same_in_every_edition() { FIRST_VERSION } else { VERSION }
}

/// The bytes of the file, unless there is none yet.
fn read_bytes(path: &Path) -> Result<Option<Vec<u8>>, Error> {
    match std::fs::metadata(path) {
        Err(error) if error.kind() == NotFound => Ok(None),
        Ok(metadata) if !metadata.is_file() => {
            Err(refusal(path, ErrorKind::Usage, "a checkpoint must be a regular file"))
        }
        _ => Ok(Some(crate::read_file(path)?.1)),
    }
}

fn read_content(path: &Path, bytes: &[u8], miter: &Miter) -> Result<Content, Error> {
    let parsed = parse(bytes, &digest(miter.obligation()), miter.obligation());
    parsed.map_err(|cause| refusal(path, ErrorKind::Invalid, cause))
}

impl Checkpoint {
    /// Reads the file at `path`, or prepares to make it. A file that is damaged, or that belongs
    /// to another miter, is an error and is left as it is.
    pub fn open(path: impl AsRef<Path>, miter: &Miter) -> Result<Checkpoint, Error> {
        let path = path.as_ref();
        let content = read_bytes(path)?.map(|bytes| read_content(path, &bytes, miter));
        let target = Target::new(path, []).map_err(unwritable)?;
        Ok(Checkpoint::new(target, version_for(miter), miter, content.transpose()?))
    }

    /// The same, but a file of version 1 may also belong to `first_miter`, the miter as that version
    /// built it. That then takes the place of `miter`, unless it leaves something out.
    #[doc(hidden)]
    pub fn open_any_version(
        path: &Path,
        target: Target,
        miter: &mut Miter,
        first_miter: impl FnOnce() -> Result<Miter, Error>,
        warn: fn(&[String]),
    ) -> Result<Checkpoint, Error> {
        let mut version = version_for(miter);
        let read = |bytes: Vec<u8>| match read_content(path, &bytes, miter) {
            Err(error) if is_of_first_version(&bytes) && !miter.is_same_in_every_edition() => {
                let first = first_miter().map_err(|_| error)?;
                let content = read_content(path, &bytes, &first)?;
                let left_out = miter.left_out_of(&first).join(", and ");
                if left_out.is_empty() {
                    (*miter, version) = (first, FIRST_VERSION);
                    return Ok(content);
                }
                let name = path.display();
                warn(&[format!(
                    "{name}: it is of version 1, which left out {left_out}; that is checked now"
                )]);
                Ok(migration::carry_over(content, &first, miter))
            }
            content => content,
        };
        let content = read_bytes(path)?.map(read).transpose()?;
        Ok(Checkpoint { warn: Some(warn), ..Checkpoint::new(target, version, miter, content) })
    }

    fn new(target: Target, version: &'static str, miter: &Miter, loaded: Option<Content>) -> Self {
        let (exists, closed) = (loaded.is_some(), Arc::<Closed>::default());
        let Content { equalities, cubes } = loaded.unwrap_or_default();
        cubes.iter().for_each(|(obligation, cube)| closed.add(obligation, cube));
        Checkpoint {
            target,
            version,
            digest: digest(miter.obligation()),
            outputs: miter.obligation().pairs.clone(),
            saved: Mutex::new(exists.then(|| equalities.len() + closed.changes())),
            equalities: Mutex::new(equalities),
            closed,
            warn: None,
        }
    }

    /// Writes the file, unless it is up to date. A check does this by itself, but can only warn if
    /// it fails.
    pub fn save(&self) -> Result<(), Error> {
        let mut saved = lock(&self.saved);
        let changes = lock(&self.equalities).len() + self.closed.changes();
        if *saved != Some(changes) {
            let equalities = lock(&self.equalities).clone();
            self.write(&Content { equalities, cubes: self.closed.all() })?;
            *saved = Some(changes);
        }
        Ok(())
    }

    fn write(&self, content: &Content) -> Result<(), Error> {
        let text = render(self.version, &self.digest, content);
        self.target.write(text.as_bytes()).map_err(unwritable)
    }

    /// Empties the file, for a run that has contradicted itself.
    pub(crate) fn discard(&self) -> Result<(), Error> {
        let mut saved = lock(&self.saved);
        *saved = Some(lock(&self.equalities).len() + self.closed.changes());
        self.write(&Content::default())
    }

    pub(crate) fn belongs_to(&self, miter: &Miter) -> bool {
        self.digest == digest(miter.obligation())
    }

    pub(crate) fn equalities(&self) -> Vec<Pair> {
        lock(&self.equalities).iter().copied().collect()
    }

    pub(crate) fn note(&self, event: &Event) {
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

    /// Saves from time to time while `work` runs, and at its end. Returns a warning for the report
    /// if that last save fails.
    pub(crate) fn during<T>(&self, work: impl FnOnce() -> T) -> (T, Option<String>) {
        let (running, ended) = mpsc::channel::<()>();
        let result = std::thread::scope(|scope| {
            scope.spawn(move || {
                let (mut pause, mut warn) = (SHORTEST_PAUSE, self.warn);
                while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                    let began = Instant::now();
                    if let Err(error) = self.save()
                        && let Some(warn) = warn.take()
                    {
                        warn(&[error.to_string()]);
                    }
                    pause = SHORTEST_PAUSE.max(began.elapsed() * PAUSE_FACTOR);
                }
            });
            let _running = running;
            work()
        });
        let failure = self.save().err().filter(|_| self.warn.is_none());
        (result, failure.map(|error| error.to_string()))
    }
}

//! Saving the equalities proved so far, and taking them up again. docs/checkpoints.md has the
//! format.

use std::collections::BTreeSet;
use std::io::ErrorKind::NotFound;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use fastlec::{Error, ErrorKind, Event, Gate, Lit, Node, Obligation, Pair};
use sha2::{Digest, Sha256};

use super::output::{self, Target};

const MAGIC: &str = "fastlec checkpoint ";
const VERSION: &str = "1";
const SEAL: &str = "sha256 ";
const DAMAGED: &str = "the checkpoint is damaged";

const SHORTEST_PAUSE: Duration = Duration::from_millis(100);
/// The pause after a save is this many times as long as the save.
const PAUSE_FACTOR: u32 = 20;
/// Saved equalities are tried on this many words of random patterns before they are believed.
const TRIAL_WORDS: usize = 4;

pub struct Checkpoint<'a> {
    target: &'a Target,
    digest: String,
    outputs: Vec<Pair>,
    equalities: Mutex<BTreeSet<Pair>>,
    /// How many equalities the file holds, if it exists. Held while the file is written.
    saved: Mutex<Option<usize>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Checkpoint<'a> {
    /// Reads the file at `path` if there is one, which must be a sound checkpoint of `miter`.
    pub fn open(path: &Path, target: &'a Target, miter: &Obligation) -> Result<Self, Error> {
        let refuse = |kind: ErrorKind, cause: &str| {
            let help = "name another file, or delete this one to start afresh";
            Error::new(kind, cause).with_help(help).in_file(&path.display().to_string())
        };
        let digest = digest(miter);
        let loaded = match std::fs::metadata(path) {
            Err(error) if error.kind() == NotFound => None,
            Ok(metadata) if !metadata.is_file() => {
                return Err(refuse(ErrorKind::Usage, "a checkpoint must be a regular file"));
            }
            _ => {
                let parsed = parse(&fastlec::read_file(path)?.1, &digest, miter);
                Some(parsed.map_err(|cause| refuse(ErrorKind::Invalid, cause))?)
            }
        };
        Ok(Checkpoint {
            target,
            digest,
            outputs: miter.pairs.clone(),
            saved: Mutex::new(loaded.as_ref().map(BTreeSet::len)),
            equalities: Mutex::new(loaded.unwrap_or_default()),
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
        lock(&self.equalities).clear();
        self.save()
    }

    /// Writes the file, unless it is up to date.
    pub fn save(&self) -> anyhow::Result<()> {
        let mut saved = lock(&self.saved);
        if *saved != Some(lock(&self.equalities).len()) {
            let equalities = self.equalities();
            self.target.write(render(&self.digest, &equalities).as_bytes())?;
            *saved = Some(equalities.len());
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

/// Covers all that gives a literal its meaning: the inputs, each gate, and the output pairs.
fn digest(Obligation { xag, pairs, .. }: &Obligation) -> String {
    let mut hasher = Sha256::new();
    let mut add = |numbers: [usize; 3]| {
        hasher.update(numbers.map(|number| (number as u64).to_le_bytes()).as_flattened());
    };
    add([xag.num_inputs(), xag.num_gates(), pairs.len()]);
    for gate in xag.gates() {
        let [a, b] = xag.fanins(gate);
        add([usize::from(matches!(xag.gate(gate), Gate::Xor(..))), a.code(), b.code()]);
    }
    pairs.iter().for_each(|Pair(a, b)| add([2, a.code(), b.code()]));
    format!("{:x}", hasher.finalize())
}

fn render(digest: &str, equalities: &[Pair]) -> String {
    let mut text = format!("{MAGIC}{VERSION}\nmiter {digest}\n");
    text.extend(equalities.iter().map(|Pair(a, b)| format!("{} {}\n", a.code(), b.code())));
    let seal = seal(&text);
    text + &seal
}

fn seal(body: &str) -> String {
    format!("{SEAL}{:x}\n", Sha256::digest(body))
}

fn parse(bytes: &[u8], digest: &str, miter: &Obligation) -> Result<BTreeSet<Pair>, &'static str> {
    if !bytes.starts_with(MAGIC.as_bytes()) {
        return Err("it is not a checkpoint");
    }
    let text = std::str::from_utf8(bytes).map_err(|_| DAMAGED)?;
    let (body, last_line) = text.split_at(text.rfind(SEAL).ok_or(DAMAGED)?);
    if last_line != seal(body) {
        return Err(DAMAGED);
    }
    let mut lines = body.lines();
    if lines.next().and_then(|line| line.strip_prefix(MAGIC)) != Some(VERSION) {
        return Err("the checkpoint is of a version that this program does not read");
    }
    if lines.next().and_then(|line| line.strip_prefix("miter ")) != Some(digest) {
        return Err("the checkpoint is for other circuits, or for another matching of them");
    }
    let literal = |word: &str| -> Option<Lit> {
        let code = word.parse::<usize>().ok().filter(|code| code / 2 < miter.xag.num_nodes())?;
        Some(Node::from_index(code / 2).lit() ^ (code % 2 == 1))
    };
    let pair = |line: &str| {
        let (a, b) = line.split_once(' ')?;
        Some(Pair(literal(a)?, literal(b)?))
    };
    let equalities: BTreeSet<Pair> = lines.map(pair).collect::<Option<_>>().ok_or(DAMAGED)?;
    let mut rng = fastrand::Rng::with_seed(0);
    for _ in 0..TRIAL_WORDS {
        let inputs: Vec<u64> = miter.xag.inputs().map(|_| rng.u64(..)).collect();
        let words = miter.xag.simulate(&inputs);
        if equalities.iter().any(|Pair(a, b)| a.word(&words) != b.word(&words)) {
            return Err("the checkpoint holds an equality that is false");
        }
    }
    Ok(equalities)
}

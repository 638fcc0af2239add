//! Where the time of a run goes, by phase and by engine.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use crate::stop::Clock;

/// The time, the calls and the results of each part of a run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Profile {
    /// The wall time of the run so far.
    pub seconds: f64,
    /// In the order in which they first began. No moment counts for two of them.
    pub phases: Vec<ProfileRow>,
    /// Their time is part of the phases'. Engines that run side by side each count in full.
    pub engines: Vec<ProfileRow>,
}

/// One phase or engine of a [`Profile`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProfileRow {
    /// What it is called.
    pub name: String,
    /// Its wall time.
    pub seconds: f64,
    /// How often it ran.
    pub calls: u64,
    /// The pairs that it proved equal.
    pub proved: u64,
    /// The pairs that it told apart.
    pub refuted: u64,
}

/// Gathers a [`Profile`]. Clones share one record. The default one is off, and reads no clock.
#[derive(Clone, Default)]
pub struct Profiler(Option<(Clock, Arc<Mutex<Record>>)>);

#[derive(Default)]
struct Record {
    profile: Profile,
    /// The rows of the phases that have begun and not ended. Time goes to the last.
    open: Vec<usize>,
}

/// A phase that has begun. It ends when this is dropped.
#[must_use]
pub struct Phase(Profiler);

impl Profiler {
    /// A profiler that is on.
    pub fn new(clock: Clock) -> Profiler {
        Profiler(Some((clock, Arc::default())))
    }

    /// Begins a phase, and interrupts the current one until it ends. Only the thread that drives
    /// the run may call this.
    pub fn enter(&self, name: &str) -> Phase {
        self.update(|record| {
            let row = position(&mut record.profile.phases, name);
            record.profile.phases[row].calls += 1;
            record.open.push(row);
        });
        Phase(self.clone())
    }

    /// The clock, or 0 if the profiler is off.
    pub fn now(&self) -> f64 {
        self.0.as_ref().map_or(0.0, |(clock, _)| clock())
    }

    /// Books a call of an engine that began at `since` and has just ended.
    pub fn note_engine(&self, name: &str, since: f64, proved: usize, refuted: usize) {
        self.update(|Record { profile, .. }| {
            let at = position(&mut profile.engines, name);
            let row = &mut profile.engines[at];
            row.seconds += profile.seconds - since;
            row.calls += 1;
            row.proved += proved as u64;
            row.refuted += refuted as u64;
        });
    }

    /// What has been gathered until now, if the profiler is on.
    pub fn profile(&self) -> Option<Profile> {
        self.update(|record| record.profile.clone())
    }

    /// Gives the time since the last update to the current phase, and then makes a change.
    fn update<T>(&self, change: impl FnOnce(&mut Record) -> T) -> Option<T> {
        let (clock, record) = self.0.as_ref()?;
        let record = &mut *record.lock().unwrap_or_else(PoisonError::into_inner);
        let earlier = std::mem::replace(&mut record.profile.seconds, clock());
        if let Some(&row) = record.open.last() {
            record.profile.phases[row].seconds += record.profile.seconds - earlier;
        }
        Some(change(record))
    }
}

/// The place of the row with this name, which is added if it is new.
fn position(rows: &mut Vec<ProfileRow>, name: &str) -> usize {
    rows.iter().position(|row| row.name == name).unwrap_or_else(|| {
        rows.push(ProfileRow { name: name.to_owned(), ..ProfileRow::default() });
        rows.len() - 1
    })
}

impl Phase {
    /// Ends the phase, which has settled this many pairs.
    pub fn end(self, proved: u64, refuted: u64) {
        self.0.update(|Record { profile, open }| {
            if let Some(&row) = open.last() {
                profile.phases[row].proved += proved;
                profile.phases[row].refuted += refuted;
            }
        });
    }
}

impl Drop for Phase {
    fn drop(&mut self) {
        self.0.update(|record| record.open.pop());
    }
}

/// Two tables, as comment lines of a report.
impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let percent = |seconds: f64| 100.0 * seconds / self.seconds.max(f64::MIN_POSITIVE);
        for (heading, rows) in [("phase", &self.phases), ("engine", &self.engines)] {
            writeln!(out, "c {heading:<18}   seconds      %     calls    proved   refuted")?;
            for ProfileRow { name, seconds, calls, proved, refuted } in rows {
                let share = percent(*seconds);
                write!(out, "c   {name:<16}{seconds:>10.4}{share:>7.1}")?;
                writeln!(out, "{calls:>10}{proved:>10}{refuted:>10}")?;
            }
        }
        let covered = percent(self.phases.iter().map(|row| row.seconds).sum());
        writeln!(out, "c the phases cover {covered:.1} % of {:.4} s", self.seconds)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU32, Ordering};

    use super::*;

    #[test]
    fn an_inner_phase_interrupts_the_outer_one_and_gaps_go_to_neither() {
        let time = Arc::new(AtomicU32::new(0));
        let wait = |seconds| time.fetch_add(seconds, Ordering::Relaxed);
        let shared = time.clone();
        let profiler = Profiler::new(Arc::new(move || shared.load(Ordering::Relaxed).into()));
        wait(1);
        let outer = profiler.enter("outer");
        for _ in 0..2 {
            wait(2);
            let (inner, since) = (profiler.enter("inner"), profiler.now());
            wait(8);
            profiler.note_engine("sat", since, 1, 0);
            inner.end(3, 1);
        }
        drop(outer);
        wait(64);
        let profile = profiler.profile().unwrap();
        let figures = |row: &ProfileRow| (row.seconds, row.calls, row.proved, row.refuted);
        assert_eq!(profile.seconds, 85.0);
        assert!(profile.phases.iter().map(figures).eq([(4.0, 1, 0, 0), (16.0, 2, 6, 2)]));
        assert!(profile.engines.iter().map(figures).eq([(16.0, 2, 2, 0)]));
    }
}

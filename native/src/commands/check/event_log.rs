//! The events of a run as JSON lines.

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use fastlec::Event;

use super::output::{Draft, Target};

const HEADER: &str = r#"{"event":"started","version":1}"#;

/// The file, and the first failure to write it.
pub struct EventLog<'a>(Mutex<(Draft<'a>, io::Result<()>)>);

impl<'a> EventLog<'a> {
    pub fn open(target: &'a Target) -> anyhow::Result<Self> {
        let mut draft = target.open()?;
        let written = writeln!(draft.writer(), "{HEADER}");
        Ok(EventLog(Mutex::new((draft, written))))
    }

    pub fn note(&self, event: &Event) {
        let (draft, written) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if written.is_ok() {
            let line = serde_json::to_writer(draft.writer(), event).map_err(io::Error::from);
            *written = line.and_then(|()| writeln!(draft.writer()));
        }
    }

    pub fn finish(self) -> anyhow::Result<()> {
        let (draft, written) = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        draft.finish(written)
    }
}

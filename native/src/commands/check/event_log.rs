//! The events of a run as JSON lines.

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use fastlec::Event;

use super::output::{Draft, Target};

const HEADER: &str = r#"{"event":"started","version":1}"#;

/// The file, and the first failure to write it, until it is finished.
pub struct EventLog<'a>(Mutex<Option<(Draft<'a>, io::Result<()>)>>);

impl<'a> EventLog<'a> {
    pub fn open(target: &'a Target) -> anyhow::Result<Self> {
        let mut draft = target.open()?;
        let written = writeln!(draft.writer(), "{HEADER}");
        Ok(EventLog(Mutex::new(Some((draft, written)))))
    }

    pub fn note(&self, event: &Event) {
        let mut open = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((draft, written)) = open.as_mut().filter(|(_, written)| written.is_ok()) {
            let line = serde_json::to_writer(draft.writer(), event).map_err(io::Error::from);
            *written = line.and_then(|()| writeln!(draft.writer()));
        }
    }

    pub fn finish(&self) -> anyhow::Result<()> {
        let open = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        open.map_or(Ok(()), |(draft, written)| draft.finish(written))
    }
}

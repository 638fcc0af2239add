//! A check with `--cluster`, as rank 0 of an MPI job runs it.

use fastlec::Workers;
use fastlec::cluster::Leader;

use super::{Args, output};

impl Leader for Args {
    fn check(&self, workers: Option<Workers>) -> u8 {
        super::conclude(self, workers)
    }

    fn fail(&self, error: anyhow::Error) -> u8 {
        super::fail(self, error)
    }

    fn note_summary(&self, summary: &str) {
        if self.verbose {
            output::tell(summary);
        }
    }

    fn warn(&self, warning: &str) {
        output::warn(&[warning.to_owned()]);
    }
}

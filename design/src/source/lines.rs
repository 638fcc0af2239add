//! Where each line of a preprocessed text came from.

use std::sync::Arc;

use crate::{Design, Error};

/// Consecutive lines of one file.
#[derive(Clone, Debug)]
struct Run {
    /// Its first line in the whole text.
    start: u32,
    file: Arc<str>,
    /// That line's number in the file.
    line: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lines(Vec<Run>);

impl Lines {
    /// Notes that line `start` of the text, which is its last so far, is `line` of `file`.
    pub fn mark(&mut self, start: u32, file: &Arc<str>, line: u32) {
        self.0.pop_if(|last| last.start == start);
        let follows = |last: &Run| last.file == *file && last.line + (start - last.start) == line;
        if !self.0.last().is_some_and(follows) {
            self.0.push(Run { start, file: file.clone(), line });
        }
    }

    /// The file and the line there.
    pub fn place(&self, line: u32) -> Option<(&Arc<str>, u32)> {
        let run = &self.0[self.0.partition_point(|run| run.start <= line).checked_sub(1)?];
        Some((&run.file, run.line.saturating_add(line - run.start)))
    }

    pub fn is_system_verilog(&self, line: u32) -> bool {
        self.place(line).is_some_and(|(file, _)| has_system_verilog_ending(file))
    }

    pub fn has_system_verilog(&self) -> bool {
        self.0.iter().any(|run| has_system_verilog_ending(&run.file))
    }

    /// The error with the user's file and line, unless it names a file already.
    pub fn relocate(&self, error: Error) -> Error {
        let place =
            error.line().filter(|_| error.file().is_none()).and_then(|line| self.place(line));
        let Some((file, line)) = place else { return error };
        let other = error.message().rsplit_once(" on line ").and_then(|(start, number)| {
            Some(match self.place(number.parse().ok()?)? {
                (other, line) if other == file => format!("{start} on line {line}"),
                (other, line) => format!("{start} at {other}:{line}"),
            })
        });
        other.into_iter().fold(error, Error::with_message).on_line(line).in_file(file)
    }

    pub fn attach_to(self, design: &mut Design) {
        for output in &mut design.outputs {
            output.undriven = output.undriven.take().map(|fault| self.relocate(fault));
        }
        for operator in &mut design.operators {
            if let Some((file, line)) = self.place(operator.line) {
                (operator.file, operator.line) = (file.clone(), line);
            }
        }
        design.lines = self;
    }
}

fn has_system_verilog_ending(file: &str) -> bool {
    let file = file.to_ascii_lowercase();
    [".sv", ".svh"].iter().any(|ending| file.trim_end_matches(".gz").ends_with(ending))
}

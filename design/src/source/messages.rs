//! From what Yosys prints when it stops to an error with a line of the text that it read.

use super::rtl::{INPUT, WRAPPER};
use crate::Error;

/// The error for a run that failed with these messages.
pub(super) fn error(messages: &str) -> Error {
    let mut lines = messages.lines().map(str::trim).filter(|line| !line.is_empty());
    let last = lines.clone().next_back().unwrap_or("it gave no reason");
    // `read_slang` tells the cause in its own form, before Yosys says that it failed.
    let marked =
        |line| ["ERROR: ", "error: "].into_iter().find_map(|mark| str::split_once(line, mark));
    let (line, (place, cause)) =
        lines.find_map(|line| Some((line, marked(line)?))).unwrap_or((last, ("", last)));
    // An earlier warning may have a line that has nothing to do with the error.
    let details = messages.find("conflicting drivers").or(messages.find(line));
    let details = details.filter(|_| place.is_empty()).map_or(place, |start| &messages[start..]);
    let number = source_line(details);
    // Some versions take such a byte for the end of the file, and so never get to what was appended.
    if cause.contains(WRAPPER) && cause.contains("not found") {
        return Error::at(
            0,
            "Yosys stops reading early: look for a character beyond ASCII outside comments and strings",
        );
    }
    let cause = cause.replace(INPUT, "the design").replace('\\', "");
    Error::at(number.unwrap_or(0), format!("Yosys stops: {}", cause.trim_end_matches(':')))
}

pub(super) fn is_about_syntax(error: &Error) -> bool {
    ["syntax error", "expected"].iter().any(|words| error.message().contains(words))
}

/// The first line of the source that a text like `design.sv:7.2-7.35` names.
pub(crate) fn source_line(text: &str) -> Option<u32> {
    text.split(INPUT).skip(1).find_map(|rest| {
        let digits =
            rest.strip_prefix(':')?.split(|character: char| !character.is_ascii_digit()).next()?;
        digits.parse().ok().filter(|&line| line > 0)
    })
}

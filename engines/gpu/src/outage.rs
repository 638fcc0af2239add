//! The ways in which a device can be of no use.

/// Why the engine cannot work.
#[derive(Clone, PartialEq, Eq, Debug, thiserror::Error)]
pub(crate) enum Outage {
    #[error("no GPU adapter was found")]
    NoAdapter,
    #[error("the GPU could not be opened ({0})")]
    Refused(String),
    #[error("the GPU was lost ({0})")]
    Lost(String),
    #[error("the GPU evaluated {counted} of {expected} blocks of patterns")]
    Miscount { counted: u64, expected: u64 },
    #[error("the GPU reported a difference that is not there")]
    FalseDifference,
    #[error("the GPU missed a difference that was planted to test it")]
    MissedDifference,
}

/// A driver's message on one line.
pub(crate) fn one_line(message: impl ToString) -> String {
    message.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
}

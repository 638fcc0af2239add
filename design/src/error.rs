//! What is wrong with an input: where, what, and what to do about it.

use std::fmt;

use serde::Serialize;

/// Why files could not be read, matched or checked.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, Serialize)]
struct Details {
    kind: ErrorKind,
    file: Option<String>,
    line: Option<u32>,
    byte: Option<usize>,
    message: String,
    help: Option<String>,
    #[serde(skip)]
    is_about_top: bool,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file is malformed, or describes no well-defined circuit.
    Invalid,
    /// A file is Verilog beyond the structural subset, and Yosys has to read it.
    NeedsYosys,
    /// A file exceeds a stated limit.
    TooLarge,
    /// The ports or registers of two designs do not correspond.
    Unmatched,
    /// A file could not be opened, read or written.
    Io,
    /// An option has a value that cannot be used.
    Usage,
    /// The time ran out before the files were read.
    TimedOut,
    /// The memory ran out before the files were read.
    OutOfMemory,
    /// A check of FastLEC's own work failed.
    Internal,
}

impl Error {
    #[doc(hidden)]
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        let message = message.into();
        Error(Box::new(Details {
            kind,
            file: None,
            line: None,
            byte: None,
            message,
            help: None,
            is_about_top: false,
        }))
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Invalid, message)
    }

    /// An invalid file, with the line at fault.
    pub(crate) fn at(line: u32, message: impl Into<String>) -> Error {
        Error::invalid(message).on_line(line)
    }

    /// Any of these modules could be the top.
    pub(crate) fn ambiguous_top(modules: &str) -> Error {
        let mut error =
            Error::new(ErrorKind::Usage, format!("any of {modules} could be the top module"));
        error.0.is_about_top = true;
        error.with_help("choose one with --top NAME")
    }

    pub(crate) fn is_ambiguous_top(&self) -> bool {
        self.0.is_about_top
    }

    pub(crate) fn with_message(mut self, message: String) -> Error {
        self.0.message = message;
        self
    }

    pub(crate) fn on_line(mut self, line: u32) -> Error {
        self.0.line = (line > 0).then_some(line);
        self
    }

    pub(crate) fn at_byte(mut self, offset: usize) -> Error {
        self.0.byte = Some(offset);
        self
    }

    /// Names the file, unless one is named already.
    #[doc(hidden)]
    pub fn in_file(mut self, file: &str) -> Error {
        self.0.file.get_or_insert_with(|| file.to_owned());
        self
    }

    #[doc(hidden)]
    pub fn with_help(mut self, help: impl Into<String>) -> Error {
        self.0.help = Some(help.into());
        self
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file at fault, if it is one file.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line at fault, from 1.
    pub fn line(&self) -> Option<u32> {
        self.0.line
    }

    /// The cause, without the place or the advice.
    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.0.file, self.0.line) {
            (Some(file), Some(line)) => write!(f, "{file}:{line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        if let Some(byte) = self.0.byte {
            write!(f, "byte {byte}: ")?;
        }
        f.write_str(&self.0.message)?;
        self.0.help.iter().try_for_each(|help| write!(f, "\n  help: {help}"))
    }
}

impl std::error::Error for Error {}

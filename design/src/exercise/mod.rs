//! An exercise, and the rules by which the page and `fastlec grade` both mark an answer.
//!
//! An answer passes if it is proved equivalent to the reference, and breaks no rule of this module.

mod census;
mod limits;

use serde::{Deserialize, Serialize};

use crate::formats::recognise::{self, Format};
use crate::formats::text;
use crate::formats::verilog::lexer::{Lexer, Token};
use crate::source::Project;
use crate::{Error, Written};
pub use limits::Limits;

/// The version of the file that this release reads.
const VERSION: u32 = 1;

/// A task, with the circuit that an answer must equal.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Exercise {
    /// Of the file's layout.
    pub version: u32,
    /// The heading.
    pub title: String,
    /// What the student is asked, as plain text.
    #[serde(default)]
    pub task: String,
    /// The text of the circuit to equal.
    pub reference: String,
    /// Whether the page keeps the reference out of sight.
    #[serde(default)]
    pub hidden: bool,
    /// The text that the student starts from.
    #[serde(default)]
    pub starter: String,
    /// What an answer may be made of.
    #[serde(default)]
    pub limits: Limits,
}

/// How an answer stands with the rules, apart from its function.
#[derive(Debug, Default, Serialize)]
pub struct Inspection {
    /// How many gates it has, unless it has parts that are no gates.
    pub gates: Option<usize>,
    /// The gates on its longest path, on the same terms.
    pub depth: Option<usize>,
    /// The rules that it breaks.
    pub breaches: Vec<Breach>,
}

/// A broken rule.
#[derive(Debug, Serialize)]
pub struct Breach {
    /// Where, if it is in one place.
    pub line: Option<u32>,
    /// What is wrong, as a sentence without its full stop.
    pub text: String,
}

impl From<Error> for Breach {
    fn from(error: Error) -> Breach {
        Breach { line: error.line(), text: error.message().to_owned() }
    }
}

impl Exercise {
    /// Reads an exercise's TOML file.
    pub fn read(file: &str, bytes: &[u8]) -> Result<Exercise, Error> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let text = text::read(file, bytes)?;
        let located = |error: toml::de::Error| {
            let before = error.span().and_then(|span| text.get(..span.start));
            let line = before.map_or(0, |before| before.matches('\n').count() + 1);
            Error::at(line as u32, error.message()).in_file(file)
        };
        // A later version may have other fields, and should not be blamed for those.
        match toml::from_str(&text).map_err(located)? {
            Versioned { version: VERSION } => toml::from_str(&text).map_err(located),
            Versioned { version } => {
                let cause = format!(
                    "this exercise is of version {version}, and this FastLEC reads version {VERSION}"
                );
                Err(Error::invalid(cause).in_file(file))
            }
        }
    }
}

/// Refuses a circuit that could bring in another file, such as a neighbour's answer. Macros could
/// spell such a statement in pieces, so they are refused too.
pub fn require_one_file(file: &str, bytes: &[u8]) -> Result<(), Error> {
    let refusal = |line: u32| {
        let cause = "an exercise's circuit is one file, without macros, includes or `$readmem`";
        Err(Error::at(line, cause).in_file(file))
    };
    if Project::is_list(file) {
        return refusal(0);
    }
    if text::unpack(bytes).map_err(|error| error.in_file(file))?.starts_with(b"aig ") {
        return Ok(());
    }
    let text = text::read(file, bytes)?;
    if recognise::format(file, &text).map_err(|error| error.in_file(file))? != Format::Verilog {
        return Ok(());
    }
    let find = || {
        let mut lexer = Lexer::new(&text)?;
        loop {
            match lexer.token {
                Token::End => return Ok(None),
                Token::Word(word) | Token::Escaped(word) if word.starts_with("$readmem") => {
                    return Ok(Some(lexer.line));
                }
                _ => lexer.advance()?,
            }
        }
    };
    match find() {
        Ok(line) => line.map_or(Ok(()), refusal),
        // That is how the lexer turns down a directive.
        Err::<_, Error>(error) if error.kind() == crate::ErrorKind::NeedsYosys => {
            refusal(error.line().unwrap_or(0))
        }
        Err(error) => Err(error.in_file(file)),
    }
}

impl Limits {
    /// Holds an answer against the rules. `top` is the module that the proof was about.
    pub fn inspect(&self, file: &str, bytes: &[u8], top: Option<&str>) -> Inspection {
        let refused =
            |error: Error| Inspection { breaches: vec![error.into()], ..Inspection::default() };
        if let Err(error) = require_one_file(file, bytes) {
            return refused(error);
        }
        match Written::read(&[(file, bytes)], top) {
            Ok(written) => self.judge(&written),
            Err(_) if *self == Limits::default() => Inspection::default(),
            Err(error) => refused(error),
        }
    }
}

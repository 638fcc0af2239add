//! An error in the form that the package's `InputError` takes.

use fastlec_design::{Error, ErrorKind};
use serde::Serialize;

#[derive(Serialize)]
pub struct Complaint {
    text: String,
    kind: ErrorKind,
    role: Option<&'static str>,
    file: Option<String>,
    line: Option<u32>,
}

impl Complaint {
    pub fn usage(cause: impl ToString) -> Complaint {
        Error::new(ErrorKind::Usage, cause.to_string()).into()
    }

    /// Two files may have one name, so the role is what tells which is at fault.
    pub fn about(role: &'static str) -> impl Fn(Error) -> Complaint {
        move |error| Complaint { role: Some(role), ..error.into() }
    }
}

impl From<Error> for Complaint {
    fn from(error: Error) -> Complaint {
        Complaint {
            text: error.to_string(),
            kind: error.kind(),
            role: None,
            file: error.file().map(str::to_owned),
            line: error.line(),
        }
    }
}

impl From<serde_json::Error> for Complaint {
    fn from(error: serde_json::Error) -> Complaint {
        Complaint::usage(format!("bad options: {error}"))
    }
}

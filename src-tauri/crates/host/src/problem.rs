use std::fmt::Display;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// A failure as a person or a script meets it. The code is stable; the words may change.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct Problem {
    pub code: String,
    pub message: String,
    pub hint: String,
    pub found: Option<String>,
    pub needed: Option<String>,
}

impl Problem {
    pub fn new(code: &str, message: impl Display, hint: impl Display) -> Self {
        Self { code: code.to_owned(), message: message.to_string(), hint: hint.to_string(), found: None, needed: None }
    }

    pub fn found(self, found: impl Display) -> Self {
        Self { found: Some(found.to_string()), ..self }
    }

    pub fn needed(self, needed: impl Display) -> Self {
        Self { needed: Some(needed.to_string()), ..self }
    }
}

/// An error that knows its code and what to do about it.
pub trait Explain {
    fn problem(&self) -> Problem;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, TS)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Note,
    Warning,
    Error,
}

/// Something wrong in one place, which does not stop the rest of the work.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize, TS)]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: String,
    pub message: String,
    pub hint: Option<String>,
    pub location: Option<String>,
    pub line: Option<u32>,
}

impl Diagnostic {
    pub fn new(severity: Severity, code: &str, message: impl Display) -> Self {
        Self { severity, code: code.to_owned(), message: message.to_string(), hint: None, location: None, line: None }
    }

    pub fn error(code: &str, message: impl Display) -> Self {
        Self::new(Severity::Error, code, message)
    }

    pub fn warning(code: &str, message: impl Display) -> Self {
        Self::new(Severity::Warning, code, message)
    }

    pub fn note(code: &str, message: impl Display) -> Self {
        Self::new(Severity::Note, code, message)
    }

    pub fn of(severity: Severity, error: &impl Explain) -> Self {
        let Problem { code, message, hint, .. } = error.problem();
        Self::new(severity, &code, message).hint(hint)
    }

    pub fn hint(self, hint: impl Display) -> Self {
        Self { hint: Some(hint.to_string()), ..self }
    }

    pub fn in_file(self, location: impl Display) -> Self {
        Self { location: Some(location.to_string()), ..self }
    }

    pub fn at(self, location: impl Display, line: u32) -> Self {
        Self { line: Some(line), ..self.in_file(location) }
    }
}

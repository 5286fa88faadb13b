//! The error of every reader.

use redundancy_model::Hint;
use std::fmt;
use std::path::Path;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What is wrong with a file, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct Error {
    /// The file, as it was named.
    pub file: String,
    /// Counted from 1.
    pub line: Option<usize>,
    /// In characters, counted from 1.
    pub column: Option<usize>,
    /// The cause.
    pub message: String,
    /// The setting that the message speaks of.
    pub hint: Option<Hint>,
}

impl Error {
    pub(crate) fn in_file(path: &Path, message: impl fmt::Display) -> Self {
        let file =
            if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() };
        // Messages quote the file, and a terminal would obey its control characters.
        let printable =
            |c: char| if c.is_control() && c != '\n' { char::REPLACEMENT_CHARACTER } else { c };
        Self {
            file,
            line: None,
            column: None,
            message: message.to_string().chars().take(4000).map(printable).collect(),
            hint: None,
        }
    }

    pub(crate) fn with_hint(self, hint: Hint) -> Self {
        Self { hint: Some(hint), ..self }
    }

    #[doc(hidden)]
    pub fn in_line(path: &Path, line: usize, message: impl fmt::Display) -> Self {
        Self { line: Some(line), ..Self::in_file(path, message) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.file)?;
        for number in [self.line, self.column].iter().flatten() {
            write!(out, ":{number}")?;
        }
        write!(out, ": {}", self.message)
    }
}

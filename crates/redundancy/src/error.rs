//! The one error type, into which those of the crates below convert.

use redundancy_model::{Hint, Id};
use std::fmt;
use std::path::Path;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A model, an edit or a request is wrong.
    Input,
    /// A file cannot be read or understood.
    File,
    /// The structure is a mechanism, or an edit would make it one.
    Mechanism,
    /// The structure is stable, but too badly conditioned to compute.
    IllConditioned,
    /// The work needs more memory than there is.
    OutOfMemory,
    /// The caller asked to stop.
    Cancelled,
    /// Anything else, such as a failure to write.
    Other,
}

/// Where in a file an error lies.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file, as it was named.
    pub file: String,
    /// Counted from 1.
    pub line: Option<usize>,
    /// In characters, counted from 1.
    pub column: Option<usize>,
}

/// Why something could not be done. It displays as its place and its message.
#[derive(Clone, Debug, PartialEq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    kind: ErrorKind,
    message: String,
    place: Option<Place>,
    hint: Option<Hint>,
    nodes: Vec<Id>,
    members: Vec<Id>,
    dofs: Vec<usize>,
}

impl Error {
    /// An error of the caller's own.
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.to_string(),
            place: None,
            hint: (kind == ErrorKind::Mechanism).then_some(Hint::AllowMechanisms),
            nodes: Vec::new(),
            members: Vec::new(),
            dofs: Vec::new(),
        }))
    }

    /// An error of the kind [`ErrorKind::Input`].
    #[doc(hidden)]
    pub fn input(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file at fault, if there is one.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// The setting that the message speaks of, or that would get past the error.
    pub fn hint(&self) -> Option<Hint> {
        self.0.hint
    }

    /// The nodes that move in a mechanism.
    pub fn nodes(&self) -> &[Id] {
        &self.0.nodes
    }

    /// The members whose removal would make the mechanism.
    pub fn members(&self) -> &[Id] {
        &self.0.members
    }

    /// The columns of A that move in a mechanism of bare matrices, counted from 0.
    pub fn dofs(&self) -> &[usize] {
        &self.0.dofs
    }

    /// Blames a whole file, if the model has come from one.
    pub(crate) fn in_file(mut self, path: Option<&Path>) -> Self {
        if let Some(path) = path {
            let file =
                if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() };
            self.0.place = Some(Place { file, line: None, column: None });
        }
        self
    }

    /// Takes the place and the wording of a reader's error, and keeps its own kind.
    pub(crate) fn located(mut self, error: redundancy_io::Error) -> Self {
        let redundancy_io::Error { file, line, column, message, .. } = error;
        self.0.place = Some(Place { file, line, column });
        self.0.message = message;
        self
    }

    /// Bare matrices have no nodes, so their mechanisms are named by column.
    pub(crate) fn naming_columns(mut self) -> Self {
        if !self.0.dofs.is_empty() {
            let columns = self.0.dofs.iter().map(|dof| (dof + 1).to_string());
            let columns = redundancy_model::wording::some_of(columns);
            self.0.message += &format!(": these columns of A move freely: {columns}");
        }
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Place { file, line, column }) = self.place() {
            out.write_str(file)?;
            for number in [line, column].into_iter().flatten() {
                write!(out, ":{number}")?;
            }
            out.write_str(": ")?;
        }
        out.write_str(self.message())
    }
}

impl std::error::Error for Error {}

impl From<redundancy_core::Error> for Error {
    fn from(cause: redundancy_core::Error) -> Self {
        use redundancy_core::Error as Core;
        let kind = match &cause {
            Core::Singular { motion, .. } | Core::Mechanism { motion, .. } => {
                let mut error = Self::new(ErrorKind::Mechanism, &cause);
                error.0.dofs = motion.iter().map(|&(dof, _)| dof).collect();
                return error;
            }
            Core::Shape(_)
            | Core::Unavailable(_)
            | Core::NotFinite(_)
            | Core::InvalidStiffness { .. } => ErrorKind::Input,
            Core::IllConditioned { .. } => ErrorKind::IllConditioned,
            Core::OutOfMemory { .. } => ErrorKind::OutOfMemory,
            Core::Cancelled => ErrorKind::Cancelled,
            _ => ErrorKind::Other,
        };
        Self::new(kind, cause)
    }
}

impl From<redundancy_auto::BlasError> for Error {
    fn from(cause: redundancy_auto::BlasError) -> Self {
        Self::input(cause)
    }
}

impl From<redundancy_model::Error> for Error {
    fn from(cause: redundancy_model::Error) -> Self {
        use redundancy_model::Error as Model;
        match cause {
            Model::Engine(cause) => cause.into(),
            Model::Mechanism { ref moving, ref removed, .. } => {
                let mut error = Self::new(ErrorKind::Mechanism, &cause);
                error.0.nodes = moving.iter().map(|movement| movement.node.clone()).collect();
                error.0.members.clone_from(removed);
                error
            }
            Model::IllConditioned { .. } => Self::new(ErrorKind::IllConditioned, cause),
            _ => Self::input(cause),
        }
    }
}

impl From<redundancy_io::Error> for Error {
    fn from(cause: redundancy_io::Error) -> Self {
        let mut error = Self::new(ErrorKind::File, "");
        error.0.hint = cause.hint;
        error.located(cause)
    }
}

impl From<redundancy_plot::Error> for Error {
    fn from(cause: redundancy_plot::Error) -> Self {
        Self::input(cause)
    }
}

impl From<std::io::Error> for Error {
    fn from(cause: std::io::Error) -> Self {
        Self::new(ErrorKind::Other, cause)
    }
}

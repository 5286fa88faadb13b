//! Every way to fail, with its exit status.

use redundancy_model::wording::some_of;
use std::io;
use std::path::Path;

pub type Result<T> = std::result::Result<T, Failure>;

const ALLOW: &str = "\n--allow-mechanisms analyses it all the same";

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Input(String),
    #[error("{0}{ALLOW}")]
    Mechanism(String),
    #[error("{0}")]
    Memory(String),
    #[error("{0}")]
    Other(String),
    #[error("the reader of the output has gone")]
    ClosedPipe,
}

impl Failure {
    pub fn status(&self) -> u8 {
        match self {
            Self::Input(_) => 2,
            Self::Mechanism(_) => 3,
            Self::Memory(_) => crate::OUT_OF_MEMORY,
            Self::Other(_) | Self::ClosedPipe => 1,
        }
    }

    /// The kind of failure that `error` is, with this message.
    pub fn of(error: &redundancy_model::Error, message: String) -> Self {
        use redundancy_core::Error as Core;
        use redundancy_model::Error::{Engine, Invalid, Mechanism};
        match error {
            Invalid { .. }
            | Engine(Core::Shape(_) | Core::NotFinite(_) | Core::InvalidStiffness { .. }) => {
                Self::Input(message)
            }
            Mechanism { .. } | Engine(Core::Singular { .. } | Core::Mechanism { .. }) => {
                Self::Mechanism(message)
            }
            Engine(Core::OutOfMemory { .. }) => Self::Memory(message),
            _ => Self::Other(message),
        }
    }

    pub fn in_model(path: &Path, error: &redundancy_model::Error) -> Self {
        let name =
            if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() };
        Self::of(error, format!("{name}: {error}{}", moving_columns(error)))
    }

    pub fn writing(path: &Path, error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            // The error's own text would name the temporary file.
            io::ErrorKind::NotFound => {
                Self::Input(format!("cannot write {}: its folder does not exist", path.display()))
            }
            _ => Self::Other(format!("cannot write {}: {error}", path.display())),
        }
    }
}

/// Bare matrices have no nodes, so their mechanisms are named by column.
pub fn moving_columns(error: &redundancy_model::Error) -> String {
    use redundancy_core::Error::{Mechanism, Singular};
    match error {
        redundancy_model::Error::Engine(Singular { motion, .. } | Mechanism { motion, .. }) => {
            format!(
                ": column(s) {} of A move freely",
                some_of(motion.iter().map(|entry| (entry.0 + 1).to_string()))
            )
        }
        _ => String::new(),
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            Self::ClosedPipe
        } else {
            Self::Other(error.to_string())
        }
    }
}

impl From<redundancy_io::Error> for Failure {
    fn from(error: redundancy_io::Error) -> Self {
        Self::Input(crate::flags::with_flag(&error, error.hint))
    }
}

impl From<redundancy_harness::Error> for Failure {
    fn from(error: redundancy_harness::Error) -> Self {
        match error {
            redundancy_harness::Error::Input(message) => Self::Input(message),
            redundancy_harness::Error::Io(error) => error.into(),
            other => Self::Other(other.to_string()),
        }
    }
}

//! Every way to fail, with its exit status.

use crate::flags::with_flag;
use redundancy::{Error, ErrorKind};
use std::path::Path;
use std::{fmt, io};

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// The exit status of a run that needs more memory than there is.
pub const OUT_OF_MEMORY: u8 = 4;

#[derive(Debug)]
pub(crate) enum Failure {
    Error(Error),
    /// The reader of the output has gone, which needs no message.
    ClosedPipe,
}

impl Failure {
    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Error::input(message).into()
    }

    pub(crate) fn other(message: impl fmt::Display) -> Self {
        Error::new(ErrorKind::Other, message).into()
    }

    pub(crate) fn writing(path: &Path, error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            // The error's own text would name the temporary file.
            io::ErrorKind::NotFound => {
                Self::input(format!("cannot write {}: its folder does not exist", path.display()))
            }
            _ => Self::other(format!("cannot write {}: {error}", path.display())),
        }
    }
}

pub(crate) fn exit_status(error: &Error) -> u8 {
    match error.kind() {
        ErrorKind::Input | ErrorKind::File => 2,
        ErrorKind::Mechanism => 3,
        ErrorKind::OutOfMemory => OUT_OF_MEMORY,
        _ => 1,
    }
}

pub(crate) fn message(error: &Error) -> String {
    with_flag(error, error.hint())
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            Self::ClosedPipe
        } else {
            Self::other(error)
        }
    }
}

impl From<redundancy_harness::Error> for Failure {
    fn from(error: redundancy_harness::Error) -> Self {
        match error {
            redundancy_harness::Error::Input(message) => Self::input(message),
            redundancy_harness::Error::Io(error) => error.into(),
            other => Self::other(other),
        }
    }
}

//! Every way to fail, with its exit status.

use crate::arguments::options::CheckOption;
use crate::flags::with_flag;
use redundancy::{Error, ErrorKind};
use std::path::Path;
use std::{fmt, io};

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// The exit status of a run that needs more memory than there is.
pub const OUT_OF_MEMORY: u8 = 4;

/// That of `--check`, where the results do not pass.
pub(crate) const NOT_PASSED: u8 = 5;

#[derive(Debug)]
pub(crate) enum Failure {
    Error(Error),
    /// The reader of the output has gone, which needs no message.
    ClosedPipe,
    /// `--check` has found no pass, which the output has said.
    NotPassed,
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

/// Ends a command that has `printed` its results. A reader that has gone does not turn a failed check into a success.
pub(crate) fn checked(printed: io::Result<()>, check: &CheckOption, passes: bool) -> Result<()> {
    match printed.map_err(Failure::from) {
        Ok(()) | Err(Failure::ClosedPipe) if check.check && !passes => Err(Failure::NotPassed),
        outcome => outcome,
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

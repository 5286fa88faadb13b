//! The library's error as the exceptions of `redundancy/_errors.py`.

use pyo3::prelude::*;
use redundancy::{Error, ErrorKind, Id};
use serde_json::json;
use std::fmt::Display;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// An exception that is yet to be raised. Making one needs no GIL.
pub struct Failure(Error);

impl Failure {
    pub fn input(message: impl Display) -> Self {
        Self(Error::input(message))
    }

    pub fn other(message: impl Display) -> Self {
        Self(Error::new(ErrorKind::Other, message))
    }
}

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

/// Results cross to Python as JSON.
pub(crate) fn to_json(value: &impl serde::Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(Failure::input)
}

fn texts(ids: &[Id]) -> Vec<&str> {
    ids.iter().map(Id::as_str).collect()
}

/// The library leaves it to its caller to say which edit is refused.
fn with_subject(message: String) -> String {
    if message.starts_with("would ") { format!("the edit {message}") } else { message }
}

impl From<Failure> for PyErr {
    fn from(Failure(error): Failure) -> Self {
        let class = match error.kind() {
            ErrorKind::Input => "InputError",
            ErrorKind::File => "FileError",
            ErrorKind::Mechanism => "MechanismError",
            ErrorKind::IllConditioned => "ConditioningError",
            ErrorKind::OutOfMemory => "OutOfMemoryError",
            _ => "Error",
        };
        let mut attributes = match (error.kind(), error.place()) {
            (ErrorKind::File, Some(place)) => {
                json!({"file": place.file, "line": place.line, "column": place.column})
            }
            (ErrorKind::Mechanism, _) if error.dofs().is_empty() => {
                json!({"nodes": texts(error.nodes()), "members": texts(error.members())})
            }
            (ErrorKind::Mechanism, _) => json!({"dofs": error.dofs()}),
            _ => json!({}),
        };
        attributes["hint"] = json!(error.hint());
        Python::attach(|py| {
            let arguments = (class, with_subject(error.to_string()), attributes.to_string());
            match py
                .import("redundancy._errors")
                .and_then(|module| module.call_method1("exception", arguments))
            {
                Ok(exception) => Self::from_value(exception),
                Err(error) => error,
            }
        })
    }
}

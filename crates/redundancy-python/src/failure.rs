//! Our errors as the exceptions of `redundancy/_errors.py`.

use pyo3::prelude::*;
use redundancy_core::Error as Core;
use redundancy_model::Error;
use serde_json::{Value, json};

pub type Result<T> = std::result::Result<T, Failure>;

/// An exception that is yet to be raised. Making one needs no GIL.
pub struct Failure {
    class: &'static str,
    message: String,
    attributes: Value,
}

impl Failure {
    fn new(class: &'static str, message: impl ToString) -> Self {
        Self { class, message: message.to_string(), attributes: json!({}) }
    }

    pub fn input(message: impl ToString) -> Self {
        Self::new("InputError", message)
    }

    pub fn other(message: impl ToString) -> Self {
        Self::new("Error", message)
    }
}

impl From<Core> for Failure {
    fn from(error: Core) -> Self {
        match &error {
            Core::Singular { motion, .. } | Core::Mechanism { motion, .. } => Self {
                attributes: json!({"dofs": motion.iter().map(|entry| entry.0).collect::<Vec<_>>()}),
                ..Self::new("MechanismError", &error)
            },
            Core::IllConditioned { .. } => Self::new("ConditioningError", error),
            Core::OutOfMemory { .. } => Self::new("OutOfMemoryError", error),
            Core::Shape(_) | Core::NotFinite(_) | Core::InvalidStiffness { .. } => {
                Self::input(error)
            }
            _ => Self::other(error),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match &error {
            Error::Engine(error) => error.clone().into(),
            Error::Mechanism { moving, removed, .. } => {
                let nodes: Vec<_> = moving.iter().map(|movement| movement.node.as_str()).collect();
                let members: Vec<_> = removed.iter().map(|id| id.as_str()).collect();
                Self {
                    attributes: json!({"nodes": nodes, "members": members}),
                    ..Self::new("MechanismError", &error)
                }
            }
            Error::IllConditioned { .. } => Self::new("ConditioningError", error),
            _ => Self::input(error),
        }
    }
}

impl From<redundancy_io::Error> for Failure {
    fn from(error: redundancy_io::Error) -> Self {
        Self {
            attributes: json!({"file": error.file, "line": error.line, "column": error.column}),
            ..Self::new("FileError", &error)
        }
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::input(error)
    }
}

impl From<Failure> for PyErr {
    fn from(Failure { class, message, attributes }: Failure) -> Self {
        Python::attach(|py| {
            let arguments = (class, message, attributes.to_string());
            let made = py
                .import("redundancy._errors")
                .and_then(|module| module.call_method1("exception", arguments));
            made.map_or_else(|error| error, Self::from_value)
        })
    }
}

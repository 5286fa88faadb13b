//! `redundancy._native`, which the Python package wraps. Models and results cross as JSON, and numbers as arrays.

#![cfg(feature = "extension")]

mod analysis;
mod designs;
mod engine;
mod failure;
mod files;
mod guarded;
mod losing;
mod matrices;
mod settings;

use pyo3::prelude::*;
use std::ffi::OsString;
use std::process::ExitCode;

/// Runs the `redundancy` command, and returns its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    let status = py.detach(|| redundancy_cli::main(arguments));
    (0..=u8::MAX).find(|&code| ExitCode::from(code) == status).unwrap_or(1)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        analysis::Analysis,
        command,
        engine::Engine,
        files::{example, read, write},
        matrices::{dofs, matrices, modes},
    };

    #[pymodule_export]
    #[allow(non_upper_case_globals, reason = "Python's name for it")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}

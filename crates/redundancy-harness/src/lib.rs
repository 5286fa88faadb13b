//! Measures any set of backends on the paper's cube or on a model, verifies every timed result,
//! and writes the tables, the plot and the report. `redundancy bench` is this crate.
//!
//! A program that compares a backend of its own with faer:
//!
//! ```no_run
//! # use redundancy_faer::{Faer, Faer as Mine};
//! fn main() -> std::process::ExitCode {
//!     redundancy_harness::Harness::new()
//!         .backend("mine", Mine::with_threads)
//!         .backend("faer", Faer::with_threads)
//!         .main()
//! }
//! ```
//!
//! A different way to compute R enters through [`Harness::method`].
//!
//! The backends take turns in child processes: the same program, with the same arguments.

// These macros panic on a closed or full stream.
#![warn(clippy::print_stdout, clippy::print_stderr)]

mod blas;
mod case;
mod files;
mod report;
mod results;
mod run;
mod settings;
mod statistics;
mod subject;

pub use redundancy_worker::{Algorithm, Declaration, Fault, Memory, Operation, wake_memory};
pub use settings::Settings;
pub use subject::Subject;

use redundancy_auto::Backend;
use redundancy_core::{BackendInfo, DenseBackend};
use redundancy_worker::candidate::{Candidate, Kind};
use redundancy_worker::registry::Registry;
use redundancy_worker::{measure, stock};
use std::process::ExitCode;
use std::sync::Arc;

/// Why a run failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The settings, or a file that they name, are wrong, or another run is using their folder.
    #[error("{0}")]
    Input(String),
    /// A timed result was wrong, or its backend crashed or hung. The reports are written all the same.
    #[error("{0}")]
    WrongResult(String),
    /// The results could not be written, or a process could not be started.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

/// The backends and methods to compare.
#[derive(Default)]
pub struct Harness {
    registry: Registry,
}

impl Harness {
    /// A harness without backends.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a backend, given a function from the number of threads to an instance.
    ///
    /// It also enters as `NAME-native`, which gives every update to [`DenseBackend::update_panel`].
    pub fn backend<B: DenseBackend + 'static>(
        mut self,
        name: &str,
        make: impl Fn(usize) -> B + 'static,
    ) -> Self {
        self.registry.add_backend(name, move |threads| Arc::new(make(threads)));
        self
    }

    /// Adds a method with storage of its own, under the name in `info`. `make` is a function from
    /// the number of threads to an instance.
    pub fn method<A: Algorithm + 'static>(
        mut self,
        info: BackendInfo,
        declaration: Declaration,
        make: impl Fn(usize) -> A + 'static,
    ) -> Self {
        let candidate = Candidate::new(&info.name, Kind::Peer, declaration);
        self.registry.add_method(candidate, move |threads| (info.clone(), Box::new(make(threads))));
        self
    }

    /// Adds the backends of this build, and for each library the paper's method in its own calls.
    pub fn built_in_backends(mut self) -> Self {
        for &backend in Backend::ALL {
            let Some(make) = backend.constructor() else { continue };
            self.registry.add_backend(&backend.to_string(), make);
            stock::enter(backend, &mut self.registry);
        }
        self
    }

    /// Runs with the program's arguments, which are those of `redundancy bench`.
    pub fn main(&self) -> ExitCode {
        if let Some(status) = self.serve() {
            return status;
        }
        redundancy_output::clean_up_on_signals();
        let settings = <Settings as clap::Parser>::parse();
        let subjects: Result<Vec<_>, _> =
            settings.models().iter().map(|path| Subject::read(path)).collect();
        match subjects.and_then(|subjects| self.run(&settings, subjects, &mut std::io::stdout())) {
            Ok(()) => ExitCode::SUCCESS,
            Err(error) => {
                redundancy_worker::say(format_args!("error: {error}"));
                ExitCode::from(if matches!(error, Error::Input(_)) { 2 } else { 1 })
            }
        }
    }

    /// In a child process, takes its turns and returns the status to exit with. A program that
    /// calls [`Harness::run`] must call this first.
    #[doc(hidden)]
    pub fn serve(&self) -> Option<ExitCode> {
        measure::serve(&self.registry)
    }

    /// Measures `subjects` as one series, or without any the families of the settings, and prints the tables to `out`.
    pub fn run(
        &self,
        settings: &Settings,
        subjects: impl IntoIterator<Item = Subject>,
        out: &mut dyn std::io::Write,
    ) -> Result<(), Error> {
        run::run(&self.registry, settings, subjects.into_iter().collect(), out)
    }
}

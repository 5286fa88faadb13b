//! The backends of this build, and the options that choose among them.

use crate::arguments::{BackendChoice, EngineChoice, EngineOptions};
use crate::failure::{Failure, Result};
use crate::progress::Progress;
use redundancy_auto::{Backend, Choice, Engine};
use redundancy_core::{Options, Policy, Solver, System};
use redundancy_harness::Harness;

pub fn harness() -> Harness {
    Harness::new().built_in_backends()
}

pub fn choice(options: &EngineOptions) -> Result<Choice> {
    let mut choice = Choice::default();
    choice.threads = options.threads.map_or(0, usize::from);
    choice.engine = match options.engine {
        EngineChoice::Auto => Engine::Auto,
        EngineChoice::Dense => Engine::Dense,
        EngineChoice::Sparse => Engine::Sparse,
    };
    choice.backend = match options.backend {
        BackendChoice::Auto => Backend::Auto,
        BackendChoice::Faer => Backend::Faer,
        BackendChoice::Ndarray => Backend::Ndarray,
        BackendChoice::Nalgebra => Backend::Nalgebra,
    };
    choice.check().map(|()| choice).map_err(|error| Failure::Input(error.to_string()))
}

/// Checks the options now, and returns what picks the solver once the system is known.
pub fn chooser(
    options: &EngineOptions,
    edits: usize,
    whole_matrix: bool,
) -> Result<impl FnOnce(&System) -> redundancy_core::Result<Solver>> {
    let mut choice = choice(options)?;
    (choice.edits, choice.whole_matrix) = (edits, whole_matrix);
    Ok(move |system: &System| choice.solver(system))
}

pub fn settings(options: &EngineOptions, progress: &Progress) -> Options {
    let (settings, line) = (Options::default().policy(Policy::Deferred), progress.clone());
    settings
        .allow_mechanisms(options.allow_mechanisms)
        .progress(move |phase, share| line.show(phase, share))
}

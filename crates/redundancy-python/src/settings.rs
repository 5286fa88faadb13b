//! The keywords that `Engine` and `Analysis` share.

use crate::failure::{Failure, Result};
use crate::guarded::Interruption;
use pyo3::prelude::*;
use redundancy::{Backend, BlasLibrary, EngineKind, Options, Policy};
use serde_json::json;
use std::path::PathBuf;

/// `auto` expects a few edits.
const EDITS: usize = 20;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings {
    engine: String,
    backend: String,
    blas: Option<PathBuf>,
    threads: usize,
    deferred: bool,
    allow_mechanisms: bool,
}

/// The choice of this name in one of the library's lists.
pub(crate) fn one_of<T: Copy>(
    keyword: &str,
    given: &str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<T> {
    all.iter().copied().find(|&choice| name(choice) == given).ok_or_else(|| {
        let names: Vec<_> = all.iter().copied().map(name).collect();
        Failure::input(format!("{keyword} is one of {}, not {given:?}", names.join(", ")))
    })
}

impl Settings {
    pub(crate) fn for_library(&self, interruption: Interruption) -> Result<redundancy::Settings> {
        let mut backends = Backend::ALL.to_vec();
        backends.retain(|&backend| backend == Backend::Auto || backend.constructor().is_some());
        let policy = if self.deferred { Policy::Deferred } else { Policy::Immediate };
        let options = Options::default().policy(policy).allow_mechanisms(self.allow_mechanisms);

        let mut settings = redundancy::Settings::default();
        settings.choice.threads = self.threads;
        settings.choice.edits = EDITS;
        settings.choice.engine = one_of("engine", &self.engine, EngineKind::ALL, EngineKind::name)?;
        settings.choice.backend = one_of("backend", &self.backend, &backends, Backend::name)?;
        settings.choice.blas = self.blas.as_ref().map(BlasLibrary::load).transpose()?;
        settings.options = interruption.stopping(options);
        Ok(settings)
    }
}

/// An engine's sizes and state, as JSON.
pub(crate) fn describe(engine: &redundancy::engine::Engine) -> String {
    let info = json!({
        "dofs": engine.dofs(),
        "modes": engine.modes(),
        "indeterminacy": engine.indeterminacy(),
        "mechanisms": engine.mechanisms(),
        "estimated_error": engine.estimated_error(),
        "pending": engine.pending(),
        "engine": engine.solver().engine_name(),
        "backend": engine.solver().backend_name(),
    });
    info.to_string()
}

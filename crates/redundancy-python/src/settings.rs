//! The keywords that `Engine` and `Analysis` share.

use crate::failure::{Failure, Result};
use crate::guarded::Interruption;
use pyo3::prelude::*;
use redundancy_auto::{Backend, Choice, Engine};
use redundancy_core::{Options, Policy};
use serde_json::json;

/// `auto` expects a few edits.
const EDITS: usize = 20;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    engine: String,
    backend: String,
    threads: usize,
    deferred: bool,
    allow_mechanisms: bool,
}

impl Settings {
    pub fn choice(&self) -> Result<Choice> {
        let mut choice = Choice::default();
        (choice.threads, choice.edits) = (self.threads, EDITS);
        choice.engine = match &*self.engine {
            "auto" => Engine::Auto,
            "dense" => Engine::Dense,
            "sparse" => Engine::Sparse,
            other => {
                return Err(Failure::input(format!(
                    "engine is auto, dense or sparse, not {other:?}"
                )));
            }
        };
        choice.backend = match &*self.backend {
            "auto" => Backend::Auto,
            "faer" => Backend::Faer,
            "nalgebra" => Backend::Nalgebra,
            other => {
                return Err(Failure::input(format!(
                    "backend is auto, faer or nalgebra, not {other:?}"
                )));
            }
        };
        Ok(choice)
    }

    pub fn options(&self, interruption: Interruption) -> Options {
        let options = Options::default()
            .policy(if self.deferred { Policy::Deferred } else { Policy::Immediate })
            .allow_mechanisms(self.allow_mechanisms);
        interruption.stopping(options)
    }
}

/// An engine's sizes and state, as JSON.
pub fn describe(engine: &redundancy_core::Engine) -> String {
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

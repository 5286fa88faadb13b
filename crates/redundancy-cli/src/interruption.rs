//! Lets the first Ctrl-C end a search with the best design so far. The second ends the program.

use crate::arguments::options::EngineOptions;
use crate::failure::Result;
use crate::progress::Progress;
use crate::settings::settings;
use redundancy::{DesignRequest, Designed, Project, Settings};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[derive(Clone, Default)]
pub(crate) struct Interruption {
    is_asked_for: Arc<AtomicBool>,
    is_over: Arc<AtomicBool>,
}

impl Interruption {
    pub(crate) fn settings(&self, engine: &EngineOptions, progress: &Progress) -> Result<Settings> {
        let Self { is_asked_for, is_over } = self.clone();
        let mut settings = settings(engine, progress)?;
        settings.options = settings
            .options
            .cancel_when(move || is_asked_for.load(Relaxed) && !is_over.load(Relaxed));
        Ok(settings)
    }

    pub(crate) fn design(&self, project: &Project, request: DesignRequest) -> Result<Designed> {
        redundancy::files::catch_ctrl_c(self.is_asked_for.clone());
        let designed = project.design(request);
        self.is_over.store(true, Relaxed);
        Ok(designed?)
    }
}

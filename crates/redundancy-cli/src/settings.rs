//! The library's settings, from the options that choose an engine.

use crate::arguments::options::EngineOptions;
use crate::failure::Result;
use crate::progress::Progress;
use redundancy::{BlasLibrary, Choice, Error, Settings};

/// Fails now for a choice that no model allows.
pub(crate) fn choice(options: &EngineOptions) -> Result<Choice> {
    let mut choice = Choice::default();
    choice.threads = options.threads.map_or(0, usize::from);
    choice.engine = options.engine;
    choice.backend = options.backend;
    choice.blas = options.blas.as_ref().map(BlasLibrary::load).transpose().map_err(Error::from)?;
    choice.check().map_err(Error::from)?;
    Ok(choice)
}

pub(crate) fn settings(options: &EngineOptions, progress: &Progress) -> Result<Settings> {
    let line = progress.clone();
    let mut settings = Settings::default();
    settings.choice = choice(options)?;
    settings.options = settings
        .options
        .allow_mechanisms(options.allow_mechanisms)
        .progress(move |phase, share| line.show(phase, share));
    Ok(settings)
}

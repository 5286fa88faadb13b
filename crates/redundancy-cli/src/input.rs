//! Reads a model as the options say, and passes on its warnings.

use crate::arguments::{InputFormat, InputOptions, Reading};
use crate::failure::{Failure, Result};
use crate::progress::Progress;
use redundancy_core::System;
use redundancy_io::{Content, Format, ReadOptions};
use redundancy_model::Model;
use std::path::Path;

pub enum Source {
    Model(Model),
    Matrices(System),
}

impl Source {
    pub fn system(&self, path: &Path) -> Result<System> {
        match self {
            Self::Model(model) => model.system().map_err(|error| Failure::in_model(path, &error)),
            Self::Matrices(system) => Ok(system.clone()),
        }
    }
}

pub fn read(path: &Path, options: &InputOptions, progress: &Progress) -> Result<Source> {
    progress.show("reading", 0.0);
    let mut read_options = ReadOptions::default();
    read_options.format = options.from.map(|format| match format {
        InputFormat::Json => Format::Json,
        InputFormat::Nastran => Format::Nastran,
        InputFormat::Frame3dd => Format::Frame3dd,
        InputFormat::Mtx => Format::MatrixMarket,
        InputFormat::Npy => Format::Npy,
    });
    (read_options.subcase, read_options.stiffness) = (options.subcase, options.stiffness.clone());
    let input = redundancy_io::read(path, &read_options)?;
    input.warnings.iter().for_each(|warning| progress.say("warning", warning));

    let mut model = match input.content {
        Content::Model(model) => model,
        Content::Matrices(system) if options.readings.is_empty() => {
            return Ok(Source::Matrices(system));
        }
        _ => {
            return Err(Failure::Input(
                "--as needs nodes and members, and a bare matrix has none".into(),
            ));
        }
    };
    let blame = |error| Failure::in_model(path, &error);
    if options.readings.contains(&Reading::Truss) {
        model = model.into_truss();
    }
    if options.readings.contains(&Reading::Plane) {
        model = model.into_plane().map_err(blame)?;
    }
    model.warnings().iter().for_each(|warning| progress.say("warning", warning));
    for (reading, reason) in model.likely_readings().map_err(blame)? {
        progress.say(
            "note",
            format_args!(
                "{reason}, which adds modes of redundancy 1: `--as {reading}` probably applies"
            ),
        );
    }
    Ok(Source::Model(model))
}

/// As [`read`], where `--stiffness` can only be an input.
pub fn read_to_analyse(path: &Path, options: &InputOptions, progress: &Progress) -> Result<Source> {
    match read(path, options, progress)? {
        Source::Model(_) if options.stiffness.is_some() => Err(Failure::Input(format!(
            "--stiffness goes with a bare matrix A, and {} is a model",
            path.display()
        ))),
        source => Ok(source),
    }
}

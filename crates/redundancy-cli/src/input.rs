//! Reads a model as the options say, and passes on its warnings.

use crate::arguments::{InputFormat, InputOptions, Reading};
use crate::failure::{Failure, Result};
use crate::progress::Progress;
use redundancy_core::System;
use redundancy_io::{Checked, Format, ReadOptions};
use redundancy_model::Warning;
use std::path::Path;

pub struct Source {
    pub format: Format,
    pub content: Checked,
    /// The reader's own. Those about the drawing stay with the structure, since edits change them.
    pub warnings: Vec<Warning>,
}

impl Source {
    pub fn system(&self, path: &Path) -> Result<System> {
        match &self.content {
            Checked::Structure(structure) => {
                structure.system().map_err(|error| Failure::in_model(path, &error))
            }
            Checked::Matrices(system) => Ok(system.clone()),
        }
    }

    pub fn is_model(&self) -> bool {
        matches!(self.content, Checked::Structure(_))
    }
}

fn read_options(options: &InputOptions) -> ReadOptions {
    let mut read_options = ReadOptions::default();
    read_options.format = options.from.map(|format| match format {
        InputFormat::Json => Format::Json,
        InputFormat::Saf => Format::Saf,
        InputFormat::Sap2000 => Format::Sap2000,
        InputFormat::Explorer => Format::Explorer,
        InputFormat::Nastran => Format::Nastran,
        InputFormat::Frame3dd => Format::Frame3dd,
        InputFormat::Mtx => Format::MatrixMarket,
        InputFormat::Npy => Format::Npy,
        InputFormat::Npz => Format::Npz,
    });
    (read_options.subcase, read_options.tolerance) = (options.subcase, options.tolerance);
    read_options.stiffness.clone_from(&options.stiffness);
    read_options.load_case.clone_from(&options.load_case);
    read_options.frame_only = options.frame_only;
    read_options.as_truss = options.readings.contains(&Reading::Truss);
    read_options.as_plane = options.readings.contains(&Reading::Plane);
    read_options
}

pub fn read(path: &Path, options: &InputOptions, progress: &Progress) -> Result<Source> {
    progress.show("reading", 0.0);
    let mut warnings = Vec::new();
    let (format, content) =
        redundancy_io::read_checked(path, &read_options(options), &mut warnings)?;
    progress.warn(&warnings);
    let Checked::Structure(structure) = &content else {
        return Ok(Source { format, content, warnings });
    };
    // Now, because a gap or a loose node is often why the analysis then fails.
    progress.warn(structure.warnings());
    for (reading, reason) in structure.likely_readings() {
        let note = format_args!(
            "{reason}, which adds modes of redundancy 1: `--as {reading}` probably applies"
        );
        progress.say("note", note);
    }
    Ok(Source { format, content, warnings })
}

/// As [`read`], where `--stiffness` can only be an input.
pub fn read_to_analyse(path: &Path, options: &InputOptions, progress: &Progress) -> Result<Source> {
    let source = read(path, options, progress)?;
    if source.is_model() && options.stiffness.is_some() {
        let message =
            format!("--stiffness goes with a bare matrix A, and {} is a model", path.display());
        return Err(Failure::Input(message));
    }
    Ok(source)
}

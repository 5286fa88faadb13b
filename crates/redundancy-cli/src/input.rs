//! Reads a model as the options say, and passes on its warnings.

use crate::arguments::options::{InputOptions, Reading};
use crate::failure::{Failure, Result};
use crate::flags::flag;
use crate::progress::Progress;
use redundancy::{ReadOptions, Source};
use std::path::Path;

/// `case` is the load case that the command will ask for, since a deck's supports may depend on it.
pub(crate) fn read(
    path: &Path,
    options: &InputOptions,
    case: Option<&String>,
    progress: &Progress,
) -> Result<Source> {
    let mut read_options = ReadOptions::default();
    read_options.format = options.from;
    read_options.subcase = options.subcase;
    read_options.tolerance = options.tolerance;
    read_options.stiffness.clone_from(&options.stiffness);
    read_options.load_case = case.cloned();
    read_options.frame_only = options.frame_only;
    read_options.as_truss = options.readings.contains(&Reading::Truss);
    read_options.as_plane = options.readings.contains(&Reading::Plane);

    progress.show("reading", 0.0);
    let source = Source::read(path, &read_options)?;
    progress.warn(&source.reading_warnings());
    // Now, because a gap or a loose node is often why the analysis then fails.
    progress.warn(source.model_warnings());
    for suggestion in source.suggestions() {
        if let Some(flag) = flag(suggestion.hint) {
            progress.say("note", format_args!("{}: `{flag}` probably applies", suggestion.reason));
        }
    }
    Ok(source)
}

/// As [`read`], where `--stiffness` can only be an input.
pub(crate) fn read_to_analyse(
    path: &Path,
    options: &InputOptions,
    case: Option<&String>,
    progress: &Progress,
) -> Result<Source> {
    let source = read(path, options, case, progress)?;
    if source.is_model() && options.stiffness.is_some() {
        let message =
            format!("--stiffness goes with a bare matrix A, and {} is a model", path.display());
        return Err(Failure::input(message));
    }
    Ok(source)
}

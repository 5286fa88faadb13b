//! The files that `analyze`, `edit` and `design` write: the model and the matrix.

use crate::arguments::options::ResultOptions;
use crate::failure::Result;
use crate::files::{Staged, refusal, require_folder, require_name_for_json, stage};
use crate::plot;
use crate::progress::Progress;
use redundancy::Project;
use redundancy::files::{MatrixFormat, write_model, write_redundancy};
use std::path::Path;

/// Refuses now what would otherwise fail after the work is done.
pub(crate) fn check(options: &ResultOptions, save: Option<&Path>) -> Result<()> {
    plot::check(&options.output)?;
    if let Some(path) = &options.matrix {
        if MatrixFormat::of(path).is_none() {
            return Err(refusal(path, "a matrix's name ends in .npy, .mtx or .csv"));
        }
        require_folder(path)?;
    }
    check_save(save)
}

pub(crate) fn check_save(save: Option<&Path>) -> Result<()> {
    if let Some(path) = save {
        if path == Path::new("-") {
            return Err(refusal(path, "standard output takes the results, so --save needs a file"));
        }
        require_name_for_json(path)?;
        require_folder(path)?;
    }
    Ok(())
}

pub(crate) fn stage_model(project: &Project, path: &Path) -> Result<Staged> {
    let model = project.model()?;
    stage(path, |out| write_model(out, &model))
}

pub(crate) fn stage_all(
    project: &Project,
    options: &ResultOptions,
    save: Option<&Path>,
    progress: &Progress,
) -> Result<Vec<Staged>> {
    let mut files = Vec::new();
    if let Some(path) = save {
        files.push(stage_model(project, path)?);
    }
    if let Some(path) = &options.matrix
        && let Some(format) = MatrixFormat::of(path)
    {
        let show = |done| progress.show("writing R", done);
        files.push(stage(path, |out| write_redundancy(out, format, project.engine(), show))?);
    }
    Ok(files)
}

//! Models, from files and from the JSON that Python has made.

use crate::failure::{Failure, Result, to_json};
use crate::settings::one_of;
use pyo3::prelude::*;
use redundancy::examples::{self, Family, LARGEST_CUBE};
use redundancy::files::{misleading_name, write_atomically, write_model};
use redundancy::{Format, ReadOptions, Source};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Reading {
    format: Option<String>,
    tolerance: Option<f64>,
    subcase: Option<u64>,
    as_truss: bool,
    as_plane: bool,
    frame_only: bool,
}

/// Returns the model and the reader's warnings.
#[pyfunction]
pub(crate) fn read(py: Python<'_>, path: PathBuf, reading: Reading) -> Result<(String, String)> {
    let mut options = ReadOptions::default();
    if let Some(name) = &reading.format {
        options.format = Some(one_of("format", name, Format::ALL, Format::name)?);
    }
    options.tolerance = reading.tolerance;
    options.subcase = reading.subcase;
    options.as_truss = reading.as_truss;
    options.as_plane = reading.as_plane;
    options.frame_only = reading.frame_only;
    py.detach(|| {
        let source = Source::read(&path, &options)?;
        Ok((to_json(&source.model()?)?, to_json(&source.reading_warnings())?))
    })
}

#[pyfunction]
pub(crate) fn write(py: Python<'_>, path: PathBuf, model: String) -> PyResult<()> {
    if let Some(why) = misleading_name(&path) {
        let hint = "`redundancy convert` makes matrices of a model file";
        return Err(
            Failure::input(format!("cannot write {}: {why}. {hint}", path.display())).into()
        );
    }
    py.detach(|| {
        let model =
            Source::from_json(model).and_then(|source| source.model()).map_err(Failure::from)?;
        save(&path, |out| write_model(out, &model))
    })
}

/// Writes a file whole or not at all. A failure is Python's own `OSError`.
pub(crate) fn save(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> PyResult<()> {
    write_atomically(path, write).map_err(|error| {
        let message = format!("cannot write {}: {error}", path.display());
        io::Error::new(error.kind(), message).into()
    })
}

#[pyfunction]
pub(crate) fn example(name: &str, k: Option<usize>) -> Result<String> {
    let model = match (Family::named(name), k) {
        (Some(family), Some(k @ 1..=LARGEST_CUBE)) => family.model(k),
        (_, Some(_)) => {
            return Err(Failure::input(format!(
                "k is the size of the cube, roof, tower or frame, from 1 to {LARGEST_CUBE}"
            )));
        }
        _ => examples::by_name(name)
            .ok_or_else(|| Failure::input(format!("there is no example {name:?}: there are intro-a, intro-b, intro-c, frame-a, frame-b, frame-c, cube, roof, tower and frame")))?,
    };
    to_json(&model)
}

//! Models and edits, from files and from the JSON that Python has made.

use crate::failure::{Failure, Result};
use pyo3::prelude::*;
use redundancy_io::{Checked, Content, EditFile, Format, ReadOptions};
use redundancy_model::{Edit, Structure, Warning, examples};
use serde_json::json;
use std::path::PathBuf;

/// The user has never seen the text, so a line and a column in it would not help.
fn without_place(error: redundancy_io::Error) -> Failure {
    Failure::input(error.message)
}

pub fn structure(text: String, warnings: &mut Vec<Warning>) -> Result<Structure> {
    let mut options = ReadOptions::default();
    options.format = Some(Format::Json);
    match redundancy_io::parse_checked("model".as_ref(), text.into(), &options, warnings)
        .map_err(without_place)?
        .1
    {
        Checked::Structure(structure) => Ok(*structure),
        Checked::Matrices(_) => Err(Failure::input("this is no model")),
    }
}

pub fn edit(text: &str) -> Result<Edit> {
    let file = EditFile::parse("edit", format!("[{text}]").into()).map_err(without_place)?;
    file.edits().first().cloned().ok_or_else(|| Failure::input("this is no edit"))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Reading {
    tolerance: Option<f64>,
    subcase: Option<u64>,
    as_truss: bool,
    as_plane: bool,
    frame_only: bool,
}

#[pyfunction]
pub fn read(py: Python<'_>, path: PathBuf, reading: Reading) -> PyResult<String> {
    let mut options = ReadOptions::default();
    Reading {
        tolerance: options.tolerance,
        subcase: options.subcase,
        as_truss: options.as_truss,
        as_plane: options.as_plane,
        frame_only: options.frame_only,
    } = reading;
    Ok(py.detach(|| {
        let input = redundancy_io::read(&path, &options)?;
        let Content::Model(model) = input.content else {
            return Err(Failure::input(format!(
                "{} holds a bare matrix: use Engine.read",
                path.display()
            )));
        };
        Ok(format!(
            r#"{{"model": {}, "warnings": {}}}"#,
            serde_json::to_string(&model)?,
            json!(input.detailed_warnings)
        ))
    })?)
}

#[pyfunction]
pub fn write(py: Python<'_>, path: PathBuf, model: String) -> PyResult<()> {
    if let Some(why) = redundancy_io::misleading_name(&path) {
        let hint = "`redundancy convert` makes matrices of a model file";
        return Err(
            Failure::input(format!("cannot write {}: {why}. {hint}", path.display())).into()
        );
    }
    py.detach(|| {
        let model = structure(model, &mut Vec::new())?.to_model();
        let written =
            redundancy_io::write_atomically(&path, |out| redundancy_io::write_model(out, &model));
        written.map_err(|error| {
            let message = format!("cannot write {}: {}", path.display(), error.kind());
            std::io::Error::new(error.kind(), message).into()
        })
    })
}

#[pyfunction]
pub fn example(name: &str, k: Option<usize>) -> Result<String> {
    let model = match (name, k) {
        ("cube", Some(k @ 1..=73)) => examples::cube(k),
        (_, Some(_)) => return Err(Failure::input("k is the size of the cube, from 1 to 73")),
        _ => examples::by_name(name)
            .ok_or_else(|| Failure::input(format!("there is no example {name:?}")))?,
    };
    Ok(serde_json::to_string(&model)?)
}

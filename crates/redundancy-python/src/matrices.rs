//! A and C of a model, and the labels of their rows and columns.

use crate::engine::Numbers;
use crate::failure::Result;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use redundancy::model::{Dof, ModeKind, Structure};
use redundancy::{Id, Source};

pub(crate) type Labels = Vec<(String, String)>;
type Indices<'py> = Bound<'py, PyArray1<i64>>;

/// The width of A, where each row starts, the columns and values of its entries, and C.
#[pyfunction]
pub(crate) fn matrices(
    py: Python<'_>,
    model: String,
) -> Result<(usize, Indices<'_>, Indices<'_>, Numbers<'_>, Numbers<'_>)> {
    let system = py.detach(|| Source::from_json(model)?.system())?;
    let mut starts = vec![0];
    let mut columns = Vec::new();
    let mut values = Vec::new();
    let mut stiffnesses = Vec::new();
    for mode in system.iter() {
        columns.extend(mode.entries().iter().map(|&(column, _)| column as i64));
        values.extend(mode.entries().iter().map(|&(_, value)| value));
        starts.push(columns.len() as i64);
        stiffnesses.push(mode.stiffness());
    }
    Ok((
        system.dofs(),
        starts.into_pyarray(py),
        columns.into_pyarray(py),
        values.into_pyarray(py),
        stiffnesses.into_pyarray(py),
    ))
}

fn structure(model: String) -> Result<Structure> {
    Ok(Structure::new(Source::from_json(model)?.model()?)?)
}

pub(crate) fn mode_labels(modes: Vec<(Id, ModeKind)>) -> Labels {
    modes.into_iter().map(|(id, kind)| (id.as_str().into(), kind.to_string())).collect()
}

#[pyfunction]
pub(crate) fn modes(model: String) -> Result<Labels> {
    Ok(mode_labels(structure(model)?.mode_names()))
}

/// "ux" to "rz", or the unit vector where a support or a release has turned the direction.
fn direction(dof: &Dof) -> String {
    let motion = if dof.rotation { 'r' } else { 'u' };
    match dof.axis.iter().position(|&part| part == 1.0) {
        Some(axis) => format!("{motion}{}", ["x", "y", "z"][axis]),
        None => format!("{motion}{:?}", dof.axis),
    }
}

#[pyfunction]
pub(crate) fn dofs(model: String) -> Result<Labels> {
    let dofs = structure(model)?.dofs();
    Ok(dofs.iter().map(|dof| (dof.node.as_str().into(), direction(dof))).collect())
}

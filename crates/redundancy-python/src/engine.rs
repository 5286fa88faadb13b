//! Bare A and C.

use crate::failure::{Failure, Result, to_json};
use crate::guarded::Guarded;
use crate::settings::{Settings, describe};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use redundancy::engine::{Bytes, Change, Mode, System};
use redundancy::{ReadOptions, Report, Source};
use std::path::PathBuf;

/// R is read in blocks of this many columns, so that it is never held twice.
const BLOCK: usize = 256;

pub(crate) type Numbers<'py> = Bound<'py, PyArray1<f64>>;

/// Rows of A in compressed form, and their stiffnesses.
#[derive(FromPyObject)]
pub(crate) struct Rows<'py> {
    #[pyo3(item(0))]
    starts: PyReadonlyArray1<'py, i64>,
    #[pyo3(item(1))]
    columns: PyReadonlyArray1<'py, i64>,
    #[pyo3(item(2))]
    values: PyReadonlyArray1<'py, f64>,
    #[pyo3(item(3))]
    stiffnesses: PyReadonlyArray1<'py, f64>,
    /// Of the type that the values came in.
    #[pyo3(item(4))]
    precision: f64,
}

impl Rows<'_> {
    fn modes(&self) -> PyResult<Vec<Mode>> {
        let columns = self.columns.as_slice()?;
        let values = self.values.as_slice()?;
        let mode = |(ends, &stiffness): (&[i64], &f64)| {
            let range = ends[0] as usize..ends[1] as usize;
            let entries = columns.get(range.clone())?.iter().zip(values.get(range)?);
            let entries = entries.map(|(&column, &value)| (column as usize, value));
            Some(Mode::new(entries, stiffness).without_rounding(self.precision))
        };
        let modes = self.starts.as_slice()?.windows(2).zip(self.stiffnesses.as_slice()?).map(mode);
        Ok(modes
            .collect::<Option<_>>()
            .ok_or_else(|| Failure::input("the sparse matrix's indptr is damaged"))?)
    }
}

/// Columns of R, one after the other; by default all.
pub(crate) fn columns(
    engine: &redundancy::engine::Engine,
    wanted: Option<Vec<usize>>,
) -> Result<Vec<f64>> {
    let wanted = wanted.unwrap_or_else(|| (0..engine.modes()).collect());
    let mut entries = reserve(engine, wanted.len().saturating_mul(engine.modes()))?;
    for block in wanted.chunks(BLOCK) {
        engine.options().check_cancelled()?;
        entries.extend_from_slice(engine.columns(block)?.data());
    }
    Ok(entries)
}

fn reserve(engine: &redundancy::engine::Engine, numbers: usize) -> Result<Vec<f64>> {
    engine.options().require(Bytes(0), Bytes((numbers as u64).saturating_mul(8)))?;
    Ok(Vec::with_capacity(numbers))
}

#[pyclass(frozen, module = "redundancy._native")]
pub struct Engine(Guarded<redundancy::engine::Engine>);

impl Engine {
    fn start(
        py: Python<'_>,
        settings: Settings,
        system: impl FnOnce() -> Result<System> + Send,
    ) -> PyResult<Self> {
        let guarded = Guarded::new(py, |interruption| {
            let settings = settings.for_library(interruption)?;
            Ok(settings.engine(system()?)?)
        });
        guarded.map(Self)
    }
}

#[pymethods]
impl Engine {
    #[new]
    fn new(py: Python<'_>, dofs: usize, rows: Rows<'_>, settings: Settings) -> PyResult<Self> {
        let modes = rows.modes()?;
        let precision = rows.precision;
        Self::start(py, settings, move || {
            let mut system = System::from_modes(dofs, &modes)?;
            system.set_precision(precision);
            Ok(system)
        })
    }

    #[staticmethod]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        stiffness: Option<PathBuf>,
        settings: Settings,
    ) -> PyResult<Self> {
        let mut options = ReadOptions::default();
        options.stiffness = stiffness;
        Self::start(py, settings, || {
            let source = Source::read(&path, &options)?;
            if source.is_model() {
                return Err(Failure::input(format!(
                    "{} holds a structure: use redundancy.read",
                    path.display()
                )));
            }
            Ok(source.system()?)
        })
    }

    fn copy(&self, py: Python<'_>) -> PyResult<Self> {
        let copy = self.0.copy(py, |engine, interruption| {
            let options = interruption.stopping(engine.options().clone());
            Ok(redundancy::engine::Engine::with_options(
                engine.system(),
                engine.solver().clone(),
                options,
            )?)
        });
        copy.map(Self)
    }

    fn change(&self, py: Python<'_>, old: Vec<usize>, rows: Option<Rows<'_>>) -> PyResult<String> {
        let new = rows.map(|rows| rows.modes()).transpose()?.unwrap_or_default();
        self.0.with(py, |engine| Ok(engine.exchange(&old, &new)?.method.to_string()))
    }

    fn set_stiffness(&self, py: Python<'_>, mode: usize, stiffness: f64) -> PyResult<String> {
        self.0.with(py, |engine| Ok(engine.set_stiffness(mode, stiffness)?.method.to_string()))
    }

    fn preview<'py>(
        &self,
        py: Python<'py>,
        old: Vec<usize>,
        rows: Option<Rows<'_>>,
    ) -> PyResult<Numbers<'py>> {
        let new = rows.map(|rows| rows.modes()).transpose()?.unwrap_or_default();
        Ok(self
            .0
            .with(py, |engine| {
                Ok(engine.preview(&Change::new().exchange(&old, &new, engine.modes()))?)
            })?
            .into_pyarray(py))
    }

    fn diagonal<'py>(&self, py: Python<'py>) -> PyResult<Numbers<'py>> {
        Ok(self.0.with(py, |engine| Ok(engine.diagonal()))?.into_pyarray(py))
    }

    fn columns<'py>(&self, py: Python<'py>, wanted: Option<Vec<usize>>) -> PyResult<Numbers<'py>> {
        Ok(self.0.with(py, |engine| columns(engine, wanted))?.into_pyarray(py))
    }

    fn flexibility<'py>(&self, py: Python<'py>) -> PyResult<Numbers<'py>> {
        let entries = self.0.with(py, |engine| {
            let inverse = engine.flexibility()?;
            let mut entries = reserve(engine, inverse.data().len())?;
            entries.extend_from_slice(inverse.data());
            Ok(entries)
        });
        Ok(entries?.into_pyarray(py))
    }

    fn flush(&self, py: Python<'_>) -> PyResult<()> {
        self.0.with(py, |engine| {
            engine.flush();
            Ok(())
        })
    }

    fn recompute(&self, py: Python<'_>) -> PyResult<()> {
        self.0.with(py, |engine| Ok(engine.recompute()?))
    }

    fn warnings(&self, py: Python<'_>) -> PyResult<String> {
        self.0.with(py, |engine| to_json(&Report::accuracy_of_rows(engine).as_slice()))
    }

    fn info(&self, py: Python<'_>) -> PyResult<String> {
        self.0.with(py, |engine| Ok(describe(engine)))
    }
}

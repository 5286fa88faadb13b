//! A structure with its redundancy.

use crate::designs::Task;
use crate::engine::{Numbers, columns};
use crate::failure::Failure;
use crate::files;
use crate::guarded::Guarded;
use crate::settings::{Settings, describe};
use numpy::IntoPyArray;
use pyo3::prelude::*;
use redundancy_model::{Id, LossOptions};
use redundancy_plot::{Drawing, Quantity};
use serde_json::to_string;

#[pyclass(frozen, module = "redundancy._native")]
pub struct Analysis(Guarded<redundancy_model::Analysis>);

fn by_text(values: Vec<(Id, f64)>) -> Vec<(String, f64)> {
    values.into_iter().map(|(id, value)| (id.as_str().into(), value)).collect()
}

#[pymethods]
impl Analysis {
    #[new]
    fn new(py: Python<'_>, model: String, settings: Settings) -> PyResult<Self> {
        let guarded = Guarded::new(py, |interruption| {
            let (choice, structure) =
                (settings.choice()?, files::structure(model, &mut Vec::new())?);
            let options = settings.options(interruption);
            Ok(redundancy_model::Analysis::of_structure(
                structure,
                |system| choice.solver(system),
                options,
            )?)
        });
        guarded.map(Self)
    }

    fn copy(&self, py: Python<'_>) -> PyResult<Self> {
        let copy = self.0.copy(py, |analysis, interruption| {
            Ok(analysis.copy_with(interruption.stopping(analysis.engine().options().clone()))?)
        });
        copy.map(Self)
    }

    fn apply(&self, py: Python<'_>, edit: &str) -> PyResult<String> {
        self.0.with(py, |analysis| Ok(analysis.apply(&files::edit(edit)?)?.method.to_string()))
    }

    fn preview(&self, py: Python<'_>, edit: &str) -> PyResult<Vec<(String, f64)>> {
        self.0.with(py, |analysis| Ok(by_text(analysis.preview(&files::edit(edit)?)?)))
    }

    fn undo(&self, py: Python<'_>) -> PyResult<bool> {
        self.0.with(py, |analysis| Ok(analysis.undo()?.is_some()))
    }

    fn redundancy(&self, py: Python<'_>, member: &str) -> PyResult<f64> {
        self.0.with(py, |analysis| Ok(analysis.redundancy(member)?))
    }

    fn redundancies(&self, py: Python<'_>) -> PyResult<Vec<(String, f64)>> {
        self.0.with(py, |analysis| Ok(by_text(analysis.redundancies())))
    }

    fn matrix<'py>(&self, py: Python<'py>) -> PyResult<Numbers<'py>> {
        Ok(self.0.with(py, |analysis| columns(analysis.engine(), None))?.into_pyarray(py))
    }

    fn model(&self, py: Python<'_>) -> PyResult<String> {
        self.0.with(py, |analysis| Ok(to_string(&analysis.model())?))
    }

    fn info(&self, py: Python<'_>) -> PyResult<String> {
        self.0.with(py, |analysis| Ok(describe(analysis.engine())))
    }

    /// The command's JSON, and the verdict.
    fn report(&self, py: Python<'_>, case: Option<&str>) -> PyResult<(String, Vec<String>)> {
        self.0.with(py, |analysis| {
            let (mut report, response) =
                (analysis.report()?, case.map(|case| analysis.solve(case)).transpose()?);
            report.warnings.extend(response.iter().flat_map(|response| response.warnings.clone()));
            let results = to_string(&report.under_load(response.as_ref()))?;
            Ok((results, report.verdict()))
        })
    }

    fn losses(
        &self,
        py: Python<'_>,
        cases: Vec<String>,
        members: Option<Vec<String>>,
        impact: f64,
    ) -> PyResult<(String, Vec<String>)> {
        let options = members
            .into_iter()
            .fold(LossOptions::default().cases(cases).impact(impact), LossOptions::members);
        self.0.with(py, |analysis| {
            let losses = analysis.losses(&options)?;
            let mut verdict = losses.verdict();
            verdict.push(losses.scope());
            Ok((to_string(&losses)?, verdict))
        })
    }

    fn design(&self, py: Python<'_>, task: Task) -> PyResult<String> {
        self.0.with(py, |analysis| task.run(analysis))
    }

    fn svg(&self, py: Python<'_>, case: Option<&str>, quantity: Option<&str>) -> PyResult<String> {
        let named = |name| {
            Quantity::named(name)
                .ok_or_else(|| Failure::input(format!("there is no quantity {name:?}")))
        };
        let quantity = quantity.map(named).transpose()?;
        self.0.with(py, |analysis| {
            let (model, report) = (analysis.model(), analysis.report()?);
            let response = case.map(|case| analysis.solve(case)).transpose()?;
            let title =
                case.iter().fold(format!("n_s = {}", report.indeterminacy), |title, case| {
                    format!("{title}, load case {case}")
                });
            let drawing = response
                .iter()
                .fold(Drawing::new(&model, &title).report(&report), Drawing::response);
            Ok(quantity
                .into_iter()
                .fold(drawing, Drawing::quantity)
                .picture()
                .map_err(Failure::input)?
                .svg())
        })
    }
}

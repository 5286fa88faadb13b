//! A structure with its redundancy.

use crate::designs::Task;
use crate::engine::{Numbers, columns};
use crate::failure::{Failure, Result, to_json};
use crate::guarded::Guarded;
use crate::settings::{Settings, describe, one_of};
use numpy::IntoPyArray;
use pyo3::prelude::*;
use redundancy::{Edit, Id, LossOptions, Project, Quantity, Scene, Source, Style};
use serde_json::json;

#[pyclass(frozen, module = "redundancy._native")]
pub struct Analysis(Guarded<Project>);

/// Which members to lose, and under which loads.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Losing {
    cases: Vec<String>,
    members: Option<Vec<String>>,
    together: Vec<Vec<String>>,
    each_node: bool,
    each_support: bool,
    impact: f64,
    keep_loads: bool,
    max_rotation: f64,
    max_deflection: Option<f64>,
    stability: bool,
}

impl Losing {
    fn options(self) -> LossOptions {
        let mut options = LossOptions::default()
            .cases(self.cases)
            .each_node(self.each_node)
            .each_support(self.each_support)
            .impact(self.impact)
            .keep_loads(self.keep_loads)
            .max_rotation(self.max_rotation)
            .stability(self.stability);
        if let Some(members) = self.members {
            options = options.members(members);
        }
        if let Some(length) = self.max_deflection {
            options = options.max_deflection(length);
        }
        for members in self.together {
            options = options.together(members);
        }
        options
    }
}

fn by_text(values: Vec<(Id, f64)>) -> Vec<(String, f64)> {
    values.into_iter().map(|(id, value)| (id.as_str().into(), value)).collect()
}

fn parse_edit(text: &str) -> Result<Edit> {
    redundancy::edits_from_json(format!("[{text}]"))?
        .pop()
        .ok_or_else(|| Failure::input("this is no edit"))
}

fn style(quantity: Option<&str>, view: &str) -> Result<Style> {
    let mut style = Style::default();
    if let Some(name) = quantity {
        style.quantity = Some(one_of("quantity", name, Quantity::ALL, Quantity::name)?);
    }
    style.view = view.parse().map_err(Failure::input)?;
    Ok(style)
}

#[pymethods]
impl Analysis {
    #[new]
    fn new(py: Python<'_>, model: String, settings: Settings) -> PyResult<Self> {
        let guarded = Guarded::new(py, |interruption| {
            let settings = settings.for_library(interruption)?;
            Ok(Source::from_json(model)?.analyse(&settings)?)
        });
        guarded.map(Self)
    }

    fn copy(&self, py: Python<'_>) -> PyResult<Self> {
        let copy = self.0.copy(py, |project, interruption| {
            Ok(project.copy_with(interruption.stopping(project.engine().options().clone()))?)
        });
        copy.map(Self)
    }

    fn apply(&self, py: Python<'_>, edit: &str) -> PyResult<String> {
        self.0.with(py, |project| Ok(project.apply(&parse_edit(edit)?)?.method.to_string()))
    }

    fn preview(&self, py: Python<'_>, edit: &str) -> PyResult<Vec<(String, f64)>> {
        self.0.with(py, |project| Ok(by_text(project.analysis()?.preview(&parse_edit(edit)?)?)))
    }

    fn undo(&self, py: Python<'_>) -> PyResult<bool> {
        self.0.with(py, |project| Ok(project.analysis_mut()?.undo()?.is_some()))
    }

    fn redundancy(&self, py: Python<'_>, member: &str) -> PyResult<f64> {
        self.0.with(py, |project| Ok(project.analysis()?.redundancy(member)?))
    }

    fn redundancies(&self, py: Python<'_>) -> PyResult<Vec<(String, f64)>> {
        self.0.with(py, |project| Ok(by_text(project.redundancies())))
    }

    fn matrix<'py>(&self, py: Python<'py>) -> PyResult<Numbers<'py>> {
        Ok(self.0.with(py, |project| columns(project.engine(), None))?.into_pyarray(py))
    }

    fn model(&self, py: Python<'_>) -> PyResult<String> {
        self.0.with(py, |project| to_json(&project.model()?))
    }

    fn info(&self, py: Python<'_>) -> PyResult<String> {
        self.0.with(py, |project| Ok(describe(project.engine())))
    }

    /// The command's JSON, and the verdict.
    fn report(&self, py: Python<'_>, case: Option<&str>) -> PyResult<(String, Vec<String>)> {
        self.0.with(py, |project| {
            let results = project.results_under(case)?;
            let mut verdict = results.report.verdict();
            if let Some(response) = &results.response {
                verdict.extend(response.verdict());
                verdict.push(response.scope());
            }
            Ok((to_json(&results)?, verdict))
        })
    }

    /// The same for losses.
    fn losses(&self, py: Python<'_>, losing: Losing) -> PyResult<(String, Vec<String>)> {
        self.0.with(py, |project| {
            let losses = project.losses(&losing.options())?;
            let mut verdict = losses.verdict();
            verdict.push(losses.scope());
            Ok((to_json(&losses)?, verdict))
        })
    }

    fn redistribution(
        &self,
        py: Python<'_>,
        member: &str,
        case: Option<&str>,
        impact: f64,
    ) -> PyResult<String> {
        let case = case.map(Id::from);
        self.0.with(py, |project| {
            to_json(&project.analysis_mut()?.redistribution(member, case.as_ref(), impact)?)
        })
    }

    /// The new model, and all else about the design.
    fn design(&self, py: Python<'_>, task: Task) -> PyResult<(String, String)> {
        self.0.with(py, |project| {
            let found = project.design(task)?;
            let rest = json!({
                "edits": found.edits,
                "summary": found.summary,
                "verdict": found.verdict(),
                "warnings": found.summary.warnings(),
            });
            Ok((to_json(&found.project.model()?)?, rest.to_string()))
        })
    }

    fn svg(
        &self,
        py: Python<'_>,
        case: Option<&str>,
        quantity: Option<&str>,
        view: &str,
    ) -> PyResult<String> {
        let style = style(quantity, view)?;
        self.0.with(py, |project| {
            Ok(project.draw(Scene::Results(&project.results_under(case)?), &style)?.svg())
        })
    }

    fn losses_svg(
        &self,
        py: Python<'_>,
        losing: Losing,
        quantity: Option<&str>,
        view: &str,
    ) -> PyResult<String> {
        let style = style(quantity, view)?;
        self.0.with(py, |project| {
            Ok(project.draw(Scene::Losses(&project.losses(&losing.options())?), &style)?.svg())
        })
    }
}

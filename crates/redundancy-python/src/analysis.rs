//! A structure with its redundancy.

use crate::designs::Task;
use crate::engine::{Numbers, columns};
use crate::failure::{Failure, Result, to_json};
use crate::files::save;
use crate::guarded::Guarded;
use crate::losing::Losing;
use crate::matrices::{Labels, mode_labels};
use crate::settings::{Settings, describe, one_of};
use numpy::IntoPyArray;
use pyo3::prelude::*;
use redundancy::{Edit, Id, LossOptions, Project, Quantity, ReportOptions, Scene, Source, Style};
use serde_json::json;
use std::path::PathBuf;

#[pyclass(frozen, module = "redundancy._native")]
pub struct Analysis(Guarded<Project>);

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
        style.quantity =
            Some(one_of("quantity", name, &Vec::from_iter(Quantity::all()), Quantity::name)?);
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

    /// The members' columns of R, the labels of all modes, and which of those the columns are.
    fn columns<'py>(
        &self,
        py: Python<'py>,
        members: Vec<String>,
    ) -> PyResult<(Numbers<'py>, Labels, Vec<usize>)> {
        let (entries, labels, modes) = self.0.with(py, |project| {
            let analysis = project.analysis()?;
            let mut modes = Vec::new();
            for member in members {
                modes.extend(analysis.modes_of(member)?);
            }
            let entries = columns(project.engine(), Some(modes.clone()))?;
            Ok((entries, mode_labels(analysis.mode_names()), modes))
        })?;
        Ok((entries.into_pyarray(py), labels, modes))
    }

    fn model(&self, py: Python<'_>) -> PyResult<String> {
        self.0.with(py, |project| to_json(&project.model()?))
    }

    fn info(&self, py: Python<'_>) -> PyResult<String> {
        self.0.with(py, |project| Ok(describe(project.engine())))
    }

    /// The command's JSON.
    fn report(&self, py: Python<'_>, case: Option<&str>) -> PyResult<String> {
        self.0.with(py, |project| to_json(&project.results_under(case)?))
    }

    /// The same for losses.
    fn losses(&self, py: Python<'_>, losing: Losing) -> PyResult<String> {
        self.0.with(py, |project| to_json(&project.losses(&losing.options())?))
    }

    /// The same for pairs.
    fn pairs(&self, py: Python<'_>, losing: Losing) -> PyResult<String> {
        self.0.with(py, |project| to_json(&project.pairs(&losing.options())?))
    }

    fn pairs_svg(&self, py: Python<'_>, view: &str) -> PyResult<String> {
        let style = style(None, view)?;
        self.0.with(py, |project| {
            Ok(project.draw(Scene::Pairs(&project.pairs(&LossOptions::default())?), &style)?.svg())
        })
    }

    fn redistribution(
        &self,
        py: Python<'_>,
        member: &str,
        case: Option<&str>,
        impact: f64,
        keep_loads: bool,
    ) -> PyResult<String> {
        let case = case.map(Id::from);
        let options = LossOptions::default().impact(impact).keep_loads(keep_loads);
        self.0.with(py, |project| {
            to_json(&project.without(member, &options)?.redistribution(case.as_ref())?)
        })
    }

    /// The new model, and all else about the design.
    fn design(&self, py: Python<'_>, task: Task) -> PyResult<(String, String)> {
        self.0.with(py, |project| {
            let found = project.design(task)?;
            let rest = json!({
                "edits": found.edits,
                "losses": found.losses,
                "summary": found.summary,
                "verdict": found.verdict()?.join("\n"),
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

    fn write_report(
        &self,
        py: Python<'_>,
        path: PathBuf,
        losing: Losing,
        view: &str,
        title: [Option<String>; 3],
    ) -> PyResult<()> {
        if !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("html")) {
            let why = format!("cannot write {}: a report's name ends in .html", path.display());
            return Err(Failure::input(why).into());
        }
        let mut options = ReportOptions::default();
        [options.project, options.author, options.date] = title;
        options.view = style(None, view)?.view;
        let page = self.0.with(py, |project| {
            Ok(project.report(
                &project.losses(&losing.options().end_forces(true).most_pieces(0))?,
                &options,
            )?)
        })?;
        save(&path, |out| out.write_all(page.as_bytes()))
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
            Ok(project
                .draw(Scene::Losses(&project.losses(&losing.options().most_pieces(0))?), &style)?
                .svg())
        })
    }
}

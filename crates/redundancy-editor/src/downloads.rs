//! Files for the browser to save.

use crate::document::Document;
use crate::refusal::Refusal;
use crate::views::{self, Damage};
use redundancy::files::{write_edits, write_model};
use redundancy::model::counted;
use redundancy::{Id, Project, Quantity, ReportOptions, Result, Scene, Style, View};
use serde::Deserialize;
use std::path::Path;

#[derive(Debug, Deserialize)]
#[serde(tag = "what", rename_all = "snake_case")]
pub(crate) enum Download {
    Model,
    Edits,
    Csv(Shown),
    Picture(Shown),
    Report(Shown),
}

/// What the page shows at the moment.
#[derive(Debug, Deserialize)]
pub(crate) struct Shown {
    #[serde(flatten)]
    view: views::View,
    /// The members that the structure is shown without.
    #[serde(default)]
    without: Vec<Id>,
    quantity: Option<String>,
    angles: [f64; 2],
}

impl Download {
    pub(crate) fn text(&self, document: &Document) -> Result<String, Refusal> {
        let project = &document.project;
        let mut out = Vec::new();
        match self {
            Self::Model => write_model(&mut out, &project.model()?)?,
            Self::Edits => {
                let edits: Vec<_> =
                    document.done.iter().flat_map(|step| step.edits.clone()).collect();
                write_edits(&mut out, &edits)?;
            }
            Self::Csv(Shown { view, .. }) if view.losses => {
                redundancy::write_losses_csv(&mut out, &project.losses(&view.options())?)?
            }
            Self::Csv(Shown { view, .. }) => {
                project.results_under(view.case.as_ref())?.write_csv(&mut out)?
            }
            Self::Picture(shown) => return Ok(shown.svg(project)?),
            Self::Report(shown) => return Ok(shown.report(document)?),
        }
        Ok(String::from_utf8_lossy(&out).into())
    }
}

impl Shown {
    fn direction(&self) -> View {
        View::From(self.angles[0], self.angles[1])
    }

    fn svg(&self, project: &Project) -> Result<String> {
        let mut style = Style::default();
        style.view = self.direction();
        style.quantity = self.quantity.as_deref().and_then(Quantity::named);
        let picture = if !self.without.is_empty() && self.view.case.is_some() {
            let damage = Damage::of(project.analysis()?, &self.without, &self.view)?;
            project.draw(Scene::After { losses: &damage.losses, loss: damage.loss() }, &style)
        } else if self.view.losses {
            project.draw(Scene::Losses(&project.losses(&self.view.options())?), &style)
        } else {
            project.draw(Scene::Results(&project.results_under(self.view.case.as_ref())?), &style)
        };
        Ok(picture?.svg())
    }

    fn report(&self, document: &Document) -> Result<String> {
        let losses = document.project.losses(&self.view.options())?;
        let file = Path::new(&document.name).with_extension("json").display().to_string();
        let mut options = ReportOptions::default();
        options.view = self.direction();
        if document.is_unsaved() {
            let steps = counted(document.done.len(), "step");
            options.origin = Some(format!(
                "This is not the model of that file, but what the editor has made of it in {steps}. \
                 To reproduce the report, save the model as {file}."
            ));
        } else if file != document.name || !document.has_its_file() {
            options.origin =
                Some(format!("To reproduce the report, save the model from the editor as {file}."));
        }
        options.command =
            ["redundancy", "report", &file, "-o", "report.html"].map(String::from).into();
        for case in &losses.options.cases {
            options.command.push(format!("--load={}", case.as_str()));
        }
        if !losses.options.cases.is_empty() {
            options.command.push(format!("--impact={}", losses.options.impact));
            options.command.extend((!losses.options.keep_loads).then(|| "--drop-loads".into()));
        }
        options.command.extend(
            (document.project.engine().mechanisms() > 0).then(|| "--allow-mechanisms".into()),
        );
        options.command.push(format!("--view={:.0},{:.0}", self.angles[0], self.angles[1]));
        document.project.report(&losses, &options)
    }
}

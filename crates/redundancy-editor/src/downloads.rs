//! Files for the browser to save.

use crate::document::Document;
use crate::refusal::Refusal;
use crate::views::Lost;
use crate::views::{self, Damage};
use redundancy::files::{write_edits, write_model};
use redundancy::model::counted;
use redundancy::write_losses_csv;
use redundancy::{Project, Quantity, ReportOptions, Result, Scene, Style, View};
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
    #[serde(default)]
    without: Lost,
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
            Self::Csv(shown) => shown.write_csv(&mut out, project)?,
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

    /// The loss that is shown, if there is one.
    fn damage(&self, project: &Project) -> Result<Option<Damage>> {
        if self.without.is_nothing() {
            return Ok(None);
        }
        Ok(Some(Damage::of(project.analysis()?, &self.without, self.view.assessment.options())?))
    }

    fn write_csv(&self, out: &mut Vec<u8>, project: &Project) -> Result<()> {
        let assessment = &self.view.assessment;
        match self.damage(project)? {
            Some(damage) => match damage.loss().worst_case() {
                Some(case) => {
                    project.results_after(&damage.losses, damage.loss(), case)?.write_csv(out)?
                }
                None => write_losses_csv(out, &damage.losses)?,
            },
            None if self.view.losses => {
                write_losses_csv(out, &project.losses(&assessment.options().end_forces(true))?)?
            }
            None => project.results_under(assessment.case.as_ref())?.write_csv(out)?,
        }
        Ok(())
    }

    fn svg(&self, project: &Project) -> Result<String> {
        let assessment = &self.view.assessment;
        let mut style = Style::default();
        style.view = self.direction();
        style.quantity = self.quantity.as_deref().and_then(Quantity::named);
        let picture = match self.damage(project)? {
            Some(damage) => {
                project.draw(Scene::After { losses: &damage.losses, loss: damage.loss() }, &style)
            }
            None if self.view.losses => {
                project.draw(Scene::Losses(&project.losses(&assessment.options())?), &style)
            }
            None => {
                // These colourings are shown at rest.
                let is_loaded =
                    !matches!(style.quantity, Some(Quantity::Redundancy | Quantity::Reserve));
                let results =
                    project.results_under(assessment.case.as_ref().filter(|_| is_loaded))?;
                project.draw(Scene::Results(&results), &style)
            }
        };
        Ok(picture?.svg())
    }

    fn report(&self, document: &Document) -> Result<String> {
        let assessment = &self.view.assessment;
        let losses =
            document.project.losses(&assessment.options().end_forces(true).most_pieces(0))?;
        let file = Path::new(&document.name).with_extension("json").display().to_string();
        let mut options = ReportOptions::default();
        options.view = self.direction();
        options.project.clone_from(&assessment.project);
        options.author.clone_from(&assessment.author);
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
        options.command.extend(assessment.flags());
        options.command.extend(
            (document.project.engine().mechanisms() > 0).then(|| "--allow-mechanisms".into()),
        );
        options.command.push(format!("--view={:.0},{:.0}", self.angles[0], self.angles[1]));
        document.project.report(&losses, &options)
    }
}

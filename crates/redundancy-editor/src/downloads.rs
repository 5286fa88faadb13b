//! Files for the browser to save.

use crate::document::Document;
use crate::refusal::Refusal;
use redundancy::files::{write_edits, write_model};
use redundancy::{Id, LossOptions, Losses, Project, Quantity, Result, Scene, Style, View};
use serde::Deserialize;

#[derive(Debug, Deserialize)]
#[serde(tag = "what", rename_all = "snake_case")]
pub(crate) enum Download {
    Model,
    Edits,
    Csv(Shown),
    Picture(Shown),
}

/// What the page shows at the moment.
#[derive(Debug, Deserialize)]
pub(crate) struct Shown {
    case: Option<Id>,
    losses: bool,
    /// The member that the structure is shown without.
    without: Option<Id>,
    quantity: Option<String>,
    angles: [f64; 2],
}

impl Download {
    pub fn text(&self, document: &Document) -> Result<String, Refusal> {
        let project = &document.project;
        let mut out = Vec::new();
        match self {
            Self::Model => write_model(&mut out, &project.model()?)?,
            Self::Edits => {
                let edits: Vec<_> =
                    document.done.iter().flat_map(|step| step.edits.clone()).collect();
                write_edits(&mut out, &edits)?;
            }
            Self::Csv(shown) if shown.losses => {
                redundancy::write_losses_csv(&mut out, &shown.losses(project)?)?
            }
            Self::Csv(shown) => project.results_under(shown.case.as_ref())?.write_csv(&mut out)?,
            Self::Picture(shown) => return Ok(shown.svg(project)?),
        }
        Ok(String::from_utf8_lossy(&out).into())
    }
}

impl Shown {
    fn losses(&self, project: &Project) -> Result<Losses> {
        project.losses(&LossOptions::default().cases(&self.case))
    }

    fn svg(&self, project: &Project) -> Result<String> {
        let [azimuth, elevation] = self.angles;
        let mut style = Style::default();
        style.view = View::From(azimuth, elevation);
        style.quantity = self.quantity.as_deref().and_then(Quantity::named);
        let scene = match (&self.without, &self.case) {
            (Some(member), Some(case)) => Scene::Without { member, case, impact: 1.0 },
            _ if self.losses => Scene::Losses(&self.losses(project)?),
            _ => Scene::Results(&project.results_under(self.case.as_ref())?),
        };
        Ok(project.draw(scene, &style)?.svg())
    }
}

//! Files for the browser to save.

use crate::Refusal;
use crate::document::Document;
use redundancy_model::{Id, LossOptions};
use redundancy_plot::{Drawing, Quantity, View};
use serde::Deserialize;

#[derive(Debug, Deserialize)]
#[serde(tag = "what", rename_all = "snake_case")]
pub(crate) enum Download {
    Model,
    Edits,
    Csv {
        case: Option<Id>,
        losses: bool,
    },
    Picture {
        case: Option<Id>,
        losses: bool,
        quantity: String,
        angles: [f64; 2],
        without: Option<Id>,
    },
}

impl Download {
    pub fn text(&self, document: &Document) -> Result<String, Refusal> {
        let (analysis, mut out) = (&document.analysis, Vec::new());
        let losses = |case: &Option<Id>| analysis.losses(&LossOptions::default().cases(case));
        match self {
            Self::Model => redundancy_io::write_model(&mut out, &analysis.model())?,
            Self::Edits => {
                let edits: Vec<_> =
                    document.done.iter().flat_map(|step| step.edits.clone()).collect();
                redundancy_io::write_edits(&mut out, &edits)?;
            }
            Self::Csv { case, losses: true } => {
                redundancy_io::write_losses_csv(&mut out, &losses(case)?)?
            }
            Self::Csv { case, .. } => {
                let response = case.as_ref().map(|case| analysis.solve(case)).transpose()?;
                redundancy_io::write_report_csv(&mut out, &analysis.report()?, response.as_ref())?;
            }
            Self::Picture {
                case,
                losses: wants_losses,
                quantity,
                angles: [turn, rise],
                without,
            } => {
                let (model, report) = (analysis.model(), analysis.report()?);
                let solve = |case| {
                    without.as_ref().map_or_else(
                        || analysis.solve(case),
                        |lost| analysis.solve_without(lost, case, 1.0),
                    )
                };
                let response = case.as_ref().filter(|_| !wants_losses).map(solve).transpose()?;
                let losses = wants_losses.then(|| losses(case)).transpose()?;
                let mut title = document.name.clone();
                if let Some(lost) = without {
                    title += &format!(": without {lost}");
                } else if *wants_losses {
                    title += ": each member lost";
                }
                if let Some(case) = case {
                    title += &format!(", load case {case}");
                }
                let mut drawing =
                    Drawing::new(&model, &title).view(View::From(*turn, *rise)).report(&report);
                drawing = response.iter().fold(drawing, Drawing::response);
                drawing = losses.iter().fold(drawing, Drawing::losses);
                drawing = without.iter().fold(drawing, Drawing::without);
                return Ok(Quantity::named(quantity)
                    .into_iter()
                    .fold(drawing, Drawing::quantity)
                    .picture()?
                    .svg());
            }
        }
        Ok(String::from_utf8(out)?)
    }
}

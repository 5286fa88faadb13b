//! What the losses come to, as a report shows it.

use super::{Report, figure, table};
use crate::columns::Table;
use crate::error::Result;
use maud::{Markup, html};
use redundancy_model::{Safety, Verdict};
use redundancy_plot::{Drawing, Quantity};

impl Report<'_> {
    pub(super) fn verdict(&self) -> Markup {
        let losses = self.losses;
        let Verdict { safety, line, notes, .. } = losses.verdict();
        let class = match safety {
            Safety::Fail => "fail",
            Safety::Unverified => "unverified",
            Safety::Pass => "pass",
        };
        html! {
            p class={"verdict " (class)} { (line) }
            div.figures { (table(&Table::of_losses(losses, self.options.rows), losses.wholes().count())) }
            ul.notes { @for note in notes { li { (note) } } }
        }
    }

    pub(super) fn envelope(&self) -> Result<Markup> {
        let losses = self.losses;
        if losses.envelope.iter().all(|entry| entry.worst().is_none()) {
            return Ok(html! {});
        }
        let drawing = Drawing::new(&self.model, "").losses(losses).quantity(Quantity::Envelope);
        let caption = "Each member's worst utilisation over all losses that are no collapse.";
        Ok(html! {
            div.together {
                h2 { "The envelope" }
                (figure(&drawing.view(self.options.view).for_paper(true).picture()?, html! { (caption) }))
            }
        })
    }
}

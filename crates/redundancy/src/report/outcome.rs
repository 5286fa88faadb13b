//! What the losses come to, as a report shows it.

use super::{Report, figure, table};
use crate::columns::{Table, worst_losses};
use crate::draw::{Scene, Style};
use crate::error::Result;
use maud::{Markup, html};
use redundancy_assess::{Check, Consequence, MemberLoss};
use redundancy_plot::{Drawing, Picture, Quantity};

impl Report<'_> {
    pub(super) fn verdict(&self) -> Markup {
        let losses = self.losses;
        let fails = losses.mechanisms > 0
            || losses.intact_failure().is_some()
            || losses.wholes().any(|loss| loss.consequence <= Consequence::Overload);
        let (class, headline) = if fails {
            ("fails", "The structure does not stand every loss.")
        } else if losses.every_loss_is_checked_and_stands() {
            ("stands", "The structure stands every loss, in the checks of this report.")
        } else {
            (
                "open",
                "The structure is not verified. No loss was found to fail, but the checks are incomplete.",
            )
        };
        html! {
            div class={"verdict " (class)} {
                strong { (headline) }
                @for line in losses.verdict() { p { (line) } }
            }
        }
    }

    pub(super) fn worst_losses(&self) -> Result<Markup> {
        let mut figures = Vec::new();
        for (index, loss) in
            worst_losses(self.losses, self.options.pictures).into_iter().enumerate()
        {
            let caption = html! { strong { (index + 1) ". " } (self.losses.verdict_on(loss)) };
            figures.push(figure(&self.picture_of(loss)?, caption));
        }
        Ok(html! {
            h2 { "The worst losses" }
            (table(&Table::of_losses(self.losses, self.options.rows), self.losses.wholes().count()))
            @for figure in figures { (figure) }
        })
    }

    fn style(&self, quantity: Option<Quantity>) -> Style {
        Style { quantity, view: self.options.view }
    }

    /// A collapse leaves nothing to deform, so its picture only marks what is lost.
    fn picture_of(&self, loss: &MemberLoss) -> Result<Picture> {
        if loss.consequence == Consequence::Collapse || loss.worst_case().is_none() {
            let mut model = self.model.clone();
            model.supports.retain(|support| !loss.supports.contains(&support.node));
            let title = format!("without {}", loss.id);
            let drawing = Drawing::new(&model, &title).without(loss.lost_members());
            return Ok(drawing.view(self.options.view).picture()?);
        }
        let quantity = (loss.cause == Some(Check::Instability)).then_some(Quantity::BucklingShape);
        self.project.draw(Scene::After { losses: self.losses, loss }, &self.style(quantity))
    }

    pub(super) fn envelope(&self) -> Result<Markup> {
        let losses = self.losses;
        if losses.envelope.is_empty() {
            return Ok(html! {});
        }
        let drawing = Drawing::new(&self.model, "").losses(losses).quantity(Quantity::Envelope);
        let caption = "Each member's worst utilisations over all losses that are no collapse. The table names the \
            loss that causes each, and none if no loss raises it.";
        Ok(html! {
            h2 { "The envelope" }
            (figure(&drawing.view(self.options.view).picture()?, html! { (caption) }))
            (table(&Table::of_envelope(losses, self.options.rows), losses.envelope.len()))
        })
    }
}

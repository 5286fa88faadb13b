//! The check that governs, worked out.

use super::{Report, table};
use crate::Result;
use crate::columns::Table;
use maud::{Markup, html};
use redundancy_assess::{Consequence, WorkedStep};
use redundancy_model::wording::significant;

impl Report<'_> {
    /// After a collapse there is nothing to work out, so it is then that of the worst loss that is none.
    pub(super) fn governing_check(&self) -> Result<Markup> {
        let losses = self.losses;
        let is_checked = |consequence| consequence >= Consequence::Overload;
        let loss = match losses.governing() {
            Some(loss) if !is_checked(loss.consequence) => {
                losses.ranked().into_iter().find(|loss| is_checked(loss.consequence))
            }
            governing => governing,
        };
        let extremes = loss.map(|loss| &loss.after).or(losses.intact.as_ref());
        let Some((check, peak)) = extremes.and_then(|extremes| extremes.worst_utilisation()) else {
            return Ok(html! {});
        };
        let (structure, state) = match loss {
            Some(loss) => (
                self.project.without(&loss.id, &losses.options)?,
                format!("after the loss of {}", loss.id.on_one_line()),
            ),
            None => (self.project.intact()?, "with all members in place".into()),
        };
        let Some(worked) = structure.work_out(check, &peak.place, &peak.case)? else {
            return Ok(html! {});
        };
        let member = self.model.members.iter().find(|member| member.id == peak.place);
        let section = member.map(|member| member.section.on_one_line()).unwrap_or_default();
        let action = check.utilisation().map_or("", |entry| entry.action);
        let header = ["", "symbol", "value", "clause"].map(String::from).into();
        let row = |step: &WorkedStep| {
            vec![step.meaning.clone(), step.formula.clone(), step.value.clone(), step.clause.into()]
        };
        Ok(html! {
            div.together.worked {
                h2 { "The governing check" }
                p {
                    "Member " (peak.place.on_one_line()) ", of section " (section) ", has a utilisation of "
                    (significant(peak.value)) " in " (action) ". That is " (state) ", under load case "
                    (peak.case.on_one_line()) ". The forces are " (worked.forces) ". They are in the member's own axes, "
                    "and those that are not listed are 0. The clauses are those of EN 1993-1-1:2005."
                }
                (table(&Table::new(header, worked.steps.iter().map(row)), 0))
            }
        })
    }
}

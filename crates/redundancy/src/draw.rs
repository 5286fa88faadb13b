//! Pictures of a project, each with a title that says what it shows.

use crate::error::{Error, Result};
use crate::project::Project;
use crate::results::Results;
use redundancy_assess::{BucklingShape, LossKind, Losses, MemberLoss, Pairs};
use redundancy_model::Model;
use redundancy_model::wording::{counted, significant};
use redundancy_plot::Callout;
use redundancy_plot::{Drawing, Picture, Quantity, View};

/// What a picture shows.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Scene<'a> {
    /// The structure with these results, deformed if they are of a load case.
    Results(&'a Results),
    /// Each member coloured by what its loss leaves. A single loss under load is shown deformed.
    Losses(&'a Losses),
    /// The deformed structure after one of several losses, in its worst case.
    After {
        /// They give the impact and the rule for loads.
        losses: &'a Losses,
        /// A member's loss or a scenario.
        loss: &'a MemberLoss,
    },
    /// Each member coloured by its second reserve, with the critical sets.
    Pairs(&'a Pairs),
    /// The structure beside this changed one, in the same colours.
    Change(&'a Project),
}

/// How a picture looks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// What the colours show. The default is the first at hand of the worst utilisation, stress, redundancy and reserve.
    pub quantity: Option<Quantity>,
    /// From where the structure is seen.
    pub view: View,
    pub(crate) is_for_paper: bool,
}

impl Style {
    fn picture(&self, drawing: Drawing<'_>) -> Result<Picture> {
        let mut drawing = drawing.view(self.view).for_paper(self.is_for_paper);
        if let Some(quantity) = self.quantity {
            drawing = drawing.quantity(quantity);
        }
        Ok(drawing.picture()?)
    }

    fn wants_buckling_shape(&self) -> bool {
        self.quantity == Some(Quantity::BucklingShape)
    }

    fn wants_diagram(&self) -> bool {
        self.quantity.is_some_and(Quantity::is_diagram)
    }

    fn buckled(
        &self,
        model: &Model,
        title: &str,
        shape: Option<BucklingShape>,
        loss: Option<&MemberLoss>,
    ) -> Result<Picture> {
        let shape = shape.ok_or_else(|| Error::input("there is no buckling shape to draw, since the structure has no buckling factor under this load"))?;
        let title = format!("{title}, shape at the buckling factor {}", significant(shape.factor));
        let callouts = Vec::from_iter(loss.map(lost_members));
        let drawing = Drawing::new(model, &title).buckled(&shape).pointing_out(&callouts);
        self.picture(drawing.without(loss.map_or(&[], MemberLoss::lost_members)))
    }
}

pub(crate) fn lost_members(loss: &MemberLoss) -> Callout<'_> {
    let name: String = loss.id.on_one_line().chars().take(40).collect();
    Callout { members: loss.lost_members(), text: format!("lost: {name}") }
}

impl Project {
    /// Draws the structure. This fails if the scene does not hold the quantity that the style asks for.
    pub fn draw(&self, scene: Scene<'_>, style: &Style) -> Result<Picture> {
        match scene {
            Scene::Results(results) => self.draw_results(results, style),
            Scene::Losses(losses) => self.draw_losses(losses, style),
            Scene::After { losses, loss } => self.draw_after(losses, loss, style),
            Scene::Pairs(pairs) => {
                let model = self.model()?;
                let alone = pairs.members.iter().filter(|member| member.critical).count();
                let nearly = pairs.nearly_critical_pairs as usize;
                let mut counts =
                    Vec::from_iter((alone > 0).then(|| counted(alone, "critical member")));
                counts.push(counted(pairs.critical_pairs as usize, "critical pair"));
                counts.extend((nearly > 0).then(|| counted(nearly, "nearly critical pair")));
                let title = self.title(counts.join(", "));
                style.picture(Drawing::new(&model, &title).pairs(pairs))
            }
            Scene::Change(after) => self.draw_change(after, style),
        }
    }

    fn title(&self, subject: String) -> String {
        match self.name() {
            Some(name) => format!("{name}: {subject}"),
            None => subject,
        }
    }

    fn draw_results(&self, results: &Results, style: &Style) -> Result<Picture> {
        let model = self.model()?;
        let mut title = self.title(format!("n_s = {}", results.report.indeterminacy));
        if let Some(response) = &results.response {
            title += &format!(", load case {}", response.case);
        }
        if let Some(response) = results.response.as_ref().filter(|_| style.wants_buckling_shape()) {
            let shape =
                self.intact()?.buckling_shape(&response.case).map_err(|error| self.blame(error))?;
            return style.buckled(&model, &title, shape, None);
        }
        let mut drawing = Drawing::new(&model, &title).report(&results.report);
        let forces;
        if let Some(response) = &results.response {
            drawing = drawing.response(response);
            if style.wants_diagram() {
                forces = self
                    .intact()?
                    .internal_forces(&response.case)
                    .map_err(|error| self.blame(error))?;
                drawing = drawing.forces(&forces);
            }
        }
        style.picture(drawing)
    }

    fn draw_losses(&self, losses: &Losses, style: &Style) -> Result<Picture> {
        if let Some(loss) = losses.single()
            && loss.worst_case().is_some()
        {
            return self.draw_after(losses, loss, style);
        }
        let model = self.model()?;
        let title = self.title(format!("each member lost, {}", losses.loads()));
        let drawing = Drawing::new(&model, &title).losses(losses);
        if style.quantity == Some(Quantity::Redundancy) {
            return style.picture(drawing.report(&self.results()?.report));
        }
        style.picture(drawing)
    }

    fn draw_after(&self, losses: &Losses, loss: &MemberLoss, style: &Style) -> Result<Picture> {
        let factor = loss.after.buckling_factor.as_ref().filter(|_| style.wants_buckling_shape());
        let case = factor.map(|factor| &factor.case).or(loss.worst_case());
        let case = case.ok_or_else(|| {
            Error::input(format!("the loss of {:?} leaves no loaded structure to draw", loss.id))
        })?;
        let mut model = self.model()?;
        model.supports.retain(|support| !loss.supports.contains(&support.node));
        let what = if loss.kind == LossKind::Named { "scenario" } else { "without" };
        let loads = if losses.options.keep_loads { "" } else { ", loads dropped" };
        let title = self.title(format!(
            "{what} {}, load case {case}, impact {}{loads}",
            loss.id, losses.options.impact
        ));
        let damaged = self.without(&loss.id, &losses.options)?;
        if style.wants_buckling_shape() {
            let shape = damaged.buckling_shape(case).map_err(|error| self.blame(error))?;
            return style.buckled(&model, &title, shape, Some(loss));
        }
        let response = damaged.solve(case).map_err(|error| self.blame(error))?;
        let worst =
            loss.after.worst_utilisation().map(|worst| worst.1).filter(|peak| peak.case == *case);
        let worst = worst.map(|peak| Callout {
            members: std::slice::from_ref(&peak.place),
            text: format!("worst: {}, {}", peak.place.on_one_line(), significant(peak.value)),
        });
        let callouts: Vec<_> = [lost_members(loss)].into_iter().chain(worst).collect();
        let drawing = Drawing::new(&model, &title).response(&response).without(loss.lost_members());
        let drawing = drawing.pointing_out(&callouts);
        if style.wants_diagram() {
            let forces = damaged.internal_forces(case).map_err(|error| self.blame(error))?;
            return style.picture(drawing.forces(&forces));
        }
        style.picture(drawing)
    }

    fn draw_change(&self, changed: &Self, style: &Style) -> Result<Picture> {
        let before = self.results()?.report;
        let after = changed.results()?.report;
        let mut pictures = Vec::new();
        for (name, project, report) in [("before", self, &before), ("after", changed, &after)] {
            let model = project.model()?;
            let title = self.title(format!("{name}, n_s = {}", report.indeterminacy));
            let drawing = Drawing::new(&model, &title).report(report).scaled_with(&before, &after);
            pictures.push(style.picture(drawing)?);
        }
        Ok(Picture::grid(&pictures, 2))
    }
}

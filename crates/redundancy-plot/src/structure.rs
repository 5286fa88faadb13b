//! A structure with its results.

use crate::diagram::ribbons;
use crate::page::{Page, View};
use crate::quantity::Quantity;
use crate::scale::ColourScale;
use crate::shading::Shading;
use crate::shape::Shape;
use crate::sheet::Sheet;
use redundancy_assess::Check;
use redundancy_assess::{BucklingShape, InternalForces, Losses, Pairs, Response};
use redundancy_charts::{Error, Picture};
use redundancy_model::{Id, Model, Report, Warning, WarningKind};

/// Draws a structure with its supports and hinges. With a report, members are coloured by their
/// redundancy; without one, members and nodes of a small structure carry their ids.
pub fn structure(model: &Model, report: Option<&Report>, title: &str) -> Picture {
    let drawing = Drawing { report, ..Drawing::new(model, title) };
    drawing.draw(drawing.shading(Quantity::Redundancy))
}

/// A picture of a structure, with a choice of what it shows.
///
/// ```
/// use redundancy_faer::Faer;
/// use redundancy_model::{Analysis, examples};
/// use redundancy_plot::{Drawing, Quantity, View};
///
/// let analysis = Analysis::new(examples::cube(2), Faer::default())?;
/// let (model, report) = (analysis.model(), analysis.report()?);
/// let drawing = Drawing::new(&model, "Cube").report(&report).view(View::X);
/// assert!(drawing.quantity(Quantity::Reserve).picture()?.svg().contains("reserve"));
/// assert!(drawing.quantity(Quantity::Stress).picture().is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Drawing<'a> {
    model: &'a Model,
    title: &'a str,
    view: View,
    names_members: bool,
    is_for_paper: bool,
    quantity: Option<Quantity>,
    report: Option<&'a Report>,
    response: Option<&'a Response>,
    losses: Option<&'a Losses>,
    pairs: Option<&'a Pairs>,
    buckled: Option<&'a BucklingShape>,
    forces: Option<&'a InternalForces>,
    lost: &'a [Id],
    callouts: &'a [Callout<'a>],
    compared: Option<[&'a Report; 2]>,
}

/// Members that a picture points out.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Callout<'a> {
    pub members: &'a [Id],
    pub text: String,
}

impl<'a> Drawing<'a> {
    /// The bare structure.
    pub fn new(model: &'a Model, title: &'a str) -> Self {
        let (view, quantity, report, response, losses, buckled, forces, lost, compared) =
            Default::default();
        Self {
            model,
            title,
            view,
            names_members: false,
            is_for_paper: false,
            callouts: &[],
            pairs: None,
            quantity,
            report,
            response,
            losses,
            buckled,
            forces,
            lost,
            compared,
        }
    }

    /// Labels the members that show no value with their ids, where the structure is small enough for labels.
    pub fn naming_members(self) -> Self {
        Self { names_members: true, ..self }
    }

    /// Small enough that its text can be read on half a page.
    pub fn for_paper(self, is_for_paper: bool) -> Self {
        Self { is_for_paper, ..self }
    }

    /// Seen from elsewhere.
    pub fn view(self, view: View) -> Self {
        Self { view, ..self }
    }

    /// Coloured by this. The default is the first at hand of the worst utilisation, stress, redundancy and reserve.
    pub fn quantity(self, quantity: Quantity) -> Self {
        Self { quantity: Some(quantity), ..self }
    }

    /// With its redundancies and reserves.
    pub fn report(self, report: &'a Report) -> Self {
        Self { report: Some(report), ..self }
    }

    /// Deformed under load, with its forces and stresses.
    pub fn response(self, response: &'a Response) -> Self {
        Self { response: Some(response), ..self }
    }

    /// With what each member's loss does.
    pub fn losses(self, losses: &'a Losses) -> Self {
        Self { losses: Some(losses), ..self }
    }

    /// With each member's second reserve, and the critical sets.
    pub fn pairs(self, pairs: &'a Pairs) -> Self {
        Self { pairs: Some(pairs), ..self }
    }

    /// With these members marked as lost.
    pub fn without(self, members: &'a [Id]) -> Self {
        Self { lost: members, ..self }
    }

    /// With these members pointed out.
    pub fn pointing_out(self, callouts: &'a [Callout<'a>]) -> Self {
        Self { callouts, ..self }
    }

    /// In the shape in which it buckles.
    pub fn buckled(self, shape: &'a BucklingShape) -> Self {
        Self { buckled: Some(shape), ..self }
    }

    /// With the forces along its members, for the quantities that are diagrams.
    pub fn forces(self, forces: &'a InternalForces) -> Self {
        Self { forces: Some(forces), ..self }
    }

    /// With colours that fit two reports, so that their pictures can be compared.
    pub fn scaled_with(self, first: &'a Report, second: &'a Report) -> Self {
        Self { compared: Some([first, second]), ..self }
    }

    /// Fails if the results do not hold the quantity that was chosen.
    pub fn picture(&self) -> Result<Picture, Error> {
        use Quantity::*;
        let Some(quantity) = self.quantity else {
            // Without any strength, the worst utilisation would be that of buckling alone.
            let has_strength = self.shading(Utilisation(Check::Stress)).is_some();
            let shading = [
                Quantity::BucklingShape,
                WorstUtilisation,
                Stress,
                SecondReserve,
                Redundancy,
                Reserve,
            ]
            .into_iter()
            .filter(|&one| has_strength || one != WorstUtilisation)
            .find_map(|one| self.shading(one));
            return Ok(self.draw(shading));
        };
        let shading = self.shading(quantity).ok_or_else(|| {
            let needs = match quantity {
                _ if self.pairs.is_some() => {
                    "other results than pairs, which have the reserve and the second reserve"
                }
                WorstUtilisation => "a load case, and sections with a strength",
                Utilisation(_) => {
                    "a load case, and sections with a strength and the properties for that check"
                }
                Envelope => "several losses under a load case, and sections with a strength",
                SecondReserve => "the pairs of losses",
                Redundancy | Reserve => "the results of the whole structure",
                Tension | Quantity::BucklingShape | NormalForce | ShearForce | Moment
                    if self.losses.is_some() =>
                {
                    "a load case and a single loss"
                }
                _ => "a load case",
            };
            Error(format!("the {} needs {needs}", quantity.name().replace('_', " ")))
        })?;
        Ok(self.draw(Some(shading)))
    }

    /// The scale that a picture of this quantity would have, if the results hold the quantity.
    pub fn colour_scale(&self, quantity: Quantity) -> Option<ColourScale> {
        Some(self.scale_of(&self.shading(quantity)?))
    }

    /// The factor by which displacements are drawn, if there is a response.
    pub fn magnification(&self) -> Option<f64> {
        Some(Shape::deformed(self.model, self.response?).magnification)
    }

    fn scale_of(&self, shading: &Shading<'_>) -> ColourScale {
        let mut values: Vec<_> = shading.coloured_values().collect();
        for report in self.compared.iter().flatten() {
            if let Some(other) = Shading::of_report(report, shading.quantity) {
                values.extend(other.coloured_values());
            }
        }
        match shading.quantity {
            Quantity::Tension | Quantity::NormalForce => ColourScale::fit_signed(values),
            Quantity::Redundancy | Quantity::Reserve | Quantity::SecondReserve => {
                ColourScale::fit(values)
            }
            _ => ColourScale { is_reversed: true, ..ColourScale::fit(values) },
        }
    }

    fn shading(&self, quantity: Quantity) -> Option<Shading<'a>> {
        if quantity == Quantity::BucklingShape {
            return self.buckled.map(Shading::of_buckling);
        }
        if quantity.is_diagram() {
            return Some(Shading::of_diagrams(self.forces?, quantity, self.model.dimension));
        }
        (self.response.and_then(|response| Shading::of_response(self.model, response, quantity)))
            .or_else(|| Shading::of_losses(self.losses?, quantity))
            .or_else(|| Shading::of_pairs(self.pairs?, quantity))
            .or_else(|| Shading::of_report(self.report?, quantity))
    }

    fn draw(&self, shading: Option<Shading<'_>>) -> Picture {
        let model = self.model;
        let at_rest = Shape::at_rest(self.model);
        let diagram =
            shading.as_ref().map(|shading| shading.quantity).filter(|one| one.is_diagram());
        let ribbons = (self.forces.zip(diagram))
            .map_or(Vec::new(), |(forces, quantity)| ribbons(forces, quantity, model.dimension));
        let deformed = match self.buckled {
            _ if diagram.is_some() => None,
            Some(shape) => Some(Shape::buckled(model, shape)),
            None => self.response.map(|response| Shape::deformed(model, response)),
        };
        let shape = deformed.as_ref().unwrap_or(&at_rest);
        let ends = model.members.iter().filter(|member| !member.offsets.is_empty());
        let ends = ends.filter_map(|member| shape.curve(member)).flatten();
        let lines = model.members.iter().filter_map(|member| shape.line(member)).flatten();
        let mut points: Vec<_> =
            at_rest.points().chain(shape.points()).chain(ends).chain(lines).collect();
        // A flat structure stays seen face on, even where a diagram leaves its plane.
        let view = self.view.resolved(&points);
        points.extend(ribbons.iter().flat_map(|ribbon| &ribbon.outline));
        let room = match model.members.len() {
            0..=12 => 350.0,
            201.. if !self.is_for_paper => 900.0,
            _ => 560.0,
        };
        let page = Page::fit(&points, view, room);

        let colours = shading.map(|shading| {
            let scale = self.scale_of(&shading);
            (shading, scale)
        });
        let mut sheet = Sheet::new(model, shape, page, colours, self.lost);
        if deformed.is_some() {
            sheet.outline(&at_rest);
        }
        sheet.diagrams(&ribbons);
        sheet.rigid_parts();
        sheet.members();
        sheet.springs();
        sheet.supports();
        sheet.hinges();
        if diagram.is_some() {
            sheet.peaks(&ribbons);
        } else {
            sheet.labels(self.names_members);
        }
        let warnings = self
            .report
            .map(|report| &report.warnings)
            .or(self.losses.map(|losses| &losses.warnings))
            .or(self.pairs.map(|pairs| &pairs.warnings));
        let near = warnings
            .into_iter()
            .flatten()
            .filter(|warning| warning.kind == WarningKind::NearMechanism);
        sheet.loose_nodes(near.flat_map(|warning| &warning.nodes));
        sheet.callouts(self.callouts);
        sheet.finish(&self.title_with_limits())
    }

    /// A picture travels without the warnings, so its title says what its results leave out.
    fn title_with_limits(&self) -> String {
        let mut title = self.title.to_owned();
        if self.model.frame_only.is_some() {
            title += " (frame only, without slabs and walls)";
        }
        let of_response = self.response.into_iter().flat_map(|response| &response.warnings);
        let of_losses = self.losses.into_iter().flat_map(|losses| &losses.warnings);
        if of_response.chain(of_losses).any(Warning::may_hide_an_overload) {
            title += " (loads or units in doubt)";
        }
        let of_response = self.response.into_iter().flat_map(|response| &response.unchecked);
        let unchecked =
            of_response.chain(self.losses.into_iter().flat_map(|losses| &losses.unchecked));
        let mut checks: Vec<_> = unchecked.map(|entry| entry.check.to_string()).collect();
        checks.dedup();
        if !checks.is_empty() {
            title += &format!(" (unverified: {})", checks.join(", "));
        }
        title
    }
}

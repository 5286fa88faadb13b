//! The nearest shape of a search that has no weakness which the old one lacks.

use super::{MET, ShapeSearch};
use crate::summary::Design;
use redundancy_model::{Edit, Error, Node, Report, Result, WarningKind};

/// A design, or why it is not fit to hand out.
pub(super) type Sound = Result<Design, Flaw>;

/// One step may lead from a sound shape to a flawed one, so these shares of it are tried too.
const SHARES_OF_A_STEP: [f64; 3] = [0.9, 0.7, 0.4];

/// What keeps a search from a nearer shape.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flaw {
    Mechanism,
    WeakMember,
    TouchingNodes,
    TurnedSection,
    NodeOnMember,
}

impl Flaw {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::Mechanism => "a mechanism or a near mechanism",
            Self::WeakMember => "one more critical or nearly critical member",
            Self::TouchingNodes => "nodes that touch",
            Self::TurnedSection => "a beam that is nearly plumb",
            Self::NodeOnMember => "a node that touches a member",
        }
    }

    /// The gravest that a new shape has and the old one lacks.
    fn between(before: &Report, after: &Report) -> Option<Self> {
        let extent = |report: &Report, kind| {
            let warnings = report.warnings.iter().filter(|warning| warning.kind == kind);
            warnings.map(|warning| 1 + warning.nodes.len() + warning.members.len()).sum::<usize>()
        };
        let has_grown = |kind| extent(after, kind) > extent(before, kind);
        let has_joined_nodes = after.members.len() != before.members.len();
        if has_joined_nodes
            || has_grown(WarningKind::ShortMember)
            || has_grown(WarningKind::CloseNodes)
        {
            Some(Self::TouchingNodes)
        } else if after.mechanisms > 0
            || after.dofs != before.dofs
            || after.near_mechanisms > before.near_mechanisms
        {
            Some(Self::Mechanism)
        } else if after
            .members
            .iter()
            .zip(&before.members)
            .any(|(new, old)| is_weak(new) && !is_weak(old))
        {
            Some(Self::WeakMember)
        } else if has_grown(WarningKind::OffPlumb) {
            Some(Self::TurnedSection)
        } else if has_grown(WarningKind::NodeOnMember) {
            Some(Self::NodeOnMember)
        } else {
            None
        }
    }
}

impl ShapeSearch<'_> {
    /// Goes back along the path until a full analysis has nothing new to warn of. Also gives the flaw
    /// of the nearest shape, if that had one.
    pub(super) fn best_sound_design(&self) -> Result<(Design, Option<Flaw>)> {
        let mut first_flaw = None;
        for x in self.way_back() {
            match self.design_at(&x)? {
                Err(flaw) => first_flaw = first_flaw.or(Some(flaw)),
                Ok(design) if design.summary.after.distance <= design.summary.before.distance => {
                    return Ok((design, first_flaw));
                }
                Ok(_) => {}
            }
        }
        Ok((Design::new(self.start, Vec::new(), Some(self.target))?.0, first_flaw))
    }

    /// The points of the path from the best back to the start, and some between them.
    fn way_back(&self) -> impl Iterator<Item = Vec<f64>> {
        self.path.windows(2).rev().flat_map(|step| {
            let from = &step[0].0;
            let to = &step[1].0;
            let at = move |share: f64| {
                from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect()
            };
            [to.clone()].into_iter().chain(SHARES_OF_A_STEP.into_iter().map(at))
        })
    }

    fn design_at(&self, x: &[f64]) -> Result<Sound> {
        let points = self.moved(x);
        let node =
            |&node: &usize| Node::new(&self.model.nodes[node].id, &points[node][..self.dimension]);
        let moves = Edit::move_nodes(self.nodes.iter().map(node).collect::<Vec<_>>());
        let edits = self.turning.iter().cloned().chain([moves]).collect();
        let (design, report) = match Design::new(self.start, edits, Some(self.target)) {
            Ok(found) => found,
            Err(error @ Error::Engine(_)) => return Err(error),
            Err(Error::Invalid { .. }) => return Ok(Err(Flaw::TouchingNodes)),
            Err(_) => return Ok(Err(Flaw::Mechanism)),
        };
        let is_met = design.summary.after.largest_distance.is_some_and(|distance| distance <= MET);
        Ok(match Flaw::between(&self.start.report, &report) {
            None => Ok(design),
            // That weakens nothing, and the new model's own warning tells of it.
            Some(Flaw::NodeOnMember) if is_met => Ok(design),
            Some(flaw) => Err(flaw),
        })
    }
}

fn is_weak(member: &redundancy_model::MemberReport) -> bool {
    member.critical || member.nearly_critical
}

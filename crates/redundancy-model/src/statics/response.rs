//! What a load case does to a structure. These types are also the JSON that the command line prints.

use super::loading::Loading;
use super::solve::{Solution, State, Statics};
use super::stress::StressRecoveries;
use super::undefined::is_undefined;
use crate::description::id::as_text;
use crate::description::{Direction, Id, Result, Warning, WarningKind};
use crate::math::vector::{self, Six};
use crate::mechanics::assembly::Assembly;
use crate::wording::some_of;
use serde::Serialize;

/// Displacements and forces under one load case, by linear theory.
///
/// Lists of numbers follow the directions: `ux`, `uy` and `rz` in the plane, and all six in space.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Response {
    /// The load case.
    #[serde(serialize_with = "as_text")]
    pub case: Id,
    /// In the model's order.
    pub nodes: Vec<NodeResponse>,
    /// In the model's order, with the springs last.
    pub members: Vec<MemberResponse>,
    /// The largest force by which a node is out of balance, as a share of the largest force.
    pub imbalance: f64,
    /// What the loads or the stresses leave out.
    pub warnings: Vec<Warning>,
}

/// One node under load, in global axes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NodeResponse {
    /// The node.
    #[serde(serialize_with = "as_text")]
    pub id: Id,
    /// It has 0 for each part that is `undefined`.
    pub displacement: Vec<f64>,
    /// The directions that no member determines, such as the rotation of a node with only bars.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub undefined: Vec<Direction>,
    /// What its support exerts on it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reaction: Option<Vec<f64>>,
}

/// One member or spring under load.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MemberResponse {
    /// The member.
    #[serde(serialize_with = "as_text")]
    pub id: Id,
    /// Of a bar or a beam.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_forces: Option<EndForces>,
    /// Of a spring, in its own directions: each stiffness times its deformation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spring_forces: Option<Vec<f64>>,
    /// The largest |N|/A + |My|/Wy + |Mz|/Wz along a bar or a beam.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stress: Option<f64>,
    /// The stress over the section's strength, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub utilisation: Option<f64>,
}

/// What the rest of the structure exerts on a member's ends, in its local axes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EndForces {
    /// Tension makes the first number negative.
    pub start: Vec<f64>,
    /// Tension makes the first number positive.
    pub end: Vec<f64>,
}

impl NodeResponse {
    /// The translation, with 0 for z in the plane.
    pub fn translation(&self) -> [f64; 3] {
        vector::padded(&self.displacement[..if self.displacement.len() == 3 { 2 } else { 3 }])
    }
}

impl EndForces {
    /// The axial force, as the mean of both ends. Tension is positive.
    pub fn tension(&self) -> f64 {
        (self.end[0] - self.start[0]) / 2.0
    }
}

impl Response {
    /// The results of the node with this id.
    pub fn node(&self, id: impl Into<Id>) -> Option<&NodeResponse> {
        let id = id.into();
        self.nodes.iter().find(|node| node.id == id)
    }

    /// The results of the member or spring with this id.
    pub fn member(&self, id: impl Into<Id>) -> Option<&MemberResponse> {
        let id = id.into();
        self.members.iter().find(|member| member.id == id)
    }
}

impl Assembly {
    pub fn solve(&self, case: &Id) -> Result<Response> {
        let statics = Statics::new(self);
        let loading = Loading::new(&self.structure, case)?;
        Ok(statics.response(&loading, &statics.solve(&loading)?, None))
    }
}

impl Statics<'_> {
    /// `lost` is the position of a member that the solution is without.
    pub(crate) fn response(
        &self,
        loading: &Loading,
        solution: &Solution,
        lost: Option<usize>,
    ) -> Response {
        let &Solution { ref state, ref balance, imbalance, .. } = solution;
        let structure = &self.assembly.structure;
        let recoveries = StressRecoveries::new(structure);
        let undetermined =
            self.assembly.undetermined_motions(lost.map(|position| structure.order[position]));
        let node = |(node, id): (usize, &Id)| {
            let reaction = structure.support_of(node).map(|_| {
                let free = structure.unsupported(node);
                self.listed([0, 1].map(|part| free[part].outside(balance[node][part])))
            });
            let directions = Direction::ALL.into_iter().zip(is_undefined(undetermined[node]));
            NodeResponse {
                id: id.clone(),
                displacement: self.listed(state.motions[node]),
                undefined: directions
                    .filter_map(|(direction, is_so)| is_so.then_some(direction))
                    .collect(),
                reaction,
            }
        };
        let members = (0..structure.order.len())
            .map(|position| self.member(position, loading, state, &recoveries));
        let own = [recoveries.warning.clone(), self.shared_reactions(), self.free_motions()];
        Response {
            case: loading.name.clone(),
            nodes: structure.nodes.keys().enumerate().map(node).collect(),
            members: members.collect(),
            imbalance,
            warnings: loading.warnings.iter().cloned().chain(own.into_iter().flatten()).collect(),
        }
    }

    fn listed(&self, six: Six) -> Vec<f64> {
        let values = Direction::ALL.into_iter().zip(six.as_flattened());
        let kept = values.filter(|entry| entry.0.exists_in(self.assembly.structure.dimension));
        kept.map(|entry| entry.1 + 0.0).collect()
    }

    fn member(
        &self,
        position: usize,
        loading: &Loading,
        state: &State,
        recoveries: &StressRecoveries,
    ) -> MemberResponse {
        let structure = &self.assembly.structure;
        let key = structure.order[position];
        let id = structure.id(key).clone();
        let axes = structure.axes(key);
        let mut ends = self
            .mode_actions(key, state)
            .map(|six| six.map(|vector| vector::in_axes(&axes, vector)));
        let Some(recovery) = recoveries.members.get(position) else {
            let spring_forces = Some(self.listed(ends[1]));
            return MemberResponse {
                id,
                end_forces: None,
                spring_forces,
                stress: None,
                utilisation: None,
            };
        };
        let diagram = loading.diagrams[position].as_ref();
        for (sum, own) in ends
            .as_flattened_mut()
            .iter_mut()
            .zip(diagram.iter().flat_map(|one| one.ends.as_flattened()))
        {
            vector::add(sum, 1.0, *own);
        }
        let [start, end] = ends.map(|six| self.listed(six));
        let stress = recoveries.stress(position, &state.forces, diagram);
        let end_forces = Some(EndForces { start, end });
        let utilisation = recovery.utilisation(stress);
        MemberResponse { id, end_forces, spring_forces: None, stress: Some(stress), utilisation }
    }

    fn shared_reactions(&self) -> Option<Warning> {
        let structure = &self.assembly.structure;
        let conditions = structure.constraints().conditions.iter().flatten();
        let warning = Warning::new(WarningKind::Assumed, "")
            .at_nodes(conditions.map(|term| structure.node_id(term.node)));
        let message = format!(
            "rigid links join supports that hold the same motion, at node {}. Only the sum of their \
             reactions is determined",
            some_of(warning.nodes.iter().map(|id| format!("{id:?}")))
        );
        (!warning.nodes.is_empty()).then_some(Warning { message, ..warning })
    }

    pub(crate) fn free_motions(&self) -> Option<Warning> {
        let message =
            "the loads leave the mechanisms at rest, and the displacements are one choice of many";
        (self.assembly.engine.mechanisms() > 0).then(|| Warning::new(WarningKind::Assumed, message))
    }
}

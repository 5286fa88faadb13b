//! Which losses to follow, under which loads, and against which limits.

use crate::response::Limits;
use indexmap::IndexSet;
use redundancy_model::description::id::as_texts;
use redundancy_model::mechanics::runs::MOST_PIECES;
use redundancy_model::{Error, Id, Result};
use serde::Serialize;

/// Which losses to follow, under which loads, and against which limits.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct LossOptions {
    /// The load cases.
    #[serde(serialize_with = "as_texts")]
    pub cases: Vec<Id>,
    /// The factor on each change.
    pub impact: f64,
    /// Whether the loads along a lost member stay on its end nodes.
    pub keep_loads: bool,
    /// Whether the losses get buckling factors.
    pub stability: bool,
    /// The limit on rotations.
    pub max_rotation: f64,
    /// The limit on deflections, if there is one.
    pub max_deflection: Option<f64>,
    #[serde(skip)]
    pub(super) members: Option<Vec<Id>>,
    #[serde(skip)]
    pub(super) together: Vec<Vec<Id>>,
    #[serde(skip)]
    pub(super) each_node: bool,
    #[serde(skip)]
    pub(super) each_support: bool,
    #[serde(skip)]
    pub(super) end_forces: bool,
    #[serde(skip)]
    pub(super) most_pieces: usize,
}

impl Default for LossOptions {
    fn default() -> Self {
        Self {
            cases: Vec::new(),
            members: None,
            together: Vec::new(),
            each_node: false,
            each_support: false,
            end_forces: false,
            most_pieces: MOST_PIECES,
            impact: Self::DEFAULT_IMPACT,
            keep_loads: true,
            max_rotation: Self::DEFAULT_MAX_ROTATION,
            max_deflection: None,
            stability: true,
        }
    }
}

impl LossOptions {
    /// That of a sudden loss without damping.
    pub const DEFAULT_IMPACT: f64 = 2.0;

    /// In radians. At this angle, linear theory misses a shortening of 0.5 % in a member's projection.
    pub const DEFAULT_MAX_ROTATION: f64 = 0.1;

    /// Under these load cases. Several give the envelope, and none gives the reserves alone.
    pub fn cases(self, cases: impl IntoIterator<Item: Into<Id>>) -> Self {
        let cases: IndexSet<_> = cases.into_iter().map(Into::into).collect();
        Self { cases: cases.into_iter().collect(), ..self }
    }

    /// For these alone, one at a time: members, springs, physical members, runs or the model's
    /// scenarios. By default each of those is lost in turn. In a name that none of them has, `*` stands
    /// for any text and `?` for one character.
    pub fn members(self, members: impl IntoIterator<Item: Into<Id>>) -> Self {
        Self { members: Some(members.into_iter().map(Into::into).collect()), ..self }
    }

    /// With one more scenario, which loses these members at once.
    pub fn together(mut self, members: impl IntoIterator<Item: Into<Id>>) -> Self {
        self.together.push(members.into_iter().map(Into::into).collect());
        self
    }

    /// With a scenario for every joint, which goes with its members and its loads.
    pub fn each_node(self, each_node: bool) -> Self {
        Self { each_node, ..self }
    }

    /// With a scenario for every support.
    pub fn each_support(self, each_support: bool) -> Self {
        Self { each_support, ..self }
    }

    /// With displacements and forces of before + `factor` (after - before). The default is 2,
    /// for a sudden loss. A member that is taken out slowly has 1.
    pub fn impact(self, factor: f64) -> Self {
        Self { impact: factor, ..self }
    }

    /// Whether the loads along a lost member stay on its end nodes, as they do by default. Its own weight goes.
    pub fn keep_loads(self, keep_loads: bool) -> Self {
        Self { keep_loads, ..self }
    }

    /// The rotation of a node or a member's chord, in radians, beyond which a loss is an overload.
    pub fn max_rotation(self, radians: f64) -> Self {
        Self { max_rotation: radians, ..self }
    }

    /// The deflection beyond which a loss is an overload. By default there is no limit.
    pub fn max_deflection(self, length: f64) -> Self {
        Self { max_deflection: Some(length), ..self }
    }

    /// Whether each loss gets the buckling factor of the whole structure, as it does by default.
    /// Without that, a loss that fails no other check is unverified.
    pub fn stability(self, stability: bool) -> Self {
        Self { stability, ..self }
    }

    /// Whether the envelope gets each member's largest end forces. That reads every member after every loss,
    /// which takes longer.
    pub fn end_forces(self, end_forces: bool) -> Self {
        Self { end_forces, ..self }
    }

    /// Follows the loss of single pieces only in members of up to so many. The default is 16, and with 0 no time goes
    /// into losses that the verdict ignores. The other pieces get only their reserve, unless they are named.
    pub fn most_pieces(self, most_pieces: usize) -> Self {
        Self { most_pieces, ..self }
    }

    /// Whether it says which losses to follow, and not only how.
    pub(crate) fn chooses_losses(&self) -> bool {
        self.members.is_some() || !self.together.is_empty() || self.each_node || self.each_support
    }

    pub(super) fn limits(&self) -> Limits {
        Limits { rotation: self.max_rotation, deflection: self.max_deflection }
    }

    pub(super) fn check(&self) -> Result<()> {
        // A factor below 1 would show less than the structure comes to bear.
        if !(1.0..=100.0).contains(&self.impact) {
            let message = format!("the impact factor is {:?}, not from 1 to 100", self.impact);
            return Err(Error::invalid("", message));
        }
        for (name, limit) in
            [("rotation", Some(self.max_rotation)), ("deflection", self.max_deflection)]
        {
            if let Some(limit) = limit.filter(|limit| !(limit.is_finite() && *limit > 0.0)) {
                let message =
                    format!("the largest {name} is given as {limit:?}, which is no number above 0");
                return Err(Error::invalid("", message));
            }
        }
        if self.together.iter().any(Vec::is_empty) {
            return Err(Error::invalid("", "a list of members to lose together is empty"));
        }
        Ok(())
    }
}

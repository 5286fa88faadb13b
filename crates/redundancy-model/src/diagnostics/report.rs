//! The results of an analysis. These types are also the JSON that the command line prints.

use crate::description::id::as_text;
use crate::description::warning::frame_only_line;
use crate::description::{Id, Warning, WarningKind};
use crate::mechanics::ModeKind;
use crate::wording::some_of;
use serde::Serialize;

/// Where the redundancy of a structure lies.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// n, the number of degrees of freedom.
    pub dofs: usize,
    /// n_q, the number of load-carrying modes.
    pub modes: usize,
    /// n_s, the degree of statical indeterminacy: the sum of all redundancies.
    pub indeterminacy: usize,
    /// The number of independent mechanisms.
    pub mechanisms: usize,
    /// The number of independent motions that only the rounding of the coordinates may be resisting.
    pub near_mechanisms: usize,
    /// `dense` or `sparse`.
    pub engine: &'static str,
    /// The library that did the arithmetic.
    pub backend: String,
    /// An estimate of the largest error in a mode's redundancy.
    pub estimated_error: f64,
    /// In the model's order, with the springs last.
    pub members: Vec<MemberReport>,
    /// What may make these results differ from those of the structure that was meant.
    pub warnings: Vec<Warning>,
}

/// One member's results.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MemberReport {
    /// The member.
    #[serde(serialize_with = "as_text")]
    pub id: Id,
    /// The sum over its modes.
    pub redundancy: f64,
    /// The smallest share of its stiffness that the structure keeps without it, over all motions.
    /// For a bar that is the redundancy, and for a critical member 0.
    pub reserve: f64,
    /// Whether the structure has a new mechanism without it, be it a node left with no member.
    pub critical: bool,
    /// Whether it is not critical, but the structure has a new near mechanism without it.
    pub nearly_critical: bool,
    /// In the order of their rows in R.
    pub modes: Vec<ModeReport>,
}

impl MemberReport {
    /// The redundancy of one of its modes, if it has that.
    pub fn mode(&self, kind: ModeKind) -> Option<f64> {
        self.modes.iter().find(|mode| mode.name == kind).map(|mode| mode.redundancy)
    }
}

/// One mode's result.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ModeReport {
    /// How the mode carries load.
    pub name: ModeKind,
    /// Its entry of diag R, from 0 to 1.
    pub redundancy: f64,
}

impl Report {
    /// Whether the structure stands, no single loss makes it a mechanism, and no warning puts that in
    /// doubt. This says nothing of its strength.
    pub fn no_loss_makes_a_mechanism(&self) -> bool {
        let is_weak = |member: &MemberReport| member.critical || member.nearly_critical;
        self.mechanisms == 0
            && !self.members.is_empty()
            && !self.members.iter().any(is_weak)
            && !self.warnings.iter().any(Warning::may_hide_a_critical_member)
    }

    /// What the results say about safety, in a few lines.
    pub fn verdict(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if self.mechanisms > 0 {
            lines.push(format!("Mechanisms: {}", self.mechanisms));
        }
        let near = self.warnings.iter().find(|warning| warning.kind == WarningKind::NearMechanism);
        if let Some(Warning { nodes, .. }) = near {
            let count = self.near_mechanisms;
            let nodes = some_of(nodes.iter().map(Id::on_one_line));
            lines.push(format!(
                "Near mechanisms: {count}; only rounding may be holding node {nodes}"
            ));
        }
        let [critical, nearly] = [false, true].map(|nearly| {
            let is_so = |member: &&MemberReport| {
                if nearly { member.nearly_critical } else { member.critical }
            };
            self.members.iter().filter(is_so).map(|member| &member.id).collect::<Vec<_>>()
        });
        let list = |ids: &[&Id], words: &str| {
            let names = some_of(ids.iter().map(|id| id.on_one_line()));
            format!("{} of {}; {words} {names}", ids.len(), self.members.len())
        };
        let found = if !critical.is_empty() {
            list(&critical, "the structure cannot lose")
        } else if self.members.is_empty() {
            "none, since there is no member".into()
        } else if !lines.is_empty() {
            "none, but the structure is not safe even with all its members".into()
        } else if !nearly.is_empty() {
            "none in the literal model".into()
        } else if self.warnings.iter().any(Warning::may_hide_a_critical_member) {
            "none as the model is drawn, but see the warnings".into()
        } else {
            "none; no single loss makes a mechanism".into()
        };
        lines.splice(0..0, frame_only_line(&self.warnings));
        lines.push(format!("Critical members: {found}"));
        if !nearly.is_empty() {
            let found = list(&nearly, "only rounding may hold the structure without");
            lines.push(format!("Nearly critical members: {found}"));
        }
        lines
    }
}

//! The results of an analysis. These types are also the JSON that the command line prints.

use crate::description::id::as_text;
use crate::description::warning::frame_only_line;
use crate::description::{Id, Warning, WarningKind};
use crate::mechanics::ModeKind;
use crate::wording::{counted, some_of};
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
    /// The critical members that are pieces of a physical member or a run.
    #[serde(skip)]
    pub(super) critical_pieces: usize,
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

    /// What the results say about safety, in a few sentences.
    pub fn verdict(&self) -> Vec<String> {
        let mut lines = Vec::from_iter(frame_only_line(&self.warnings));
        if self.mechanisms > 0 {
            let mechanisms = counted(self.mechanisms, "mechanism");
            lines
                .push(format!("The structure has {mechanisms}, so it can move without deforming."));
        }
        if let Some(near) =
            self.warnings.iter().find(|warning| warning.kind == WarningKind::NearMechanism)
        {
            lines.push(format!(
                "The structure has {}. Only the rounding of its coordinates may be holding node {}.",
                counted(self.near_mechanisms, "near mechanism"),
                some_of(near.nodes.iter().map(Id::on_one_line))
            ));
        }
        lines.push(self.critical_members());
        if self.critical_pieces > 0 {
            lines.push(format!(
                "{} of those {} of a longer member. The structure may stand without the whole of it, as its losses show.",
                self.critical_pieces,
                if self.critical_pieces == 1 { "is only a piece" } else { "are each only a piece" }
            ));
        }
        if let Some((share, names)) = self.members_that(|member| member.nearly_critical) {
            lines.push(format!(
                "{share} nearly critical. Only the rounding of the coordinates may hold the structure without {names}."
            ));
        }
        lines
    }

    fn critical_members(&self) -> String {
        if let Some((share, names)) = self.members_that(|member| member.critical) {
            return format!("{share} critical. The structure cannot lose {names}.");
        }
        let sentence = if self.members.is_empty() {
            "The model has no member."
        } else if self.mechanisms + self.near_mechanisms > 0 {
            "No member is critical, but the structure is not safe even with all its members."
        } else if self.no_loss_makes_a_mechanism() {
            "No member is critical: no single loss makes a mechanism."
        } else {
            "No member is critical as the model is drawn, but see the warnings."
        };
        sentence.into()
    }

    /// The start of a sentence such as "2 of the 9 members are", and their names, if there are any.
    fn members_that(&self, is_so: fn(&MemberReport) -> bool) -> Option<(String, String)> {
        let found: Vec<_> = self.members.iter().filter(|member| is_so(member)).collect();
        let (verb, noun) = match found.len() {
            0 => return None,
            1 => ("is", "member"),
            _ => ("are", "members"),
        };
        let share = match self.members.len() {
            1 => "The only member is".into(),
            all => format!("{} of the {all} members {verb}", found.len()),
        };
        let names = some_of(found.iter().map(|member| member.id.on_one_line()));
        Some((share, format!("{noun} {names}")))
    }
}

//! The results of an analysis. These types are also the JSON that the command line prints.

use super::verdict::{Evidence, Verdict, share_of_losses};
use crate::description::id::{as_text, as_texts};
use crate::description::{Id, Warning};
use crate::mechanics::ModeKind;
use crate::wording::{sentence, significant, some_of};
use serde::Serialize;
use std::collections::HashMap;
use std::iter::repeat;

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
    /// The members that are drawn in pieces. The verdict goes by these, and not by their pieces.
    pub wholes: Vec<WholeReport>,
}

/// A physical member, a run, or a member that meets no other.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WholeReport {
    /// Its name among the losses.
    #[serde(serialize_with = "as_text")]
    pub id: Id,
    /// Its pieces.
    #[serde(serialize_with = "as_texts")]
    pub members: Vec<Id>,
    /// Whether the structure has a new mechanism without all of them, or nothing is left to take over.
    pub critical: bool,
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
    /// For each of the `members`, the whole member that it is a piece of.
    #[doc(hidden)]
    pub fn with_wholes(&self) -> impl Iterator<Item = (&MemberReport, Option<&WholeReport>)> {
        let pieces = self.wholes.iter().flat_map(|whole| whole.members.iter().zip(repeat(whole)));
        let whole_of: HashMap<_, _> = pieces.collect();
        self.members.iter().map(move |member| (member, whole_of.get(&member.id).copied()))
    }

    /// For each of the `members`, whether the whole of it is critical, and whether it is nearly critical.
    #[doc(hidden)]
    pub fn weaknesses(&self) -> impl Iterator<Item = [bool; 2]> {
        self.with_wholes().map(|(member, whole)| match whole {
            Some(whole) => [whole.critical, false],
            None => [member.critical, member.nearly_critical],
        })
    }

    fn undivided(&self) -> impl Iterator<Item = &MemberReport> {
        self.with_wholes().filter(|entry| entry.1.is_none()).map(|entry| entry.0)
    }

    /// The whole members without which the structure is a mechanism.
    pub fn critical_members(&self) -> Vec<&Id> {
        let undivided = self.undivided().filter(|member| member.critical).map(|member| &member.id);
        let wholes = self.wholes.iter().filter(|whole| whole.critical).map(|whole| &whole.id);
        undivided.chain(wholes).collect()
    }

    fn nearly_critical_members(&self) -> Vec<&Id> {
        self.undivided().filter(|member| member.nearly_critical).map(|member| &member.id).collect()
    }

    /// Whether a single loss makes a mechanism. Without loads, that is never a pass.
    pub fn verdict(&self) -> Verdict {
        let [critical, nearly] = [self.critical_members(), self.nearly_critical_members()];
        let all = self.undivided().count() + self.wholes.len();
        let failing = critical.len() + nearly.len();
        let governing = match (critical.first(), nearly.first()) {
            (Some(id), _) => {
                format!("without member {}, the structure collapses", id.abridged())
            }
            (_, Some(id)) => {
                format!("without member {}, the structure nearly collapses", id.abridged())
            }
            _ => self.least_reserve(),
        };
        let mut notes = if failing > 1 { self.weak_members() } else { Vec::new() };
        notes.extend(self.wholes.iter().any(|whole| whole.members.len() > 1).then(|| {
            "The reserves are those of single pieces. The losses have those of whole members."
                .into()
        }));
        Verdict::decide(Evidence {
            covers: share_of_losses(if failing > 0 { failing } else { all }, all, false),
            governing,
            fails: failing > 0,
            incomplete: Some("no loss is checked under load".into()),
            mechanisms: self.mechanisms,
            near_mechanisms: self.near_mechanisms,
            warnings: self.warnings.iter().collect(),
            notes,
        })
    }

    /// That on a load case which cannot be solved, for this reason.
    #[doc(hidden)]
    pub fn verdict_on_unsolved(&self, case: &Id, reason: &str) -> Verdict {
        let own = self.verdict();
        Verdict::decide(Evidence {
            covers: format!("load case {}", case.on_one_line()),
            governing: reason.into(),
            fails: false,
            incomplete: Some("it cannot be solved".into()),
            mechanisms: self.mechanisms,
            near_mechanisms: self.near_mechanisms,
            warnings: Vec::new(),
            notes: if self.mechanisms + self.near_mechanisms > 0 {
                vec![sentence(reason)]
            } else {
                vec![own.line]
            },
        })
    }

    fn least_reserve(&self) -> String {
        // Values that differ by rounding alone keep the model's order.
        let members = self.members.iter().filter(|member| !member.critical);
        match members.min_by(|a, b| (a.reserve as f32).total_cmp(&(b.reserve as f32))) {
            Some(MemberReport { id, reserve, .. }) => format!(
                "no member is critical, and the least reserve is {}, that of member {}",
                significant(*reserve),
                id.abridged()
            ),
            None if self.members.is_empty() => "the model has no member".into(),
            None => "no member is critical".into(),
        }
    }

    /// A sentence that names the critical members, and one for the nearly critical ones, where there are any.
    #[doc(hidden)]
    pub fn weak_members(&self) -> Vec<String> {
        let named = |(ids, word): (Vec<&Id>, &str)| {
            let names = some_of(ids.iter().map(|id| id.abridged()));
            match ids.len() {
                0 => None,
                1 => Some(format!("Member {names} is {word}.")),
                count => Some(format!("{count} members are {word}: {names}.")),
            }
        };
        [(self.critical_members(), "critical"), (self.nearly_critical_members(), "nearly critical")]
            .into_iter()
            .filter_map(named)
            .collect()
    }
}

//! The results of losing members. These types are also the JSON that the command line prints.

use super::options::LossOptions;
use crate::description::id::{as_text, as_texts};
use crate::description::{Id, Warning};
use crate::diagnostics::Report;
use crate::wording::significant;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use std::fmt;

/// What the loss of each member does.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Losses {
    /// n_s of the whole structure.
    pub indeterminacy: usize,
    /// The number of its independent mechanisms.
    pub mechanisms: usize,
    /// The number of its near mechanisms.
    pub near_mechanisms: usize,
    /// `dense` or `sparse`.
    pub engine: &'static str,
    /// The library that did the arithmetic.
    pub backend: String,
    /// The load cases of the envelope.
    #[serde(serialize_with = "as_texts")]
    pub cases: Vec<Id>,
    /// The factor on each change.
    pub impact: f64,
    /// The whole structure under those loads, if there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub intact: Option<Extremes>,
    /// The number of bars and beams that no utilisation covers, because they have no strength.
    pub without_strength: usize,
    /// The number of members and springs that the request leaves out.
    pub not_lost: usize,
    /// In the model's order, or in that of the request.
    pub members: Vec<MemberLoss>,
    /// Those of the report, and what the loads or the stresses leave out.
    pub warnings: Vec<Warning>,
}

/// What one member's loss does.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MemberLoss {
    /// The member.
    #[serde(serialize_with = "as_text")]
    pub id: Id,
    /// As in [`MemberReport`](crate::MemberReport).
    pub critical: bool,
    /// As there.
    pub nearly_critical: bool,
    /// As there.
    pub reserve: f64,
    /// In a word.
    pub consequence: Consequence,
    /// Among the nodes and the other members. It is empty after a collapse, and without loads.
    #[serde(flatten)]
    pub after: Extremes,
}

/// What a loss comes to, the worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Consequence {
    /// The member is critical, or a load is left with nothing to carry it.
    Collapse,
    /// The member is nearly critical.
    NearCollapse,
    /// Another member's utilisation is above 1.
    Overload,
    /// None of these, as far as loads and strengths are given.
    Stands,
}

impl fmt::Display for Consequence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Collapse => "collapse",
            Self::NearCollapse => "near_collapse",
            Self::Overload => "overload",
            Self::Stands => "stands",
        })
    }
}

/// The largest values over a structure and its load cases.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Extremes {
    /// The longest translation of a node.
    pub displacement: Option<Peak>,
    /// The largest stress in a bar or a beam.
    pub stress: Option<Peak>,
    /// The largest utilisation of one that has a strength.
    pub utilisation: Option<Peak>,
}

/// A largest value, and where it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Peak {
    /// The value.
    pub value: f64,
    /// The node or the member.
    pub place: Id,
    /// The load case.
    pub case: Id,
}

impl Extremes {
    /// Each peak with the keys of its value, its place and its case.
    fn with_keys(&self) -> [([&'static str; 3], Option<&Peak>); 3] {
        [
            (["displacement", "displacement_at", "displacement_case"], self.displacement.as_ref()),
            (["stress", "stress_in", "stress_case"], self.stress.as_ref()),
            (["utilisation", "utilisation_in", "utilisation_case"], self.utilisation.as_ref()),
        ]
    }

    /// The utilisation, or else the stress: what losses are ranked by.
    pub fn governing(&self) -> Option<&Peak> {
        self.utilisation.as_ref().or(self.stress.as_ref())
    }

    pub(super) fn is_overloaded(&self) -> bool {
        self.utilisation.as_ref().is_some_and(|peak| peak.value > 1.0)
    }
}

impl Serialize for Extremes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for ([value, place, case], peak) in self.with_keys() {
            if let Some(peak) = peak {
                map.serialize_entry(value, &peak.value)?;
                map.serialize_entry(place, peak.place.as_str())?;
                map.serialize_entry(case, peak.case.as_str())?;
            }
        }
        map.end()
    }
}

impl fmt::Display for Extremes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let peaks = [
            ("utilisation", "in", &self.utilisation),
            ("stress", "in", &self.stress),
            ("displacement", "at", &self.displacement),
        ];
        let mut parts = Vec::new();
        for (name, preposition, peak) in peaks {
            if let Some(Peak { value, place, .. }) = peak {
                parts.push(format!(
                    "{name} {} {preposition} {}",
                    significant(*value),
                    place.on_one_line()
                ));
            }
        }
        out.write_str(&parts.join(", "))
    }
}

impl MemberLoss {
    /// The case of its governing value, or else of its largest displacement.
    pub fn worst_case(&self) -> Option<&Id> {
        self.after.governing().or(self.after.displacement.as_ref()).map(|peak| &peak.case)
    }

    /// `after` is nothing if the loads are no longer carried.
    pub(super) fn judge(&mut self, after: Option<Extremes>) {
        let consequence = match &after {
            None => Consequence::Collapse,
            Some(after) if after.is_overloaded() => Consequence::Overload,
            Some(_) => Consequence::Stands,
        };
        self.consequence = self.consequence.min(consequence);
        self.after = after.unwrap_or_default();
    }
}

impl Losses {
    pub(super) fn without_loads(
        report: Report,
        positions: &[usize],
        options: &LossOptions,
    ) -> Self {
        let Report {
            indeterminacy,
            mechanisms,
            near_mechanisms,
            engine,
            backend,
            members,
            warnings,
            ..
        } = report;
        let loss = |&position: &usize| {
            let crate::diagnostics::MemberReport {
                ref id, critical, nearly_critical, reserve, ..
            } = members[position];
            let consequence = match (critical, nearly_critical) {
                (true, _) => Consequence::Collapse,
                (_, true) => Consequence::NearCollapse,
                _ => Consequence::Stands,
            };
            MemberLoss {
                id: id.clone(),
                critical,
                nearly_critical,
                reserve,
                consequence,
                after: Extremes::default(),
            }
        };
        let not_lost = members.len() - positions.len();
        let cases = options.cases.clone();
        let impact = options.impact;
        let members = positions.iter().map(loss).collect();
        Self {
            indeterminacy,
            mechanisms,
            near_mechanisms,
            engine,
            backend,
            cases,
            impact,
            intact: None,
            without_strength: 0,
            not_lost,
            members,
            warnings,
        }
    }

    /// The one loss that was asked for, if the others were left out.
    pub fn single(&self) -> Option<&MemberLoss> {
        match &self.members[..] {
            [loss] if self.not_lost > 0 => Some(loss),
            _ => None,
        }
    }

    /// The losses, the worst first: by consequence, then by utilisation or stress, or else by reserve.
    pub fn ranked(&self) -> Vec<&MemberLoss> {
        let severity =
            |loss: &MemberLoss| loss.after.governing().map_or(-loss.reserve, |peak| peak.value);
        // Values that differ by rounding alone keep the model's order.
        let rounded = |loss: &MemberLoss| severity(loss) as f32;
        let mut ranked: Vec<_> = self.members.iter().collect();
        ranked.sort_by(|a, b| {
            a.consequence.cmp(&b.consequence).then(rounded(b).total_cmp(&rounded(a)))
        });
        ranked
    }
}

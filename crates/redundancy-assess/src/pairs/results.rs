//! The results of losing two members. These types are also the JSON that the command line prints.

use crate::checks::Unchecked;
use crate::loss::{EnvelopeEntry, LossOptions, Losses, MemberLoss};
use crate::response::Extremes;
use redundancy_model::description::id::{as_text, as_text_if_any, as_texts};
use redundancy_model::{Id, Units, Verdict, Warning};
use serde::{Serialize, Serializer};
use std::collections::HashMap;

/// What the loss of any two whole members or springs does.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pairs {
    /// It is decided once all else is known.
    #[serde(flatten)]
    pub(super) verdict: Option<Verdict>,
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
    /// The number of pairs among the members that take part.
    pub pairs: u64,
    /// The number of those that leave a mechanism.
    pub critical_pairs: u64,
    /// The number of those that only the rounding of the coordinates may be holding.
    pub nearly_critical_pairs: u64,
    /// Any two members of one set leave a mechanism together, and every such pair is in a set.
    #[serde(serialize_with = "as_sets")]
    pub critical_sets: Vec<Vec<Id>>,
    /// Any two members of one set leave a near mechanism, or are in a critical set too.
    #[serde(serialize_with = "as_sets")]
    pub nearly_critical_sets: Vec<Vec<Id>>,
    /// Each whole member and spring, in the model's order.
    pub members: Vec<MemberPair>,
    /// Under load cases: the loss of each member together with its backup, as [`Losses::scenarios`].
    #[serde(flatten, serialize_with = "under_load")]
    pub losses: Option<Losses>,
    /// The single losses, which are checked before the pairs may pass.
    #[serde(skip)]
    pub(super) singles: Option<Losses>,
    /// Those of the report, and what puts the loads or the results in doubt.
    pub warnings: Vec<Warning>,
}

/// A whole member or a spring, and the one on which it depends most.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MemberPair {
    /// Its name among the losses.
    #[serde(serialize_with = "as_text")]
    pub id: Id,
    /// The members that it is drawn as, if it is a physical member or a run.
    #[serde(serialize_with = "as_texts", skip_serializing_if = "Vec::is_empty")]
    pub pieces: Vec<Id>,
    /// As in [`MemberReport`](redundancy_model::MemberReport). A critical member takes no part in pairs.
    pub critical: bool,
    /// As there. Such a member takes no part either.
    pub nearly_critical: bool,
    /// As there.
    pub reserve: f64,
    /// Its least reserve after the loss of any one other member, if it takes part.
    pub second_reserve: Option<f64>,
    /// That other member. There is none if no loss lowers its reserve.
    #[serde(serialize_with = "as_text_if_any")]
    pub backup: Option<Id>,
    /// Whether the structure has a new mechanism without both.
    pub critical_pair: bool,
    /// Whether it has a new near mechanism instead.
    pub nearly_critical_pair: bool,
    /// Under load cases, the name of the loss of both.
    #[serde(serialize_with = "as_text_if_any", skip_serializing_if = "Option::is_none")]
    pub scenario: Option<Id>,
}

impl MemberPair {
    /// The members and springs of the model that it stands for.
    pub fn lost_members(&self) -> &[Id] {
        if self.pieces.is_empty() { std::slice::from_ref(&self.id) } else { &self.pieces }
    }

    pub(super) fn takes_part(&self) -> bool {
        !(self.critical || self.nearly_critical)
    }
}

impl Pairs {
    /// The critical sets, each with the name that tables and pictures give it.
    #[doc(hidden)]
    pub fn named_sets(&self) -> impl Iterator<Item = (String, &[Id])> {
        (1_usize..).zip(&self.critical_sets).map(|(number, set)| (format!("S{number}"), &set[..]))
    }

    /// For each member of a critical set, the names of all its sets.
    #[doc(hidden)]
    pub fn set_names(&self) -> HashMap<&Id, String> {
        let mut names = HashMap::<_, String>::new();
        for (name, set) in self.named_sets() {
            for id in set {
                let known = names.entry(id).and_modify(|known| known.push(' ')).or_default();
                known.push_str(&name);
            }
        }
        names
    }

    /// The members that take part, the weakest first.
    pub fn ranked(&self) -> Vec<&MemberPair> {
        let mut ranked: Vec<_> = self.members.iter().filter(|one| one.takes_part()).collect();
        // Values that differ by rounding alone keep the model's order.
        let key = |one: &MemberPair| {
            (
                !one.critical_pair,
                !one.nearly_critical_pair,
                one.second_reserve.map(|value| (value as f32).to_bits()),
            )
        };
        ranked.sort_by_key(|one| key(one));
        ranked
    }
}

fn as_sets<S: Serializer>(sets: &[Vec<Id>], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(sets.iter().map(|set| Vec::from_iter(set.iter().map(Id::as_str))))
}

/// What the losses have beyond the keys of the pairs.
fn under_load<S: Serializer>(losses: &Option<Losses>, serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct UnderLoad<'a> {
        #[serde(skip_serializing_if = "Option::is_none")]
        units: Option<Units>,
        #[serde(flatten)]
        options: &'a LossOptions,
        intact: &'a Option<Extremes>,
        scenarios: &'a [MemberLoss],
        envelope: &'a [EnvelopeEntry],
        unchecked: &'a [Unchecked],
    }
    let chosen = losses.as_ref().map(|losses| {
        let Losses { units, options, intact, scenarios, envelope, unchecked, .. } = losses;
        UnderLoad { units: *units, options, intact, scenarios, envelope, unchecked }
    });
    chosen.serialize(serializer)
}

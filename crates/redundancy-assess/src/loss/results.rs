//! The results of losing members. These types are also the JSON that the command line prints.

use super::envelope::EnvelopeEntry;
use super::options::LossOptions;
use crate::checks::{Check, Unchecked};
use crate::response::Extremes;
use redundancy_model::description::id::{as_text, as_text_if_any, as_texts};
use redundancy_model::{Id, Notation, Units, Verdict, Warning};
use serde::Serialize;
use std::fmt;

/// What the loss of each member does.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Losses {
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
    /// The model's units, if it names them. All numbers here are in those.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub units: Option<Units>,
    /// How to show the numbers.
    #[serde(skip)]
    pub notation: Notation,
    /// The request.
    #[serde(flatten)]
    pub options: LossOptions,
    /// The whole structure under those loads, if there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub intact: Option<Extremes>,
    /// The number of bars and beams that no utilisation covers, because they have no strength.
    pub without_strength: usize,
    /// The number of members and springs that the request leaves out.
    pub not_lost: usize,
    /// The same, where the pieces of a whole member count as one.
    #[serde(skip)]
    pub(super) wholes_not_lost: usize,
    /// Each single member and spring, in the model's order or in that of the request.
    pub members: Vec<MemberLoss>,
    /// The physical members, the runs, the model's scenarios, and those of the request.
    pub scenarios: Vec<MemberLoss>,
    /// Each bar and beam that has a utilisation or is unverified, with its worst over the [`Losses::wholes`].
    pub envelope: Vec<EnvelopeEntry>,
    /// The checks that could govern, and that could not be made.
    pub unchecked: Vec<Unchecked>,
    /// Those of the report, and what puts the loads or the results in doubt.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(super) dimension: u8,
}

/// What the loss of one member does, or a scenario.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MemberLoss {
    /// The member, or the name of the scenario.
    #[serde(serialize_with = "as_text")]
    pub id: Id,
    /// What is lost.
    pub kind: LossKind,
    /// The physical member or the run that a member is a piece of.
    #[serde(serialize_with = "as_text_if_any", skip_serializing_if = "Option::is_none")]
    pub piece_of: Option<Id>,
    /// The members and springs that a scenario loses.
    #[serde(serialize_with = "as_texts", skip_serializing_if = "Vec::is_empty")]
    pub members: Vec<Id>,
    /// The nodes whose supports it loses.
    #[serde(serialize_with = "as_texts", skip_serializing_if = "Vec::is_empty")]
    pub supports: Vec<Id>,
    /// The joint that it loses.
    #[serde(serialize_with = "as_text_if_any", skip_serializing_if = "Option::is_none")]
    pub node: Option<Id>,
    /// Its own load case.
    #[serde(serialize_with = "as_text_if_any", skip_serializing_if = "Option::is_none")]
    pub load: Option<Id>,
    /// As in [`MemberReport`](redundancy_model::MemberReport).
    pub critical: bool,
    /// As there.
    pub nearly_critical: bool,
    /// As there.
    pub reserve: f64,
    /// In a word.
    pub consequence: Consequence,
    /// The first check that it fails.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<Check>,
    /// If it is unverified because sections lack a property, the member that is most in doubt.
    #[serde(serialize_with = "as_text_if_any", skip_serializing_if = "Option::is_none")]
    pub unverified_in: Option<Id>,
    /// How many nodes come loose in a collapse.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moving_nodes: Option<usize>,
    /// The share of the load that is on those nodes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub load_share: Option<f64>,
    /// The resultant of the loads that go with it, apart from its own weight, if there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lost_load: Option<f64>,
    /// Among the nodes and the other members. It is empty after a collapse, and without loads.
    #[serde(flatten)]
    pub after: Extremes,
    /// Whether the verdict goes by it. The loss of a piece counts only if it was asked for by name.
    pub in_verdict: bool,
}

/// What a loss takes away.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LossKind {
    /// One member or spring.
    Member,
    /// All members that name it in `piece_of`.
    PhysicalMember,
    /// A chain of beams in one line, with nothing else attached between its ends.
    Run,
    /// One of the model's scenarios.
    Named,
    /// The members that the request loses together.
    Together,
    /// A joint, with its members and its loads.
    Node,
    /// The support of a node.
    Support,
}

impl fmt::Display for LossKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(out)
    }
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
    /// One of the checks fails.
    Overload,
    /// No check fails, but one that could govern was not made. [`Losses::unchecked`] says which.
    /// Without a load, that holds for every loss that is no collapse.
    Unverified,
    /// Every check was made, and has passed.
    Stands,
}

impl fmt::Display for Consequence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(out)
    }
}

impl MemberLoss {
    pub(super) fn new(id: Id, kind: LossKind) -> Self {
        Self {
            id,
            kind,
            piece_of: None,
            members: Vec::new(),
            supports: Vec::new(),
            node: None,
            load: None,
            critical: false,
            nearly_critical: false,
            reserve: 0.0,
            consequence: Consequence::Unverified,
            cause: None,
            unverified_in: None,
            moving_nodes: None,
            load_share: None,
            lost_load: None,
            after: Extremes::default(),
            in_verdict: true,
        }
    }

    pub(super) fn set_survival(&mut self, critical: bool, nearly_critical: bool, reserve: f64) {
        self.critical = critical;
        self.nearly_critical = nearly_critical;
        self.reserve = reserve;
        self.consequence = match (critical, nearly_critical) {
            (true, _) => Consequence::Collapse,
            (_, true) => Consequence::NearCollapse,
            _ => Consequence::Unverified,
        };
    }

    /// The members and springs that go: those of a scenario, or else the one member.
    pub fn lost_members(&self) -> &[Id] {
        if self.kind == LossKind::Member { std::slice::from_ref(&self.id) } else { &self.members }
    }

    /// The case of its worst demand, or else that of its governing value or of its largest displacement.
    pub fn worst_case(&self) -> Option<&Id> {
        let after = &self.after;
        let failed = after.worst_failure().and_then(|check| after.case_of(check));
        failed.or(after.governing().or(after.displacement.as_ref()).map(|peak| &peak.case))
    }
}

impl Losses {
    /// The losses that the verdict goes by: the scenarios, and the members that are no piece of one.
    /// A piece that was asked for by name is among them.
    pub fn wholes(&self) -> impl Iterator<Item = &MemberLoss> + Clone {
        self.members.iter().chain(&self.scenarios).filter(|loss| loss.in_verdict)
    }

    /// The loss of this name. A whole member or a scenario whose name is taken has `(whole)` or `(scenario)` behind it.
    pub fn get(&self, id: impl Into<Id>) -> Option<&MemberLoss> {
        let id = id.into();
        self.members.iter().chain(&self.scenarios).find(|loss| loss.id == id)
    }

    /// For each member and spring that is lost, the loss of the whole member that it belongs to.
    #[doc(hidden)]
    pub fn by_member(&self) -> impl Iterator<Item = (&Id, &MemberLoss)> {
        let of_members = |loss: &&MemberLoss| {
            matches!(loss.kind, LossKind::Member | LossKind::PhysicalMember | LossKind::Run)
        };
        self.wholes()
            .filter(of_members)
            .flat_map(|loss| loss.lost_members().iter().map(move |id| (id, loss)))
    }

    /// The one loss that was asked for, if the others were left out.
    #[doc(hidden)]
    pub fn single(&self) -> Option<&MemberLoss> {
        let mut wholes = self.wholes();
        wholes.next().filter(|_| self.not_lost > 0 && wholes.next().is_none())
    }

    /// The first check that the intact structure fails.
    pub fn intact_failure(&self) -> Option<Check> {
        self.intact.as_ref()?.first_failure()
    }

    /// The [`Losses::wholes`], the worst first. A collapse is ranked by the load and the nodes that come
    /// loose, an overload by how far it fails a check, and the others by utilisation, stress or reserve.
    pub fn ranked(&self) -> Vec<&MemberLoss> {
        let severity = |loss: &MemberLoss| {
            let first = match (loss.moving_nodes, loss.cause) {
                (Some(_), _) => loss.load_share.unwrap_or(0.0),
                (None, Some(_)) => loss.after.worst_demand(),
                (None, None) => loss.after.governing().map_or(-loss.reserve, |peak| peak.value),
            };
            // Values that differ by rounding alone keep the model's order.
            (first as f32, loss.moving_nodes)
        };
        let mut ranked: Vec<_> = self.wholes().map(|loss| (severity(loss), loss)).collect();
        ranked.sort_by(|(a, first), (b, second)| {
            first.consequence.cmp(&second.consequence).then(b.0.total_cmp(&a.0)).then(b.1.cmp(&a.1))
        });
        ranked.into_iter().map(|entry| entry.1).collect()
    }
}

//! Slips in drawing: what looks joined and is not, and what is there twice.

use crate::description::{Hint, Id, Kind, Model, Warning, WarningKind, connection};
use crate::math::spatial::NodeTree;
use crate::math::vector::{self, dot};
use crate::mechanics::Structure;
use crate::mechanics::precision::Precision;
use crate::wording::{roughly, rounded_up, some_of};
use std::collections::BTreeSet;

/// Things touch if they are closer than this share of the members that meet there.
const TOUCHING: f64 = 2e-3;
/// The coordinates' uncertainty widens that, up to this share.
const NEARLY_TOUCHING: f64 = 0.05;
/// A member is short below this share of the longest that it meets.
const SHORT: f64 = 5e-4;
/// A beam that leans by more than this is meant to.
const LEANING: f64 = 0.011;
/// Keeps the time linear where many nodes are at one place.
const MOST_NODES_PER_MEMBER: usize = 256;

impl Model {
    /// One sentence for each kind of oddity in the drawing of a valid model.
    /// [`Report::warnings`](crate::Report::warnings) has these with their nodes and members, and more.
    pub fn warnings(&self) -> Vec<String> {
        let Ok(structure) = Structure::new(self.clone()) else { return Vec::new() };
        structure.warnings().iter().map(Warning::to_string).collect()
    }
}

impl Structure {
    /// What the tolerance has joined, if anything. It is among the [`Self::warnings`].
    pub fn join_warning(&self) -> Option<Warning> {
        self.joins.warning()
    }

    /// The warnings that need no analysis.
    pub fn warnings(&self) -> &[Warning] {
        self.warnings.get_or_init(|| {
            let survey = Survey::new(self);
            let Contacts { close, on_members } = survey.contacts();
            let found = [
                self.join_warning(),
                self.contradicted_profiles(),
                survey.unused_nodes(),
                survey.close_nodes(&close),
                survey.nodes_on_members(&on_members),
                survey.duplicates(),
                survey.short_members(),
                survey.off_plumb(),
                self.shrunk_scenarios(),
            ];
            self.caveat_warnings().chain(found.into_iter().flatten()).collect()
        })
    }

    fn caveat_warnings(&self) -> impl Iterator<Item = Warning> {
        let warning = |kind, text: &String| Warning::new(kind, Id::from(text).on_one_line());
        let frame_only = self.frame_only.iter().map(move |left_out| {
            let message = format!(
                "this is the frame only, without the stiffness, the weight and the loads of {left_out}. \
                 The building may be safer than it, or less safe"
            );
            warning(WarningKind::FrameOnly, &message)
        });
        frame_only.chain(self.caveats.iter().map(move |text| warning(WarningKind::Caveat, text)))
    }
}

/// One case of a warning that an edit can mend.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[doc(hidden)]
pub enum Slip {
    /// Two nodes that should perhaps be one.
    Close([Id; 2]),
    /// A node, and the member that it lies on.
    OnMember([Id; 2]),
    /// A member, and a later one between the same nodes.
    Twins([Id; 2]),
}

impl Structure {
    pub(crate) fn slips(&self) -> Vec<Slip> {
        let survey = Survey::new(self);
        let Contacts { close, on_members } = survey.contacts();
        let short =
            self.members().iter().filter(|&&key| survey.is_short(key)).map(|&key| self.ends(key));
        let close = close
            .into_iter()
            .chain(short)
            .map(|pair| Slip::Close(pair.map(|node| self.node_id(node).clone())));
        let on_members = on_members
            .into_iter()
            .map(|(node, key)| Slip::OnMember([self.node_id(node), self.id(key)].map(Id::clone)));
        let pairs =
            survey.twins().flat_map(|group| group[1..].iter().map(|other| [group[0].1, other.1]));
        let twins = pairs
            .map(|pair| Slip::Twins(pair.map(|position| self.id(self.order[position]).clone())));
        close.chain(on_members).chain(twins).collect()
    }
}

struct Survey<'a> {
    structure: &'a Structure,
    /// The longest member at each node, and 0 where there is none.
    longest: Vec<f64>,
    /// Each member's nodes, the lower first, and its position in the model. Sorted.
    spans: Vec<([usize; 2], usize)>,
    /// The nodes that a spring, a link or an equation joins, the lower first.
    bonds: BTreeSet<[usize; 2]>,
}

#[derive(Default)]
struct Contacts {
    close: BTreeSet<[usize; 2]>,
    /// A node and a member's key.
    on_members: Vec<(usize, usize)>,
}

fn ascending([first, second]: [usize; 2]) -> [usize; 2] {
    [first.min(second), first.max(second)]
}

fn quoted(ids: &[&Id]) -> String {
    some_of(ids.iter().map(|id| format!("{id:?}")))
}

impl<'a> Survey<'a> {
    fn new(structure: &'a Structure) -> Self {
        let mut longest = vec![0.0_f64; structure.nodes.len()];
        let mut spans = Vec::new();
        for (position, &key) in structure.members().iter().enumerate() {
            let ends = structure.ends(key);
            let length = structure.length(key);
            for node in ends {
                longest[node] = longest[node].max(length);
            }
            spans.push((ascending(ends), position));
        }
        spans.sort_unstable();
        let bonds = connection::bonds(structure.springs(), &structure.links, &structure.equations);
        let number = |id| structure.nodes.get_index_of(id);
        let bonds = bonds.filter_map(|[a, b]| Some(ascending([number(a)?, number(b)?]))).collect();
        Self { structure, longest, spans, bonds }
    }

    fn member_ids(&self, keep: impl Fn(usize) -> bool) -> Vec<&Id> {
        let keys = self.structure.members().iter().filter(|&&key| keep(key));
        keys.map(|&key| self.structure.id(key)).collect()
    }

    fn contacts(&self) -> Contacts {
        let structure = self.structure;
        let uncertainty = 2.0 * Precision::of(structure).uncertainty(structure);
        let radius = |length: f64| uncertainty.clamp(TOUCHING * length, NEARLY_TOUCHING * length);
        let tree = NodeTree::new(structure.nodes.values().copied());
        let mut contacts = Contacts::default();
        for &key in structure.members() {
            let ends = structure.ends(key);
            let points = ends.map(|node| structure.nodes[node]);
            let chord = vector::difference(points[1], points[0]);
            let length = vector::length(chord);
            let others = tree.near(points, radius(length)).filter(|node| !ends.contains(node));
            for node in others.take(MOST_NODES_PER_MEMBER) {
                let is_used = self.longest[node] > 0.0;
                let radius = radius(if is_used { length.min(self.longest[node]) } else { length });
                let offsets = points.map(|end| vector::difference(structure.nodes[node], end));
                let along = dot(offsets[0], chord) / length;
                let across = vector::length(vector::cross(offsets[0], chord)) / length;
                if let Some(end) = (0..2).find(|&end| vector::length(offsets[end]) <= radius) {
                    contacts.close.insert(ascending([ends[end], node]));
                } else if is_used && across <= radius && (0.0..length).contains(&along) {
                    contacts.on_members.push((node, key));
                }
            }
        }
        contacts.close.retain(|pair| self.spans.binary_search_by_key(pair, |span| span.0).is_err());
        contacts.on_members.sort_by_key(|contact| contact.0);
        self.excuse_bonded(&mut contacts);
        contacts
    }

    /// Close nodes are joined if a chain of short bonds runs between them.
    fn excuse_bonded(&self, contacts: &mut Contacts) {
        if self.bonds.is_empty() {
            return;
        }
        let structure = self.structure;
        let reach = NEARLY_TOUCHING * Precision::of(structure).typical_length;
        let short =
            self.bonds.iter().copied().filter(|&pair| vector::length(structure.gap(pair)) <= reach);
        let groups = connection::groups(structure.nodes.len(), short);
        contacts.close.retain(|&[first, second]| groups[first] != groups[second]);
        contacts.on_members.retain(|&(node, key)| {
            !structure.ends(key).iter().any(|&end| self.bonds.contains(&ascending([node, end])))
        });
    }

    fn unused_nodes(&self) -> Option<Warning> {
        let structure = self.structure;
        let mut is_used = vec![false; structure.nodes.len()];
        let ends = structure.order.iter().flat_map(|&key| structure.ends(key));
        for node in ends.chain(structure.constraints().nodes.keys().copied()) {
            is_used[node] = true;
        }
        let unused = structure.nodes.keys().zip(is_used).filter(|node| !node.1);
        let ids: Vec<_> = unused.map(|node| node.0).collect();
        let message = format!("unused nodes have no member and are ignored: {}", quoted(&ids));
        (!ids.is_empty()).then(|| Warning::new(WarningKind::UnusedNodes, message).at_nodes(ids))
    }

    fn close_nodes(&self, pairs: &BTreeSet<[usize; 2]>) -> Option<Warning> {
        let Structure { nodes, .. } = self.structure;
        let gap = |&[a, b]: &[usize; 2]| vector::length(vector::difference(nodes[a], nodes[b]));
        let widest = pairs.iter().map(gap).reduce(f64::max)?;
        let ids = || pairs.iter().map(|pair| pair.map(|node| self.structure.node_id(node)));
        let list = some_of(ids().map(|[first, second]| format!("{first:?} and {second:?}")));
        let message = format!(
            "close nodes are not joined: {list}. No force passes between them. If they are one joint, \
             use one node, or join them with a tolerance of {}",
            roughly(widest)
        );
        let hint = Hint::Tolerance(Some(rounded_up(widest)));
        Some(
            Warning::new(WarningKind::CloseNodes, message)
                .with_hint(hint)
                .at_nodes(ids().flatten()),
        )
    }

    fn nodes_on_members(&self, contacts: &[(usize, usize)]) -> Option<Warning> {
        let structure = self.structure;
        let ids =
            || contacts.iter().map(|&(node, key)| (structure.node_id(node), structure.id(key)));
        let list = some_of(ids().map(|(node, member)| format!("{node:?} on {member:?}")));
        let message = format!(
            "nodes lie on members that they are not joined to: {list}. No force passes there. If it \
             should, divide the member at the node"
        );
        let warning = Warning::new(WarningKind::NodeOnMember, message);
        (!contacts.is_empty()).then(|| {
            warning.at_nodes(ids().map(|pair| pair.0)).in_members(ids().map(|pair| pair.1))
        })
    }

    fn twins(&self) -> impl Iterator<Item = &[([usize; 2], usize)]> {
        let arms = |span: &([usize; 2], usize)| {
            self.structure.attachment(self.structure.order[span.1]).arms
        };
        self.spans
            .chunk_by(move |a, b| a.0 == b.0 && arms(a) == arms(b))
            .filter(|group| group.len() > 1)
    }

    fn is_short(&self, key: usize) -> bool {
        self.structure
            .ends(key)
            .iter()
            .any(|&node| self.structure.length(key) < SHORT * self.longest[node])
    }

    fn duplicates(&self) -> Option<Warning> {
        let structure = self.structure;
        let id = |span: &([usize; 2], usize)| structure.id(structure.order[span.1]);
        let groups: Vec<_> = self.twins().collect();
        let name = |group: &&[_]| match group.len() {
            2 => format!("{:?} and {:?}", id(&group[0]), id(&group[1])),
            count => format!("{:?} and {} others", id(&group[0]), count - 1),
        };
        let message = format!(
            "members join the same two nodes: {}. Each stands in for the other, so neither counts as \
             critical. Remove one, unless both are built",
            some_of(groups.iter().map(name))
        );
        let nodes = groups.iter().flat_map(|group| group[0].0).map(|node| structure.node_id(node));
        let warning = Warning::new(WarningKind::DuplicateMembers, message).at_nodes(nodes);
        (!groups.is_empty()).then(|| warning.in_members(groups.iter().copied().flatten().map(id)))
    }

    fn short_members(&self) -> Option<Warning> {
        let structure = self.structure;
        let is_short = |key| self.is_short(key);
        let lengths = structure
            .members()
            .iter()
            .filter(|&&key| is_short(key))
            .map(|&key| structure.length(key));
        let longest = lengths.reduce(f64::max)?;
        let ids = self.member_ids(is_short);
        let message = format!(
            "members have almost no length: {}. If their ends are one joint, use one node, or join \
             them with a tolerance of {}",
            quoted(&ids),
            roughly(longest)
        );
        let hint = Hint::Tolerance(Some(rounded_up(longest)));
        Some(Warning::new(WarningKind::ShortMember, message).with_hint(hint).in_members(ids))
    }

    fn off_plumb(&self) -> Option<Warning> {
        let structure = self.structure;
        let is_turned = |key: usize| {
            let Some(member) = structure.member(key) else { return false };
            let section = structure.section(key);
            let [x, y, z] = structure.chord(key);
            let is_round = section.inertia_y == section.inertia_z
                && section.shear_area_y == section.shear_area_z
                && member.releases.is_empty();
            member.kind == Kind::Beam
                && member.y_axis.is_none()
                && x.hypot(y) <= LEANING * z.abs()
                && !is_round
                && structure.axes(key)[1][0].abs() > 0.01
        };
        let ids = self.member_ids(is_turned);
        let message = format!(
            "beams are nearly plumb, and the way that they lean turns their sections: {}. Give them \
             a y_axis, or give the model a tolerance that covers the lean",
            quoted(&ids)
        );
        let warning = Warning::new(WarningKind::OffPlumb, message).with_hint(Hint::Tolerance(None));
        (!ids.is_empty()).then(|| warning.in_members(ids))
    }
}

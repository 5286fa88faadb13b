//! Changes that take several edits: joining two nodes, dividing a member, and removing a node.

use crate::Refusal;
use redundancy_model::internal::{Slip, difference, dot, padded};
use redundancy_model::{
    Analysis, Edit, Id, Link, Load, LoadCase, Model, Report, Support, WarningKind,
};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// More would fill the page, and the next ones show once these are mended.
const MOST_OFFERED: usize = 50;

/// One step of the history, as the page asks for it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Change {
    /// As in an edit file.
    Edits(Vec<Value>),
    /// The node that stays, and the one that goes.
    Join([Id; 2]),
    /// The node, and the member.
    Split([Id; 2]),
    /// With all that is on it.
    RemoveNode(Id),
}

#[derive(Serialize)]
pub(crate) struct Remedy {
    kind: WarningKind,
    label: String,
    change: Change,
}

pub(crate) fn offered(analysis: &Analysis, report: &Report) -> Vec<Remedy> {
    use WarningKind::*;
    let has = |kinds: &[WarningKind]| {
        report.warnings.iter().find(|warning| kinds.contains(&warning.kind))
    };
    let slips =
        has(&[CloseNodes, ShortMember, NodeOnMember, DuplicateMembers]).map(|_| analysis.slips());
    let remedy = |slip| match slip {
        Slip::Close([kept, gone]) => {
            let kind = has(&[CloseNodes])
                .filter(|warning| warning.nodes.contains(&gone))
                .map_or(ShortMember, |_| CloseNodes);
            Remedy {
                kind,
                label: format!("Join node {gone} to {kept}"),
                change: Change::Join([kept, gone]),
            }
        }
        Slip::OnMember([node, member]) => Remedy {
            kind: NodeOnMember,
            label: format!("Split {member} at node {node}"),
            change: Change::Split([node, member]),
        },
        Slip::Twins([first, second]) => {
            let change = Change::Edits(vec![serde_json::json!(Edit::remove([&second]))]);
            Remedy {
                kind: DuplicateMembers,
                label: format!("Drop {second}, the duplicate of {first}"),
                change,
            }
        }
    };
    let unused =
        has(&[UnusedNodes]).into_iter().flat_map(|warning| &warning.nodes).take(MOST_OFFERED);
    let unused = unused.map(|node| Remedy {
        kind: UnusedNodes,
        label: format!("Remove node {node}"),
        change: Change::RemoveNode(node.clone()),
    });
    slips.into_iter().flatten().take(MOST_OFFERED).map(remedy).chain(unused).collect()
}

pub(crate) fn parse_edits(edits: &[Value]) -> Result<Vec<Edit>, Refusal> {
    let file = redundancy_io::EditFile::parse("edit", serde_json::to_vec(edits)?);
    Ok(file.map_err(|error| error.message)?.edits().to_vec())
}

impl Change {
    pub fn edits(&self, analysis: &Analysis) -> Result<Vec<Edit>, Refusal> {
        match self {
            Self::Edits(edits) => parse_edits(edits),
            Self::Join([kept, gone]) => join(&analysis.model(), kept, gone),
            Self::Split([node, member]) => split(analysis, node, member),
            Self::RemoveNode(node) => Ok(remove_node(&analysis.model(), node)),
        }
    }
}

/// The edit that replaces each load by what `replace` makes of it, if that changes any.
fn rewrite_loads(model: &Model, replace: impl Fn(&Load) -> Vec<Load>) -> Option<Edit> {
    let rewritten = |(name, case): (&Id, &LoadCase)| {
        let mut new = case.clone();
        new.loads = case.loads.iter().flat_map(&replace).collect();
        (new != *case).then(|| (name.clone(), Some(new)))
    };
    Some(model.load_cases.iter().filter_map(rewritten).collect::<Vec<_>>())
        .filter(|cases| !cases.is_empty())
        .map(Edit::load)
}

/// The same for links. A node's links are only replaced all together.
fn rewrite_links(model: &Model, replace: impl Fn(&Link) -> Option<Link>) -> Option<Edit> {
    let new: Vec<_> = model.links.iter().filter_map(replace).collect();
    let freed = model.links.iter().map(|link| link.clone().only([]));
    (new != model.links).then(|| Edit::link(freed.chain(new).collect::<Vec<_>>()))
}

/// The members and springs with their nodes.
fn elements(model: &Model) -> impl Iterator<Item = (&Id, &[Id])> {
    let members = model.members.iter().map(|member| (&member.id, &member.nodes[..]));
    members.chain(model.springs.iter().map(|spring| (&spring.id, &spring.nodes[..])))
}

fn remove_node(model: &Model, node: &Id) -> Vec<Edit> {
    let loads = rewrite_loads(model, |load| {
        if load.node.as_ref() == Some(node) { Vec::new() } else { vec![load.clone()] }
    });
    let links = rewrite_links(model, |link| {
        (link.node != *node && link.follows != *node).then(|| link.clone())
    });
    let attached =
        elements(model).filter(|element| element.1.contains(node)).map(|element| element.0);
    [loads, links, Some(Edit::remove(attached)), Some(Edit::remove_nodes([node]))]
        .into_iter()
        .flatten()
        .collect()
}

fn join(model: &Model, kept: &Id, gone: &Id) -> Result<Vec<Edit>, Refusal> {
    let moved = |node: &Id| if node == gone { kept.clone() } else { node.clone() };
    let vanishes = |nodes: &[Id]| nodes.contains(kept) && nodes.contains(gone);
    let follows = |nodes: &[Id]| nodes.contains(gone) && !vanishes(nodes);
    let mut members: Vec<_> =
        model.members.iter().filter(|member| follows(&member.nodes)).cloned().collect();
    let mut springs: Vec<_> =
        model.springs.iter().filter(|spring| follows(&spring.nodes)).cloned().collect();
    let ends = members.iter_mut().flat_map(|member| &mut member.nodes);
    ends.chain(springs.iter_mut().flat_map(|spring| &mut spring.nodes))
        .for_each(|node| *node = moved(node));

    let loads = rewrite_loads(model, |load| {
        let mut load = load.clone();
        load.node = load.node.as_ref().map(moved);
        vec![load]
    });
    let links = rewrite_links(model, |link| {
        let mut link = link.clone();
        (link.node, link.follows) = (moved(&link.node), moved(&link.follows));
        (link.node != link.follows).then_some(link)
    });
    let edits = [
        loads,
        links,
        joined_support(model, kept, gone)?.map(|support| Edit::support([support])),
        Some(Edit::exchange(members).with_springs(springs)),
        Some(Edit::remove(
            elements(model).filter(|element| vanishes(element.1)).map(|element| element.0),
        )),
        Some(Edit::remove_nodes([gone])),
    ];
    Ok(edits.into_iter().flatten().collect())
}

fn joined_support(model: &Model, kept: &Id, gone: &Id) -> Result<Option<Support>, Refusal> {
    let [first, second] =
        [kept, gone].map(|node| model.supports.iter().find(|support| support.node == *node));
    let Some(mut support) = second.cloned() else { return Ok(None) };
    support.node = kept.clone();
    if let Some(first) = first {
        if (&first.x_axis, &first.y_axis) != (&support.x_axis, &support.y_axis) {
            return Err(
                "both nodes have a support, and the two are turned differently: free one first"
                    .into(),
            );
        }
        support.fix.retain(|direction| !first.fix.contains(direction));
        support.fix.extend(&first.fix);
    }
    Ok(Some(support))
}

fn split(analysis: &Analysis, node: &Id, id: &Id) -> Result<Vec<Edit>, Refusal> {
    let model = analysis.model();
    let member =
        model.members.iter().find(|member| member.id == *id).ok_or("there is no such member")?;
    let at = |id: &Id| {
        model
            .nodes
            .iter()
            .find(|node| node.id == *id)
            .map(|node| padded(&node.at))
            .ok_or("there is no such node")
    };
    let (start, end) = (at(&member.nodes[0])?, at(&member.nodes[1])?);
    let chord = difference(end, start);
    let share = dot(difference(at(node)?, start), chord) / dot(chord, chord);
    if !(share > 0.0 && share < 1.0 && member.offsets.is_empty()) {
        return Err("only a member without offsets can be split, and only between its ends".into());
    }

    let (mut first, mut second) = (member.clone(), member.clone());
    second.id = (2..)
        .map(|number| Id::from(format!("{id}/{number}")))
        .find(|id| !analysis.contains(id))
        .unwrap_or(id.clone());
    (first.nodes[1], second.nodes[0]) = (node.clone(), node.clone());
    first.releases.end.clear();
    second.releases.start.clear();
    let loads = rewrite_loads(&model, |load| match load.member.as_ref() == Some(id) {
        true => vec![part_of(load, id, [0.0, share]), part_of(load, &second.id, [share, 1.0])],
        false => vec![load.clone()],
    });
    Ok([Edit::add([second]), Edit::exchange([first])].into_iter().chain(loads).collect())
}

/// What a member's load puts on the piece between two shares of its length.
fn part_of(load: &Load, piece: &Id, [low, high]: [f64; 2]) -> Load {
    let within = |share: f64| (share - low) / (high - low);
    let mut part = Load::on_member(piece).too_long(load.elongation * (high - low));
    if let Some(at) = load.at.filter(|&at| (low..high).contains(&at) || (at, high) == (1.0, 1.0)) {
        part = part
            .at(within(at))
            .force([load.fx, load.fy, load.fz])
            .moment([load.mx, load.my, load.mz]);
    }
    let (from, to) = (load.from.unwrap_or(0.0), load.to.unwrap_or(1.0));
    let intensity = |share: f64| {
        let ends = [(load.qx, load.qx_end), (load.qy, load.qy_end), (load.qz, load.qz_end)];
        ends.map(|(first, last)| {
            first + (last.unwrap_or(first) - first) * (share - from) / (to - from)
        })
    };
    let extent @ [first, last] = [from.max(low), to.min(high)];
    if first < last {
        part = part.varying(extent.map(within), intensity(first), intensity(last));
        (part.curvature_y, part.curvature_z) = (load.curvature_y, load.curvature_z);
    }
    // A key without effect would refuse the case.
    let is_spread = first < last && [intensity(first), intensity(last)] != [[0.0; 3]; 2];
    part.projected = load.projected && is_spread;
    if is_spread || part.at.is_some() {
        part.axes = load.axes;
    }
    part
}

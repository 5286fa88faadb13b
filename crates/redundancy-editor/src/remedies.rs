//! The changes that the page asks for, and those that it offers as remedies for warnings.

use crate::Refusal;
use redundancy_model::{
    Analysis, Edit, Id, Link, Load, LoadCase, Model, Report, Slip, WarningKind,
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
    let remedy = |slip| {
        Some(match slip {
            Slip::Close([kept, gone]) => {
                let kind = has(&[CloseNodes])
                    .filter(|warning| warning.nodes.contains(&gone))
                    .map_or(ShortMember, |_| CloseNodes);
                Remedy {
                    kind,
                    label: format!("Join node {gone} to {kept}"),
                    change: Change::of(Edit::join(gone, kept)),
                }
            }
            Slip::OnMember([node, member]) => Remedy {
                kind: NodeOnMember,
                label: format!("Split {member} at node {node}"),
                change: Change::of(Edit::split(member, node)),
            },
            Slip::Twins([first, second]) => {
                let change = Change::of(Edit::remove([&second]));
                Remedy {
                    kind: DuplicateMembers,
                    label: format!("Drop {second}, the duplicate of {first}"),
                    change,
                }
            }
            _ => return None,
        })
    };
    let unused =
        has(&[UnusedNodes]).into_iter().flat_map(|warning| &warning.nodes).take(MOST_OFFERED);
    let unused = unused.map(|node| Remedy {
        kind: UnusedNodes,
        label: format!("Remove node {node}"),
        change: Change::RemoveNode(node.clone()),
    });
    slips.into_iter().flatten().take(MOST_OFFERED).filter_map(remedy).chain(unused).collect()
}

pub(crate) fn parse_edits(edits: &[Value]) -> Result<Vec<Edit>, Refusal> {
    let file = redundancy_io::EditFile::parse("edit", serde_json::to_vec(edits)?);
    Ok(file.map_err(|error| error.message)?.edits().to_vec())
}

impl Change {
    fn of(edit: Edit) -> Self {
        Self::Edits(vec![serde_json::json!(edit)])
    }

    pub fn edits(&self, analysis: &Analysis) -> Result<Vec<Edit>, Refusal> {
        match self {
            Self::Edits(edits) => parse_edits(edits),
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

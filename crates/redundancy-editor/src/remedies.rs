//! The changes that the page asks for, and those that it offers as remedies for warnings.

use crate::refusal::Refusal;
use crate::steel::SteelChange;
use redundancy::model::Slip;
use redundancy::{Analysis, Edit, Id, Model, Report, WarningKind};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// More would fill the page, and the next ones show once these are mended.
const MOST_OFFERED: usize = 50;

/// One step of the history, as the page asks for it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum PageEdit {
    /// As in an edit file.
    Edits(Vec<Value>),
    /// With all that is on it.
    RemoveNode(Id),
    Steel(SteelChange),
}

#[derive(Serialize)]
pub(crate) struct Remedy {
    kind: WarningKind,
    label: String,
    change: PageEdit,
}

pub(crate) fn offered(analysis: &Analysis, report: &Report) -> Vec<Remedy> {
    use WarningKind::*;
    let warning = |kind| report.warnings.iter().find(|warning| warning.kind == kind);
    let mut remedies = Vec::new();
    let mut offer = |kind, label, change| remedies.push(Remedy { kind, label, change });

    let has_slips = [CloseNodes, ShortMember, NodeOnMember, DuplicateMembers]
        .into_iter()
        .any(|kind| warning(kind).is_some());
    let slips = if has_slips { analysis.slips() } else { Vec::new() };
    for slip in slips.into_iter().take(MOST_OFFERED) {
        match slip {
            Slip::Close([kept, gone]) => {
                let is_gap =
                    warning(CloseNodes).is_some_and(|warning| warning.nodes.contains(&gone));
                let kind = if is_gap { CloseNodes } else { ShortMember };
                offer(
                    kind,
                    format!("Join node {gone} to {kept}"),
                    PageEdit::of(Edit::join(gone, kept)),
                );
            }
            Slip::OnMember([node, member]) => {
                let label = format!("Split {member} at node {node}");
                offer(NodeOnMember, label, PageEdit::of(Edit::split(member, node)));
            }
            Slip::Twins([first, second]) => {
                let label = format!("Drop {second}, the duplicate of {first}");
                offer(DuplicateMembers, label, PageEdit::of(Edit::remove([second])));
            }
            _ => {}
        }
    }
    if let Some(unused) = warning(UnusedNodes) {
        for node in unused.nodes.iter().take(MOST_OFFERED) {
            offer(UnusedNodes, format!("Remove node {node}"), PageEdit::RemoveNode(node.clone()));
        }
    }
    remedies
}

pub(crate) fn parse_edits(edits: &[Value]) -> Result<Vec<Edit>, Refusal> {
    Ok(redundancy::edits_from_json(serde_json::to_vec(edits)?)?)
}

impl PageEdit {
    fn of(edit: Edit) -> Self {
        Self::Edits(vec![serde_json::json!(edit)])
    }

    pub(crate) fn edits(&self, analysis: &Analysis) -> Result<Vec<Edit>, Refusal> {
        match self {
            Self::Edits(edits) => parse_edits(edits),
            Self::RemoveNode(node) => Ok(remove_node(&analysis.model(), node)),
            Self::Steel(change) => Ok(vec![change.edit(analysis)?]),
        }
    }
}

/// The edits that remove a node with its loads, links, members and springs.
fn remove_node(model: &Model, node: &Id) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut cases = Vec::new();
    for (name, case) in model.load_cases.iter() {
        let mut unloaded = case.clone();
        unloaded.loads.retain(|load| load.node.as_ref() != Some(node));
        if unloaded != *case {
            cases.push((name.clone(), Some(unloaded)));
        }
    }
    if !cases.is_empty() {
        edits.push(Edit::load(cases));
    }

    let mut links = model.links.clone();
    links.retain(|link| link.node != *node && link.follows != *node);
    if links != model.links {
        // A node's links are only replaced all together, so every node is freed first.
        let freed = model.links.iter().map(|link| link.clone().only([]));
        edits.push(Edit::link(freed.chain(links).collect::<Vec<_>>()));
    }

    let members =
        model.members.iter().filter(|member| member.nodes.contains(node)).map(|member| &member.id);
    let springs =
        model.springs.iter().filter(|spring| spring.nodes.contains(node)).map(|spring| &spring.id);
    edits.push(Edit::remove(members.chain(springs)));
    edits.push(Edit::remove_nodes([node]));
    edits
}

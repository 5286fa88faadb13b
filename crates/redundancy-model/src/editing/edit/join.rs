//! The patch that makes one node of two.

use crate::description::{Error, Id, Link, LoadCase, Result, Scenario};
use crate::editing::patch::{MemberEntry, Patch, Put};
use crate::mechanics::Structure;
use crate::mechanics::joining::Joins;
use crate::mechanics::support::{self, CheckedSupport};

pub(super) fn patch(structure: &Structure, node: &Id, to: &Id) -> Result<Patch> {
    let gone = structure.require_node("/node", "the edit joins node", node)?;
    let kept = structure.require_node("/to", "the edit joins to node", to)?;
    if gone == kept {
        return Err(Error::invalid("/to", format!("node {node:?} cannot be joined to itself")));
    }
    let mut terms = structure.equations.iter().flat_map(|equation| &equation.terms);
    if terms.any(|term| term.node == *gone) {
        let message = format!("an equation names node {gone:?}, so it cannot be joined to another");
        return Err(Error::invalid("/node", message));
    }
    let members = elements(structure, gone, kept);
    require_no_lost_load(structure, &members)?;
    let mut join = Joins::default();
    join.nodes.insert(gone.clone(), kept.clone());

    // Nodes that the tolerance has joined to the one that goes must follow it.
    let aliases = structure.joins.nodes.iter().filter(|(_, target)| *target == gone);
    Ok(Patch {
        members,
        supports: supports(structure, gone, kept)?,
        links: links(structure, &join),
        load_cases: load_cases(structure, &join),
        scenarios: scenarios(structure, &join),
        joins: aliases.map(|(alias, _)| (alias.clone(), Put::Set(kept.clone()))).collect(),
        spare_nodes: vec![(gone.clone(), Put::Remove)],
        ..Patch::default()
    })
}

/// The members and springs at `gone` move to `kept`, or vanish if they end there already.
fn elements(structure: &Structure, gone: &Id, kept: &Id) -> Vec<MemberEntry> {
    let mut entries = Vec::new();
    let mut position = 0;
    for &key in &structure.order {
        let ends = structure.ends(key).map(|node| structure.node_id(node));
        let id = structure.id(key);
        if ends.contains(&gone) && ends.contains(&kept) {
            entries.push((id.clone(), None));
            continue;
        }
        if ends.contains(&gone) {
            let mut element = structure.element(key).clone();
            for node in element.nodes_mut().iter_mut().filter(|node| *node == gone) {
                node.clone_from(kept);
            }
            entries.push((id.clone(), Some((position, element))));
        }
        position += 1;
    }
    entries
}

/// Nobody has asked to remove a member that vanishes, so its loads must not go unseen.
fn require_no_lost_load(structure: &Structure, entries: &[MemberEntry]) -> Result<()> {
    for (id, _) in entries.iter().filter(|(_, entry)| entry.is_none()) {
        for (name, case) in structure.load_cases.iter() {
            if case.loads.iter().any(|load| load.member.as_ref() == Some(id)) {
                let message = format!(
                    "joining the nodes removes member {id:?}, which has a load in case {name:?}: move or remove that load first"
                );
                return Err(Error::invalid("/node", message));
            }
        }
    }
    Ok(())
}

/// The node that is kept is held wherever either was.
fn supports(structure: &Structure, gone: &Id, kept: &Id) -> Result<Vec<(Id, Put<CheckedSupport>)>> {
    let Some(mut held) = structure.supports.get(gone).cloned() else { return Ok(Vec::new()) };
    held.support.node = kept.clone();
    if let Some(own) = structure.supports.get(kept) {
        held = support::merged(own, &held, structure.dimension).ok_or_else(|| {
            let message =
                "both nodes have a support, and the two are turned differently: free one first";
            Error::invalid("/node", message)
        })?;
    }
    Ok(vec![(gone.clone(), Put::Remove), (kept.clone(), Put::Set(held))])
}

/// All links, if any of them changes.
fn links(structure: &Structure, join: &Joins) -> Option<Vec<Link>> {
    let mut links = structure.links.clone();
    for link in &mut links {
        link.node = join.kept(&link.node).clone();
        link.follows = join.kept(&link.follows).clone();
    }
    links.retain(|link| link.node != link.follows);
    (links != structure.links).then_some(links)
}

fn scenarios(structure: &Structure, join: &Joins) -> Vec<(Id, Put<Scenario>)> {
    let mut changed = Vec::new();
    for (name, scenario) in structure.scenarios.iter() {
        let supports: Vec<_> =
            scenario.supports.iter().map(|node| join.kept(node).clone()).collect();
        if supports != scenario.supports {
            changed.push((name.clone(), Put::Set(Scenario { supports, ..scenario.clone() })));
        }
    }
    changed
}

fn load_cases(structure: &Structure, join: &Joins) -> Vec<(Id, Put<LoadCase>)> {
    let mut changed = Vec::new();
    for (name, case) in structure.load_cases.iter() {
        let mut moved = case.clone();
        for node in moved.loads.iter_mut().filter_map(|load| load.node.as_mut()) {
            *node = join.kept(node).clone();
        }
        if moved != *case {
            changed.push((name.clone(), Put::Set(moved)));
        }
    }
    changed
}

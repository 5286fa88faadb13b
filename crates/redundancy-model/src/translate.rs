//! From a patched structure to the smallest change of the engine's rows and columns.

use crate::dofs::{self, Block, Dofs};
use crate::structure::{Link, Patch, Structure};
use crate::{Id, Result};
use redundancy_core::{Change, Engine, Mode};

/// What a patch names.
pub(crate) struct Touched {
    pub members: Vec<Id>,
    pub moved: Vec<Id>,
    supported: Vec<Id>,
}

impl Touched {
    pub fn by(patch: &Patch) -> Self {
        fn names<T>(entries: &[(Id, T)]) -> Vec<Id> {
            entries.iter().map(|entry| entry.0.clone()).collect()
        }
        Self {
            members: names(&patch.members),
            moved: names(&patch.nodes),
            supported: names(&patch.supports),
        }
    }
}

/// A change for the engine, and what is needed to take it back or to see it through.
pub(crate) struct Translation {
    pub change: Change,
    /// Each rebuilt member's key and number of modes.
    pub counts: Vec<(usize, usize)>,
    /// The blocks that were replaced: node, part and former value.
    replaced: Vec<(usize, usize, Block)>,
    nodes_before: usize,
}

pub(crate) fn mark<'a>(
    structure: &Structure,
    nodes: impl IntoIterator<Item = &'a Id>,
) -> Vec<bool> {
    let mut marked = vec![false; structure.nodes.len()];
    nodes
        .into_iter()
        .filter_map(|id| structure.nodes.get_index_of(id))
        .for_each(|node| marked[node] = true);
    marked
}

impl Translation {
    /// `dofs` takes on the change's numbering, until [`Self::commit`] or [`Self::revert`].
    pub fn new(
        structure: &Structure,
        dofs: &mut Dofs,
        engine: &Engine,
        touched: &Touched,
        former: &[(Id, Link)],
    ) -> Result<Self> {
        let mut rebuilt: Vec<_> =
            touched.members.iter().filter_map(|id| structure.key(id)).collect();
        if !touched.moved.is_empty() {
            rebuilt.extend(structure.members_at(&mark(structure, &touched.moved)));
        }
        let mut affected = mark(structure, &touched.supported);
        let links = rebuilt
            .iter()
            .map(|&key| &structure.links[key])
            .chain(former.iter().map(|entry| &entry.1));
        for node in links.flat_map(|link| link.ends).filter(|&node| node < structure.nodes.len()) {
            affected[node] = true;
        }

        // Nodes that an undo removes lose their blocks like any other.
        let nodes_before = dofs.blocks.len();
        let gone = (structure.nodes.len()..nodes_before).map(|node| (node, Default::default()));
        dofs.blocks.resize(nodes_before.max(structure.nodes.len()), Default::default());
        let (mut change, mut replaced, mut next_dof) = (Change::new(), Vec::new(), engine.dofs());
        let mut renumbered = vec![false; dofs.blocks.len()];
        for (node, spans) in dofs::spans(structure, &affected).into_iter().chain(gone) {
            for (part, span) in spans.into_iter().enumerate() {
                let block = &mut dofs.blocks[node][part];
                if !block.span.same_as(&span) {
                    change = change
                        .drop_dofs(block.dofs())
                        .add_dofs(span.basis().iter().map(|_| structure.nodes[node]));
                    replaced.push((
                        node,
                        part,
                        std::mem::replace(block, Block { first: next_dof, span }),
                    ));
                    next_dof += span.rank();
                    renumbered[node] = true;
                }
            }
        }
        if !replaced.is_empty() {
            rebuilt.extend(structure.members_at(&renumbered));
        }

        for (_, link) in former.iter().filter(|(id, _)| structure.key(id).is_none()) {
            change = change.remove(link.modes.clone().unwrap_or_default());
        }
        let mut is_rebuilt = vec![false; structure.links.len()];
        rebuilt.into_iter().for_each(|key| is_rebuilt[key] = true);
        let (mut counts, mut end_of_last) = (Vec::new(), 0);
        for &key in &structure.order {
            let old = structure.links[key].modes.clone().unwrap_or(end_of_last..end_of_last);
            end_of_last = old.end;
            if is_rebuilt[key] {
                let new = dofs.rows(structure, key);
                counts.push((key, new.len()));
                change = differences(change, engine, old, new)?;
            }
        }
        Ok(Self { change, counts, replaced, nodes_before })
    }

    /// Closes the gaps that dropped degrees of freedom leave, as the engine has.
    pub fn commit(&self, structure: &Structure, dofs: &mut Dofs) {
        dofs.blocks.truncate(structure.nodes.len());
        let mut dropped: Vec<_> =
            self.replaced.iter().flat_map(|(_, _, block)| block.dofs()).collect();
        dropped.sort_unstable();
        if !dropped.is_empty() {
            for block in dofs.blocks.iter_mut().flatten() {
                block.first -= dropped.partition_point(|&dof| dof < block.first);
            }
        }
    }

    pub fn revert(&self, dofs: &mut Dofs) {
        self.replaced.iter().for_each(|&(node, part, block)| dofs.blocks[node][part] = block);
        dofs.blocks.truncate(self.nodes_before);
    }
}

/// Adds to `change` what turns the engine's modes `old` into `new`. Equal modes stay, so a bar
/// that becomes a beam only gains its bending modes.
fn differences(
    mut change: Change,
    engine: &Engine,
    old: std::ops::Range<usize>,
    new: Vec<Mode>,
) -> Result<Change> {
    let present = old.clone().map(|mode| engine.mode(mode)).collect::<Result<Vec<_>, _>>()?;
    let mut next = old.start;
    for mode in new {
        match (next..old.end).find(|&at| present[at - old.start] == mode) {
            Some(kept) => {
                change = change.remove(next..kept);
                next = kept + 1;
            }
            None => change = change.insert(next, [mode]),
        }
    }
    Ok(change.remove(next..old.end))
}

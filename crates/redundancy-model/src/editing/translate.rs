//! From a patched structure to the smallest change of the engine's rows and columns.

use super::patch::{Former, Patch};
use crate::description::{Error, Id, Result};
use crate::mechanics::dofs::{Block, Dofs};
use crate::mechanics::{Structure, stiffened};
use redundancy_core::{Change, Engine, Mode};

/// What a patch names.
pub(crate) struct Touched {
    members: Vec<Id>,
    moved: Vec<Id>,
    supported: Vec<Id>,
    /// Sections that existed before, and so may be in use.
    resized: Vec<Id>,
    /// The nodes that were constrained before, if the constraints change.
    formerly_constrained: Option<Vec<usize>>,
}

impl Touched {
    /// `structure` is not patched yet.
    pub(crate) fn by(patch: &Patch, structure: &Structure) -> Self {
        fn names<T>(entries: &[(Id, T)]) -> Vec<Id> {
            entries.iter().map(|entry| entry.0.clone()).collect()
        }
        let mut resized = names(&patch.sections);
        resized.retain(|name| structure.sections.get(name).is_some());
        Self {
            members: names(&patch.members),
            moved: names(&patch.nodes),
            supported: names(&patch.supports),
            resized,
            formerly_constrained: patch
                .changes_constraints(structure)
                .then(|| structure.constraints().nodes.keys().copied().collect()),
        }
    }

    /// The members that the patch has removed.
    pub(crate) fn removed(&self, structure: &Structure) -> Vec<Id> {
        self.members.iter().filter(|id| structure.key(id).is_none()).cloned().collect()
    }

    /// Checks the members that are new, or whose nodes or section are, and returns their keys.
    pub(crate) fn place_members(&self, structure: &mut Structure) -> Result<Vec<usize>> {
        let mut changed = Vec::new();
        let mut counts = [0; 2];
        for id in &self.members {
            let Some(key) = structure.key(id) else { continue };
            let list = usize::from(structure.member(key).is_none());
            let name = ["members", "springs"][list];
            let index = counts[list];
            structure.place(key).map_err(|error| error.within(format_args!("/{name}/{index}")))?;
            counts[list] += 1;
            changed.push(key);
        }
        let mut moved = Vec::new();
        let mut resized = Vec::new();
        if !self.moved.is_empty() {
            moved = structure.members_at(&mark(structure, &self.moved));
        }
        if !self.resized.is_empty() {
            let mut is_resized = vec![false; structure.sections.0.len()];
            let sections =
                self.resized.iter().filter_map(|name| structure.sections.0.get_index_of(name));
            for section in sections {
                is_resized[section] = true;
            }
            let has_one = |&key: &usize| is_resized[structure.section_number(key)];
            resized.extend(structure.members().iter().copied().filter(has_one));
        }
        for (pointer, keys) in [("/nodes", moved), ("/sections", resized)] {
            for key in keys {
                structure.place(key).map_err(|error| Error::invalid(pointer, error.to_string()))?;
                changed.push(key);
            }
        }
        Ok(changed)
    }
}

fn mark(structure: &Structure, nodes: &[Id]) -> Vec<bool> {
    let mut marked = vec![false; structure.nodes.len()];
    for node in nodes.iter().filter_map(|id| structure.nodes.get_index_of(id)) {
        marked[node] = true;
    }
    marked
}

/// A change for the engine, and what is needed to take it back or to see it through.
#[derive(Default)]
pub(crate) struct Translation {
    pub change: Change,
    /// Each rebuilt member's key and number of modes.
    counts: Vec<(usize, usize)>,
    /// The blocks that were replaced: node, part and former value.
    replaced: Vec<(usize, usize, Block)>,
    nodes_before: usize,
}

impl Translation {
    /// Checks the patched structure. `dofs` takes on the change's numbering, until [`Self::commit`]
    /// or [`Self::revert`].
    pub(crate) fn new(
        structure: &mut Structure,
        dofs: &mut Dofs,
        engine: &Engine,
        touched: &Touched,
        former: &Former,
    ) -> Result<Self> {
        let mut rebuilt = touched.place_members(structure)?;
        let mut translation = Self { nodes_before: dofs.blocks.len(), ..Self::default() };
        let affected = affected_nodes(structure, touched, &rebuilt, former);
        let mut renumbered = translation.replace_blocks(structure, dofs, &affected, engine.dofs());
        // Rows that come out as they were cost the engine nothing.
        if mark_constrained(structure, touched, &mut renumbered) || translation.changes_dofs() {
            rebuilt.extend(structure.members_at(&renumbered));
        }
        for (_, placement) in former.iter().filter(|(id, _)| structure.key(id).is_none()) {
            translation.extend(|change| change.remove(placement.modes.clone().unwrap_or_default()));
        }
        translation.replace_modes(structure, dofs, engine, &rebuilt)?;
        Ok(translation)
    }

    pub(crate) fn changes_dofs(&self) -> bool {
        !self.replaced.is_empty()
    }

    fn extend(&mut self, step: impl FnOnce(Change) -> Change) {
        self.change = step(std::mem::take(&mut self.change));
    }

    /// Gives new degrees of freedom to the nodes whose directions have changed, and marks those.
    fn replace_blocks(
        &mut self,
        structure: &Structure,
        dofs: &mut Dofs,
        affected: &[bool],
        mut next_dof: usize,
    ) -> Vec<bool> {
        // Nodes that an undo removes lose their blocks like any other.
        let gone =
            (structure.nodes.len()..self.nodes_before).map(|node| (node, Default::default()));
        dofs.blocks.resize(self.nodes_before.max(structure.nodes.len()), Default::default());
        let mut renumbered = vec![false; dofs.blocks.len()];
        for (node, spans) in stiffened::spans(structure, affected).into_iter().chain(gone) {
            for (part, span) in spans.into_iter().enumerate() {
                let old = dofs.blocks[node][part];
                if old.span.same_as(&span) {
                    continue;
                }
                let positions = span.basis().iter().map(|_| structure.nodes[node]);
                self.extend(|change| change.drop_dofs(old.dofs()).add_dofs(positions));
                self.replaced.push((node, part, old));
                dofs.blocks[node][part] = Block { first: next_dof, span };
                next_dof += span.rank();
                renumbered[node] = true;
            }
        }
        renumbered
    }

    fn replace_modes(
        &mut self,
        structure: &Structure,
        dofs: &Dofs,
        engine: &Engine,
        rebuilt: &[usize],
    ) -> Result<()> {
        let mut is_rebuilt = vec![false; structure.placements.len()];
        for &key in rebuilt.iter() {
            is_rebuilt[key] = true;
        }
        let mut end_of_last = 0;
        for &key in &structure.order {
            let old = structure.placements[key].modes.clone().unwrap_or(end_of_last..end_of_last);
            end_of_last = old.end;
            if is_rebuilt[key] {
                let new = dofs.rows(structure, key);
                self.counts.push((key, new.len()));
                self.change = differences(std::mem::take(&mut self.change), engine, old, new)?;
            }
        }
        Ok(())
    }

    /// Closes the gaps that dropped degrees of freedom and modes leave, as the engine has.
    pub(crate) fn commit(self, structure: &mut Structure, dofs: &mut Dofs) {
        dofs.blocks.truncate(structure.nodes.len());
        let mut dropped: Vec<_> =
            self.replaced.iter().flat_map(|(_, _, block)| block.dofs()).collect();
        dropped.sort_unstable();
        if !dropped.is_empty() {
            for block in dofs.blocks.iter_mut().flatten() {
                block.first -= dropped.partition_point(|&dof| dof < block.first);
            }
        }
        structure.renumber_modes(self.counts);
    }

    pub(crate) fn revert(&self, dofs: &mut Dofs) {
        for &(node, part, block) in self.replaced.iter() {
            dofs.blocks[node][part] = block;
        }
        dofs.blocks.truncate(self.nodes_before);
    }
}

/// The nodes whose degrees of freedom may have changed.
fn affected_nodes(
    structure: &Structure,
    touched: &Touched,
    rebuilt: &[usize],
    former: &Former,
) -> Vec<bool> {
    let mut affected = mark(structure, &touched.supported);
    let old_ends = former.iter().flat_map(|(_, placement)| placement.ends);
    for node in rebuilt.iter().flat_map(|&key| structure.ends(key)).chain(old_ends) {
        if node < affected.len() {
            affected[node] = true;
        }
    }
    mark_constrained(structure, touched, &mut affected);
    affected
}

/// Marks every constrained node if one is marked or the constraints change, and says whether it did.
fn mark_constrained(structure: &Structure, touched: &Touched, marked: &mut [bool]) -> bool {
    let constrained = || structure.constraints().nodes.keys();
    if touched.formerly_constrained.is_none() && !constrained().any(|&node| marked[node]) {
        return false;
    }
    for &node in constrained().chain(touched.formerly_constrained.iter().flatten()) {
        if node < marked.len() {
            marked[node] = true;
        }
    }
    true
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

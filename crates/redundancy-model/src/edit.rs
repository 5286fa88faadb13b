use crate::structure::{Patch, Structure};
use crate::vector::padded;
use crate::{Error, Id, Member, Node, Result, Section, Sections, Support, validate};
use std::collections::{HashMap, HashSet};

/// One change of a structure. It is one update, however many members it names.
///
/// ```
/// use redundancy_faer::Faer;
/// use redundancy_model::{Analysis, Direction::*, Edit, Member, Node, Support, examples};
///
/// let mut analysis = Analysis::new(examples::intro_a(), Faer::default())?;
/// let stay = Edit::add([Member::bar("stay", 3, "anchor", "bar")])
///     .with_nodes([Node::new("anchor", [-1.0, 0.0])])
///     .with_supports([Support::new("anchor", [Ux, Uy])]);
/// analysis.apply(&stay)?;
/// analysis.apply(&Edit::move_nodes([Node::new(4, [1.2, 0.9])]))?;
/// assert_eq!(analysis.report()?.indeterminacy, 2);
/// # Ok::<(), redundancy_model::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Edit {
    operation: Operation,
    sections: Sections,
    nodes: Vec<Node>,
    members: Vec<Member>,
    removed: Vec<Id>,
    supports: Vec<Support>,
    before: Option<Id>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Operation {
    #[default]
    Add,
    Remove,
    Exchange,
    Move,
    Support,
}

impl Edit {
    /// Adds members, at the end unless [`Edit::before`] says otherwise.
    pub fn add(members: impl Into<Vec<Member>>) -> Self {
        Self { members: members.into(), ..Self::default() }
    }

    /// Removes members.
    pub fn remove(ids: impl IntoIterator<Item: Into<Id>>) -> Self {
        let removed = ids.into_iter().map(Into::into).collect();
        Self { operation: Operation::Remove, removed, ..Self::default() }
    }

    /// Replaces the member of each one's id, in its place.
    pub fn exchange(members: impl Into<Vec<Member>>) -> Self {
        Self { operation: Operation::Exchange, ..Self::add(members) }
    }

    /// Replaces the node of each one's id.
    pub fn move_nodes(nodes: impl Into<Vec<Node>>) -> Self {
        Self { operation: Operation::Move, nodes: nodes.into(), ..Self::default() }
    }

    /// Replaces the support of each one's node. One that fixes nothing frees the node.
    pub fn support(supports: impl Into<Vec<Support>>) -> Self {
        Self { operation: Operation::Support, supports: supports.into(), ..Self::default() }
    }

    /// Puts added members before this one.
    pub fn before(self, member: impl Into<Id>) -> Self {
        Self { before: Some(member.into()), ..self }
    }

    /// Also adds these nodes. In a move, it moves them too.
    pub fn with_nodes(mut self, nodes: impl IntoIterator<Item = Node>) -> Self {
        self.nodes.extend(nodes);
        self
    }

    /// Also sets these supports.
    pub fn with_supports(mut self, supports: impl IntoIterator<Item = Support>) -> Self {
        self.supports.extend(supports);
        self
    }

    /// Also defines a section. A name in use may only be given its present values again.
    pub fn with_section(mut self, name: impl Into<Id>, section: Section) -> Self {
        self.sections.insert(name, section);
        self
    }

    /// `add`, `remove`, `exchange`, `move` or `support`.
    pub fn name(&self) -> &'static str {
        ["add", "remove", "exchange", "move", "support"][self.operation as usize]
    }

    /// The members that the edit removes.
    pub fn removed(&self) -> &[Id] {
        &self.removed
    }

    /// The edit as a patch. Its members are checked later, against the patched structure.
    pub(crate) fn to_patch(&self, structure: &Structure) -> Result<Patch> {
        let mut patch = Patch::default();
        for (name, section) in self.sections.iter() {
            validate::section(name, section)?;
            match structure.sections.get(name) {
                None => patch.sections.push((name.clone(), Some(*section))),
                Some(known) if known == section => {}
                Some(_) => {
                    let message = format!(
                        "section {name:?} exists with other values: give the new one a new name"
                    );
                    return Err(Error::invalid("/sections", message));
                }
            }
        }

        let nodes = distinct("nodes", "node", self.nodes.iter().map(|node| &node.id))?;
        for (index, node) in self.nodes.iter().enumerate() {
            let pointer = format!("/nodes/{index}");
            validate::node(node, structure.dimension)
                .map_err(|error| error.within(format_args!("{pointer}")))?;
            match (self.operation == Operation::Move, structure.nodes.contains_key(&node.id)) {
                (true, false) => {
                    return Err(validate::missing(
                        &pointer,
                        "the edit moves node",
                        &node.id,
                        structure.nodes.keys(),
                    ));
                }
                (false, true) => {
                    return Err(Error::invalid(
                        pointer,
                        format!("node {:?} exists already", node.id),
                    ));
                }
                _ => patch.nodes.push((node.id.clone(), Some(padded(&node.at)))),
            }
        }

        distinct(
            "supports",
            "a support of node",
            self.supports.iter().map(|support| &support.node),
        )?;
        for (index, support) in self.supports.iter().enumerate() {
            let axes = structure.check_support(support, index, nodes.contains(&support.node))?;
            let held = (!support.fix.is_empty()).then(|| (support.clone(), axes));
            patch.supports.push((support.node.clone(), held));
        }

        distinct(
            "members",
            "member",
            self.members.iter().map(|member| &member.id).chain(&self.removed),
        )?;
        for (index, id) in self.removed.iter().enumerate() {
            structure.require_key(&format!("/members/{index}"), "the edit removes member", id)?;
            patch.members.push((id.clone(), None));
        }
        let placed = self.members.iter().zip(self.positions(structure)?);
        patch.members.extend(
            placed.map(|(member, position)| (member.id.clone(), Some((position, member.clone())))),
        );
        Ok(patch)
    }

    /// Where each of the edit's members stands afterwards.
    fn positions(&self, structure: &Structure) -> Result<Vec<usize>> {
        let pointer = |index: usize| format!("/members/{index}/id");
        if self.operation == Operation::Exchange {
            let mut index_of = HashMap::new();
            for (index, member) in self.members.iter().enumerate() {
                index_of.insert(
                    structure.require_key(
                        &pointer(index),
                        "the edit exchanges member",
                        &member.id,
                    )?,
                    index,
                );
            }
            let mut named = vec![false; structure.links.len()];
            index_of.keys().for_each(|&key| named[key] = true);
            let mut positions = vec![0; self.members.len()];
            for (position, key) in
                structure.order.iter().enumerate().filter(|&(_, &key)| named[key])
            {
                positions[index_of[key]] = position;
            }
            return Ok(positions);
        }
        if let Some(index) =
            self.members.iter().position(|member| structure.key(&member.id).is_some())
        {
            let message = format!(
                "member {:?} exists already: use `exchange` to replace it",
                self.members[index].id
            );
            return Err(Error::invalid(pointer(index), message));
        }
        let next = self
            .before
            .as_ref()
            .map(|id| structure.require_key("/before", "`before` names member", id));
        let next =
            next.transpose()?.and_then(|next| structure.order.iter().position(|&key| key == next));
        Ok((next.unwrap_or(structure.order.len())..).take(self.members.len()).collect())
    }
}

fn distinct<'a>(
    list: &str,
    what: &str,
    ids: impl Iterator<Item = &'a Id>,
) -> Result<HashSet<&'a Id>> {
    let mut seen = HashSet::new();
    for (index, id) in ids.enumerate() {
        if !seen.insert(id) {
            return Err(Error::invalid(
                format!("/{list}/{index}"),
                format!("{what} {id:?} is given twice"),
            ));
        }
    }
    Ok(seen)
}

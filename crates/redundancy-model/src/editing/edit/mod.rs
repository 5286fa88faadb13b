//! Edits as their authors describe them.

mod elements;
mod join;
mod resolve;
mod scenarios;
mod split;
mod write;

use crate::description::{
    Id, Link, LoadCase, Member, Named, Node, Scenario, Section, Sections, Spring, Support, Units,
};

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
    /// The ids that the operation works on, in the order of its constructor's arguments.
    named: Vec<Id>,
    supports: Vec<Support>,
    springs: Vec<Spring>,
    links: Vec<Link>,
    load_cases: Named<Option<LoadCase>>,
    scenarios: Named<Option<Scenario>>,
    before: Option<Id>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Operation {
    #[default]
    Add,
    Remove,
    RemoveNodes,
    Exchange,
    Move,
    Support,
    Section,
    Scale(f64),
    Link,
    Load,
    Scenario,
    Units(Option<Units>),
    Join,
    Split,
}

impl Edit {
    /// Adds members, at the end unless [`Edit::before`] says otherwise.
    pub fn add(members: impl Into<Vec<Member>>) -> Self {
        Self { members: members.into(), ..Self::default() }
    }

    /// Removes members and springs, with the loads on them.
    pub fn remove(ids: impl IntoIterator<Item: Into<Id>>) -> Self {
        let named = ids.into_iter().map(Into::into).collect();
        Self { operation: Operation::Remove, named, ..Self::default() }
    }

    /// Removes nodes with their supports. No member, spring, link, equation or load may name them.
    pub fn remove_nodes(ids: impl IntoIterator<Item: Into<Id>>) -> Self {
        Self { operation: Operation::RemoveNodes, ..Self::remove(ids) }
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

    /// Gives sections new values, in every member that has them.
    pub fn change_sections(sections: impl IntoIterator<Item = (Id, Section)>) -> Self {
        let sections = Named(sections.into_iter().collect());
        Self { operation: Operation::Section, sections, ..Self::default() }
    }

    /// Makes members `factor` times as stiff. Each gets a section of its own, with its area and all
    /// that goes with it scaled.
    pub fn scale(ids: impl IntoIterator<Item: Into<Id>>, factor: f64) -> Self {
        Self { operation: Operation::Scale(factor), ..Self::remove(ids) }
    }

    /// Replaces the links of each one's node. One without any direction frees the node.
    pub fn link(links: impl Into<Vec<Link>>) -> Self {
        Self { operation: Operation::Link, links: links.into(), ..Self::default() }
    }

    /// Adds or replaces load cases by name, or removes those given as `None`. The engine has no work.
    pub fn load(cases: impl IntoIterator<Item = (Id, Option<LoadCase>)>) -> Self {
        let load_cases = Named(cases.into_iter().collect());
        Self { operation: Operation::Load, load_cases, ..Self::default() }
    }

    /// Adds or replaces scenarios by name, or removes those given as `None`. The engine has no work.
    pub fn scenario(scenarios: impl IntoIterator<Item = (Id, Option<Scenario>)>) -> Self {
        let scenarios = Named(scenarios.into_iter().collect());
        Self { operation: Operation::Scenario, scenarios, ..Self::default() }
    }

    /// Names the model's units, or removes their names. It converts no number that is given, so
    /// only what profiles and grades stand for changes.
    pub fn units(units: Option<Units>) -> Self {
        Self { operation: Operation::Units(units), ..Self::default() }
    }

    /// Makes one node of two. The members, springs, links, supports and loads of `node` move to `to`,
    /// and `node` is removed, as is any member or spring between the two. Such a member must have no load.
    pub fn join(node: impl Into<Id>, to: impl Into<Id>) -> Self {
        Self { operation: Operation::Join, named: vec![node.into(), to.into()], ..Self::default() }
    }

    /// Divides a member and its loads at a node that lies between its ends. The first piece keeps the
    /// member's id, and the second is named `ID/2` and goes last among the members.
    pub fn split(member: impl Into<Id>, node: impl Into<Id>) -> Self {
        let named = vec![member.into(), node.into()];
        Self { operation: Operation::Split, named, ..Self::default() }
    }

    /// Also adds these springs. In an exchange, each replaces the one with its id.
    pub fn with_springs(mut self, springs: impl IntoIterator<Item = Spring>) -> Self {
        self.springs.extend(springs);
        self
    }

    /// Also sets these links, as [`Edit::link`] does.
    pub fn with_links(mut self, links: impl IntoIterator<Item = Link>) -> Self {
        self.links.extend(links);
        self
    }

    /// Puts added members before this member, or added springs before this spring.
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

    /// Also defines a section. A name in use may only be given its present values again, except
    /// in [`Edit::change_sections`]. One that the edit's own members have is listed in the model only
    /// while a member has it.
    pub fn with_section(mut self, name: impl Into<Id>, section: Section) -> Self {
        self.sections.insert(name, section);
        self
    }

    /// Its `op` in an edit file, such as `add` or `remove_nodes`.
    #[doc(hidden)]
    pub fn name(&self) -> &'static str {
        match self.operation {
            Operation::Add => "add",
            Operation::Remove => "remove",
            Operation::RemoveNodes => "remove_nodes",
            Operation::Exchange => "exchange",
            Operation::Move => "move",
            Operation::Support => "support",
            Operation::Section => "section",
            Operation::Scale(_) => "scale",
            Operation::Link => "link",
            Operation::Load => "load",
            Operation::Scenario => "scenario",
            Operation::Units(_) => "units",
            Operation::Join => "join",
            Operation::Split => "split",
        }
    }

    /// The members that the edit removes.
    #[doc(hidden)]
    pub fn removed(&self) -> &[Id] {
        if self.operation == Operation::Remove { &self.named } else { &[] }
    }
}

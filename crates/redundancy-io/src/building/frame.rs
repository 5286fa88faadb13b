//! A model under construction, which remembers the row that each part came from.

use super::{Index, Row, Run};
use crate::{Error, ReadOptions, Result};
use indexmap::{IndexMap, IndexSet};
use redundancy_model::math::{Axes, Vector, padded};
use redundancy_model::wording::some_of;
use redundancy_model::{Id, Model, Node, Spring, Structure, Support, Units};
use std::collections::HashSet;
use std::path::Path;

pub(crate) struct Frame<'a> {
    /// The file's nodes. Those that are added follow them in the model.
    pub nodes: Index<'a, ()>,
    pub runs: Index<'a, Run>,
    pub(super) model: Model,
    /// By node: whether a member or a constraint names it.
    pub(super) is_used: Vec<bool>,
    pub(super) supports: IndexMap<usize, Support>,
    /// Each with its first node.
    pub(super) springs: Vec<(Row<'a>, usize, Spring)>,
    pub(super) member_rows: Vec<Row<'a>>,
    added_nodes: HashSet<String>,
    /// The members whose rigid zones did not fit.
    pub(super) shortened: IndexSet<&'a str>,
}

/// The name, with a number behind it if it is taken.
pub(super) fn unique(name: &str, mut is_new: impl FnMut(&str) -> bool) -> String {
    let mut tried = name.to_owned();
    for count in 2.. {
        if is_new(&tried) {
            break;
        }
        tried = format!("{name} ({count})");
    }
    tried
}

impl<'a> Frame<'a> {
    pub(crate) fn new(
        nodes: Index<'a, ()>,
        positions: Vec<Vector>,
        what_runs: &'static str,
    ) -> Self {
        let mut model = Model::space();
        model.nodes = positions
            .into_iter()
            .enumerate()
            .map(|(node, at)| Node::new(nodes.name(node), at))
            .collect();
        let (supports, springs, member_rows, added_nodes, shortened) = Default::default();
        let is_used = vec![false; nodes.len()];
        let runs = Index::new(what_runs);
        Self { nodes, runs, model, is_used, supports, springs, member_rows, added_nodes, shortened }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.model.nodes.len()
    }

    pub(crate) fn node_id(&self, node: usize) -> &Id {
        &self.model.nodes[node].id
    }

    pub(crate) fn position(&self, node: usize) -> Vector {
        padded(&self.model.nodes[node].at)
    }

    pub(crate) fn is_used(&self, node: usize) -> bool {
        self.is_used[node]
    }

    /// A node that the file does not have.
    pub(crate) fn add_node(&mut self, name: &str, at: Vector) -> usize {
        let name = unique(name, |name| {
            self.nodes.position(name).is_none() && self.added_nodes.insert(name.into())
        });
        self.model.nodes.push(Node::new(name, at));
        self.is_used.push(false);
        self.model.nodes.len() - 1
    }

    pub(crate) fn name_units(&mut self, units: Option<Units>) {
        self.model.units = units;
    }

    pub(crate) fn add_caveat(&mut self, caveat: String) {
        self.model.caveats.push(caveat);
    }

    /// Those of the first member at each node.
    pub(crate) fn axes_at_nodes(&self) -> Vec<Option<Axes>> {
        let mut found = vec![None; self.node_count()];
        for stretch in (0..self.runs.len()).flat_map(|run| &self.runs[run].stretches) {
            for node in stretch.nodes {
                found[node].get_or_insert(stretch.axes);
            }
        }
        found
    }

    /// Checks the model. Where surfaces are `left_out`, so are the nodes that only they had.
    pub(crate) fn finish(
        &mut self,
        path: &Path,
        options: &ReadOptions,
        left_out: Option<String>,
    ) -> Result<Structure> {
        if self.model.members.is_empty() {
            return Err(Error::in_file(path, "the file has no members"));
        }
        self.note_shortened_zones();
        let mut model = std::mem::replace(&mut self.model, Model::space());
        let is_kept = |node: usize| self.is_used[node] || left_out.is_none();
        let supports = std::mem::take(&mut self.supports).into_iter();
        model.supports = supports.filter(|entry| is_kept(entry.0)).map(|entry| entry.1).collect();
        // A spring would make a loose node a mechanism.
        self.springs.retain(|spring| self.is_used[spring.1]);
        let mut ids: HashSet<_> = model.members.iter().map(|member| member.id.clone()).collect();
        for (_, _, spring) in &mut self.springs {
            spring.id = unique(spring.id.as_str(), |name| ids.insert(name.into())).into();
            model.springs.push(spring.clone());
        }
        // Loads still ask for the nodes' names.
        self.model.nodes = std::mem::take(&mut model.nodes);
        let kept: Vec<_> = (0..self.node_count()).filter(|&node| is_kept(node)).collect();
        model.nodes = kept.iter().map(|&node| self.model.nodes[node].clone()).collect();
        model.tolerance = options.tolerance;
        model.frame_only = left_out;
        Structure::new(model).map_err(|error| {
            let node = crate::item_at_fault(&error, "nodes")
                .map(|at| kept[at])
                .filter(|&node| node < self.nodes.len());
            let row = (node.map(|node| self.nodes.row(node)))
                .or(crate::item_at_fault(&error, "members").map(|at| self.member_rows[at]))
                .or(crate::item_at_fault(&error, "springs").map(|at| self.springs[at].0));
            row.map_or_else(|| Error::in_file(path, &error), |row| row.error(&error))
        })
    }

    fn note_shortened_zones(&mut self) {
        if !self.shortened.is_empty() {
            let names = some_of(self.shortened.iter().map(|name| format!("{name:?}")));
            self.add_caveat(format!(
                "rigid zones are cut short, where they reach past a joint or each other: {names}. The \
                 program that wrote the file may treat them differently"
            ));
        }
    }
}

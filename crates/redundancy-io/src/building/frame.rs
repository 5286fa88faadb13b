//! A model under construction, which remembers the row that each part came from.

use super::joints::{directions, stiffnesses};
use super::profile::stiffened;
use super::run::Stretch;
use super::{Fixity, Index, Profile, Restraint, Row, Run};
use crate::{Error, ReadOptions, Result};
use indexmap::IndexMap;
use redundancy_model::internal::{
    Axes, Structure, Vector, add, axes, combine, difference, length, padded, some_of,
};
use redundancy_model::{Id, Kind, Member, Model, Node, Section, Spring, Support};
use std::collections::HashSet;
use std::path::Path;

/// Rigid zones leave at least this share of a piece flexible.
const LEAST_FLEXIBLE: f64 = 0.01;

/// One member of the file, which may run through many nodes.
pub(crate) struct Line<'a> {
    pub row: Row<'a>,
    pub name: &'a str,
    pub kind: Kind,
    pub section: String,
    pub profile: Profile,
    /// On the stiffness in each local direction.
    pub modifiers: [f64; 6],
    /// On the weight.
    pub weight_modifier: f64,
    pub pieces: Vec<Piece>,
    /// At the start and the end, in local axes.
    pub hinges: [Fixity; 2],
    /// The lengths at the start and the end that neither bend nor shear.
    pub rigid_zones: [f64; 2],
}

/// A part of a [`Line`] between two nodes.
pub(crate) struct Piece {
    pub nodes: [usize; 2],
    /// From the nodes to the centroid.
    pub offsets: [Vector; 2],
    pub y_axis: Vector,
}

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
    member_rows: Vec<Row<'a>>,
    added_nodes: HashSet<String>,
}

/// The name, with a number behind it if it is taken.
fn unique(name: &str, mut is_new: impl FnMut(&str) -> bool) -> String {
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
    pub fn new(nodes: Index<'a, ()>, positions: Vec<Vector>, what_runs: &'static str) -> Self {
        let mut model = Model::space();
        model.nodes = positions
            .into_iter()
            .enumerate()
            .map(|(node, at)| Node::new(nodes.name(node), at))
            .collect();
        let (supports, springs, member_rows, added_nodes) = Default::default();
        let (is_used, runs) = (vec![false; nodes.len()], Index::new(what_runs));
        Self { nodes, runs, model, is_used, supports, springs, member_rows, added_nodes }
    }

    pub fn node_count(&self) -> usize {
        self.model.nodes.len()
    }

    pub fn node_id(&self, node: usize) -> &Id {
        &self.model.nodes[node].id
    }

    pub fn position(&self, node: usize) -> Vector {
        padded(&self.model.nodes[node].at)
    }

    pub fn is_used(&self, node: usize) -> bool {
        self.is_used[node]
    }

    /// A node that the file does not have.
    pub fn add_node(&mut self, name: &str, at: Vector) -> usize {
        let name = unique(name, |name| {
            self.nodes.position(name).is_none() && self.added_nodes.insert(name.into())
        });
        self.model.nodes.push(Node::new(name, at));
        self.is_used.push(false);
        self.model.nodes.len() - 1
    }

    pub fn add_caveat(&mut self, caveat: String) {
        self.model.caveats.push(caveat);
    }

    /// Adds a member for each piece, named `B1/1`, `B1/2` and so on if there are several.
    pub fn add_line(&mut self, line: &Line<'a>) -> Result<()> {
        let mut stretches = Vec::with_capacity(line.pieces.len());
        for (index, piece) in line.pieces.iter().enumerate() {
            let id = match line.pieces.len() {
                1 => line.name.into(),
                _ => format!("{}/{}", line.name, index + 1).into(),
            };
            let mut stretch = self.measure(line, index, id)?;
            stretch.start = stretches.last().map_or(0.0, |last: &Stretch| last.start + last.length);
            self.add_piece(line, index, &mut stretch)?;
            piece.nodes.into_iter().for_each(|node| self.is_used[node] = true);
            stretches.push(stretch);
        }
        self.runs.insert(line.row, line.name, Run { stretches })
    }

    fn measure(&self, line: &Line<'a>, index: usize, id: Id) -> Result<Stretch> {
        let Piece { nodes, offsets, y_axis } = line.pieces[index];
        let mut chord = difference(self.position(nodes[1]), self.position(nodes[0]));
        add(&mut chord, 1.0, difference(offsets[1], offsets[0]));
        let axes = axes(chord, Some(y_axis)).ok_or_else(|| {
            line.row.error(format_args!("member {id:?} has no length, or no local y across it"))
        })?;
        let (length, is_end) = (length(chord), [index == 0, index + 1 == line.pieces.len()]);
        let zones = [0, 1].map(|end| if is_end[end] { line.rigid_zones[end] } else { 0.0 });
        let shrink = ((1.0 - LEAST_FLEXIBLE) * length / (zones[0] + zones[1])).min(1.0);
        let zones = zones.map(|zone| shrink * zone);
        Ok(Stretch { id, nodes, offsets, axes, start: 0.0, length, zones, mass: 0.0 })
    }

    fn add_piece(&mut self, line: &Line<'a>, index: usize, stretch: &mut Stretch) -> Result<()> {
        let (twist, name, section) = self.section_of(line, stretch);
        stretch.mass =
            section.density.zip(section.area).map_or(0.0, |(density, area)| density * area);
        let is_end = [index == 0, index + 1 == line.pieces.len()];
        let mut hinges =
            [0, 1].map(|end| if is_end[end] { line.hinges[end] } else { [Restraint::Rigid; 6] });
        if line.modifiers[0] == 0.0 {
            hinges[0][0] = Restraint::Free;
        }
        let is_free = |restraint: Restraint| restraint == Restraint::Free;
        let is_lopsided = |hinge: &Fixity| {
            is_free(hinge[1]) != is_free(hinge[2]) || is_free(hinge[4]) != is_free(hinge[5])
        };
        if twist != 0.0 && line.kind == Kind::Beam && hinges.iter().any(is_lopsided) {
            return Err(line.row.error(format_args!(
                "member {:?} is released about or along only one of y and z, and those are not the \
                 principal axes of its section {:?}. That is not modelled",
                line.name, line.section
            )));
        }
        let [(start, start_arm), (end, end_arm)] =
            [0, 1].map(|end| self.attach(line, stretch, end, &hinges[end]));
        let mut member = Member::bar(&stretch.id, self.node_id(start), self.node_id(end), name)
            .with_releases(
                directions(&hinges[0], Restraint::Free),
                directions(&hinges[1], Restraint::Free),
            )
            .with_offsets(start_arm, end_arm);
        member.kind = line.kind;
        if line.kind == Kind::Beam {
            member = member.with_y_axis(combine(&stretch.axes[1..], &[twist.cos(), twist.sin()]));
        }
        self.model.members.push(member);
        self.member_rows.push(line.row);
        Ok(())
    }

    /// The turn of its principal axes, and its section under the name that it has in the model.
    fn section_of(&mut self, line: &Line<'a>, stretch: &Stretch) -> (f64, Id, Section) {
        let (twist, mut plain) = line.profile.section();
        // A utilisation that leaves out bending would pass for safe.
        if line.kind == Kind::Beam && plain.modulus_y.and(plain.modulus_z).is_none() {
            plain.strength = None;
        }
        let mut factors = line.modifiers;
        // A member without axial stiffness is released instead.
        factors[0] = if factors[0] == 0.0 { 1.0 } else { factors[0] };
        // Rigid zones still stretch and twist, so the part between them is made that much softer.
        let flexible = 1.0 - (stretch.zones[0] + stretch.zones[1]) / stretch.length;
        (factors[0], factors[3]) = (flexible * factors[0], flexible * factors[3]);
        let mut section = stiffened(plain, factors);
        section.density = section.density.map(|density| line.weight_modifier * density);
        let sections = &mut self.model.sections;
        let fits = |name: &str| sections.get(&name.into()).is_none_or(|known| *known == section);
        let name = if section == plain {
            unique(&line.section, fits)
        } else {
            unique(&format!("{} of {}", line.section, stretch.id), fits)
        };
        sections.insert(&name, section);
        (twist, name.into(), section)
    }

    /// The node and the arm of one end. A flexible hinge is a spring to a node of its own.
    fn attach(
        &mut self,
        line: &Line<'a>,
        stretch: &Stretch,
        end: usize,
        hinge: &Fixity,
    ) -> (usize, Vector) {
        let (node, mut arm) = (stretch.nodes[end], stretch.offsets[end]);
        add(&mut arm, [1.0, -1.0][end] * stretch.zones[end], stretch.axes[0]);
        // What is free is released in the member, and a bar passes nothing on but its force.
        let fixity: Fixity = std::array::from_fn(|at| match hinge[at] {
            Restraint::Flexible(_) if at == 0 || line.kind == Kind::Beam => hinge[at],
            _ => Restraint::Rigid,
        });
        if stiffnesses(&fixity).is_empty() {
            return (node, arm);
        }
        let (name, mut at) =
            (format!("{}/{}", line.name, ["start", "end"][end]), self.position(node));
        add(&mut at, 1.0, arm);
        let own = self.add_node(&name, at);
        self.connect(line.row, &name, [node, own], stretch.axes, &fixity);
        (own, [0.0; 3])
    }

    /// Those of the first member at each node.
    pub fn axes_at_nodes(&self) -> Vec<Option<Axes>> {
        let mut found = vec![None; self.node_count()];
        for stretch in (0..self.runs.len()).flat_map(|run| &self.runs[run].stretches) {
            for node in stretch.nodes {
                found[node].get_or_insert(stretch.axes);
            }
        }
        found
    }

    /// Checks the model. Where surfaces are `left_out`, so are the nodes that only they had.
    pub fn finish(
        &mut self,
        path: &Path,
        options: &ReadOptions,
        left_out: Option<String>,
    ) -> Result<Structure> {
        if self.model.members.is_empty() {
            return Err(Error::in_file(path, "the file has no members"));
        }
        self.note_divided_members();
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
        (model.tolerance, model.frame_only) = (options.tolerance, left_out);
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

    fn note_divided_members(&mut self) {
        let divided: Vec<_> =
            (0..self.runs.len()).filter(|&run| self.runs[run].stretches.len() > 1).collect();
        if !divided.is_empty() {
            let names = some_of(divided.iter().map(|&run| format!("{:?}", self.runs.name(run))));
            self.add_caveat(format!(
                "members are divided at the nodes along them: {names}. Each piece counts as a member, and \
                 is lost alone. To lose a whole one, remove all of its pieces in one edit"
            ));
        }
    }
}

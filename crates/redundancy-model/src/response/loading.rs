//! A load case, resolved to nodes and members.

use super::diagram::{Diagram, MemberLoads, at_start};
use crate::error::some_of;
use crate::load::check;
use crate::precision::Precision;
use crate::structure::Structure;
use crate::vector::{self, Axes, GLOBAL, Six, Vector, padded};
use crate::{Direction, Error, Id, Load, LoadAxes, Movement, Result, Warning, WarningKind};

/// A force below this share of the largest load is rounding, wherever it acts.
const ROUNDING: f64 = 1e-9;
/// A support may be moved across what it holds by this share, which allows for rounded axes.
const ASKEW: f64 = 1e-3;

pub(crate) struct Loading {
    pub name: Id,
    /// By node: its loads, and those that members pass on as their diagrams say.
    pub forces: Vec<Six>,
    /// By node: how moved supports move it while every degree of freedom is at rest.
    pub moved: Vec<Six>,
    /// By position, for the bars and beams.
    pub diagrams: Vec<Option<Diagram>>,
    /// By mode: the deformation at which it has no force.
    pub pre_deformations: Vec<f64>,
    /// The largest single force, or moment over `lever`.
    pub size: f64,
    pub lever: f64,
    pub warnings: Vec<Warning>,
}

impl Structure {
    /// Those of the load's member, or of its node's support.
    pub(crate) fn axes_of_load(&self, load: &Load) -> Axes {
        let of_member = load.member.as_ref().and_then(|id| self.key(id)).map(|key| self.axes(key));
        let of_support =
            || load.node.as_ref().and_then(|id| self.supports.get(id)).map(|held| held.1);
        of_member.or_else(of_support).unwrap_or(GLOBAL)
    }

    /// The same load, with its forces and its support's movement in global axes.
    pub(crate) fn in_global_axes(&self, load: &Load) -> Load {
        let axes = self.axes_of_load(load);
        let turned = |six: Six| six.map(|vector| vector::combine(&axes, &vector));
        let mut global = load.clone().in_axes(LoadAxes::Global);
        if load.axes != Some(LoadAxes::Global) {
            let [shift, turn] = turned(load.movement());
            global = global.moved(shift, turn);
        }
        if load.axes == Some(LoadAxes::Local) {
            let ([force, moment], [first, last]) =
                (turned(load.action()), turned(load.intensities()));
            global = global.force(force).moment(moment).varying(load.extent(), first, last);
        }
        global
    }
}

impl Loading {
    pub fn new(structure: &Structure, name: &Id) -> Result<Self> {
        let (nodes, lever) = (structure.nodes.len(), Precision::of(structure).typical_length);
        let mut loading = Self {
            name: name.clone(),
            forces: vec![Six::default(); nodes],
            moved: vec![Six::default(); nodes],
            diagrams: Vec::new(),
            pre_deformations: vec![
                0.0;
                structure.order.last().map_or(0, |&key| structure.modes(key).end)
            ],
            size: 0.0,
            lever,
            warnings: Vec::new(),
        };
        let (mut on_members, mut gravity) = (vec![None; structure.placements.len()], None);
        for (part, case, factor) in check::expanded(&structure.load_cases, name)? {
            if let Some(reason) = &case.refused {
                let lead = if part == name {
                    String::new()
                } else {
                    format!("it combines case {part:?}, and ")
                };
                return Err(loading.error(format_args!("{lead}{}", Id::from(reason).on_one_line())));
            }
            if let Some(acceleration) = &case.gravity {
                vector::add(gravity.get_or_insert_default(), factor, padded(acceleration));
            }
            for load in &case.loads {
                match load.member.as_ref().map(|id| structure.key(id)) {
                    None => loading.add_to_node(structure, load, factor)?,
                    Some(Some(key)) => add_to_member(
                        structure,
                        key,
                        load,
                        factor,
                        on_members[key].get_or_insert_default(),
                    ),
                    Some(None) => {}
                }
            }
        }
        if let Some(gravity) = gravity.filter(|&gravity| gravity != [0.0; 3]) {
            loading.add_weights(structure, gravity, &mut on_members);
        }
        for &key in structure.members() {
            let diagram =
                on_members[key].take().map(|loads| loading.pass_on(structure, key, loads));
            loading.diagrams.push(diagram.transpose()?);
        }
        loading.follow_supports(structure)?;
        Ok(loading)
    }

    pub fn error(&self, cause: std::fmt::Arguments<'_>) -> Error {
        let message = format!("load case {:?} cannot be solved: {cause}", self.name);
        Error::invalid(check::pointer(&self.name), message)
    }

    /// A force and a moment as one force.
    pub fn size_of(&self, [force, moment]: Six) -> f64 {
        vector::length(force).max(vector::length(moment) / self.lever)
    }

    fn add_force(&mut self, node: usize, factor: f64, action: Six) {
        (0..2).for_each(|part| vector::add(&mut self.forces[node][part], factor, action[part]));
        self.size = self.size.max(factor.abs() * self.size_of(action));
    }

    fn add_to_node(&mut self, structure: &Structure, load: &Load, factor: f64) -> Result<()> {
        let id = load.node.as_ref().expect("the load has been checked");
        let (node, load) = (
            structure.nodes.get_index_of(id).expect("the node exists"),
            structure.in_global_axes(load),
        );
        self.add_force(node, factor, load.action());
        for (part, movement) in
            load.movement().into_iter().enumerate().filter(|part| part.1 != [0.0; 3])
        {
            let free = structure.unsupported(node)[part];
            if vector::length(free.inside(movement)) > ASKEW * vector::length(movement) {
                let movement = moving(structure, node, part, free.inside(movement));
                return Err(self
                    .error(format_args!("{movement} in it, but no support holds that direction")));
            }
            vector::add(&mut self.moved[node][part], factor, free.outside(movement));
        }
        Ok(())
    }

    fn add_weights(
        &mut self,
        structure: &Structure,
        gravity: Vector,
        on_members: &mut [Option<MemberLoads>],
    ) {
        let mut weightless = Vec::new();
        for &key in structure.members() {
            let section = structure.section(key);
            let Some(density) = section.density else {
                weightless.push(structure.id(key));
                continue;
            };
            let weight = vector::times(density * section.area.unwrap_or(0.0), gravity);
            let weight = vector::in_axes(&structure.axes(key), weight);
            on_members[key].get_or_insert_default().add_line([0.0, 1.0], [weight; 2]);
        }
        if !weightless.is_empty() {
            let list = some_of(weightless.iter().map(|id| format!("{id:?}")));
            let message = format!(
                "members have no weight under gravity, since their sections have no density: {list}"
            );
            self.warnings
                .push(Warning::new(WarningKind::MissingProperty, message).in_members(weightless));
        }
    }

    /// Passes a member's loads on to its nodes and its modes.
    fn pass_on(
        &mut self,
        structure: &Structure,
        key: usize,
        mut loads: MemberLoads,
    ) -> Result<Diagram> {
        let member = structure.member(key).expect("springs have no loads");
        let (axes, length, slack) =
            (structure.axes(key), structure.length(key), structure.slack(key));
        let diagram = Diagram::new(&mut loads, member, length, slack.max(ROUNDING)).map_err(|direction| {
            let (id, name) = (&member.id, Direction::NAMES[direction as usize]);
            self.error(format_args!("member {id:?} cannot pass its load on, since neither end holds its local {name}"))
        })?;
        for (index, mode) in structure.modes(key).zip(structure.local_modes(key)) {
            self.pre_deformations[index] =
                diagram.deformation(at_start(&mode, &axes), &loads, structure.section(key), length);
        }
        let attachment = structure.attachment(key);
        for (node, action) in
            attachment.ends.into_iter().zip(attachment.at_nodes(diagram.global_ends(&axes)))
        {
            self.add_force(node, -1.0, action);
        }
        Ok(diagram)
    }

    /// Moves the nodes that follow moved supports, and strains the modes by all that moves.
    fn follow_supports(&mut self, structure: &Structure) -> Result<()> {
        if self.moved.iter().all(|motion| *motion == Six::default()) {
            return Ok(());
        }
        if let Some(terms) = structure.ties().broken_condition(&self.moved) {
            let nodes =
                some_of(terms.iter().map(|term| format!("{:?}", structure.node_id(term.node))));
            return Err(
                self.error(format_args!("it moves rigidly linked supports apart, at node {nodes}"))
            );
        }
        structure.ties().spread(&mut self.moved);
        for &key in &structure.order {
            let attachment = structure.attachment(key);
            let motions = attachment.at_ends(attachment.ends.map(|node| self.moved[node]));
            if motions == [Six::default(); 2] {
                continue;
            }
            for (index, mode) in structure.modes(key).zip(structure.local_modes(key)) {
                let (actions, motions) = (mode.actions().concat(), motions.concat());
                let work = actions
                    .into_iter()
                    .zip(motions)
                    .map(|(action, motion)| vector::dot(action, motion));
                self.pre_deformations[index] -= work.sum::<f64>();
            }
        }
        Ok(())
    }

    /// The forces as they arrive at the directions that follow no other.
    pub fn gathered(&self, structure: &Structure) -> Vec<Six> {
        let mut forces = self.forces.clone();
        structure.ties().gather(&mut forces);
        forces
    }

    /// Where the part of the forces that `pick` gives for a node is largest, if it is anywhere more
    /// than the share `slack` of that node's load.
    pub fn largest_force<P: Fn(usize, Vector) -> Vector>(
        &self,
        structure: &Structure,
        slack: f64,
        pick: impl Fn(usize) -> P,
    ) -> Option<Movement> {
        let (mut largest, mut found) = (ROUNDING * self.size, None);
        for (node, action) in self.gathered(structure).into_iter().enumerate() {
            if action == Six::default() {
                continue;
            }
            let pick = pick(node);
            for (part, lever) in [1.0, self.lever].into_iter().enumerate() {
                let picked = pick(part, action[part]);
                let size = vector::length(picked) / lever;
                if size > largest.max(slack * self.size_of(action)) {
                    (largest, found) = (size, Some(moving(structure, node, part, picked)));
                }
            }
        }
        found
    }
}

impl Diagram {
    pub(crate) fn global_ends(&self, axes: &Axes) -> [Six; 2] {
        self.ends.map(|action| action.map(|vector| vector::combine(axes, &vector)))
    }
}

pub(super) fn moving(structure: &Structure, node: usize, part: usize, along: Vector) -> Movement {
    let direction = vector::unit(along).unwrap_or(GLOBAL[0]);
    Movement { node: structure.node_id(node).clone(), rotation: part == 1, direction }
}

fn add_to_member(
    structure: &Structure,
    key: usize,
    load: &Load,
    factor: f64,
    loads: &mut MemberLoads,
) {
    let axes = if load.axes == Some(LoadAxes::Local) { GLOBAL } else { structure.axes(key) };
    let local = |six: Six| six.map(|vector| vector::times(factor, vector::in_axes(&axes, vector)));
    if let Some(at) = load.at {
        loads.add_point(at, local(load.action()));
    }
    if load.intensities() != Six::default() {
        loads.add_line(load.extent(), local(load.intensities()));
    }
    loads.elongation += factor * load.elongation;
    vector::add(&mut loads.curvature, factor, [0.0, load.curvature_y, load.curvature_z]);
}

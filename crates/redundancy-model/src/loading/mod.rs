//! A load case, resolved to nodes and members.

pub mod diagram;
mod end_zones;
mod ground;

use self::diagram::{Diagram, MemberLoads, at_start};
use crate::description::{
    Acts, Direction, Error, Id, Kind, Load, LoadAxes, LoadCase, Movement, Result, Warning,
    WarningKind,
};
use crate::math::vector::{self, Axes, GLOBAL, Six, Vector, padded};
use crate::mechanics::precision::Precision;
use crate::mechanics::{Structure, load_check};
use crate::wording::some_of;
use indexmap::IndexMap;
use std::collections::HashSet;

/// A force below this share of the largest load is rounding, wherever it acts.
pub const ROUNDING: f64 = 1e-9;

/// By node, the movement of the ground in global axes.
pub(super) type Ground = IndexMap<usize, Six>;

/// Forces and moments in global axes, each with the number of its node.
pub type NodeLoads = Vec<(usize, Six)>;

/// What to do with a movement that neither a support nor a spring passes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unheld {
    Refuse,
    /// After a loss, since the lost spring may have been the one.
    Drop,
}

pub struct Loading {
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
    gravity: Vector,
    /// Whether it has no load at all.
    pub is_empty: bool,
    /// The positions of the members whose weight it lacks, because their sections have no density.
    pub weightless: Vec<usize>,
    pub warnings: Vec<Warning>,
}

impl Structure {
    fn is_cable(&self, key: usize) -> bool {
        self.member(key).is_some_and(|member| member.acts == Some(Acts::Tension))
    }

    /// By position, the members that may bend: the beams, and the bars that some load case loads along their length.
    pub fn bent_members(&self) -> Vec<bool> {
        let cases = || self.load_cases.iter().map(|(_, case)| case);
        let has_gravity = cases().any(|case| case.gravity.is_some());
        let loaded: HashSet<_> = (cases().flat_map(|case| &case.loads))
            .filter(|load| load.bends_a_bar())
            .filter_map(|load| load.member.as_ref())
            .collect();
        let is_bent = |&key: &usize| {
            let has_weight = has_gravity && self.section(key).density > Some(0.0);
            self.member(key).is_some_and(|member| member.kind == Kind::Beam)
                || (has_weight && !self.is_cable(key))
                || loaded.contains(self.id(key))
        };
        self.members().iter().map(is_bent).collect()
    }

    /// Those of the load's member, or of its node's support.
    pub(crate) fn axes_of_load(&self, load: &Load) -> Axes {
        let of_member = load.member.as_ref().and_then(|id| self.key(id)).map(|key| self.axes(key));
        let of_support =
            || load.node.as_ref().and_then(|id| self.supports.get(id)).map(|held| held.axes);
        of_member.or_else(of_support).unwrap_or(GLOBAL)
    }

    /// The same load, with its forces and its support's movement in global axes.
    pub fn in_global_axes(&self, load: &Load) -> Load {
        let axes = self.axes_of_load(load);
        let turned = |six: Six| six.map(|vector| vector::combine(&axes, &vector));
        let mut global = load.clone().in_axes(LoadAxes::Global);
        if load.axes != Some(LoadAxes::Global) {
            let [shift, turn] = turned(load.movement());
            global = global.moved(shift, turn);
        }
        if load.axes == Some(LoadAxes::Local) {
            let [force, moment] = turned(load.action());
            let [first, last] = turned(load.intensities());
            global = global.force(force).moment(moment).with_intensities(first, last);
        }
        global
    }
}

impl Loading {
    pub fn new(structure: &Structure, name: &Id) -> Result<Self> {
        Self::resolve(structure, name, Unheld::Refuse)
    }

    /// For a structure that has lost a member or a spring.
    pub fn after_loss(structure: &Structure, name: &Id) -> Result<Self> {
        Self::resolve(structure, name, Unheld::Drop)
    }

    fn resolve(structure: &Structure, name: &Id, unheld: Unheld) -> Result<Self> {
        let nodes = structure.nodes.len();
        let modes = structure.order.last().map_or(0, |&key| structure.modes(key).end);
        let mut loading = Self {
            name: name.clone(),
            forces: vec![Six::default(); nodes],
            moved: vec![Six::default(); nodes],
            diagrams: Vec::new(),
            pre_deformations: vec![0.0; modes],
            size: 0.0,
            lever: Precision::of(structure).typical_length,
            gravity: [0.0; 3],
            is_empty: true,
            weightless: Vec::new(),
            warnings: Vec::new(),
        };
        let mut sums =
            Sums { on_members: vec![None; structure.placements.len()], ..Sums::default() };
        for (part, case, factor) in load_check::expanded(&structure.load_cases, name)? {
            if let Some(reason) = refusal(structure, case) {
                let lead = if part == name {
                    String::new()
                } else {
                    format!("it combines case {part:?}, and ")
                };
                return Err(loading.error(format_args!("{lead}{reason}")));
            }
            loading.add_case(structure, case, factor, &mut sums);
            loading.is_empty &= factor == 0.0 || (case.loads.is_empty() && case.gravity.is_none());
        }
        if loading.is_empty {
            let message = format!("load case {name:?} has no loads, so it overloads nothing");
            loading.warnings.push(Warning::new(WarningKind::EmptyCase, message));
        }
        let is_loaded: Vec<_> = (sums.on_members.iter())
            .map(|loads| loads.as_ref().is_some_and(MemberLoads::has_forces))
            .collect();
        loading.gravity = sums.gravity;
        if sums.gravity != [0.0; 3] {
            loading.add_weights(structure, &mut sums.on_members);
        }
        for &key in structure.members() {
            let loads = sums.on_members[key].take();
            let mut diagram =
                loads.map(|loads| loading.pass_on(structure, key, loads)).transpose()?;
            if !is_loaded[key] && structure.is_cable(key) {
                diagram.iter_mut().for_each(Diagram::let_sag);
            }
            loading.diagrams.push(diagram);
        }
        loading.move_ground(structure, &sums.ground, unheld)?;
        Ok(loading)
    }

    fn add_case(&mut self, structure: &Structure, case: &LoadCase, factor: f64, sums: &mut Sums) {
        if let Some(acceleration) = &case.gravity {
            vector::add(&mut sums.gravity, factor, padded(acceleration));
        }
        for load in &case.loads {
            match &load.member {
                None => self.add_to_node(structure, load, factor, &mut sums.ground),
                // The loads of a removed member stay in the case, without effect.
                Some(id) => {
                    if let Some(key) = structure.key(id) {
                        sums.add_to_member(structure, key, load, factor);
                    }
                }
            }
        }
    }

    pub fn error(&self, cause: std::fmt::Arguments<'_>) -> Error {
        let message = format!("load case {:?} cannot be solved: {cause}", self.name);
        Error::invalid(load_check::pointer(&self.name), message)
    }

    /// A force and a moment as one force.
    pub fn size_of(&self, [force, moment]: Six) -> f64 {
        vector::length(force).max(vector::length(moment) / self.lever)
    }

    pub fn add_force(&mut self, node: usize, factor: f64, action: Six) {
        for (part, vector) in action.into_iter().enumerate() {
            vector::add(&mut self.forces[node][part], factor, vector);
        }
        self.size = self.size.max(factor.abs() * self.size_of(action));
    }

    fn add_to_node(
        &mut self,
        structure: &Structure,
        load: &Load,
        factor: f64,
        ground: &mut Ground,
    ) {
        let id = load.node.as_ref().expect("the load has been checked");
        let node = structure.nodes.get_index_of(id).expect("the node exists");
        let load = structure.in_global_axes(load);
        self.add_force(node, factor, load.action());
        if load.movement() != Six::default() {
            for (sum, part) in ground.entry(node).or_default().iter_mut().zip(load.movement()) {
                vector::add(sum, factor, part);
            }
        }
    }

    /// Adds a member's weight to its loads, and says whether its section has a density for that.
    fn add_weight(
        &self,
        structure: &Structure,
        key: usize,
        loads: &mut Option<MemberLoads>,
    ) -> bool {
        let section = structure.section(key);
        let Some(density) = section.density else { return false };
        let weight = vector::times(density * section.area.unwrap_or(0.0), self.gravity);
        if weight != [0.0; 3] {
            let is_bounded = structure.member(key).is_some_and(|member| member.weightless_offsets);
            let extent = [0.0, 1.0].map(|end| is_bounded.then_some(end));
            let local = vector::in_axes(&structure.axes(key), weight);
            loads.get_or_insert_default().add_line(extent, [local; 2]);
        }
        true
    }

    /// The diagram of a member's weight alone, if it has any and can carry that.
    pub fn weight_diagram(&self, structure: &Structure, key: usize) -> Option<Diagram> {
        let mut loads = None;
        self.add_weight(structure, key, &mut loads);
        Diagram::new(loads?, structure, key).ok()
    }

    fn add_weights(&mut self, structure: &Structure, on_members: &mut [Option<MemberLoads>]) {
        for (position, &key) in structure.members().iter().enumerate() {
            if !self.add_weight(structure, key, &mut on_members[key]) {
                self.weightless.push(position);
            }
        }
        self.warnings.extend(structure.suspect_gravity(&self.name, self.gravity));
        let weightless: Vec<_> =
            self.weightless.iter().map(|&at| structure.id(structure.order[at])).collect();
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
        loads: MemberLoads,
    ) -> Result<Diagram> {
        let axes = structure.axes(key);
        let length = structure.length(key);
        let diagram = Diagram::new(loads, structure, key).map_err(|direction| {
            let id = structure.id(key);
            let name = Direction::NAMES[direction as usize];
            self.error(format_args!(
                "member {id:?} cannot pass its load on, since neither end holds its local {name}"
            ))
        })?;
        for (index, mode) in structure.modes(key).zip(structure.local_modes(key)) {
            self.pre_deformations[index] =
                diagram.deformation(at_start(&mode, &axes), structure.section(key), length);
        }
        for (node, action) in diagram.held_by_nodes(structure, key) {
            self.add_force(node, -1.0, action);
        }
        Ok(diagram)
    }

    /// The forces as they arrive at the directions that follow no other.
    pub fn gathered(&self, structure: &Structure) -> Vec<Six> {
        let mut forces = self.forces.clone();
        structure.constraints().gather(&mut forces);
        forces
    }

    /// The node, the part and the vector, wherever what `pick` gives of a node's load is more than the
    /// share `slack` of it. The largest comes first.
    pub fn picked_forces<P: Fn(usize, Vector) -> Vector>(
        &self,
        structure: &Structure,
        slack: f64,
        pick: impl Fn(usize) -> P,
    ) -> Vec<(usize, usize, Vector)> {
        let size = |part: usize, force| vector::length(force) / [1.0, self.lever][part];
        let mut found = Vec::new();
        for (node, action) in self.gathered(structure).into_iter().enumerate() {
            if action == Six::default() {
                continue;
            }
            let pick = pick(node);
            for (part, force) in action.into_iter().enumerate() {
                let picked = pick(part, force);
                if size(part, picked) > (ROUNDING * self.size).max(slack * self.size_of(action)) {
                    found.push((node, part, picked));
                }
            }
        }
        found.sort_by(|a, b| size(b.1, b.2).total_cmp(&size(a.1, a.2)));
        found
    }
}

impl Diagram {
    /// What each of the member's nodes exerts to hold its loads.
    pub fn held_by_nodes(&self, structure: &Structure, key: usize) -> [(usize, Six); 2] {
        self.on_nodes(self.ends, structure, key)
    }

    /// The same without the member's releases, which go with it when it is lost.
    pub fn held_by_lever_rule(&self, structure: &Structure, key: usize) -> [(usize, Six); 2] {
        self.on_nodes(self.ends_by_lever_rule(structure.length(key)), structure, key)
    }

    pub fn global_ends(&self, axes: &Axes) -> [Six; 2] {
        in_global_axes(self.ends, axes)
    }

    fn on_nodes(&self, ends: [Six; 2], structure: &Structure, key: usize) -> [(usize, Six); 2] {
        let attachment = structure.attachment(key);
        let mut actions = attachment.at_nodes(in_global_axes(ends, &structure.axes(key)));
        let zones = self.zones.iter().flat_map(|zone| zone.held_by_node());
        for (sum, zone) in actions.as_flattened_mut().iter_mut().zip(zones) {
            vector::add(sum, 1.0, zone);
        }
        [0, 1].map(|end| (attachment.ends[end], actions[end]))
    }
}

fn in_global_axes(ends: [Six; 2], axes: &Axes) -> [Six; 2] {
    ends.map(|action| action.map(|vector| vector::combine(axes, &vector)))
}

pub fn moving(structure: &Structure, node: usize, part: usize, along: Vector) -> Movement {
    let direction = vector::unit(along).unwrap_or(GLOBAL[0]);
    Movement { node: structure.node_id(node).clone(), rotation: part == 1, direction }
}

/// Why a case's own loads cannot be solved for.
fn refusal(structure: &Structure, case: &LoadCase) -> Option<String> {
    if let Some(reason) = &case.refused {
        return Some(Id::from(reason).on_one_line());
    }
    case.loads.iter().find_map(|load| {
        let (kind, id) = match (&load.node, &load.member) {
            (Some(id), _) => ("node", id),
            (None, id) => ("member", id.as_ref().filter(|id| structure.key(id).is_some())?),
        };
        let key = load_check::idle_key(structure, load)?;
        Some(format!("a load on {kind} {id:?} has {key}"))
    })
}

/// What the parts of a combination add up to, before it is passed on to the nodes and the modes.
#[derive(Default)]
struct Sums {
    gravity: Vector,
    /// By key.
    on_members: Vec<Option<MemberLoads>>,
    ground: Ground,
}

impl Sums {
    fn add_to_member(&mut self, structure: &Structure, key: usize, load: &Load, factor: f64) {
        let loads = self.on_members[key].get_or_insert_default();
        let axes = if load.axes == Some(LoadAxes::Local) { GLOBAL } else { structure.axes(key) };
        let local =
            |six: Six| six.map(|vector| vector::times(factor, vector::in_axes(&axes, vector)));
        if let Some(at) = load.at {
            loads.add_point(at, local(load.action()));
        }
        let mut intensities = load.intensities();
        if load.projected {
            intensities = intensities.map(|intensity| along_member(intensity, axes[0]));
        }
        if intensities != Six::default() {
            loads.add_line([load.from, load.to], local(intensities));
        }
        loads.elongation += factor * load.elongation;
        loads.add_curvature(load.extent(), vector::times(factor, load.curvature()));
    }
}

/// A projected load as one for each unit of the length of a member with this axis.
fn along_member(projected: Vector, [x, y, z]: Vector) -> Vector {
    let seen = [y.hypot(z), x.hypot(z), x.hypot(y)];
    [0, 1, 2].map(|axis| projected[axis] * seen[axis])
}

//! The losses that a request asks for: single members, whole members and scenarios.

use super::options::LossOptions;
use super::results::LossKind;
use crate::description::{Id, Result};
use crate::mechanics::Structure;
use crate::mechanics::damage::Damage;
use crate::mechanics::runs::Runs;
use crate::mechanics::validate::missing;
use indexmap::IndexSet;
use std::collections::{HashMap, HashSet};

/// One loss to follow.
#[derive(Clone)]
pub(super) struct Planned {
    pub id: Id,
    pub kind: LossKind,
    pub damage: Damage,
    /// The physical member or the run that it is a piece of.
    pub piece_of: Option<Id>,
    /// A load case in place of the request's.
    pub load: Option<Id>,
    /// Whether it stands for itself in the verdict. A piece does so only if it was asked for by name.
    pub is_whole: bool,
}

impl Planned {
    fn new(id: impl Into<Id>, kind: LossKind, damage: Damage) -> Self {
        Self { id: id.into(), kind, damage, piece_of: None, load: None, is_whole: true }
    }
}

/// The physical members, and then the runs of beams that are part of none.
pub(crate) fn whole_members(structure: &Structure, runs: &Runs<'_>) -> Vec<(Id, LossKind, Damage)> {
    let mut wholes = Vec::new();
    for (name, pieces) in structure.physical_members() {
        wholes.push((name.clone(), LossKind::PhysicalMember, Damage::of_elements(pieces)));
    }
    let is_piece = |&position: &usize| {
        structure.member(structure.order[position]).is_some_and(|member| member.piece_of.is_some())
    };
    for run in
        runs.chains.iter().flat_map(|chain| chain.split(is_piece)).filter(|run| run.len() > 1)
    {
        let damage = Damage::of_elements(run.iter().copied());
        wholes.push((
            joined(damage.keys(structure).map(|key| structure.id(key))),
            LossKind::Run,
            damage,
        ));
    }
    wholes
}

fn joined<'a>(ids: impl Iterator<Item = &'a Id>) -> Id {
    ids.map(Id::as_str).collect::<Vec<_>>().join("+").into()
}

/// How many members and springs a plan does not lose.
pub(super) struct LeftOut {
    pub pieces: usize,
    /// Here the pieces of a whole member count as one.
    pub wholes: usize,
}

pub(super) struct Planner<'a> {
    structure: &'a Structure,
    runs: &'a Runs<'a>,
    /// By key.
    positions: Vec<usize>,
    wholes: Vec<Planned>,
    whole_named: HashMap<Id, usize>,
    /// By position, the whole member that it is a piece of.
    whole_of: HashMap<usize, usize>,
}

impl<'a> Planner<'a> {
    pub fn new(structure: &'a Structure, runs: &'a Runs<'a>) -> Self {
        let mut positions = vec![0; structure.placements.len()];
        for (position, &key) in structure.order.iter().enumerate() {
            positions[key] = position;
        }
        let mut planner = Self {
            structure,
            runs,
            positions,
            wholes: Vec::new(),
            whole_named: HashMap::new(),
            whole_of: HashMap::new(),
        };
        for (index, (id, kind, damage)) in whole_members(structure, runs).into_iter().enumerate() {
            planner.whole_of.extend(damage.lost.iter().map(|&position| (position, index)));
            planner.whole_named.insert(id.clone(), index);
            planner.wholes.push(Planned::new(id, kind, damage));
        }
        planner
    }

    /// The single members come first.
    pub fn plan(&self, options: &LossOptions) -> Result<Vec<Planned>> {
        let mut planned = match &options.members {
            None => self.everything()?,
            Some(ids) => self.named(ids)?,
        };
        for ids in &options.together {
            planned.push(Planned::new(
                joined(ids.iter()),
                LossKind::Together,
                self.damage_of(ids, &[])?,
            ));
        }
        if options.each_node {
            planned.extend((0..self.structure.nodes.len()).filter_map(|node| self.joint(node)));
        }
        if options.each_support {
            planned.extend((0..self.structure.nodes.len()).filter_map(|node| self.support(node)));
        }
        Ok(planned)
    }

    pub fn left_out(&self, plan: &[Planned]) -> LeftOut {
        let mut is_lost = vec![false; self.structure.order.len()];
        for planned in plan {
            if matches!(planned.kind, LossKind::Member | LossKind::PhysicalMember | LossKind::Run) {
                planned.damage.lost.iter().for_each(|&position| is_lost[position] = true);
            }
        }
        let left = || (0..is_lost.len()).filter(|&position| !is_lost[position]);
        let undivided = left().filter(|position| !self.whole_of.contains_key(position)).count();
        let divided: HashSet<_> =
            left().filter_map(|position| self.whole_of.get(&position)).collect();
        LeftOut { pieces: left().count(), wholes: undivided + divided.len() }
    }

    fn everything(&self) -> Result<Vec<Planned>> {
        let mut planned: Vec<_> =
            (0..self.structure.order.len()).map(|position| self.single(position)).collect();
        for one in &mut planned {
            one.is_whole = one.piece_of.is_none();
        }
        planned.extend(self.wholes.iter().cloned());
        planned.extend(self.scenarios()?);
        Ok(planned)
    }

    /// A name that several things have stands for each of them.
    fn named(&self, ids: &[Id]) -> Result<Vec<Planned>> {
        let scenarios = self.scenarios()?;
        let mut singles = Vec::new();
        let mut others = Vec::new();
        for id in ids.iter().collect::<IndexSet<_>>() {
            let count = singles.len() + others.len();
            singles.extend(self.structure.key(id).map(|key| self.single(self.positions[key])));
            others.extend(self.whole_named.get(id).map(|&index| self.wholes[index].clone()));
            others.extend(scenarios.iter().filter(|scenario| scenario.id == *id).cloned());
            if singles.len() + others.len() == count {
                return Err(self.unknown(id, &scenarios));
            }
        }
        singles.extend(others);
        Ok(singles)
    }

    fn unknown(&self, id: &Id, scenarios: &[Planned]) -> crate::description::Error {
        let members = self.structure.order.iter().map(|&key| self.structure.id(key));
        missing(
            "",
            "the request names member",
            id,
            members.chain(self.wholes.iter().chain(scenarios).map(|one| &one.id)),
        )
    }

    fn single(&self, position: usize) -> Planned {
        let id = self.structure.id(self.structure.order[position]);
        let piece_of = self.whole_of.get(&position).map(|&index| self.wholes[index].id.clone());
        Planned { piece_of, ..Planned::new(id, LossKind::Member, Damage::of_elements([position])) }
    }

    /// The damage of losing these members or whole members, and the supports of these nodes.
    pub fn damage_of(&self, members: &[Id], supports: &[Id]) -> Result<Damage> {
        let mut lost = Vec::new();
        for id in members {
            match (self.structure.key(id), self.whole_named.get(id)) {
                (Some(key), _) => lost.push(self.positions[key]),
                (None, Some(&index)) => lost.extend(&self.wholes[index].damage.lost),
                (None, None) => return Err(self.unknown(id, &[])),
            }
        }
        let freed = supports.iter().map(|id| self.node(id)).collect::<Result<IndexSet<_>>>()?;
        Ok(Damage { freed: freed.into_iter().collect(), ..Damage::of_elements(lost) })
    }

    pub fn node(&self, id: &Id) -> Result<usize> {
        let id = self.structure.require_node("", "the request names node", id)?;
        Ok(self.structure.nodes.get_index_of(id).expect("the node exists"))
    }

    fn scenarios(&self) -> Result<Vec<Planned>> {
        let mut planned = Vec::new();
        for (name, scenario) in self.structure.current_scenarios().iter() {
            let damage = self.damage_of(&scenario.members, &scenario.supports)?;
            planned.push(Planned {
                load: scenario.load.clone(),
                ..Planned::new(name, LossKind::Named, damage)
            });
        }
        Ok(planned)
    }

    /// A node inside a run is no joint, and a joint takes whole runs with it, so that no stub is left.
    fn joint(&self, node: usize) -> Option<Planned> {
        let intact = Damage::default();
        let attached = self.runs.incidence.at(node);
        if attached.is_empty() || self.runs.joined_at(node, &intact).is_some() {
            return None;
        }
        let lost = attached.iter().flat_map(|&position| self.runs.through(position, &intact));
        let damage = Damage { joint: Some(node), ..Damage::of_elements(lost) };
        Some(Planned::new(format!("node {}", self.structure.node_id(node)), LossKind::Node, damage))
    }

    fn support(&self, node: usize) -> Option<Planned> {
        let is_in_use =
            !self.runs.incidence.at(node).is_empty() || self.structure.constraints().contains(node);
        if !(is_in_use && Damage::default().leaves_support(self.structure, node)) {
            return None;
        }
        let damage = Damage { freed: vec![node], ..Damage::default() };
        Some(Planned::new(
            format!("support {}", self.structure.node_id(node)),
            LossKind::Support,
            damage,
        ))
    }
}

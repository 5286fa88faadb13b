//! The losses that a request asks for: single members, whole members and scenarios.

use super::options::LossOptions;
use super::results::LossKind;
use indexmap::{IndexMap, IndexSet};
use redundancy_model::mechanics::Structure;
use redundancy_model::mechanics::damage::Damage;
use redundancy_model::mechanics::runs::Runs;
use redundancy_model::mechanics::validate::missing;
use redundancy_model::mechanics::wholes::{Whole, joined, unique, wholes};
use redundancy_model::{Error, Id, Result};
use std::collections::{HashMap, HashSet};
use wildmatch::WildMatch;

/// What one loss takes away, and its name in the results.
#[derive(Clone)]
pub(super) struct Loss {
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

impl Loss {
    fn new(id: impl Into<Id>, kind: LossKind, damage: Damage) -> Self {
        Self { id: id.into(), kind, damage, piece_of: None, load: None, is_whole: true }
    }

    pub(crate) fn members(&self, structure: &Structure) -> Vec<Id> {
        self.damage.keys(structure).map(|key| structure.id(key).clone()).collect()
    }

    /// Both losses at once.
    pub(crate) fn and(&self, other: &Self) -> Result<Self> {
        let id = joined([&self.id, &other.id].into_iter());
        let [first, second] = [&self.damage, &other.damage];
        if first.joint.zip(second.joint).is_some_and(|joints| joints.0 != joints.1) {
            return Err(Error::invalid(
                "",
                format!("{id:?} would lose two joints, and one is the most"),
            ));
        }
        let freed: IndexSet<_> = first.freed.iter().chain(&second.freed).copied().collect();
        let damage = Damage {
            freed: freed.into_iter().collect(),
            joint: first.joint.or(second.joint),
            ..Damage::of_elements(first.lost.iter().chain(&second.lost).copied())
        };
        Ok(Self::new(id, LossKind::Together, damage))
    }
}

/// Renames each loss from this one on whose name another loss has. The same loss may come twice.
fn rename_from(first: usize, plan: &mut [Loss]) {
    let mut indices: HashMap<_, _> =
        plan[..first].iter().map(|one| one.id.clone()).zip(0..).collect();
    for index in first..plan.len() {
        let Loss { id, kind, damage, .. } = &plan[index];
        let differs = |&other: &usize| plan[other].damage != *damage || plan[other].load.is_some();
        let id = unique(id, kind, |id| indices.get(id).is_some_and(differs));
        indices.insert(id.clone(), index);
        plan[index].id = id;
    }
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
    wholes: Vec<Loss>,
    /// By the name in the model, and by that in the results.
    wholes_named: HashMap<Id, Vec<usize>>,
    /// By position, the whole member that it is a piece of.
    whole_of: HashMap<usize, usize>,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(structure: &'a Structure, runs: &'a Runs<'a>) -> Self {
        let mut positions = vec![0; structure.placements.len()];
        for (position, &key) in structure.order.iter().enumerate() {
            positions[key] = position;
        }
        let mut planner = Self {
            structure,
            runs,
            positions,
            wholes: Vec::new(),
            wholes_named: HashMap::new(),
            whole_of: HashMap::new(),
        };
        for (index, whole) in wholes(structure, runs).into_iter().enumerate() {
            let Whole { given, id, is_run, damage } = whole;
            planner.whole_of.extend(damage.lost.iter().map(|&position| (position, index)));
            if id != given {
                planner.wholes_named.entry(given).or_default().push(index);
            }
            planner.wholes_named.insert(id.clone(), vec![index]);
            let kind = if is_run { LossKind::Run } else { LossKind::PhysicalMember };
            planner.wholes.push(Loss::new(id, kind, damage));
        }
        planner
    }

    fn is_member_or_whole(&self, id: &Id) -> bool {
        self.structure.key(id).is_some() || self.wholes_named.contains_key(id)
    }

    fn wholes_named(&self, name: &Id) -> impl Iterator<Item = &Loss> {
        self.wholes_named.get(name).into_iter().flatten().map(|&index| &self.wholes[index])
    }

    /// The single members come first.
    pub(crate) fn plan(&self, options: &LossOptions) -> Result<Vec<Loss>> {
        let mut planned = match &options.members {
            None => self.everything()?,
            Some(ids) => self.named(ids)?,
        };
        let of_model = planned.len();
        for ids in &options.together {
            planned.push(Loss::new(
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
        rename_from(of_model, &mut planned);
        Ok(planned)
    }

    /// The loss that has this name in the results of a request, or else in the model.
    pub(crate) fn find(&self, name: Id, options: &LossOptions) -> Result<Loss> {
        match self.plan(options)?.into_iter().find(|loss| loss.id == name) {
            Some(loss) => Ok(loss),
            None => Ok(self.named(&[name])?.remove(0)),
        }
    }

    /// Of a single member's loss, the number of pieces in its whole.
    pub(crate) fn pieces_beside(&self, loss: &Loss) -> usize {
        self.whole_of
            .get(&loss.damage.lost[0])
            .map_or(1, |&whole| self.wholes[whole].damage.lost.len())
    }

    pub(crate) fn left_out(&self, plan: &[Loss]) -> LeftOut {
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

    fn everything(&self) -> Result<Vec<Loss>> {
        let mut planned: Vec<_> =
            (0..self.structure.order.len()).map(|position| self.single(position)).collect();
        for one in &mut planned {
            one.is_whole = one.piece_of.is_none();
        }
        planned.extend(self.wholes.iter().cloned());
        planned.extend(self.scenarios()?.into_values());
        Ok(planned)
    }

    /// A name that several things have stands for each of them.
    fn named(&self, ids: &[Id]) -> Result<Vec<Loss>> {
        let scenarios = self.scenarios()?;
        let mut singles = Vec::new();
        let mut others = Vec::new();
        for id in ids {
            let count = singles.len() + others.len();
            singles.extend(self.structure.key(id).map(|key| self.single(self.positions[key])));
            others.extend(self.wholes_named(id).cloned());
            let named = scenarios.iter().filter(|(name, one)| *name == id || one.id == *id);
            others.extend(named.map(|(_, scenario)| scenario.clone()));
            if singles.len() + others.len() == count && id.as_str().contains(['*', '?']) {
                for loss in self.matching(&WildMatch::new(id.as_str()))? {
                    if loss.kind == LossKind::Member { &mut singles } else { &mut others }
                        .push(loss);
                }
            }
            if singles.len() + others.len() == count {
                return Err(self.unknown(id, scenarios.values()));
            }
        }
        singles.extend(others);
        let mut seen = HashSet::new();
        singles.retain(|one| seen.insert(one.id.clone()));
        Ok(singles)
    }

    /// The whole members and the scenarios that a pattern names. A piece stands for its whole member.
    fn matching(&self, pattern: &WildMatch) -> Result<Vec<Loss>> {
        let matches = |id: &Id| pattern.matches(id.as_str());
        let by_piece = |loss: &Loss| {
            loss.kind != LossKind::Named && loss.members(self.structure).iter().any(matches)
        };
        let mut all = self.everything()?;
        all.retain(|loss| loss.is_whole && (matches(&loss.id) || by_piece(loss)));
        Ok(all)
    }

    fn unknown<'b>(&'b self, id: &Id, scenarios: impl IntoIterator<Item = &'b Loss>) -> Error {
        let members = self.structure.order.iter().map(|&key| self.structure.id(key));
        missing(
            "",
            "the request names member",
            id,
            members.chain(self.wholes.iter().chain(scenarios).map(|one| &one.id)),
        )
    }

    fn single(&self, position: usize) -> Loss {
        let id = self.structure.id(self.structure.order[position]);
        let piece_of = self.whole_of.get(&position).map(|&index| self.wholes[index].id.clone());
        Loss { piece_of, ..Loss::new(id, LossKind::Member, Damage::of_elements([position])) }
    }

    /// The damage of losing all members and whole members of these names, and the supports of these nodes.
    fn damage_of(&self, names: &[Id], supports: &[Id]) -> Result<Damage> {
        let mut lost = Vec::new();
        for name in names {
            if !self.is_member_or_whole(name) {
                return Err(self.unknown(name, []));
            }
            lost.extend(self.structure.key(name).map(|key| self.positions[key]));
            lost.extend(self.wholes_named(name).flat_map(|whole| &whole.damage.lost));
        }
        let freed = supports.iter().map(|id| self.node(id)).collect::<Result<IndexSet<_>>>()?;
        Ok(Damage { freed: freed.into_iter().collect(), ..Damage::of_elements(lost) })
    }

    fn node(&self, id: &Id) -> Result<usize> {
        let id = self.structure.require_node("", "the request names node", id)?;
        Ok(self.structure.nodes.get_index_of(id).expect("the node exists"))
    }

    /// By the name in the model.
    fn scenarios(&self) -> Result<IndexMap<Id, Loss>> {
        let mut planned = IndexMap::new();
        let mut taken = HashSet::new();
        for (name, scenario) in self.structure.current_scenarios().iter() {
            let damage = self.damage_of(&scenario.members, &scenario.supports)?;
            let is_taken = |id: &Id| self.is_member_or_whole(id) || taken.contains(id);
            let id = unique(name, "scenario", is_taken);
            taken.insert(id.clone());
            let load = scenario.load.clone();
            planned.insert(name.clone(), Loss { load, ..Loss::new(id, LossKind::Named, damage) });
        }
        Ok(planned)
    }

    /// A node inside a run is no joint, and a joint takes whole runs with it, so that no stub is left.
    fn joint(&self, node: usize) -> Option<Loss> {
        let intact = Damage::default();
        let attached = self.runs.incidence.at(node);
        if attached.is_empty() || self.runs.joined_at(node, &intact).is_some() {
            return None;
        }
        let lost = attached.iter().flat_map(|&position| self.runs.through(position, &intact));
        let damage = Damage { joint: Some(node), ..Damage::of_elements(lost) };
        Some(Loss::new(format!("node {}", self.structure.node_id(node)), LossKind::Node, damage))
    }

    fn support(&self, node: usize) -> Option<Loss> {
        let is_in_use =
            !self.runs.incidence.at(node).is_empty() || self.structure.constraints().contains(node);
        if !(is_in_use && Damage::default().leaves_support(self.structure, node)) {
            return None;
        }
        let damage = Damage { freed: vec![node], ..Damage::default() };
        Some(Loss::new(
            format!("support {}", self.structure.node_id(node)),
            LossKind::Support,
            damage,
        ))
    }
}

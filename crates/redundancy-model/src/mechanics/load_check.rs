//! Checks of loads, and the order in which combinations resolve.

use super::structure::Structure;
use super::validate::{self, LARGEST};
use crate::description::named::in_pointer;
use crate::description::{Error, Id, Load, LoadAxes, LoadCase, Named, Result};
use crate::math::vector::{self, Six};
use crate::wording::some_of;
use std::collections::HashMap;

const ONLY_ON_NODES: [&str; 6] = crate::description::Direction::NAMES;
const ANYWHERE: [&str; 6] = ["fx", "fy", "fz", "mx", "my", "mz"];
const ONLY_IN_SPACE: [&str; 9] =
    ["fz", "mx", "my", "qz", "qz_end", "curvature_y", "uz", "rx", "ry"];

impl Structure {
    pub(super) fn check_loads(&mut self) -> Result<()> {
        for case in self.load_cases.0.values_mut() {
            self.joins.reconnect_loads(case);
        }
        for (name, case) in self.load_cases.iter() {
            self::case(self, name, case)?;
        }
        resolution_order(&self.load_cases, 0..self.load_cases.0.len()).map(drop)
    }

    /// Sets the load cases of another program's file. One that is wrong is refused, and no more.
    pub fn import_load_cases(&mut self, mut cases: Named<LoadCase>) {
        for (name, case) in &mut cases.0 {
            self.joins.reconnect_loads(case);
            if let Err(error) = self::case(self, name, case) {
                *case = LoadCase::refused(error.to_string());
            }
        }
        while let Some((name, error)) = first_unresolved(&cases) {
            cases.insert(name, LoadCase::refused(error.to_string()));
        }
        self.load_cases = cases;
    }
}

pub(crate) fn pointer(name: &Id) -> String {
    format!("/load_cases/{}", in_pointer(name))
}

/// All but the names of the cases that it combines.
pub(crate) fn case(structure: &Structure, name: &Id, case: &LoadCase) -> Result<()> {
    let owner = format_args!("load case {name:?}");
    let checked = || {
        validate::optional_vector(owner, "gravity", &case.gravity, structure.dimension)?;
        for (index, one) in case.loads.iter().enumerate() {
            load(structure, owner, one)
                .map_err(|error| error.within(format_args!("/loads/{index}")))?;
        }
        match case.factors.iter().find(|(_, factor)| !(-LARGEST..=LARGEST).contains(*factor)) {
            Some((other, factor)) => Err(Error::invalid(
                format!("/factors/{}", in_pointer(other)),
                format!("{owner} has the factor {factor:?}, which is not within ±{LARGEST:e}"),
            )),
            None => Ok(()),
        }
    };
    checked().map_err(|error| error.within(format_args!("{}", pointer(name))))
}

fn no_such_member(structure: &Structure, owner: std::fmt::Arguments<'_>, id: &Id) -> Error {
    let lead = format!("{owner} names member");
    if let Some(pieces) = structure.physical_members().get(id) {
        let ids = pieces.iter().map(|&position| structure.id(structure.order[position]));
        let ids = some_of(ids.map(|id| format!("{id:?}")));
        let message = format!("{lead} {id:?}, which is divided. Load its pieces {ids}");
        return Error::invalid("/member", message);
    }
    let known = structure.order.iter().map(|&key| structure.id(key));
    validate::missing("/member", &lead, id, known)
}

fn load(structure: &Structure, owner: std::fmt::Arguments<'_>, load: &Load) -> Result<()> {
    let refuse = |key: &str, why: &str| {
        Err(Error::invalid(format!("/{key}"), format!("{owner} has a load {why}")))
    };
    match (&load.node, &load.member) {
        (Some(node), None) if !structure.nodes.contains_key(node) => {
            let lead = format!("{owner} names node");
            return Err(validate::missing("/node", &lead, node, structure.nodes.keys()));
        }
        (Some(_), None) => {}
        (None, Some(member)) => {
            let Some(key) = structure.key(member) else {
                return Err(no_such_member(structure, owner, member));
            };
            if structure.member(key).is_none() {
                return refuse("member", &format!("on the spring {member:?}: load its node"));
            }
        }
        _ => return refuse("node", "that must name either a `node` or a `member`"),
    }
    for (key, value) in load.numbers() {
        let fault = if !(-LARGEST..=LARGEST).contains(&value) {
            "which is not a number within ±1e30"
        } else if structure.dimension == 2 && ONLY_IN_SPACE.contains(&key) {
            "which does not lie in the plane of the model"
        } else if ANYWHERE.contains(&key) {
            if load.node.is_some() || load.at.is_some() {
                continue;
            }
            "which on a member needs `at`, the share of its length. A uniform load is qx, qy or qz"
        } else if ONLY_ON_NODES.contains(&key) != load.node.is_some() {
            if load.node.is_some() { "which needs a member" } else { "which needs a node" }
        } else if matches!(key, "at" | "from" | "to") && !(0.0..=1.0).contains(&value) {
            "but that is a share of the member's length, from 0 to 1"
        } else {
            continue;
        };
        return refuse(key, &format!("with {key} = {value:?}, {fault}"));
    }
    if load.projected && (load.node.is_some() || load.axes == Some(LoadAxes::Local)) {
        return refuse("projected", "with `projected`, which needs a member and global axes");
    }
    let [from, to] = load.extent();
    if from >= to {
        return refuse("to", &format!("from {from} to {to}, which must end after it starts"));
    }
    if load.at.is_some() && load.action() == [[0.0; 3]; 2] && load.intensities() != [[0.0; 3]; 2] {
        return refuse("at", "with `at` and a force for each unit of length: use `from` and `to`");
    }
    Ok(())
}

/// What is wrong with a load that has a key without any effect. Stored models may have such loads and
/// must open, so this refuses their case only when it is solved.
pub(crate) fn idle_key(structure: &Structure, load: &Load) -> Option<&'static str> {
    let is_concentrated = load.action() != Six::default();
    let is_spread = load.intensities() != Six::default();
    let is_curved = load.curvature() != [0.0; 3];
    let is_strained = is_curved || load.elongation != 0.0;
    if !(is_concentrated || is_spread || is_strained || load.movement() != Six::default()) {
        return None;
    }
    if load.at.is_some() && !is_concentrated {
        return Some("`at`, but no force or moment to put there");
    }
    if load.extent() != [0.0, 1.0] && !(is_spread || is_curved) {
        return Some("`from` or `to`, which apply only to qx, qy, qz and the curvatures");
    }
    if load.projected && !is_spread {
        return Some("`projected`, which applies only to qx, qy and qz");
    }
    match (load.axes, &load.node) {
        (Some(LoadAxes::Local), Some(node)) if !structure.supports.contains_key(node) => {
            Some("local `axes`, which a node has only through its support")
        }
        (Some(LoadAxes::Global), None) if !(is_concentrated || is_spread) => {
            let global = vector::combine(&structure.axes_of_load(load), &load.curvature());
            let turn = vector::length(vector::difference(global, load.curvature()));
            (turn > 1e-6 * vector::length(global))
                .then_some("global `axes`, but a curvature is about the member's local ones")
        }
        _ => None,
    }
}

/// The cases that `roots` draw on, by position, each after all that it combines.
/// Fails on a cycle, and on a name that does not exist.
pub(crate) fn resolution_order(
    cases: &Named<LoadCase>,
    roots: impl Iterator<Item = usize>,
) -> Result<Vec<usize>> {
    let mut order = Vec::new();
    let mut is_done = HashMap::new();
    for root in roots {
        // Each open case with its next factor. A stack of its own allows any depth.
        let mut open = vec![(root, 0)];
        while let Some((at, next)) = open.pop() {
            let (name, case) = cases.0.get_index(at).expect("the case exists");
            if *is_done.entry(at).or_insert(false) {
                continue;
            }
            let Some((other, _)) = case.factors.0.get_index(next) else {
                is_done.insert(at, true);
                order.push(at);
                continue;
            };
            let place = || format!("{}/factors/{}", pointer(name), in_pointer(other));
            let found = cases.0.get_index_of(other).ok_or_else(|| {
                let lead = format!("load case {name:?} combines the case");
                validate::missing(&place(), &lead, other, cases.0.keys())
            })?;
            open.push((at, next + 1));
            if is_done.get(&found) == Some(&false) {
                let cycle = open.iter().map(|step| step.0).skip_while(|&step| step != found);
                let names: Vec<_> =
                    cycle.map(|step| format!("{:?}", cases.0.keys()[step])).collect();
                let names = crate::wording::some_of(names.into_iter());
                let message = format!("load cases combine each other in a cycle: {names}");
                return Err(Error::invalid(place(), message));
            }
            open.push((found, 0));
        }
    }
    Ok(order)
}

/// A case that closes a cycle or combines one that does not exist.
pub(crate) fn first_unresolved(cases: &Named<LoadCase>) -> Option<(Id, Error)> {
    let error = resolution_order(cases, 0..cases.0.len()).err()?;
    let Error::Invalid { pointer: place, .. } = &error else { return None };
    let name = cases.0.keys().find(|name| place.starts_with(&format!("{}/", pointer(name))))?;
    Some((name.clone(), error))
}

/// The case of this name and all that it combines, each with its whole factor.
pub(crate) fn expanded<'a>(
    cases: &'a Named<LoadCase>,
    name: &Id,
) -> Result<Vec<(&'a Id, &'a LoadCase, f64)>> {
    let root = cases.0.get_index_of(name).ok_or_else(|| {
        let names = crate::wording::some_of(cases.0.keys().map(|name| format!("{name:?}")));
        let known = if cases.is_empty() { "none" } else { &names };
        let is_list =
            name.as_str().split(',').all(|part| cases.0.contains_key(&Id::from(part.trim())));
        let advice =
            if is_list { ". Name each case by itself, not in a list with commas" } else { "" };
        Error::invalid("", format!("there is no load case {name:?}: the model has {known}{advice}"))
    })?;
    let mut factors = HashMap::from([(name, 1.0)]);
    let mut found = Vec::new();
    for at in resolution_order(cases, [root].into_iter())?.into_iter().rev() {
        let (name, case) = cases.0.get_index(at).expect("the case exists");
        let factor = factors[name];
        for (other, times) in case.factors.iter() {
            *factors.entry(other).or_default() += factor * times;
        }
        if factor != 0.0 {
            found.push((name, case, factor));
        }
    }
    Ok(found)
}

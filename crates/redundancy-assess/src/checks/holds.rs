//! What holds a member at a node, and how far it is free to buckle from there.
//!
//! A hold against flexural buckling counts however soft it is, since the buckling factor then shows that.
//! Nothing shows a soft hold against twisting, so that has to prove itself here.

use super::lengths::TWIST;
use super::links::Tied;
use redundancy_model::Kind;
use redundancy_model::math::vector::{self, Six, Vector};
use redundancy_model::mechanics::Structure;
use redundancy_model::mechanics::damage::Damage;
use redundancy_model::mechanics::incidence::Incidence;
use redundancy_model::mechanics::runs::KINK;
use std::cell::RefCell;
use std::collections::HashMap;
use std::f64::consts::PI;

/// Up to this kink, which is 45°, a beam twists and leaves its plane together with the next.
const BEND: f64 = 0.765;
/// Something holds in a direction if at least this share of its force or moment lies along that.
const SHARE: f64 = 0.3;
/// Holds that are closer than so many radii of gyration act together, and so need be no stiffer.
const CLOSE: f64 = 20.0;
/// Ties that connect more nodes than this are taken to be anchored.
const MOST_TIED: usize = 200;

/// A structure, as the search for holds sees it.
pub(super) struct Search<'a> {
    pub structure: &'a Structure,
    pub incidence: &'a Incidence,
    pub roots: &'a [Option<usize>],
    pub damage: &'a Damage,
    pub links: &'a HashMap<usize, Tied>,
    /// Collects what `Holds` keeps under this name.
    pub tied: &'a RefCell<HashMap<usize, Vec<usize>>>,
}

fn is_along(action: Vector, direction: Vector) -> bool {
    vector::dot(action, direction).abs() > SHARE * vector::length(action)
}

impl Search<'_> {
    fn key(&self, position: usize) -> usize {
        self.structure.order[position]
    }

    pub(super) fn is_beam(&self, position: usize) -> bool {
        self.structure.member(self.key(position)).is_some_and(|member| member.kind == Kind::Beam)
    }

    pub(super) fn other_end(&self, position: usize, node: usize) -> usize {
        let [start, end] = self.structure.ends(self.key(position));
        if start == node { end } else { start }
    }

    pub(super) fn left_at(&self, node: usize) -> impl Iterator<Item = usize> {
        self.incidence.at(node).iter().copied().filter(|&position| !self.damage.loses(position))
    }

    /// The elements at a node, without those that stick out from it, and without the one that it was reached by.
    fn ways_on(&self, node: usize, last: Option<usize>) -> impl Iterator<Item = usize> {
        self.left_at(node).filter(move |&at| self.roots[at] != Some(node) && Some(at) != last)
    }

    fn is_anchored(&self, node: usize) -> bool {
        self.damage.leaves_support(self.structure, node)
            || self.structure.constraints().contains(node)
            || self.left_at(node).any(|position| self.other_end(position, node) == node)
    }

    /// The element that alone connects a node to the rest, if there is one that is not known to stick out.
    pub(super) fn only_way_on(&self, node: usize, last: Option<usize>) -> Option<usize> {
        let mut ways = self.ways_on(node, last);
        let only = ways.next()?;
        let is_known = self.is_intact() && self.roots[only].is_some();
        if ways.next().is_some() || self.is_anchored(node) || is_known { None } else { Some(only) }
    }

    fn is_intact(&self) -> bool {
        self.damage.lost.is_empty() && self.damage.freed.is_empty()
    }

    /// Whether an element leads from a node to something that can hold it.
    fn leads_anywhere(&self, mut position: usize, from: usize) -> bool {
        let mut node = self.other_end(position, from);
        // The roots already say all about the intact structure.
        if node == from || self.is_intact() {
            return true;
        }
        while let Some(next) = self.only_way_on(node, Some(position)) {
            node = self.other_end(next, node);
            position = next;
            if node == from {
                return false;
            }
        }
        self.ways_on(node, Some(position)).next().is_some() || self.is_anchored(node)
    }

    /// Whether the model's own motions include this way of buckling.
    fn is_modelled(&self, way: usize) -> bool {
        way == 1 || (way == 0 && self.structure.dimension == 3)
    }

    /// The direction in which a member moves as it buckles.
    fn direction(&self, position: usize, way: usize) -> Vector {
        let section = self.structure.section(self.key(position));
        let about =
            if way == TWIST { usize::from(section.inertia_y >= section.inertia_z) } else { way };
        self.structure.axes(self.key(position))[2 - about]
    }

    /// Whether two pieces in one line are held by the same things.
    pub(super) fn are_alike(&self, [first, second]: [usize; 2], way: usize) -> bool {
        first == second
            || self.structure.dimension == 2
            || vector::dot(self.direction(first, way), self.direction(second, way)).abs() > 0.99
    }

    /// The beam that continues another beyond a node.
    fn next(&self, last: usize, node: usize, way: usize) -> Option<usize> {
        let outwards = |position: usize| {
            let sign = if self.structure.ends(self.key(position))[0] == node { 1.0 } else { -1.0 };
            vector::unit(vector::times(sign, self.structure.chord(self.key(position))))
                .unwrap_or_default()
        };
        let back = outwards(last);
        let kink =
            |at: usize| (at, vector::length(vector::combine(&[back, outwards(at)], &[1.0; 2])));
        let beams = self.left_at(node).filter(|&at| at != last && self.is_beam(at));
        let (next, kink) = beams.map(kink).min_by(|a, b| a.1.total_cmp(&b.1))?;
        (kink <= if self.is_modelled(way) { KINK } else { BEND }).then_some(next)
    }

    /// The elements at a node that may hold its `own` pieces.
    fn others(&self, node: usize, own: [usize; 2]) -> impl Iterator<Item = usize> {
        self.ways_on(node, None)
            .filter(move |&at| !own.contains(&at) && self.leads_anywhere(at, node))
    }

    /// For each mode of an element, its stiffness, and the force and the moment that it puts on a node.
    fn modes_at(&self, position: usize, node: usize) -> Vec<(f64, Six)> {
        let end = usize::from(self.structure.ends(self.key(position))[0] != node);
        let modes = self.structure.local_modes(self.key(position));
        modes.iter().map(|mode| (mode.stiffness, mode.actions()[end])).collect()
    }

    /// Whether a support or a link holds a node against a force (part 0) or a moment (part 1).
    /// A link in only some directions passes a force on, and does not hold it.
    fn is_fixed(&self, node: usize, part: usize, direction: Vector) -> bool {
        let fixed = || vector::length(self.structure.unsupported(node)[part].outside(direction));
        let turns = |tied: &Tied| {
            part == 1
                && vector::length([0, 1, 2].map(|at| f64::from(tied.rotations[at]) * direction[at]))
                    > SHARE
        };
        (self.structure.constraints().contains(node) && self.links.get(&node).is_none_or(turns))
            || (self.damage.leaves_support(self.structure, node) && fixed() > SHARE)
    }

    /// Whether anything but the `own` pieces keeps a node from moving in a direction.
    fn holds_in(&self, node: usize, own: [usize; 2], direction: Vector) -> bool {
        if self.structure.dimension == 2 && direction[2] != 0.0 {
            return self.is_anchored(node) || self.others(node, own).next().is_some();
        }
        let resists = |at: usize| {
            self.modes_at(at, node).into_iter().any(|(_, [force, _])| is_along(force, direction))
        };
        self.is_fixed(node, 0, direction)
            || self.links.contains_key(&node)
            || self.others(node, own).any(resists)
    }

    /// The same against twisting, for a member that would move in this `direction` as it twists.
    fn holds_against_twist(&self, node: usize, own: [usize; 2], direction: Vector) -> bool {
        let key = self.key(own[0]);
        let axis = self.structure.axes(key)[0];
        let of_mode =
            |(stiffness, [_, moment]): (f64, Six)| stiffness * vector::dot(moment, axis).powi(2);
        let stiffness: f64 =
            self.others(node, own).flat_map(|at| self.modes_at(at, node)).map(of_mode).sum();
        let needed = own.map(|piece| self.stiffness_of_a_hold(piece));
        // Even the pinned connection of a beam has a depth.
        let is_tie = |&at: &usize| {
            self.is_beam(at) && is_along(self.structure.chord(self.key(at)), direction)
        };
        let ties = self.others(node, own).filter(is_tie).map(|tie| self.other_end(tie, node));
        self.is_fixed(node, 1, axis)
            || stiffness > needed[0].max(needed[1])
            || ties.chain(self.partners(node)).any(|tied| self.anchors(tied, node, axis, direction))
    }

    fn partners(&self, node: usize) -> impl Iterator<Item = usize> {
        self.links
            .get(&node)
            .into_iter()
            .flat_map(|tied| tied.partners.iter().copied().take(MOST_TIED + 1))
    }

    /// π² GJ / L. With that, holds against twisting let a beam reach the critical moment of the length L between them.
    fn stiffness_of_a_hold(&self, position: usize) -> f64 {
        let section = self.structure.section(self.key(position));
        let [inertia_y, inertia_z, modulus, constant] =
            [section.inertia_y, section.inertia_z, section.shear_modulus, section.torsion_constant]
                .map(|it| it.unwrap_or(0.0));
        let radius = (inertia_y.max(inertia_z) / section.area.unwrap_or(1.0)).sqrt();
        PI * PI * modulus * constant / self.structure.length(self.key(position)).max(CLOSE * radius)
    }

    /// Whether a node that is `tied` to another leads on to something that resists in this `direction`. The bending of
    /// members along `axis` does not count, since those would buckle together with the one in question.
    fn anchors(&self, tied: usize, from: usize, axis: Vector, direction: Vector) -> bool {
        let mut nodes = vec![from, tied];
        let mut next = 1;
        while let Some(&node) = nodes.get(next) {
            let mut is_anchored = self.is_fixed(node, 0, direction) || next == MOST_TIED;
            for partner in self.partners(node) {
                if !nodes.contains(&partner) {
                    nodes.push(partner);
                }
            }
            for position in self.ways_on(node, None).filter(|&at| self.leads_anywhere(at, node)) {
                let beyond = self.other_end(position, node);
                let chord = self.structure.chord(self.key(position));
                let is_parallel =
                    vector::length(vector::cross(axis, chord)) < SHARE * vector::length(chord);
                for (_, [force, _]) in self.modes_at(position, node) {
                    if !is_along(force, direction) {
                        continue;
                    }
                    // Only a force along the element passes on to its other end without bending it.
                    if beyond == node
                        || (self.is_beam(position)
                            && !is_along(force, vector::unit(chord).unwrap_or_default()))
                    {
                        is_anchored |= !is_parallel || beyond == node;
                    } else if !nodes.contains(&beyond) {
                        nodes.push(beyond);
                    }
                }
            }
            if is_anchored {
                nodes[1..=next]
                    .iter()
                    .for_each(|&node| self.tied.borrow_mut().entry(node).or_default().push(from));
                return true;
            }
            next += 1;
        }
        false
    }

    /// The pieces that buckle together with a member, and their length. A free end doubles that, unless
    /// the model can sway there by itself.
    pub(super) fn segment(&self, position: usize, way: usize) -> (Vec<usize>, f64) {
        let structure = self.structure;
        let mut pieces = vec![position];
        if !self.is_beam(position) {
            return (pieces, structure.length(self.key(position)));
        }
        let mut has_free_end = false;
        let is_out_of_plane = structure.dimension == 2 && way != 1;
        let force = if is_out_of_plane { [0.0, 0.0, 1.0] } else { self.direction(position, way) };
        for mut node in structure.ends(self.key(position)) {
            let mut last = position;
            // A ring of beams closes on itself.
            while pieces.len() < structure.members().len() + 1 {
                let next = self.next(last, node, way);
                let own = [last, next.unwrap_or(last)];
                let is_held = if way == TWIST && !is_out_of_plane {
                    self.holds_against_twist(node, own, force)
                } else {
                    self.holds_in(node, own, force)
                };
                if is_held || next == Some(position) {
                    break;
                }
                let Some(next) = next.filter(|next| pieces.last() != Some(next)) else {
                    has_free_end |= !self.is_modelled(way) && !self.holds_in(node, own, force);
                    break;
                };
                pieces.push(next);
                node = self.other_end(next, node);
                last = next;
            }
        }
        pieces.sort_unstable();
        pieces.dedup();
        let length: f64 = pieces.iter().map(|&piece| structure.length(self.key(piece))).sum();
        (pieces, if has_free_end { 2.0 * length } else { length })
    }
}

//! The lengths over which a member is free to buckle. A node holds it only in the ways that it can.
//!
//! A hold counts however soft it is. One that is too soft shows in the buckling factor, and so in the second-order checks.

use redundancy_model::Kind;
use redundancy_model::math::vector::{self, Vector};
use redundancy_model::mechanics::Structure;
use redundancy_model::mechanics::damage::Damage;
use redundancy_model::mechanics::incidence::Incidence;
use redundancy_model::mechanics::runs::KINK;
use std::collections::BTreeMap;

/// For buckling about local y and about local z, and then for [`TWIST`].
pub(crate) type Lengths = [f64; 3];

/// The index of the length for torsional and lateral-torsional buckling.
pub(super) const TWIST: usize = 2;
/// Up to this kink, which is 45°, a beam twists and leaves its plane together with the next.
const BEND: f64 = 0.765;
/// Something holds in a direction if at least this share of its force or moment lies along that.
const SHARE: f64 = 0.3;

pub(crate) struct Holds {
    /// By position, in the intact structure.
    pub lengths: Vec<Lengths>,
    /// By position, the node from which an element sticks out, if it leads to no support.
    roots: Vec<Option<usize>>,
}

/// A structure, as the search for holds sees it.
struct Search<'a> {
    structure: &'a Structure,
    incidence: &'a Incidence,
    roots: &'a [Option<usize>],
    damage: &'a Damage,
}

impl Holds {
    pub(super) fn new(structure: &Structure, incidence: &Incidence) -> Self {
        let damage = &Damage::default();
        let mut roots = vec![None; structure.order.len()];
        for mut node in 0..structure.nodes.len() {
            loop {
                let search = Search { structure, incidence, roots: &roots, damage };
                let Some(position) = search.only_way_on(node, None) else { break };
                node = search.other_end(position, node);
                roots[position] = Some(node);
            }
        }
        let search = Search { structure, incidence, roots: &roots, damage };
        let mut lengths = vec![[0.0; 3]; structure.members().len()];
        for (position, way) in (0..lengths.len()).flat_map(|at| [0, 1, TWIST].map(|way| (at, way)))
        {
            if lengths[position][way] == 0.0 {
                let (pieces, length) = search.segment(position, way);
                for piece in
                    pieces.into_iter().filter(|&piece| search.are_alike([position, piece], way))
                {
                    lengths[piece][way] = length;
                }
            }
        }
        Self { lengths, roots }
    }

    /// The position and the new lengths of each beam whose lengths the damage changes, in order.
    pub(super) fn changed_by(
        &self,
        structure: &Structure,
        incidence: &Incidence,
        damage: &Damage,
    ) -> Vec<(usize, Lengths)> {
        let search = Search { structure, incidence, roots: &self.roots, damage };
        let mut nodes = damage.nodes(structure);
        // What the loss leaves sticking out no longer holds the node at its root.
        for mut node in nodes.clone() {
            let mut last = None;
            while let Some(position) = search.only_way_on(node, last) {
                node = search.other_end(position, node);
                last = Some(position);
                nodes.push(node);
            }
        }
        let mut changed = BTreeMap::new();
        let mut open: Vec<_> = nodes
            .iter()
            .flat_map(|&node| search.left_at(node))
            .filter(|&at| search.is_beam(at))
            .flat_map(|at| [0, 1, TWIST].map(|way| (at, way)))
            .collect();
        while let Some((position, way)) = open.pop() {
            let known = changed.get(&position).unwrap_or(&self.lengths[position])[way];
            let (pieces, length) = search.segment(position, way);
            if (length - known).abs() <= 1e-9 * length {
                continue;
            }
            for piece in pieces {
                if search.are_alike([position, piece], way) {
                    changed.entry(piece).or_insert(self.lengths[piece])[way] = length;
                } else {
                    open.extend([0, 1, TWIST].map(|way| (piece, way)));
                }
            }
        }
        changed.into_iter().collect()
    }
}

impl Search<'_> {
    fn key(&self, position: usize) -> usize {
        self.structure.order[position]
    }

    fn is_beam(&self, position: usize) -> bool {
        self.structure.member(self.key(position)).is_some_and(|member| member.kind == Kind::Beam)
    }

    fn other_end(&self, position: usize, node: usize) -> usize {
        let [start, end] = self.structure.ends(self.key(position));
        if start == node { end } else { start }
    }

    fn left_at(&self, node: usize) -> impl Iterator<Item = usize> {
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
    fn only_way_on(&self, node: usize, last: Option<usize>) -> Option<usize> {
        let mut ways = self.ways_on(node, last);
        let only = ways.next().filter(|_| ways.next().is_none() && !self.is_anchored(node))?;
        (!self.damage.lost.is_empty()
            || !self.damage.freed.is_empty()
            || self.roots[only].is_none())
        .then_some(only)
    }

    /// Whether an element leads from a node to something that can hold it.
    fn leads_anywhere(&self, mut position: usize, from: usize) -> bool {
        let mut node = self.other_end(position, from);
        // The roots already say all about the intact structure.
        if node == from || self.damage.lost.len() + self.damage.freed.len() == 0 {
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
    fn are_alike(&self, [first, second]: [usize; 2], way: usize) -> bool {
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

    /// Whether anything but the `own` pieces holds a node against a force and against a moment.
    /// A beam that takes the force counts for the moment too, since even a pinned connection has a depth.
    fn holds(&self, node: usize, own: [usize; 2], force: Vector, moment: Option<Vector>) -> bool {
        let structure = self.structure;
        let is_free_in_the_model = structure.dimension == 2 && force[2].abs() > SHARE;
        let has_support = self.damage.leaves_support(structure, node);
        let by_support = || {
            let (part, direction) = moment.map_or((0, force), |moment| (1, moment));
            is_free_in_the_model
                || vector::length(structure.unsupported(node)[part].outside(direction)) > SHARE
        };
        let along = |action: Vector, direction| {
            vector::dot(action, direction).abs() > SHARE * vector::length(action)
        };
        let resists = |&position: &usize| {
            let end = usize::from(structure.ends(self.key(position))[0] != node);
            let takes_force = moment.is_none() || self.is_beam(position);
            is_free_in_the_model
                || structure.local_modes(self.key(position)).iter().any(|mode| {
                    let [its_force, its_moment] = mode.actions()[end];
                    (takes_force && along(its_force, force))
                        || moment.is_some_and(|moment| along(its_moment, moment))
                })
        };
        (has_support && by_support())
            || structure.constraints().contains(node)
            || (self.ways_on(node, None).filter(|position| !own.contains(position)))
                .filter(resists)
                .any(|position| self.leads_anywhere(position, node))
    }

    /// The pieces that buckle together with a member, and their length. A free end doubles that, unless
    /// the model can sway there by itself.
    fn segment(&self, position: usize, way: usize) -> (Vec<usize>, f64) {
        let structure = self.structure;
        let mut pieces = vec![position];
        let mut has_free_end = false;
        let is_out_of_plane = structure.dimension == 2 && way != 1;
        let force = if is_out_of_plane { [0.0, 0.0, 1.0] } else { self.direction(position, way) };
        for mut node in
            structure.ends(self.key(position)).into_iter().filter(|_| self.is_beam(position))
        {
            let mut last = position;
            // A ring of beams closes on itself.
            while pieces.len() < structure.members().len() + 1 {
                let moment = (way == TWIST).then(|| structure.axes(self.key(last))[0]);
                let next = self.next(last, node, way);
                let own = [last, next.unwrap_or(last)];
                if self.holds(node, own, force, moment) || next == Some(position) {
                    break;
                }
                let Some(next) = next.filter(|next| pieces.last() != Some(next)) else {
                    has_free_end |= !self.is_modelled(way) && !self.holds(node, own, force, None);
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

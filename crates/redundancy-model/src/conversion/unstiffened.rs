//! Holds the directions that no member stiffens, as Nastran's AUTOSPC does.

use crate::description::Id;
use crate::loading::{Loading, moving};
use crate::math::eigen::eigenpairs;
use crate::math::vector::{self, GLOBAL, Span, Vector, dot};
use crate::mechanics::Structure;
use crate::mechanics::constraints::Contribution;
use crate::mechanics::dofs::Dofs;
use crate::mechanics::support::{CheckedSupport, free_directions, leaving};
use indexmap::IndexMap;

/// A direction with at most this share of a node's stiffness has none: a cosine of 1e-4.
#[doc(hidden)]
pub const UNSTIFFENED_SHARE: f64 = 1e-8;
/// A support's axis may be off the direction that it holds by this angle. That changes no result
/// by more than its product with the cosine above.
const SLACK: f64 = 1e-3;

/// The directions in which the modes at a node stiffen its translations and its rotations.
#[derive(Clone, Default)]
struct Stiffeners {
    directions: [Vec<Vector>; 2],
    is_used: bool,
    slack: f64,
}

impl Structure {
    /// As [`Model::hold_unstiffened`]. Every mode counts as equally stiff, so that a soft member
    /// beside a rigid one is never taken for a support.
    pub fn hold_unstiffened(&mut self, share: f64) -> (Vec<Id>, usize) {
        let blocks = Dofs::new(self).blocks;
        let mut supports = Vec::new();
        let mut held = Vec::new();
        let mut rotations = 0;
        for (node, found) in self.stiffeners().into_iter().enumerate().filter(|node| node.1.is_used)
        {
            let unconstrained = self.free(node);
            let share = share.max(found.slack.powi(2) / 16.0);
            let mut stiff =
                [0, 1].map(|part| stiffened(unconstrained[part], &found.directions[part], share));
            rotations += unconstrained[1].rank() - stiff[1].rank();
            let is_loose = [0, 1].map(|part| stiff[part].rank() < blocks[node][part].span.rank());
            if is_loose == [false; 2] {
                continue;
            }
            for dependent in self.constraints().dependents(node) {
                stiff[dependent.part].include(dependent.axis);
            }
            let free = self.unsupported(node);
            // Rotations that are no degrees of freedom need no support, unless it turns their axes.
            let may_stay = !is_loose[1] && stiff[1].rank() > 0 && free[1].rank() == 3;
            let choices = if may_stay { [free[1], stiff[1]] } else { [stiff[1], free[1]] };
            let support =
                choices.iter().find_map(|&turns| self.support_leaving(node, [stiff[0], turns]));
            if let Some(checked) = support {
                held.extend(is_loose[0].then(|| checked.support.node.clone()));
                supports.push((checked.support.node.clone(), checked));
            }
        }
        if !supports.is_empty() {
            let before = self.supports.clone();
            self.supports.extend(supports);
            self.constraints.take();
            self.refuse_loads_on_new_holds(&before, 10.0 * share.sqrt());
        }
        (held, rotations)
    }

    /// Such a hold would take its load unseen. `slack` is the share of the loads that may be rounding.
    fn refuse_loads_on_new_holds(&mut self, before: &IndexMap<Id, CheckedSupport>, slack: f64) {
        for index in 0..self.load_cases.0.len() {
            let name = &self.load_cases.0.keys()[index];
            let Ok(loading) = Loading::new(self, name) else { continue };
            let newly_held = |node: usize| {
                let was_free = free_directions(before.get(self.node_id(node)), self.dimension);
                let is_free = self.unsupported(node);
                move |part: usize, force| is_free[part].outside(was_free[part].inside(force))
            };
            if let Some(&(node, part, force)) =
                loading.picked_forces(self, slack, newly_held).first()
            {
                let movement = moving(self, node, part, force);
                let reason =
                    format!("nothing carries it where {movement}: only AUTOSPC holds that");
                self.load_cases.0[index].refused = Some(reason);
            }
        }
    }

    fn stiffeners(&self) -> Vec<Stiffeners> {
        let mut by_node = vec![Stiffeners::default(); self.nodes.len()];
        for &key in &self.order {
            if !self.is_direct(&self.attachment(key)) {
                let moved = self.ends(key).into_iter().flat_map(|node| self.moved_by(node));
                let nodes = moved.map(|contribution| contribution.node).chain(self.ends(key));
                for node in nodes {
                    by_node[node].is_used = true;
                }
                for Contribution { node, part, vector } in self.stiffened_by(key) {
                    by_node[node].directions[part].extend(vector::unit(vector));
                    by_node[node].is_used = true;
                }
                continue;
            }
            let modes = self.local_modes(key);
            for (end, node) in self.ends(key).into_iter().enumerate() {
                let Stiffeners { directions: [along, about], is_used, slack } = &mut by_node[node];
                along
                    .extend(modes.iter().filter(|mode| mode.stretch != 0.0).map(|mode| mode.along));
                about.extend(
                    modes.iter().filter(|mode| mode.turns[end] != 0.0).map(|mode| mode.about),
                );
                *is_used = true;
                *slack = slack.max(self.slack(key));
            }
        }
        by_node
    }

    /// In the node's own axes if they can say it, and otherwise in axes along what stays free.
    fn support_leaving(&self, node: usize, free: [Span; 2]) -> Option<CheckedSupport> {
        let id = self.node_id(node);
        let own = self.supports.get(id).map_or(GLOBAL, |held| held.axes);
        let fitted = |[first, second]: [usize; 2]| {
            let partial = [free[first], free[second]].into_iter().filter(|span| span.rank() < 3);
            let mut span = Span::default();
            for axis in partial.flat_map(|span| span.basis().to_vec()).chain(own) {
                let is_usable = self.dimension == 3 || axis[2] == 0.0;
                if is_usable {
                    span.include_beyond(axis, SLACK);
                }
            }
            vector::axes(*span.basis().first()?, span.basis().get(1).copied())
        };
        let mut choices = [Some(own), fitted([0, 1]), fitted([1, 0])].into_iter().flatten();
        choices.find_map(|axes| leaving(id, free, axes, self.dimension, SLACK))
    }
}

/// The part of `free` in which the directions have more than `share` of their whole stiffness.
fn stiffened(free: Span, directions: &[Vector], share: f64) -> Span {
    let axes = free.basis();
    let entry = |a: Vector, b: Vector| directions.iter().map(|&d| dot(a, d) * dot(b, d)).sum();
    let stiffness = axes.iter().flat_map(|&a| axes.iter().map(move |&b| entry(a, b))).collect();
    let mut pairs = eigenpairs(stiffness, axes.len());
    pairs.retain(|pair| pair.0 > share.max(1e-15) * directions.len() as f64);
    if pairs.len() == axes.len() {
        return free;
    }
    Span::of(pairs.iter().rev().map(|pair| vector::combine(axes, &pair.1)))
}

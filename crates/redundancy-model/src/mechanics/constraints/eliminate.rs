//! Gaussian elimination of the constraints. A loop of links or a held follower needs no special
//! case: its constraint falls on another direction, or says nothing new.

use super::{ConstrainedNode, Constraints, Contribution, Dependent, merge};
use crate::description::{Direction, Equation, Id, Link};
use crate::math::vector::{self, Axes, GLOBAL, NEGLIGIBLE, Six, Span, Vector, cross, dot};
use crate::mechanics::structure::Structure;
use indexmap::IndexMap;
use std::collections::BTreeMap;

/// How much a pivot gains by being the follower's own, and by being a translation. Rotations should
/// stay free, since only a free one can be dropped when nothing stiffens it.
const OWN: f64 = 100.0;
const TRANSLATION: f64 = 10.0;

/// Six times a node's number, plus one of its support's directions. Rotations count times the reach.
/// After the nodes comes one for each link and each equation: the gap by which it is opened.
type Coordinate = usize;
type Sum = Vec<(Coordinate, f64)>;

struct Elimination<'a> {
    structure: &'a Structure,
    constraints: Constraints,
    /// Each pivot as a sum of coordinates that were free or held when it was chosen.
    pivots: IndexMap<Coordinate, Sum>,
    first_gap: Coordinate,
}

impl Constraints {
    pub(crate) fn of(structure: &Structure) -> Self {
        Elimination::of(structure, false).finish()
    }

    /// For each link and then each equation, a motion that opens it by 1, and that the supports and
    /// the other constraints allow. Its force is the work on that motion of what the members take
    /// beyond the loads. One that says nothing new has no motion, and carries nothing.
    pub fn openings(structure: &Structure) -> Vec<Vec<Contribution>> {
        let elimination = Elimination::of(structure, true);
        let mut openings = vec![Vec::new(); structure.links.len() + structure.equations.len()];
        for (&pivot, sum) in &elimination.pivots {
            for &(gap, amount) in sum.iter().filter(|term| term.0 >= elimination.first_gap) {
                let axis = elimination.axes(pivot / 6)[pivot % 3];
                let vector = vector::times(amount / elimination.scale(pivot), axis);
                let motion = Contribution { node: pivot / 6, part: pivot % 6 / 3, vector };
                openings[gap - elimination.first_gap].push(motion);
            }
        }
        openings.iter_mut().for_each(merge);
        openings
    }
}

fn number(structure: &Structure, node: &Id) -> usize {
    structure.nodes.get_index_of(node).expect("the constraint has been checked")
}

/// From the leader to the follower.
fn arm(structure: &Structure, link: &Link) -> Vector {
    structure.gap([&link.follows, &link.node].map(|node| number(structure, node)))
}

impl<'a> Elimination<'a> {
    fn of(structure: &'a Structure, with_gaps: bool) -> Self {
        let arms = structure.links.iter().map(|link| vector::length(arm(structure, link)));
        let reach = Some(arms.fold(0.0, f64::max)).filter(|&reach| reach > 0.0).unwrap_or(1.0);
        let constraints = Constraints { reach, ..Constraints::default() };
        let first_gap = 6 * structure.nodes.len();
        let mut elimination = Self { structure, constraints, pivots: IndexMap::new(), first_gap };
        let mut gaps = (first_gap..).map(|gap| with_gaps.then_some(gap));
        for (link, gap) in structure.links.iter().zip(&mut gaps) {
            elimination.add_link(link, gap);
        }
        for (equation, gap) in structure.equations.iter().zip(gaps) {
            elimination.add_equation(equation, gap);
        }
        for index in (0..elimination.pivots.len()).rev() {
            elimination.pivots[index] = elimination.substituted(&elimination.pivots[index]);
        }
        elimination
    }

    /// A gap makes the link longer.
    fn add_link(&mut self, link: &Link, gap: Option<Coordinate>) {
        let structure = self.structure;
        let [node, leader] = [&link.node, &link.follows].map(|node| number(structure, node));
        let axes = vector::turned(&link.x_axis, &link.y_axis);
        let arm = arm(structure, link);
        let is_constrained = |direction: &Direction| {
            link.has(*direction) && direction.exists_in(structure.dimension)
        };
        for direction in Direction::ALL.into_iter().filter(is_constrained) {
            let part = direction as usize / 3;
            let axis = axes[direction as usize % 3];
            let mut own = Six::default();
            own[part] = axis;
            let mut led = own.map(|vector| vector::times(-1.0, vector));
            if part == 0 {
                led[1] = cross(axis, arm);
                self.constraints.nodes.entry(node).or_default().leader.get_or_insert(leader);
            }
            let share = dot(vector::unit(arm).unwrap_or_default(), own[0]);
            self.add(&[(node, own), (leader, led)], gap.map(|gap| (gap, share)));
        }
    }

    fn add_equation(&mut self, equation: &Equation, gap: Option<Coordinate>) {
        let term = |term: &crate::description::Term| {
            (number(self.structure, &term.node), vector::halves(term.times.values()))
        };
        self.add(&equation.terms.iter().map(term).collect::<Vec<_>>(), gap.map(|gap| (gap, 1.0)));
    }

    fn axes(&self, node: usize) -> Axes {
        self.structure.support_of(node).map_or(GLOBAL, |held| held.axes)
    }

    fn exists(&self, coordinate: Coordinate) -> bool {
        Direction::ALL[coordinate % 6].exists_in(self.structure.dimension)
    }

    fn is_held(&self, coordinate: Coordinate) -> bool {
        let support = self.structure.support_of(coordinate / 6);
        support.is_some_and(|held| held.support.fix.contains(&Direction::ALL[coordinate % 6]))
    }

    fn scale(&self, coordinate: Coordinate) -> f64 {
        if coordinate % 6 < 3 { 1.0 } else { self.constraints.reach }
    }

    /// One constraint. Its first node is the follower. The terms add up to a share of its gap, or to 0.
    fn add(&mut self, terms: &[(usize, Six)], gap: Option<(Coordinate, f64)>) {
        let mut sum = Sum::from_iter(gap.map(|(gap, share)| (gap, -share)));
        for &(node, weights) in terms {
            self.constraints.nodes.entry(node).or_default();
            let axes = self.axes(node);
            for at in (6 * node..6 * node + 6).filter(|&at| self.exists(at)) {
                sum.push((at, dot(axes[at % 3], weights[at % 6 / 3]) / self.scale(at)));
            }
        }
        let mut sum = self.substituted(&sum);
        let score = |&(at, weight): &(Coordinate, f64)| {
            let own = if at / 6 == terms[0].0 { OWN } else { 1.0 };
            weight.abs() * own * if at % 6 < 3 { TRANSLATION } else { 1.0 }
        };
        let is_free = |at: Coordinate| at < self.first_gap && !self.is_held(at);
        let free = (0..sum.len()).filter(|&index| is_free(sum[index].0));
        match free.max_by(|&a, &b| score(&sum[a]).total_cmp(&score(&sum[b]))) {
            Some(index) => {
                let (pivot, weight) = sum.remove(index);
                for term in sum.iter_mut() {
                    term.1 /= -weight;
                }
                self.pivots.insert(pivot, sum);
            }
            None if sum.is_empty() || gap.is_some() => {}
            None => self.constraints.conditions.push(self.contributions(&sum, 1.0)),
        }
    }

    /// The sum without any pivot, and without what cancels.
    fn substituted(&self, sum: &[(Coordinate, f64)]) -> Sum {
        // A pivot's sum holds only later pivots, so each is replaced once, the earliest first.
        let place = |at| (self.pivots.get_index_of(&at).unwrap_or(usize::MAX), at);
        let (mut waiting, mut largest) = (BTreeMap::<_, f64>::new(), 0.0_f64);
        let mut factor = 1.0;
        let mut terms = sum;
        loop {
            for &(at, weight) in terms.iter().filter(|term| term.1 != 0.0) {
                *waiting.entry(place(at)).or_default() += factor * weight;
                if at < self.first_gap {
                    largest = largest.max((factor * weight).abs());
                }
            }
            let Some(pivot) = waiting.first_entry().filter(|first| first.key().0 != usize::MAX)
            else {
                break;
            };
            terms = &self.pivots[pivot.key().0];
            factor = pivot.remove();
        }
        let left = waiting.into_iter().map(|((_, at), weight)| (at, weight));
        left.filter(|term| term.0 >= self.first_gap || term.1.abs() > NEGLIGIBLE * largest)
            .collect()
    }

    fn contributions(&self, sum: &[(Coordinate, f64)], factor: f64) -> Vec<Contribution> {
        let contribution = |&(at, weight): &(Coordinate, f64)| {
            let vector = vector::times(factor * weight * self.scale(at), self.axes(at / 6)[at % 3]);
            Contribution { node: at / 6, part: at % 6 / 3, vector }
        };
        let mut contributions = sum.iter().map(contribution).collect();
        merge(&mut contributions);
        contributions
    }

    fn finish(mut self) -> Constraints {
        let mut nodes = std::mem::take(&mut self.constraints.nodes);
        for (&node, ConstrainedNode { free, dependents, .. }) in &mut nodes {
            let axes = self.axes(node);
            *free = [Span::default(); 2];
            for at in (6 * node..6 * node + 6).filter(|&at| self.exists(at) && !self.is_held(at)) {
                let part = at % 6 / 3;
                let axis = axes[at % 3];
                match self.pivots.get(&at) {
                    Some(sum) => {
                        let terms = self.contributions(sum, self.scale(at).recip());
                        dependents.push(Dependent { part, axis, terms });
                    }
                    None => free[part].include(axis),
                }
            }
        }
        Constraints { nodes, ..self.constraints }
    }
}

//! Supports, hinges and rigid connections, as a model's supports, springs, links and equations.

use super::{Frame, Row};
use redundancy_model::math::{Axes, GLOBAL, Vector, cross, difference, dot, length, times, turned};
use redundancy_model::{ByDirection, Direction, Equation, Link, Spring, Support};

/// A direction lies in a set of others if no more than this of its square is left over.
const ALIGNED: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Restraint {
    Free,
    Rigid,
    /// With a stiffness above 0.
    Flexible(f64),
}

/// In the order of the directions.
pub(crate) type Fixity = [Restraint; 6];

impl Restraint {
    pub(crate) fn of_stiffness(stiffness: f64) -> Self {
        if stiffness > 0.0 { Self::Flexible(stiffness) } else { Self::Free }
    }

    pub(crate) fn rigid_if(is_rigid: bool) -> Self {
        if is_rigid { Self::Rigid } else { Self::Free }
    }
}

pub(super) fn directions(fixity: &Fixity, wanted: Restraint) -> Vec<Direction> {
    Direction::ALL.into_iter().filter(|&direction| fixity[direction as usize] == wanted).collect()
}

pub(super) fn stiffnesses(fixity: &Fixity) -> Vec<(Direction, f64)> {
    let stiffness = |(direction, restraint): (Direction, &Restraint)| match *restraint {
        Restraint::Flexible(stiffness) => Some((direction, stiffness)),
        _ => None,
    };
    Direction::ALL.into_iter().zip(fixity).filter_map(stiffness).collect()
}

/// The weights of a node's translation and rotation in an equation.
fn weights(translation: Vector, rotation: Vector) -> ByDirection {
    Direction::ALL.into_iter().zip(translation.into_iter().chain(rotation)).collect()
}

fn along(axes: &Axes, direction: Direction, factor: f64) -> ByDirection {
    let axis = times(factor, axes[direction as usize % 3]);
    if (direction as usize) < 3 { weights(axis, [0.0; 3]) } else { weights([0.0; 3], axis) }
}

/// Whether a direction in the first axes is held where `held` in the second are.
fn is_among(direction: Direction, axes: &Axes, held: &[Direction], held_axes: &Axes) -> bool {
    let part = direction as usize / 3;
    let axis = axes[direction as usize % 3];
    let of_part = held.iter().filter(|&&other| other as usize / 3 == part);
    of_part.map(|&other| dot(axis, held_axes[other as usize % 3]).powi(2)).sum::<f64>()
        > 1.0 - ALIGNED
}

impl<'a> Frame<'a> {
    /// Holds a node, beside whatever holds it already. `name` is that of the spring, if there is one.
    pub(crate) fn support(
        &mut self,
        row: Row<'a>,
        name: &str,
        node: usize,
        axes: Axes,
        fixity: &Fixity,
    ) {
        self.hold(node, axes, &directions(fixity, Restraint::Rigid));
        self.add_spring(row, name, &[node], axes, fixity);
    }

    /// A node has one support with one set of axes. What those cannot say becomes an equation.
    pub(crate) fn hold(&mut self, node: usize, axes: Axes, held: &[Direction]) {
        if held.is_empty() {
            return;
        }
        let id = &self.model.nodes[node].id;
        let support = self.supports.entry(node).or_insert_with(|| {
            let support = Support::new(id, []);
            if axes == GLOBAL { support } else { support.with_axes(axes[0], axes[1]) }
        });
        let own = turned(&support.x_axis, &support.y_axis);
        let is_held = |direction: &Direction| {
            support.fix.contains(direction) || is_among(*direction, &own, held, &axes)
        };
        support.fix = Direction::ALL.into_iter().filter(is_held).collect();
        let rest =
            held.iter().filter(|&&direction| !is_among(direction, &axes, &support.fix, &own));
        let equation = |&direction| Equation::new([(id.clone(), along(&axes, direction, 1.0))]);
        for equation in rest.map(equation) {
            self.model.equations.push(equation);
            self.is_used[node] = true;
        }
    }

    /// It sits at the last of its nodes.
    fn add_spring(
        &mut self,
        row: Row<'a>,
        name: &str,
        nodes: &[usize],
        axes: Axes,
        fixity: &Fixity,
    ) {
        let stiffnesses = stiffnesses(fixity);
        if stiffnesses.is_empty() {
            return;
        }
        let first = nodes[0];
        let last = nodes[nodes.len() - 1];
        let mut spring = Spring::grounded(name, self.node_id(first), stiffnesses);
        spring.nodes.extend(nodes[1..].iter().map(|&node| self.node_id(node).clone()));
        let offset = times(0.5, difference(self.position(last), self.position(first)));
        spring.offset = (offset != [0.0; 3]).then(|| offset.into());
        let spring = if axes == GLOBAL { spring } else { spring.with_axes(axes[0], axes[1]) };
        self.springs.push((row, first, spring));
    }

    /// Fixes a follower to a rigid arm from its leader, with a hinge where the follower is.
    pub(crate) fn connect(
        &mut self,
        row: Row<'a>,
        name: &str,
        [leader, follower]: [usize; 2],
        axes: Axes,
        fixity: &Fixity,
    ) {
        let link = Link::new(self.node_id(follower), self.node_id(leader));
        let rigid = directions(fixity, Restraint::Rigid);
        match rigid.len() {
            0 => {}
            6 => self.model.links.push(link),
            _ if axes == GLOBAL => self.model.links.push(link.only(rigid)),
            _ => self.model.links.push(link.only(rigid).with_axes(axes[0], axes[1])),
        }
        self.add_spring(row, name, &[leader, follower], axes, fixity);
        self.is_used[leader] = true;
        self.is_used[follower] = true;
    }

    /// Makes two nodes move alike in the `tied` directions. Only the leader's turns about the axes
    /// in `swings` move the follower on its arm, so a diaphragm at two levels takes no moment.
    pub(crate) fn constrain(
        &mut self,
        row: Row<'a>,
        [leader, follower]: [usize; 2],
        axes: Axes,
        tied: [bool; 6],
        swings: [bool; 3],
    ) {
        let arm = difference(self.position(follower), self.position(leader));
        let lever = |moved: usize, turn: usize| dot(axes[moved], cross(axes[turn], arm));
        let is_as_link = (0..3).filter(|&moved| tied[moved]).all(|moved| {
            (0..3).all(|turn| swings[turn] || lever(moved, turn).abs() <= 1e-9 * length(arm))
        });
        let fixity = tied.map(Restraint::rigid_if);
        if is_as_link {
            return self.connect(row, "", [leader, follower], axes, &fixity);
        }
        for direction in directions(&fixity, Restraint::Rigid) {
            let index = direction as usize;
            let mut of_leader = along(&axes, direction, -1.0).values();
            for turn in (0..3).filter(|&turn| index < 3 && swings[turn]) {
                for axis in 0..3 {
                    of_leader[3 + axis] -= lever(index, turn) * axes[turn][axis];
                }
            }
            self.model.equations.push(Equation::new([
                (self.node_id(follower).clone(), along(&axes, direction, 1.0)),
                (self.node_id(leader).clone(), of_leader.into()),
            ]));
        }
        self.is_used[leader] = true;
        self.is_used[follower] = true;
    }
}

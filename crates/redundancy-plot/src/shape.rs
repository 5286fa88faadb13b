//! Where the nodes and the members of a model are drawn, at rest or deformed.

use crate::scale::round_down;
use redundancy_assess::{BucklingShape, Response};
use redundancy_model::math::{
    Six, Vector, add, combine, cross, difference, halves, length, padded, times,
};
use redundancy_model::{Direction, Id, Kind, Member, Model};
use std::collections::HashMap;

/// The largest translation is drawn at up to this share of the structure's size.
const VISIBLE: f64 = 0.08;

pub(crate) struct Shape<'a> {
    /// The nodes in use, each with its magnified motion.
    nodes: HashMap<&'a Id, (Vector, Six)>,
    pub magnification: f64,
    /// In a buckling shape, each member's magnified translations from its start to its end.
    lines: HashMap<&'a Id, Vec<Vector>>,
}

pub(crate) fn is_hinged(member: &Member, end: usize) -> bool {
    let releases = [&member.releases.start, &member.releases.end][end];
    member.kind == Kind::Bar
        || releases.iter().any(|direction| matches!(direction, Direction::Ry | Direction::Rz))
}

impl<'a> Shape<'a> {
    pub(crate) fn at_rest(model: &'a Model) -> Self {
        let positions: HashMap<_, _> =
            model.nodes.iter().map(|node| (&node.id, padded(&node.at))).collect();
        let ends = model.members.iter().flat_map(|member| &member.nodes);
        let used = ends
            .chain(model.springs.iter().flat_map(|spring| &spring.nodes))
            .chain(constrained_pairs(model).flatten());
        let nodes = used.filter_map(|id| Some((id, (*positions.get(id)?, Six::default()))));
        Self { nodes: nodes.collect(), magnification: 0.0, lines: HashMap::new() }
    }

    /// The diagonal of the box around it.
    fn size(&self) -> f64 {
        let spread = |axis: usize| {
            let values = self.nodes.values().map(|node| node.0[axis]);
            values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
        };
        length([0, 1, 2].map(spread))
    }

    pub(crate) fn buckled(model: &'a Model, buckled: &'a BucklingShape) -> Self {
        let mut shape = Self::at_rest(model);
        let factor = VISIBLE * shape.size();
        shape.magnification = factor;
        for (id, translation) in &buckled.nodes {
            if let Some(drawn) = shape.nodes.get_mut(id) {
                drawn.1[0] = times(factor, *translation);
            }
        }
        for (id, line) in &buckled.members {
            shape
                .lines
                .insert(id, line.iter().map(|&translation| times(factor, translation)).collect());
        }
        shape
    }

    pub(crate) fn is_buckled(&self) -> bool {
        !self.lines.is_empty()
    }

    /// The points of a member in a buckling shape.
    pub(crate) fn line(&self, member: &Member) -> Option<Vec<Vector>> {
        let line = self.lines.get(&member.id)?;
        let arms = member.offsets.arms();
        let [start, end] =
            [self.nodes.get(&member.nodes[0])?.0, self.nodes.get(&member.nodes[1])?.0];
        let point = |(step, &translation): (usize, &Vector)| {
            let at = step as f64 / (line.len() - 1) as f64;
            combine(
                &[start, arms[0], end, arms[1], translation],
                &[1.0 - at, 1.0 - at, at, at, 1.0],
            )
        };
        Some(line.iter().enumerate().map(point).collect())
    }

    pub(crate) fn deformed(model: &'a Model, response: &Response) -> Self {
        let mut shape = Self::at_rest(model);
        let size = shape.size();
        let motion = |values: &[f64]| match *values {
            [x, y, turn] => [[x, y, 0.0], [0.0, 0.0, turn]],
            _ => halves(values.try_into().unwrap_or_default()),
        };
        // A turned end bends a beam by about a tenth of its length, even where no node moves.
        let visible =
            |values: &[f64]| length(motion(values)[0]).max(0.02 * size * length(motion(values)[1]));
        let largest =
            response.nodes.iter().map(|node| visible(&node.displacement)).fold(0.0, f64::max);
        let wanted =
            Some(VISIBLE * size / largest).filter(|wanted| wanted.is_normal()).unwrap_or(1.0);
        shape.magnification = round_down(wanted);
        for node in &response.nodes {
            if let Some(drawn) = shape.nodes.get_mut(&node.id) {
                drawn.1 = motion(&node.displacement).map(|part| times(shape.magnification, part));
            }
        }
        shape
    }

    pub(crate) fn node(&self, id: &Id) -> Option<Vector> {
        self.nodes.get(id).map(|&(at, [shift, _])| combine(&[at, shift], &[1.0; 2]))
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = Vector> {
        self.nodes.keys().filter_map(|id| self.node(id))
    }

    /// A member's start, the two control points of a Bézier curve, and its end.
    pub(crate) fn curve(&self, member: &Member) -> Option<[Vector; 4]> {
        let nodes = [self.nodes.get(&member.nodes[0])?, self.nodes.get(&member.nodes[1])?];
        let arms = member.offsets.arms();
        let at_rest = [0, 1].map(|end| combine(&[nodes[end].0, arms[end]], &[1.0; 2]));
        let [start, end] = [0, 1].map(|end| {
            let [shift, turn] = nodes[end].1;
            combine(&[at_rest[end], shift, cross(turn, arms[end])], &[1.0; 3])
        });
        let chord = difference(at_rest[1], at_rest[0]);
        let drawn = difference(end, start);
        // How each end's tangent leaves the chord. A hinged end takes half of the other's, reversed.
        let [first, second] = [0, 1].map(|end| {
            let mut bend = difference(chord, drawn);
            add(&mut bend, 1.0, cross(nodes[end].1[1], chord));
            if is_hinged(member, end) { None } else { Some(bend) }
        });
        let bend = |own: Option<Vector>, other: Option<Vector>| {
            own.unwrap_or(times(-0.5, other.unwrap_or_default()))
        };
        let control =
            |from, bend, sign: f64| combine(&[from, drawn, bend], &[1.0, sign / 3.0, sign / 3.0]);
        Some([
            start,
            control(start, bend(first, second), 1.0),
            control(end, bend(second, first), -1.0),
            end,
        ])
    }
}

/// Each member's magnified line in a buckling shape, and its largest share of the motion.
#[doc(hidden)]
pub fn buckled_lines<'a>(
    model: &'a Model,
    buckled: &'a BucklingShape,
) -> Vec<(&'a Id, Vec<Vector>, f64)> {
    let shape = Shape::buckled(model, buckled);
    let line = |member: &'a Member| {
        let largest = shape.lines.get(&member.id)?.iter().copied().map(length).fold(0.0, f64::max);
        Some((&member.id, shape.line(member)?, largest / shape.magnification))
    };
    model.members.iter().filter_map(line).collect()
}

/// The pairs of nodes that a link or an equation joins.
pub(crate) fn constrained_pairs(model: &Model) -> impl Iterator<Item = [&Id; 2]> {
    let terms = model.equations.iter().map(|equation| &equation.terms);
    let of_equations =
        terms.flat_map(|terms| terms.iter().skip(1).map(|term| [&terms[0].node, &term.node]));
    model.links.iter().map(|link| [&link.node, &link.follows]).chain(of_equations)
}

//! Supports as the directions that they leave free, and back.

use crate::description::{Direction, Id, Support};
use crate::math::vector::{self, Axes, GLOBAL, Span};

/// A checked support, with the axes of its directions.
#[derive(Clone, Debug)]
pub struct CheckedSupport {
    pub support: Support,
    pub axes: Axes,
}

/// The translations and the rotations that stay free, or else those that are held.
fn directions(support: Option<&CheckedSupport>, dimension: u8, free: bool) -> [Span; 2] {
    let (fix, axes) = support.map_or((&[][..], GLOBAL), |held| (&held.support.fix, held.axes));
    let is_wanted = |direction: &Direction| {
        (direction.exists_in(dimension) && !fix.contains(direction)) == free
    };
    [0, 3].map(|first| {
        Span::of((0..3).filter(|at| is_wanted(&Direction::ALL[first + at])).map(|at| axes[at]))
    })
}

/// The translations and the rotations that a support leaves free.
pub(crate) fn free_directions(support: Option<&CheckedSupport>, dimension: u8) -> [Span; 2] {
    directions(support, dimension, true)
}

/// The support that leaves just these translations and rotations free, if each of the axes lies in
/// them or across them, to within the angle `slack`.
pub(crate) fn leaving(
    node: &Id,
    free: [Span; 2],
    axes: Axes,
    dimension: u8,
    slack: f64,
) -> Option<CheckedSupport> {
    let mut support = Support::new(node, []);
    for (index, direction) in Direction::ALL.into_iter().enumerate() {
        let span = free[index / 3];
        let axis = axes[index % 3];
        if vector::length(span.outside(axis)) <= slack || !direction.exists_in(dimension) {
            continue;
        }
        if vector::length(span.inside(axis)) > slack {
            return None;
        }
        support.fix.push(direction);
    }
    if axes != GLOBAL {
        let given = usize::from(dimension);
        support = support.with_axes(&axes[0][..given], &axes[1][..given]);
    }
    Some(CheckedSupport { support, axes })
}

/// One support that holds what either does, if the axes of one of them can say that.
pub(crate) fn merged(
    first: &CheckedSupport,
    second: &CheckedSupport,
    dimension: u8,
) -> Option<CheckedSupport> {
    let held = [first, second].map(|support| directions(Some(support), dimension, false));
    let free = [0, 1].map(|part| {
        Span::of(held.iter().flat_map(|spans| spans[part].basis().iter().copied())).complement()
    });
    let in_axes = |axes| leaving(&first.support.node, free, axes, dimension, 1e-9);
    in_axes(first.axes).or_else(|| in_axes(second.axes))
}

//! The marks of a support. One that holds only some translations shows which.

use crate::symbols::Mark;
use redundancy_model::math::{Vector, dot, turned};
use redundancy_model::{Direction, Support};

/// A direction that the view shortens to less than this is seen end on.
const END_ON: f64 = 0.25;

/// Each mark with its clockwise turn in degrees. `view` has the directions right and up.
pub(crate) fn marks(support: &Support, dimension: u8, view: &[Vector; 3]) -> Vec<(Mark, f64)> {
    let is_plane = dimension == 2;
    let is_held = |direction: &Direction| support.fix.contains(direction);
    let axes = turned(&support.x_axis, &support.y_axis);
    let held: Vec<_> =
        (0..3).filter(|&axis| is_held(&Direction::ALL[axis])).map(|axis| axes[axis]).collect();
    if held.len() == usize::from(dimension) {
        let rotations = if is_plane { &Direction::ALL[5..] } else { &Direction::ALL[3..] };
        let mark = if rotations.iter().all(is_held) { Mark::Clamped } else { Mark::Pinned };
        let skew = if is_plane { 0.0 - axes[0][1].atan2(axes[0][0]).to_degrees() } else { 0.0 };
        return vec![(mark, skew)];
    }
    if held.is_empty() {
        return vec![(Mark::Unturned, 0.0)];
    }
    let mark = |direction: Vector| match turn_along(direction, view) {
        None => (Mark::EndOn, 0.0),
        // A roller reads as a bearing, so in space only what is held vertically gets one.
        Some(turn) if is_plane || direction[2].abs() > 0.7 => (Mark::Roller, turn),
        Some(turn) => (Mark::Strut, turn),
    };
    held.into_iter().map(mark).collect()
}

/// The turn that points a mark along a direction, downwards or else to the left.
fn turn_along(direction: Vector, view: &[Vector; 3]) -> Option<f64> {
    let right = dot(view[0], direction);
    let up = dot(view[1], direction);
    let sign = if up.abs() > 1e-6 { up.signum() } else { right.signum() };
    (right.hypot(up) >= END_ON).then(|| (sign * right).atan2(sign * up).to_degrees() + 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use Direction::*;

    #[test]
    fn only_a_node_that_is_held_vertically_stands_on_a_roller() {
        let elevation = [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [0.0, -1.0, 0.0]];
        let of = |fix: &[Direction]| marks(&Support::new(1, fix), 3, &elevation);
        assert_eq!(of(&[Uy]), [(Mark::EndOn, 0.0)]);
        assert_eq!(of(&[Ux]), [(Mark::Strut, 90.0)]);
        assert_eq!(of(&[Uy, Uz, Rx]), [(Mark::EndOn, 0.0), (Mark::Roller, 0.0)]);
        assert_eq!(of(&[Rx, Ry]), [(Mark::Unturned, 0.0)]);
        assert_eq!(of(&[Ux, Uy, Uz]), [(Mark::Pinned, 0.0)]);
    }
}

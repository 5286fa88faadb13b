//! From a structure's coordinates to the page.

use crate::symbols::{LEGEND_HEIGHT, Point};
use redundancy_model::math::{Vector, dot};
use std::str::FromStr;

const MARGIN: f64 = 44.0;
const TITLE_HEIGHT: f64 = 26.0;

/// From where a structure is seen.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum View {
    /// A flat model face on, and another from above at an angle, with z up.
    #[default]
    Auto,
    /// The yz plane, with z up.
    X,
    /// The xz plane, with z up.
    Y,
    /// The xy plane.
    Z,
    /// From this azimuth about z, counted from x, and this elevation, both in degrees.
    From(f64, f64),
}

impl FromStr for View {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let angle = |text: &str| text.trim().parse().ok().filter(|angle: &f64| angle.is_finite());
        let angles = text.split_once(',').and_then(|(turn, rise)| angle(turn).zip(angle(rise)));
        match (text.to_ascii_lowercase().as_str(), angles) {
            ("auto", _) => Ok(Self::Auto),
            ("x", _) => Ok(Self::X),
            ("y", _) => Ok(Self::Y),
            ("z", _) => Ok(Self::Z),
            (_, Some((turn, rise))) => Ok(Self::From(turn, rise)),
            _ => Err(
                "a view is auto, x, y, z, or an azimuth and an elevation in degrees, such as 30,20",
            ),
        }
    }
}

impl View {
    /// The azimuth and the elevation in degrees, unless they depend on the model.
    #[doc(hidden)]
    pub fn angles(self) -> Option<[f64; 2]> {
        match self {
            Self::Auto => None,
            Self::X => Some([0.0, 0.0]),
            Self::Y => Some([-90.0, 0.0]),
            Self::Z => Some([-90.0, 90.0]),
            Self::From(turn, rise) => Some([turn, rise]),
        }
    }

    /// Right, up and towards the viewer.
    fn axes(self, points: &[Vector]) -> [Vector; 3] {
        let [x, y, z] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        match self {
            Self::Auto => self.resolved(points).axes(points),
            Self::X => [y, z, x],
            Self::Y => [x, z, [0.0, -1.0, 0.0]],
            Self::Z => [x, y, z],
            Self::From(turn, rise) => {
                let (sin, cos) = turn.to_radians().sin_cos();
                let (rise, level) = rise.to_radians().sin_cos();
                [
                    [-sin, cos, 0.0],
                    [-cos * rise, -sin * rise, level],
                    [cos * level, sin * level, rise],
                ]
            }
        }
    }

    /// The view that is taken of these points.
    pub(crate) fn resolved(self, points: &[Vector]) -> Self {
        if self != Self::Auto {
            return self;
        }
        let is_flat = |axis: usize| points.iter().all(|point| point[axis] == points[0][axis]);
        let flat =
            [(2, Self::Z), (1, Self::Y), (0, Self::X)].into_iter().find(|view| is_flat(view.0));
        flat.map_or(Self::From(28.0, 19.0), |view| view.1)
    }
}

pub(crate) struct Page {
    pub size: Point,
    pub view: [Vector; 3],
    /// The point of the view's plane that lies at the top, in the middle.
    top: Point,
    scale: f64,
}

impl Page {
    /// A page that holds these points of a structure with this many members.
    pub(crate) fn fit(points: &[Vector], view: View, room: f64) -> Self {
        let view = view.axes(points);
        let [[left, right], [bottom, top]] = [0, 1].map(|axis| {
            let values = points.iter().map(|&point| dot(view[axis], point));
            [values.clone().reduce(f64::min), values.reduce(f64::max)]
                .map(Option::unwrap_or_default)
        });
        let scale = room / (right - left).max(top - bottom).max(1e-100);
        let width = ((right - left) * scale + 2.0 * MARGIN).max(440.0);
        let height = (top - bottom) * scale + 2.0 * MARGIN + TITLE_HEIGHT + LEGEND_HEIGHT;
        Self { size: [width.ceil(), height.ceil()], view, top: [(left + right) / 2.0, top], scale }
    }

    pub(crate) fn place(&self, point: Vector) -> Point {
        let [across, up] =
            [0, 1].map(|axis| (dot(self.view[axis], point) - self.top[axis]) * self.scale);
        [self.size[0] / 2.0 + across, TITLE_HEIGHT + MARGIN - up]
    }

    pub(crate) fn depth(&self, point: Vector) -> f64 {
        dot(self.view[2], point)
    }
}

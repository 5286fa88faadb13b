//! The constants of a profile, from its dimensions.

use super::hollow::Hollow;
use std::f64::consts::PI;

/// In metres. Each pair is for bending and shear along the height, and then across it.
#[derive(Clone, Copy)]
pub(super) struct Constants {
    pub area: f64,
    pub inertias: [f64; 2],
    pub plastic_moduli: [f64; 2],
    /// The height and the width.
    pub outline: [f64; 2],
    pub torsion: f64,
    pub torsion_modulus: f64,
    /// For the deformation.
    pub shear_areas: [f64; 2],
    /// For the stress.
    pub stressed_areas: [f64; 2],
    /// Of its thickest part.
    pub thickness: f64,
    pub is_round: bool,
}

/// The area, the second moment and the plastic modulus of a figure, about an axis of symmetry of the profile.
type Figure = [f64; 3];

fn rectangle(depth: f64, breadth: f64) -> Figure {
    [depth * breadth, breadth * depth.powi(3) / 12.0, breadth * depth.powi(2) / 4.0]
}

/// What four quarter circles leave of their squares. Their sharp corners are at `corner` from the
/// axis, and they lie beyond that for a `side` of 1, or before it for -1.
fn fillets(radius: f64, corner: f64, side: f64) -> Figure {
    let area = (4.0 - PI) * radius.powi(2);
    let first_moment = (10.0 / 3.0 - PI) * radius.powi(3);
    let own = (4.0 - 1.25 * PI) * radius.powi(4);
    let inertia = own + 2.0 * side * corner * first_moment + corner.powi(2) * area;
    [area, inertia, corner * area + side * first_moment]
}

fn rounded_rectangle(depth: f64, breadth: f64, radius: f64) -> Figure {
    let corners = fillets(radius, depth / 2.0, -1.0);
    [0, 1, 2].map(|at| rectangle(depth, breadth)[at] - corners[at])
}

impl Constants {
    pub(crate) fn elastic_modulus(&self, at: usize) -> f64 {
        2.0 * self.inertias[at] / self.outline[at]
    }

    pub(crate) fn of_rolled([height, width, web, flange, radius]: [f64; 5]) -> Self {
        let clear = height - 2.0 * flange;
        let [area, strong, plastic_strong] = [0, 1, 2].map(|at| {
            rectangle(height, width)[at] - rectangle(clear, width - web)[at]
                + fillets(radius, clear / 2.0, -1.0)[at]
        });
        let [_, weak, plastic_weak] = [0, 1, 2].map(|at| {
            rectangle(width, 2.0 * flange)[at]
                + rectangle(web, clear)[at]
                + fillets(radius, web / 2.0, 1.0)[at]
        });
        // The plates, and the bulb around the largest circle that fits where they meet.
        let circle = ((radius + web / 2.0).powi(2) + (radius + flange).powi(2) - radius.powi(2))
            / (2.0 * radius + flange);
        let torsion = 2.0 / 3.0 * (width - 0.63 * flange) * flange.powi(3)
            + clear * web.powi(3) / 3.0
            + 2.0 * web / flange * (0.145 + 0.1 * radius / flange) * circle.powi(4);
        let flanges = 2.0 * width * flange;
        Self {
            area,
            inertias: [strong, weak],
            plastic_moduli: [plastic_strong, plastic_weak],
            outline: [height, width],
            torsion,
            torsion_modulus: torsion / flange,
            shear_areas: [height * web, 5.0 / 6.0 * flanges],
            stressed_areas: [clear * web, 2.0 / 3.0 * flanges],
            thickness: flange,
            is_round: false,
        }
    }

    pub(crate) fn of_hollow(hollow: &Hollow) -> Self {
        let height = hollow.height / 1e3;
        let wall = hollow.wall / 1e3;
        match hollow.width {
            Some(width) => Self::of_box(height, width / 1e3, wall, hollow.radii().map(|r| r / 1e3)),
            None => Self::of_tube(height, wall),
        }
    }

    fn of_tube(diameter: f64, wall: f64) -> Self {
        let bore = diameter - 2.0 * wall;
        let area = PI / 4.0 * (diameter.powi(2) - bore.powi(2));
        let inertia = PI / 64.0 * (diameter.powi(4) - bore.powi(4));
        Self {
            area,
            inertias: [inertia; 2],
            plastic_moduli: [(diameter.powi(3) - bore.powi(3)) / 6.0; 2],
            outline: [diameter; 2],
            torsion: 2.0 * inertia,
            torsion_modulus: 4.0 * inertia / diameter,
            shear_areas: [area / 2.0; 2],
            stressed_areas: [area / 2.0; 2],
            thickness: wall,
            is_round: true,
        }
    }

    /// By the formulas of EN 10210-2.
    fn of_box(height: f64, width: f64, wall: f64, [outer, inner]: [f64; 2]) -> Self {
        let figure = |depth: f64, breadth: f64| {
            let hole = rounded_rectangle(depth - 2.0 * wall, breadth - 2.0 * wall, inner);
            [0, 1, 2].map(|at| rounded_rectangle(depth, breadth, outer)[at] - hole[at])
        };
        let [area, strong, plastic_strong] = figure(height, width);
        let [_, weak, plastic_weak] = figure(width, height);
        let radius = (outer + inner) / 2.0;
        let enclosed = rounded_rectangle(height - wall, width - wall, radius)[0];
        let perimeter = 2.0 * (height + width - 2.0 * wall - (4.0 - PI) * radius);
        let flow = 2.0 * enclosed * wall / perimeter;
        let torsion = wall.powi(3) * perimeter / 3.0 + 2.0 * flow * enclosed;
        let walls = [height, width].map(|side| 2.0 * wall * (side - 2.0 * wall));
        Self {
            area,
            inertias: [strong, weak],
            plastic_moduli: [plastic_strong, plastic_weak],
            outline: [height, width],
            torsion,
            torsion_modulus: torsion / (wall + flow / wall),
            shear_areas: walls,
            stressed_areas: walls,
            thickness: wall,
            is_round: false,
        }
    }
}

//! The parametric shapes, drawn with y up and z to the left.

use crate::building::{angle, plain};
use crate::geometry::{Geometry, channel, flanged, hollow_rectangle, rectangle, ring};
use std::f64::consts::PI;

/// The parameters of a shape that is read. Those in brackets are radii, and may be left out.
pub(super) fn parameters(shape: &str) -> Option<&'static str> {
    Some(match plain(shape).as_str() {
        "circle" => "D",
        "pipe" => "D; t",
        "rectangle" | "oval" => "H; B",
        "tube" => "H; B; s; (R; r1)",
        "isection" => "H; Bh; Bs; ts; th; s",
        "irolled" | "ttee" | "channel" => "H; B; t; s; (R)",
        "irolledasymmetric" => "H; s; Bt; Bb; tt; tb; (R)",
        "tsection" | "lsection" => "H; B; th; sh",
        "angle" => "H; B; t; (R; R1)",
        _ => return None,
    })
}

/// What a quarter circle leaves of its square: the area, and about the two straight sides the
/// distance of its centroid and its second moment.
fn fillet(radius: f64) -> [f64; 3] {
    let area = (1.0 - PI / 4.0) * radius.powi(2);
    [area, radius * (10.0 - 3.0 * PI) / (12.0 - 3.0 * PI), (1.0 - 5.0 * PI / 16.0) * radius.powi(4)]
}

/// With four fillets more, or for a `sign` of -1 fewer. Their corners are this far from the centroid
/// of a doubly symmetric section, and they reach `outwards` from there, or else towards it.
fn with_fillets(
    mut geometry: Geometry,
    sign: f64,
    radius: f64,
    corner: [f64; 2],
    outwards: [bool; 2],
) -> Geometry {
    let [area, centre, inertia] = fillet(radius);
    geometry.area += sign * 4.0 * area;
    for axis in 0..2 {
        let moment = if outwards[axis] { area * centre } else { -area * centre };
        geometry.inertias[axis] +=
            sign * 4.0 * (inertia + 2.0 * corner[axis] * moment + area * corner[axis].powi(2));
    }
    geometry
}

fn tube(height: f64, width: f64, wall: f64, outer: f64, inner: f64) -> Option<Geometry> {
    let sharp = hollow_rectangle(height, width, wall, wall)?;
    let rounded = with_fillets(sharp, -1.0, outer, [height / 2.0, width / 2.0], [false; 2]);
    let rounded =
        with_fillets(rounded, 1.0, inner, [height / 2.0 - wall, width / 2.0 - wall], [false; 2]);
    // Bredt's formula on the rounded middle line.
    let (radius, up, across) = ((outer + inner) / 2.0, height - wall, width - wall);
    let (enclosed, around) =
        (up * across - (4.0 - PI) * radius.powi(2), 2.0 * (up + across - (4.0 - PI) * radius));
    let fits = 2.0 * outer <= height.min(width)
        && 2.0 * (inner + wall) <= height.min(width) * (1.0 + 1e-9);
    fits.then_some(Geometry { torsion: 4.0 * enclosed.powi(2) * wall / around, ..rounded })
}

fn oval(height: f64, width: f64) -> Option<Geometry> {
    let (up, across) = (height / 2.0, width / 2.0);
    let area = PI * up * across;
    (area > 0.0).then_some(Geometry {
        area,
        inertias: [area * up.powi(2) / 4.0, area * across.powi(2) / 4.0],
        torsion: area * (up * across).powi(2) / (up.powi(2) + across.powi(2)),
        fibres: [up, across],
        ..Geometry::default()
    })
}

/// The section of a shape, unless the sizes are not its parameters or contradict each other.
pub(super) fn geometry(shape: &str, sizes: &[f64]) -> Option<Geometry> {
    if sizes.iter().any(|&size| size < 0.0) {
        return None;
    }
    let optional = |at: usize| sizes.get(at).copied().unwrap_or(0.0);
    let geometry = match (plain(shape).as_str(), sizes) {
        ("circle", &[diameter]) => ring(diameter / 2.0, 0.0, 0.0),
        ("pipe", &[diameter, wall]) => ring(diameter / 2.0, diameter / 2.0 - wall, 0.0),
        ("rectangle", &[height, width]) => rectangle(height, width),
        ("oval", &[height, width]) => oval(height, width),
        ("tube", &[height, width, wall, ..]) => tube(height, width, wall, optional(3), optional(4)),
        ("isection", &[height, top, bottom, bottom_wall, top_wall, web])
        | ("irolledasymmetric", &[height, web, top, bottom, top_wall, bottom_wall, ..]) => {
            flanged(height, web, [[bottom, bottom_wall], [top, top_wall]], 0.0)
        }
        ("irolled", &[height, width, flange, web, ..]) => {
            flanged(height, web, [[width, flange]; 2], 0.0).map(|sharp| {
                with_fillets(
                    sharp,
                    1.0,
                    optional(4),
                    [height / 2.0 - flange, web / 2.0],
                    [false, true],
                )
            })
        }
        ("tsection", &[height, width, flange, web])
        | ("ttee", &[height, width, flange, web, ..]) => {
            flanged(height, web, [[0.0; 2], [width, flange]], 0.0)
        }
        ("channel", &[height, width, flange, web, ..]) => channel(height, width, flange, web),
        ("lsection", &[height, width, flat, upright]) => angle(height, width, flat, upright),
        ("angle", &[height, width, wall, ..]) => angle(height, width, wall, wall),
        _ => None,
    };
    // The format has no shear areas, and a shape must not differ in that from its constants.
    geometry.map(|geometry| Geometry { shear_areas: [0.0; 2], ..geometry })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A, the strong and the weak inertia and J in cm, from the tables of EN 10365 and EN 10210, and closed forms.
    #[test]
    fn shapes_match_section_tables() {
        let cases: [(&str, &[f64], &[f64]); 5] = [
            ("I rolled", &[30.0, 15.0, 1.07, 0.71, 1.5], &[53.81, 8356.0, 603.8]),
            ("Tube", &[20.0, 10.0, 0.8, 1.2, 0.8], &[44.75, 2234.0, 739.0]),
            (
                "Tube",
                &[10.0, 10.0, 1.0, 5.0, 4.0],
                &[9.0 * PI, 92.25 * PI, 92.25 * PI, 182.25 * PI],
            ),
            ("Oval", &[4.0, 2.0], &[2.0 * PI, 2.0 * PI, 0.5 * PI, 1.6 * PI]),
            ("T Section", &[8.0, 6.0, 2.0, 2.0], &[24.0, 136.0, 40.0]),
        ];
        for (shape, sizes, expected) in cases {
            let Geometry { area, inertias: [strong, weak], torsion, .. } =
                geometry(shape, sizes).unwrap();
            for (found, expected) in [area, strong, weak, torsion].into_iter().zip(expected) {
                assert!((found / expected - 1.0).abs() < 5e-4, "{shape}: {found}, not {expected}");
            }
        }
    }
}

//! The parametric shapes. Their first axis is up, and the second is the one that the specification's
//! pictures call y.

use crate::building::{angle, plain};
use crate::geometry::{
    Geometry, channel, closed_torsion_modulus, flanged, hollow_rectangle, plates, rectangle, ring,
};
use std::f64::consts::PI;

/// The parameters of a shape that is read. Those in brackets are radii, and may be left out.
pub(super) fn parameters(shape: &str) -> Option<&'static str> {
    Some(match plain(shape).as_str() {
        "circle" => "D",
        "pipe" => "D; t",
        "rectangle" | "oval" => "H; B",
        "tube" => "H; B; s; (R; r1)",
        "box" => "A; tha; B; thb1; thb2",
        "isection" => "H; Bh; Bs; ts; th; s",
        "irolled" | "ttee" | "channel" => "H; B; t; s; (R)",
        "irolledasymmetric" => "H; s; Bt; Bb; tt; tb; (R)",
        "tsection" | "lsection" | "lsectionopposite" | "usection" => "H; B; th; sh",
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
    let radius = (outer + inner) / 2.0;
    let up = height - wall;
    let across = width - wall;
    let enclosed = up * across - (4.0 - PI) * radius.powi(2);
    let around = 2.0 * (up + across - (4.0 - PI) * radius);
    let fits = 2.0 * outer <= height.min(width)
        && 2.0 * (inner + wall) <= height.min(width) * (1.0 + 1e-9);
    let torsion = 4.0 * enclosed.powi(2) * wall / around;
    let torsion_modulus = closed_torsion_modulus(torsion, enclosed, wall);
    fits.then_some(Geometry { torsion, torsion_modulus, ..rounded })
}

/// A rectangle with a half circle on each side.
fn oval(height: f64, straight: f64) -> Option<Geometry> {
    let radius = height / 2.0;
    let circle = ring(radius, 0.0, 0.0)?;
    let area = circle.area + straight * height;
    let half = straight / 2.0;
    let ends = circle.inertias[1] + circle.area * half * (half + 8.0 * radius / (3.0 * PI));
    let inertias = [
        circle.inertias[0] + straight * height.powi(3) / 12.0,
        ends + height * straight.powi(3) / 12.0,
    ];
    // Saint-Venant's estimate for a solid section, which is exact for the circle.
    let torsion = area.powi(4) / (4.0 * PI * PI * (inertias[0] + inertias[1]));
    // No point of a solid section has more stress than the twist times its thickness.
    let is_round = straight == 0.0;
    let torsion_modulus = torsion / if is_round { radius } else { height };
    let fibres = [radius, half + radius];
    Some(Geometry { area, inertias, torsion, torsion_modulus, is_round, fibres, ..circle })
}

fn welded_box(height: f64, width: f64, web: f64, bottom: f64, top: f64) -> Option<Geometry> {
    let clear = height - bottom - top;
    let apart = width - web;
    let walls = [
        [bottom, width, bottom / 2.0, 0.0],
        [top, width, height - top / 2.0, 0.0],
        [clear, web, bottom + clear / 2.0, apart / 2.0],
        [clear, web, bottom + clear / 2.0, -apart / 2.0],
    ];
    // Bredt's formula on the middle line.
    let up = height - (bottom + top) / 2.0;
    let torsion = 4.0 * (up * apart).powi(2) / (2.0 * up / web + apart / bottom + apart / top);
    let open = plates(&walls, [2.0 * clear * web, (width - 2.0 * web) * (bottom + top)])
        .filter(|_| width > 2.0 * web)?;
    let torsion_modulus = closed_torsion_modulus(torsion, up * apart, web.min(bottom).min(top));
    Some(Geometry { torsion, torsion_modulus, ..open })
}

/// The section of a shape, unless the sizes are not its parameters or contradict each other.
pub(super) fn geometry(shape: &str, sizes: &[f64]) -> Option<Geometry> {
    if sizes.iter().any(|&size| size < 0.0) {
        return None;
    }
    let optional = |at: usize| sizes.get(at).copied().unwrap_or(0.0);
    let upside_down = |drawn: Geometry| drawn.mirrored(0);
    let opening_to_y = |drawn: Geometry| drawn.mirrored(1);
    let geometry = match (plain(shape).as_str(), sizes) {
        ("circle", &[diameter]) => ring(diameter / 2.0, 0.0, 0.75),
        ("pipe", &[diameter, wall]) => ring(diameter / 2.0, diameter / 2.0 - wall, 0.5),
        ("rectangle", &[height, width]) => rectangle(height, width)
            .map(|solid| Geometry { shear_areas: [2.0 / 3.0 * solid.area; 2], ..solid }),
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
        ("box", &[width, web, height, bottom, top]) => welded_box(height, width, web, bottom, top),
        ("tsection", &[height, width, flange, web]) => {
            flanged(height, web, [[0.0; 2], [width, flange]], 0.0)
        }
        ("ttee", &[height, width, flange, web, ..]) => {
            flanged(height, web, [[0.0; 2], [width, flange]], 0.0).map(upside_down)
        }
        ("channel", &[height, width, flange, web, ..])
        | ("usection", &[height, width, flange, web]) => {
            channel(height, width, flange, web).map(opening_to_y)
        }
        ("lsection", &[height, width, flat, upright]) => {
            angle(height, width, flat, upright).map(opening_to_y)
        }
        ("lsectionopposite", &[height, width, flat, upright]) => {
            angle(height, width, flat, upright).map(opening_to_y).map(upside_down)
        }
        ("angle", &[height, width, wall, ..]) => angle(height, width, wall, wall).map(opening_to_y),
        _ => None,
    };
    // The format has no shear deformation, so these areas serve only for stresses.
    geometry.map(|geometry| Geometry {
        shear_areas: [0.0; 2],
        stressed_areas: geometry.shear_areas,
        ..geometry
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In cm³, from the tables of EN 10210 and from Roark.
    #[test]
    fn torsion_moduli_match_section_tables() {
        let cases: [(&str, &[f64], f64, f64); 4] = [
            ("Pipe", &[16.83, 1.0], 372.0, 0.002),
            ("Tube", &[20.0, 10.0, 0.8, 1.2, 0.8], 251.0, 0.01),
            ("Rectangle", &[2.0, 2.0], 0.208 * 8.0, 0.002),
            ("Rectangle", &[8.0, 2.0], 0.282 * 32.0, 0.04),
        ];
        for (shape, sizes, expected, tolerance) in cases {
            let found = geometry(shape, sizes).unwrap();
            assert!(
                (found.torsion_modulus / expected - 1.0).abs() < tolerance,
                "{shape}: {found:?}"
            );
            assert_eq!(found.is_round, shape == "Pipe");
        }
    }

    /// A, the strong and the weak inertia and J in cm, from the tables of EN 10365 and EN 10210, and closed forms.
    #[test]
    fn shapes_match_section_tables() {
        let cases: [(&str, &[f64], &[f64]); 7] = [
            ("I rolled", &[30.0, 15.0, 1.07, 0.71, 1.5], &[53.81, 8356.0, 603.8]),
            ("Tube", &[20.0, 10.0, 0.8, 1.2, 0.8], &[44.75, 2234.0, 739.0]),
            (
                "Tube",
                &[10.0, 10.0, 1.0, 5.0, 4.0],
                &[9.0 * PI, 92.25 * PI, 92.25 * PI, 182.25 * PI],
            ),
            ("Oval", &[2.0, 0.0], &[PI, PI / 4.0, PI / 4.0, PI / 2.0]),
            ("Oval", &[2.0, 4.0], &[8.0 + PI, 8.0 / 3.0 + PI / 4.0, 16.0 + 4.25 * PI]),
            ("Box", &[10.0, 1.0, 20.0, 2.0, 2.0], &[72.0, 3936.0, 984.0, 2332.8]),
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

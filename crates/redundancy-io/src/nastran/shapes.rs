//! The cross-sections of PBARL and PBEAML. Heights run along the element's y, widths along its z.

use std::f64::consts::PI;

/// A cross-section without its material.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Geometry {
    pub area: f64,
    /// I1, for bending in the xy plane, and I2.
    pub inertias: [f64; 2],
    pub torsion: f64,
    /// K1 A and K2 A, or 0 for no shear deformation.
    pub shear_areas: [f64; 2],
    /// How far it reaches from its centroid along y and along z, or 0 if that is not known.
    pub fibres: [f64; 2],
}

/// How many dimensions a shape has, if it is read.
pub(super) fn dimensions(shape: &str) -> Option<usize> {
    match shape {
        "ROD" => Some(1),
        "TUBE" | "TUBE2" | "BAR" => Some(2),
        "BOX" | "T" | "CHAN" | "H" | "I1" => Some(4),
        "I" => Some(6),
        _ => None,
    }
}

/// Whether the shear centre is the centroid. PBEAML puts the nodes on the former.
pub(super) fn is_doubly_symmetric(shape: &str, sizes: &[f64]) -> bool {
    match (shape, sizes) {
        ("I", [_, bottom, top, _, bottom_wall, top_wall]) => {
            bottom == top && bottom_wall == top_wall
        }
        _ => !matches!(shape, "T" | "CHAN"),
    }
}

pub(super) fn ring(outer: f64, inner: f64, shear_factor: f64) -> Option<Geometry> {
    let (area, inertia) =
        (PI * (outer.powi(2) - inner.powi(2)), PI / 4.0 * (outer.powi(4) - inner.powi(4)));
    let geometry = Geometry {
        area,
        inertias: [inertia; 2],
        torsion: 2.0 * inertia,
        shear_areas: [shear_factor * area; 2],
        fibres: [outer; 2],
    };
    (0.0..outer).contains(&inner).then_some(geometry)
}

/// Rectangles as height, width and the y and z of the centre. Torsion is that of thin open walls.
fn plates(plates: &[[f64; 4]], shear_areas: [f64; 2]) -> Option<Geometry> {
    let sum = |term: &dyn Fn(&[f64; 4]) -> f64| plates.iter().map(term).sum::<f64>();
    let area = sum(&|[h, w, ..]| h * w);
    let centroid = [0, 1].map(|axis| sum(&|plate| plate[0] * plate[1] * plate[2 + axis]) / area);
    let fibres = [0, 1].map(|axis| {
        let edge = |plate: &[f64; 4]| (plate[2 + axis] - centroid[axis]).abs() + plate[axis] / 2.0;
        plates.iter().map(edge).fold(0.0, f64::max)
    });
    let inertia = |axis: usize| {
        let centre = centroid[axis];
        sum(&|plate| {
            plate[0] * plate[1] * (plate[axis].powi(2) / 12.0 + (plate[2 + axis] - centre).powi(2))
        })
    };
    let torsion = sum(&|[h, w, ..]| h.max(*w) * h.min(*w).powi(3) / 3.0);
    let geometry =
        Geometry { area, inertias: [inertia(0), inertia(1)], torsion, shear_areas, fibres };
    plates.iter().all(|[h, w, ..]| *h > 0.0 && *w > 0.0).then_some(geometry)
}

/// A web with a flange at each end, as `[width, thickness]`. `shift` moves the web off centre.
fn flanged(height: f64, web: f64, [bottom, top]: [[f64; 2]; 2], shift: f64) -> Option<Geometry> {
    let clear = height - bottom[1] - top[1];
    let mut parts = vec![
        [clear, web, bottom[1] + clear / 2.0, shift],
        [top[1], top[0], height - top[1] / 2.0, 0.0],
    ];
    parts.extend((bottom[1] > 0.0).then_some([bottom[1], bottom[0], bottom[1] / 2.0, 0.0]));
    plates(&parts, [clear * web, 5.0 / 6.0 * (bottom[0] * bottom[1] + top[0] * top[1])])
}

/// The section of a shape, unless its dimensions contradict each other.
pub(super) fn geometry(shape: &str, sizes: &[f64]) -> Option<Geometry> {
    match (shape, sizes) {
        ("ROD", &[radius]) => ring(radius, 0.0, 6.0 / 7.0),
        ("TUBE", &[outer, inner]) => ring(outer, inner, 0.5),
        ("TUBE2", &[outer, wall]) => ring(outer, outer - wall, 0.5),
        ("BAR", &[width, height]) => {
            let (long, short) = (width.max(height), width.min(height));
            let ratio = short / long;
            let torsion =
                long * short.powi(3) * (1.0 / 3.0 - 0.21 * ratio * (1.0 - ratio.powi(4) / 12.0));
            Some(Geometry {
                torsion,
                ..plates(&[[height, width, 0.0, 0.0]], [5.0 / 6.0 * width * height; 2])?
            })
        }
        ("BOX", &[width, height, flange, web]) => {
            let (clear, up, out) =
                (height - 2.0 * flange, (height - flange) / 2.0, (width - web) / 2.0);
            let walls = [
                [flange, width, up, 0.0],
                [flange, width, -up, 0.0],
                [clear, web, 0.0, out],
                [clear, web, 0.0, -out],
            ];
            // Bredt's formula for a closed thin wall.
            let torsion = 16.0 * (up * out).powi(2) / (up / web + out / flange);
            let open = plates(&walls, [2.0 * clear * web, 2.0 * (width - 2.0 * web) * flange]);
            if width > 2.0 * web { Some(Geometry { torsion, ..open? }) } else { None }
        }
        ("I", &[height, bottom, top, web, bottom_wall, top_wall]) => {
            flanged(height, web, [[bottom, bottom_wall], [top, top_wall]], 0.0)
        }
        ("I1", &[overhang, web, clear, height]) => {
            flanged(height, web, [[overhang + web, (height - clear) / 2.0]; 2], 0.0)
        }
        ("T", &[width, height, flange, web]) => {
            flanged(height, web, [[0.0; 2], [width, flange]], 0.0)
        }
        ("CHAN", &[width, height, web, flange]) => {
            flanged(height, web, [[width, flange]; 2], (width - web) / 2.0)
        }
        ("H", &[clear, flanges, height, web]) => {
            let mut upright = flanged(clear + flanges, web, [[height, flanges / 2.0]; 2], 0.0)?;
            upright.inertias.reverse();
            upright.shear_areas.reverse();
            upright.fibres.reverse();
            Some(upright)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Against the outer rectangle minus the voids, and other handbook forms.
    #[test]
    fn areas_and_inertias_match_closed_forms() {
        let i_beam = [28.0, (6.0 * 1000.0 - 4.0 * 512.0) / 12.0, (2.0 * 216.0 + 8.0 * 8.0) / 12.0];
        let cases: [(&str, &[f64], [f64; 3]); 8] = [
            ("BAR", &[2.0, 3.0], [6.0, 4.5, 2.0]),
            ("TUBE2", &[2.0, 1.0], [3.0 * PI, 3.75 * PI, 3.75 * PI]),
            (
                "BOX",
                &[6.0, 10.0, 1.0, 0.5],
                [20.0, (6000.0 - 5.0 * 512.0) / 12.0, (2160.0 - 8.0 * 125.0) / 12.0],
            ),
            ("I", &[10.0, 6.0, 6.0, 2.0, 1.0, 1.0], i_beam),
            ("I1", &[4.0, 2.0, 8.0, 10.0], i_beam),
            ("H", &[8.0, 2.0, 6.0, 2.0], [i_beam[0], i_beam[2], i_beam[1]]),
            ("T", &[6.0, 8.0, 2.0, 2.0], [24.0, 136.0, 40.0]),
            (
                "CHAN",
                &[6.0, 10.0, 2.0, 1.0],
                [28.0, i_beam[1], (2.0 * 216.0 + 64.0) / 3.0 - 52.0 * 52.0 / 28.0],
            ),
        ];
        for (shape, sizes, expected) in cases {
            let found = geometry(shape, sizes).unwrap();
            for (found, expected) in
                [found.area, found.inertias[0], found.inertias[1]].into_iter().zip(expected)
            {
                assert!((found - expected).abs() < 1e-10, "{shape}: {found}, not {expected}");
            }
        }
    }

    #[test]
    fn torsion_matches_handbook_values() {
        assert!((geometry("BAR", &[1.0, 1.0]).unwrap().torsion - 0.1406).abs() < 5e-4);
        // A thin square tube of mean side b has J = b³ t.
        assert!((geometry("BOX", &[10.1, 10.1, 0.1, 0.1]).unwrap().torsion - 100.0).abs() < 1e-9);
        assert!(geometry("BOX", &[1.0, 1.0, 0.6, 0.1]).is_none());
    }
}

//! The cross-sections of PBARL and PBEAML. Heights run along the element's y, widths along its z.

use crate::geometry::{Geometry, channel, flanged, hollow_rectangle, rectangle, ring};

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

/// The section of a shape, unless its dimensions contradict each other.
pub(super) fn geometry(shape: &str, sizes: &[f64]) -> Option<Geometry> {
    match (shape, sizes) {
        ("ROD", &[radius]) => ring(radius, 0.0, 6.0 / 7.0),
        ("TUBE", &[outer, inner]) => ring(outer, inner, 0.5),
        ("TUBE2", &[outer, wall]) => ring(outer, outer - wall, 0.5),
        ("BAR", &[width, height]) => rectangle(height, width),
        ("BOX", &[width, height, flange, web]) => hollow_rectangle(height, width, flange, web),
        ("I", &[height, bottom, top, web, bottom_wall, top_wall]) => {
            flanged(height, web, [[bottom, bottom_wall], [top, top_wall]], 0.0)
        }
        ("I1", &[overhang, web, clear, height]) => {
            flanged(height, web, [[overhang + web, (height - clear) / 2.0]; 2], 0.0)
        }
        ("T", &[width, height, flange, web]) => {
            flanged(height, web, [[0.0; 2], [width, flange]], 0.0)
        }
        ("CHAN", &[width, height, web, flange]) => channel(height, width, flange, web),
        ("H", &[clear, flanges, height, web]) => {
            let upright = flanged(clear + flanges, web, [[height, flanges / 2.0]; 2], 0.0)?;
            Some(upright.transposed())
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::PI;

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

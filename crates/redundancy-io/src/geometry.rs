//! The constants of common cross-sections. Heights run along the member's y, and widths along its z.

use std::f64::consts::PI;

/// A cross-section without its material. Pairs are for y and for z.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Geometry {
    pub area: f64,
    /// ∫y² dA, for bending in the xy plane, and ∫z² dA.
    pub inertias: [f64; 2],
    /// ∫yz dA.
    pub product: f64,
    pub torsion: f64,
    /// Wt, or 0 if that is not known.
    pub torsion_modulus: f64,
    pub is_round: bool,
    /// 0 for no shear deformation.
    pub shear_areas: [f64; 2],
    /// What turns the shear forces into stresses, or 0 where the shear areas do.
    pub stressed_areas: [f64; 2],
    /// How far it reaches from its centroid, or 0 if that is not known.
    pub fibres: [f64; 2],
    /// From its centroid to the middle of the box around it.
    pub middle: [f64; 2],
}

impl Geometry {
    /// With y and z exchanged.
    pub(crate) fn transposed(mut self) -> Self {
        let Self { inertias, shear_areas, stressed_areas, fibres, middle, .. } = &mut self;
        for pair in [inertias, shear_areas, stressed_areas, fibres, middle] {
            pair.reverse();
        }
        self
    }
}

pub(crate) fn ring(outer: f64, inner: f64, shear_factor: f64) -> Option<Geometry> {
    let area = PI * (outer.powi(2) - inner.powi(2));
    let inertia = PI / 4.0 * (outer.powi(4) - inner.powi(4));
    let geometry = Geometry {
        area,
        inertias: [inertia; 2],
        torsion: 2.0 * inertia,
        torsion_modulus: 2.0 * inertia / outer,
        is_round: true,
        shear_areas: [shear_factor * area; 2],
        fibres: [outer; 2],
        ..Geometry::default()
    };
    (0.0..outer).contains(&inner).then_some(geometry)
}

/// Rectangles as height, width and the y and z of the centre. Torsion is that of thin open walls.
pub(crate) fn plates(plates: &[[f64; 4]], shear_areas: [f64; 2]) -> Option<Geometry> {
    let sum = |term: &dyn Fn(&[f64; 4]) -> f64| plates.iter().map(term).sum::<f64>();
    let area = sum(&|[h, w, ..]| h * w);
    let centroid = [0, 1].map(|axis| sum(&|plate| plate[0] * plate[1] * plate[2 + axis]) / area);
    let arm = |plate: &[f64; 4], axis: usize| plate[2 + axis] - centroid[axis];
    let reach = |axis: usize, side: f64| {
        plates.iter().map(|plate| side * arm(plate, axis) + plate[axis] / 2.0).fold(0.0, f64::max)
    };
    let inertia = |axis: usize| {
        sum(&|plate| plate[0] * plate[1] * (plate[axis].powi(2) / 12.0 + arm(plate, axis).powi(2)))
    };
    let torsion = sum(&|[h, w, ..]| h.max(*w) * h.min(*w).powi(3) / 3.0);
    let thickest = plates.iter().map(|[h, w, ..]| h.min(*w)).fold(0.0, f64::max);
    let geometry = Geometry {
        area,
        inertias: [inertia(0), inertia(1)],
        product: sum(&|plate| plate[0] * plate[1] * arm(plate, 0) * arm(plate, 1)),
        torsion,
        torsion_modulus: torsion / thickest,
        is_round: false,
        shear_areas,
        stressed_areas: [0.0; 2],
        fibres: [0, 1].map(|axis| reach(axis, 1.0).max(reach(axis, -1.0))),
        middle: [0, 1].map(|axis| (reach(axis, 1.0) - reach(axis, -1.0)) / 2.0),
    };
    plates.iter().all(|[h, w, ..]| *h > 0.0 && *w > 0.0).then_some(geometry)
}

pub(crate) fn rectangle(height: f64, width: f64) -> Option<Geometry> {
    let long = width.max(height);
    let short = width.min(height);
    let ratio = short / long;
    let torsion = long * short.powi(3) * (1.0 / 3.0 - 0.21 * ratio * (1.0 - ratio.powi(4) / 12.0));
    let solid = plates(&[[height, width, 0.0, 0.0]], [5.0 / 6.0 * width * height; 2])?;
    // Saint-Venant's approximation, which is within 4 % for any ratio.
    let torsion_modulus = long * short.powi(2) / (3.0 + 1.8 * ratio);
    Some(Geometry { torsion, torsion_modulus, ..solid })
}

/// Bredt's stress in the thinnest wall, plus that of the wall's own twist, as in EN 10210-2.
pub(crate) fn closed_torsion_modulus(torsion: f64, enclosed: f64, wall: f64) -> f64 {
    ((2.0 * enclosed * wall).recip() + wall / torsion).recip()
}

pub(crate) fn hollow_rectangle(height: f64, width: f64, flange: f64, web: f64) -> Option<Geometry> {
    let clear = height - 2.0 * flange;
    let up = (height - flange) / 2.0;
    let out = (width - web) / 2.0;
    let walls = [
        [flange, width, up, 0.0],
        [flange, width, -up, 0.0],
        [clear, web, 0.0, out],
        [clear, web, 0.0, -out],
    ];
    // Bredt's formula for a closed thin wall.
    let torsion = 16.0 * (up * out).powi(2) / (up / web + out / flange);
    let open = plates(&walls, [2.0 * clear * web, 2.0 * (width - 2.0 * web) * flange])?;
    let torsion_modulus = closed_torsion_modulus(torsion, 4.0 * up * out, web.min(flange));
    (width > 2.0 * web).then_some(Geometry { torsion, torsion_modulus, ..open })
}

/// A web with a flange at each end, as `[width, thickness]`. `shift` moves the web off centre.
pub(crate) fn flanged(
    height: f64,
    web: f64,
    [bottom, top]: [[f64; 2]; 2],
    shift: f64,
) -> Option<Geometry> {
    let clear = height - bottom[1] - top[1];
    let mut parts = vec![
        [clear, web, bottom[1] + clear / 2.0, shift],
        [top[1], top[0], height - top[1] / 2.0, 0.0],
    ];
    parts.extend((bottom[1] > 0.0).then_some([bottom[1], bottom[0], bottom[1] / 2.0, 0.0]));
    plates(&parts, [clear * web, 5.0 / 6.0 * (bottom[0] * bottom[1] + top[0] * top[1])])
}

/// With the web towards +z.
pub(crate) fn channel(height: f64, width: f64, flange: f64, web: f64) -> Option<Geometry> {
    flanged(height, web, [[width, flange]; 2], (width - web) / 2.0)
}

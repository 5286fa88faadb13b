//! The class of a profile by EN 1993-1-1, 5.5, and what it does to its resistances.

use super::constants::Constants;
use super::dimensions::ROLLED;
use super::profile::Shape;
use crate::description::{BucklingCurve, Section, Units};

/// ε is 1 for this yield strength over E.
const STRAIN_OF_S235: f64 = 235.0 / 210e3;
/// A modulus this close to its profile's is the same one.
const ROUNDED: f64 = 0.02;

/// A section's resistances, as multiples of those that its constants give elastically. Pairs are for local y and z.
#[derive(Clone, Copy, Debug)]
pub struct Classified {
    /// In compression.
    pub area: f64,
    /// In pure bending.
    pub moduli: [f64; 2],
    /// Beyond this share of the squash load, compression makes the web too slender for a plastic modulus.
    pub compact_up_to: f64,
    pub shear_areas: [f64; 2],
    pub curves: [BucklingCurve; 2],
    /// Of a rolled profile.
    pub flanges: Option<Flanges>,
}

/// The flanges of an I-section, in the model's units.
#[derive(Clone, Copy, Debug)]
pub struct Flanges {
    /// From the centroid to the middle of each.
    pub lever: f64,
    /// From the centroid to the outside of each.
    pub height: f64,
    /// Whether the section is more than twice as deep as it is wide.
    pub are_narrow: bool,
}

/// The flat walls of one kind.
#[derive(Clone, Copy)]
struct Walls {
    /// c / (t ε).
    slenderness: f64,
    /// Of all of them.
    area: f64,
    is_outstand: bool,
}

impl Walls {
    /// Whether they are of class 1 or 2 in compression, by Table 5.2.
    fn are_compact(self) -> bool {
        self.slenderness <= if self.is_outstand { 10.0 } else { 38.0 }
    }

    /// The share of their width that buckles in compression, by EN 1993-1-5, 4.4.
    fn ineffective(self) -> f64 {
        let (class_3, critical, loss) =
            if self.is_outstand { (14.0, 18.6, 0.188) } else { (42.0, 56.8, 0.22) };
        let plate = self.slenderness / critical;
        if self.slenderness <= class_3 { 0.0 } else { 1.0 - (plate - loss) / (plate * plate) }
    }

    /// Their resistance to shear as webs, by EN 1993-1-5, 5.3.
    fn in_shear(self) -> f64 {
        (72.0 / self.slenderness).min(1.0)
    }
}

/// The pairs are along the profile's height, and then across it.
struct Shares {
    area: f64,
    moduli: [f64; 2],
    compact_up_to: f64,
    shear_areas: [f64; 2],
}

impl Shares {
    /// `walls` lie along the height, and then across it.
    fn of_walls(constants: &Constants, walls: [Walls; 2]) -> Self {
        let modulus = |at: usize| {
            let [webs, flanges] = [walls[at], walls[1 - at]];
            let plastic = constants.plastic_moduli[at] / constants.elastic_modulus(at);
            if webs.is_outstand {
                return if webs.are_compact() {
                    plastic
                } else {
                    (1.0 - webs.ineffective()).powi(2)
                };
            }
            if flanges.are_compact() && webs.slenderness <= 83.0 {
                return plastic;
            }
            // Both flanges lose what the compressed one does, so the centroid stays.
            let lost = flanges.ineffective() * flanges.area * (constants.outline[at] / 2.0).powi(2);
            let left = (1.0 - lost / constants.inertias[at]).max(1.0 - flanges.ineffective());
            left * (124.0 / webs.slenderness).min(1.0)
        };
        let compact_up_to = |webs: &Walls| {
            let compressed = (456.0 / webs.slenderness + 1.0) / 13.0;
            ((2.0 * compressed - 1.0) * webs.area / constants.area).max(0.01)
        };
        let slender_webs = walls.iter().filter(|webs| !webs.is_outstand && !webs.are_compact());
        let lost: f64 = walls.iter().map(|walls| walls.ineffective() * walls.area).sum();
        Self {
            area: 1.0 - lost / constants.area,
            moduli: [0, 1].map(modulus),
            compact_up_to: slender_webs.map(compact_up_to).fold(f64::INFINITY, f64::min),
            shear_areas: walls.map(Walls::in_shear),
        }
    }

    /// `slenderness` is d / (t ε²). Class 4 follows BS 5950-1, 3.6.6, and beyond its range the
    /// elastic buckling stress of a shell, which falls with the wall.
    fn of_tube(constants: &Constants, slenderness: f64) -> Self {
        let shell = (240.0 / slenderness).min(1.0);
        let share =
            |limit: f64, power| shell * (limit / slenderness.min(240.0)).min(1.0).powf(power);
        let plastic = constants.plastic_moduli[0] / constants.elastic_modulus(0);
        Self {
            area: share(90.0, 0.5),
            moduli: [if slenderness <= 70.0 { plastic } else { share(90.0, 0.25) }; 2],
            compact_up_to: f64::INFINITY,
            shear_areas: [shell; 2],
        }
    }
}

impl Section {
    /// A section without a profile is taken to be compact, and is used elastically. It must be [filled](Section::filled).
    #[doc(hidden)]
    pub fn classified(&self, units: Option<Units>, dimension: u8) -> Classified {
        let curve = self.buckling_curve.unwrap_or_default();
        let mut classified = Classified {
            area: 1.0,
            moduli: [1.0; 2],
            compact_up_to: f64::INFINITY,
            shear_areas: [1.0; 2],
            curves: [curve; 2],
            flanges: None,
        };
        let Some((profile, units)) = self.profile.zip(units) else { return classified };
        let named = self.named_values(units, dimension);
        // A `strength` may include a partial factor, which does not make a wall stockier.
        let strength = self.strength.unwrap_or(0.0).max(named.strength.unwrap_or(0.0));
        let Some(strain) = self.elastic_modulus.map(|modulus| strength / modulus) else {
            return classified;
        };
        let scale = (strain / STRAIN_OF_S235).sqrt();
        let walls = |count: f64, width: f64, thickness: f64, is_outstand| Walls {
            slenderness: scale * width / thickness,
            area: count * width * thickness,
            is_outstand,
        };
        let constants = profile.constants();
        let wall = constants.thickness;
        let shares = match profile.0 {
            Shape::Rolled { series, size } => {
                let [height, width, web, flange, radius] =
                    ROLLED[usize::from(series)].metres(usize::from(size));
                classified.flanges = Some(Flanges {
                    lever: (height - flange) / 2.0 / units.length.metres(),
                    height: height / 2.0 / units.length.metres(),
                    are_narrow: height > 2.000_001 * width,
                });
                let outstands = walls(4.0, (width - web) / 2.0 - radius, flange, true);
                let web = walls(1.0, height - 2.0 * (flange + radius), web, false);
                Shares::of_walls(&constants, [web, outstands])
            }
            Shape::Hollow(_) if constants.is_round => {
                Shares::of_tube(&constants, scale * scale * constants.outline[0] / wall)
            }
            Shape::Hollow(_) => {
                let flats = |side: f64| walls(2.0, (side - 3.0 * wall).max(0.0), wall, false);
                Shares::of_walls(&constants, constants.outline.map(flats))
            }
        };
        let [along_y, along_z] = if self.is_web_along_y(dimension) { [0, 1] } else { [1, 0] };
        let share = |own: Option<f64>, its: Option<f64>| own.unwrap_or(0.0) / its.unwrap_or(1.0);
        let moduli =
            [share(self.modulus_y, named.modulus_y), share(self.modulus_z, named.modulus_z)];
        let is_lighter = share(self.area, named.area) < 1.0;
        for (axis, at) in [along_z, along_y].into_iter().enumerate() {
            // A modulus of the user's own may be the plastic or the effective one already, unless the whole section is lighter.
            let is_own =
                moduli[axis] > 1.0 + ROUNDED || (moduli[axis] < 1.0 - ROUNDED && !is_lighter);
            classified.moduli[axis] =
                shares.moduli[at].min(if is_own { 1.0 } else { f64::INFINITY });
            if Some(curve) == named.buckling_curve && curve != BucklingCurve::Aisc {
                classified.curves[axis] = profile.buckling_curve(at == 0);
            }
        }
        Classified {
            area: shares.area,
            compact_up_to: shares.compact_up_to,
            shear_areas: [along_y, along_z].map(|at| shares.shear_areas[at]),
            ..classified
        }
    }
}

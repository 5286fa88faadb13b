//! Safe values for the properties that a section lacks. A check that passes with them passes with the true ones.

use super::setting::{Setting, positive};
use super::torsion::shear_modulus;
use redundancy_model::Section;

/// A section carries shear on more than this share of its area. The web of a heavy column has 0.18.
const SHEARED: f64 = 1.0 / 6.0;
/// Its outermost fibre lies within so many radii of gyration, and J / Wt within so many polar radii.
/// Rolled shapes stay below 3.
const RADII: f64 = 5.0;
/// J of a rolled beam is more than this share of Iy + Iz. The lightest W shapes have 1/1300.
const TORSION: f64 = 1.0 / 3000.0;
/// The legs of a compact tee or angle buckle in torsion above this multiple of the strength. At c = 14 t ε it is 1.76.
const OUTSTAND: f64 = 1.5;
/// Nothing bounds an inertia or a strength. With this slenderness, and this strength over E,
/// a member carries a millionth of what a real one does. So only the rounding of its forces passes.
const SLENDERNESS: f64 = 1e5;
const STRAIN: f64 = 1e-9;

/// The section with every property that the checks need.
pub(super) fn bounding(section: &Section, setting: Setting<'_>) -> Section {
    let length = setting.length;
    let area = positive(section.area).unwrap_or((1e-3 * length).powi(2));
    let least_inertia = area * (length / SLENDERNESS).powi(2);
    let modulus_for = |inertia: f64| (inertia * area).sqrt() / RADII;
    let about = |inertia: Option<f64>, modulus: Option<f64>| {
        // The outermost fibre is at least one radius of gyration away.
        let from_modulus = positive(modulus).map(|modulus| modulus * modulus / area);
        let inertia = positive(inertia).or(from_modulus).unwrap_or(least_inertia);
        [inertia, positive(modulus).unwrap_or(modulus_for(inertia))].map(Some)
    };
    let [inertia_y, modulus_y] = about(section.inertia_y, section.modulus_y);
    let [inertia_z, modulus_z] = about(section.inertia_z, section.modulus_z);
    let torsion_modulus = positive(section.torsion_modulus).or_else(|| {
        let polar = positive(section.inertia_y)? + positive(section.inertia_z)?;
        Some(positive(section.torsion_constant)? / (RADII * (polar / area).sqrt()))
    });
    let [along_y, along_z] =
        section.stressed_areas().map(|given| positive(given).or(Some(SHEARED * area)));
    let stiffness = positive(section.elastic_modulus).or(section.shear_modulus).unwrap_or(0.0);
    let mut bounded = *section;
    [bounded.inertia_y, bounded.inertia_z] = [inertia_y, inertia_z];
    [bounded.modulus_y, bounded.modulus_z] = [modulus_y, modulus_z];
    [bounded.stressed_area_y, bounded.stressed_area_z] = [along_y, along_z];
    bounded.torsion_modulus = torsion_modulus.or(Some(modulus_for(least_inertia)));
    bounded.strength = positive(section.strength).or(Some(STRAIN * stiffness));
    let of_a_strut = OUTSTAND * bounded.strength.unwrap_or(0.0) / shear_modulus(section);
    let share = if setting.buckles_sideways(&bounded) { TORSION } else { of_a_strut };
    let polar = inertia_y.unwrap_or(0.0) + inertia_z.unwrap_or(0.0);
    bounded.torsion_constant = positive(section.torsion_constant).or(Some(share * polar));
    bounded
}

//! What the settings for steel design say about buckling.

use super::tables::Tables;
use crate::Result;
use crate::building::{Row, plain};
use crate::geometry::Geometry;
use redundancy_model::BucklingCurve;

/// That of the design code, if the code has only one.
pub(super) fn buckling_curve(tables: &Tables) -> Result<Option<BucklingCurve>> {
    let Some(row) = tables.rows("PROGRAM CONTROL").next() else { return Ok(None) };
    Ok(plain(row.text("SteelCode")?).starts_with("aisc").then_some(BucklingCurve::Aisc))
}

/// A frame's buckling length about its weaker axis, if the overwrites give any of its factors. A length
/// about the stronger axis counts as the one about the weaker that has the same Euler load.
pub(super) fn buckling_length(
    row: Row<'_>,
    length: f64,
    geometry: &Geometry,
) -> Result<Option<f64>> {
    let keys = [["XLMajor", "K1Major", "K2Major"], ["XLMinor", "K1Minor", "K2Minor"]];
    let weaker = geometry.inertias[0].min(geometry.inertias[1]);
    let mut is_given = false;
    let mut longest = 0.0_f64;
    for (keys, inertia) in keys.into_iter().zip(geometry.inertias) {
        // 0 leaves a factor to the program.
        let [unbraced, braced, swaying] = row.numbers(keys)?;
        let factors = [unbraced, braced.max(swaying)];
        is_given |= factors.iter().any(|&factor| factor > 0.0);
        let share: f64 = factors.into_iter().filter(|&factor| factor > 0.0).product();
        longest = longest.max(share * length * (weaker / inertia).sqrt());
    }
    Ok(Some(longest).filter(|length| is_given && length.is_normal()))
}

//! The mass of a member, which only GRAV needs.

use super::card::Card;
use super::shapes;
use crate::Result;

/// Where a property card has NSM, the mass for each unit of length that is no part of the section.
fn added_mass_field(card: &Card) -> Option<usize> {
    Some(match card.name.as_str() {
        "PTUBE" => 4,
        "PROD" => 5,
        "PBAR" => 6,
        "CONROD" | "PBEAM" => 7,
        _ => 8 + shapes::dimensions(card.text(3))?,
    })
}

/// The material's RHO, with NSM spread over the area. There is none if neither is given.
pub(super) fn density(
    property: &Card,
    material: &Card,
    area: f64,
    Fields { stations, offsets }: &Fields,
) -> Result<Option<f64>> {
    let own = material.real(4, "RHO")?.unwrap_or(0.0);
    let field = added_mass_field(property);
    let added = field.map_or(Ok(None), |field| property.real(field, "NSM"))?.unwrap_or(0.0);
    for &station in stations {
        if property.real(station, "NSM")?.is_some_and(|other| other != added) {
            return Err(property.error("an NSM that varies along the element is not read"));
        }
    }
    if added == 0.0 && own == 0.0 {
        return Ok(None);
    }
    if added != 0.0 && property.any_nonzero(offsets.clone(), "M1 or M2")? {
        return Err(property.error("an NSM that M1 and M2 move off the axis is not read"));
    }
    let density = if added == 0.0 { own } else { own + added / area };
    if !density.is_finite() {
        return Err(property.error("an NSM without an area is not read"));
    }
    // An NSM that cancels the section's own mass leaves rounding.
    if density < -1e-6 * own.abs() {
        return Err(property.error("RHO and NSM give a negative mass, which is not read"));
    }
    Ok(Some(density.max(0.0)))
}

/// Where a beam's card says more about its NSM.
#[derive(Default)]
pub(super) struct Fields {
    /// NSM at the stations after end A.
    pub stations: Vec<usize>,
    /// M1 and M2 at both ends.
    pub offsets: std::ops::Range<usize>,
}

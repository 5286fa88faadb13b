//! The file's units stay. Gravity, a default and the names of profiles need to know them.

use super::tables::Tables;
use crate::Result;
use redundancy_model::{ForceUnit, LengthUnit};

const FORCES: [(&str, ForceUnit); 6] = [
    ("N", ForceUnit::Newton),
    ("KN", ForceUnit::Kilonewton),
    ("lb", ForceUnit::Pound),
    ("Kip", ForceUnit::Kip),
    ("Kgf", ForceUnit::Kilogram),
    ("Tonf", ForceUnit::Tonne),
];

pub(super) struct Units {
    pub named: Option<redundancy_model::Units>,
    /// The file gives weights, so this only splits them into a density and an acceleration.
    pub gravity: f64,
    /// A joint is on a frame within this distance. Without units, there is only rounding.
    pub merge_tolerance: Option<f64>,
}

impl Units {
    pub(crate) fn read(tables: &Tables) -> Result<Self> {
        let names =
            tables.rows("PROGRAM CONTROL").next().map_or(Ok(""), |row| row.text("CurrUnits"))?;
        let is_named = |at: usize, name: &str| {
            names
                .split([',', ';'])
                .nth(at)
                .is_some_and(|given| given.trim().eq_ignore_ascii_case(name))
        };
        let force = FORCES.iter().find(|unit| is_named(0, unit.0)).map(|unit| unit.1);
        let length = LengthUnit::ALL.iter().copied().find(|unit| is_named(1, unit.name()));
        let metre = length.map(|unit| 1.0 / unit.metres());
        let given = tables
            .rows("PREFERENCES - DIMENSIONAL")
            .next()
            .map_or(Ok(None), |row| row.size("MergeTol"))?;
        Ok(Self {
            named: length
                .zip(force)
                .map(|(length, force)| redundancy_model::Units::new(length, force)),
            gravity: 9.806_65 * metre.unwrap_or(1.0),
            merge_tolerance: given.or(metre.map(|metre| 1e-3 * metre)),
        })
    }
}

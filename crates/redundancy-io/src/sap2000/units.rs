//! The file's units stay. Only gravity and a default need to know them.

use super::tables::Tables;
use crate::Result;

const METRES: [(&str, f64); 5] =
    [("m", 1.0), ("cm", 100.0), ("mm", 1000.0), ("ft", 1.0 / 0.3048), ("in", 1.0 / 0.0254)];

pub(super) struct Units {
    /// The file gives weights, so this only splits them into a density and an acceleration.
    pub gravity: f64,
    /// A joint is on a frame within this distance. Without units, there is only rounding.
    pub merge_tolerance: Option<f64>,
}

impl Units {
    pub fn read(tables: &Tables) -> Result<Self> {
        let names =
            tables.rows("PROGRAM CONTROL").next().map_or(Ok(""), |row| row.text("CurrUnits"))?;
        let length = names.split([',', ';']).nth(1).unwrap_or("").trim();
        let metre =
            METRES.iter().find(|unit| unit.0.eq_ignore_ascii_case(length)).map(|unit| unit.1);
        let given = tables
            .rows("PREFERENCES - DIMENSIONAL")
            .next()
            .map_or(Ok(None), |row| row.size("MergeTol"))?;
        Ok(Self {
            gravity: 9.806_65 * metre.unwrap_or(1.0),
            merge_tolerance: given.or(metre.map(|metre| 1e-3 * metre)),
        })
    }
}

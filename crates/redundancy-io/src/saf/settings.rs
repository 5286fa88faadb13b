//! The sheet Model: units, and which way is up in the building and in a section.

use super::catalogue::SETTINGS;
use super::units::Units;
use super::workbook::Workbook;
use crate::Result;
use crate::building::{Index, is_listed, plain};
use crate::geometry::Geometry;
use redundancy_model::math::{GLOBAL, Vector, times};
use redundancy_model::{Warning, WarningKind};

/// Which local axes a section's up and left are.
#[derive(Clone, Copy)]
pub(super) struct Upright {
    /// Whether up is along z and left along y.
    is_up_z: bool,
    /// Of up and of left.
    signs: [f64; 2],
}

impl Upright {
    const fn new(is_up_z: bool, up: f64, left: f64) -> Self {
        Self { is_up_z, signs: [up, left] }
    }

    /// A section whose first axis is up and whose second is to the left, in the member's axes. Left is
    /// as seen along the member, and is the y of the specification's pictures.
    pub(crate) fn place(self, drawn: Geometry) -> Geometry {
        let signed = (0..2).filter(|&axis| self.signs[axis] < 0.0).fold(drawn, Geometry::mirrored);
        if self.is_up_z { signed.transposed() } else { signed }
    }

    /// From up and left to y and z.
    pub(crate) fn local(self, [up, left]: [f64; 2]) -> [f64; 2] {
        let [up, left] = [self.signs[0] * up, self.signs[1] * left];
        if self.is_up_z { [left, up] } else { [up, left] }
    }
}

const UPRIGHTS: [(&str, Upright); 8] = [
    ("ZYX", Upright::new(true, 1.0, 1.0)),
    ("MinusYZX", Upright::new(false, -1.0, 1.0)),
    ("MinusZMinusYX", Upright::new(true, -1.0, -1.0)),
    ("YMinusZX", Upright::new(false, 1.0, -1.0)),
    ("YZMinusX", Upright::new(false, 1.0, 1.0)),
    ("MinusZYMinusX", Upright::new(true, -1.0, 1.0)),
    ("MinusYMinusZMinusX", Upright::new(false, -1.0, -1.0)),
    ("ZMinusYMinusX", Upright::new(true, 1.0, -1.0)),
];

const VERTICALS: [(&str, (f64, usize)); 6] = [
    ("X vertical", (1.0, 0)),
    ("Y vertical", (1.0, 1)),
    ("Z vertical", (1.0, 2)),
    ("minus X vertical", (-1.0, 0)),
    ("minus Y vertical", (-1.0, 1)),
    ("minus Z vertical", (-1.0, 2)),
];

pub(super) struct Settings {
    pub units: Units,
    pub up: Vector,
    pub upright: Upright,
    /// Whether RFEM or RSTAB wrote the workbook.
    pub is_from_dlubal: bool,
}

impl Settings {
    pub(crate) fn read(book: &Workbook, warnings: &mut Vec<Warning>) -> Result<Self> {
        let rows = Index::of_rows("the setting", book.rows("Model"), "Key")?;
        let [units, vertical, upright, objects, groups, source] =
            SETTINGS.map(|key| rows.row_of(key));
        let systems = [
            ("Metric", false),
            ("Metric units", false),
            ("Imperial", true),
            ("Imperial units", true),
        ];
        let is_imperial = match units {
            Some(row) => row.choice("Value", None, &systems)?,
            None => {
                let titles = book
                    .rows("StructuralPointConnection")
                    .next()
                    .map(|row| row.unit("Coordinate X"));
                if titles == Some(None) {
                    warnings.push(Warning::new(
                        WarningKind::Assumed,
                        "the workbook names no units, so they are taken to be metric",
                    ));
                }
                titles.flatten().is_some_and(|unit| matches!(plain(unit).as_str(), "ft" | "in"))
            }
        };
        let (sign, axis) = match vertical {
            // Keywords are compared without punctuation, so this sign would be lost.
            Some(row) if row.text("Value")?.starts_with('-') => {
                (-1.0, row.choice("Value", None, &VERTICALS)?.1)
            }
            Some(row) => row.choice("Value", None, &VERTICALS)?,
            None => (1.0, 2),
        };
        for row in [objects, groups].into_iter().flatten() {
            let message = format!(
                "the workbook says that its export ignored {:?}. If the structure has any, they are missing",
                row.text("Value")?
            );
            warnings.push(Warning::new(WarningKind::Ignored, message));
        }
        let source = source.and_then(|row| row.text("Value").ok()).unwrap_or("");
        if is_listed("*SCIA*", source) {
            let message = "the format has no shear areas, so members do not deform in shear. They do in \
                SCIA Engineer, whose forces may differ from these by several per cent";
            warnings.push(Warning::new(WarningKind::Assumed, message));
        }
        let upright =
            upright.map_or(Ok(UPRIGHTS[0].1), |row| row.choice("Value", None, &UPRIGHTS))?;
        let is_from_dlubal = is_listed("*Dlubal*, *RFEM*, *RSTAB*", source);
        Ok(Self {
            units: Units { is_imperial },
            up: times(sign, GLOBAL[axis]),
            upright,
            is_from_dlubal,
        })
    }
}

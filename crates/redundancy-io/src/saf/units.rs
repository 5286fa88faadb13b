//! From the units of a workbook to kN, m and radians.

use crate::Result;
use crate::building::Row;
use redundancy_model::math::Vector;

const INCH: f64 = 0.0254;
const FOOT: f64 = 12.0 * INCH;
const POUND_MASS: f64 = 0.453_592_37e-3;
const POUND: f64 = 9.806_65 * POUND_MASS;
const KIP: f64 = 1000.0 * POUND;
const DEGREE: f64 = std::f64::consts::PI / 180.0;

/// The powers of force, length, mass and angle.
type Dimension = [i32; 4];

/// A symbol stands before those that it starts with.
const SYMBOLS: [(&str, f64, Dimension); 26] = [
    ("gpa", 1e6, [1, -2, 0, 0]),
    ("mpa", 1e3, [1, -2, 0, 0]),
    ("kpa", 1.0, [1, -2, 0, 0]),
    ("pa", 1e-3, [1, -2, 0, 0]),
    ("ksi", KIP / (INCH * INCH), [1, -2, 0, 0]),
    ("psi", POUND / (INCH * INCH), [1, -2, 0, 0]),
    ("ksf", KIP / (FOOT * FOOT), [1, -2, 0, 0]),
    ("mrad", 1e-3, [0, 0, 0, 1]),
    ("rad", 1.0, [0, 0, 0, 1]),
    ("deg", DEGREE, [0, 0, 0, 1]),
    ("°", DEGREE, [0, 0, 0, 1]),
    ("mn", 1e3, [1, 0, 0, 0]),
    ("kn", 1.0, [1, 0, 0, 0]),
    ("n", 1e-3, [1, 0, 0, 0]),
    ("kips", KIP, [1, 0, 0, 0]),
    ("kip", KIP, [1, 0, 0, 0]),
    ("lbf", POUND, [1, 0, 0, 0]),
    ("lb", POUND_MASS, [0, 0, 1, 0]),
    ("kg", 1e-3, [0, 0, 1, 0]),
    ("t", 1.0, [0, 0, 1, 0]),
    ("mm", 1e-3, [0, 1, 0, 0]),
    ("cm", 1e-2, [0, 1, 0, 0]),
    ("m", 1.0, [0, 1, 0, 0]),
    ("ft", FOOT, [0, 1, 0, 0]),
    ("inch", INCH, [0, 1, 0, 0]),
    ("in", INCH, [0, 1, 0, 0]),
];

/// A product of symbols with their powers, such as `MNm/rad` or `lb/ft³`.
fn parse(unit: &str) -> Option<(f64, Dimension)> {
    let mut size = 1.0;
    let mut dimension = [0; 4];
    let mut sign = 1;
    let unit = unit.to_lowercase();
    let mut rest = unit.as_str();
    loop {
        rest = rest.trim_start_matches([' ', '.', '*', '-', '·']);
        if rest.is_empty() {
            return Some((size, dimension));
        }
        if let Some(below) = rest.strip_prefix('/') {
            (rest, sign) = (below, -1);
            continue;
        }
        let (symbol, factor, of_symbol) =
            SYMBOLS.iter().find(|symbol| rest.starts_with(symbol.0))?;
        rest = rest[symbol.len()..].trim_start_matches('^');
        let powers = [(['2', '²'], 2), (['3', '³'], 3), (['4', '⁴'], 4)];
        let raised =
            powers.iter().find_map(|(digits, power)| Some((rest.strip_prefix(digits)?, *power)));
        let power;
        (rest, power) = raised.unwrap_or((rest, 1));
        size *= factor.powi(sign * power);
        for at in 0..4 {
            dimension[at] += sign * power * of_symbol[at];
        }
    }
}

/// A kind of number, by its metric and its imperial unit. Those apply where a title has none.
#[derive(Clone, Copy)]
pub(super) struct Quantity([&'static str; 2]);

pub(super) const LENGTH: Quantity = Quantity(["m", "ft"]);
pub(super) const SMALL_LENGTH: Quantity = Quantity(["mm", "in"]);
pub(super) const AREA: Quantity = Quantity(["m2", "ft2"]);
pub(super) const INERTIA: Quantity = Quantity(["m4", "ft4"]);
pub(super) const STRESS: Quantity = Quantity(["MPa", "ksi"]);
pub(super) const DENSITY: Quantity = Quantity(["kg/m3", "lb/ft3"]);
pub(super) const ANGLE: Quantity = Quantity(["deg", "deg"]);
pub(super) const SMALL_ANGLE: Quantity = Quantity(["mrad", "deg"]);
pub(super) const FORCE: Quantity = Quantity(["kN", "kip"]);
pub(super) const MOMENT: Quantity = Quantity(["kNm", "kipft"]);
pub(super) const LINE_FORCE: Quantity = Quantity(["kN/m", "kip/ft"]);
pub(super) const STIFFNESS: Quantity = Quantity(["MN/m", "kip/ft"]);
pub(super) const TURNING_STIFFNESS: Quantity = Quantity(["MNm/rad", "kipft/deg"]);

#[derive(Clone, Copy)]
pub(super) struct Units {
    pub is_imperial: bool,
}

impl Units {
    /// What turns the numbers under `key` into ours.
    pub(crate) fn factor(self, row: Row<'_>, key: &str, quantity: Quantity) -> Result<f64> {
        let usual = quantity.0[usize::from(self.is_imperial)];
        let (size, dimension) = parse(usual).expect("the usual units are known");
        match row.unit(key).filter(|unit| *unit != usual) {
            None => Ok(size),
            Some(unit) => parse(unit)
                .filter(|found| found.1 == dimension)
                .map(|found| found.0)
                .ok_or_else(|| {
                    row.fault(
                        key,
                        format_args!(
                            "is under the unit [{unit}], where one such as [{usual}] is needed"
                        ),
                    )
                }),
        }
    }

    pub(crate) fn number(self, row: Row<'_>, key: &str, quantity: Quantity) -> Result<Option<f64>> {
        row.number(key)?.map(|value| Ok(value * self.factor(row, key, quantity)?)).transpose()
    }

    /// A number that cannot be negative.
    pub(crate) fn size(self, row: Row<'_>, key: &str, quantity: Quantity) -> Result<Option<f64>> {
        row.size(key)?.map(|value| Ok(value * self.factor(row, key, quantity)?)).transpose()
    }

    pub(crate) fn required(self, row: Row<'_>, key: &str, quantity: Quantity) -> Result<f64> {
        Ok(row.required(key)? * self.factor(row, key, quantity)?)
    }

    /// The numbers between semicolons.
    pub(crate) fn list(self, row: Row<'_>, key: &str, quantity: Quantity) -> Result<Vec<f64>> {
        let factor = self.factor(row, key, quantity)?;
        let items = row.name(key)?.trim_matches(['(', ')', ' ']).trim_end_matches(';').split(';');
        items.map(|item| Ok(factor * row.parse(key, item)?)).collect()
    }

    pub(crate) fn vector(self, row: Row<'_>, key: &str, quantity: Quantity) -> Result<Vector> {
        self.list(row, key, quantity)?
            .try_into()
            .map_err(|_| row.fault(key, "is not of the form (X;Y;Z)"))
    }

    /// The row's `Coordinate X`, `Y` and `Z`.
    pub(crate) fn point(self, row: Row<'_>) -> Result<Vector> {
        let [x, y, z] = ["Coordinate X", "Coordinate Y", "Coordinate Z"]
            .map(|key| self.required(row, key, LENGTH));
        Ok([x?, y?, z?])
    }

    /// A place along a member of this length as a share of it from its start, as the row's
    /// `Coordinate definition` and `Origin` say. It is `steps` times `Delta x` beyond the key's.
    pub(crate) fn share(self, row: Row<'_>, key: &str, length: f64, steps: f64) -> Result<f64> {
        let is_relative =
            row.choice("Coordinate definition", None, &[("Relative", true), ("Absolute", false)])?;
        let read = |key| {
            if is_relative {
                row.required(key)
            } else {
                Ok(self.required(row, key, LENGTH)? / length)
            }
        };
        let share = crate::share_of(
            read(key)? + if steps > 0.0 { steps * read("Delta x")? } else { 0.0 },
            1.0,
        );
        if !(0.0..=1.0).contains(&share) {
            return Err(row.fault(key, "gives a place that is not on the member"));
        }
        let is_from_end =
            row.choice("Origin", Some(false), &[("From start", false), ("From end", true)])?;
        Ok(if is_from_end { 1.0 - share } else { share })
    }
}

#[cfg(test)]
mod tests {
    /// Against NIST's table of conversion factors, SP 811.
    #[test]
    fn units_have_their_published_sizes() {
        let sizes = [
            ("ksi", 6894.757),
            ("kip/ft", 14.593_90),
            ("kip·ft", 1.355_818),
            ("lb/ft³", 0.016_018_46),
            ("in^4", 4.162_314e-7),
            ("MNm/rad", 1e3),
            ("N/mm2", 1e3),
            ("kNm/deg", 57.295_78),
        ];
        for (unit, size) in sizes {
            assert!((super::parse(unit).unwrap().0 / size - 1.0).abs() < 1e-6, "{unit}");
        }
        assert_eq!(super::parse("N/mm2").unwrap().1, super::parse("ksi").unwrap().1);
        assert!(super::parse("yd").is_none());
    }
}

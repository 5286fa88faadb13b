//! Structural steels.

use crate::description::units::KSI;
use crate::description::{Error, Result};
use crate::wording::did_you_mean;
use std::fmt;
use std::str::FromStr;

/// A structural steel of EN 1993-1-1 or of ASTM, made from its name.
///
/// ```
/// use redundancy_model::Grade;
///
/// assert_eq!("S 355 J2".parse::<Grade>()?.to_string(), "S355");
/// # Ok::<(), redundancy_model::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grade(u8);

enum Yield {
    /// In MPa, up to 40 mm and up to 80 mm of thickness, from EN 1993-1-1, Table 3.1.
    European([f64; 2]),
    /// The specified minimum in ksi, of a round tube and of any other shape.
    American([f64; 2]),
}

/// The name, other spellings without blanks, and the yield strength.
const GRADES: [(&str, &[&str], Yield); 14] = [
    ("S235", &[], Yield::European([235.0, 215.0])),
    ("S275", &[], Yield::European([275.0, 255.0])),
    ("S355", &[], Yield::European([355.0, 335.0])),
    ("S420", &[], Yield::European([420.0, 390.0])),
    ("S450", &[], Yield::European([440.0, 410.0])),
    ("S460", &[], Yield::European([460.0, 430.0])),
    ("A36", &[], Yield::American([36.0; 2])),
    ("A53 B", &["A53"], Yield::American([35.0; 2])),
    ("A500 B", &["A500B42", "A500B46"], Yield::American([42.0, 46.0])),
    ("A500 C", &[], Yield::American([46.0, 50.0])),
    ("A572 50", &[], Yield::American([50.0; 2])),
    ("A913 65", &[], Yield::American([65.0; 2])),
    ("A992", &["A99250"], Yield::American([50.0; 2])),
    ("A1085", &[], Yield::American([50.0; 2])),
];

/// What may follow a European name. It tells the toughness, the delivery condition or the product.
const QUALITIES: [&str; 14] =
    ["JR", "J0", "JO", "J2", "K2", "G2", "G3", "G4", "AR", "N", "M", "L", "H", "W"];

/// In kg/m³.
pub(super) const DENSITY: f64 = 7850.0;

impl Grade {
    /// Every grade.
    #[doc(hidden)]
    pub fn all() -> impl Iterator<Item = Self> {
        (0..GRADES.len() as u8).map(Self)
    }

    pub(super) fn is_american(self) -> bool {
        matches!(GRADES[usize::from(self.0)].2, Yield::American(_))
    }

    /// E and G in pascals.
    pub(super) fn moduli(self) -> [f64; 2] {
        if self.is_american() { [29_000.0 * KSI, 11_200.0 * KSI] } else { [210e9, 81e9] }
    }

    /// In pascals, for a thickness in metres. The European table ends at 80 mm.
    pub(super) fn yield_strength(self, thickness: f64, may_be_round: bool) -> Option<f64> {
        match GRADES[usize::from(self.0)].2 {
            Yield::European([thin, _]) if thickness <= 0.040_001 => Some(1e6 * thin),
            Yield::European([_, thick]) if thickness <= 0.080_001 => Some(1e6 * thick),
            Yield::European(_) => None,
            Yield::American([round, other]) => Some(KSI * if may_be_round { round } else { other }),
        }
    }
}

impl fmt::Display for Grade {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(GRADES[usize::from(self.0)].0)
    }
}

/// In capitals, without punctuation, the standard's number, and words such as "Grade".
fn plain(name: &str) -> String {
    let own = name.split(['(', '|']).next().unwrap_or(name);
    let mut plain: String = own.chars().filter(char::is_ascii_alphanumeric).collect();
    plain.make_ascii_uppercase();
    plain.truncate(plain.find("EN10").unwrap_or(plain.len()));
    ["ASTM", "GRADE", "GR", "FY"].iter().fold(plain, |plain, word| plain.replace(word, ""))
}

fn has_only_qualities(mut rest: &str) -> bool {
    while let Some(shorter) = QUALITIES.iter().find_map(|quality| rest.strip_prefix(quality)) {
        rest = shorter;
    }
    rest.is_empty()
}

impl FromStr for Grade {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let given = plain(name);
        let is_named = |grade: &Self| {
            let (own, others, _) = &GRADES[usize::from(grade.0)];
            match given.strip_prefix(&plain(own)) {
                Some(rest) if !grade.is_american() => has_only_qualities(rest),
                Some("") => true,
                _ => others.contains(&given.as_str()),
            }
        };
        Self::all().find(is_named).ok_or_else(|| {
            let names = GRADES.each_ref().map(|grade| grade.0);
            let hint = did_you_mean(&given, names.into_iter());
            Error::invalid(
                "",
                format!("the grade {name:?} is not one of {}{hint}", names.join(", ")),
            )
        })
    }
}

//! The steps of the checks of a cross-section.

use super::{AXES, Sheet};
use crate::checks::cross_section::CrossSection;
use redundancy_model::Amount;
use redundancy_model::loading::diagram::Piece;
use redundancy_model::math::polynomial::value;

/// The places along each piece at which the worst cross-section is sought.
const PLACES: u32 = 1000;

/// The sizes of N, Vy, Vz, T, My and Mz where `severity` of the stresses is largest, with that place as a share of the length.
fn worst_place(
    cross_section: &CrossSection,
    pieces: &[Piece],
    severity: impl Fn([f64; 6]) -> f64,
) -> ([f64; 6], f64) {
    let places = pieces.iter().flat_map(|piece| {
        (0..=PLACES).map(move |step| {
            let way = (piece.to - piece.from) * f64::from(step) / f64::from(PLACES);
            (piece.resultant.map(|cubic| value(&cubic, way).abs()), piece.from + way)
        })
    });
    let of_forces = |forces: [f64; 6]| {
        severity(std::array::from_fn(|at| forces[at] * cross_section.resisting.by_direction[at]))
    };
    places.rev().max_by(|a, b| of_forces(a.0).total_cmp(&of_forces(b.0))).unwrap_or_default()
}

impl Sheet {
    /// Writes a force and its resistance down, and returns their ratio. A force that is 0 or does not count is left out.
    fn share(&mut self, cross_section: &CrossSection, forces: [f64; 6], direction: usize) -> f64 {
        let axis = AXES[usize::from(direction % 3 == 2)];
        let (name, symbol, property, amount, clause) = match direction {
            0 => ("axial force".into(), "N".into(), "A f".into(), Amount::Force, "6.2.3, 6.2.4"),
            1 | 2 => (
                format!("shear force along {axis}"),
                format!("V{axis}"),
                format!("Av{axis} f / √3"),
                Amount::Force,
                "6.2.6",
            ),
            3 => ("torque".into(), "T".into(), "Wt f / √3".into(), Amount::Moment, "6.2.7"),
            _ => (
                format!("moment about {axis}"),
                format!("M{axis}"),
                format!("{} f", modulus(cross_section, direction - 4)),
                Amount::Moment,
                "6.2.5",
            ),
        };
        let factor = cross_section.resisting.by_direction[direction];
        if factor == 0.0 || !self.shows(amount, forces[direction]) {
            return 0.0;
        }
        let strength = match direction {
            1..=3 => cross_section.shear_strength(),
            _ => cross_section.strength,
        };
        let force = self.put([&name, &symbol], amount, forces[direction], "");
        let formula = format!("{symbol},Rd = {property}");
        force / self.put(["its resistance", &formula], amount, strength / factor, clause)
    }

    fn place(&mut self, distance: f64) {
        self.put(["worst cross-section, from the start", "x"], Amount::Length, distance, "");
    }

    /// A term of a sum, unless it is 0.
    fn term(
        &mut self,
        sum: &mut (String, f64),
        [meaning, formula]: [&str; 2],
        value: f64,
        clause: &'static str,
    ) {
        if self.shows(Amount::Ratio, value) {
            sum.0 += &format!(" + {}", formula.split(' ').next().unwrap_or_default());
            sum.1 += self.ratio([meaning, formula], value, clause);
        }
    }

    pub(super) fn stress(
        &mut self,
        cross_section: &CrossSection,
        pieces: &[Piece],
        length: f64,
    ) -> f64 {
        let factors = &cross_section.resisting;
        let by_shear =
            |stresses: [f64; 2]| cross_section.taken_by_shear(stresses[0].hypot(stresses[1]));
        let (forces, place) =
            worst_place(cross_section, pieces, |[axial, y, z, _, about_y, about_z]| {
                axial + factors.together(about_y, about_z) + by_shear([y, z])
            });
        self.place(place * length);
        let [axial, about_y, about_z] = [0, 4, 5].map(|at| self.share(cross_section, forces, at));
        let formula = if factors.is_round {
            "s = N / N,Rd + √((My / My,Rd)² + (Mz / Mz,Rd)²)"
        } else {
            "s = N / N,Rd + My / My,Rd + Mz / Mz,Rd"
        };
        let plain = self.ratio(
            ["their sum", formula],
            axial + factors.together(about_y, about_z),
            "6.2.1 (7)",
        );
        let mut sum = ("s".to_owned(), plain);

        let taken = by_shear([1, 2].map(|at| forces[at] * factors.by_direction[at]));
        if taken > 0.0 {
            for direction in [1, 2] {
                self.share(cross_section, forces, direction);
            }
        }
        let words = [
            "what the shear takes",
            "r = (2 V / V,Rd - 1)², at most 1, and 0.4 of that in a rolled profile",
        ];
        self.term(&mut sum, words, taken / cross_section.strength, "6.2.8");
        let (_, largest) = cross_section.forces(pieces.iter().copied());
        let compression = largest.compression.max(0.0);
        let words = [
            "for slender walls",
            "e = Nc / (A,eff f) - Nc / (A f), with the largest compression Nc",
        ];
        self.term(&mut sum, words, compression * cross_section.for_slender_walls, "6.2.4");
        let lost = |axis: usize| {
            let more =
                cross_section.per_moment(axis, compression) - cross_section.per_moment(axis, 0.0);
            more * largest.moments[axis].largest
        };
        let words = [
            "for a thin web in compression",
            "w = what M / M,Rd gains as the moduli fall to the elastic ones",
        ];
        self.term(&mut sum, words, lost(0) + lost(1), "Table 5.2");

        let (torque, _) = worst_place(cross_section, pieces, |stresses| stresses[3]);
        let torsion = self.share(cross_section, torque, 3);
        if torsion == 0.0 {
            return self.ratio(["utilisation", &sum.0], sum.1, "6.2.1 (7)");
        }
        let formula = format!("√(({})² + (T / T,Rd)²)", sum.0);
        self.ratio(["utilisation", &formula], sum.1.hypot(torsion), "6.2.1 (5)")
    }

    pub(super) fn shear(
        &mut self,
        cross_section: &CrossSection,
        pieces: &[Piece],
        length: f64,
    ) -> f64 {
        let (forces, place) =
            worst_place(cross_section, pieces, |[_, y, z, torsion, ..]| y.hypot(z) + torsion);
        self.place(place * length);
        let [along_y, along_z, torsion] = [1, 2, 3].map(|at| self.share(cross_section, forces, at));
        let words = ["utilisation", "√((Vy / Vy,Rd)² + (Vz / Vz,Rd)²) + T / T,Rd"];
        self.ratio(words, along_y.hypot(along_z) + torsion, "6.2.6, 6.2.7")
    }
}

/// The symbol of the modulus that a section's class allows about an axis.
pub(super) fn modulus(cross_section: &CrossSection, axis: usize) -> String {
    let [elastic, resisting] = [cross_section.elastic, cross_section.resisting]
        .map(|factors| factors.by_direction[4 + axis]);
    let kind = match resisting.total_cmp(&elastic) {
        std::cmp::Ordering::Less => "pl",
        std::cmp::Ordering::Equal => "el",
        std::cmp::Ordering::Greater => "eff",
    };
    format!("W{},{kind}", AXES[axis])
}

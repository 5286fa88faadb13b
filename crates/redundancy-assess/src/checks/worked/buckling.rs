//! The steps of the checks of a member that buckles.

use super::section::modulus;
use super::{AXES, Sheet};
use crate::checks::Check;
use crate::checks::cross_section::CrossSection;
use crate::checks::forces::{Forces, Moments};
use crate::checks::lateral::{Beam, Lateral};
use crate::checks::lengths::{Lengths, TWIST};
use crate::checks::resistance::{Conditions, Resistances};
use crate::checks::strut::{Strut, Terms};
use redundancy_model::loading::diagram::Piece;
use redundancy_model::{Amount, BucklingCurve};

impl Sheet {
    pub(super) fn buckling(
        &mut self,
        resistances: &Resistances,
        conditions: Conditions,
        pieces: &[Piece],
        check: Check,
    ) -> Option<f64> {
        let cross_section = resistances.intact().cross_section;
        let (strut, intact) = resistances.strut.as_ref()?;
        let buckling = resistances.buckling_under(conditions).unwrap_or(*intact);
        let lengths = strut.lengths(conditions.lengths.unwrap_or(strut.held));
        let (_, forces) = cross_section.forces(pieces.iter().copied());
        let lateral = buckling.lateral.zip(strut.beam).filter(|_| check == Check::LateralTorsional);
        let sideways = lateral.map(|(lateral, _)| lateral.moment(&forces.moments[buckling.strong]));
        let terms = buckling.terms(cross_section, &forces, sideways);

        let axial = self.compression(strut, cross_section, &forces, lengths);
        let mut bending = [[0.0; 3]; 2];
        for (axis, name) in AXES.into_iter().enumerate() {
            let moments = &forces.moments[axis];
            let per_moment = cross_section.per_moment(axis, forces.compression.max(0.0));
            if per_moment == 0.0 || !self.shows(Amount::Moment, moments.largest) {
                continue;
            }
            let words = [&format!("largest moment about {name}"), &format!("M{name}")[..]];
            let moment = self.put(words, Amount::Moment, moments.largest, "");
            let mut formula = format!("M{name},Rd = {} f", modulus(cross_section, axis));
            if per_moment > cross_section.per_moment(axis, 0.0) {
                formula += ", less for the thin web in compression";
            }
            let resistance =
                self.put(["its resistance", &formula], Amount::Moment, per_moment.recip(), "6.2.5");
            let (formula, share) = match lateral.filter(|_| axis == buckling.strong) {
                Some((lateral, beam)) => {
                    let reduction = self.lateral(&beam, &lateral, moments, lengths[TWIST]);
                    (
                        format!("m{name} = M{name} / (χLT M{name},Rd)"),
                        moment / (reduction * resistance),
                    )
                }
                None => (format!("m{name} = M{name} / M{name},Rd"), moment / resistance),
            };
            let share = self.ratio(["utilisation in bending", &formula], share, "");
            let [own, across] = self.interaction_factors(axis, &terms[axis]);
            bending[axis] = [own * share, across * share, share];
        }

        let together = |first, second| cross_section.resisting.together(first, second);
        let sum_of = |first: &str, second: &str| match cross_section.resisting.is_round {
            true => format!("√(({first})² + ({second})²)"),
            false => format!("{first} + {second}"),
        };
        let mut utilisation = 0.0_f64;
        for (axis, [own, other]) in [AXES, ["z", "y"]].into_iter().enumerate() {
            let moments =
                sum_of(&format!("k{own}{own} m{own}"), &format!("k{own}{other} m{other}"));
            let words = [&format!("buckling about {own}"), &format!("n{own} + {moments}")[..]];
            let sum = axial[axis] + together(bending[axis][0], bending[1 - axis][1]);
            let clause = if axis == buckling.strong {
                "6.3.3, equation 6.61"
            } else {
                "6.3.3, equation 6.62"
            };
            utilisation = utilisation.max(self.ratio(words, sum, clause));
        }
        if let Some((factor, axial)) =
            buckling.sway_factor.zip(buckling.in_a_sway(cross_section, &forces))
        {
            self.ratio(["factor at which the structure sways", "α"], factor, "5.2.1");
            let words = [
                "compression with that imperfection",
                "ns, from the buckling curve with N,cr = α N",
            ];
            let sum =
                self.ratio(words, axial, "5.3.2 (11)") + together(bending[0][2], bending[1][2]);
            let formula = format!("ns + {}", sum_of("my", "mz"));
            utilisation =
                utilisation.max(self.ratio(["buckling in the sway", &formula], sum, "5.3.2 (11)"));
        }
        Some(self.ratio(["utilisation", "the largest of those"], utilisation, ""))
    }

    /// The utilisations in compression alone, about y and z.
    fn compression(
        &mut self,
        strut: &Strut,
        cross_section: &CrossSection,
        forces: &Forces,
        lengths: Lengths,
    ) -> [f64; 2] {
        if forces.compression < 0.0 || !self.shows(Amount::Force, forces.compression) {
            return [0.0; 2];
        }
        let compression =
            self.put(["largest compression", "N"], Amount::Force, forces.compression, "");
        let formula =
            if cross_section.for_slender_walls > 0.0 { "N,Rd = A,eff f" } else { "N,Rd = A f" };
        let squash_load = self.put(
            ["its resistance", formula],
            Amount::Force,
            cross_section.squash_load,
            "6.2.4",
        );
        let [flexural, loads] = strut.critical_loads(lengths);
        [0, 1].map(|axis| {
            let (name, curve) = (AXES[axis], strut.curves[axis]);
            if loads[axis].is_infinite() {
                return 0.0;
            }
            let words = [&format!("buckling length about {name}"), &format!("L{name}")[..]];
            self.put(words, Amount::Length, lengths[axis], "");
            let formula = format!("N,cr,{name} = π² E I{name} / L{name}²");
            self.put(["critical load", &formula], Amount::Force, flexural[axis], "6.3.1.2");
            if loads[axis] < flexural[axis] {
                let words = ["the torsional one is lower", &format!("N,cr,{name}")];
                self.put(words, Amount::Force, loads[axis], "6.3.1.4");
            }
            let words = ["slenderness", &format!("λ{name} = √(N,Rd / N,cr,{name})")];
            let slenderness = self.ratio(words, (squash_load / loads[axis]).sqrt(), "6.3.1.2");
            let clause = if curve == BucklingCurve::Aisc { "AISC 360, E3" } else { "6.3.1.2" };
            let words =
                [&format!("reduction by curve {curve:?}").to_lowercase(), &format!("χ{name}")[..]];
            let reduction = self.ratio(words, curve.reduction(slenderness), clause);
            let words = ["utilisation in compression", &format!("n{name} = N / (χ{name} N,Rd)")];
            self.ratio(words, compression / (reduction * squash_load), "6.3.1.1")
        })
    }

    /// χ_LT.
    fn lateral(&mut self, beam: &Beam, lateral: &Lateral, moments: &Moments, length: f64) -> f64 {
        self.put(["length between the holds against twisting", "L"], Amount::Length, length, "");
        let [uniform, lever] = beam.torsion.critical_moment(length);
        let words = ["critical load about the weak axis", "Ne = π² E I / L²"];
        self.put(words, Amount::Force, uniform / lever, "");
        let words = ["for warping", "w = √(Iw / I)"];
        self.put(words, Amount::Length, beam.torsion.warping_lever(), "");
        let words = ["critical moment, if it were uniform", "M,cr,0 = Ne √(w² + G J / Ne)"];
        self.put(words, Amount::Moment, uniform, "6.3.2.2");
        let words = ["for the moment diagram and the height of the loads", "C"];
        let factor =
            self.ratio(words, moments.largest / lateral.uniform(moments), "AISC 360, F1-1");
        let reduction = moments.largest / lateral.moment(moments);
        if beam.is_american && beam.flanges.is_some() {
            return self.ratio(
                ["reduction", "χLT = M,n / M,p, with Cb = C"],
                reduction,
                "AISC 360, F2.2",
            );
        }
        let words = ["slenderness", "λLT = √(W f / (C M,cr,0))"];
        self.ratio(words, (beam.moments[0] / (factor * uniform)).sqrt(), "6.3.2.2");
        let (curve, clause) = match beam.flanges {
            Some(flanges) => (if flanges.are_narrow { "c" } else { "b" }, "6.3.2.3"),
            None => ("d", "6.3.2.2"),
        };
        self.ratio(
            [&format!("reduction by curve {curve}"), "χLT, interpolated over C"],
            reduction,
            clause,
        )
    }

    /// The factors on the moment about an axis, for buckling about that axis and about the other.
    fn interaction_factors(&mut self, axis: usize, terms: &Terms) -> [f64; 2] {
        let [own, other] = [AXES[axis], AXES[1 - axis]];
        let [factor, across] = [terms.amplified, terms.across].map(|term| term / terms.plain);
        let words = ["for the moment diagram", &format!("Cm{own}")];
        self.ratio(words, factor / terms.amplifier, "Table B.3");
        let amplifier = self.notation.number(Amount::Ratio, terms.amplifier);
        let words = ["interaction factor", &format!("k{own}{own} = {amplifier} Cm{own}")];
        let factor = self.ratio(words, factor, "Table B.1");
        [
            factor,
            self.ratio(
                ["the same for the other axis", &format!("k{other}{own}")],
                across,
                "Table B.1, B.2",
            ),
        ]
    }
}

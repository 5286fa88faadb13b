//! A member in compression and bending, by EN 1993-1-1, 6.3.1 and 6.3.3 with Annex B.

use super::cross_section::CrossSection;
use super::forces::{Forces, UnitForces};
use super::lateral::{Beam, Lateral};
use super::lengths::{Lengths, TWIST};
use super::setting::{Setting, inertias, positive, strong_axis};
use super::torsion::Torsion;
use redundancy_model::{BucklingCurve, Section};
use std::f64::consts::PI;

/// A member, whatever its lengths.
pub(super) struct Strut {
    /// EI about y and z. It is infinite where the member cannot buckle, or the section lacks it.
    rigidities: [f64; 2],
    pub curves: [BucklingCurve; 2],
    strong: usize,
    is_rolled: bool,
    /// If it can buckle in torsion.
    torsion: Option<Torsion>,
    /// If it can buckle sideways.
    pub beam: Option<Beam>,
    /// The curve that counts for a sway of the structure, if that can bend it.
    sway_curve: Option<BucklingCurve>,
    given: [Option<f64>; 3],
    pub held: Lengths,
    length: f64,
}

/// A member over one set of lengths. Pairs are about y and z.
#[derive(Clone, Copy)]
pub(super) struct Buckling {
    axes: [Axis; 2],
    pub strong: usize,
    pub lateral: Option<Lateral>,
    sway_curve: Option<BucklingCurve>,
    /// The factor at which the structure sways, if the forces are those of second order without a lean.
    pub sway_factor: Option<f64>,
}

#[derive(Clone, Copy)]
struct Axis {
    /// One over the resistance to compression.
    per_compression: f64,
    amplifier: Amplifier,
    /// The share of the amplified moment that counts for buckling about the other axis.
    across: f64,
    /// Whether the member is held just at its ends, so that its moment diagram is the whole one.
    is_whole: bool,
}

/// The utilisations that the interaction adds up, for one axis.
pub(super) struct Terms {
    pub axial: f64,
    /// What that multiplies the moment by.
    pub amplifier: f64,
    /// Of the moment, for buckling about this axis.
    pub amplified: f64,
    /// The same for buckling about the other.
    pub across: f64,
    /// The same without any amplifier.
    pub plain: f64,
}

/// How the utilisation n in compression raises a moment.
#[derive(Clone, Copy)]
enum Amplifier {
    /// By 1 + a n, as in Table B.1.
    Linear(f64),
    /// By 1 / (1 - a n), which is B₁ of AISC 360, Appendix 8.
    Elastic(f64),
}

impl Amplifier {
    fn at(self, utilisation: f64) -> f64 {
        match self {
            Self::Linear(slope) => 1.0 + slope * utilisation.min(1.0),
            Self::Elastic(share) => (1.0 - share * utilisation.min(1.0)).recip(),
        }
    }

    /// The most that it grows with the utilisation, as a share of itself.
    fn growth(self) -> f64 {
        match self {
            Self::Linear(slope) => slope,
            Self::Elastic(share) => share / (1.0 - share),
        }
    }
}

impl Strut {
    /// Nothing if it can buckle, and the section has no inertia for that.
    pub(super) fn new(
        section: &Section,
        setting: Setting<'_>,
        cross_section: &CrossSection,
    ) -> Option<Self> {
        let Setting { class, dimension, .. } = setting;
        let buckles = [0, 1].map(|axis| setting.buckles_about(section, axis));
        let rigidity = |axis: usize| {
            Some(
                positive(section.elastic_modulus)?
                    * inertias(section)[axis].filter(|_| buckles[axis])?,
            )
        };
        if buckles.contains(&true) && rigidity(0).or(rigidity(1)).is_none() {
            return None;
        }
        let strong =
            if dimension == 2 && inertias(section)[0].is_none() { 1 } else { strong_axis(section) };
        let torsion = Torsion::of(section, setting);
        let resistance = cross_section.per_moment(strong, 0.0).recip();
        let beam = |torsion| Beam {
            torsion,
            moments: [resistance, resistance / class.moduli[strong]],
            squash_load: cross_section.squash_load / class.area,
            flanges: class.flanges,
            is_american: class.curves[strong] == BucklingCurve::Aisc,
        };
        let sway_curve = match class.curves[if dimension == 2 { 1 } else { 1 - strong }] {
            // AISC's curve implies a bow even without compression. Curve b is the next below it.
            BucklingCurve::Aisc => BucklingCurve::B,
            curve => curve,
        };
        Some(Self {
            rigidities: [0, 1].map(|axis| rigidity(axis).unwrap_or(f64::INFINITY)),
            curves: class.curves,
            strong,
            is_rolled: class.flanges.is_some(),
            torsion: torsion.filter(|_| setting.buckles_in_torsion(section)),
            beam: torsion
                .filter(|_| setting.buckles_sideways(section) && resistance.is_finite())
                .map(beam),
            sway_curve: setting.is_continuous.then_some(sway_curve),
            given: setting.member.buckling_lengths(),
            held: setting.held,
            length: setting.length,
        })
    }

    /// Its lengths between these holds. A given length grows in proportion to theirs.
    pub(super) fn lengths(&self, held: Lengths) -> Lengths {
        std::array::from_fn(|way| {
            self.given[way].map_or(held[way], |given| given * (held[way] / self.held[way]).max(1.0))
        })
    }

    /// About y and z: the flexural ones, and the lesser of those and the torsional one.
    pub(super) fn critical_loads(&self, lengths: Lengths) -> [[f64; 2]; 2] {
        let flexural = [0, 1].map(|axis| PI * PI * self.rigidities[axis] / lengths[axis].powi(2));
        let mut loads = flexural;
        if let Some(torsion) = &self.torsion {
            let load = torsion.critical_load(lengths[TWIST], loads[0].min(loads[1]));
            loads[1 - self.strong] = loads[1 - self.strong].min(load);
        }
        [flexural, loads]
    }

    /// Between these holds.
    pub(super) fn over(&self, held: Lengths, cross_section: &CrossSection) -> Buckling {
        let lengths = self.lengths(held);
        let [flexural, loads] = self.critical_loads(lengths);
        let squash_load = cross_section.squash_load;
        let axis = |axis: usize| {
            let reduction = |load: f64| self.curves[axis].reduction((squash_load / load).sqrt());
            let per_compression = match loads[axis] {
                f64::INFINITY => 0.0,
                load if squash_load.is_infinite() => load.recip(),
                load => (reduction(load) * squash_load).recip(),
            };
            let slenderness = (squash_load / flexural[axis]).sqrt().min(1.0);
            let is_plastic = cross_section.shape_factors[axis] > 1.0;
            let is_elastic = !is_plastic || cross_section.loses_compactness > 0.0;
            let plastic = if self.is_rolled && axis != self.strong {
                2.0 * slenderness - 0.6
            } else {
                slenderness - 0.2
            };
            let slope =
                (f64::from(is_plastic) * plastic).max(f64::from(is_elastic) * 0.6 * slenderness);
            let amplifier = match self.curves[axis] {
                _ if per_compression == 0.0 || squash_load.is_infinite() => Amplifier::Linear(0.0),
                BucklingCurve::Aisc => {
                    Amplifier::Elastic((per_compression * flexural[axis]).recip())
                }
                _ => Amplifier::Linear(slope),
            };
            let across = match (self.curves[axis], is_elastic) {
                (BucklingCurve::Aisc, _) => 1.0,
                (_, false) => 0.6,
                (_, true) if self.rigidities[axis] > self.rigidities[1 - axis] => 0.8,
                (_, true) => 1.0,
            };
            Axis {
                per_compression,
                amplifier,
                across,
                is_whole: (lengths[axis] / self.length - 1.0).abs() < 1e-3,
            }
        };
        Buckling {
            axes: [0, 1].map(axis),
            strong: self.strong,
            lateral: self.beam.and_then(|beam| beam.over(lengths[TWIST], self.length)),
            sway_curve: self.sway_curve,
            sway_factor: None,
        }
    }
}

/// What a compression of this share of the squash load uses up, with the imperfection of a mode
/// that buckles at `factor` times the load (5.3.2 (11)). At 1 and above it is N / N_b for N_cr = α N.
fn in_a_sway(share: f64, factor: f64, curve: BucklingCurve) -> f64 {
    if share < 1e-12 {
        return 0.0;
    }
    let square = (factor * share).recip();
    let reduction = curve.reduction(square.sqrt());
    let imperfection = (reduction.recip() - 1.0) * (1.0 - reduction * square);
    if share >= reduction {
        share / reduction
    } else {
        share * (1.0 + imperfection / (1.0 - factor.recip()))
    }
}

impl Buckling {
    /// Whether compression alone buckles it about local y first.
    pub(super) fn is_weaker_about_y(&self) -> bool {
        self.axes[0].per_compression > self.axes[1].per_compression
    }

    /// The larger of equations 6.61 and 6.62, for a member that does not twist under its moments.
    pub(super) fn flexural(&self, cross_section: &CrossSection, forces: &Forces) -> f64 {
        self.interaction(cross_section, forces, None)
    }

    /// The same with lateral-torsional buckling, if the member is open to that.
    pub(super) fn lateral_torsional(
        &self,
        cross_section: &CrossSection,
        forces: &Forces,
    ) -> Option<f64> {
        let moment = self.lateral?.moment(&forces.moments[self.strong]);
        Some(self.interaction(cross_section, forces, Some(moment)))
    }

    /// `sideways` is M / χ_LT about the strong axis.
    fn interaction(
        &self,
        cross_section: &CrossSection,
        forces: &Forces,
        sideways: Option<f64>,
    ) -> f64 {
        let [first, second] = self.terms(cross_section, forces, sideways);
        let together = |first, second| cross_section.resisting.together(first, second);
        let about = |own: &Terms, other: &Terms| own.axial + together(own.amplified, other.across);
        let alone = about(&first, &second).max(about(&second, &first));
        match self.in_a_sway(cross_section, forces) {
            Some(axial) => alone.max(axial + together(first.plain, second.plain)),
            None => alone,
        }
    }

    /// What the compression uses up, if the structure's sway can bend the member.
    pub(super) fn in_a_sway(&self, cross_section: &CrossSection, forces: &Forces) -> Option<f64> {
        let (factor, curve) = self.sway_factor.zip(self.sway_curve)?;
        Some(in_a_sway(forces.compression.max(0.0) / cross_section.squash_load, factor, curve))
    }

    /// About y and z.
    #[inline]
    pub(super) fn terms(
        &self,
        cross_section: &CrossSection,
        forces: &Forces,
        sideways: Option<f64>,
    ) -> [Terms; 2] {
        let compression = forces.compression.max(0.0);
        [0, 1].map(|at| {
            let (axis, moments) = (&self.axes[at], &forces.moments[at]);
            let axial = compression * axis.per_compression;
            let per_moment = cross_section.per_moment(at, compression);
            let amplifier = axis.amplifier.at(axial);
            let (moment, plain, across) = match sideways.filter(|_| at == self.strong) {
                Some(moment) => (moment, moment, None),
                None if axis.is_whole => (moments.uniform(), moments.largest, Some(axis.across)),
                None => (moments.largest, moments.largest, Some(axis.across)),
            };
            let (amplified, plain) = (amplifier * moment * per_moment, plain * per_moment);
            let across = across.map_or(plain, |share| share * amplified);
            Terms { axial, amplifier, amplified, across, plain }
        })
    }

    /// The most that these forces add to either check.
    pub(super) fn gain(
        &self,
        cross_section: &CrossSection,
        unit: &UnitForces,
        is_sideways: bool,
    ) -> f64 {
        let of_axis = |at: usize| {
            let lateral = self.lateral.filter(|_| is_sideways && at == self.strong);
            let moment = unit.moments[at] * lateral.map_or(1.0, |lateral| lateral.gain());
            self.axes[at].amplifier.at(1.0) * moment * cross_section.most_per_moment(at)
        };
        of_axis(0) + of_axis(1)
    }

    /// The same for a unit of compression. See `Bound::per_compression`.
    pub(super) fn gain_per_compression(&self, cross_section: &CrossSection) -> [f64; 2] {
        let [about_y, about_z] = self.axes;
        let growth = |axis: Axis| axis.amplifier.growth() * axis.per_compression;
        let shape_factor = cross_section.shape_factors[0].max(cross_section.shape_factors[1]);
        [
            about_y.per_compression.max(about_z.per_compression),
            shape_factor * growth(about_y).max(growth(about_z)) + cross_section.softening(),
        ]
    }
}

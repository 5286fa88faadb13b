//! What a member resists, and the utilisations that follow from its forces.

use super::cross_section::CrossSection;
use super::lengths::Lengths;
use super::setting::Setting;
use super::strut::{Buckling, Strut};
use super::table::UTILISATIONS;
use super::values::{Measure, Values};
use redundancy_model::Section;
use redundancy_model::loading::diagram::Piece;

/// All that the checks of one member need.
pub(super) struct Resistances {
    cross_section: CrossSection,
    /// With its buckling in the intact structure.
    pub strut: Option<(Strut, Buckling)>,
}

/// A member as it is held in one state.
#[derive(Clone, Copy)]
pub(super) struct Resistance<'a> {
    pub cross_section: &'a CrossSection,
    /// There is none if the section has no inertia for it.
    pub buckling: Option<&'a Buckling>,
}

/// What a state changes about a member's buckling. The default is that of the intact structure.
#[derive(Clone, Copy, Default)]
pub(super) struct Conditions {
    /// Between its holds, if a loss has changed them.
    pub lengths: Option<Lengths>,
    pub sway_factor: Option<f64>,
}

impl Resistances {
    pub(super) fn new(section: &Section, setting: Setting<'_>) -> Self {
        let cross_section = CrossSection::new(section, setting);
        let strut = Strut::new(section, setting, &cross_section).map(|strut| {
            let buckling = strut.over(setting.held, &cross_section);
            (strut, buckling)
        });
        Self { cross_section, strut }
    }

    pub(super) fn intact(&self) -> Resistance<'_> {
        Resistance {
            cross_section: &self.cross_section,
            buckling: self.strut.as_ref().map(|strut| &strut.1),
        }
    }

    /// Its buckling, if these conditions are not those of the intact structure.
    pub(super) fn buckling_under(
        &self,
        Conditions { lengths, sway_factor }: Conditions,
    ) -> Option<Buckling> {
        let (strut, intact) =
            self.strut.as_ref().filter(|_| lengths.is_some() || sway_factor.is_some())?;
        let mut buckling =
            lengths.map_or(*intact, |lengths| strut.over(lengths, &self.cross_section));
        buckling.sway_factor = sway_factor;
        Some(buckling)
    }

    /// The stress, the utilisations and the compression.
    pub(super) fn values(
        &self,
        pieces: impl Iterator<Item = Piece>,
        conditions: Conditions,
    ) -> Values {
        let changed = self.buckling_under(conditions);
        let mut resistance = self.intact();
        resistance.buckling = changed.as_ref().or(resistance.buckling);
        let (stress, forces) = self.cross_section.forces(pieces);
        let mut values = Values::NONE;
        values[Measure::STRESS] = stress;
        values[Measure::COMPRESSION] = forces.compression;
        for (measure, entry) in Measure::utilisations().zip(UTILISATIONS) {
            values[measure] = (entry.value)(resistance, &forces).unwrap_or(f64::NEG_INFINITY);
        }
        values
    }
}

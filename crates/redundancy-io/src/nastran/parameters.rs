//! PARAM, which may stand among the cards or in case control.

use crate::text::real;
use crate::{Error, Result};

/// AUTOSPC may take directions up to this share of a node's stiffness for unstiffened.
const LARGEST_SHARE: f64 = 1e-3;
/// Factors on all stiffness, mass or loads. Any value but 1 is not read.
const FACTORS: [&str; 4] = ["CK1", "CK3", "CM1", "CP1"];

/// Those that are given.
#[derive(Clone, Default)]
pub(super) struct Parameters {
    pub autospc: Option<bool>,
    pub unstiffened_share: Option<f64>,
    weight_to_mass: Option<Result<f64>>,
    /// An error if it is switched on.
    inertia_relief: Option<Result<()>>,
    unread_factor: Option<Error>,
}

/// Solvers write NO, N or 0.
pub(super) fn is_yes(word: &str) -> bool {
    !(word.starts_with('N') || word == "0")
}

impl Parameters {
    /// `error` gives a message the place of the statement.
    pub(crate) fn set(
        &mut self,
        [name, value, more]: [&str; 3],
        error: impl Fn(String) -> Error,
    ) -> Result<()> {
        let number = real(value, true)
            .ok_or_else(|| error(format!("the value is {value:?}, which is not a finite number")));
        let mut share = 0.0;
        match name {
            // MYSTRAN gives the share after the switch, and the others as EPZERO.
            "AUTOSPC" => {
                self.autospc = Some(is_yes(value));
                share = real(more, true).unwrap_or(0.0);
            }
            "EPZERO" if !value.is_empty() => share = number?,
            "WTMASS" if !value.is_empty() => self.weight_to_mass = Some(number),
            "INREL" if value.starts_with('-') => {
                self.inertia_relief = Some(Err(error("inertia relief is not read".into())));
            }
            "INREL" => self.inertia_relief = Some(Ok(())),
            _ if FACTORS.contains(&name) && number.ok() != Some(1.0) => {
                self.unread_factor = Some(error("this factor is not read".into()));
            }
            _ => {}
        }
        if share > LARGEST_SHARE {
            return Err(error(format!(
                "a ratio of {share} would hold directions that members stiffen"
            )));
        }
        if share > 0.0 {
            self.unstiffened_share = Some(share);
        }
        Ok(())
    }

    /// Those of a case, and for the rest those of the cards.
    pub(crate) fn or(&self, cards: &Self) -> Self {
        let own = self.clone();
        let cards = cards.clone();
        Self {
            autospc: own.autospc.or(cards.autospc),
            unstiffened_share: own.unstiffened_share.or(cards.unstiffened_share),
            weight_to_mass: own.weight_to_mass.or(cards.weight_to_mass),
            inertia_relief: own.inertia_relief.or(cards.inertia_relief),
            unread_factor: own.unread_factor.or(cards.unread_factor),
        }
    }

    /// WTMASS. It fails if a parameter asks for loads that are not read.
    pub(crate) fn factor_on_masses(self) -> Result<f64> {
        self.inertia_relief.unwrap_or(Ok(()))?;
        self.unread_factor.map_or(self.weight_to_mass.unwrap_or(Ok(1.0)), Err)
    }
}

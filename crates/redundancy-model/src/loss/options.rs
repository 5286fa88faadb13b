//! Which losses to follow, and under which loads.

use crate::description::{Error, Id, Result};
use indexmap::IndexSet;

/// Which losses to follow, and under which loads.
#[derive(Clone, Debug, PartialEq)]
pub struct LossOptions {
    pub(super) cases: Vec<Id>,
    pub(super) members: Option<Vec<Id>>,
    pub(super) impact: f64,
}

impl Default for LossOptions {
    fn default() -> Self {
        Self { cases: Vec::new(), members: None, impact: 1.0 }
    }
}

impl LossOptions {
    /// Under these load cases. Several give the envelope, and none gives the reserves alone.
    pub fn cases(self, cases: impl IntoIterator<Item: Into<Id>>) -> Self {
        let cases: IndexSet<_> = cases.into_iter().map(Into::into).collect();
        Self { cases: cases.into_iter().collect(), ..self }
    }

    /// For these members alone. By default every member and spring is lost in turn.
    pub fn members(self, members: impl IntoIterator<Item: Into<Id>>) -> Self {
        Self { members: Some(members.into_iter().map(Into::into).collect()), ..self }
    }

    /// With displacements and forces of before + `factor` (after - before). A sudden loss without
    /// damping has a factor of about 2, and the default is 1.
    pub fn impact(self, factor: f64) -> Self {
        Self { impact: factor, ..self }
    }
}

/// A factor below 1 would show less than the structure comes to bear.
pub(super) fn check_impact(factor: f64) -> Result<()> {
    if (1.0..=100.0).contains(&factor) {
        return Ok(());
    }
    Err(Error::invalid("", format!("the impact factor is {factor:?}, not from 1 to 100")))
}

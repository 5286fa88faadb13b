//! What the loss of each member does under load. docs/method.md has the mathematics.

mod pass;
mod removal;
mod results;
mod scan;
mod single;

pub use results::{Consequence, Extremes, Losses, MemberLoss, Peak};
pub use single::{Redistribution, Takeover};

use crate::assembly::Assembly;
use crate::response::gauge::Gauges;
use crate::response::{Loading, Statics};
use crate::{Error, Id, Report, Result, survival};
use indexmap::IndexSet;
use pass::Pass;

/// Which losses to follow, and under which loads.
#[derive(Clone, Debug, PartialEq)]
pub struct LossOptions {
    cases: Vec<Id>,
    members: Option<Vec<Id>>,
    impact: f64,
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
fn check_impact(factor: f64) -> Result<()> {
    if (1.0..=100.0).contains(&factor) {
        return Ok(());
    }
    Err(Error::invalid("", format!("the impact factor is {factor:?}, not from 1 to 100")))
}

impl Assembly {
    pub fn losses(&self, options: &LossOptions) -> Result<Losses> {
        let Self { structure, dofs, engine } = self;
        check_impact(options.impact)?;
        let positions = self.positions_of(options.members.as_deref())?;
        let loadings = options.cases.iter().map(|case| Loading::new(structure, case));
        let loadings = loadings.collect::<Result<Vec<_>>>()?;
        let survivals = survival::survivals(structure, dofs, engine, &structure.order)?;
        let report = Report::of_structure(structure, dofs, engine, &survivals)?;
        let mut losses = Losses::without_loads(report, &positions, options);
        if loadings.is_empty() {
            return Ok(losses);
        }

        let (statics, gauges) = (Statics::new(self), Gauges::new(structure));
        let pass = Pass::new(&statics, &gauges, &loadings, options.impact)?;
        let open = losses.members.iter_mut().zip(&positions).filter(|(loss, _)| !loss.critical);
        let (open, lost): (Vec<_>, Vec<_>) = open
            .filter_map(|(loss, &position)| Some((loss, (position, survivals[position]?.dropped))))
            .unzip();
        for (loss, after) in open.into_iter().zip(pass.run(&lost)?) {
            loss.judge(after);
        }
        losses.intact = Some(pass.intact());
        losses.without_strength =
            gauges.members.iter().filter(|gauge| gauge.strength.is_infinite()).count();
        let of_loads = loadings.iter().flat_map(|loading| loading.warnings.iter().cloned());
        for warning in of_loads.chain(gauges.warning.clone()).chain(statics.free_motions()) {
            if !losses.warnings.contains(&warning) {
                losses.warnings.push(warning);
            }
        }
        Ok(losses)
    }

    /// Where these members stand in the model, each once. Without ids, all positions.
    pub fn positions_of(&self, ids: Option<&[Id]>) -> Result<Vec<usize>> {
        let structure = &self.structure;
        let Some(ids) = ids else { return Ok((0..structure.order.len()).collect()) };
        let mut position_of = vec![0; structure.placements.len()];
        structure.order.iter().enumerate().for_each(|(position, &key)| position_of[key] = position);
        let position =
            |id| Ok(position_of[structure.require_key("", "the request names member", id)?]);
        Ok(ids.iter().map(position).collect::<Result<IndexSet<_>>>()?.into_iter().collect())
    }
}

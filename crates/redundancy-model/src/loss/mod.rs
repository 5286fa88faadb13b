//! What the loss of each member does under load. docs/method.md has the mathematics.

mod options;
mod pass;
mod removal;
mod results;
mod scan;
mod single;
mod verdict;

pub use options::LossOptions;
pub use results::{Consequence, Extremes, Losses, MemberLoss, Peak};
pub use single::{Redistribution, Takeover};

use crate::description::{Id, Result};
use crate::diagnostics::{Report, survival};
use crate::mechanics::assembly::Assembly;
use crate::statics::loading::Loading;
use crate::statics::solve::Statics;
use crate::statics::stress::StressRecoveries;
use indexmap::IndexSet;
use options::check_impact;
use pass::Pass;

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

        let statics = Statics::new(self);
        let recoveries = StressRecoveries::new(structure);
        let pass = Pass::new(&statics, &recoveries, &loadings, options.impact)?;
        let open = losses.members.iter_mut().zip(&positions).filter(|(loss, _)| !loss.critical);
        let (open, lost): (Vec<_>, Vec<_>) = open
            .filter_map(|(loss, &position)| Some((loss, (position, survivals[position]?.dropped))))
            .unzip();
        for (loss, after) in open.into_iter().zip(pass.run(&lost)?) {
            loss.judge(after);
        }
        losses.intact = Some(pass.intact());
        losses.without_strength =
            recoveries.members.iter().filter(|recovery| recovery.strength.is_infinite()).count();
        let of_loads = loadings.iter().flat_map(|loading| loading.warnings.iter().cloned());
        for warning in of_loads.chain(recoveries.warning.clone()).chain(statics.free_motions()) {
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
        for (position, &key) in structure.order.iter().enumerate() {
            position_of[key] = position;
        }
        let position =
            |id| Ok(position_of[structure.require_key("", "the request names member", id)?]);
        Ok(ids.iter().map(position).collect::<Result<IndexSet<_>>>()?.into_iter().collect())
    }
}

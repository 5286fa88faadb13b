//! The structure without some members. Every front gets a single loss from here.

use super::afresh::{self, Afresh};
use super::after::After;
use super::low_rank;
use super::options::LossOptions;
use super::redistribution::Redistribution;
use super::removal::{Removal, removals};
use super::study::Intact;
use crate::checks::Swing;
use crate::checks::{Check, WorkedCheck};
use crate::response::Totals;
use crate::response::{InternalForces, Loaded, Response};
use crate::stability::{Accuracy, BucklingShape, Stability, Wanted};
use redundancy_model::mechanics::assembly::Assembly;
use redundancy_model::mechanics::damage::Damage;
use redundancy_model::{Error, Id, Report, Result};
use std::sync::OnceLock;

/// A structure without some of its members, supports or joints, or as yet with all of them.
///
/// Its forces include the impact of the loss. If it collapses under a load, the error says why.
pub struct Damaged<'a> {
    intact: Intact<'a>,
    options: LossOptions,
    /// There is none while nothing is lost.
    removal: Option<Removal>,
    /// An analysis of what is left, once something has needed that.
    own: OnceLock<Assembly>,
}

impl<'a> Damaged<'a> {
    pub(crate) fn intact(assembly: &'a Assembly, options: LossOptions) -> Result<Self> {
        options.check()?;
        Ok(Self { intact: Intact::new(assembly)?, options, removal: None, own: OnceLock::new() })
    }

    /// Loses more, by its name in the results of losses. All of it goes at the same instant.
    pub fn without(self, loss: impl Into<Id>) -> Result<Self> {
        let mut loss = self.intact.planner().find(loss.into(), &self.options)?;
        if let Some(removal) = &self.removal {
            loss = removal.loss.and(&loss)?;
        }
        let removal = removals(&self.intact.study(&self.options, &[])?, &[&loss], |_| false)?.pop();
        Ok(Self { removal, own: OnceLock::new(), ..self })
    }

    /// Displacements, reactions, end forces and the checks under a load case. This takes some dozens of
    /// solves, most of them for the buckling factor.
    pub fn solve(&self, case: impl Into<Id>) -> Result<Response> {
        self.response(self.removal.as_ref(), &case.into())
    }

    /// The forces along each member under a load case, for diagrams.
    pub fn internal_forces(&self, case: impl Into<Id>) -> Result<InternalForces> {
        let read = |loaded: Loaded<'_>| loaded.internal_forces();
        self.load(self.removal.as_ref(), &case.into(), Wanted::Nothing, read)
    }

    /// One check of one member under a load case, worked out so that it can be repeated by hand.
    #[doc(hidden)]
    pub fn work_out(&self, check: Check, member: &Id, case: &Id) -> Result<Option<WorkedCheck>> {
        // As in the pass of losses, so that the result is the one in its table.
        let wanted = match self.removal {
            None => Wanted::Checks(Accuracy::Plain),
            Some(_) if self.options.stability => Wanted::Checks(Accuracy::OfLosses),
            Some(_) => Wanted::Nothing,
        };
        self.load(self.removal.as_ref(), case, wanted, |loaded| loaded.work_out(check, member))
    }

    /// The sums of the loads and of the reactions of the intact structure under a load case.
    #[doc(hidden)]
    pub fn totals(&self, case: &Id) -> Result<Totals> {
        self.load(None, case, Wanted::Nothing, |loaded| loaded.totals())
    }

    /// The shape in which the whole structure buckles under a load case, if it does.
    pub fn buckling_shape(&self, case: impl Into<Id>) -> Result<Option<BucklingShape>> {
        self.load(self.removal.as_ref(), &case.into(), Wanted::Shape, |loaded| {
            loaded.stability.shape
        })
    }

    /// The redundancies and the reserves of the members that are left. That takes a factorisation,
    /// and fails if they are a mechanism.
    pub fn report(&self) -> Result<Report> {
        match &self.removal {
            Some(removal) => self.own(removal)?.report(),
            None => self.intact.statics.assembly.report(),
        }
    }

    /// Compares the members that are left with the intact structure, under a load case if one is given.
    /// A scenario that has a load case of its own is under that one.
    pub fn redistribution(&self, case: Option<&Id>) -> Result<Redistribution> {
        let removal = self.removal.as_ref().ok_or_else(|| Error::invalid("", "nothing is lost"))?;
        let case = removal.loss.load.as_ref().or(case);
        let [after, before] = [self.report()?, self.intact.statics.assembly.report()?];
        let mut found =
            Redistribution::without_loads(removal.loss.id.clone(), &before.members, &after.members);
        if let Some(case) = case {
            found.add_forces(&self.response(None, case)?.members, &self.solve(case)?.members);
        }
        found.rank(case.is_some());
        Ok(found)
    }

    fn response(&self, removal: Option<&Removal>, case: &Id) -> Result<Response> {
        let accuracy = if removal.is_some() { Accuracy::Plain } else { Accuracy::Close };
        self.load(removal, case, Wanted::Checks(accuracy), |loaded| loaded.response())
    }

    fn own(&self, removal: &Removal) -> Result<&Assembly> {
        if let Some(own) = self.own.get() {
            return Ok(own);
        }
        let intact = self.intact.statics.assembly;
        let allows_mechanisms = intact.engine.options().allows_mechanisms();
        let own = afresh::factorise(intact, &removal.loss.damage, allows_mechanisms)?;
        Ok(self.own.get_or_init(|| own))
    }

    /// What `read` makes of the state under a load case.
    fn load<T>(
        &self,
        removal: Option<&Removal>,
        case: &Id,
        wanted: Wanted,
        read: impl FnOnce(Loaded<'_>) -> T,
    ) -> Result<T> {
        let study = self.intact.study(&self.options, &[case])?;
        let case = &study.cases[0];
        let before = Loaded {
            statics: study.statics,
            checks: study.checks,
            loading: &case.loading,
            solution: &case.solution,
            damage: &Damage::default(),
            reduced: &[],
            swing: Swing::NONE,
            stability: Stability::default(),
            limits: self.options.limits(),
        };
        let Some(removal) = removal else {
            if wanted == Wanted::Nothing {
                return Ok(read(before));
            }
            return Ok(read(Loaded { stability: study.stability_intact(case, wanted)?, ..before }));
        };
        if removal.loss.damage.leaves_nothing(study.structure, &study.checks.runs.incidence) {
            return Err(case
                .loading
                .error(format_args!("nothing is left of {:?}", removal.loss.id)));
        }
        let after = match low_rank::follow(&study, removal, 0, wanted)? {
            Some(after) => after,
            None => Afresh::new(&study, removal, self.own(removal)?)?.follow(0, wanted)?,
        };
        match after {
            After::Carried { solution, stability, .. } => {
                let loaded = Loaded {
                    solution: &solution,
                    damage: &removal.loss.damage,
                    reduced: &removal.reduced,
                    swing: study.swing(removal, 0),
                    stability,
                    ..before
                };
                Ok(read(loaded))
            }
            After::Collapse { cause, .. } => Err(cause),
        }
    }
}

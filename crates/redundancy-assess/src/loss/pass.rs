//! The pass over all losses of a request. It starts in [`losses`].

use super::afresh::{self, Afresh};
use super::after::After;
use super::batched::{self, LANES};
use super::collapse::loose_nodes;
use super::envelope::Envelope;
use super::fate::CheckedIntact;
use super::fate::{Fate, check_intact, check_state};
use super::judge::Judge;
use super::low_rank;
use super::options::LossOptions;
use super::plan::Loss;
use super::removal::{Removal, removals};
use super::results::{LossKind, Losses};
use super::study::{Intact, Study};
use crate::response::Found;
use crate::stability::{Accuracy, Wanted};
use indexmap::IndexSet;
use redundancy_model::mechanics::assembly::Assembly;
use redundancy_model::{Error, Result};

/// Plans the losses, finds the fate of each, and judges that.
pub(crate) fn losses(assembly: &Assembly, options: &LossOptions) -> Result<Losses> {
    options.check()?;
    let intact = Intact::new(assembly)?;
    let planner = intact.planner();
    let plan = planner.plan(options)?;
    let of_scenarios = plan.iter().filter_map(|loss| loss.load.as_ref());
    let own: IndexSet<_> = of_scenarios.filter(|case| !options.cases.contains(case)).collect();
    let mut study = intact.study(options, &Vec::from_iter(options.cases.iter().chain(own)))?;
    let report = assembly.report()?;
    let CheckedIntact { linear, values, worst, end_forces } = check_intact(&study)?;
    let factor = worst.as_ref().and_then(|found| found.factor).map(|factor| factor.0);
    study.buckles_intact = factor.is_some_and(|factor| factor < 1.0);

    // Without a load, the report says all about a single member that is not critical.
    let is_critical =
        |loss: &Loss| loss.kind == LossKind::Member && report.members[loss.damage.lost[0]].critical;
    let needs_work = |loss: &Loss| {
        !options.cases.is_empty()
            || is_critical(loss)
            || loss.kind != LossKind::Member
            || loss.damage.leaves_nothing(study.structure, &study.checks.runs.incidence)
    };
    let is_ignored =
        |loss: &Loss| !loss.is_whole && planner.pieces_beside(loss) > options.most_pieces;
    let (indices, chosen): (Vec<_>, Vec<_>) =
        plan.iter().enumerate().filter(|(_, loss)| !is_ignored(loss) && needs_work(loss)).unzip();
    let envelope = Envelope::new(
        study.checks.members.len(),
        &values,
        options.stability && !study.buckles_intact,
        end_forces,
    );
    let mut pass = Pass {
        study: &study,
        envelope: &envelope,
        removals: removals(&study, &chosen, is_critical)?,
        fates: vec![None; chosen.len()],
    };
    pass.measure_critical_losses()?;
    batched::follow(&study, &pass.removals, &mut pass.fates, &envelope, &linear, factor)?;
    pass.follow_one_by_one()?;
    pass.analyse_afresh(report.near_mechanisms)?;

    let judge = Judge { study: &study };
    let mut all: Vec<_> = plan.iter().map(|loss| judge.unloaded(loss, &report)).collect();
    for ((index, removal), fate) in indices.into_iter().zip(&pass.removals).zip(pass.fates) {
        judge.add_fate(&mut all[index], removal, fate);
    }
    let mut losses = judge.results(report, planner.left_out(&plan), all);
    losses.unchecked = judge.unchecked(&envelope);
    losses.envelope = judge.envelope(envelope, &chosen);
    losses.intact = worst.as_ref().map(|found| judge.extremes(found, &[]));
    judge.add_warnings(&mut losses);
    Ok(losses.with_warnings(&[]))
}

/// Each step settles some of the fates, and leaves the rest to the next.
struct Pass<'a> {
    study: &'a Study<'a>,
    envelope: &'a Envelope,
    removals: Vec<Removal>,
    /// By removal. One that has no load and stands never gets a fate.
    fates: Vec<Option<Fate>>,
}

impl Pass<'_> {
    /// The removals of this sort that have no fate yet.
    fn open(&self, is_wanted: impl Fn(&Removal) -> bool) -> Vec<usize> {
        let is_open = |&at: &usize| self.fates[at].is_none() && is_wanted(&self.removals[at]);
        (0..self.removals.len()).filter(is_open).collect()
    }

    fn is_loaded(&self, removal: &Removal) -> bool {
        !self.study.cases_of(&removal.loss).is_empty()
    }

    fn measure_critical_losses(&mut self) -> Result<()> {
        let critical = self.open(|removal| removal.is_critical);
        let batches: Vec<_> = critical.chunks(LANES).collect();
        let fates =
            self.study.statics.map("measuring the collapses", &batches, 50 * LANES, |batch| {
                let removals: Vec<_> = batch.iter().map(|&at| &self.removals[at]).collect();
                let loose = loose_nodes(self.study, &removals)?.into_iter().zip(removals);
                Ok(loose
                    .map(|(nodes, removal)| Fate::collapse(self.study, removal, &nodes))
                    .collect::<Vec<_>>())
            })?;
        for (&at, fate) in critical.iter().zip(fates.into_iter().flatten()) {
            self.fates[at] = Some(fate);
        }
        Ok(())
    }

    fn follow_one_by_one(&mut self) -> Result<()> {
        let open = self.open(|removal| self.is_loaded(removal) && !removal.needs_own_factor);
        let fates = self.study.statics.map("following losses", &open, 2000, |&at| {
            self.fate(at, |case, wanted| {
                low_rank::follow(self.study, &self.removals[at], case, wanted)
            })
        })?;
        for (at, fate) in open.into_iter().zip(fates) {
            self.fates[at] = fate;
        }
        Ok(())
    }

    /// This runs outside the threads, since it factorises. `near_mechanisms` are those of the intact structure.
    fn analyse_afresh(&mut self, near_mechanisms: usize) -> Result<()> {
        let open = self.open(|removal| removal.needs_own_factor || self.is_loaded(removal));
        let options = self.study.statics.assembly.engine.options();
        for (count, &at) in open.iter().enumerate() {
            options.report("analysing losses afresh", count as f64 / open.len() as f64)?;
            self.fates[at] = self.fate_afresh(at, near_mechanisms)?;
        }
        Ok(())
    }

    fn fate_afresh(&mut self, at: usize, near_mechanisms: usize) -> Result<Option<Fate>> {
        let study = self.study;
        let removal = &self.removals[at];
        let collapse = |nodes: Vec<usize>| Some(Fate::collapse(study, removal, &nodes));
        let own = match afresh::factorise(study.statics.assembly, &removal.loss.damage, true) {
            Ok(own) => own,
            Err(error @ Error::Engine(_)) => return Err(error),
            // What is left is too soft to compute with, and so to carry anything.
            Err(_) => return Ok(collapse(removal.loss.damage.nodes(study.structure))),
        };
        let afresh = Afresh::new(study, removal, &own)?;
        // Of a single member, the report has told whether it leaves a mechanism.
        let is_scenario = removal.loss.kind != LossKind::Member;
        if is_scenario && afresh.has_new_mechanism() {
            let fate = collapse(afresh.loose_nodes()?);
            self.removals[at].is_critical = true;
            self.removals[at].reserve = 0.0;
            return Ok(fate);
        }
        let mut fate = None;
        if self.is_loaded(removal) {
            fate = self.fate(at, |case, wanted| afresh.follow(case, wanted).map(Some))?;
        }
        if is_scenario {
            let is_nearly_critical = afresh.near_mechanisms()? > near_mechanisms;
            self.removals[at].reserve = afresh.reserve()?;
            self.removals[at].is_nearly_critical = is_nearly_critical;
        }
        Ok(fate)
    }

    /// Follows a removal through its load cases. Nothing if `follow` cannot serve one of them.
    fn fate(
        &self,
        at: usize,
        follow: impl Fn(usize, Wanted) -> Result<Option<After>>,
    ) -> Result<Option<Fate>> {
        let study = self.study;
        let removal = &self.removals[at];
        let cases = study.cases_of(&removal.loss);
        let wanted = if study.follows_stability(&removal.loss) {
            Wanted::Checks(Accuracy::OfLosses)
        } else {
            Wanted::Nothing
        };
        let mut found = Found::default();
        let mut states = Vec::new();
        for case in cases.clone() {
            match follow(case, wanted)? {
                Some(After::Carried { solution, stability, lost_load }) => {
                    found.add_stability(&stability, case);
                    found.lost_load = found.lost_load.max(lost_load);
                    states.push((solution.state, stability.second_order));
                }
                Some(After::Collapse { nodes, .. }) => {
                    return Ok(Some(Fate::collapse(study, removal, &nodes)));
                }
                None => return Ok(None),
            }
        }
        // Only now is it known that the loss may enter the envelope.
        let entrant = self.envelope.entrant(at, &removal.loss, false);
        for (case, (state, second_order)) in cases.zip(&states) {
            check_state(study, &mut found, state, second_order, case, removal, entrant);
        }
        Ok(Some(Fate::Carried(Box::new(found))))
    }
}

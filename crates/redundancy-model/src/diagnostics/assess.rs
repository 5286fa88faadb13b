//! From an engine's numbers to a report: which members are critical or nearly so, and the warnings.

use super::explain::{self, PRINTED_ACCURACY};
use super::near::{Findings, Inspection};
use super::report::{MemberReport, ModeReport, Report, WholeReport};
use super::survival::{self, Survival};
use crate::description::{Hint, Id, Kind, Result, Warning, WarningKind};
use crate::math::vector::NEGLIGIBLE;
use crate::mechanics::assembly::Assembly;
use crate::mechanics::dofs::Dofs;
use crate::mechanics::precision::Precision;
use crate::mechanics::runs::{MOST_PIECES, Runs};
use crate::mechanics::wholes::{Whole, wholes};
use crate::mechanics::{ModeKind, Structure};
use crate::wording::{roughly, some_of};
use redundancy_core::Engine;

/// Bare matrices have no geometry to tell a near mechanism by. Where doubles leave this much
/// rounding, they may have one.
const SUSPICIOUS_ROUNDING: f64 = 1e-6;

impl Assembly {
    pub fn report(&self) -> Result<Report> {
        let Self { structure, dofs, engine } = self;
        let survivals = survival::survivals(structure, dofs, engine, &structure.order)?;
        let mut members = structure.members().iter().filter_map(|&key| structure.member(key));
        let may_have_wholes =
            members.any(|member| member.kind == Kind::Beam || member.piece_of.is_some());
        let runs = may_have_wholes.then(|| Runs::new(structure));
        let mut report = Report::of_structure(self, &survivals, runs.as_ref())?;
        if let Some(runs) = &runs {
            report.wholes = self.whole_reports(runs)?;
        }
        let spans = single_spans(structure).into_iter().map(|position| &report.members[position]);
        report.wholes.extend(spans.filter(|span| !span.critical).map(|span| WholeReport {
            id: span.id.clone(),
            members: vec![span.id.clone()],
            critical: true,
        }));
        Ok(report)
    }

    fn whole_reports(&self, runs: &Runs<'_>) -> Result<Vec<WholeReport>> {
        let structure = &self.structure;
        let wholes = wholes(structure, runs);
        if wholes.is_empty() {
            return Ok(Vec::new());
        }
        let are_critical = survival::are_critical(self, runs, &wholes)?;
        let report = |(Whole { id, damage, .. }, critical)| WholeReport {
            id,
            members: damage.keys(structure).map(|key| structure.id(key).clone()).collect(),
            critical,
        };
        Ok(wholes.into_iter().zip(are_critical).map(report).collect())
    }
}

impl Report {
    /// The report of bare matrices, in which each row is a member with one axial mode.
    ///
    /// # Panics
    /// If there are fewer `ids` than rows.
    #[doc(hidden)]
    pub fn of_rows(engine: &Engine, ids: &[Id]) -> Result<Self> {
        let rows: Vec<_> = (0..engine.modes()).map(|mode| mode..mode + 1).collect();
        let found = engine.diagonal().into_iter().zip(engine.mechanisms_without(&rows)?);
        let member = |(row, (redundancy, lost)): (usize, (f64, usize))| {
            let modes = vec![ModeReport { name: ModeKind::Axial, redundancy }];
            MemberReport {
                id: ids[row].clone(),
                redundancy,
                reserve: if lost > 0 { 0.0 } else { redundancy },
                critical: lost > 0,
                nearly_critical: false,
                modes,
            }
        };
        let mut report = Self::new(engine, found.enumerate().map(member).collect());
        report.warnings.extend(Self::accuracy_of_rows(engine));
        Ok(report)
    }

    /// The one warning that bare matrices can get. It takes no solve.
    #[doc(hidden)]
    pub fn accuracy_of_rows(engine: &Engine) -> Option<Warning> {
        let (column, rounding) = engine.worst_dof();
        let error = engine.estimated_error();
        (rounding > SUSPICIOUS_ROUNDING || error > PRINTED_ACCURACY).then(|| {
            let message = format!(
                "K is badly conditioned at column {}, and a redundancy may be off by {error:.0e}. If the \
                 entries of A are rounded, this may be a mechanism: a model with nodes would tell",
                column + 1
            );
            Warning::new(WarningKind::LostAccuracy, message)
})
    }

    #[doc(hidden)]
    pub fn count_near_mechanisms(Assembly { structure, dofs, engine }: &Assembly) -> Result<usize> {
        let precision = Precision::of(structure);
        let uncertainty = precision.uncertainty(structure);
        Ok(Inspection { structure, dofs, engine, precision, uncertainty, survivals: &[] }
            .run()?
            .held
            .len())
    }

    fn of_structure(
        Assembly { structure, dofs, engine }: &Assembly,
        survivals: &[Option<Survival>],
        runs: Option<&Runs<'_>>,
    ) -> Result<Self> {
        let precision = Precision::of(structure);
        let uncertainty = precision.uncertainty(structure);
        // Cutting a run anywhere frees the same motions, so one piece of a mesh stands for all.
        let mut inspected = survivals.to_vec();
        for chain in
            runs.iter().flat_map(|runs| &runs.chains).filter(|chain| chain.len() > MOST_PIECES)
        {
            chain[1..].iter().for_each(|&piece| inspected[piece] = None);
        }
        let found =
            Inspection { structure, dofs, engine, precision, uncertainty, survivals: &inspected }
                .run()?;
        let mut report = Self::new(engine, members(structure, engine, survivals));
        let exact = precision.exact.max(NEGLIGIBLE * precision.typical_length);
        let mut farthest = 0.0_f64;
        for &(position, distance) in &found.nearly_critical.members {
            let member = &mut report.members[position];
            member.critical = distance <= exact;
            member.nearly_critical = distance > exact;
            if member.critical {
                member.reserve = 0.0;
            }
            farthest = farthest.max(distance);
        }
        report.near_mechanisms = found.held.len();
        let own = [
            near_mechanisms(structure, dofs, &found),
            nearly_critical(&report.members, farthest),
            unfinished_search(&found),
            one_way_bars(structure),
            explain::lost_accuracy(structure, dofs, engine)
                .or_else(|| survival::rough_reserves(structure, engine)),
        ];
        report.warnings =
            structure.warnings().iter().cloned().chain(own.into_iter().flatten()).collect();
        Ok(report)
    }

    fn new(engine: &Engine, members: Vec<MemberReport>) -> Self {
        Self {
            dofs: engine.dofs(),
            modes: engine.modes(),
            indeterminacy: engine.indeterminacy(),
            mechanisms: engine.mechanisms(),
            near_mechanisms: 0,
            engine: engine.solver().engine_name(),
            backend: engine.solver().backend_name(),
            estimated_error: engine.estimated_error(),
            members,
            warnings: Vec::new(),
            wholes: Vec::new(),
        }
    }
}

fn members(
    structure: &Structure,
    engine: &Engine,
    survivals: &[Option<Survival>],
) -> Vec<MemberReport> {
    let diagonal = engine.diagonal();
    let member = |(&key, survival): (&usize, &Option<Survival>)| {
        let kinds = structure.local_modes(key).into_iter().map(|mode| mode.kind);
        let values = &diagonal[structure.modes(key)];
        MemberReport {
            id: structure.id(key).clone(),
            redundancy: values.iter().sum::<f64>() + 0.0,
            reserve: survival.map_or(0.0, |survival| survival.reserve),
            critical: survival.is_none(),
            nearly_critical: false,
            modes: kinds
                .zip(values)
                .map(|(name, &redundancy)| ModeReport { name, redundancy })
                .collect(),
        }
    };
    structure.order.iter().zip(survivals).map(member).collect()
}

fn near_mechanisms(structure: &Structure, dofs: &Dofs, found: &Findings) -> Option<Warning> {
    let lead = match found.held.len() {
        0 => return None,
        1 => "the structure is nearly a mechanism".to_owned(),
        count => format!("the structure has {count} near mechanisms"),
    };
    let moving = dofs.movements(structure, &found.motion);
    let message = format!(
        "{lead}: {}. Nodes that are off by {} would make that free, and the redundancies rest on it. \
         Brace it, or give a tolerance to analyse the structure that was meant",
        some_of(moving.iter().map(ToString::to_string)),
        roughly(found.distance),
    );
    Some(
        Warning::new(WarningKind::NearMechanism, message)
            .with_hint(Hint::Tolerance(None))
            .at_nodes(moving.iter().map(|movement| &movement.node)),
    )
}

fn nearly_critical(members: &[MemberReport], distance: f64) -> Option<Warning> {
    let ids: Vec<_> =
        members.iter().filter(|member| member.nearly_critical).map(|member| &member.id).collect();
    let message = format!(
        "members are nearly critical: {}. Without one, the structure stands only as long as its nodes \
         are not off by {}. Treat them as critical, as a tolerance would",
        some_of(ids.iter().map(|id| format!("{id:?}"))),
        roughly(distance),
    );
    let warning =
        Warning::new(WarningKind::NearlyCritical, message).with_hint(Hint::Tolerance(None));
    (!ids.is_empty()).then(|| warning.in_members(ids))
}

/// The positions of the members that meet no other element. Without one, nothing is left to move or to take over.
fn single_spans(structure: &Structure) -> Vec<usize> {
    let mut elements = vec![0_u32; structure.nodes.len()];
    for node in structure.order.iter().flat_map(|&key| structure.ends(key)) {
        elements[node] += 1;
    }
    let is_alone = |node: usize| elements[node] == 1 && !structure.constraints().contains(node);
    let members = structure.members().iter().enumerate();
    members
        .filter(|&(_, &key)| {
            structure.ends(key).into_iter().all(is_alone)
                && structure.member(key).is_some_and(|member| member.piece_of.is_none())
        })
        .map(|one| one.0)
        .collect()
}

fn one_way_bars(structure: &Structure) -> Option<Warning> {
    let members = structure.members().iter().filter_map(|&key| structure.member(key));
    let ids: Vec<_> =
        members.filter(|member| member.acts.is_some()).map(|member| &member.id).collect();
    let message = format!(
        "one-way bars act both ways in the redundancies and reserves: {}. With some of them slack, more \
         members may be critical. Follow the losses under a load case",
        some_of(ids.iter().map(|id| format!("{id:?}")))
    );
    (!ids.is_empty()).then(|| Warning::new(WarningKind::OneWayBars, message).in_members(ids))
}

fn unfinished_search(found: &Findings) -> Option<Warning> {
    let message = match found.nearly_critical.estimated {
        _ if found.is_incomplete => "the geometry is too badly conditioned to find all near \
            mechanisms and nearly critical members: check the supports and the shortest members"
            .to_owned(),
        0 => return None,
        count => format!(
            "so many members have almost no reserve that {count} were judged nearly critical or not by \
             an estimate. To be sure of one, remove it and analyse again"
        ),
    };
    Some(Warning::new(WarningKind::LostAccuracy, message))
}

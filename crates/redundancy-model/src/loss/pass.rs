//! Every loss in one pass: a batch of members at a time, on all threads.

use super::removal::{Removal, Sparse, afresh, times};
use super::results::{Extremes, Peak};
use super::scan::{self, LANES, Largest, Maximum, Scan};
use crate::description::{Error, Id, Result};
use crate::statics::loading::Loading;
use crate::statics::solve::Statics;
use crate::statics::stress::StressRecoveries;
use redundancy_core::algebra::{Rows, add_scaled, dot};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Losses that are solved for at once.
const BATCH: usize = 64;
/// The share of the lost member's forces by which a plain solve may be out of balance.
const IMBALANCE: f64 = 1e-7;
/// Forces below this share of the largest load count as that much.
const SLIGHT: f64 = 1e-3;

/// For each load case, what a loss leaves, unless it needs a factorisation of its own.
type Found = Vec<Option<Largest>>;

pub(super) struct Pass<'a> {
    statics: &'a Statics<'a>,
    scans: Vec<Scan<'a>>,
    translations: Rows,
    /// A random motion, and K times it. The work of the forces on it tests their equilibrium.
    probe: [Vec<f64>; 2],
    impact: f64,
}

impl<'a> Pass<'a> {
    pub fn new(
        statics: &'a Statics<'a>,
        recoveries: &'a StressRecoveries,
        loadings: &'a [Loading],
        impact: f64,
    ) -> Result<Self> {
        let engine = &statics.assembly.engine;
        let scans = loadings
            .iter()
            .map(|loading| Scan::new(statics, recoveries, loading))
            .collect::<Result<_>>()?;
        let mut random = fastrand::Rng::with_seed(2022);
        let motion: Vec<_> = (0..engine.dofs()).map(|_| 4.0 * random.f64() - 2.0).collect();
        // Without the springs on mechanisms, so that a force in one of them shows.
        let stress = statics.rows.deform(&motion);
        let mut forces = vec![0.0; engine.dofs()];
        statics.rows.add_forces(&mut forces, 1.0, &stress[..engine.modes()]);
        Ok(Self {
            statics,
            scans,
            translations: scan::translations(statics),
            probe: [motion, forces],
            impact,
        })
    }

    pub fn intact(&self) -> Extremes {
        self.envelope(self.scans.iter().map(|scan| scan.of_state(&scan.intact, None)))
    }

    /// `lost` has each member's position and its dropped rotations. A loss after which some load is
    /// no longer carried has no extremes.
    pub fn run(&self, lost: &[(usize, usize)]) -> Result<Vec<Option<Extremes>>> {
        let engine = &self.statics.assembly.engine;
        let mut batches: Vec<_> = lost.chunks(BATCH).map(|batch| (batch, Ok(Vec::new()))).collect();
        let done = AtomicUsize::new(0);
        let work = 100 * lost.len() * self.statics.rows.entries();
        engine.threads().for_each(&mut batches, work, |(batch, found)| {
            let share = done.fetch_add(batch.len(), Relaxed) as f64 / lost.len() as f64;
            let reported = engine.options().report("losing each member", share);
            *found = reported.map_err(Error::from).and_then(|()| self.batch(batch));
        });
        let mut extremes = Vec::with_capacity(lost.len());
        for (batch, found) in batches {
            for (&(position, _), found) in batch.iter().zip(found?) {
                extremes.push(self.completed(position, found)?);
            }
        }
        Ok(extremes)
    }

    fn batch(&self, lost: &[(usize, usize)]) -> Result<Vec<Found>> {
        let removals =
            lost.iter().map(|&(position, dropped)| Removal::new(self.statics, position, dropped));
        let removals = removals.collect::<Result<Vec<_>>>()?;
        let mut found = vec![Found::new(); lost.len()];
        for scan in &self.scans {
            let own: Vec<_> =
                removals.iter().map(|removal| removal.own_forces(scan.loading)).collect();
            let changes = self.changes(scan, &removals, &own)?;
            let losses: Vec<_> = removals
                .iter()
                .zip(&changes)
                .map(|(removal, change)| (removal.position, &change[..]))
                .collect();
            let plain = losses
                .chunks(LANES)
                .flat_map(|lanes| scan.of_changes(&self.translations, lanes, self.impact));
            for (index, largest) in plain.take(removals.len()).enumerate() {
                let removal = &removals[index];
                found[index].push(
                    if self.is_balanced(scan, removal, &own[index], &changes[index]) {
                        Some(largest)
                    } else {
                        let after = removal.refined(scan.loading, &scan.intact)?;
                        after.map(|after| {
                            scan.of_state(
                                &after.with_impact(&scan.intact, self.impact),
                                Some(removal.position),
                            )
                        })
                    },
                );
            }
        }
        Ok(found)
    }

    /// Each loss's change of the displacements: h + K⁻¹ B_Eᵀ P_EE⁺ (s_E + B_E h), with h = K⁻¹ own.
    fn changes(
        &self,
        scan: &Scan<'_>,
        removals: &[Removal<'_>],
        own: &[Sparse],
    ) -> Result<Vec<Vec<f64>>> {
        let engine = &self.statics.assembly.engine;
        let loaded: Vec<_> = (0..own.len()).filter(|&index| !own[index].is_empty()).collect();
        let reliefs = engine
            .solve_sparse(&loaded.iter().map(|&index| own[index].clone()).collect::<Vec<_>>())?;
        let mut stresses: Vec<_> =
            removals.iter().map(|removal| removal.stress(&scan.intact)).collect();
        for (&index, relief) in loaded.iter().zip(&reliefs) {
            add_scaled(&mut stresses[index], 1.0, &removals[index].deform(relief));
        }
        let loads: Vec<_> = removals
            .iter()
            .zip(&stresses)
            .map(|(removal, stress)| removal.amplified(stress))
            .collect();
        let mut changes = engine.solve_sparse(&loads)?;
        for (&index, relief) in loaded.iter().zip(&reliefs) {
            add_scaled(&mut changes[index], 1.0, relief);
        }
        Ok(changes)
    }

    /// Whether the other members take over just what the lost one carried.
    fn is_balanced(
        &self,
        scan: &Scan<'_>,
        removal: &Removal<'_>,
        own: &Sparse,
        change: &[f64],
    ) -> bool {
        let [motion, forces] = &self.probe;
        let carried = removal.forces(&removal.stress(&scan.intact), own.clone());
        let taken_over =
            dot(forces, change) - dot(&removal.deform(motion), &removal.deform(change));
        let size = carried.iter().fold(SLIGHT * scan.size, |size, entry| size.max(entry.1.abs()));
        (taken_over - times(&carried, motion)).abs() <= IMBALANCE * size
    }

    /// Solves what is still open. This runs outside the threads, since it factorises.
    fn completed(&self, position: usize, found: Found) -> Result<Option<Extremes>> {
        let mut cases = Vec::new();
        for (scan, largest) in self.scans.iter().zip(found) {
            if let Some(largest) = largest {
                cases.push(largest);
                continue;
            }
            let after = match afresh(self.statics.assembly, position, scan.loading) {
                Ok(after) => after,
                Err(error @ Error::Engine(_)) => return Err(error),
                // The structure no longer carries its loads.
                Err(_) => return Ok(None),
            };
            cases
                .push(scan.of_state(&after.with_impact(&scan.intact, self.impact), Some(position)));
        }
        Ok(Some(self.envelope(cases.into_iter())))
    }

    fn envelope(&self, cases: impl Iterator<Item = Largest>) -> Extremes {
        let structure = &self.statics.assembly.structure;
        let node = |number| structure.node_id(number);
        let member = |position: usize| structure.id(structure.order[position]);
        let mut extremes = Extremes::default();
        for (scan, largest) in self.scans.iter().zip(cases) {
            let case = &scan.loading.name;
            raise(&mut extremes.displacement, largest.displacement, node, case);
            raise(&mut extremes.stress, largest.stress, member, case);
            raise(&mut extremes.utilisation, largest.utilisation, member, case);
        }
        extremes
    }
}

/// Takes what was `found` in a case, if that is larger than the peak so far.
fn raise<'a>(
    peak: &mut Option<Peak>,
    found: Option<Maximum>,
    id_of: impl Fn(usize) -> &'a Id,
    case: &Id,
) {
    if let Some(Maximum { value, place }) = found
        && peak.as_ref().is_none_or(|peak| value > peak.value)
    {
        *peak = Some(Peak { value, place: id_of(place).clone(), case: case.clone() });
    }
}

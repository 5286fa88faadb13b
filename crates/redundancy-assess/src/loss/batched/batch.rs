//! How a batch of losses changes the displacements, under every load case of the request.
//!
//! A loss changes the loads by f, and gives its modes the pre-deformations t that leave them without
//! force. The displacements then change by K⁻¹ (f + Bᵀ t), which takes one solve.

use super::layers::{LANES, Lanes, Layers, SpareBlocks};
use crate::loss::after::with_impact_in_bar;
use crate::loss::collapse::nodes_moved_by;
use crate::loss::load_changes::LoadChanges;
use crate::loss::load_changes::load_changes;
use crate::loss::load_changes::nodes_with_uncarried_loads;
use crate::loss::removal::Removal;
use crate::loss::study::Study;
use crate::math::lanes;
use crate::math::sparse::{self, Sparse};
use crate::stability::FirstOrder;
use crate::statics::one_way::Gaps;
use crate::statics::one_way::{GapSearch, Settled};
use crate::statics::solve::Solved;
use redundancy_core::algebra::vectorised;
use redundancy_model::Result;

/// The share of the lost members' forces by which a plain solve may be out of balance.
const IMBALANCE: f64 = 1e-7;
/// Forces below this share of the largest load count as that much.
const SLIGHT: f64 = 1e-3;

/// One loss under one load case.
pub(super) struct Change {
    pub loads: LoadChanges,
    /// Those on the degrees of freedom.
    on_dofs: Sparse,
    /// In each one-way bar afterwards, without the impact.
    pub bar_forces: Vec<f64>,
    pub gaps: Gaps,
}

pub(super) enum Lane {
    /// By load case.
    Solved(Vec<Change>),
    /// With the nodes that come loose.
    Collapse(Vec<usize>),
    /// A plain solve is not accurate enough.
    Rough(Vec<Change>),
}

pub(super) struct Batch {
    pub lanes: Vec<Lane>,
    /// Without the impact.
    pub layers: Layers,
}

impl Batch {
    /// By lane, under the load case of this index. A collapse has none.
    pub(crate) fn changes(&self, case: usize) -> impl Iterator<Item = Option<&Change>> {
        self.lanes.iter().map(move |lane| match lane {
            Lane::Solved(changes) | Lane::Rough(changes) => Some(&changes[case]),
            Lane::Collapse(_) => None,
        })
    }
}

pub(super) struct Batches<'a> {
    study: &'a Study<'a>,
    cases: &'a [Solved],
    /// A random motion. The work of the forces on it tests their equilibrium.
    probe: Vec<f64>,
    /// K times it.
    probe_forces: Vec<f64>,
    spare: SpareBlocks,
}

impl<'a> Batches<'a> {
    pub(crate) fn new(study: &'a Study<'a>, cases: &'a [Solved]) -> Self {
        let statics = study.statics;
        let engine = &statics.assembly.engine;
        let mut random = fastrand::Rng::with_seed(2022);
        let probe: Vec<_> = (0..engine.dofs()).map(|_| 4.0 * random.f64() - 2.0).collect();
        // Without the springs on mechanisms, so that a force in one of them shows.
        let stress = statics.rows.deform(&probe);
        let mut probe_forces = vec![0.0; engine.dofs()];
        statics.rows.add_forces(&mut probe_forces, 1.0, &stress[..engine.modes()]);
        Self { study, cases, probe, probe_forces, spare: SpareBlocks::default() }
    }

    /// Keeps a batch's memory for the next.
    pub(crate) fn recycle(&self, batch: Batch) {
        self.spare.take_back(batch.layers);
    }

    /// For up to [`LANES`] losses.
    pub(crate) fn solve(&self, removals: &[&Removal]) -> Result<Batch> {
        let mut changes: Vec<_> =
            removals.iter().map(|removal| self.changes_of_loads(removal)).collect();
        let reliefs = self.reliefs(removals, &changes)?;
        let mut lanes = Vec::new();
        let mut loads = Vec::new();
        for (lane, removal) in removals.iter().enumerate() {
            let changes = std::mem::take(&mut changes[lane]);
            let (lane, own) = self.settle(removal, changes, &reliefs[lane])?;
            lanes.push(lane);
            loads.push(own);
        }
        let layers = Layers::solve(&self.study.statics.assembly.engine, &loads, &self.spare)?;
        let works: Vec<_> = layers.blocks.iter().map(|block| self.work_on_probe(block)).collect();
        for (index, lane) in lanes.iter_mut().enumerate() {
            if let Lane::Solved(changes) = lane {
                let is_balanced = |case: usize| {
                    let work = layers
                        .shares(index, case)
                        .iter()
                        .zip(&works)
                        .map(|(share, work)| share * work[index]);
                    let deformation =
                        |mode| layers.times(self.study.statics.rows.get(mode), index, case);
                    self.is_balanced(
                        removals[index],
                        &self.cases[case],
                        &changes[case],
                        work.sum(),
                        deformation,
                    )
                };
                if !(0..self.cases.len()).all(is_balanced) {
                    *lane = Lane::Rough(std::mem::take(changes));
                }
            }
        }
        Ok(Batch { lanes, layers })
    }

    /// The linear solution after each loss, with this impact. A lane that has collapsed keeps the intact one.
    pub(crate) fn first_order(
        &self,
        batch: &Batch,
        removals: &[&Removal],
        case: usize,
        impact: f64,
    ) -> FirstOrder<LANES> {
        let statics = self.study.statics;
        let Solved { loading, solution, .. } = &self.study.cases[case];
        let before = &solution.state.forces;
        let mut forces: Vec<_> = before.iter().map(|&force| [force; LANES]).collect();
        let mut displacements = vec![[0.0; LANES]; statics.assembly.engine.dofs()];
        vectorised(
            #[inline(always)]
            || {
                for (layer, block) in batch.layers.blocks.iter().enumerate() {
                    let mut shares = [0.0; LANES];
                    for (lane, share) in shares.iter_mut().enumerate().take(removals.len()) {
                        *share =
                            impact * batch.layers.shares(lane, case).get(layer).unwrap_or(&0.0);
                    }
                    for (sums, changes) in displacements.iter_mut().zip(block.iter()) {
                        for lane in 0..LANES {
                            sums[lane] += shares[lane] * changes[lane];
                        }
                    }
                }
                for (forces, row) in forces.iter_mut().zip(statics.rows.iter()) {
                    lanes::add(forces, row.stiffness, &lanes::times(row, &displacements));
                }
            },
        );
        for (sums, before) in
            displacements.iter_mut().zip(statics.displacements(loading, &solution.state))
        {
            sums.iter_mut().for_each(|sum| *sum += before);
        }
        for (index, (change, removal)) in batch.changes(case).zip(removals).enumerate() {
            let Some(change) = change else { continue };
            for (bar, &after) in self.study.statics.one_way.bars.iter().zip(&change.bar_forces) {
                forces[bar.mode][index] = with_impact_in_bar(self.study, bar, case, after, impact);
            }
            for &mode in &removal.lost.modes {
                forces[mode][index] = (1.0 - impact) * before[mode];
            }
        }
        let load_changes = batch
            .changes(case)
            .map(|change| change.map_or(Vec::new(), |change| change.loads.times(impact)))
            .collect();
        FirstOrder { forces, displacements, load_changes }
    }

    fn changes_of_loads(&self, removal: &Removal) -> Vec<Change> {
        let change = |case: &Solved| {
            let loads = load_changes(self.study, removal, &case.loading);
            let on_dofs = self.study.statics.sparse_on_dofs(&loads.all);
            Change { loads, on_dofs, bar_forces: Vec::new(), gaps: Gaps::default() }
        };
        self.cases.iter().map(change).collect()
    }

    /// The lost modes, and then those of the one-way bars that are left.
    fn special_modes(&self, removal: &Removal) -> Vec<usize> {
        let bars = self
            .study
            .statics
            .one_way
            .bars
            .iter()
            .filter(|bar| !removal.loss.damage.loses(bar.position));
        removal.lost.modes.iter().copied().chain(bars.map(|bar| bar.mode)).collect()
    }

    /// By lane and load case, the stresses that the change of the loads alone causes in the special
    /// modes. For one member they come from the entries of K⁻¹ that are at hand.
    fn reliefs(&self, removals: &[&Removal], changes: &[Vec<Change>]) -> Result<Vec<Vec<Sparse>>> {
        let statics = self.study.statics;
        let stored: Vec<_> = removals
            .iter()
            .zip(changes)
            .map(|(removal, changes)| self.stored_reliefs(removal, changes))
            .collect();
        let loads = |(stored, changes): (&Option<_>, &Vec<Change>)| match stored {
            Some(_) => Vec::new(),
            None => changes.iter().map(|change| change.on_dofs.clone()).collect(),
        };
        let loads: Vec<_> = stored.iter().zip(changes).map(loads).collect();
        let layers = Layers::solve(&statics.assembly.engine, &loads, &self.spare)?;
        let solved = |lane: usize| {
            let modes = self.special_modes(removals[lane]);
            let of_case = |case: usize| {
                let stress = |&mode: &usize| {
                    let row = statics.rows.get(mode);
                    (mode, row.weight * layers.times(row, lane, case))
                };
                sparse::merged(modes.iter().map(stress).collect())
            };
            (0..self.cases.len()).map(of_case).collect()
        };
        let of_lane = |(lane, stored): (usize, Option<_>)| stored.unwrap_or_else(|| solved(lane));
        let reliefs = stored.into_iter().enumerate().map(of_lane).collect();
        self.spare.take_back(layers);
        Ok(reliefs)
    }

    fn stored_reliefs(&self, removal: &Removal, changes: &[Change]) -> Option<Vec<Sparse>> {
        let statics = self.study.statics;
        let loaded = sparse::merged(
            changes.iter().flat_map(|change| change.on_dofs.iter().copied()).collect(),
        );
        let mut reliefs = vec![Sparse::new(); changes.len()];
        let mut influence = vec![0.0; loaded.len()];
        for mode in self.special_modes(removal).into_iter().filter(|_| !loaded.is_empty()) {
            for (influence, &(dof, _)) in influence.iter_mut().zip(&loaded) {
                *influence = 0.0;
                for (other, entry) in statics.rows.get(mode).weighted() {
                    *influence += entry * statics.assembly.engine.stored_flexibility(dof, other)?;
                }
            }
            for (relief, change) in reliefs.iter_mut().zip(changes) {
                let of_dof = |dof| influence[loaded.partition_point(|entry| entry.0 < dof)];
                relief.push((mode, sparse::times(&change.on_dofs, of_dof)));
            }
        }
        Some(reliefs.into_iter().map(sparse::merged).collect())
    }

    /// The lane, with the loads f + Bᵀ t of each case unless it collapses.
    fn settle(
        &self,
        removal: &Removal,
        mut changes: Vec<Change>,
        reliefs: &[Sparse],
    ) -> Result<(Lane, Vec<Sparse>)> {
        let statics = self.study.statics;
        let search = GapSearch::new(statics, &removal.lost)?;
        let mut loads = Vec::new();
        for ((case, change), relief) in self.cases.iter().zip(&mut changes).zip(reliefs) {
            let nodes =
                nodes_with_uncarried_loads(self.study, removal, &case.loading, &change.loads);
            if !nodes.is_empty() {
                return Ok((Lane::Collapse(nodes), Vec::new()));
            }
            let stress_of =
                |mode: usize| statics.stress(case.both_ways(), mode) + sparse::entry(relief, mode);
            let gaps = match search.settle(&case.gaps, stress_of, case.solution.size)? {
                Settled::Carried(gaps) => gaps,
                Settled::Collapses(motion) => {
                    return nodes_moved_by(statics, &motion, |node, motion| {
                        removal.defined(node, motion)
                    })
                    .map(|nodes| (Lane::Collapse(nodes), Vec::new()));
                }
            };
            loads
                .push(statics.forces_of(&search.change(&case.gaps, &gaps), change.on_dofs.clone()));
            change.bar_forces = search.bar_forces(&gaps);
            change.gaps = gaps;
        }
        Ok((Lane::Solved(changes), loads))
    }

    fn work_on_probe(&self, block: &[Lanes]) -> Lanes {
        vectorised(
            #[inline(always)]
            || {
                let mut work = [0.0; LANES];
                for (displacements, &force) in block.iter().zip(&self.probe_forces) {
                    lanes::add(&mut work, force, displacements);
                }
                work
            },
        )
    }

    /// Whether the other members take over just what the lost ones carried. `work` is that of all modes on
    /// the probe, as if each followed the `deformation`, so the special ones are put right.
    fn is_balanced(
        &self,
        removal: &Removal,
        case: &Solved,
        change: &Change,
        work: f64,
        deformation: impl Fn(usize) -> f64,
    ) -> bool {
        let statics = self.study.statics;
        let mut left = work - sparse::times(&change.on_dofs, |dof| self.probe[dof]);
        let mut size = change
            .on_dofs
            .iter()
            .fold(SLIGHT * case.solution.size, |size, load| size.max(load.1.abs()));
        let bars = statics
            .one_way
            .bars
            .iter()
            .zip(&change.bar_forces)
            .filter(|entry| !removal.loss.damage.loses(entry.0.position));
        let lost = removal.lost.modes.iter().map(|&mode| (mode, 0.0));
        for (mode, force) in lost.chain(bars.map(|(bar, &force)| (bar.mode, force))) {
            let row = statics.rows.get(mode);
            let gained = force - case.solution.state.forces[mode];
            left += row.dot(&self.probe) * (gained - row.stiffness * deformation(mode));
            size = row.values.iter().fold(size, |size, value| size.max((value * gained).abs()));
        }
        left.abs() <= IMBALANCE * size
    }
}

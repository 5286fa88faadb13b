//! The largest displacement, stress and utilisation of one load case, for several losses at once.

use crate::description::Result;
use crate::math::vector::{self, GLOBAL};
use crate::statics::loading::Loading;
use crate::statics::solve::{Solution, State, Statics};
use crate::statics::stress::{StressRecoveries, StressTerms, at_ends};
use redundancy_core::algebra::{Row, Rows, vectorised};

/// Losses that share one pass over the rows, each in a lane of the vector registers.
pub(super) const LANES: usize = 8;
type Lanes = [f64; LANES];

/// The largest values that a scan has met.
#[derive(Clone, Copy, Default)]
pub(super) struct Largest {
    pub displacement: Option<Maximum>,
    pub stress: Option<Maximum>,
    pub utilisation: Option<Maximum>,
}

#[derive(Clone, Copy)]
pub(super) struct Maximum {
    pub value: f64,
    /// The number of the node, or the position of the member.
    pub place: usize,
}

fn raise(largest: &mut Option<Maximum>, value: f64, place: usize) {
    if largest.is_none_or(|known| value > known.value) {
        *largest = Some(Maximum { value, place });
    }
}

/// Three rows for each node: its translation in terms of the degrees of freedom.
pub(super) fn translations(statics: &Statics<'_>) -> Rows {
    let structure = &statics.assembly.structure;
    let dofs = &statics.assembly.dofs;
    let mut rows = Rows::default();
    let mut entries = Vec::new();
    for (node, axis) in (0..structure.nodes.len()).flat_map(|node| GLOBAL.map(|axis| (node, axis)))
    {
        let mut contributions = Vec::new();
        structure.constraints().pass_on(node, [axis, [0.0; 3]], &mut contributions);
        dofs.fill(contributions, &mut entries);
        rows.push(entries.drain(..), 1.0, false);
    }
    rows
}

pub(super) struct Scan<'a> {
    statics: &'a Statics<'a>,
    recoveries: &'a StressRecoveries,
    pub loading: &'a Loading,
    pub intact: State,
    /// The largest load or end force.
    pub size: f64,
    /// By position, the most that a member's own loads add to its stress.
    own_stresses: Vec<f64>,
}

#[inline(always)]
fn times(row: Row<'_>, changes: &[Lanes]) -> Lanes {
    let mut sums = [0.0; LANES];
    for (&dof, &value) in row.columns.iter().zip(row.values) {
        let change = &changes[dof as usize];
        for lane in 0..LANES {
            sums[lane] += value * change[lane];
        }
    }
    sums
}

#[inline(always)]
fn any_above(values: &Lanes, limits: &Lanes) -> bool {
    let mut found = false;
    for lane in 0..LANES {
        found |= values[lane] > limits[lane];
    }
    found
}

impl<'a> Scan<'a> {
    pub fn new(
        statics: &'a Statics<'a>,
        recoveries: &'a StressRecoveries,
        loading: &'a Loading,
    ) -> Result<Self> {
        let members = recoveries.members.iter().zip(&loading.diagrams);
        let own_stresses = members
            .map(|(recovery, diagram)| recovery.stress(StressTerms::default(), diagram.as_ref()))
            .collect();
        let Solution { state: intact, size, .. } = statics.solve(loading)?;
        Ok(Self { statics, recoveries, loading, intact, size, own_stresses })
    }

    fn note_stress(&self, largest: &mut Largest, position: usize, stress: f64) {
        raise(&mut largest.stress, stress, position);
        if let Some(utilisation) = self.recoveries.members[position].utilisation(stress) {
            raise(&mut largest.utilisation, utilisation, position);
        }
    }

    /// In one state, without the member at position `lost`.
    pub fn of_state(&self, state: &State, lost: Option<usize>) -> Largest {
        let mut largest = Largest::default();
        for (node, motion) in state.motions.iter().enumerate() {
            raise(&mut largest.displacement, vector::length(motion[0]), node);
        }
        for (position, diagram) in
            self.loading.diagrams.iter().enumerate().filter(|member| Some(member.0) != lost)
        {
            self.note_stress(
                &mut largest,
                position,
                self.recoveries.stress(position, &state.forces, diagram.as_ref()),
            );
        }
        largest
    }

    /// After up to [`LANES`] losses, each with its position and `impact` times its change of the displacements.
    pub fn of_changes(
        &self,
        translations: &Rows,
        losses: &[(usize, &[f64])],
        impact: f64,
    ) -> [Largest; LANES] {
        let mut changes = vec![[0.0; LANES]; self.statics.assembly.engine.dofs()];
        let mut lost = [usize::MAX; LANES];
        for (lane, &(position, change)) in losses.iter().enumerate() {
            lost[lane] = position;
            changes.iter_mut().zip(change).for_each(|(lanes, value)| lanes[lane] = impact * value);
        }
        let mut largest = [Largest::default(); LANES];
        vectorised(
            #[inline(always)]
            || {
                self.scan_nodes(translations, &changes, &mut largest);
                self.scan_members(&changes, &lost, &mut largest);
            },
        );
        largest
    }

    #[inline(always)]
    fn scan_nodes(&self, translations: &Rows, changes: &[Lanes], largest: &mut [Largest; LANES]) {
        let mut records = [-1.0; LANES];
        for (node, motion) in self.intact.motions.iter().enumerate() {
            let mut squares = [0.0; LANES];
            for (axis, before) in motion[0].iter().enumerate() {
                let change = times(translations.get(3 * node + axis), changes);
                for lane in 0..LANES {
                    squares[lane] += (before + change[lane]) * (before + change[lane]);
                }
            }
            if any_above(&squares, &records) {
                for lane in 0..LANES {
                    records[lane] = records[lane].max(squares[lane]);
                    raise(&mut largest[lane].displacement, squares[lane].sqrt(), node);
                }
            }
        }
    }

    /// Only a member whose bound beats a record has its stress followed along its length.
    #[inline(always)]
    fn scan_members(
        &self,
        changes: &[Lanes],
        lost: &[usize; LANES],
        largest: &mut [Largest; LANES],
    ) {
        let mut stresses = [-1.0; LANES];
        let mut utilisations = [-1.0; LANES];
        for (position, recovery) in self.recoveries.members.iter().enumerate() {
            let mut stress_terms = [[0.0; LANES]; 5];
            for mode in recovery.modes.clone() {
                let row = self.statics.rows.get(mode);
                let before = self.intact.forces[mode];
                let deformations = times(row, changes);
                for (sums, unit) in stress_terms.iter_mut().zip(&self.recoveries.by_mode[mode]) {
                    for lane in 0..LANES {
                        sums[lane] += unit * (before + row.stiffness * deformations[lane]);
                    }
                }
            }
            let [a, b, c, d, e] = &stress_terms;
            let mut bounds = [0.0; LANES];
            let mut limits = stresses;
            for lane in 0..LANES {
                bounds[lane] = at_ends([a[lane], b[lane], c[lane], d[lane], e[lane]])
                    + self.own_stresses[position];
            }
            if recovery.strength.is_finite() {
                for lane in 0..LANES {
                    let limit = utilisations[lane] * recovery.strength;
                    limits[lane] = if limit < limits[lane] { limit } else { limits[lane] };
                }
            }
            if !any_above(&bounds, &limits) {
                continue;
            }
            for lane in
                (0..LANES).filter(|&lane| bounds[lane] > limits[lane] && lost[lane] != position)
            {
                let stress = recovery.stress(
                    stress_terms.map(|sums| sums[lane]),
                    self.loading.diagrams[position].as_ref(),
                );
                self.note_stress(&mut largest[lane], position, stress);
                stresses[lane] = largest[lane].stress.map_or(-1.0, |found| found.value);
                utilisations[lane] = largest[lane].utilisation.map_or(-1.0, |found| found.value);
            }
        }
    }
}

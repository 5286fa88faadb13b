//! What each candidate would do to the weakest members' reserves, from one solve and no update.
//!
//! A bar with the row b adds y yᵀ / g to P, where y = B K⁻¹ bᵀ and g = 1 + b K⁻¹ bᵀ.

use super::candidates::Candidates;
use super::needs::weak_directions;
use super::survey::Survey;
use crate::summary::Start;
use crate::wholes::{Whole, uncertain_reserve};
use redundancy_core::algebra::{Rows, dot};
use redundancy_model::{Analysis, Result, Skeleton, Spectrum};
use std::cmp::Ordering;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Members of larger reserves than these many count for next to nothing in a soft minimum.
const WATCHED: usize = 2000;
const BATCH: usize = 64;
/// The power in the soft minimum.
const SHARPNESS: i32 = 8;

/// How well a structure stands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Merit {
    /// The critical and nearly critical members, or in a ranking their mechanisms.
    pub weak: usize,
    /// The least reserve among the others.
    pub least: f64,
    /// Σ reserve⁻⁸ over them. It sees every weak member, also where several share the least reserve.
    burden: f64,
}

impl Merit {
    const PERFECT: Self = Self { weak: 0, least: 1.0, burden: 0.0 };

    fn add(&mut self, reserve: f64) {
        self.least = self.least.min(reserve);
        self.burden += reserve.max(1e-30).powi(-SHARPNESS);
    }

    pub(crate) fn of(members: &[Whole]) -> Self {
        let mut merit = Self::PERFECT;
        for member in members {
            if member.is_weak { merit.weak += 1 } else { merit.add(member.reserve) }
        }
        merit
    }

    /// The better is greater. Differences of rounding do not count, so that all engines choose alike.
    pub(crate) fn compare(&self, other: &Self, by_least: bool) -> Ordering {
        let coarse = |value: f64| (value.max(f64::MIN_POSITIVE).ln() * 1e7).round() as i64;
        let key = |merit: &Self| {
            (
                std::cmp::Reverse(merit.weak),
                by_least.then(|| coarse(merit.least)),
                -coarse(merit.burden),
            )
        };
        key(self).cmp(&key(other))
    }
}

/// The merit of the structure with each of these candidates.
pub(super) fn rank(
    analysis: &Analysis,
    survey: &Survey,
    candidates: &Candidates,
    among: &[usize],
    start: &Start<'_>,
) -> Result<Vec<Merit>> {
    let engine = analysis.engine();
    let skeleton = Skeleton::of(analysis);
    let watch = Watch::new(analysis, survey, &skeleton);
    let mut batches: Vec<_> = among.chunks(BATCH).map(|batch| (batch, Ok(Vec::new()))).collect();
    let of_batch = |batch: &[usize]| {
        let load = |&index: &usize| {
            let bar = &candidates.bars[index];
            skeleton
                .bar_row(bar.ends)
                .into_iter()
                .map(|(dof, value)| (dof, bar.stiffness.sqrt() * value))
                .collect::<Vec<_>>()
        };
        let loads: Vec<_> = batch.iter().map(load).collect();
        let merit = |(motion, load): (&Vec<f64>, &Vec<(usize, f64)>)| {
            watch.merit(
                motion,
                1.0 + load.iter().map(|&(dof, value)| value * motion[dof]).sum::<f64>(),
            )
        };
        Ok(engine.solve_sparse(&loads)?.iter().zip(&loads).map(merit).collect())
    };
    let done = AtomicUsize::new(0);
    engine.threads().for_each(
        &mut batches,
        100 * among.len() * watch.rows.entries(),
        |(batch, merits)| {
            let share = done.fetch_add(batch.len(), Relaxed) as f64 / among.len() as f64;
            *merits = start.show("ranking the candidates", share).and_then(|()| of_batch(batch));
        },
    );
    Ok(batches.into_iter().map(|batch| batch.1).collect::<Result<Vec<_>>>()?.concat())
}

struct Watch<'a> {
    rows: Rows,
    /// Each with whether it is critical or nearly so.
    spectra: Vec<(&'a Spectrum, bool)>,
    /// A reserve below this cures nothing.
    uncertain: f64,
}

impl<'a> Watch<'a> {
    fn new(
        analysis: &Analysis,
        Survey { members, spectra }: &'a Survey,
        skeleton: &Skeleton,
    ) -> Self {
        let mut positions: Vec<_> = (0..members.len()).collect();
        positions.sort_by(|&a, &b| members[a].reserve.total_cmp(&members[b].reserve));
        positions.truncate(WATCHED + members.iter().filter(|member| member.is_weak).count());
        positions.sort_unstable();
        let spectra = positions.into_iter().map(|at| (&spectra[at], members[at].is_weak));
        let spectra =
            spectra.filter(|(spectrum, _)| spectrum.dropped < spectrum.pairs.len()).collect();
        Self { rows: analysis.engine().rows(), spectra, uncertain: uncertain_reserve(skeleton) }
    }

    /// With a bar that causes this motion, and has this g.
    fn merit(&self, motion: &[f64], g: f64) -> Merit {
        let mut merit = Merit::PERFECT;
        let mut stress = Vec::new();
        merit.add(g.recip());
        for (spectrum, is_weak) in &self.spectra {
            stress.clear();
            let rows = spectrum.modes.iter().map(|&mode| self.rows.get(mode));
            stress.extend(rows.map(|row| row.weight * row.dot(motion)));
            let (low, high) = spectrum.pairs.split_at(weak_directions(spectrum));
            let share = |pair: &(f64, Vec<f64>)| dot(&pair.1, &stress).powi(2) / g;
            let least = low[low.len() - 1].0.max(0.0);
            let gain = low.iter().map(share).sum::<f64>();
            let left = if *is_weak {
                spectrum.mechanisms.max(1) - usize::from(gain > self.uncertain)
            } else {
                0
            };
            merit.weak += left;
            if left == 0 {
                // One step on the secular equation. The next eigenvalue bounds the new least one.
                let damping: f64 =
                    high.iter().map(|pair| share(pair) / (pair.0 - least).max(1e-30)).sum();
                merit.add(
                    (least + gain / (1.0 + damping)).min(high.first().map_or(1.0, |pair| pair.0)),
                );
            }
        }
        merit
    }
}

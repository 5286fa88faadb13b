//! Which candidates resist the mechanisms that a member's loss would leave.

use super::candidates::Candidates;
use crate::wholes::Whole;
use redundancy_core::algebra::{add_scaled, dot, largest, norm};
use redundancy_model::math::{self as vectors, Vector, difference, length};
use redundancy_model::{Analysis, Id, Result, Skeleton, Spectrum};

/// Members whose motions are solved for at once.
const BATCH: usize = 16;

/// What it takes to cure one critical or nearly critical member.
pub(super) struct Need {
    pub member: Id,
    /// How many independent motions must be resisted.
    rank: usize,
    /// The candidates that resist any, ascending.
    pub helpers: Vec<usize>,
    /// If the rank is above 1, each helper's strain in each motion, over the strain that the uncertainty allows.
    strains: Vec<Vec<f64>>,
}

/// The strain, for a unit turning of the members, that inexact coordinates can explain twice over.
fn uncertain_strain(skeleton: &Skeleton) -> f64 {
    let [length, uncertainty] = skeleton.length_and_uncertainty();
    4.0 * uncertainty / length
}

/// The eigenvectors up to this one stand for a weak member's mechanisms and dropped rotations.
pub(super) fn weak_directions(spectrum: &Spectrum) -> usize {
    (spectrum.dropped + spectrum.mechanisms.max(1)).min(spectrum.pairs.len())
}

pub(super) fn find<'a>(
    analysis: &Analysis,
    weak: impl Iterator<Item = (&'a Whole, &'a Spectrum)>,
    candidates: &Candidates,
) -> Result<Vec<Need>> {
    let (weak, spectra): (Vec<_>, Vec<_>) = weak.unzip();
    if weak.is_empty() {
        return Ok(Vec::new());
    }
    let engine = analysis.engine();
    let skeleton = Skeleton::of(analysis);
    let rows = engine.rows();
    let points = skeleton.points();
    let span = |member: usize| {
        let ends @ [start, end] = skeleton.ends(member);
        (ends, length(difference(points[end], points[start])).max(skeleton.length(member)))
    };
    let spans: Vec<_> = (0..skeleton.members()).map(span).collect();
    let uncertain = uncertain_strain(&skeleton);
    let load = |spectrum: &Spectrum, vector: &[f64]| {
        let mut load = std::collections::BTreeMap::<usize, f64>::new();
        for (mode, share) in spectrum.modes.iter().copied().zip(vector) {
            for (dof, value) in rows.get(mode).weighted() {
                *load.entry(dof).or_default() += share * value;
            }
        }
        load.into_iter().collect::<Vec<_>>()
    };
    let mut needs = Vec::new();
    for (members, spectra) in weak.chunks(BATCH).zip(spectra.chunks(BATCH)) {
        engine.options().check_cancelled()?;
        let loads = spectra.iter().flat_map(|one| {
            one.pairs[..weak_directions(one)].iter().map(|pair| load(one, &pair.1))
        });
        let mut motions = engine.solve_sparse(&loads.collect::<Vec<_>>())?.into_iter();
        for (&member, spectrum) in members.iter().zip(spectra) {
            let own: Vec<_> = motions
                .by_ref()
                .take(weak_directions(spectrum))
                .map(|motion| skeleton.translations(&motion))
                .collect();
            let unit =
                uncertain * own.iter().map(|shifts| turning(&spans, shifts)).fold(0.0, f64::max);
            needs.push(Need::new(
                member.id.clone(),
                spectrum.mechanisms.max(1),
                candidates,
                &points,
                &own,
                unit,
            ));
        }
    }
    Ok(needs)
}

/// The most that a motion turns or strains any member. For one that only slides on springs, its size.
fn turning(spans: &[([usize; 2], f64)], shifts: &[Vector]) -> f64 {
    let mut largest = 0.0_f64;
    for &([start, end], span) in spans {
        largest = largest.max(
            length(difference(shifts[end], shifts[start])).max(1e-3 * length(shifts[end])) / span,
        );
    }
    largest
}

impl Need {
    fn new(
        member: Id,
        rank: usize,
        candidates: &Candidates,
        points: &[Vector],
        motions: &[Vec<Vector>],
        unit: f64,
    ) -> Self {
        let mut need = Self { member, rank, helpers: Vec::new(), strains: Vec::new() };
        let mut strains = Vec::new();
        for (index, bar) in candidates.bars.iter().enumerate() {
            let across = |values: &[Vector]| difference(values[bar.ends[1]], values[bar.ends[0]]);
            strains.clear();
            strains.extend(motions.iter().map(|shifts| {
                vectors::dot(across(shifts), across(points)) / (bar.length * bar.length * unit)
            }));
            if norm(&strains) > 1.0 {
                need.helpers.push(index);
                need.strains.extend((rank > 1).then(|| strains.clone()));
            }
        }
        need
    }

    pub(crate) fn is_helped_by(&self, candidate: usize) -> bool {
        self.helpers.binary_search(&candidate).is_ok()
    }

    pub(crate) fn is_curable(&self) -> bool {
        self.still_wanted(|_| true).is_none()
    }

    /// Nothing if the chosen candidates cure the member, and otherwise those that would add to them.
    pub(crate) fn still_wanted(&self, is_chosen: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
        let chosen: Vec<_> =
            (0..self.helpers.len()).filter(|&at| is_chosen(self.helpers[at])).collect();
        if self.rank == 1 {
            return chosen.is_empty().then(|| self.helpers.clone());
        }
        // Gram-Schmidt with pivoting leaves what the chosen ones do not resist.
        let mut left = self.strains.clone();
        for _ in 0..self.rank {
            let Some((at, size)) =
                largest(chosen.iter().map(|&at| norm(&left[at]))).filter(|found| found.1 > 1.0)
            else {
                return Some(
                    self.helpers
                        .iter()
                        .zip(&left)
                        .filter(|entry| norm(entry.1) > 1.0)
                        .map(|entry| *entry.0)
                        .collect(),
                );
            };
            let pivot = left[chosen[at]].clone();
            for strains in &mut left {
                let share = dot(strains, &pivot) / (size * size);
                add_scaled(strains, -share, &pivot);
            }
        }
        None
    }
}

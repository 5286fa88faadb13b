//! A loss before any load: its block of P, and the directions and lengths that it changes.

use super::plan::Loss;
use super::results::LossKind;
use super::study::Study;
use crate::checks::Lengths;
use crate::checks::changed_lengths;
use crate::math::sparse::Sparse;
use crate::statics::one_way::LostModes;
use crate::statics::spectra::{Lost, Spectrum};
use redundancy_model::Result;
use redundancy_model::diagnostics::survival;
use redundancy_model::math::eigen::eigenpairs;
use redundancy_model::math::vector::Six;
use redundancy_model::mechanics::assembly::Assembly;
use redundancy_model::mechanics::joints::{Joints, Reduced};

/// Beyond this many deciding modes, the block of P costs more than a factorisation.
const MOST_MODES: usize = 96;
/// The error that a scenario's block of P may have.
const ACCURACY: f64 = 1e-9;
/// With a smaller reserve, a scenario may be a near mechanism, which only its own analysis can tell.
pub(crate) const DOUBTFUL_RESERVE: f64 = 1e-4;
/// With a smaller reserve, the search for slack bars would take a loss for a mechanism.
const RESERVE_BESIDE_BARS: f64 = 1e-7;

pub(super) struct Removal {
    pub loss: Loss,
    pub lost: LostModes,
    /// The pre-deformations, by mode, of the motions that strain nothing else.
    pub free_motions: Vec<Sparse>,
    /// The nodes that it leaves without any element.
    pub bare: Vec<usize>,
    pub reduced: Vec<Reduced>,
    /// The position and the new lengths of each beam whose holds change, in order.
    pub lengths: Vec<(usize, Lengths)>,
    pub is_critical: bool,
    /// Whether a scenario leaves a new near mechanism.
    pub is_nearly_critical: bool,
    pub reserve: f64,
    /// Whether the factor of the intact structure cannot serve it. Only its own then tells the rest.
    pub needs_own_factor: bool,
}

impl Removal {
    /// The number of degrees of freedom that go with it.
    pub(crate) fn dropped(&self) -> usize {
        self.reduced.iter().map(|reduced| reduced.count).sum()
    }

    /// A node's motion without the directions that go with the loss.
    pub(crate) fn defined(&self, node: usize, mut motion: Six) -> Six {
        for reduced in self.reduced.iter().filter(|reduced| reduced.node == node) {
            motion[reduced.part] = reduced.left.inside(motion[reduced.part]);
        }
        motion
    }

    pub(crate) fn lengths_of(&self, position: usize) -> Option<Lengths> {
        changed_lengths(&self.lengths, position)
    }

    /// It is yet to be taken apart.
    fn new(study: &Study<'_>, joints: &Joints<'_>, job: &Job<'_>, is_critical: bool) -> Self {
        let loss = job.loss;
        let Loss { damage, kind, .. } = loss;
        let structure = study.structure;
        let is_scenario = *kind != LossKind::Member;
        let modes = damage.modes(structure);
        let bare = damage.bare_nodes(structure, &study.checks.runs.incidence);
        let is_too_large = job.deciding.is_none();
        let mut reduced = Vec::new();
        if is_too_large || job.zeros > 0 || job.following > 0 {
            // Only a scenario drops a node. A single member that holds one is critical.
            let mut dropped = bare.clone();
            dropped.retain(|&node| {
                is_scenario
                    && (!structure.constraints().contains(node) || damage.joint == Some(node))
            });
            reduced = joints.reduced_without(&damage.keys(structure).collect::<Vec<_>>(), &dropped);
        }
        let is_linked = |node: &usize| structure.constraints().contains(*node);
        let mut removal = Self {
            loss: loss.clone(),
            lost: LostModes { modes, pairs: Vec::new() },
            free_motions: Vec::new(),
            needs_own_factor: is_too_large
                || (is_scenario && bare.iter().any(is_linked))
                || reduced.iter().any(|reduced| is_linked(&reduced.node)),
            bare,
            reduced,
            lengths: study.checks.lengths_after(damage),
            is_critical,
            is_nearly_critical: false,
            reserve: 0.0,
        };
        if damage.leaves_nothing(structure, &study.checks.runs.incidence) {
            (removal.is_critical, removal.needs_own_factor) = (true, false);
        }
        removal
    }

    fn is_scenario(&self) -> bool {
        self.loss.kind != LossKind::Member
    }

    fn needs_block(&self, study: &Study<'_>) -> bool {
        let goes_afresh = self.is_scenario() && self.needs_own_factor;
        !goes_afresh
            && !self.loss.damage.leaves_nothing(study.structure, &study.checks.runs.incidence)
    }

    /// Finds the eigenpairs of its `block` of P, and what follows from them.
    fn take_apart(&mut self, study: &Study<'_>, block: Vec<f64>, zeros: usize) {
        let modes = &self.lost.modes;
        let by_mode =
            |(value, vector): (f64, Vec<f64>)| (value, modes.iter().copied().zip(vector).collect());
        let mut pairs: Vec<(f64, Sparse)> =
            eigenpairs(block, modes.len()).into_iter().map(by_mode).collect();

        let dropped = self.dropped().min(zeros);
        self.is_critical |= zeros > dropped;
        let free = if self.is_critical { zeros.max(dropped + 1).min(pairs.len()) } else { dropped };
        self.free_motions = pairs.drain(..free).map(|pair| pair.1).collect();
        self.keep(study, pairs);
    }

    /// The same from the deciding modes of members in many pieces.
    fn take_spectrum(&mut self, study: &Study<'_>, spectrum: Spectrum, zeros: usize) {
        self.is_critical |= zeros > self.dropped();
        self.free_motions = spectrum.free_motions;
        self.keep(study, spectrum.pairs);
    }

    /// `pairs` are without the zeros.
    fn keep(&mut self, study: &Study<'_>, mut pairs: Vec<(f64, Sparse)>) {
        if self.is_critical {
            self.needs_own_factor = false;
            return;
        }
        self.reserve = pairs.first().map_or(1.0, |pair| pair.0.clamp(0.0, 1.0));
        self.needs_own_factor |= (self.is_scenario() && self.reserve < DOUBTFUL_RESERVE)
            || (!study.statics.one_way.bars.is_empty() && self.reserve < RESERVE_BESIDE_BARS);
        // What rounding has left of a nearly rigid member's redundancy would only overflow.
        pairs.retain(|pair| pair.0 > 1e-30);
        self.lost.pairs = pairs;
    }
}

struct Job<'a> {
    loss: &'a Loss,
    /// The modes that its eigenpairs come from. There are none if it is too large for the intact factor.
    deciding: Option<Vec<usize>>,
    /// The number of its other modes, whose forces follow from those.
    following: usize,
    /// The number of motions that only the deciding modes resist.
    zeros: usize,
}

impl<'a> Job<'a> {
    fn new(study: &Study<'_>, loss: &'a Loss) -> Self {
        let modes = loss.damage.modes(study.structure);
        let all = modes.len();
        let deciding = match all {
            _ if !loss.damage.freed.is_empty() => None,
            ..=MOST_MODES => Some(modes),
            _ => Some(study.checks.runs.deciding_modes(&loss.damage)).filter(|deciding| {
                deciding.len() <= MOST_MODES
                    && deciding.iter().all(|mode| modes.binary_search(mode).is_ok())
            }),
        };
        let following = deciding.as_ref().map_or(0, |deciding| all - deciding.len());
        Self { loss, deciding, following, zeros: 0 }
    }

    fn lost(&self) -> Lost<'_> {
        let deciding = self.deciding.as_deref().unwrap_or_default();
        Lost { damage: &self.loss.damage, deciding, zeros: self.zeros }
    }
}

/// `is_critical` says whether the report has found a loss critical, perhaps only within the tolerance.
pub(super) fn removals(
    study: &Study<'_>,
    losses: &[&Loss],
    is_critical: impl Fn(&Loss) -> bool + Sync,
) -> Result<Vec<Removal>> {
    let Assembly { structure, dofs, engine } = study.statics.assembly;
    let mut jobs: Vec<_> = losses.iter().map(|loss| Job::new(study, loss)).collect();
    let zeros = engine
        .mechanisms_without_sets(jobs.iter().map(|job| job.lost().deciding.iter().copied()))?;
    jobs.iter_mut().zip(zeros).for_each(|(job, zeros)| job.zeros = zeros);
    let joints = Joints::new(structure, dofs);
    let chunks: Vec<_> = jobs.chunks(32).collect();
    let removals = study.statics.map("preparing the losses", &chunks, 10, |chunk| {
        let prepare = |job: &Job<'_>| Removal::new(study, &joints, job, is_critical(job.loss));
        let mut removals: Vec<_> = chunk.iter().map(prepare).collect();
        let (long, short): (Vec<_>, Vec<_>) = (removals.iter_mut().zip(*chunk))
            .filter(|(removal, _)| removal.needs_block(study))
            .partition(|(_, job)| job.following > 0);
        let blocks = blocks(study, &Vec::from_iter(short.iter().map(|entry| &*entry.0)))?;
        for ((removal, job), block) in short.into_iter().zip(blocks) {
            removal.take_apart(study, block, job.zeros);
        }
        let lost: Vec<_> = long.iter().map(|(_, job)| job.lost()).collect();
        let spectra = study.statics.spectra(&lost)?;
        for ((removal, job), spectrum) in long.into_iter().zip(spectra) {
            removal.take_spectrum(study, spectrum, job.zeros + job.following);
        }
        Ok(removals)
    })?;
    Ok(removals.into_iter().flatten().collect())
}

/// Those of P. One element's is at hand, and the others share their solves.
fn blocks(study: &Study<'_>, removals: &[&Removal]) -> Result<Vec<Vec<f64>>> {
    let several = removals.iter().filter(|removal| removal.loss.damage.lost.len() != 1);
    let several: Vec<_> = several.map(|removal| [&removal.lost.modes[..]; 2]).collect();
    let mut solved = study.statics.projector_blocks(&several, ACCURACY)?.into_iter();
    let block = |removal: &&Removal| match removal.loss.damage.lost[..] {
        [position] => {
            let modes = study.structure.modes(study.structure.order[position]);
            survival::block(&study.statics.assembly.engine, modes)
        }
        _ => Ok(symmetric(solved.next().expect("each was solved"), removal.lost.modes.len())),
    };
    removals.iter().map(block).collect()
}

fn symmetric(block: Vec<f64>, size: usize) -> Vec<f64> {
    (0..size * size).map(|at| (block[at] + block[at % size * size + at / size]) / 2.0).collect()
}

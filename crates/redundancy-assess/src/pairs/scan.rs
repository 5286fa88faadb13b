//! Finds the member that each one depends on most, without the eigenvalues of every pair.
//!
//! In its eigenvectors, a member's block of P is the diagonal Λ. The loss of another leaves Λ - TᵀT, where T holds
//! the couplings of the two. That has no eigenvalue below r while Σ T_ba² / (λ_a - r) < 1, and most pairs are far from it.

use super::candidate::Candidate;
use super::columns::{Columns, LANES};
use super::mechanisms::{Freed, Mechanisms};
use crate::loss::DOUBTFUL_RESERVE;
use crate::math::cholesky::Cholesky;
use crate::math::lanes;
use crate::statics::equilibrium::Statics;
use redundancy_core::algebra::{Block, add_scaled, vectorised};
use redundancy_model::Result;
use redundancy_model::math::eigen::eigenvalues;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// Second reserves within this share of the reserve count as equal.
const EQUAL: f64 = 1e-8;
/// The doubtful pairs that are kept for one member.
const MOST_DOUBTS: usize = 32;

type Lanes = [f64; LANES];

/// What is found for one member. Others are named by their index among the scanned ones.
#[derive(Default)]
pub(super) struct Found {
    pub second_reserve: f64,
    pub backup: Option<usize>,
    /// Those with which it leaves a mechanism.
    pub critical: Vec<usize>,
    /// Those that leave it so little reserve that only rounding may hold, the least first.
    pub doubtful: Vec<(f64, usize)>,
}

impl Found {
    /// Below this, a pair may be critical or nearly so. A member that is weak by itself must get much weaker.
    fn doubtful_below(member: &Candidate) -> f64 {
        DOUBTFUL_RESERVE.min(0.1 * member.reserve())
    }

    /// A pair that leaves more than this is of no interest.
    fn limit(&self, member: &Candidate) -> f64 {
        let equal = EQUAL * member.reserve();
        let record = (self.second_reserve + equal).min(member.reserve() - equal);
        record.max(Self::doubtful_below(member))
    }

    /// Of equal values the first member's stays, so that all engines agree.
    fn note(&mut self, member: &Candidate, value: f64, other: usize) {
        let equal = EQUAL * member.reserve();
        if value < self.second_reserve - equal
            || (value <= self.second_reserve + equal && Some(other) < self.backup)
        {
            (self.second_reserve, self.backup) = (value, Some(other));
        }
        if value < Self::doubtful_below(member) {
            let at = self.doubtful.partition_point(|known| known.0 <= value);
            self.doubtful.insert(at, (value, other));
            self.doubtful.truncate(MOST_DOUBTS);
        }
    }
}

pub(super) struct Scan<'a> {
    statics: &'a Statics<'a>,
    mechanisms: &'a Mechanisms<'a>,
    members: &'a [&'a Candidate],
    /// By place, its first row in `columns`, and then the number of rows.
    first_rows: Vec<usize>,
    columns: Columns<'a>,
    spare: Mutex<Vec<Block<LANES>>>,
}

impl<'a> Scan<'a> {
    pub(super) fn new(
        statics: &'a Statics<'a>,
        mechanisms: &'a Mechanisms<'a>,
        members: &'a [&'a Candidate],
    ) -> Self {
        let columns = Columns::new(statics, members);
        let mut first_rows = vec![0];
        for (place, &index) in columns.order.iter().enumerate() {
            first_rows.push(first_rows[place] + members[index].eigenpairs.len());
        }
        Self { statics, mechanisms, members, first_rows, columns, spare: Mutex::default() }
    }

    /// By member. Those that are not wanted have nothing.
    pub(super) fn run(&self, is_wanted: impl Fn(usize) -> bool) -> Result<Vec<Found>> {
        let mut batches: Vec<Range<usize>> = Vec::new();
        for place in
            (0..self.columns.order.len()).filter(|&place| is_wanted(self.columns.order[place]))
        {
            match batches.last_mut() {
                Some(last)
                    if last.end == place && self.rows(last.start..place + 1).len() <= LANES =>
                {
                    last.end += 1;
                }
                _ => batches.push(place..place + 1),
            }
        }
        let found = self
            .statics
            .map("trying every pair", &batches, 100 * LANES, |places| self.batch(places.clone()))?;
        let mut all: Vec<_> = self.members.iter().map(|_| Found::default()).collect();
        for (place, found) in batches.into_iter().flatten().zip(found.into_iter().flatten()) {
            all[self.columns.order[place]] = found;
        }
        Ok(all)
    }

    #[inline(always)]
    fn rows(&self, places: Range<usize>) -> Range<usize> {
        self.first_rows[places.start]..self.first_rows[places.end]
    }

    fn member(&self, place: usize) -> &Candidate {
        self.members[self.columns.order[place]]
    }

    fn batch(&self, places: Range<usize>) -> Result<Vec<Found>> {
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let eigenpairs: Vec<_> =
            places.clone().flat_map(|place| &self.member(place).eigenpairs).collect();
        let mut blocks = Vec::new();
        for pairs in eigenpairs.chunks(LANES) {
            let used = spare().pop();
            let mut block = used.map_or_else(|| Block::zeros(self.columns.length()), Ok)?;
            self.columns.fill(pairs, &mut block)?;
            blocks.push(block);
        }
        let untouched =
            |place| Found { second_reserve: self.member(place).reserve(), ..Found::default() };
        let mut batch = Batch {
            scan: self,
            found: places.clone().map(untouched).collect(),
            gains: vec![[0.0; LANES]; blocks.len()],
            shares: vec![[0.0; LANES]; blocks.len()],
            couplings: Vec::new(),
            blocks: &blocks,
            places: places.clone(),
        };
        places.for_each(|place| batch.set_gains(place));
        vectorised(
            #[inline(always)]
            || batch.meet_all(),
        );
        let found = batch.found;
        spare().extend(blocks);
        Ok(found)
    }
}

/// Some members, whose eigenvectors fill the lanes of one block. A long physical member may take several.
struct Batch<'a> {
    scan: &'a Scan<'a>,
    places: Range<usize>,
    blocks: &'a [Block<LANES>],
    found: Vec<Found>,
    /// The member's rank over λ - r. So a pair can count only if one of its lanes has a share of 1.
    gains: Vec<Lanes>,
    /// T with the other member at hand, by that member's eigenvector and by block.
    couplings: Vec<Lanes>,
    /// The gain times the squares of T.
    shares: Vec<Lanes>,
}

impl Batch<'_> {
    fn lanes(&self, place: usize) -> Range<usize> {
        let first_rows = &self.scan.first_rows;
        let first = first_rows[self.places.start];
        first_rows[place] - first..first_rows[place + 1] - first
    }

    fn set_gains(&mut self, place: usize) {
        let member = self.scan.member(place);
        let limit = self.found[place - self.places.start].limit(member);
        let lanes = self.lanes(place);
        for (gain, pair) in self.gains.as_flattened_mut()[lanes].iter_mut().zip(&member.eigenpairs)
        {
            *gain = member.eigenpairs.len() as f64 / (pair.0 - limit);
        }
    }

    /// The neighbours come first. With their records, one bound for all lanes rules most others out.
    #[inline(always)]
    fn meet_all(&mut self) {
        let Range { start, end } = self.places;
        let count = self.scan.columns.order.len();
        let near = start.saturating_sub(LANES)..count.min(end + LANES);
        for place in (start..near.end).chain((near.start..start).rev()) {
            self.meet(place);
        }
        let reach = self.reach();
        for place in (0..near.start).chain(near.end..count) {
            let mut bound = 0.0;
            for row in self.scan.rows(place..place + 1) {
                let entries = self.scan.columns.rows.get(row).entries();
                bound += entries.map(|(at, value)| value.abs() * reach[at]).sum::<f64>().powi(2);
            }
            if bound >= 1.0 {
                self.meet(place);
            }
        }
    }

    /// By row of the blocks, its largest entry times the root of that lane's gain.
    #[inline(always)]
    fn reach(&self) -> Vec<f64> {
        let mut reach = vec![0.0; self.scan.columns.length()];
        for (block, gains) in self.blocks.iter().zip(&self.gains) {
            let roots = gains.map(f64::sqrt);
            for (reach, entries) in reach.iter_mut().zip(block.iter()) {
                let mut sizes = *entries;
                (0..LANES).for_each(|lane| sizes[lane] = sizes[lane].abs() * roots[lane]);
                *reach = lanes::larger(lanes::largest(&sizes), *reach);
            }
        }
        reach
    }

    #[inline(always)]
    fn meet(&mut self, other: usize) {
        self.couplings.clear();
        self.shares.fill([0.0; LANES]);
        for row in self.scan.rows(other..other + 1) {
            for ((block, shares), gains) in
                self.blocks.iter().zip(&mut self.shares).zip(&self.gains)
            {
                let couplings = lanes::times(self.scan.columns.rows.get(row), block);
                for lane in 0..LANES {
                    shares[lane] += gains[lane] * couplings[lane] * couplings[lane];
                }
                self.couplings.push(couplings);
            }
        }
        let mut may_count = false;
        for shares in &self.shares {
            may_count |= lanes::largest(shares) >= 1.0;
        }
        if may_count {
            self.examine_each_with(other);
        }
    }

    #[inline(never)]
    fn examine_each_with(&mut self, other: usize) {
        for place in self.places.clone().filter(|&place| place != other) {
            let shares = &self.shares.as_flattened()[self.lanes(place)];
            if !shares.is_empty() && shares.iter().sum::<f64>() >= shares.len() as f64 {
                self.examine(place, other);
                self.set_gains(place);
            }
        }
    }

    fn examine(&mut self, place: usize, other: usize) {
        let member = self.scan.member(place);
        let lanes = self.lanes(place);
        let size = lanes.len();
        let mut left = vec![0.0; size * size];
        for (at, pair) in member.eigenpairs.iter().enumerate() {
            left[at * (size + 1)] = pair.0;
        }
        for couplings in self.couplings.chunks(self.blocks.len()) {
            let couplings = &couplings.as_flattened()[lanes.clone()];
            for (row, &factor) in left.chunks_mut(size).zip(couplings) {
                add_scaled(row, -factor, couplings);
            }
        }
        let found = &mut self.found[place - self.places.start];
        let limit = found.limit(member);
        if Cholesky::of(size, |i, j| left[i * size + j] - f64::from(i == j) * limit).is_some() {
            return;
        }
        let values = eigenvalues(left, size);
        let mut freed = Freed::Rotations(0);
        if values[0] < Found::doubtful_below(member) {
            freed = self.scan.mechanisms.freed_by(member, self.scan.member(other));
        }
        let other = self.scan.columns.order[other];
        match freed {
            Freed::Mechanism => {
                found.second_reserve = 0.0;
                found.critical.push(other);
            }
            Freed::Rotations(zeros) => {
                found.note(member, values.get(zeros).map_or(1.0, |value| value.max(0.0)), other);
            }
        }
    }
}

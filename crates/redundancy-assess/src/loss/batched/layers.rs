//! The displacements of many losses under many load cases, from few solves.
//!
//! The loads of one loss act on a few degrees of freedom, and combinations share their patterns. So they
//! span few dimensions, and each of those takes one solve: a layer. Each loss has a lane in every layer.

use crate::math::sparse::Sparse;
use redundancy_core::Engine;
use redundancy_core::algebra::{Block, Row, add_scaled, dot, largest, norm};
use redundancy_model::Result;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Losses that share each solve and each pass over the members.
pub(crate) const LANES: usize = 64;
pub(super) type Lanes = [f64; LANES];

/// What is left of a load below this share of the largest is rounding.
const DEPENDENT: f64 = 1e-11;

pub(super) struct Layers {
    /// Each by degree of freedom.
    pub blocks: Vec<Block<LANES>>,
    /// By lane and load case, the amount of each layer. None is above 1 in size.
    shares: Vec<Vec<Vec<f64>>>,
}

/// Blocks that are no longer needed. Fresh memory would cost a tenth of a solve.
#[derive(Default)]
pub(super) struct SpareBlocks(Mutex<Vec<Block<LANES>>>);

impl SpareBlocks {
    fn lock(&self) -> MutexGuard<'_, Vec<Block<LANES>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn take_back(&self, layers: Layers) {
        self.lock().extend(layers.blocks);
    }
}

/// A basis of the loads by Gram-Schmidt with pivoting, and each load's shares of it.
fn basis(loads: &[Sparse]) -> (Vec<Sparse>, Vec<Vec<f64>>) {
    let mut dofs: Vec<_> = loads.iter().flatten().map(|entry| entry.0).collect();
    dofs.sort_unstable();
    dofs.dedup();
    let mut left = vec![vec![0.0; dofs.len()]; loads.len()];
    for (vector, load) in left.iter_mut().zip(loads) {
        for &(dof, value) in load {
            vector[dofs.partition_point(|&other| other < dof)] = value;
        }
    }
    let mut basis = Vec::new();
    let mut shares = vec![Vec::new(); loads.len()];
    let mut rounding = None;
    while let Some((index, length)) = largest(left.iter().map(|vector| norm(vector))) {
        if basis.len() == loads.len()
            || length <= *rounding.get_or_insert(DEPENDENT * length)
            || !length.is_normal()
        {
            break;
        }
        let pivot = left[index].clone();
        let square = dot(&pivot, &pivot);
        for (vector, shares) in left.iter_mut().zip(&mut shares) {
            let share = dot(vector, &pivot) / square;
            add_scaled(vector, -share, &pivot);
            shares.push(share);
        }
        basis.push(dofs.iter().copied().zip(pivot).filter(|entry| entry.1 != 0.0).collect());
    }
    (basis, shares)
}

impl Layers {
    /// `loads` are by lane and load case.
    pub(crate) fn solve(
        engine: &Engine,
        loads: &[Vec<Sparse>],
        spare: &SpareBlocks,
    ) -> Result<Self> {
        let (mut bases, shares): (Vec<_>, Vec<_>) = loads.iter().map(|loads| basis(loads)).unzip();
        let mut blocks = Vec::new();
        for layer in 0..bases.iter().map(Vec::len).max().unwrap_or(0) {
            let loads: Vec<_> = bases
                .iter_mut()
                .map(|basis| basis.get_mut(layer).map(std::mem::take).unwrap_or_default())
                .collect();
            let used = spare.lock().pop();
            let mut block = used.map_or_else(|| Block::zeros(engine.dofs()), Ok)?;
            engine.solve_sparse_side_by_side(&loads, &mut block)?;
            blocks.push(block);
        }
        Ok(Self { blocks, shares })
    }

    pub(crate) fn shares(&self, lane: usize, case: usize) -> &[f64] {
        self.shares[lane].get(case).map_or(&[], Vec::as_slice)
    }

    /// A row of A times one lane of each layer.
    pub(crate) fn in_each(&self, row: Row<'_>, lane: usize) -> impl Iterator<Item = f64> {
        self.blocks
            .iter()
            .map(|block| &**block)
            .map(move |block| row.entries().map(|(dof, value)| value * block[dof][lane]).sum())
    }

    /// A row of A times the displacements of one loss under one load case.
    pub(crate) fn times(&self, row: Row<'_>, lane: usize, case: usize) -> f64 {
        self.shares(lane, case)
            .iter()
            .zip(self.in_each(row, lane))
            .map(|(share, value)| share * value)
            .sum()
    }
}

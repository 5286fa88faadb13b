//! Bars that act in tension or in compression alone.

use redundancy_core::Bytes;
use redundancy_model::mechanics::assembly::Assembly;
use redundancy_model::{Acts, Result};

#[derive(Clone, Copy)]
pub(crate) struct OneWayBar {
    pub position: usize,
    pub mode: usize,
    /// 1 for tension, and -1 for compression.
    pub sign: f64,
}

impl OneWayBar {
    /// What the bar carries of a force.
    pub(crate) fn carried(&self, force: f64) -> f64 {
        if self.sign * force > 0.0 { force } else { 0.0 }
    }
}

#[derive(Default)]
pub(crate) struct OneWayBars {
    /// In the model's order.
    pub bars: Vec<OneWayBar>,
    /// Their block of P, with each row and column times its bar's sign.
    pub(super) block: Vec<f64>,
}

impl OneWayBars {
    /// `block_of` gives the block of P of some modes.
    pub(super) fn of(
        assembly: &Assembly,
        block_of: impl FnOnce(&[usize]) -> Result<Vec<f64>>,
    ) -> Result<Self> {
        let structure = &assembly.structure;
        let mut bars = Vec::new();
        for (position, &key) in structure.members().iter().enumerate() {
            if let Some(acts) = structure.member(key).and_then(|member| member.acts) {
                let sign = if acts == Acts::Tension { 1.0 } else { -1.0 };
                bars.extend(structure.modes(key).map(|mode| OneWayBar { position, mode, sign }));
            }
        }
        let modes: Vec<_> = bars.iter().map(|bar| bar.mode).collect();
        let memory = Bytes::of_numbers(2.0 * (modes.len() as f64).powi(2));
        assembly.engine.options().require(Bytes(0), memory)?;
        let mut block = block_of(&modes)?;
        for (column, own) in block.chunks_mut(bars.len().max(1)).zip(&bars) {
            column.iter_mut().zip(&bars).for_each(|(entry, bar)| *entry *= own.sign * bar.sign);
        }
        Ok(Self { block, bars })
    }

    pub(crate) fn at(&self, position: usize) -> Option<usize> {
        self.bars.binary_search_by_key(&position, |bar| bar.position).ok()
    }

    /// Takes from each bar a force of the sign that it cannot carry.
    pub(crate) fn limit(&self, forces: &mut [f64]) {
        for bar in &self.bars {
            forces[bar.mode] = bar.carried(forces[bar.mode]);
        }
    }
}

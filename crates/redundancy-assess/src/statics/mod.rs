//! From a load case to displacements and forces.

pub(crate) mod equilibrium;
pub(crate) mod lean;
pub(crate) mod one_way;
pub(crate) mod one_way_bars;
pub(crate) mod release;
pub(crate) mod solve;
pub(crate) mod spectra;
mod tasks;

//! The files in which a structure comes to a worker.

use redundancy_core::System;
use redundancy_model::Model;
use serde::{Deserialize, Serialize};
use std::io;
use std::path::Path;

pub(crate) fn read_model(path: &Path) -> io::Result<Model> {
    Ok(serde_json::from_slice(&std::fs::read(path)?)?)
}

/// Writes A and C for the workers and the peers.
pub fn write_system(system: &System, out: &mut dyn io::Write) -> io::Result<()> {
    Ok(serde_json::to_writer(out, &CompressedRows::new(system))?)
}

pub(crate) fn read_system(path: &Path) -> io::Result<System> {
    let case: CompressedRows = serde_json::from_slice(&std::fs::read(path)?)?;
    case.into_system().map_err(io::Error::other)
}

/// A and C in compressed rows, which SciPy takes as they are.
#[derive(Default, Serialize, Deserialize)]
struct CompressedRows {
    dofs: usize,
    starts: Vec<usize>,
    columns: Vec<usize>,
    values: Vec<f64>,
    stiffness: Vec<f64>,
    positions: Vec<[f64; 3]>,
}

impl CompressedRows {
    fn new(system: &System) -> Self {
        let mut case = Self {
            dofs: system.dofs(),
            starts: vec![0],
            positions: system.parts().1.to_vec(),
            ..Self::default()
        };
        for mode in system.iter() {
            case.columns.extend(mode.entries().iter().map(|entry| entry.0));
            case.values.extend(mode.entries().iter().map(|entry| entry.1));
            case.starts.push(case.values.len());
            case.stiffness.push(mode.stiffness());
        }
        case
    }

    fn into_system(self) -> redundancy_core::Result<System> {
        let Self { dofs, starts, columns, values, stiffness, .. } = &self;
        let mut system = System::from_compressed_rows(*dofs, starts, columns, values, stiffness)?;
        if !self.positions.is_empty() {
            system.set_positions(self.positions)?;
        }
        Ok(system)
    }
}

//! The structure that is measured, and its way to a child process.

use crate::Error;
use redundancy_core::{Mode, System};
use redundancy_io::{Content, ReadOptions};
use serde::{Deserialize, Serialize};
use std::hash::{DefaultHasher, Hasher};
use std::path::Path;

/// A user's structure to measure on.
#[derive(Clone, Debug)]
pub struct Subject {
    pub(crate) name: String,
    pub(crate) elements: usize,
    pub(crate) system: System,
}

impl Subject {
    /// A stable system with this name and number of members.
    pub fn new(name: impl Into<String>, elements: usize, system: System) -> Self {
        Self { name: name.into(), elements, system }
    }

    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let input = |error: &dyn std::error::Error| Error::Input(error.to_string());
        match redundancy_io::read(path, &ReadOptions::default())
            .map_err(|error| input(&error))?
            .content
        {
            Content::Model(model) => Ok(Self::new(
                path.display().to_string(),
                model.members.len(),
                model.system().map_err(|error| input(&error))?,
            )),
            _ => Err(Error::Input(format!("{} is not a model", path.display()))),
        }
    }

    pub(crate) fn cube(k: usize) -> Self {
        let model = redundancy_model::examples::cube(k);
        Self::new(
            format!("k = {k}"),
            model.members.len(),
            model.system().expect("the cube is a valid model"),
        )
    }

    /// Tells one model from another of the same name.
    pub(crate) fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        for mode in self.system.iter() {
            let numbers =
                mode.entries().iter().flat_map(|&(dof, value)| [dof as u64, value.to_bits()]);
            numbers.chain([mode.stiffness().to_bits()]).for_each(|number| hasher.write_u64(number));
        }
        hasher.finish()
    }
}

/// A and C in compressed rows, which SciPy takes as they are.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Case {
    dofs: usize,
    starts: Vec<usize>,
    columns: Vec<usize>,
    values: Vec<f64>,
    stiffness: Vec<f64>,
    positions: Vec<[f64; 3]>,
}

impl Case {
    pub fn new(system: &System) -> Self {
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

    pub fn into_system(self) -> redundancy_core::Result<System> {
        let mut system = System::new(self.dofs)?;
        for (range, &stiffness) in self.starts.windows(2).zip(&self.stiffness) {
            system.push(&Mode::new(
                (range[0]..range[1]).map(|at| (self.columns[at], self.values[at])),
                stiffness,
            ))?;
        }
        if !self.positions.is_empty() {
            system.set_positions(self.positions)?;
        }
        Ok(system)
    }
}

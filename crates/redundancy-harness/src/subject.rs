//! The structure that is measured, and its way to a worker.

use crate::case::Case;
use crate::op::Op;
use crate::results::{Notes, Row};
use crate::{Error, files};
use redundancy_core::System;
use redundancy_model::Model;
use redundancy_output::Temporary;
use serde::{Deserialize, Serialize};
use std::hash::{DefaultHasher, Hasher};
use std::io;
use std::path::{Path, PathBuf};

/// A user's structure to measure on.
#[derive(Clone, Debug)]
pub struct Subject {
    pub(crate) name: String,
    pub(crate) elements: usize,
    pub(crate) system: System,
    model: Option<Model>,
}

impl Subject {
    /// A stable system with this name and number of members.
    pub fn new(name: impl Into<String>, elements: usize, system: System) -> Self {
        Self { name: name.into(), elements, system, model: None }
    }

    /// A stable model, on which edits by member can be timed too.
    pub fn of_model(name: impl Into<String>, model: Model) -> Result<Self, Error> {
        let system = model.system().map_err(|error| Error::Input(error.to_string()))?;
        Ok(Self {
            name: name.into(),
            elements: model.members.len() + model.springs.len(),
            system,
            model: Some(model),
        })
    }

    #[cfg(feature = "readers")]
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let input = redundancy_io::read(path, &Default::default());
        match input.map_err(|error| Error::Input(error.to_string()))?.content {
            redundancy_io::Content::Model(model) => {
                Self::of_model(path.display().to_string(), model)
            }
            _ => Err(Error::Input(format!("{} is not a model", path.display()))),
        }
    }

    #[cfg(not(feature = "readers"))]
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        Err(Error::Input(format!("{}: this build reads no models", path.display())))
    }

    /// A row of this size, with its backend and operation yet to be set.
    pub(crate) fn blank_row(&self, case: Case, threads: usize) -> Row {
        let elements = self.elements;
        let dofs = self.system.dofs();
        let modes = self.system.modes();
        let backend = String::new();
        let op = Op::Add;
        let notes = Notes::default();
        Row { case, elements, dofs, modes, backend, threads, op, timing: None, notes }
    }

    /// Tells one model from another of the same name.
    pub(crate) fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        for mode in self.system.iter() {
            let numbers =
                mode.entries().iter().flat_map(|&(dof, value)| [dof as u64, value.to_bits()]);
            for number in numbers.chain([mode.stiffness().to_bits()]) {
                hasher.write_u64(number);
            }
        }
        hasher.finish()
    }
}

/// The subject as workers read it.
pub(crate) struct Files {
    folder: Temporary,
    has_model: bool,
}

impl Files {
    pub(crate) fn write(subject: &Subject) -> io::Result<Self> {
        let this = Self { folder: files::temporary_folder()?, has_model: subject.model.is_some() };
        let case = CompressedRows::new(&subject.system);
        files::write(&this.case(), |out| Ok(serde_json::to_writer(out, &case)?))?;
        if let Some((path, model)) = this.model().zip(subject.model.as_ref()) {
            files::write(&path, |out| Ok(serde_json::to_writer(out, model)?))?;
        }
        Ok(this)
    }

    pub(crate) fn case(&self) -> PathBuf {
        self.folder.path().join("case.json")
    }

    pub(crate) fn model(&self) -> Option<PathBuf> {
        self.has_model.then(|| self.folder.path().join("model.json"))
    }
}

pub(crate) fn read_model(path: &Path) -> io::Result<Model> {
    Ok(serde_json::from_slice(&std::fs::read(path)?)?)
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

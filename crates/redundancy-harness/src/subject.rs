//! The structure that is measured, and its way to a worker.

use crate::case::Case;
use crate::results::{Notes, Row};
use crate::{Error, files};
use redundancy_core::System;
use redundancy_model::Model;
use redundancy_output::Temporary;
use redundancy_worker::op::Op;
use redundancy_worker::subject::write_system;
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
            model: redundancy_worker::TIMES_MEMBERS.then_some(model),
        })
    }

    #[cfg(feature = "models")]
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let input = redundancy_io::read(path, &Default::default());
        match input.map_err(|error| Error::Input(error.to_string()))?.content {
            redundancy_io::Content::Model(model) => {
                Self::of_model(path.display().to_string(), model)
            }
            _ => Err(Error::Input(format!("{} is not a model", path.display()))),
        }
    }

    #[cfg(not(feature = "models"))]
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
        files::write(&this.case(), |out| write_system(&subject.system, out))?;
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

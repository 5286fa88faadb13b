//! Output files, with failures that name them.

use crate::failure::{Failure, Result};
use redundancy_io::StagedFile;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(ending))
}

pub fn refusal(path: &Path, why: &str) -> Failure {
    Failure::Input(format!("cannot write {}: {why}", path.display()))
}

/// Refuses now what would otherwise fail after the work is done.
pub fn require_folder(path: &Path) -> Result<()> {
    match path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
        Some(folder) if !folder.is_dir() => Err(refusal(path, "its folder does not exist")),
        _ => Ok(()),
    }
}

pub fn require_name_for_json(path: &Path) -> Result<()> {
    redundancy_io::misleading_name(path).map_or(Ok(()), |why| Err(refusal(path, &why)))
}

pub struct Staged(StagedFile, PathBuf);

pub fn stage(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<Staged> {
    Ok(Staged(
        StagedFile::new(path, content).map_err(|error| Failure::writing(path, error))?,
        path.to_owned(),
    ))
}

impl Staged {
    pub fn commit(self) -> Result<()> {
        self.0.commit().map_err(|error| Failure::writing(&self.1, error))
    }
}

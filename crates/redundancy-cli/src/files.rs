//! Output files, with failures that name them.

use crate::failure::{Failure, Result};
use redundancy::files::{StagedFile, misleading_name};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub(crate) fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(ending))
}

pub(crate) fn refusal(path: &Path, why: &str) -> Failure {
    Failure::input(format!("cannot write {}: {why}", path.display()))
}

/// Refuses now what would otherwise fail after the work is done.
pub(crate) fn require_folder(path: &Path) -> Result<()> {
    match path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
        Some(folder) if !folder.is_dir() => Err(refusal(path, "its folder does not exist")),
        _ => Ok(()),
    }
}

pub(crate) fn require_name_for_json(path: &Path) -> Result<()> {
    match misleading_name(path) {
        Some(why) => Err(refusal(path, &why)),
        None => Ok(()),
    }
}

/// New content that waits beside its file.
pub(crate) struct Staged {
    file: StagedFile,
    path: PathBuf,
}

pub(crate) fn stage(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<Staged> {
    let file = StagedFile::new(path, content).map_err(|error| Failure::writing(path, error))?;
    Ok(Staged { file, path: path.to_owned() })
}

impl Staged {
    pub(crate) fn commit(self) -> Result<()> {
        self.file.commit().map_err(|error| Failure::writing(&self.path, error))
    }
}

pub(crate) fn commit_all(files: impl IntoIterator<Item = Staged>) -> Result<()> {
    files.into_iter().try_for_each(Staged::commit)
}

/// Standard output, which may be a file on a full disk too.
pub(crate) struct StandardOutput(io::StdoutLock<'static>);

impl StandardOutput {
    pub(crate) fn lock() -> Self {
        Self(io::stdout().lock())
    }

    fn named(error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write to standard output: {error}"))
    }
}

impl Write for StandardOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(Self::named)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().map_err(Self::named)
    }
}

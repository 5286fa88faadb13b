//! Writing files so that a reader sees the old content or the new, and never a part.

use crate::temporary::{Temporary, unnamed};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// New content that waits beside its file. Dropping it leaves the file as it was.
#[derive(Debug)]
#[must_use = "the file changes only on commit"]
pub struct StagedFile(Option<Waiting>);

#[derive(Debug)]
struct Waiting {
    file: File,
    /// Where the system allows it, the file has no name until it is whole.
    name: Option<Temporary>,
    target: PathBuf,
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl StagedFile {
    /// Writes the content to a temporary file. A device or a pipe is written to directly.
    pub fn new(
        path: &Path,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Self> {
        let fill = |file: &File| {
            let mut out = BufWriter::with_capacity(1 << 16, file);
            content(&mut out)?;
            out.flush()
        };
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            return fill(&File::create(path)?).map(|()| Self(None));
        }
        if let Some(existing) = &existing {
            require_writable(path, existing)?;
        }
        // A link keeps pointing at the file, and the file keeps its permissions.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = folder_of(&target);
        let (name, file) = match unnamed::create(folder) {
            Some(file) => (None, file),
            None => Temporary::file(folder, |name| File::create_new(name))
                .map(|(name, file)| (Some(name), file))?,
        };
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        fill(&file)?;
        file.sync_all()?;
        Ok(Self(Some(Waiting { file, name, target })))
    }

    /// Puts the content in place.
    pub fn commit(self) -> io::Result<()> {
        let Some(Waiting { file, name, target }) = self.0 else { return Ok(()) };
        let name = match name {
            Some(name) => name,
            None => Temporary::file(folder_of(&target), |name| unnamed::name(&file, name))?.0,
        };
        drop(file);
        name.move_with(|new| replace(new, &target))
    }
}

/// Unlike tempfile's `persist`, this replaces a file that is open for reading on Windows too.
fn replace(new: &Path, target: &Path) -> io::Result<()> {
    match fs::rename(new, target) {
        Err(error) if cfg!(windows) && error.kind() == io::ErrorKind::PermissionDenied => {
            replace_in_two_steps(new, target).map_err(|error| {
                // Windows names no cause when a program such as Excel holds the file.
                io::Error::new(error.kind(), format!("{error}. Another program may have it open"))
            })
        }
        outcome => outcome,
    }
}

/// FAT, many network drives and Wine let an open file be moved, but not overwritten.
fn replace_in_two_steps(new: &Path, target: &Path) -> io::Result<()> {
    let old = new.with_added_extension("old");
    fs::rename(target, &old)?;
    if let Err(error) = fs::rename(new, target) {
        if fs::rename(&old, target).is_err() {
            let message = format!("{error}. Its old content is in {}", old.display());
            return Err(io::Error::new(error.kind(), message));
        }
        return Err(error);
    }
    // The new content is in place, so a leftover is no failure.
    let _ = fs::remove_file(old);
    Ok(())
}

/// Replacing a file needs only the right to write to its folder, so its own protection is checked here.
fn require_writable(path: &Path, file: &fs::Metadata) -> io::Result<()> {
    if file.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    File::options().write(true).open(path).map(drop)
}

/// Stages and commits one file.
pub fn write_atomically(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    StagedFile::new(path, content)?.commit()
}

#[cfg(test)]
mod tests {
    use super::replace_in_two_steps;
    use std::fs;

    #[test]
    fn two_steps_leave_one_file_with_the_new_content_or_the_old() {
        let folder = tempfile::tempdir().unwrap();
        let [new, target] = ["new", "model.json"].map(|name| folder.path().join(name));
        let state =
            || (fs::read_to_string(&target).unwrap(), folder.path().read_dir().unwrap().count());
        fs::write(&target, "old").unwrap();
        assert!(replace_in_two_steps(&new, &target).is_err());
        assert_eq!(state(), ("old".into(), 1));

        fs::write(&new, "new").unwrap();
        replace_in_two_steps(&new, &target).unwrap();
        assert_eq!(state(), ("new".into(), 1));
    }
}

//! Temporary files and folders. All that have a name are listed, so that a signal can remove them.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static NAMES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// While this is held, no signal ends the program. After such a signal, this never returns.
fn names() -> MutexGuard<'static, Vec<PathBuf>> {
    crate::signals::wait_for_handler();
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

/// For the end of the program: no further one can be made or put in place.
pub(crate) fn remove_all_for_good() {
    let names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    names.iter().for_each(|path| remove(path));
    std::mem::forget(names);
}

/// A file or a folder that is removed when this is dropped, or when a signal ends a program that has called
/// [`clean_up_on_signals`](crate::clean_up_on_signals).
#[derive(Debug)]
pub struct Temporary(PathBuf);

impl Temporary {
    /// A new, private folder among the system's temporary files.
    pub fn folder() -> io::Result<Self> {
        let mut names = names();
        let path = tempfile::tempdir()?.keep();
        names.push(path.clone());
        Ok(Self(path))
    }

    /// `create` makes the file, under a hidden name in `folder`.
    pub(crate) fn file<T>(
        folder: &Path,
        create: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(Self, T)> {
        let mut names = names();
        let made = tempfile::Builder::new().disable_cleanup(true).make_in(folder, create)?;
        let path = made.path().to_owned();
        names.push(path.clone());
        Ok((Self(path), made.into_file()))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Has it moved away, which a signal does not leave half done.
    pub(crate) fn move_with(self, put: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
        let _names = names();
        put(&self.0)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut names = names();
        remove(&self.0);
        names.retain(|path| *path != self.0);
    }
}

/// Files without a name, which Linux itself removes however the program ends. They serve programs whose
/// signals are not ours to handle, such as Python.
#[cfg(target_os = "linux")]
pub(crate) mod unnamed {
    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }

    /// Nothing if the file system has no such files, or this one could not be named later.
    pub(crate) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        handle(&file).exists().then_some(file)
    }

    pub(crate) fn name(file: &File, name: &Path) -> io::Result<()> {
        Ok(linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(crate) fn create(_folder: &Path) -> Option<File> {
        None
    }

    pub(crate) fn name(_file: &File, _name: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

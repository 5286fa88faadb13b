//! The files of a run, with failures that name them.

use crate::Error;
use redundancy_worker::say;

use redundancy_output::Temporary;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::Path;

/// Creates the folder of the results, and keeps other runs out of it until the returned file is closed.
///
/// The system ends the lock however this process ends. Its file stays: if it were removed, two later runs could lock
/// two different files.
pub(crate) fn claim(folder: &Path) -> Result<File, Error> {
    fs::create_dir_all(folder)
        .map_err(|error| Error::Input(format!("cannot create {}: {error}", folder.display())))?;
    let path = folder.join("results.lock");
    let lock = File::create(&path).map_err(cannot_write(&path))?;
    match lock.try_lock() {
        Ok(()) => {}
        Err(TryLockError::WouldBlock) => {
            return Err(Error::Input(format!(
                "another run is writing to {}: wait until it ends, or choose another --out",
                folder.display()
            )));
        }
        // Some network drives have no locks.
        Err(TryLockError::Error(error)) => say(format_args!(
            "warning: cannot lock {}: {error}. Start no other run into that folder",
            path.display()
        )),
    }
    Ok(lock)
}

/// Whole or not at all.
pub(crate) fn write(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    redundancy_output::write_atomically(path, content).map_err(cannot_write(path))
}

pub(crate) fn temporary_folder() -> io::Result<Temporary> {
    Temporary::folder().map_err(cannot_write(&std::env::temp_dir()))
}

/// Gives a failure to write the name of its file.
pub(crate) fn cannot_write(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}

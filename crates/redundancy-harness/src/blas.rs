//! The libraries of `--blas`. The parent tries them out, and tells its workers which have passed.

use crate::Error;
use redundancy_blas::Library;
use redundancy_worker::protocol::Accepted;
use redundancy_worker::say;
use std::path::PathBuf;

#[derive(Clone, Debug)]
pub(crate) enum Wanted {
    File(String, PathBuf),
    Installed,
}

/// A named library must work. One that was only found is left out if it does not.
pub(crate) fn accept(wanted: &[Wanted]) -> Result<Vec<Accepted>, Error> {
    let mut accepted = Vec::new();
    for one in wanted {
        if let Wanted::File(name, path) = one {
            Library::load(path).map_err(|error| Error::Input(format!("--blas {name}: {error}")))?;
            accepted.push(Accepted { name: name.clone(), path: path.clone() });
        }
    }
    if wanted.iter().any(|one| matches!(one, Wanted::Installed)) {
        for (name, path) in redundancy_blas::installed() {
            match Library::load(&path) {
                _ if accepted.iter().any(|known| known.name == name) => {}
                Ok(_) => {
                    say(format_args!("{name} is {}", path.display()));
                    accepted.push(Accepted { name, path });
                }
                Err(error) => say(format_args!("warning: {name} is left out: {error}")),
            }
        }
        if accepted.is_empty() {
            return Err(Error::Input(
                "--blas auto found no OpenBLAS, MKL or BLIS that works: give NAME=PATH".into(),
            ));
        }
    }
    Ok(accepted)
}

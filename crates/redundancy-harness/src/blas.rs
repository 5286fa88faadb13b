//! The libraries of `--blas`. The parent tries them out, and tells its workers which have passed.

use crate::Error;
use crate::messages::say;
use crate::registry::Registry;
use redundancy_blas::{Blas, Library};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) enum Wanted {
    File(String, PathBuf),
    Installed,
}

/// A library that has passed its checks, and its name as a backend.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Accepted {
    pub name: String,
    path: PathBuf,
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

impl Registry {
    /// The program's own candidates, and these libraries. A worker loads each in its first turn.
    pub(crate) fn with(&self, libraries: &[Accepted]) -> Self {
        let mut all = self.clone();
        for Accepted { name, path } in libraries {
            let (own_name, path) = (name.clone(), path.clone());
            all.add_backend(name, move |threads| {
                let library = Library::load(&path).unwrap_or_else(|error| {
                    // The file has changed during the run. The parent reports a worker's last words.
                    say(error);
                    std::process::exit(1)
                });
                Arc::new(Blas::new(&own_name, library, threads))
            });
        }
        all
    }
}

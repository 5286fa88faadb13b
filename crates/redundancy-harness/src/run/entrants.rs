//! The candidates that a command line chooses.

use super::programs;
use crate::{Error, Settings};
use redundancy_worker::candidate::{Candidate, Kind, Program};
use redundancy_worker::protocol::Accepted;

/// Ours first and the peers last. `built_in` are those whose turns this program takes.
pub(super) fn choose(
    built_in: &[Candidate],
    libraries: &[Accepted],
    settings: &Settings,
) -> Result<Vec<Candidate>, Error> {
    let mut all = [built_in, &crate::run::bundled()].concat();
    for (name, path) in &settings.peer {
        let declaration = programs::declaration(path, settings)
            .map_err(|why| Error::Input(format!("--peer {name}: {}: {why}", path.display())))?;
        all.push(Candidate::outside(name, declaration, Program::File(path.clone())));
    }
    check_entries(&all)?;
    check_names(&all, &settings.backend)?;
    let is_named = |found: &Candidate| settings.backend.iter().any(|given| is_called(found, given));
    let is_library = |name: &String| libraries.iter().any(|library| library.name == *name);
    // A selection that names no library of `--blas` is one among the others.
    let names_a_library = all
        .iter()
        .any(|found| is_library(found.backend.as_ref().unwrap_or(&found.name)) && is_named(found));
    all.retain(|candidate| {
        let by_default = match candidate.program {
            None if is_library(&candidate.name) => !names_a_library,
            None => settings.backend.is_empty(),
            Some(Program::Bundled) => settings.peers,
            Some(Program::File(_)) => true,
        };
        by_default || is_named(candidate)
    });
    if all.iter().any(|candidate| candidate.program == Some(Program::Bundled)) {
        programs::check_python(&settings.python)?;
    }
    Ok(all)
}

fn is_called(candidate: &Candidate, name: &str) -> bool {
    candidate.name.eq_ignore_ascii_case(name)
}

fn check_entries(all: &[Candidate]) -> Result<(), Error> {
    for (index, Candidate { name, kind, declaration, .. }) in all.iter().enumerate() {
        if all[..index].iter().any(|earlier| is_called(earlier, name)) {
            return Err(Error::Input(format!("two candidates are called {name:?}: rename one")));
        }
        if *kind == Kind::Peer {
            declaration
                .check()
                .map_err(|why| Error::Input(format!("{name} cannot enter: {why}")))?;
        }
    }
    Ok(())
}

fn check_names(all: &[Candidate], given: &[String]) -> Result<(), Error> {
    let is_unknown = |name: &&String| !all.iter().any(|known| is_called(known, name));
    let Some(name) = given.iter().find(is_unknown) else { return Ok(()) };
    let hint = if name.starts_with("ndarray") {
        "; ndarray needs OpenBLAS and a build with --features openblas"
    } else {
        ""
    };
    let listed = all.iter().filter(|known| known.program != Some(Program::Bundled));
    let names: Vec<_> = listed.map(|known| known.name.as_str()).collect();
    Err(Error::Input(format!(
        "there is no backend {name:?} in this build, which has {}{hint}",
        names.join(", ")
    )))
}

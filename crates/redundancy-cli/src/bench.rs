//! `bench`.

use crate::arguments::InputOptions;
use crate::failure::{Failure, Result};
use crate::input;
use crate::progress::{self, Progress};
use crate::solvers;
use crate::subject::Subject;
use redundancy_core::Options;
use redundancy_harness::Settings;
use redundancy_io::Checked;
use redundancy_sparse::Sparse;
use std::io::Write;
use std::path::Path;

pub fn run(settings: &Settings, input: &InputOptions, out: &mut dyn Write) -> Result<()> {
    let subject = settings.model().map(|path| read(path, input)).transpose()?;
    if cfg!(not(feature = "openblas")) {
        let note = "this build has no ndarray backend: that needs OpenBLAS and --features openblas";
        progress::say("note", note);
    }
    Ok(solvers::harness().run(settings, subject, out)?)
}

fn read(path: &Path, options: &InputOptions) -> Result<redundancy_harness::Subject> {
    let (source, name) =
        (input::read_to_analyse(path, options, &Progress::new())?, path.display().to_string());
    let subject = match &source.content {
        Checked::Structure(structure) => {
            redundancy_harness::Subject::of_model(name, structure.to_model())
        }
        Checked::Matrices(system) => {
            Ok(redundancy_harness::Subject::new(name, system.modes(), system.clone()))
        }
    };
    // A mechanism is refused here with its nodes, and not once by every backend.
    Subject::new(source.content, |_| Ok(Sparse::default().into()), Options::default())
        .map_err(|error| Failure::in_model(path, &error))?;
    Ok(subject?)
}

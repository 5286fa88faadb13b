//! The command `bench`.

use crate::arguments::options::InputOptions;
use crate::failure::Result;
use crate::input;
use crate::progress::{self, Progress};
use redundancy::{Backend, EngineKind};
use redundancy_harness::{Harness, Settings, Subject};
use std::io::Write;
use std::path::Path;

pub(crate) fn harness() -> Harness {
    Harness::new().built_in_backends()
}

pub(crate) fn run(settings: &Settings, input: &InputOptions, out: &mut dyn Write) -> Result<()> {
    let subjects: Vec<_> =
        settings.models().iter().map(|path| read(path, input)).collect::<Result<_>>()?;
    if Backend::Ndarray.constructor().is_none() {
        let note = "this build has no ndarray backend: that needs OpenBLAS and --features openblas";
        progress::say("note", note);
    }
    Ok(harness().run(settings, subjects, out)?)
}

fn read(path: &Path, options: &InputOptions) -> Result<Subject> {
    let source = input::read_to_analyse(path, options, None, &Progress::new())?;
    // A mechanism is refused here with its nodes, and not once by every backend.
    let mut settings = redundancy::Settings::default();
    settings.choice.engine = EngineKind::Sparse;
    source.clone().analyse(&settings)?;

    let name = path.display().to_string();
    if source.is_model() {
        return Ok(Subject::of_model(name, source.model()?)?);
    }
    let system = source.system()?;
    Ok(Subject::new(name, system.modes(), system))
}

//! The command `convert`.

use crate::arguments::options::InputOptions;
use crate::failure::Result;
use crate::files::{has_ending, refusal, stage};
use crate::input;
use crate::progress::Progress;
use redundancy::files::{MatrixFormat, write_compatibility, write_model, write_stiffness};
use std::io::Write;
use std::path::Path;

/// Only the formats that can be read back.
fn matrix_format(path: &Path) -> Option<MatrixFormat> {
    MatrixFormat::of(path).filter(|&format| format != MatrixFormat::Csv)
}

pub(crate) fn run(
    path: &Path,
    output: &Path,
    options: InputOptions,
    out: &mut dyn Write,
) -> Result<()> {
    let progress = Progress::new();
    let Some(format) = matrix_format(output) else {
        if !has_ending(output, "json") && output != Path::new("-") {
            return Err(refusal(output, "the name must end in .json, .mtx or .npy"));
        }
        let model = input::read_to_analyse(path, &options, None, &progress)?.model()?;
        progress.clear();
        return if has_ending(output, "json") {
            stage(output, |out| write_model(out, &model))?.commit()
        } else {
            Ok(write_model(out, &model)?)
        };
    };

    let source = input::read(path, &options, None, &progress)?;
    let system = source.system()?;
    // With matrices as the input, --stiffness has named the file to read.
    let beside = output
        .with_extension(format!("stiffness.{}", output.extension().unwrap_or_default().display()));
    let stiffness = if source.is_model() { options.stiffness.unwrap_or(beside) } else { beside };
    let (Some(stiffness_format), true) = (matrix_format(&stiffness), stiffness != output) else {
        return Err(refusal(&stiffness, "C needs a file of its own, ending in .mtx or .npy"));
    };
    let compatibility = stage(output, |out| write_compatibility(out, format, &system))?;
    stage(&stiffness, |out| write_stiffness(out, stiffness_format, &system))?.commit()?;
    compatibility.commit()?;
    progress.say(
        "note",
        format_args!(
            "A ({} x {}) is in {}, and C in {}",
            system.modes(),
            system.dofs(),
            output.display(),
            stiffness.display()
        ),
    );
    Ok(())
}

//! The `redundancy` command: arguments and printing only.

mod analyze;
mod arguments;
mod bench;
mod convert;
mod design;
mod failure;
mod files;
mod flags;
mod input;
mod loss;
mod open;
mod plot;
mod print;
mod progress;
mod solvers;
mod subject;

use arguments::{Command, Example, Schema};
use clap::Parser;
use failure::{Failure, Result};
use redundancy_model::examples;
use std::io::{BufWriter, Write};
use std::process::ExitCode;

/// The largest cube within the two million members that a model file is meant for.
const LARGEST_CUBE: u64 = 73;

/// The status of a run that the system refuses memory.
pub const OUT_OF_MEMORY: u8 = 4;

/// Runs the command with these arguments, of which the first is its name.
pub fn main(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> ExitCode {
    let command = Command::parse_from(arguments);
    if let Some(status) =
        matches!(command, Command::Bench { .. }).then(|| solvers::harness().serve()).flatten()
    {
        return status;
    }
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    let outcome = run(command, &mut out);
    match outcome.and(out.flush().map_err(Failure::from)) {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(failure) => {
            progress::say("error", &failure);
            ExitCode::from(failure.status())
        }
    }
}

fn run(command: Command, out: &mut dyn Write) -> Result<()> {
    match command {
        Command::Analyze { model, input, results } => {
            analyze::run(&model, None, input, &results, out)
        }
        Command::Edit { model, edits, save, input, results } => {
            analyze::run(&model, Some((&edits, save.as_deref())), input, &results, out)
        }
        Command::Loss { model, options, input } => loss::run(&model, &options, input, out),
        Command::Design(command) => design::run(&command, out),
        Command::Open(arguments) => open::run(&arguments, out),
        Command::Convert { model, output, input } => convert::run(&model, &output, input, out),
        Command::Example { name, k, loads } => {
            if loads && !matches!(name, Example::FrameA | Example::FrameB | Example::FrameC) {
                return Err(Failure::Input(
                    "--loads goes with frame-a, frame-b and frame-c".into(),
                ));
            }
            let model = match (name, k) {
                (Example::Cube, k) => examples::cube(k.unwrap_or(3) as usize),
                (_, Some(_)) => {
                    return Err(Failure::Input(
                        "--k is the size of the cube, and no other example has one".into(),
                    ));
                }
                (Example::IntroA, _) => examples::intro_a(),
                (Example::IntroB, _) => examples::intro_b(),
                (Example::IntroC, _) => examples::intro_c(),
                (Example::FrameA, _) => examples::frame_a(),
                (Example::FrameB, _) => examples::frame_b(),
                (Example::FrameC, _) => examples::frame_c(),
            };
            let model = if loads { examples::with_frame_loads(model) } else { model };
            Ok(redundancy_io::write_model(out, &model)?)
        }
        Command::Schema { file: Schema::Model } => {
            Ok(out.write_all(redundancy_io::model_schema().as_bytes())?)
        }
        Command::Schema { file: Schema::Edits } => {
            Ok(out.write_all(redundancy_io::edit_schema().as_bytes())?)
        }
        Command::Bench { settings, input } => bench::run(&settings, &input, out),
    }
}

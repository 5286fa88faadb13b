//! The `redundancy` command. It turns arguments into requests to the crate `redundancy`, and prints the results.

#![doc(hidden)]
// These macros panic on a closed or full stream.
#![warn(clippy::print_stdout, clippy::print_stderr)]

mod aftermath;
mod analyze;
mod arguments;
mod bench;
mod convert;
mod design;
mod example;
mod failure;
mod files;
mod flags;
mod input;
mod interruption;
mod loss;
mod open;
mod outputs;
mod pairs;
mod plot;
mod print;
mod progress;
mod report;
mod settings;

pub use failure::OUT_OF_MEMORY;

use analyze::Editing;
use arguments::{Command, Schema};
use clap::{CommandFactory, Parser};
use failure::{Failure, Result};
use std::ffi::OsString;
use std::io::{BufWriter, Write};
use std::process::ExitCode;

/// Runs the command with these arguments, of which the first is its name.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let arguments: Vec<_> = arguments.into_iter().collect();
    let command = Command::parse_from(&arguments);
    // The benchmark starts this same program again for each of its workers.
    if matches!(command, Command::Bench { .. })
        && let Some(status) = bench::harness().serve()
    {
        return status;
    }
    redundancy::files::clean_up_on_signals();
    let mut out = BufWriter::with_capacity(1 << 16, files::StandardOutput::lock());
    let outcome = run(command, &arguments, &mut out);
    match outcome.and(out.flush().map_err(Failure::from)) {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::NotPassed) => ExitCode::from(failure::NOT_PASSED),
        Err(Failure::Error(error)) => {
            progress::say("error", failure::message(&error));
            ExitCode::from(failure::exit_status(&error))
        }
    }
}

fn run(command: Command, words: &[OsString], out: &mut dyn Write) -> Result<()> {
    match command {
        Command::Analyze { model, input, results } => {
            analyze::run(&model, Editing::default(), &input, &results, out)
        }
        Command::Edit { model, edits, save, input, results } => {
            let editing = Editing { edits: Some(&edits), save: save.as_deref() };
            analyze::run(&model, editing, &input, &results, out)
        }
        Command::Loss { model, options, input } => loss::run(&model, &options, &input, out),
        Command::Pairs(arguments) => pairs::run(&arguments, out),
        Command::Report(arguments) => report::run(&arguments, words, out),
        Command::Design(command) => design::run(&command, out),
        Command::Open(arguments) => open::run(&arguments, out),
        Command::Convert { model, output, input } => convert::run(&model, &output, input, out),
        Command::Example { name, k, loads } => example::run(name, k, loads, out),
        Command::Schema { file } => {
            let schema = match file {
                Schema::Model => redundancy::files::model_schema(),
                Schema::Edits => redundancy::files::edit_schema(),
            };
            Ok(out.write_all(schema.as_bytes())?)
        }
        Command::Completions { shell } => {
            // `generate` panics if it cannot write, as into a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "redundancy", &mut script);
            Ok(out.write_all(&script)?)
        }
        Command::Bench { settings, input } => bench::run(&settings, &input, out),
    }
}

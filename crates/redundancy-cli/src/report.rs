//! The command `report`.

use crate::arguments::loss::ReportArguments;
use crate::failure::Result;
use crate::failure::checked;
use crate::files::{has_ending, refusal, require_folder, stage};
use crate::loss;
use crate::progress::Progress;
use crate::settings::settings;
use redundancy::ReportOptions;
use redundancy::Safety;
use std::ffi::OsString;
use std::io::Write;

/// `words` are the command line, which the report repeats.
pub(crate) fn run(
    arguments: &ReportArguments,
    words: &[OsString],
    out: &mut dyn Write,
) -> Result<()> {
    let ReportArguments { model, output, request, input, .. } = arguments;
    if !has_ending(output, "html") {
        return Err(refusal(output, "a report's name ends in .html"));
    }
    require_folder(output)?;
    let progress = Progress::new();
    let project =
        loss::analyse(model, request, input, settings(&arguments.engine, &progress)?, &progress)?;
    let losses =
        project.losses(&request.options(project.analysis()?).end_forces(true).most_pieces(0))?;
    progress.warn(&losses.warnings);

    let mut options = ReportOptions::default();
    options.project.clone_from(&arguments.project);
    options.author.clone_from(&arguments.author);
    options.date.clone_from(&arguments.date);
    options.rows = arguments.top;
    options.pictures = arguments.pictures;
    options.view = arguments.view.unwrap_or_default();
    options.command.push("redundancy".into());
    options.command.extend(words.iter().skip(1).map(|word| word.to_string_lossy().into()));
    progress.show("drawing", 0.0);
    let page = project.report(&losses, &options)?;
    stage(output, |file| file.write_all(page.as_bytes()))?.commit()?;
    progress.clear();
    let verdict = losses.verdict();
    let printed = writeln!(out, "{}\nThe report is in {}.", verdict.line, output.display());
    checked(printed, &arguments.check, verdict.safety == Safety::Pass)
}

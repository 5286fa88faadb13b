//! The command `open`.

use crate::arguments::OpenArguments;
use crate::arguments::options::InputOptions;
use crate::failure::{Failure, Result};
use crate::progress::{self, Progress};
use crate::{input, settings};
use redundancy::Format;
use redundancy_editor::{Editor, Opened};
use std::io::Write;
use std::path::Path;

pub(crate) fn run(arguments: &OpenArguments, out: &mut dyn Write) -> Result<()> {
    let port = arguments.port.unwrap_or(0);
    let editor = Editor::bind(port, settings::choice(&arguments.engine)?, None)
        .map_err(|error| Failure::other(format!("cannot listen on port {port}: {error}")))?;
    if let Some(path) = &arguments.model {
        editor.open(read(path, arguments)?)?;
    }
    writeln!(out, "{}", editor.address())?;
    out.flush()?;
    progress::say("note", "Ctrl-C ends the editor. Unsaved work is offered at its next start");
    if !arguments.no_browser && open::that_detached(editor.launch_address()).is_err() {
        progress::say("note", "no browser could be started: open the address above");
    }
    Ok(editor.serve()?)
}

/// The options that make the model differ from its file, in words. It is then a new document.
fn changed_reading(options: &InputOptions) -> Option<String> {
    // Every field is named, so that a new option must be placed here.
    let InputOptions { readings, tolerance, frame_only, subcase, from: _, stiffness: _ } = options;
    let mut words: Vec<_> =
        readings.iter().map(|reading| format!("{reading:?}").to_lowercase()).collect();
    words.extend(tolerance.map(|length| format!("tolerance {length}")));
    words.extend(frame_only.then(|| "frame only".into()));
    words.extend(subcase.map(|id| format!("subcase {id}")));
    (!words.is_empty()).then(|| words.join(", "))
}

fn read(path: &Path, arguments: &OpenArguments) -> Result<Opened> {
    let progress = Progress::new();
    let source = input::read_to_analyse(path, &arguments.input, None, &progress)?;
    progress.clear();
    source.require_model()?;
    let reading = changed_reading(&arguments.input);
    let is_file = path != Path::new("-") && path.is_file();
    let may_overwrite = source.format() == Format::Json && reading.is_none();
    let name = match reading {
        Some(reading) => {
            format!("{} ({reading}).json", path.file_stem().unwrap_or_default().display())
        }
        None => path.file_name().unwrap_or_default().to_string_lossy().into(),
    };
    Ok(Opened {
        name,
        file: path.canonicalize().ok().filter(|_| is_file),
        may_overwrite,
        source,
        allows_mechanisms: arguments.engine.allow_mechanisms,
    })
}

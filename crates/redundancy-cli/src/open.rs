//! `open`.

use crate::arguments::{EngineOptions, InputOptions};
use crate::failure::{Failure, Result};
use crate::progress::{self, Progress};
use crate::{input, solvers};
use redundancy_editor::{Editor, Opened};
use redundancy_io::{Checked, Format};
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The model, in any format that `analyze` reads [default: examples, or a file dropped on the page]
    model: Option<PathBuf>,
    /// The port on this machine's loopback address [default: a free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the page's address
    #[arg(long)]
    no_browser: bool,
    #[command(flatten)]
    engine: EngineOptions,
    #[command(flatten)]
    input: InputOptions,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result<()> {
    let port = arguments.port.unwrap_or(0);
    let editor = Editor::bind(port, solvers::choice(&arguments.engine)?, None)
        .map_err(|error| Failure::Other(format!("cannot listen on port {port}: {error}")))?;
    if let Some(path) = &arguments.model {
        editor.open(read(path, arguments)?).map_err(|error| Failure::in_model(path, &error))?;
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
    let InputOptions {
        readings,
        tolerance,
        frame_only,
        subcase,
        from: _,
        stiffness: _,
        load_case: _,
    } = options;
    let mut words: Vec<_> =
        readings.iter().map(|reading| format!("{reading:?}").to_lowercase()).collect();
    words.extend(tolerance.map(|length| format!("tolerance {length}")));
    words.extend(frame_only.then(|| "frame only".into()));
    words.extend(subcase.map(|id| format!("subcase {id}")));
    (!words.is_empty()).then(|| words.join(", "))
}

fn read(path: &Path, arguments: &Arguments) -> Result<Opened> {
    let progress = Progress::new();
    let source = input::read_to_analyse(path, &arguments.input, &progress)?;
    progress.clear();
    let Checked::Structure(structure) = source.content else {
        return Err(Failure::Input(
            "`open` needs nodes and members, and a bare matrix has none".into(),
        ));
    };
    let reading = changed_reading(&arguments.input);
    let is_ours = source.format == Format::Json && path != Path::new("-") && path.is_file();
    let is_ours = is_ours && reading.is_none();
    let name = match reading {
        Some(reading) => {
            format!("{} ({reading}).json", path.file_stem().unwrap_or_default().display())
        }
        None => path.file_name().unwrap_or_default().to_string_lossy().into(),
    };
    Ok(Opened {
        name,
        file: path.canonicalize().ok().filter(|_| is_ours),
        structure: *structure,
        warnings: source.warnings,
        allows_mechanisms: arguments.engine.allow_mechanisms,
    })
}

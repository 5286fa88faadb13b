//! The commands that start workers: this program again, Python with our peers, or an outside program.

use super::worker::Worker;
use crate::{Error, Settings, files};
use redundancy_output::Temporary;
use redundancy_worker::Declaration;
use redundancy_worker::candidate::{Candidate, Program};
use serde::Deserialize;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

/// The scripts are part of the binary, so an installed one has them too.
const SCRIPTS: [(&str, &str); 4] = [
    ("worker.py", include_str!("../../peers/worker.py")),
    ("dense_peers.py", include_str!("../../peers/dense_peers.py")),
    ("direct_solvers.py", include_str!("../../peers/direct_solvers.py")),
    ("sparse_peers.py", include_str!("../../peers/sparse_peers.py")),
];

pub(super) struct Programs {
    this: PathBuf,
    python: PathBuf,
    scripts: Temporary,
}

pub(super) fn check_python(python: &Path) -> Result<(), Error> {
    let found = Command::new(python).args(["-c", "import numpy, scipy, threadpoolctl"]).output();
    if found.is_ok_and(|output| output.status.success()) {
        return Ok(());
    }
    Err(Error::Input(format!(
        "{} cannot import numpy, scipy and threadpoolctl: install them, or name another Python with --python",
        python.display()
    )))
}

/// Windows cannot start a script by itself, and a script may need the packages of `--python`.
fn outside(path: &Path, python: &Path) -> Command {
    if path.extension().is_none_or(|extension| extension != "py") {
        return Command::new(path);
    }
    let mut command = Command::new(python);
    command.args(["-u", "--"]).arg(path);
    command
}

/// What an outside program says of itself, or why it says nothing.
pub(super) fn declaration(path: &Path, settings: &Settings) -> Result<Declaration, String> {
    let patience = Duration::from_secs(settings.timeout.unwrap_or(120).into());
    Worker::declaration(outside(path, &settings.python), patience)
}

impl Programs {
    pub(crate) fn new(python: &Path) -> io::Result<Self> {
        let scripts = files::temporary_folder()?;
        for (name, text) in SCRIPTS {
            files::write(&scripts.path().join(name), |out| out.write_all(text.as_bytes()))?;
        }
        // On Linux this stays the running build, even if a new one replaces its file meanwhile.
        let running = PathBuf::from("/proc/self/exe");
        let has_link = cfg!(target_os = "linux") && running.exists();
        let this = if has_link { running } else { std::env::current_exe()? };
        Ok(Self { this, python: python.to_owned(), scripts })
    }

    pub(crate) fn this(&self) -> &Path {
        &self.this
    }

    pub(crate) fn command(&self, candidate: &Candidate, threads: usize) -> Command {
        let Some(program) = &candidate.program else {
            let mut command = Command::new(&self.this);
            // Where the program is Python, it finds its environment by the name that it was started under.
            #[cfg(unix)]
            std::os::unix::process::CommandExt::arg0(
                &mut command,
                std::env::args_os().next().unwrap_or_default(),
            );
            command.args(std::env::args_os().skip(1));
            return command;
        };
        let mut command = match program {
            Program::Bundled => outside(&self.scripts.path().join(SCRIPTS[0].0), &self.python),
            Program::File(path) => outside(path, &self.python),
        };
        for variable in ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"] {
            command.env(variable, threads.to_string());
        }
        command
    }
}

/// The Python peers, whose declarations are those that any outside program prints.
pub(crate) fn bundled() -> Vec<Candidate> {
    #[derive(Deserialize)]
    struct Named {
        name: String,
        #[serde(flatten)]
        declaration: Declaration,
    }
    let all: Vec<Named> = serde_json::from_str(include_str!("../../peers/declarations.json"))
        .expect("every run reads this file");
    let candidate =
        |Named { name, declaration }| Candidate::outside(name, declaration, Program::Bundled);
    all.into_iter().map(candidate).collect()
}

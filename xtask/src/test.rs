//! All tests, from one build.

use crate::shell::{cargo, run};
use crate::{browser, python, setup, vendors};
use anyhow::{Result, ensure};
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{env, panic, thread};

/// The tests that use the built product from outside, with what each needs.
#[derive(clap::Args)]
pub(crate) struct Fronts {
    #[arg(long)]
    browser: Option<PathBuf>,
    #[arg(long)]
    python: Option<PathBuf>,
}

impl Fronts {
    fn install_tools(&self) -> Result<()> {
        if self.browser.is_some() {
            browser::install_driver()?;
        }
        if let Some(environment) = &self.python {
            python::install_tools(environment, &[])?;
        }
        Ok(())
    }

    /// Runs Python's tests even if those in the browser have failed.
    pub(crate) fn test(&self) -> Result<()> {
        let in_browser = match &self.browser {
            Some(browser) => browser::test(browser),
            None => Ok(()),
        };
        if let Some(environment) = &self.python {
            python::test(environment)?;
        }
        in_browser
    }

    /// These tests as a process of their own, whose output can be kept.
    fn command(&self) -> Result<Command> {
        let mut task = Command::new(env::current_exe()?);
        task.arg("test-fronts");
        for (name, path) in [("--browser", &self.browser), ("--python", &self.python)] {
            if let Some(path) = path {
                task.arg(name).arg(path);
            }
        }
        Ok(task)
    }
}

/// Runs one task after the other. Returns their output in one piece, and whether all passed.
fn run_quietly(tasks: [Command; 2]) -> Result<(Vec<u8>, bool)> {
    let (mut output, mut have_passed) = (Vec::new(), true);
    for mut task in tasks {
        let (mut reader, writer) = io::pipe()?;
        let mut child =
            task.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer).spawn()?;
        // The command holds the writing end too, and reading ends only when all of those are closed.
        drop(task);
        reader.read_to_end(&mut output)?;
        have_passed &= child.wait()?.success();
    }
    Ok((output, have_passed))
}

fn side_by_side<A, B: Send>(
    first: impl FnOnce() -> A,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    thread::scope(|scope| {
        let second = scope.spawn(second);
        (first(), second.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
    })
}

pub(crate) fn all(may_install: bool) -> Result<()> {
    let mut features = setup::backend_features(may_install)?.to_vec();
    let fronts = Fronts {
        browser: browser::prepare(may_install)?,
        python: python::environment(may_install)?,
    };
    if fronts.python.is_some() {
        features.extend(["--features", "redundancy-python/extension"]);
    }
    // With `--bins`, cargo would replace this program while it runs.
    let targets = ["--lib", "--bin", "redundancy", "--tests"];
    let build = || run(cargo(["build", "--workspace"]).args(targets).args(&features));
    if may_install {
        let (built, installed) = side_by_side(build, || fronts.install_tools());
        built.and(installed)?;
    } else {
        build()?;
    }

    // No kind of test keeps all cores busy, so they run side by side in two halves of similar length.
    let mut doc_tests = cargo(["test", "--workspace", "--doc"]);
    doc_tests.args(&features);
    let others = [fronts.command()?, doc_tests];
    let (in_rust, others) = side_by_side(
        || {
            run(cargo(["test", "--workspace", "--tests"]).args(&features))?;
            vendors::test(&features)
        },
        || run_quietly(others),
    );
    let (output, have_passed) = others?;
    io::stdout().write_all(&output)?;
    in_rust?;
    ensure!(have_passed, "the tests of the editor, of Python or in the docs have failed");
    Ok(())
}

//! All tests, from one build.

use crate::shell::{cargo, run};
use crate::{browser, python, setup};
use anyhow::{Context, Result, ensure};
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{env, thread};

/// The tests that use the built product from outside, with what each needs.
#[derive(clap::Args)]
pub struct Fronts {
    #[arg(long)]
    browser: Option<PathBuf>,
    #[arg(long)]
    python: Option<PathBuf>,
}

impl Fronts {
    /// Runs Python's tests even if those in the browser have failed.
    pub fn test(&self) -> Result<()> {
        let in_browser = match &self.browser {
            Some(browser) => browser::test(browser),
            None => Ok(()),
        };
        if let Some(environment) = &self.python {
            python::test(environment)?;
        }
        in_browser
    }

    /// Tests in a process of its own, so that its output stays in one piece. Returns that, and whether all passed.
    fn test_quietly(&self) -> Result<(Vec<u8>, bool)> {
        let mut task = Command::new(env::current_exe()?);
        task.arg("test-fronts");
        for (name, path) in [("--browser", &self.browser), ("--python", &self.python)] {
            if let Some(path) = path {
                task.arg(name).arg(path);
            }
        }
        let (mut reader, writer) = io::pipe()?;
        let mut child =
            task.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer).spawn()?;
        // The command holds the writing end too, and reading ends only when all of those are closed.
        drop(task);
        let mut output = Vec::new();
        reader.read_to_end(&mut output)?;
        Ok((output, child.wait()?.success()))
    }
}

pub fn all(may_install: bool) -> Result<()> {
    let mut features = setup::backend_features(may_install)?.to_vec();
    let fronts = Fronts {
        browser: browser::prepare(may_install)?,
        python: python::environment(may_install)?,
    };
    if fronts.python.is_some() {
        features.extend(["--features", "redundancy-python/extension"]);
    }
    // With `--bins`, cargo would replace this program while it runs.
    let targets = ["--lib", "--bin", "redundancy", "--examples", "--tests"];
    run(cargo(["build", "--workspace"]).args(targets).args(&features))?;

    // Neither kind of test keeps all cores busy, so they run side by side.
    let (in_rust, outside) = thread::scope(|scope| {
        let outside = scope.spawn(|| fronts.test_quietly());
        (run(cargo(["test", "--workspace"]).args(features)), outside.join())
    });
    let (output, have_passed) = outside.ok().context("the other tests could not be run")??;
    io::stdout().write_all(&output)?;
    in_rust?;
    ensure!(have_passed, "the tests of the editor or of Python have failed");
    Ok(())
}

//! The protocol between the harness and the process that measures one backend at one size.
//!
//! The job arrives as JSON in an environment variable, and each line of output is one message.
//! The Python peers speak it too.

use crate::case::Case;
use crate::op::Op;
use crate::results::Notes;
use crate::{Harness, measure};
use serde::{Deserialize, Serialize};
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};

const JOB_VARIABLE: &str = "REDUNDANCY_BENCH_JOB";

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Job {
    pub case: PathBuf,
    pub backend: String,
    pub threads: usize,
    pub ops: Vec<Op>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Message {
    Backend { library: String, kernel: String },
    Measured { op: Op, seconds: Vec<f64>, notes: Notes },
}

impl Message {
    pub fn send(&self) {
        println!("{}", serde_json::to_string(self).expect("a message has no map keys to fail on"));
    }
}

pub(crate) fn serve(harness: &Harness) -> Option<ExitCode> {
    let job = std::env::var(JOB_VARIABLE).ok()?;
    let work = || -> Result<(), Box<dyn std::error::Error>> {
        let job: Job = serde_json::from_str(&job)?;
        let case: Case = serde_json::from_reader(BufReader::new(std::fs::File::open(&job.case)?))?;
        measure::cell(&job, case.into_system()?, harness.make(&job.backend, job.threads));
        Ok(())
    };
    Some(work().map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    ))
}

/// Runs a job, and passes on its messages as they come. Returns how the process ended.
pub(crate) fn dispatch(
    mut command: Command,
    job: &Job,
    mut receive: impl FnMut(Message) -> io::Result<()>,
) -> io::Result<String> {
    let mut errors = tempfile::tempfile()?;
    command.env(JOB_VARIABLE, serde_json::to_string(job)?).env("RUST_BACKTRACE", "0");
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(errors.try_clone()?).spawn()?;
    let lines = child
        .stdout
        .take()
        .into_iter()
        .flat_map(|output| BufReader::new(output).split(b'\n').map_while(Result::ok));
    // A library may print lines of its own.
    let received =
        lines.filter_map(|line| serde_json::from_slice(&line).ok()).try_for_each(&mut receive);
    if received.is_err() {
        child.kill()?;
    }
    let status = child.wait()?;
    received?;

    let mut bytes = Vec::new();
    errors.rewind()?;
    errors.read_to_end(&mut bytes)?;
    let text = String::from_utf8_lossy(&bytes);
    let last_words = text.lines().rfind(|line| !line.is_empty() && !line.starts_with("note:"));
    Ok(format!(
        "the child process ended with {status}{}",
        last_words.map_or(String::new(), |line| format!(": {line}"))
    ))
}

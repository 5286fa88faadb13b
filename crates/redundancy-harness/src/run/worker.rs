//! A child process that takes turns on request.

use crate::files::cannot_write;
use redundancy_worker::Declaration;
use redundancy_worker::protocol::{JOB_VARIABLE, Job, Request, Turn};
use serde::de::DeserializeOwned;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

pub(super) struct Worker {
    child: Child,
    answers: Receiver<String>,
    errors: File,
}

impl Worker {
    pub(crate) fn start(mut command: Command, job: &Job) -> io::Result<Self> {
        command.env(JOB_VARIABLE, serde_json::to_string(job)?);
        Self::listen(command, "\"samples\"")
    }

    /// Asks an outside program for its declaration, or says why there is none.
    pub(crate) fn declaration(
        mut command: Command,
        patience: Duration,
    ) -> Result<Declaration, String> {
        command.arg("--declare");
        let mut worker = Self::listen(command, "\"offers\"")
            .map_err(|error| format!("cannot start it: {error}"))?;
        drop(worker.child.stdin.take());
        let found = worker.receive(patience).unwrap_or_else(|error| Err(error.to_string()));
        found.map_err(|why| format!("--declare gave no declaration: {why}"))
    }

    /// The answers are the lines that have `key`, since a library may print lines of its own.
    fn listen(mut command: Command, key: &'static str) -> io::Result<Self> {
        let errors = tempfile::tempfile().map_err(cannot_write(&std::env::temp_dir()))?;
        command.env("RUST_BACKTRACE", "0");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(errors.try_clone()?);
        let mut child = command.spawn()?;
        let output = child.stdout.take().expect("the output is piped");
        let (sender, answers) = channel();
        std::thread::spawn(move || {
            let lines = BufReader::new(output).split(b'\n').map_while(Result::ok);
            lines
                .map(|line| String::from_utf8_lossy(&line).into_owned())
                .filter(|line| line.trim_start().starts_with('{') && line.contains(key))
                .all(|line| sender.send(line).is_ok())
        });
        Ok(Self { child, answers, errors })
    }

    /// A worker that dies, or is silent for longer than `patience`, has failed its turn.
    pub(crate) fn ask(&mut self, request: Request, patience: Duration) -> io::Result<Turn> {
        let line = serde_json::to_string(&request)? + "\n";
        if let Some(input) = &mut self.child.stdin {
            // If it has died, the end of its output says so below.
            let _ = input.write_all(line.as_bytes());
        }
        let answer = self.receive(patience)?;
        Ok(answer.unwrap_or_else(|why| Turn { failed: Some(why), ..Turn::default() }))
    }

    /// Its next answer, or why there is none.
    fn receive<T: DeserializeOwned>(
        &mut self,
        patience: Duration,
    ) -> io::Result<Result<T, String>> {
        Ok(match self.answers.recv_timeout(patience) {
            Ok(line) => serde_json::from_str(&line)
                .map_err(|error| format!("its answer cannot be read: {error}")),
            Err(RecvTimeoutError::Timeout) => Err(format!(
                "it gave no answer within {} s and was stopped (--timeout allows more)",
                patience.as_secs()
            )),
            Err(RecvTimeoutError::Disconnected) => Err(self.ending()?),
        })
    }

    fn ending(&mut self) -> io::Result<String> {
        // Its output closes a moment before it has a status.
        let start = Instant::now();
        while self.child.try_wait()?.is_none() && start.elapsed() < Duration::from_secs(10) {
            std::thread::sleep(Duration::from_millis(10));
        }
        self.child.kill()?;
        let status = self.child.wait()?;
        let mut bytes = Vec::new();
        self.errors.rewind()?;
        self.errors.read_to_end(&mut bytes)?;
        let text = String::from_utf8_lossy(&bytes);
        let last_words = text.lines().rfind(|line| !line.is_empty() && !line.starts_with("note:"));
        let last_words = last_words.map_or(String::new(), |line| format!(": {line}"));
        Ok(format!("its process ended with {status}{last_words}"))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // Waiting makes sure that its memory is free for the next one.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

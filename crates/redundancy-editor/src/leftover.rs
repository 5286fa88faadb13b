//! Work that some editor has left unsaved, as read from its journal.

use crate::journal::{Entry, Head};
use crate::refusal::Refusal;
use redundancy::Model;
use serde::Serialize;
use serde_json::Value;
use serde_json::value::RawValue;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

/// One step of the history, with its edits as JSON.
#[derive(Clone)]
pub(crate) struct Recorded {
    pub label: String,
    pub edits: Vec<Value>,
}

/// What the lines of a journal come to.
#[derive(Default)]
pub(crate) struct History {
    /// The file that saving overwrites.
    file: Option<String>,
    /// The steps that are in force.
    pub steps: Vec<Recorded>,
    /// Those that were in force when the file was last saved.
    pub saved_steps: Vec<Recorded>,
    is_unsaved: bool,
    /// Whether a line before the last cannot be read.
    is_damaged: bool,
}

impl History {
    fn of<'a>(mut lines: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut history = Self::default();
        let mut undone = Vec::new();
        while let Some(line) = lines.next() {
            let Ok((entry, is_unsaved)) = serde_json::from_slice(line) else {
                // A crash may have cut the last line off.
                history.is_damaged = lines.any(|line| !line.is_empty());
                break;
            };
            match entry {
                Entry::Step { label, edits, amends } => {
                    if amends {
                        history.steps.pop();
                    }
                    history.steps.push(Recorded { label, edits });
                }
                Entry::File(path) => history.file = path,
                Entry::Undo => undone.extend(history.steps.pop()),
                Entry::Redo => history.steps.extend(undone.pop()),
                Entry::Saved => history.saved_steps.clone_from(&history.steps),
                Entry::Recovered => {}
            }
            history.is_unsaved = is_unsaved;
        }
        history
    }
}

#[derive(Serialize)]
pub(crate) struct Leftover {
    pub id: String,
    pub name: String,
    /// Seconds since 1970.
    time: u64,
    /// Why its journal must stay after a recovery, or cannot be recovered.
    pub caution: Option<String>,
    #[serde(skip)]
    model: Option<Box<RawValue>>,
    #[serde(skip)]
    pub history: History,
    #[serde(skip)]
    path: PathBuf,
}

impl Leftover {
    /// The newest first. Journals without unsaved work are deleted on the way.
    pub fn all(folder: &Path) -> Vec<Self> {
        let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let journals =
            paths.filter(|path| path.extension().is_some_and(|ending| ending == "jsonl"));
        let mut found: Vec<_> = journals.filter_map(Self::offered).collect();
        found.sort_by_key(|leftover| std::cmp::Reverse(leftover.time));
        found
    }

    /// The id is only compared, and never part of a path.
    pub fn find(folder: &Path, id: &str) -> Result<Self, Refusal> {
        Ok(Self::all(folder)
            .into_iter()
            .find(|leftover| leftover.id == id)
            .ok_or("that work is no longer there")?)
    }

    /// A journal is left out only if an editor holds it, or if it is known to have no unsaved work.
    fn offered(path: PathBuf) -> Option<Self> {
        let modified = path.metadata().ok()?.modified().unwrap_or(UNIX_EPOCH);
        let mut leftover = Self {
            id: path.file_stem()?.to_string_lossy().into(),
            name: path.display().to_string(),
            time: modified.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs(),
            caution: None,
            model: None,
            history: History::default(),
            path,
        };
        match leftover.read() {
            Ok(has_work) => has_work.then_some(leftover),
            Err(error) => {
                Some(Self { caution: Some(format!("It cannot be read: {error}.")), ..leftover })
            }
        }
    }

    /// Returns whether there is work to offer.
    fn read(&mut self) -> io::Result<bool> {
        // NFS locks only a file that is open for writing.
        let writable = File::options().read(true).write(true).open(&self.path);
        let mut file = writable.or_else(|_| File::open(&self.path))?;
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Ok(false),
            Err(TryLockError::Error(error)) => {
                self.caution = Some(format!(
                    "Another editor may still have it open, since it cannot be locked: {error}."
                ));
            }
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        // An editor is about to write the first line, or has ended before any step.
        let Some(end_of_head) = bytes.iter().position(|&byte| byte == b'\n') else {
            return Ok(false);
        };
        let Head { name, model } = serde_json::from_slice(&bytes[..end_of_head])?;
        self.name = name;
        self.model = Some(model);
        self.history = History::of(bytes[end_of_head + 1..].split(|&byte| byte == b'\n'));
        if self.history.is_damaged {
            self.caution = Some("It is damaged, and only its first steps can be recovered.".into());
            return Ok(true);
        }
        if !self.history.is_unsaved && self.caution.is_none() {
            let _ = fs::remove_file(&self.path);
        }
        Ok(self.history.is_unsaved)
    }

    /// Whether the work began on this file.
    pub fn is_of(&self, file: &Path) -> bool {
        self.history.file == Some(file.display().to_string())
    }

    /// The model before the first step.
    pub fn model(&self) -> Result<Model, Refusal> {
        let model = self.model.as_ref().ok_or("that work cannot be read")?;
        Ok(serde_json::from_str(model.get())?)
    }

    pub fn delete(self) -> io::Result<()> {
        fs::remove_file(self.path)
    }
}

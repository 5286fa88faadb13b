//! Unsaved work on disk: the model as it was opened, and a line for each step since.
//!
//! A line is written before its step is answered, so no way of ending the process loses one. A journal
//! is locked while an editor writes to it, and the others offer it only when it is not.

use crate::Refusal;
use redundancy_model::Model;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

#[derive(Serialize, Deserialize)]
struct Head<M> {
    name: String,
    model: M,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Entry {
    /// One that `amends` replaces the one before it.
    Step {
        label: String,
        edits: Vec<Value>,
        amends: bool,
    },
    /// The file that saving overwrites.
    File(Option<String>),
    Undo,
    Redo,
    Saved,
    Recovered,
}

pub(crate) struct Journal {
    file: io::Result<(File, PathBuf)>,
    is_unsaved: bool,
}

impl Journal {
    pub fn new(folder: &Path) -> Self {
        let create = || {
            let mut builder = fs::DirBuilder::new();
            #[cfg(unix)]
            std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
            builder.recursive(true).create(folder)?;
            let path = folder.join(crate::random_name()?).with_extension("jsonl");
            let file = File::create_new(&path)?;
            file.lock().map(|()| (file, path))
        };
        Self { file: create(), is_unsaved: false }
    }

    /// Why work is not being kept, if it is not.
    pub fn fault(&self) -> Option<String> {
        self.file.as_ref().err().map(io::Error::to_string)
    }

    fn write(&mut self, line: &impl Serialize) {
        if let Ok((file, _)) = &mut self.file {
            let bytes = serde_json::to_vec(line).map_err(io::Error::other);
            if let Err(error) =
                bytes.and_then(|bytes| file.write_all(&[&bytes[..], b"\n"].concat()))
            {
                self.file = Err(error);
            }
        }
    }

    pub fn begin(&mut self, name: &str, model: &Model) {
        self.write(&Head { name: name.into(), model });
    }

    /// `is_unsaved` is the state after the entry.
    pub fn append(&mut self, entry: Entry, is_unsaved: bool) {
        self.is_unsaved = is_unsaved;
        self.write(&(entry, is_unsaved));
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        if let (Ok((_, path)), false) = (&self.file, self.is_unsaved) {
            let _ = fs::remove_file(path);
        }
    }
}

/// Work that some editor has left unsaved.
#[derive(Serialize)]
pub(crate) struct Leftover {
    pub id: String,
    pub name: String,
    /// Seconds since 1970.
    time: u64,
    #[serde(skip)]
    file: Option<String>,
    #[serde(skip)]
    model: Box<serde_json::value::RawValue>,
    /// The steps that are in force, each with its label.
    #[serde(skip)]
    pub steps: Vec<(String, Vec<Value>)>,
    #[serde(skip)]
    path: PathBuf,
}

impl Leftover {
    /// The newest first. Journals without unsaved work are deleted on the way.
    pub fn all(folder: &Path) -> Vec<Self> {
        let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let journals =
            paths.filter(|path| path.extension().is_some_and(|ending| ending == "jsonl"));
        let mut found: Vec<_> = journals.filter_map(Self::read).collect();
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

    fn read(path: PathBuf) -> Option<Self> {
        let (mut file, mut bytes) = (File::open(&path).ok()?, Vec::new());
        file.try_lock().ok()?;
        file.read_to_end(&mut bytes).ok()?;
        let mut lines = bytes.split(|&byte| byte == b'\n');
        let Head { name, model } = serde_json::from_slice(lines.next()?).ok()?;
        let (mut steps, mut undone, mut origin, mut is_unsaved) =
            (Vec::new(), Vec::new(), None, false);
        // A crash may have cut the last line off.
        for (entry, after) in lines.map_while(|line| serde_json::from_slice(line).ok()) {
            match entry {
                Entry::Step { label, edits, amends } => {
                    steps.truncate(steps.len().saturating_sub(amends.into()));
                    steps.push((label, edits));
                }
                Entry::File(path) => origin = path,
                Entry::Undo => undone.extend(steps.pop()),
                Entry::Redo => steps.extend(undone.pop()),
                Entry::Saved | Entry::Recovered => {}
            }
            is_unsaved = after;
        }
        if !is_unsaved {
            let _ = fs::remove_file(&path);
            return None;
        }
        let time = file
            .metadata()
            .ok()?
            .modified()
            .ok()?
            .duration_since(std::time::UNIX_EPOCH)
            .ok()?
            .as_secs();
        Some(Self {
            id: path.file_stem()?.to_string_lossy().into(),
            name,
            time,
            file: origin,
            model,
            steps,
            path,
        })
    }

    /// Whether the work began on this file, and nothing has written to that since the work ended.
    pub fn is_of(&self, file: &Option<PathBuf>) -> bool {
        let modified = |path: &Path| path.metadata().and_then(|found| found.modified()).ok();
        file.as_ref().is_some_and(|path| {
            self.file == Some(path.display().to_string()) && modified(path) <= modified(&self.path)
        })
    }

    pub fn model(&self) -> serde_json::Result<Model> {
        serde_json::from_str(self.model.get())
    }

    pub fn delete(self) -> io::Result<()> {
        fs::remove_file(self.path)
    }
}

//! Unsaved work on disk: the model as it was opened, and a line for each step since.
//!
//! A line is written before its step is answered, so no way of ending the process loses one. A journal
//! is locked while an editor writes to it, and the others offer it only when it is not.

use crate::assessment::Assessment;
use redundancy::Model;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(Serialize, Deserialize)]
pub(crate) struct Head<M> {
    pub name: String,
    pub model: M,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Entry {
    /// One that `amends` replaces the one before it.
    Step {
        label: String,
        edits: Vec<Value>,
        amends: bool,
    },
    /// The path of the file that the work is on. Old journals have `None` and `Saved` for `SavedAs`.
    File(Option<String>),
    /// The browser has written the model to a file of this name.
    SavedAs(String),
    /// The browser was given the model under this name, and may have stored it.
    Downloaded(String),
    Assessment(Assessment),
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
    pub(crate) fn new(folder: &Path) -> Self {
        let create = || {
            let mut builder = fs::DirBuilder::new();
            #[cfg(unix)]
            std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
            builder.recursive(true).create(folder)?;
            let path = folder.join(crate::random_name()?).with_extension("jsonl");
            let file = File::create_new(&path)?;
            // Where the file system has no locks, the work is still kept, and offered with a caution.
            let _ = file.lock();
            Ok((file, path))
        };
        Self { file: create(), is_unsaved: false }
    }

    /// Why work is not being kept, if it is not.
    pub(crate) fn fault(&self) -> Option<String> {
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

    pub(crate) fn begin(&mut self, name: &str, model: &Model) {
        self.write(&Head { name: name.into(), model });
    }

    /// `is_unsaved` is the state after the entry.
    pub(crate) fn append(&mut self, entry: Entry, is_unsaved: bool) {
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

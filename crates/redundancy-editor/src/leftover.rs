//! Work that some editor has left unsaved, as read from its journal.

use crate::document::Document;
use crate::history::{History, Home, Recorded};
use crate::journal::Head;
use crate::refusal::Refusal;
use crate::remedies;
use redundancy::{Model, Source};
use serde::Serialize;
use serde_json::value::RawValue;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Leftover {
    pub id: String,
    pub name: String,
    /// The path of its file, where that is known.
    file: Option<String>,
    /// Whether it is work on the model that is open.
    is_own: bool,
    /// Seconds since 1970.
    time: u64,
    /// Why its journal must stay after a recovery, or cannot be recovered.
    pub caution: Option<String>,
    /// The name in its journal's head.
    #[serde(skip)]
    first_name: String,
    #[serde(skip)]
    model: Option<Box<RawValue>>,
    #[serde(skip)]
    pub history: History,
    #[serde(skip)]
    path: PathBuf,
}

impl Leftover {
    /// The newest first. Journals without unsaved work are deleted on the way.
    fn all(folder: &Path) -> Vec<Self> {
        let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let journals =
            paths.filter(|path| path.extension().is_some_and(|ending| ending == "jsonl"));
        let mut found: Vec<_> = journals.filter_map(Self::offered).collect();
        found.sort_by_key(|leftover| std::cmp::Reverse(leftover.time));
        found
    }

    /// All of them, each marked if it is work on this document.
    pub(crate) fn all_beside(folder: &Path, document: Option<&Document>) -> Vec<Self> {
        let mut all = Self::all(folder);
        for leftover in &mut all {
            leftover.is_own = document.is_some_and(|document| {
                leftover.is_on_file_of(document) || leftover.is_saved_in(document)
            });
        }
        all
    }

    /// The id is only compared, and never part of a path.
    pub(crate) fn find(folder: &Path, id: &str) -> Result<Self, Refusal> {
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
            file: None,
            is_own: false,
            caution: None,
            first_name: String::new(),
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
        self.model = Some(model);
        self.history = History::of(bytes[end_of_head + 1..].split(|&byte| byte == b'\n'));
        self.name = self.history.name().unwrap_or(&name).clone();
        self.first_name = name;
        if let Home::Path(path) = &self.history.home {
            self.file = Some(path.clone());
        }
        if self.history.is_damaged {
            self.caution = Some("It is damaged, and only its first steps can be recovered.".into());
            return Ok(true);
        }
        if !self.history.is_unsaved && self.caution.is_none() {
            let _ = fs::remove_file(&self.path);
        }
        Ok(self.history.is_unsaved)
    }

    fn has_path_of(&self, document: &Document) -> bool {
        self.file.is_some() && self.file == document.path
    }

    /// Whether the work is on the document's file, whatever that holds now. The names differ where
    /// options have read the file as something else.
    pub(crate) fn is_on_file_of(&self, document: &Document) -> bool {
        self.has_path_of(document) && self.name == document.name
    }

    /// Whether the document was opened with just what this work last saw in that file. A browser
    /// tells no path, so its files are known by their names and their content.
    pub(crate) fn is_saved_in(&self, document: &Document) -> bool {
        let History { home, saved_steps, downloads, .. } = &self.history;
        let may_be_home = match home {
            Home::Path(_) => self.has_path_of(document),
            Home::SavedAs(None) => true,
            Home::SavedAs(Some(name)) => *name == document.name,
            Home::Start => self.first_name == document.name,
        };
        // A browser adds a number to a name that is taken.
        let may_be_download =
            |name: &str| document.name.starts_with(name.strip_suffix(".json").unwrap_or(name));
        let downloads = downloads.iter().filter(|(name, _)| may_be_download(name));
        let mut states =
            may_be_home.then_some(saved_steps).into_iter().chain(downloads.map(|(_, steps)| steps));
        states.any(|steps| self.model_after(steps).is_ok_and(|model| document.was_read_as(&model)))
    }

    /// As reading it from a file would give it.
    fn model_after(&self, steps: &[Recorded]) -> Result<Model, Refusal> {
        let mut edits = Vec::new();
        for step in steps {
            edits.extend(remedies::parse_edits(&step.edits)?);
        }
        Ok(Source::of_model(self.model()?.after(&edits)?)?.model()?)
    }

    /// The model before the first step.
    pub(crate) fn model(&self) -> Result<Model, Refusal> {
        let model = self.model.as_ref().ok_or("that work cannot be read")?;
        Ok(serde_json::from_str(model.get())?)
    }

    pub(crate) fn delete(self) -> io::Result<()> {
        fs::remove_file(self.path)
    }
}

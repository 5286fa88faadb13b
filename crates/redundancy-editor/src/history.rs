//! What the lines of a journal come to: the steps in force, and the files that have held the work.

use crate::assessment::Assessment;
use crate::journal::Entry;
use serde_json::Value;

/// One step of the history, with its edits as JSON.
#[derive(Clone)]
pub(crate) struct Recorded {
    pub label: String,
    pub edits: Vec<Value>,
}

/// What the work was last read from or saved to.
#[derive(Default)]
pub(crate) enum Home {
    /// An example, a blank page or a dropped file, with the name in the journal's head.
    #[default]
    Start,
    Path(String),
    /// A file that the browser has written, which tells its name alone. Old journals lack that too.
    SavedAs(Option<String>),
}

#[derive(Default)]
pub(crate) struct History {
    /// All that could be read.
    pub entries: Vec<Entry>,
    pub home: Home,
    /// The steps that are in force.
    pub steps: Vec<Recorded>,
    /// Those that were in force when the work was last saved.
    pub saved_steps: Vec<Recorded>,
    /// Each name that the model was downloaded under, with the steps of that time. The newest is last.
    pub downloads: Vec<(String, Vec<Recorded>)>,
    pub assessment: Assessment,
    pub is_unsaved: bool,
    /// Whether a line before the last cannot be read.
    pub is_damaged: bool,
}

impl History {
    pub(crate) fn of<'a>(mut lines: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut history = Self::default();
        let mut undone = Vec::new();
        while let Some(line) = lines.next() {
            let Ok((entry, is_unsaved)) = serde_json::from_slice::<(Entry, bool)>(line) else {
                // A crash may have cut the last line off.
                history.is_damaged = lines.any(|line| !line.is_empty());
                break;
            };
            match entry.clone() {
                Entry::Step { label, edits, amends } => {
                    if amends {
                        history.steps.pop();
                    }
                    history.steps.push(Recorded { label, edits });
                }
                Entry::File(path) => history.home = path.map_or(Home::SavedAs(None), Home::Path),
                Entry::SavedAs(name) => {
                    history.home = Home::SavedAs(Some(name));
                    history.saved_steps.clone_from(&history.steps);
                }
                Entry::Downloaded(name) => {
                    history.downloads.retain(|(earlier, _)| *earlier != name);
                    history.downloads.push((name, history.steps.clone()));
                }
                Entry::Assessment(assessment) => history.assessment = assessment,
                Entry::Undo => undone.extend(history.steps.pop()),
                Entry::Redo => history.steps.extend(undone.pop()),
                Entry::Saved => history.saved_steps.clone_from(&history.steps),
                Entry::Recovered => {}
            }
            history.entries.push(entry);
            history.is_unsaved = is_unsaved;
        }
        history
    }

    /// The name that the user has given the work since its journal began.
    pub(crate) fn name(&self) -> Option<&String> {
        match &self.home {
            Home::SavedAs(Some(name)) => Some(name),
            Home::Path(_) => None,
            Home::Start | Home::SavedAs(None) => self.downloads.last().map(|(name, _)| name),
        }
    }
}

//! The structure that is being edited, with its history.

use crate::assessment::Assessment;
use crate::history::History;
use crate::journal::{Entry, Journal};
use crate::original::Original;
use crate::refusal::Refusal;
use crate::remedies;
use redundancy::LossOptions;
use redundancy::model::Delta;
use redundancy::{Analysis, Edit, Model, Project, Result, Settings, Source};
use std::path::PathBuf;

/// A model to start from.
#[derive(Debug)]
pub struct Opened {
    /// For the page's title and the names of downloads.
    pub name: String,
    /// The model.
    pub source: Source,
    /// The file that it was read from, by its canonical path.
    pub file: Option<PathBuf>,
    /// Whether saving overwrites that file. It may not for another program's file, nor for one
    /// that options have read as something else.
    pub may_overwrite: bool,
    /// Whether edits may make mechanisms. They may in any case where the model has one.
    pub allows_mechanisms: bool,
}

/// What the user is told of one step in the history of the analysis.
pub(crate) struct Step {
    pub label: String,
    pub edits: Vec<Edit>,
    /// The drag that made it, whose later moves replace it.
    gesture: Option<u64>,
    serial: u64,
}

/// What a design has set out from.
struct Basis {
    /// The serial of the last step at that time, and those of the steps that have since accepted its proposals.
    serial: u64,
    accepted: Vec<u64>,
    /// The losses that it is for, if it looks at any.
    losses: Option<LossOptions>,
}

pub(crate) struct Document {
    pub name: String,
    /// Of the file that it was read from, as its journal has it.
    pub path: Option<String>,
    pub project: Project,
    pub allows_mechanisms: bool,
    pub done: Vec<Step>,
    pub undone: Vec<Step>,
    pub original: Option<Original>,
    is_saved_elsewhere: bool,
    /// The serial of the last step when the file was saved.
    saved_serial: u64,
    newest_serial: u64,
    pub journal: Journal,
    pub assessment: Assessment,
    basis: Option<Basis>,
}

/// Deltas that have been applied, and those that take them back.
#[derive(Default)]
pub(crate) struct Applied {
    pub forward: Vec<Delta>,
    back: Vec<Delta>,
}

impl Document {
    /// The analysis always allows mechanisms, so that it can show the one for which an edit is refused.
    pub(crate) fn new(
        opened: Opened,
        mut settings: Settings,
        mut journal: Journal,
    ) -> Result<Self> {
        let Opened { name, source, file, may_overwrite, allows_mechanisms } = opened;
        source.require_model()?;
        settings.options = settings.options.allow_mechanisms(true);
        let project = source.named(&name).analyse(&settings)?;
        let engine = project.engine();
        let allows_mechanisms = allows_mechanisms || engine.mechanisms() > 0 || engine.modes() == 0;
        let model = project.model()?;
        journal.begin(&name, &model);
        let path = file.as_ref().map(|file| file.display().to_string());
        if path.is_some() {
            journal.append(Entry::File(path.clone()), false);
        }
        Ok(Self {
            name,
            path,
            project,
            allows_mechanisms,
            done: Vec::new(),
            undone: Vec::new(),
            original: file.filter(|_| may_overwrite).map(|file| Original::new(file, model)),
            is_saved_elsewhere: false,
            saved_serial: 0,
            newest_serial: 0,
            journal,
            assessment: Assessment::default(),
            basis: None,
        })
    }

    pub(crate) fn analysis(&self) -> &Analysis {
        self.project.analysis().expect("a document is made only of a model")
    }

    fn analysis_mut(&mut self) -> &mut Analysis {
        self.project.analysis_mut().expect("a document is a model")
    }

    fn serial(&self) -> u64 {
        self.done.last().map_or(0, |step| step.serial)
    }

    pub(crate) fn is_unsaved(&self) -> bool {
        self.serial() != self.saved_serial
    }

    pub(crate) fn assess(&mut self, assessment: Assessment) {
        self.journal.append(Entry::Assessment(assessment.clone()), self.is_unsaved());
        self.assessment = assessment;
    }

    pub(crate) fn begin_design(&mut self, losses: Option<LossOptions>) {
        self.basis = Some(Basis { serial: self.serial(), accepted: Vec::new(), losses });
    }

    /// The last step has accepted what the design proposes.
    pub(crate) fn note_acceptance(&mut self) {
        let serial = self.serial();
        self.basis.iter_mut().for_each(|basis| basis.accepted.push(serial));
    }

    /// Whether nothing but its own proposals has changed since the design began.
    pub(crate) fn is_design_current(&self) -> bool {
        self.basis.as_ref().is_some_and(|Basis { serial, accepted, losses }| {
            let mut serials = self.done.iter().rev().map(|step| step.serial);
            serials.find(|serial| !accepted.contains(serial)).unwrap_or(0) == *serial
                && losses.as_ref().is_none_or(|losses| *losses == self.assessment.options())
        })
    }

    /// Whether the last step belongs to this drag.
    pub(crate) fn is_dragging(&self, gesture: Option<u64>) -> bool {
        gesture.is_some() && self.done.last().is_some_and(|step| step.gesture == gesture)
    }

    /// Whether this is the model in its file. Without a file of ours, it is the model as it is now.
    pub(crate) fn was_read_as(&self, model: &Model) -> bool {
        match &self.original {
            Some(original) => original.content() == model,
            None => self.project.model().is_ok_and(|present| present == *model),
        }
    }

    /// [`Self::keep`] or [`Self::take_back`] must follow.
    pub(crate) fn try_edits(&mut self, edits: &[Edit]) -> Result<Applied> {
        let mut applied = Applied::default();
        for edit in edits {
            let analysis = self.analysis_mut();
            match analysis
                .resolve(edit)
                .and_then(|delta| Ok((analysis.commit(delta.clone())?, delta)))
            {
                Ok((back, forward)) => {
                    applied.back.insert(0, back);
                    applied.forward.push(forward);
                }
                Err(error) => return self.take_back(applied).and(Err(error.into())),
            }
        }
        Ok(applied)
    }

    pub(crate) fn take_back(&mut self, applied: Applied) -> Result<()> {
        for delta in applied.back {
            self.analysis_mut().commit(delta)?;
        }
        Ok(())
    }

    pub(crate) fn keep(
        &mut self,
        applied: Applied,
        label: String,
        edits: Vec<Edit>,
        gesture: Option<u64>,
    ) {
        let entry = Entry::Step {
            label: label.clone(),
            edits: edits.iter().map(|edit| serde_json::json!(edit)).collect(),
            amends: self.is_dragging(gesture),
        };
        self.push_step(applied, label, edits, gesture);
        self.journal.append(entry, true);
    }

    fn push_step(
        &mut self,
        applied: Applied,
        label: String,
        edits: Vec<Edit>,
        gesture: Option<u64>,
    ) {
        // A drag is one step, which its first reversal takes back.
        if self.is_dragging(gesture) {
            self.done.pop();
        } else {
            self.analysis_mut().record_step(applied.back);
        }
        self.newest_serial += 1;
        self.done.push(Step { label, edits, gesture, serial: self.newest_serial });
        self.undone.clear();
    }

    /// Returns what has changed.
    pub(crate) fn undo(&mut self) -> Result<Vec<Delta>, Refusal> {
        self.done.last().ok_or("there is nothing to undo")?;
        let deltas = self.analysis().next_undo();
        self.analysis_mut().undo()?;
        self.undone.extend(self.done.pop().map(|step| Step { gesture: None, ..step }));
        self.journal.append(Entry::Undo, self.is_unsaved());
        Ok(deltas)
    }

    /// Returns what has changed.
    pub(crate) fn redo(&mut self) -> Result<Vec<Delta>, Refusal> {
        self.undone.last().ok_or("there is nothing to redo")?;
        let deltas = self.analysis().next_redo();
        self.analysis_mut().redo()?;
        self.done.extend(self.undone.pop());
        self.journal.append(Entry::Redo, self.is_unsaved());
        Ok(deltas)
    }

    /// Overwrites the file that was opened.
    pub(crate) fn save(&mut self) -> Result<(), Refusal> {
        let model = self.project.model()?;
        let original = self
            .original
            .as_mut()
            .ok_or("this model has no file of ours to overwrite: download it")?;
        original.overwrite(model)?;
        self.saved_serial = self.serial();
        self.journal.append(Entry::Saved, false);
        Ok(())
    }

    /// The page has written the model to another file, so the one that was opened is no longer its own.
    pub(crate) fn saved_as(&mut self, name: String) {
        self.project.rename(&name);
        self.name.clone_from(&name);
        self.path = None;
        self.original = None;
        self.is_saved_elsewhere = true;
        self.saved_serial = self.serial();
        self.journal.append(Entry::SavedAs(name), false);
    }

    /// The page has offered the model as a download. Nobody knows whether it was stored.
    pub(crate) fn downloaded(&mut self, name: String) {
        self.journal.append(Entry::Downloaded(name), self.is_unsaved());
    }

    /// Whether a model file of its name has held it.
    pub(crate) fn has_its_file(&self) -> bool {
        self.original.is_some() || self.is_saved_elsewhere
    }

    /// Makes the steps of an earlier journal, and takes over its lines, so that a later recovery
    /// knows the work's files too. The work differs from its file even where no step is left.
    pub(crate) fn recover(&mut self, history: &History) -> Result<(), Refusal> {
        for step in &history.steps {
            let edits = remedies::parse_edits(&step.edits)?;
            let applied = self.try_edits(&edits)?;
            self.push_step(applied, step.label.clone(), edits, None);
        }
        self.allows_mechanisms |= self.project.engine().mechanisms() > 0;
        self.saved_serial = u64::MAX;
        self.assessment.clone_from(&history.assessment);
        for entry in &history.entries {
            self.journal.append(entry.clone(), true);
        }
        self.journal.append(Entry::Recovered, true);
        Ok(())
    }

    /// Makes the file of another document its own.
    pub(crate) fn take_file_of(&mut self, other: &Self) {
        self.path.clone_from(&other.path);
        self.original.clone_from(&other.original);
        self.journal.append(Entry::File(self.path.clone()), self.is_unsaved());
    }
}

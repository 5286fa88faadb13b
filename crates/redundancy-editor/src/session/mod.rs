//! What all tabs share, and the answer to each of their requests.
//!
//! Queries read side by side. A change interrupts them, since their answers would be stale.

mod changing;
mod opening;

use crate::assessment::Assessment;
use crate::designing::{Designer, Task};
use crate::document::Document;
use crate::downloads::Download;
use crate::leftover::Leftover;
use crate::notifier::Notifier;
use crate::refusal::Refusal;
use crate::remedies::PageEdit;
use crate::reply::{Reply, Status};
use crate::views::Lost;
use crate::views::{self, Damage, View};
use redundancy::assess::Assess;
use redundancy::{Choice, Id, Quantity, Settings};
use serde::Deserialize;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, PoisonError, RwLock};

/// The engine is chosen for a sitting of about this many edits.
const EDITS: usize = 200;

#[derive(Debug, Deserialize)]
#[serde(tag = "do", rename_all = "snake_case")]
pub(crate) enum Request {
    /// The whole model.
    State,
    Details {
        view: View,
    },
    Member {
        id: Id,
        mode: usize,
    },
    Backup {
        id: Id,
    },
    /// The structure under load, after a loss.
    Without {
        #[serde(flatten)]
        lost: Lost,
        view: Assessment,
    },
    /// A diagram or the buckling shape, perhaps without some members.
    Figure {
        quantity: String,
        #[serde(flatten)]
        lost: Lost,
        view: Assessment,
    },
    Assess {
        assessment: Assessment,
    },
    Change(Proposal),
    Undo {
        revision: u64,
        view: View,
    },
    Redo {
        revision: u64,
        view: View,
    },
    AllowMechanisms {
        allow: bool,
    },
    Example {
        name: String,
    },
    Blank {
        dimension: u8,
    },
    Leftovers,
    Recover {
        id: String,
    },
    Discard {
        id: String,
    },
    Save,
    /// The page has written the model of this revision to a file of the user's choice.
    SavedAs {
        name: String,
        revision: u64,
    },
    Download(Download),
    /// The page has offered the model of this revision as a download.
    Downloaded {
        name: String,
        revision: u64,
    },
    Design(Task),
    DesignState,
    StopDesign,
    ForgetDesign,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Proposal {
    change: PageEdit,
    #[serde(default)]
    label: String,
    /// The state that the page has in mind.
    revision: u64,
    /// Names a drag, whose moves become one step.
    gesture: Option<u64>,
    #[serde(default)]
    preview: bool,
    /// Whether it is what a design has proposed.
    #[serde(default)]
    accepts: bool,
    #[serde(default)]
    view: View,
}

#[derive(Default)]
struct Traffic {
    changes_waiting: AtomicUsize,
    is_changing: AtomicBool,
    /// The number of the newest preview or move of a drag.
    newest: AtomicU64,
}

#[derive(Default)]
struct State {
    document: Option<Document>,
    /// Counts the changes of the model, and of which model it is.
    revision: u64,
    /// The revision at which the model was opened.
    opened_at: u64,
}

pub(crate) struct Session {
    state: RwLock<State>,
    traffic: Arc<Traffic>,
    designer: Designer,
    choice: Choice,
    /// Where the journals are.
    folder: PathBuf,
    pub notifier: Notifier,
}

impl State {
    fn document(&self) -> Result<&Document, Refusal> {
        Ok(self.document.as_ref().ok_or("no model is open")?)
    }

    fn document_mut(&mut self) -> Result<&mut Document, Refusal> {
        Ok(self.document.as_mut().ok_or("no model is open")?)
    }

    /// A reply with all that the page shows outside the picture.
    fn status(&self) -> Reply {
        let status = self.document.as_ref().map(|document| {
            let [undo, redo] = [&document.done, &document.undone]
                .map(|steps| steps.last().map(|step| step.label.clone()));
            Status {
                name: document.name.clone(),
                opened_at: self.opened_at,
                unsaved: document.is_unsaved(),
                has_file: document.original.is_some(),
                allows_mechanisms: document.allows_mechanisms,
                undo,
                redo,
                fault: document.journal.fault(),
                assessment: document.assessment.clone(),
                is_design_current: document.is_design_current(),
            }
        });
        Reply { status: Some(status), revision: Some(self.revision), ..Reply::default() }
    }

    fn whole(&self) -> Reply {
        let mut reply = self.status();
        if let Some(document) = &self.document {
            views::add_model(&mut reply, document.analysis());
        }
        reply
    }
}

fn figure(
    document: &Document,
    name: &str,
    lost: &Lost,
    view: &Assessment,
) -> Result<Reply, Refusal> {
    let quantity = Quantity::named(name)
        .filter(|one| views::FIGURES.contains(one))
        .ok_or("there is no such figure")?;
    let case = view.case.as_ref().ok_or("a figure needs a load case")?;
    let analysis = document.analysis();
    if lost.is_nothing() {
        return Ok(views::figure(analysis, quantity, case, None)?);
    }
    let damage = Damage::of(analysis, lost, view.options())?;
    Ok(views::figure(analysis, quantity, case, Some((&damage.losses, damage.loss())))?)
}

impl Session {
    pub(crate) fn new(choice: Choice, folder: PathBuf) -> Self {
        let (state, traffic, designer, notifier) = Default::default();
        Self { state, traffic, designer, choice, folder, notifier }
    }

    /// A query gives way when a change is waiting.
    fn settings(&self) -> Settings {
        let traffic = self.traffic.clone();
        let notifier = self.notifier.clone();
        let mut settings = Settings::default();
        settings.choice = self.choice;
        settings.choice.edits = EDITS;
        settings.options = settings
            .options
            .progress(move |phase, share| notifier.show(phase, share))
            .cancel_when(move || {
                traffic.changes_waiting.load(SeqCst) > 0 && !traffic.is_changing.load(SeqCst)
            });
        settings
    }

    fn read(
        &self,
        query: impl FnOnce(&Document) -> Result<Reply, Refusal>,
    ) -> Result<Reply, Refusal> {
        let state = self.state.read().unwrap_or_else(PoisonError::into_inner);
        let mut reply = query(state.document()?)?;
        reply.revision = Some(state.revision);
        Ok(reply)
    }

    fn write<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        self.traffic.changes_waiting.fetch_add(1, SeqCst);
        let mut state = self.state.write().unwrap_or_else(PoisonError::into_inner);
        self.traffic.is_changing.store(true, SeqCst);
        self.traffic.changes_waiting.fetch_sub(1, SeqCst);
        let outcome = change(&mut state);
        self.traffic.is_changing.store(false, SeqCst);
        self.notifier.set_revision(state.revision);
        outcome
    }

    /// A change that leaves the model as it is.
    fn adjust(
        &self,
        change: impl FnOnce(&mut Document) -> Result<(), Refusal>,
    ) -> Result<Reply, Refusal> {
        let reply = self.write(|state| change(state.document_mut()?).map(|()| state.status()));
        self.notifier.notify();
        reply
    }

    /// Notes a file to which the page has given the model of `revision`.
    fn note_file(
        &self,
        note: fn(&mut Document, String),
        name: &str,
        revision: u64,
    ) -> Result<Reply, Refusal> {
        let reply = self.write(|state| {
            state.require_revision(revision)?;
            note(state.document_mut()?, name.chars().take(200).collect());
            Ok(state.status())
        });
        self.notifier.notify();
        reply
    }

    fn design_state(&self) -> Reply {
        let mut reply = self.state.read().unwrap_or_else(PoisonError::into_inner).status();
        reply.design = Some(self.designer.state());
        reply
    }

    pub(crate) fn answer(&self, request: Request) -> Result<Reply, Refusal> {
        match request {
            Request::State => Ok(self.state.read().unwrap_or_else(PoisonError::into_inner).whole()),
            Request::Details { view } => self.read(|document| {
                let mut reply = Reply::default();
                views::add_details(&mut reply, &document.project, &view.assessment, view.losses)?;
                Ok(reply)
            }),
            Request::Member { id, mode } => {
                self.read(|document| Ok(views::column_of(document.analysis(), &id, mode)?))
            }
            Request::Backup { id } => self.read(|document| {
                let analysis = document.analysis();
                Ok(views::backup(analysis, analysis.backup(id).map_err(redundancy::Error::from)?))
            }),
            Request::Without { lost, view } => self.read(|document| {
                let mut reply = Reply::default();
                views::add_without(&mut reply, document.analysis(), &lost, &view)?;
                Ok(reply)
            }),
            Request::Figure { quantity, lost, view } => {
                self.read(|document| figure(document, &quantity, &lost, &view))
            }
            Request::Assess { assessment } => self.adjust(|document| {
                document.assess(assessment);
                Ok(())
            }),
            Request::Change(proposal) => self.propose(proposal),
            Request::Undo { revision, view } => {
                self.step_through_history(Document::undo, revision, &view)
            }
            Request::Redo { revision, view } => {
                self.step_through_history(Document::redo, revision, &view)
            }
            Request::AllowMechanisms { allow } => self.adjust(|document| {
                document.allows_mechanisms = allow;
                Ok(())
            }),
            Request::Example { name } => self.open_example(&name),
            Request::Blank { dimension } => self.open_blank(dimension),
            Request::Leftovers => Ok(self.leftovers()),
            Request::Recover { id } => self.recover(&id),
            Request::Discard { id } => {
                Leftover::find(&self.folder, &id)?.delete()?;
                Ok(self.leftovers())
            }
            Request::Save => self.adjust(Document::save),
            Request::SavedAs { name, revision } => {
                self.note_file(Document::saved_as, &name, revision)
            }
            Request::Downloaded { name, revision } => {
                self.note_file(Document::downloaded, &name, revision)
            }
            Request::Download(download) => self.read(|document| {
                Ok(Reply { text: Some(download.text(document)?), ..Reply::default() })
            }),
            Request::Design(task) => self.adjust(|document| {
                let losses = task.losses();
                self.designer.start(
                    task,
                    document.analysis(),
                    self.choice,
                    self.notifier.clone(),
                )?;
                document.begin_design(losses);
                Ok(())
            }),
            Request::DesignState => Ok(self.design_state()),
            Request::StopDesign => {
                self.designer.stop();
                Ok(Reply::default())
            }
            Request::ForgetDesign => {
                self.designer.abandon();
                self.notifier.notify();
                Ok(Reply::default())
            }
        }
    }
}

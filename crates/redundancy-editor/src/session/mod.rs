//! What all tabs share, and the answer to each of their requests.
//!
//! Queries read side by side. A change interrupts them, since their answers would be stale.

mod changing;
mod opening;
mod pulse;

pub(crate) use pulse::Pulse;

use crate::Refusal;
use crate::designing::{Designer, Task};
use crate::document::Document;
use crate::downloads::Download;
use crate::frame::Frame;
use crate::leftover::Leftover;
use crate::remedies::Change;
use crate::views::{self, View};
use redundancy_auto::Choice;
use redundancy_model::{Id, Options};
use serde::Deserialize;
use serde_json::json;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, PoisonError, RwLock};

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
        case: Option<Id>,
    },
    Change(Proposal),
    Travel {
        back: bool,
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
    Download(Download),
    Design(Task),
    DesignState,
    StopDesign,
    ForgetDesign,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Proposal {
    change: Change,
    #[serde(default)]
    label: String,
    /// The state that the page has in mind.
    revision: u64,
    /// Names a drag, whose moves become one step.
    gesture: Option<u64>,
    #[serde(default)]
    preview: bool,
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
    pub pulse: Pulse,
}

impl State {
    fn document(&self) -> Result<&Document, Refusal> {
        Ok(self.document.as_ref().ok_or("no model is open")?)
    }

    fn document_mut(&mut self) -> Result<&mut Document, Refusal> {
        Ok(self.document.as_mut().ok_or("no model is open")?)
    }

    /// A frame with all that the page shows outside the picture.
    fn status(&self) -> Frame {
        let status = self.document.as_ref().map(|document| {
            let [undo, redo] = [&document.done, &document.undone]
                .map(|steps| steps.last().map(|step| &step.label));
            json!({
                "name": document.name,
                "openedAt": self.opened_at,
                "unsaved": document.is_unsaved(),
                "hasFile": document.original.is_some(),
                "allowsMechanisms": document.allows_mechanisms,
                "undo": undo,
                "redo": redo,
                "fault": document.journal.fault(),
            })
        });
        let mut frame = Frame::with("status", status);
        frame.set("revision", self.revision);
        frame
    }

    fn whole(&self) -> Frame {
        let mut frame = self.status();
        if let Some(document) = &self.document {
            crate::standalone::add_model(&mut frame, &document.analysis);
        }
        frame
    }
}

impl Session {
    pub fn new(choice: Choice, folder: PathBuf) -> Self {
        let (state, traffic, designer, pulse) = Default::default();
        Self { state, traffic, designer, choice, folder, pulse }
    }

    fn options(&self) -> Options {
        let (traffic, pulse) = (self.traffic.clone(), self.pulse.clone());
        let options = Options::default().policy(redundancy_model::Policy::Deferred);
        let options = options.progress(move |phase, share| pulse.show(phase, share));
        options.cancel_when(move || {
            traffic.changes_waiting.load(SeqCst) > 0 && !traffic.is_changing.load(SeqCst)
        })
    }

    fn read(
        &self,
        query: impl FnOnce(&Document) -> Result<Frame, Refusal>,
    ) -> Result<Frame, Refusal> {
        let state = self.state.read().unwrap_or_else(PoisonError::into_inner);
        let mut frame = query(state.document()?)?;
        frame.set("revision", state.revision);
        Ok(frame)
    }

    fn write<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        self.traffic.changes_waiting.fetch_add(1, SeqCst);
        let mut state = self.state.write().unwrap_or_else(PoisonError::into_inner);
        self.traffic.is_changing.store(true, SeqCst);
        self.traffic.changes_waiting.fetch_sub(1, SeqCst);
        let outcome = change(&mut state);
        self.traffic.is_changing.store(false, SeqCst);
        self.pulse.set_revision(state.revision);
        outcome
    }

    /// A change that leaves the model as it is.
    fn adjust(
        &self,
        change: impl FnOnce(&mut Document) -> Result<(), Refusal>,
    ) -> Result<Frame, Refusal> {
        let frame = self.write(|state| change(state.document_mut()?).map(|()| state.status()));
        self.pulse.beat();
        frame
    }

    fn design_state(&self) -> Frame {
        let mut frame = self.state.read().unwrap_or_else(PoisonError::into_inner).status();
        frame.set("design", self.designer.state());
        frame
    }

    pub fn answer(&self, request: Request) -> Result<Frame, Refusal> {
        match request {
            Request::State => Ok(self.state.read().unwrap_or_else(PoisonError::into_inner).whole()),
            Request::Details { view } => self.read(|document| {
                let mut frame = Frame::default();
                views::add_details(&mut frame, &document.analysis, &view, &document.warnings)?;
                Ok(frame)
            }),
            Request::Member { id, mode, case } => self.read(|document| {
                Ok(views::member(&document.analysis, &id, mode, case.as_ref(), 1.0)?)
            }),
            Request::Change(proposal) => self.propose(proposal),
            Request::Travel { back, revision, view } => self.travel(back, revision, &view),
            Request::AllowMechanisms { allow } => self.adjust(|document| {
                document.allows_mechanisms = allow;
                Ok(())
            }),
            Request::Example { name } => self.open_example(&name),
            Request::Blank { dimension } => self.open_blank(dimension),
            Request::Leftovers => Ok(Frame::with("leftovers", Leftover::all(&self.folder))),
            Request::Recover { id } => self.recover(&id),
            Request::Discard { id } => {
                Leftover::find(&self.folder, &id)?.delete()?;
                self.answer(Request::Leftovers)
            }
            Request::Save => self.adjust(Document::save),
            Request::Download(download) => {
                self.read(|document| Ok(Frame::with("text", download.text(document)?)))
            }
            Request::Design(task) => self.read(|Document { analysis, .. }| {
                self.designer.start(
                    task,
                    analysis.model(),
                    analysis.engine().solver().clone(),
                    self.pulse.clone(),
                )?;
                self.pulse.beat();
                Ok(Frame::default())
            }),
            Request::DesignState => Ok(self.design_state()),
            Request::StopDesign => {
                self.designer.stop();
                Ok(Frame::default())
            }
            Request::ForgetDesign => {
                self.designer.abandon();
                self.pulse.beat();
                Ok(Frame::default())
            }
        }
    }
}

//! A design that runs beside the editing, on a copy of the model.

use crate::assessment::Assessment;
use crate::notifier::Notifier;
use crate::refusal::Refusal;
use redundancy::LossOptions;
use redundancy::{
    Analysis, BraceRequest, Choice, DesignRequest, Groups, Id, Options, Settings, ShapeRequest,
    SizeRequest, Source, StrengthenRequest,
};
use serde::Deserialize;
use serde_json::{Value, json};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// The form of the design panel. Each list is the text of a CSV file.
#[derive(Debug, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", rename_all_fields = "camelCase")]
pub(crate) enum Task {
    Brace {
        max_length: Option<f64>,
        section: Option<Id>,
        count: Option<usize>,
        candidates: Option<String>,
        #[serde(default)]
        view: Assessment,
    },
    Strengthen {
        by_section: bool,
        groups: Option<String>,
        view: Assessment,
    },
    Size {
        target: Option<String>,
        range: [f64; 2],
        by_section: bool,
        groups: Option<String>,
    },
    Shape {
        target: Option<String>,
        reach: Option<f64>,
        keep: Vec<Id>,
    },
}

impl Task {
    /// Those that its verdict depends on.
    pub(crate) fn losses(&self) -> Option<LossOptions> {
        match self {
            Self::Brace { view, .. } | Self::Strengthen { view, .. } => Some(view.options()),
            Self::Size { .. } | Self::Shape { .. } => None,
        }
    }

    fn request(self) -> redundancy::Result<DesignRequest> {
        let read_target = |text: Option<String>| {
            text.map(|text| redundancy::files::read_target("target", Some(text.into()))).transpose()
        };
        Ok(match self {
            Self::Brace { max_length, section, count, candidates, view } => {
                let mut request = BraceRequest {
                    max_length,
                    section,
                    count,
                    losses: view.case.is_some().then(|| view.options()),
                    ..BraceRequest::default()
                };
                if let Some(text) = candidates {
                    request.candidates =
                        Some(redundancy::files::read_candidates("candidates", Some(text.into()))?);
                }
                request.into()
            }
            Self::Size { target, range, by_section, groups } => {
                let request = SizeRequest {
                    target: read_target(target)?,
                    range: Some(range),
                    groups: groups_of(by_section, groups)?,
                };
                request.into()
            }
            Self::Strengthen { by_section, groups, view } => {
                let mut request = StrengthenRequest::new(view.options());
                request.groups = groups_of(by_section, groups)?;
                request.into()
            }
            Self::Shape { target, reach, keep } => {
                let request = ShapeRequest { target: read_target(target)?, reach, keep };
                request.into()
            }
        })
    }
}

fn groups_of(by_section: bool, list: Option<String>) -> redundancy::Result<Groups> {
    match (by_section, list) {
        (true, Some(_)) => Err(redundancy::Error::input(
            "choose one size for each section or a file of groups, but not both",
        )),
        (true, None) => Ok(Groups::BySection),
        (false, Some(text)) => {
            Ok(Groups::Listed(redundancy::files::read_groups("groups", Some(text.into()))?))
        }
        (false, None) => Ok(Groups::None),
    }
}

/// One design, from its start until it is dismissed or its model is closed.
#[derive(Default)]
struct Run {
    should_stop: AtomicBool,
    /// Its verdict and edits, or its failure, once it has ended.
    outcome: OnceLock<Value>,
}

/// Holds the design of the model that is open. A thread writes only to its own run, so one that
/// outlives its model reaches nobody.
#[derive(Default)]
pub(crate) struct Designer(Mutex<Option<Arc<Run>>>);

impl Designer {
    fn current(&self) -> MutexGuard<'_, Option<Arc<Run>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn state(&self) -> Value {
        let current = self.current();
        let outcome = current.as_ref().and_then(|run| run.outcome.get());
        json!({"running": current.is_some() && outcome.is_none(), "outcome": outcome})
    }

    /// The design ends with the best that it has.
    pub(crate) fn stop(&self) {
        if let Some(run) = &*self.current() {
            run.should_stop.store(true, Relaxed);
        }
    }

    /// Stops the design, and drops whatever comes of it.
    pub(crate) fn abandon(&self) {
        if let Some(run) = self.current().take() {
            run.should_stop.store(true, Relaxed);
        }
    }

    pub(crate) fn start(
        &self,
        task: Task,
        analysis: &Analysis,
        choice: Choice,
        notifier: Notifier,
    ) -> Result<(), Refusal> {
        let model = analysis.model();
        let before = analysis.whole();
        self.start_thread(notifier, move |options| {
            let mut settings = Settings::default();
            settings.choice = choice;
            settings.options = options;
            let found = Source::of_model(model)?.analyse(&settings)?.design(task.request()?)?;
            Ok(json!({
                "verdict": found.verdict()?,
                "braces": found.summary.braces,
                "edits": found.edits,
                "resized": found.summary.resized,
                "met": found.summary.met,
                // By this the page says what each proposal replaces.
                "before": before,
            }))
        })
    }

    fn start_thread(
        &self,
        notifier: Notifier,
        search: impl FnOnce(Options) -> Result<Value, Refusal> + Send + 'static,
    ) -> Result<(), Refusal> {
        let mut current = self.current();
        if current.as_ref().is_some_and(|run| run.outcome.get().is_none()) {
            return Err("a design is running already".into());
        }
        let run = Arc::new(Run::default());
        let asked = run.clone();
        let shown = notifier.clone();
        let options = Options::default()
            .allow_mechanisms(true)
            .cancel_when(move || asked.should_stop.load(Relaxed))
            .progress(move |phase, share| shown.show(phase, share));
        let own = run.clone();
        std::thread::Builder::new().spawn(move || {
            let outcome = match catch_unwind(AssertUnwindSafe(|| search(options))) {
                Ok(Ok(found)) => found,
                Ok(Err(error)) => json!({"failure": error.to_string()}),
                Err(_) => json!({"failure": "The design has failed through a fault in this program. The model is unchanged."}),
            };
            own.outcome.get_or_init(|| outcome);
            notifier.notify();
        })?;
        *current = Some(run);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::mpsc::channel;

    fn ended(designer: &Designer) -> Value {
        while designer.state()["running"] == true {
            std::thread::yield_now();
        }
        designer.state()["outcome"].clone()
    }

    #[test]
    fn a_panic_ends_its_design_and_the_next_can_start() {
        let designer = Designer::default();
        designer.start_thread(Notifier::default(), |_| panic!("on purpose")).unwrap();
        assert!(ended(&designer)["failure"].as_str().unwrap().contains("fault in this program"));
        designer.start_thread(Notifier::default(), |_| Err("next".into())).unwrap();
        assert_eq!(ended(&designer)["failure"], "next");
    }

    #[test]
    fn a_design_that_outlives_its_model_reaches_nobody() {
        let designer = Designer::default();
        let (release, released) = channel::<()>();
        let late = move |options: Options| {
            let _ = released.recv();
            Err(format!("late, {:?}", options.check_cancelled()).into())
        };
        designer.start_thread(Notifier::default(), late).unwrap();
        let run = designer.current().clone().unwrap();
        designer.abandon();
        drop(release);
        assert_eq!(run.outcome.wait()["failure"], "late, Err(Cancelled)");
        assert_eq!(designer.state(), json!({"running": false, "outcome": null}));
    }
}

//! A design that runs beside the editing, on a copy of the model.

use crate::Refusal;
use crate::session::Pulse;
use redundancy_core::Solver;
use redundancy_design::{BraceOptions, Design, ShapeOptions, SizeOptions};
use redundancy_model::{Analysis, Id, Model, Options};
use serde::Deserialize;
use serde_json::{Value, json};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

#[derive(Debug, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", rename_all_fields = "camelCase")]
pub(crate) enum Task {
    Brace {
        max_length: Option<f64>,
        section: Option<Id>,
        count: Option<usize>,
    },
    /// A `target` is the text of a CSV file.
    Size {
        target: Option<String>,
        range: [f64; 2],
        by_section: bool,
    },
    Shape {
        target: Option<String>,
        reach: Option<f64>,
    },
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

    pub fn state(&self) -> Value {
        let current = self.current();
        let outcome = current.as_ref().and_then(|run| run.outcome.get());
        json!({"running": current.is_some() && outcome.is_none(), "outcome": outcome})
    }

    /// The design ends with the best that it has.
    pub fn stop(&self) {
        if let Some(run) = &*self.current() {
            run.should_stop.store(true, Relaxed);
        }
    }

    /// Stops the design, and drops whatever comes of it.
    pub fn abandon(&self) {
        if let Some(run) = self.current().take() {
            run.should_stop.store(true, Relaxed);
        }
    }

    pub fn start(
        &self,
        task: Task,
        model: Model,
        solver: Solver,
        pulse: Pulse,
    ) -> Result<(), Refusal> {
        self.start_thread(pulse, |options| run(task, model, solver, options))
    }

    fn start_thread(
        &self,
        pulse: Pulse,
        search: impl FnOnce(Options) -> Result<Design, Refusal> + Send + 'static,
    ) -> Result<(), Refusal> {
        let mut current = self.current();
        if current.as_ref().is_some_and(|run| run.outcome.get().is_none()) {
            return Err("a design is running already".into());
        }
        let run = Arc::new(Run::default());
        let (asked, shown) = (run.clone(), pulse.clone());
        let options = Options::default()
            .allow_mechanisms(true)
            .cancel_when(move || asked.should_stop.load(Relaxed))
            .progress(move |phase, share| shown.show(phase, share));
        let own = run.clone();
        std::thread::Builder::new().spawn(move || {
            let outcome = match catch_unwind(AssertUnwindSafe(|| search(options))) {
                Ok(Ok(Design { summary, edits, .. })) => {
                    json!({"verdict": summary.verdict(), "braces": summary.braces, "edits": edits})
                }
                Ok(Err(error)) => json!({"failure": error.to_string()}),
                Err(_) => json!({"failure": "The design has failed through a fault in this program. The model is unchanged."}),
            };
            own.outcome.get_or_init(|| outcome);
            pulse.beat();
        })?;
        *current = Some(run);
        Ok(())
    }
}

fn run(task: Task, model: Model, solver: Solver, options: Options) -> Result<Design, Refusal> {
    let read = |text: Option<String>| {
        let list = text.map(|text| {
            redundancy_io::List::parse("target".as_ref(), text.into(), ["id", "redundancy"])
        });
        list.transpose()?.map(|mut list| list.numbers()).transpose()
    };
    let groups: Vec<_> =
        model.members.iter().map(|member| (member.id.clone(), member.section.clone())).collect();
    let analysis = Analysis::with_options(model, solver, options)?;
    Ok(match task {
        Task::Brace { max_length, section, count } => {
            let options =
                max_length.into_iter().fold(BraceOptions::default(), BraceOptions::max_length);
            let options = section.into_iter().fold(options, BraceOptions::section);
            redundancy_design::brace(
                &analysis,
                &count.into_iter().fold(options, BraceOptions::count),
            )?
        }
        Task::Size { target, range: [least, largest], by_section } => {
            let options = SizeOptions::default()
                .range(least, largest)
                .groups(groups.into_iter().filter(|_| by_section));
            redundancy_design::size(
                &analysis,
                &read(target)?.into_iter().fold(options, SizeOptions::target),
            )?
        }
        Task::Shape { target, reach } => {
            let options = reach.into_iter().fold(ShapeOptions::default(), ShapeOptions::reach);
            redundancy_design::shape(
                &analysis,
                &read(target)?.into_iter().fold(options, ShapeOptions::target),
            )?
        }
    })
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
        designer.start_thread(Pulse::default(), |_| panic!("on purpose")).unwrap();
        assert!(ended(&designer)["failure"].as_str().unwrap().contains("fault in this program"));
        designer.start_thread(Pulse::default(), |_| Err("next".into())).unwrap();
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
        designer.start_thread(Pulse::default(), late).unwrap();
        let run = designer.current().clone().unwrap();
        designer.abandon();
        drop(release);
        assert_eq!(run.outcome.wait()["failure"], "late, Err(Cancelled)");
        assert_eq!(designer.state(), json!({"running": false, "outcome": null}));
    }
}

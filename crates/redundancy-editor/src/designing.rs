//! A design that runs beside the editing, on a copy of the model.

use crate::Refusal;
use crate::session::Pulse;
use redundancy_core::Solver;
use redundancy_design::{BraceOptions, Design, ShapeOptions, SizeOptions};
use redundancy_model::{Analysis, Id, Model, Options};
use serde::Deserialize;
use serde_json::{Value, json};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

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

#[derive(Default)]
pub(crate) struct Designer {
    is_running: AtomicBool,
    should_stop: AtomicBool,
    /// The last design's verdict and edits, or its failure.
    outcome: Mutex<Value>,
}

impl Designer {
    pub fn state(&self) -> Value {
        json!({"running": self.is_running.load(Relaxed), "outcome": *self.outcome.lock().unwrap_or_else(PoisonError::into_inner)})
    }

    pub fn stop(&self) {
        self.should_stop.store(true, Relaxed);
    }

    pub fn forget(&self) {
        self.set_outcome(Value::Null);
    }

    fn set_outcome(&self, outcome: Value) {
        *self.outcome.lock().unwrap_or_else(PoisonError::into_inner) = outcome;
    }

    pub fn start(
        self: &Arc<Self>,
        task: Task,
        model: Model,
        solver: Solver,
        pulse: Pulse,
    ) -> Result<(), Refusal> {
        if self.is_running.swap(true, Relaxed) {
            return Err("a design is running already".into());
        }
        self.should_stop.store(false, Relaxed);
        self.forget();
        let (designer, asker, teller) = (self.clone(), self.clone(), pulse.clone());
        let options = Options::default().cancel_when(move || asker.should_stop.load(Relaxed));
        let options =
            options.allow_mechanisms(true).progress(move |phase, share| teller.show(phase, share));
        std::thread::spawn(move || {
            designer.set_outcome(match run(task, model, solver, options) {
                Ok(Design { summary, edits, .. }) => {
                    json!({"verdict": summary.verdict(), "braces": summary.braces, "edits": edits})
                }
                Err(error) => json!({"failure": error.to_string()}),
            });
            designer.is_running.store(false, Relaxed);
            pulse.beat();
        });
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

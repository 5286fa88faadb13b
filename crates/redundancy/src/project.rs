//! A structure under analysis: its results, its losses and its edits.

use crate::error::{Error, Result};
use crate::history::{History, Step};
use crate::results::Results;
use crate::settings::Settings;
use crate::source::{Source, no_members};
use redundancy_assess::Assess;
use redundancy_assess::Damaged;
use redundancy_assess::MemberLoss;
use redundancy_assess::{LossOptions, Losses, Pairs};
use redundancy_core::{Engine, Options, Outcome};
use redundancy_io::{Checked, EditFile, ReadOptions};
use redundancy_model::{Analysis, Edit, Id, Model, Report, Warning};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

/// A structure under analysis, with the file that it came from. Its results follow every edit.
///
/// It may also hold bare matrices, in which each row is a member named by its number. Those have
/// results and can lose rows, and everything else fails for them.
#[derive(Debug)]
pub struct Project {
    path: Option<PathBuf>,
    subject: Subject,
    /// Those that no analysis would find again, such as the reader's.
    known_warnings: Vec<Warning>,
}

#[derive(Debug)]
enum Subject {
    Structure(Box<Analysis>),
    Matrices { engine: Box<Engine>, ids: Vec<Id> },
}

impl Source {
    /// Computes the redundancy.
    pub fn analyse(self, settings: &Settings) -> Result<Project> {
        let subject = Subject::new(self.content, settings);
        Ok(Project {
            subject: subject.map_err(|error| error.in_file(self.path.as_deref()))?,
            path: self.path,
            known_warnings: self.reader_warnings,
        })
    }
}

impl Subject {
    fn new(content: Checked, settings: &Settings) -> Result<Self> {
        match content {
            Checked::Structure(structure) => {
                let choose = |system: &_| settings.choice.solver(system);
                let analysis =
                    Analysis::of_structure(*structure, choose, settings.options.clone())?;
                Ok(Self::Structure(Box::new(analysis)))
            }
            Checked::Matrices(system) => {
                let ids = (1..=system.modes()).map(Id::from).collect();
                let engine = settings.engine(system).map_err(Error::naming_columns)?;
                Ok(Self::Matrices { engine: Box::new(engine), ids })
            }
        }
    }

    fn apply(&mut self, edit: &Edit) -> redundancy_model::Result<Outcome> {
        let (engine, ids) = match self {
            Self::Structure(analysis) => return analysis.apply(edit),
            Self::Matrices { engine, ids } => (engine, ids),
        };
        let refuse = |why: String| redundancy_model::Error::invalid("", why);
        if edit.name() != "remove" {
            return Err(refuse("bare matrices have no nodes, so only `remove` applies".into()));
        }
        let mut row_of: HashMap<_, _> = ids.iter().cloned().zip(0..).collect();
        let mut rows = Vec::new();
        for id in edit.removed() {
            let missing = || refuse(format!("there is no row {id:?} left to remove"));
            rows.push(row_of.remove(id).ok_or_else(missing)?);
        }
        let outcome = engine.remove(&rows)?;
        ids.retain(|id| row_of.contains_key(id));
        Ok(outcome)
    }
}

impl Project {
    /// Reads a file in any format and analyses it, with the default options and settings.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Source::read(path, &ReadOptions::default())?.analyse(&Settings::default())
    }

    /// Analyses a model, with the default settings.
    pub fn new(model: Model) -> Result<Self> {
        Source::of_model(model)?.analyse(&Settings::default())
    }

    /// A project of its own for the structure as it is now. It is computed afresh with these options.
    #[doc(hidden)]
    pub fn copy_with(&self, options: Options) -> Result<Self> {
        Ok(self.successor(self.analysis()?.copy_with(options)?, Vec::new()))
    }

    /// Another analysis with the same origin.
    pub(crate) fn successor(&self, analysis: Analysis, more_warnings: Vec<Warning>) -> Self {
        Self {
            path: self.path.clone(),
            subject: Subject::Structure(Box::new(analysis)),
            known_warnings: [self.known_warnings.clone(), more_warnings].concat(),
        }
    }

    /// The name of the file without its folder, if it has come from one.
    pub fn name(&self) -> Option<String> {
        let name = self.path.as_ref()?.file_name().filter(|name| *name != "-")?;
        Some(name.to_string_lossy().into())
    }

    /// Gives it another name, for titles and messages.
    #[doc(hidden)]
    pub fn rename(&mut self, path: impl Into<PathBuf>) {
        self.path = Some(path.into());
    }

    /// The analysis of the nodes and members, for undo, previews and single values.
    pub fn analysis(&self) -> Result<&Analysis> {
        match &self.subject {
            Subject::Structure(analysis) => Ok(analysis),
            Subject::Matrices { .. } => Err(self.blame(no_members())),
        }
    }

    /// The same, for changes.
    pub fn analysis_mut(&mut self) -> Result<&mut Analysis> {
        match &mut self.subject {
            Subject::Structure(analysis) => Ok(analysis),
            Subject::Matrices { .. } => Err(no_members().in_file(self.path.as_deref())),
        }
    }

    /// The engine, for the entries of R.
    pub fn engine(&self) -> &Engine {
        match &self.subject {
            Subject::Structure(analysis) => analysis.engine(),
            Subject::Matrices { engine, .. } => engine,
        }
    }

    /// The structure as it is now.
    pub fn model(&self) -> Result<Model> {
        Ok(self.analysis()?.model())
    }

    /// Every member's redundancy, in the model's order. Unlike [`Project::results`] this takes no solve.
    pub fn redundancies(&self) -> Vec<(Id, f64)> {
        match &self.subject {
            Subject::Structure(analysis) => analysis.redundancies(),
            Subject::Matrices { engine, ids } => {
                ids.iter().cloned().zip(engine.diagonal()).collect()
            }
        }
    }

    /// The redundancy and the reserve of every member, which members are critical, and the warnings.
    pub fn results(&self) -> Result<Results> {
        self.show_progress("finding the critical members", 0.0)?;
        let report = match &self.subject {
            Subject::Structure(analysis) => analysis.report(),
            Subject::Matrices { engine, ids } => Report::of_rows(engine, ids),
        };
        let mut report = report.map_err(|error| self.blame(error))?;
        report.warnings.splice(0..0, self.known_warnings.iter().cloned());
        Ok(Results::new(report))
    }

    /// The same with the displacements, forces and stresses under a load case.
    pub fn solve(&self, case: impl Into<Id>) -> Result<Results> {
        let response = self.analysis()?.solve(case).map_err(|error| self.blame(error))?;
        Ok(self.results()?.with_response(response))
    }

    /// [`Project::solve`] if there is a case, and otherwise [`Project::results`].
    #[doc(hidden)]
    pub fn results_under(&self, case: Option<impl Into<Id>>) -> Result<Results> {
        match case {
            Some(case) => self.solve(case),
            None => self.results(),
        }
    }

    /// Takes out each member and each scenario in turn, and finds what collapses or is overloaded.
    pub fn losses(&self, options: &LossOptions) -> Result<Losses> {
        let losses = self.analysis()?.losses(options).map_err(|error| self.blame(error))?;
        Ok(self.with_known_warnings(losses))
    }

    /// Looks at the loss of every two members. Under the load cases of the `options`, it also checks
    /// what is left without each member and its backup. The options must not choose any losses.
    pub fn pairs(&self, options: &LossOptions) -> Result<Pairs> {
        let pairs = self.analysis()?.pairs(options).map_err(|error| self.blame(error))?;
        Ok(pairs.with_warnings(&self.known_warnings))
    }

    pub(crate) fn with_known_warnings(&self, losses: Losses) -> Losses {
        if self.known_warnings.is_empty() {
            losses
        } else {
            losses.with_warnings(&self.known_warnings)
        }
    }

    /// The structure without a member, or after any other loss that has this name in [`Project::losses`].
    /// The `options` give the impact and the rule for loads.
    pub fn without(&self, loss: impl Into<Id>, options: &LossOptions) -> Result<Damaged<'_>> {
        self.analysis()?.without(loss, options).map_err(|error| self.blame(error))
    }

    /// The results of the members that one of the `losses` leaves, under a load case.
    #[doc(hidden)]
    pub fn results_after(&self, losses: &Losses, loss: &MemberLoss, case: &Id) -> Result<Results> {
        let damaged = self.without(&loss.id, &losses.options)?;
        Ok(Results::new(damaged.report()?).with_response(damaged.solve(case)?))
    }

    /// The same value with nothing lost, for diagrams and the buckling shape.
    pub(crate) fn intact(&self) -> Result<Damaged<'_>> {
        self.analysis()?.intact().map_err(|error| self.blame(error))
    }

    /// Makes one edit. If that fails, the project is as it was.
    pub fn apply(&mut self, edit: &Edit) -> Result<Outcome> {
        self.subject.apply(edit).map_err(|error| Error::from(error).naming_columns())
    }

    /// Makes edits in order, and records how each went. Those before a failure stay.
    pub fn apply_all(&mut self, edits: &[Edit]) -> Result<History> {
        self.record(edits, |_, error| error.into())
    }

    /// The same for an edit file, so that an error has the place of its edit.
    pub fn apply_file(&mut self, file: &EditFile) -> Result<History> {
        self.record(file.edits(), |index, error| {
            let place = file.locate(index, &error);
            Error::from(error).located(place)
        })
    }

    fn record(
        &mut self,
        edits: &[Edit],
        explain: impl Fn(usize, redundancy_model::Error) -> Error,
    ) -> Result<History> {
        let mut history = History {
            before: self.redundancies(),
            indeterminacy: self.engine().indeterminacy(),
            steps: Vec::new(),
        };
        for (index, edit) in edits.iter().enumerate() {
            self.show_progress("editing", index as f64 / edits.len() as f64)?;
            let start = Instant::now();
            let outcome =
                self.subject.apply(edit).map_err(|error| explain(index, error).naming_columns())?;
            history.steps.push(Step {
                op: edit.name(),
                method: outcome.method,
                seconds: start.elapsed().as_secs_f64(),
                indeterminacy: self.engine().indeterminacy(),
            });
        }
        Ok(history)
    }

    fn show_progress(&self, phase: &str, share: f64) -> Result<()> {
        Ok(self.engine().options().report(phase, share)?)
    }

    /// Names the project's file in an error.
    pub(crate) fn blame(&self, error: impl Into<Error>) -> Error {
        error.into().in_file(self.path.as_deref())
    }
}

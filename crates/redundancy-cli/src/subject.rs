//! A structure or bare matrices under analysis, behind one interface.

use crate::failure::{Failure, Result, moving_columns};
use redundancy_core::{Engine, Options, Outcome, Solver, System};
use redundancy_io::{Checked, EditFile};
use redundancy_model::{Analysis, Id, Report};
use std::collections::HashMap;

pub enum Subject {
    Structure(Box<Analysis>),
    /// Each row is a member, named by its number in the file.
    Matrices(Box<Engine>, Vec<Id>),
}

impl Subject {
    pub fn new(
        content: Checked,
        choose: impl FnOnce(&System) -> redundancy_core::Result<Solver>,
        options: Options,
    ) -> redundancy_model::Result<Self> {
        Ok(match content {
            Checked::Structure(structure) => {
                Self::Structure(Box::new(Analysis::of_structure(*structure, choose, options)?))
            }
            Checked::Matrices(system) => {
                let (solver, ids) =
                    (choose(&system)?, (1..=system.modes()).map(Id::from).collect());
                Self::Matrices(Box::new(Engine::with_options(system, solver, options)?), ids)
            }
        })
    }

    pub fn engine(&self) -> &Engine {
        match self {
            Self::Structure(analysis) => analysis.engine(),
            Self::Matrices(engine, _) => engine,
        }
    }

    pub fn analysis(&self) -> Option<&Analysis> {
        if let Self::Structure(analysis) = self { Some(analysis) } else { None }
    }

    pub fn redundancies(&self) -> Vec<(Id, f64)> {
        match self {
            Self::Structure(analysis) => analysis.redundancies(),
            Self::Matrices(engine, ids) => ids.iter().cloned().zip(engine.diagonal()).collect(),
        }
    }

    pub fn report(&self) -> redundancy_model::Result<Report> {
        match self {
            Self::Structure(analysis) => analysis.report(),
            Self::Matrices(engine, ids) => Report::of_rows(engine, ids),
        }
    }

    pub fn apply(&mut self, file: &EditFile, index: usize) -> Result<Outcome> {
        let edit = &file.edits()[index];
        let blame = |error| {
            Failure::of(&error, format!("{}{}", file.locate(index, &error), moving_columns(&error)))
        };
        let refuse = |why: String| Failure::Input(file.error_in(index, &why).to_string());
        match self {
            Self::Structure(analysis) => analysis.apply(edit).map_err(blame),
            Self::Matrices(..) if edit.name() != "remove" => {
                Err(refuse("bare matrices have no nodes, so only `remove` applies".into()))
            }
            Self::Matrices(engine, ids) => {
                let mut row_of: HashMap<_, _> = ids.iter().cloned().zip(0..).collect();
                let row = |id| {
                    row_of
                        .remove(id)
                        .ok_or_else(|| refuse(format!("there is no row {id:?} left to remove")))
                };
                let rows = edit.removed().iter().map(row).collect::<Result<Vec<_>>>()?;
                let outcome = engine.remove(&rows).map_err(|error| blame(error.into()))?;
                ids.retain(|id| row_of.contains_key(id));
                Ok(outcome)
            }
        }
    }
}

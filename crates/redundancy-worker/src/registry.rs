//! The candidates whose turns this program takes, each with its declaration and its code.

use crate::algorithm::Algorithm;
use crate::candidate::{Candidate, Kind};
use crate::declaration::Declaration;
use crate::native::Native;
use crate::op::Op;
use crate::protocol::Accepted;
use crate::say;
use clap::ValueEnum;
use redundancy_blas::{Blas, Library};
use redundancy_core::{BackendInfo, DenseBackend};
use std::rc::Rc;
use std::sync::Arc;

/// Takes the number of threads.
type MakeBackend = Rc<dyn Fn(usize) -> Arc<dyn DenseBackend>>;
type MakeMethod = Rc<dyn Fn(usize) -> (BackendInfo, Box<dyn Algorithm>)>;

#[derive(Clone)]
pub(crate) enum Code {
    /// Our dense engine on a backend.
    Dense(MakeBackend),
    /// Our sparse engine.
    Sparse,
    /// A method with storage of its own.
    Method(MakeMethod),
}

#[derive(Clone)]
pub struct Registry {
    entries: Vec<(Candidate, Code)>,
}

/// Every operation of the sparse engine, or of the dense one.
fn of_our_engine(is_sparse: bool) -> Declaration {
    let all = Op::value_variants().iter().copied();
    Declaration::of(all.filter(|op| op.stage().is_sparse() == is_sparse))
}

/// The sparse engine needs no backend, so every program has it.
impl Default for Registry {
    fn default() -> Self {
        let sparse = Candidate::new("sparse", Kind::Sparse, of_our_engine(true));
        Self { entries: vec![(sparse, Code::Sparse)] }
    }
}

impl Registry {
    /// Enters a dense backend and its native row. `make` takes the number of threads.
    pub fn add_backend(
        &mut self,
        name: &str,
        make: impl Fn(usize) -> Arc<dyn DenseBackend> + 'static,
    ) {
        let make: MakeBackend = Rc::new(make);
        let dense = Candidate::new(name, Kind::Dense, of_our_engine(false));
        let native = Candidate {
            backend: Some(name.into()),
            ..Candidate::new(format!("{name}-native"), Kind::Native, Declaration::of(Op::UPDATES))
        };
        self.entries.push((dense, Code::Dense(make.clone())));
        self.entries
            .push((native, Code::Dense(Rc::new(move |threads| Arc::new(Native(make(threads)))))));
    }

    /// Enters a method with storage of its own. `make` takes the number of threads.
    pub fn add_method(
        &mut self,
        candidate: Candidate,
        make: impl Fn(usize) -> (BackendInfo, Box<dyn Algorithm>) + 'static,
    ) {
        self.entries.push((candidate, Code::Method(Rc::new(make))));
    }

    /// In the order of their kinds, and within a kind as they were entered.
    pub fn candidates(&self) -> Vec<Candidate> {
        let mut all: Vec<_> = self.entries.iter().map(|entry| entry.0.clone()).collect();
        all.sort_by_key(|candidate| candidate.kind);
        all
    }

    pub(crate) fn entry(&self, name: &str) -> &(Candidate, Code) {
        let found = self.entries.iter().find(|entry| entry.0.name == name);
        found.expect("a worker is the same program, with the same candidates")
    }

    pub(crate) fn backend(&self, name: &str, threads: usize) -> Arc<dyn DenseBackend> {
        match &self.entry(name).1 {
            Code::Dense(make) => make(threads),
            _ => unreachable!("only dense backends share a worker"),
        }
    }
}

impl Registry {
    /// The program's own candidates, and these libraries. A worker loads each in its first turn.
    pub fn with(&self, libraries: &[Accepted]) -> Self {
        let mut all = self.clone();
        for Accepted { name, path } in libraries {
            let (own_name, path) = (name.clone(), path.clone());
            all.add_backend(name, move |threads| {
                let library = Library::load(&path).unwrap_or_else(|error| {
                    // The file has changed during the run. The parent reports a worker's last words.
                    say(error);
                    std::process::exit(1)
                });
                Arc::new(Blas::new(&own_name, library, threads))
            });
        }
        all
    }
}

//! The backends and stock rows that a program has.

use crate::results::STOCK_SUFFIX;
use crate::stock::{MakeStock, Stock};
use redundancy_core::{BackendInfo, DenseBackend};
use std::sync::Arc;

/// Takes the number of threads.
pub(crate) type MakeBackend = Box<dyn Fn(usize) -> Arc<dyn DenseBackend>>;

#[derive(Default)]
pub(crate) struct Registry {
    pub backends: Vec<(String, MakeBackend)>,
    /// Each is named after its backend, with [`STOCK_SUFFIX`].
    pub stocks: Vec<(String, MakeStock)>,
}

impl Registry {
    pub fn names(&self) -> Vec<&str> {
        let backends = self.backends.iter().map(|entry| entry.0.as_str());
        backends.chain(self.stocks.iter().map(|entry| entry.0.as_str())).collect()
    }

    pub fn backend(&self, name: &str, threads: usize) -> Arc<dyn DenseBackend> {
        let found = self.backends.iter().find(|entry| entry.0 == name);
        found.expect("a worker is the same program, with the same backends").1(threads)
    }

    pub fn stock(&self, name: &str, threads: usize) -> Option<(BackendInfo, Box<dyn Stock>)> {
        let (_, make) = self.stocks.iter().find(|entry| entry.0 == name)?;
        let tuned = self.backend(name.strip_suffix(STOCK_SUFFIX)?, 1).info();
        Some((BackendInfo::new(name, tuned.library, tuned.kernel), make(threads)))
    }
}

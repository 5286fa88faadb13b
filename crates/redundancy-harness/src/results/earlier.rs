//! Keys that the results of earlier releases lack. Only here does a name say what a candidate is.

use super::Results;
use crate::case::Family;
use redundancy_worker::Declaration;
use redundancy_worker::candidate::Kind;
use std::collections::BTreeSet;

impl Results {
    /// A row without a family counts as a cube's, which a user's model is not.
    pub(super) fn fill_in_families(&mut self) {
        let rows = self.rows.iter_mut().map(|found| &mut found.case);
        let comparisons = self.comparisons.iter_mut().map(|found| &mut found.case);
        let ratios = self.ratios.iter_mut().map(|found| &mut found.case);
        let calls = self.calls.iter_mut().map(|found| &mut found.case);
        for case in rows.chain(comparisons).chain(ratios).chain(calls) {
            if case.k.is_none() {
                case.family = Family::Model;
            }
        }
    }

    /// Gives each backend that lacks them its role and its declaration.
    pub(super) fn fill_in_declarations(&mut self) {
        for backend in self.backends.iter_mut().filter(|found| found.declaration.offers.is_empty())
        {
            backend.role = match backend.name.as_str() {
                _ if backend.peer => Kind::Peer,
                _ if backend.stock => Kind::Stock,
                _ if backend.native_of.is_some() => Kind::Native,
                "sparse" => Kind::Sparse,
                _ => Kind::Dense,
            };
            if backend.stock {
                backend.stock_of = backend.name.strip_suffix("-stock").map(String::from);
            }
            let rows = self.rows.iter().filter(|row| row.backend == backend.name);
            let measured: BTreeSet<_> = rows.map(|row| row.op).collect();
            let bundled = crate::run::bundled().into_iter().find(|peer| peer.name == backend.name);
            backend.declaration =
                bundled.map_or(Declaration::of(measured), |peer| peer.declaration);
        }
    }
}

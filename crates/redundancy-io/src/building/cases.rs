//! Load cases. A fault in one refuses it when it is asked for, and never the structure.

use super::{Frame, Index, Row};
use crate::{Error, Result};
use redundancy_model::{Load, LoadCase, Named};

pub(crate) struct Cases<'a>(pub Index<'a, LoadCase>);

impl<'a> Cases<'a> {
    pub(crate) fn new(what: &'static str) -> Self {
        Self(Index::new(what))
    }

    pub(crate) fn define(&mut self, row: Row<'a>, key: &str, case: Result<LoadCase>) -> Result<()> {
        let case = case.unwrap_or_else(|error| LoadCase::refused(error.to_string()));
        self.0.insert(row, row.name(key)?, case)
    }

    /// Changes the case that the row names under `key`, or refuses it. It fails if there is no
    /// such case, since the load may then be missing from any.
    pub(crate) fn change(
        &mut self,
        row: Row<'_>,
        key: &str,
        change: impl FnOnce(&mut LoadCase) -> Result<()>,
    ) -> Result<()> {
        let position = self.0.named_by(row, key)?;
        let case = &mut self.0[position];
        if case.refused.is_none()
            && let Err(error) = change(case)
        {
            *case = LoadCase::refused(error.to_string());
        }
        Ok(())
    }

    /// As [`Self::change`], for more loads.
    pub(crate) fn load(
        &mut self,
        row: Row<'_>,
        key: &str,
        loads: impl FnOnce() -> Result<Vec<Load>>,
    ) -> Result<()> {
        self.change(row, key, |case| loads().map(|loads| case.loads.extend(loads)))
    }

    /// Moves the cases into a model's, under the names that `rename` gives. A `fault` refuses all.
    pub(crate) fn move_into(
        &mut self,
        all: &mut Named<LoadCase>,
        fault: Option<&Error>,
        rename: impl Fn(&str) -> Option<String>,
    ) {
        for position in 0..self.0.len() {
            let Some(name) = rename(self.0.name(position)) else { continue };
            let case = std::mem::take(&mut self.0[position]);
            all.insert(name, fault.map_or(case, |error| LoadCase::refused(error.to_string())));
        }
    }
}

impl Frame<'_> {
    /// A load of zero on the node that the row names under `key`.
    pub(crate) fn load_on(&self, row: Row<'_>, key: &str) -> Result<(usize, Load)> {
        let node = self.nodes.named_by(row, key)?;
        if !self.is_used(node) {
            return Err(row.fault(key, "has a load, and no member to carry it"));
        }
        Ok((node, Load::on_node(self.node_id(node))))
    }
}

//! Things by the name that a row gave them.

use super::Row;
use crate::Result;
use indexmap::IndexMap;
use redundancy_model::wording::did_you_mean;
use std::cell::OnceCell;
use std::collections::HashMap;

/// A name in another letter case finds its entry, unless it fits several.
pub(crate) struct Index<'a, T> {
    /// What an entry is, such as `node`.
    what: &'static str,
    entries: IndexMap<&'a str, (Row<'a>, T)>,
    by_lower_case: OnceCell<HashMap<String, Option<usize>>>,
}

impl<'a> Index<'a, ()> {
    /// The rows by their cell under `key`.
    pub(crate) fn of_rows(
        what: &'static str,
        rows: impl Iterator<Item = Row<'a>>,
        key: &str,
    ) -> Result<Self> {
        let mut index = Self::new(what);
        for row in rows {
            index.insert(row, row.name(key)?, ())?;
        }
        Ok(index)
    }
}

impl<'a, T> Index<'a, T> {
    pub(crate) fn new(what: &'static str) -> Self {
        Self { what, entries: IndexMap::new(), by_lower_case: OnceCell::new() }
    }

    pub(crate) fn insert(&mut self, row: Row<'a>, name: &'a str, value: T) -> Result<()> {
        self.by_lower_case.take();
        match self.entries.insert(name, (row, value)) {
            None => Ok(()),
            Some((first, _)) => Err(row.error(format_args!(
                "{} {name:?} is given twice, first in {}",
                self.what,
                first.place()
            ))),
        }
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.entries.get_index_of(name).or_else(|| {
            let by_lower_case = self.by_lower_case.get_or_init(|| {
                let mut found = HashMap::new();
                for (position, name) in self.entries.keys().enumerate() {
                    found
                        .entry(name.to_lowercase())
                        .and_modify(|both| *both = None)
                        .or_insert(Some(position));
                }
                found
            });
            *by_lower_case.get(&name.to_lowercase())?
        })
    }

    /// The position of the entry that the row `user` names.
    pub(crate) fn require(&self, user: Row<'_>, name: &str) -> Result<usize> {
        self.position(name).ok_or_else(|| {
            // Faulty loads do not end the reading, so this may run often.
            let hint = did_you_mean(name, self.entries.keys().copied().take(2000));
            user.error(format_args!("{} {name:?} does not exist{hint}", self.what))
        })
    }

    /// The same, for the name under `key`.
    pub(crate) fn named_by(&self, user: Row<'_>, key: &str) -> Result<usize> {
        self.require(user, user.name(key)?)
    }

    pub(crate) fn row_of(&self, name: &str) -> Option<Row<'a>> {
        self.position(name).map(|position| self.row(position))
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn name(&self, position: usize) -> &'a str {
        self.entries.keys()[position]
    }

    pub(crate) fn row(&self, position: usize) -> Row<'a> {
        self.entries[position].0
    }

    /// For each entry, the one among `rows` that names it under `key`.
    pub(crate) fn assigned(
        &self,
        rows: impl Iterator<Item = Row<'a>>,
        key: &str,
    ) -> Result<Vec<Option<Row<'a>>>> {
        let mut assigned = vec![None; self.len()];
        for row in rows {
            if let Some(first) = assigned[self.named_by(row, key)?].replace(row) {
                return Err(
                    row.fault(key, format_args!("is given twice, first in {}", first.place()))
                );
            }
        }
        Ok(assigned)
    }
}

impl<T> std::ops::Index<usize> for Index<'_, T> {
    type Output = T;

    fn index(&self, position: usize) -> &T {
        &self.entries[position].1
    }
}

impl<T> std::ops::IndexMut<usize> for Index<'_, T> {
    fn index_mut(&mut self, position: usize) -> &mut T {
        &mut self.entries[position].1
    }
}

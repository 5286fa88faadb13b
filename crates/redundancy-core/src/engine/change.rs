//! An edit of the system, and its translation into the engine's slots and columns.

use super::state::State;
use crate::rows::Rows;
use crate::{Error, Mode, Result, System};

/// Any mix of added and removed modes and degrees of freedom, applied as one update.
///
/// Every index refers to the system before the change, so the order of the calls does not matter.
#[derive(Clone, Debug, Default)]
pub struct Change {
    inserted: Vec<(usize, Mode)>,
    removed: Vec<usize>,
    added_dofs: Vec<[f64; 3]>,
    dropped_dofs: Vec<usize>,
}

impl Change {
    /// A change that does nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Inserts modes before the mode at `position`, or at the end if that is n_q.
    pub fn insert(mut self, position: usize, modes: impl IntoIterator<Item = Mode>) -> Self {
        self.inserted.extend(modes.into_iter().map(|mode| (position, mode)));
        self
    }

    /// Removes modes.
    pub fn remove(mut self, modes: impl IntoIterator<Item = usize>) -> Self {
        self.removed.extend(modes);
        self
    }

    /// Replaces the modes `old`. With equal counts, each new mode takes the place of the old one at
    /// the same position in its list. Otherwise they all go where the lowest of `old` was, or to
    /// `end` if there is none.
    pub fn exchange(self, old: &[usize], new: &[Mode], end: usize) -> Self {
        let mut change = self.remove(old.iter().copied());
        if old.len() == new.len() {
            change.inserted.extend(old.iter().copied().zip(new.iter().cloned()));
            return change;
        }
        change.insert(old.iter().copied().min().unwrap_or(end), new.iter().cloned())
    }

    /// Appends degrees of freedom, numbered from n on. Their positions in space only guide the
    /// sparse engine's ordering, and only in a system that has positions.
    #[doc(hidden)]
    pub fn add_dofs(mut self, positions: impl IntoIterator<Item = [f64; 3]>) -> Self {
        self.added_dofs.extend(positions);
        self
    }

    /// Drops degrees of freedom that no mode uses after the change. The others close up in order.
    #[doc(hidden)]
    pub fn drop_dofs(mut self, dofs: impl IntoIterator<Item = usize>) -> Self {
        self.dropped_dofs.extend(dofs);
        self
    }

    /// The modes and degrees of freedom that come or go.
    pub(super) fn rank(&self) -> usize {
        self.inserted.len() + self.removed.len() + self.added_dofs.len() + self.dropped_dofs.len()
    }
}

/// A valid change, in slots and columns.
pub(super) struct Resolved {
    pub added: Rows,
    pub removed: Vec<usize>,
    /// The slot of each mode afterwards. The added rows count on from the last slot.
    pub order: Vec<usize>,
    /// The slots of the mechanisms' stabilisers afterwards, counted in the same way.
    pub stabilisers: Vec<usize>,
    pub new_positions: Vec<[f64; 3]>,
    pub dropped: Vec<usize>,
    /// The column of each degree of freedom as the change numbers them, dropped ones included.
    pub column_of: Vec<usize>,
}

/// The indices in ascending order, if each exists and is named once.
fn distinct(what: &str, indices: &[usize], count: usize) -> Result<Vec<usize>> {
    indices.iter().try_for_each(|&index| Error::check_index(what, index, count))?;
    let mut sorted = indices.to_vec();
    sorted.sort_unstable();
    match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(Error::Shape(format!("{what} {} is named twice", pair[0]))),
        None => Ok(sorted),
    }
}

/// The slots in their order after the change. The stretches between its positions are copied whole.
fn new_order(state: &State, change: &Change, removed: &[usize]) -> Vec<usize> {
    const REMOVAL: usize = usize::MAX;
    let insertions = change.inserted.iter().map(|entry| entry.0).zip(state.rows.count()..);
    let mut events: Vec<_> = insertions.chain(removed.iter().map(|&at| (at, REMOVAL))).collect();
    events.sort_unstable();
    let mut order = Vec::with_capacity(state.slot_of.len() + change.inserted.len());
    let mut next = 0;
    for (position, slot) in events {
        order.extend_from_slice(&state.slot_of[next..position]);
        next = position;
        match slot {
            REMOVAL => next += 1,
            _ => order.push(slot),
        }
    }
    order.extend_from_slice(&state.slot_of[next..]);
    order
}

impl Resolved {
    pub(crate) fn new(state: &State, change: &Change) -> Result<Self> {
        let modes = state.slot_of.len();
        let columns = state.flexibility.len();
        let removed = distinct("mode", &change.removed, modes)?;
        let dropped = distinct("degree of freedom", &change.dropped_dofs, state.column_of.len())?;
        let positions = change.added_dofs.as_flattened();
        Error::check_vector("coordinates", positions, positions.len())?;

        let mut column_of = state.column_of.clone();
        column_of.extend(columns..columns + change.added_dofs.len());
        let mut added = Rows::default();
        for (position, mode) in &change.inserted {
            Error::check_index("position", *position, modes + 1)?;
            mode.append_to(&mut added, column_of.len(), |dof| column_of[dof])?;
        }

        let mut resolved = Self {
            added,
            removed: change.removed.iter().map(|&mode| state.slot_of[mode]).collect(),
            order: new_order(state, change, &removed),
            stabilisers: Vec::new(),
            new_positions: change.added_dofs.clone(),
            dropped: dropped.iter().map(|&dof| column_of[dof]).collect(),
            column_of,
        };
        resolved.check_dropped_are_unused(state)?;
        for &slot in &state.stabilisers {
            if resolved.is_dropped(state.rows.get(slot).columns[0] as usize) {
                resolved.removed.push(slot);
            } else {
                resolved.stabilisers.push(slot);
            }
        }
        Ok(resolved)
    }

    fn rows<'a>(&'a self, state: &'a State) -> impl Iterator<Item = crate::rows::Row<'a>> {
        self.order.iter().map(|&slot| match slot.checked_sub(state.rows.count()) {
            None => state.rows.get(slot),
            Some(index) => self.added.get(index),
        })
    }

    fn check_dropped_are_unused(&self, state: &State) -> Result<()> {
        if self.dropped.is_empty() {
            return Ok(());
        }
        let mut used = self.rows(state).flat_map(|row| row.entries()).map(|entry| entry.0);
        match used.find(|&column| self.is_dropped(column)).and_then(|column| self.dof_of(column)) {
            Some(dof) => {
                Err(Error::Shape(format!("degree of freedom {dof} is dropped but in use")))
            }
            None => Ok(()),
        }
    }

    fn is_dropped(&self, column: usize) -> bool {
        self.dropped.binary_search(&column).is_ok()
    }

    /// The degree of freedom as the change numbers it.
    pub(crate) fn dof_of(&self, column: usize) -> Option<usize> {
        self.column_of.binary_search(&column).ok()
    }

    /// The column of each degree of freedom after the change.
    pub(crate) fn columns_after(&self) -> Vec<usize> {
        self.column_of.iter().copied().filter(|&column| !self.is_dropped(column)).collect()
    }

    /// The changed system, without free slots or idle columns.
    pub(crate) fn system(&self, state: &State) -> System {
        let columns = self.columns_after();
        let mut dof_of = vec![0; state.flexibility.len() + self.new_positions.len()];
        columns.iter().enumerate().for_each(|(dof, &column)| dof_of[column] = dof);
        let mut rows = Rows::default();
        for row in self.rows(state) {
            let entries = row.entries().map(|(column, value)| (dof_of[column], value));
            rows.push(entries, row.stiffness, row.continues);
        }
        let known = [&state.positions[..], &self.new_positions].concat();
        let positions = match known.len() == dof_of.len() {
            true => columns.iter().map(|&column| known[column]).collect(),
            false => Vec::new(),
        };
        System {
            dofs: columns.len(),
            rows,
            positions,
            holds: Vec::new(),
            tolerance: state.tolerance,
        }
    }
}

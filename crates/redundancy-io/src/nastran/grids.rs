//! Nodes, and what holds them.

use super::bulk::{Bulk, Refusals};
use super::card::Card;
use super::control::Selection;
use super::coordinates::{Systems, is_basic};
use super::source::Place;
use crate::Result;
use redundancy_model::math::{Axes, Vector};
use redundancy_model::wording::some_of;
use redundancy_model::{Direction, Support, Warning, WarningKind};
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct Grid {
    pub position: Vector,
    /// The directions of its components, from its CD system.
    pub axes: Axes,
    held: [bool; 6],
    /// How far SPC cards move each component. It is NaN where that cannot be read.
    pub enforced: [f64; 6],
}

impl Grid {
    fn hold(&mut self, directions: &[Direction]) {
        for &direction in directions.iter() {
            self.held[direction as usize] = true;
        }
    }

    pub(crate) fn holds(&self, direction: Direction) -> bool {
        self.held[direction as usize]
    }

    pub(crate) fn support(&self, id: u64) -> Option<Support> {
        let fix: Vec<_> =
            Direction::ALL.into_iter().filter(|&direction| self.held[direction as usize]).collect();
        let any_axes =
            self.held.chunks(3).all(|three| three[0] == three[1] && three[1] == three[2]);
        let support = (!fix.is_empty()).then(|| Support::new(id, fix))?;
        let is_global = any_axes || is_basic(&self.axes);
        Some(if is_global { support } else { support.with_axes(self.axes[0], self.axes[1]) })
    }
}

pub(super) struct Grids(pub BTreeMap<u64, Grid>);

impl Grids {
    pub(crate) fn read(bulk: &Bulk, refusals: &mut Refusals) -> Result<Self> {
        let mut systems = Systems::new(bulk);
        let mut grids = BTreeMap::new();
        for (&id, card) in &bulk.grids {
            card.ends_before(8)?;
            let source = |index| card.or(bulk.defaults.get("GRDSET"), index);
            let mut system = |index, label| {
                systems.get(source(index).integer(index, label)?.unwrap_or(0), source(index))
            };
            let position = system(1, "CP")?.position(card.vector(2, "X")?);
            let mut grid = Grid {
                position,
                axes: system(5, "CD")?.directions_at(position),
                held: [false; 6],
                enforced: [0.0; 6],
            };
            grid.hold(&source(6).components(6, "PS")?.unwrap_or_default());
            if source(7).integer(7, "SEID")?.is_some_and(|superelement| superelement != 0) {
                refusals.add(card, "in a superelement");
            }
            grids.insert(id, grid);
        }
        Ok(Self(grids))
    }

    pub(crate) fn get(&self, card: &Card, index: usize, label: &str) -> Result<(u64, &Grid)> {
        let id = card.id(index, label)?;
        self.0
            .get(&id)
            .map(|grid| (id, grid))
            .ok_or_else(|| card.error(format_args!("GRID {id} does not exist")))
    }

    /// One is declared, or else named without a component.
    pub(crate) fn is_scalar_point(&self, bulk: &Bulk, id: u64, component: &str) -> bool {
        !self.0.contains_key(&id)
            && (matches!(component, "" | "0")
                || bulk.scalar_points.iter().any(|ids| ids.contains(&id)))
    }

    /// A scalar point has no part in the structure. It is named without components, or with 1.
    fn hold(&mut self, bulk: &Bulk, card: &Card, id: u64, directions: &[Direction]) -> Result<()> {
        match self.0.get_mut(&id) {
            Some(grid) => grid.hold(directions),
            None if directions.is_empty()
                || bulk.scalar_points.iter().any(|ids| ids.contains(&id)) => {}
            None => return Err(card.error(format_args!("GRID {id} does not exist"))),
        }
        Ok(())
    }

    /// Holds the grid in each of these fields, in the components that follow it. Returns their ids.
    fn hold_pairs(
        &mut self,
        bulk: &Bulk,
        card: &Card,
        fields: impl Iterator<Item = usize>,
    ) -> Result<Vec<u64>> {
        let mut held = Vec::new();
        for index in fields.filter(|&index| !card.is_blank(index)) {
            if let Some(directions) =
                card.components(index + 1, "C")?.filter(|given| !given.is_empty())
            {
                let id = card.id(index, "a grid")?;
                self.hold(bulk, card, id, &directions)?;
                held.push(id);
                if let Some(grid) = self.0.get_mut(&id).filter(|_| card.name == "SPC") {
                    let value =
                        card.real(index + 2, "D").map_or(f64::NAN, Option::unwrap_or_default);
                    for &direction in directions.iter() {
                        grid.enforced[direction as usize] += value;
                    }
                }
            }
        }
        Ok(held)
    }

    /// SPC1. The grids of a THRU range need not exist, so only those that do are visited.
    fn hold_list(&mut self, bulk: &Bulk, card: &Card) -> Result<()> {
        let directions = card.components(1, "C")?.unwrap_or_default();
        for (ids, is_single) in card.id_list(2)? {
            if is_single {
                self.hold(bulk, card, *ids.start(), &directions)?;
            } else {
                for (_, grid) in self.0.range_mut(ids) {
                    grid.hold(&directions);
                }
            }
        }
        Ok(())
    }

    /// Applies a set of constraints, and the sets that it adds.
    pub(crate) fn constrain(
        &mut self,
        bulk: &Bulk,
        set: u64,
        selected_at: &Place,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        let mut waiting = vec![(set, selected_at)];
        let mut seen = BTreeSet::from([set]);
        while let Some((set, place)) = waiting.pop() {
            let cards = bulk
                .constraints
                .get(&set)
                .ok_or_else(|| place.error(format_args!("the SPC set {set} does not exist")))?;
            let sums = cards.iter().filter(|card| card.name == "SPCADD").count();
            if (1..cards.len()).contains(&sums) {
                let message = format!(
                    "an SPCADD shares the id {set} with SPC or SPC1 cards. All of them are applied here, \
                     but some solvers use the SPCADD alone: give it an id of its own"
                );
                warnings.push(Warning::new(WarningKind::Assumed, message));
            }
            for card in cards {
                match card.name.as_str() {
                    "SPCADD" => {
                        for index in (1..card.fields.len()).filter(|&index| !card.is_blank(index)) {
                            let set = card.id(index, "a set")?;
                            if seen.insert(set) {
                                waiting.push((set, &card.place));
                            }
                        }
                    }
                    "SPC" => {
                        card.ends_before(7)?;
                        self.hold_pairs(bulk, card, [1, 4].into_iter())?;
                    }
                    _ => self.hold_list(bulk, card)?,
                }
            }
        }
        Ok(())
    }

    /// SUPORT, and the SUPORT1 cards of the selected set, which hold a free body.
    pub(crate) fn hold_references(
        &mut self,
        bulk: &Bulk,
        selected: &Selection,
    ) -> Result<Option<Warning>> {
        let mut held = Vec::new();
        let mut is_found = false;
        for card in &bulk.reference_supports {
            let has_set = card.name == "SUPORT1";
            if has_set && selected.as_ref().map(|set| set.0) != Some(card.id(0, "SID")?) {
                continue;
            }
            is_found |= has_set;
            held.extend(self.hold_pairs(
                bulk,
                card,
                (usize::from(has_set)..card.fields.len()).step_by(2),
            )?);
        }
        if let (Some((set, place)), false) = (selected, is_found) {
            return Err(place.error(format_args!("the SUPORT1 set {set} does not exist")));
        }
        held.retain(|id| self.0.contains_key(id));
        let message = format!(
            "SUPORT holds the structure at grid {}",
            some_of(held.iter().map(u64::to_string))
        );
        Ok((!held.is_empty())
            .then(|| Warning::new(WarningKind::HeldDirections, message).at_nodes(held)))
    }
}

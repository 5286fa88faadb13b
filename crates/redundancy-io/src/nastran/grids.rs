//! Nodes, and what holds them.

use super::bulk::{Bulk, Refusals};
use super::card::Card;
use super::coordinates::{BASIC, Systems};
use super::source::Place;
use crate::Result;
use redundancy_model::internal::{Axes, Vector};
use redundancy_model::{Direction, Support};
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct Grid {
    pub position: Vector,
    /// The directions of its components, from its CD system.
    pub axes: Axes,
    held: [bool; 6],
}

impl Grid {
    fn hold(&mut self, directions: &[Direction]) {
        directions.iter().for_each(|&direction| self.held[direction as usize] = true);
    }

    pub fn support(&self, id: u64) -> Option<Support> {
        let fix: Vec<_> =
            Direction::ALL.into_iter().filter(|&direction| self.held[direction as usize]).collect();
        let any_axes =
            self.held.chunks(3).all(|three| three[0] == three[1] && three[1] == three[2]);
        let support = (!fix.is_empty()).then(|| Support::new(id, fix))?;
        let is_global = any_axes || self.axes == BASIC.directions_at([0.0; 3]);
        Some(if is_global { support } else { support.with_axes(self.axes[0], self.axes[1]) })
    }
}

pub(super) struct Grids(pub BTreeMap<u64, Grid>);

impl Grids {
    pub fn read(bulk: &Bulk, refusals: &mut Refusals) -> Result<Self> {
        let mut systems = Systems::new(&bulk.systems);
        let mut grids = BTreeMap::new();
        for (&id, card) in &bulk.grids {
            card.ends_before(8)?;
            let source = |index| {
                bulk.defaults.get("GRDSET").filter(|_| card.is_blank(index)).unwrap_or(card)
            };
            let mut system = |index, label| {
                systems.get(source(index).integer(index, label)?.unwrap_or(0), source(index))
            };
            let position = system(1, "CP")?.position(card.vector(2, "X")?);
            let mut grid =
                Grid { position, axes: system(5, "CD")?.directions_at(position), held: [false; 6] };
            grid.hold(&source(6).components(6, "PS")?.unwrap_or_default());
            if source(7).integer(7, "SEID")?.is_some_and(|superelement| superelement != 0) {
                refusals.add(card, "in a superelement");
            }
            grids.insert(id, grid);
        }
        Ok(Self(grids))
    }

    pub fn get(&self, card: &Card, index: usize, label: &str) -> Result<(u64, &Grid)> {
        let id = card.id(index, label)?;
        self.0
            .get(&id)
            .map(|grid| (id, grid))
            .ok_or_else(|| card.error(format_args!("GRID {id} does not exist")))
    }

    fn hold(&mut self, card: &Card, index: usize, directions: &[Direction]) -> Result<()> {
        // No components means a scalar point, which has no part in the structure.
        if !directions.is_empty() {
            let id = self.get(card, index, "a grid")?.0;
            self.0.entry(id).and_modify(|grid| grid.hold(directions));
        }
        Ok(())
    }

    /// Applies a set of constraints, and the sets that it adds.
    pub fn constrain(&mut self, bulk: &Bulk, set: u64, selected_at: &Place) -> Result<()> {
        let (mut waiting, mut seen) = (vec![(set, selected_at)], BTreeSet::from([set]));
        while let Some((set, place)) = waiting.pop() {
            let cards = bulk
                .constraints
                .get(&set)
                .ok_or_else(|| place.error(format_args!("the SPC set {set} does not exist")))?;
            for card in cards {
                let given = |first: usize| {
                    (first..card.fields.len()).filter(|&index| !card.is_blank(index))
                };
                match card.name.as_str() {
                    "SPCADD" => {
                        for index in given(1) {
                            let set = card.id(index, "a set")?;
                            waiting.extend(seen.insert(set).then_some((set, &card.place)));
                        }
                    }
                    "SPC" => {
                        card.ends_before(7)?;
                        for index in [1, 4].into_iter().filter(|&index| !card.is_blank(index)) {
                            self.hold(
                                card,
                                index,
                                &card.components(index + 1, "C")?.unwrap_or_default(),
                            )?;
                        }
                    }
                    _ => self.hold_list(card, &given(2).collect::<Vec<_>>())?,
                }
            }
        }
        Ok(())
    }

    /// SPC1. The grids of a THRU range need not exist, so only those that do are visited.
    fn hold_list(&mut self, card: &Card, mut fields: &[usize]) -> Result<()> {
        let directions = card.components(1, "C")?.unwrap_or_default();
        loop {
            fields = match *fields {
                [] => return Ok(()),
                [first, word, last, ref rest @ ..] if card.text(word) == "THRU" => {
                    let (first, last) = (card.id(first, "G1")?, card.id(last, "G2")?);
                    if first > last {
                        return Err(card
                            .error(format_args!("the range {first} THRU {last} runs backwards")));
                    }
                    self.0.range_mut(first..=last).for_each(|(_, grid)| grid.hold(&directions));
                    rest
                }
                [index, ref rest @ ..] => {
                    self.hold(card, index, &directions)?;
                    rest
                }
            };
        }
    }
}

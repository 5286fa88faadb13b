//! The cards by kind and id. They come in any order, so references are resolved afterwards.

use super::card::Card;
use super::catalogue;
use super::source::Place;
use crate::{Error, Result};
use indexmap::IndexMap;
use std::collections::BTreeMap;

pub(super) type Table = BTreeMap<u64, Card>;

#[derive(Default)]
pub(super) struct Bulk {
    pub grids: Table,
    pub systems: Table,
    pub elements: Table,
    pub properties: Table,
    pub materials: Table,
    /// SPC, SPC1 and SPCADD cards by set.
    pub constraints: BTreeMap<u64, Vec<Card>>,
    /// GRDSET, BAROR and BEAMOR.
    pub defaults: BTreeMap<String, Card>,
}

impl Bulk {
    pub fn file(&mut self, card: Card, refusals: &mut Refusals) -> Result<()> {
        let table = match card.name.as_str() {
            "GRID" => &mut self.grids,
            "CORD2R" | "CORD2C" | "CORD2S" => &mut self.systems,
            "CROD" | "CONROD" | "CTUBE" | "CBAR" | "CBEAM" => &mut self.elements,
            "PROD" | "PTUBE" | "PBAR" | "PBEAM" | "PBARL" | "PBEAML" => &mut self.properties,
            "MAT1" => &mut self.materials,
            "SPC" | "SPC1" | "SPCADD" => {
                self.constraints.entry(card.id(0, "SID")?).or_default().push(card);
                return Ok(());
            }
            "GRDSET" | "BAROR" | "BEAMOR" => {
                return insert_once(&mut self.defaults, card.name.clone(), card);
            }
            name if catalogue::is_skipped(name) => return Ok(()),
            name => {
                refusals.add(&card, catalogue::reason_to_refuse(name));
                return Ok(());
            }
        };
        // NASA's decks put a second rod in the same line.
        if matches!(card.name.as_str(), "CROD" | "CTUBE") && !card.is_blank(4) {
            card.ends_before(8)?;
            for half in card.fields[..8].chunks(4) {
                let half = Card { fields: half.to_vec(), ..card.clone() };
                insert_once(table, half.id(0, "EID")?, half)?;
            }
            return Ok(());
        }
        insert_once(table, card.id(0, "the id")?, card)
    }
}

/// A card may be repeated word for word, as happens with INCLUDEs.
fn insert_once<K: Ord>(table: &mut BTreeMap<K, Card>, key: K, card: Card) -> Result<()> {
    match table.get(&key) {
        Some(first) if (&first.name, &first.fields) != (&card.name, &card.fields) => {
            let (file, line) = (first.place.file.display(), first.place.line);
            Err(card.error(format_args!(
                "this is given twice, first as {} at {file}:{line}",
                first.name
            )))
        }
        Some(_) => Ok(()),
        None => {
            table.insert(key, card);
            Ok(())
        }
    }
}

pub(super) fn look_up<'a>(table: &'a Table, id: u64, what: &str, user: &Card) -> Result<&'a Card> {
    table.get(&id).ok_or_else(|| user.error(format_args!("{what} {id} does not exist")))
}

/// All that is not modelled, so that one message can list it.
#[derive(Default)]
pub(super) struct Refusals(IndexMap<(String, String), (Place, usize)>);

impl Refusals {
    pub fn add(&mut self, card: &Card, reason: impl Into<String>) {
        self.0
            .entry((card.name.clone(), reason.into()))
            .or_insert_with(|| (card.place.clone(), 0))
            .1 += 1;
    }

    pub fn error(&self) -> Option<Error> {
        let (first, _) = self.0.values().next()?;
        let mut message =
            "the deck has what is not modelled, and leaving it out could change the result:"
                .to_owned();
        for ((name, reason), (place, count)) in self.0.iter().take(30) {
            let (file, line) = (place.file.display(), place.line);
            message +=
                &format!("\n  {name} ({reason}): {count} card(s), the first at {file}:{line}");
        }
        Some(first.error(message))
    }
}

//! The cards by kind and id. They come in any order, so references are resolved afterwards.

use super::card::Card;
use super::catalogue;
use super::parameters::Parameters;
use super::source::Place;
use crate::{Error, Result};
use indexmap::IndexMap;
use redundancy_model::wording::counted;
use redundancy_model::{Warning, WarningKind};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

pub(super) type Table = BTreeMap<u64, Card>;

#[derive(Default)]
pub(super) struct Bulk {
    /// Whether there is no case control to select from the cards.
    pub is_bare: bool,
    pub grids: Table,
    pub systems: Table,
    pub elements: Table,
    pub springs: Table,
    /// RBE2, RBE3, RBAR, RBAR1 and RROD.
    pub rigid: Vec<Card>,
    /// MPC and MPCADD.
    pub equations: Vec<Card>,
    /// What `LOAD = n` selects, by set.
    pub loads: BTreeMap<u64, Vec<Card>>,
    /// DEFORM, by set.
    pub elongations: BTreeMap<u64, Vec<Card>>,
    pub masses: Vec<Card>,
    /// Why no case's loads can be trusted.
    pub unread_loads: Option<Error>,
    /// By the card's name, since each kind has its own ids.
    pub properties: BTreeMap<String, Table>,
    pub materials: Table,
    /// SPC, SPC1 and SPCADD cards by set.
    pub constraints: BTreeMap<u64, Vec<Card>>,
    /// GRDSET, BAROR and BEAMOR.
    pub defaults: BTreeMap<String, Card>,
    /// SUPORT and SUPORT1.
    pub reference_supports: Vec<Card>,
    pub scalar_points: Vec<RangeInclusive<u64>>,
    pub parameters: Parameters,
    /// The first of the cards by which an optimisation overrides others, and their number.
    design_links: Option<(Card, usize)>,
}

impl Bulk {
    pub(crate) fn new(is_bare: bool) -> Self {
        Self { is_bare, ..Self::default() }
    }

    pub(crate) fn file(&mut self, card: Card, refusals: &mut Refusals) -> Result<()> {
        let table = match card.name.as_str() {
            "GRID" => &mut self.grids,
            "CORD1R" | "CORD1C" | "CORD1S" | "CORD2R" | "CORD2C" | "CORD2S" => &mut self.systems,
            "CROD" | "CONROD" | "CTUBE" | "CBAR" | "CBEAM" => &mut self.elements,
            "CELAS1" | "CELAS2" | "CBUSH" => &mut self.springs,
            "PROD" | "PTUBE" | "PBAR" | "PBEAM" | "PBARL" | "PBEAML" | "PELAS" | "PBUSH" => {
                self.properties.entry(card.name.clone()).or_default()
            }
            "MAT1" => &mut self.materials,
            _ => return self.file_without_id(card, refusals),
        };
        // These may have a second item in the same line.
        let has_halves = matches!(card.name.as_str(), "CROD" | "CTUBE" | "PELAS")
            || card.name.starts_with("CORD1");
        if has_halves && !card.is_blank(4) {
            card.ends_before(8)?;
            for half in card.fields[..8].chunks(4) {
                let half = Card { fields: half.to_vec(), ..card.clone() };
                insert_once(table, half.id(0, "the id")?, half)?;
            }
            return Ok(());
        }
        insert_once(table, card.id(0, "the id")?, card)
    }

    fn file_without_id(&mut self, card: Card, refusals: &mut Refusals) -> Result<()> {
        match card.name.as_str() {
            "SPC" | "SPC1" | "SPCADD" => {
                self.constraints.entry(card.id(0, "SID")?).or_default().push(card)
            }
            "GRDSET" | "BAROR" | "BEAMOR" => {
                insert_once(&mut self.defaults, card.name.clone(), card)?
            }
            "SUPORT" | "SUPORT1" => self.reference_supports.push(card),
            "SPOINT" => {
                self.scalar_points.extend(card.id_list(0).into_iter().flatten().map(|ids| ids.0))
            }
            "PARAM" => {
                self.parameters.set([0, 1, 2].map(|at| card.text(at)), |why| card.error(why))?
            }
            name if catalogue::is_design_link(name) => {
                self.design_links.get_or_insert((card, 0)).1 += 1
            }
            "RBE2" | "RBE3" | "RBAR" | "RBAR1" | "RROD" => self.rigid.push(card),
            "MPC" | "MPCADD" if !self.is_bare => {
                card.id(0, "SID")?;
                self.equations.push(card);
            }
            // It does nothing unless case control selects it, which is refused.
            "DMIG" if !self.is_bare => {}
            name if catalogue::is_for_loads(name) => {
                if let Err(error) = self.file_load(card) {
                    self.unread_loads.get_or_insert(error);
                }
            }
            name if catalogue::is_skipped(name) => {}
            name => refusals.add(&card, catalogue::reason_to_refuse(name)),
        }
        Ok(())
    }

    fn file_load(&mut self, card: Card) -> Result<()> {
        if card.is_garbled {
            return Err(card.error(
                "its fields cannot be told apart, or its replication cannot be written out",
            ));
        }
        if catalogue::is_mass(&card.name) {
            self.masses.push(card);
        } else {
            let sets = if card.name == "DEFORM" { &mut self.elongations } else { &mut self.loads };
            sets.entry(card.id(0, "SID")?).or_default().push(card);
        }
        Ok(())
    }

    pub(crate) fn design_warning(&self) -> Option<Warning> {
        let (Card { name, place, .. }, count) = self.design_links.as_ref()?;
        let message = format!(
            "an optimisation replaces properties or coordinates by design variables, through {} such as {name} \
             at {}:{}. That is ignored, so the results are for the cards' own values",
            counted(*count, "card"),
            place.file.display(),
            place.line
        );
        Some(Warning::new(WarningKind::Ignored, message))
    }
}

/// A card may be repeated word for word, as happens with INCLUDEs.
fn insert_once<K: Ord>(table: &mut BTreeMap<K, Card>, key: K, card: Card) -> Result<()> {
    match table.get(&key) {
        Some(first) if (&first.name, &first.fields) != (&card.name, &card.fields) => {
            let file = first.place.file.display();
            let line = first.place.line;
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
pub(super) struct Refusals {
    /// By the card's name and the reason: the first place, and the count.
    cards: IndexMap<(String, String), (Place, usize)>,
    /// Why the members' weights cannot be read. That refuses only the cases with GRAV.
    pub of_weights: Option<Error>,
}

impl Refusals {
    pub(crate) fn add(&mut self, card: &Card, reason: impl Into<String>) {
        self.cards
            .entry((card.name.clone(), reason.into()))
            .or_insert_with(|| (card.place.clone(), 0))
            .1 += 1;
    }

    pub(crate) fn error(&self) -> Option<Error> {
        let (first, _) = self.cards.values().next()?;
        let mut message =
            "the deck has what is not modelled, and leaving it out could change the result:"
                .to_owned();
        for ((name, reason), (place, count)) in self.cards.iter().take(30) {
            let file = place.file.display();
            let line = place.line;
            message += &format!(
                "\n  {name} ({reason}): {}, the first at {file}:{line}",
                counted(*count, "card")
            );
        }
        Some(first.error(message))
    }
}

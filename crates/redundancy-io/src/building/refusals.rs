//! All in a file that is not modelled, so that one message can list it.

use super::Row;
use crate::{Error, Result};
use indexmap::IndexMap;
use redundancy_model::Hint;

/// By what they are: the first row, and the count.
type Tally<'a> = IndexMap<String, (Row<'a>, usize)>;

#[derive(Default)]
pub(crate) struct Refusals<'a> {
    refused: Tally<'a>,
    /// What reading the frame only leaves out.
    surfaces: Tally<'a>,
}

impl<'a> Refusals<'a> {
    /// `what` is in the plural.
    pub(crate) fn add(&mut self, row: Row<'a>, what: impl Into<String>) {
        self.refused.entry(what.into()).or_insert((row, 0)).1 += 1;
    }

    pub(crate) fn add_section(&mut self, row: Row<'a>, name: &str, lacking: &[&str]) {
        self.add(
            row,
            format!("section {name:?} without constants (add {} to its row)", lacking.join(", ")),
        );
    }

    pub(crate) fn add_surface(&mut self, row: Row<'a>, what: &str) {
        self.surfaces.entry(what.into()).or_insert((row, 0)).1 += 1;
    }

    /// What is left out, if that is asked for and all else is read.
    pub(crate) fn settle(&self, is_frame_only: bool) -> Result<Option<String>> {
        let surfaces = self.surfaces.iter().filter(|_| !is_frame_only);
        if let Some(error) = self.error(surfaces.chain(&self.refused).collect()) {
            return Err(error);
        }
        let counts: Vec<_> =
            self.surfaces.iter().map(|(what, (_, count))| format!("{what} ({count})")).collect();
        Ok((!counts.is_empty()).then(|| counts.join(", ")))
    }

    fn error(&self, found: Vec<(&String, &(Row<'a>, usize))>) -> Option<Error> {
        let mut message =
            "the file has what is not modelled, and leaving it out could change the result:"
                .to_owned();
        for (what, (row, count)) in found.iter().take(20) {
            let name = [
                "Name",
                "Area",
                "Solid",
                "Link",
                "Cable",
                "Tendon",
                "Frame",
                "Joint",
                "SectionName",
            ]
            .iter()
            .find_map(|key| row.name(key).ok())
            .map_or(String::new(), |name| format!(" {:?}", &name[..name.floor_char_boundary(40)]));
            message += &format!("\n  {what}: {count}, the first{name} in {}", row.place());
        }
        let (_, (first_row, _)) = found.first()?;
        if found.len() == self.refused.len() {
            return Some(first_row.file_error(message));
        }
        message += "\nReading the frame only leaves slabs, walls and their parts out, and says so with every result";
        Some(first_row.file_error(message).with_hint(Hint::FrameOnly))
    }
}

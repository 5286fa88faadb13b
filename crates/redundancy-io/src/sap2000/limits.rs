//! Frames with a limit on tension or compression.

use crate::Result;
use crate::building::{Frame, Line, Restraint, Row};
use redundancy_model::wording::some_of;
use redundancy_model::{Acts, Kind, Warning, WarningKind};

/// The names of the frames whose limits are not read as they are.
#[derive(Default)]
pub(super) struct Limits<'a> {
    unpinned: Vec<&'a str>,
    ignored: Vec<&'a str>,
}

pub(super) fn is_pinned(line: &Line<'_>) -> bool {
    line.hinges.iter().all(|hinge| hinge[4..] == [Restraint::Free; 2])
}

fn listed(names: &[&str]) -> String {
    some_of(names.iter().map(|name| format!("{name:?}")))
}

impl<'a> Limits<'a> {
    /// Makes a one-way bar of a frame that has a limit of 0 on one force, and none on the other.
    pub fn apply(&mut self, row: Row<'_>, line: &mut Line<'a>) -> Result<()> {
        let is_zero = |key| Ok(row.number(key)? == Some(0.0));
        let acts = match row.flags(["TensLimit", "CompLimit"], true)? {
            [false, false] => return Ok(()),
            [false, true] if is_zero("Compression")? => Some(Acts::Tension),
            [true, false] if is_zero("Tension")? => Some(Acts::Compression),
            _ => None,
        };
        // Bars in a row would leave the joints between them loose.
        if acts.is_none() || line.pieces.len() > 1 {
            self.ignored.push(line.name);
            return Ok(());
        }
        if !is_pinned(line) {
            self.unpinned.push(line.name);
        }
        line.kind = Kind::Bar;
        line.acts = acts;
        Ok(())
    }

    pub fn note(self, frame: &mut Frame<'_>, warnings: &mut Vec<Warning>) {
        if !self.unpinned.is_empty() {
            let message = format!(
                "frames that take only tension or only compression are read as pin-jointed bars, though their \
                 ends are not released: {}",
                listed(&self.unpinned)
            );
            warnings.push(Warning::new(WarningKind::Assumed, message).in_members(self.unpinned));
        }
        if !self.ignored.is_empty() {
            frame.add_caveat(format!(
                "frames with a limit on tension or compression take any force, since the limit is not 0 or a joint \
                 divides them: {}. One that goes slack or yields under a load stands in for no other",
                listed(&self.ignored)
            ));
        }
    }
}

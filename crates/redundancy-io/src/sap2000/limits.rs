//! Frames with a limit on tension or compression.
//!
//! SAP2000 applies limits only in nonlinear cases. A model's one-way bars hold for all its cases, and
//! a rod that cannot push does not learn to in a linear one. So the limits act in all, and a warning says so.

use crate::Result;
use crate::building::{Frame, Line, Restraint, Row};
use redundancy_model::wording::some_of;
use redundancy_model::{Acts, Kind, Warning, WarningKind};

/// The names of the frames with limits.
#[derive(Default)]
pub(super) struct Limits<'a> {
    one_way: Vec<&'a str>,
    unpinned: Vec<&'a str>,
    /// Those with a limit that the model does not have.
    ignored: Vec<&'a str>,
}

pub(super) fn is_pinned(line: &Line<'_>) -> bool {
    line.hinges.iter().all(|hinge| hinge[4..] == [Restraint::Free; 2])
}

fn listed(names: &[&str]) -> String {
    some_of(names.iter().map(|name| format!("{name:?}")))
}

fn are_limited(row: Row<'_>) -> Result<[bool; 2]> {
    row.flags(["TensLimit", "CompLimit"], true)
}

/// The one force that a frame takes, if the other has a limit of 0.
pub(super) fn acts(row: Row<'_>) -> Result<Option<Acts>> {
    let [tension, compression] = are_limited(row)?;
    let is_zero = |key| Ok(row.number(key)? == Some(0.0));
    Ok(match [tension && is_zero("Tension")?, compression && is_zero("Compression")?] {
        [false, true] => Some(Acts::Tension),
        [true, false] => Some(Acts::Compression),
        _ => None,
    })
}

impl<'a> Limits<'a> {
    /// Makes a one-way bar of a frame that has a limit of 0 on one force.
    pub(crate) fn apply(&mut self, row: Row<'_>, line: &mut Line<'a>) -> Result<()> {
        // Bars in a row would leave the joints between them loose.
        let acts = acts(row)?.filter(|_| line.pieces.len() == 1);
        let count = are_limited(row)?.into_iter().filter(|&is_limited| is_limited).count();
        if count > usize::from(acts.is_some()) {
            self.ignored.push(line.name);
        }
        if acts.is_some() {
            self.one_way.push(line.name);
            self.unpinned.extend((!is_pinned(line)).then_some(line.name));
            line.kind = Kind::Bar;
            line.acts = acts;
        }
        Ok(())
    }

    pub(crate) fn has_one_way_bars(&self) -> bool {
        !self.one_way.is_empty()
    }

    /// The frames whose limits a nonlinear case would lack, if there are any.
    pub(crate) fn ignored(&self) -> Option<String> {
        (!self.ignored.is_empty()).then(|| listed(&self.ignored))
    }

    pub(crate) fn note(&self, frame: &mut Frame<'_>, warnings: &mut Vec<Warning>) {
        let mut assume = |names: &[&str], message: String| {
            if !names.is_empty() {
                warnings
                    .push(Warning::new(WarningKind::Assumed, message).in_members(names.to_vec()));
            }
        };
        assume(
            &self.one_way,
            format!(
                "frames take only tension or only compression in every case and combination: {}. SAP2000 applies \
                 such limits only within a nonlinear case, so its other results differ where one goes slack",
                listed(&self.one_way)
            ),
        );
        assume(
            &self.unpinned,
            format!(
                "frames that take only tension or only compression are read as pin-jointed bars, though their \
                 ends are not released: {}",
                listed(&self.unpinned)
            ),
        );
        if let Some(names) = self.ignored() {
            frame.add_caveat(format!(
                "limits on tension or compression are not applied, since they are not 0 or a joint divides \
                 their frames: {names}. One that goes slack or yields under a load stands in for no other"
            ));
        }
    }
}

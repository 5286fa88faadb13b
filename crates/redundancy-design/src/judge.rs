//! Whether a design has met its target, and if not, why.

use crate::summary::Design;
use crate::target::{Target, quoted};
use redundancy_model::{MemberReport, Result};

impl Target {
    /// Says whether a design meets this, and if not, why. `limit` is what held the search back.
    pub(crate) fn judge(&self, design: &mut Design, stopped: bool, limit: String) -> Result<()> {
        let summary = &mut design.summary;
        summary.met =
            summary.after.largest_distance.is_some_and(|largest| largest <= self.tolerance);
        summary.stopped = stopped;
        if !summary.met {
            summary.reasons.clone_from(&self.obstacles);
            // A shape may cure a member that only a special geometry makes critical, so this is asked afterwards.
            let members = design.analysis.report()?.members;
            let is_beyond = |member: &MemberReport, value: f64| {
                member.critical && value > member.modes.len() as f64 - 1.0 + self.tolerance
            };
            let beyond = members
                .iter()
                .zip(&self.values)
                .filter(|(member, value)| value.is_some_and(|value| is_beyond(member, value)));
            let ids: Vec<_> = beyond.map(|entry| &entry.0.id).collect();
            summary.reasons.extend((!ids.is_empty()).then(|| {
                format!("critical members need a brace to gain that much: {}", quoted(ids))
            }));
            summary.reasons.push(if stopped { "the search was stopped".into() } else { limit });
        }
        Ok(())
    }
}
